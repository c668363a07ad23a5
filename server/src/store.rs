//! Where results are found and kept: those shipped in the binary, then the user's own.
//!
//! Trouble with the user's file is never an error. It is reported once, and results stay in memory.

mod database;
mod error;
#[cfg(test)]
mod tests;

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::Mutex,
};

pub use database::{Database, Kind};
pub use error::DatabaseError;

use crate::{error::Error, lock};

/// The name of a database, in a data folder as in `data/`.
pub const FILE_NAME: &str = "fec-explorer.sqlite";

/// The most that the user's results may take, in bytes. The oldest go first.
const CAP_BYTES: u32 = 50_000_000;

static SHIPPED: &[u8] = include_bytes!(env!("SHIPPED_DATABASE"));

/// Blobs by kind and key.
pub struct Store {
    shipped: Mutex<Database>,
    file: Mutex<UserFile>,
    /// What could not be written to the file.
    memory: Mutex<Database>,
    cap_bytes: u32,
}

impl Store {
    /// The shipped results and those in `folder`, which is not created until there is one to keep.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        Self::with_shipped(SHIPPED, folder)
    }

    fn with_shipped(image: &'static [u8], folder: &Path) -> Result<Self, Error> {
        let mut file = UserFile { path: folder.join(FILE_NAME), open: None, refused: false, warning: None };
        // A bad file is reported now, even if no result is ever wanted from it.
        file.read(|_| Ok(()));
        Ok(Self {
            shipped: Mutex::new(Database::embedded(image).map_err(built_in)?),
            file: Mutex::new(file),
            memory: Mutex::new(Database::in_memory().map_err(built_in)?),
            cap_bytes: CAP_BYTES,
        })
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
        let decode = |bytes: Option<Vec<u8>>| {
            let corrupt = || DatabaseError::Corrupt(format!("{key} cannot be decoded"));
            bytes.map(|bytes| decode(&bytes).ok_or_else(corrupt)).transpose()
        };
        if let Some(found) = decode(self.shipped(|database| database.get(kind, key))?).map_err(built_in)? {
            return Ok(Some(found));
        }
        let read = |database: &Database| decode(database.get(kind, key)?);
        let unsaved = read(&lock(&self.memory)).map_err(built_in)?;
        Ok(unsaved.or_else(|| lock(&self.file).read(read).flatten()))
    }

    /// The keys of all results of a kind.
    pub fn keys(&self, kind: Kind) -> Result<HashSet<String>, Error> {
        let shipped = self.shipped(|database| database.keys(kind))?;
        let unsaved = lock(&self.memory).keys(kind).map_err(built_in)?;
        let saved = lock(&self.file).read(|database| database.keys(kind)).unwrap_or_default();
        Ok([shipped, unsaved, saved].into_iter().flatten().collect())
    }

    /// Keeps a result: on disk if that works, and else in memory.
    pub fn put(&self, kind: Kind, key: &str, bytes: &[u8]) -> Result<(), Error> {
        let write = |database: &mut Database| {
            database.write(&[(kind, key, bytes)], &[])?;
            database.trim(self.cap_bytes)
        };
        let written = lock(&self.file).with(write);
        written.map_or_else(|| write(&mut lock(&self.memory)).map_err(built_in), Ok)
    }

    /// Whether every result so far could be read from and kept in the data folder.
    pub fn is_sound(&self) -> bool {
        lock(&self.file).warning.is_none()
    }
}

fn built_in(error: DatabaseError) -> Error {
    Error::System(format!("the database built into this program {error}; reinstall fec-explorer"))
}

/// The database in the data folder.
struct UserFile {
    path: PathBuf,
    open: Option<Database>,
    /// It is corrupt, newer or not ours, and is not touched again.
    refused: bool,
    /// The last one given, so that it is not repeated.
    warning: Option<String>,
}

impl UserFile {
    /// Like [`UserFile::with`], but creates nothing.
    fn read<T>(&mut self, work: impl FnOnce(&Database) -> Result<T, DatabaseError>) -> Option<T> {
        let exists = self.open.is_some() || self.path.exists();
        exists.then(|| self.with(|database| work(database))).flatten()
    }

    /// Works on the file, or warns that it cannot.
    fn with<T>(&mut self, work: impl FnOnce(&mut Database) -> Result<T, DatabaseError>) -> Option<T> {
        if self.refused {
            return None;
        }
        let database = self.open.take().map_or_else(|| Database::open(&self.path), Ok);
        let error = match database.and_then(|database| work(self.open.insert(database))) {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        self.refused = !matches!(error, DatabaseError::Unavailable(_));
        let warning = format!(
            "{} {error}. Until then results are still computed, but not kept there; --data-dir sets the folder",
            self.path.display()
        );
        if self.warning.as_ref() != Some(&warning) {
            tracing::warn!("{warning}");
        }
        self.warning = Some(warning);
        None
    }
}
