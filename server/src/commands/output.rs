//! Results on standard output: readable, JSON or CSV.

use std::io::Write;

use clap::Args;
use fec_model::sheet::{self, Cell};
use serde::Serialize;
use serde_json::{Map, Value};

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
    /// Prints `whole` as JSON, or `rows` as CSV, or the readable text.
    pub fn print(
        &self,
        whole: &impl Serialize,
        rows: &[impl Serialize],
        readable: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        match (self.json, self.csv) {
            (true, _) => print(&serde_json::to_string_pretty(whole)?),
            (_, true) => print(&csv(rows)?),
            _ => print(&readable()),
        }
    }
}

/// Prints lines. Unlike `println!`, it does not panic on a closed pipe or a full disk.
pub fn print(text: &str) -> Result<(), Error> {
    if text.is_empty() {
        return Ok(());
    }
    let mut out = std::io::stdout().lock();
    let written = writeln!(out, "{}", text.trim_end_matches('\n')).and_then(|()| out.flush());
    written.map_err(|error| Error::io("write to standard output", &error))
}

/// A row for each object and a column for each field, with the JSON's names.
fn csv(objects: &[impl Serialize]) -> Result<String, Error> {
    let (mut rows, mut header) = (Vec::new(), Vec::new());
    for object in objects {
        let mut row = Map::new();
        flatten("", serde_json::to_value(object)?, &mut row);
        for name in row.keys() {
            if !header.contains(name) {
                header.push(name.clone());
            }
        }
        rows.push(row);
    }
    let cells = |row: &Map<_, _>| header.iter().map(|name| row.get(name).map_or(Cell::Empty, cell)).collect();
    Ok(if rows.is_empty() { String::new() } else { sheet::write(&header, rows.iter().map(cells)) })
}

/// Gives the fields of an inner object its name in front, as in `difference_gap_db`.
fn flatten(name: &str, value: Value, row: &mut Map<String, Value>) {
    match value {
        Value::Object(fields) => {
            let joint = if name.is_empty() { "" } else { "_" };
            fields
                .into_iter()
                .for_each(|(field, value)| flatten(&format!("{name}{joint}{field}"), value, row));
        }
        value => drop(row.insert(name.into(), value)),
    }
}

fn cell(value: &Value) -> Cell {
    match value {
        Value::Null => Cell::Empty,
        Value::String(text) => Cell::Text(text.clone()),
        Value::Array(texts) => {
            Cell::Text(texts.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" "))
        }
        Value::Number(number) if number.is_f64() => number.as_f64().into(),
        // A seed keeps all of its 64 bits; a difference must not be taken for a formula.
        Value::Number(number) if number.is_u64() => Cell::Text(number.to_string()),
        other => other.as_f64().map_or_else(|| Cell::Text(other.to_string()), Cell::Number),
    }
}
