//! Rows and columns of values, to show as a table or to save as CSV and JSON.

mod files;

use std::cmp::Ordering;

use fec_model::design::Design;
use fec_model::settings::{TARGET_FER, number_text};
use serde_json::Value;

use crate::format;

/// How a column's values are shown. Exports hold every digit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Text,
    /// Text that picks the row's design, or the row by this name.
    Pick,
    Count,
    /// With this many decimals.
    Fixed(usize),
    /// Like `Fixed`, with a sign.
    Signed(usize),
    Scientific,
    /// Like `Scientific`, down to the lowest rate that can be a target.
    ErrorRate,
    /// Like `ErrorRate`, to two digits.
    RoughRate,
    /// As it would be typed.
    Exact,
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
            Self::ErrorRate | Self::RoughRate if number < TARGET_FER.bounds().0 => {
                format!("< {:e}", TARGET_FER.bounds().0)
            }
            Self::RoughRate => format!("{number:.1e}"),
            Self::ErrorRate if number == 1.0 => "1".to_owned(),
            Self::Scientific | Self::ErrorRate => format::scientific(number),
            Self::Exact => number_text(number),
            _ => format::grouped(number as u64),
        }
    }

    /// Any value in this style.
    pub fn show(self, value: &Value) -> String {
        // A count above 2^53 would lose digits as a float.
        if let (Self::Count, Some(count)) = (self, value.as_u64()) {
            return format::grouped(count);
        }
        match (value.as_f64(), value.as_str()) {
            (Some(number), _) => self.number(number),
            (_, Some(text)) => text.to_owned(),
            _ if self.is_text() => String::new(),
            _ => format::NONE.to_owned(),
        }
    }
}

/// One column of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Its name in exports and in the URL.
    pub key: String,
    pub title: String,
    pub style: Style,
    /// Whether it was added after the table's first release. Exports then put it last, so that older columns do not
    /// move.
    pub added: bool,
}

impl Column {
    /// A column with this key, title and style.
    pub fn new(key: impl Into<String>, title: impl Into<String>, style: Style) -> Self {
        Self { key: key.into(), title: title.into(), style, added: false }
    }

    /// Marks it as added since the table's first release.
    pub fn added(self) -> Self {
        Self { added: true, ..self }
    }
}

/// One row of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The design that it describes. Exports give its parameters, as `eval --from` reads them.
    pub design: Option<Design>,
    pub cells: Vec<Value>,
}

impl Row {
    /// A text that identifies the row by its cells.
    pub fn identity(&self) -> String {
        serde_json::to_string(&self.cells).unwrap_or_default()
    }
}

/// The column that a table is ordered by.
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

impl TableData {
    /// Adds columns that hold one value in every row, for exports only.
    pub fn with_constants(mut self, constants: &[(&'static str, f64)]) -> Self {
        for (key, value) in constants {
            self.columns.push(Column::new(*key, "", Style::Unseen));
            self.rows.iter_mut().for_each(|row| row.cells.push((*value).into()));
        }
        self
    }

    /// Hides columns with these keys, in their order, until at most `count` are shown. Exports still have them.
    pub fn showing_at_most(mut self, count: usize, dispensable: &[&str]) -> Self {
        for key in dispensable {
            if self.columns.iter().filter(|column| column.style != Style::Unseen).count() > count {
                self.columns
                    .iter_mut()
                    .filter(|column| column.key == *key)
                    .for_each(|column| column.style = Style::Unseen);
            }
        }
        self
    }

    /// Adds a column with a cell for each row.
    pub fn push(&mut self, column: Column, cells: Vec<Value>) {
        self.columns.push(column);
        self.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.cells.push(cell));
    }

    /// Adds a last column for exports only, unless none of its `cells` has a value.
    pub fn append(&mut self, key: &str, cells: impl IntoIterator<Item = Value>) {
        let cells: Vec<Value> = cells.into_iter().collect();
        if !cells.iter().all(Value::is_null) {
            self.push(Column::new(key, "", Style::Unseen).added(), cells);
        }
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
}

#[cfg(test)]
mod tests {
    use super::*;

    pub(super) fn table(rows: impl IntoIterator<Item = (Option<Design>, Value)>) -> TableData {
        let rows = rows.into_iter().map(|(design, value)| Row { design, cells: vec![value] }).collect();
        TableData {
            columns: vec![Column::new("gap_db", "Gap", Style::Fixed(3))],
            rows,
            ..TableData::default()
        }
    }

    #[test]
    fn missing_values_sort_last_either_way() {
        let unsorted = table([10.0, f64::NAN, 9.0].map(|gap| (None, gap.into())));
        for (descending, expected) in [(false, [9.0, 10.0, f64::NAN]), (true, [10.0, 9.0, f64::NAN])] {
            let sorted = unsorted.clone().sorted(Some(&Sort { column: "gap_db".into(), descending }));
            assert_eq!(sorted, table(expected.map(|gap| (None, gap.into()))));
        }
    }
}
