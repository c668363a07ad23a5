//! The database in the data folder, and what is wrong with it.
//!
//! Each read and write opens the file anew and holds no mutex meanwhile. So none waits for another, and the
//! user may delete or replace the file between any two of them, even where a write that was killed has left its journal.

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

/// How long a read waits for a commit. Past that, the result is computed again, and comes out the same.
const READ_PATIENCE: Duration = Duration::from_millis(250);

/// A file's length and time of change, or none if there is no file.
type Stamp = Option<(u64, Option<SystemTime>)>;

pub struct UserFile {
    path: PathBuf,
    cap_bytes: u32,
    trouble: Mutex<Option<Trouble>>,
    /// The file as it was when it last passed the integrity check, or was written after that.
    verified: Mutex<Stamp>,
    /// The last read found it locked, so the next does not wait again.
    locked: AtomicBool,
}

/// The last failure.
struct Trouble {
    cause: Discriminant<DatabaseError>,
    /// The file is corrupt, newer or not ours, and is not touched until it changes.
    refused: bool,
    stamp: Stamp,
}

impl UserFile {
    pub fn new(path: PathBuf, cap_bytes: u32) -> Self {
        Self { path, cap_bytes, trouble: Mutex::default(), verified: Mutex::default(), locked: false.into() }
    }

    /// Reads from the file, if it is there and fit to be read. It creates nothing.
    pub fn read<T>(&self, work: impl FnOnce(&Database) -> Result<T, DatabaseError>) -> Option<T> {
        if self.stamp().is_none() || self.is_refused() {
            return None;
        }
        let patience = if self.locked.load(Relaxed) { Duration::ZERO } else { READ_PATIENCE };
        let outcome =
            Database::existing(&self.path, patience).and_then(|found| found.as_ref().map(work).transpose());
        self.locked.store(matches!(outcome, Err(DatabaseError::Locked)), Relaxed);
        match &outcome {
            // A lock that lasts is reported by the write that follows.
            Err(DatabaseError::Locked) => tracing::debug!("the data file is locked, and was not read"),
            Err(error) if self.stamp().is_some() => self.report(error),
            _ => {}
        }
        outcome.ok().flatten()
    }

    /// Reads all of the file. If it is whole, or gone, there is no trouble.
    pub fn check(&self) {
        if self.stamp().is_none() || self.read(|database| self.verify(database)).is_some() {
            self.recover();
        }
    }

    /// Writes blobs, all or none, and says whether it did. It waits `patience` for another process.
    pub fn write(&self, blobs: &[(Kind, &str, &[u8])], patience: Duration) -> bool {
        if self.is_refused() {
            return false;
        }
        let outcome = Database::create(&self.path, patience).and_then(|mut database| {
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

    /// Whether nothing has failed since the last success. A refused file that is gone is no trouble.
    pub fn is_sound(&self) -> bool {
        let stamp = self.stamp();
        lock(&self.trouble).as_ref().is_none_or(|trouble| trouble.refused && stamp.is_none())
    }

    /// Whether another try may go better than the last.
    pub fn has_changed_since_trouble(&self) -> bool {
        let stamp = self.stamp();
        lock(&self.trouble).as_ref().is_some_and(|trouble| trouble.stamp != stamp)
    }

    fn is_refused(&self) -> bool {
        let stamp = self.stamp();
        lock(&self.trouble).as_ref().is_some_and(|trouble| trouble.refused && trouble.stamp == stamp)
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
        let earlier = lock(&self.trouble).replace(Trouble { cause, refused, stamp });
        if earlier.is_none_or(|earlier| earlier.cause != cause) {
            tracing::warn!(
                "{} {error}. Until then results are still computed, but not kept there; --data-dir sets the folder",
                self.path.display()
            );
        }
    }

    fn recover(&self) {
        if lock(&self.trouble).take().is_some() {
            tracing::info!("results are kept in {} again", self.path.display());
        }
    }
}
