//! The `eval` command, which prints the figures of one design or of a list.

mod beaten;
mod curve;
mod figures;
mod list;
mod points;

use std::path::{Path, PathBuf};

use clap::Args;
use fec_model::{report::Scenario, settings, units::Axis};

use super::{
    flags::{ConditionFlags, DesignFlags, with_presets},
    output::Format,
};
use crate::{
    error::Error,
    evaluation::{self, DEFAULT_BASELINE, Evaluator},
    results::Results,
};

const EXAMPLES: &str = "\
Examples:
  fec-explorer eval 802.3dj --target-flr 6e-11 --link-ber 2e-5 --pre-fec-ber 3e-3
  fec-explorer eval 'MLC 10xRS(544,514) + 544xeBCH(57,50), J = 2'
  fec-explorer eval --scheme mlc -M 10 -N 544 -T 15 -m 544 -n 57 -b 6 -t 1 -J 2
  fec-explorer eval kp4 --isi 0.8 --precode --pcs-codewords 2
  fec-explorer eval --preset paper-2 -J 4 --baseline 802.3dj --json
  fec-explorer eval --preset 802.3dj --beaten-by
  fec-explorer eval --preset kp4 --curve --x-axis pre-fec-ber --csv
  fec-explorer eval --from designs.csv
  fec-explorer eval kp4 --points bench.csv";

/// One design's figures, or those of a list
#[derive(Args)]
#[command(after_help = EXAMPLES, after_long_help = with_presets(EXAMPLES) + &figures::definitions())]
pub struct Eval {
    #[command(flatten)]
    design: DesignFlags,
    /// Evaluate the designs of a table, with a setting in each column; - is standard input
    #[arg(long, value_name = "FILE", group = "extra")]
    from: Option<PathBuf>,
    #[command(flatten)]
    conditions: ConditionFlags,
    #[command(flatten)]
    format: Format,
    #[arg(long, value_name = "DESIGN", help = settings::BASELINE.help())]
    baseline: Option<String>,
    /// List the designs that are no worse in rate, required SNR, complexity and latency, and the nearest trades
    #[arg(long, group = "extra")]
    beaten_by: bool,
    /// List the error rates against the channel, every 0.1 dB
    #[arg(long, group = "extra")]
    curve: bool,
    /// The curve's x: snr, esn0, ebn0 or pre-fec-ber [default: snr]
    #[arg(long, value_name = "AXIS")]
    x_axis: Option<Axis>,
    /// Give each measured point of a table its distance from the model in dB; - is standard input
    #[arg(long, value_name = "FILE", group = "extra")]
    points: Option<PathBuf>,
    /// What the columns of those points hold, in order, such as snr_db,-,fer; - skips one
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    columns: Option<String>,
}

impl Eval {
    /// Prints the figures.
    pub fn run(self, data_dir: &Path) -> Result<(), Error> {
        if self.x_axis.is_some() && !self.curve {
            return Err(Error::Input("--x-axis belongs to a curve: add --curve".into()));
        }
        if self.columns.is_some() && self.points.is_none() {
            return Err(Error::Input("--columns belongs to a file of points: add --points FILE".into()));
        }
        let scenario = self.conditions.over(Scenario::default())?;
        let baseline = evaluation::baseline(self.baseline.as_deref().unwrap_or(DEFAULT_BASELINE))?;
        let results = Results::open(data_dir)?;
        if let Some(path) = &self.from {
            if !self.design.given().is_empty() {
                return Err(Error::Input(
                    "--from takes its designs from the file: leave out the design's flags".into(),
                ));
            }
            let given = self.baseline.is_some().then_some(baseline);
            return list::print(path, &self.conditions, given, &results, &self.format);
        }
        // A design that is not modelled is refused before any time goes into the baseline.
        scenario.link.method(&self.design.design()?)?;
        let evaluation = Evaluator::new(scenario, baseline, &results)?.requested(&self.design.request()?)?;
        if self.beaten_by {
            beaten::print(&evaluation, scenario, baseline, &results, &self.format)
        } else if let Some(path) = &self.points {
            points::print(evaluation, path, self.columns.as_deref(), &results, &self.format)
        } else if self.curve {
            curve::print(&evaluation, self.x_axis.unwrap_or_default(), &results, &self.format)
        } else {
            self.format.print(&evaluation, &[&evaluation], || figures::readable(&evaluation))
        }
    }
}
