//! Whether a port is healthy: its codeword error histogram, the projected tail and the verdict.

mod form;

use std::sync::Arc;

use fec_model::histogram::{Assessment, HistogramRequest, MatchingLink};
use fec_model::report::{OperatingPoint, Outcome};
use fec_model::units::Axis;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::format;
use crate::result_plots::histogram;
use crate::state::port::OVERLAY;
use crate::state::{Baseline, View};
use crate::widgets::{Label, Remarks, Switch, TableCard};

const MODEL: Label = Label::new(
    "Overlay the model",
    "The histograms that the design in Explore and the pinned ones have on the link set there. They are taken on your \
     line, or else at the SNR that leaves as many codewords without an error as this port has.",
);

/// The Histogram view. It answers as soon as there is text.
#[component]
pub fn Histogram() -> impl IntoView {
    let app = App::current();
    let (has_port, overlay) =
        (Memo::new(move |_| app.port.read().is_some()), app.slice(|state| state.port.overlay));
    let all = Memo::new(move |_| app.ports.get().unwrap_or_default());
    let has_several = Memo::new(move |_| all.read().len() > 1);
    let plot = Memo::new(move |_| {
        app.port.get().map(|port| histogram::plot(app, &port, overlay.get())).unwrap_or_default()
    });
    let choose = Callback::new(move |label: String| {
        app.state.write().port.chosen = label;
        window().scroll_to_with_x_and_y(0.0, 0.0);
    });
    let results = move || {
        view! {
            <section class="card answer" aria-label="Answer">
                {move || app.port.get().map(|port| answer(app, port, all.get()))}
            </section>
            <Chart plot>
                <Switch label=MODEL value=overlay choose=app.chooser(OVERLAY) />
            </Chart>
            {move || has_several.get().then(|| view! { <TableCard grid=Memo::new(move |_| histogram::table(&all.read())) on_name=choose /> })}
            <TableCard grid=Memo::new(move |_| app.port.get().map(|port| histogram::bins_table(&port)).unwrap_or_default()) />
        }
    };
    view! {
        <div class="choose port">
            {form::form(app)}
            <div class="answers">{move || if has_port.get() { results().into_any() } else { no_answer(app) }}</div>
        </div>
    }
}

/// Instructions if there is no text, or else the error. If a setting can resolve the error, its control is shown too.
fn no_answer(app: App) -> AnyView {
    let field = Memo::new(move |_| app.ports.read().as_ref().err().and_then(|error| error.field()));
    let cause = move || app.ports.get().err().map(format::explained);
    let remedy = move || {
        HistogramRequest::settings().find(|setting| Some(setting.key) == field.get()).map(form::control)
    };
    view! {
        <section class="card" aria-label="Answer">
            <p class="empty" hidden=move || field.read().is_some()>
                "A port with Reed-Solomon FEC counts its codewords by the number of symbols that it corrected. Paste that \
                 histogram as your switch, network card or tester prints it, and see whether the port meets its target."
            </p>
            <p class="notice" role="alert" hidden=move || field.read().is_none()>{cause}</p>
            <div class="group remedy">{remedy}</div>
        </section>
    }
    .into_any()
}

fn answer(app: App, port: Arc<Assessment>, all: Arc<[Assessment]>) -> AnyView {
    let outcome = match port.outcome {
        Outcome::Meets => "meets",
        Outcome::Misses => "misses",
        _ => "open",
    };
    let count = |outcome| all.iter().filter(|port| port.outcome == outcome).count();
    let overview = (all.len() > 1).then(|| {
        let which = if all[0].label == port.label { "The worst one is shown." } else { "" };
        let [meets, misses, open] = [Outcome::Meets, Outcome::Misses, Outcome::Unknown].map(count);
        let text = format!(
            "Of {} ports: {meets} within the target, {misses} over it, {open} with no verdict. {which}",
            all.len()
        );
        view! { <p>{text}</p> }
    });
    let explore = port.matching_link.map(|link| {
        let (metric, target, payload_gbps) = (port.target_metric, port.target, port.payload_gbps);
        let open = move |_| {
            let MatchingLink { design, link, snr_db, .. } = link;
            let mut state = app.state.write();
            let point = OperatingPoint::new(Axis::Snr, snr_db);
            state.scenario.payload_gbps = Some(payload_gbps);
            state.scenario = state
                .scenario
                .with_link(link)
                .with_target(metric, target)
                .with_point(Some(point))
                .with_measurement(None);
            state.load(design);
            (state.baseline, state.y_axis, state.view) = (Baseline::fixed(design), metric, View::Explore);
        };
        view! { <button type="button" class="link" on:click=open>"Open this link in Explore"</button> }
    });
    let line = |title: &'static str, text: &str| view! { <dt>{title}</dt> <dd>{text.to_owned()}</dd> };
    view! {
        {overview}
        <div class="at-point" data-outcome=outcome>
            <p role="status">{format!("{}, {}: {}.", port.label, port.outer, port.verdict)}</p>
        </div>
        <Remarks text=port.note.clone() class="notice" />
        <dl class="findings" hidden=port.words == 0>
            {line("Counted", &port.counting)}
            {line("Projected", &port.projection)}
            <dt>"Cause"</dt>
            <dd>{port.clustering.clone()} " " {explore}</dd>
        </dl>
    }
    .into_any()
}
