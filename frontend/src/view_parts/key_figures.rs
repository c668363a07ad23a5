//! The current design's name and figures, and how they differ from the baseline's.

mod effort;
mod tiles;
mod verdict;

use leptos::prelude::*;

use super::channel::BaudRateLine;
use super::pins::PinButton;
use crate::app::App;
use crate::chart_kit::known_name;
use crate::data::Load;
use crate::figure_display::{self, Figure};
use crate::format;
use crate::state::Baseline;
use crate::widgets::{Label, Remarks, Term};

/// The card at the top of a view. Its children are further buttons.
#[component]
pub fn KeyFigures(#[prop(optional)] children: Option<Children>) -> impl IntoView {
    let app = App::current();
    let is_baseline = app.slice(|state| state.design == state.baseline());
    let is_ideal = app.slice(|state| state.scenario.link.is_ideal_with(&state.design));
    let is_awgn = app.slice(|state| state.scenario.link.is_awgn());
    let has_loss = app.slice(|state| state.scenario.link.has_loss());
    let has_pad = app.slice(|state| state.design.block_rate(true) < state.design.rate());
    let has_point = app.slice(|state| state.scenario.point.is_some());
    let details = move || {
        let all = [
            (figure_display::GAP, is_awgn.get() && !is_ideal.get()),
            (figure_display::SHANNON_LIMIT, is_awgn.get()),
            (figure_display::CODING_GAIN, true),
            (figure_display::OVERHEAD, true),
            (figure_display::OVERHEAD_WITH_PAD, has_pad.get()),
            (figure_display::BAUD_RATE, true),
            (figure_display::BLOCK_TIME, true),
            (figure_display::SLICER_SNR, has_loss.get() && has_point.get()),
        ];
        all.into_iter().filter(|(_, applies)| *applies).map(|(figure, _)| detail(figure)).collect::<Vec<_>>()
    };
    // The link is named here because the side panel may be out of view, and these figures must not be taken for AWGN's.
    let real_link = app
        .slice(|state| Some(state.scenario.link.for_design(&state.design)).filter(|link| !link.is_ideal()));
    let link = move || {
        real_link.get().map(|link| {
            view! {
                <div>
                    <dt>"Link"</dt>
                    <dd>
                        <span class="value">{link.to_string()}</span>
                    </dd>
                </div>
            }
        })
    };
    view! {
        <section class="card figures" aria-busy=move || (*app.report.read() == Load::Pending).to_string()>
            <header>
                {design_heading(app)}
                <div class="tools">
                    <PinButton />
                    // `disabled` would take the focus from the button, so it uses `aria-disabled`.
                    <button
                        type="button"
                        aria-disabled=move || is_baseline.get().to_string()
                        on:click=move |_| app.state.update(|state| state.baseline = Baseline::fixed(state.design))
                    >
                        "Use as baseline"
                    </button>
                    {children.map(|children| children())}
                </div>
            </header>
            {move || has_point.get().then(verdict::Verdict)}
            <tiles::Tiles is_ideal has_loss />
            <dl class="details">{link} {details} <BaudRateLine /></dl>
            <Note />
            <effort::SampleLonger />
        </section>
    }
    .into_any()
}

/// The current design's name, if it has one, and its codes.
pub fn design_heading(app: App) -> AnyView {
    let name = app.slice(|state| {
        state.charts.wording.names.get(&state.design).cloned().or_else(|| known_name(&state.design.ideal()))
    });
    view! {
        <h2>
            {move || name.get().map(|name| view! { <span class="name">{name}</span> " " })}
            <span class="codes">{move || app.design.get().to_string()}</span>
        </h2>
    }
    .into_any()
}

/// Why a figure is missing, or is to be read with care.
#[component]
fn Note() -> impl IntoView {
    let app = App::current();
    let note = Memo::new(move |_| match &*app.report.read() {
        Load::Ready(report) => report
            .note
            .as_deref()
            .map(|notes| notes.split("; ").map(format::sentence).collect::<Vec<_>>().join(" ")),
        Load::Failed(cause) => Some(cause.clone()),
        Load::Pending => None,
    });
    let has_answer = move || app.report.read().ready().is_some_and(|report| report.required_snr_db.is_some());
    view! { <Remarks text=note class=Signal::derive(move || if has_answer() { "hint" } else { "notice" }) /> }
}

/// A figure of the current design as text. While a new value loads, the old one is not shown.
fn value(app: App, figure: Figure) -> String {
    match (&*app.report.read(), figure.without_table(&app.design.get())) {
        (Load::Ready(report), _) => figure.text(report).unwrap_or_else(|| format::NONE.to_owned()),
        (_, Some(known)) => figure.style.number(known),
        (Load::Pending, None) => "…".to_owned(),
        (Load::Failed(_), None) => format::NONE.to_owned(),
    }
}

fn detail(figure: Figure) -> AnyView {
    let app = App::current();
    entry(figure.label(), figure.key, figure.unit, Signal::derive(move || value(app, figure)), None)
}

/// A name and a value, and any lines under them.
fn entry(
    label: Label,
    key: &'static str,
    unit: &'static str,
    value: Signal<String>,
    lines: Option<AnyView>,
) -> AnyView {
    view! {
        <div>
            <dt>
                <Term label is_stop=true />
            </dt>
            <dd>
                <span class="value" data-figure=key>
                    {value}
                </span>
                " "
                <span class="unit">{unit}</span>
            </dd>
            {lines}
        </div>
    }
    .into_any()
}
