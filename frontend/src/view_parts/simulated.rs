//! The button that simulates, and the table of what it counted.

use fec_model::report::Conditions;
use fec_model::simulate::Tally;
use fec_model::units::Metric;
use fec_model::weights::DEFAULT_SEED;
use leptos::prelude::*;
use serde_json::json;

use crate::app::App;
use crate::simulation::{FRAME_ERRORS, Simulation};
use crate::table_data::{Column, Row, Style, TableData};
use crate::widgets::TableCard;

/// Starts or stops the simulation.
#[component]
pub fn SimulateButton() -> impl IntoView {
    let (app, simulation) = (App::current(), Simulation::current());
    view! {
        <button
            type="button"
            class="simulate"
            class:primary=move || simulation.is_running()
            title="Check the estimate by sending whole frames through real encoders and decoders"
            disabled=move || app.report.read().ready().is_none()
            on:click=move |_| if simulation.is_running() { simulation.stop() } else { simulation.start() }
        >
            {move || if simulation.is_running() { "Stop" } else { "Simulate" }}
        </button>
    }
}

/// The counts beside the estimate, once there are any.
#[component]
pub fn SimulatedFrames() -> impl IntoView {
    let (app, simulation) = (App::current(), Simulation::current());
    let any = Memo::new(move |_| !simulation.tallies.read().is_empty());
    let grid = Memo::new(move |_| grid(app, &simulation.tallies.read()));
    let about = format!(
        "Whole frames through the real encoders and decoders, at each SNR until {FRAME_ERRORS} are lost. \
         The estimated CER should lie inside 19 of 20 intervals. The estimated FER is a union bound, so \
         at a high FER the count lies below it."
    );
    move || {
        let about = about.clone();
        any.get().then(|| {
            view! {
                <TableCard grid>
                    <p class="hint">{about}</p>
                </TableCard>
            }
        })
    }
}

fn grid(app: App, tallies: &[(f64, Tally)]) -> TableData {
    let (design, conditions) = (app.design.get(), app.conditions.get());
    let mut columns = vec![
        Column::new("snr_db", "SNR (dB)", Style::Fixed(2)),
        Column::new("frames", "Frames", Style::Count),
        Column::new("frame_errors", "Lost", Style::Count),
    ];
    let metrics = [Metric::Fer, Metric::Cer];
    for metric in metrics {
        let (key, name) = (metric.name(), metric.label());
        let parts = [
            ("", format!("Counted {name}")),
            ("_low", "95% from".into()),
            ("_high", "to".into()),
            ("_estimate", format!("Estimated {name}")),
        ];
        columns.extend(
            parts.map(|(suffix, title)| Column::new(format!("{key}{suffix}"), title, Style::Scientific)),
        );
    }
    let row = |(snr_db, tally): &(f64, Tally)| {
        let report = app.data.report(design, Conditions { snr_db: Some(*snr_db), ..conditions });
        let estimates = report.ready().map_or([None; 2], |report| [report.fer, report.cer]);
        let mut cells = vec![json!(snr_db), json!(tally.frames), json!(tally.frame_errors)];
        for (metric, estimate) in metrics.into_iter().zip(estimates) {
            let counted = tally.rate(metric, &design, conditions.pcs_codewords);
            cells.extend([json!(counted.value), json!(counted.low), json!(counted.high), json!(estimate)]);
        }
        Row { design: Some(design), cells }
    };
    TableData {
        name: "simulation".into(),
        title: "Simulated frames".into(),
        columns,
        rows: tallies.iter().map(row).collect(),
        message: None,
    }
    .with_constants(&[("link_ber", conditions.link_ber), ("seed", DEFAULT_SEED as f64)])
}
