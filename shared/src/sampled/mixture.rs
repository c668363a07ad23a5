//! Draws levels and noise from the mixture of tilts, and weighs them.
//!
//! Each stretch comes from one tilt, chosen at random. Its weight is its true probability over its
//! probability under the whole mixture (the balance heuristic), so every mean is unbiased.

use std::{array, ops::Range};

use rand::{Rng, RngExt};

use super::{
    automaton::{Automaton, BIN_WIDTH, BINS, EVENTS},
    tilt::{Natural, TILTS, Tilt, steps_from_zero},
};
use crate::{
    numeric::Random,
    stages::{Block, LANES, Stages},
};

/// A value for each tilt.
type ByTilt = [f32; TILTS];

/// The bits of a random number that choose the level. Six more choose a column, and 32 a side of it.
const LEVEL_BITS: u32 = 26;

/// One column of an alias table: its own bin below the threshold, and else the other.
#[derive(Clone, Copy)]
struct Column {
    threshold: u32,
    other: u8,
}

/// One tilt in one state.
struct Choice {
    /// The cumulative probabilities of the lower three levels.
    levels: [u32; 3],
    bins: [[Column; BINS]; 4],
}

/// A bin, in units of σ: the edge nearer to zero, and the signed way to the other.
#[derive(Clone, Copy)]
struct Bin {
    edge: f32,
    width: f32,
}

/// The mixture at one SNR.
pub(super) struct Mixture<'a> {
    automaton: &'a Automaton,
    /// At tilt·states + state.
    choices: Vec<Choice>,
    bins: [Bin; BINS],
    /// ln b, by event.
    ln_boosts: [ByTilt; EVENTS],
    /// ln h, by state.
    ln_to_come: Vec<ByTilt>,
    /// ln(h/Z) by state: for a level that the encoder has set to 0 … 3, and then for one that is drawn.
    ln_leaving: Vec<[ByTilt; 5]>,
}

/// A stretch that is being drawn.
#[derive(Clone, Copy)]
struct Lane {
    /// Where its tilt's choices begin.
    choices: usize,
    state: usize,
    /// ln of its probability under each tilt over its true one, but for the h of its first and last state.
    ln_ratios: ByTilt,
}

impl<'a> Mixture<'a> {
    /// For stretches of so many symbols.
    pub fn new(automaton: &'a Automaton, sigma: f64, symbols: usize) -> Self {
        let natural = Natural::new(automaton, sigma);
        let (tilts, states) = (natural.tilts(symbols), automaton.moves.len());
        let (mut choices, mut ln_leaving) = (Vec::new(), vec![[[0.0; TILTS]; 5]; states]);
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
                for (ln, sum) in ln_leaving[state].iter_mut().zip(sums.into_iter().chain([total / 4.0])) {
                    ln[index] = libm::log(to_come[state] / sum) as f32;
                }
                let below = |level: usize| sums[..=level].iter().sum::<f64>() / total;
                choices.push(Choice {
                    levels: array::from_fn(|level| {
                        (below(level) * f64::from(1 << LEVEL_BITS)).round() as u32
                    }),
                    bins: masses.each_ref().map(alias_table),
                });
            }
        }
        let bin = |bin: usize| {
            let (side, steps) = (if bin < BINS / 2 { -1.0 } else { 1.0 }, steps_from_zero(bin));
            let edge = steps as f64 * BIN_WIDTH / sigma;
            // An outermost bin is cut where its density has fallen by e^20.
            let width = if steps + 1 < BINS / 2 { BIN_WIDTH / sigma } else { 20.0 / edge };
            Bin { edge: (side * edge) as f32, width: (side * width) as f32 }
        };
        let ln = |value: &dyn Fn(&Tilt) -> f64| tilts.each_ref().map(|tilt| libm::log(value(tilt)) as f32);
        Self {
            automaton,
            choices,
            bins: array::from_fn(bin),
            ln_boosts: array::from_fn(|event| ln(&|tilt| tilt.boosts[event])),
            ln_to_come: (0..states).map(|state| ln(&|tilt| tilt.to_come[state])).collect(),
            ln_leaving,
        }
    }

    /// Writes the levels and the noise of a block, and gives the weight of each lane.
    pub fn draw(&self, stages: &Stages, block: &mut Block, random: &mut Random) -> [f32; LANES] {
        let mut lanes = [(); LANES].map(|()| Lane {
            choices: random.random_range(0..TILTS as u32) as usize * self.automaton.moves.len(),
            state: 0,
            ln_ratios: [0.0; TILTS],
        });
        let mut done = 0;
        for (group, (information, parity)) in block.groups().into_iter().enumerate() {
            self.draw_rows::<true>(block, done..information.end, &mut lanes, random);
            stages.complete(block, group);
            done = parity.end;
            self.draw_rows::<false>(block, parity, &mut lanes, random);
        }
        self.draw_rows::<true>(block, done..block.levels.len(), &mut lanes, random);
        lanes.map(|lane| {
            let (first, last) = (&self.ln_to_come[0], &self.ln_to_come[lane.state]);
            let ratio = |tilt: usize| libm::expf(lane.ln_ratios[tilt] + last[tilt] - first[tilt]);
            TILTS as f32 / (0..TILTS).map(ratio).sum::<f32>()
        })
    }

    /// The levels are `FREE`, or else already in the block.
    fn draw_rows<const FREE: bool>(
        &self,
        block: &mut Block,
        rows: Range<usize>,
        lanes: &mut [Lane; LANES],
        random: &mut Random,
    ) {
        for (levels, noise) in block.levels[rows.clone()].iter_mut().zip(&mut block.noise[rows]) {
            for (index, lane) in lanes.iter_mut().enumerate() {
                let (choice, bits) = (&self.choices[lane.choices + lane.state], random.next_u64());
                if FREE {
                    let drawn = bits as u32 >> (32 - LEVEL_BITS);
                    levels[index] = choice.levels.iter().map(|&below| i32::from(drawn >= below)).sum();
                }
                let (level, own) = (levels[index] as usize % 4, bits as usize % BINS);
                let Column { threshold, other } = choice.bins[level][own];
                let keeps = ((bits >> 32) as u32) < threshold;
                let bin = std::hint::select_unpredictable(keeps, own, usize::from(other) % BINS);
                noise[index] = self.bins[bin].draw(random);

                let step = self.automaton.moves[lane.state][level][bin];
                let leaving = &self.ln_leaving[lane.state][if FREE { 4 } else { level }];
                let boosts = &self.ln_boosts[usize::from(step.event.0)];
                lane.ln_ratios = array::from_fn(|tilt| lane.ln_ratios[tilt] + (leaving[tilt] + boosts[tilt]));
                lane.state = step.next.into();
            }
        }
    }
}

impl Bin {
    /// A standard normal value, given that it lies in this bin: by rejection from the uniform law.
    #[inline(always)]
    fn draw(self, random: &mut Random) -> f32 {
        loop {
            let bits = random.next_u64();
            let [way, test] =
                [bits >> 40, bits >> 8 & 0xff_ffff].map(|bits| bits as i32 as f32 / 16_777_216.0);
            let way = way * self.width;
            let fall = way * (self.edge + 0.5 * way);
            // exp(−x) lies between 1 − x and 1 − x + x²/2.
            let linear = 1.0 - fall;
            if test < linear || (test < linear + 0.5 * fall * fall && test < libm::expf(-fall)) {
                return self.edge + way;
            }
        }
    }
}

/// Walker's table for drawing in proportion to these masses.
fn alias_table(masses: &[f64; BINS]) -> [Column; BINS] {
    let total: f64 = masses.iter().sum();
    let mut heights = masses.map(|mass| mass / total * BINS as f64);
    let mut columns = array::from_fn(|bin| Column { threshold: 0, other: bin as u8 });
    let (mut short, mut tall): (Vec<usize>, Vec<usize>) = (0..BINS).partition(|&bin| heights[bin] < 1.0);
    while let Some((bin, &other)) = short.pop().zip(tall.last()) {
        columns[bin] = Column { threshold: (heights[bin] * 4_294_967_296.0) as u32, other: other as u8 };
        heights[other] -= 1.0 - heights[bin];
        if heights[other] < 1.0 {
            short.extend(tall.pop());
        }
    }
    columns
}
