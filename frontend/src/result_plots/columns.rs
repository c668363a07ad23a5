//! Builds a table of designs column by column, each figure with only its significant digits.

use fec_model::design::Design;
use fec_model::report::{Outcome, Report, Scenario};
use serde_json::{Value, json};

use crate::figure_display::{self as figure, Figure};
use crate::table_data::{Column, Row, Style, TableData};

/// A standard error counts as at most this many dB when a column's digits are chosen, so that one rough row does not
/// round all the others.
const MAX_COUNTED_ERROR_DB: f64 = 0.05;

/// The columns that are hidden, in this order, when a table of designs is too wide. Exports still have them.
pub const DISPENSABLE: [&str; 10] = [
    "gap_with_pad_db",
    "net_coding_gain_db",
    "baud_ratio",
    "latency_ns",
    "gap_db",
    "required_snr_std_db",
    "nyquist_loss_db",
    "penalty_db",
    "pre_fec_ber",
    "required_snr_minus_baseline_db",
];

/// A table being built. A row has no report while that loads, or if there is none.
pub struct Columns {
    reports: Vec<Option<Report>>,
    table: TableData,
}

impl Columns {
    /// A row for each design, and no columns yet.
    pub fn of(rows: Vec<(Design, Option<Report>)>) -> Self {
        let (rows, reports) = rows
            .into_iter()
            .map(|(design, report)| (Row { design: Some(design), cells: Vec::new() }, report))
            .unzip();
        Self { reports, table: TableData { rows, ..TableData::default() } }
    }

    /// The report of a row.
    pub fn report(&self, row: usize) -> Option<&Report> {
        self.reports[row].as_ref()
    }

    /// The finished table, without a name or a title.
    pub fn table(self) -> TableData {
        self.table
    }

    /// Adds a column whose cells are computed from the row's index.
    pub fn by_row(&mut self, column: Column, cell: &dyn Fn(usize) -> Value) {
        self.table.push(column, (0..self.reports.len()).map(cell).collect());
    }

    /// Adds a column from the reports.
    pub fn by_report(&mut self, column: Column, cell: &dyn Fn(&Report) -> Value) {
        self.table.push(
            column,
            self.reports.iter().map(|report| report.as_ref().map_or(Value::Null, cell)).collect(),
        );
    }

    /// Adds the designs, to pick from.
    pub fn designs(&mut self) {
        let titles = self.table.rows.iter().map(|row| json!(row.design.map(|design| design.to_string())));
        self.table.push(Column::new("design", "Design", Style::Pick), titles.collect());
    }

    fn any(&self, test: impl Fn(&Report) -> bool) -> bool {
        self.reports.iter().flatten().any(test)
    }

    /// The column of `figure`, with the digits that are significant in every row.
    fn rounded_column(&self, figure: Figure) -> Column {
        let errors = self.reports.iter().flatten().filter_map(|report| report.required_snr_std_db);
        let worst = errors.reduce(f64::max).map(|error| error.min(MAX_COUNTED_ERROR_DB));
        Column { style: figure.style_within(worst), ..figure.column() }
    }

    fn figure_as(&mut self, column: Column, figure: Figure) {
        self.by_report(column, &|report| figure.cell(Some(report)));
    }

    /// Adds a figure. Unless `seen`, it is only exported.
    pub fn figure_if(&mut self, figure: Figure, seen: bool) {
        let column = self.rounded_column(figure);
        self.figure_as(if seen { column } else { Column { style: Style::Unseen, ..column } }, figure);
    }

    /// Adds a figure that the table's first release did not have.
    pub fn added(&mut self, figure: Figure) {
        self.figure_as(self.rounded_column(figure).added(), figure);
    }

    /// Adds the required SNR, its standard error, and its range if any row has only that.
    pub fn required_snr(&mut self) {
        self.figure_if(figure::REQUIRED_SNR, true);
        if self.any(|report| report.required_snr_at_least_db.is_some()) {
            self.added(figure::REQUIRED_SNR_AT_LEAST);
            self.added(figure::REQUIRED_SNR_AT_MOST);
        }
        self.figure_as(figure::STANDARD_ERROR.column(), figure::STANDARD_ERROR);
    }

    /// Adds the required SNR minus that which `baseline` gives for each row.
    pub fn versus(&mut self, name: &str, baseline: &dyn Fn(usize) -> Option<f64>) -> &mut Column {
        let decimals = if let Style::Fixed(decimals) = self.rounded_column(figure::REQUIRED_SNR).style {
            decimals
        } else {
            2
        };
        let column = Column::new(
            "required_snr_minus_baseline_db",
            format!("SNR vs {name} (dB)"),
            Style::Signed(decimals),
        );
        let less =
            |row: usize| json!(self.report(row).and_then(|own| Some(own.required_snr_db? - baseline(row)?)));
        let cells = (0..self.reports.len()).map(less).collect();
        self.table.push(column, cells);
        let last = self.table.columns.len() - 1;
        &mut self.table.columns[last]
    }

    /// Adds the baud rate ratio and the Nyquist loss on a channel with loss, or else the penalty if any link is not
    /// ideal.
    pub fn penalty(&mut self) {
        if self.any(|report| report.baud_ratio.is_some()) {
            [figure::BAUD_RATIO, figure::NYQUIST_LOSS].into_iter().for_each(|each| self.added(each));
        } else if self.any(|report| !report.is_ideal()) {
            self.by_report(figure::PENALTY.column(), &|report| json!(report.penalty_db));
        }
    }

    /// Adds the margin and the verdict, if there is an operating point.
    pub fn verdicts(&mut self, scenario: &Scenario) {
        if scenario.point.is_some() {
            self.added(figure::MARGIN);
            self.by_report(Column::new("verdict", "", Style::Unseen), &|report| json!(report.verdict));
            let word = |outcome| match outcome {
                Outcome::Meets => "meets",
                Outcome::Misses => "misses",
                Outcome::TooClose => "too close",
                _ => "cannot tell",
            };
            self.by_report(Column::new("summary", "Verdict", Style::Text).added(), &|report| {
                json!(report.outcome.map(word))
            });
        }
    }
}
