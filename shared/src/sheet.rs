//! CSV as people save it: one reader for lists of designs and for measured points, and a writer.
//!
//! The reader takes UTF-8, UTF-16 and Windows code pages; commas, semicolons and tabs; decimal
//! commas; and title, comment and blank rows. What it cannot be sure of is an error or a note,
//! each with its row. Rows are counted from 1, as a spreadsheet shows them.

mod designs;
mod grid;
mod number;
mod points;
mod records;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub use designs::{DesignList, ListedDesign, read_designs};
pub use points::{Points, Series, read_points};
pub use write::{Cell, write};

use crate::{Error, error::invalid};

/// The largest file that is read.
pub const MAX_BYTES: usize = 4_000_000;

/// The most data rows in a file.
pub const MAX_ROWS: usize = 10_000;

/// A fault in one row of the file.
fn in_row(row: usize, cause: impl std::fmt::Display) -> Error {
    invalid!("file", "row {row}: {cause}")
}
