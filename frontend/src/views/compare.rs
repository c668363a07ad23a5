//! The current design, the baseline and the pins, side by side.

use leptos::prelude::*;
use serde_json::json;

use crate::app::App;
use crate::cast::{Role, Shown, current_first};
use crate::figures::{self, Figure};
use crate::grid::{Column, Grid, Row, Style};
use crate::panels::error_rates::ErrorRates;
use crate::panels::front::Tradeoff;
use crate::panels::key_figures::KeyFigures;
use crate::panels::overlay::Overlays;
use crate::panels::pins::PinList;
use crate::plots;
use crate::widgets::TableCard;

const FIGURES: [Figure; 9] = [
    figures::REQUIRED_SNR,
    figures::STANDARD_ERROR,
    figures::GAP,
    figures::GAP_WITH_PAD,
    figures::PRE_FEC_BER,
    figures::CODING_GAIN,
    figures::RATE,
    figures::COMPLEXITY,
    figures::LATENCY,
];

/// The difference from the baseline stands after the required SNR and its standard error.
const VERSUS_COLUMN: usize = 4;

/// The Compare view.
#[component]
pub fn Compare() -> impl IntoView {
    let app = App::current();
    view! {
        <KeyFigures />
        <PinList />
        <TableCard grid=Memo::new(move |_| grid(app)) on_pick=app.picker() />
        <div class="columns tall">
            <ErrorRates />
            <Tradeoff />
        </div>
        <Overlays />
    }
}

fn grid(app: App) -> Grid {
    let (conditions, cast) = (app.conditions.get(), app.cast.get());
    let baseline = app.data.report(cast[0].design, conditions);
    let row = |shown: &Shown| {
        let report = app.data.report(shown.design, conditions);
        let versus = report.ready().zip(baseline.ready()).filter(|_| shown.role != Role::Baseline);
        let mut cells = vec![json!(shown.label), json!(shown.design.to_string())];
        cells.extend(FIGURES.map(|figure| figure.cell(report.ready())));
        cells.insert(
            VERSUS_COLUMN,
            json!(versus.and_then(|(ours, baseline)| ours.minus(baseline).required_snr_db)),
        );
        cells.extend([
            figures::BLOCK_TIME.cell(report.ready()),
            json!(report.ready().and_then(|report| report.note.as_ref())),
        ]);
        Row { design: Some(shown.design), cells }
    };
    let mut columns =
        vec![Column::new("label", "Role", Style::Text), Column::new("design", "Design", Style::Pick)];
    columns.extend(FIGURES.iter().map(Figure::column));
    columns.insert(
        VERSUS_COLUMN,
        Column::new("required_snr_minus_baseline_db", "SNR vs baseline (dB)", Style::Signed(3)),
    );
    columns.extend([figures::BLOCK_TIME.column(), Column::new("note", "", Style::Unseen)]);
    let unreached = |shown: &Shown| {
        Some(format!(
            "{}: {}.",
            shown.label,
            app.data.report(shown.design, conditions).ready()?.note.as_ref()?
        ))
    };
    let remarks: Vec<String> =
        plots::missing_tables(app).into_iter().chain(cast.iter().filter_map(unreached)).collect();
    Grid {
        name: "comparison".into(),
        title: format!("Side by side at {}", plots::conditions_text(&conditions)),
        columns,
        rows: current_first(&cast).map(row).collect(),
        message: (!remarks.is_empty()).then(|| remarks.join(" ")),
    }
    .with_constants(&plots::constants(&conditions))
    .with_constants(&[("payload_gbps", conditions.payload_gbps.unwrap_or(f64::NAN))])
}
