//! Draws levels and noise from the mixture of tilts, and weighs them.
//!
//! Each stretch comes from one tilt, chosen at random. Its weight is its true probability over its
//! probability under the whole mixture (the balance heuristic), so every mean is unbiased.

use std::{array, hint::select_unpredictable, ops::Range};

use rand::{Rng, RngExt};

use super::{
    automaton::{Automaton, BINS, EVENTS},
    bins::{Alias, Quantiles},
    tilt::{ByTilt, Natural, TILTS, Tilt},
};
use crate::{
    numeric::Random,
    stages::{Block, LANES, Stages},
};

/// Of the 64 random bits for a symbol, these choose its level. The others choose a bin, and a place in it.
const LEVEL_BITS: u32 = 64 - Alias::BITS - Quantiles::BITS;

/// A state is left with a level that the encoder has set to 0 … 3, or with one that is drawn.
const WAYS_TO_LEAVE: usize = 5;

/// One tilt in one state.
struct Choice {
    /// The cumulative probabilities of the lower three levels.
    levels: [u32; 3],
    bins: [Alias; 4],
}

/// The mixture at one SNR.
pub(super) struct Mixture<'a> {
    automaton: &'a Automaton,
    /// The probability of each tilt.
    shares: ByTilt,
    /// At tilt·states + state.
    choices: Vec<Choice>,
    quantiles: Quantiles,
    /// The terms of ln(a tilt's probability over the true one): ln b for each event, and then ln(h/Z) for
    /// each state and way to leave it.
    ln_terms: Vec<ByTilt>,
    /// ln h, by state.
    ln_to_come: Vec<ByTilt>,
}

/// What was drawn in each lane of a block.
#[derive(Default)]
pub(super) struct Drawn {
    pub weights: [f32; LANES],
    /// How likely each tilt is to give what a lane holds. They add up to 1.
    pub origins: [ByTilt; LANES],
    /// The automaton's state after each row.
    pub states: Vec<[u8; LANES]>,
    /// Where the choices of a lane's tilt begin.
    choices: [usize; LANES],
    /// How often each of the terms applies.
    counts: Vec<[u32; LANES]>,
}

impl<'a> Mixture<'a> {
    /// For stretches of so many symbols.
    pub fn new(automaton: &'a Automaton, sigma: f64, symbols: usize, shares: ByTilt) -> Self {
        let natural = Natural::new(automaton, sigma);
        let (tilts, states) = (natural.tilts(symbols), automaton.moves.len());
        let ln = |value: &dyn Fn(&Tilt) -> f64| tilts.each_ref().map(|tilt| libm::log(value(tilt)) as f32);
        let mut ln_terms: Vec<ByTilt> = (0..EVENTS).map(|event| ln(&|tilt| tilt.boosts[event])).collect();
        ln_terms.resize(EVENTS + states * WAYS_TO_LEAVE, [0.0; TILTS]);
        let mut choices = Vec::new();
        for (index, Tilt { boosts, to_come }) in tilts.iter().enumerate() {
            for (state, moves) in automaton.moves.iter().enumerate() {
                let masses: [[f64; BINS]; 4] = moves.each_ref().map(|moves| {
                    array::from_fn(|bin| {
                        let (event, next) = (usize::from(moves[bin].event.0), usize::from(moves[bin].next));
                        natural.bins[bin] * boosts[event] * to_come[next]
                    })
                });
                let sums = masses.each_ref().map(|masses| masses.iter().sum::<f64>());
                let total: f64 = sums.iter().sum();
                let terms = &mut ln_terms[EVENTS + state * WAYS_TO_LEAVE..];
                for (term, sum) in terms.iter_mut().zip(sums.into_iter().chain([total / 4.0])) {
                    term[index] = libm::log(to_come[state] / sum) as f32;
                }
                let below = |level: usize| sums[..=level].iter().sum::<f64>() / total;
                choices.push(Choice {
                    levels: array::from_fn(|level| {
                        (below(level) * f64::from(1 << LEVEL_BITS)).round() as u32
                    }),
                    bins: masses.each_ref().map(Alias::new),
                });
            }
        }
        let ln_to_come = (0..states).map(|state| ln(&|tilt| tilt.to_come[state])).collect();
        Self { automaton, shares, choices, quantiles: Quantiles::new(sigma), ln_terms, ln_to_come }
    }

    /// Writes the levels and the noise of a block.
    pub fn draw(&self, stages: &Stages, block: &mut Block, drawn: &mut Drawn, random: &mut Random) {
        drawn.choices = array::from_fn(|_| self.choose_tilt(random) * self.automaton.moves.len());
        drawn.states.clear();
        drawn.counts.clear();
        drawn.counts.resize(self.ln_terms.len(), [0; LANES]);
        for (group, (information, parity)) in block.groups().into_iter().enumerate() {
            self.draw_rows::<true>(block, drawn.states.len()..information.end, drawn, random);
            stages.complete(block, group);
            self.draw_rows::<false>(block, parity, drawn, random);
        }
        self.draw_rows::<true>(block, drawn.states.len()..block.levels.len(), drawn, random);
        self.weigh(drawn);
    }

    fn choose_tilt(&self, random: &mut Random) -> usize {
        let mut left: f32 = random.random();
        let passed = self.shares[..TILTS - 1].iter().take_while(|&share| {
            left -= share;
            left >= 0.0
        });
        passed.count()
    }

    /// The levels are `FREE`, or else already in the block.
    fn draw_rows<const FREE: bool>(
        &self,
        block: &mut Block,
        rows: Range<usize>,
        drawn: &mut Drawn,
        random: &mut Random,
    ) {
        let mut states = drawn.states.last().copied().unwrap_or_default();
        let (choices, moves, counts) = (&self.choices[..], &self.automaton.moves[..], &mut drawn.counts[..]);
        for (levels, noise) in block.levels[rows.clone()].iter_mut().zip(&mut block.noise[rows]) {
            let bits: [u64; LANES] = array::from_fn(|_| random.next_u64());
            for lane in 0..LANES {
                let (state, bits) = (usize::from(states[lane]), bits[lane]);
                let choice = &choices[drawn.choices[lane] + state];
                if FREE {
                    let ([low, middle, high], at) = (choice.levels, (bits >> (64 - LEVEL_BITS)) as u32);
                    levels[lane] =
                        select_unpredictable(at < middle, i32::from(at >= low), 2 + i32::from(at >= high));
                }
                let level = levels[lane] as usize % 4;
                let bin = choice.bins[level].draw(bits as u32);
                noise[lane] = self.quantiles.draw(bin, (bits >> Alias::BITS) as u32);
                let step = moves[state][level][bin];
                counts[usize::from(step.event.0)][lane] += 1;
                counts[EVENTS + state * WAYS_TO_LEAVE + if FREE { 4 } else { level }][lane] += 1;
                states[lane] = step.next;
            }
            drawn.states.push(states);
        }
    }

    /// Of the factors h(next state)/Z(state), those of h are shifted by one symbol, which leaves the ends.
    fn weigh(&self, drawn: &mut Drawn) {
        let last = drawn.states.last().copied().unwrap_or_default();
        let ends = |state: u8| {
            array::from_fn(|tilt| self.ln_to_come[usize::from(state)][tilt] - self.ln_to_come[0][tilt])
        };
        let mut ln_ratios: [ByTilt; LANES] = last.map(ends);
        for (counts, term) in
            drawn.counts.iter().zip(&self.ln_terms).filter(|(counts, _)| **counts != [0; LANES])
        {
            for (sums, &count) in ln_ratios.iter_mut().zip(counts) {
                sums.iter_mut().zip(term).for_each(|(sum, term)| *sum += count as f32 * term);
            }
        }
        for (lane, ln_ratios) in ln_ratios.iter().enumerate() {
            let largest = ln_ratios.iter().copied().fold(f32::MIN, f32::max);
            let ratios = ln_ratios.map(|ln| if ln > largest - 20.0 { libm::expf(ln - largest) } else { 0.0 });
            let mixed: f32 = ratios.iter().zip(&self.shares).map(|(ratio, share)| ratio * share).sum();
            let total: f32 = ratios.iter().sum();
            drawn.weights[lane] = libm::expf(-largest) / mixed;
            drawn.origins[lane] = ratios.map(|ratio| ratio / total);
        }
    }
}
