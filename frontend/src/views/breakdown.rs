//! Inside one design: its operations, its error distributions and what link errors cost it.

use fec_model::settings::SNR_DB;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::{distributions, link_errors, operations};
use crate::view_parts::key_figures::KeyFigures;
use crate::view_parts::second_chart::histogram_snr;
use crate::widgets::{Label, Slider, TableCard};

const SNR: Label = Label::new(
    "SNR",
    "The SNR at which the histograms are taken. It is that of your line, and follows the required SNR while you have \
     given none.",
);

/// The Breakdown view.
#[component]
pub fn Breakdown() -> impl IntoView {
    let app = App::current();
    let has_point = app.slice(|state| state.scenario.point.is_some());
    let (range, snr_db) = histogram_snr(app);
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
        <Chart plot=Memo::new(move |_| distributions::codeword_histogram(app, snr_db.get()))>
            {slider}
            <button
                type="button"
                class="link"
                aria-disabled=move || (!has_point.get()).to_string()
                on:click=move |_| app.chooser(SNR_DB.key).run(String::new())
            >
                "Follow the required SNR"
            </button>
        </Chart>
        <KeyFigures />
        <div class="columns">
            <Chart plot=Memo::new(move |_| operations::plot(&app.shown.read())) />
            <TableCard grid=Memo::new(move |_| operations::grid(app.design.get())) />
        </div>
        <div class="columns">
            <Chart plot=Memo::new(move |_| distributions::inner(app, snr_db.get())) />
            <Chart plot=Memo::new(move |_| distributions::outer(app, snr_db.get())) />
        </div>
        <Chart plot=link_errors::plot(app)>
            <p class="hint">
                "Errors on the electrical links bypass the inner decoder and use up part of T. A \
                 curve ends where they put the target out of reach."
            </p>
        </Chart>
    }
}
