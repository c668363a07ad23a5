//! Polynomials in z whose coefficients are transfer matrices. The power of z counts wrong symbols.

use super::matrix::{Matrix, STATES};

/// The coefficients from z^0. That of the cap, where the series reaches so far, holds all higher ones too.
#[derive(Debug, Clone)]
pub(super) struct Series<const S: usize>(Vec<Matrix<S>>);

impl<const S: usize> Series<S> {
    /// For a chain that stays in its first `S` states.
    pub fn new(coefficients: [Matrix; 2]) -> Self {
        Self(coefficients.iter().map(Matrix::corner).collect())
    }

    /// The sum of two series of one length.
    pub fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| *a + *b).collect())
    }

    /// This stretch of the lane, and then the other. `cap` is at least 1.
    pub fn times(&self, other: &Self, cap: usize) -> Self {
        let (first, second) = (&self.0[..], &other.0[..]);
        let top = first.len() + second.len() - 2;
        let mut product = Vec::with_capacity(top.min(cap) + 1);
        for count in 0..=top.min(cap - 1) {
            let (least, most) = ((count + 1).saturating_sub(second.len()), count.min(first.len() - 1));
            let mut sum = Matrix::ZERO;
            for (a, b) in first[least..=most].iter().zip(second[..=count - least].iter().rev()) {
                sum.add_product(a, b);
            }
            product.push(sum);
        }
        if top >= cap {
            // The coefficients of the second series that carry the count to the cap.
            let (mut sum, mut enough) = (Matrix::ZERO, Matrix::ZERO);
            for (a, b) in first[cap + 1 - second.len()..].iter().zip(second.iter().rev()) {
                enough = enough + *b;
                sum.add_product(a, &enough);
            }
            product.push(sum);
        }
        Self(product)
    }

    /// Each coefficient up to `cap`, summed over the last state, for this law of the first.
    pub fn totals_from(&self, start: &[f64; STATES], cap: usize) -> Vec<f64> {
        (0..=cap).map(|count| self.0.get(count).map_or(0.0, |matrix| matrix.total_from(start))).collect()
    }
}

/// [`Series::times`] for a law together with the same weighted by wrong bits, which follow the product rule.
pub(super) fn with_bits_times<const S: usize>(
    a: &(Series<S>, Series<S>),
    b: &(Series<S>, Series<S>),
    cap: usize,
) -> (Series<S>, Series<S>) {
    (a.0.times(&b.0, cap), a.0.times(&b.1, cap).plus(&a.1.times(&b.0, cap)))
}

/// `base` to a power of at least 1, by repeated squaring.
pub(super) fn power<T: Clone>(base: T, exponent: u32, times: impl Fn(&T, &T) -> T) -> T {
    (0..exponent.ilog2()).rev().fold(base.clone(), |so_far, bit| {
        let squared = times(&so_far, &so_far);
        if exponent >> bit & 1 == 1 { times(&squared, &base) } else { squared }
    })
}
