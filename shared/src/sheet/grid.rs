//! The table in a file: its data rows, told apart from comments, titles and repeated headers.

use super::{
    MAX_ROWS,
    header::{Header, Known, folded, is_units, known_names},
    in_row, number,
    records::{Record, Records},
    text::{Text, decode},
    write::unguarded,
};
use crate::{Error, error::invalid, quantity::quoted};

/// The most characters in a label.
pub(super) const LABEL_LENGTH: usize = 200;

/// What a reader looks for.
pub(super) struct Kind {
    pub known: Known,
    /// A header, for messages.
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
    kind: &'static Kind,
}

/// A data row.
pub(super) struct Row {
    pub record: Record,
    /// What stands between it and the data row before it, if anything does.
    pub heading: Option<Heading>,
}

/// The lines above a block of rows.
#[derive(Default)]
pub(super) struct Heading {
    /// The last of them that is not a header, or nothing.
    pub text: String,
    /// Whether the file calls that a title, by `title=`.
    pub is_title: bool,
}

impl Heading {
    fn add(&mut self, line: &str) {
        let keyed = line.split_once(['=', ':']).filter(|(key, _)| folded(key) == "title");
        match keyed {
            Some((_, title)) => *self = Self { text: title.trim_matches([' ', '"']).into(), is_title: true },
            None if !self.is_title => self.text = line.into(),
            None => {}
        }
    }
}

impl Grid {
    pub fn read(bytes: &[u8], kind: &'static Kind) -> Result<Self, Error> {
        let (text, example) = (decode(bytes)?, kind.example);
        if text.content.trim().is_empty() {
            return Err(invalid!("file", "the file is empty: it needs a header such as {example}, and rows"));
        }
        let header = Header::find(&text.content, kind.known, kind.is_numeric).ok_or_else(|| {
            invalid!(
                "file",
                "no row names the columns: put a header such as {example} above the data, and \
                 separate columns with commas, semicolons, tabs, pipes or spaces"
            )
        })?;
        Ok(Self { header, notes: Vec::new(), text, kind })
    }

    /// A column for a message: by its name, or else its number.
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

    /// The refusal of two columns with one meaning.
    pub fn twins(&self, first: usize, second: usize) -> Error {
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

    /// The data rows, at least one, each of which reaches every column in `used`.
    pub fn rows(&mut self, used: &[usize]) -> Result<Vec<Row>, Error> {
        let (mut rows, mut heading, mut last_row) = (Vec::new(), None::<Heading>, 0);
        let mut words = Vec::new();
        for record in Records::new(&self.text.content, self.header.dialect) {
            if record.row > last_row + 1 {
                heading.get_or_insert_default();
            }
            last_row = record.row;
            let is_header = record.row == self.header.row && !self.header.written.is_empty();
            if is_header || record.names() == self.header.written || self.is_units(&record) {
                heading.get_or_insert_default();
                words.clear();
            } else if record.row < self.header.first_row || !self.is_data(&record, used)? {
                heading.get_or_insert_default().add(&record.line);
                let numbers = record.cells.iter().filter(|cell| number::is_one(cell)).count();
                if !record.is_comment && numbers > 1 && record.width() == self.header.names.len() {
                    return Err(in_row(
                        record.row,
                        "it looks like data, but stands above the header: move it, or start it with #",
                    ));
                }
                if record.row >= self.header.first_row && !record.is_comment {
                    words.push(record.row);
                }
            } else if rows.len() == MAX_ROWS {
                return Err(in_row(
                    record.row,
                    format!("a file may have at most {MAX_ROWS} data rows: split it"),
                ));
            } else {
                note_words(&mut self.notes, &mut words);
                rows.push(Row { record, heading: heading.take() });
            }
        }
        note_words(&mut self.notes, &mut words);
        match rows.is_empty() {
            true => Err(in_row(self.header.row, "there is no data below this header: add at least one row")),
            false => Ok(rows),
        }
    }

    /// Whether a row repeats the units. Those in percent count only where they join the header.
    fn is_units(&self, record: &Record) -> bool {
        let names = &self.header.names;
        let agrees = |(cell, name): (&String, &String)| !cell.contains('%') || name.contains('%');
        is_units(record, names, self.kind.known)
            && record.cells.iter().any(|cell| !number::is_blank(cell))
            && !record.cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
            && record.cells.iter().zip(names).all(agrees)
    }

    /// Whether a row below the header is data, and not a comment or a title.
    fn is_data(&self, record: &Record, used: &[usize]) -> Result<bool, Error> {
        let refuse = |cause: &str| Err(in_row(record.row, cause));
        let (width, is_spaced) = (self.header.names.len(), self.header.dialect.is_spaced());
        if record.is_unclosed {
            return refuse("a quotation mark is never closed in this row: close it or remove it");
        }
        let is_header = record.width() == width && known_names(record, self.kind.known) > 1;
        if is_header && (!record.is_comment || self.kind.is_numeric && !is_spaced) {
            let row = self.header.row;
            return refuse(&format!(
                "it names other columns than row {row}: put each table in a file of its own"
            ));
        }
        if record.is_comment {
            let has_digit = |&index: &usize| record.cell(index).contains(|c: char| c.is_ascii_digit());
            let could_be_label = !is_spaced && !used.contains(&0) && record.cells.len() >= width;
            if could_be_label && used.iter().any(has_digit) {
                return refuse(
                    "it starts like a comment but looks like data: \
                     put its first cell in quotes, or delete the row",
                );
            }
            return Ok(false);
        }
        let has_value = |cell: &String| number::begins_like_one(cell) || number::is_missing(cell);
        if self.kind.is_numeric && !record.cells.iter().any(has_value) {
            return Ok(false);
        }
        if record.width() > width {
            return refuse(&format!(
                "it has more cells than the header's {width}: name every column, and put a decimal \
                 comma or a label that holds the separator in quotes"
            ));
        }
        let needed = if is_spaced { Some(width - 1) } else { used.iter().copied().max() };
        if let Some(index) = needed.filter(|&index| index >= record.cells.len()) {
            return refuse(&format!(
                "it ends before the column {}: complete it, with - for no value, or start it with # to \
                 make it a comment",
                self.column(index)
            ));
        }
        Ok(true)
    }

    /// A label on one line, free of the control characters that a terminal or an SVG would act on.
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

/// Notes the first rows of words that stand among the data with no header after them.
fn note_words(notes: &mut Vec<String>, rows: &mut Vec<usize>) {
    const NO_NUMBER: &str = "this row has no number, and is taken for a title";
    if let Some(row) = rows.first().filter(|_| !notes.iter().any(|note| note.ends_with(NO_NUMBER))) {
        notes.push(format!("row {row}: {NO_NUMBER}"));
    }
    rows.clear();
}

/// The first `most` items, and how many more there are.
pub(super) fn listed(items: &[String], most: usize) -> String {
    match items.len().checked_sub(most) {
        Some(more @ 1..) => format!("{} and {more} more", items[..most].join(", ")),
        _ => items.join(", "),
    }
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
