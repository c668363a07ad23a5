//! Checks the error bars: designs are estimated again from independent samples.

use rand::{RngExt, seq::IndexedRandom};
use serde::Serialize;

use super::{Front, Query, Tables};
use crate::{
    Control, Error,
    control::try_map,
    design::{Design, InnerCode},
    error::require,
    estimate::{Estimator, RequiredSnr},
    numeric,
    weights::Table,
};

/// How many designs have their standard error read for each one that is estimated again.
const SCANNED_PER_DESIGN: usize = 1000;

/// The outcome of an [`audit`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// For designs drawn uniformly from the whole space.
    pub random_designs: Agreement,
    /// For members drawn uniformly from the fronts.
    pub front_members: Agreement,
}

/// How stored required SNRs compare with fresh ones.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The designs estimated again. Each reaches the target both times.
    pub compared: usize,
    /// How many differ by at most two standard errors of the difference. If the standard errors are right, 95% do.
    pub within_two_std: usize,
    /// The root mean square of the differences in those standard errors. It is 1 if the standard errors are right.
    pub rms_z: f64,
    /// The mean of fresh less stored, in dB: positive if the stored ones are optimistic.
    pub optimism_db: f64,
    /// The standard error of that mean.
    pub optimism_std_db: f64,
    /// The designs whose stored standard error was read.
    pub scanned: usize,
    /// The largest of those, in dB.
    pub largest_std_db: f64,
}

/// Estimates `count` random designs of `space` and `count` members of `fronts` again, each from a
/// table of its own with the stored one's effort.
///
/// # Errors
/// If `count` is not from 2 to 10,000, if `tables` fails, or if `control` is cancelled.
pub fn audit(
    space: &Query,
    fronts: &[Front],
    tables: Tables,
    count: usize,
    seed: u64,
    control: &Control,
) -> Result<Audit, Error> {
    require!((2..=10_000).contains(&count), "designs", "{count} designs is out of range: use 2 to 10000");
    let mut random = numeric::random(&[seed]);
    let members: Vec<_> = fronts.iter().flat_map(|front| &front.members).collect();
    let codes = space.inner_codes().concat();
    control.plan(2 * count + codes.len());

    // Each design of the space is scanned with the same probability.
    let sizes =
        try_map(&space.inner_codes(), |variants| Ok(variants.len() * space.count_designs(variants[0])))?;
    let share = (count * SCANNED_PER_DESIGN) as f64 / sizes.iter().sum::<usize>().max(1) as f64;
    let scan = |code: &InnerCode| {
        control.step()?;
        let mut random = numeric::random(&[seed, code.stream()]);
        let mut designs = space.designs(*code);
        designs.retain(|_| random.random::<f64>() < share);
        let table = designs.first().map(|_| tables(code)).transpose()?;
        let read = |design: Design| Some((design, required(space, design, table.as_ref()?)?.std_db));
        Ok(designs.into_iter().filter_map(read).collect::<Vec<_>>())
    };
    let scanned = try_map(&codes, scan)?.concat();
    let members: Vec<_> = members.iter().map(|member| (member.design, member.required_snr_std_db)).collect();

    let mut compare = |pool: &[(Design, f64)]| {
        let chosen: Vec<Design> = pool.sample(&mut random, count).map(|entry| entry.0).collect();
        let seeded: Vec<(Design, u64)> = chosen.into_iter().map(|design| (design, random.random())).collect();
        let pairs = try_map(&seeded, |&(design, seed)| {
            control.step()?;
            let Some(code) = design.inner() else { return Ok(None) };
            let stored = tables(&code)?;
            let fresh = Table::compute(&[code], &stored.effort(), seed, &Control::default())?;
            Ok(required(space, design, &stored).zip(required(space, design, &fresh[0])))
        })?;
        Ok(Agreement::new(&pairs.into_iter().flatten().collect::<Vec<_>>(), pool))
    };
    Ok(Audit { random_designs: compare(&scanned)?, front_members: compare(&members)? })
}

fn required(space: &Query, design: Design, table: &Table) -> Option<RequiredSnr> {
    Estimator::new(design, Some(table), space.link_ber).ok()?.required_snr(space.target_cer(&design)).ok()
}

impl Agreement {
    fn new(pairs: &[(RequiredSnr, RequiredSnr)], pool: &[(Design, f64)]) -> Self {
        let differences = || {
            pairs
                .iter()
                .map(|(stored, fresh)| (fresh.snr_db - stored.snr_db, fresh.std_db.hypot(stored.std_db)))
        };
        let count = pairs.len().max(1) as f64;
        Self {
            compared: pairs.len(),
            within_two_std: differences().filter(|(difference, std)| difference.abs() <= 2.0 * std).count(),
            rms_z: (differences().map(|(difference, std)| (difference / std).powi(2)).sum::<f64>() / count)
                .sqrt(),
            optimism_db: differences().map(|(difference, _)| difference).sum::<f64>() / count,
            optimism_std_db: differences().map(|(_, std)| std * std).sum::<f64>().sqrt() / count,
            scanned: pool.len(),
            largest_std_db: pool.iter().map(|entry| entry.1).fold(0.0, f64::max),
        }
    }
}
