//! Importance sampling in coloured noise.
//!
//! An event is planted by a *tilt* t: the noise is drawn from p(n)·exp(tᵀn − A), which shifts it by R·t, the likeliest way
//! for noise with the covariance R to have that effect. tᵀn is a sum over the event's steps, as in white noise, but
//! A = tᵀRt/2 is not. So the forward algorithm gives each step an *offset* in place of its share of A, and the weight is
//! corrected by what the path that was really planted leaves over. That is unbiased for any offsets. It is efficient
//! because the correction stays near 1: the lengths of events are drawn to that end, and events keep a *gap* between them, as
//! the A of two near ones is far from the sum of their own.

use std::array;

use super::{events::ERRORS, forward::MOST_GAP};
use crate::{
    link::{Line, NoiseCorrelation},
    numeric::q,
    stages::{Colour, Row},
};

/// Events are told apart by their length up to this many wrong symbols.
const LENGTHS: usize = 8;

/// Events keep so far apart that the A of two differs from the sum of their own by at most this.
const MOST_INTERACTION: f64 = 1.0;

/// No length is drawn less often than this, relative to its share in white noise.
const LEAST_FACTOR: f64 = 1e-6;

/// Offsets are fitted in this many passes, to the events that have at least this probability.
const FITTING_PASSES: usize = 6;
const LEAST_FITTED: f64 = 2e-4;

/// A move of the noise changes the innovations up to this many rows back.
const REACH: usize = 4;

/// The tilts of one receiver's error events, on one line at one SNR. Noise is in units of σ.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tilts {
    line: Line,
    trellis: bool,
    sigma: f64,
    first_lag: f64,
    /// The noise's spectral density where a long event has its energy.
    density_at_nyquist: f64,
    /// In a trellis: the tilt over half the distance to the wrong path, for the likeliest event.
    gain: f64,
    /// That event's squared distance, allowing for the noise's correlation, over that of a slicer.
    pub energy: f64,
    /// What is added to the offset of an event's last step, so that the largest of the `factors` is 1.
    end_offset: f64,
    /// exp(A − Σ offsets) for an event of each length from 1, whose errors alternate in sign.
    factors: [f64; LENGTHS],
    /// The symbols after an event at which no other is planted, for errors of one level and of two.
    pub gaps: [usize; 2],
}

impl Tilts {
    pub fn new(line: Line, noise: NoiseCorrelation, trellis: bool, sigma: f64) -> Self {
        let lags = noise.correlations::<{ LENGTHS + 1 }>();
        let variance = |weights: &[f64]| -> f64 {
            let pairs = weights
                .iter()
                .enumerate()
                .flat_map(|(i, a)| weights.iter().enumerate().map(move |(j, b)| (i.abs_diff(j), a * b)));
            pairs.map(|(lag, product)| lags[lag] * product).sum()
        };
        let distances = |length: usize| {
            let path = along(length, |from, to| line.output(to.into(), from.into()));
            let square: f64 = path.iter().map(|step| step * step).sum();
            (square * square / variance(&path), square / variance(&path))
        };
        let nearest = (1..=LENGTHS).filter(|_| trellis).map(distances).min_by(|a, b| a.0.total_cmp(&b.0));
        let (energy, gain) = nearest.unwrap_or((1.0, 1.0));
        let (first_lag, density_at_nyquist) = (lags[1], noise.density_at_nyquist());
        let tilts = Self {
            line,
            trellis,
            sigma,
            first_lag,
            density_at_nyquist,
            gain,
            energy,
            end_offset: 0.0,
            factors: [1.0; LENGTHS],
            gaps: [0; 2],
        };
        let left_over: [f64; LENGTHS] = array::from_fn(|index| {
            let offsets: f64 = along(index + 1, |from, to| tilts.offset(from, to)).iter().sum();
            0.5 * variance(&along(index + 1, |from, to| tilts.tilt(from, to))) - offsets
        });
        let end_offset = left_over.into_iter().fold(f64::MIN, f64::max);
        Self {
            end_offset,
            gaps: [1.0, 4.0].map(|scale| tilts.gap(noise, MOST_INTERACTION / scale)),
            factors: left_over.map(|own| libm::exp(own - end_offset).max(LEAST_FACTOR)),
            ..tilts
        }
    }

    /// The least gap from which on no two short events interact by more than `limit`.
    fn gap(&self, noise: NoiseCorrelation, limit: f64) -> usize {
        let lags = noise.correlations::<{ MOST_GAP + LENGTHS }>();
        let events = [1, 2, 3].map(|length| along(length, |from, to| self.tilt(from, to)));
        let interaction = |first: &[f64], second: &[f64], gap: usize| -> f64 {
            let onto = |back: usize| {
                second.iter().zip(&lags[back + gap + 1..]).map(|(tilt, lag)| tilt * lag).sum::<f64>()
            };
            first.iter().rev().enumerate().map(|(back, tilt)| tilt * onto(back)).sum()
        };
        let is_too_near = |&gap: &usize| {
            events
                .iter()
                .any(|first| events.iter().any(|second| interaction(first, second, gap).abs() > limit))
        };
        (0..MOST_GAP).rfind(is_too_near).map_or(0, |gap| gap + 1)
    }

    /// The tilt of the step `from` one error `to` the next. Behind a DFE, it takes the noise to its threshold at an
    /// event's start, and later to its mean beyond the threshold.
    pub fn tilt(&self, from: i32, to: i32) -> f64 {
        if self.trellis {
            return self.gain * self.line.output(to.into(), from.into()) / self.sigma;
        }
        let side = f64::from(to.signum());
        let threshold = side * self.line.output(to.into(), (2 * from.signum()).into()) / self.sigma;
        let mean_beyond = match threshold {
            ..30.0 => libm::exp(-0.5 * threshold * threshold) / std::f64::consts::TAU.sqrt() / q(threshold),
            _ => threshold,
        };
        side * if from == 0 { threshold } else { mean_beyond / self.density_at_nyquist.clamp(0.7, 2.0) }
    }

    /// That step's share of A: as in the middle of a long event, or else as just after an event's start.
    pub fn offset(&self, from: i32, to: i32) -> f64 {
        let tilt = self.tilt(from, to);
        if from * to == -1 {
            return 0.5 * tilt * tilt * self.density_at_nyquist;
        }
        let at_end = if from.abs() == 1 && to == 0 { self.end_offset } else { 0.0 };
        0.5 * tilt * tilt + self.first_lag * tilt * self.tilt(0, from) + at_end
    }

    /// Roughly how likely the noise of that step is in a trellis, by Chernoff's bound.
    pub fn natural_weight(&self, from: i32, to: i32) -> f64 {
        let half_distance = self.line.output(to.into(), from.into()) / self.sigma;
        libm::exp((self.offset(from, to) - self.tilt(from, to) * half_distance).min(0.0))
    }

    /// The mean factor of the events that have `length` errors or more. `stay(k)` is the probability that one goes on into
    /// the k-th symbol after those.
    pub fn mean_factor(&self, length: usize, stay: impl Fn(usize) -> f64) -> f64 {
        let shorter = self.factors[..LENGTHS - 1].iter().skip(length - 1).enumerate();
        shorter.rfold(self.factors[LENGTHS - 1], |longer, (more, own)| own + stay(more + 1) * (longer - own))
    }

    /// The probability with which such an event is to go on instead, so that each length is drawn in proportion to its factor.
    pub fn stay_after(&self, length: usize, stay: impl Fn(usize) -> f64) -> f64 {
        stay(1) * self.mean_factor(length + 1, |ahead| stay(ahead + 1)) / self.mean_factor(length, &stay)
    }

    /// The offset of each step between the first `S` of the [`ERRORS`], for events that a chain draws with these
    /// probabilities. They are fitted by least squares to the A of its likely events, and then raised until the
    /// correction has a mean square of 1.
    pub fn fitted_offsets<const S: usize>(&self, between: &[[f32; S]; S]) -> [[f64; S]; S] {
        let mut offsets: [[f64; S]; S] =
            array::from_fn(|from| array::from_fn(|to| self.offset(ERRORS[from], ERRORS[to])));
        let mut events = self.likely_events(between);
        for event in &mut events {
            event.left_over -= event.steps.iter().map(|&(from, to)| offsets[from][to]).sum::<f64>();
        }
        for (from, to) in (0..FITTING_PASSES * S * S).map(|turn| (turn / S % S, turn % S)) {
            let count = |event: &Event| event.steps.iter().filter(|&&step| step == (from, to)).count() as f64;
            let (slope, curvature) = events.iter().fold((0.0, 1e-9), |(slope, curvature), event| {
                let weight = event.probability * count(event);
                (slope + weight * event.left_over, curvature + weight * count(event))
            });
            offsets[from][to] += slope / curvature;
            events.iter_mut().for_each(|event| event.left_over -= count(event) * slope / curvature);
        }
        let most = events.iter().map(|event| event.left_over).fold(0.0, f64::max);
        let squares =
            events.iter().map(|event| event.probability * libm::exp(2.0 * (event.left_over - most)));
        let raised = (most + 0.5 * libm::log(squares.sum())).max(0.0);
        offsets[0][1..].iter_mut().for_each(|offset| *offset += raised);
        offsets
    }

    /// The likeliest events of that chain, given that one begins, each with its A as what is left over.
    fn likely_events<const S: usize>(&self, between: &[[f32; S]; S]) -> Vec<Event> {
        let lags = self.line.noise.map_or([0.0; 2 * LENGTHS], |noise| noise.correlations());
        let tilts: [[f64; S]; S] =
            array::from_fn(|from| array::from_fn(|to| self.tilt(ERRORS[from], ERRORS[to])));
        let begins = f64::from(between[0][1..].iter().sum::<f32>());
        let (mut open, mut ended) =
            (vec![Event { steps: Vec::new(), probability: begins.recip(), left_over: 0.0 }], Vec::new());
        while let Some(event) = open.pop() {
            let from = event.steps.last().map_or(0, |&(_, to)| to);
            let before =
                event.steps.iter().rev().zip(&lags[1..]).map(|(&(from, to), lag)| lag * tilts[from][to]);
            let before: f64 = before.sum();
            for to in usize::from(from == 0)..S {
                let (tilt, probability) = (tilts[from][to], event.probability * f64::from(between[from][to]));
                if probability >= LEAST_FITTED {
                    let (steps, left_over) = (
                        [&event.steps[..], &[(from, to)]].concat(),
                        event.left_over + tilt * (0.5 * tilt + before),
                    );
                    let is_short = steps.len() < lags.len();
                    if to == 0 || is_short {
                        (if to == 0 { &mut ended } else { &mut open }).push(Event {
                            steps,
                            probability,
                            left_over,
                        });
                    }
                }
            }
        }
        ended
    }
}

/// One whole event, or its beginning.
struct Event {
    steps: Vec<(usize, usize)>,
    probability: f64,
    left_over: f64,
}

/// A value for each step of an event with so many errors of alternating sign.
fn along(length: usize, of_step: impl Fn(i32, i32) -> f64) -> Vec<f64> {
    let error = |row: usize| if (1..=length).contains(&row) { 2 * (row % 2) as i32 - 1 } else { 0 };
    (0..=length).map(|row| of_step(error(row), error(row + 1))).collect()
}

/// The totals of the events that were planted in one stretch.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Planted {
    /// ln of the factor on the weight that the forward algorithm gives.
    pub ln_correction: f64,
    /// A lower bound on ln of the probability of planting just these events, less A.
    pub ln_chance: f64,
}

impl Planted {
    /// The stretch's weight, from the sum of the forward algorithm and tᵀn. That sum includes the planted events, unless single
    /// precision has lost them, so the weight is at most the one that they give alone.
    pub fn weight(&self, forward_sum: f32, tilted_noise: f32) -> f32 {
        let ln_weight = self.ln_correction - libm::log(forward_sum.into());
        libm::exp(ln_weight.min(-self.ln_chance - f64::from(tilted_noise))) as f32
    }
}

/// The least change of the innovations that moves the noise of two symbols as far along `shift` as adding that would.
pub(super) fn innovations_for(colour: Colour, shift: [f32; 2]) -> Vec<f32> {
    let (mut tilts, mut innovations) = ([Row::default(); 2 * REACH + 2], [Row::default(); 2 * REACH + 2]);
    (tilts[2 * REACH][0], tilts[2 * REACH + 1][0]) = shift.into();
    let gain = 0.5 * (shift[0] * shift[0] + shift[1] * shift[1]) / colour.tilt(&tilts, &mut innovations)[0];
    innovations[REACH..].iter().map(|row| gain * row[0]).collect()
}
