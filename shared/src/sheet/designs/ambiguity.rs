//! Cells of a list that could be meant in two ways.

use super::{cells::is_empty, names::Column};
use crate::{
    quantity::{self, Unit, quoted},
    settings::{Group, Kind, PAYLOAD_GBPS, Setting, TARGET_FER, number_text},
    sheet::{grid::Row, number, records::Record},
};

/// The digits before and after the mark in a number such as `1.600` or `1,600`, where it may separate thousands.
fn around_mark(number: &str) -> Option<(&str, &str)> {
    let (whole, rest) = number.split_once(['.', ','])?;
    let is_digits = [whole, rest].iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    (is_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
        .then_some((whole, rest))
}

/// Whether some number in the file has a comma that can only be a decimal mark.
pub(super) fn has_decimal_commas(columns: &[Column], rows: &[Row]) -> bool {
    let shows_one = |(column, cell): (&Column, &String)| {
        let is_text = match column {
            Column::Key(key) => Setting::find(key).is_some_and(|setting| setting.kind == Kind::Text),
            other => *other == Column::Label,
        };
        !is_text
            && cell.matches(',').count() == 1
            && !cell.contains('.')
            && number::is_number(cell)
            && around_mark(cell).is_none()
    };
    rows.iter().any(|row| columns.iter().zip(&row.record.cells).any(shows_one))
}

/// A note on a payload such as `1.600`, or an error if the file has decimal commas. No other setting has this problem,
/// as no other can be both fractional and above a thousand.
pub(super) fn about_payload(cell: &str, has_decimal_commas: bool) -> Result<Option<String>, String> {
    let number = cell.split(['G', 'g']).next().unwrap_or(cell).trim();
    let Some((whole, rest)) = around_mark(number) else { return Ok(None) };
    let key = PAYLOAD_GBPS.key;
    if has_decimal_commas {
        return Err(format!(
            "in the column {key}, {} may have a decimal mark or a thousands separator, as the file has decimal \
             commas: write {whole}{rest} or {whole},{rest}0",
            quoted(cell)
        ));
    }
    let read = quantity::read(number, Unit::GigabitsPerSecond).ok().filter(|_| rest.ends_with("00"));
    Ok(read.map(|gbps| format!("{key} = {cell} is read as {} Gb/s", number_text(gbps))))
}

/// A note on the conditions that get their defaults because the row marks them as unknown, as with `n/a`.
pub(super) fn about_unknown(columns: &[Column], record: &Record, has_target: bool) -> Option<String> {
    let note = |(column, cell): (&Column, &String)| {
        let Column::Key(key) = column else { return None };
        let group = if *key == "target" { Group::Target } else { Setting::find(key)?.group };
        let is_unknown = is_empty(cell) && number::is_missing(cell) && !cell.eq_ignore_ascii_case("none");
        let default = match group {
            Group::Link => {
                Setting::find(key).map(|s| if s.default.is_empty() { s.left_out } else { s.default })?
            }
            Group::Target if !has_target => &format!("FER {}", TARGET_FER.default),
            Group::Payload | Group::Point => "none",
            _ => return None,
        };
        is_unknown.then(|| format!("{key} is {}, so the default is used, which is {default}", quoted(cell)))
    };
    columns.iter().zip(&record.cells).filter_map(note).reduce(|first, second| format!("{first}; {second}"))
}
