//! The line, and the two receivers, for any number M of levels.
//!
//! The log-likelihood of a mean m is −(y − m)²/2σ². Less a term that all levels share, that is
//! (y·m − m²/2)/σ², which is what is computed.

use fearless_simd::prelude::*;

use super::{
    Block, Row,
    encoder::unprecoded,
    lanes::{Lanes, gray, load_all, store_all},
};
use crate::{constellation::Constellation, design::Transceiver, link::Line};

/// The symbols after which a receiver no longer depends on its initial state. On PAM4 an error, or a competing path of
/// the trellis, survives a symbol with probability 3/4 at worst, and so all of these symbols with 1e-4. With more
/// levels the probability is (M − 1)/M, and the number grows in proportion.
const SETTLING: usize = 32;

/// A value for each level.
type ByLevel<S, const M: usize> = [<S as Simd>::f32s; M];

/// The line with its receiver.
pub(super) struct Equaliser {
    isi: f32,
    sigma: f32,
    /// 1/σ².
    precision: f32,
    trellis: bool,
    /// The rows in which it settles, or 0 on a line with no memory.
    settling: usize,
    pub precode: bool,
    /// −m²/2σ² of the branch from level p′ to level p, at p′·M + p.
    energies: Vec<f32>,
}

impl Equaliser {
    pub fn new(constellation: Constellation, line: Line, variance: f64, transceiver: Transceiver) -> Self {
        let levels = constellation.levels();
        let energy = |branch: usize| {
            let [last, level] =
                [branch / levels, branch % levels].map(|level| constellation.amplitude(level));
            let mean = line.output(level, last);
            (-0.5 * mean * mean / variance) as f32
        };
        Self {
            isi: line.isi as f32,
            sigma: variance.sqrt() as f32,
            precision: variance.recip() as f32,
            trellis: line.has_trellis(transceiver.receiver),
            settling: if line.has_memory() { SETTLING * levels.max(4) / 4 } else { 0 },
            precode: transceiver.precode,
            energies: (0..levels * levels).map(energy).collect(),
        }
    }

    /// The rows that the receiver needs before and after those that it decides.
    pub fn margins(&self) -> [usize; 2] {
        [self.settling.max(self.precode.into()), if self.trellis { self.settling } else { 0 }]
    }

    /// From `levels` and `noise` to `likelihoods`.
    #[inline(always)]
    pub fn receive<S: Simd, const M: usize>(&self, lanes: Lanes<S>, block: &mut Block) {
        if self.trellis {
            let mut energies = [[0.0; M]; M];
            energies.as_flattened_mut().copy_from_slice(&self.energies);
            self.forward(lanes, &energies, block);
            self.backward(lanes, &energies, block);
        } else {
            self.feed_back::<S, M>(lanes, block);
        }
    }

    /// What arrives in this row. Nothing was sent before the first.
    #[inline(always)]
    fn output<S: Simd, const M: usize>(&self, lanes: Lanes<S>, block: &Block, row: usize) -> S::f32s {
        let y = amplitudes::<S, M>(block.levels[row].load(lanes)) + block.noise[row].load(lanes) * self.sigma;
        if self.isi > 0.0 && row > 0 {
            y + amplitudes::<S, M>(block.levels[row - 1].load(lanes)) * self.isi
        } else {
            y
        }
    }

    /// The DFE: subtracts the post-cursor of its last decision, and treats the rest as AWGN.
    #[inline(always)]
    fn feed_back<S: Simd, const M: usize>(&self, lanes: Lanes<S>, block: &mut Block) {
        let zero = lanes.floats(0.0);
        let (mut feedback, mut last) = (zero, [zero; M]);
        for row in 0..block.levels.len() {
            let y = self.output::<S, M>(lanes, block, row) - feedback;
            if self.isi > 0.0 {
                feedback = zero + self.isi;
                for level in M / 2 + 1..M {
                    let decided = amplitude::<M>(level);
                    feedback = y.abs().simd_gt(decided - 1.0).select(zero + decided * self.isi, feedback);
                }
                feedback = feedback.copysign(y);
            }
            let mut values = times_levels::<S, M>(y * self.precision);
            for level in 0..M / 2 - 1 {
                // Relative to the innermost levels.
                let energy = (amplitude::<M>(level).powi(2) - 1.0) / 2.0 * self.precision;
                values[level] -= energy;
                values[M - 1 - level] -= energy;
            }
            let decided = if self.precode { best_by_sum::<S, M>(last, [values; M]) } else { values };
            store_all(lanes, &mut block.likelihoods.as_chunks_mut().0[row], decided);
            last = values;
        }
    }

    /// The first pass of max-log MAP. It leaves in each row the best path's value up to each last
    /// level, with that level's own share of this row's branch.
    #[inline(always)]
    fn forward<S: Simd, const M: usize>(&self, lanes: Lanes<S>, energies: &[[f32; M]; M], block: &mut Block) {
        let mut paths = [lanes.floats(0.0); M];
        for row in 0..block.word_rows().end {
            let scaled = self.output::<S, M>(lanes, block, row) * self.precision;
            let from = add::<S, M>(paths, times_levels::<S, M>(scaled * self.isi));
            store_all(lanes, &mut block.likelihoods.as_chunks_mut().0[row], from);
            for (level, path) in paths.iter_mut().enumerate() {
                let mut branches = from;
                for last in 0..M {
                    branches[last] += energies[last][level];
                }
                *path = best::<S, M>(branches);
            }
            paths = relative::<S, M>(add::<S, M>(paths, times_levels::<S, M>(scaled)));
        }
    }

    /// The second pass joins those to the best paths onward.
    #[inline(always)]
    fn backward<S: Simd, const M: usize>(
        &self,
        lanes: Lanes<S>,
        energies: &[[f32; M]; M],
        block: &mut Block,
    ) {
        let mut paths = [lanes.floats(0.0); M];
        let words = block.word_rows();
        for row in (words.start..block.levels.len()).rev() {
            let scaled = self.output::<S, M>(lanes, block, row) * self.precision;
            let to = add::<S, M>(paths, times_levels::<S, M>(scaled));
            let mut onward = [to; M];
            for last in 0..M {
                for level in 0..M {
                    onward[last][level] += energies[last][level];
                }
                paths[last] = best::<S, M>(onward[last]);
            }
            paths = relative::<S, M>(add::<S, M>(paths, times_levels::<S, M>(scaled * self.isi)));
            if row < words.end {
                let likelihoods = &mut block.likelihoods.as_chunks_mut().0[row];
                let from = load_all(lanes, likelihoods);
                let values = if self.precode {
                    best_by_sum::<S, M>(from, onward)
                } else {
                    best_by_level::<S, M>(from, onward)
                };
                store_all(lanes, likelihoods, values);
            }
        }
    }
}

/// On PAM4, counts the bits in which the likeliest level's Gray label differs from that of the level sent.
#[inline(always)]
pub(super) fn count_errors<S: Simd>(lanes: Lanes<S>, precode: bool, block: &mut Block) {
    let mut errors = lanes.ints(0);
    for word in 0..block.words {
        let (mut row, step) = block.first_row_and_step(word);
        for _ in 0..block.layout.unpadded {
            let sent = unprecoded::<S, 4>(lanes, precode, &block.levels, row);
            let wrong = gray::<S>(sent ^ likeliest::<S>(block.likelihoods_at(lanes, row)));
            errors += wrong - (wrong >> 1);
            row += step;
        }
    }
    block.line_errors.store(lanes, errors);
}

/// For each word: a symbol counts 0.6 where its two likeliest levels tie, 1 where it is clearly wrong, and 0 from
/// 40% of the clean margin on.
#[inline(always)]
pub(super) fn soft_errors<S: Simd, const M: usize>(
    lanes: Lanes<S>,
    precode: bool,
    clean_margin: f32,
    block: &Block,
    errors: &mut [Row<f32>],
) {
    let (lowest, slope) = (lanes.floats(f32::MIN), -1.5 / clean_margin);
    for (word, errors) in errors.iter_mut().enumerate() {
        let ((mut row, step), mut sum) = (block.first_row_and_step(word), lanes.floats(0.0));
        for _ in 0..block.layout.unpadded {
            let sent = unprecoded::<S, M>(lanes, precode, &block.levels, row);
            let (mut own, mut other) = (lowest, lowest);
            for (level, value) in block.likelihoods_at::<S, M>(lanes, row).into_iter().enumerate() {
                let is_sent = sent.simd_eq(level as i32);
                (own, other) = (is_sent.select(value, own), other.max(is_sent.select(lowest, value)));
            }
            sum += ((own - other) * slope + 0.6).max(0.0).min(1.0);
            row += step;
        }
        errors.store(lanes, sum);
    }
}

/// The receiver's hard decision.
#[inline(always)]
pub(super) fn likeliest<S: Simd>([a, b, c, d]: ByLevel<S, 4>) -> S::i32s {
    let zero = S::i32s::splat(a.token(), 0);
    let (low, high) = (b.simd_gt(a).select(zero + 1, zero), d.simd_gt(c).select(zero + 3, zero + 2));
    c.max(d).simd_gt(a.max(b)).select(high, low)
}

#[inline(always)]
const fn amplitude<const M: usize>(level: usize) -> f32 {
    (2 * level + 1) as f32 - M as f32
}

#[inline(always)]
fn amplitudes<S: Simd, const M: usize>(levels: S::i32s) -> S::f32s {
    (levels + levels - (M as i32 - 1)).to_float()
}

#[inline(always)]
fn times_levels<S: Simd, const M: usize>(x: S::f32s) -> ByLevel<S, M> {
    let mut products = [x; M];
    for level in M / 2..M {
        products[level] = if level == M / 2 { x } else { x * amplitude::<M>(level) };
        products[M - 1 - level] = -products[level];
    }
    products
}

#[inline(always)]
fn add<S: Simd, const M: usize>(mut sums: ByLevel<S, M>, terms: ByLevel<S, M>) -> ByLevel<S, M> {
    for level in 0..M {
        sums[level] += terms[level];
    }
    sums
}

/// The largest, taken in pairs so that fewer steps wait for each other. M is even.
#[inline(always)]
fn best<S: Simd, const M: usize>(values: ByLevel<S, M>) -> S::f32s {
    let mut largest = values[0].max(values[1]);
    for pair in 1..M / 2 {
        largest = largest.max(values[2 * pair].max(values[2 * pair + 1]));
    }
    largest
}

/// Only differences matter, and sums that grew along the line would lose them to rounding.
#[inline(always)]
fn relative<S: Simd, const M: usize>(mut values: ByLevel<S, M>) -> ByLevel<S, M> {
    let reference = values[1];
    for value in &mut values {
        *value -= reference;
    }
    values[1] = S::f32s::splat(reference.token(), 0.0);
    values
}

/// For each p, the best from\[p′\] + onward\[p′\]\[p\].
#[inline(always)]
fn best_by_level<S: Simd, const M: usize>(from: ByLevel<S, M>, onward: [ByLevel<S, M>; M]) -> ByLevel<S, M> {
    let mut values = from;
    for (level, value) in values.iter_mut().enumerate() {
        let mut paths = from;
        for last in 0..M {
            paths[last] += onward[last][level];
        }
        *value = best::<S, M>(paths);
    }
    values
}

/// Like [`best_by_level`], for each g = p + p′ mod M, which undoes the precoder.
#[inline(always)]
fn best_by_sum<S: Simd, const M: usize>(from: ByLevel<S, M>, onward: [ByLevel<S, M>; M]) -> ByLevel<S, M> {
    let mut by_sum = onward;
    for last in 0..M {
        for level in 0..M {
            by_sum[last][(last + level) % M] = onward[last][level];
        }
    }
    best_by_level::<S, M>(from, by_sum)
}
