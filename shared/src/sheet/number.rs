//! The cells of a table as numbers.

use super::records::is_spreadsheet_error;
use crate::quantity::{self, Unit, quoted};

/// A finite number in this unit.
pub(super) fn finite(cell: &str, unit: Unit) -> Result<f64, String> {
    let cause = match quantity::read(cell, unit) {
        Ok(number) if number.is_finite() => return Ok(number),
        Ok(_) => format!("{} is not a number", quoted(cell)),
        Err(cause) => cause,
    };
    Err(format!("{cause}: write it like 14.5 or 1E-13"))
}

/// A count, which a spreadsheet may have written as `12.0` or `1.2E+01`.
pub(super) fn whole(cell: &str) -> Result<u32, String> {
    // A spreadsheet pads with zeros where a person would not, so in a file 1,000 may well be 1.
    let grouped = |(_, digits): (&str, &str)| digits.len() == 3 && digits.bytes().all(|b| b.is_ascii_digit());
    if cell.split_once(['.', ',']).is_some_and(grouped) {
        return Err(format!(
            "{} may have a decimal mark or a thousands separator: write digits only",
            quoted(cell)
        ));
    }
    let count = quantity::read(cell, Unit::Count).ok().filter(|&number| f64::from(number as u32) == number);
    count
        .map(|number| number as u32)
        .ok_or_else(|| format!("{} is not a whole number: write digits only", quoted(cell)))
}

/// A level in dB, perhaps with its unit.
pub(super) fn decibels(cell: &str) -> Result<f64, String> {
    let number = finite(cell, Unit::Decibels)?;
    match number.abs() <= 100.0 {
        true => Ok(number),
        false => Err(format!("{} is out of range: give −100 to 100 dB", quoted(cell))),
    }
}

/// Whether a cell is a number of any of the kinds that tables hold.
pub(super) fn is_one(cell: &str) -> bool {
    begins_like_one(cell)
        && [Unit::Probability, Unit::Decibels].iter().any(|&unit| finite(cell, unit).is_ok())
}

/// Whether a cell was meant to be a number or a bound, however it goes on.
pub(super) fn begins_like_one(cell: &str) -> bool {
    cell.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a cell was left empty.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "--", "–", "—", "−"].contains(&cell)
}

/// Whether a cell says in words that there is no value.
pub(super) fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']);
    let words = ["nan", "n/a", "na", "n.a.", "null", "none", "nil", "inf", "?", "tbd", "\\N"];
    is_spreadsheet_error(cell) || words.iter().any(|known| word.eq_ignore_ascii_case(known))
}

/// Whether a cell gives a bound in place of a value, like `<1e-15`.
pub(super) fn is_bound(cell: &str) -> bool {
    cell.starts_with(['<', '>', '≤', '≥']) && begins_like_one(cell)
}
