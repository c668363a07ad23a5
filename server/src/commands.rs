//! The command line: one command a file, and the flags and output that they share.

mod audit;
mod choose;
mod eval;
mod export_site;
mod histogram;
mod paper;
mod precompute;
mod search;
mod serve;
mod simulate;
mod weights;

mod flags;
mod input;
mod output;
mod progress;
mod readable;

use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};
use fec_model::weights::MODEL_VERSION;

use crate::{error::Error, log};

const EXAMPLES: &str = "\
Examples:
  fec-explorer                                Serve the explorer at http://127.0.0.1:8080/
  fec-explorer choose --max-overhead 12.5     The designs that fit a budget
  fec-explorer eval --preset 802.3dj          One design's figures, beside KP4's
  fec-explorer histogram port.txt             Whether a port's FEC histogram meets its target
  fec-explorer search --rate 0.88 --csv       The best designs at a rate
  fec-explorer eval --help                    The presets, and how each figure is defined

Results go to standard output, progress and errors to standard error. Bad input exits with 2.";

/// Explore concatenated Reed-Solomon and Chase-decoded BCH codes on NRZ, PAM4, PAM6 and PAM8.
#[derive(Parser)]
#[command(
    version = format!("{} (model version {MODEL_VERSION})", env!("CARGO_PKG_VERSION")),
    after_help = EXAMPLES
)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Serve,
    /// Where computed results are kept [default: fec-explorer in the platform's data folder]
    #[arg(long, global = true, value_name = "DIR", help_heading = "Storage")]
    data_dir: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    Serve(serve::Serve),
    Choose(choose::Choose),
    Eval(Box<eval::Eval>),
    Histogram(histogram::Histogram),
    Weights(weights::Weights),
    Search(search::Search),
    Simulate(Box<simulate::Simulate>),
    Paper(paper::Paper),
    ExportSite(export_site::ExportSite),
    Precompute(precompute::Precompute),
    Audit(audit::Audit),
}

impl Cli {
    /// Reads the program's arguments. For help, the version and most usage errors, clap prints and exits.
    pub fn read() -> Result<Self, Error> {
        let words: Vec<String> =
            std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
        flags::check_values(&Self::command(), &words)?;
        Ok(Self::parse())
    }

    /// Runs the command, or with none the server.
    pub fn run(self) -> Result<(), Error> {
        if self.command.is_some() && self.serve != serve::Serve::default() {
            return Err(Error::Input("--host and --port belong to serve: put them after it".into()));
        }
        let command = self.command.unwrap_or(Command::Serve(self.serve));
        log::start(matches!(command, Command::Serve(_)));
        let platform = || Some(dirs::data_local_dir()?.join("fec-explorer"));
        let data_dir = self
            .data_dir
            .or_else(platform)
            .ok_or_else(|| Error::Input("this user has no data folder: name one with --data-dir".into()))?;
        match command {
            Command::Serve(command) => command.run(&data_dir),
            Command::Choose(command) => command.run(&data_dir),
            Command::Eval(command) => command.run(&data_dir),
            Command::Histogram(command) => command.run(),
            Command::Weights(command) => command.run(),
            Command::Search(command) => command.run(&data_dir),
            Command::Simulate(command) => command.run(&data_dir),
            Command::Paper(command) => command.run(&data_dir),
            Command::ExportSite(command) => command.run(&data_dir),
            Command::Precompute(command) => command.run(&data_dir),
            Command::Audit(command) => command.run(&data_dir),
        }
    }
}
