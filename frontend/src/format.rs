//! Numbers and messages as people read them.

use fec_model::histogram::HistogramRequest;
use fec_model::settings::SETTINGS;

/// What stands in for a figure that does not exist.
pub const NONE: &str = "—";

/// A fixed number of decimals, never "-0.00".
pub fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    if value < 0.0 && !is_zero(&digits) { format!("−{digits}") } else { digits }
}

/// A difference: like [`fixed`], but signed unless it rounds to zero.
pub fn signed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if value > 0.0 && !is_zero(&text) { format!("+{text}") } else { text }
}

fn is_zero(digits: &str) -> bool {
    digits.chars().all(|c| matches!(c, '0' | '.'))
}

/// A probability to three digits: `2.26e-4`.
pub fn scientific(value: f64) -> String {
    if value == 0.0 { "0".to_owned() } else { format!("{value:.2e}") }
}

/// Up to six digits, without trailing zeros: `1e-13`, `2.5e-4`.
pub fn short_scientific(value: f64) -> String {
    exact_scientific(six_digits(value))
}

/// `value` rounded to six significant digits.
pub fn six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// The shortest scientific form that reads back as the same number.
pub fn exact_scientific(value: f64) -> String {
    if value == 0.0 { "0".to_owned() } else { format!("{value:e}") }
}

/// A count with commas between the thousands.
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

/// A difference of counts: like [`grouped`], with a sign.
pub fn signed_count(count: i64) -> String {
    format!("{}{}", ["−", "", "+"][(count.signum() + 1) as usize], grouped(count.unsigned_abs()))
}

/// A length in bits as kilobits: `60 kbit`, `19.9 kbit`.
pub fn kilobits(bits: f64) -> String {
    format!("{} kbit", bits / 1000.0)
}

/// A baseline's name, followed by its transceiver if that is given, as in `KP4, DFE`.
pub fn with_transceiver_text(name: String, unsaid: Option<String>) -> String {
    unsaid.map_or(name.clone(), |unsaid| format!("{name}, {unsaid}"))
}

/// One of the model's messages without the keys that it puts in brackets for users of the command line and the API.
pub fn without_keys(message: &str) -> String {
    let keys =
        SETTINGS.iter().chain(HistogramRequest::settings()).filter(|setting| setting.letter().is_none());
    keys.fold(message.to_owned(), |text, setting| text.replace(&format!(" ({})", setting.key), ""))
}

/// One of the model's messages as a sentence. One that starts with a symbol keeps its case.
pub fn sentence(message: &str) -> String {
    let first = message.split(' ').next().unwrap_or_default();
    let is_word = (first.len() > 1 || first == "a") && first.chars().all(|c| c.is_ascii_lowercase());
    let mut text = without_keys(message.trim_end_matches('.'));
    if is_word && !message[first.len()..].starts_with(" =") {
        text[..1].make_ascii_uppercase();
    }
    text + "."
}

/// An error of the model as a sentence.
pub fn explained(error: fec_model::Error) -> String {
    sentence(&error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_rounds_to_zero_has_no_sign() {
        assert_eq!(
            [signed(-0.001, 2), signed(0.001, 2), signed(0.5, 2), signed(-0.5, 2)],
            ["0.00", "0.00", "+0.50", "−0.50"]
        );
    }

    #[test]
    fn a_sentence_never_turns_n_into_capital_n() {
        assert_eq!(
            [sentence("n is missing"), sentence("the end"), sentence("")],
            ["n is missing.", "The end.", "."]
        );
    }

    #[test]
    fn the_page_names_no_key_of_the_command_line() {
        let refusal = "kp4&llr_bits=3".parse::<fec_model::design::Design>().unwrap_err();
        assert!(
            refusal.to_string().contains("llr_bits")
                && explained(refusal).ends_with("leave the LLR bits out.")
        );
    }

    #[test]
    fn thousands_are_grouped() {
        assert_eq!([grouped(999), grouped(58_008), grouped(1_000_000)], ["999", "58,008", "1,000,000"]);
    }
}
