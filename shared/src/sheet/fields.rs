//! Makes a table from a file in which each value stands beside its name: JSON, or lines of `key=value`.

mod pairs;
mod tree;

pub(super) use self::{pairs::from_pairs, tree::from_json};
use super::{MAX_BYTES, MAX_ROWS, in_row, records::Record};
use crate::{Error, quantity::quoted};

/// The most names in a file.
const MAX_COLUMNS: usize = 500;

/// A name and its value.
type Field = (String, String);

/// A column for each name in the order of its first use, and a row for each record.
#[derive(Default)]
pub(super) struct FieldTable {
    pub names: Vec<String>,
    /// A record ends at the last column that was known when it was added.
    pub records: Vec<Record>,
    /// The size of all cells. Records that inherit fields can be far larger than their file.
    bytes: usize,
}

impl FieldTable {
    /// Adds a record. A field with no name goes into the next column that has none.
    fn add(&mut self, row: usize, fields: Vec<Field>) -> Result<(), Error> {
        self.bytes += fields.iter().map(|(_, cell)| cell.len()).sum::<usize>();
        if self.records.len() == MAX_ROWS || self.bytes > 8 * MAX_BYTES {
            return Err(in_row(row, format!("a file may have at most {MAX_ROWS} data rows: split it")));
        }
        let mut cells: Vec<Option<String>> = vec![None; self.names.len()];
        for (name, cell) in fields {
            let is_its_column =
                |&at: &usize| self.names[at] == name && (!name.is_empty() || cells[at].is_none());
            match (0..cells.len()).find(is_its_column) {
                Some(at) if cells[at].is_some() => {
                    return Err(in_row(
                        row,
                        format!("{} is given twice: rename or remove one", quoted(&name)),
                    ));
                }
                Some(at) => cells[at] = Some(cell),
                None if cells.len() == MAX_COLUMNS => {
                    let cause =
                        format!("there are more than {MAX_COLUMNS} names: give every record the same ones");
                    return Err(in_row(row, cause));
                }
                None => {
                    self.names.push(name);
                    cells.push(Some(cell));
                }
            }
        }
        let cells = cells.into_iter().map(Option::unwrap_or_default).collect();
        self.records.push(Record { row, cells, is_comment: false, is_unclosed: false, line: String::new() });
        Ok(())
    }
}
