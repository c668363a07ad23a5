//! From PAM4's four log-likelihoods a symbol to an LLR for each coded bit, and the quantiser.

use fearless_simd::prelude::*;

use super::{
    Block,
    lanes::{Lanes, SHORT_LOOP, load_all, polynomial},
};
use crate::{channel::BitKind, codes::InnerCodec, design::InnerCode};

/// The low bits of an LLR, which are cleared for the decoder to put the bit's position there.
/// Thirteen significant bits remain.
pub(super) const POSITION: u32 = InnerCode::MAX_LENGTH - 1;

/// Added to a quantised reliability, so that among equal analog weights fewer flips win. A candidate's
/// J + t ≤ 11 flips add less than the ½ by which weights differ, and 255½ + 1/32 has thirteen bits.
const PER_FLIP: f32 = 1.0 / 32.0;

pub(super) struct Demapper {
    /// With q bits: the steps in a unit of LLR, 2^q·σ²/2, and the highest step, 2^q − 1.
    quantiser: Option<(f32, f32)>,
}

impl Demapper {
    pub fn new(variance: f64, llr_bits: Option<u32>) -> Self {
        let steps = llr_bits.map(|bits| f64::from(1 << bits));
        Self { quantiser: steps.map(|steps| ((steps * variance / 2.0) as f32, steps as f32 - 1.0)) }
    }

    /// From `likelihoods` to `llrs`: ln((e^a + e^b)/(e^c + e^d)), within 1e-4.
    ///
    /// That is the [`max_log`] plus ln((1 + 1/x)/(1 + 1/y)), with x = e^|a − b| and y = e^|c − d|.
    /// The last term is 2·artanh z, with z = (y − x)/(2xy + x + y) between ±1/3.
    #[inline(always)]
    pub fn demap<S: Simd>(&self, lanes: Lanes<S>, codec: &InnerCodec, block: &mut Block) {
        let mut sums = [[lanes.floats(0.0); 3]; SHORT_LOOP];
        for word in 0..block.words {
            let (first, step) = block.first_row_and_step(word);
            let llrs = &mut block.llrs[word * codec.places.len()..];
            for (llrs, places) in llrs.chunks_mut(SHORT_LOOP).zip(codec.places.chunks(SHORT_LOOP)) {
                let sums = &mut sums[..places.len()];
                for (sums, &(symbol, kind)) in sums.iter_mut().zip(places) {
                    let [a, b, c, d] =
                        load_all(lanes, &block.likelihoods.as_chunks().0[first + symbol * step]);
                    *sums = match kind {
                        BitKind::NaturalLsb => max_log::<S>([a, c], [b, d]),
                        BitKind::GrayMsb => max_log::<S>([a, b], [c, d]),
                        BitKind::GrayLsb => max_log::<S>([a, d], [b, c]),
                        BitKind::PaddedMsb => max_log::<S>([a, a], [d, d]),
                    };
                }
                for [_, x, y] in &mut *sums {
                    (*x, *y) = (exp_of_eighth::<S>(*x), exp_of_eighth::<S>(*y));
                }
                for [_, x, y] in &mut *sums {
                    (*x, *y) = (eighth_power::<S>(*x), eighth_power::<S>(*y));
                }
                for [_, x, y] in &mut *sums {
                    *x = (*y - *x) / ((*x + *x) * *y + (*x + *y));
                }
                for (out, &[rough, z, _]) in llrs.iter_mut().zip(&*sums) {
                    let llr = rough + z * polynomial::<S, _>(z * z, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0]);
                    out.store(lanes, self.round::<S>(llr));
                }
            }
        }
    }

    #[inline(always)]
    pub fn round<S: Simd>(&self, llr: S::f32s) -> S::f32s {
        match self.quantiser {
            Some((scale, top)) => ((llr.abs() * scale).min(top).floor() + (0.5 + PER_FLIP)).copysign(llr),
            None => S::f32s::from_bits(llr.to_bits() & !POSITION),
        }
    }
}

/// max(a, b) − max(c, d), and the |a − b| and |c − d| that make it exact. From 20 on, e^−20 is as good as zero.
#[inline(always)]
fn max_log<S: Simd>([a, b]: [S::f32s; 2], [c, d]: [S::f32s; 2]) -> [S::f32s; 3] {
    [a.max(b) - c.max(d), (a - b).abs().min(20.0), (c - d).abs().min(20.0)]
}

/// e^(x/8), roughly: the reciprocal of its eighth power is within 3e-5 of e^−x.
#[inline(always)]
fn exp_of_eighth<S: Simd>(x: S::f32s) -> S::f32s {
    polynomial::<S, _>(x, [1.0, 1.0 / 8.0, 1.0 / 128.0, 1.0 / 3072.0, 1.0 / 98304.0])
}

#[inline(always)]
fn eighth_power<S: Simd>(x: S::f32s) -> S::f32s {
    let square = x * x;
    let fourth = square * square;
    fourth * fourth
}
