//! A cache of things that take time to arrive.
//!
//! A reply is filed under its own key and readers look up the key that they want now, so a slow
//! reply can never overwrite a newer choice. Work that nobody reads any more is dropped.

use std::collections::BTreeMap;
use std::rc::Rc;

use futures::future::{AbortHandle, LocalBoxFuture, abortable};
use leptos::prelude::*;

/// How many things are loaded at once. The rest wait, the latest request first.
const LANES: usize = 3;

/// Something that has been asked for.
#[derive(Clone, Debug, PartialEq)]
pub enum Load<T> {
    Pending,
    Ready(T),
    /// The cause and the fix.
    Failed(String),
}

impl<T> Load<T> {
    /// The value, if it has arrived.
    pub fn ready(&self) -> Option<&T> {
        match self {
            Self::Ready(value) => Some(value),
            _ => None,
        }
    }

    /// Goes on from the value to something else that may have to load.
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Load<U>) -> Load<U> {
        match self {
            Self::Pending => Load::Pending,
            Self::Ready(value) => next(value),
            Self::Failed(cause) => Load::Failed(cause),
        }
    }

    /// Changes the value, if it has arrived.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Load<U> {
        self.and_then(|value| Load::Ready(change(value)))
    }

    /// What to tell the user while there is no value. `what` names it.
    pub fn excuse(&self, what: &str) -> Option<String> {
        match self {
            Self::Pending => Some(format!("Loading {what}…")),
            Self::Ready(_) => None,
            Self::Failed(cause) => Some(cause.clone()),
        }
    }
}

impl<T, E: ToString> From<Result<T, E>> for Load<T> {
    fn from(result: Result<T, E>) -> Self {
        result.map_or_else(|error| Self::Failed(error.to_string()), Self::Ready)
    }
}

type Fetch<K, V> = Rc<dyn Fn(K) -> LocalBoxFuture<'static, Result<V, String>>>;

struct Entry<V> {
    load: ArcRwSignal<Load<V>>,
    readers: usize,
}

struct Inner<K, V> {
    entries: BTreeMap<K, Entry<V>>,
    waiting: Vec<K>,
    running: Vec<(K, AbortHandle)>,
    fetch: Fetch<K, V>,
}

/// Values by key, fetched when first read.
pub struct Store<K: 'static, V: 'static>(StoredValue<Inner<K, V>, LocalStorage>);

impl<K, V> Clone for Store<K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V> Copy for Store<K, V> {}

impl<K: Ord + Clone + Send + Sync, V: Clone + Send + Sync> Store<K, V> {
    /// An empty store. Dropping a future of `fetch` must stop its work.
    pub fn new(fetch: impl Fn(K) -> LocalBoxFuture<'static, Result<V, String>> + 'static) -> Self {
        Self(StoredValue::new_local(Inner {
            entries: BTreeMap::new(),
            waiting: Vec::new(),
            running: Vec::new(),
            fetch: Rc::new(fetch),
        }))
    }

    /// The value as it stands. The calling memo or effect reruns when it arrives.
    pub fn get(self, key: K) -> Load<V> {
        let mut inner = self.0.write_value();
        let entry = inner
            .entries
            .entry(key.clone())
            .or_insert_with(|| Entry { load: ArcRwSignal::new(Load::Pending), readers: 0 });
        let load = entry.load.get();
        if matches!(load, Load::Ready(_)) {
            return load;
        }
        entry.readers += 1;
        if matches!(load, Load::Pending)
            && !inner.waiting.contains(&key)
            && !inner.running.iter().any(|run| run.0 == key)
        {
            inner.waiting.push(key.clone());
        }
        on_cleanup(move || {
            self.0.update_value(|inner| {
                inner.entries.get_mut(&key).into_iter().for_each(|entry| entry.readers -= 1)
            });
            self.schedule();
        });
        self.schedule();
        load
    }

    /// Forgets every failure, so that what is still wanted is fetched again.
    pub fn retry(self) {
        let loads: Vec<_> = self.0.read_value().entries.values().map(|entry| entry.load.clone()).collect();
        for load in loads {
            if matches!(*load.read_untracked(), Load::Failed(_)) {
                load.set(Load::Pending);
            }
        }
    }

    /// Runs [`Self::advance`] once all readers have had their turn.
    fn schedule(self) {
        set_timeout(move || self.advance(), std::time::Duration::ZERO);
    }

    fn advance(self) {
        let mut inner = self.0.write_value();
        let Inner { entries, waiting, running, fetch } = &mut *inner;
        let wanted = |key: &K| entries.get(key).is_some_and(|entry| entry.readers > 0);
        waiting.retain(wanted);
        running.extract_if(.., |(key, _)| !wanted(key)).for_each(|(_, task)| task.abort());
        while running.len() < LANES
            && let Some(key) = waiting.pop()
        {
            let (task, handle) = abortable(fetch(key.clone()));
            running.push((key.clone(), handle));
            let load = entries[&key].load.clone();
            wasm_bindgen_futures::spawn_local(async move {
                if let Ok(result) = task.await {
                    self.0.update_value(|inner| inner.running.retain(|run| run.0 != key));
                    load.set(result.into());
                    self.advance();
                }
            });
        }
    }
}
