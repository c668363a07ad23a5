//! One thread's task in a round: sends blocks from the proposals, and counts them with their weights.

use rand::RngExt;

use super::{
    competitors::{self, Competitors},
    importance::{Buffers, Mixture},
    proposals::{ByKind, KINDS},
    simulator::{Counts, StretchSimulator},
    splitting::Seeds,
    tally::WeightedTally,
};
use crate::{
    numeric::Random,
    stages::{Block, Draw, LANES, Source},
};

/// The work of planting, in nanoseconds as [`StretchSimulator::cost_ns`] counts them: for a stretch, and for each of its
/// symbols.
const DRAW_COST_NS: [f64; 2] = [800.0, 2.5];

/// The work of finding and planting a competitor, and of weighing the failed words of the mixture against it.
const COMPETITOR_COST_NS: f64 = 6000.0;

/// The work of one step of the forward algorithm that weighs a stretch.
const WEIGH_COST_NS: f64 = 0.5;

/// In coloured noise, planting and weighing take this many times as long.
const COLOURED_COST: f64 = 1.3;

/// A stretch with no wrong outer symbol matters little, so only one in this many has its weight computed, and that
/// weight is multiplied by this number.
const CLEAN_STRETCHES_FOR_ONE: u32 = 6;

pub(super) struct Task<'a> {
    simulator: &'a StretchSimulator,
    /// The least V of a seed for splitting, and how many to keep.
    wanted_seeds: Option<(usize, usize)>,
    random: Random,
    source: Source,
    draw: Draw,
    block: Block,
    buffers: Buffers,
    counts: Counts,
    tally: WeightedTally,
    seeds: Seeds,
}

impl<'a> Task<'a> {
    pub fn new(
        simulator: &'a StretchSimulator,
        wanted_seeds: Option<(usize, usize)>,
        mut random: Random,
    ) -> Self {
        let block = simulator.block();
        Self {
            simulator,
            wanted_seeds,
            source: Source::new(&mut random),
            random,
            draw: Draw::like(&block),
            block,
            buffers: Buffers::default(),
            counts: Counts::default(),
            tally: WeightedTally::new(&simulator.form),
            seeds: Seeds::default(),
        }
    }

    /// Sends blocks until this much work is done.
    pub fn run(
        mut self,
        mixture: &Mixture,
        competitors: Option<&Competitors>,
        work: f64,
    ) -> (WeightedTally, Seeds) {
        let (simulator, symbols) = (self.simulator, self.block.levels.len() as f64);
        let of_stretch = simulator.cost_ns + DRAW_COST_NS[0] + DRAW_COST_NS[1] * symbols;
        let of_competitors =
            competitors.map_or(0.0, |_| competitors::SHARE * (of_stretch + COMPETITOR_COST_NS));
        let mut left = if simulator.stages.colour.is_some() { work / COLOURED_COST } else { work };
        while left > 0.0 || self.tally.stretches == 0 {
            let weighed = self.send_from_mixture(mixture, competitors);
            left -= LANES as f64 * (of_stretch + of_competitors)
                + WEIGH_COST_NS * symbols * (weighed * mixture.steps_to_weigh()) as f64;
        }
        if let Some(competitors) = competitors {
            self.send_competitors(mixture, competitors);
        }
        (self.tally, self.seeds)
    }

    /// Sends one block, and returns the number of its stretches that were weighed.
    fn send_from_mixture(&mut self, mixture: &Mixture, competitors: Option<&Competitors>) -> usize {
        mixture.draw(&mut self.draw, &mut self.buffers, &mut self.source, &mut self.random);
        self.decode();
        self.tally.stretches += 1;
        let mut weighed = 0;
        for lane in 0..LANES {
            let stands_for = if self.counts.largest[lane] > 0 { 1 } else { CLEAN_STRETCHES_FOR_ONE };
            if self.random.random_range(0..stands_for) == 0 {
                let other = competitors.map_or(0.0, |them| them.density(&self.block, &self.counts, lane));
                let (weight, origins) =
                    mixture.weigh((&self.draw, &self.block), lane, other, &mut self.buffers);
                self.count(lane, weight * stands_for as f32, &origins);
                weighed += 1;
            }
        }
        weighed
    }

    /// Sends the blocks with competitors that go with those of the mixture. They add to the weights, but not to the number
    /// of stretches.
    fn send_competitors(&mut self, mixture: &Mixture, competitors: &Competitors) {
        let blocks = (competitors::SHARE * f64::from(self.tally.stretches)).ceil() as u32;
        let (pools, stands_for) = (
            competitors.pools(blocks, &mut self.random),
            f64::from(self.tally.stretches) / f64::from(blocks),
        );
        for _ in 0..blocks {
            let planted = competitors.draw(
                &pools,
                (&mut self.draw, &mut self.block),
                &mut self.source,
                &mut self.random,
            );
            self.decode();
            for (lane, planted) in planted.iter().enumerate() {
                let weight =
                    planted.as_ref().and_then(|it| competitors.weight(it, &self.block, &self.counts, lane));
                let Some(weight) = weight else { continue };
                let of_mixture: f32 =
                    mixture.densities(&self.draw, &self.block, lane, &mut self.buffers).iter().sum();
                let densities = f64::from(of_mixture) + competitors.density(&self.block, &self.counts, lane);
                let weight = (stands_for * weight / densities) as f32;
                if weight.is_normal() {
                    self.count(lane, weight, &[0.0; KINDS]);
                }
            }
        }
    }

    fn decode(&mut self) {
        self.simulator.run(&self.draw, &mut self.block, &mut self.counts);
        self.simulator.stages.count_line_errors(&mut self.block);
    }

    fn count(&mut self, lane: usize, weight: f32, origins: &ByKind) {
        self.tally.line_errors[lane] +=
            weight * self.block.line_errors[lane] as f32 / self.block.line_bits as f32;
        self.tally.count(&self.simulator.form, &self.counts, lane, weight, origins);
        if let Some((_, room)) =
            self.wanted_seeds.filter(|&(least, _)| self.counts.largest[lane] as usize >= least)
        {
            self.seeds.offer(&self.draw, lane, weight, room, &mut self.random);
        }
    }
}
