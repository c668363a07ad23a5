//! The proposal for an inner word that is decoded to a *competitor*: a codeword near the one sent that the noise has made
//! likelier. With many test bits and a high SNR that is how most words fail.
//!
//! Events at random places hardly ever fall on a codeword of a long code with t ≥ 2. So this proposal draws a codeword,
//! and tilts the noise halfway to an event that flips each of its bits. A stretch from here counts only if that codeword
//! is the decoder's output, so the proposal's density needs no sum over the codewords.
//!
//! Where this proposal has the density d and the [mixture](super::importance) has m, a stretch from here keeps
//! d/(d + m) of its weight, and one from the mixture keeps m/(d + m). The two add up to 1, so the counts stay unbiased
//! even though d is only approximate.

mod bursts;

use std::array;

use arrayvec::ArrayVec;
use rand::RngExt;

use self::bursts::{Bursts, Event};
use super::simulator::{Counts, StretchSimulator};
use crate::{
    codes::{Bch, decoding_chance},
    design::InnerCode,
    numeric::{Random, ln_choose, pick, powi},
    stages::{Block, CodeBits, Draw, LANES, Row, Source, WordInLane, vectorised},
};

/// The stretches from this proposal, for each one from the mixture.
pub(super) const SHARE: f64 = 1.0 / 6.0;

/// The shares of those with a competitor of the code's least weight, 2t + 2, and of the next.
const SHARE_BY_WEIGHT: [f32; 2] = [0.75, 0.25];

/// The mixture finds the failures alone where a word has more than this share of the t + 1 errors that defeat hard decoding.
const COMMON_ERRORS: f64 = 1.0 / 3.0;

/// Each lane makes so many attempts to find a codeword for each block, and at least so many in all.
const ATTEMPTS: [usize; 2] = [12, 48];

/// The competitor is chosen among this many codewords, as the levels that were sent put most out of the noise's reach.
const CANDIDATES: usize = 12;

/// The positions of a codeword's ones.
type Codeword = ArrayVec<u16, 10>;

/// The proposal for one [`StretchSimulator`].
pub(super) struct Competitors<'a> {
    simulator: &'a StretchSimulator,
    code: InnerCode,
    bch: Bch,
    bits: CodeBits,
    bursts: Bursts,
    /// For each weight: the density over the [likelihood ratio](Competitors::ratio).
    densities: [f64; 2],
}

/// The codewords that each lane has found, for each weight.
pub(super) struct Pools {
    codewords: [[Vec<Codeword>; 2]; LANES],
    attempts: usize,
}

/// The competitor that was planted in one lane.
pub(super) struct PlantedCompetitor {
    word: usize,
    codeword: Codeword,
    /// The stretch's weight, times the sum of the densities.
    weight: f64,
}

impl<'a> Competitors<'a> {
    /// `None` where competitors do not matter, or the mixture finds them.
    pub fn new(simulator: &'a StretchSimulator) -> Option<Self> {
        let (code, events) = (simulator.inner?, &simulator.events);
        let (radius, symbols) = (code.radius(), simulator.stages.symbols_per_word() as f64);
        // With fewer test bits, the word sent misses the list more often than it loses, at any SNR.
        if radius < 2
            || code.test_bits()? <= radius + 1
            || symbols * events.start_probability() > COMMON_ERRORS * f64::from(radius + 1)
        {
            return None;
        }
        let bursts = Bursts::new(events);
        let chance_of_a_bit =
            events.constellation.neighbours() * symbols / f64::from(code.length()) * bursts.mean_chance();
        let density = |index: usize| {
            let codewords = decoding_chance(code) * codewords_per_success(code, index);
            let ways = codewords * powi(chance_of_a_bit, weight_of(code, index) as i32);
            SHARE * f64::from(SHARE_BY_WEIGHT[index]) / (ways * simulator.words as f64)
        };
        let (bch, bits) = (Bch::new(code), CodeBits::new(&simulator.stages));
        Some(Self { simulator, code, bch, bits, bursts, densities: array::from_fn(density) })
    }

    /// Finds the codewords for so many blocks. Each lane has its own, so that the lanes stay independent.
    pub fn pools(&self, blocks: u32, random: &mut Random) -> Pools {
        let attempts = (ATTEMPTS[0] * blocks as usize).max(ATTEMPTS[1]);
        let mut pool = |index: usize| {
            let attempt = |_| {
                let mut codeword: Codeword =
                    self.bch.try_codeword(weight_of(self.code, index), |end| random.random_range(0..end))?;
                codeword.sort_unstable();
                codeword.windows(2).all(|pair| pair[0] < pair[1]).then_some(codeword)
            };
            (0..attempts).filter_map(attempt).collect()
        };
        Pools { codewords: array::from_fn(|_| array::from_fn(&mut pool)), attempts }
    }

    /// Writes a draw with a competitor in each lane whose levels allow one.
    pub fn draw(
        &self,
        pools: &Pools,
        (draw, block): (&mut Draw, &mut Block),
        source: &mut Source,
        random: &mut Random,
    ) -> [Option<PlantedCompetitor>; LANES] {
        let stages = &self.simulator.stages;
        stages.draw_line(draw, source);
        // The events depend on the levels that the encoder sets.
        stages.transmit_drawn(draw, block);
        let mut tilts = vec![Row::<f32>::default(); draw.noise.len()];
        let mut planted = array::from_fn(|lane| {
            let at = WordInLane { block, word: random.random_range(0..block.words), lane };
            self.plant(pools, at, &mut tilts, random)
        });
        let normalisers = match &stages.colour {
            Some(colour) => vectorised!(stages.level, colour.tilt(&tilts, &mut draw.noise)),
            None => shift(&tilts, &mut draw.noise),
        };
        for (planted, normaliser) in planted.iter_mut().zip(*normalisers) {
            planted.iter_mut().for_each(|planted| planted.weight *= libm::exp(normaliser.into()));
        }
        planted
    }

    /// Chooses a codeword and an event for each of its bits, and adds their tilts.
    fn plant(
        &self,
        pools: &Pools,
        at: WordInLane,
        tilts: &mut [Row<f32>],
        random: &mut Random,
    ) -> Option<PlantedCompetitor> {
        let index = pick(SHARE_BY_WEIGHT.into_iter(), 1.0, random)?;
        let pool = Some(&pools.codewords[at.lane][index]).filter(|pool| !pool.is_empty())?;
        let candidates: [&Codeword; CANDIDATES] =
            array::from_fn(|_| &pool[random.random_range(0..pool.len())]);
        let chances = candidates.map(|codeword| self.chance(codeword, at));
        let total: f32 = chances.iter().sum();
        let codeword = candidates[pick(chances.into_iter(), total, random).filter(|_| total > 0.0)?].clone();

        let (mut normalisers, mut last) = (0.0, None);
        for &position in &codeword {
            let chances = || self.events(position, at).map(|event| event.chance() as f32);
            let event = self.events(position, at).nth(pick(chances(), chances().sum(), random)?)?;
            normalisers += self.bursts.normaliser(last.replace(event), event)?;
            event.add_tilts(tilts, at.lane);
        }
        let codewords = pool.len() as f64 / pools.attempts as f64 * codewords_per_success(self.code, index);
        let ways = at.block.words as f64 * codewords * f64::from(total) / CANDIDATES as f64;
        // In coloured noise these normalisers only come near the true one, which `draw` puts in their place.
        let weight =
            self.densities[index] * ways / f64::from(SHARE_BY_WEIGHT[index]) * libm::exp(-normalisers);
        Some(PlantedCompetitor { word: at.word, codeword, weight })
    }

    /// The weight of a stretch from here times the sum of the densities, if its competitor is the decoder's output.
    pub fn weight(
        &self,
        planted: &PlantedCompetitor,
        block: &Block,
        counts: &Counts,
        lane: usize,
    ) -> Option<f64> {
        let mut outputs = self.outputs(block, counts, lane);
        outputs
            .any(|(at, codeword)| at.word == planted.word && codeword == planted.codeword)
            .then_some(planted.weight)
    }

    /// This proposal's share of the stretches, times its probability of the one in this lane over the true one.
    pub fn density(&self, block: &Block, counts: &Counts, lane: usize) -> f64 {
        let of_word = |(at, codeword): (WordInLane, Codeword)| {
            let index = usize::from(codeword.len() > weight_of(self.code, 0));
            self.densities[index] * self.ratio(&codeword, at)
        };
        self.outputs(block, counts, lane).map(of_word).sum()
    }

    /// The words with wrong data whose decoder has put out a competitor, each with that competitor.
    fn outputs<'b>(
        &'b self,
        block: &'b Block,
        counts: &'b Counts,
        lane: usize,
    ) -> impl Iterator<Item = (WordInLane<'b>, Codeword)> {
        let output = move |word: usize| {
            let (at, mut codeword, mut syndrome) = (WordInLane { block, word, lane }, Codeword::new(), 0);
            for position in self.bits.errors(at) {
                codeword.try_push(position as u16).ok()?;
                syndrome ^= self.bch.column(position);
            }
            let is_planted = (weight_of(self.code, 0)..=weight_of(self.code, 1)).contains(&codeword.len());
            (syndrome == 0 && is_planted).then_some((at, codeword))
        };
        counts.wrong_words(lane).filter_map(output)
    }

    /// The sum, over the ways to plant this codeword, of their chance times the likelihood ratio of their tilts.
    fn ratio(&self, codeword: &Codeword, at: WordInLane) -> f64 {
        // The sum so far, by the event of the last bit.
        let mut sums: Vec<(Option<Event>, f64)> = vec![(None, 1.0)];
        for &position in codeword {
            let ending_in = |event| {
                let after = |&(last, sum): &_| Some(sum * libm::exp(-self.bursts.normaliser(last, event)?));
                let likelier = libm::exp(event.tilted_noise(at.block, at.lane));
                (Some(event), event.chance() * likelier * sums.iter().filter_map(after).sum::<f64>())
            };
            sums = self.events(position, at).map(ending_in).collect();
        }
        sums.iter().map(|(_, sum)| sum).sum()
    }

    /// The product, over a codeword's bits, of the chances of the events that flip the bit.
    fn chance(&self, codeword: &Codeword, at: WordInLane) -> f32 {
        let times = |product: f64, &position: &u16| {
            Some(product * self.events(position, at).map(Event::chance).sum::<f64>())
                .filter(|&product| product > 0.0)
        };
        codeword.iter().try_fold(1.0, times).unwrap_or(0.0) as f32
    }

    /// The events that flip this bit, and that the levels on the line allow.
    fn events<'b>(&'b self, position: u16, at: WordInLane<'b>) -> impl Iterator<Item = Event<'b>> {
        let at_row = move |(row, step)| self.bursts.moving(row, step, at.block, at.lane);
        self.bits.flipping_steps(position.into(), at).flat_map(at_row)
    }
}

/// The weight with this index in [`SHARE_BY_WEIGHT`].
fn weight_of(code: InnerCode, index: usize) -> usize {
    2 * (code.radius() as usize + 1 + index)
}

/// The number of codewords of that weight, over the probability that [`Bch::try_codeword`] finds one.
fn codewords_per_success(code: InnerCode, index: usize) -> f64 {
    let (weight, radius) = (weight_of(code, index), code.radius() as usize);
    libm::exp(ln_choose(code.length() as usize, weight - radius) - ln_choose(weight, radius))
}

/// Adds the tilts to white noise, and returns half the sum of their squares.
fn shift(tilts: &[Row<f32>], noise: &mut [Row<f32>]) -> Row<f32> {
    let mut normalisers = Row::<f32>::default();
    for (tilts, noise) in tilts.iter().zip(noise) {
        for lane in 0..LANES {
            noise[lane] += tilts[lane];
            normalisers[lane] += 0.5 * tilts[lane] * tilts[lane];
        }
    }
    normalisers
}
