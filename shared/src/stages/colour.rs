//! Colours white noise with an autoregressive filter.

use super::{LANES, Row};
use crate::link::{MOST_LAGS, NoiseCorrelation};

/// Smaller values are taken as 0, as the subnormal numbers that they would decay to are slow.
const NEGLIGIBLE: f32 = 1e-12;

/// The noise is n = C·w, for white innovations w. The first rows have fewer rows before them, and so predictors of a lower
/// order: that makes the noise stationary from its start.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Colour {
    /// By the number of rows before: the weight of each of them, and that of the innovation.
    predictors: [([f32; MOST_LAGS], f32); MOST_LAGS + 1],
}

impl Colour {
    pub fn new(noise: NoiseCorrelation) -> Self {
        Self {
            predictors: noise
                .predictors()
                .map(|each| (each.weights.map(|weight| weight as f32), each.scale as f32)),
        }
    }

    /// Turns the rows from `first` on from innovations into noise. The rows before are noise already.
    #[inline(always)]
    pub fn filter(&self, rows: &mut [Row<f32>], first: usize) {
        let mut before = [Row::<f32>::default(); MOST_LAGS];
        before.iter_mut().zip(rows[..first].iter().rev()).for_each(|(kept, row)| *kept = *row);
        for (index, row) in rows.iter_mut().enumerate().skip(first) {
            let (weights, scale) = self.predictors[index.min(MOST_LAGS)];
            for lane in 0..LANES {
                // The nearest row goes last, so that the sum waits for it least.
                let mut sum = scale * row[lane];
                for lag in (0..MOST_LAGS).rev() {
                    sum += weights[lag] * before[lag][lane];
                }
                row[lane] = sum;
            }
            before = [*row, before[0], before[1], before[2]];
        }
    }

    /// Adds Cᵀ·t to the innovations, for these tilts t. The noise then has the law p(n)·exp(tᵀn − A), where p is its true
    /// law. Returns A = |Cᵀ·t|²/2.
    #[inline(always)]
    pub fn tilt(&self, tilts: &[Row<f32>], innovations: &mut [Row<f32>]) -> Row<f32> {
        let (mut after, mut normaliser) = ([Row::<f32>::default(); MOST_LAGS], Row::<f32>::default());
        for (index, (tilts, innovations)) in tilts.iter().zip(innovations).enumerate().rev() {
            let weights: [f32; MOST_LAGS] =
                std::array::from_fn(|lag| self.predictors[(index + lag + 1).min(MOST_LAGS)].0[lag]);
            let (scale, mut sums) = (self.predictors[index.min(MOST_LAGS)].1, *tilts);
            for lane in 0..LANES {
                for lag in (0..MOST_LAGS).rev() {
                    sums[lane] += weights[lag] * after[lag][lane];
                }
                sums[lane] = if sums[lane].abs() < NEGLIGIBLE { 0.0 } else { sums[lane] };
                let shift = scale * sums[lane];
                innovations[lane] += shift;
                normaliser[lane] += 0.5 * shift * shift;
            }
            after = [sums, after[0], after[1], after[2]];
        }
        normaliser
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lane j has a 1 in row j, so that the lanes are the columns of a matrix.
    fn identity() -> Vec<Row<f32>> {
        (0..LANES).map(|row| Row(std::array::from_fn(|lane| f32::from(lane == row)))).collect()
    }

    #[test]
    fn the_noise_has_its_lags_from_the_first_row_and_a_tilt_shifts_it_along_them() {
        for text in ["-0.32,-0.23,0.15,-0.08", "0.8", "0,0.5"] {
            let noise: NoiseCorrelation = text.parse().unwrap();
            let (colour, lags) = (Colour::new(noise), noise.correlations::<LANES>());
            let (mut factor, mut shifts) = (identity(), vec![Row::default(); LANES]);
            colour.filter(&mut factor, 0);
            assert!(
                colour
                    .tilt(&identity(), &mut shifts)
                    .iter()
                    .all(|normaliser| (normaliser - 0.5).abs() < 1e-5)
            );
            colour.filter(&mut shifts, 0);
            for (i, j) in (0..LANES).flat_map(|i| (0..LANES).map(move |j| (i, j))) {
                let covariance: f32 = factor[i].iter().zip(*factor[j]).map(|(a, b)| a * b).sum();
                assert!(
                    [covariance, shifts[i][j]]
                        .iter()
                        .all(|&found| (f64::from(found) - lags[i.abs_diff(j)]).abs() < 1e-5),
                    "{text}"
                );
            }
        }
    }
}
