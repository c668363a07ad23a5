//! Rows and columns of values, to show as a table or to save as CSV and JSON.

use std::cmp::Ordering;

use fec_model::design::Design;
use fec_model::sheet::{self, Cell};
use serde_json::Value;

use crate::{browser, format};

/// How a column's values are shown. Exports hold every digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Text,
    /// Text that picks the row's design.
    Pick,
    Count,
    /// With this many decimals.
    Fixed(usize),
    /// Like `Fixed`, with a sign.
    Signed(usize),
    Scientific,
    /// Only in exports.
    Unseen,
}

impl Style {
    /// Whether it is words, and so aligned left.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Pick)
    }

    /// A number in this style.
    pub fn number(self, number: f64) -> String {
        match self {
            Self::Fixed(decimals) => format::fixed(number, decimals),
            Self::Signed(decimals) => format::signed(number, decimals),
            Self::Scientific => format::scientific(number),
            _ => format::grouped(number as u64),
        }
    }

    /// Any value in this style.
    pub fn show(self, value: &Value) -> String {
        match (value.as_f64(), value.as_str()) {
            (Some(number), _) => self.number(number),
            (_, Some(text)) => text.to_owned(),
            _ if self.is_text() => String::new(),
            _ => format::NONE.to_owned(),
        }
    }
}

/// One column of a grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Its name in exports and in the URL.
    pub key: String,
    pub title: String,
    pub style: Style,
}

impl Column {
    /// A column with this key, title and style.
    pub fn new(key: impl Into<String>, title: impl Into<String>, style: Style) -> Self {
        Self { key: key.into(), title: title.into(), style }
    }
}

/// One row of a grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The design that it describes. Exports give its parameters, as `eval --from` reads them.
    pub design: Option<Design>,
    pub cells: Vec<Value>,
}

impl Row {
    /// Text that differs between rows that do.
    pub fn identity(&self) -> String {
        serde_json::to_string(&self.cells).unwrap_or_default()
    }
}

/// The column that a grid is ordered by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sort {
    pub column: String,
    pub descending: bool,
}

/// A table of values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TableData {
    /// Names the exported files and the table's order in the URL.
    pub name: String,
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Says why rows or values are missing.
    pub message: Option<String>,
}

const DESIGN_KEYS: [&str; 11] = ["preset", "scheme", "M", "N", "T", "m", "n", "b", "t", "J", "B"];

impl TableData {
    /// Adds columns that hold one value in every row, for exports only.
    pub fn with_constants(mut self, constants: &[(&'static str, f64)]) -> Self {
        for (key, value) in constants {
            self.columns.push(Column::new(*key, "", Style::Unseen));
            self.rows.iter_mut().for_each(|row| row.cells.push((*value).into()));
        }
        self
    }

    /// The same rows in the order of `sort`, those without a value last.
    pub fn sorted(mut self, sort: Option<&Sort>) -> Self {
        let Some(sort) = sort else { return self };
        if let Some(index) = self.columns.iter().position(|column| column.key == sort.column) {
            self.rows.sort_by(|a, b| {
                let (a, b) = (&a.cells[index], &b.cells[index]);
                let order = a
                    .as_f64()
                    .partial_cmp(&b.as_f64())
                    .unwrap_or(Ordering::Equal)
                    .then(a.as_str().cmp(&b.as_str()));
                a.is_null().cmp(&b.is_null()).then(if sort.descending { order.reverse() } else { order })
            });
        }
        self
    }

    /// Saves it as "CSV" or "JSON", or says why it could not.
    pub fn save(&self, format: &str) -> Result<(), &'static str> {
        let saved = match format {
            // The byte-order mark makes Excel read UTF-8.
            "CSV" => browser::save_text(
                &format!("{}.csv", self.name),
                "text/csv",
                &format!("\u{feff}{}", self.csv()),
            ),
            _ => browser::save_text(&format!("{}.json", self.name), "application/json", &self.json()),
        };
        saved.map_err(|_| "The browser would not save the file. Allow downloads for this page.")
    }

    /// The keys and the values of every row, each design's parameters last.
    fn records(&self) -> (Vec<&str>, Vec<Vec<Value>>) {
        let own: Vec<&str> = self.columns.iter().map(|column| column.key.as_str()).collect();
        let has_designs = self.rows.iter().any(|row| row.design.is_some());
        let added: Vec<&str> =
            DESIGN_KEYS.into_iter().filter(|key| has_designs && !own.contains(key)).collect();
        let record = |row: &Row| {
            let design = serde_json::to_value(row.design).unwrap_or_default();
            row.cells.iter().cloned().chain(added.iter().map(|key| design[key].clone())).collect()
        };
        let rows = self.rows.iter().map(record).collect();
        ([own, added].concat(), rows)
    }

    fn csv(&self) -> String {
        let (keys, rows) = self.records();
        let cell = |value: &Value| value.as_str().map_or_else(|| value.as_f64().into(), Cell::from);
        sheet::write(&keys, rows.iter().map(|row| row.iter().map(cell).collect()))
    }

    fn json(&self) -> String {
        let (keys, rows) = self.records();
        let object = |row: Vec<Value>| keys.iter().copied().zip(row).collect::<Value>();
        format!("{:#}\n", rows.into_iter().map(object).collect::<Value>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(rows: impl IntoIterator<Item = (Option<Design>, Value)>) -> TableData {
        let rows = rows.into_iter().map(|(design, value)| Row { design, cells: vec![value] }).collect();
        TableData {
            columns: vec![Column::new("gap_db", "Gap", Style::Fixed(3))],
            rows,
            ..TableData::default()
        }
    }

    #[test]
    fn missing_values_sort_last_either_way() {
        let unsorted = grid([10.0, f64::NAN, 9.0].map(|gap| (None, gap.into())));
        for (descending, expected) in [(false, [9.0, 10.0, f64::NAN]), (true, [10.0, 9.0, f64::NAN])] {
            let sorted = unsorted.clone().sorted(Some(&Sort { column: "gap_db".into(), descending }));
            assert_eq!(sorted, grid(expected.map(|gap| (None, gap.into()))));
        }
    }

    #[test]
    fn exported_designs_read_back() {
        let designs: Vec<Design> = fec_model::design::PRESETS.iter().map(|preset| preset.design()).collect();
        let csv = grid(designs.iter().map(|design| (Some(*design), 1.0.into()))).csv();
        let listed = sheet::read_designs(csv.as_bytes()).unwrap().designs;
        assert_eq!(listed.iter().map(|row| row.design).collect::<Vec<_>>(), designs);
    }
}
