//! The settings that have one value each, as text. The controls and the URL share this parser.

use std::ops::RangeInclusive;
use std::str::FromStr;

use fec_model::design::DesignRequest;
use fec_model::report::Scenario;
use fec_model::settings::{MAX_COMPLEXITY, MAX_LATENCY, PAYLOAD_GBPS, RATE, Setting};

use super::{Baseline, Rate, State, View};

/// The latency caps that the shipped fronts can be cut at, in bits.
pub const LATENCY_RANGE: RangeInclusive<u64> = 1000..=200_000;
/// The complexity caps of the trade-off figures.
pub const COMPLEXITY_RANGE: RangeInclusive<f64> = 5.0..=150.0;

/// The page's own keys, in the order of the URL.
const KEYS: [&str; 8] =
    ["view", "baseline", "x_axis", "y_axis", "rate", "max_latency", "max_complexity", "beaten_by"];

/// A value of `setting` within the narrower range that the shipped fronts have.
fn within(setting: &Setting, text: &str, least: f64, most: f64) -> Result<f64, String> {
    let value = setting.number(text).map_err(|error| error.to_string())?;
    match (least..=most).contains(&value) {
        true => Ok(value),
        false => {
            Err(format!("{} {text} is out of range for the fronts: use {least} to {most}", setting.name))
        }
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
    /// Every key that has one value, except the design's, in the order of the URL.
    pub(super) fn keys(&self) -> Vec<&'static str> {
        let scenario = Scenario::settings().map(|setting| setting.key);
        let parts = self.parts().into_iter().flat_map(|part| part.keys());
        KEYS.into_iter().chain(scenario).chain(parts).collect()
    }

    /// A setting as [`State::set`] reads it; empty if it has no value.
    pub fn get(&self, key: &str) -> String {
        if let Some(setting) = DesignRequest::settings().find(|setting| setting.key == key) {
            return self.design_setting(setting);
        }
        match key {
            "view" => self.view.name(),
            "baseline" => self.baseline.text(),
            "x_axis" => self.x_axis.name().to_owned(),
            "y_axis" => self.y_axis.name().to_owned(),
            "rate" => self.rate.to_string(),
            "max_latency" => self.max_latency.to_string(),
            "max_complexity" => self.max_complexity.to_string(),
            "beaten_by" => self.beaten_by.to_string(),
            _ if Scenario::takes(key) => self.scenario.get(key),
            _ => self.parts().into_iter().find_map(|part| part.get(key)).unwrap_or_default(),
        }
    }

    /// Changes a setting, or gives the cause and the fix and changes nothing.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        let text = text.trim();
        if let Some(setting) = DesignRequest::settings().find(|setting| setting.key == key) {
            return self.set_design_setting(setting, text).map_err(|error| error.to_string());
        }
        match key {
            "view" => self.view = one_of(text, &View::ALL, View::name)?,
            "baseline" => self.baseline = Baseline::parse(text)?,
            "x_axis" => self.x_axis = named(text)?,
            "y_axis" => self.y_axis = named(text)?,
            "rate" => {
                let (first, last) = Rate::range();
                let rate = within(&RATE, text, first, last)?;
                let found = Rate::all().find(|shipped| shipped.value() == rate);
                self.rate = found.ok_or_else(|| {
                    format!("no front is shipped for rate {text}: use {first} to {last} in steps of 0.01")
                })?;
            }
            "max_latency" => {
                let (least, most) = LATENCY_RANGE.into_inner();
                self.max_latency = within(&MAX_LATENCY, text, least as f64, most as f64)? as u64;
            }
            "max_complexity" => {
                let (least, most) = COMPLEXITY_RANGE.into_inner();
                self.max_complexity = within(&MAX_COMPLEXITY, text, least, most)?;
            }
            "beaten_by" => self.beaten_by = one_of(text, &[true, false], |open| open.to_string())?,
            _ if Scenario::takes(key) => self.set_condition(key, text).map_err(|error| error.to_string())?,
            _ => {
                let own = self.parts_mut().into_iter().find_map(|part| part.set(key, text));
                own.ok_or("the page has no such setting: check its spelling and case")??;
            }
        }
        Ok(())
    }

    fn set_condition(&mut self, key: &str, text: &str) -> Result<(), fec_model::Error> {
        // The page always gives times, so the payload rate cannot be left out.
        if key == PAYLOAD_GBPS.key {
            PAYLOAD_GBPS.number(text)?;
        }
        self.scenario.set(key, text)
    }
}
