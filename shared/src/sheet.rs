//! Reads tables as people save and paste them: lists of designs, measured points, channels and histograms. It also
//! writes CSV.
//!
//! `text` decodes the bytes, and `records` splits them into rows in one of several dialects. `header` finds the table
//! among those rows, and `grid` finds its data. `fields` turns JSON into the same kind of rows. `designs` and `points`
//! give the columns their meaning. Anything ambiguous gives an error or a note that names its row. Rows are counted
//! from 1, as a spreadsheet shows them.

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

/// A file with this column is taken to be FEC Explorer's own output.
const OWN_OUTPUT_COLUMN: &str = "required_snr_db";

/// An error about one row of the file.
fn in_row(row: usize, cause: impl std::fmt::Display) -> Error {
    invalid!("file", "row {row}: {cause}")
}
