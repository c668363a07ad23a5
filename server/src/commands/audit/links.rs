//! `audit --links`: compares samples of random links with longer runs.

use std::ops::RangeInclusive;

use fec_model::{
    Control,
    estimate::{LinkAudit, LinkCheck},
};
use serde::Serialize;

use crate::{
    commands::{
        output::{Format, print},
        readable::{self, fixed},
    },
    error::Error,
};

#[derive(Serialize)]
struct AuditOutput<'a, S, C> {
    #[serde(flatten)]
    summary: &'a S,
    checks: &'a [C],
}

/// Checks the links with these numbers. Each result is printed at once, as the whole audit takes many minutes.
pub fn check_each<C, E: Into<Error>>(
    numbers: RangeInclusive<u32>,
    format: &Format,
    check: impl Fn(u32, &Control) -> Result<C, E>,
    line: fn(&C) -> String,
) -> Result<Vec<C>, Error> {
    let shown = |number| {
        let check = check(number, &Control::default()).map_err(Into::into)?;
        if format.is_readable() {
            print(&line(&check))?;
        } else {
            tracing::info!("{}", line(&check));
        }
        Ok(check)
    };
    numbers.map(shown).collect()
}

/// Prints the summary and the checks. `rows` is the summary in readable form.
pub fn print_outcome(
    summary: &impl Serialize,
    rows: &[(&str, String)],
    checks: &[impl Serialize],
    format: &Format,
) -> Result<(), Error> {
    let rows = rows.iter().map(|(name, value)| vec![name.to_string(), value.clone()]);
    format.print(&AuditOutput { summary, checks }, checks, || format!("\n{}", readable::table(1, rows)))
}

/// Checks links against longer runs.
pub fn run(numbers: RangeInclusive<u32>, seed: u64, effort: f64, format: &Format) -> Result<(), Error> {
    let checks =
        check_each(numbers, format, |number, control| LinkCheck::run(number, seed, effort, control), line)?;
    let summary = LinkAudit::new(&checks);
    let rows = [
        ("Links", summary.links.to_string()),
        ("With a required SNR from both runs", summary.compared.to_string()),
        ("Within two standard errors (expected: 95%)", summary.within_two_std.to_string()),
        ("RMS difference in standard errors (expected: 1)", fixed(summary.rms_z, 2)),
        ("Optimism (dB)", format!("{:+.4}", summary.optimism_db)),
        ("Largest difference (dB)", fixed(summary.largest_difference_db, 3)),
        ("With a range only", summary.bounded.to_string()),
        ("Ranges that held", summary.bounds_held.to_string()),
    ];
    print_outcome(&summary, &rows, &checks, format)
}

fn line(check: &LinkCheck) -> String {
    let with_error =
        |snr_db: Option<f64>, std_db| snr_db.map(|snr_db| format!("{snr_db:.3} ± {} dB", fixed(std_db, 3)));
    let range = check.required_snr_at_least_db.zip(check.required_snr_at_most_db);
    let range = range.map(|(low, high)| format!("{low:.2} to {high:.2} dB"));
    let [first, fresh] = [
        with_error(check.required_snr_db, check.required_snr_std_db).or(range),
        with_error(check.fresh_snr_db, check.fresh_snr_std_db),
    ]
    .map(|text| text.unwrap_or_else(|| "not reached".into()));
    let LinkCheck { number, design, isi, pcs_codewords, .. } = check;
    format!("{number}. {design}, post-cursor {isi}, X = {pcs_codewords}: {first}, then {fresh}")
}
