//! What the name of a column says that it holds.

use crate::{
    sheet::header::folded,
    units::{Axis, Metric},
};

/// A measure of the channel, or an error rate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Measure {
    X(Axis),
    Y(Metric),
}

/// The way that a column writes a probability.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Plain,
    Percent,
    Log10,
    /// −log10, as in `-log(BER)`.
    MinusLog10,
}

/// What a name says.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Meaning {
    pub measure: Measure,
    pub scale: Scale,
    /// The part of the name that the legend shows: the file's own term, such as BLER, or the words that tell this
    /// column from the others. It is usually empty.
    pub tag: String,
    /// Whether it is a BER whose name does not say if it is before or after decoding.
    pub is_bare_ber: bool,
}

/// The words into which a name without separators is split. A word comes before any word that is a prefix of it.
const WORDS: &str = "log10 log lg ebn0 ebno esn0 esno snr bler ber fer cer flr wer percent pct per input \
    output in out pre post fec db uncoded decoded coded raw frame codeword word block packet bit errors error \
    rate ratio loss %";

/// Runs of words, and the one word that says the same.
const PHRASES: [(&str, &str); 18] = [
    ("eb n0", "ebn0"),
    ("eb no", "ebn0"),
    ("ebno", "ebn0"),
    ("snr per bit", "ebn0"),
    ("es n0", "esn0"),
    ("es no", "esn0"),
    ("esno", "esn0"),
    ("ratio", "rate"),
    ("bit error rate", "ber"),
    ("frame error rate", "fer"),
    ("codeword error rate", "cer"),
    ("word error rate", "wer"),
    ("block error rate", "bler"),
    ("packet error rate", "per"),
    ("frame loss rate", "flr"),
    ("in db", "db"),
    ("in %", "%"),
    ("log 10", "log10"),
];

const MEASURES: [(&str, Measure); 10] = [
    ("snr", Measure::X(Axis::Snr)),
    ("esn0", Measure::X(Axis::EsN0)),
    ("ebn0", Measure::X(Axis::EbN0)),
    ("fer", Measure::Y(Metric::Fer)),
    ("per", Measure::Y(Metric::Fer)),
    ("cer", Measure::Y(Metric::Cer)),
    ("bler", Measure::Y(Metric::Cer)),
    ("wer", Measure::Y(Metric::Cer)),
    ("flr", Measure::Y(Metric::Flr)),
    ("ber", Measure::Y(Metric::Ber)),
];

const BEFORE: &str = "pre before input raw uncoded uncorrected channel";
const AFTER: &str = "post after output out coded decoded corrected";

/// A name with one of these words is not a curve. It is a bound, a target, a statistic or a value in another unit.
const OTHER: &str = "low lo lower high hi upper min max std stdev sigma var err error errors ci cl interval \
    confidence target link required threshold limit margin count num difference diff delta offset penalty gain \
    rate step estimated linear lin ln log2 ppm ppb exponent mantissa vs versus against and 100 1000 \
    rel relative norm normalized normalised factor quotient div accuracy";

/// After `over` or a slash, these make a name that of a quotient, as in `cer_over_pred`.
const REFERENCES: &str = "pred predicted prediction model theory ideal ref reference est estimate expected \
    baseline sim meas measured";

/// Whole names that usually stand for a measure. As this is a guess, a note or the legend shows the name.
const SYMBOLS: [(&str, Measure); 6] = [
    // AFF3CT's event probability is the bit error probability on a binary symmetric channel.
    ("ep", Measure::X(Axis::PreFecBer)),
    ("rawp", Measure::X(Axis::PreFecBer)),
    ("crossoverprobability", Measure::X(Axis::PreFecBer)),
    ("lineber", Measure::X(Axis::PreFecBer)),
    ("operatingber", Measure::X(Axis::PreFecBer)),
    ("pcw", Measure::Y(Metric::Cer)),
];

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// Splits `prefecber` into `pre fec ber`, if the text consists only of known words.
fn split_known_words(mut text: &str) -> Option<String> {
    let mut words = String::new();
    while !text.is_empty() {
        let word = WORDS.split(' ').find(|word| text.starts_with(word))?;
        words += &format!("{word} ");
        text = &text[word.len()..];
    }
    Some(words)
}

/// Splits `RawPhyBER` into `raw phy ber`. A single leading letter is not split off, so `oSNR` is not read as an SNR.
fn split_at_capitals(part: &str) -> String {
    let mut pieces = vec![String::new()];
    for (letter, before) in part.chars().zip(" ".chars().chain(part.chars())) {
        if letter.is_ascii_uppercase()
            && before.is_ascii_lowercase()
            && pieces.last().is_some_and(|last| last.len() > 1)
        {
            pieces.push(String::new());
        }
        pieces.last_mut().into_iter().for_each(|last| last.push(letter));
    }
    pieces
        .iter()
        .map(|piece| folded(piece))
        .map(|piece| split_known_words(&piece).unwrap_or(piece + " "))
        .collect()
}

/// The words of a name in lower case, with a space at each end.
fn words(name: &str) -> String {
    let name = name
        .replace(|c| ('\u{300}'..='\u{36f}').contains(&c), "")
        .replace('₀', "0")
        .replace('₁', "1")
        .replace('%', " % ");
    let each = || {
        let parts = name.split(|c: char| !c.is_alphanumeric() && c != '%');
        parts
            .map(|part| split_known_words(&folded(part)).unwrap_or_else(|| split_at_capitals(part)))
            .collect()
    };
    let words = format!(" {}", split_known_words(&folded(&name)).unwrap_or_else(each));
    PHRASES
        .iter()
        .fold(words, |words, (long, short)| words.replace(&format!(" {long} "), &format!(" {short} ")))
}

/// Whether a name holds a factor, like `BER (×10^-6)` or `BER/1e-6`.
fn has_factor(name: &str) -> bool {
    let name = name.to_ascii_lowercase().replace(' ', "");
    ["1e", "10^", "10⁻", "10-", "10−", "x10", "e-0", "×", "*1"].iter().any(|sign| name.contains(sign))
}

/// Whether a name is that of an error rate divided by what was expected of it.
fn is_quotient(name: &str) -> bool {
    let words = words(&name.replace('/', " over "));
    let words: Vec<&str> = words.split_whitespace().collect();
    words.windows(2).any(|pair| pair[0] == "over" && is_among(pair[1], REFERENCES))
}

/// Whether two names have a word in common besides their measures, as `snr_ideal` and `ber_ideal` do.
pub(super) fn share_a_word(first: &str, second: &str) -> bool {
    let (first, second) = (words(first), words(second));
    first.split_whitespace().any(|word| !is_among(word, WORDS) && is_among(word, &second))
}

/// What a column of this name holds, or `None` if the name is unknown or ambiguous.
pub(super) fn meaning(name: &str) -> Option<Meaning> {
    // SONiC's FLR(P) is predicted from a histogram, and its FLR(O) is observed.
    if name.len() > 100 || has_factor(name) || name.replace(' ', "").contains("FLR(P)") {
        return None;
    }
    let whole = folded(name);
    if let Some(&(_, measure)) = SYMBOLS.iter().find(|(symbol, _)| *symbol == whole) {
        let tag = name.replace(['$', '{', '}'], "");
        return Some(Meaning { measure, scale: Scale::Plain, tag, is_bare_ber: false });
    }
    let words = words(name);
    let words: Vec<&str> = words.split_whitespace().collect();
    let (mut found, mut scale, mut others) = (None, Scale::Plain, Vec::new());
    let (mut is_before, mut is_after, mut is_db) = (false, false, false);
    for (at, &word) in words.iter().enumerate() {
        match (word, MEASURES.iter().find(|(known, _)| *known == word)) {
            // Between two other words, "per" is a preposition and not the packet error rate. The same goes for "in" and
            // the input.
            ("per", _) if at + 1 < words.len() && at > 0 && !name.contains("PER") => return None,
            ("in", _) if at == 0 || at + 1 == words.len() => is_before = true,
            (_, Some(measure)) if found.is_none_or(|first| first == measure) => found = Some(measure),
            (_, Some(_)) => return None,
            ("%" | "percent" | "pct", _) if scale == Scale::Plain => scale = Scale::Percent,
            ("log10" | "log" | "lg", _) if scale == Scale::Plain => {
                scale = if name.starts_with(['-', '−']) { Scale::MinusLog10 } else { Scale::Log10 }
            }
            ("%" | "percent" | "pct" | "log10" | "log" | "lg", _) => return None,
            ("db", _) => is_db = true,
            ("fec", _) => {}
            _ if is_among(word, BEFORE) => is_before = true,
            _ if is_among(word, AFTER) => is_after = true,
            _ if is_among(word, OTHER) => return None,
            _ => others.push(word),
        }
    }
    let &(word, mut measure) = found.filter(|_| !is_quotient(name))?;
    match measure {
        Measure::X(_) if scale != Scale::Plain || is_after => return None,
        Measure::Y(_) if is_db || (is_before && (is_after || word != "ber")) => return None,
        Measure::Y(_) if is_before => measure = Measure::X(Axis::PreFecBer),
        _ => {}
    }
    let tag = match (others.is_empty(), scale) {
        (true, _) if is_among(word, "per bler wer") => word.to_ascii_uppercase(),
        (true, _) => String::new(),
        (false, Scale::Plain) => name.to_owned(),
        (false, _) => format!("{} {}", word.to_ascii_uppercase(), others.join(" ")),
    };
    // A sentence that mentions a measure is a title.
    let is_bare_ber = word == "ber" && !is_before && !is_after && others.is_empty();
    (others.len() <= 4).then_some(Meaning { measure, scale, tag, is_bare_ber })
}

/// The scale of a column, even if its name gives no measure, as in `KP4 (%)`.
pub(super) fn scale_in(name: &str) -> Scale {
    match meaning(name) {
        Some(meaning) => meaning.scale,
        None if name.contains('%') => Scale::Percent,
        None => Scale::Plain,
    }
}
