//! Errors that come in bursts, as a Markov chain: exact, with no sampling.
//!
//! A chain moves once for each PAM4 symbol on a lane. X outer words are interleaved on that lane, one outer symbol at a
//! time. Let C and H be the transfer matrices of one period of X outer symbols, in which a word's symbol is right or
//! wrong, and π the stationary law. Then Pr(Y = y) is the coefficient of z^y in π·(C + z·H)^N·1.

mod matrix;
mod series;
mod shared_points;
#[cfg(test)]
mod tests;

use std::array;

pub(crate) use self::shared_points::SharedPoints;
use self::{
    matrix::{Matrix, STATES},
    series::Series,
};
use crate::{channel::Channel, constellation::Constellation, design::OuterCode, link::Line, numeric::q};

const PAM4: Constellation = Constellation::PAM4;

/// The errors of one outer word. The last cell of each list holds everything from there up.
#[derive(Debug, Clone)]
pub(crate) struct WordErrors {
    /// Pr(Y = y), for Y wrong symbols.
    pub law: Vec<f64>,
    /// The mean of the word's wrong bits where Y = y, times Pr(Y = y).
    pub bits: Vec<f64>,
}

/// The errors of a lane. State 0 stands for a right decision.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chain {
    /// The probability of each move together with 0, 1 or 2 wrong bits in the symbol that is delivered.
    moves: [Matrix; 3],
    /// Whether it keeps to states 0 and 1, which takes an eighth of the arithmetic.
    has_two_states: bool,
}

impl Chain {
    /// An error starts with probability `start`, and is followed by another with probability `stay`.
    /// It has one wrong bit. Signs alternate, so precoding leaves one error at each end of a burst.
    pub fn two_state(start: f64, stay: f64, precode: bool) -> Self {
        let mut moves = [Matrix::ZERO; 3];
        for (from, wrong) in [start, stay].into_iter().enumerate() {
            for (to, probability) in [1.0 - wrong, wrong].into_iter().enumerate() {
                moves[if precode { from ^ to } else { to }].0[from][to] = probability;
            }
        }
        Self { moves, has_two_states: true }
    }

    /// A one-tap DFE. After a decision that was e levels too high, the slicer sees the noise less 2·isi·e.
    ///
    /// The seven values of e fold into four states, |e|, as the chain is the same with all signs turned.
    pub fn dfe(channel: Channel, line: Line, precode: bool) -> Self {
        let mut moves = [Matrix::ZERO; 3];
        for from in 0..STATES {
            // The noise at which the decision goes from e − 1 to e levels too high, for e = −2 … 3,
            // in units of σ, with the probability of the nearer tail beyond it.
            let edges: [(f64, f64); 6] = array::from_fn(|i| {
                let edge = (2.0 * i as f64 - 5.0 + 2.0 * line.isi * from as f64) / channel.sigma();
                (edge, q(edge.abs()))
            });
            for sent in 0..4 {
                for decided in 0..4 {
                    let low = if decided > 0 { edges[decided + 2 - sent] } else { (f64::NEG_INFINITY, 0.0) };
                    let high = if decided < 3 { edges[decided + 3 - sent] } else { (f64::INFINITY, 0.0) };
                    let straddles = low.0 < 0.0 && high.0 > 0.0;
                    let between = if straddles { 1.0 - low.1 - high.1 } else { (low.1 - high.1).abs() };
                    // Undoing the precoder adds the last error to this one.
                    let delivered = (4 + decided - sent + if precode { from } else { 0 }) % 4;
                    // Gray labels are cyclic, so the wrong bits depend only on the error mod 4.
                    moves[PAM4.label_distance(0, delivered)].0[from][decided.abs_diff(sent)] += between / 4.0;
                }
            }
        }
        Self { moves, has_two_states: false }
    }

    /// The bit error rate of what is delivered.
    pub fn bit_error_rate(&self) -> f64 {
        self.wrong_bits().total_from(&self.stationary()) / f64::from(PAM4.bits)
    }

    /// Pr(Y = y) for y < `cap`, then Pr(Y ≥ `cap`), where `interleave_depth` words of `code` share the lane.
    pub fn word_law(&self, code: OuterCode, interleave_depth: u32, cap: usize) -> Vec<f64> {
        let in_states = if self.has_two_states { Self::law_in::<2> } else { Self::law_in::<STATES> };
        in_states(self, code, interleave_depth, cap)
    }

    /// Like [`Chain::word_law`], with the wrong bits, which follow the product rule.
    pub fn word_errors(&self, code: OuterCode, interleave_depth: u32, cap: usize) -> WordErrors {
        let in_states = if self.has_two_states { Self::errors_in::<2> } else { Self::errors_in::<STATES> };
        in_states(self, code, interleave_depth, cap)
    }

    fn law_in<const S: usize>(&self, code: OuterCode, interleave_depth: u32, cap: usize) -> Vec<f64> {
        let (law, _) = self.period::<S>(code, interleave_depth);
        series::power(law, code.length(), |a, b| a.times(b, cap)).totals_from(&self.stationary(), cap)
    }

    fn errors_in<const S: usize>(&self, code: OuterCode, interleave_depth: u32, cap: usize) -> WordErrors {
        let period = self.period::<S>(code, interleave_depth);
        let (law, bits) = series::power(period, code.length(), |a, b| series::with_bits_times(a, b, cap));
        let start = self.stationary();
        WordErrors { law: law.totals_from(&start, cap), bits: bits.totals_from(&start, cap) }
    }

    /// C + z·H for one outer symbol and the symbols of the other words after it, and the same weighted by wrong bits.
    fn period<const S: usize>(&self, code: OuterCode, interleave_depth: u32) -> (Series<S>, Series<S>) {
        let (width, any, wrong) =
            (PAM4.symbols_for(code.symbol_bits()), self.any(), self.moves[1] + self.moves[2]);
        let (mut clean, mut hit, mut bits) = (Matrix::IDENTITY, Matrix::ZERO, Matrix::ZERO);
        for _ in 0..width {
            bits = bits * any + (clean + hit) * self.wrong_bits();
            hit = hit * any + clean * wrong;
            clean = clean * self.moves[0];
        }
        let foreign = any.power(width * (interleave_depth - 1));
        (Series::new([clean * foreign, hit * foreign]), Series::new([Matrix::ZERO, bits * foreign]))
    }

    fn any(&self) -> Matrix {
        self.moves[0] + self.moves[1] + self.moves[2]
    }

    fn wrong_bits(&self) -> Matrix {
        self.moves[1] + self.moves[2] + self.moves[2]
    }

    /// The law of the state after enough moves for the chain to converge, even with bursts of a = 0.9.
    fn stationary(&self) -> [f64; STATES] {
        self.any().power(512).0[0]
    }
}
