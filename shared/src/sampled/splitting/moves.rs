//! The moves of the Markov chains. Each is reversible under the true law of levels and noise, so a chain only has to
//! reject a state whose score is too low.

use rand::RngExt;

use crate::{
    numeric::Random,
    sampled::simulator::StretchSimulator,
    stages::{Draw, LANES},
};

/// The share of its moves that a chain should accept.
const ACCEPTED: f32 = 0.25;

/// A kind of move.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    /// Mixes a little fresh noise into every symbol.
    Perturb,
    /// Draws the level and the noise of some symbols again.
    Redraw,
    /// Like `Redraw`, within one inner word.
    RedrawWord,
    /// Within one inner word, adds or takes away the noise of one wrong symbol. That lengthens or shortens bursts.
    Lengthen,
    /// Shifts the whole stretch in time. A cyclic code still fails, but other outer words are hit.
    Shift,
}

const MOVES: usize = 5;

/// The order of the moves.
pub(super) const CYCLE: [Move; 6] =
    [Move::Perturb, Move::Lengthen, Move::RedrawWord, Move::Shift, Move::Lengthen, Move::Redraw];

/// For each kind of move: how many were accepted, of how many.
pub(super) type Accepted = [(u32, u32); MOVES];

/// For each kind of move: the share of the noise or of the symbols that it changes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sizes([f32; MOVES]);

impl Sizes {
    pub const FIRST: Self = Self([0.2, 0.1, 0.4, 0.4, 0.15]);

    /// Larger for the moves that were accepted often, and smaller for the others.
    pub fn adapted(mut self, accepted: &[Accepted]) -> Self {
        for kind in (0..MOVES).filter(|&kind| kind != Move::Shift as usize) {
            let (taken, tried) =
                accepted.iter().fold((0, 0), |sum, each| (sum.0 + each[kind].0, sum.1 + each[kind].1));
            let rate = (taken as f32 + 1.0) / (tried as f32 + 1.0);
            self.0[kind] = (self.0[kind] * (rate / ACCEPTED).sqrt().clamp(0.4, 1.6)).min(0.9);
        }
        self
    }
}

impl Move {
    /// Whether it changes one class of word in each lane, which the caller chooses.
    pub fn is_within_a_word(self) -> bool {
        matches!(self, Self::RedrawWord | Self::Lengthen)
    }

    /// Changes the levels and the noise of a draw. `fresh` holds new ones from the true law.
    #[inline(always)]
    pub fn apply(
        self,
        simulator: &StretchSimulator,
        sizes: &Sizes,
        words: &[u8; LANES],
        fresh: &Draw,
        draw: &mut Draw,
        random: &mut Random,
    ) {
        let (size, rows) = (sizes.0[self as usize], draw.levels.len());
        match self {
            Self::Perturb => {
                let kept = (1.0 - size * size).sqrt();
                for (noise, fresh) in draw.noise.iter_mut().zip(&fresh.noise) {
                    for lane in 0..LANES {
                        noise[lane] = kept * noise[lane] + size * fresh[lane];
                    }
                }
            }
            Self::Redraw | Self::RedrawWord => {
                for row in (0..rows).filter(|_| random.random::<f32>() < size) {
                    for (lane, &word) in words.iter().enumerate() {
                        if self == Self::Redraw || simulator.class_of_row[row] == word {
                            draw.levels[row][lane] = fresh.levels[row][lane];
                            draw.noise[row][lane] = fresh.noise[row][lane];
                        }
                    }
                }
            }
            Self::Lengthen => {
                // Two changes never touch the same symbol, or their order would matter.
                let (shift, mut free_from) = (&simulator.lengthening, [0; LANES]);
                // The shift ends one row after the wrong symbol.
                let before = shift.len() - 2;
                for row in before..rows - 1 {
                    if random.random::<f32>() >= size {
                        continue;
                    }
                    for lane in 0..LANES {
                        if simulator.class_of_row[row] == words[lane] && row >= free_from[lane] {
                            free_from[lane] = row + shift.len();
                            draw.levels[row][lane] = fresh.levels[row][lane];
                            translate(draw, lane, row - before, shift, random);
                        }
                    }
                }
            }
            Self::Shift => {
                // The levels that the encoder has set are not random, so random ones move in their place.
                for row in (0..rows).filter(|&row| !simulator.is_free[row]) {
                    draw.levels[row] = fresh.levels[row];
                }
                let places = 1 + random.random_range(0..=(size * rows as f32) as u32) as usize % rows;
                let places = if random.random() { places } else { rows - places };
                draw.levels.rotate_right(places);
                draw.noise.rotate_right(places);
            }
        }
    }
}

/// Adds `shift` or its negative to the noise from this row on, if Metropolis's rule for the normal law allows.
#[inline(always)]
fn translate(draw: &mut Draw, lane: usize, row: usize, shift: &[f32], random: &mut Random) {
    let (sign, rows) = (if random.random() { 1.0 } else { -1.0 }, &mut draw.noise[row..][..shift.len()]);
    let energy = |sign: f32| {
        0.5 * rows.iter().zip(shift).map(|(row, shift)| (row[lane] + sign * shift).powi(2)).sum::<f32>()
    };
    if f64::from(energy(sign) - energy(0.0)) < random.sample(rand_distr::Exp1) {
        rows.iter_mut().zip(shift).for_each(|(row, shift)| row[lane] += sign * shift);
    }
}
