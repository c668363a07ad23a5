//! Where tables and fronts come from, and the model's results on them.
//!
//! Every method here is reactive: a memo that calls one reruns when what it needs arrives.

mod api;
mod results;
mod searches;
mod store;
pub mod worker;

use std::sync::Arc;

use fec_frontend::{Job, Reply};
use fec_model::design::{Design, InnerCode};
use fec_model::paper::LATENCY_CAPS;
use fec_model::search::{Family, Front, Query};
use fec_model::weights::Table;
use futures::FutureExt;
use gloo_net::http::Method;
use leptos::prelude::*;
use serde::Deserialize;

use api::{Api, Failure};
pub use store::Load;
use store::Store;

use crate::format;
use crate::state::Rate;

/// What serves the page.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct About {
    pub version: String,
    pub model_version: u32,
    /// False for an exported site.
    pub server: bool,
}

/// Everything that the page has loaded or worked out.
#[derive(Clone, Copy)]
pub struct Data {
    api: Api,
    about: Store<(), About>,
    tables: Store<InnerCode, Arc<Table>>,
    /// By the name in the route.
    fronts: Store<String, Arc<Front>>,
    /// By the JSON text of the query.
    searches: Store<String, Arc<Front>>,
    progress: searches::Progress,
    results: results::Results,
}

impl Data {
    /// Nothing is fetched until it is read.
    pub fn new() -> Self {
        let api = Api { offline: RwSignal::new(false) };
        let progress = RwSignal::default();
        Self {
            api,
            progress,
            searches: Store::new(move |query| searches::run(api, query, progress).boxed_local()),
            about: Store::new(move |()| fetch_about(api).boxed_local()),
            tables: Store::new(move |code| fetch_table(api, code).boxed_local()),
            fronts: Store::new(move |name| fetch_front(api, name).boxed_local()),
            results: results::Results::new(),
        }
    }

    /// Whether the latest request went unanswered.
    pub fn offline(self) -> bool {
        self.api.offline.get()
    }

    /// Asks again for whatever failed.
    pub fn retry(self) {
        self.api.offline.set(false);
        self.about.retry();
        self.tables.retry();
        self.fronts.retry();
        self.searches.retry();
    }

    /// What serves the page.
    pub fn about(self) -> Load<About> {
        self.about.get(())
    }

    /// The shipped front of a rate and a family.
    pub fn front(self, rate: Rate, family: Family) -> Load<Arc<Front>> {
        self.fronts.get(family.key(rate.value()))
    }

    /// Enough of a shipped front to cut it at a latency cap. For the paper's caps that is a hundredth of it.
    pub fn front_for_cap(self, rate: Rate, family: Family, max_latency: u64) -> Load<Arc<Front>> {
        let part = if LATENCY_CAPS.contains(&max_latency) { "-curves" } else { "" };
        self.fronts.get(family.key(rate.value()) + part)
    }

    /// The error-weight table that `design` needs, if it needs one.
    pub fn table(self, design: &Design) -> Load<Option<Arc<Table>>> {
        design.inner().map_or(Load::Ready(None), |code| self.tables.get(code).map(Some))
    }
}

async fn fetch_about(api: Api) -> Result<About, String> {
    Ok(api.json(Method::GET, "about.json", None).await?)
}

async fn fetch_front(api: Api, name: String) -> Result<Arc<Front>, String> {
    let bytes = api.bytes(Method::GET, &format!("fronts/{name}"), None).await?;
    Front::from_bytes(&bytes).map(Arc::new).map_err(format::explained)
}

/// From the server or the site's files; failing those, from the web worker.
async fn fetch_table(api: Api, code: InnerCode) -> Result<Arc<Table>, String> {
    let fetched = match Query::whole_space().covers(code) || fetch_about(api).await?.server {
        true => api.bytes(Method::GET, &format!("tables/{}", code.key()), None).await,
        false => Err(Failure::Missing(String::new())),
    };
    let mut bytes = Vec::new();
    match fetched {
        Err(Failure::Missing(_)) => {
            let keep = |reply| {
                if let Reply::Table(computed) = reply {
                    bytes = computed;
                }
            };
            worker::run(Job::Table(code.key()), keep).await?;
        }
        other => bytes = other?,
    }
    Table::from_bytes(&bytes).map(Arc::new).map_err(format::explained)
}
