//! Numbers as spreadsheets write them.

/// A finite number, with a decimal point or a decimal comma.
///
/// No SNR or error rate reaches a thousand, so neither mark can be a thousands separator.
pub(super) fn decimal(cell: &str) -> Result<f64, String> {
    let plain = cell.replace(',', ".").replace('\u{2212}', "-");
    let number = plain.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{} is not a number: write it like 14.5 or 1E-13", shown(cell)))
}

/// A count, which a spreadsheet may have written as `12.0` or `1.2E+01`.
pub(super) fn whole(cell: &str) -> Result<u32, String> {
    let grouped = |(_, digits): (&str, &str)| digits.len() == 3 && digits.bytes().all(|b| b.is_ascii_digit());
    if cell.split_once(['.', ',']).is_some_and(grouped) {
        return Err(format!(
            "{} may have a decimal mark or a thousands separator: write digits only",
            shown(cell)
        ));
    }
    let count = decimal(cell).ok().filter(|&number| f64::from(number as u32) == number);
    count
        .map(|number| number as u32)
        .ok_or_else(|| format!("{} is not a whole number: write digits only", shown(cell)))
}

/// A probability, perhaps as a percentage.
pub(super) fn probability(cell: &str) -> Result<f64, String> {
    let number = match cell.strip_suffix('%') {
        Some(percent) => decimal(percent.trim_end())? / 100.0,
        None => decimal(cell)?,
    };
    match (0.0..=1.0).contains(&number) {
        true => Ok(number),
        false => Err(format!("{} is no error rate: give one from 0 to 1, such as 1E-13", shown(cell))),
    }
}

/// A level in dB, perhaps with its unit.
pub(super) fn decibels(cell: &str) -> Result<f64, String> {
    let number = decimal(cell.strip_suffix("dB").unwrap_or(cell).trim_end())?;
    match number.abs() <= 100.0 {
        true => Ok(number),
        false => Err(format!("{} is out of range: give −100 to 100 dB", shown(cell))),
    }
}

/// Whether a cell says that there is no value.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "—"].contains(&cell)
}

/// The start of a cell, quoted for a message.
fn shown(cell: &str) -> String {
    match cell.is_empty() {
        true => "an empty cell".into(),
        false => format!("{:?}", cell.chars().take(40).collect::<String>()),
    }
}
