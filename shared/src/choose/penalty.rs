//! Predicts the SNR penalty that a link causes a design which has not been sampled yet, by Bayesian linear regression
//! on the designs that have.
//!
//! It only decides which designs are sampled: no figure that is reported comes from it.
//!
//! The *excess* is how far the required SNR lies above that of the same codes on AWGN, once the latter has been lowered
//! by the most that the receiver can gain. The effects on it are multiplicative, so the regression is on its logarithm.

use std::array;

use crate::{
    channel::decibels,
    design::{Design, Modulation, Receiver, Scheme},
    link::{Link, Power},
};

/// This many dB are added to the excess before its logarithm is taken.
const EXCESS_OFFSET_DB: f64 = 0.3;

/// How many features describe the transceiver and the modulation, and how many there are in all. The others describe
/// the codes.
const OF_TRANSCEIVER: usize = 22;
const FEATURES: usize = 56;

/// The standard deviation of the regression's residual.
const RESIDUAL: f64 = 0.03;

/// The candidate factors on the prior standard deviation of the codes' weights. The one with the highest likelihood is
/// used.
const SCALES: [f32; 3] = [0.5, 1.0, 2.0];

type Vector = [f32; FEATURES];

/// The regression's inputs for one design.
#[derive(Debug, Clone)]
pub(super) struct Features {
    /// Each is scaled so that its weight has a standard normal prior.
    values: Vector,
    /// The logarithm that is expected before any sample.
    prior: f64,
    /// The SNR at which that logarithm is minus infinity.
    floor_db: f64,
}

/// A required SNR and its standard error, in dB.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub snr_db: f64,
    pub std_db: f64,
}

impl Features {
    /// `ideal_db` is the SNR that the design's codes need on AWGN, and `isi` the post-cursor that they meet.
    pub fn of(design: &Design, ideal_db: f64, isi: f64, link: &Link) -> Self {
        let (transceiver, inner) = (design.transceiver(), design.inner());
        let ln = |value: u32, usual: f64| libm::log(f64::from(value) / usual);
        let half = |is_so: bool| if is_so { 0.5 } else { -0.5 };
        let (alone, precode) = (f64::from(inner.is_none()), half(transceiver.precode));
        let radius = ln(design.outer().radius(), 12.0);
        let words = ln(transceiver.codewords.unwrap_or(design.outer_words()), 4.0);
        // From a depth of 4, in octaves, and then each of the three octaves on its own.
        let depth = (1.0 - alone) * ln(transceiver.interleave, 4.0) / std::f64::consts::LN_2;
        let [to_1, to_2] = [1.0, 0.0].map(|from: f64| (-depth - from).clamp(0.0, 1.0));
        let to_8 = depth.clamp(0.0, 1.0);
        let scheme = inner.map_or(0.0, |inner| half(inner.scheme() == Scheme::Mlc));
        let length = inner.map_or(0.0, |inner| ln(inner.dimension(), 100.0));
        let test_bits = inner.and_then(|inner| inner.test_bits()).map_or(0.0, |bits| f64::from(bits) - 4.0);
        let has_radius = |t: u32| f64::from(inner.is_some_and(|inner| inner.radius() == t));
        let strength = inner.map_or(0.0, |inner| f64::from(inner.radius()) - 1.0);
        // Precoding leaves two errors of each burst. They often defeat an inner code that corrects only one.
        let weak_to_pairs = f64::from(transceiver.precode) * (has_radius(0) + has_radius(1));
        // Precoded BICM corrects those errors like any others. Elsewhere the outer code meets whole bursts, or the errors
        // in MLC's uncoded bits, and T matters far more.
        let is_precoded_bicm = f64::from(transceiver.precode && scheme < 0.0);
        let [shielded, exposed] = [is_precoded_bicm, 1.0 - is_precoded_bicm].map(|share| share * radius);
        let [nrz, pam6, pam8] = [Modulation::Nrz, Modulation::Pam6, Modulation::Pam8]
            .map(|own| f64::from(design.modulation() == own));
        let other = nrz + pam6 + pam8;
        // In tenths, and only where it changes the line.
        let rate = if link.has_loss() { 10.0 * (design.block_rate(true) - 0.88) } else { 0.0 };
        #[rustfmt::skip]
        let values: [f64; FEATURES] = [
            1.0, 0.5 * precode,
            0.2 * to_1, 0.12 * to_2, 0.06 * to_8,
            0.3 * to_1 * precode, 0.2 * to_2 * precode, 0.1 * to_8 * precode,
            0.06 * depth, 0.12 * depth * precode,
            0.4 * alone, 0.3 * alone * precode, 0.2 * alone * radius, 0.2 * alone * words,
            0.3 * nrz, 0.25 * pam6, 0.3 * pam8, 0.2 * nrz * precode, 0.12 * pam6 * precode, 0.12 * pam8 * precode,
            0.15 * other * alone, 0.03 * other * depth,

            0.15 * scheme, 0.2 * exposed, 0.07 * exposed * radius, 0.07 * words, 0.07 * length, 0.02 * test_bits,
            0.08 * has_radius(0), 0.04 * has_radius(1), 0.04 * has_radius(2), 0.1 * shielded, 0.05 * strength,
            0.08 * scheme * precode, 0.12 * exposed * precode, 0.04 * words * precode, 0.12 * weak_to_pairs,
            0.03 * scheme * depth, 0.04 * radius * depth, 0.02 * words * depth, 0.02 * length * depth,
            0.02 * strength * depth, 0.08 * exposed * scheme, 0.04 * radius * words, 0.04 * radius * strength,
            0.04 * scheme * strength, 0.03 * length * precode, 0.03 * length * radius,
            0.12 * pam6 * scheme, 0.12 * pam8 * scheme, 0.04 * other * radius, 0.03 * other * strength,
            0.03 * other * length, 0.02 * other * words, 0.08 * rate, 0.03 * rate * rate,
        ];

        let has_trellis = isi > 0.0 && transceiver.receiver == Receiver::Mlse;
        // Precoding pays from about this post-cursor on. A small T and a shallow interleaver suffer most from bursts.
        let even_isi = if has_trellis { 0.75 } else { 0.5 };
        let for_radius = if transceiver.precode { 0.15 } else { 0.25 };
        let of_codes = 0.1 * weak_to_pairs - for_radius * exposed - 0.08 * shielded;
        let of_bursts = (even_isi - isi) * precode + of_codes + 0.15 * to_1 + 0.1 * to_2 - 0.02 * to_8;
        let has_bursts = f64::from(link.has_memory() || transceiver.precode);
        // No receiver beats the matched filter bound.
        let most_gain_db = if has_trellis { decibels(1.0 + isi * isi) } else { 0.0 };
        // Precoding raises the mean energy of PAM6, which costs nothing where the peak is the limit.
        let is_peak_limited = link.has_loss() && link.power == Power::Peak;
        let energy_db = if is_peak_limited {
            0.0
        } else {
            decibels(design.constellation().energy / design.ideal().constellation().energy)
        };
        Self {
            values: values.map(|value| value as f32),
            prior: libm::log(EXCESS_OFFSET_DB + 0.1 + 3.0 * isi * isi) + has_bursts * of_bursts,
            floor_db: ideal_db + energy_db - most_gain_db - EXCESS_OFFSET_DB,
        }
    }
}

/// The posterior of the weights.
#[derive(Debug, Clone)]
pub(super) struct Penalties {
    prior_variances: Vector,
    means: Vector,
    /// The covariance is the prior's less the outer product of each of these with itself.
    downdates: Vec<Vector>,
    residual: f64,
    ln_likelihood: f64,
}

impl Penalties {
    /// From the designs that have been sampled.
    pub fn fit<'a>(sampled: impl Iterator<Item = (&'a Features, Estimate)> + Clone) -> Self {
        let with_scale = |scale: f32| {
            let mut fit = Self {
                prior_variances: array::from_fn(
                    |index| if index < OF_TRANSCEIVER { 1.0 } else { scale * scale },
                ),
                means: [0.0; FEATURES],
                downdates: Vec::new(),
                residual: RESIDUAL * f64::from(scale),
                // The usual scale is kept unless another is clearly better.
                ln_likelihood: if scale == 1.0 { 1.5 } else { 0.0 },
            };
            sampled.clone().for_each(|(features, estimate)| fit.observe(features, estimate));
            fit
        };
        let [first, others @ ..] = SCALES.map(with_scale);
        others
            .into_iter()
            .fold(first, |best, next| if next.ln_likelihood > best.ln_likelihood { next } else { best })
    }

    /// Updates the posterior with one more result, as a Kalman filter does.
    pub fn observe(&mut self, features: &Features, estimate: Estimate) {
        let excess = (estimate.snr_db - features.floor_db).max(0.5 * EXCESS_OFFSET_DB);
        let mut gain = self.by_prior(features);
        for downdates in &self.downdates {
            let along = dot(downdates, &features.values) as f32;
            gain.iter_mut().zip(downdates).for_each(|(gain, downdates)| *gain -= along * downdates);
        }
        let variance = dot(&gain, &features.values).max(0.0)
            + self.residual.powi(2)
            + (estimate.std_db / excess).powi(2);
        let innovation = libm::log(excess) - self.mean(features);
        self.means
            .iter_mut()
            .zip(gain)
            .for_each(|(mean, gain)| *mean += gain * (innovation / variance) as f32);
        self.downdates.push(gain.map(|gain| gain / variance.sqrt() as f32));
        self.ln_likelihood -= 0.5 * (innovation * innovation / variance + libm::log(variance));
    }

    /// The predicted required SNR of a design. The standard error is half the distance to the lower end of its interval.
    pub fn predict(&self, features: &Features) -> Estimate {
        let explained: f64 =
            self.downdates.iter().map(|downdates| dot(downdates, &features.values).powi(2)).sum();
        let variance =
            (dot(&self.by_prior(features), &features.values) - explained).max(0.0) + self.residual.powi(2);
        let excess = libm::exp(self.mean(features));
        Estimate {
            snr_db: features.floor_db + excess,
            std_db: 0.5 * excess * (1.0 - libm::exp(-2.0 * variance.sqrt())),
        }
    }

    fn mean(&self, features: &Features) -> f64 {
        features.prior + dot(&self.means, &features.values)
    }

    fn by_prior(&self, features: &Features) -> Vector {
        array::from_fn(|index| self.prior_variances[index] * features.values[index])
    }
}

/// The dot product, in eight running sums that the compiler keeps in one register.
fn dot(a: &Vector, b: &Vector) -> f64 {
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_moves_the_designs_that_resemble_it_most() {
        let link = Link { isi: 0.5, ..Link::default() };
        let [seen, alike, unlike] = ["802.3dj&interleave=8", "802.3dj&J=5&interleave=8", "kp4&precode=true"]
            .map(|design| Features::of(&design.parse().unwrap(), 15.0, 0.5, &link));
        let fit = Penalties::fit([(&seen, Estimate { snr_db: 17.0, std_db: 0.01 })].into_iter());
        let [seen, alike, unlike] = [seen, alike, unlike].map(|features| fit.predict(&features));
        assert!((seen.snr_db - 17.0).abs() < 0.01 && (alike.snr_db - 17.0).abs() < alike.std_db);
        assert!(seen.std_db < alike.std_db && 4.0 * alike.std_db < unlike.std_db);
    }
}
