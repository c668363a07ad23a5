//! The shipped Pareto fronts.

use std::sync::Arc;

use axum::{
    extract::{Path, State, rejection::PathRejection},
    response::Response,
};
use fec_model::search::{Family, Front, RATES};

use super::{App, json, refusal::Refusal, stored_form};
use crate::error::Error;

/// A shipped front in gap, complexity and latency, at FER 1e-13.
#[utoipa::path(
    get,
    path = "/api/v1/fronts/{name}",
    params((
        "name" = String,
        Path,
        description = "A rate from 0.75 to 0.93 with two decimals, a hyphen, and all, kp4, bicm or mlc. \
                       With .json after it the front is JSON; without, in the page's binary form.",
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
    let missing = Error::Missing(format!(
        "no front {name:?} is shipped: name one like 0.88-all.json, with a rate from 0.75 to 0.93 and all, \
         kp4, bicm or mlc, or POST a search to /api/v1/searches"
    ));
    let key = name.strip_suffix(".json").unwrap_or(&name);
    let mut shipped = RATES.into_iter().flat_map(|rate| Family::ALL.map(|family| (rate, family)));
    let Some((rate, family)) = shipped.find(|&(rate, family)| family.key(rate) == key) else {
        return Err(missing);
    };
    let as_json = key != name;
    let answer = app.read(move |results| {
        let front = results.stored_front(&family.query(rate))?.ok_or(missing)?;
        Ok(if as_json { json(serde_json::to_vec(&front)?) } else { stored_form(front.to_bytes()) })
    });
    answer.await
}
