//! The table in a file: its header, its labels, and the notes on how it was read.

mod rows;
mod sections;

use self::rows::TEXT;
use super::{
    fields::{FieldTable, from_json, from_pairs},
    header::{Header, Known},
    in_row,
    records::{Dialect, Record, Records},
    text::{Text, decode},
    write::unguarded,
};
use crate::{Error, error::invalid, quantity::quoted};

/// The most characters in a label.
pub(super) const LABEL_LENGTH: usize = 200;

/// The kind of table that a reader looks for.
pub(super) struct TableKind {
    pub known: Known,
    /// An example of a header, for error messages.
    pub example: &'static str,
    /// Whether the data are numbers: a table then needs no known names, and a row of words is a title.
    pub is_numeric: bool,
}

/// A decoded file with its header.
pub(super) struct Grid {
    pub header: Header,
    /// What the user should know about the way that the file was read.
    pub notes: Vec<String>,
    text: Text,
    kind: &'static TableKind,
    /// The rows, if the file is JSON or lines of `key=value`.
    fields: Option<Vec<Record>>,
}

/// A data row.
pub(super) struct Row {
    pub record: Record,
    /// The lines between this row and the previous data row, if there are any.
    pub heading: Option<Heading>,
}

/// The lines above a block of rows.
#[derive(Default)]
pub(super) struct Heading {
    /// The last line that is not a header. It may be empty.
    pub text: String,
    /// Whether the file marks that line as a title, with `title=` or `title:`.
    pub is_title: bool,
}

impl Grid {
    pub fn read(bytes: &[u8], kind: &'static TableKind) -> Result<Self, Error> {
        let (mut text, example) = (decode(bytes)?, kind.example);
        if text.content.trim().is_empty() {
            return Err(invalid!("file", "the file is empty: it needs a header such as {example}, and rows"));
        }
        if let Some(table) = from_json(&text.content, kind)? {
            if !kind.is_numeric && !table.names.iter().any(|name| (kind.known)(name)) {
                return Err(invalid!(
                    "file",
                    "the file is JSON, but none of its keys is known: use keys such as {example}"
                ));
            }
            return Ok(Self::of_fields(table, text, kind));
        }
        let find = |text: &str| Header::find(text, kind.known, kind.is_numeric);
        let mut header = find(&text.content);
        if header.as_ref().is_some_and(|header| has_double_pipes(&text.content, header)) {
            text.content = text.content.replace("||", "|");
            header = find(&text.content);
        }
        let has_header = header.as_ref().is_some_and(Header::is_certain);
        if kind.is_numeric
            && let Some((table, skipped)) = from_pairs(&text.content, kind.known, has_header)?
        {
            let mut grid = Self::of_fields(table, text, kind);
            grid.note_rows(&skipped, TEXT);
            return Ok(grid);
        }
        let header = header.ok_or_else(|| {
            invalid!(
                "file",
                "no row names the columns: put a header such as {example} above the data, and \
                 separate columns with commas, semicolons, tabs, pipes or spaces"
            )
        })?;
        Ok(Self { header, notes: Vec::new(), text, kind, fields: None })
    }

    fn of_fields(
        FieldTable { names, records, .. }: FieldTable,
        text: Text,
        kind: &'static TableKind,
    ) -> Self {
        let header = Header::of_fields(names, records.first().map_or(1, |record| record.row));
        Self { header, notes: Vec::new(), text, kind, fields: Some(records) }
    }

    /// Adds a note about these rows, unless there are none.
    pub fn note_rows(&mut self, rows: &[usize], note: &str) {
        let rows: Vec<String> = rows.iter().map(usize::to_string).collect();
        if !rows.is_empty() {
            self.notes.push(format!(
                "row{} {}: {note}",
                if rows.len() > 1 { "s" } else { "" },
                listed(&rows, 8)
            ));
        }
    }

    /// How a message refers to a column: by its name, or else by its number.
    pub fn column(&self, index: usize) -> String {
        match self.header.names[index].as_str() {
            "" => (index + 1).to_string(),
            name => quoted(name),
        }
    }

    /// Notes the columns that have a name but were not read.
    pub fn note_unread(&mut self, is_unread: &dyn Fn(usize) -> bool) {
        let names = &self.header.names;
        let unread = (0..names.len()).filter(|&index| !names[index].is_empty() && is_unread(index));
        let unread: Vec<String> = unread.map(|index| self.column(index)).collect();
        if !unread.is_empty() {
            let row = self.header.row;
            self.notes.push(format!("row {row}: these columns were not read: {}", listed(&unread, 12)));
        }
    }

    /// The error for two columns that mean the same.
    pub fn duplicate_columns(&self, first: usize, second: usize) -> Error {
        let is_letter = self.header.names[second].len() == 1;
        let hint =
            if is_letter { " (M and m, N and n, K and k, T and t, B and b differ by case)" } else { "" };
        let (names, places) = ([first, second].map(|index| self.column(index)), [first + 1, second + 1]);
        let cause = format!(
            "columns {} and {}, {} and {}, name the same thing{hint}: rename or remove one",
            places[0], places[1], names[0], names[1]
        );
        in_row(self.header.row, cause)
    }

    /// Checks a label, and removes the control characters that a terminal or an SVG would act on.
    pub fn label(&mut self, row: usize, label: &str) -> Result<String, Error> {
        if label.chars().count() > LABEL_LENGTH {
            return Err(in_row(
                row,
                format!("the label is longer than {LABEL_LENGTH} characters: shorten it"),
            ));
        }
        if self.text.guessed && !label.is_ascii() {
            check_code_page(row, label)?;
            if !self.notes.iter().any(|note| note.ends_with(GUESSED)) {
                self.notes.push(format!("row {row}: {GUESSED}"));
            }
        }
        let is_control = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        Ok(unguarded(label).replace(is_control, " ").trim().into())
    }
}

const GUESSED: &str = "the file is not UTF-8, so its labels were read in the Western code page \
    (Windows-1252); if they look wrong, save it as CSV UTF-8";

/// Whether `||` is one separator, as AFF3CT writes it between groups of columns, and not an empty cell.
fn has_double_pipes(text: &str, header: &Header) -> bool {
    if header.dialect != Dialect::Pipes || !text.contains("||") {
        return false;
    }
    let mut records = Records::new(text, Dialect::Pipes).skip_while(|record| record.row < header.row);
    let Some(first) = records.next().filter(|first| first.line.contains("||")) else { return false };
    // For each double pipe, the number of pipes before it.
    let places = |line: &str| {
        let mut before = 0;
        let count = |part: &str| {
            before += part.matches('|').count();
            before
        };
        line.split_inclusive("||").map(count).take(line.matches("||").count()).collect::<Vec<_>>()
    };
    let expected = places(&first.line);
    records
        .filter(|record| !record.is_comment && record.cells.len() >= first.width())
        .all(|record| places(&record.line) == expected)
}

/// The first `most` items, and how many more there are.
pub(super) fn listed(items: &[String], most: usize) -> String {
    match items.len().checked_sub(most) {
        Some(more @ 1..) => format!("{} and {more} more", items[..most].join(", ")),
        _ => items.join(", "),
    }
}

/// Refuses a label that is mostly not ASCII. Western text is mostly ASCII, so the file must use another code page.
fn check_code_page(row: usize, label: &str) -> Result<(), Error> {
    let foreign = label.chars().filter(|c| !c.is_ascii()).count();
    if foreign > 2 && foreign > label.chars().filter(char::is_ascii_alphanumeric).count() {
        let cause = "the label is in a code page that the file does not name: save the file as CSV UTF-8";
        return Err(in_row(row, cause));
    }
    Ok(())
}
