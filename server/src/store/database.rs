//! The SQLite file format, the same for the shipped results and for a user's own.
//!
//! The header's application id marks the file as ours and its user version is the format.
//! Each result is an opaque blob with a checksum and the model version that computed it.

use std::{path::Path, time::Duration};

use fec_model::weights::MODEL_VERSION;
use rusqlite::{Connection, MAIN_DB, OpenFlags, OptionalExtension, TransactionBehavior, params};

use super::{DatabaseError, journal};

/// "FECX" in ASCII.
const APPLICATION_ID: u32 = 0x4645_4358;
const FORMAT_VERSION: u32 = 1;

/// With large pages, blobs of a kilobyte or two leave little unused space.
const PAGE_BYTES: u32 = 32_768;

/// How long to wait for another process's write.
const BUSY_TIMEOUT: Duration = Duration::from_secs(10);

const SCHEMA: &str = "
    CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE results (
        id INTEGER PRIMARY KEY, -- rises with the time of writing
        kind TEXT NOT NULL,
        key TEXT NOT NULL,
        model_version INTEGER NOT NULL,
        crc32 INTEGER NOT NULL,
        bytes BLOB NOT NULL,
        UNIQUE (kind, key)
    );";

/// What a blob holds. A release ignores the kinds that it does not know, so a new kind needs no new format version.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The error-weight table of an inner code.
    Table,
    /// The Pareto front of a search.
    Front,
    /// What sampling found for a design on a link.
    Sample,
    /// A sample in the old format `FES1`, which is read but never written. Newer samples have their own kind, because
    /// the release that wrote `FES1` would take them for damage.
    LegacySample,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Front => "front",
            Self::Sample => "sample2",
            Self::LegacySample => "sample",
        }
    }
}

type Result<T> = std::result::Result<T, DatabaseError>;

/// Results and metadata, by key. Only results of this model version are visible.
#[derive(Debug)]
pub struct Database {
    connection: Connection,
}

impl Database {
    /// Opens a file and checks all of it, or creates it and its folder. A file that is refused is left as it was.
    pub fn open(path: &Path) -> Result<Self> {
        let database = Self::create(path, BUSY_TIMEOUT)?;
        database.verify()?;
        Ok(database)
    }

    /// Like [`Database::open`] without the check. It waits up to `timeout` for each lock.
    pub(super) fn create(path: &Path, timeout: Duration) -> Result<Self> {
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder).map_err(|e| DatabaseError::Unavailable(e.to_string()))?;
        }
        Self::prepare(connect(path, OpenFlags::default(), timeout)?)
    }

    /// Opens an existing file, or returns `None` if it is blank. It writes only to roll back an interrupted write.
    pub(super) fn existing(path: &Path, timeout: Duration) -> Result<Option<Self>> {
        let connection = connect(path, OpenFlags::default() - OpenFlags::SQLITE_OPEN_CREATE, timeout)?;
        if is_blank(&connection)? {
            return Ok(None);
        }
        model_version(&connection)?;
        Ok(Some(Self { connection }))
    }

    /// Runs SQLite's integrity check, which reads the whole file.
    pub(super) fn verify(&self) -> Result<()> {
        let verdict: String = self.connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        match verdict.as_str() {
            "ok" => Ok(()),
            _ => Err(DatabaseError::Corrupt("SQLite's integrity check failed".into())),
        }
    }

    /// Opens a database that is embedded in the binary, without copying it.
    pub(super) fn embedded(image: &'static [u8]) -> Result<Self> {
        let mut connection = Connection::open_in_memory()?;
        if !image.is_empty() {
            connection.deserialize_bytes(MAIN_DB, image)?;
        }
        Self::prepare(connection)
    }

    fn prepare(mut connection: Connection) -> Result<Self> {
        if is_blank(&connection)? {
            connection.pragma_update(None, "page_size", PAGE_BYTES)?;
            let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            // Another process may have created the schema in the meantime.
            if is_blank(&transaction)? {
                transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
                transaction.pragma_update(None, "user_version", FORMAT_VERSION)?;
                transaction.execute_batch(SCHEMA)?;
                set_meta(&transaction, "model_version", &MODEL_VERSION.to_string())?;
            }
            transaction.commit()?;
        }
        model_version(&connection)?;
        Ok(Self { connection })
    }

    /// The blob under a key.
    pub fn get(&self, kind: Kind, key: &str) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT bytes, crc32 FROM results WHERE kind = ? AND key = ? AND model_version = ?";
        let found: Option<(Vec<u8>, u32)> = (self.connection.prepare_cached(sql)?)
            .query_row(params![kind.name(), key, MODEL_VERSION], |row| row.try_into())
            .optional()?;
        match found {
            Some((bytes, sum)) if checksum(key, &bytes) != sum => {
                Err(DatabaseError::Corrupt(format!("the {} {key} fails its checksum", kind.name())))
            }
            found => Ok(found.map(|(bytes, _)| bytes)),
        }
    }

    /// Every key of a kind, sorted.
    pub fn keys(&self, kind: Kind) -> Result<Vec<String>> {
        let sql = "SELECT key FROM results WHERE kind = ? AND model_version = ? ORDER BY key";
        let mut statement = self.connection.prepare(sql)?;
        let keys = statement.query_map(params![kind.name(), MODEL_VERSION], |row| row.get(0))?;
        Ok(keys.collect::<rusqlite::Result<_>>()?)
    }

    /// A value of the metadata, such as `seed`. The metadata of an older model is not visible.
    pub fn meta(&self, key: &str) -> Result<Option<String>> {
        let current = model_version(&self.connection)? == MODEL_VERSION;
        Ok(meta(&self.connection, key)?.filter(|_| current))
    }

    /// Stores blobs and metadata in one transaction. The first write deletes everything from an older model.
    pub fn write(&mut self, blobs: &[(Kind, &str, &[u8])], facts: &[(&str, &str)]) -> Result<()> {
        let transaction = self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        if model_version(&transaction)? < MODEL_VERSION {
            transaction.execute_batch("DELETE FROM results; DELETE FROM meta")?;
            set_meta(&transaction, "model_version", &MODEL_VERSION.to_string())?;
        }
        for (kind, key, bytes) in blobs {
            // A result starts with three letters and the digit of its format. One in a later format is left in place.
            let sql =
                "REPLACE INTO results (kind, key, model_version, crc32, bytes) SELECT ?1, ?2, ?3, ?4, ?5
                WHERE NOT EXISTS (SELECT 1 FROM results WHERE kind = ?1 AND key = ?2
                    AND substr(bytes, 1, 3) = substr(?5, 1, 3) AND substr(bytes, 4, 1) > substr(?5, 4, 1))";
            let row = params![kind.name(), key, MODEL_VERSION, checksum(key, bytes), bytes];
            transaction.prepare_cached(sql)?.execute(row)?;
        }
        for (key, value) in facts {
            set_meta(&transaction, key, value)?;
        }
        Ok(transaction.commit()?)
    }

    /// Stores blobs, and then drops the oldest results until the rest take at most `bytes`.
    pub(super) fn write_within(&mut self, bytes: u32, blobs: &[(Kind, &str, &[u8])]) -> Result<()> {
        self.write(blobs, &[])?;
        let sql = "DELETE FROM results WHERE id IN (
            SELECT id FROM (SELECT id, sum(length(bytes)) OVER (ORDER BY id DESC) AS newer FROM results)
            WHERE newer > ?)";
        self.connection.execute(sql, [bytes])?;
        Ok(())
    }

    /// Rewrites the file without unused space.
    pub fn compact(&self) -> Result<()> {
        Ok(self.connection.execute_batch("VACUUM")?)
    }

    /// Runs SQL, to put a database into a state that a test needs.
    #[cfg(test)]
    pub(super) fn tamper(&self, sql: &str) {
        self.connection.execute_batch(sql).unwrap();
    }
}

fn connect(path: &Path, flags: OpenFlags, timeout: Duration) -> Result<Connection> {
    // SQLite would take a file of one byte for an empty one, and write over it.
    if path.metadata().is_ok_and(|file| file.len() == 1) {
        return Err(DatabaseError::Corrupt("file is not a database".into()));
    }
    // An absolute path is never taken for a `file:` URI.
    let path = std::path::absolute(path).map_err(|e| DatabaseError::Unavailable(e.to_string()))?;
    journal::discard_if_needless(&path);
    let connection = Connection::open_with_flags(path, flags)?;
    connection.busy_timeout(timeout)?;
    Ok(connection)
}

fn is_blank(connection: &Connection) -> Result<bool> {
    let sql = "SELECT (SELECT count(*) FROM sqlite_schema) = 0 AND application_id = 0 AND user_version = 0
        FROM pragma_application_id, pragma_user_version";
    Ok(connection.query_row(sql, [], |row| row.get(0))?)
}

/// The model version that last wrote the file, if this program may use the file at all.
fn model_version(connection: &Connection) -> Result<u32> {
    let header = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i64>(0));
    let at_most = |what, found, ours| match found > ours {
        true => Err(DatabaseError::Newer { what, found, ours }),
        false => Ok(found),
    };
    if header("application_id")? != i64::from(APPLICATION_ID) {
        return Err(DatabaseError::Foreign);
    }
    at_most("format", header("user_version")? as u32, FORMAT_VERSION)?;
    let found = meta(connection, "model_version")?.and_then(|text| text.parse().ok());
    let found = found.ok_or_else(|| DatabaseError::Corrupt("it has no model version".into()))?;
    at_most("model", found, MODEL_VERSION)
}

fn meta(connection: &Connection, key: &str) -> Result<Option<String>> {
    let sql = "SELECT value FROM meta WHERE key = ?";
    Ok(connection.query_row(sql, [key], |row| row.get(0)).optional()?)
}

fn set_meta(connection: &Connection, key: &str, value: &str) -> Result<()> {
    connection.execute("REPLACE INTO meta VALUES (?, ?)", [key, value])?;
    Ok(())
}

/// The CRC-32 of a result. It covers the key too, so that a damaged index cannot return another code's table.
pub(super) fn checksum(key: &str, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(key.as_bytes());
    hasher.update(bytes);
    hasher.finalize()
}
