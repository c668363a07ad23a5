//! The signals that are sent: their levels, the labels of their points and their mean energy.

use crate::numeric::q;

/// The numbers of the levels of a point's line symbols. A point of one symbol has 0 in the second place.
pub(crate) type Point = [u8; 2];

/// Pulse amplitude modulation on the levels ±1, ±3, …, which are numbered from the lowest up. A *point* is one line
/// symbol, or two for PAM6, and carries a label.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Constellation {
    levels: usize,
    /// The line symbols of a point.
    pub symbols: u32,
    /// The bits of a label.
    pub bits: u32,
    /// Es, the mean of a line symbol's squared amplitude.
    pub energy: f64,
    /// The point of each label under BICM, for parity bits, and with no inner code.
    pub points: &'static [Point],
    /// The same for MLC's data. The label ends with the parity of each symbol's level number.
    pub partitioned_points: &'static [Point],
}

/// The labels of PAM6, with the first symbol rising from left to right and the second falling from top to bottom. The
/// corners are not used. No standard has fixed a labelling yet. This one is from TUe-ICTLab's
/// PAM6-Constellation-Design-for-IMDD-with-RIN (MIT licence).
#[rustfmt::skip]
const CROSS: [[u8; 6]; 6] = [
    [UNUSED,  0b01100, 0b01110, 0b11110, 0b11100, UNUSED],
    [0b01111, 0b01011, 0b01010, 0b11010, 0b11011, 0b11111],
    [0b01101, 0b01001, 0b01000, 0b11000, 0b11001, 0b11101],
    [0b00101, 0b00001, 0b00000, 0b10000, 0b10001, 0b10101],
    [0b00111, 0b00011, 0b00010, 0b10010, 0b10011, 0b10111],
    [UNUSED,  0b00100, 0b00110, 0b10110, 0b10100, UNUSED],
];
const UNUSED: u8 = u8::MAX;

/// The points of the cross by their labels in [`CROSS`], and by MLC's. There, the eight points with the same two parities
/// are numbered by rising second symbol, then by rising first symbol.
const CROSS_POINTS: [[Point; 32]; 2] = {
    let (mut points, mut numbered, mut cell) = ([[[0; 2]; 32]; 2], [0; 4], 0);
    while cell < 36 {
        let (first, second) = (cell % 6, cell / 6);
        let (label, parities) = (CROSS[5 - second][first], 2 * (first % 2) + second % 2);
        if label != UNUSED {
            points[0][label as usize] = [first as u8, second as u8];
            points[1][4 * numbered[parities] + parities] = [first as u8, second as u8];
            numbered[parities] += 1;
        }
        cell += 1;
    }
    points
};

/// Points of one symbol, where level number a has the Gray label a XOR (a >> 1), or else the label a.
const fn on_a_line<const LEVELS: usize>(is_gray: bool) -> [Point; LEVELS] {
    let (mut points, mut level) = ([[0; 2]; LEVELS], 0);
    while level < LEVELS {
        points[if is_gray { level ^ (level >> 1) } else { level }][0] = level as u8;
        level += 1;
    }
    points
}

impl Constellation {
    pub const NRZ: Self = Self::uniform::<2>();
    pub const PAM4: Self = Self::uniform::<4>();
    pub const PAM8: Self = Self::uniform::<8>();
    pub const PAM6: Self = Self {
        levels: 6,
        symbols: 2,
        bits: 5,
        energy: 10.0,
        points: &CROSS_POINTS[0],
        partitioned_points: &CROSS_POINTS[1],
    };

    const fn uniform<const LEVELS: usize>() -> Self {
        Self {
            levels: LEVELS,
            symbols: 1,
            bits: LEVELS.ilog2(),
            energy: uniform_energy(LEVELS),
            points: &const { on_a_line::<LEVELS>(true) },
            partitioned_points: &const { on_a_line::<LEVELS>(false) },
        }
    }

    /// The same behind a precoder, which sends every level equally often.
    pub const fn precoded(self) -> Self {
        Self { energy: uniform_energy(self.levels), ..self }
    }

    /// How many levels there are.
    pub const fn levels(&self) -> usize {
        self.levels
    }

    /// The amplitude of the level with this number.
    pub const fn amplitude(&self, level: usize) -> f64 {
        (2 * level + 1) as f64 - self.levels as f64
    }

    /// The largest squared amplitude over Es.
    pub fn peak_to_average(&self) -> f64 {
        self.amplitude(0).powi(2) / self.energy
    }

    /// The bits that a line symbol carries.
    pub fn bits_per_symbol(&self) -> f64 {
        f64::from(self.bits) / f64::from(self.symbols)
    }

    /// The line symbols of the points that this many bits fill or begin.
    pub const fn symbols_for(&self, bits: u32) -> u32 {
        bits.div_ceil(self.bits) * self.symbols
    }

    /// The mean number of levels next to a level, where all are equally likely.
    pub const fn neighbours(&self) -> f64 {
        2.0 - 2.0 / self.levels as f64
    }

    /// σ² at this SNR, Es/σ². It uses `libm`, which unlike the platform's library rounds the same everywhere.
    pub fn noise_variance(&self, snr_db: f64) -> f64 {
        self.energy * libm::exp10(-snr_db / 10.0)
    }

    /// The probability that the nearest level is not the one sent, in white noise of this σ, where all are equally likely.
    pub fn symbol_error_rate(&self, sigma: f64) -> f64 {
        self.neighbours() * q(1.0 / sigma)
    }

    /// The label of a level, where a point is one symbol.
    pub const fn label(&self, level: usize) -> u8 {
        let mut label = 0;
        while self.points[label][0] as usize != level {
            label += 1;
        }
        label as u8
    }

    /// The bits in which the labels of two levels differ.
    pub fn label_distance(&self, one: usize, other: usize) -> usize {
        (self.label(one) ^ self.label(other)).count_ones() as usize
    }
}

const fn uniform_energy(levels: usize) -> f64 {
    (levels * levels - 1) as f64 / 3.0
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    const ALL: [Constellation; 4] =
        [Constellation::NRZ, Constellation::PAM4, Constellation::PAM6, Constellation::PAM8];

    #[test]
    fn both_labellings_have_every_point_once_and_the_stated_energy() {
        for pam in ALL {
            let points = BTreeSet::from_iter(pam.points);
            assert_eq!(
                (points.len(), &points),
                (1 << pam.bits, &BTreeSet::from_iter(pam.partitioned_points))
            );
            let levels = points.iter().flat_map(|point| &point[..pam.symbols as usize]);
            let energy: f64 = levels.map(|&level| pam.amplitude(level.into()).powi(2)).sum();
            assert_eq!(energy / f64::from(pam.symbols << pam.bits), pam.energy);
        }
        assert_eq!(ALL.map(|pam| pam.precoded().energy), [1.0, 5.0, 35.0 / 3.0, 21.0]);
    }

    #[test]
    fn gray_neighbours_differ_in_one_bit_and_mlcs_labels_end_with_the_parities() {
        for pam in ALL {
            assert!(
                pam.symbols > 1 || (1..pam.levels()).all(|level| pam.label_distance(level - 1, level) == 1)
            );
            for (label, point) in pam.partitioned_points.iter().enumerate() {
                let parities =
                    point[..pam.symbols as usize].iter().fold(0, |bits, level| 2 * bits + level % 2);
                assert_eq!(label % (1 << pam.symbols), usize::from(parities));
            }
        }
    }
}
