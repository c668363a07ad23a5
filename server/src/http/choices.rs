//! The jobs that find the designs that fit a budget, and the designs that dominate a given one.

use fec_model::{
    Control,
    choose::{Budget, Choice, Rivals},
    design::{Design, DesignRequest},
    report::Scenario,
    settings::Setting,
};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::{
    App,
    tasks::{Publish, Task},
    tickets::JobResult,
};
use crate::{
    choosing::{self, Row},
    error::Error,
    jobs::Queue,
    results::Results,
};

/// A valid budget and its conditions.
pub struct Choose(Budget, Scenario);

/// What a choice adds to its job. The first two fields are there when the state is `done`.
#[derive(Clone, Default, Serialize, ToSchema)]
pub struct Chosen {
    /// What `choose --json` prints: by rising complexity and falling required SNR.
    #[schema(value_type = Option<Vec<Row>>)]
    designs: Option<Value>,
    /// The answer in words, and the picks.
    choice: Option<Choice>,
    /// While the state is `running`, on a link that has to be sampled: the answer so far.
    preliminary: Option<Choice>,
}

impl Task for Choose {
    const ROUTE: &str = "choices";
    const SUMMARY: &str = "The designs inside a budget that need the least SNR, as `choose` gives them.";
    const EXAMPLE: &str = r#"{"max_overhead": 12.5, "max_latency": "100 ns", "payload_gbps": 200}"#;

    type Kept = Chosen;
    type Answer = Chosen;

    fn settings() -> Vec<&'static Setting> {
        Budget::settings().chain(Scenario::settings()).collect()
    }

    fn read(own: &[(String, String)], scenario: Scenario) -> Result<Self, Error> {
        let budget = choosing::budget(own.iter().map(|(key, text)| (key.as_str(), text.as_str())))?;
        budget.validate(&scenario)?;
        Ok(Self(budget, scenario))
    }

    fn queue(app: &App) -> &Queue<JobResult> {
        &app.choices
    }

    fn key(&self) -> Result<String, Error> {
        Ok(format!("choice {:?} {:?}", self.0.pairs(), self.1.pairs()))
    }

    fn run(&self, results: &Results, control: &Control, show: Publish<Chosen>) -> Result<Chosen, Error> {
        let watcher = |choice| show(Chosen { preliminary: Some(choice), ..Chosen::default() });
        let choice = choosing::choice(results, &self.0, &self.1, control, &watcher)?;
        let designs = serde_json::to_value(choosing::rows(results, &choice, &self.1)?)?;
        Ok(Chosen { designs: Some(designs), choice: Some(choice), preliminary: None })
    }

    fn answer(kept: &Chosen, _: &Results) -> Result<Chosen, Error> {
        Ok(kept.clone())
    }
}

/// A design and the conditions under which its rivals are wanted.
pub struct FindRivals(Design, Scenario);

/// What a search for rivals adds to its job, when the state is `done`.
#[derive(Clone, Default, Serialize, ToSchema)]
pub struct Challenged {
    /// The designs that beat it outright, and the nearest trades.
    rivals: Option<Rivals>,
}

impl Task for FindRivals {
    const ROUTE: &str = "rivals";
    const SUMMARY: &str = "What beats a design in all of rate, required SNR, complexity and latency.";
    const EXAMPLE: &str = r#"{"preset": "802.3dj", "target_flr": 6e-11}"#;

    type Kept = Challenged;
    type Answer = Challenged;

    fn settings() -> Vec<&'static Setting> {
        DesignRequest::settings().chain(Scenario::settings()).collect()
    }

    fn read(own: &[(String, String)], scenario: Scenario) -> Result<Self, Error> {
        let mut request = DesignRequest::default();
        own.iter().try_for_each(|(key, text)| request.set(key, text))?;
        let design = request.resolve()?;
        scenario.link.method(&design)?;
        Ok(Self(design, scenario))
    }

    fn queue(app: &App) -> &Queue<JobResult> {
        &app.choices
    }

    fn key(&self) -> Result<String, Error> {
        Ok(format!("rivals {:?} {:?}", self.0.request().pairs(), self.1.pairs()))
    }

    fn run(&self, results: &Results, control: &Control, _: Publish<Challenged>) -> Result<Challenged, Error> {
        Ok(Challenged { rivals: Some(choosing::rivals(results, self.0, &self.1, control)?) })
    }

    fn answer(kept: &Challenged, _: &Results) -> Result<Challenged, Error> {
        Ok(kept.clone())
    }
}
