//! A sampled probability p as a smooth function of the SNR, with its uncertainty.
//!
//! The probit z = Q⁻¹(p) is nearly linear in 1/σ, in a tail and in the bulk alike. The curve minimises Σ (z −
//! measured)²/variance + Σ (second difference/[`SECOND_DIFFERENCE_STD`])² + Σ (third
//! difference/[`THIRD_DIFFERENCE_STD`])² over the grid. So it follows the points that are well measured, and
//! extrapolates linearly where no error was seen, with a growing standard error.
//!
//! Sampling a rare event errs on one side: until a run meets the stretches that weigh most, its estimate is too low
//! and looks precise. So a point that rests on a few samples counts only if it lies above the curve, and a point of
//! importance sampling that lies well below the others counts less.

use std::array;

use super::{
    grid::{GRID_POINTS, OnGrid, STEP_DB, between},
    tally::{Parts, mean_and_deviations},
};
use crate::{
    numeric::{Banded, Z_95, q, q_inverse},
    stages::LANES,
};

/// How far z is expected to stray from the line through the two grid points before it. It is about 0.02
/// on most curves, and 0.1 where one way of failing takes over from another.
const SECOND_DIFFERENCE_STD: f64 = 0.07;
/// How much that second difference is expected to change from one point to the next.
const THIRD_DIFFERENCE_STD: f64 = 0.025;

/// The least standard error of a point, in z.
const LEAST_ERROR: f64 = 0.001;

/// Weights in single precision begin to underflow below this probability.
const LEAST_PROBABILITY: f64 = 1e-28;

/// From about this relative scatter on, an estimate by importance sampling is further off than its scatter shows.
const HEAVY_TAILED: f64 = 0.17;

/// A point with a larger relative error than this rests on too few samples to count in full.
const FEW_SAMPLES: f64 = 1.0;
/// A point with less relative scatter than this rests on several samples.
const SEVERAL_SAMPLES: f64 = 0.5;
/// Of two methods, the lower has missed a kind of event if the higher exceeds it by this factor, even on one sample.
const IMPLAUSIBLE_EXCESS: f64 = 30.0;
/// A point lies well below the others from this many standard errors on.
const WELL_BELOW: f64 = 2.0;
/// The standard error of importance sampling is then taken to be up to this many times what it seems. Splitting errs on
/// both sides, so its points keep theirs.
const MOST_UNDERSTATED: f64 = 6.0;
/// Points whose z is less than this, which is a probability of 2e-3, also keep their standard error, as the true law is
/// among the proposals.
const COMMON_PROBIT: f64 = 2.9;
/// How many times the points are weighted again and the curve refitted.
const REFITS: usize = 4;

/// Whether a curve's best estimate or an end of its 95% interval is read. The ends allow for errors that the scatter of
/// the samples does not show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantile {
    Best,
    Lowest,
    Highest,
}

/// A probability at one grid point.
#[derive(Debug, Clone, Copy)]
pub(super) struct ProbitPoint {
    probit: f64,
    /// The change in the probit for a relative change in the probability, or in its complement.
    slope: f64,
    /// How far each independent part of the samples moves that probability, relative to it.
    deviations: [f64; LANES],
    /// Its whole relative standard error, which is at least their scatter.
    pub relative_error: f64,
    /// Whether it may have missed a kind of event, and so be too low by more than that.
    may_be_low: bool,
}

impl ProbitPoint {
    /// A probability with its relative deviations and error, unless it is too small to be trusted.
    pub fn new(probability: f64, deviations: [f64; LANES], relative_error: f64) -> Option<Self> {
        (LEAST_PROBABILITY..0.9).contains(&probability).then(|| {
            let probit = q_inverse(probability);
            let density = libm::exp(-0.5 * probit * probit) / std::f64::consts::TAU.sqrt();
            Self { probit, slope: -probability / density, deviations, relative_error, may_be_low: false }
        })
    }

    /// From the weights of the hits among so many stretches in each part. Their scatter is taken to be at least
    /// `least_scatter`.
    pub fn from_weights(hits: &Parts, stretches: u32, least_scatter: f64) -> Option<Self> {
        let (mean, deviations) = mean_and_deviations(hits.map(f64::from));
        let scatter = norm(&deviations).max(1e-9);
        let raised = scatter.max(least_scatter);
        let error = raised * 1f64.hypot(raised / HEAVY_TAILED);
        let deviations = deviations.map(|deviation| deviation * raised / scatter);
        Self::new(mean / f64::from(stretches), deviations, error)
            .map(|point| Self { may_be_low: point.probit >= COMMON_PROBIT, ..point })
    }

    /// The relative standard error that the parts show.
    pub fn scatter(&self) -> f64 {
        norm(&self.deviations)
    }

    /// Combines this point with another method's. Either method underestimates if it misses a kind of event, so where
    /// they clearly differ, only the higher one is used.
    pub fn with(self, other: Self) -> Self {
        let (higher, lower) = if self.probit < other.probit { (self, other) } else { (other, self) };
        // A scatter near 1 is that of a single sample, whose weight may be any.
        let errors =
            (lower.probit - higher.probit) / (higher.slope * higher.scatter()).hypot(lower.variance().sqrt());
        if errors > WELL_BELOW && higher.scatter() < SEVERAL_SAMPLES {
            return Self { relative_error: higher.relative_error.min(2.0 * higher.scatter()), ..higher };
        }
        // By Markov's inequality, an unbiased estimate is K times too high in at most one run of K.
        if q(higher.probit) > IMPLAUSIBLE_EXCESS * q(lower.probit) && lower.probit > 0.0 {
            return higher;
        }
        if self.relative_error < other.relative_error { self } else { other }
    }

    /// The point for 1 − p.
    pub fn complement(self) -> Self {
        Self { probit: -self.probit, slope: -self.slope, may_be_low: false, ..self }
    }

    /// Its variance if it may have missed some events.
    fn largest_variance(&self) -> f64 {
        self.variance() * if self.may_be_low { MOST_UNDERSTATED.powi(2) } else { 1.0 }
    }

    fn variance(&self) -> f64 {
        (self.slope * self.relative_error).powi(2) + LEAST_ERROR.powi(2)
    }
}

/// The smoothed probit z at each grid point.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct ProbitCurve {
    best: OnGrid,
    lowest: OnGrid,
    highest: OnGrid,
    /// Its whole standard error.
    errors: OnGrid,
    /// How far each part of the samples moves it.
    deviations: Vec<OnGrid>,
}

impl ProbitCurve {
    /// `None` unless two points were well seen.
    pub fn fit(points: &[Option<ProbitPoint>; GRID_POINTS]) -> Option<Self> {
        let is_firm = |point: &ProbitPoint| point.relative_error <= FEW_SAMPLES;
        points.iter().flatten().filter(|point| is_firm(point)).nth(1)?;
        let mut precisions =
            points.map(|point| point.filter(is_firm).map_or(0.0, |point| point.variance().recip()));
        // The fit is linear in the points, so it serves for their deviations too.
        let smoothed =
            |system: &Banded<GRID_POINTS>, precisions: &OnGrid, value: &dyn Fn(&ProbitPoint) -> f64| {
                system.solve(array::from_fn(|i| precisions[i] * points[i].as_ref().map_or(0.0, value)))
            };
        let mut system = with_smoothness(&precisions, &[0.0; GRID_POINTS]);
        for _ in 0..REFITS {
            let (fitted, variances) =
                (smoothed(&system, &precisions, &|point| point.probit), system.inverse_diagonal());
            precisions = array::from_fn(|i| {
                let Some(point) = &points[i] else { return 0.0 };
                // How far out in its tail it lies from the curve through the other points, and that curve's variance.
                let of_others = (1.0 - variances[i] * precisions[i]).max(1e-6);
                let below = (point.probit - fitted[i]) / of_others * point.probit.signum();
                let errors = below / (point.variance() + variances[i] / of_others).sqrt();
                match is_firm(point) {
                    true if errors > WELL_BELOW => {
                        (below / WELL_BELOW).powi(2).min(point.largest_variance()).recip()
                    }
                    false if below > 0.0 => 0.0,
                    _ => point.variance().recip(),
                }
            });
            system = with_smoothness(&precisions, &fitted);
        }
        let (mut best, variances) =
            (smoothed(&system, &precisions, &|point| point.probit), system.inverse_diagonal());
        let deviation =
            |part: usize| smoothed(&system, &precisions, &|point| point.slope * point.deviations[part]);
        let deviations: Vec<OnGrid> = (0..LANES).map(deviation).collect();
        let beyond_scatter: OnGrid = array::from_fn(|i| {
            (variances[i] - deviations.iter().map(|deviations| deviations[i].powi(2)).sum::<f64>())
                .max(0.0)
                .sqrt()
        });
        let [mut highest, mut lowest] =
            [-Z_95, Z_95].map(|side| array::from_fn(|i| best[i] + side * beyond_scatter[i]));
        // An error probability cannot rise with the SNR. That is enforced outwards from the point with the least
        // variance.
        let anchor = (0..GRID_POINTS).min_by(|&a, &b| variances[a].total_cmp(&variances[b]))?;
        for probits in [&mut best, &mut highest, &mut lowest] {
            (anchor + 1..GRID_POINTS).for_each(|i| probits[i] = probits[i].max(probits[i - 1]));
            (0..anchor).rev().for_each(|i| probits[i] = probits[i].min(probits[i + 1]));
        }
        Some(Self { best, lowest, highest, errors: variances.map(f64::sqrt), deviations })
    }

    /// The probability.
    pub fn at(&self, snr_db: f64, quantile: Quantile) -> f64 {
        let probits = match quantile {
            Quantile::Best => &self.best,
            Quantile::Lowest => &self.lowest,
            Quantile::Highest => &self.highest,
        };
        q(between(probits, snr_db))
    }

    /// The standard error of the probability, relative to it.
    pub fn relative_error(&self, snr_db: f64) -> f64 {
        between(&self.errors, snr_db) * self.hazard(snr_db)
    }

    /// How far each part of the samples moves the probability, relative to it.
    pub fn deviations(&self, snr_db: f64) -> [f64; LANES] {
        let hazard = self.hazard(snr_db);
        array::from_fn(|part| -hazard * between(&self.deviations[part], snr_db))
    }

    /// How fast ln p falls with z.
    fn hazard(&self, snr_db: f64) -> f64 {
        let probit = between(&self.best, snr_db);
        if probit > 30.0 {
            probit
        } else {
            libm::exp(-0.5 * probit * probit) / std::f64::consts::TAU.sqrt() / q(probit)
        }
    }
}

pub(super) fn norm(values: &[f64; LANES]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}

/// The matrix of the least-squares problem: these precisions, and the smoothness penalties. The penalties are lowered
/// where the `last` fit bends more than expected, so that a true knee is followed.
fn with_smoothness(precisions: &OnGrid, last: &OnGrid) -> Banded<GRID_POINTS> {
    // Each step in 1/σ is longer than the last by this factor.
    let growth = libm::exp10(STEP_DB / 20.0);
    let bend = [growth, -1.0 - growth, 1.0].map(|factor| factor / SECOND_DIFFERENCE_STD);
    let twist = [-growth, 1.0 + 2.0 * growth, -2.0 - growth, 1.0].map(|factor| factor / THIRD_DIFFERENCE_STD);
    let mut bands = precisions.map(|precision| [precision, 0.0, 0.0, 0.0]);
    for stencil in [&bend[..], &twist[..]] {
        for first in 0..=GRID_POINTS - stencil.len() {
            let strain: f64 =
                stencil.iter().zip(&last[first..]).map(|(factor, probit)| factor * probit).sum();
            let weight = strain.powi(2).max(1.0).recip();
            for (offset, a) in stencil.iter().enumerate() {
                bands[first + offset]
                    .iter_mut()
                    .zip(&stencil[offset..])
                    .for_each(|(cell, b)| *cell += weight * a * b);
            }
        }
    }
    Banded::factorise(bands)
}
