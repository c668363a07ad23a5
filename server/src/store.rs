//! Finds and keeps results: first those shipped in the binary, then the user's own.
//!
//! A new result goes to memory, and a thread saves it from there, so that no answer waits for the disk. A failure of
//! the user's file is never an error. It is logged once, and saving resumes when the file works again.

mod database;
mod error;
mod file;
mod journal;
mod saver;
#[cfg(test)]
mod tests;

use std::{
    collections::HashSet,
    path::Path,
    sync::{Arc, Mutex},
};

pub use database::{Database, Kind};
pub use error::DatabaseError;
pub use saver::Saver;

use self::file::UserFile;
use crate::{error::Error, lock};

/// The name of a database, in a data folder as in `data/`.
pub const FILE_NAME: &str = "fec-explorer.sqlite";

/// The most that the user's results may take, in bytes: in the file, and again in memory. The oldest go first.
const CAP_BYTES: u32 = 50_000_000;

static SHIPPED: &[u8] = include_bytes!(env!("SHIPPED_DATABASE"));

/// Blobs by kind and key. Dropping it waits for what is still to be saved.
pub struct Store {
    shipped: Mutex<Database>,
    file: Arc<UserFile>,
    saver: Arc<Saver>,
}

impl Store {
    /// The shipped results and those in `folder`, which is not touched until a result is not shipped.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        Self::with_shipped(SHIPPED, folder, CAP_BYTES)
    }

    fn with_shipped(image: &'static [u8], folder: &Path, cap_bytes: u32) -> Result<Self, Error> {
        let shipped = Mutex::new(Database::embedded(image).map_err(built_in)?);
        let file = Arc::new(UserFile::new(folder.join(FILE_NAME), cap_bytes));
        let saver = Saver::start(file.clone(), cap_bytes as usize);
        Ok(Self { shipped, file, saver: saver.map_err(|error| Error::io("start a thread", &error))? })
    }

    /// Reads from the shipped results alone. It never waits for the disk.
    pub fn shipped<T>(&self, read: impl FnOnce(&Database) -> Result<T, DatabaseError>) -> Result<T, Error> {
        read(&lock(&self.shipped)).map_err(built_in)
    }

    /// A result as `decode` reads it. Shipped ones come first, so that every user sees the same.
    pub fn get<T>(
        &self,
        kind: Kind,
        key: &str,
        decode: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        if let Some(bytes) = self.shipped(|database| database.get(kind, key))? {
            let unreadable = || built_in(DatabaseError::Corrupt(format!("{key} cannot be decoded")));
            return decode(&bytes).map(Some).ok_or_else(unreadable);
        }
        if let Some(bytes) = self.saver.get(kind, key) {
            return decode(&bytes).map(Some).ok_or_else(Error::bug);
        }
        // A result that passes its checksum but cannot be decoded is in a later release's format, and is ignored.
        let stored = self.file.read(|database| database.get(kind, key)).flatten();
        let Some((found, bytes)) = stored.and_then(|bytes| Some((decode(&bytes)?, bytes))) else {
            return Ok(None);
        };
        self.saver.remember(kind, key, &bytes);
        Ok(Some(found))
    }

    /// The keys of all results of a kind.
    pub fn keys(&self, kind: Kind) -> Result<HashSet<String>, Error> {
        let shipped = self.shipped(|database| database.keys(kind))?;
        let recent = self.saver.keys(kind);
        let saved = self.file.read(|database| database.keys(kind)).unwrap_or_default();
        Ok([shipped, recent, saved].into_iter().flatten().collect())
    }

    /// Keeps a result: in memory at once, and on disk as soon as that works.
    pub fn put(&self, kind: Kind, key: &str, bytes: &[u8]) -> Result<(), Error> {
        self.saver.save(kind, key, bytes);
        Ok(())
    }

    /// Reports a bad file now, rather than when a result is first wanted from it.
    pub fn check(&self) {
        self.file.check();
    }

    /// Whether the data folder works, as far as is known. It never opens the file.
    pub fn is_healthy(&self) -> bool {
        let is_healthy = self.file.is_healthy();
        if self.file.has_changed_since_failure() {
            self.saver.retry();
        }
        is_healthy
    }

    /// The saver, for an owner that may never drop the store and so must call [`Saver::finish`] itself.
    pub fn saver(&self) -> Arc<Saver> {
        self.saver.clone()
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.saver.finish();
    }
}

fn built_in(error: DatabaseError) -> Error {
    Error::System(format!("the database built into this program {error}; reinstall fec-explorer"))
}
