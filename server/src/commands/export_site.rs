//! The `export-site` command, which writes the explorer as static files.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::Args;

use super::output::print;
use crate::{
    error::Error,
    manual,
    results::{CURVES, Results, STORED_EXTENSION, curves},
    site::Site,
    store::Kind,
};

const EXAMPLES: &str = "\
Examples:
  fec-explorer export-site public             Then put public/ on any web server, at any path
  fec-explorer export-site public --no-bare-names
                                              For a host that takes no file without an extension";

/// Write the explorer as static files, with every shipped table and front
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ExportSite {
    /// A folder that is new or empty
    dir: PathBuf,
    /// Write tables and fronts only as NAME.bin, which the page reads, and not also as NAME, for other programs
    #[arg(long)]
    no_bare_names: bool,
}

impl ExportSite {
    /// Writes the page, the manual, and the API's stored answers at the same relative paths.
    pub fn run(self, data_dir: &Path) -> Result<(), Error> {
        let dir = self.dir.display();
        if self.dir.exists() && !self.dir.read_dir().is_ok_and(|mut files| files.next().is_none()) {
            return Err(Error::Input(format!(
                "{dir} is not an empty folder: name a new one, or delete it first"
            )));
        }
        let results = Results::open(data_dir)?;
        let tables = self.write_shipped(&results, Kind::Table, "api/v1/tables")?;
        let fronts = self.write_shipped(&results, Kind::Front, "api/v1/fronts")?;
        self.write("api/v1/about.json", &serde_json::to_vec(&results.about(false)?)?)?;
        for path in Site::iter() {
            self.write(&path, &Site::get(&path).ok_or_else(Error::bug)?.data)?;
        }
        for name in manual::names() {
            self.write(&format!("{}{name}", manual::FOLDER), &manual::file(&name).ok_or_else(Error::bug)?.1)?;
        }
        print(&format!("Wrote the explorer to {dir}, with {tables} tables and {fronts} fronts."))
    }

    /// Writes each shipped result of a kind as a file, and counts them.
    fn write_shipped(&self, results: &Results, kind: Kind, folder: &str) -> Result<usize, Error> {
        let keys = results.store.shipped(|database| database.keys(kind))?;
        for key in &keys {
            let stored = results.store.shipped(|database| database.get(kind, key))?.ok_or_else(Error::bug)?;
            self.write_stored(&format!("{folder}/{key}"), &stored)?;
            if kind == Kind::Front {
                self.write_stored(&format!("{folder}/{key}{CURVES}"), &curves(&stored)?)?;
            }
        }
        Ok(keys.len())
    }

    /// Writes a result with its extension and, unless `--no-bare-names` is given, without. The second file is a copy,
    /// as some hosts refuse links.
    fn write_stored(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.write(&format!("{name}{STORED_EXTENSION}"), bytes)?;
        if self.no_bare_names { Ok(()) } else { self.write(name, bytes) }
    }

    fn write(&self, relative: &str, bytes: &[u8]) -> Result<(), Error> {
        let path = self.dir.join(relative);
        let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, bytes));
        written.map_err(|error| {
            Error::System(format!(
                "cannot write {} ({error}): the site is incomplete; \
                 export to a folder with room and write access",
                path.display()
            ))
        })
    }
}
