//! Importance sampling: draws stretches from a mixture of [proposals], and weighs them.
//!
//! A stretch's weight is its true probability over its probability under the whole mixture (the balance heuristic).
//! The latter sums over every way in which the events could have been planted, by the forward algorithm. So every
//! weighted mean is unbiased, for any receiver and decoder. [Coloured noise](super::coloured) adds a correction.

use std::array;

use fearless_simd::prelude::*;
use rand::RngExt;

use super::{
    coloured::{Planted, Tilts},
    events::{ERRORS, NoiseLaw},
    forward::{self, BatchSteps, Ratios},
    proposals::{self, ByKind, KINDS, Proposal},
    simulator::StretchSimulator,
};
use crate::{
    numeric::{Random, pick},
    stages::{self, Block, Draw, LANES, Lanes, Row, Source, for_lanes, vectorised},
};

/// The random bits that decide whether an event starts at a symbol.
const START_BITS: u32 = 30;

/// In coloured noise, no errors of two levels are planted where events begin at more than this share of the symbols. Those
/// proposals' offsets fit short events only. Among dense errors they would overstate the mixture's density, and so leave
/// most of the weight to stretches that are hardly ever drawn.
const DENSE_EVENTS: f64 = 0.02;

/// The mixture for one [`StretchSimulator`].
pub(super) struct Mixture<'a> {
    simulator: &'a StretchSimulator,
    one_level: ProposalSet<3>,
    two_level: ProposalSet<5>,
}

/// A set of proposals whose Markov chains have the same states.
struct ProposalSet<const S: usize> {
    proposals: Vec<Proposal<S>>,
    /// The probability of each proposal in the mixture.
    shares: Vec<f32>,
    /// Their steps, at the index batch·classes + class.
    batches: Vec<BatchSteps<S>>,
    kinds: [[StepKind; S]; S],
    /// The near misses on either side, if the proposals have them.
    near_misses: Vec<StepKind>,
    /// The symbols after an event at which no other is planted. In white noise there are none.
    gap: usize,
}

/// What a step does to a symbol.
#[derive(Clone, Copy)]
struct StepKind {
    noise: NoiseLaw,
    /// What normalises the shift of the noise: half its square, if the noise is white.
    offset: f32,
    /// The level is one that can have this error.
    error: i32,
    /// 1 over the probability that the noise keeps its bound, and 1 over the share of such levels.
    noise_factor: f32,
    level_factor: f32,
}

impl StepKind {
    fn new(simulator: &StretchSimulator, noise: NoiseLaw, error: i32) -> Self {
        // A step whose bound is out of the noise's reach is never taken.
        let factors =
            [noise.mass(), simulator.events.possible(error)].map(|share| share.recip().min(1e38) as f32);
        Self {
            noise,
            offset: 0.5 * noise.mean * noise.mean,
            error,
            noise_factor: factors[0],
            level_factor: factors[1],
        }
    }

    /// How much likelier these symbols' levels and noise are in this step than on the true line.
    #[inline(always)]
    fn ratios<S: Simd>(&self, lanes: Lanes<S>, symbols: &Symbols, top_level: i32) -> S::f32s {
        let (NoiseLaw { mean, side, bound }, zero) = (self.noise, lanes.floats(0.0));
        let (noise, decided) = (symbols.noise.load(lanes), symbols.levels.load(lanes) + self.error);
        let of_noise =
            if mean == 0.0 && self.offset == 0.0 { zero + 1.0 } else { exp::<S>(noise * mean - self.offset) };
        let of_noise = (noise * side).simd_ge(bound).select(of_noise * self.noise_factor, zero);
        let is_possible = decided.simd_ge(0) & decided.simd_le(top_level);
        let of_level = is_possible.select(zero + self.level_factor, zero);
        of_noise * symbols.is_free.load(lanes).simd_gt(0).select(of_level, zero + 1.0)
    }
}

/// [`LANES`] successive symbols of one stretch.
#[derive(Clone, Default)]
struct Symbols {
    noise: Row<f32>,
    levels: Row<i32>,
    is_free: Row<i32>,
}

/// What one thread keeps between blocks.
#[derive(Default)]
pub(super) struct Buffers {
    random_bits: Vec<Row<i32>>,
    /// By class of word: in each lane, the random bits below which an event starts.
    start_below: Vec<[i32; LANES]>,
    symbols: Vec<Symbols>,
    /// For each of those and then each step, its [ratios](StepKind::ratios).
    ratios: Vec<Row<f32>>,
    quiet: Vec<u16>,
    /// In coloured noise: the tilt of each row, and what the events of each lane add up to.
    tilts: Vec<Row<f32>>,
    planted: [Planted; LANES],
}

impl<'a> Mixture<'a> {
    /// The mixture in which each kind of proposal has this share of the stretches, as far as the kind applies to this
    /// simulator.
    pub fn new(simulator: &'a StretchSimulator, shares: &ByKind) -> Self {
        let one_level = proposals::one_level(&simulator.events, simulator.classes);
        let is_dense =
            simulator.events.tilts.is_some() && simulator.events.start_probability() > DENSE_EVENTS;
        let two_level = if simulator.has_unprotected_bits && !is_dense {
            proposals::two_level(&simulator.events, simulator.classes)
        } else {
            Vec::new()
        };
        let mut counts = [0.0; KINDS];
        let kinds = one_level.iter().map(|each| each.kind).chain(two_level.iter().map(|each| each.kind));
        kinds.for_each(|kind| counts[kind] += 1.0);
        let total: f32 = (0..KINDS).filter(|&kind| counts[kind] > 0.0).map(|kind| shares[kind]).sum();
        let each = array::from_fn(|kind| shares[kind] / total / counts[kind]);
        Self {
            simulator,
            one_level: ProposalSet::new(simulator, one_level, &each),
            two_level: ProposalSet::new(simulator, two_level, &each),
        }
    }

    /// The work of [`Mixture::weigh`] for each symbol, in steps of the forward algorithm.
    pub fn steps_to_weigh(&self) -> usize {
        self.one_level.steps_to_weigh() + self.two_level.steps_to_weigh()
    }

    /// Writes the levels and the noise of a draw, each lane from a proposal of its own.
    pub fn draw(&self, draw: &mut Draw, buffers: &mut Buffers, source: &mut Source, random: &mut Random) {
        let StretchSimulator { stages, classes, class_of_row, .. } = self.simulator;
        stages.draw_line(draw, source);
        buffers.random_bits.resize(draw.levels.len(), Row::default());
        source.fill_bits(stages.level, &mut buffers.random_bits, START_BITS);

        let first_two_level = self.one_level.proposals.len();
        let shares = || self.one_level.shares.iter().chain(&self.two_level.shares).copied();
        let chosen: [usize; LANES] = array::from_fn(|_| pick(shares(), 1.0, random).unwrap_or(0));
        let starts = |lane: usize, class: usize| match chosen[lane].checked_sub(first_two_level) {
            None => self.one_level.start_probability(chosen[lane], class),
            Some(index) => self.two_level.start_probability(index, class),
        };
        let below = |class| array::from_fn(|lane| (starts(lane, class) * (1 << START_BITS) as f32) as i32);
        buffers.start_below.clear();
        buffers.start_below.extend((0..classes.count()).map(below));

        let Buffers { random_bits, start_below, tilts, planted, .. } = buffers;
        if stages.colour.is_some() {
            tilts.clear();
            tilts.resize(draw.levels.len(), Row::default());
            *planted = array::from_fn(|lane| {
                // No event starts in any other row. −ln(1 − p) is at most 1.3·p for the p that proposals have.
                let idle: f32 = (0..classes.count()).map(|class| starts(lane, class)).fold(0.0, f32::max);
                let ln_share = libm::log(shares().nth(chosen[lane]).unwrap_or(1.0).into());
                Planted {
                    ln_correction: 0.0,
                    ln_chance: ln_share - 1.3 * f64::from(idle) * tilts.len() as f64,
                }
            });
        }

        let mut idle_from = [0; LANES];
        for (row, (bits, &class)) in random_bits.iter().zip(class_of_row).enumerate() {
            let below = &start_below[usize::from(class)];
            if (0..LANES).fold(0, |any, lane| any | (bits[lane] - below[lane])) >= 0 {
                continue;
            }
            for lane in 0..LANES {
                if bits[lane] < below[lane] && row >= idle_from[lane] {
                    let stretch = PlantedStretch { draw, tilts, planted: &mut planted[lane], lane };
                    idle_from[lane] = match chosen[lane].checked_sub(first_two_level) {
                        None => self.one_level.plant(self.simulator, chosen[lane], stretch, row, random),
                        Some(index) => self.two_level.plant(self.simulator, index, stretch, row, random),
                    };
                }
            }
        }
        if let Some(colour) = &stages.colour {
            let normalisers = vectorised!(stages.level, colour.tilt(tilts, &mut draw.noise));
            for (planted, normaliser) in planted.iter_mut().zip(normalisers.map(f64::from)) {
                (planted.ln_correction, planted.ln_chance) =
                    (planted.ln_correction + normaliser, planted.ln_chance - normaliser);
            }
        }
    }

    /// For each kind of proposal: its share, times its probability of the stretch in one lane over the true one.
    pub fn densities(&self, draw: &Draw, block: &Block, lane: usize, buffers: &mut Buffers) -> ByKind {
        buffers.symbols.resize(block.levels.len().div_ceil(LANES), Symbols::default());
        let rows = block
            .noise
            .chunks(LANES)
            .zip(draw.levels.chunks(LANES))
            .zip(self.simulator.is_free.chunks(LANES));
        for (symbols, ((noise, levels), is_free)) in buffers.symbols.iter_mut().zip(rows) {
            symbols.noise.iter_mut().zip(noise).for_each(|(own, row)| *own = row[lane % LANES]);
            symbols
                .levels
                .iter_mut()
                .zip(levels)
                .for_each(|(own, row)| *own = row[lane % LANES] >> draw.spare_bits);
            symbols.is_free.iter_mut().zip(is_free).for_each(|(own, &is_free)| *own = is_free.into());
        }
        let mut by_kind = [0.0; KINDS];
        self.one_level.add_ratios(self.simulator, buffers, &mut by_kind);
        self.two_level.add_ratios(self.simulator, buffers, &mut by_kind);
        by_kind
    }

    /// The weight of the stretch that this mixture drew in one lane, and how likely each kind of proposal is to have
    /// drawn it. `other_density` is that of the [competitors](super::competitors). A weight that is too small for single
    /// precision is 0.
    pub fn weigh(
        &self,
        (draw, block): (&Draw, &Block),
        lane: usize,
        other_density: f64,
        buffers: &mut Buffers,
    ) -> (f32, ByKind) {
        let by_kind = self.densities(draw, block, lane, buffers);
        let total: f32 = by_kind.iter().sum();
        if !total.is_normal() {
            return (0.0, [0.0; KINDS]);
        }
        let weight = match self.simulator.stages.colour {
            None => total.recip(),
            Some(_) => {
                let tilted_noise = buffers
                    .tilts
                    .iter()
                    .zip(&block.noise)
                    .map(|(tilts, noise)| tilts[lane] * noise[lane])
                    .sum();
                buffers.planted[lane].weight(total, tilted_noise)
            }
        };
        let kept = f64::from(total) / (f64::from(total) + other_density);
        (weight * kept as f32, by_kind.map(|ratio| ratio / total))
    }
}

/// The stretch in one lane, as events are planted in it.
struct PlantedStretch<'a> {
    draw: &'a mut Draw,
    tilts: &'a mut [Row<f32>],
    planted: &'a mut Planted,
    lane: usize,
}

impl<const S: usize> ProposalSet<S> {
    fn new(simulator: &StretchSimulator, proposals: Vec<Proposal<S>>, share_of_each: &ByKind) -> Self {
        let mut batches = Vec::new();
        for batch in proposals.chunks(LANES) {
            for class in 0..simulator.classes.count() {
                batches.push(BatchSteps::new(array::from_fn(|lane| {
                    let proposal = &batch[lane.min(batch.len() - 1)];
                    let (mut steps, factor) =
                        (proposal.steps[class], Self::start_factor(simulator, proposal, class));
                    steps.between[0][1..].iter_mut().for_each(|start| *start *= factor);
                    steps
                })));
            }
        }
        let offsets = simulator.events.tilts.map(|tilts| match proposals.first() {
            Some(proposal) if S > 3 => tilts.fitted_offsets(&proposal.steps[0].between),
            _ => array::from_fn(|from| array::from_fn(|to| tilts.offset(ERRORS[from], ERRORS[to]))),
        });
        let kind = |from: usize, to: usize| {
            let kind = StepKind::new(simulator, simulator.events.noise(ERRORS[from], ERRORS[to]), ERRORS[to]);
            StepKind { offset: offsets.map_or(kind.offset, |offsets| offsets[from][to] as f32), ..kind }
        };
        let near_miss = |side| Some(StepKind::new(simulator, simulator.events.near_miss(side)?, side));
        Self {
            shares: proposals.iter().map(|proposal| share_of_each[proposal.kind]).collect(),
            proposals,
            batches,
            kinds: array::from_fn(|from| array::from_fn(|to| kind(from, to))),
            near_misses: [1, -1].into_iter().filter(|_| S == 3).filter_map(near_miss).collect(),
            gap: simulator.events.tilts.map_or(0, |tilts| tilts.gaps[usize::from(S > 3)]),
        }
    }

    /// The tilts, if they change the lengths of this family's events.
    fn length_factors(simulator: &StretchSimulator) -> Option<&Tilts> {
        simulator.events.tilts.as_ref().filter(|_| S == 3)
    }

    /// The probability that an event goes on into the symbol that comes so many after one of this class.
    fn stay_ahead(simulator: &StretchSimulator, proposal: &Proposal<S>, class: usize, symbols: usize) -> f64 {
        proposal.steps[simulator.classes.ahead(class, symbols)].between[1][2].into()
    }

    /// What the start of an event counts for in the forward algorithm, over its probability.
    fn start_factor(simulator: &StretchSimulator, proposal: &Proposal<S>, class: usize) -> f32 {
        let mean =
            |tilts: &Tilts| tilts.mean_factor(1, |ahead| Self::stay_ahead(simulator, proposal, class, ahead));
        Self::length_factors(simulator).map_or(1.0, mean).recip() as f32
    }

    fn steps_to_weigh(&self) -> usize {
        // Working out the ratios takes about as long as one batch.
        let batches = self.proposals.len().div_ceil(LANES);
        S * S * (batches + batches.min(1))
    }

    fn start_probability(&self, proposal: usize, class: usize) -> f32 {
        let steps = &self.proposals[proposal].steps[class];
        steps.between[0][1..].iter().sum::<f32>() + 2.0 * steps.near_miss
    }

    /// Plants one event or near miss that starts in this row. Returns the first row at which the next may start.
    fn plant(
        &self,
        simulator: &StretchSimulator,
        proposal: usize,
        PlantedStretch { draw, tilts, planted, lane }: PlantedStretch,
        first: usize,
        random: &mut Random,
    ) -> usize {
        let levels = simulator.events.constellation.levels() as i32;
        let mut from = 0;
        for (row, &class) in simulator.class_of_row.iter().enumerate().take(draw.levels.len()).skip(first) {
            let class = usize::from(class);
            let steps = &self.proposals[proposal].steps[class];
            let mut chances = steps.between[from];
            if let Some(factors) = Self::length_factors(simulator).filter(|_| from > 0) {
                let stay = |ahead| Self::stay_ahead(simulator, &self.proposals[proposal], class, ahead - 1);
                let stay = factors.stay_after(row - first, stay) as f32;
                (chances[0], chances[S - from]) = (1.0 - stay, stay);
            }
            let to = if from > 0 {
                pick(chances.into_iter(), 1.0, random).or(Some(0))
            } else {
                let starts = (0..S).map(|to| if to > 0 { steps.between[0][to] } else { 0.0 });
                pick(starts, self.start_probability(proposal, class), random)
            };
            let StepKind { noise, offset, error, .. } = match to {
                Some(to) => self.kinds[from][to],
                None if self.near_misses.is_empty() => self.kinds[0][S - 1],
                None => self.near_misses[usize::from(random.random::<bool>())],
            };
            if simulator.events.tilts.is_none() {
                draw.noise[row][lane] = noise.draw(random);
            } else {
                let to = to.unwrap_or(S - 1);
                let factor = if from == 0 {
                    Self::start_factor(simulator, &self.proposals[proposal], class)
                } else {
                    1.0
                };
                let [chance, weight] =
                    [chances[to], factor * steps.between[from][to]].map(|value| f64::from(value.max(1e-37)));
                tilts[row][lane] = noise.mean;
                planted.ln_correction += libm::log(weight / chance) - f64::from(offset);
                planted.ln_chance += libm::log(chance);
            }
            if simulator.is_free[row] && !(0..levels).contains(&(draw.level(row, lane) + error)) {
                draw.set_level(row, lane, random.random_range((-error).max(0)..levels - error.max(0)));
            }
            from = to.unwrap_or(0);
            if from == 0 {
                return row + 1 + self.gap;
            }
        }
        draw.levels.len()
    }

    /// Adds each proposal's share, times its probability of the lane over the true one, to its kind.
    fn add_ratios(&self, simulator: &StretchSimulator, buffers: &mut Buffers, by_kind: &mut ByKind) {
        if self.proposals.is_empty() {
            return;
        }
        let Buffers { symbols, ratios, quiet, .. } = buffers;
        ratios.resize(ratios.len().max(symbols.len() * S * S), Row::default());
        let ratios = &mut ratios.as_chunks_mut::<S>().0.as_chunks_mut::<S>().0[..symbols.len()];
        let top_level = simulator.events.constellation.levels() as i32 - 1;
        for_lanes!(simulator.stages.level, lanes => self.write_ratios(lanes, top_level, symbols, ratios));
        let (level, class_of_row) = (simulator.stages.level, &simulator.class_of_row);
        if S == 3 {
            vectorised!(level, forward::mark_quiet(ratios, quiet));
        }
        for (batch, by_class) in self.batches.chunks(simulator.classes.count()).enumerate() {
            let mut sums = Row::<f32>::default();
            if S == 3 {
                sums = fearless_simd::dispatch!(level, simd => {
                    forward::alternating(simd, by_class, class_of_row, ratios, quiet, self.gap)
                });
            } else {
                for_lanes!(level, lanes => if lanes.is_among(self.proposals.len()) {
                    sums.store(lanes, forward::any(lanes, by_class, class_of_row, ratios, self.gap));
                });
            }
            let members = self.proposals.iter().zip(&self.shares).skip(batch * LANES);
            members.zip(*sums).for_each(|((proposal, share), sum)| by_kind[proposal.kind] += share * sum);
        }
    }

    #[inline(always)]
    fn write_ratios<V: Simd>(
        &self,
        lanes: Lanes<V>,
        top_level: i32,
        symbols: &[Symbols],
        ratios: &mut [Ratios<S>],
    ) {
        for (symbols, ratios) in symbols.iter().zip(&mut *ratios) {
            let mut sum = lanes.floats(0.0);
            for kind in &self.near_misses {
                sum += kind.ratios(lanes, symbols, top_level);
            }
            ratios[0][0].store(lanes, sum);
        }
        for step in (1..S * S).filter(|&step| is_taken::<S>(step / S, step % S)) {
            let kind = self.kinds[step / S][step % S];
            for (symbols, ratios) in symbols.iter().zip(&mut *ratios) {
                ratios[step / S][step % S].store(lanes, kind.ratios(lanes, symbols, top_level));
            }
        }
    }
}

/// Errors of one level always alternate in sign.
#[inline(always)]
const fn is_taken<const S: usize>(from: usize, to: usize) -> bool {
    S > 3 || from == 0 || from != to
}

/// e^x, or 0 below −25: no planted noise has such a ratio, and the subnormal numbers that it would lead to are slow.
#[inline(always)]
fn exp<S: Simd>(x: S::f32s) -> S::f32s {
    x.simd_gt(-25.0).select(stages::exp::<S>(x.max(-26.0).min(89.0)), S::f32s::splat(x.token(), 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exp_of(x: f32) -> f32 {
        fn in_row<S: Simd>(lanes: Lanes<S>, row: &mut Row<f32>) {
            row.store(lanes, exp::<S>(row.load(lanes)));
        }
        let mut row = Row([x; LANES]);
        for_lanes!(fearless_simd::Level::new(), lanes => in_row(lanes, &mut row));
        row[0]
    }

    #[test]
    fn exp_is_as_close_as_it_says() {
        for x in (-249..880).map(|tenths| tenths as f32 / 10.0) {
            // The argument itself is only good to a part in 1e7.
            let allowed = 3e-6 + 1.2e-7 * f64::from(x.abs());
            assert!((f64::from(exp_of(x)) / f64::from(x).exp() - 1.0).abs() < allowed, "{x}");
        }
        assert_eq!([-26.0, -1e9, 89.0, 1e9].map(exp_of), [0.0, 0.0, f32::INFINITY, f32::INFINITY]);
    }
}
