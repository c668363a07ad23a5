//! From text to rows of cells.

use csv_core::{ReadFieldResult, ReaderBuilder};

/// One row of the file that is not blank.
pub(super) struct Record<'a> {
    /// Its number, from 1.
    pub row: usize,
    /// The row as it stands in the file.
    pub source: &'a str,
    /// Unquoted and trimmed.
    pub cells: Vec<String>,
}

impl Record<'_> {
    /// Whether it starts with a comment mark, or is the fence of a pasted code block.
    pub fn is_comment(&self) -> bool {
        let marked = ["#", "%", "//", "```"].iter().any(|mark| self.source.trim_start().starts_with(mark));
        marked && !is_spreadsheet_error(&self.cells[0])
    }

    /// Whether a quotation mark opens a cell that nothing closes, which swallows later rows.
    pub fn is_unclosed(&self) -> bool {
        self.source.trim_end().contains('\n') && self.source.matches('"').count() % 2 == 1
    }
}

/// `#N/A`, `#DIV/0!` and their kin look like comments, but stand for a value.
fn is_spreadsheet_error(cell: &str) -> bool {
    let shouted = |name: &str| name.chars().all(|c| c.is_ascii_uppercase() || "/0".contains(c));
    let name = cell.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(shouted) || ["#N/A", "#NV"].contains(&cell)
}

/// The rows of `text`, whose lines end in `\n`.
pub(super) fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Record<'_>> {
    let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
    let mut field = vec![0; text.len() + 1];
    let (mut at, mut row) = (0, 0);
    let next = move || {
        let blank_lines = text[at..].bytes().take_while(|&byte| byte == b'\n').count();
        at += blank_lines;
        row += blank_lines + 1;
        let (start, mut filled, mut cells) = (at, 0, Vec::new());
        loop {
            let (result, read, written) = reader.read_field(&text.as_bytes()[at..], &mut field[filled..]);
            at += read;
            filled += written;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull | ReadFieldResult::End => return None,
                ReadFieldResult::Field { record_end } => {
                    cells.push(trimmed(&String::from_utf8_lossy(&field[..filled])).to_owned());
                    filled = 0;
                    if record_end {
                        return Some(Record { row, source: &text[start..at], cells });
                    }
                }
            }
        }
    };
    std::iter::from_fn(next).filter(|record| record.cells.iter().any(|cell| !cell.is_empty()))
}

/// Without the padding around it. After a space, quotation marks reach us too.
fn trimmed(field: &str) -> &str {
    let cell = field.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    let quoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|_| field.starts_with(' ')).map_or(cell, str::trim)
}
