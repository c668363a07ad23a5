//! Designs that are ranked by required SNR, as a table.

use fec_model::report::{Report, Scenario};

use crate::figure_display::{self as figures, Figure};
use crate::result_plots;
use crate::table_data::{Column, Row, Style, TableData};

/// A row for each report. Overhead and latency count the pad bit.
pub fn ranked_table<'a>(
    name: &str,
    title: &str,
    reports: impl Iterator<Item = &'a Report>,
    scenario: &Scenario,
) -> TableData {
    let reports: Vec<_> = reports.collect();
    let has_range = reports.iter().any(|report| report.required_snr_range_db().is_some());
    // Each figure, and the one that stands for it where there is no pad bit.
    let shown: Vec<(Figure, Option<Figure>)> = [
        Some((figures::COMPLEXITY, None)),
        scenario.point.map(|_| (figures::MARGIN, None)),
        Some((figures::REQUIRED_SNR, None)),
        Some((figures::STANDARD_ERROR, None)),
        Some((figures::PRE_FEC_BER, None)),
        Some((figures::OVERHEAD_WITH_PAD, Some(figures::OVERHEAD))),
        Some((figures::LATENCY_WITH_PAD, Some(figures::LATENCY))),
        Some((figures::BLOCK_TIME, None)),
        has_range.then_some((figures::REQUIRED_SNR_AT_LEAST, None)),
        has_range.then_some((figures::REQUIRED_SNR_AT_MOST, None)),
    ]
    .into_iter()
    .flatten()
    .collect();
    let column = |(figure, plain): &(Figure, Option<Figure>)| Column {
        title: plain.unwrap_or(*figure).title(),
        ..figure.column()
    };
    let row = |report: &Report| {
        let cell = |(figure, plain): &(Figure, Option<Figure>)| {
            plain.filter(|_| (figure.of)(report).is_none()).unwrap_or(*figure).cell(Some(report))
        };
        Row {
            design: Some(report.design),
            cells: [report.design.to_string().into()].into_iter().chain(shown.iter().map(cell)).collect(),
        }
    };
    let table = TableData {
        name: name.to_owned(),
        title: title.to_owned(),
        columns: [Column::new("design", "Design", Style::Pick)]
            .into_iter()
            .chain(shown.iter().map(column))
            .collect(),
        rows: reports.into_iter().map(row).collect(),
        ..TableData::default()
    };
    table.with_constants(&result_plots::scenario_constants(scenario))
}
