//! The line y(k) = x(k) + isi·x(k−1) + noise, and the two receivers.
//!
//! The log-likelihood of a mean m is −(y − m)²/2σ². Less a term that all levels share, that is
//! (y·m − m²/2)/σ², which is what is computed.

use fearless_simd::{f32x16, i32x16, prelude::*};

use super::{
    Block, Row,
    encoder::unprecoded,
    lanes::{gray, load_four, store_four},
};
use crate::{
    channel::LEVELS,
    design::{Receiver, Transceiver},
};

/// The symbols in which a receiver forgets how it began. At worst an error, or a rival path of the
/// trellis, outlives a symbol with probability 3/4, and so all of these with 1e-4.
const SETTLING: usize = 32;

type Four<S> = [f32x16<S>; 4];

pub(super) struct Line {
    isi: f32,
    sigma: f32,
    /// 1/σ².
    precision: f32,
    /// With no ISI the trellis has nothing to add to the slicer.
    trellis: bool,
    pub precode: bool,
    /// −m²/2σ² of the branch from each level to each level.
    energies: [[f32; 4]; 4],
}

impl Line {
    pub fn new(isi: f64, variance: f64, transceiver: Transceiver) -> Self {
        let energy = |mean: f64| (-0.5 * mean * mean / variance) as f32;
        Self {
            isi: isi as f32,
            sigma: variance.sqrt() as f32,
            precision: variance.recip() as f32,
            trellis: isi > 0.0 && transceiver.receiver == Receiver::Mlse,
            precode: transceiver.precode,
            energies: LEVELS.map(|last| LEVELS.map(|level| energy(level + isi * last))),
        }
    }

    /// The rows that the receiver needs before and after those that it decides.
    pub fn margins(&self) -> [usize; 2] {
        let lead = if self.isi > 0.0 { SETTLING } else { self.precode.into() };
        [lead, if self.trellis { SETTLING } else { 0 }]
    }

    /// From `levels` and `noise` to `likelihoods`.
    #[inline(always)]
    pub fn receive<S: Simd>(&self, simd: S, block: &mut Block) {
        if self.trellis {
            self.forward(simd, block);
            self.backward(simd, block);
        } else {
            self.feed_back(simd, block);
        }
    }

    /// What arrives in this row. Nothing was sent before the first.
    #[inline(always)]
    fn output<S: Simd>(&self, simd: S, block: &Block, row: usize) -> f32x16<S> {
        let y = amplitude(block.levels[row].load(simd)) + block.noise[row].load(simd) * self.sigma;
        if self.isi > 0.0 && row > 0 { y + amplitude(block.levels[row - 1].load(simd)) * self.isi } else { y }
    }

    /// The DFE: takes its last decision's echo away, and treats the rest as AWGN.
    #[inline(always)]
    fn feed_back<S: Simd>(&self, simd: S, block: &mut Block) {
        let zero = f32x16::splat(simd, 0.0);
        let (mut echo, mut last) = (zero, [zero; 4]);
        for row in 0..block.levels.len() {
            let y = self.output(simd, block, row) - echo;
            if self.isi > 0.0 {
                echo = y.abs().simd_gt(2.0).select(zero + 3.0 * self.isi, zero + self.isi).copysign(y);
            }
            let mut values = times_levels(y * self.precision);
            values[0] -= 4.0 * self.precision;
            values[3] -= 4.0 * self.precision;
            block.likelihoods[row] =
                store_four(if self.precode { best_by_sum(last, [values; 4]) } else { values });
            last = values;
        }
    }

    /// The first pass of max-log MAP. It leaves in each row the best path's value up to each last
    /// level, with that level's own share of this row's branch.
    #[inline(always)]
    fn forward<S: Simd>(&self, simd: S, block: &mut Block) {
        let mut paths = [f32x16::splat(simd, 0.0); 4];
        for row in 0..block.word_rows().end {
            let scaled = self.output(simd, block, row) * self.precision;
            let from = add(paths, times_levels(scaled * self.isi));
            block.likelihoods[row] = store_four(from);
            for (level, path) in paths.iter_mut().enumerate() {
                let [a, b, c, d] = &self.energies;
                *path =
                    best([from[0] + a[level], from[1] + b[level], from[2] + c[level], from[3] + d[level]]);
            }
            paths = relative(add(paths, times_levels(scaled)));
        }
    }

    /// The second pass joins those to the best paths onward.
    #[inline(always)]
    fn backward<S: Simd>(&self, simd: S, block: &mut Block) {
        let mut paths = [f32x16::splat(simd, 0.0); 4];
        let words = block.word_rows();
        for row in (words.start..block.levels.len()).rev() {
            let scaled = self.output(simd, block, row) * self.precision;
            let to = add(paths, times_levels(scaled));
            let mut onward = [to; 4];
            for ((branches, path), energies) in onward.iter_mut().zip(&mut paths).zip(&self.energies) {
                *branches =
                    [to[0] + energies[0], to[1] + energies[1], to[2] + energies[2], to[3] + energies[3]];
                *path = best(*branches);
            }
            paths = relative(add(paths, times_levels(scaled * self.isi)));
            if row < words.end {
                let from = load_four(simd, &block.likelihoods[row]);
                let values =
                    if self.precode { best_by_sum(from, onward) } else { best_by_level(from, onward) };
                block.likelihoods[row] = store_four(values);
            }
        }
    }
}

/// Counts the bits in which the likeliest level's Gray label differs from that of the level sent.
#[inline(always)]
pub(super) fn count_errors<S: Simd>(simd: S, precode: bool, block: &mut Block) {
    let mut errors = i32x16::splat(simd, 0);
    for word in 0..block.words {
        let (mut row, step) = block.first_row_and_step(word);
        for _ in 0..block.layout.unpadded {
            let sent = unprecoded(simd, precode, &block.levels, row);
            let wrong = gray(sent ^ likeliest(load_four(simd, &block.likelihoods[row])));
            errors += wrong - (wrong >> 1);
            row += step;
        }
    }
    block.line_errors = Row(*errors);
}

/// The receiver's hard decision.
#[inline(always)]
pub(super) fn likeliest<S: Simd>([a, b, c, d]: Four<S>) -> i32x16<S> {
    let zero = i32x16::splat(a.simd, 0);
    let (low, high) = (b.simd_gt(a).select(zero + 1, zero), d.simd_gt(c).select(zero + 3, zero + 2));
    c.max(d).simd_gt(a.max(b)).select(high, low)
}

#[inline(always)]
fn amplitude<S: Simd>(level: i32x16<S>) -> f32x16<S> {
    (level + level - 3).to_float()
}

#[inline(always)]
fn times_levels<S: Simd>(x: f32x16<S>) -> Four<S> {
    let thrice = x * 3.0;
    [-thrice, -x, x, thrice]
}

#[inline(always)]
fn add<S: Simd>(a: Four<S>, b: Four<S>) -> Four<S> {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

#[inline(always)]
fn best<S: Simd>([a, b, c, d]: Four<S>) -> f32x16<S> {
    a.max(b).max(c.max(d))
}

/// Only differences matter, and sums that grew along the line would lose them to rounding.
#[inline(always)]
fn relative<S: Simd>([a, b, c, d]: Four<S>) -> Four<S> {
    [a - b, f32x16::splat(b.simd, 0.0), c - b, d - b]
}

/// For each p, the best from\[p′\] + onward\[p′\]\[p\].
#[inline(always)]
fn best_by_level<S: Simd>(from: Four<S>, [a, b, c, d]: [Four<S>; 4]) -> Four<S> {
    let mut values = from;
    for (level, value) in values.iter_mut().enumerate() {
        *value = best(add(from, [a[level], b[level], c[level], d[level]]));
    }
    values
}

/// The same for each g = p + p′ mod 4, which undoes the precoder.
#[inline(always)]
fn best_by_sum<S: Simd>(from: Four<S>, [a, b, c, d]: [Four<S>; 4]) -> Four<S> {
    best_by_level(from, [a, [b[3], b[0], b[1], b[2]], [c[2], c[3], c[0], c[1]], [d[1], d[2], d[3], d[0]]])
}
