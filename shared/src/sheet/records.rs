//! Splits text into rows of cells.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::markup;

/// The way that a file sets its columns apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// CSV with this separator, and its quoting.
    Separated(u8),
    /// `|`, as in Markdown and in AFF3CT's output.
    Pipes,
    /// A LaTeX `tabular`.
    Latex,
    /// Any white space.
    Spaces,
    /// Two spaces or more, so that a cell may hold single ones.
    Aligned,
}

impl Dialect {
    /// Every dialect, starting with those that are least likely to match by mistake.
    pub const ALL: [Self; 7] = [
        Self::Separated(b','),
        Self::Separated(b';'),
        Self::Separated(b'\t'),
        Self::Pipes,
        Self::Latex,
        Self::Spaces,
        Self::Aligned,
    ];

    /// Whether `text` has its separator. A single column has none, and is read as CSV.
    pub fn may_be_in(self, text: &str) -> bool {
        match self {
            Self::Separated(separator) => separator == b',' || text.as_bytes().contains(&separator),
            Self::Pipes => text.contains(markup::PIPES),
            Self::Latex => text.contains('&'),
            Self::Spaces | Self::Aligned => text.contains([' ', '\t', '\u{a0}']),
        }
    }

    /// Whether spaces separate the cells. An empty cell is then invisible, so a short row cannot be matched to columns.
    pub fn is_spaced(self) -> bool {
        matches!(self, Self::Spaces | Self::Aligned)
    }
}

/// One row of the file that is neither blank nor a ruled line.
#[derive(Clone)]
pub(super) struct Record {
    /// Its number, from 1.
    pub row: usize,
    /// Its cells, unquoted and trimmed.
    pub cells: Vec<String>,
    /// Whether it starts with a comment mark, or is the fence of a pasted code block.
    pub is_comment: bool,
    /// Whether it has a stray quotation mark. The record is then cut at its line's end, and the rows below stay
    /// separate.
    pub is_unclosed: bool,
    /// Its first line without a comment mark, to serve as a title.
    pub line: String,
}

impl Record {
    /// A cell, which is empty past the row's end.
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    /// The number of its cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Its cells as column names. Some programs write the header as a comment.
    pub fn names(&self) -> Vec<String> {
        let name = |(index, cell): (usize, &String)| match index {
            0 => uncommented(cell).unwrap_or(cell).trim().to_owned(),
            _ => cell.clone(),
        };
        self.cells[..self.width()].iter().enumerate().map(name).collect()
    }
}

/// What follows the comment mark, if `text` starts with one.
fn uncommented(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let is_marked = ["#", "%", "//", "```"].iter().any(|mark| text.starts_with(mark));
    let first_cell = text.split([',', ';', '\t', ' ']).next().unwrap_or(text);
    (is_marked && !is_spreadsheet_error(first_cell)).then(|| text.trim_start_matches(['#', '%', '/', '`']))
}

/// Whether a cell is an error value such as `#N/A` or `#DIV/0!`, which only looks like a comment.
pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    let is_upper_case = |name: &str| name.chars().all(|c| c.is_ascii_uppercase() || "/0".contains(c));
    let name = cell.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(is_upper_case) || ["#N/A", "#NV"].contains(&cell)
}

/// The rows of a text whose lines end in `\n`.
pub(super) struct Records<'a> {
    rest: &'a str,
    row: usize,
    dialect: Dialect,
    csv: Option<(Reader, u8)>,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let csv = match dialect {
            Dialect::Separated(separator) => {
                Some((ReaderBuilder::new().delimiter(separator).build(), separator))
            }
            _ => None,
        };
        Self { rest: text, row: 0, dialect, csv }
    }

    fn read(&mut self) -> Record {
        let line = self.rest.split('\n').next().unwrap_or_default();
        let comment = uncommented(line);
        let bare = comment.unwrap_or(line);
        let (mut length, mut is_unclosed) = (line.len() + 1, false);
        let cells = match &mut self.csv {
            _ if line.is_empty() => Vec::new(),
            // A quotation mark in a comment ends with its line.
            Some((reader, _)) if comment.is_some() => separated(reader, line).0,
            Some((reader, separator)) => {
                let (cells, read) = separated(reader, self.rest);
                is_unclosed = has_stray_quote(&self.rest[..read], &cells, char::from(*separator));
                if is_unclosed {
                    separated(reader, line).0
                } else {
                    length = read;
                    cells
                }
            }
            None => markup::cells(bare, self.dialect),
        };
        self.rest = self.rest.get(length..).unwrap_or_default();
        self.row += 1;
        // A spreadsheet puts a comment that holds a comma in quotes.
        let is_quoted_comment = cells.split_first().is_some_and(|(first, others)| {
            uncommented(first).is_some() && others.iter().all(String::is_empty)
        });
        let line = bare.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c)).to_owned();
        Record { row: self.row, cells, is_comment: comment.is_some() || is_quoted_comment, is_unclosed, line }
    }
}

impl Iterator for Records<'_> {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        while !self.rest.is_empty() {
            let record = self.read();
            if record.width() > 0 && !markup::is_rule(&record.line) {
                return Some(record);
            }
        }
        None
    }
}

/// The cells of the first CSV record in `text`, and the bytes that it takes.
fn separated(reader: &mut Reader, text: &str) -> (Vec<String>, usize) {
    reader.reset();
    let (mut at, mut cells, mut field, mut buffer) = (0, Vec::new(), Vec::new(), [0; 64]);
    loop {
        let (result, read, written) = reader.read_field(&text.as_bytes()[at..], &mut buffer);
        at += read;
        field.extend_from_slice(&buffer[..written]);
        match result {
            ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            ReadFieldResult::End => return (cells, at),
            ReadFieldResult::Field { record_end } => {
                cells.push(trimmed(&String::from_utf8_lossy(&field)).to_owned());
                field.clear();
                if record_end {
                    return (cells, at);
                }
            }
        }
    }
}

/// Whether a record spans several lines by mistake: its quote is never closed, or several of its lines are whole rows.
fn has_stray_quote(source: &str, cells: &[String], separator: char) -> bool {
    let source = source.trim_end_matches('\n');
    let is_whole = |line: &str| line.matches(separator).count() + 1 >= cells.len().max(2);
    source.contains('\n')
        && (source.matches('"').count() % 2 == 1 || source.lines().filter(|line| is_whole(line)).count() > 1)
}

/// Trims a field. The CSV parser keeps quotation marks that follow a space, so those are removed here.
fn trimmed(field: &str) -> &str {
    let cell = markup::unpadded(field);
    let quoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|_| field.starts_with(' ')).map_or(cell, str::trim)
}
