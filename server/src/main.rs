//! FEC Explorer's one binary: the command line, the HTTP server and the store of results.
//!
//! It computes no figure of its own: all come from the model crate.

mod choosing;
mod commands;
mod error;
mod evaluation;
mod http;
mod jobs;
mod log;
mod manual;
mod precompute;
mod results;
mod site;
mod store;

use std::{
    io::Write,
    process::ExitCode,
    sync::{Mutex, MutexGuard, PoisonError},
};

use crate::{commands::Cli, error::Error};

fn main() -> ExitCode {
    match Cli::read().and_then(Cli::run) {
        Ok(()) | Err(Error::ClosedPipe) => ExitCode::SUCCESS,
        Err(error) => {
            // With standard error closed too, the exit code is all that is left.
            let _ = writeln!(std::io::stderr(), "error: {error}");
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}

/// Locks a mutex and ignores poisoning, as no holder leaves its data half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
