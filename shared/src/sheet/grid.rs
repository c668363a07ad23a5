//! Finds the table in a file: its separator, its header and its data rows.

use super::{
    MAX_ROWS, in_row,
    records::{Record, records},
    text::decode,
    write::unguarded,
};
use crate::{Error, error::invalid};

/// The header must be among this many rows at the top.
const HEADER_ROWS: usize = 200;

/// The most characters in a label.
const LABEL_LENGTH: usize = 200;

/// What a row of units may say. Anything else, such as `%`, would change what the numbers mean.
const UNITS: [&str; 8] = ["", "db", "bit", "bits", "symbols", "words", "count", "ratio"];

/// A table whose known columns have meanings of type `C`.
pub(super) struct Grid<C> {
    /// The row of the header.
    pub header_row: usize,
    /// The known columns, from the left.
    pub columns: Vec<Column<C>>,
    /// The data rows; at least one.
    pub rows: Vec<Row>,
    /// What the user should know about the way that the file was read.
    pub notes: Vec<String>,
}

/// A column with a known name.
pub(super) struct Column<C> {
    /// What it holds.
    pub meaning: C,
    /// Its name as written.
    pub name: String,
    index: usize,
}

/// A data row.
pub(super) struct Row {
    /// Its number in the file.
    pub number: usize,
    /// The text of its label column, or nothing.
    pub label: String,
    /// One for each of [`Grid::columns`].
    pub cells: Vec<String>,
}

/// A name reduced to what tells it apart: `Eb/N0 (dB)` gives `ebn0db`.
pub(super) fn folded(name: &str) -> String {
    name.chars().filter(|&c| c.is_alphanumeric() || c == '%').map(|c| c.to_ascii_lowercase()).collect()
}

impl<C: PartialEq> Grid<C> {
    /// Reads a file. `meaning` knows the column names, and `example` is a header for messages.
    pub fn read(bytes: &[u8], meaning: fn(&str) -> Option<C>, example: &str) -> Result<Self, Error> {
        let text = decode(bytes)?;
        if text.content.trim().is_empty() {
            return Err(invalid!("file", "the file is empty: it needs a header such as {example}, and rows"));
        }
        let (delimiter, header) = find_header(&text.content, meaning).ok_or_else(|| {
            invalid!(
                "file",
                "no row names the columns: put a header such as {example} above the data, and \
                 separate columns with commas, semicolons or tabs"
            )
        })?;
        let mut grid =
            Self { header_row: header.row, columns: Vec::new(), rows: Vec::new(), notes: Vec::new() };
        let label = grid.name_columns(&header, meaning)?;
        let mut first_guess = None;
        for record in records(&text.content, delimiter).filter(|record| record.row > header.row) {
            if grid.is_data(&record, &header)? {
                let label = label.and_then(|index| record.cells.get(index)).map_or("", String::as_str);
                if text.guessed && !label.is_ascii() {
                    check_code_page(record.row, label)?;
                    first_guess.get_or_insert(record.row);
                }
                let cells = grid.columns.iter().map(|column| record.cells[column.index].clone()).collect();
                grid.rows.push(Row { number: record.row, label: tidy_label(record.row, label)?, cells });
            }
        }
        grid.notes.extend(first_guess.map(|row| {
            format!(
                "row {row}: the file is not UTF-8, so its labels were read in the Western code page \
                 (Windows-1252); if they look wrong, save it as CSV UTF-8"
            )
        }));
        match grid.rows.is_empty() {
            true => Err(in_row(header.row, "there is no data below this header: add at least one row")),
            false => Ok(grid),
        }
    }

    /// Sorts the header into known columns and ignored ones, and returns the label's place.
    fn name_columns(
        &mut self,
        header: &Record,
        meaning: fn(&str) -> Option<C>,
    ) -> Result<Option<usize>, Error> {
        let (mut label, mut ignored) = (None, Vec::new());
        for (index, name) in names(header).enumerate().filter(|(_, name)| !name.is_empty()) {
            match meaning(name) {
                Some(meaning) => {
                    if let Some(twin) = self.columns.iter().find(|column| column.meaning == meaning) {
                        let hint = if name.len() == 1 {
                            " (M and m, N and n, T and t, B and b differ by case)"
                        } else {
                            ""
                        };
                        let cause = format!(
                            "columns {} and {}, {:?} and {name:?}, name the same thing{hint}: \
                             rename or remove one",
                            twin.index + 1,
                            index + 1,
                            twin.name
                        );
                        return Err(in_row(header.row, cause));
                    }
                    self.columns.push(Column { meaning, name: name.into(), index });
                }
                None if label.is_none() && ["label", "name", "series"].contains(&&*folded(name)) => {
                    label = Some(index)
                }
                None => ignored.push(format!("{name:?}")),
            }
        }
        if !ignored.is_empty() {
            self.notes.push(format!(
                "row {}: these columns were not read: {}",
                header.row,
                ignored.join(", ")
            ));
        }
        Ok(label)
    }

    /// Whether a row below the header is data, and not a comment, units or the header again.
    fn is_data(&self, record: &Record, header: &Record) -> Result<bool, Error> {
        let refuse = |cause: &str| Err(in_row(record.row, cause));
        let width = header.cells.len();
        if record.is_unclosed() {
            return refuse("a quotation mark is never closed: close it or remove it");
        }
        if record.is_comment() {
            let has_digit =
                |column: &Column<C>| record.cells[column.index].contains(|c: char| c.is_ascii_digit());
            let starts_with_text = self.columns.iter().all(|column| column.index > 0);
            if starts_with_text && record.cells.len() == width && self.columns.iter().any(has_digit) {
                return refuse(
                    "it starts like a comment but looks like data: \
                     put its first cell in quotes, or delete the row",
                );
            }
            return Ok(false);
        }
        let is_unit = |column: &Column<C>| {
            record.cells.get(column.index).is_none_or(|cell| UNITS.contains(&&*folded(cell)))
        };
        if names(record).eq(names(header))
            || (self.rows.is_empty() && record.row == header.row + 1 && self.columns.iter().all(is_unit))
        {
            return Ok(false);
        }
        let named =
            names(header).enumerate().filter(|(_, name)| !name.is_empty()).last().map_or(0, |(at, _)| at + 1);
        if record.cells.iter().skip(named).any(|cell| !cell.is_empty()) {
            return refuse(&format!(
                "it has more cells than the header's {named}: name every column, and put a decimal \
                 comma or a comma in a label in quotes"
            ));
        }
        if let Some(column) = self.columns.iter().find(|column| column.index >= record.cells.len()) {
            return refuse(&format!(
                "it ends before the column {:?}: complete it, or start it with # to make it a comment",
                column.name
            ));
        }
        if self.rows.len() == MAX_ROWS {
            return refuse(&format!("a file may have at most {MAX_ROWS} data rows: split it"));
        }
        Ok(true)
    }
}

/// A row's cells as column names. Some programs write the header as a comment.
fn names<'a>(record: &'a Record) -> impl Iterator<Item = &'a str> {
    record.cells.iter().map(|cell| cell.trim_start_matches(['#', '%']).trim())
}

/// The separator and the first row with two known names, or failing that with one.
fn find_header<C>(text: &str, meaning: fn(&str) -> Option<C>) -> Option<(u8, Record<'_>)> {
    let rows = |delimiter| records(text, delimiter).take(HEADER_ROWS).map(move |record| (delimiter, record));
    let known = |record: &Record| names(record).filter_map(meaning).count();
    [b',', b';', b'\t'].into_iter().flat_map(rows).filter(|(_, record)| known(record) > 0).min_by_key(
        |(_, record)| (known(record) < 2, record.is_comment(), record.row, usize::MAX - known(record)),
    )
}

/// Western text is mostly ASCII. A label that is not was saved in some other code page.
fn check_code_page(row: usize, label: &str) -> Result<(), Error> {
    let foreign = label.chars().filter(|c| !c.is_ascii()).count();
    if foreign > 2 && foreign > label.chars().filter(char::is_ascii_alphanumeric).count() {
        let cause = "the label is in a code page that the file does not name: save the file as CSV UTF-8";
        return Err(in_row(row, cause));
    }
    Ok(())
}

/// A label on one line, free of the control characters that a terminal or an SVG would act on.
fn tidy_label(row: usize, label: &str) -> Result<String, Error> {
    if label.chars().count() > LABEL_LENGTH {
        return Err(in_row(row, format!("the label is longer than {LABEL_LENGTH} characters: shorten it")));
    }
    let is_control = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    Ok(unguarded(label).replace(is_control, " ").trim().into())
}
