//! The signal that is sent: its levels, their labels and its mean energy.

use crate::numeric::q;

/// Pulse amplitude modulation on the levels ±1, ±3, …, which are numbered from the lowest up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Constellation {
    /// The bits that one symbol carries.
    pub bits: u32,
    /// Es, the mean of the squared amplitude.
    pub energy: f64,
    /// The label of each level under BICM, for parity bits, and with no inner code.
    /// MLC labels its data with the level's number instead.
    pub labels: &'static [u8],
}

impl Constellation {
    /// Four levels with Gray labels.
    pub const PAM4: Self = Self { bits: 2, energy: 5.0, labels: &[0b00, 0b01, 0b11, 0b10] };

    /// How many levels there are.
    pub const fn levels(&self) -> usize {
        self.labels.len()
    }

    /// The amplitude of the level with this number.
    pub const fn amplitude(&self, level: usize) -> f64 {
        (2 * level + 1) as f64 - self.levels() as f64
    }

    /// The symbols that carry this many bits.
    pub const fn symbols_for(&self, bits: u32) -> u32 {
        bits / self.bits
    }

    /// The mean number of levels next to a level.
    pub const fn neighbours(&self) -> f64 {
        2.0 - 2.0 / self.levels() as f64
    }

    /// σ² at this SNR, Es/σ². It uses `libm`, which unlike the platform's library rounds the same everywhere.
    pub fn noise_variance(&self, snr_db: f64) -> f64 {
        self.energy * libm::exp10(-snr_db / 10.0)
    }

    /// The probability that the nearest level is not the one sent, in white noise of this σ.
    pub fn symbol_error_rate(&self, sigma: f64) -> f64 {
        self.neighbours() * q(1.0 / sigma)
    }

    /// The bits in which the labels of two levels differ.
    pub fn label_distance(&self, one: usize, other: usize) -> usize {
        (self.labels[one] ^ self.labels[other]).count_ones() as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_energy_is_that_of_the_levels_and_neighbours_differ_in_one_bit() {
        let pam = Constellation::PAM4;
        let energy: f64 = (0..pam.levels()).map(|level| pam.amplitude(level).powi(2)).sum();
        assert_eq!((energy / pam.levels() as f64, 1 << pam.bits), (pam.energy, pam.levels()));
        assert!((1..pam.levels()).all(|level| pam.label_distance(level - 1, level) == 1));
    }
}
