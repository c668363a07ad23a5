//! The database in the data folder, and its last failure.
//!
//! Each read and write opens the file anew and holds no mutex meanwhile. So they do not block each other in this
//! process, and the user may delete or replace the file at any time between them, even if a killed write has left its
//! journal.

use std::{
    mem::{Discriminant, discriminant},
    path::PathBuf,
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, SystemTime},
};

use super::{Database, DatabaseError, Kind};
use crate::lock;

/// How long a read waits for another process's commit. After that the result is computed again, with the same outcome.
const READ_TIMEOUT: Duration = Duration::from_millis(250);

/// A file's length and modification time, or `None` if there is no file.
type Stamp = Option<(u64, Option<SystemTime>)>;

pub struct UserFile {
    path: PathBuf,
    cap_bytes: u32,
    failure: Mutex<Option<Failure>>,
    /// The file as it was when it last passed the integrity check, or was written after that.
    verified: Mutex<Stamp>,
    /// Whether the last read found the file locked. The next read then does not wait.
    locked: AtomicBool,
}

/// The last failure.
struct Failure {
    cause: Discriminant<DatabaseError>,
    /// Whether the file is corrupt, newer or not ours. It is then not touched until it changes.
    refused: bool,
    stamp: Stamp,
}

impl UserFile {
    pub fn new(path: PathBuf, cap_bytes: u32) -> Self {
        Self { path, cap_bytes, failure: Mutex::default(), verified: Mutex::default(), locked: false.into() }
    }

    /// Reads from the file, if it is there and fit to be read. It creates nothing.
    pub fn read<T>(&self, work: impl FnOnce(&Database) -> Result<T, DatabaseError>) -> Option<T> {
        if self.stamp().is_none() || self.is_refused() {
            return None;
        }
        let timeout = if self.locked.load(Relaxed) { Duration::ZERO } else { READ_TIMEOUT };
        let outcome =
            Database::existing(&self.path, timeout).and_then(|found| found.as_ref().map(work).transpose());
        self.locked.store(matches!(outcome, Err(DatabaseError::Locked)), Relaxed);
        match &outcome {
            // A lock that lasts is reported by the write that follows.
            Err(DatabaseError::Locked) => tracing::debug!("the data file is locked, and was not read"),
            Err(error) if self.stamp().is_some() => self.report(error),
            _ => {}
        }
        outcome.ok().flatten()
    }

    /// Verifies the whole file, and clears the last failure if the file is intact or gone.
    pub fn check(&self) {
        if self.stamp().is_none() || self.read(|database| self.verify(database)).is_some() {
            self.recover();
        }
    }

    /// Writes blobs in one transaction, and returns whether that worked. It waits up to `timeout` for another process.
    pub fn write(&self, blobs: &[(Kind, &str, &[u8])], timeout: Duration) -> bool {
        if self.is_refused() {
            return false;
        }
        let outcome = Database::create(&self.path, timeout).and_then(|mut database| {
            self.verify(&database)?;
            database.write_within(self.cap_bytes, blobs)
        });
        match &outcome {
            Ok(()) => {
                *lock(&self.verified) = self.stamp();
                self.recover();
            }
            Err(error) => self.report(error),
        }
        outcome.is_ok()
    }

    /// Whether nothing has failed since the last success. A refused file that has been removed no longer counts.
    pub fn is_healthy(&self) -> bool {
        let stamp = self.stamp();
        lock(&self.failure).as_ref().is_none_or(|failure| failure.refused && stamp.is_none())
    }

    /// Whether the file has changed since the last failure, so that a retry may succeed.
    pub fn has_changed_since_failure(&self) -> bool {
        let stamp = self.stamp();
        lock(&self.failure).as_ref().is_some_and(|failure| failure.stamp != stamp)
    }

    fn is_refused(&self) -> bool {
        let stamp = self.stamp();
        lock(&self.failure).as_ref().is_some_and(|failure| failure.refused && failure.stamp == stamp)
    }

    fn stamp(&self) -> Stamp {
        self.path.metadata().ok().map(|file| (file.len(), file.modified().ok()))
    }

    fn verify(&self, database: &Database) -> Result<(), DatabaseError> {
        let stamp = self.stamp();
        if *lock(&self.verified) != stamp {
            database.verify()?;
            *lock(&self.verified) = stamp;
        }
        Ok(())
    }

    /// Warns, unless the last warning was of the same kind.
    fn report(&self, error: &DatabaseError) {
        let (cause, stamp) = (discriminant(error), self.stamp());
        let refused =
            stamp.is_some() && !matches!(error, DatabaseError::Unavailable(_) | DatabaseError::Locked);
        let earlier = lock(&self.failure).replace(Failure { cause, refused, stamp });
        if earlier.is_none_or(|earlier| earlier.cause != cause) {
            tracing::warn!(
                "{} {error}. Until then results are still computed, but not kept there; --data-dir sets the folder",
                self.path.display()
            );
        }
    }

    fn recover(&self) {
        if lock(&self.failure).take().is_some() {
            tracing::info!("results are kept in {} again", self.path.display());
        }
    }
}
