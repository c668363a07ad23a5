//! The three routes that every kind of long job has: start, poll and cancel.
//!
//! To add a kind of job, implement [`Task`]. One line in `http.rs` gives it its routes and their OpenAPI text. In
//! the page it is a `Store` whose fetch calls `jobs::run`.

mod body;
mod document;

use std::sync::Arc;

use axum::{
    Json,
    extract::{
        Path, Query, State,
        rejection::{JsonRejection, PathRejection, QueryRejection},
    },
    http::{StatusCode, header::LOCATION},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use fec_model::{Control, report::Scenario, settings::Setting};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;

use self::body::Body;
use super::{
    App,
    headers::NO_STORE,
    tickets::{JobResult, PollTimeout, Status, Work},
};
use crate::{
    error::Error,
    jobs::{Queue, Stage},
    results::Results,
};

/// Hands a preliminary result to those who poll a job.
pub type Publish<'a, T> = &'a (dyn Fn(T) + Sync);

/// A valid request for one kind of job.
pub trait Task: Sized + Send + Sync + 'static {
    /// The route under `/api/v1/`.
    const ROUTE: &'static str;
    /// What the job does, for OpenAPI.
    const SUMMARY: &'static str;
    /// A body, for OpenAPI and for messages.
    const EXAMPLE: &'static str;

    /// What a ticket holds once the job is done.
    type Kept: Send + Sync + 'static;
    /// The fields that the result adds to the job. The default has them all null.
    type Answer: Default + Serialize + ToSchema;

    /// What the body may hold.
    fn settings() -> Vec<&'static Setting>;

    /// Parses the request. `scenario` has its conditions, and `own` has the text of its other settings.
    fn read(own: &[(String, String)], scenario: Scenario) -> Result<Self, Error>;

    /// Where such jobs wait.
    fn queue(app: &App) -> &Queue<JobResult>;

    /// A key that is equal for requests that can share one job.
    fn key(&self) -> Result<String, Error>;

    /// The result, if it needs no job.
    fn known(&self, _: &Results) -> Result<Option<Self::Kept>, Error> {
        Ok(None)
    }

    /// Does the work. It may `show` preliminary results on the way.
    fn run(
        &self,
        results: &Results,
        control: &Control,
        show: Publish<Self::Kept>,
    ) -> Result<Self::Kept, Error>;

    /// Turns what the ticket holds into the fields that the client gets.
    fn answer(kept: &Self::Kept, results: &Results) -> Result<Self::Answer, Error>;
}

/// What all kinds of job have in common.
#[derive(Serialize, ToSchema)]
struct Job {
    /// What to poll and cancel it by.
    id: String,
    state: JobState,
    /// From 0 to 1.
    progress: f64,
    /// The cause and the fix, when the state is `failed`.
    error: Option<String>,
}

/// Where a job stands.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum JobState {
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

#[derive(Serialize)]
struct Reply<A> {
    #[serde(flatten)]
    job: Job,
    #[serde(flatten)]
    answer: A,
}

#[derive(Deserialize)]
struct Options {
    patience: Option<String>,
}

/// The routes of one kind, with their description.
pub fn routes<T: Task>() -> OpenApiRouter<Arc<App>> {
    OpenApiRouter::new()
        .routes((document::schemas::<T>(), document::start::<T>(), post(start::<T>)))
        .routes((Vec::new(), document::follow::<T>(), get(poll::<T>).delete(cancel::<T>)))
}

async fn start<T: Task>(
    State(app): State<Arc<App>>,
    options: Result<Query<Options>, QueryRejection>,
    body: Result<Json<Body>, JsonRejection>,
) -> Result<Response, Error> {
    let patience = options?.patience.as_deref().map(str::parse).transpose()?.unwrap_or(PollTimeout::DEFAULT);
    let Json(body) = body.map_err(|rejection| {
        Error::Input(format!("{}: send application/json such as {}", rejection.body_text(), T::EXAMPLE))
    })?;
    let (own, scenario) = body.read(&T::settings())?;
    let task = T::read(&own, scenario)?;
    let (known, task) = app.read(move |app| Ok((task.known(&app.results)?, task))).await?;
    let work = match known {
        Some(kept) => Work::Ended(Ok(Arc::new(kept))),
        None => {
            let (key, shared) = (task.key()?, app.clone());
            let run = move |control: &Control, show: Publish<JobResult>| {
                Ok(Arc::new(task.run(&shared.results, control, &|kept| show(Arc::new(kept)))?) as JobResult)
            };
            Work::Claimed(T::queue(&app).claim_in_stages(&key, run)?)
        }
    };
    let id = app.tickets.issue(T::ROUTE, work, patience)?;
    let location = [(LOCATION, format!("{}/{id}", T::ROUTE))];
    let reply = reply::<T>(&app, app.tickets.poll(T::ROUTE, &id)?, id).await?;
    Ok((StatusCode::ACCEPTED, location, reply).into_response())
}

async fn poll<T: Task>(
    State(app): State<Arc<App>>,
    id: Result<Path<String>, PathRejection>,
) -> Result<Response, Error> {
    let Path(id) = id?;
    reply::<T>(&app, app.tickets.poll(T::ROUTE, &id)?, id).await
}

async fn cancel<T: Task>(
    State(app): State<Arc<App>>,
    id: Result<Path<String>, PathRejection>,
) -> Result<Response, Error> {
    let Path(id) = id?;
    reply::<T>(&app, app.tickets.cancel(T::ROUTE, &id)?, id).await
}

async fn reply<T: Task>(app: &Arc<App>, (stage, progress): Status, id: String) -> Result<Response, Error> {
    let (state, progress, outcome, error) = match stage {
        Stage::Queued => (JobState::Queued, 0.0, None, None),
        Stage::Running(preliminary) => (JobState::Running, progress, preliminary, None),
        Stage::Ended(Ok(outcome)) => (JobState::Done, 1.0, Some(outcome), None),
        Stage::Ended(Err(Error::Cancelled)) => (JobState::Cancelled, progress, None, None),
        Stage::Ended(Err(error)) => (JobState::Failed, progress, None, Some(error.to_string())),
    };
    let response = app.read(move |app| {
        let answer = match outcome {
            Some(outcome) => T::answer(outcome.downcast_ref().ok_or_else(Error::bug)?, &app.results)?,
            None => T::Answer::default(),
        };
        Ok((NO_STORE, Json(Reply { job: Job { id, state, progress, error }, answer })).into_response())
    });
    response.await
}
