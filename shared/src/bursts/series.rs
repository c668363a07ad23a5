//! Polynomials in z whose coefficients are transfer matrices. The power of z counts wrong symbols.

use super::matrix::{Matrix, STATES};

/// The coefficients from z^0. That of the cap, where the series reaches so far, holds all higher ones too.
#[derive(Debug, Clone)]
pub(super) struct Series(Vec<Matrix>);

impl Series {
    pub fn new(coefficients: [Matrix; 2]) -> Self {
        Self(coefficients.into())
    }

    /// The sum of two series of one length.
    pub fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| *a + *b).collect())
    }

    /// This stretch of the lane, and then the other. `cap` is at least 1.
    pub fn times(&self, other: &Self, cap: usize) -> Self {
        let mut product = vec![Matrix::ZERO; (self.0.len() + other.0.len() - 1).min(cap + 1)];
        // The coefficients of the other series that carry the count to the cap.
        let mut enough = Matrix::ZERO;
        for (count, &first) in self.0.iter().enumerate() {
            for (cell, &second) in product[count..].iter_mut().zip(&other.0).take(cap - count) {
                *cell = *cell + first * second;
            }
            if let Some(&second) = other.0.get(cap - count) {
                enough = enough + second;
                product[cap] = product[cap] + first * enough;
            }
        }
        Self(product)
    }

    /// Each coefficient up to `cap`, summed over the last state, for this law of the first.
    pub fn totals_from(&self, start: &[f64; STATES], cap: usize) -> Vec<f64> {
        (0..=cap).map(|count| self.0.get(count).map_or(0.0, |matrix| matrix.total_from(start))).collect()
    }
}

/// `base` to a power of at least 1, by repeated squaring.
pub(super) fn power<T: Clone>(base: T, exponent: u32, times: impl Fn(&T, &T) -> T) -> T {
    (0..exponent.ilog2()).rev().fold(base.clone(), |so_far, bit| {
        let squared = times(&so_far, &so_far);
        if exponent >> bit & 1 == 1 { times(&squared, &base) } else { squared }
    })
}
