//! The route that serves samples of links. They are computed in rounds.

use std::sync::Arc;

use axum::{
    extract::{
        Path, Query, State,
        rejection::{PathRejection, QueryRejection},
    },
    response::Response,
};
use fec_model::sampled::{Sample, SampleGoal, SampleKey};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{App, refusal::Refusal, stored_form};
use crate::{
    error::Error,
    results::{STORED_EXTENSION, sample_name},
};

/// How much of a sample is wanted.
#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Wanted {
    /// Answer as soon as the sample has this many rounds, or is final. Left out, wait for the final one.
    #[param(value_type = Option<u32>, minimum = 1)]
    rounds: Option<String>,
    /// The T and the target to refine it for, as in T:15,cer:1e-14. Left out, it serves any of them roughly.
    goal: Option<String>,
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
    let refusal =
        || Error::Input("this route takes only goal and rounds, a count: use rounds=1 or more".into());
    let Query(Wanted { rounds, goal }) = wanted.map_err(|_| refusal())?;
    let rounds = match rounds.map(|text| text.parse()) {
        None => u32::MAX,
        Some(Ok(rounds @ 1..)) => rounds,
        _ => return Err(refusal()),
    };
    let goal = goal.map(|text| text.parse()).transpose()?;
    Ok(stored_form(with_rounds(&app, key, goal, rounds).await?.to_bytes()))
}

/// The sample once it is precise enough for the goal, or has `rounds` rounds.
///
/// Each round is a separate job, so a new sample waits for only one round of each other sample.
pub async fn with_rounds(
    app: &Arc<App>,
    key: SampleKey,
    goal: Option<SampleGoal>,
    rounds: u32,
) -> Result<Arc<Sample>, Error> {
    let with_verdict = move |sample: Sample| (sample.serves(goal.as_ref()), Arc::new(sample));
    let stored = app.read(move |app| Ok(app.results.stored_sample(&key, goal.as_ref())?.map(with_verdict)));
    let mut last = stored.await?;
    loop {
        let before = match last {
            Some((serves, sample)) if serves || sample.rounds() >= rounds => return Ok(sample),
            unfinished => unfinished.map(|(_, sample)| sample),
        };
        // The first rounds are the same for every goal, so their jobs are shared.
        let own_goal = goal.filter(|_| before.as_ref().is_some_and(|before| before.serves(None)));
        let number = before.as_ref().map_or(0, |before| before.rounds()) + 1;
        let name = format!("{}, round {number}", sample_name(&key, own_goal));
        let shared = app.clone();
        let round = move |control: &_| {
            shared.results.next_round(&key, own_goal.as_ref(), before.as_deref(), control).map(Arc::new)
        };
        let sample = app.samples.claim(&name, round)?.result().await?;
        last = Some(app.read(move |_| Ok((sample.serves(goal.as_ref()), sample))).await?);
    }
}
