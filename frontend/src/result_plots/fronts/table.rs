//! A front as a table.

use std::sync::Arc;

use fec_model::search::{Front, Member};
use serde_json::json;

use super::scope::constants;
use crate::data::Load;
use crate::design_edits::Parameter;
use crate::figure_display;
use crate::table_data::{Column, Row, Style, TableData};

/// Members of `front` as a table.
pub fn grid(
    name: &str,
    title: String,
    front: &Load<Arc<Front>>,
    members: impl FnOnce(&Front) -> Vec<Member>,
    if_empty: &str,
) -> TableData {
    const PARAMETERS: [Parameter; 4] =
        [Parameter::OuterRadius, Parameter::InnerLength, Parameter::InnerRadius, Parameter::TestBits];
    let mut columns = vec![Column::new("design", "Design", Style::Pick)];
    columns
        .extend(PARAMETERS.map(|each| Column::new(each.label().symbol, each.label().symbol, Style::Count)));
    let shown = [
        figure_display::RATE,
        figure_display::LATENCY,
        figure_display::COMPLEXITY,
        figure_display::GAP,
        figure_display::STANDARD_ERROR,
        figure_display::GAP_WITH_PAD,
    ];
    columns.extend(shown.map(|figure| figure.column()));
    let empty = TableData {
        name: name.to_owned(),
        title,
        columns,
        rows: Vec::new(),
        message: front.excuse("the front"),
    };
    let Some(front) = front.ready() else { return empty };
    let row = |member: Member| {
        let mut cells = vec![json!(member.design.to_string())];
        cells.extend(PARAMETERS.map(|each| json!(each.of(&member.design))));
        cells.extend([
            json!(member.rate),
            json!(member.latency_bits),
            json!(member.complexity),
            json!(member.gap_db),
        ]);
        cells.extend([json!(member.required_snr_std_db), json!(front.gap_with_pad_db(&member))]);
        Row { design: Some(member.design), cells }
    };
    let rows: Vec<Row> = members(front).into_iter().map(row).collect();
    TableData { message: rows.is_empty().then(|| if_empty.to_owned()), rows, ..empty }
        .with_constants(&constants(&front.query))
}
