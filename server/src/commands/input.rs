//! Reads the files that flags name.

use std::{
    fmt::Display,
    fs::File,
    io::{self, Read},
    path::Path,
};

use crate::error::Error;

/// Reads a file, or standard input for `-`. It stops one byte past the reader's `limit`, so that an endless input is refused too.
pub fn read(path: &Path, flag: &str, limit: usize) -> Result<Vec<u8>, Error> {
    let read = || {
        let source: Box<dyn Read> =
            if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut bytes = Vec::new();
        source.take(limit as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|error| {
        Error::Input(format!(
            "cannot read {} ({error}): give {flag} a file that exists, or - for standard input",
            path.display()
        ))
    })
}

/// An error in the content of the file at `path`.
pub fn in_file(path: &Path, cause: impl Display) -> Error {
    Error::Input(format!("{}: {cause}", path.display()))
}
