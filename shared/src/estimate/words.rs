//! The paper's route (its Sections IV-C and IV-D), for a line with no memory: from U, the wrong PAM4
//! symbols of an inner word, through V, the wrong outer symbols of a strip, to Y, those of an outer word.

use super::{Capped, Estimator, Route, Strip};
use crate::{
    Error, channel::Channel, codes::Interleaver, design::Design, error::invalid, weights::ErrorWeights,
};

/// The strips of an outer word, and how many of each.
pub(super) fn strips(design: &Design) -> Vec<(Strip, u32)> {
    let outer = design.outer();
    let width = outer.symbol_bits() / 2;
    // With no inner code, each outer symbol is a word and a strip of its own.
    let word = design.inner().map_or(width, |inner| inner.information_symbols());
    let strip = |(length, count)| (Strip { length, width, word }, count);
    match Interleaver::new(design) {
        Some(dealer) => dealer.strips().map(strip).collect(),
        None => vec![strip((1, outer.length()))],
    }
}

impl Estimator<'_> {
    /// The law of U. With no inner code, that of the wrong PAM4 symbols in one outer symbol.
    /// An error where the estimate does not go through U: under bursts, and on the sampled route.
    pub fn error_weights(&self, snr_db: f64) -> Result<ErrorWeights, Error> {
        match self.route {
            Route::Table(table) => table.at(snr_db),
            Route::Binomial => {
                self.check_snr(snr_db)?;
                let wrong = Channel::new(snr_db).symbol_error_rate();
                Ok(ErrorWeights::uncoded(self.strips[0].0.word as usize, wrong))
            }
            Route::Chain | Route::Sampled(_) => Err(invalid!(
                "link",
                "on this link the estimate does not go through the error weights of an inner word: look at \
                 the wrong symbols of an outer word, or use the ideal link and decoder"
            )),
        }
    }

    /// For each kind of strip in an outer word: its length L, how many there are, and Pr(V = v) from v = 0 to L.
    pub fn strip_errors(&self, snr_db: f64) -> Result<Vec<(u32, u32, Vec<f64>)>, Error> {
        let weights = self.error_weights(snr_db)?;
        let law = |strip: &Strip| strip.errors(weights.probabilities(), strip.length as usize);
        Ok(self.strips.iter().map(|(strip, count)| (strip.length, *count, law(strip))).collect())
    }

    /// The CER for any law of U, such as a fresh sample or counts from the literal simulator.
    /// It takes inner words as independent, and their errors as spread at random, as with no memory.
    pub fn cer_from(&self, weights: &ErrorWeights) -> f64 {
        self.cer_from_laws(&self.strip_laws(weights, self.cap()))
    }

    /// The CER from the law of V for each kind of strip, which must count to T + 1 or beyond.
    pub(crate) fn cer_from_strips(&self, law: impl FnMut(&Strip) -> Vec<f64>) -> f64 {
        self.cer_from_laws(&self.capped_laws(self.cap(), law))
    }

    /// The standard error of [`Estimator::cer_from`], relative to it.
    pub fn relative_error(&self, weights: &ErrorWeights) -> f64 {
        let cap = self.cap();
        let laws = self.strip_laws(weights, cap);
        let cer = self.cer_from_laws(&laws).max(1e-300);
        let mut gains = vec![0.0; weights.probabilities.len()];
        for (index, (strip, count)) in self.strips.iter().enumerate() {
            let others = self.outer_word(&laws, Some(index));
            let lost: Vec<f64> = (0..=cap).map(|v| self.lost_with(others.cells(), v) / cer).collect();
            strip.for_each_weight(gains.len(), cap, |u, given| {
                gains[u] +=
                    f64::from(*count) * given.iter().zip(&lost).map(|(p, lost)| p * lost).sum::<f64>();
            });
        }
        weights.standard_error_of(|u| gains[u])
    }

    /// The law of Y on the line, by way of U.
    pub(super) fn through_weights(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        Ok(self.outer_word(&self.strip_laws(&self.error_weights(snr_db)?, cap), None))
    }

    fn cer_from_laws(&self, laws: &[Capped]) -> f64 {
        self.lost(&self.outer_word(laws, None))
    }

    fn strip_laws(&self, weights: &ErrorWeights, cap: usize) -> Vec<Capped> {
        self.capped_laws(cap, |strip| strip.errors(&weights.probabilities, cap))
    }

    fn capped_laws(&self, cap: usize, mut law: impl FnMut(&Strip) -> Vec<f64>) -> Vec<Capped> {
        self.strips.iter().map(|(strip, _)| Capped::new(law(strip), cap)).collect()
    }

    /// The law of Y, or of Y without one strip of the given kind.
    fn outer_word(&self, laws: &[Capped], without: Option<usize>) -> Capped {
        let sums = laws.iter().zip(&self.strips).enumerate();
        sums.map(|(index, (law, (_, count)))| law.times(count - u32::from(without == Some(index))))
            .reduce(|a, b| a.plus(&b))
            .expect("an outer word has at least one strip")
    }
}
