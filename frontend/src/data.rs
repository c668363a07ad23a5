//! Where tables, samples and fronts come from, and the model's results on them.
//!
//! Every method here is reactive: a memo that calls one reruns when what it needs arrives.

mod api;
mod choices;
mod jobs;
mod load;
mod notices;
pub mod ports;
mod results;
mod samples;
mod searches;
mod store;
mod stored;
pub mod worker;

use std::sync::Arc;

use fec_model::choose::{Choice, Rivals};
use fec_model::design::Design;
use fec_model::paper::LATENCY_CAPS;
use fec_model::report::Scenario;
use fec_model::search::{Family, Front};
use fec_model::weights::Table;
use leptos::prelude::*;

use api::{About, Api};
pub use load::Load;
pub use notices::{FailureNotice, Refining};
use store::{Loader, Store};
use stored::Stored;

use crate::state::Rate;

/// How many things of one kind are loaded at once.
const CONCURRENCY: usize = 3;

/// Everything that the page has loaded or worked out.
#[derive(Clone, Copy)]
pub struct Data {
    api: Api,
    about: Store<About>,
    /// The tables by the key of their inner code.
    tables: Store<Stored<Table>>,
    samples: samples::Samples,
    /// The shipped fronts by their name in the route.
    fronts: Store<Front>,
    /// This store and the next two are keyed by the JSON text of the request.
    searches: Store<Front>,
    choices: Store<Choice>,
    rivals: Store<Rivals>,
    progress: jobs::Progress,
    results: results::Results,
}

impl Data {
    /// Nothing is fetched until it is read. Samples are refined for the target of `scenario`.
    pub fn new(scenario: Memo<Scenario>) -> Self {
        let (api, progress) = (Api::default(), jobs::Progress::default());
        let tables = Store::new(CONCURRENCY, move |key| stored::table(api, key));
        let fronts = Store::new(CONCURRENCY, move |name| stored::front(api, name));
        let dispatcher = choices::Dispatcher { api, progress, tables, fronts };
        Self {
            api,
            progress,
            about: Store::new(1, move |_| async move { Ok(api.about().await?) }),
            tables,
            samples: samples::Samples::new(api, scenario),
            fronts,
            searches: Store::new(CONCURRENCY, move |query| searches::run(api, query, progress)),
            choices: Store::new(CONCURRENCY, move |request| dispatcher.choice(request)),
            rivals: Store::new(CONCURRENCY, move |request| dispatcher.rivals(request)),
            results: results::Results::new(),
        }
    }

    /// The loaders that all views depend on. A failure in one is reported once for the whole page.
    fn shared_loaders(self) -> [Loader; 4] {
        [self.tables.loader, self.samples.loader(), self.fronts.loader, self.about.loader]
    }

    /// Asks again for whatever failed.
    pub fn retry(self) {
        self.api.offline.set(false);
        *self.api.retry_requests.write_value() += 1;
        let jobs = [self.searches.loader, self.choices.loader, self.rivals.loader];
        self.shared_loaders().into_iter().chain(jobs).for_each(Loader::retry);
    }

    /// The version of the server or the static site.
    pub fn about(self) -> Load<Arc<About>> {
        self.about.get(String::new())
    }

    /// The shipped front of a rate and a family.
    pub fn front(self, rate: Rate, family: Family) -> Load<Arc<Front>> {
        self.fronts.get(family.key(rate.value()))
    }

    /// The part of a shipped front that a cut at this latency cap needs. For the paper's caps that is far smaller than
    /// the whole front.
    pub fn front_for_cap(self, rate: Rate, family: Family, max_latency: u64) -> Load<Arc<Front>> {
        let part = if LATENCY_CAPS.contains(&max_latency) { "-curves" } else { "" };
        self.fronts.get(family.key(rate.value()) + part)
    }

    /// The error-weight table that `design` needs, if it needs one.
    pub fn table(self, design: &Design) -> Load<Option<Arc<Table>>> {
        design.tabulated_code().map_or(Load::Ready(None), |code| {
            self.tables.get(code.key()).map(|table| Some(table.value.clone()))
        })
    }
}
