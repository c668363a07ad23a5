//! `audit --links --against frames|ideal`: compares samples of random links with another method.

use std::ops::RangeInclusive;

use fec_model::simulate::{MethodAudit, MethodCheck, OtherMethod};

use super::links::{check_each, print_outcome};
use crate::{
    commands::{output::Format, readable::fixed},
    error::Error,
};

/// Checks links against another method.
pub fn run(
    other: OtherMethod,
    numbers: RangeInclusive<u32>,
    seed: u64,
    effort: f64,
    format: &Format,
) -> Result<(), Error> {
    let checks = check_each(
        numbers,
        format,
        |number, control| MethodCheck::run(other, number, seed, effort, control),
        line,
    )?;
    let summary = MethodAudit::new(&checks);
    let rows = [
        ("Links", summary.links.to_string()),
        ("With a range in place of a figure", summary.ranges.to_string()),
        ("Within two standard errors (expected: 95%)", summary.within_two_std.to_string()),
        ("RMS difference in standard errors (expected: 1)", fixed(summary.rms_z, 2)),
        ("Largest difference in standard errors", fixed(summary.largest_z, 1)),
        ("Median optimism (dB)", format!("{:+.4}", summary.optimism_db)),
        ("Largest difference from a figure (dB)", fixed(summary.largest_difference_db, 3)),
    ];
    print_outcome(&summary, &rows, &checks, format)
}

fn line(check: &MethodCheck) -> String {
    let MethodCheck { number, design, link, target_cer, sampled_low_db, sampled_high_db, .. } = check;
    format!(
        "{number}. {design}; {link}; CER {target_cer:.0e}: sampled {:.3} ({sampled_low_db:.3} to {sampled_high_db:.3}), \
         other {:.3} ± {:.3} dB, {:+.1} standard errors",
        check.sampled_snr_db,
        check.other_snr_db,
        check.other_snr_std_db,
        check.standard_errors()
    )
}
