//! Rows of one value a lane, and the vectors that they load into.
//!
//! Code that is generic over [`Simd`] must be inlined into a [`for_lanes`] to be compiled for that
//! processor. Hence `#[inline(always)]` throughout the stages, and loops in place of closures.

use std::{
    f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E},
    ops::{Deref, DerefMut, Range},
};

use fearless_simd::{f32x16, prelude::*};

/// The stretches of line in a block. It is the same on every processor: narrower vectors do it in parts.
pub(crate) const LANES: usize = 16;

/// How many rows go through one step of a long formula before any of them takes the next step. The processor's
/// out-of-order window is too short to overlap whole formulas, so it would otherwise stall on each one's dependencies.
pub(super) const SHORT_LOOP: usize = 16;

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

/// The lanes of a row that fill one of the processor's vectors.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S> {
    simd: S,
    first: usize,
}

/// Does some work for each vector's [`Lanes`] in turn, in the code for this level of processor.
macro_rules! for_lanes {
    ($level:expr, $lanes:ident => $work:expr) => {
        fearless_simd::dispatch!($level, simd => for $lanes in $crate::stages::Lanes::all(simd) {
            $work;
        })
    };
}
pub(crate) use for_lanes;

/// Compiles some work for this level of processor, so that its plain loops over rows use the widest vectors.
macro_rules! vectorised {
    ($level:expr, $work:expr) => {
        fearless_simd::dispatch!($level, _simd => $work)
    };
}
pub(crate) use vectorised;

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn all(simd: S) -> impl Iterator<Item = Self> {
        (0..LANES / S::f32s::LEN).map(move |index| Self { simd, first: index * S::f32s::LEN })
    }

    /// Whether any of them is among the first so many of a row.
    #[inline(always)]
    pub fn is_among(self, count: usize) -> bool {
        self.first < count
    }

    /// The bit mask does not change the value, but lets the compiler omit the bounds checks.
    #[inline(always)]
    fn range(self) -> Range<usize> {
        let first = self.first & (LANES - S::f32s::LEN);
        first..first + S::f32s::LEN
    }

    #[inline(always)]
    pub fn floats(self, value: f32) -> S::f32s {
        S::f32s::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn ints(self, value: i32) -> S::i32s {
        S::i32s::splat(self.simd, value)
    }

    /// The entries of a small table at these indices.
    #[inline(always)]
    pub fn look_up(self, table: &[u8; 64], indices: S::i32s) -> S::i32s {
        let mut row = Row::<i32>::default();
        row.store(self, indices);
        for value in &mut row.0[self.range()] {
            *value = table[*value as usize % 64].into();
        }
        row.load(self)
    }

    /// Those in which `mask` holds, as a bit for each lane of the row.
    #[inline(always)]
    pub fn set(self, mask: S::mask32s) -> u64 {
        mask.to_bitmask() << self.first
    }
}

macro_rules! rows_of {
    ($($element:ty: $vector:ident),+) => {$(
        impl Row<$element> {
            #[inline(always)]
            pub fn load<S: Simd>(&self, lanes: Lanes<S>) -> S::$vector {
                S::$vector::from_slice(lanes.simd, &self.0[lanes.range()])
            }

            #[inline(always)]
            pub fn store<S: Simd>(&mut self, lanes: Lanes<S>, values: S::$vector) {
                values.store_slice(&mut self.0[lanes.range()]);
            }
        }
    )+};
}
rows_of!(f32: f32s, i32: i32s, u32: u32s);

impl Row<f32> {
    /// All lanes at once, in as many of the processor's vectors as that takes.
    #[inline(always)]
    pub fn load_whole<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::from_slice(simd, &self.0)
    }
}

#[inline(always)]
pub(super) fn load_all<S: Simd, const N: usize>(lanes: Lanes<S>, rows: &[Row<f32>; N]) -> [S::f32s; N] {
    let mut values = [lanes.floats(0.0); N];
    for index in 0..N {
        values[index] = rows[index].load(lanes);
    }
    values
}

#[inline(always)]
pub(super) fn store_all<S: Simd, const N: usize>(
    lanes: Lanes<S>,
    rows: &mut [Row<f32>; N],
    values: [S::f32s; N],
) {
    for index in 0..N {
        rows[index].store(lanes, values[index]);
    }
}

/// The polynomial with these terms, from the constant up.
#[inline(always)]
pub(crate) fn polynomial<S: Simd, const TERMS: usize>(x: S::f32s, terms: [f32; TERMS]) -> S::f32s {
    let mut sum = x * terms[TERMS - 1];
    for degree in (1..TERMS - 1).rev() {
        sum = (sum + terms[degree]) * x;
    }
    sum + terms[0]
}

/// e^x within 3e-6, for x from −87 to 89, in operations that round the same on every processor.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: S::f32s) -> S::f32s {
    // Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let twos = x * LOG2_E;
    let shifted = twos + ROUNDER;
    let rest = (twos - (shifted - ROUNDER)) * LN_2;
    let series = polynomial::<S, _>(rest, [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0]);
    series * S::f32s::from_bits((shifted.to_bits() + 127) << 23)
}

/// −ln u for a normal u above 0, as u = 2^e·m with m near 1, and ln m = 2·artanh((m − 1)/(m + 1)).
#[inline(always)]
pub(super) fn minus_ln<S: Simd>(u: S::f32s) -> S::f32s {
    let bits: S::i32s = u.bitcast();
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa: S::f32s = (bits - (exponent << 23)).bitcast();
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let exponent: S::f32s = exponent.to_float();
    exponent * -LN_2 - z * polynomial::<S, _>(z * z, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0])
}

/// Turns each pair of bits from a Gray label into its level's number, or back.
#[inline(always)]
pub(super) fn gray<S: Simd>(pairs: S::i32s) -> S::i32s {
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
pub(super) struct WideSum<S: Simd>(pub [S::i32s; 2]);

impl<S: Simd> WideSum<S> {
    #[inline(always)]
    pub fn new(lanes: Lanes<S>) -> Self {
        Self([lanes.ints(0); 2])
    }

    /// Adds `term` in the lanes where `signs` is negative.
    #[inline(always)]
    pub fn add(&mut self, signs: S::i32s, term: u64) {
        let chosen = signs >> 31;
        self.0[0] ^= chosen & term as i32;
        self.0[1] ^= chosen & (term >> 32) as i32;
    }

    #[inline(always)]
    pub fn bit(&self, place: usize) -> S::i32s {
        (self.0[place / 32] >> (place % 32) as u32) & 1
    }
}

/// Each kind of vector that this processor has and the stages are compiled for.
#[cfg(test)]
pub(crate) fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let best = Level::new();
    let mut levels = vec![Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(best.as_avx2().map(Level::Avx2));
    levels.push(best);
    levels
}
