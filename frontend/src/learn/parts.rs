//! The few elements that every lesson is built from.
//!
//! They take boxed closures and return `AnyView`, so that the WASM has each one's code only once.

use fec_model::report::Report;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::{Chart, Plot};
use crate::data::Load;
use crate::format;
use crate::state::lessons::LessonSetting;
use crate::table_data::Style;
use crate::widgets::{Label, Segments, Slider};

const SNR: Label =
    Label::new("SNR", "The mean energy of a PAM4 symbol over the variance of the noise: Es/σ² = 5/σ².");

/// A closure that is run again whenever a signal that it reads changes.
pub type Live<T> = Box<dyn Fn() -> T + Send + Sync>;

/// The present value of a setting.
pub fn watch(setting: LessonSetting) -> Memo<f64> {
    App::current().slice(move |state| state.lessons.value(setting))
}

/// Changes a setting to one of its values.
pub fn choose(app: App, setting: LessonSetting, value: f64) {
    let _ = app.state.write().set(setting.scale().key, &value.to_string());
}

/// Moves a setting that is a seed on to the next one that `fits`.
pub fn next_seed(app: App, setting: LessonSetting, fits: &dyn Fn(u64) -> bool) {
    let (seed, seeds) =
        (app.state.read_untracked().lessons.value(setting) as u64, setting.scale().high as u64 + 1);
    if let Some(found) = (1..seeds).map(|ahead| (seed + ahead) % seeds).find(|&seed| fits(seed)) {
        choose(app, setting, found as f64);
    }
}

/// A box around `parts`.
pub fn group(class: &'static str, parts: Vec<AnyView>) -> AnyView {
    view! { <div class=class>{parts}</div> }.into_any()
}

/// Inserts raw HTML. Text from a URL, a file or the server must never be passed to it.
pub fn markup(html: Live<String>) -> AnyView {
    view! { <div inner_html=html></div> }.into_any()
}

/// Like [`markup`], for words that a screen reader should say when they change.
pub fn caption(html: Live<String>) -> AnyView {
    view! { <div role="status">{markup(html)}</div> }.into_any()
}

/// Large figures, each as its name and its value.
pub fn tiles(figures: &[(&str, String)]) -> String {
    let mut html = String::from("<dl class='tiles'>");
    for (name, value) in figures {
        html += &format!("<div><dt>{name}</dt><dd class='value'>{value}</dd></div>");
    }
    html + "</dl>"
}

/// A button that calls `press`.
pub fn button(class: &'static str, text: &'static str, press: Live<()>) -> AnyView {
    view! { <button type="button" class=class on:click=move |_| press()>{text}</button> }.into_any()
}

/// A button for each value of `setting`. They show `names`, or the values if there are none.
pub fn segments(label: Label, setting: LessonSetting, names: &[&str]) -> AnyView {
    let (app, scale) = (App::current(), setting.scale());
    let mut options = Vec::new();
    let mut value = scale.low;
    while value <= scale.high {
        let text = names.get(options.len()).map_or_else(|| value.to_string(), |name| (*name).to_owned());
        options.push((value.to_string(), text));
        value += scale.step;
    }
    view! { <Segments label options value=app.setting(scale.key) choose=app.chooser(scale.key) /> }.into_any()
}

/// A slider for a setting that is an SNR.
pub fn snr_slider(setting: LessonSetting) -> AnyView {
    slider(SNR, setting, |snr_db| format!("{snr_db:.2} dB"))
}

/// A slider for any setting.
pub fn slider(label: Label, setting: LessonSetting, text: fn(f64) -> String) -> AnyView {
    let scale = setting.scale();
    view! {
        <Slider
            label
            range=(scale.low, scale.high)
            step=scale.step
            value=watch(setting)
            text
            choose=App::current().chooser(scale.key)
        />
    }
    .into_any()
}

/// A chart like those of the other views.
pub fn chart(plot: Live<Plot>) -> AnyView {
    view! { <Chart plot=Memo::new(move |_| plot()) /> }.into_any()
}

/// A figure of a report, or what stands in for it while it loads and when there is none.
pub fn figure(report: &Load<Report>, style: Style, of: fn(&Report) -> Option<f64>) -> String {
    match (report, report.ready().and_then(of)) {
        (Load::Pending, _) => "…".to_owned(),
        (_, Some(value)) => style.number(value),
        (_, None) => format::NONE.to_owned(),
    }
}

/// A count with its noun, as in `1 bit` or `3 bits`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
