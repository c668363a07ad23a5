//! Numbers as people type them: the one parser behind the page, the flags, the API and files.

/// Ethernet sends 257 bits into the RS encoder for every 256 of its nominal rate.
pub(crate) const TRANSCODING: f64 = 257.0 / 256.0;

/// What a field measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// A whole number: `544`, `60,000`, `6e4`, `60k`.
    Count,
    /// A real number with no unit: `0.5`, `1/2`.
    Plain,
    /// A probability: `1e-13`, `2×10^-5`, `0.1%`.
    Probability,
    /// A level: `15`, `15 dB`.
    Decibels,
    /// Hundredths: `12.5`, `12.5%`.
    Percent,
    /// A code rate: `0.889`, `8/9`, `88.9%`.
    CodeRate,
    /// A whole number of bits: `60 000`, `60 kbit`.
    Bits,
    /// A time: `100`, `100 ns`, `0.1 µs`.
    Nanoseconds,
    /// A data rate: `200`, `200 Gb/s`, `1.6T`, or with Ethernet's transcoding `200GbE`.
    GigabitsPerSecond,
}

impl Unit {
    fn is_whole(self) -> bool {
        matches!(self, Self::Count | Self::Bits)
    }

    fn takes_fractions(self) -> bool {
        matches!(self, Self::Plain | Self::Probability | Self::CodeRate)
    }

    /// What a field of this unit takes, to follow "this takes".
    fn wanted(self) -> &'static str {
        match self {
            Self::Count => "a whole number",
            Self::Plain => "a number with no unit",
            Self::Probability => "a probability",
            Self::Decibels => "dB",
            Self::Percent => "percent",
            Self::CodeRate => "a code rate",
            Self::Bits => "bits, kbit or Mbit",
            Self::Nanoseconds => "ps, ns, µs or ms",
            Self::GigabitsPerSecond => "Mb/s, Gb/s or Tb/s",
        }
    }

    /// The power of ten by which `suffix` scales a number into this unit, if it belongs to it.
    fn power(self, suffix: &str) -> Option<i32> {
        let lower = suffix.to_lowercase();
        // A capital B after a prefix is a byte.
        let is_bytes = (suffix.ends_with('B') || suffix.contains("B/")) && lower != "db";
        let scaled = |names: &[&str]| {
            let prefix = names.iter().find_map(|name| lower.strip_suffix(name))?;
            match prefix {
                _ if is_bytes => None,
                "" => Some(0),
                "k" => Some(3),
                // A bare small m is milli.
                "m" if suffix != "m" => Some(6),
                "g" => Some(9),
                "t" => Some(12),
                _ => None,
            }
        };
        match (self, lower.as_str()) {
            (_, "") | (Self::Decibels, "db") | (Self::Percent, "%") => Some(0),
            (Self::Probability | Self::CodeRate, "%") => Some(-2),
            (Self::Count, _) => scaled(&[""]),
            (Self::Bits, _) => scaled(&["bits", "bit", "b", ""]),
            (Self::Nanoseconds, "ps") => Some(-3),
            (Self::Nanoseconds, "ns" | "nsec") => Some(0),
            (Self::Nanoseconds, "us" | "usec" | "\u{b5}s" | "\u{3bc}s") => Some(3),
            (Self::Nanoseconds, "ms") => Some(6),
            (Self::GigabitsPerSecond, _) => scaled(&["bit/s", "bits/s", "b/s", "bps", "be", ""])
                .filter(|&power| power >= 6)
                .map(|power| power - 9),
            _ => None,
        }
    }
}

/// The value of `text` in `unit`, or why it has none. The caller checks the range.
///
/// # Errors
/// A message for the user, if the text is not a number or has the wrong unit.
///
/// # Examples
/// ```
/// use fec_model::quantity::{Unit, read};
/// assert_eq!(read("1.6T", Unit::GigabitsPerSecond), Ok(1600.0));
/// assert_eq!(read("2×10^-5", Unit::Probability), Ok(2e-5));
/// assert!(read("15 dB", Unit::Bits).is_err());
/// ```
pub fn read(text: &str, unit: Unit) -> Result<f64, String> {
    let text = text.trim();
    let refuse = |cause: &str| format!("{} {cause}", quoted(text));
    if let Some(value) = text.parse::<f64>().ok().filter(|value| !unit.is_whole() && !value.is_nan()) {
        return Ok(value);
    }
    let plain = in_ascii(text);
    let (number, suffix) = split_unit(&plain);
    let value = |power| match number.split_once('/') {
        Some((above, below)) if unit.takes_fractions() && suffix.is_empty() => {
            Ok(scientific(above, Unit::Plain, 0)? / scientific(below, Unit::Plain, 0)?)
        }
        Some((above, _)) if above.trim().parse::<f64>().is_ok() => {
            Err(format!("is a fraction, and this takes {}", unit.wanted()))
        }
        _ => scientific(number, unit, power),
    };
    let Some(power) = unit.power(suffix) else {
        value(0).map_err(|cause| refuse(&cause))?;
        return Err(refuse(&format!("has the unit {}, and this takes {}", quoted(suffix), unit.wanted())));
    };
    match value(power).map_err(|cause| refuse(&cause))? {
        value if !value.is_finite() => Err(refuse("is not a finite number")),
        value if unit.is_whole() && value.fract() != 0.0 => Err(refuse("is not a whole number")),
        value if unit == Unit::GigabitsPerSecond && suffix.to_lowercase().ends_with("be") => {
            Ok(value * TRANSCODING)
        }
        value => Ok(value),
    }
}

/// The unit that `text` names, if any: `100 ns` is a time, `60 kbit` is bits, and `60k` does not say.
pub fn unit_of(text: &str) -> Option<Unit> {
    let plain = in_ascii(text.trim());
    let (_, suffix) = split_unit(&plain);
    let named = [Unit::Decibels, Unit::Percent, Unit::Bits, Unit::Nanoseconds, Unit::GigabitsPerSecond];
    named.into_iter().find(|unit| unit.power(suffix).is_some() && Unit::Count.power(suffix).is_none())
}

/// The start of a user's text, quoted for a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}

/// Replaces typeset signs, spaces and superscripts with their ASCII forms.
fn in_ascii(text: &str) -> String {
    let mut plain = String::new();
    let mut was_raised = false;
    for letter in text.chars() {
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|(high, _)| *high == letter);
        if raised.is_some() && !was_raised {
            plain.push('^');
        }
        was_raised = raised.is_some();
        match raised.map_or(letter, |(_, low)| low) {
            '−' | '–' | '‑' => plain.push('-'),
            '×' | '·' | '⋅' => plain.push('*'),
            '’' => plain.push('\''),
            '{' | '}' => {}
            // Full-width forms, as an East Asian keyboard gives them.
            wide @ '！'..='～' => plain.extend(char::from_u32(u32::from(wide) - 0xfee0)),
            space if space.is_whitespace() => plain.push(' '),
            other => plain.push(other),
        }
    }
    plain.replace("**", "^")
}

/// The number, and what follows its last digit.
fn split_unit(text: &str) -> (&str, &str) {
    let end = text.rfind(|letter: char| letter.is_ascii_digit() || ".)".contains(letter));
    let (number, suffix) = text.split_at(end.map_or(0, |last| last + 1));
    (number, suffix.trim())
}

const NO_NUMBER: &str = "is not a number";

/// `2.5`, `2.5e-5`, `2.5*10^-5` or `10^-5`, times ten to `power`.
///
/// The power joins the exponent before the digits are read, so that `1.6T` is exactly 1600.
fn scientific(text: &str, unit: Unit, power: i32) -> Result<f64, String> {
    let text = text.trim();
    let (digits, exponent) = match text.split_once('^') {
        Some((base, exponent)) => match base.trim_end().strip_suffix("10").ok_or(NO_NUMBER)?.trim_end() {
            "" => ("1", exponent),
            factor => (factor.strip_suffix(['*', 'x', 'X']).ok_or(NO_NUMBER)?, exponent),
        },
        None => text.split_once(['e', 'E']).unwrap_or((text, "0")),
    };
    let exponent: i32 = exponent.trim_matches([' ', '(', ')']).parse().map_err(|_| NO_NUMBER)?;
    let exponent = exponent.saturating_add(power);
    let digits = with_point(digits.trim(), unit, power != 0 || digits.len() < text.len())?;
    format!("{digits}e{exponent}").parse().map_err(|_| NO_NUMBER.into())
}

/// `text` without its thousands separators, and with a point for its decimal mark.
fn with_point(text: &str, unit: Unit, is_scaled: bool) -> Result<String, String> {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = |whole: &str| {
        let mark = whole.chars().find(|letter| " ,.'_".contains(*letter));
        let Some((first, rest)) = mark.and_then(|mark| whole.split_once(mark)) else { return false };
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && is_digits(first)
            && rest.split(mark.unwrap_or(' ')).all(|group| group.len() == 3 && is_digits(group))
    };
    let ungrouped = |whole: &str| whole.replace(|letter: char| !letter.is_ascii_digit(), "");
    let as_decimal = match digits.rfind(['.', ',']) {
        Some(at) => {
            let (whole, mark, fraction) = (&digits[..at], &digits[at..=at], &digits[at + 1..]);
            (is_digits(fraction) && !whole.contains(mark) && (is_digits(whole) || is_grouped(whole)))
                .then(|| format!("{sign}{}.{fraction}", ungrouped(whole)))
        }
        None => is_digits(digits).then(|| text.to_owned()),
    };
    let as_thousands = is_grouped(digits).then(|| format!("{sign}{}", ungrouped(digits)));
    let (decimal, thousands) = match (as_decimal, as_thousands) {
        (Some(decimal), Some(thousands)) => (decimal, thousands),
        (one, other) => return one.or(other).ok_or_else(|| NO_NUMBER.into()),
    };
    // One mark before three digits, as in 1,600 or 1.600.
    match (unit, digits.contains(',')) {
        // None of these reaches a thousand.
        (Unit::Probability | Unit::Decibels | Unit::Percent | Unit::CodeRate, _) => Ok(decimal),
        (_, false) if is_scaled || !unit.is_whole() => Ok(decimal),
        (Unit::Count | Unit::Bits, true) if !is_scaled => Ok(thousands),
        // Nobody pads a decimal comma with two zeros, but 53,125 is a lane's rate in Gb/s.
        (Unit::Nanoseconds | Unit::GigabitsPerSecond, true) if !is_scaled && digits.ends_with("00") => {
            Ok(thousands)
        }
        _ => Err(format!(
            "may mean {thousands} or {}, as its mark may be a thousands separator",
            decimal.trim_end_matches('0').trim_end_matches('.')
        )),
    }
}

#[cfg(test)]
mod tests;
