//! The shipped Pareto fronts.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{Path, State, rejection::PathRejection},
    response::Response,
};
use fec_model::search::{Family, Front, RATES};
use tokio::sync::Mutex;

use super::{App, json, refusal::Refusal, stored_form};
use crate::{
    error::Error,
    lock,
    results::{CURVES, curves},
    store::Kind,
};

/// A front takes up to 20 MB as JSON, so only one is encoded at a time. That leaves the other threads for tables.
static ENCODING: Mutex<()> = Mutex::const_new(());

/// A shipped front in gap, complexity and latency, at FER 1e-13.
#[utoipa::path(
    get,
    path = "/api/v1/fronts/{name}",
    params((
        "name" = String,
        Path,
        description = "A rate from 0.75 to 0.93 with two decimals, a hyphen, and all, kp4, bicm or mlc. \
                       With -curves after that, only the members of its cuts at 20, 60 and 200 kbit. \
                       With .json at the end the front is JSON; with .bin or nothing, in the page's binary form.",
        example = "0.88-all.json"
    )),
    responses(
        (status = 200, description = "The front", content(
            (Front = "application/json"),
            ("application/octet-stream"),
        )),
        (status = 404, description = "No such front", body = Refusal),
    )
)]
pub async fn front(
    State(app): State<Arc<App>>,
    name: Result<Path<String>, PathRejection>,
) -> Result<Response, Error> {
    let Path(name) = name?;
    let as_json = name.ends_with(".json");
    let stem = name.strip_suffix(".json").or(name.strip_suffix(".bin")).unwrap_or(&name).to_owned();
    let permit = if as_json { Some(ENCODING.lock().await) } else { None };
    let answer = app.read(move |app| {
        let _permit = permit;
        let bytes = stored(app, &stem)?.ok_or_else(|| {
            Error::Missing(format!(
                "no front {name:?} is shipped: name one like 0.88-all.json, with a rate from 0.75 to 0.93 \
                 and all, kp4, bicm or mlc, or POST a search to /api/v1/searches"
            ))
        })?;
        Ok(if as_json { json(serde_json::to_vec(&Front::from_bytes(&bytes)?)?) } else { stored_form(bytes) })
    });
    answer.await
}

/// The stored form of a shipped front, or of its curves.
fn stored(app: &App, name: &str) -> Result<Option<Bytes>, Error> {
    if let Some(bytes) = lock(&app.curves).get(name) {
        return Ok(Some(bytes.clone()));
    }
    let key = name.strip_suffix(CURVES).unwrap_or(name);
    // The fronts of users' own searches are in the same store under other keys, and are not served here.
    if !RATES.iter().any(|&rate| Family::ALL.iter().any(|family| family.key(rate) == key)) {
        return Ok(None);
    }
    match app.results.store.get(Kind::Front, key, |bytes| Some(Bytes::copy_from_slice(bytes)))? {
        Some(whole) if key != name => {
            let bytes = Bytes::from(curves(&whole)?);
            lock(&app.curves).insert(name.into(), bytes.clone());
            Ok(Some(bytes))
        }
        whole => Ok(whole),
    }
}
