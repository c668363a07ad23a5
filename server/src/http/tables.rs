//! Error-weight tables.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{Path, State, rejection::PathRejection},
    response::Response,
};
use fec_model::design::InnerCode;

use super::{App, refusal::Refusal, stored_form};
use crate::{error::Error, results::STORED_EXTENSION, store::Kind};

/// An inner code's error-weight table, in the binary form that the page reads.
///
/// One that is not stored is computed, once, and kept. For Pr(U = u) as JSON, see `weights`.
#[utoipa::path(
    get,
    path = "/api/v1/tables/{key}",
    params((
        "key" = String,
        Path,
        description = "The scheme, n, b, t and J; SPC has b0-t0-j0. It may end in .bin.",
        example = "mlc-n57-b6-t1-j2"
    )),
    responses(
        (status = 200, description = "The table", content_type = "application/octet-stream"),
        (status = 400, description = "No such code", body = Refusal),
        (status = 503, description = "Too many simulations are waiting", body = Refusal),
    )
)]
pub async fn table(
    State(app): State<Arc<App>>,
    key: Result<Path<String>, PathRejection>,
) -> Result<Response, Error> {
    let Path(key) = key?;
    bytes(&app, key.strip_suffix(STORED_EXTENSION).unwrap_or(&key).parse()?).await.map(stored_form)
}

/// A table's stored form. Only one that has to be computed waits in a queue.
pub async fn bytes(app: &Arc<App>, code: InnerCode) -> Result<Bytes, Error> {
    let key = code.key();
    if let Some(bytes) = app.results.store.shipped(|database| database.get(Kind::Table, &key))? {
        return Ok(bytes.into());
    }
    if let Some(table) = app.read(move |app| app.results.stored_table(code)).await? {
        return Ok(table.to_bytes().into());
    }
    let shared = app.clone();
    let compute = move |control: &_| Ok(shared.results.table(code, control)?.to_bytes().into());
    app.simulations.claim(&key, compute)?.result().await
}
