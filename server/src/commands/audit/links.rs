//! `audit --links`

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
struct Outcome<'a> {
    #[serde(flatten)]
    summary: &'a LinkAudit,
    checks: &'a [LinkCheck],
}

/// Checks the links with these numbers. Each is shown as it ends, as the whole takes many minutes.
pub fn run(numbers: RangeInclusive<u32>, seed: u64, effort: f64, format: &Format) -> Result<(), Error> {
    if numbers.is_empty() {
        let message =
            format!("--skip leaves none of the {} links: skip fewer, or raise --links", numbers.end());
        return Err(fec_model::Error::Invalid { field: "skip", message }.into());
    }
    let mut checks = Vec::new();
    for number in numbers {
        let check = LinkCheck::run(number, seed, effort, &Control::default())?;
        if format.is_readable() {
            print(&line(&check))?;
        } else {
            tracing::info!("{}", line(&check));
        }
        checks.push(check);
    }
    let summary = LinkAudit::new(&checks);
    let rows = [
        ("Links", summary.links.to_string()),
        ("With a required SNR from both runs", summary.compared.to_string()),
        ("Within two standard errors (honest: 95%)", summary.within_two_std.to_string()),
        ("RMS difference in standard errors (honest: 1)", fixed(summary.rms_z, 2)),
        ("Optimism (dB)", format!("{:+.4}", summary.optimism_db)),
        ("Largest difference (dB)", fixed(summary.largest_difference_db, 3)),
        ("With a lower bound only", summary.bounded.to_string()),
        ("Bounds that held", summary.bounds_held.to_string()),
    ];
    let table = || format!("\n{}", readable::table(1, rows.map(|(name, value)| vec![name.into(), value])));
    format.print(&Outcome { summary: &summary, checks: &checks }, &checks, table)
}

fn line(check: &LinkCheck) -> String {
    let with_error =
        |snr_db: Option<f64>, std_db| snr_db.map(|snr_db| format!("{snr_db:.3} ± {} dB", fixed(std_db, 3)));
    let bound = check.required_snr_at_least_db.map(|bound| format!("at least {bound:.2} dB"));
    let [first, fresh] = [
        with_error(check.required_snr_db, check.required_snr_std_db).or(bound),
        with_error(check.fresh_snr_db, check.fresh_snr_std_db),
    ]
    .map(|text| text.unwrap_or_else(|| "not reached".into()));
    let LinkCheck { number, design, isi, pcs_codewords, .. } = check;
    format!("{number}. {design}, post-cursor {isi}, X = {pcs_codewords}: {first}, then {fresh}")
}
