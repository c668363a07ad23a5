//! Parses the names of codes and designs, as people write them and as we print them, into keys and values.

use super::{InnerCode, OuterCode, PRESETS};
use crate::{
    Error,
    error::{invalid, require},
    quantity::quoted,
};

type Pairs = Vec<(&'static str, String)>;

const OUTER_FORMS: &str = "write it like RS(544,514), kp4, kr4, or N,T such as 544,15";
const INNER_FORMS: &str = "write it like eBCH(68,60), Hamming(128,120) or SPC(11,10)";
const TITLE_FORMS: &str =
    "write a preset such as kp4, or a title such as MLC RS(544,514) + eBCH(68,60), J = 6";

/// An outer code: `RS(544,514)`, `kp4` or `544,15`, perhaps with `, B = 8`.
pub(super) fn outer(text: &str) -> Result<Pairs, Error> {
    if let Some((length, second)) = bare_pair(text) {
        // 2T < N, so a larger number can only be K.
        let key = if second >= length.div_ceil(2) && second > OuterCode::MAX_RADIUS { "K" } else { "T" };
        return Ok(vec![("N", length.to_string()), (key, second.to_string())]);
    }
    let name = Name::read(text, "outer", OUTER_FORMS)?;
    require!(
        name.has_outer && name.pairs.iter().all(|(key, _)| ["M", "N", "K", "T", "B"].contains(key)),
        "outer",
        "{} is no outer code: {OUTER_FORMS}",
        quoted(text)
    );
    Ok(name.pairs)
}

/// An inner code: `eBCH(68,60)`, `Hamming(128,120)` or `SPC(11,10)`, perhaps with its scheme, b and J.
pub(super) fn inner(text: &str) -> Result<Pairs, Error> {
    let name = Name::read(text, "inner", INNER_FORMS)?;
    require!(name.has_inner && !name.has_outer, "inner", "{} is no inner code: {INNER_FORMS}", quoted(text));
    Ok(name.pairs)
}

/// A whole design: a preset or its codes, then any of its parameters and its transceiver.
pub(super) fn title(text: &str) -> Result<Pairs, Error> {
    let start = text.trim_start();
    let named = PRESETS.iter().find_map(|preset| {
        let rest = after(start, preset.name)?;
        // After a plus sign, KP4 is the outer code and not the design.
        (rest.is_empty() || rest.starts_with([' ', ',', ';'])).then_some((preset.name, rest))
    });
    if let Some((preset, rest)) = named {
        let mut name = Name::read(rest, "design", TITLE_FORMS)?;
        if !name.has_inner && !name.has_outer {
            name.pairs.insert(0, ("preset", preset.into()));
            return Ok(name.pairs);
        }
    }
    let mut name = Name::read(text, "design", TITLE_FORMS)?;
    require!(name.has_outer, "design", "{} names no outer code: {TITLE_FORMS}", quoted(text));
    if !name.has_inner && !name.pairs.iter().any(|(key, _)| ["no_inner", "n"].contains(key)) {
        name.pairs.push(("no_inner", "true".into()));
    }
    Ok(name.pairs)
}

fn bare_pair(text: &str) -> Option<(u32, u32)> {
    let (first, second) = text.split_once(',')?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}

/// What follows `word`, in any case, at the start of `text`.
fn after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.split_at_checked(word.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(word))
        .map(|split| split.1)
}

/// What follows the first of `words` that `text` starts with, as a whole word.
fn after_any<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    let ends = |rest: &&str| !rest.starts_with(|letter: char| letter.is_alphanumeric());
    words.iter().find_map(|word| after(text, word).filter(ends))
}

/// The number that `text` starts with, and the rest.
fn leading_number(text: &str) -> Option<(u32, &str)> {
    let text = text.trim_start();
    let (digits, rest) =
        text.split_at(text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.len()));
    Some((digits.parse().ok()?, rest.trim_start()))
}

/// The items of a list in brackets that starts with two numbers, and what follows it.
fn bracketed(text: &str) -> Option<(u32, u32, Vec<&str>, &str)> {
    let (list, rest) = text.trim_start().strip_prefix(['(', '['])?.split_once([')', ']'])?;
    let mut items = list.split([',', ';']).map(str::trim);
    let mut number = |letter: &str| {
        let item = items.next()?;
        after(item, letter).map_or(item, |rest| rest.trim_start_matches([' ', '='])).parse().ok()
    };
    Some((number("n")?, number("k")?, items.collect(), rest))
}

/// The words of a title that stand for a value.
const WORDS: [(&[&str], &str, &str); 11] = [
    (&["NRZ", "PAM2", "PAM-2"], "modulation", "nrz"),
    (&["PAM4", "PAM-4"], "modulation", "pam4"),
    (&["PAM6", "PAM-6"], "modulation", "pam6"),
    (&["PAM8", "PAM-8"], "modulation", "pam8"),
    (&["MLC"], "scheme", "mlc"),
    (&["BICM"], "scheme", "bicm"),
    (&["alone", "only"], "no_inner", "true"),
    (&["MLSE"], "receiver", "mlse"),
    (&["DFE"], "receiver", "dfe"),
    (&["not precoded"], "precode", "false"),
    (&["precoded", "precoding"], "precode", "true"),
];

/// The settings that have been parsed from a name so far.
#[derive(Default)]
struct Name {
    pairs: Pairs,
    has_outer: bool,
    has_inner: bool,
}

impl Name {
    fn read(text: &str, field: &'static str, forms: &str) -> Result<Self, Error> {
        let mut name = Self::default();
        let mut rest = text;
        loop {
            rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || ",;+".contains(letter));
            if rest.is_empty() {
                break;
            }
            rest = match name.word(rest).or_else(|| name.outer_code(rest)).or_else(|| name.second_name(rest))
            {
                Some(rest) => rest,
                None => name.inner_code(rest, field)?.ok_or_else(|| match rest.trim() == text.trim() {
                    true => invalid!(field, "{} is not understood: {forms}", quoted(text)),
                    false => invalid!(field, "{} is not understood in this name: {forms}", quoted(rest)),
                })?,
            };
        }
        for (at, (key, value)) in name.pairs.iter().enumerate() {
            if let Some((_, other)) = name.pairs[..at].iter().find(|(k, other)| k == key && other != value) {
                return Err(invalid!(field, "this name gives {key} as {other} and as {value}: give it once"));
            }
        }
        Ok(name)
    }

    fn give(&mut self, key: &'static str, value: u32) {
        self.pairs.push((key, value.to_string()));
    }

    /// Takes a word such as `MLC`, `J = 6`, `5-bit LLRs` or `≤ 3 flips`, and returns the rest.
    fn word<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        for (words, key, value) in WORDS {
            if let Some(rest) = after_any(text, words) {
                self.pairs.push((key, value.into()));
                return Some(rest);
            }
        }
        let lettered =
            ["M", "N", "K", "T", "B", "m", "n", "k", "b", "t", "J", "j", "I"].into_iter().find_map(|key| {
                let (value, rest) = leading_number(text.strip_prefix(key)?.trim_start().strip_prefix('=')?)?;
                let key = match key {
                    "I" => "interleave",
                    "j" => "J",
                    key => key,
                };
                Some((key, value, rest))
            });
        let counted = || {
            let (value, rest) = leading_number(text.trim_start_matches(['≤', '<', '=']))?;
            let bits = after_any(rest.trim_start_matches('-'), &["bit LLRs", "bit LLR"]);
            let flips = after_any(rest, &["flips", "flip"]);
            let ways = after_any(rest.trim_start_matches('-'), &["way interleaved", "way"]);
            let named = [("llr_bits", bits), ("max_flips", flips), ("codewords", ways)];
            named.into_iter().find_map(|(key, rest)| Some((key, value, rest?)))
        };
        let (key, value, rest) = lettered.or_else(counted)?;
        self.give(key, value);
        Some(rest)
    }

    /// Takes `12×RS(544,514)`, `RS(544,514,t=15,m=10)` or `KP4`, and returns the rest.
    fn outer_code<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        let (words, text) = times(text);
        let known =
            [(["KP4", "RS544", "RS-544"], OuterCode::KP4), (["KR4", "RS528", "RS-528"], OuterCode::KR4)];
        let named = known.iter().find_map(|(names, code)| Some((code, after_any(text, names)?)));
        let rest = if let Some((code, rest)) = named {
            self.give("N", code.length());
            self.give("T", code.radius());
            rest
        } else {
            let list = after_any(text, &["Reed-Solomon", "RS-FEC", "RS"])?;
            let (length, dimension, more, rest) = bracketed(list)?;
            self.give("N", length);
            self.give("K", dimension);
            for (item, place) in more.iter().zip(["T", "B"].into_iter().chain(std::iter::repeat(""))) {
                let (letter, value) = item.split_once('=').unwrap_or((place, item));
                let value: u32 = value.trim().parse().ok()?;
                match letter.trim() {
                    // The third number may be the minimum distance, which N and K have given.
                    "T" | "d" if value.checked_add(dimension) == length.checked_add(1) => {}
                    "T" | "t" => self.give("T", value),
                    "B" | "m" => self.give("B", value),
                    _ => return None,
                }
            }
            rest
        };
        self.pairs.extend(words.map(|words| ("M", words.to_string())));
        self.has_outer = true;
        Some(rest)
    }

    /// Takes the outer code's other name, as in `RS(544,514) - KP4` or `KP4 (RS(544,514))`, and returns the rest.
    fn second_name<'a>(&mut self, text: &'a str) -> Option<&'a str> {
        match text.strip_prefix('(') {
            Some(inside) => self.outer_code(inside.trim_start())?.trim_start().strip_prefix(')'),
            None => self.outer_code(text.strip_prefix(['-', '–', '—', '/', ':'])?.trim_start()),
        }
    }

    /// Takes `544×eBCH(68,60)`, `Hamming(128,120)` or `SPC(11,10)`, and returns the rest.
    fn inner_code<'a>(&mut self, text: &'a str, field: &'static str) -> Result<Option<&'a str>, Error> {
        let (words, text) = times(text);
        let extended = ["extended", "ext.", "ext", "e"].iter().find_map(|word| after(text, word));
        let text = extended.map_or(text, |rest| rest.trim_start_matches([' ', '-']));
        let found =
            ["BCH", "Hamming", "SPC"].into_iter().find_map(|family| Some((family, after(text, family)?)));
        let Some((family, (length, dimension, more, rest))) =
            found.and_then(|(family, rest)| Some((family, bracketed(rest)?)))
        else {
            return Ok(None);
        };
        let radius = inner_radius(family, extended.is_some(), length, dimension, field)?;
        self.pairs.extend(words.map(|words| ("m", words.to_string())));
        self.give("n", length);
        self.give("k", dimension);
        self.pairs.extend(radius.map(|radius| ("t", radius.to_string())));
        for item in more {
            match item.trim_start_matches(['t', ' ', '=']).parse::<u32>() {
                // As for the outer code, this may be the minimum distance, 2t + 2.
                Ok(distance @ (4 | 6 | 8)) if !item.starts_with('t') => self.give("t", distance / 2 - 1),
                Ok(radius) => self.give("t", radius),
                Err(_) if self.word(item) == Some("") => {}
                Err(_) => return Ok(None),
            }
        }
        self.has_inner = true;
        Ok(Some(rest))
    }
}

/// The count of `12×…`, if `text` starts with one, and the rest.
fn times(text: &str) -> (Option<u32>, &str) {
    let counted = leading_number(text)
        .and_then(|(count, rest)| Some((Some(count), rest.strip_prefix(['×', 'x', 'X', '*'])?.trim_start())));
    counted.unwrap_or((None, text))
}

/// The t that a family's name fixes, if it does, or why the model has no such code.
fn inner_radius(
    family: &str,
    is_extended: bool,
    length: u32,
    dimension: u32,
    field: &'static str,
) -> Result<Option<u32>, Error> {
    let name = format!("{}{family}({length},{dimension})", if is_extended { "e" } else { "" });
    require!(
        0 < dimension && dimension < length && length <= InnerCode::MAX_LENGTH,
        field,
        "{name} is out of range: give (n,k) with 0 < k < n ≤ {}",
        InnerCode::MAX_LENGTH
    );
    let parity = length - dimension;
    if family == "SPC" {
        require!(
            parity == 1,
            field,
            "{name} has more than one parity bit: use SPC({},{dimension})",
            dimension + 1
        );
        return Ok(Some(0));
    }
    let smallest = |length: u32| length.next_power_of_two().ilog2().max(InnerCode::MIN_FIELD_BITS);
    let radii = 1..=if family == "Hamming" { 1 } else { InnerCode::MAX_RADIUS };
    // BCH(63,51) is the plain code over GF(2^6), and not the extended one over GF(2^11).
    let largest = if is_extended { InnerCode::MAX_FIELD_BITS } else { smallest(length) };
    let fits = |t: &u32| (smallest(length)..=largest).any(|bits| bits * t + 1 == parity);
    if radii.clone().any(|t| fits(&t)) {
        return Ok((family == "Hamming").then_some(1));
    }
    let modelled = radii.filter_map(|t| {
        let lengths =
            (InnerCode::MIN_FIELD_BITS..=InnerCode::MAX_FIELD_BITS).map(|b| (b, dimension + b * t + 1));
        lengths.into_iter().find(|&(bits, length)| length <= 1 << bits).map(|(_, length)| length)
    });
    let fix = match modelled.min_by_key(|other| other.abs_diff(length)) {
        Some(length) => format!("the nearest is eBCH({length},{dimension})"),
        None => INNER_FORMS.into(),
    };
    Err(invalid!(field, "{name} is not modelled, as inner codes are extended, with n − k = b·t + 1: {fix}"))
}

#[cfg(test)]
mod tests;
