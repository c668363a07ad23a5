//! Samples of real links. They arrive round by round, from the server or else from the web worker.

use std::sync::Arc;

use fec_frontend::Job;
use fec_model::design::Design;
use fec_model::link::Link;
use fec_model::sampled::{Sample, SampleKey};
use gloo_timers::future::TimeoutFuture;

use super::api::{Api, Patience, unreadable};
use super::jobs::SETTLING_MS;
use super::stored::Stored;
use super::{Data, Load, worker};

/// The sample with at least one round more than `last`, and how far that has come.
pub(super) async fn next(
    api: Api,
    key: String,
    last: Option<Arc<Stored<Sample>>>,
) -> Result<(Stored<Sample>, f64), String> {
    let rounds = last.as_ref().map_or(0, |last| last.value.rounds()) + 1;
    let path = format!("samples/{key}.bin?rounds={rounds}");
    let mut patience = Patience::COMPUTED;
    match last {
        Some(_) => patience.retries = Patience::UNDER_WAY.retries,
        None => TimeoutFuture::new(SETTLING_MS).await,
    }
    let bytes = match api.about().await?.server {
        true => api.get(&path, patience).await?,
        false => {
            worker::result(Job::Sample(key.clone(), last.map(|last| last.bytes.clone())), |_| ()).await?
        }
    };
    let sample = Sample::from_bytes(&bytes).map_err(|error| unreadable(&path, &error))?;
    // Taking it would have the page ask for the same round for ever.
    if sample.key().to_string() != key || !(sample.is_final() || sample.rounds() >= rounds) {
        return Err(
            unreadable(&path, &"it is not the one asked for, so a cache on the way mixes them up").into()
        );
    }
    let done = if sample.is_final() { 1.0 } else { sample.progress().min(0.99) };
    Ok((Stored { value: Arc::new(sample), bytes }, done))
}

impl Data {
    /// The best sample so far of `design` on `link`, if it needs one. It is refined for as long as it is read.
    pub(super) fn sample(self, design: &Design, link: &Link) -> Load<Option<Arc<Sample>>> {
        SampleKey::of(design, link).map_or(Load::Ready(None), |key| {
            self.samples.get(key.to_string()).map(|sample| Some(sample.value.clone()))
        })
    }

    /// Whether the figures of `design` on `link` will still move.
    pub fn is_refining(self, design: &Design, link: &Link) -> bool {
        self.sample(design, link).ready().and_then(Option::as_ref).is_some_and(|sample| !sample.is_final())
    }

    /// Lets what this design needs go before what pins and sweeps do.
    pub fn put_first(self, design: Design, link: Link) {
        self.tables.loader.favour(design.inner().map(|code| code.key()));
        self.samples.loader.favour(SampleKey::of(&design, &link).map(|key| key.to_string()));
    }
}
