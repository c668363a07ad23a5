//! Inside one design: its operations, its error distributions and what link errors cost it.

use fec_model::design::Modulation;
use fec_model::settings::SNR_DB;
use fec_model::units::Axis;
use fec_model::weights::SNR_RANGE_DB;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::{distributions, link_errors, operations};
use crate::state::port::{AS_PROBABILITY, PROBABILITY_CHART};
use crate::view_parts::key_figures::KeyFigures;
use crate::widgets::{Label, Slider, Switch, TableCard};

const SNR: Label = Label::new(
    "SNR",
    "The SNR at which the histograms are taken. It is that of your line, and follows the required SNR while you have \
     given none.",
);
const PROBABILITIES: Label =
    Label::new("As probabilities", "Shows the share of the codewords in each bin, in place of their number.");
/// Where the distributions are taken if the design has no required SNR, in dB.
const FALLBACK_SNR_DB: f64 = 16.0;

/// The Breakdown view.
#[component]
pub fn Breakdown() -> impl IntoView {
    let app = App::current();
    let has_point = app.slice(|state| state.scenario.point.is_some());
    let range = Memo::new(move |_| {
        let range =
            app.data.estimate(app.design.get(), app.scenario.read().link, |each| Ok(each.snr_range_db()));
        let (lowest, highest) = range.ready().cloned().unwrap_or(SNR_RANGE_DB).into_inner();
        let is_like_a_table =
            app.design.get().modulation() == Modulation::Pam4 && !app.scenario.read().link.has_loss();
        (if is_like_a_table { lowest.max(*SNR_RANGE_DB.start()) } else { lowest.ceil() }, highest)
    });
    let snr_db = Memo::new(move |_| {
        let (report, point) = (app.report.read(), app.scenario.read().point);
        let given = point.filter(|point| point.axis == Axis::Snr).map(|point| point.value);
        let found = report
            .ready()
            .and_then(|report| report.snr_db.or(report.required_snr_db).or(report.required_snr_at_least_db));
        let (lowest, highest) = range.get();
        given
            .or(found.map(|snr_db| (100.0 * snr_db).round() / 100.0))
            .unwrap_or(FALLBACK_SNR_DB)
            .clamp(lowest, highest)
    });
    let as_probability = app.slice(|state| state.port.as_probability);
    let choose_unit = move |text: String| {
        let mut state = app.state.write();
        state.zooms.remove(PROBABILITY_CHART);
        drop(state.set(AS_PROBABILITY, &text));
    };
    let slider = move || {
        view! {
            <Slider
                label=SNR
                range=range.get()
                step=0.01
                value=snr_db
                text=|snr_db| format!("{snr_db:.2} dB")
                choose=app.chooser(SNR_DB.key)
            />
        }
    };
    view! {
        <Chart plot=Memo::new(move |_| distributions::outer(app, snr_db.get(), as_probability.get()))>
            {slider}
            <button
                type="button"
                class="link"
                aria-disabled=move || (!has_point.get()).to_string()
                on:click=move |_| app.chooser(SNR_DB.key).run(String::new())
            >
                "Follow the required SNR"
            </button>
            <Switch label=PROBABILITIES value=as_probability choose=choose_unit />
        </Chart>
        <KeyFigures />
        <div class="columns">
            <Chart plot=Memo::new(move |_| operations::plot(&app.shown.read())) />
            <TableCard grid=Memo::new(move |_| operations::grid(app.design.get())) />
        </div>
        <Chart plot=Memo::new(move |_| distributions::inner(app, snr_db.get())) />
        <Chart plot=link_errors::plot(app)>
            <p class="hint">
                "Errors on the electrical links bypass the inner decoder and use up part of T. A \
                 curve ends where they put the target out of reach."
            </p>
        </Chart>
    }
}
