//! The line y(k) = x(k) + isi·x(k−1) + noise, and the two receivers.
//!
//! The log-likelihood of a mean m is −(y − m)²/2σ². Less a term that all levels share, that is
//! (y·m − m²/2)/σ², which is what is computed.

use fearless_simd::prelude::*;

use super::{
    Block,
    encoder::unprecoded,
    lanes::{Lanes, gray, load_four, store_four},
};
use crate::{
    channel::LEVELS,
    design::{Receiver, Transceiver},
};

/// The symbols in which a receiver forgets how it began. At worst an error, or a rival path of the
/// trellis, outlives a symbol with probability 3/4, and so all of these with 1e-4.
const SETTLING: usize = 32;

type Four<S> = [<S as Simd>::f32s; 4];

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
    pub fn receive<S: Simd>(&self, lanes: Lanes<S>, block: &mut Block) {
        if self.trellis {
            self.forward(lanes, block);
            self.backward(lanes, block);
        } else {
            self.feed_back(lanes, block);
        }
    }

    /// What arrives in this row. Nothing was sent before the first.
    #[inline(always)]
    fn output<S: Simd>(&self, lanes: Lanes<S>, block: &Block, row: usize) -> S::f32s {
        let y = amplitude::<S>(block.levels[row].load(lanes)) + block.noise[row].load(lanes) * self.sigma;
        if self.isi > 0.0 && row > 0 {
            y + amplitude::<S>(block.levels[row - 1].load(lanes)) * self.isi
        } else {
            y
        }
    }

    /// The DFE: takes its last decision's echo away, and treats the rest as AWGN.
    #[inline(always)]
    fn feed_back<S: Simd>(&self, lanes: Lanes<S>, block: &mut Block) {
        let zero = lanes.floats(0.0);
        let (mut echo, mut last) = (zero, [zero; 4]);
        for row in 0..block.levels.len() {
            let y = self.output(lanes, block, row) - echo;
            if self.isi > 0.0 {
                echo = y.abs().simd_gt(2.0).select(zero + 3.0 * self.isi, zero + self.isi).copysign(y);
            }
            let mut values = times_levels::<S>(y * self.precision);
            values[0] -= 4.0 * self.precision;
            values[3] -= 4.0 * self.precision;
            store_four(
                lanes,
                &mut block.likelihoods[row],
                if self.precode { best_by_sum::<S>(last, [values; 4]) } else { values },
            );
            last = values;
        }
    }

    /// The first pass of max-log MAP. It leaves in each row the best path's value up to each last
    /// level, with that level's own share of this row's branch.
    #[inline(always)]
    fn forward<S: Simd>(&self, lanes: Lanes<S>, block: &mut Block) {
        let mut paths = [lanes.floats(0.0); 4];
        for row in 0..block.word_rows().end {
            let scaled = self.output(lanes, block, row) * self.precision;
            let from = add::<S>(paths, times_levels::<S>(scaled * self.isi));
            store_four(lanes, &mut block.likelihoods[row], from);
            for (level, path) in paths.iter_mut().enumerate() {
                let [a, b, c, d] = &self.energies;
                *path = best::<S>([
                    from[0] + a[level],
                    from[1] + b[level],
                    from[2] + c[level],
                    from[3] + d[level],
                ]);
            }
            paths = relative::<S>(add::<S>(paths, times_levels::<S>(scaled)));
        }
    }

    /// The second pass joins those to the best paths onward.
    #[inline(always)]
    fn backward<S: Simd>(&self, lanes: Lanes<S>, block: &mut Block) {
        let mut paths = [lanes.floats(0.0); 4];
        let words = block.word_rows();
        for row in (words.start..block.levels.len()).rev() {
            let scaled = self.output(lanes, block, row) * self.precision;
            let to = add::<S>(paths, times_levels::<S>(scaled));
            let mut onward = [to; 4];
            for ((branches, path), energies) in onward.iter_mut().zip(&mut paths).zip(&self.energies) {
                *branches =
                    [to[0] + energies[0], to[1] + energies[1], to[2] + energies[2], to[3] + energies[3]];
                *path = best::<S>(*branches);
            }
            paths = relative::<S>(add::<S>(paths, times_levels::<S>(scaled * self.isi)));
            if row < words.end {
                let from = load_four(lanes, &block.likelihoods[row]);
                let values = if self.precode {
                    best_by_sum::<S>(from, onward)
                } else {
                    best_by_level::<S>(from, onward)
                };
                store_four(lanes, &mut block.likelihoods[row], values);
            }
        }
    }
}

/// Counts the bits in which the likeliest level's Gray label differs from that of the level sent.
#[inline(always)]
pub(super) fn count_errors<S: Simd>(lanes: Lanes<S>, precode: bool, block: &mut Block) {
    let mut errors = lanes.ints(0);
    for word in 0..block.words {
        let (mut row, step) = block.first_row_and_step(word);
        for _ in 0..block.layout.unpadded {
            let sent = unprecoded(lanes, precode, &block.levels, row);
            let wrong = gray::<S>(sent ^ likeliest::<S>(load_four(lanes, &block.likelihoods[row])));
            errors += wrong - (wrong >> 1);
            row += step;
        }
    }
    block.line_errors.store(lanes, errors);
}

/// The receiver's hard decision.
#[inline(always)]
pub(super) fn likeliest<S: Simd>([a, b, c, d]: Four<S>) -> S::i32s {
    let zero = S::i32s::splat(a.token(), 0);
    let (low, high) = (b.simd_gt(a).select(zero + 1, zero), d.simd_gt(c).select(zero + 3, zero + 2));
    c.max(d).simd_gt(a.max(b)).select(high, low)
}

#[inline(always)]
fn amplitude<S: Simd>(level: S::i32s) -> S::f32s {
    (level + level - 3).to_float()
}

#[inline(always)]
fn times_levels<S: Simd>(x: S::f32s) -> Four<S> {
    let thrice = x * 3.0;
    [-thrice, -x, x, thrice]
}

#[inline(always)]
fn add<S: Simd>(a: Four<S>, b: Four<S>) -> Four<S> {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

#[inline(always)]
fn best<S: Simd>([a, b, c, d]: Four<S>) -> S::f32s {
    a.max(b).max(c.max(d))
}

/// Only differences matter, and sums that grew along the line would lose them to rounding.
#[inline(always)]
fn relative<S: Simd>([a, b, c, d]: Four<S>) -> Four<S> {
    [a - b, S::f32s::splat(b.token(), 0.0), c - b, d - b]
}

/// For each p, the best from\[p′\] + onward\[p′\]\[p\].
#[inline(always)]
fn best_by_level<S: Simd>(from: Four<S>, [a, b, c, d]: [Four<S>; 4]) -> Four<S> {
    let mut values = from;
    for (level, value) in values.iter_mut().enumerate() {
        *value = best::<S>(add::<S>(from, [a[level], b[level], c[level], d[level]]));
    }
    values
}

/// The same for each g = p + p′ mod 4, which undoes the precoder.
#[inline(always)]
fn best_by_sum<S: Simd>(from: Four<S>, [a, b, c, d]: [Four<S>; 4]) -> Four<S> {
    best_by_level::<S>(
        from,
        [a, [b[3], b[0], b[1], b[2]], [c[2], c[3], c[0], c[1]], [d[1], d[2], d[3], d[0]]],
    )
}
