//! What the commands `eval` and `weights` print.

use std::{collections::HashMap, sync::Arc};

use axum::{extract::State, response::Response};
use fec_model::{Control, weights::Table};

use super::{App, json, parameters::Parameters, refusal::Refusal, tables};
use crate::{
    error::Error,
    evaluation::{self, DEFAULT_BASELINE, Evaluation, Evaluator, Weights},
};

/// One design's figures.
///
/// A target that cannot be reached is a result: the SNR and the gap are null, and `note` says why.
#[utoipa::path(
    get,
    path = "/api/v1/eval",
    params(Parameters<true>),
    responses(
        (status = 200, description = "The figures", body = Evaluation),
        (status = 400, description = "An invalid design or condition", body = Refusal),
        (status = 503, description = "Too many computations are waiting", body = Refusal),
    )
)]
pub async fn eval(State(app): State<Arc<App>>, given: Parameters<true>) -> Result<Response, Error> {
    let (design, conditions) = (given.spec.resolve()?, given.conditions);
    let baseline = evaluation::baseline(given.baseline.as_deref().unwrap_or(DEFAULT_BASELINE))?;
    let mut stored = HashMap::new();
    for code in [design.inner(), baseline.inner()].into_iter().flatten() {
        stored.insert(code, tables::bytes(&app, code).await?);
    }
    let evaluate = move |_: &Control| {
        let tables = |code| Ok(Table::from_bytes(stored.get(&code).ok_or_else(Error::bug)?)?);
        let evaluation = Evaluator::new(conditions, baseline, &tables)?.evaluate(design)?;
        Ok(serde_json::to_vec(&evaluation)?.into())
    };
    let key = format!("{design:?} {conditions:?} {baseline:?}");
    app.evaluations.claim(&key, evaluate)?.result().await.map(json)
}

/// Pr(U = u) for an inner code, sampled at one SNR.
#[utoipa::path(
    get,
    path = "/api/v1/weights",
    params(Parameters<false>),
    responses(
        (status = 200, description = "The law of U", body = Weights),
        (status = 400, description = "An invalid code or SNR", body = Refusal),
        (status = 503, description = "Too many simulations are waiting", body = Refusal),
    )
)]
pub async fn weights(State(app): State<Arc<App>>, given: Parameters<false>) -> Result<Response, Error> {
    let code = given.spec.resolve_inner()?;
    let missing = || Error::Input("snr_db is missing: give an SNR from 10 to 21 dB".into());
    let snr_db = given.conditions.snr_db.ok_or_else(missing)?;
    let sample =
        move |control: &Control| Ok(serde_json::to_vec(&Weights::sample(code, snr_db, control)?)?.into());
    app.simulations.claim(&format!("{} at {snr_db} dB", code.key()), sample)?.result().await.map(json)
}
