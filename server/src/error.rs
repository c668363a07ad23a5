//! The binary's errors, and the exit code or HTTP status of each.

use std::io;

/// A failure, with a message that names the cause and the fix.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Error {
    /// The input is wrong: exit code 2, or HTTP 400.
    #[error("{0}")]
    Input(String),
    /// There is no such thing: HTTP 404.
    #[error("{0}")]
    Missing(String),
    /// A limit on concurrent work is reached: HTTP 503.
    #[error("{0}")]
    Busy(String),
    /// The work was stopped before it finished.
    #[error("the computation was cancelled: ask again to restart it")]
    Cancelled,
    /// The reader of standard output has closed it, as `head` does. This is not a failure.
    #[error("standard output was closed")]
    ClosedPipe,
    /// The operating system failed, or this program has a bug: exit code 1, or HTTP 500.
    #[error("{0}")]
    System(String),
}

impl From<fec_model::Error> for Error {
    fn from(error: fec_model::Error) -> Self {
        match error {
            fec_model::Error::Cancelled => Self::Cancelled,
            other => Self::Input(other.to_string()),
        }
    }
}

/// Only for writing our own types, which cannot fail. A user's JSON is [`Error::Input`].
impl From<serde_json::Error> for Error {
    fn from(_: serde_json::Error) -> Self {
        Self::bug()
    }
}

impl Error {
    /// The error for a bug in this program.
    pub fn bug() -> Self {
        Self::System("a fault in fec-explorer stopped this: please report it, with your input".into())
    }

    /// An I/O failure while `doing` something, such as "write out/index.html".
    pub fn io(doing: impl std::fmt::Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::System(format!("cannot {doing}: {error}")),
        }
    }
}
