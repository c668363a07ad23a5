//! The `precompute` command, which rebuilds the shipped database.

use std::{
    cell::RefCell,
    path::{Path, PathBuf},
};

use clap::Args;
use fec_model::search::{Query, RATES};
use indicatif::ProgressBar;

use super::{output::print, progress};
use crate::{error::Error, precompute::Precomputation};

const EXAMPLES: &str = "\
Examples:
  fec-explorer precompute
  fec-explorer precompute --seed 2 --output other.sqlite

It can be killed at any moment; the same command resumes it. The program reads only the results that
were built into it: to ship new ones, copy the file to data/fec-explorer.sqlite and build again.";

/// Rebuild the shipped tables and Pareto fronts, on all cores
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Precompute {
    /// The file to write [default: precomputed.sqlite in the data folder]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The seed of all samples
    #[arg(long, default_value_t = 1)]
    seed: u32,
}

impl Precompute {
    /// Runs or resumes it, with a bar for each stage, or a line for each tenth where there is no terminal.
    pub fn run(self, data_dir: &Path) -> Result<(), Error> {
        let path = self.output.unwrap_or_else(|| data_dir.join("precomputed.sqlite"));
        let run = Precomputation::open(&path, self.seed, Query::whole_space(), &RATES)?;
        let bar = RefCell::new(ProgressBar::hidden());
        let facts = run.run(&|stage, done, total| {
            if done == 0 {
                bar.replace(progress::bar(stage, total as u64));
            }
            let bar = bar.borrow();
            let new_tenth = 10 * done / total.max(1) > 10 * bar.position() as usize / total.max(1);
            bar.set_position(done as u64);
            if done == total {
                bar.finish_and_clear();
                tracing::info!("{stage}: {total} done in {} s", bar.elapsed().as_secs());
            } else if new_tenth && bar.is_hidden() {
                let left = bar.elapsed().as_secs_f64() * (total - done) as f64 / done as f64;
                tracing::info!("{stage}: {done} of {total}, about {left:.0} s left");
            }
        })?;
        let lines: String = facts.iter().map(|(key, value)| format!("\n  {key}: {value}")).collect();
        print(&format!("{} is complete.{lines}", path.display()))
    }
}
