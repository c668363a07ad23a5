//! The `choose` command, which lists the designs that fit a budget.

use std::{path::Path, sync::Once};

use clap::{ArgGroup, Args};
use fec_model::{
    choose::{Budget, Choice, Named, Role},
    report::{Report, Scenario},
    settings::Setting,
};

use super::{
    flags::{ConditionFlags, Flags, Selection},
    output::{Format, Listing, wrapped},
    progress,
    search::as_limit,
};
use crate::{choosing, error::Error, results::Results};

const EXAMPLES: &str = "\
Examples:
  fec-explorer choose --max-overhead 12.5 --max-latency 100ns --payload-gbps 200 \\
      --target-flr 6e-11 --link-ber 2e-5 --pre-fec-ber 3e-3
  fec-explorer choose --min-rate 0.88 --outer kp4 --snr 15.5 --margin 0.3 --json
  fec-explorer choose --max-overhead 12.5 --max-latency 20k --isi 0.5 --receiver mlse --snr 16
  fec-explorer choose --max-overhead 6 --burst 0.75 --no-precode
  fec-explorer choose --payload-gbps 400GbE --loss 35 --pre-fec-ber 1e-3 --receiver mlse --modulation pam4,pam6";

/// A table with more rows than this is thinned to one design for each whole operation per bit.
const MOST_ROWS: usize = 60;

struct LimitSettings;

impl Selection for LimitSettings {
    fn settings() -> Vec<&'static Setting> {
        Budget::settings().collect()
    }
}

/// The designs that fit a budget and need the least SNR, with their margin on your line
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_args(as_limit))]
#[command(group(ArgGroup::new("spend").args(["max_overhead", "min_rate"])))]
pub struct Choose {
    #[command(flatten)]
    limits: Flags<LimitSettings>,
    #[command(flatten)]
    conditions: ConditionFlags,
    #[command(flatten)]
    format: Format,
}

impl Choose {
    /// Prints the answer in words, or the curve as `eval` would.
    pub fn run(self, data_dir: &Path) -> Result<(), Error> {
        let budget = choosing::budget(self.limits.given().iter().map(|(key, text)| (*key, text.as_str())))?;
        let scenario = self.conditions.over(Scenario::default())?;
        if !budget.is_complete() && !scenario.link.has_loss() {
            return Err(Error::Input(
                "a budget needs its overhead, unless the channel has loss: give --max-overhead or --min-rate"
                    .into(),
            ));
        }
        let results = Results::open(data_dir)?;
        let first = Once::new();
        let watcher = |early: Choice| first.call_once(|| tracing::info!("Preliminary: {}", early.sentence));
        let choice = progress::with_progress("Choosing", |control| {
            choosing::choice(&results, &budget, &scenario, control, &watcher)
        })?;
        if self.format.is_readable() {
            return super::output::print(&readable(&choice, &budget, &scenario));
        }
        tracing::info!("{}", choice.sentence);
        choice.caveats.iter().for_each(|caveat| tracing::info!("{caveat}"));
        let rows = choosing::rows(&results, &choice, &scenario)?;
        self.format.print(&rows, &rows, String::new)
    }
}

/// The line above a design: its roles, whether it fits, and its verdict.
fn heading(roles: &[&Named]) -> String {
    let (Named { fits, fit, report, .. }, titles) =
        (roles[0], roles.iter().map(|named| named.title.as_str()));
    let is_pick =
        matches!(roles[0].role, Role::Simplest | Role::Best | Role::KeepsKp4 | Role::BestOfModulation);
    let note = report.note.clone().filter(|_| report.required_snr_db.is_none() && report.verdict.is_none());
    let remarks = [(!(*fits && is_pick)).then(|| fit.clone()), report.verdict.clone(), note];
    let remarks: Vec<_> = remarks.into_iter().flatten().collect();
    let heading = format!("{}: {}", titles.collect::<Vec<_>>().join(" · "), remarks.join("; "));
    wrapped(heading.trim_end_matches([':', ' ']))
}

fn readable(choice: &Choice, budget: &Budget, scenario: &Scenario) -> String {
    let mut parts = vec![wrapped(&choice.sentence)];
    parts.extend(choice.caveats.iter().map(|caveat| wrapped(caveat)));
    let designs =
        choice.named.iter().map(|named| &named.report).chain(&choice.curve).map(|report| report.design);
    let listing = Listing::by_snr(designs, scenario);
    let named = choice.by_design().into_iter();
    let named = named.map(|roles| format!("{}  {}", heading(&roles), listing.line(&roles[0].report)));
    parts.push(format!("  {}{}", listing.header(), named.collect::<String>()));
    parts.extend(Some(choice.remarks.join(" ")).filter(|text| !text.is_empty()).map(|text| wrapped(&text)));

    // Designs with a negative margin are left out, as hundreds of them would push the answer off the screen.
    let is_whole = budget.get("all") == "true";
    let has_margin =
        |report: &&Report| is_whole || report.least_margin_db().is_none_or(|margin_db| margin_db >= 0.0);
    let mut shown: Vec<_> = choice.listed().filter(has_margin).collect();
    let is_long = !is_whole && shown.len() > MOST_ROWS;
    if is_long {
        let bands = shown[1..].chunk_by(|a, b| a.complexity.floor() == b.complexity.floor());
        shown = [shown[0]].into_iter().chain(bands.map(|band| band[band.len() - 1])).collect();
    }
    if !shown.is_empty() {
        parts.push(format!("The least SNR for each complexity:\n{}", listing.table(shown.iter().copied())));
    }
    if shown.len() < choice.whole_curve {
        let enough = if scenario.point.is_some() { "have enough margin and " } else { "" };
        let which = match shown.len() {
            0 => "None has enough margin".into(),
            count if is_long => {
                format!("These {count} {enough}are the simplest, then the best for each whole op/bit")
            }
            count => format!("These {count} {enough}gain about 0.01 dB or more on the one before"),
        };
        parts.push(wrapped(&format!(
            "The curve has {} designs. {which}; --all lists every one.",
            choice.whole_curve
        )));
    }
    parts.push(wrapped(&format!("{} {}", choice.question, choice.scope)) + &listing.key());
    parts.join("\n")
}
