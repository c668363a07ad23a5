//! A port's codeword error histogram, and what it says about the codeword error rate.
//!
//! A port with an RS decoder counts its words by the number of symbols that it corrected. The CER is the share of the
//! words with more than T, which is usually too small to count, so `tail` projects it from the last bins that hold
//! words. [`read_histograms`](crate::sheet::read_histograms) gives the [`Histogram`]s of a file, and an [`Assessment`]
//! has the figures and the verdict of one.

mod assessment;
mod bursts;
mod poisson;
mod request;
mod sentences;
mod tail;
#[cfg(test)]
pub(crate) mod tests;

use std::ops::RangeInclusive;

pub(crate) use self::request::Rows;
pub use self::{
    assessment::{Assessment, Basis, BinFigures},
    bursts::MatchingLink,
    request::HistogramRequest,
};
use crate::{Error, design::OuterCode, error::require, numeric::falling_root};

/// The words that had from `first` to `last` wrong symbols.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bin {
    pub first: u32,
    pub last: u32,
    pub count: u64,
}

impl Bin {
    /// The numbers of wrong symbols, as indices into a law.
    fn errors(&self) -> RangeInclusive<usize> {
        self.first as usize..=self.last as usize
    }

    /// The probability of this bin under `law`, which has an entry for each number of wrong symbols.
    fn share_of(&self, law: &[f64]) -> f64 {
        law.iter().take(self.last as usize + 1).skip(self.first as usize).sum()
    }
}

/// The counters of one port.
#[derive(Debug, Clone, PartialEq)]
pub struct Histogram {
    pub(crate) label: String,
    pub(crate) outer: OuterCode,
    /// The bins start at 0, leave no gap, and end at T or before. Nothing is known of the words past their end.
    pub(crate) bins: Vec<Bin>,
    /// The number of lost words, or `None` if they were not counted.
    pub(crate) lost_words: Option<u64>,
    /// The port's speed, if the file names it.
    pub(crate) payload_gbps: Option<f64>,
    /// What the user should know about the way that it was read.
    pub(crate) notes: Vec<String>,
}

impl Histogram {
    /// Makes a histogram from the counts of words with 0, 1, 2, … wrong symbols, and the count of lost words if the
    /// port has one. [`Assessment`] has an example.
    ///
    /// # Errors
    /// If there are no counts, more than T + 1, or more than 2^64 words in all.
    pub fn new(
        label: &str,
        outer: OuterCode,
        counts: &[u64],
        lost_words: Option<u64>,
    ) -> Result<Self, Error> {
        let bins = (0..).zip(counts).map(|(errors, &count)| Bin { first: errors, last: errors, count });
        Self::of_bins(label.into(), outer, bins.collect(), lost_words)
    }

    pub(crate) fn of_bins(
        label: String,
        outer: OuterCode,
        bins: Vec<Bin>,
        lost_words: Option<u64>,
    ) -> Result<Self, Error> {
        let radius = outer.radius();
        require!(
            bins.last().is_some_and(|bin| bin.last <= radius),
            "outer",
            "{outer} corrects up to {radius} symbols: give it the bins 0 to {radius}, or name the port's code"
        );
        let total = bins.iter().try_fold(lost_words.unwrap_or(0), |sum, bin| sum.checked_add(bin.count));
        require!(total.is_some(), "file", "the counts add up to more than 2^64 words: check them");
        Ok(Self { label, outer, bins, lost_words, payload_gbps: None, notes: Vec::new() })
    }

    /// The port's name.
    pub fn label(&self) -> &str {
        &self.label
    }

    fn words(&self) -> u64 {
        self.bins.iter().map(|bin| bin.count).sum::<u64>() + self.lost_words.unwrap_or(0)
    }

    fn last_filled_bin(&self) -> Option<u32> {
        self.bins.iter().rfind(|bin| bin.count > 0).map(|bin| bin.last)
    }

    /// The lost words as a last bin, if they were counted.
    fn lost_bin(&self) -> Option<Bin> {
        self.lost_words.map(|count| Bin { first: self.outer.radius() + 1, last: self.outer.length(), count })
    }

    /// The SNR within `range_db` at which the first bin has its measured share of the words. `law` takes an SNR and a
    /// cap, and gives Pr(Y = y) below the cap and then Pr(Y ≥ cap).
    fn snr_db_for(&self, range_db: (f64, f64), law: impl Fn(f64, usize) -> Vec<f64>) -> Option<f64> {
        let first = self.bins[0];
        // This function of the odds against the first bin is nearly linear in the SNR at both ends, which helps the
        // solver.
        let level = |odds: f64| odds.ln_1p().max(1e-300).ln();
        let measured = level((self.words() - first.count) as f64 / (first.count as f64).max(0.5));
        let excess = |snr_db: f64| {
            let mut shares = law(snr_db, first.last as usize + 1);
            let others = shares.pop().unwrap_or(0.0);
            level(others / shares.iter().sum::<f64>().max(1e-300)) - measured
        };
        let [low, high] = [range_db.0, range_db.1].map(|snr_db| (snr_db, excess(snr_db)));
        (low.1 > 0.0 && high.1 < 0.0).then(|| falling_root(excess, low, high, 1e-4))
    }

    /// The mean number of wrong symbols in a word. A lost word counts as T + 1. In a bin that covers a range, the
    /// counts are taken to change geometrically, at the rate that leads to the next bin.
    fn mean_errors(&self) -> f64 {
        let density = |bin: &Bin| bin.count as f64 / bin.errors().count() as f64;
        let in_bin = |(index, bin): (usize, &Bin)| {
            let ratio = self.bins.get(index + 1).map_or(0.0, |next| {
                (density(next) / density(bin).max(1e-9)).powf(1.0 / bin.errors().count() as f64)
            });
            let weights = || (0..).zip(bin.errors()).map(|(step, errors)| (ratio.powi(step), errors as f64));
            let mean = weights().map(|(weight, errors)| weight * errors).sum::<f64>()
                / weights().map(|(weight, _)| weight).sum::<f64>();
            mean * bin.count as f64
        };
        let lost = self.lost_bin().map_or(0.0, |bin| f64::from(bin.first) * bin.count as f64);
        (self.bins.iter().enumerate().map(in_bin).sum::<f64>() + lost) / self.words().max(1) as f64
    }
}
