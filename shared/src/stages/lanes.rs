//! Rows of one value a lane, and the vectors that they load into.
//!
//! Code that is generic over [`Simd`] must be inlined into a `dispatch!` to be compiled for that
//! processor. Hence `#[inline(always)]` throughout the stages, and loops in place of closures.

use std::ops::{Deref, DerefMut};

use fearless_simd::{f32x16, i32x16, prelude::*};

/// The stretches of line in a block. It is the same on every processor: narrower vectors take turns.
pub(crate) const LANES: usize = 16;

/// One value for each lane, on one cache line.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Row<T>(pub [T; LANES]);

impl<T> Deref for Row<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Row<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Row<f32> {
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }
}

impl Row<i32> {
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> i32x16<S> {
        i32x16::load_array_ref(simd, &self.0)
    }
}

#[inline(always)]
pub(super) fn load_four<S: Simd>(simd: S, [a, b, c, d]: &[Row<f32>; 4]) -> [f32x16<S>; 4] {
    [a.load(simd), b.load(simd), c.load(simd), d.load(simd)]
}

#[inline(always)]
pub(super) fn store_four<S: Simd>([a, b, c, d]: [f32x16<S>; 4]) -> [Row<f32>; 4] {
    [Row(*a), Row(*b), Row(*c), Row(*d)]
}

/// The polynomial with these terms, from the constant up.
#[inline(always)]
pub(super) fn polynomial<S: Simd, const TERMS: usize>(x: f32x16<S>, terms: [f32; TERMS]) -> f32x16<S> {
    let mut sum = x * terms[TERMS - 1];
    for degree in (1..TERMS - 1).rev() {
        sum = (sum + terms[degree]) * x;
    }
    sum + terms[0]
}

/// Turns each pair of bits from a Gray label into its level's number, or back.
#[inline(always)]
pub(super) fn gray<S: Simd>(pairs: i32x16<S>) -> i32x16<S> {
    pairs ^ ((pairs >> 1) & 0x555)
}

/// The places of the ones in a set of lanes, or in another of at most as many members.
#[inline(always)]
pub(super) fn ones_in(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then_some(set.trailing_zeros() as usize % LANES);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// A sum over GF(2) of 64-bit terms in each lane, as its low and its high half.
pub(super) struct WideSum<S: Simd>(pub [i32x16<S>; 2]);

impl<S: Simd> WideSum<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([i32x16::splat(simd, 0); 2])
    }

    /// Adds `term` in the lanes where `signs` is negative.
    #[inline(always)]
    pub fn add(&mut self, signs: i32x16<S>, term: u64) {
        let chosen = signs >> 31;
        self.0[0] ^= chosen & term as i32;
        self.0[1] ^= chosen & (term >> 32) as i32;
    }

    #[inline(always)]
    pub fn bit(&self, place: usize) -> i32x16<S> {
        (self.0[place / 32] >> (place % 32) as u32) & 1
    }
}

/// Each kind of vector that this processor has.
#[cfg(test)]
pub(crate) fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let best = Level::new();
    let mut levels = vec![Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels
        .extend([best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)].into_iter().flatten());
    levels.push(best);
    levels
}
