//! Where the next round's effort goes, and when a run ends.
//!
//! A sample serves every T and target, so it cannot ask for the real ones. It is aimed at a *typical* code,
//! its own N with KP4's overhead at a CER of 1e-14, and then at one with half that T. A fixed part of the
//! effort stays spread over all SNRs and tilts.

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

/// The code with half the T gets rounds up to this one, until its standard error is this, in dB.
const LAST_ROUND_FOR_WEAKER: u32 = 8;
const ENOUGH_FOR_WEAKER_DB: f64 = 0.02;

/// The share of the stretches that are plain, and the share that goes to all tilts alike.
const PLAIN_SHARE: f64 = 0.05;
const EVEN_SHARE: f64 = 0.3;

/// The code that a round is aimed at.
pub(super) struct Aim<'a> {
    sample: &'a Sample,
    /// Its T + 1.
    cap: usize,
    /// Where it meets its target, to 0.05 dB.
    snr_db: f64,
}

impl<'a> Aim<'a> {
    pub fn typical(sample: &'a Sample) -> Self {
        let length = sample.key.design.outer().length() as usize;
        Self::new(sample, 1 + (length / 36).clamp(5, 20).min((length - 1) / 2))
    }

    /// That of the next round, unless the run has done enough. The typical code's standard error must be
    /// 0.005 dB at first, and 0.001 dB more with each round, so that a hard link takes longer but not much.
    pub fn next(sample: &'a Sample) -> Option<Self> {
        let (typical, rounds) = (Self::typical(sample), sample.run.rounds);
        if rounds < FEWEST_ROUNDS || !typical.is_known_to(0.002 + 0.001 * f64::from(rounds)) {
            return (rounds < MOST_ROUNDS).then_some(typical);
        }
        let weaker = Self::new(sample, (typical.cap / 2).max(2));
        (rounds < LAST_ROUND_FOR_WEAKER && !weaker.is_known_to(ENOUGH_FOR_WEAKER_DB)).then_some(weaker)
    }

    fn new(sample: &'a Sample, cap: usize) -> Self {
        let mut snrs =
            (1..10 * GRID_POINTS - 10).map(|tenth| grid_db(0) + (grid_db(tenth) - grid_db(0)) / 10.0);
        let met = snrs.find(|&snr_db| ln_cer(sample, cap, snr_db, Reading::Best) < libm::log(TYPICAL_CER));
        Self { sample, cap, snr_db: met.unwrap_or(grid_db(GRID_POINTS - 1)) }
    }

    fn is_known_to(&self, std_db: f64) -> bool {
        let read = |reading| ln_cer(self.sample, self.cap, self.snr_db, reading);
        let error =
            Reading::standard_error(&read).hypot((read(Reading::Highest) - read(Reading::Best)) / 2.0);
        let before = ln_cer(self.sample, self.cap, self.snr_db - 0.05, Reading::Best);
        error <= std_db * (before - read(Reading::Best)) / 0.05
    }

    /// The effort for each grid point, up to a factor. The first round looks everywhere. Later ones go mostly
    /// where the code meets its target, and to the SNRs about that, which other T and targets need.
    pub fn effort_by_point(&self) -> Vec<f64> {
        let (centre, focus) = if self.sample.run.rounds == 0 { (15.5, 0.0) } else { (self.snr_db, 1.0) };
        let bell =
            |point, centre: f64, width: f64| libm::exp(-0.5 * ((grid_db(point) - centre) / width).powi(2));
        let effort =
            |point| 0.03 + 0.2 * bell(point, centre + 0.5, 2.0) + focus * bell(point, centre - 0.1, 0.55);
        (0..GRID_POINTS).map(effort).collect()
    }

    /// The probability of each tilt at a grid point. A value of V gets effort by its part in the error of the
    /// code's CER there, and passes it on to the tilts that have been giving it.
    pub fn tilt_shares(&self, point: usize) -> ByTilt {
        let (&Self { sample, cap, .. }, snr_db) = (self, grid_db(point));
        let law = &sample.laws[0];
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

fn ln_cer(sample: &Sample, cap: usize, snr_db: f64, reading: Reading) -> f64 {
    libm::log(sample.word_law(snr_db, cap, reading).cells().get(cap).map_or(0.0, |&cer| cer).max(1e-300))
}
