//! Searches that the server runs as jobs.

use std::sync::Arc;

use fec_model::search::{Front, Query};
use gloo_net::http::Method;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use serde::Deserialize;

use super::api::Api;
use super::{Data, Load, fetch_about};
use crate::format;
use crate::state::Rate;

/// The time between two looks at a job, and before one is started, in milliseconds.
const POLL_MS: u32 = 200;

/// The server's word on a job.
#[derive(Deserialize)]
struct Job {
    id: serde_json::Value,
    state: String,
    progress: f64,
    front: Option<Front>,
    error: Option<String>,
}

/// How far the search with this text has come: `None` while it waits for its turn, then 0 to 1.
pub(super) type Progress = RwSignal<(String, Option<f64>)>;

/// Cancels a job on the server when dropped before the job has ended.
struct Unfinished(Api, Option<String>);

impl Drop for Unfinished {
    fn drop(&mut self) {
        if let (api, Some(path)) = (self.0, self.1.take()) {
            // If this fails, the server stops the job once nobody asks after it.
            wasm_bindgen_futures::spawn_local(
                async move { drop(api.bytes(Method::DELETE, &path, None).await) },
            );
        }
    }
}

/// Runs the query with this JSON text.
pub(super) async fn run(api: Api, query: String, progress: Progress) -> Result<Arc<Front>, String> {
    if !fetch_about(api).await?.server {
        return Err("This search needs the server, and this is a static site. Run it with fec-explorer on \
             your own machine."
            .to_owned());
    }
    TimeoutFuture::new(POLL_MS).await;
    let mut job: Job = api.json(Method::POST, "searches", Some(query.clone())).await?;
    let path = format!("searches/{}", job.id.to_string().trim_matches('"'));
    let mut unfinished = Unfinished(api, Some(path.clone()));
    while matches!(job.state.as_str(), "queued" | "running") {
        progress.set((query.clone(), (job.state == "running").then_some(job.progress)));
        TimeoutFuture::new(POLL_MS).await;
        job = api.json(Method::GET, &path, None).await?;
    }
    unfinished.1 = None;
    job.front.map(Arc::new).ok_or_else(|| {
        format::sentence(job.error.as_deref().unwrap_or("the server stopped the search: start it again"))
    })
}

fn text(query: &Query) -> String {
    serde_json::to_string(query).unwrap_or_default()
}

impl Data {
    /// The front for `query`: cut from a shipped one if possible, else searched by the server.
    pub fn search(self, query: &Query) -> Load<Arc<Front>> {
        let shipped = query.shipped().and_then(|(rate, family)| Some((Rate::holding(rate)?, family)));
        match (query.validate(), shipped) {
            (Err(error), _) => Load::Failed(format::explained(error)),
            (_, Some((rate, family))) => {
                self.front(rate, family).map(|front| Arc::new(Front::clone(&front).narrowed(query)))
            }
            (_, None) => self.searches.get(text(query)),
        }
    }

    /// The share of the search for `query` that is done, once it has begun.
    pub fn progress(self, query: &Query) -> Option<f64> {
        let (running, done) = self.progress.get();
        done.filter(|_| running == text(query))
    }
}
