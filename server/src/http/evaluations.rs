//! The routes that return what the commands `eval` and `weights` print.

use std::{collections::HashMap, sync::Arc};

use axum::{body::Bytes, extract::State, response::Response};
use fec_model::{
    Control,
    design::InnerCode,
    sampled::{Sample, SampleGoal, SampleKey},
    weights::Table,
};

use super::{App, json, parameters::Parameters, refusal::Refusal, samples, tables};
use crate::{
    error::Error,
    evaluation::{self, DEFAULT_BASELINE, Evaluation, Evaluator, Source, Weights},
    results::sample_name,
};

/// The tables and samples that one evaluation needs. They are fetched before it is queued.
#[derive(Default)]
struct Fetched {
    tables: HashMap<InnerCode, Bytes>,
    samples: HashMap<String, Arc<Sample>>,
}

impl Source for Fetched {
    fn table_of(&self, code: InnerCode) -> Result<Table, Error> {
        Ok(Table::from_bytes(self.tables.get(&code).ok_or_else(Error::bug)?)?)
    }

    fn sample_of(&self, key: &SampleKey, goal: Option<&SampleGoal>) -> Result<Sample, Error> {
        Ok(Sample::clone(self.samples.get(&sample_name(key, goal.copied())).ok_or_else(Error::bug)?))
    }
}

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
    let Parameters { request, scenario, baseline } = given;
    let design = request.resolve()?;
    scenario.link.method(&design)?;
    let baseline = evaluation::baseline(baseline.as_deref().unwrap_or(DEFAULT_BASELINE))?;
    let mut fetched = Fetched::default();
    for design in [design, baseline] {
        if let Some(code) = design.tabulated_code() {
            fetched.tables.insert(code, tables::bytes(&app, code).await?);
        }
    }
    let own = |design| Some((SampleKey::of(&design, &scenario.link)?, Some(scenario.sample_goal(&design))));
    let ideal = |design| SampleKey::of_ideal(&design, &scenario.link);
    let general = [scenario.line_sample_key(), ideal(design), ideal(baseline)].map(|key| Some((key?, None)));
    for (key, goal) in [own(design), own(baseline)].into_iter().chain(general).flatten() {
        fetched
            .samples
            .insert(sample_name(&key, goal), samples::with_rounds(&app, key, goal, u32::MAX).await?);
    }
    let key = format!("{request:?} {scenario:?} {baseline:?}");
    let evaluate = move |_: &Control| {
        let evaluation = Evaluator::new(scenario, baseline, &fetched)?.requested(&request)?;
        Ok(serde_json::to_vec(&evaluation)?.into())
    };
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
    let (code, snr_db) = evaluation::weights_subject(&given.request, &given.scenario)?;
    let sample =
        move |control: &Control| Ok(serde_json::to_vec(&Weights::sample(code, snr_db, control)?)?.into());
    app.simulations.claim(&format!("{} at {snr_db} dB", code.key()), sample)?.result().await.map(json)
}
