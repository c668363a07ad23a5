//! A sampled probability p as a smooth function of the SNR, with what is in doubt about it.
//!
//! The probit z = Q⁻¹(p) is nearly linear in 1/σ, in a tail and in the bulk alike. The curve minimises
//! Σ (z − measured)²/variance + Σ (bend/[`BEND`])² + Σ (change of bend/[`TWIST`])² over the grid. So it follows
//! the points that are well measured, and goes straight on where none was seen, with a growing doubt.

use std::array;

use super::{GRID_POINTS, GRID_STEP_DB, Reading, Sample, tally::Parts};
use crate::{
    numeric::{q, q_inverse},
    stages::LANES,
};

/// How far z is expected to stray from the line through the two grid points before it. It is about 0.02
/// on most curves, and 0.1 where one way of failing takes over from another.
const BEND: f64 = 0.07;
/// How far that is expected to change from one point to the next.
const TWIST: f64 = 0.025;

/// No point is trusted more closely than this, in z.
const LEAST_ERROR: f64 = 0.001;

/// A doubt counts this many times, as in a 95% interval.
const DOUBTS: f64 = 1.96;

type OnGrid = [f64; GRID_POINTS];

/// A probability at one grid point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    probit: f64,
    /// Each part's pull on it. Their squares add up to its variance.
    pulls: [f64; LANES],
    /// Its standard error, relative to it or to its complement.
    pub relative_error: f64,
}

impl Point {
    /// The share of `all` that `hits` are, unless it is none or all.
    pub fn new(hits: &Parts, all: &Parts) -> Option<Self> {
        let [hit, total] = [hits, all].map(|parts| parts.iter().map(|&part| f64::from(part)).sum::<f64>());
        let share = hit / total;
        // Sums in single precision tell no more.
        if !(1e-34..0.9999).contains(&share) {
            return None;
        }
        let scale = (LANES as f64 / (LANES - 1) as f64).sqrt() / total;
        let pulls: [f64; LANES] =
            array::from_fn(|i| scale * (f64::from(hits[i]) - share * f64::from(all[i])));
        let probit = q_inverse(share);
        let density = libm::exp(-0.5 * probit * probit) / std::f64::consts::TAU.sqrt();
        let relative_error = squares(&pulls).sqrt() / share.min(1.0 - share);
        Some(Self { probit, pulls: pulls.map(|pull| -pull / density), relative_error })
    }

    /// A point that rests on a few samples is further off than their scatter shows.
    fn variance(&self) -> f64 {
        squares(&self.pulls) * (1.0 + 8.0 * self.relative_error.powi(2)) + LEAST_ERROR.powi(2)
    }
}

/// z on the grid.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Curve {
    best: OnGrid,
    lowest: OnGrid,
    highest: OnGrid,
    pulls: Vec<OnGrid>,
}

impl Curve {
    /// `None` unless two points were seen.
    pub fn fit(points: &[Option<Point>; GRID_POINTS]) -> Option<Self> {
        points.iter().flatten().nth(1)?;
        let precisions = points.map(|point| point.map_or(0.0, |point| point.variance().recip()));
        let covariance = inverse(with_smoothness(&precisions));
        let smooth = |value: &dyn Fn(&Point) -> f64| -> OnGrid {
            let weighted: OnGrid = array::from_fn(|i| precisions[i] * points[i].as_ref().map_or(0.0, value));
            covariance.map(|row| row.iter().zip(&weighted).map(|(a, b)| a * b).sum())
        };
        let mut best = smooth(&|point| point.probit);
        let pulls: Vec<OnGrid> = (0..LANES).map(|part| smooth(&|point| point.pulls[part])).collect();
        // What the scatter of the parts does not show.
        let doubts: OnGrid = array::from_fn(|i| {
            DOUBTS
                * (covariance[i][i] - pulls.iter().map(|pulls| pulls[i].powi(2)).sum::<f64>()).max(0.0).sqrt()
        });
        let [mut highest, mut lowest] =
            [-1.0, 1.0].map(|side| array::from_fn(|i| best[i] + side * doubts[i]));
        // Errors grow no commoner as the SNR rises.
        for i in 1..GRID_POINTS {
            for probits in [&mut best, &mut highest, &mut lowest] {
                probits[i] = probits[i].max(probits[i - 1]);
            }
        }
        Some(Self { best, lowest, highest, pulls })
    }

    /// The probability, by a cubic through the four nearest grid points.
    pub fn at(&self, snr_db: f64, reading: Reading) -> f64 {
        let place = (snr_db - Sample::SNR_RANGE_DB.start()) / GRID_STEP_DB;
        let first = (place as usize).saturating_sub(1).min(GRID_POINTS - 4);
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| place - first as f64 - node);
        let weights = [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0];
        let between = |values: &OnGrid| values[first..].iter().zip(weights).map(|(z, w)| z * w).sum::<f64>();
        q(match reading {
            Reading::Best => between(&self.best),
            Reading::Lowest => between(&self.lowest),
            Reading::Highest => between(&self.highest),
            Reading::Pulled(part) => between(&self.best) + between(&self.pulls[part]),
        })
    }
}

fn squares(values: &[f64; LANES]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

/// The matrix of the sum of squares: these precisions, and the penalties.
fn with_smoothness(precisions: &OnGrid) -> [OnGrid; GRID_POINTS] {
    // Each step in 1/σ is longer than the last by this factor.
    let growth = libm::exp10(GRID_STEP_DB / 20.0);
    let bend = [growth, -1.0 - growth, 1.0].map(|factor| factor / BEND);
    let twist = [-growth, 1.0 + 2.0 * growth, -2.0 - growth, 1.0].map(|factor| factor / TWIST);
    let mut matrix = array::from_fn(|i| array::from_fn(|j| if i == j { precisions[i] } else { 0.0 }));
    for stencil in [&bend[..], &twist[..]] {
        for first in 0..=GRID_POINTS - stencil.len() {
            for (row, a) in matrix[first..].iter_mut().zip(stencil) {
                let row: &mut OnGrid = row;
                row[first..].iter_mut().zip(stencil).for_each(|(cell, b)| *cell += a * b);
            }
        }
    }
    matrix
}

/// Gauss-Jordan elimination in place, which a positive definite matrix needs no pivoting for.
fn inverse(mut matrix: [OnGrid; GRID_POINTS]) -> [OnGrid; GRID_POINTS] {
    for step in 0..GRID_POINTS {
        let pivot = std::mem::replace(&mut matrix[step][step], 1.0);
        let scaled = matrix[step].map(|cell| cell / pivot);
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[step]);
            row.iter_mut().zip(&scaled).for_each(|(cell, by)| *cell -= factor * by);
        }
        matrix[step] = scaled;
    }
    matrix
}
