//! Tables as people save and paste them: one reader for lists of designs, measured points and channels,
//! and a writer of CSV.
//!
//! Bytes become `text`, then `records` in one of several dialects; `header` finds the table among
//! them, and `grid` its data rows. `fields` makes such rows of JSON. `designs` and `points` give the
//! columns their meaning. What cannot be read beyond doubt is an error or a note, each with its row.
//! Rows are counted from 1, as a spreadsheet shows them.

mod channel;
mod designs;
mod fields;
mod grid;
mod header;
mod histograms;
mod json;
mod markup;
mod number;
mod offsets;
mod points;
mod records;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub use channel::{ChannelFile, MAX_CHANNEL_BYTES, read_channel};
pub use designs::{DesignList, DesignRow, DesignRows, ListedDesign, read_design_rows, read_designs};
pub use histograms::{decoded_text, read_histograms};
pub use offsets::Offset;
pub use points::{ColumnPreview, Points, Series, preview_points, read_points, read_points_as};
pub use write::{Cell, write};

use crate::{Error, error::invalid};

/// The largest file that is read.
pub const MAX_BYTES: usize = 4_000_000;

/// The most data rows in a file.
pub const MAX_ROWS: usize = 10_000;

/// A column by which our own results are known.
const OWN_FIGURE: &str = "required_snr_db";

/// A fault in one row of the file.
fn in_row(row: usize, cause: impl std::fmt::Display) -> Error {
    invalid!("file", "row {row}: {cause}")
}
