//! The `audit` command, which checks the model's error bars against independent samples.

mod choices;
mod links;
mod methods;

use std::path::Path;

use clap::{ArgGroup, Args, ValueEnum};
use fec_model::{
    search::{Agreement, Family, Query, RATES, audit},
    simulate::OtherMethod,
};

use super::{
    output::Format,
    progress::{self, with_progress},
    readable::{self, fixed},
};
use crate::{error::Error, results::Results};

const EXAMPLES: &str = "\
Examples:
  fec-explorer audit
  fec-explorer audit --designs 400 --seed 2 --json
  fec-explorer audit --links 100 --against frames
  fec-explorer audit --choices 8";

/// What a sampled link is checked against.
#[derive(Clone, Copy, ValueEnum)]
enum Against {
    /// A run three times as long, which tests the error bars alone
    Longer,
    /// Whole frames through the simulator, at the lowest CER that it can count in seconds
    Frames,
    /// The table or the exact result at a FER of 1e-13, with a negligible post-cursor
    Ideal,
}

/// Check the error bars, of the shipped tables or of sampled links, against independent samples
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("cases").args(["links", "choices"])))]
pub struct Audit {
    /// How many random designs, and how many front members, to estimate again
    #[arg(long, default_value_t = 100)]
    designs: usize,
    /// The seed of the choice and of the new samples
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Check so many random links on the sampled route instead
    #[arg(long, conflicts_with = "designs", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    links: Option<u32>,
    /// Check the picks of `choose` on so many random budgets and links instead, against long runs of other designs
    #[arg(long, conflicts_with = "designs", value_parser = clap::value_parser!(u32).range(1..=1000))]
    choices: Option<u32>,
    /// With --links: what each is checked against
    #[arg(long, requires = "links", default_value = "longer")]
    against: Against,
    /// With --links or --choices: leave out so many of the first, to go on with a run that was stopped
    #[arg(long, requires = "cases", default_value_t = 0)]
    skip: u32,
    /// With --links or --choices: the size of each sample and count, from 0.01 to 100, where eval's is 1
    #[arg(long, requires = "cases", default_value_t = 1.0)]
    effort: f64,
    #[command(flatten)]
    format: Format,
}

impl Audit {
    /// Runs it and prints the comparison.
    pub fn run(self, data_dir: &Path) -> Result<(), Error> {
        if let Some(last) = self.links.or(self.choices) {
            let numbers = self.skip.saturating_add(1)..=last;
            if numbers.is_empty() {
                let message = format!(
                    "--skip leaves none of the {last} cases: skip fewer, or raise --links or --choices"
                );
                return Err(fec_model::Error::Invalid { field: "skip", message }.into());
            }
            if self.choices.is_some() {
                return choices::run(
                    &Results::open(data_dir)?,
                    numbers,
                    self.seed,
                    self.effort,
                    &self.format,
                );
            }
            let against = |other| methods::run(other, numbers.clone(), self.seed, self.effort, &self.format);
            return match self.against {
                Against::Longer => links::run(numbers, self.seed, self.effort, &self.format),
                Against::Frames => against(OtherMethod::Frames),
                Against::Ideal => against(OtherMethod::IdealLine),
            };
        }
        let results = Results::open(data_dir)?;
        let queries = RATES.iter().flat_map(|&rate| Family::ALL.map(|family| family.query(rate)));
        let fronts = queries.map(|query| progress::front(&results, &query)).collect::<Result<Vec<_>, _>>()?;
        let found = with_progress("Auditing", |control| {
            audit(&Query::whole_space(), &fronts, &results.tables(control), self.designs, self.seed, control)
        })?;
        let row = |name: &str, cell: &dyn Fn(&Agreement) -> String| {
            vec![name.into(), cell(&found.random_designs), cell(&found.front_members)]
        };
        let rows = [
            readable::texts(&["", "Random designs", "Front members"]),
            row("Estimated again", &|a| a.compared.to_string()),
            row("Within two standard errors (expected: 95%)", &|a| a.within_two_std.to_string()),
            row("RMS difference in standard errors (expected: 1)", &|a| fixed(a.rms_z, 2)),
            row("Optimism (dB)", &|a| format!("{:+.4} ± {:.4}", a.optimism_db, a.optimism_std_db)),
            row("Standard errors read", &|a| a.scanned.to_string()),
            row("Largest of them (dB)", &|a| fixed(a.largest_std_db, 4)),
        ];
        self.format.print(&found, &[&found], || readable::table(1, rows))
    }
}
