//! Draws noise in two steps with no branch: a bin under any law, and then a place in it under the normal law.

use std::{array, hint::select_unpredictable};

use super::automaton::{BIN_WIDTH, BINS};
use crate::numeric::{q, q_inverse};

/// A bin is cut into this many parts of equal probability. Within one, the density is taken as even.
const PARTS: usize = 64;

/// Pr(bin), for normal noise.
pub(super) fn probabilities(sigma: f64) -> [f64; BINS] {
    array::from_fn(|bin| tail(steps_from_zero(bin), sigma) - tail(steps_from_zero(bin) + 1, sigma))
}

/// Walker's table. Each column holds its own bin up to a threshold, and above that the bin in its lowest bits.
pub(super) struct Alias([u32; BINS]);

impl Alias {
    /// The random bits that a draw reads.
    pub const BITS: u32 = 28;

    /// For drawing in proportion to these masses.
    pub fn new(masses: &[f64; BINS]) -> Self {
        let total: f64 = masses.iter().sum();
        let mut heights = masses.map(|mass| mass / total * BINS as f64);
        let mut columns = array::from_fn(|bin| bin as u32);
        let (mut short, mut tall): (Vec<usize>, Vec<usize>) = (0..BINS).partition(|&bin| heights[bin] < 1.0);
        while let Some((bin, &other)) = short.pop().zip(tall.last()) {
            let threshold = (heights[bin] * f64::from((1 << Self::BITS) / BINS as u32)).round() as u32;
            columns[bin] = threshold * BINS as u32 + other as u32;
            heights[other] -= 1.0 - heights[bin];
            if heights[other] < 1.0 {
                short.extend(tall.pop());
            }
        }
        Self(columns)
    }

    #[inline(always)]
    pub fn draw(&self, bits: u32) -> usize {
        let (own, height) = (bits as usize % BINS, bits % (1 << Self::BITS) / BINS as u32);
        select_unpredictable(height < self.0[own] / BINS as u32, own, self.0[own] as usize % BINS)
    }
}

/// The start and the step of each part of each bin, in units of σ.
pub(super) struct Quantiles(Box<[[[f32; 2]; PARTS]; BINS]>);

impl Quantiles {
    /// The random bits that a draw reads.
    pub const BITS: u32 = 18;
    const STEPS: u32 = (1 << Self::BITS) / PARTS as u32;

    pub fn new(sigma: f64) -> Self {
        let mut table = Box::new([[[0.0; 2]; PARTS]; BINS]);
        for steps in 0..BINS / 2 {
            let (near, far) = (tail(steps, sigma), tail(steps + 1, sigma));
            // An outermost bin is cut where a thousandth of it is left.
            let end = if far > 0.0 { far } else { 1e-3 * near };
            let beyond = |part: usize| (near - (near - far) * part as f64 / PARTS as f64).max(end);
            let edges: [f64; PARTS + 1] = array::from_fn(|part| q_inverse(beyond(part)));
            for part in 0..PARTS {
                let step = (edges[part + 1] - edges[part]) / f64::from(Self::STEPS);
                let upper = [edges[part] + step / 2.0, step].map(|value| value as f32);
                table[BINS / 2 + steps][part] = upper;
                table[BINS / 2 - 1 - steps][part] = upper.map(|value| -value);
            }
        }
        Self(table)
    }

    #[inline(always)]
    pub fn draw(&self, bin: usize, bits: u32) -> f32 {
        let [start, step] = self.0[bin % BINS][bits as usize % PARTS];
        start + step * (bits / PARTS as u32 % Self::STEPS) as f32
    }
}

/// The probability that the noise lies beyond so many bins from zero, on one side.
fn tail(steps: usize, sigma: f64) -> f64 {
    if steps < BINS / 2 { q(steps as f64 * BIN_WIDTH / sigma) } else { 0.0 }
}

fn steps_from_zero(bin: usize) -> usize {
    if bin < BINS / 2 { BINS / 2 - 1 - bin } else { bin - BINS / 2 }
}
