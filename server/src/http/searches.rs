//! Searches of the user's own, as jobs.

use fec_model::{
    Control,
    report::Scenario,
    search::{Front, Query},
    settings::{Group, Setting},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    App,
    tasks::{Publish, Task},
    tickets::JobResult,
};
use crate::{
    error::Error,
    jobs::Queue,
    results::{Results, search_key},
};

/// A valid search and its conditions.
#[derive(Clone)]
pub struct Search(Query, Scenario);

/// What a search adds to its job, when the state is `done`.
#[derive(Default, Serialize, ToSchema)]
pub struct Found {
    /// The result. Its `query` has the target only if that is a FER, and of the link only its BER.
    front: Option<Front>,
    /// The target and the link that the front holds for, in words.
    conditions: Option<String>,
}

impl Task for Search {
    const ROUTE: &str = "searches";
    const SUMMARY: &str = "The front of a search. One that was run before is done at once.";
    const EXAMPLE: &str = r#"{"rate": 0.88, "max_latency": 60000}"#;

    /// Fronts are too large to hold in memory, so the ticket keeps only the search, which is the front's key in the
    /// store.
    type Kept = Self;
    type Answer = Found;

    fn settings() -> Vec<&'static Setting> {
        Query::limits().chain(Setting::of(&[Group::Target, Group::Link])).collect()
    }

    fn read(own: &[(String, String)], scenario: Scenario) -> Result<Self, Error> {
        let mut query = Query::default();
        own.iter().try_for_each(|(key, text)| query.set(key, text))?;
        Ok(Self(query, scenario))
    }

    fn queue(app: &App) -> &Queue<JobResult> {
        &app.searches
    }

    fn key(&self) -> Result<String, Error> {
        search_key(&self.0, &self.1)
    }

    fn known(&self, results: &Results) -> Result<Option<Self>, Error> {
        Ok(results.stored_front(&self.0, &self.1)?.map(|_| self.clone()))
    }

    fn run(&self, results: &Results, control: &Control, _: Publish<Self::Kept>) -> Result<Self, Error> {
        results.front(&self.0, &self.1, control, |_| ()).map(|_| self.clone())
    }

    fn answer(Self(query, scenario): &Self, results: &Results) -> Result<Found, Error> {
        let gone = || Error::Missing("this search's front is no longer stored: POST it again".into());
        let front = results.stored_front(query, scenario)?.ok_or_else(gone)?;
        Ok(Found { front: Some(front), conditions: Some(scenario.to_string()) })
    }
}
