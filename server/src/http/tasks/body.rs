//! A job's request: one JSON object of settings.

use std::fmt;

use fec_model::{
    report::Scenario,
    settings::{self, Setting},
};
use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor},
};
use serde_json::Value;

use crate::{error::Error, http::parameters::check_keys};

/// The settings that may be arrays.
const LISTS: [&str; 2] = [settings::NOISE_CORRELATION.key, settings::MODULATIONS.key];

/// The object's entries in their order, repeated keys included.
pub struct Body(Vec<(String, Value)>);

impl Body {
    /// Splits the body into the conditions and the other settings, each as the text that its flag would have. A null
    /// leaves a setting out.
    pub fn read(mut self, known: &[&Setting]) -> Result<(Vec<(String, String)>, Scenario), Error> {
        self.0.retain(|(key, value)| !value.is_null() || known.iter().all(|setting| setting.key != key));
        check_keys(self.0.iter().map(|(key, _)| key.as_str()), known)?;
        let (mut others, mut scenario) = (Vec::new(), Scenario::default());
        for (key, value) in self.0 {
            let text = match value {
                Value::String(text) => text,
                Value::Number(_) | Value::Bool(_) => value.to_string(),
                Value::Array(items) if LISTS.contains(&key.as_str()) => {
                    let text = |item: &Value| item.as_str().map_or_else(|| item.to_string(), Into::into);
                    items.iter().map(text).collect::<Vec<_>>().join(",")
                }
                _ => {
                    return Err(Error::Input(format!(
                        "{key} takes one value: give a number, text, true or false"
                    )));
                }
            };
            if Scenario::takes(&key) {
                scenario.set(&key, &text)?;
            } else {
                others.push((key, text));
            }
        }
        Ok((others, scenario))
    }
}

impl<'de> Deserialize<'de> for Body {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Body {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object of settings")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some(entry) = entries.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
