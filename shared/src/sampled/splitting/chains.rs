//! One stage of splitting for one block of the population, and the score that the stages raise.
//!
//! V alone would be a poor score, as it jumps only when one more inner word fails. So the score also counts the words
//! that have failed, and how many errors and near errors the worst of the others has.

use std::array;

use rand::RngExt;

use super::{
    moves::{Accepted, CYCLE, Sizes},
    seeds::Particle,
};
use crate::{
    numeric::{Random, pick},
    sampled::simulator::{Counts, StretchSimulator},
    stages::{Block, Draw, LANES, Row, Source, vectorised},
};

/// The states of each chain that are kept in a stage.
const VISITS: usize = 12;

/// The score of a failed word, and that of one error in the worst other word, in units of the V that a word adds.
const WORD_SCORE: f32 = 0.4;

/// How often a move goes to a word that has failed, to its neighbours and to the others, up to a factor.
const CHOICE_OF_WORD: [f32; 3] = [0.15, 1.0, 0.3];

/// A state that a chain was in.
pub(super) struct Visit {
    pub lane: usize,
    pub score: f32,
    /// Its largest V.
    pub largest: usize,
    /// Its strips with errors: share·strips + strip, V, and the wrong bits.
    pub strips: Vec<(usize, usize, u32)>,
    pub particle: Particle,
}

/// The chains of one stage.
pub(super) struct Chains<'a> {
    simulator: &'a StretchSimulator,
    /// Every state has at least this V, and at least this score.
    least_wrong: u32,
    pub threshold: f32,
    pub sizes: Sizes,
    steps: usize,
}

/// What is known of the stretches in a block once they have been decoded.
#[derive(Default)]
struct DecodedBlock {
    counts: Counts,
    scores: [f32; LANES],
    /// By class of word: the probability that a move goes there.
    choices: Vec<[f32; LANES]>,
    soft_errors: Vec<Row<f32>>,
}

impl<'a> Chains<'a> {
    pub fn new(simulator: &'a StretchSimulator, least_wrong: usize, steps: usize) -> Self {
        Self { simulator, least_wrong: least_wrong as u32, threshold: f32::MIN, sizes: Sizes::FIRST, steps }
    }

    /// Runs a chain from each of these states.
    pub fn run(&self, starts: [&Particle; LANES], random: &mut Random) -> (Vec<Visit>, Accepted) {
        let (simulator, mut source) = (self.simulator, Source::new(random));
        let mut block = simulator.block();
        let [mut draw, mut fresh, mut before] = [(); 3].map(|()| Draw::like(&block));
        let (mut current, mut proposed) = (DecodedBlock::default(), DecodedBlock::default());
        starts.iter().enumerate().for_each(|(lane, start)| start.write(&mut draw, lane));
        self.evaluate(&draw, &mut block, &mut current);

        let (mut visits, mut accepted) = (Vec::new(), Accepted::default());
        for (step, kind) in (1..=self.steps).zip(CYCLE.into_iter().cycle()) {
            before.levels.copy_from_slice(&draw.levels);
            before.noise.copy_from_slice(&draw.noise);
            simulator.stages.draw_line(&mut fresh, &mut source);
            let words = array::from_fn(|lane| current.choose_word(lane, random));
            vectorised!(
                simulator.stages.level,
                kind.apply(simulator, &self.sizes, &words, &fresh, &mut draw, random)
            );
            self.evaluate(&draw, &mut block, &mut proposed);

            let is_taken: [bool; LANES] = array::from_fn(|lane| {
                // Hastings's correction, as the choice of the word depends on the state.
                let [there, back] =
                    [&current, &proposed].map(|outcome| outcome.choices[usize::from(words[lane])][lane]);
                (!kind.is_within_a_word() || there * random.random::<f32>() < back)
                    && proposed.scores[lane] >= self.threshold
                    && proposed.counts.largest[lane] >= self.least_wrong
            });
            vectorised!(simulator.stages.level, restore(&mut draw, &before, &is_taken));
            for lane in (0..LANES).filter(|&lane| is_taken[lane]) {
                current.copy_lane(&proposed, lane);
                accepted[kind as usize].0 += 1;
            }
            accepted[kind as usize].1 += LANES as u32;
            if step * VISITS / self.steps > (step - 1) * VISITS / self.steps {
                visits.extend((0..LANES).map(|lane| current.visit(&draw, lane)));
            }
        }
        // Stable, so that each chain's states stand together.
        visits.sort_by_key(|visit| visit.lane);
        (visits, accepted)
    }

    fn evaluate(&self, draw: &Draw, block: &mut Block, outcome: &mut DecodedBlock) {
        let simulator = self.simulator;
        simulator.run(draw, block, &mut outcome.counts);
        simulator.stages.soft_errors(block, simulator.events.clean_margin() as f32, &mut outcome.soft_errors);

        let (classes, slots) = (simulator.classes.count(), block.sent.len() / block.words);
        // A bit for each class.
        let mut has_failed = [0_u32; LANES];
        let (mut failed, mut worst) = ([0.0; LANES], [0.0_f32; LANES]);
        let words = outcome.counts.by_word(slots).zip(&outcome.soft_errors).take(simulator.counted_words());
        for (word, (wrong, soft_errors)) in words.enumerate() {
            for lane in 0..LANES {
                // Under MLC, one wrong bit is mostly an MSB, in a word that was decoded rightly.
                if wrong[lane] > u32::from(simulator.has_unprotected_bits) {
                    failed[lane] += 1.0;
                    has_failed[lane] |= 1 << (word % classes);
                } else {
                    worst[lane] = worst[lane].max(soft_errors[lane]);
                }
            }
        }
        let per_word = WORD_SCORE * simulator.wrong_per_failure;
        // A stronger code takes more errors before it fails, and they must not outscore its failure.
        let per_error = (4.0 / simulator.minimum_distance as f32).min(1.0);
        outcome.scores = array::from_fn(|lane| {
            outcome.counts.largest[lane] as f32 + per_word * (failed[lane] + per_error * worst[lane])
        });

        outcome.choices.resize(classes, [0.0; LANES]);
        let [on_failed, on_neighbour, on_other] = CHOICE_OF_WORD;
        for (lane, has_failed) in has_failed.into_iter().enumerate() {
            let failed = |class: usize| has_failed >> (class % classes) & 1 == 1;
            let weight =
                |class: usize| match (failed(class), failed(class + 1) || failed(class + classes - 1)) {
                    (true, _) => on_failed,
                    (false, true) => on_neighbour,
                    (false, false) => on_other,
                };
            let total: f32 = (0..classes).map(weight).sum();
            (0..classes).for_each(|class| outcome.choices[class][lane] = weight(class) / total);
        }
    }
}

impl DecodedBlock {
    fn choose_word(&self, lane: usize, random: &mut Random) -> u8 {
        pick(self.choices.iter().map(|choices| choices[lane]), 1.0, random).unwrap_or(0) as u8
    }

    fn copy_lane(&mut self, other: &Self, lane: usize) {
        self.counts.copy_lane(&other.counts, lane);
        self.scores[lane] = other.scores[lane];
        self.choices.iter_mut().zip(&other.choices).for_each(|(own, other)| own[lane] = other[lane]);
    }

    fn visit(&self, draw: &Draw, lane: usize) -> Visit {
        let strips = self.counts.of_lane(lane).enumerate().filter(|(_, (wrong, _))| *wrong > 0);
        Visit {
            lane,
            score: self.scores[lane],
            largest: self.counts.largest[lane] as usize,
            strips: strips.map(|(index, (wrong, bits))| (index, wrong, bits)).collect(),
            particle: Particle::of(draw, lane),
        }
    }
}

/// Undoes the move in the lanes where it is not taken.
#[inline(always)]
fn restore(draw: &mut Draw, before: &Draw, is_taken: &[bool; LANES]) {
    let masks = is_taken.map(|is_taken| -i32::from(is_taken));
    for (levels, before) in draw.levels.iter_mut().zip(&before.levels) {
        for lane in 0..LANES {
            levels[lane] = if masks[lane] < 0 { levels[lane] } else { before[lane] };
        }
    }
    for (noise, before) in draw.noise.iter_mut().zip(&before.noise) {
        for lane in 0..LANES {
            noise[lane] = if masks[lane] < 0 { noise[lane] } else { before[lane] };
        }
    }
}
