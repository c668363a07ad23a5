//! Tables and numbers for people to read.

use comfy_table::{CellAlignment, Table, presets::NOTHING};
use fec_model::{design::Scheme, report::Report};

/// What stands for a figure that does not apply.
const NONE: &str = "-";

/// Rows in aligned columns: the first `text_columns` to the left, and the numbers to the right.
pub fn table(text_columns: usize, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table.load_style(NOTHING).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        column.set_cell_alignment(if index < text_columns {
            CellAlignment::Left
        } else {
            CellAlignment::Right
        });
    }
    table.trim_fmt() + "\n"
}

/// A row of fixed texts.
pub fn texts(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.into()).collect()
}

/// A number with a fixed number of decimals.
pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value.into().map_or(NONE.into(), |value| format!("{value:.decimals$}"))
}

/// An error rate, to three digits.
pub fn rate(value: impl Into<Option<f64>>) -> String {
    value.into().map_or(NONE.into(), |value| if value == 0.0 { "0".into() } else { format!("{value:.2e}") })
}

/// The target and the link errors, in words.
pub fn conditions(report: &Report) -> String {
    match report.link() == Default::default() {
        true => report.scenario().target_text(),
        false => report.scenario().to_string(),
    }
}

/// The header of [`design_row`].
pub const DESIGN_COLUMNS: [&str; 17] = [
    "Scheme",
    "M",
    "N",
    "T",
    "m",
    "n",
    "b",
    "t",
    "J",
    "B",
    "Rate",
    "Latency",
    "Complexity",
    "SNR (dB)",
    "± (dB)",
    "Gap (dB)",
    "With padding",
];

/// A design and its main figures.
pub fn design_row(report: &Report) -> Vec<String> {
    let spec = report.design.spec();
    let counts = [
        spec.outer_words,
        spec.outer_length,
        spec.outer_radius,
        spec.inner_words,
        spec.inner_length,
        spec.field_bits,
        spec.inner_radius,
        spec.test_bits,
        spec.symbol_bits,
    ];
    let mut row = vec![spec.scheme.map_or(NONE, Scheme::name).into()];
    row.extend(counts.map(|count| fixed(count.map(f64::from), 0)));
    row.extend([
        fixed(report.rate, 4),
        report.latency_bits.to_string(),
        fixed(report.complexity, 2),
        report.required_snr_range_text().unwrap_or(fixed(report.required_snr_db, 3)),
        fixed(report.required_snr_std_db, 3),
        fixed(report.gap_db, 3),
        fixed(report.gap_with_pad_db, 3),
    ]);
    row
}

/// What the columns of [`design_row`] hold.
pub const DESIGN_KEY: &str = "\
Latency is in bits, complexity in operations per data bit, and ± is the required SNR's standard error.
\"With padding\" is the gap with padding charged, where there is one.
";
