//! The settings that have one value each, as text. The controls and the URL share this parser.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use fec_model::report::Conditions;
use fec_model::weights::SNR_RANGE_DB;

use super::{Rate, State, View, design_text};
use crate::design_edits::Parameter;
use crate::format;

/// The latency caps that the shipped fronts can be cut at, in bits.
pub const LATENCY_RANGE: RangeInclusive<u64> = 1000..=200_000;
/// The complexity caps of the trade-off figures.
pub const COMPLEXITY_RANGE: RangeInclusive<f64> = 5.0..=150.0;
/// The parameters that can be swept.
pub const SWEEPS: [Parameter; 6] = [
    Parameter::TestBits,
    Parameter::OuterRadius,
    Parameter::InnerRadius,
    Parameter::OuterLength,
    Parameter::InnerLength,
    Parameter::OuterWords,
];

/// Every key, in the order of the URL.
pub(super) const KEYS: [&str; 17] = [
    "view",
    "baseline",
    "target_fer",
    "target_cer",
    "target_flr",
    "target_ber",
    "link_ber",
    "pcs_codewords",
    "payload_gbps",
    "snr_db",
    "x_axis",
    "y_axis",
    "rate",
    "max_latency",
    "max_complexity",
    "sweep",
    "beaten_by",
];

/// A number as people type it, with a decimal comma or a typeset minus too, as Rust reads it.
fn plain(text: &str) -> String {
    let text = text.replace('−', "-");
    // "1,000" could be one or a thousand, and is left to be refused.
    let thousands =
        |(whole, rest): (&str, &str)| whole != "0" && rest.len() == 3 && rest.parse::<u32>().is_ok();
    if text.split_once(',').is_some_and(thousands) { text } else { text.replace(',', ".") }
}

pub(super) fn number<T: FromStr>(text: &str, example: &str) -> Result<T, String> {
    plain(text).parse().map_err(|_| format!("\"{text}\" is not a valid number here: write it like {example}"))
}

fn within<T: FromStr + PartialOrd + Display>(text: &str, range: RangeInclusive<T>) -> Result<T, String> {
    let value = number(text, &range.end().to_string())?;
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(format!("{text} is out of range: use {} to {}", range.start(), range.end()))
    }
}

pub(super) fn one_of<T: Copy>(text: &str, all: &[T], name: impl Fn(T) -> String) -> Result<T, String> {
    let names: Vec<_> = all.iter().map(|each| name(*each)).collect();
    let found = names.iter().position(|name| name == text);
    found
        .map(|index| all[index])
        .ok_or_else(|| format!("\"{text}\" is not a choice: use {}", names.join(", ")))
}

pub(super) fn named<T: FromStr<Err = fec_model::Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

impl State {
    /// The key of the target in its present unit.
    pub fn target_key(&self) -> String {
        format!("target_{}", self.conditions.metric.name())
    }

    /// A setting as [`State::set`] reads it; empty if it has no value.
    pub fn get(&self, key: &str) -> String {
        let optional = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        match key {
            "view" => self.view.name(),
            "baseline" => design_text::nested(&self.baseline),
            "link_ber" => format::exact_scientific(self.conditions.link_ber),
            "pcs_codewords" => self.conditions.pcs_codewords.to_string(),
            "payload_gbps" => optional(self.conditions.payload_gbps),
            "snr_db" => optional(self.snr_db),
            "x_axis" => self.x_axis.name().to_owned(),
            "y_axis" => self.y_axis.name().to_owned(),
            "rate" => self.rate.to_string(),
            "max_latency" => self.max_latency.to_string(),
            "max_complexity" => self.max_complexity.to_string(),
            "sweep" => self.sweep.label().symbol.to_owned(),
            "beaten_by" => self.beaten_by.to_string(),
            _ if key == self.target_key() => format::exact_scientific(self.conditions.target),
            _ => self.walk.get(key).unwrap_or_default(),
        }
    }

    /// Changes a setting, or gives the cause and the fix and changes nothing.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        let text = text.trim();
        match key {
            "view" => self.view = one_of(text, &View::ALL, View::name)?,
            "baseline" => self.baseline = design_text::parse(text)?,
            "snr_db" => self.snr_db = (!text.is_empty()).then(|| within(text, SNR_RANGE_DB)).transpose()?,
            "x_axis" => self.x_axis = named(text)?,
            "y_axis" => self.y_axis = named(text)?,
            "rate" => {
                let rate: f64 = number(text, "0.88")?;
                let (first, last) = Rate::range();
                let found = Rate::all().find(|shipped| shipped.value() == rate);
                self.rate = found.ok_or_else(|| {
                    format!("no front is shipped for rate {text}: use {first} to {last} in steps of 0.01")
                })?;
            }
            "max_latency" => self.max_latency = within(text, LATENCY_RANGE)?,
            "max_complexity" => self.max_complexity = within(text, COMPLEXITY_RANGE)?,
            "sweep" => self.sweep = one_of(text, &SWEEPS, |parameter| parameter.label().symbol.to_owned())?,
            "beaten_by" => self.beaten_by = one_of(text, &[true, false], |open| open.to_string())?,
            _ if Conditions::KEYS.contains(&key) => {
                self.conditions.set(key, &plain(text)).map_err(|error| error.to_string())?;
            }
            _ => self
                .walk
                .set(key, text)
                .ok_or("the page has no such setting: check its spelling and case")??,
        }
        Ok(())
    }
}
