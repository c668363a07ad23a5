//! Searches of the user's own, as jobs.

use fec_model::{
    Control,
    search::{Front, Query},
};
use serde::Serialize;
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{RefOr, Schema},
};

use super::{
    App,
    tasks::{Body, Task},
    tickets::Outcome,
};
use crate::{
    error::Error,
    jobs::Queue,
    results::{Results, query_key},
};

/// A valid search.
pub struct Search(Query);

/// What a search adds to its job.
#[derive(Default, Serialize, ToSchema)]
pub struct Found {
    /// The result, when the state is `done`.
    front: Option<Front>,
}

impl Task for Search {
    const ROUTE: &str = "searches";
    const SUMMARY: &str = "The front of a search. One that was run before is done at once.";
    const EXAMPLE: &str = r#"{"rate": 0.88, "max_latency": 60000}"#;

    /// What its front is stored under, as fronts are too large to hold.
    type Kept = Query;
    type Answer = Found;

    fn schema() -> RefOr<Schema> {
        Query::schema()
    }

    fn read(body: Body) -> Result<Self, Error> {
        let query = serde_json::from_value(body.object()).map_err(|error| Error::Input(error.to_string()))?;
        Ok(Self(query))
    }

    fn queue(app: &App) -> &Queue<Outcome> {
        &app.searches
    }

    fn key(&self) -> Result<String, Error> {
        query_key(&self.0)
    }

    fn known(&self, results: &Results) -> Result<Option<Query>, Error> {
        Ok(results.stored_front(&self.0)?.map(|_| self.0.clone()))
    }

    fn run(&self, results: &Results, control: &Control) -> Result<Query, Error> {
        results.front(&self.0, control, |_| ()).map(|_| self.0.clone())
    }

    fn answer(query: &Query, results: &Results) -> Result<Found, Error> {
        let gone = || Error::Missing("this search's front is no longer stored: POST it again".into());
        Ok(Found { front: Some(results.stored_front(query)?.ok_or_else(gone)?) })
    }
}
