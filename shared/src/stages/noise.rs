//! Random bits and Gaussian noise, from a generator of its own in each lane.

#[cfg(test)]
mod tests;

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LN_2};

use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*, u32x16};
use rand::RngExt;

use super::{Row, lanes::polynomial};
use crate::numeric::Random;

/// The four words of xoshiro128++ (Blackman and Vigna) in each lane.
#[derive(Clone)]
pub(crate) struct Source([Row<u32>; 4]);

impl Source {
    pub fn new(random: &mut Random) -> Self {
        Self(std::array::from_fn(|_| Row(std::array::from_fn(|_| random.random()))))
    }

    /// Fills rows with uniform numbers of this many bits.
    pub fn fill_bits(&mut self, level: Level, rows: &mut [Row<i32>], bits: u32) {
        dispatch!(level, simd => {
            let mut generator = Generator::load(simd, self);
            for row in rows {
                *row = Row(*(generator.next() >> (32 - bits)).cast_signed());
            }
            generator.store(self);
        });
    }

    /// Fills rows with standard normal numbers.
    pub fn fill_normal(&mut self, level: Level, rows: &mut [Row<f32>]) {
        dispatch!(level, simd => {
            let mut generator = Generator::load(simd, self);
            for pair in rows.chunks_mut(2) {
                let [first, second] = normal_pair(generator.next(), generator.next());
                pair[pair.len() - 1] = Row(*second);
                pair[0] = Row(*first);
            }
            generator.store(self);
        });
    }
}

struct Generator<S: Simd>([u32x16<S>; 4]);

impl<S: Simd> Generator<S> {
    #[inline(always)]
    fn load(simd: S, Source([a, b, c, d]): &Source) -> Self {
        Self([a.0.simd_into(simd), b.0.simd_into(simd), c.0.simd_into(simd), d.0.simd_into(simd)])
    }

    #[inline(always)]
    fn store(self, source: &mut Source) {
        let [a, b, c, d] = self.0;
        source.0 = [Row(*a), Row(*b), Row(*c), Row(*d)];
    }

    #[inline(always)]
    fn next(&mut self) -> u32x16<S> {
        let [a, b, c, d] = self.0;
        let (e, f) = (a ^ c, b ^ d);
        self.0 = [a ^ f, b ^ e, e ^ (b << 9), rotate(f, 11)];
        rotate(a + d, 7) + a
    }
}

#[inline(always)]
fn rotate<S: Simd>(x: u32x16<S>, places: u32) -> u32x16<S> {
    (x << places) | (x >> (32 - places))
}

/// Box and Muller's two normal numbers, √(−2 ln u)·(cos φ, sin φ), from 64 random bits.
///
/// u takes 40 of them, so the noise reaches 7.5σ, and 16,000 values of u lie beyond 6σ. Two are the
/// signs, and 21 give φ = π/4 + θ in the first quadrant, where √2·(cos φ, sin φ) = cos θ ∓ sin θ.
#[inline(always)]
fn normal_pair<S: Simd>(high: u32x16<S>, low: u32x16<S>) -> [f32x16<S>; 2] {
    let whole: f32x16<S> = (high >> 1).cast_signed().to_float();
    let fraction: f32x16<S> = ((low & 0x1ff) * 2 + 1).cast_signed().to_float();
    let radius = minus_ln((whole + fraction * (1.0 / 1024.0)) * (1.0 / (1u32 << 31) as f32)).sqrt();

    let odd: f32x16<S> = ((low.cast_signed() >> 10) | 1).to_float();
    let theta = odd * (FRAC_PI_4 / (1 << 21) as f32);
    let square = theta * theta;
    let sine = theta * polynomial(square, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0]);
    let cosine = polynomial(square, [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40320.0]);
    [
        (radius * (cosine - sine)).copysign(f32x16::from_bits(high << 31)),
        (radius * (cosine + sine)).copysign(f32x16::from_bits(low << 22)),
    ]
}

/// −ln u for 0 < u ≤ 1, as u = 2^e·m with m near 1, and ln m = 2·artanh((m − 1)/(m + 1)).
#[inline(always)]
fn minus_ln<S: Simd>(u: f32x16<S>) -> f32x16<S> {
    let bits: i32x16<S> = u.bitcast();
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa: f32x16<S> = (bits - (exponent << 23)).bitcast();
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let exponent: f32x16<S> = exponent.to_float();
    exponent * -LN_2 - z * polynomial(z * z, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0])
}
