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
pub(super) struct Matrix<const S: usize = STATES>(pub [[f64; S]; S]);

impl Matrix {
    pub const IDENTITY: Self =
        Self([[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]);

    pub fn power(self, exponent: u32) -> Self {
        if exponent == 0 { Self::IDENTITY } else { power(self, exponent, |a, b| *a * *b) }
    }

    /// The moves among the first `S` states.
    pub fn corner<const S: usize>(&self) -> Matrix<S> {
        Matrix(array::from_fn(|from| array::from_fn(|to| self.0[from][to])))
    }
}

impl<const S: usize> Matrix<S> {
    pub const ZERO: Self = Self([[0.0; S]; S]);

    /// The sum over the last state, for this law of the first.
    pub fn total_from(&self, start: &[f64; STATES]) -> f64 {
        self.0.iter().zip(start).map(|(row, p)| p * row.iter().sum::<f64>()).sum()
    }

    /// Adds `first`·`second`. Plain indices let a sum of products stay in vector registers, in WASM too.
    #[inline(always)]
    pub fn add_product(&mut self, first: &Self, second: &Self) {
        for between in 0..S {
            for from in 0..S {
                for to in 0..S {
                    self.0[from][to] += first.0[from][between] * second.0[between][to];
                }
            }
        }
    }
}

impl<const S: usize> Add for Matrix<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(array::from_fn(|from| array::from_fn(|to| self.0[from][to] + other.0[from][to])))
    }
}

impl<const S: usize> Mul for Matrix<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut product = Self::ZERO;
        product.add_product(&self, &other);
        product
    }
}
