//! Searches of the user's own, as jobs.

use std::sync::Arc;

use axum::{
    Json,
    extract::{
        Path, State,
        rejection::{JsonRejection, PathRejection},
    },
    http::{StatusCode, header::LOCATION},
    response::{IntoResponse, Response},
};
use fec_model::{
    Control,
    search::{Front, Query},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    App,
    headers::NO_STORE,
    refusal::Refusal,
    tickets::{Search, Status},
};
use crate::{error::Error, jobs::Stage, results::query_key};

/// A search and, once it is done, its front.
#[derive(Serialize, ToSchema)]
struct Job {
    /// What to poll and cancel it by.
    id: String,
    state: JobState,
    /// From 0 to 1.
    progress: f64,
    /// The result, when the state is `done`.
    front: Option<Front>,
    /// The cause and the fix, when the state is `failed`.
    error: Option<String>,
}

/// Where a search stands.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum JobState {
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

async fn job(app: &Arc<App>, (stage, progress): Status, id: String) -> Result<Response, Error> {
    let (state, progress, found, error) = match stage {
        Stage::Queued => (JobState::Queued, 0.0, None, None),
        Stage::Running => (JobState::Running, progress, None, None),
        Stage::Ended(Ok(query)) => (JobState::Done, 1.0, Some(query), None),
        Stage::Ended(Err(Error::Cancelled)) => (JobState::Cancelled, progress, None, None),
        Stage::Ended(Err(error)) => (JobState::Failed, progress, None, Some(error.to_string())),
    };
    let answer = app.read(move |app| {
        let gone = || Error::Missing("this search's front is no longer stored: POST it again".into());
        let front = found.map(|query| app.results.stored_front(&query)?.ok_or_else(gone)).transpose()?;
        Ok((NO_STORE, Json(Job { id, state, progress, front, error })).into_response())
    });
    answer.await
}

/// Starts a search.
///
/// Poll it at least every 10 seconds, or it stops. A search that was run before is done at once.
#[utoipa::path(
    post,
    path = "/api/v1/searches",
    request_body = Query,
    responses(
        (status = 202, description = "The job", body = Job),
        (status = 400, description = "An invalid query", body = Refusal),
        (status = 413, description = "The body is too long", body = Refusal),
        (status = 503, description = "Too many searches are waiting", body = Refusal),
    )
)]
pub async fn start(
    State(app): State<Arc<App>>,
    query: Result<Json<Query>, JsonRejection>,
) -> Result<Response, Error> {
    let Json(query) = query.map_err(|rejection| {
        let fix = r#"send application/json such as {"rate": 0.88, "max_latency": 60000}"#;
        Error::Input(format!("{}: {fix}", rejection.body_text()))
    })?;
    let (key, asked, shared) = (query_key(&query)?, query.clone(), app.clone());
    let search = if app.read(move |app| Ok(app.results.stored_front(&asked)?.is_some())).await? {
        Search::Ended(Ok(query))
    } else {
        let compute = move |control: &Control| shared.results.front(&query, control, |_| ()).map(|_| query);
        Search::Claimed(app.searches.claim(&key, compute)?)
    };
    let id = app.tickets.issue(search)?;
    let location = [(LOCATION, format!("searches/{id}"))];
    Ok((StatusCode::ACCEPTED, location, job(&app, app.tickets.poll(&id)?, id).await?).into_response())
}

/// A search's progress, and in the end its front.
#[utoipa::path(
    get,
    path = "/api/v1/searches/{id}",
    params(("id" = String, Path)),
    responses(
        (status = 200, description = "The job", body = Job),
        (status = 404, description = "No such search", body = Refusal),
    )
)]
pub async fn poll(
    State(app): State<Arc<App>>,
    id: Result<Path<String>, PathRejection>,
) -> Result<Response, Error> {
    let Path(id) = id?;
    job(&app, app.tickets.poll(&id)?, id).await
}

/// Cancels a search. Other clients that asked for the same one still get it.
#[utoipa::path(
    delete,
    path = "/api/v1/searches/{id}",
    params(("id" = String, Path)),
    responses(
        (status = 200, description = "The job", body = Job),
        (status = 404, description = "No such search", body = Refusal),
    )
)]
pub async fn cancel(
    State(app): State<Arc<App>>,
    id: Result<Path<String>, PathRejection>,
) -> Result<Response, Error> {
    let Path(id) = id?;
    job(&app, app.tickets.cancel(&id)?, id).await
}
