//! The ways in which a database fails.

use rusqlite::ErrorCode;

/// Why a database cannot be used. Each message is written to follow the file's name.
#[derive(Debug, thiserror::Error)]
pub enum DatabaseError {
    /// SQLite or a checksum found it broken.
    #[error("is corrupt ({0}): move it away or delete it")]
    Corrupt(String),
    /// It is another program's database.
    #[error("belongs to another program: move it away, or choose another folder")]
    Foreign,
    /// A later release wrote it.
    #[error(
        "has {what} version {found}, newer than this program's {ours}: upgrade fec-explorer, \
         or choose another folder"
    )]
    Newer {
        /// `format` or `model`.
        what: &'static str,
        /// The file's version.
        found: u32,
        /// This program's version.
        ours: u32,
    },
    /// Another process keeps it locked.
    #[error("is locked by another process: let that finish, or stop it")]
    Locked,
    /// The disk is full, read-only or otherwise unusable.
    #[error("cannot be used ({0}): check the folder's permissions and free space")]
    Unavailable(String),
}

impl From<rusqlite::Error> for DatabaseError {
    fn from(error: rusqlite::Error) -> Self {
        use ErrorCode::{DatabaseBusy, DatabaseCorrupt, NotADatabase, Unknown};
        match error.sqlite_error_code() {
            // `Unknown` and `None`: a table or a value is not what the schema says.
            Some(DatabaseCorrupt | NotADatabase | Unknown) | None => Self::Corrupt(error.to_string()),
            Some(DatabaseBusy) => Self::Locked,
            Some(_) => Self::Unavailable(error.to_string()),
        }
    }
}
