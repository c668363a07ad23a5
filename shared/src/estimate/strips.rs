//! The paper's method (its Sections IV-C and IV-D), for a line with no memory: from U, the wrong line symbols of an
//! inner word, through V, the wrong outer symbols of a strip, to Y, those of an outer word.

use arrayvec::ArrayVec;

use super::{Capped, Strip};
use crate::{codes::Interleaver, design::Design, weights::ErrorWeights};

/// The strips of an outer word, and how many of each.
#[derive(Debug, Clone)]
pub(super) struct Strips(ArrayVec<(Strip, u32), 2>);

impl Strips {
    pub fn of(design: &Design) -> Self {
        // With no inner code, each outer symbol is a word and a strip of its own.
        let word =
            design.inner().map_or(design.outer().symbol_bits() / 2, |inner| inner.information_symbols());
        // The count is an integer on PAM4. A choice also ranks codes for other modulations by PAM4's tables, which is
        // only approximate.
        let slots = design.symbols_per_inner_word().unwrap_or(1);
        let (width, word) = (word.div_ceil(slots), word.next_multiple_of(slots));
        let strip = |(length, count)| (Strip { length, width, word }, count);
        Self(match Interleaver::new(design) {
            Some(interleaver) => interleaver.strips().map(strip).collect(),
            None => [strip((1, design.outer().length()))].into_iter().collect(),
        })
    }

    /// For each kind of strip: its length L, how many there are, and Pr(V = v) from v = 0 to L.
    pub fn whole_laws(&self, weights: &ErrorWeights) -> Vec<(u32, u32, Vec<f64>)> {
        let law = |strip: &Strip| strip.errors(weights.probabilities(), strip.length as usize);
        self.0.iter().map(|(strip, count)| (strip.length, *count, law(strip))).collect()
    }

    /// The law of Y from that of U.
    pub fn word_law(&self, weights: &ErrorWeights, cap: usize) -> Capped {
        Capped::sum(&self.laws(weights, cap), None)
    }

    /// The standard error of the CER, relative to it, where a word with y wrong symbols is lost with
    /// probability `lost_given[y]`.
    pub fn relative_error(&self, weights: &ErrorWeights, lost_given: &[f64]) -> f64 {
        let cap = lost_given.len() - 1;
        let laws = self.laws(weights, cap);
        let cer = Capped::sum(&laws, None).mean_of(lost_given).clamp(1e-300, 1.0);
        let mut gains = vec![0.0; weights.probabilities.len()];
        for (index, (strip, count)) in self.0.iter().enumerate() {
            let others = Capped::sum(&laws, Some(index));
            let lost: Vec<f64> = (0..=cap).map(|v| others.mean_of(&lost_given[v..]) / cer).collect();
            strip.for_each_weight(gains.len(), cap, |u, given| {
                gains[u] +=
                    f64::from(*count) * given.iter().zip(&lost).map(|(p, lost)| p * lost).sum::<f64>();
            });
        }
        weights.standard_error_of(|u| gains[u])
    }

    /// The law of V for each kind of strip, and how many there are.
    fn laws(&self, weights: &ErrorWeights, cap: usize) -> Vec<(Capped, u32)> {
        let law = |strip: &Strip| Capped::new(strip.errors(&weights.probabilities, cap), cap);
        self.0.iter().map(|(strip, count)| (law(strip), *count)).collect()
    }
}
