//! The best scores found so far, by price and latency. Threads share them.

use std::sync::{PoisonError, RwLock};

/// Latencies are told apart in 2^5 classes an octave, up to 2^20 bits.
const CLASS_BITS: u32 = 5;
const CLASSES: usize = 20 << CLASS_BITS;

/// For each class of latency, the designs of all lower classes: pairs of price and score, the one rising and the other
/// falling. Where latency does not count there is one class, with every design.
pub(crate) struct Incumbents(Vec<RwLock<Vec<(f64, f64)>>>);

impl Incumbents {
    pub fn new(by_latency: bool) -> Self {
        Self((0..if by_latency { CLASSES } else { 1 }).map(|_| RwLock::default()).collect())
    }

    fn class(&self, latency_bits: f64) -> usize {
        // Positive floats order like their bits.
        let class = latency_bits.to_bits().saturating_sub(1f64.to_bits()) >> (52 - CLASS_BITS);
        (class as usize).min(self.0.len() - 1)
    }

    /// Of the incumbents with no higher price and less latency: the least price, and the best score.
    pub fn within(&self, price: f64, latency_bits: f64) -> Option<(f64, f64)> {
        let pairs = self.0[self.class(latency_bits)].read().unwrap_or_else(PoisonError::into_inner);
        let cheaper = &pairs[..pairs.partition_point(|pair| pair.0 <= price)];
        Some((cheaper.first()?.0, cheaper.last()?.1))
    }

    pub fn insert(&self, price: f64, latency_bits: f64, score_db: f64) {
        let first = if self.0.len() > 1 { self.class(latency_bits) + 1 } else { 0 };
        for class in &self.0[first..] {
            let mut pairs = class.write().unwrap_or_else(PoisonError::into_inner);
            let cheaper = pairs.partition_point(|pair| pair.0 < price);
            let no_higher_price =
                cheaper + usize::from(pairs.get(cheaper).is_some_and(|pair| pair.0 == price));
            // An incumbent that beats the design in this class is in every higher class too.
            if pairs[..no_higher_price].last().is_some_and(|pair| pair.1 <= score_db) {
                return;
            }
            let beaten = pairs[cheaper..].partition_point(|pair| pair.1 >= score_db);
            pairs.splice(cheaper..cheaper + beaten, [(price, score_db)]);
        }
    }
}
