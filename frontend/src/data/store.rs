//! A cache of values that are loaded asynchronously.
//!
//! A reply is stored under its own key and readers look up the key that they want now, so a slow reply can never
//! overwrite a newer choice. Work that nobody reads any more is dropped. A value may arrive in steps, each better than
//! the last.

use std::any::Any;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use futures::FutureExt;
use futures::future::{AbortHandle, LocalBoxFuture, abortable};
use leptos::prelude::*;
use leptos::reactive::graph::Observer;

use super::Load;

/// The type of a value is erased, so that all stores share their code and the WASM stays small.
type Value = Arc<dyn Any + Send + Sync>;

/// A future of a value and its progress, which is 1 if the value is final.
type Step<V> = LocalBoxFuture<'static, Result<(V, f64), String>>;

/// Gets the next step for a key.
type Fetch = Rc<dyn Fn(String) -> Step<Value>>;

/// The status of the entries that have readers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    /// The cause and the fix for each that failed.
    pub failures: Vec<String>,
    /// How many are queued or loading.
    pub working: usize,
    /// How many were stopped by the user.
    pub stopped: usize,
    /// Their mean progress, from 0 to 1.
    pub done: f64,
}

#[derive(Default)]
enum Work {
    #[default]
    Due,
    Running(AbortHandle),
    Stopped,
    Failed(String),
    Finished,
}

#[derive(Default)]
struct Entry {
    value: Option<Value>,
    done: f64,
    work: Work,
    readers: usize,
    /// The sequence number of its first request.
    asked: u64,
    changed: ArcTrigger,
}

impl Entry {
    fn load(&self) -> Load<Value> {
        match (&self.value, &self.work) {
            (Some(value), _) => Load::Ready(value.clone()),
            (None, Work::Failed(cause)) => Load::Failed(cause.clone()),
            (None, Work::Stopped) => Load::Failed("This was cancelled before it had a result.".to_owned()),
            (None, _) => Load::Pending,
        }
    }

    /// Leaves the work in this state, and ends it if it was running.
    fn set_work(&mut self, work: Work) {
        if let Work::Running(task) = std::mem::replace(&mut self.work, work) {
            task.abort();
        }
    }

    /// The order of loading, lowest first. Every entry gets a first value before any is refined, and the priority key
    /// leads in both phases.
    fn rank(&self, has_priority: bool) -> impl Ord + use<> {
        (self.value.is_some(), !has_priority, (1000.0 * self.done) as u32, Reverse(self.asked))
    }
}

struct Inner {
    entries: BTreeMap<String, Entry>,
    fetch: Fetch,
    /// How many things are loaded at once.
    concurrency: usize,
    /// Whether values arrive in steps.
    stepwise: bool,
    priority: Option<String>,
    requests: u64,
    scheduled: bool,
}

impl Inner {
    /// Stops what is not wanted, and gives the keys to start now.
    fn plan(&mut self) -> Vec<String> {
        let priority = self.priority.as_ref();
        let urgent = priority.and_then(|key| self.entries.get(key));
        let urgent = self.stepwise
            && urgent.is_some_and(|it| it.readers > 0 && it.value.is_none() && matches!(it.work, Work::Due));
        let (mut due, mut running) = (Vec::new(), 0);
        self.entries.retain(|key, entry| {
            let gives_way = urgent && matches!(entry.work, Work::Running(_));
            if gives_way || (entry.readers == 0 && !matches!(entry.work, Work::Finished)) {
                entry.set_work(Work::Due);
            }
            match entry.work {
                Work::Running(_) => running += 1,
                Work::Due if entry.readers > 0 => due.push((entry.rank(Some(key) == priority), key.clone())),
                _ => {}
            }
            entry.readers > 0 || entry.value.is_some()
        });
        due.sort_unstable();
        due.into_iter().take(self.concurrency - running).map(|(_, key)| key).collect()
    }

    fn status(&self) -> Status {
        let (mut status, mut read) = (Status::default(), 0.0);
        for entry in self.entries.values().filter(|entry| entry.readers > 0) {
            match &entry.work {
                Work::Due | Work::Running(_) => status.working += 1,
                Work::Stopped => status.stopped += 1,
                Work::Failed(cause) => status.failures.push(cause.clone()),
                Work::Finished => {}
            }
            read += 1.0;
            status.done += (entry.done - status.done) / read;
        }
        status
    }
}

/// The part of a [`Store`] that does not depend on the type of its values.
#[derive(Clone, Copy)]
pub struct Loader {
    inner: StoredValue<Inner, LocalStorage>,
    pub status: RwSignal<Status>,
}

impl Loader {
    fn new(concurrency: usize, stepwise: bool, fetch: Fetch) -> Self {
        let entries = BTreeMap::new();
        let inner =
            Inner { entries, fetch, concurrency, stepwise, priority: None, requests: 0, scheduled: false };
        Self { inner: StoredValue::new_local(inner), status: RwSignal::default() }
    }

    fn get(self, key: String) -> Load<Value> {
        let mut inner = self.inner.write_value();
        inner.requests += 1;
        let (asked, stepwise) = (inner.requests, inner.stepwise);
        let entry = inner.entries.entry(key.clone()).or_insert_with(|| Entry { asked, ..Entry::default() });
        let load = entry.load();
        // A read outside any memo or effect is never cleaned up, so it must not keep stepwise work running.
        if if stepwise { Observer::get().is_some() } else { entry.value.is_none() } {
            entry.changed.track();
            entry.readers += 1;
            drop(inner);
            self.schedule();
            on_cleanup(move || {
                self.inner.update_value(|inner| {
                    inner.entries.get_mut(&key).into_iter().for_each(|entry| entry.readers -= 1)
                });
                self.schedule();
            });
        }
        load
    }

    /// Gives this key priority over all others.
    pub fn set_priority(self, key: Option<String>) {
        self.inner.write_value().priority = key;
        self.schedule();
    }

    /// Forgets every failure, so that what is still wanted is fetched again.
    pub fn retry(self) {
        self.change(|work| matches!(work, Work::Failed(_)).then_some(Work::Due));
    }

    /// Stops all that is wanted now, and keeps the values so far. A key that is asked for later is fetched.
    pub fn stop(self) {
        self.change(|work| matches!(work, Work::Due | Work::Running(_)).then_some(Work::Stopped));
    }

    /// Goes on with what was stopped.
    pub fn resume(self) {
        self.change(|work| matches!(work, Work::Stopped).then_some(Work::Due));
    }

    fn change(self, next: fn(&Work) -> Option<Work>) {
        let mut changed = Vec::new();
        for entry in self.inner.write_value().entries.values_mut() {
            if let Some(work) = next(&entry.work) {
                entry.set_work(work);
                changed.push(entry.changed.clone());
            }
        }
        changed.iter().for_each(Notify::notify);
        self.schedule();
    }

    /// Runs [`Self::advance`] in a later task, once all readers have rerun.
    fn schedule(self) {
        if !std::mem::replace(&mut self.inner.write_value().scheduled, true) {
            set_timeout(move || self.advance(), std::time::Duration::ZERO);
        }
    }

    fn advance(self) {
        let mut inner = self.inner.write_value();
        inner.scheduled = false;
        let fetch = inner.fetch.clone();
        for key in inner.plan() {
            let Some(entry) = inner.entries.get_mut(&key) else { continue };
            let (task, handle) = abortable(fetch(key.clone()));
            entry.work = Work::Running(handle);
            wasm_bindgen_futures::spawn_local(async move {
                if let Ok(outcome) = task.await {
                    self.file(&key, outcome);
                }
            });
        }
        let status = inner.status();
        drop(inner);
        if *self.status.read_untracked() != status {
            self.status.set(status);
        }
    }

    fn file(self, key: &str, outcome: Result<(Value, f64), String>) {
        let changed = self.inner.write_value().entries.get_mut(key).map(|entry| {
            entry.work = match outcome {
                Ok((value, done)) => {
                    (entry.value, entry.done) = (Some(value), done);
                    if done < 1.0 { Work::Due } else { Work::Finished }
                }
                Err(cause) => Work::Failed(cause),
            };
            entry.changed.clone()
        });
        changed.iter().for_each(Notify::notify);
        self.schedule();
    }
}

/// Values by key, fetched when first read. Dropping the future of a fetch must stop its work.
pub struct Store<V> {
    pub loader: Loader,
    values: PhantomData<fn() -> V>,
}

impl<V> Clone for Store<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Store<V> {}

impl<V: Send + Sync + 'static> Store<V> {
    /// A store of values that arrive in one step. At most `concurrency` are loaded at a time.
    pub fn new<F>(concurrency: usize, fetch: impl Fn(String) -> F + 'static) -> Self
    where
        F: Future<Output = Result<V, String>> + 'static,
    {
        let whole = |value: Result<V, String>| Ok((Arc::new(value?) as Value, 1.0));
        let loader = Loader::new(concurrency, false, Rc::new(move |key| fetch(key).map(whole).boxed_local()));
        Self { loader, values: PhantomData }
    }

    /// A store of values that arrive in steps. Only one step of one value runs at a time.
    pub fn stepwise(fetch: impl Fn(String) -> Step<V> + 'static) -> Self {
        let erased = move |key| {
            fetch(key).map(|step| step.map(|(value, done)| (Arc::new(value) as Value, done))).boxed_local()
        };
        Self { loader: Loader::new(1, true, Rc::new(erased)), values: PhantomData }
    }

    /// The value for async code: the cached one, or else what `fetch` gives, which is then cached.
    pub async fn awaited<F>(self, key: String, fetch: impl FnOnce(String) -> F) -> Result<Arc<V>, String>
    where
        F: Future<Output = Result<V, String>>,
    {
        let known = self.loader.inner.read_value().entries.get(&key).and_then(|entry| entry.value.clone());
        if let Some(value) = known.and_then(|value| value.downcast().ok()) {
            return Ok(value);
        }
        let value = Arc::new(fetch(key.clone()).await?);
        self.loader.inner.write_value().entries.entry(key.clone()).or_default().set_work(Work::Finished);
        self.loader.file(&key, Ok((value.clone(), 1.0)));
        Ok(value)
    }

    /// The value as it stands. The calling memo or effect reruns when it changes.
    pub fn get(self, key: String) -> Load<Arc<V>> {
        self.loader
            .get(key)
            .map(|value| value.downcast().unwrap_or_else(|_| unreachable!("one type a store")))
    }
}
