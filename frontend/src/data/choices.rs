//! Finds the designs that fit a budget, and the designs that dominate a given one.
//!
//! The server does that as a job. On a static site the web worker does it, with the inner codes that the shipped fronts
//! suggest.

use std::sync::Arc;

use fec_frontend::Job;
use fec_frontend::question::{Question, Settings, Topic};
use fec_model::choose::{Budget, Choice, Rivals};
use fec_model::design::Design;
use fec_model::report::Scenario;
use fec_model::search::Front;
use fec_model::weights::Table;
use futures::{StreamExt, TryStreamExt, stream};
use gloo_timers::future::TimeoutFuture;
use serde::Deserialize;

use super::api::{Api, parsed};
use super::jobs::{self, DEBOUNCE_MS, Meter, Progress, request};
use super::store::Store;
use super::stored::{self, Stored};
use super::{Data, Load, worker};
use crate::format;

/// A browser opens this many connections to one host.
const TABLES_AT_ONCE: usize = 6;
/// The share of the progress that fetching tables stands for, on a static site.
const FETCHING_SHARE: f64 = 0.3;

/// Sends a question to the server or to the web worker.
#[derive(Clone, Copy)]
pub(super) struct Dispatcher {
    pub api: Api,
    pub progress: Progress,
    pub tables: Store<Stored<Table>>,
    pub fronts: Store<Front>,
}

/// The part of a finished job that the page reads. The worker writes the same.
#[derive(Deserialize)]
struct Done {
    choice: Option<Choice>,
    rivals: Option<Rivals>,
}

const NO_ANSWER: &str = "The job ended without an answer: reload the page.";

impl Dispatcher {
    pub async fn choice(self, request: String) -> Result<Choice, String> {
        Ok(self.ask(Topic::Choice, "choices", request).await?.choice.ok_or(NO_ANSWER)?)
    }

    pub async fn rivals(self, request: String) -> Result<Rivals, String> {
        Ok(self.ask(Topic::Rivals, "rivals", request).await?.rivals.ok_or(NO_ANSWER)?)
    }

    async fn ask(self, topic: Topic, route: &'static str, request: String) -> Result<Done, String> {
        let meter = self.progress.meter(&request);
        let answer = match self.api.about().await?.server {
            true => jobs::run(self.api, route, &request, meter).await?,
            false => self.ask_worker(topic, parsed(route, request.as_bytes())?, meter).await?,
        };
        Ok(parsed(route, &answer)?)
    }

    async fn ask_worker(self, topic: Topic, settings: Settings, meter: Meter) -> Result<Vec<u8>, String> {
        TimeoutFuture::new(DEBOUNCE_MS).await;
        meter.show(0.0);
        let Question { budget, design, scenario } =
            Question::read(topic, &settings).map_err(format::explained)?;
        let mut fronts = Vec::new();
        for (rate, family) in budget.shipped_fronts() {
            fronts.push(self.fronts.awaited(family.key(rate), |name| stored::front(self.api, name)).await?);
        }
        let mut codes =
            budget.promising_codes(&scenario, &fronts.iter().map(Arc::as_ref).collect::<Vec<_>>());
        codes.extend(design.and_then(|design| design.tabulated_code()).filter(|own| !codes.contains(own)));

        let fetch = |key| self.tables.awaited(key, |key| stored::table(self.api, key));
        let mut arrivals = stream::iter(&codes).map(|code| fetch(code.key())).buffered(TABLES_AT_ONCE);
        let mut tables = Vec::new();
        while let Some(table) = arrivals.try_next().await? {
            tables.push(table.bytes.clone());
            meter.show(FETCHING_SHARE * tables.len() as f64 / codes.len() as f64);
        }
        let show = |done: f64| meter.show(FETCHING_SHARE + (1.0 - FETCHING_SHARE) * done);
        let early = |json: &str| {
            serde_json::from_str(json).into_iter().for_each(|choice| meter.show_preliminary(choice))
        };
        worker::result_in_stages(Job::Answer { topic, settings, tables }, show, early).await
    }
}

impl Data {
    /// What `choose` answers. The work stops once nothing reads this.
    pub fn choose(self, budget: &Budget, scenario: &Scenario) -> Load<Arc<Choice>> {
        let valid = Load::from(budget.validate(scenario).map_err(format::explained));
        valid.and_then(|()| self.choices.get(request(budget.pairs(), scenario)))
    }

    /// The share of [`Data::choose`] that is done, once it has begun.
    pub fn choose_progress(self, budget: &Budget, scenario: &Scenario) -> Option<f64> {
        self.progress.of(&request(budget.pairs(), scenario))
    }

    /// The answer so far, while [`Data::choose`] samples the link.
    pub fn preliminary_choice(self, budget: &Budget, scenario: &Scenario) -> Option<Arc<Choice>> {
        self.progress.preliminary(&request(budget.pairs(), scenario))
    }

    /// The designs that dominate `design`, and the nearest trade-offs. The work stops once nothing reads this.
    pub fn beaten(self, design: Design, scenario: &Scenario) -> Load<Arc<Rivals>> {
        let valid = Load::from(scenario.link.method(&design).map_err(format::explained));
        valid.and_then(|_| self.rivals.get(request(design.request().pairs(), scenario)))
    }

    /// The share of [`Data::beaten`] that is done, once it has begun.
    pub fn beaten_progress(self, design: Design, scenario: &Scenario) -> Option<f64> {
        self.progress.of(&request(design.request().pairs(), scenario))
    }
}
