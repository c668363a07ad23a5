//! Tables, samples and fronts: from the store, or else computed once and kept.

use std::{collections::HashSet, path::Path};

use fec_model::{
    Control,
    design::InnerCode,
    paper::LATENCY_CAPS,
    report::Scenario,
    sampled::{Sample, SampleGoal, SampleKey},
    search::{Front, Query, search_under},
    weights::{DEFAULT_SEED, MODEL_VERSION, Table},
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    error::Error,
    store::{Kind, Store},
};

/// The source of every table, sample and front.
pub struct Results {
    /// Where they are kept.
    pub store: Store,
}

/// Which explorer this is.
#[derive(Serialize, ToSchema)]
pub struct About {
    /// The release.
    version: &'static str,
    /// Rises whenever the model's results change.
    model_version: u32,
    /// False in an exported site, which has only the stored tables and fronts.
    server: bool,
    /// The seed of the shipped tables.
    seed: u64,
}

impl Results {
    /// Opens the shipped results, and those in a data folder.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        Ok(Self { store: Store::open(folder)? })
    }

    /// The versions and the seed.
    pub fn about(&self, server: bool) -> Result<About, Error> {
        let seed = self.store.shipped(|database| database.meta("seed"))?.and_then(|seed| seed.parse().ok());
        let version = env!("CARGO_PKG_VERSION");
        Ok(About { version, model_version: MODEL_VERSION, server, seed: seed.unwrap_or(DEFAULT_SEED) })
    }

    /// A code's table, if it needs no computing.
    pub fn stored_table(&self, code: InnerCode) -> Result<Option<Table>, Error> {
        self.store.get(Kind::Table, &code.key(), |bytes| {
            Table::from_bytes(bytes).ok().filter(|table| table.code() == code)
        })
    }

    /// A code's table. It is computed and stored if it is not stored yet.
    pub fn table(&self, code: InnerCode, control: &Control) -> Result<Table, Error> {
        if let Some(table) = self.stored_table(code)? {
            return Ok(table);
        }
        let table = Table::on_demand(&code, control)?;
        self.store.put(Kind::Table, &code.key(), &table.to_bytes())?;
        Ok(table)
    }

    /// The stored sample that is most refined for a goal. It may not yet be precise enough.
    pub fn stored_sample(&self, key: &SampleKey, goal: Option<&SampleGoal>) -> Result<Option<Sample>, Error> {
        let for_goal = goal.map(|goal| (Kind::Sample, sample_name(key, Some(goal.at_default_effort()))));
        let general = [Kind::Sample, Kind::LegacySample].map(|kind| (kind, sample_name(key, None)));
        let decode = |bytes: &[u8]| Sample::from_bytes(bytes).ok().filter(|sample| sample.key() == *key);
        for (kind, name) in for_goal.into_iter().chain(general) {
            if let Some(sample) = self.store.get(kind, &name, decode)?.filter(|sample| sample.rounds() > 0) {
                return Ok(Some(sample));
            }
        }
        Ok(None)
    }

    /// A sample with more rounds than `last`, unless `last` already serves the goal. The new sample is stored, so that
    /// an interruption loses at most one round.
    pub fn next_round(
        &self,
        key: &SampleKey,
        goal: Option<&SampleGoal>,
        last: Option<&Sample>,
        control: &Control,
    ) -> Result<Sample, Error> {
        // Another request or process may have gone further, and its work must not be written over.
        let further = |stored: &Sample| last.is_none_or(|last| stored.rounds() > last.rounds());
        if let Some(stored) = self.stored_sample(key, goal)?.filter(further) {
            return Ok(stored);
        }
        let sample =
            last.map_or_else(|| Sample::first(key, control), |last| last.refined_for(goal, control))?;
        self.store.put(Kind::Sample, &sample_name(key, sample.goal()), &sample.to_bytes())?;
        Ok(sample)
    }

    /// A sample that is precise enough for `goal`, or with no goal a rough one for any target. `on_round` gets the
    /// progress from 0 to 1.
    pub fn sample(
        &self,
        key: &SampleKey,
        goal: Option<&SampleGoal>,
        control: &Control,
        on_round: impl Fn(f64),
    ) -> Result<Sample, Error> {
        let mut sample = self.next_round(key, goal, None, control)?;
        while !sample.serves(goal) {
            on_round(sample.progress_for(goal));
            sample = self.next_round(key, goal, Some(&sample), control)?;
        }
        Ok(sample)
    }

    /// The answer to a query, if it needs no search.
    pub fn stored_front(&self, query: &Query, scenario: &Scenario) -> Result<Option<Front>, Error> {
        let query = &query.under(scenario)?;
        query.validate()?;
        let get = |key: &str| self.store.get(Kind::Front, key, |bytes| Front::from_bytes(bytes).ok());
        let shipped = query
            .shipped()
            .filter(|_| query.expresses(scenario))
            .map(|(rate, family)| get(&family.key(rate)))
            .transpose()?;
        match shipped.flatten() {
            Some(front) => Ok(Some(front.narrowed(query))),
            None => get(&search_key(query, scenario)?),
        }
    }

    /// The answer to a query. Before a search, `announce` is called with the number of tables that are not stored yet.
    pub fn front(
        &self,
        query: &Query,
        scenario: &Scenario,
        control: &Control,
        announce: impl FnOnce(usize),
    ) -> Result<Front, Error> {
        if let Some(front) = self.stored_front(query, scenario)? {
            return Ok(front);
        }
        announce(self.missing_tables(query)?);
        let front = search_under(query, scenario, &self.tables(control), control)?;
        self.store.put(Kind::Front, &search_key(query, scenario)?, &front.to_bytes())?;
        Ok(front)
    }

    /// The source of tables for a search or an audit, which stops between them when `control` is cancelled.
    pub fn tables(&self, control: &Control) -> impl Fn(&InnerCode) -> Result<Table, fec_model::Error> {
        move |code| {
            control.check()?;
            // A separate `Control` keeps the table's steps out of the search's progress.
            let table = self.table(*code, &Control::default());
            table.map_err(|error| fec_model::Error::Invalid { field: "table", message: error.to_string() })
        }
    }

    fn missing_tables(&self, query: &Query) -> Result<usize, Error> {
        let stored = self.store.keys(Kind::Table)?;
        let missing = |variants: &Vec<InnerCode>| {
            let count = variants.iter().filter(|code| !stored.contains(&code.key())).count();
            if count > 0 && query.covers(variants[0]) { count } else { 0 }
        };
        Ok(query.inner_codes().iter().map(missing).sum())
    }
}

/// The text that names a sample, in the store and among the jobs.
pub fn sample_name(key: &SampleKey, goal: Option<SampleGoal>) -> String {
    goal.map_or(key.to_string(), |goal| format!("{key}@{goal}"))
}

/// The text that names a search, in the store and among the jobs.
pub fn search_key(query: &Query, scenario: &Scenario) -> Result<String, Error> {
    let query = query.under(scenario)?;
    let mut key = serde_json::to_string(&query)?;
    if !query.expresses(scenario) {
        let moving =
            Scenario::default().with_target(scenario.metric, scenario.target).with_link(scenario.link);
        key.extend(moving.pairs().iter().map(|(name, text)| format!("&{name}={text}")));
    }
    Ok(key)
}

/// The optional extension of a stored result's name. Some hosts refuse a file with none, or take it for text.
pub const STORED_EXTENSION: &str = ".bin";

/// The suffix of a front's name that selects its [`curves`].
pub const CURVES: &str = "-curves";

/// Reduces a stored front to the members of its cuts at the paper's latency caps. That is all that the page needs at
/// first, and is much smaller.
pub fn curves(stored: &[u8]) -> Result<Vec<u8>, Error> {
    let mut front = Front::from_bytes(stored)?;
    let cuts = LATENCY_CAPS.into_iter().flat_map(|cap| front.cut(cap));
    let kept: HashSet<_> = cuts.map(|member| member.design).collect();
    front.members.retain(|member| kept.contains(&member.design));
    Ok(front.to_bytes())
}
