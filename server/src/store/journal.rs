//! The rollback journal that a killed write leaves beside the data file.
//!
//! SQLite copies such a journal's pages back into whichever file has the name. If the user has replaced the file, the
//! new one would be overwritten by pages of the old. An intact file needs no rollback, so its journal is deleted.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    time::Duration,
};

use rusqlite::{Connection, MAIN_DB, OpenFlags, ffi::SQLITE_READONLY_ROLLBACK};

use super::database::checksum;

/// Deletes the journal of the database at `path` if no process is writing it, and the database is intact without it.
pub(super) fn discard_if_needless(path: &Path) {
    let mut journal = PathBuf::from(path);
    journal.as_mut_os_string().push("-journal");
    let stamp = || journal.metadata().ok().map(|file| (file.len(), file.modified().ok()));
    let before = stamp();
    // Another process may have rolled back and begun a write of its own meanwhile, and then the stamp differs.
    if before.is_some() && is_abandoned(path) && is_intact(path) == Some(true) && stamp() == before {
        let _ = fs::remove_file(&journal);
    }
}

/// Whether the journal's writer has died. A read-only connection gets this error exactly when it would have to roll
/// back.
fn is_abandoned(path: &Path) -> bool {
    let read = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).and_then(|connection| {
        connection.busy_timeout(Duration::ZERO)?;
        connection.query_row("SELECT count(*) FROM sqlite_schema", [], |row| row.get::<_, i64>(0))
    });
    read.is_err_and(|error| {
        error.sqlite_error().is_some_and(|error| error.extended_code.get() == SQLITE_READONLY_ROLLBACK)
    })
}

/// Whether a copy in memory passes SQLite's full check, and each of our results in it has its checksum.
fn is_intact(path: &Path) -> Option<bool> {
    let (file, mut copy) = (File::open(path).ok()?, Connection::open_in_memory().ok()?);
    let length = usize::try_from(file.metadata().ok()?.len()).ok().filter(|length| *length > 0)?;
    copy.deserialize_read_exact(MAIN_DB, file, length, true).ok()?;
    let verdict: String = copy.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0)).ok()?;
    let Ok(mut results) = copy.prepare("SELECT key, bytes, crc32 FROM results") else {
        return Some(verdict == "ok");
    };
    let is_sound = |row: &rusqlite::Row| {
        Ok(checksum(&row.get::<_, String>(0)?, &row.get::<_, Vec<u8>>(1)?) == row.get::<_, u32>(2)?)
    };
    let mut rows = results.query_map([], is_sound).ok()?;
    Some(verdict == "ok" && rows.all(|row| row == Ok(true)))
}
