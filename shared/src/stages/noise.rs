//! Random bits and Gaussian noise, from a generator of its own in each lane.

#[cfg(test)]
mod tests;

use std::f32::consts::FRAC_PI_4;

use fearless_simd::{Level, prelude::*};
use rand::RngExt;

use super::{
    Row,
    lanes::{Lanes, SHORT_LOOP, for_lanes, minus_ln, polynomial},
};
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
        for_lanes!(level, lanes => {
            let mut generator = Generator::load(lanes, self);
            for row in &mut *rows {
                row.store(lanes, (generator.next() >> (32 - bits)).cast_signed());
            }
            generator.store(lanes, self);
        });
    }

    /// Fills rows with uniform numbers below `count`, which is at most 256.
    pub fn fill_below(&mut self, level: Level, rows: &mut [Row<i32>], count: u32) {
        for_lanes!(level, lanes => {
            let mut generator = Generator::load(lanes, self);
            for row in &mut *rows {
                row.store(lanes, (((generator.next() >> 8) * count) >> 24).cast_signed());
            }
            generator.store(lanes, self);
        });
    }

    /// Fills rows with standard normal numbers, in Box and Muller's pairs: √(−2 ln u)·(cos φ, sin φ).
    pub fn fill_normal(&mut self, level: Level, rows: &mut [Row<f32>]) {
        for_lanes!(level, lanes => {
            let mut generator = Generator::load(lanes, self);
            generator.fill_normal(lanes, rows);
            generator.store(lanes, self);
        });
    }
}

struct Generator<S: Simd>([S::u32s; 4]);

impl<S: Simd> Generator<S> {
    #[inline(always)]
    fn load(lanes: Lanes<S>, Source([a, b, c, d]): &Source) -> Self {
        Self([a.load(lanes), b.load(lanes), c.load(lanes), d.load(lanes)])
    }

    #[inline(always)]
    fn store(self, lanes: Lanes<S>, source: &mut Source) {
        for (row, word) in source.0.iter_mut().zip(self.0) {
            row.store(lanes, word);
        }
    }

    #[inline(always)]
    fn fill_normal(&mut self, lanes: Lanes<S>, rows: &mut [Row<f32>]) {
        let mut draws = [(self.0[0], self.0[0], lanes.floats(0.0)); SHORT_LOOP];
        for rows in rows.chunks_mut(2 * SHORT_LOOP) {
            let draws = &mut draws[..rows.len().div_ceil(2)];
            for (high, low, radius) in &mut *draws {
                (*high, *low) = (self.next(), self.next());
                *radius = uniform::<S>(*high, *low);
            }
            for (_, _, radius) in &mut *draws {
                *radius = minus_ln::<S>(*radius);
            }
            for (pair, &(high, low, square)) in rows.chunks_mut(2).zip(&*draws) {
                let [first, second] = polar_to_cartesian::<S>(square.sqrt(), high, low);
                pair[pair.len() - 1].store(lanes, second);
                pair[0].store(lanes, first);
            }
        }
    }

    #[inline(always)]
    fn next(&mut self) -> S::u32s {
        let [a, b, c, d] = self.0;
        let (e, f) = (a ^ c, b ^ d);
        self.0 = [a ^ f, b ^ e, e ^ (b << 9), rotate::<S>(f, 11)];
        rotate::<S>(a + d, 7) + a
    }
}

#[inline(always)]
fn rotate<S: Simd>(x: S::u32s, places: u32) -> S::u32s {
    (x << places) | (x >> (32 - places))
}

/// u, from 40 of a pair's 64 random bits. So the noise reaches 7.5σ, and 16,000 values of u lie beyond 6σ.
#[inline(always)]
fn uniform<S: Simd>(high: S::u32s, low: S::u32s) -> S::f32s {
    let whole: S::f32s = (high >> 1).cast_signed().to_float();
    let fraction: S::f32s = ((low & 0x1ff) * 2 + 1).cast_signed().to_float();
    (whole + fraction * (1.0 / 1024.0)) * (1.0 / (1u32 << 31) as f32)
}

/// `radius`·√2·(cos φ, sin φ), from the bits that [`uniform`] leaves. Two are the signs, and 21 give
/// φ = π/4 + θ in the first quadrant, where √2·(cos φ, sin φ) = cos θ ∓ sin θ.
#[inline(always)]
fn polar_to_cartesian<S: Simd>(radius: S::f32s, high: S::u32s, low: S::u32s) -> [S::f32s; 2] {
    let odd: S::f32s = ((low.cast_signed() >> 10) | 1).to_float();
    let theta = odd * (FRAC_PI_4 / (1 << 21) as f32);
    let square = theta * theta;
    let sine = theta * polynomial::<S, _>(square, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0]);
    let cosine = polynomial::<S, _>(square, [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40320.0]);
    [
        (radius * (cosine - sine)).copysign(S::f32s::from_bits(high << 31)),
        (radius * (cosine + sine)).copysign(S::f32s::from_bits(low << 22)),
    ]
}
