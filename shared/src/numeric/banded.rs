//! Linear systems whose matrix is symmetric, positive definite, and zero beyond three places from its diagonal.

/// The diagonal and the bands to its right.
const WIDTH: usize = 4;

/// The factors of A = Uᵀ·D·U, where U is upper triangular with ones on its diagonal.
#[derive(Debug, Clone)]
pub(crate) struct Banded<const N: usize>([[f64; WIDTH]; N]);

impl<const N: usize> Banded<N> {
    /// `bands[i][k]` is A(i, i + k).
    pub fn factorise(mut bands: [[f64; WIDTH]; N]) -> Self {
        for i in 0..N {
            let row = bands[i];
            for k in Self::right_of(i) {
                bands[i][k] = row[k] / row[0];
                (k..WIDTH).for_each(|other| bands[i + k][other - k] -= row[k] / row[0] * row[other]);
            }
        }
        Self(bands)
    }

    /// The x with A·x = `values`.
    pub fn solve(&self, mut values: [f64; N]) -> [f64; N] {
        for (i, row) in self.0.iter().enumerate() {
            Self::right_of(i).for_each(|k| values[i + k] -= row[k] * values[i]);
        }
        for (i, row) in self.0.iter().enumerate().rev() {
            values[i] = values[i] / row[0] - Self::right_of(i).map(|k| row[k] * values[i + k]).sum::<f64>();
        }
        values
    }

    /// The diagonal of A⁻¹, by Takahashi's recurrence.
    pub fn inverse_diagonal(&self) -> [f64; N] {
        let mut inverse = [[0.0; WIDTH]; N];
        for (i, row) in self.0.iter().enumerate().rev() {
            for j in (0..WIDTH.min(N - i)).rev() {
                let later: f64 =
                    Self::right_of(i).map(|k| row[k] * inverse[i + k.min(j)][k.abs_diff(j)]).sum();
                inverse[i][j] = if j == 0 { row[0].recip() - later } else { -later };
            }
        }
        inverse.map(|row| row[0])
    }

    fn right_of(i: usize) -> std::ops::Range<usize> {
        1..WIDTH.min(N - i)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_and_inverts() {
        let bands: [[f64; WIDTH]; 9] = std::array::from_fn(|i| [9.0 + i as f64, -2.0, 0.3 * i as f64, -0.5]);
        let entry = |i: usize, j: usize| bands[i.min(j)].get(i.abs_diff(j)).copied().unwrap_or(0.0);
        let system = Banded::factorise(bands);
        for column in 0..9 {
            let x = system.solve(std::array::from_fn(|i| f64::from(i == column)));
            for row in 0..9 {
                assert!(
                    ((0..9).map(|j| entry(row, j) * x[j]).sum::<f64>() - f64::from(row == column)).abs()
                        < 1e-12
                );
            }
            assert!((system.inverse_diagonal()[column] - x[column]).abs() < 1e-12);
        }
    }
}
