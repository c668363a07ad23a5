//! Results on standard output: readable, JSON or CSV. Rows are written as they come.

mod csv;
mod listing;

use std::io::{self, BufWriter, StdoutLock, Write};

use clap::Args;
use serde::{Serialize, Serializer, ser::SerializeSeq};

use self::csv::Columns;
pub use self::listing::{Listing, wrapped};
use crate::error::Error;

/// The choice of output.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Format {
    /// Print JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
}

impl Format {
    /// Whether the output is for people.
    pub fn is_readable(&self) -> bool {
        !self.json && !self.csv
    }

    /// Prints `whole` as JSON, or `rows` as CSV, or the readable text.
    pub fn print(
        &self,
        whole: &impl Serialize,
        rows: &[impl Serialize],
        readable: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        if self.is_readable() {
            return print(&readable());
        }
        let mut out = Out::new();
        if self.json {
            serde_json::to_writer_pretty(&mut out.0, whole).map_err(json_write_error)?;
            out.write("\n")?;
        } else {
            let columns = Columns::of(rows)?;
            out.write(&columns.header())?;
            rows.iter().try_for_each(|row| out.write(&columns.line(row)?))?;
        }
        out.finish()
    }

    /// Prints a long list as a JSON array or as CSV, and holds one batch at a time.
    /// The first batch must have every field that a later one has.
    pub fn stream<T: Serialize>(
        &self,
        batches: impl Iterator<Item = Result<Vec<T>, Error>>,
    ) -> Result<(), Error> {
        let mut out = Out::new();
        if self.json {
            let mut writer = serde_json::Serializer::pretty(&mut out.0);
            let mut array = writer.serialize_seq(None).map_err(json_write_error)?;
            for batch in batches {
                batch?.iter().try_for_each(|row| array.serialize_element(row)).map_err(json_write_error)?;
            }
            array.end().map_err(json_write_error)?;
            out.write("\n")?;
        } else {
            let mut batches = batches;
            let first = batches.next().transpose()?.unwrap_or_default();
            let columns = Columns::of(&first)?;
            out.write(&columns.header())?;
            for batch in [Ok(first)].into_iter().chain(batches) {
                batch?.iter().try_for_each(|row| out.write(&columns.line(row)?))?;
            }
        }
        out.finish()
    }
}

/// Prints lines. Unlike `println!`, it does not panic on a closed pipe or a full disk.
pub fn print(text: &str) -> Result<(), Error> {
    if text.is_empty() {
        return Ok(());
    }
    let mut out = Out::new();
    out.write(text.trim_end_matches('\n'))?;
    out.write("\n")?;
    out.finish()
}

/// Prints texts as they come.
pub fn print_parts(mut parts: impl Iterator<Item = Result<String, Error>>) -> Result<(), Error> {
    let mut out = Out::new();
    parts.try_for_each(|part| out.write(&part?))?;
    out.finish()
}

/// Standard output, buffered.
struct Out(BufWriter<StdoutLock<'static>>);

impl Out {
    fn new() -> Self {
        Self(BufWriter::with_capacity(1 << 16, io::stdout().lock()))
    }

    fn write(&mut self, text: &str) -> Result<(), Error> {
        self.0.write_all(text.as_bytes()).map_err(write_error)
    }

    fn finish(mut self) -> Result<(), Error> {
        self.0.flush().map_err(write_error)
    }
}

fn write_error(error: io::Error) -> Error {
    Error::io("write to standard output", &error)
}

fn json_write_error(error: serde_json::Error) -> Error {
    if error.is_io() { write_error(error.into()) } else { error.into() }
}
