//! A search of the user's own as text, with the keys of the API.

use fec_model::design::Scheme;
use fec_model::search::Query;

use super::State;
use super::command::flag;
use super::settings::{named, number, one_of};
use crate::format;

const KEYS: [&str; 12] = [
    "rate",
    "rate_tolerance",
    "max_latency",
    "max_complexity",
    "scheme",
    "outer",
    "max_T",
    "max_t",
    "max_J",
    "target_fer",
    "link_ber",
    "charge_pad",
];

/// A valid query.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SearchForm(Query);

impl SearchForm {
    /// The search at the rate, latency cap and link BER of the page, and at its target if that is a FER.
    pub fn like(state: &State) -> Self {
        let mut form = Self::default();
        for key in ["rate", "max_latency", "target_fer", "link_ber"] {
            // A target in another unit is empty here, and is refused.
            let _ = form.set(key, &state.get(key));
        }
        form
    }

    /// The query.
    pub fn query(&self) -> &Query {
        &self.0
    }

    /// A limit as [`SearchForm::set`] reads it; empty if there is none.
    pub fn get(&self, key: &str) -> String {
        let query = &self.0;
        match key {
            "rate" => query.rate.to_string(),
            "rate_tolerance" => query.rate_tolerance.to_string(),
            "max_latency" => query.max_latency_bits.to_string(),
            "max_complexity" => query.max_complexity.map(|cap| cap.to_string()).unwrap_or_default(),
            "scheme" => query.scheme.map_or("", Scheme::name).to_owned(),
            "outer" => {
                query.outer.map(|outer| format!("{},{}", outer.length(), outer.radius())).unwrap_or_default()
            }
            "max_T" => query.max_outer_radius.to_string(),
            "max_t" => query.max_inner_radius.to_string(),
            "max_J" => query.max_test_bits.to_string(),
            "target_fer" => format::exact_scientific(query.target_fer),
            "link_ber" => format::exact_scientific(query.link_ber),
            "charge_pad" => query.charge_pad.to_string(),
            _ => String::new(),
        }
    }

    /// Changes a limit, or gives the cause and the fix and changes nothing.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        let (mut query, text) = (self.0.clone(), text.trim());
        let given = (!text.is_empty()).then_some(text);
        match key {
            "rate" => query.rate = number(text, "0.88")?,
            "rate_tolerance" => query.rate_tolerance = number(text, "0.005")?,
            "max_latency" => query.max_latency_bits = number(text, "60000")?,
            "max_complexity" => query.max_complexity = given.map(|text| number(text, "40")).transpose()?,
            "scheme" => query.scheme = given.map(named).transpose()?,
            "outer" => query.outer = given.map(named).transpose()?,
            "max_T" => query.max_outer_radius = number(text, "20")?,
            "max_t" => query.max_inner_radius = number(text, "3")?,
            "max_J" => query.max_test_bits = number(text, "6")?,
            "target_fer" => query.target_fer = number(text, "1e-13")?,
            "link_ber" => query.link_ber = number(text, "1e-5")?,
            "charge_pad" => query.charge_pad = one_of(text, &[true, false], |charge| charge.to_string())?,
            _ => return Err(format!("a search has no such limit: use {}", KEYS.join(", "))),
        }
        query.validate().map_err(|error| error.to_string())?;
        self.0 = query;
        Ok(())
    }

    /// The rate, and every limit that is not the default.
    pub(super) fn pairs(&self) -> Vec<(&'static str, String)> {
        let all = KEYS.into_iter().map(|key| (key, self.get(key)));
        all.filter(|(key, value)| *key == "rate" || *value != Self::default().get(key)).collect()
    }

    /// The same search on the command line.
    pub(super) fn words(&self) -> Vec<String> {
        // A fixed outer code overrides the limit on T, and the command takes only one of the two.
        let pairs = self.pairs().into_iter().filter(|(key, _)| *key != "max_T" || self.0.outer.is_none());
        ["search".to_owned()].into_iter().chain(pairs.map(|(key, value)| flag(key, &value))).collect()
    }
}
