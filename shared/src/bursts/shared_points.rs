//! Outer symbols on points that are wrong independently, where a point can belong to two outer symbols.
//!
//! A symbol's *phase* is its number on the lane, modulo the symbols that fill whole points. It decides which bits of
//! which points the symbol has. The chain moves once for each outer symbol, and its state is the number of wrong bits that
//! the last point has put into the next symbol. Where X is a multiple of the period, a word keeps its phase, so each phase has
//! its own law, and only those are averaged.

use super::{
    WordErrors,
    matrix::{Matrix, STATES},
    series::{self, Series},
};
use crate::design::Design;

/// The moves of one outer symbol: where it is clean, where it is hit, and all of them weighted by its wrong bits.
type Moves = [Matrix; 3];

/// The words of RS alone on AWGN, at one SNR.
pub(crate) struct SharedPoints {
    design: Design,
    interleave_depth: usize,
    patterns: Vec<f64>,
}

impl SharedPoints {
    pub fn new(design: Design, interleave_depth: u32, snr_db: f64) -> Self {
        Self {
            design,
            interleave_depth: interleave_depth as usize,
            patterns: design.modulation().error_patterns(snr_db),
        }
    }

    /// Pr(Y = y) for y < `cap`, then Pr(Y ≥ `cap`).
    pub fn word_law(&self, cap: usize) -> Vec<f64> {
        let words = self.words(2, |[clean, hit, _]| Series::<2>::new([clean, hit]), |a, b| a.times(b, cap));
        mean(words.iter().map(|(law, start)| law.totals_from(start, cap)))
    }

    /// The same with the wrong bits.
    pub fn word_errors(&self, cap: usize) -> WordErrors {
        let of_symbol = |[clean, hit, bits]: Moves| {
            (Series::<STATES>::new([clean, hit]), Series::new([Matrix::ZERO, bits]))
        };
        let words = self.words(STATES, of_symbol, |a, b| series::with_bits_times(a, b, cap));
        WordErrors {
            law: mean(words.iter().map(|((law, _), start)| law.totals_from(start, cap))),
            bits: mean(words.iter().map(|((_, bits), start)| bits.totals_from(start, cap))),
        }
    }

    /// For each phase of a word's first symbol: the product over its symbols, and the law of the state before it.
    fn words<T: Clone>(
        &self,
        states: usize,
        of_symbol: impl Fn(Moves) -> T,
        times: impl Fn(&T, &T) -> T,
    ) -> Vec<(T, [f64; STATES])> {
        let (period, length) =
            (self.design.outer_symbols_in_whole_points() as usize, self.design.outer().length() as usize);
        let moves: Vec<Moves> = (0..period).map(|phase| self.moves(phase as u32, states)).collect();
        let any = |phase: usize| moves[phase % period][0] + moves[phase % period][1];
        let with_foreign_symbols = |phase: usize| {
            let foreign = (1..self.interleave_depth)
                .fold(Matrix::IDENTITY, |product, step| product * any(phase + step));
            of_symbol(moves[phase].map(|own| own * foreign))
        };
        let symbols: Vec<T> = (0..period).map(with_foreign_symbols).collect();
        let word = |first: usize| {
            let in_turn = |count: usize| {
                (0..count).map(|index| symbols[(first + index * self.interleave_depth) % period].clone())
            };
            let cycle = in_turn(period).reduce(|a, b| times(&a, &b)).filter(|_| length >= period);
            let cycles = cycle.map(|cycle| series::power(cycle, (length / period) as u32, &times));
            let whole = cycles.into_iter().chain(in_turn(length % period)).reduce(|a, b| times(&a, &b))?;
            Some((whole, any(first + period - 1).0[0]))
        };
        (0..period).filter_map(word).collect()
    }

    /// The last of the `states` stands for all larger numbers of wrong bits too.
    fn moves(&self, phase: u32, states: usize) -> Moves {
        let (label_bits, symbol_bits) = (self.design.constellation().bits, self.design.outer().symbol_bits());
        let own_bits = symbol_bits - (label_bits - phase * symbol_bits % label_bits) % label_bits;
        let (whole_points, in_last_point) = (f64::from(own_bits / label_bits), own_bits % label_bits);
        let patterns = || (0_u32..).zip(self.patterns.iter().copied());
        let ln_clean = whole_points * (-self.patterns[1..].iter().sum::<f64>()).ln_1p();
        let mean_bits =
            whole_points * patterns().map(|(pattern, p)| p * f64::from(pattern.count_ones())).sum::<f64>();

        let [mut clean, mut hit, mut bits] = [Matrix::ZERO; 3];
        for (pattern, chance) in patterns() {
            let pattern = if in_last_point > 0 { pattern } else { 0 };
            let own = (pattern >> (label_bits - in_last_point)).count_ones();
            let to = ((pattern.count_ones() - own) as usize).min(states - 1);
            for from in 0..states {
                let is_clean_so_far = from == 0 && own == 0;
                clean.0[from][to] += if is_clean_so_far { chance * ln_clean.exp() } else { 0.0 };
                hit.0[from][to] += if is_clean_so_far { -chance * ln_clean.exp_m1() } else { chance };
                bits.0[from][to] += chance * (from as f64 + f64::from(own) + mean_bits);
            }
        }
        [clean, hit, bits]
    }
}

fn mean(laws: impl ExactSizeIterator<Item = Vec<f64>>) -> Vec<f64> {
    let count = laws.len() as f64;
    let sums = laws.reduce(|sums, law| sums.iter().zip(law).map(|(sum, p)| sum + p).collect());
    sums.unwrap_or_default().into_iter().map(|sum| sum / count).collect()
}
