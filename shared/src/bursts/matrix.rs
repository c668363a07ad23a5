//! Transfer matrices. Their entries are only added and multiplied, so a tail keeps its digits.

use std::{
    array,
    ops::{Add, Mul},
};

use super::series::power;

/// The most states that a chain has.
pub(super) const STATES: usize = 4;

/// Indexed by the state before, then by the state after.
#[derive(Debug, Clone, Copy)]
pub(super) struct Matrix(pub [[f64; STATES]; STATES]);

impl Matrix {
    pub const ZERO: Self = Self([[0.0; STATES]; STATES]);
    pub const IDENTITY: Self =
        Self([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]);

    pub fn power(self, exponent: u32) -> Self {
        if exponent == 0 { Self::IDENTITY } else { power(self, exponent, |a, b| *a * *b) }
    }

    /// The sum over the last state, for this law of the first.
    pub fn total_from(&self, start: &[f64; STATES]) -> f64 {
        self.0.iter().zip(start).map(|(row, p)| p * row.iter().sum::<f64>()).sum()
    }
}

impl Add for Matrix {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(array::from_fn(|from| array::from_fn(|to| self.0[from][to] + other.0[from][to])))
    }
}

impl Mul for Matrix {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut product = Self::ZERO;
        for (row, left) in product.0.iter_mut().zip(&self.0) {
            for (p, right) in left.iter().zip(&other.0) {
                row.iter_mut().zip(right).for_each(|(cell, q)| *cell += p * q);
            }
        }
        product
    }
}
