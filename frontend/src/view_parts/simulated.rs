//! The button that simulates, and the table of what it counted.

use fec_model::estimate::Estimator;
use fec_model::simulate::{Comparison, Tally};
use fec_model::units::Metric;
use fec_model::weights::DEFAULT_SEED;
use leptos::prelude::*;
use serde_json::{Value, json};

use crate::app::App;
use crate::result_plots::link_constants;
use crate::simulation::{FRAME_ERRORS, Simulation, Subject};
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
    let grid = Memo::new(move |_| grid(app, simulation.subject.get(), &simulation.tallies.read()));
    let about = format!(
        "Whole frames through the real encoders and decoders, at each SNR until {FRAME_ERRORS} are lost. \
         The error bars are 95%, so now and then the two CERs disagree by chance. The offset is their \
         distance in SNR, positive where the count is worse. The estimated FER is a union bound, so at a high \
         FER the count lies below it."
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

fn grid(app: App, Subject { design, link }: Subject, tallies: &[(f64, Tally)]) -> TableData {
    let rate = |key, title| Column::new(key, title, Style::Scientific);
    let unseen = |key| Column::new(key, "", Style::Unseen);
    let columns = vec![
        Column::new("snr_db", "SNR (dB)", Style::Fixed(2)),
        Column::new("frames", "Frames", Style::Count),
        Column::new("frame_errors", "Lost", Style::Count),
        rate("fer", "Counted FER"),
        unseen("fer_low"),
        unseen("fer_high"),
        rate("fer_estimate", "Estimated FER"),
        rate("cer", "Counted CER"),
        rate("cer_low", "95% from"),
        rate("cer_high", "to"),
        rate("cer_estimate", "Estimated CER"),
        rate("estimated_cer_low", "95% from").added(),
        rate("estimated_cer_high", "to").added(),
        Column::new("offset_db", "Offset (dB)", Style::Signed(3)).added(),
        Column::new("agrees", "Agree", Style::Text).added(),
    ];
    let estimates = |estimator: &Estimator| {
        let at = |(snr_db, tally): &(f64, Tally)| {
            Ok((estimator.rate(Metric::Fer, *snr_db)?, Comparison::new(tally, estimator, *snr_db)?))
        };
        tallies.iter().map(at).collect::<Result<Vec<_>, _>>()
    };
    let estimates = app.data.estimate(design, link, estimates);
    let row = |(index, (snr_db, tally)): (usize, &(f64, Tally))| {
        let (estimated_fer, comparison) = estimates.ready().map(|all| all[index]).unzip();
        let [fer, cer] = [Metric::Fer, Metric::Cer].map(|metric| tally.rate(metric, &design, 1));
        let estimated = comparison.map(|comparison| comparison.estimated);
        let rates = [
            Some(fer.value),
            Some(fer.low),
            Some(fer.high),
            estimated_fer.flatten(),
            Some(cer.value),
            Some(cer.low),
            Some(cer.high),
            estimated.map(|cer| cer.value),
            estimated.map(|cer| cer.low),
            estimated.map(|cer| cer.high),
            comparison.and_then(|comparison| Some(comparison.offset_db?.value)),
        ];
        let agrees = comparison.and_then(|comparison| comparison.agrees);
        let mut cells = vec![json!(snr_db), json!(tally.frames), json!(tally.frame_errors)];
        cells.extend(rates.map(Value::from));
        cells.push(agrees.map(|agrees| if agrees { "yes" } else { "no" }).into());
        Row { design: Some(design), cells }
    };
    let rows = tallies.iter().enumerate().map(row).collect();
    let mut table = TableData {
        name: "simulation".into(),
        title: "Simulated frames".into(),
        columns,
        rows,
        message: None,
    }
    .with_constants(&[("link_ber", link.link_ber), ("seed", DEFAULT_SEED as f64)]);
    for (key, value) in link_constants(&link, Metric::Fer).into_iter().filter(|(key, _)| *key != "link_ber") {
        table.append(key, tallies.iter().map(|_| value.into()));
    }
    table
}
