//! Samples of real links, round by round.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{
        Path, Query, State,
        rejection::{PathRejection, QueryRejection},
    },
    response::Response,
};
use fec_model::sampled::{Sample, SampleKey};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{App, refusal::Refusal, stored_form};
use crate::{error::Error, results::STORED_EXTENSION};

/// How much of a sample is wanted.
#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Wanted {
    /// Answer as soon as the sample has this many rounds, or is final. Left out, wait for the final one.
    #[param(value_type = Option<u32>, minimum = 1)]
    rounds: Option<String>,
}

/// The sample of an inner code on a real link, in the binary form that the page reads.
///
/// It is computed in rounds, each of which is kept. Closing the connection stops it. For its figures, see `eval`.
#[utoipa::path(
    get,
    path = "/api/v1/samples/{key}",
    params(
        ("key" = String, Path, description = "The model crate's `SampleKey` as text. It may end in .bin."),
        Wanted
    ),
    responses(
        (status = 200, description = "The sample", content_type = "application/octet-stream"),
        (status = 400, description = "No such sample", body = Refusal),
        (status = 503, description = "Too many samples are waiting", body = Refusal),
    )
)]
pub async fn sample(
    State(app): State<Arc<App>>,
    key: Result<Path<String>, PathRejection>,
    wanted: Result<Query<Wanted>, QueryRejection>,
) -> Result<Response, Error> {
    let Path(key) = key?;
    let key = key.strip_suffix(STORED_EXTENSION).unwrap_or(&key).parse()?;
    let rounds = match wanted.map(|Query(wanted)| wanted.rounds.map(|text| text.parse())) {
        Ok(None) => u32::MAX,
        Ok(Some(Ok(rounds @ 1..))) => rounds,
        _ => return Err(Error::Input("this route takes only rounds, a count: use rounds=1 or more".into())),
    };
    Ok(stored_form(with_rounds(&app, key, rounds).await?.to_bytes()))
}

/// The stored form of the final sample.
pub async fn bytes(app: &Arc<App>, key: SampleKey) -> Result<Bytes, Error> {
    Ok(with_rounds(app, key, u32::MAX).await?.to_bytes().into())
}

/// Each round is a job of its own, so that a first curve waits for a round of each other sample, not for its end.
async fn with_rounds(app: &Arc<App>, key: SampleKey, rounds: u32) -> Result<Arc<Sample>, Error> {
    let mut last = app.read(move |app| app.results.stored_sample(&key)).await?.map(Arc::new);
    loop {
        if let Some(sample) = last.as_ref().filter(|last| last.is_final() || last.rounds() >= rounds) {
            return Ok(sample.clone());
        }
        let name = format!("{key}, round {}", last.as_ref().map_or(0, |last| last.rounds()) + 1);
        let shared = app.clone();
        let round =
            move |control: &_| shared.results.next_round(&key, last.as_deref(), control).map(Arc::new);
        last = Some(app.samples.claim(&name, round)?.result().await?);
    }
}
