//! Writes CSV whose text a spreadsheet does not evaluate as a formula.

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// One value of a table.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    /// No value.
    Empty,
    /// Written with every digit. NaN and infinity are left empty.
    Number(f64),
    /// Written so that no spreadsheet evaluates it.
    Text(String),
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// A table as comma-separated text. Text that could start a formula gets an apostrophe in front,
/// which the reader takes off again.
///
/// ```
/// let csv = fec_model::sheet::write(&["label", "fer"], [vec!["=1+1".into(), 1e-13.into()]]);
/// assert_eq!(csv, "label,fer\n'=1+1,1e-13\n");
/// ```
pub fn write(header: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<Cell>>) -> String {
    let header = header.iter().map(|name| name.as_ref().into()).collect();
    let line = |row: Vec<Cell>| row.iter().map(field).collect::<Vec<_>>().join(",") + "\n";
    std::iter::once(header).chain(rows).map(line).collect()
}

fn field(cell: &Cell) -> String {
    match cell {
        Cell::Number(number) if *number == 0.0 || (1e-4..1e15).contains(&number.abs()) => number.to_string(),
        Cell::Number(number) if number.is_finite() => format!("{number:e}"),
        Cell::Number(_) | Cell::Empty => String::new(),
        Cell::Text(text) => {
            let guard = if needs_guard(text) { "'" } else { "" };
            // Text that starts with a comment mark is quoted too, or its row would be read as a comment.
            match text.contains([',', ';', '\t', '"', '\n', '\r'])
                || text.trim_start().starts_with(['#', '%', '/', '`'])
            {
                true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
                false => format!("{guard}{text}"),
            }
        }
    }
}

fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace() || c.is_control())
        .starts_with(FORMULA_STARTS)
}

/// Text without the apostrophe that [`write`] put in front of it.
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(text)
}
