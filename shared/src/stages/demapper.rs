//! From four log-likelihoods a symbol to an LLR for each coded bit, and the quantiser.

use fearless_simd::prelude::*;

use super::{
    Block,
    lanes::{Lanes, load_four, polynomial},
};
use crate::{channel::Role, codes::InnerCodec, design::InnerCode};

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

    /// From `likelihoods` to `llrs`.
    #[inline(always)]
    pub fn demap<S: Simd>(&self, lanes: Lanes<S>, codec: &InnerCodec, block: &mut Block) {
        for word in 0..block.words {
            let (first, step) = block.first_row_and_step(word);
            let llrs = &mut block.llrs[word * codec.places.len()..];
            for (out, &(symbol, role)) in llrs.iter_mut().zip(&codec.places) {
                let [a, b, c, d] = load_four(lanes, &block.likelihoods[first + symbol * step]);
                let llr = match role {
                    Role::NaturalLsb => log_ratio::<S>([a, c], [b, d]),
                    Role::GrayMsb => log_ratio::<S>([a, b], [c, d]),
                    Role::GrayLsb => log_ratio::<S>([a, d], [b, c]),
                    Role::PaddedMsb => a - d,
                };
                out.store(lanes, self.round::<S>(llr));
            }
        }
    }

    #[inline(always)]
    fn round<S: Simd>(&self, llr: S::f32s) -> S::f32s {
        match self.quantiser {
            Some((scale, top)) => ((llr.abs() * scale).min(top).floor() + (0.5 + PER_FLIP)).copysign(llr),
            None => S::f32s::from_bits(llr.to_bits() & !POSITION),
        }
    }
}

/// ln((e^a + e^b)/(e^c + e^d)), within 1e-4.
///
/// That is max(a, b) − max(c, d) + ln((1 + 1/x)/(1 + 1/y)), with x = e^|a − b| and y = e^|c − d|.
/// The last term is 2·artanh z, with z = (y − x)/(2xy + x + y) between ±1/3.
#[inline(always)]
fn log_ratio<S: Simd>([a, b]: [S::f32s; 2], [c, d]: [S::f32s; 2]) -> S::f32s {
    let (x, y) = (rough_exp::<S>((a - b).abs()), rough_exp::<S>((c - d).abs()));
    let z = (y - x) / ((x + x) * y + (x + y));
    (a.max(b) - c.max(d)) + z * polynomial::<S, _>(z * z, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0])
}

/// e^x as (e^(x/8))^8, so that its reciprocal is within 3e-5. From x = 20 on, that is as good as zero.
#[inline(always)]
fn rough_exp<S: Simd>(x: S::f32s) -> S::f32s {
    let eighth = polynomial::<S, _>(x.min(20.0), [1.0, 1.0 / 8.0, 1.0 / 128.0, 1.0 / 3072.0, 1.0 / 98304.0]);
    let quarter = eighth * eighth;
    let half = quarter * quarter;
    half * half
}
