//! The questions that search the design space. The page sends the same settings to the server or to its worker.

use std::collections::BTreeMap;

use fec_model::Error;
use fec_model::choose::Budget;
use fec_model::design::{Design, DesignRequest};
use fec_model::report::Scenario;
use serde::{Deserialize, Serialize};

/// The body of a job: each setting as text, by its key.
pub type Settings = BTreeMap<String, String>;

/// What is asked.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Topic {
    /// Which design fits a budget.
    Choice,
    /// Which designs dominate a given one.
    Rivals,
}

/// A question, read from its [`Settings`].
pub struct Question {
    /// The budget. For rivals, it is the budget that the design just fits.
    pub budget: Budget,
    /// The design whose rivals are wanted.
    pub design: Option<Design>,
    /// The conditions.
    pub scenario: Scenario,
}

impl Question {
    /// Parses the settings as the API does.
    pub fn read(topic: Topic, settings: &Settings) -> Result<Self, Error> {
        let (mut budget, mut design, mut scenario) =
            (Budget::default(), DesignRequest::default(), Scenario::default());
        for (key, text) in settings {
            match topic {
                _ if Scenario::takes(key) => scenario.set(key, text)?,
                Topic::Choice => budget.set(key, text)?,
                Topic::Rivals => design.set(key, text)?,
            }
        }
        let design = matches!(topic, Topic::Rivals).then(|| design.resolve()).transpose()?;
        Ok(Self { budget: design.as_ref().map_or(budget, Budget::of), design, scenario })
    }
}
