//! Objects as CSV: a row for each object and a column for each field, with the JSON's names.

use fec_model::{
    figures::{is_released, late_place},
    sheet::{self, Cell},
};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::error::Error;

/// The names of the columns, in their order.
pub struct Columns(Vec<String>);

impl Columns {
    /// The fields of these objects as they first appear. Those that the first release did not have
    /// go last, so that a program which counts columns keeps working.
    pub fn of(objects: &[impl Serialize]) -> Result<Self, Error> {
        let mut names = Map::new();
        for object in objects {
            names.extend(fields(object)?);
        }
        let mut names: Vec<String> = names.into_iter().map(|(name, _)| name).collect();
        names.sort_by_key(|name| (!is_released(name), late_place(name)));
        Ok(Self(names))
    }

    /// The first line, or nothing if there are no columns.
    pub fn header(&self) -> String {
        if self.0.is_empty() { String::new() } else { sheet::write(&self.0, []) }
    }

    /// An object's line. A field that has no column is a bug, so it gives an error and is not dropped.
    pub fn line(&self, object: &impl Serialize) -> Result<String, Error> {
        let fields = fields(object)?;
        let values: Vec<_> = self.0.iter().map(|name| fields.get(name)).collect();
        if values.iter().flatten().count() < fields.len() {
            return Err(Error::bug());
        }
        let cells = values.into_iter().map(|value| value.map_or(Cell::Empty, cell)).collect();
        Ok(sheet::write(&[""; 0], [cells]).trim_start_matches('\n').into())
    }
}

fn fields(object: &impl Serialize) -> Result<Map<String, Value>, Error> {
    let mut row = Map::new();
    flatten("", serde_json::to_value(object)?, &mut row);
    Ok(row)
}

/// Adds a value to `row`. The fields of a nested object get its name as a prefix, as in `difference_gap_db`.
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
            let text = |item: &Value| item.as_str().map_or_else(|| item.to_string(), Into::into);
            Cell::Text(texts.iter().map(text).collect::<Vec<_>>().join(" "))
        }
        Value::Number(number) if number.is_f64() => number.as_f64().into(),
        // An unsigned integer is written as text, so that a seed keeps all 64 bits. A negative one stays a number, as
        // text that starts with a minus sign would get an apostrophe.
        Value::Number(number) if number.is_u64() => Cell::Text(number.to_string()),
        other => other.as_f64().map_or_else(|| Cell::Text(other.to_string()), Cell::Number),
    }
}
