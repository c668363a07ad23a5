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
    // A spreadsheet may pad with zeros, so in a file 1,000 can mean 1 as well as a thousand.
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
pub(super) fn is_number(cell: &str) -> bool {
    begins_like_number(cell)
        && [Unit::Probability, Unit::Decibels].iter().any(|&unit| finite(cell, unit).is_ok())
}

/// Whether a cell starts like a number or a bound, whatever follows.
pub(super) fn begins_like_number(cell: &str) -> bool {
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

/// Whether a cell gives a bound in place of a value, like `<1e-15` or `<min`.
pub(super) fn is_bound(cell: &str) -> bool {
    let is_name = |limit: &str| !limit.is_empty() && limit.chars().all(char::is_alphabetic);
    let limit = cell.strip_prefix(['<', '>', '≤', '≥']);
    limit.is_some_and(|limit| begins_like_number(limit) || is_name(limit.trim_start_matches(['=', ' '])))
}

/// Whether a cell is a number, perhaps with a remark, or stands in the place of one.
pub(super) fn is_value(cell: &str) -> bool {
    is_number(without_remark(cell).0) || is_bound(cell) || is_missing(cell)
}

/// Whether a text has three letters in a row, which no number has.
pub(super) fn has_word(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).any(|word| word.chars().nth(2).is_some() && !is_missing(word))
}

/// Whether an error rate is the smallest number that some equipment can print, which it shows when it
/// has counted no error: NVIDIA's `15E-255`, or `1E-99` where the exponent has two digits.
pub(super) fn marks_no_errors(rate: f64) -> bool {
    rate < 1e-250 || rate == 1e-99
}

/// Splits a cell such as `≈ 5e-7 (short run)`, `2e-3 ± 1e-4` or `1e-9*` into its number and its remark. Text that could
/// be a factor or a unit stays with the number.
pub(super) fn without_remark(cell: &str) -> (&str, &str) {
    let cell = cell.trim_start_matches(['≈', '~', '∼', '≃', ' ']);
    let starts = [" (", " [", " #", "±", "+/-"].into_iter().filter_map(|mark| cell.find(mark));
    let (number, remark) =
        cell.split_at(starts.min().unwrap_or(cell.trim_end_matches(['*', '†', '‡']).len()));
    let (number, remark) = (number.trim_end(), remark.trim_start());
    if remark.is_empty() {
        return (cell, "");
    }
    let has_scale = |text: &str| text.contains(['e', 'E', '^', '⁻', '%']);
    let could_scale = match remark.strip_prefix(['(', '[']) {
        Some(inside) => inside.strip_suffix([')', ']']).is_none_or(is_scale),
        None => {
            remark.starts_with(['±', '+']) && (has_word(remark) || has_scale(remark) && !has_scale(number))
        }
    };
    if could_scale || !is_number(number) { (cell, "") } else { (number, remark) }
}

/// Whether a text in brackets is a unit or a power of ten, as `ppm` and `×1e-6` are.
fn is_scale(text: &str) -> bool {
    let text = text.trim().to_lowercase();
    let factor = text.trim_start_matches(['x', '×', '*', '·', ' ']);
    let is_unit =
        |word: &str| ["%", "‰", "percent", "ppm", "ppb", "log", "log10", "lin", "linear"].contains(&word);
    text.split(' ').any(is_unit)
        || ["1e", "e-", "10^", "10⁻", "10-"].iter().any(|power| factor.starts_with(power))
}
