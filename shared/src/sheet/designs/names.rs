//! What the name of a column means in a list of designs.

use crate::{
    figures::Figure,
    settings::{Group, SETTINGS, Setting},
    sheet::header::folded,
};

/// The meaning of a column.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Column {
    /// A setting's key, or `target` or `target_metric`.
    Key(&'static str),
    Label,
    /// One of the results that we print ourselves.
    Figure,
    /// The name looks like a setting of the design or the conditions, but matches none.
    Ambiguous,
    Other,
}

/// Columns that give the target in our own output, but are not settings.
const PRINTED: [&str; 2] = ["target", "target_metric"];

/// The columns of our own output that are not a [`Figure`]. `charge_pad` only says how a front's figures were counted.
const RESULTS: &str = "fer cer flr ber note method outcome verdict list charge_pad bound notice \
    required_snr_minus_baseline_db baseline_transceiver picks slicer_noise_correlation";

/// Other names of columns, as [`folded`] gives them, and the key that each stands for.
const OTHER_NAMES: [(&str, &str); 21] = [
    ("loss", "loss_db"),
    ("j", "J"),
    ("i", "interleave"),
    ("x", "pcs_codewords"),
    ("type", "scheme"),
    ("code", "design"),
    ("fec", "design"),
    ("fectype", "design"),
    ("fecmode", "design"),
    ("feccode", "design"),
    ("codename", "design"),
    ("title", "design"),
    ("rs", "outer"),
    ("rscode", "outer"),
    ("outerfec", "outer"),
    ("innerfec", "inner"),
    ("chasej", "J"),
    ("fertarget", "target_fer"),
    ("certarget", "target_cer"),
    ("flrtarget", "target_flr"),
    ("bertarget", "target_ber"),
];

/// A name with one of these in it looks like a setting.
const SETTING_STEMS: &str = "target goal inner outer interleav precod burst cursor receiver equali llr flip \
    chase scheme modulation parity payload preset hamming bch codeword symbol depth postfec operating decod";

/// These make a name look like a setting only as whole words. They are so short that they occur inside other words.
const SETTING_WORDS: &str = "isi tap dfe mlse pcs link line channel snr ebn0 ebno esn0 esno ber fer cer flr \
    bler rs spc mlc bicm code fec field radius length bits n k t m b j";

/// A name with a word that starts with one of these is a result, even if it also looks like a setting.
const RESULT_STEMS: &str = "required req threshold gap gain ncg limit compl lat rate overhead ops margin \
    penalty std published paper note comment";

/// Units that may follow a name in brackets without changing its meaning.
const UNITS: [&str; 9] = ["db", "bit", "bits", "symbols", "words", "gbs", "gbps", "gbits", "count"];

pub(super) fn column(name: &str) -> Column {
    let name = name.trim_matches(['$', '*', '`', ' ', '"']);
    let is_among = |word: &str, list: &str| list.split(' ').any(|known| known == word);
    let stem = name.trim_end_matches("_low").trim_end_matches("_high");
    // The SNR is a figure and a setting; the rate is a figure and a limit of the search.
    let is_figure =
        Figure::find(stem).is_some() || is_among(stem, RESULTS) || name.starts_with("difference_");
    if is_figure && name != "snr_db" {
        return Column::Figure;
    }
    let bare = match name.split_once(['(', '[']) {
        Some((bare, unit)) if UNITS.contains(&&*folded(unit)) => bare.trim_matches(['$', ' ']),
        _ => name,
    };
    if let Some(key) = key(bare) {
        return Column::Key(key);
    }
    let (whole, words) = (folded(name), name.split(|c: char| !c.is_alphanumeric() && c != '/').map(folded));
    let words: Vec<String> = words.collect();
    let starts_a_word = |stem: &str| words.iter().any(|word| word.starts_with(stem));
    let is_limit = Setting::of(&[Group::Limit])
        .any(|limit| !is_among(limit.key, "rate margin") && folded(limit.key) == whole);
    let is_result = RESULT_STEMS.split(' ').any(starts_a_word) && !whole.contains("errorrate");
    let is_setting = SETTING_STEMS.split(' ').any(|stem| whole.contains(stem))
        || words.iter().any(|word| is_among(word, SETTING_WORDS))
        || whole.contains("errorrate");
    match whole.as_str() {
        "label" | "name" | "series" => Column::Label,
        _ if is_limit || whole.contains("target") || (is_setting && !is_result) => Column::Ambiguous,
        _ => Column::Other,
    }
}

/// The key that a name stands for. Case matters only for the letters that the paper uses in both cases.
fn key(name: &str) -> Option<&'static str> {
    let settings = || SETTINGS.iter().filter(|setting| setting.group != Group::Limit);
    let letter =
        |letter: &str| settings().map(|setting| setting.key).find(|key| key.len() == 1 && *key == letter);
    let whole = folded(name);
    // "RS n" is the outer code's N, and "inner K" the inner code's k.
    let of_code = |codes: &[&str]| {
        let rest = codes.iter().find_map(|code| whole.strip_prefix(code).or(whole.strip_suffix(code)))?;
        ["n", "k", "t"].contains(&rest).then_some(rest)
    };
    let is_named = |setting: &&Setting| {
        // A name such as "length" does not say which code it belongs to, and "Pre-FEC BER" may be the threshold.
        let is_key = setting.letter().is_none() && [setting.key, setting.name].map(folded).contains(&whole);
        whole != "prefecber" && (is_key || setting.long_flags().iter().any(|flag| folded(flag) == whole))
    };
    letter(name)
        .or_else(|| letter(&of_code(&["outer", "rs"])?.to_ascii_uppercase()))
        .or_else(|| letter(of_code(&["inner", "bch", "ebch"])?))
        .or_else(|| OTHER_NAMES.iter().find(|(other, _)| *other == whole).map(|(_, key)| *key))
        .or_else(|| PRINTED.into_iter().find(|key| folded(key) == whole))
        .or_else(|| settings().filter(|_| whole.len() > 1).find(is_named).map(|setting| setting.key))
}
