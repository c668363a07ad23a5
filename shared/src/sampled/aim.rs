//! Where the next round's effort goes, and when a run ends.
//!
//! A sample serves every T and target, so it is aimed at a *typical* code: its own N with KP4's overhead, at
//! a CER of 1e-14. A fixed part of the effort stays spread over all SNRs and tilts.

use std::array;

use super::{
    GRID_POINTS, Reading, Sample, grid_db,
    law::nearness,
    tilt::{ByTilt, TILTS},
};
use crate::numeric::Capped;

const TYPICAL_CER: f64 = 1e-14;

/// The rounds of a run.
const FEWEST_ROUNDS: u32 = 3;
pub(super) const MOST_ROUNDS: u32 = 16;

/// The share of the stretches that are plain, and the share that goes to all tilts alike.
const PLAIN_SHARE: f64 = 0.05;
const EVEN_SHARE: f64 = 0.3;

/// Whether the run has done enough. The standard error that will do starts at 0.005 dB, and grows by
/// 0.001 dB a round, so that a hard link takes longer but not much.
pub(super) fn is_last(sample: &Sample) -> bool {
    let (snr_db, rounds) = (typical_snr_db(sample), sample.run.rounds);
    let read = |reading| ln_typical_cer(sample, snr_db, reading);
    let error = Reading::standard_error(&read).hypot((read(Reading::Highest) - read(Reading::Best)) / 2.0);
    let slope = (ln_typical_cer(sample, snr_db - 0.05, Reading::Best) - read(Reading::Best)) / 0.05;
    let enough_db = 0.002 + 0.001 * f64::from(rounds);
    rounds >= MOST_ROUNDS || (rounds >= FEWEST_ROUNDS && error <= enough_db * slope)
}

/// The effort for each grid point, up to a factor. The first round looks everywhere. Later ones go mostly
/// where the typical code meets its target, and to the SNRs about that, which other T and targets need.
pub(super) fn effort_by_point(sample: &Sample) -> Vec<f64> {
    let (centre, focus) = if sample.run.rounds == 0 { (15.5, 0.0) } else { (typical_snr_db(sample), 1.0) };
    let bell = |point, centre: f64, width: f64| libm::exp(-0.5 * ((grid_db(point) - centre) / width).powi(2));
    let effort =
        |point| 0.03 + 0.2 * bell(point, centre + 0.5, 2.0) + focus * bell(point, centre - 0.1, 0.55);
    (0..GRID_POINTS).map(effort).collect()
}

/// The probability of each tilt at a grid point. A value of V gets effort by its part in the typical CER's
/// error there, and passes it on to the tilts that have been giving it.
pub(super) fn tilt_shares(sample: &Sample, point: usize) -> ByTilt {
    let (snr_db, cap, law) = (grid_db(point), typical_cap(sample), &sample.laws[0]);
    let one = Capped::new(law.at(snr_db, cap, Reading::Highest), cap);
    let others = one.times(sample.laws.iter().map(|law| law.count).sum::<u32>() - 1);
    let (mut wanted, mut origins) = ([0.0; TILTS], [1.0; TILTS]);
    for (wrong, p) in one.cells().iter().enumerate().skip(1) {
        // A value that was never seen takes the tilts of the one before it.
        origins = pooled_origins(sample, snr_db, wrong).unwrap_or(origins);
        let lost: f64 = others.cells().iter().skip(cap - wrong).sum();
        let need = p * lost * law.relative_error(snr_db, wrong).min(1.0) / origins.iter().sum::<f64>();
        wanted.iter_mut().zip(origins).for_each(|(wanted, origin)| *wanted += need * origin);
    }
    let total: f64 = wanted.iter().sum();
    array::from_fn(|tilt| {
        let aimed = if total > 1e-300 { wanted[tilt] / total } else { 1.0 / TILTS as f64 };
        let plain = if tilt == 0 { PLAIN_SHARE } else { 0.0 };
        (plain + EVEN_SHARE / TILTS as f64 + (1.0 - PLAIN_SHARE - EVEN_SHARE) * aimed) as f32
    })
}

/// The tilts that gave this value of V near this SNR, up to a factor.
fn pooled_origins(sample: &Sample, snr_db: f64, wrong: usize) -> Option<[f64; TILTS]> {
    let mut pooled = None;
    for (point, tally) in sample.run.tallies[0].iter().enumerate() {
        let Some(cell) = tally.cells[0].get(wrong) else { continue };
        let total = f64::from(cell.origins.iter().sum::<f32>());
        if total > 0.0 {
            let weight = f64::from(tally.stretches) * nearness(point, snr_db).sqrt() / total;
            let sums = pooled.get_or_insert([0.0; TILTS]);
            sums.iter_mut().zip(cell.origins).for_each(|(sum, origin)| *sum += weight * f64::from(origin));
        }
    }
    pooled.filter(|sums| sums.iter().sum::<f64>() > 0.0)
}

/// Where the typical code meets its target, to 0.05 dB.
fn typical_snr_db(sample: &Sample) -> f64 {
    let mut snrs = (1..10 * GRID_POINTS - 10).map(|tenth| grid_db(0) + (grid_db(tenth) - grid_db(0)) / 10.0);
    let met = snrs.find(|&snr_db| ln_typical_cer(sample, snr_db, Reading::Best) < libm::log(TYPICAL_CER));
    met.unwrap_or(grid_db(GRID_POINTS - 1))
}

fn ln_typical_cer(sample: &Sample, snr_db: f64, reading: Reading) -> f64 {
    let cap = typical_cap(sample);
    libm::log(sample.word_law(snr_db, cap, reading).cells().get(cap).map_or(0.0, |&cer| cer).max(1e-300))
}

/// The typical code's T + 1.
fn typical_cap(sample: &Sample) -> usize {
    let length = sample.key.design.outer().length() as usize;
    1 + (length / 36).clamp(5, 20).min((length - 1) / 2)
}
