//! Samples of real links. They arrive round by round, from the server or else from the web worker.
//!
//! Each is refined for the page's target and its design's T. A new T or target starts from the rounds that are already
//! loaded, and needs no request if those are precise enough.

use std::collections::BTreeMap;
use std::sync::Arc;

use fec_frontend::Job;
use fec_model::design::{Design, Modulation};
use fec_model::link::Link;
use fec_model::report::Scenario;
use fec_model::sampled::{Sample, SampleGoal, SampleKey};
use futures::FutureExt;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;

use super::api::{Api, RetryPolicy, unreadable};
use super::jobs::DEBOUNCE_MS;
use super::store::{Loader, Store};
use super::stored::Stored;
use super::{Data, Load, worker};
use crate::format;

/// What a sample is refined for. The sample of a measured line needs no goal.
type Goal = Option<SampleGoal>;

/// The latest sample for one goal.
#[derive(Clone)]
pub(super) struct Rounds {
    pub sample: Arc<Sample>,
    /// Whether it is precise enough for that goal.
    pub is_enough: bool,
}

/// The samples of the page.
#[derive(Clone, Copy)]
pub(super) struct Samples {
    /// The samples by [`name`].
    store: Store<Rounds>,
    cache: StoredValue<SampleCache>,
    /// The target, the electrical links and the effort that every sample is refined for.
    purpose: Memo<Scenario>,
}

#[derive(Default)]
struct SampleCache {
    /// The sample with the most rounds, for each key and [`Sample::goal`] as text.
    furthest: BTreeMap<(SampleKey, Option<String>), Arc<Stored<Sample>>>,
    /// Whether a sample is precise enough for a goal, by [`name`] and rounds. It is cached because it takes
    /// milliseconds.
    verdicts: BTreeMap<(String, u32), bool>,
}

/// The key and the goal as one text.
fn name(key: &SampleKey, goal: &Goal) -> String {
    goal.map_or(key.to_string(), |goal| format!("{key} {goal}"))
}

impl SampleCache {
    /// The sample that a run for this goal goes on from.
    fn start(&self, key: SampleKey, goal: &Goal) -> Option<Arc<Stored<Sample>>> {
        let own = self.furthest.get(&(key, goal.map(|goal| goal.at_default_effort().to_string())));
        own.or(self.furthest.get(&(key, None))).cloned()
    }

    fn rounds(&mut self, sample: Arc<Sample>, goal: &Goal) -> Rounds {
        let verdict = self.verdicts.entry((name(&sample.key(), goal), sample.rounds()));
        Rounds { is_enough: *verdict.or_insert_with(|| sample.serves(goal.as_ref())), sample }
    }

    fn keep(&mut self, stored: Stored<Sample>) {
        let place = (stored.value.key(), stored.value.goal().map(|goal| goal.to_string()));
        if self.furthest.get(&place).is_none_or(|known| known.value.rounds() < stored.value.rounds()) {
            self.furthest.insert(place, Arc::new(stored));
        }
    }
}

impl Samples {
    pub fn new(api: Api, scenario: Memo<Scenario>) -> Self {
        let cache = StoredValue::default();
        let store = Store::stepwise(move |name| next(api, cache, name).boxed_local());
        Self { store, cache, purpose: Memo::new(move |_| scenario.get().with_point(None)) }
    }

    pub fn loader(self) -> Loader {
        self.store.loader
    }

    fn wanted(self, design: &Design, link: &Link) -> Option<(SampleKey, Goal)> {
        let key = SampleKey::of(design, link)?;
        // On any modulation but PAM4 the goal depends on the line, which a sweep varies.
        let purpose = self.purpose.get();
        let purpose =
            if design.modulation() == Modulation::Pam4 { purpose } else { purpose.with_link(*link) };
        Some((key, Some(purpose.sample_goal(design))))
    }
}

/// Gets a sample with at least one more round than is loaded, and its progress from 0 to 1.
async fn next(api: Api, cache: StoredValue<SampleCache>, name: String) -> Result<(Rounds, f64), String> {
    let (key_text, goal_text) = name.split_once(' ').map_or((&*name, None), |(key, goal)| (key, Some(goal)));
    let key: SampleKey = key_text.parse().map_err(format::explained)?;
    let goal: Goal = goal_text.map(str::parse).transpose().map_err(format::explained)?;
    let last = cache.read_value().start(key, &goal);
    let wanted = last.as_ref().map_or(0, |last| last.value.rounds()) + 1;
    let query = goal.map(|goal| format!("&goal={goal}")).unwrap_or_default();
    let path = format!("samples/{key}.bin?rounds={wanted}{query}");
    let mut policy = RetryPolicy::COMPUTED;
    match &last {
        Some(_) => policy.retries = RetryPolicy::UNDER_WAY.retries,
        None => TimeoutFuture::new(DEBOUNCE_MS).await,
    }
    let bytes = if api.about().await?.server {
        api.get(&path, policy).await?
    } else {
        let last = last.map(|last| last.bytes.clone());
        worker::result(Job::Sample { key: key_text.into(), goal: goal_text.map(Into::into), last }, |_| ())
            .await?
    };
    let sample = Arc::new(Sample::from_bytes(&bytes).map_err(|error| unreadable(&path, &error))?);
    let rounds = cache.write_value().rounds(sample.clone(), &goal);
    let is_for_goal =
        sample.goal().is_none_or(|own| goal.is_some_and(|goal| own == goal.at_default_effort()));
    // A wrong or stale sample is refused, or the page would ask for the same round for ever.
    if sample.key() != key || !is_for_goal || !(rounds.is_enough || sample.rounds() >= wanted) {
        return Err(unreadable(
            &path,
            &"it is not the sample that was requested, perhaps because of a caching proxy",
        )
        .into());
    }
    let done = if rounds.is_enough { 1.0 } else { sample.progress_for(goal.as_ref()) };
    cache.write_value().keep(Stored { value: sample, bytes });
    Ok((rounds, done))
}

impl Data {
    /// The best sample so far of `design` on `link`, if it needs one. It is refined for as long as it is read.
    pub(super) fn sample(self, design: &Design, link: &Link) -> Load<Option<Rounds>> {
        self.rounds(self.samples.wanted(design, link))
    }

    /// Like `sample`, for the sample that turns the measured BER of `scenario` into an SNR.
    pub(super) fn line_sample(self, scenario: &Scenario) -> Load<Option<Rounds>> {
        self.rounds(scenario.line_sample_key().map(|key| (key, None)))
    }

    /// Like `sample`, for the sample of the ideal link, if the penalty needs one.
    pub(super) fn ideal_sample(self, design: &Design, link: &Link) -> Load<Option<Rounds>> {
        self.rounds(SampleKey::of_ideal(design, link).map(|key| (key, None)))
    }

    fn rounds(self, wanted: Option<(SampleKey, Goal)>) -> Load<Option<Rounds>> {
        let Samples { store, cache, .. } = self.samples;
        let Some((key, goal)) = wanted else { return Load::Ready(None) };
        let start = cache.read_value().start(key, &goal);
        let start = start.map(|start| cache.write_value().rounds(start.value.clone(), &goal));
        if start.as_ref().is_some_and(|start| start.is_enough) {
            return Load::Ready(start);
        }
        match store.get(name(&key, &goal)) {
            Load::Ready(rounds) => Load::Ready(Some(Rounds::clone(&rounds))),
            _ if start.is_some() => Load::Ready(start),
            waiting => waiting.map(|_| None),
        }
    }

    /// Whether the sample of `design` on `link` is still being refined, so that its figures may change.
    pub fn is_refining(self, design: &Design, link: &Link) -> bool {
        self.sample(design, link).ready().and_then(Option::as_ref).is_some_and(|rounds| !rounds.is_enough)
    }

    /// Loads this design's table and sample before those of pins and sweeps.
    pub fn prioritise(self, design: Design, link: Link) {
        self.tables.loader.set_priority(design.tabulated_code().map(|code| code.key()));
        self.samples
            .loader()
            .set_priority(self.samples.wanted(&design, &link).map(|(key, goal)| name(&key, &goal)));
    }
}
