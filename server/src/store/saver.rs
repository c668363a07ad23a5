//! Recent results in memory, and the thread that saves them.

use std::{
    io,
    sync::{Arc, Condvar, Mutex, PoisonError},
    thread::{self, JoinHandle},
    time::Duration,
};

use super::{Kind, file::UserFile};
use crate::lock;

/// How long a write waits for another process's lock. It is also how long a command may run on after its answer.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// The pauses after a failed write double from the first to the last.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LAST_PAUSE: Duration = Duration::from_secs(16);

/// The most bytes of saved results that stay in memory, where another process's lock cannot block a read.
const SAVED_BYTES: usize = 4_000_000;

/// Holds results until they are on disk, and the latest for a while after.
pub struct Saver {
    state: Mutex<State>,
    changed: Condvar,
    thread: Mutex<Option<JoinHandle<()>>>,
    cap_bytes: usize,
}

#[derive(Default)]
struct State {
    /// Oldest first.
    entries: Vec<Entry>,
    /// Whether the thread should try the file now.
    due: bool,
    finishing: bool,
}

#[derive(Clone)]
struct Entry {
    kind: Kind,
    key: Arc<str>,
    bytes: Arc<[u8]>,
    saved: bool,
}

impl Saver {
    /// Starts the thread. Past `cap_bytes`, the oldest results that could not be saved are lost.
    pub(super) fn start(file: Arc<UserFile>, cap_bytes: usize) -> io::Result<Arc<Self>> {
        let saver = Arc::new(Self {
            state: Mutex::default(),
            changed: Condvar::new(),
            thread: Mutex::default(),
            cap_bytes,
        });
        let shared = saver.clone();
        *lock(&saver.thread) =
            Some(thread::Builder::new().name("saver".into()).spawn(move || shared.run(&file))?);
        Ok(saver)
    }

    pub(super) fn get(&self, kind: Kind, key: &str) -> Option<Arc<[u8]>> {
        lock(&self.state).entries.iter().find(|entry| entry.is(kind, key)).map(|entry| entry.bytes.clone())
    }

    pub(super) fn keys(&self, kind: Kind) -> Vec<String> {
        let state = lock(&self.state);
        state.entries.iter().filter(|entry| entry.kind == kind).map(|entry| entry.key.to_string()).collect()
    }

    /// Adds a new result, and wakes the thread to save it.
    pub(super) fn save(&self, kind: Kind, key: &str, bytes: &[u8]) {
        let mut state = lock(&self.state);
        state.entries.retain(|entry| !entry.is(kind, key));
        state.entries.push(Entry { kind, key: key.into(), bytes: bytes.into(), saved: false });
        state.trim(false, self.cap_bytes);
        drop(state);
        self.retry();
    }

    /// Caches a result that was read from the file.
    pub(super) fn remember(&self, kind: Kind, key: &str, bytes: &[u8]) {
        let mut state = lock(&self.state);
        if !state.entries.iter().any(|entry| entry.is(kind, key)) {
            state.entries.push(Entry { kind, key: key.into(), bytes: bytes.into(), saved: true });
            state.trim(true, SAVED_BYTES);
        }
    }

    /// Wakes the thread to try the file now.
    pub(super) fn retry(&self) {
        lock(&self.state).due = true;
        self.changed.notify_one();
    }

    /// Waits for a last try to save what is left. Later results stay in memory.
    pub fn finish(&self) {
        lock(&self.state).finishing = true;
        self.changed.notify_one();
        if let Some(thread) = lock(&self.thread).take() {
            // A panic in that thread has already been printed, and affects no answer.
            let _ = thread.join();
        }
    }

    fn run(&self, file: &UserFile) {
        let mut pause = None;
        loop {
            let (unsaved, finishing) = self.wait(pause);
            if unsaved.is_empty() {
                if !finishing && !file.is_healthy() {
                    file.check();
                }
            } else {
                let blobs: Vec<_> =
                    unsaved.iter().map(|entry| (entry.kind, &*entry.key, &*entry.bytes)).collect();
                // A command that has waited for a lock once does not wait again.
                let timeout = if finishing && pause.is_some() { Duration::ZERO } else { WRITE_TIMEOUT };
                if file.write(&blobs, timeout) {
                    lock(&self.state).mark_saved(&unsaved);
                    pause = None;
                } else {
                    pause = Some(pause.map_or(FIRST_PAUSE, |pause| LAST_PAUSE.min(2 * pause)));
                }
            }
            if finishing {
                return;
            }
        }
    }

    /// Sleeps until there is work or the pause ends. Returns the unsaved entries, and whether this is the last try.
    fn wait(&self, pause: Option<Duration>) -> (Vec<Entry>, bool) {
        let idle = |state: &mut State| !state.due && !state.finishing;
        let woken = self.changed.wait_timeout_while(lock(&self.state), pause.unwrap_or(LAST_PAUSE), idle);
        let (mut state, _) = woken.unwrap_or_else(PoisonError::into_inner);
        state.due = false;
        (state.entries.iter().filter(|entry| !entry.saved).cloned().collect(), state.finishing)
    }
}

impl State {
    fn mark_saved(&mut self, written: &[Entry]) {
        for entry in &mut self.entries {
            entry.saved |= written.iter().any(|other| Arc::ptr_eq(&entry.bytes, &other.bytes));
        }
        self.trim(true, SAVED_BYTES);
    }

    /// Drops the oldest of the saved or of the unsaved results, until the rest take at most `bytes`.
    fn trim(&mut self, saved: bool, bytes: usize) {
        let sizes = self.entries.iter().filter(|entry| entry.saved == saved).map(|entry| entry.bytes.len());
        let mut excess = sizes.sum::<usize>().saturating_sub(bytes);
        self.entries.retain(|entry| {
            let dropped = excess > 0 && entry.saved == saved;
            if dropped {
                excess = excess.saturating_sub(entry.bytes.len());
            }
            !dropped
        });
    }
}

impl Entry {
    fn is(&self, kind: Kind, key: &str) -> bool {
        self.kind == kind && *self.key == *key
    }
}
