//! The error probabilities of maximum-likelihood hard decisions on AWGN, for any modulation.

use super::{Channel, decibels};
use crate::{
    constellation::{Constellation, Point},
    design::Modulation,
    numeric::{falling_root, q, q_inverse},
};

/// Simpson's rule takes this many steps over a missing corner of the cross.
const STEPS: usize = 48;

impl Modulation {
    /// For each pattern of wrong bits in a label, the probability that the likeliest point has it.
    pub(crate) fn error_patterns(self, snr_db: f64) -> Vec<f64> {
        let constellation = self.constellation();
        let decisions = Decisions::new(constellation, constellation.noise_variance(snr_db).sqrt());
        let mut patterns = vec![0.0; constellation.points.len()];
        for (label, &sent) in constellation.points.iter().enumerate() {
            for (other, &decided) in constellation.points.iter().enumerate() {
                patterns[label ^ other] +=
                    decisions.chance(sent, decided) / constellation.points.len() as f64;
            }
        }
        patterns
    }

    /// The pre-FEC BER with no precoding.
    pub(crate) fn bit_error_rate(self, snr_db: f64) -> f64 {
        if self == Self::Pam4 {
            return Channel::new(snr_db).gray_bit_error_rate();
        }
        let wrong_bits: f64 = (0_u32..)
            .zip(self.error_patterns(snr_db))
            .map(|(pattern, p)| p * f64::from(pattern.count_ones()))
            .sum();
        wrong_bits / f64::from(self.constellation().bits)
    }

    /// The SNR that gives this pre-FEC BER, if that is between 0 and 0.4.
    pub(crate) fn snr_db_for_ber(self, ber: f64) -> Option<f64> {
        if self == Self::Pam4 {
            return Channel::snr_db_for_gray_ber(ber);
        }
        (ber > 1e-290 && ber < 0.4).then(|| {
            let excess = |snr_db| (self.bit_error_rate(snr_db) / ber).ln();
            let high = decibels(self.constellation().energy * q_inverse(ber / 4.0).powi(2));
            falling_root(excess, (-30.0, excess(-30.0)), (high, excess(high)), 1e-9)
        })
    }
}

/// The probabilities of a slicer's decisions.
struct Decisions {
    top: u8,
    /// By the level sent, then the level decided.
    by_level: Vec<Vec<f64>>,
    /// For points of two symbols, by the two levels sent: the probability that both symbols are decided as the top level,
    /// and that the first arrives higher than the second. The nearest point of the cross then has the first on top.
    in_the_corner: Vec<Vec<f64>>,
}

impl Decisions {
    fn new(constellation: Constellation, sigma: f64) -> Self {
        let levels = constellation.levels();
        let between = |sent: usize, decided: usize| {
            let distance = 2.0 * sent.abs_diff(decided) as f64;
            let is_outermost = |side: bool| if side { decided + 1 == levels } else { decided == 0 };
            let beyond = |side: bool| if is_outermost(side) { 0.0 } else { q((distance + 1.0) / sigma) };
            if sent == decided {
                1.0 - beyond(true) - beyond(false)
            } else {
                q((distance - 1.0) / sigma) - beyond(decided > sent)
            }
        };
        let by_level: Vec<Vec<f64>> =
            (0..levels).map(|sent| (0..levels).map(|decided| between(sent, decided)).collect()).collect();
        let mut in_the_corner = Vec::new();
        if constellation.symbols > 1 {
            let higher = first_arrives_higher(constellation, sigma);
            // The two halves of the corner add up to what is known exactly.
            let share =
                |a: usize, b: usize| higher[a][b] / (higher[a][b] + higher[b][a]).max(f64::MIN_POSITIVE);
            let half = |a: usize, b: usize| by_level[a][levels - 1] * by_level[b][levels - 1] * share(a, b);
            in_the_corner = (0..levels).map(|a| (0..levels).map(|b| half(a, b)).collect()).collect();
        }
        Self { top: levels as u8 - 1, by_level, in_the_corner }
    }

    fn chance(&self, sent: Point, decided: Point) -> f64 {
        let of_symbol =
            |symbol: usize| self.by_level[usize::from(sent[symbol])][usize::from(decided[symbol])];
        if self.in_the_corner.is_empty() {
            return of_symbol(0);
        }
        // Mirrored so that the decision lies in the quadrant of the top corner.
        let mirrored = |point: Point| {
            [0, 1].map(|at| if 2 * decided[at] < self.top { self.top - point[at] } else { point[at] })
        };
        let [first, second] = mirrored(sent).map(usize::from);
        let from_the_corner = match mirrored(decided).map(|level| self.top - level) {
            [0, 1] => self.in_the_corner[first][second],
            [1, 0] => self.in_the_corner[second][first],
            _ => 0.0,
        };
        of_symbol(0) * of_symbol(1) + from_the_corner
    }
}

/// By the two levels sent, up to a factor: the integral, over where the second symbol arrives above the top threshold, of its
/// density times the probability that the first arrives higher.
fn first_arrives_higher(constellation: Constellation, sigma: f64) -> Vec<Vec<f64>> {
    let levels = constellation.levels();
    let mut sums = vec![vec![0.0; levels]; levels];
    for step in 1..STEPS {
        // The steps grow away from the threshold, where the integrand is largest.
        let place = step as f64 / STEPS as f64;
        let arrival = constellation.amplitude(levels - 1) - 1.0 + (1.0 + 8.0 * sigma) * place * place;
        let distances = (0..levels).map(|level| (arrival - constellation.amplitude(level)) / sigma);
        let densities: Vec<f64> =
            distances.clone().map(|distance| (-0.5 * distance * distance).exp()).collect();
        for (sums, distance) in sums.iter_mut().zip(distances) {
            let weight = (1 + step % 2) as f64 * place * q(distance);
            sums.iter_mut().zip(&densities).for_each(|(sum, density)| *sum += weight * density);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn the_patterns_are_those_of_the_nearest_point() {
        const TRIALS: u32 = 400_000;
        for &modulation in Modulation::ALL {
            let (constellation, snr_db) = (modulation.constellation(), 8.0 + modulation.snr_offset_db());
            let (points, sigma) = (constellation.points, constellation.noise_variance(snr_db).sqrt());
            let (mut random, mut counts) = (crate::numeric::random(&[5]), vec![0.0; points.len()]);
            for sent in (0..points.len()).cycle().take(TRIALS as usize) {
                let amplitudes =
                    |label: usize| points[label].map(|level| constellation.amplitude(level.into()));
                let [x, y] = amplitudes(sent)
                    .map(|clean| clean + sigma * random.sample::<f64, _>(rand_distr::StandardNormal));
                let distance = |label: usize| (amplitudes(label)[0] - x).hypot(amplitudes(label)[1] - y);
                counts[sent
                    ^ (0..points.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap()] += 1.0;
            }
            let patterns = modulation.error_patterns(snr_db);
            assert!((patterns.iter().sum::<f64>() - 1.0).abs() < 1e-12);
            for (count, mean) in counts.into_iter().zip(patterns.iter().map(|p| p * f64::from(TRIALS))) {
                assert!(
                    (count - mean).abs() <= 4.0 * mean.sqrt() + 1.0,
                    "{modulation}: {count} against {mean}"
                );
            }
            assert!(
                (modulation.snr_db_for_ber(modulation.bit_error_rate(snr_db + 12.0)).unwrap()
                    - snr_db
                    - 12.0)
                    .abs()
                    < 1e-6
            );
        }
    }
}
