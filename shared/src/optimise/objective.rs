//! What branch and bound optimises: a *score* in dB against a *price*, such as the complexity. Lower is better for
//! both.

use super::{
    Incumbents,
    space::{InnerShape, Region, Space},
};
use crate::{
    channel::{decibels, shannon_limit_db},
    design::Design,
};

/// What designs are ranked by. The lower it is, the better.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Score {
    RequiredSnr,
    /// The required SNR for each data bit: at a given Eb/N0 a higher rate gets more SNR.
    RequiredSnrPerBit,
    /// The required SNR less the Shannon limit at the design's rate.
    Gap,
}

/// The cost that is traded against the score.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Price {
    /// No cost is counted, so the lowest score is optimal.
    Free,
    Complexity,
    Overhead,
    LineBits,
    PayloadBits,
}

/// Asks for the designs of a space that have a lower score than every design of no higher price.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Objective {
    pub space: Space,
    pub price: Price,
    /// Only the cheapest design under the ceiling is wanted.
    pub cheapest_only: bool,
    /// The highest score that counts.
    pub ceiling_db: f64,
    pub score: Score,
    /// Whether a design is beaten only by one that has no more latency either.
    pub by_latency: bool,
}

impl Objective {
    /// The whole curve of required SNR against complexity.
    pub fn curve(space: Space) -> Self {
        Self {
            space,
            price: Price::Complexity,
            cheapest_only: false,
            ceiling_db: f64::INFINITY,
            score: Score::RequiredSnr,
            by_latency: false,
        }
    }

    /// The front of gap, complexity and latency.
    pub fn front(space: Space) -> Self {
        Self { score: Score::Gap, by_latency: true, ..Self::curve(space) }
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
    pub fn least_price(&self, shape: &InnerShape, region: &Region) -> f64 {
        let Region { radii, lengths, words } = *region;
        match self.price {
            Price::Free => 0.0,
            Price::Complexity => shape.complexity(radii.0, lengths.1),
            Price::Overhead => 1.0 / shape.rate(radii.0, lengths.1) - 1.0,
            Price::LineBits => shape.line_bits(words.0, lengths.0),
            Price::PayloadBits => f64::from(shape.frames * words.0 * lengths.0.saturating_sub(2 * radii.1)),
        }
    }

    /// The most by which a required SNR of the region exceeds its score.
    pub fn offset_db(&self, shape: &InnerShape, region: &Region) -> f64 {
        let (radius, length) = (region.radii.0, region.lengths.1);
        match self.score {
            Score::RequiredSnr => 0.0,
            Score::RequiredSnrPerBit => decibels(InnerShape::of(shape.inner, false).rate(radius, length)),
            Score::Gap => shannon_limit_db(shape.rate(radius, length).min(self.space.max_rate)),
        }
    }

    /// The score above which a design of this price and latency is dominated.
    pub fn score_to_beat(&self, incumbents: &Incumbents, price: f64, latency_bits: f64) -> f64 {
        match incumbents.within(price, latency_bits) {
            Some((least_price, _)) if self.cheapest_only && least_price < price => f64::NEG_INFINITY,
            Some((_, best_db)) => best_db.min(self.ceiling_db),
            None => self.ceiling_db,
        }
    }

    /// The optimal designs among these, by rising price. Ties go to the shorter design. Latency is otherwise ignored.
    pub fn winners(&self, mut found: Vec<Solution>) -> Vec<Solution> {
        found.retain(|one| one.score_db <= self.ceiling_db);
        found.sort_unstable_by(|a, b| {
            let tie = |one: &Solution| (one.design.block_bits(true), one.design);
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
pub(crate) struct Solution {
    pub design: Design,
    pub price: f64,
    pub score_db: f64,
    /// It meets the target below the lowest SNR that is modelled, and the score stands for that.
    pub below_range: bool,
}
