//! One question put to the search space, and the records that a design must beat to answer it.

use std::sync::Arc;

use super::space::{Mould, Region, Space};
use crate::{channel::decibels, design::Design};

/// What a design pays for its required SNR.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Price {
    /// Nothing: the lowest SNR wins.
    Free,
    Complexity,
    Overhead,
    LineBits,
    PayloadBits,
}

/// The designs of a space that need less SNR than every one of no higher price.
#[derive(Debug, Clone, Copy)]
pub(super) struct Race {
    pub space: Space,
    pub price: Price,
    /// Only the cheapest design under the ceiling is wanted.
    pub cheapest_only: bool,
    /// The highest score that counts.
    pub ceiling_db: f64,
    /// A design's score is its required SNR, or with this its required SNR per data bit:
    /// at a given Eb/N0 a higher rate gets more SNR.
    pub per_bit: bool,
}

impl Race {
    /// The whole curve of required SNR against complexity.
    pub fn curve(space: Space) -> Self {
        Self {
            space,
            price: Price::Complexity,
            cheapest_only: false,
            ceiling_db: f64::INFINITY,
            per_bit: false,
        }
    }

    /// The one design with the lowest required SNR.
    pub fn best(space: Space) -> Self {
        Self { price: Price::Free, ..Self::curve(space) }
    }

    /// The one design of the least price that needs at most `ceiling_db`.
    pub fn cheapest(space: Space, price: Price, ceiling_db: f64) -> Self {
        Self { price, cheapest_only: true, ceiling_db, ..Self::curve(space) }
    }

    /// No design of the region has a lower price.
    pub fn least_price(&self, mould: &Mould, region: &Region) -> f64 {
        let Region { radii, lengths, words } = *region;
        match self.price {
            Price::Free => 0.0,
            Price::Complexity => mould.complexity(radii.0, lengths.1),
            Price::Overhead => 1.0 / mould.rate(radii.0, lengths.1, true) - 1.0,
            Price::LineBits => mould.line_bits(words.0, lengths.0),
            Price::PayloadBits => f64::from(words.0 * lengths.0.saturating_sub(2 * radii.1)),
        }
    }

    /// The most by which a required SNR of the region exceeds its score.
    pub fn offset_db(&self, mould: &Mould, region: &Region) -> f64 {
        if self.per_bit { decibels(mould.rate(region.radii.0, region.lengths.1, false)) } else { 0.0 }
    }

    /// A design of this price with a higher score has lost.
    pub fn score_to_beat(&self, records: &Records, price: f64) -> f64 {
        let cheaper = &records.0[..records.0.partition_point(|record| record.0 <= price)];
        match (cheaper.first(), cheaper.last()) {
            (Some(cheapest), _) if self.cheapest_only && cheapest.0 < price => f64::NEG_INFINITY,
            (_, Some(best)) => best.1.min(self.ceiling_db),
            _ => self.ceiling_db,
        }
    }

    /// The winners among these, by rising price. Ties go to the shorter design.
    pub fn winners(&self, mut found: Vec<Found>) -> Vec<Found> {
        found.retain(|one| one.score_db <= self.ceiling_db);
        found.sort_unstable_by(|a, b| {
            let tie = |one: &Found| (one.design.block_bits(true), one.design);
            a.price
                .total_cmp(&b.price)
                .then(a.score_db.total_cmp(&b.score_db))
                .then_with(|| tie(a).cmp(&tie(b)))
        });
        found.dedup_by(|next, kept| self.cheapest_only || next.score_db >= kept.score_db);
        found
    }
}

/// A design that was solved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Found {
    pub design: Design,
    pub price: f64,
    pub score_db: f64,
    /// It meets the target below the lowest SNR that is modelled, and the score stands for that.
    pub below_range: bool,
}

/// Pairs of price and score, the one rising and the other falling. A copy is free until it changes.
#[derive(Debug, Clone, Default)]
pub(super) struct Records(Arc<Vec<(f64, f64)>>);

impl Records {
    pub fn insert(&mut self, &Found { price, score_db, .. }: &Found) {
        let cheaper = self.0.partition_point(|record| record.0 < price);
        let no_dearer = cheaper + usize::from(self.0.get(cheaper).is_some_and(|record| record.0 == price));
        if self.0[..no_dearer].last().is_none_or(|record| record.1 > score_db) {
            let beaten = self.0[cheaper..].partition_point(|record| record.1 >= score_db);
            Arc::make_mut(&mut self.0).splice(cheaper..cheaper + beaten, [(price, score_db)]);
        }
    }
}
