//! A sampled probability p as a smooth function of the SNR, with what is in doubt about it.
//!
//! The probit z = Q⁻¹(p) is nearly linear in 1/σ, in a tail and in the bulk alike. The curve minimises
//! Σ (z − measured)²/variance + Σ (bend/[`BEND`])² + Σ (change of bend/[`TWIST`])² over the grid. So it follows
//! the points that are well measured, and goes straight on where none was seen, with a growing doubt.
//!
//! Importance sampling errs on one side: until a run meets the stretches that weigh most, its estimate is far
//! too low and looks precise. So a point that rests on a few samples counts only if it lies above the curve,
//! and any point that lies well below the others counts less.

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

/// A point whose relative error is above this rests on two or three samples.
const FEW_SAMPLES: f64 = 0.6;
/// A point lies well below the others from this many standard errors on.
const WELL_BELOW: f64 = 2.0;
/// How often the points are weighed again.
const REFITS: usize = 4;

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
    /// From the weights of the hits among so many stretches in each part, unless there are none.
    pub fn new(hits: &Parts, stretches: u32) -> Option<Self> {
        let shares = hits.map(|hits| f64::from(hits) / f64::from(stretches));
        let share = shares.iter().sum::<f64>() / LANES as f64;
        // Sums in single precision tell no more.
        if !(1e-34..0.9).contains(&share) {
            return None;
        }
        let pulls = shares.map(|part| (part - share) / ((LANES * (LANES - 1)) as f64).sqrt());
        let probit = q_inverse(share);
        let density = libm::exp(-0.5 * probit * probit) / std::f64::consts::TAU.sqrt();
        let relative_error = squares(&pulls).sqrt() / share;
        Some(Self { probit, pulls: pulls.map(|pull| -pull / density), relative_error })
    }

    /// The point for 1 − p.
    pub fn complement(self) -> Self {
        Self { probit: -self.probit, pulls: self.pulls.map(|pull| -pull), ..self }
    }

    /// Takes its relative error to be at least this.
    pub fn raise_error(&mut self, least: f64) {
        let factor = (least / self.relative_error.max(1e-9)).max(1.0);
        self.pulls = self.pulls.map(|pull| pull * factor);
        self.relative_error *= factor;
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
    /// Its whole standard error.
    errors: OnGrid,
    pulls: Vec<OnGrid>,
}

impl Curve {
    /// `None` unless two points were well seen.
    pub fn fit(points: &[Option<Point>; GRID_POINTS]) -> Option<Self> {
        let is_firm = |point: &Point| point.relative_error <= FEW_SAMPLES;
        points.iter().flatten().filter(|point| is_firm(point)).nth(1)?;
        let mut precisions =
            points.map(|point| point.filter(is_firm).map_or(0.0, |point| point.variance().recip()));
        let mut covariance = inverse(with_smoothness(&precisions));
        for _ in 0..REFITS {
            let fitted = smoothed(points, &precisions, &covariance, &|point| point.probit);
            precisions = array::from_fn(|i| {
                let Some(point) = &points[i] else { return 0.0 };
                // How far out in its tail it lies from the curve through the other points, and that curve's variance.
                let of_others = (1.0 - covariance[i][i] * precisions[i]).max(1e-6);
                let below = (point.probit - fitted[i]) / of_others * point.probit.signum();
                let errors = below / (point.variance() + covariance[i][i] / of_others).sqrt();
                match is_firm(point) {
                    true if errors > WELL_BELOW => (below / WELL_BELOW).powi(2).recip(),
                    false if below > 0.0 => 0.0,
                    _ => point.variance().recip(),
                }
            });
            covariance = inverse(with_smoothness(&precisions));
        }
        let smooth = |value: &dyn Fn(&Point) -> f64| smoothed(points, &precisions, &covariance, value);
        let mut best = smooth(&|point| point.probit);
        let pulls: Vec<OnGrid> = (0..LANES).map(|part| smooth(&|point| point.pulls[part])).collect();
        // What the scatter of the parts does not show.
        let doubts: OnGrid = array::from_fn(|i| {
            DOUBTS
                * (covariance[i][i] - pulls.iter().map(|pulls| pulls[i].powi(2)).sum::<f64>()).max(0.0).sqrt()
        });
        let [mut highest, mut lowest] =
            [-1.0, 1.0].map(|side| array::from_fn(|i| best[i] + side * doubts[i]));
        // Errors grow no commoner as the SNR rises. That is carried outwards from the point that is best known.
        let anchor = (0..GRID_POINTS).min_by(|&a, &b| covariance[a][a].total_cmp(&covariance[b][b]))?;
        for probits in [&mut best, &mut highest, &mut lowest] {
            (anchor + 1..GRID_POINTS).for_each(|i| probits[i] = probits[i].max(probits[i - 1]));
            (0..anchor).rev().for_each(|i| probits[i] = probits[i].min(probits[i + 1]));
        }
        Some(Self { best, lowest, highest, errors: array::from_fn(|i| covariance[i][i].sqrt()), pulls })
    }

    /// The standard error of the probability, relative to it.
    pub fn relative_error(&self, snr_db: f64) -> f64 {
        between(&self.errors, snr_db) * between(&self.best, snr_db).max(0.0)
    }

    /// The probability.
    pub fn at(&self, snr_db: f64, reading: Reading) -> f64 {
        let between = |values| between(values, snr_db);
        q(match reading {
            Reading::Best => between(&self.best),
            Reading::Lowest => between(&self.lowest),
            Reading::Highest => between(&self.highest),
            Reading::Pulled(part) => between(&self.best) + between(&self.pulls[part]),
        })
    }
}

/// The cubic through the four nearest grid points.
fn between(values: &OnGrid, snr_db: f64) -> f64 {
    let place = (snr_db - Sample::SNR_RANGE_DB.start()) / GRID_STEP_DB;
    let first = (place as usize).saturating_sub(1).min(GRID_POINTS - 4);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| place - first as f64 - node);
    let weights = [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0];
    values[first..].iter().zip(weights).map(|(value, weight)| value * weight).sum()
}

/// The fit is linear in the points, so it serves for their pulls too.
fn smoothed(
    points: &[Option<Point>; GRID_POINTS],
    precisions: &OnGrid,
    covariance: &[OnGrid; GRID_POINTS],
    value: &dyn Fn(&Point) -> f64,
) -> OnGrid {
    let weighted: OnGrid = array::from_fn(|i| precisions[i] * points[i].as_ref().map_or(0.0, value));
    covariance.each_ref().map(|row| row.iter().zip(&weighted).map(|(a, b)| a * b).sum())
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
