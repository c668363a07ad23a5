//! Inside one design: its operations, its error distributions and what link errors cost it.

use fec_model::weights::SNR_RANGE_DB;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::{distributions, link_errors, operations};
use crate::view_parts::key_figures::KeyFigures;
use crate::widgets::{Label, Slider, TableCard};

const SNR: Label = Label::new(
    "SNR",
    "Where the distributions of U and Y are taken. It follows the required SNR until you move it.",
);
/// Where the distributions are taken if the design has no required SNR, in dB.
const FALLBACK_SNR_DB: f64 = 16.0;

/// The Breakdown view.
#[component]
pub fn Breakdown() -> impl IntoView {
    let app = App::current();
    let chosen = app.slice(|state| state.snr_db);
    let (lowest, highest) = SNR_RANGE_DB.into_inner();
    let snr_db = Memo::new(move |_| {
        let required = || Some((100.0 * app.report.read().ready()?.required_snr_db?).round() / 100.0);
        chosen.get().or_else(required).unwrap_or(FALLBACK_SNR_DB).clamp(lowest, highest)
    });
    let slider = move || {
        view! {
            <Slider
                label=SNR
                range=(lowest, highest)
                step=0.01
                value=snr_db
                text=|snr_db| format!("{snr_db:.2} dB")
                choose=app.chooser("snr_db")
            />
            <button
                type="button"
                class="link"
                hidden=move || chosen.read().is_none()
                on:click=move |_| app.state.write().snr_db = None
            >
                "Back to the required SNR"
            </button>
        }
    };
    view! {
        <KeyFigures />
        <div class="columns">
            <Chart plot=Memo::new(move |_| operations::plot(&app.shown.read())) />
            <TableCard grid=Memo::new(move |_| operations::grid(app.design.get())) />
        </div>
        <section class="card">
            <div class="options">
                {slider()}
                <p class="hint">
                    "The inner decoder leaves U wrong PAM4 symbols in a word. Dealt out, they make Y \
                     wrong symbols in an outer word, which is lost if Y > T."
                </p>
            </div>
        </section>
        <div class="columns">
            <Chart plot=Memo::new(move |_| distributions::inner(app, snr_db.get())) />
            <Chart plot=Memo::new(move |_| distributions::outer(app, snr_db.get())) />
        </div>
        <Chart plot=Memo::new(move |_| link_errors::plot(app))>
            <p class="hint">
                "Errors on the electrical links bypass the inner decoder and use up part of T. A \
                 curve ends where they put the target out of reach."
            </p>
        </Chart>
    }
}
