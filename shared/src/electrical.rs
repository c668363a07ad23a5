//! The electrical links, whose errors the inner decoder never sees.
//!
//! The symbols that the links corrupt (their *hits*) and those that the line corrupts are taken as two independent
//! random subsets of an outer word's N symbols.

use crate::{
    bursts::{Chain, WordErrors},
    design::OuterCode,
    link::Link,
    numeric::Binomial,
    strip::Strip,
};

/// What the electrical links do to the words of one outer code.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Electrical<'a> {
    code: OuterCode,
    link: &'a Link,
}

impl<'a> Electrical<'a> {
    pub fn new(code: OuterCode, link: &'a Link) -> Self {
        Self { code, link }
    }

    /// Whether their errors depend on each other.
    pub fn is_bursty(&self) -> bool {
        self.link.link_ber > 0.0 && (self.link.link_burst.is_some() || self.link.link_precode)
    }

    /// Pr(more than T errors once the links have added their own), for Y = 0 … T and for Y > T.
    pub fn lost_given(&self) -> Vec<f64> {
        let (length, cap) = (self.code.length() as usize, self.cap());
        if self.is_bursty() {
            return self.in_lost_words(&self.chain().word_law(self.code, self.link.pcs_codewords, cap), 1.0);
        }
        let hit = self.hit();
        let lost = |y: usize| if hit > 0.0 { Binomial::new(length - y, hit).at_least(cap - y) } else { 0.0 };
        (0..cap).map(lost).chain([1.0]).collect()
    }

    /// The mean of the bits that the links leave wrong, counted in lost words only, for the same Y.
    pub fn lost_bits_given(&self) -> Vec<f64> {
        if self.link.link_ber == 0.0 {
            return vec![0.0; self.cap() + 1];
        }
        let WordErrors { bits, .. } =
            self.chain().word_errors(self.code, self.link.pcs_codewords, self.cap());
        self.in_lost_words(&bits, bits.iter().sum())
    }

    /// The law of Y once the links have added their errors to those of the line. Both stop counting at `cap`.
    pub fn added_to(&self, line: &[f64], cap: usize) -> Vec<f64> {
        let length = self.code.length() as usize;
        let own = self.is_bursty().then(|| self.chain().word_law(self.code, self.link.pcs_codewords, cap));
        let mut law = vec![0.0; cap + 1];
        for (y, &p) in line.iter().enumerate() {
            if let Some(own) = &own {
                let fresh = self.clean_symbols(y).errors(&own[..cap], cap - y);
                law[y..].iter_mut().zip(fresh).for_each(|(cell, q)| *cell += p * q);
                law[cap] += p * own[cap];
            } else {
                let fresh = Binomial::new(length - y, self.hit());
                (y..cap).for_each(|total| law[total] += p * fresh.pmf(total - y));
                law[cap] += p * fresh.at_least(cap - y);
            }
        }
        law
    }

    /// Σ `by_hits`(e)·Pr(the word is lost | e hits of the links, Y of the line). `all` is that for Y > T.
    fn in_lost_words(&self, by_hits: &[f64], all: f64) -> Vec<f64> {
        let cap = self.cap();
        let lost = |y: usize| self.clean_symbols(y).errors(&by_hits[..cap], cap - y)[cap - y] + by_hits[cap];
        (0..cap).map(lost).chain([all]).collect()
    }

    /// The symbols that the line left clean, as a strip of the word, on which hits fall at random.
    fn clean_symbols(&self, line_errors: usize) -> Strip {
        Strip { length: self.code.length() - line_errors as u32, width: 1, word: self.code.length() }
    }

    /// A wrong PAM4 symbol has one wrong bit, so the slicer is wrong with probability 2p.
    fn chain(&self) -> Chain {
        let wrong = 2.0 * self.link.link_ber;
        let stay = self.link.link_burst.unwrap_or(wrong);
        Chain::two_state(wrong * (1.0 - stay) / (1.0 - wrong), stay, self.link.link_precode)
    }

    /// The probability that independent bit errors hit an outer symbol.
    fn hit(&self) -> f64 {
        -(f64::from(self.code.symbol_bits()) * (-self.link.link_ber).ln_1p()).exp_m1()
    }

    fn cap(&self) -> usize {
        self.code.radius() as usize + 1
    }
}
