//! The current design, the baseline and the pins, side by side.

use leptos::prelude::*;
use serde_json::json;

use crate::app::App;
use crate::figure_display::{self, Figure};
use crate::result_plots;
use crate::shown_designs::{Role, Shown, current_first};
use crate::table_data::{Column, Row, Style, TableData};
use crate::view_parts::error_rates::ErrorRates;
use crate::view_parts::front::Tradeoff;
use crate::view_parts::key_figures::KeyFigures;
use crate::view_parts::overlay::Overlays;
use crate::view_parts::pins::PinList;
use crate::widgets::TableCard;

const FIGURES: [Figure; 9] = [
    figure_display::REQUIRED_SNR,
    figure_display::STANDARD_ERROR,
    figure_display::GAP,
    figure_display::GAP_WITH_PAD,
    figure_display::PRE_FEC_BER,
    figure_display::CODING_GAIN,
    figure_display::RATE,
    figure_display::COMPLEXITY,
    figure_display::LATENCY,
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

fn grid(app: App) -> TableData {
    let (conditions, designs) = (app.conditions.get(), app.shown.get());
    let baseline = app.data.report(designs[0].design, conditions);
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
            figure_display::BLOCK_TIME.cell(report.ready()),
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
    columns.extend([figure_display::BLOCK_TIME.column(), Column::new("note", "", Style::Unseen)]);
    let unreached = |shown: &Shown| {
        Some(format!(
            "{}: {}.",
            shown.label,
            app.data.report(shown.design, conditions).ready()?.note.as_ref()?
        ))
    };
    let remarks: Vec<String> =
        result_plots::missing_tables(app).into_iter().chain(designs.iter().filter_map(unreached)).collect();
    TableData {
        name: "comparison".into(),
        title: format!("Side by side at {}", result_plots::conditions_text(&conditions)),
        columns,
        rows: current_first(&designs).map(row).collect(),
        message: (!remarks.is_empty()).then(|| remarks.join(" ")),
    }
    .with_constants(&result_plots::constants(&conditions))
    .with_constants(&[("payload_gbps", conditions.payload_gbps.unwrap_or(f64::NAN))])
}
