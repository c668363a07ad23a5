//! The routes that give the server's versions, health and OpenAPI document.

use std::sync::Arc;

use axum::{
    Json,
    extract::State,
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{App, headers::NO_STORE, json};
use crate::{error::Error, results::About};

/// The state of a server that is up.
#[derive(Serialize, ToSchema)]
pub struct Health {
    /// `ok`, or `degraded` while the data folder fails: results are still given, and the log says why.
    status: &'static str,
    /// The simulations, samples, searches and choices that are running or waiting.
    jobs: usize,
}

/// The versions, and the seed of the shipped tables.
#[utoipa::path(
    get,
    path = "/api/v1/about.json",
    responses((status = 200, description = "The versions", body = About))
)]
pub async fn about(State(app): State<Arc<App>>) -> Result<Json<About>, Error> {
    app.results.about(true).map(Json)
}

/// Whether the server is up, and how busy it is.
#[utoipa::path(
    get,
    path = "/api/v1/health",
    responses((status = 200, description = "It is up", body = Health))
)]
pub async fn health(State(app): State<Arc<App>>) -> Result<Response, Error> {
    let status = if app.read(|app| Ok(app.results.store.is_healthy())).await? { "ok" } else { "degraded" };
    let jobs = app.active_jobs();
    Ok((NO_STORE, Json(Health { status, jobs })).into_response())
}

/// This document.
#[utoipa::path(
    get,
    path = "/api/v1/openapi.json",
    responses((status = 200, description = "OpenAPI 3.1", body = Object))
)]
pub async fn openapi(State(app): State<Arc<App>>) -> Response {
    json(app.openapi.clone())
}
