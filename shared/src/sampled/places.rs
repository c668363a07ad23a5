//! How the law of V depends on an outer word's place in the inner words.
//!
//! For example, with few LLR bits the decoder breaks ties by position, and the last places get more errors. Each place
//! has only a part of the samples, so only its factor on the mean law is estimated. Each factor is shrunk towards that
//! of the v before, by the fraction of the factors' spread that is sampling noise (empirical Bayes). The mean of the
//! factors is 1.

use std::array;

use super::{
    grid::{GRID_POINTS, grid_db, nearness, position},
    stretch::Stretch,
    tally::{PlaceSums, TAILS_BY_PLACE, WeightedTally},
};
use crate::stages::LANES;

/// A place that is this many standard errors from its factor so far is taken to differ, whatever the others do.
const STANDS_OUT: f64 = 3.5;

/// Factors that are all this close to 1 change no figure.
const NEGLIGIBLE: f32 = 0.003;

/// The odds of V ≥ v in one place over those of the mean law, from v = 1. The last holds for every larger v too.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Factors {
    values: [f32; TAILS_BY_PLACE],
    /// Their standard errors, relative to them.
    errors: [f32; TAILS_BY_PLACE],
}

impl Factors {
    pub const NONE: Self = Self { values: [1.0; TAILS_BY_PLACE], errors: [0.0; TAILS_BY_PLACE] };

    /// The factor on the odds of V ≥ `wrong`.
    pub fn on(&self, wrong: usize) -> f64 {
        wrong.checked_sub(1).map_or(1.0, |index| self.values[index.min(TAILS_BY_PLACE - 1)].into())
    }

    /// Its relative standard error, for `wrong` ≥ 1.
    pub fn error_on(&self, wrong: usize) -> f64 {
        self.errors[(wrong - 1).min(TAILS_BY_PLACE - 1)].into()
    }
}

/// The factors of one share, by grid point and place. Empty at a grid point where the places are alike.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Places(Vec<Vec<Factors>>);

impl Places {
    /// From the share with this index, in the tallies of its form.
    pub fn new(share: usize, form: &Stretch, tallies: &[WeightedTally]) -> Self {
        let places = form.places();
        let measured: Vec<[_; TAILS_BY_PLACE]> =
            tallies.iter().map(|tally| array::from_fn(|tail| ratios(tally, share, form, tail))).collect();
        let at = |snr_db: f64| {
            let mut factors = vec![Factors::NONE; places];
            for tail in 0..TAILS_BY_PLACE {
                let near = measured.iter().enumerate().filter_map(|(point, by_tail)| {
                    let (ratios, variance) = by_tail[tail].as_ref()?;
                    Some((nearness(point, snr_db) / variance, ratios, variance))
                });
                // The weighted mean of the grid points, and its variance.
                let total: f64 = near.clone().map(|(weight, ..)| weight).sum();
                let noise =
                    near.clone().map(|(weight, _, variance)| (weight / total).powi(2) * variance).sum();
                let mean = |place: usize| {
                    near.clone().map(|(weight, ratios, _)| weight / total * ratios[place]).sum()
                };
                if total > 0.0 {
                    shrink(&mut factors, form, tail, &(0..places).map(mean).collect::<Vec<f64>>(), noise);
                }
            }
            let is_one =
                |factors: &Factors| factors.values.iter().all(|value| (value - 1.0).abs() < NEGLIGIBLE);
            if factors.iter().all(is_one) { Vec::new() } else { factors }
        };
        Self((0..GRID_POINTS).map(|point| at(grid_db(point))).collect())
    }

    /// Whether the places differ at this SNR.
    pub fn differ(&self, snr_db: f64) -> bool {
        self.about(snr_db).iter().any(|(_, places)| !places.is_empty())
    }

    /// The factors of one place, on the line between the two nearest grid points.
    pub fn at(&self, snr_db: f64, place: usize) -> Factors {
        let [(a, below), (b, above)] =
            self.about(snr_db).map(|(weight, places)| (weight, places.get(place).unwrap_or(&Factors::NONE)));
        Factors {
            values: array::from_fn(|tail| a * below.values[tail] + b * above.values[tail]),
            errors: array::from_fn(|tail| a * below.errors[tail] + b * above.errors[tail]),
        }
    }

    fn about(&self, snr_db: f64) -> [(f32, &[Factors]); 2] {
        let below = (position(snr_db) as usize).min(GRID_POINTS - 2);
        let past = (position(snr_db) - below as f64).clamp(0.0, 1.0) as f32;
        [(1.0 - past, &self.0[below]), (past, &self.0[below + 1])]
    }
}

/// At one grid point: the odds of each place's tail over those of the mean, and the mean variance of such a ratio for one strip.
fn ratios(tally: &WeightedTally, share: usize, form: &Stretch, tail: usize) -> Option<(Vec<f64>, f64)> {
    let places = form.places();
    let sums = || tally.places.iter().skip(share * places).take(places).map(|tails| tails[tail]);
    let over_strips = |value: &dyn Fn(PlaceSums) -> f64| -> f64 {
        sums().enumerate().map(|(place, sums)| value(sums) * form.strips_in(place) as f64).sum()
    };
    let mean = over_strips(&|sums| sums.weights.into()) / form.strips() as f64;
    let variance = over_strips(&|sums| (f64::from(sums.norm) / mean).powi(2)) / places as f64;
    let all = f64::from(tally.stretches) * LANES as f64;
    let odds = |weights: f64| weights / (all - weights).max(0.02 * all);
    // Where most strips are hit, the places cannot differ as they do where hits are rare.
    (mean > 0.0 && variance < 0.5 && mean < 0.5 * all).then(|| {
        (
            sums().map(|sums| odds(sums.weights.into()) / odds(mean)).collect(),
            variance / (1.0 - mean / all).powi(2),
        )
    })
}

/// Moves the factors on this tail and all later ones towards what was `measured`, with this variance for one strip.
fn shrink(factors: &mut [Factors], form: &Stretch, tail: usize, measured: &[f64], variance: f64) {
    let count = factors.len() as f64;
    let noise = |place: usize| variance / form.strips_in(place) as f64;
    let differences: Vec<f64> = factors
        .iter()
        .zip(measured)
        .map(|(before, measured)| measured - f64::from(before.values[tail]))
        .collect();
    let squares =
        || differences.iter().enumerate().map(|(place, difference)| difference.powi(2) / noise(place));
    // The spread that noise alone gives, and one standard deviation of that, is not taken for a difference.
    let spread = squares().sum::<f64>() / (count - 1.0);
    let usual = 1.0 - (1.0 + (2.0 / (count - 1.0)).sqrt()) / spread.max(1e-300);
    for (place, (factors, square)) in factors.iter_mut().zip(squares()).enumerate() {
        // The noise of a place grows with its own hits.
        let own = 1.0 - STANDS_OUT.powi(2) * measured[place].max(1.0) / square.max(1e-300);
        let real = usual.max(own).max(0.0);
        let value = (f64::from(factors.values[tail]) + real * differences[place]).max(1e-3);
        let error = f64::from(factors.errors[tail]).max((real * noise(place) / value.max(1.0)).sqrt());
        factors.values[tail..].fill(value as f32);
        factors.errors[tail..].fill(error as f32);
    }
}
