//! Multilevel splitting, for the values of V that importance sampling does not reach.
//!
//! Those come from several inner words that fail together, in ways that no fixed proposal foresees. A population
//! starts from the stretches in which importance sampling found a smaller V. At each stage every member runs a Markov
//! chain that keeps the true law of levels and noise, given that its score is above a threshold. The states that pass the
//! next threshold become the next population, and the share that passes is the ratio of the two probabilities.

mod chains;
mod moves;
mod seeds;

use rand::RngExt;
use serde::{Deserialize, Serialize};

pub(super) use self::seeds::Seeds;
use self::{
    chains::{Chains, Visit},
    moves::Sizes,
    seeds::{Particle, resample},
};
use super::{
    simulator::StretchSimulator,
    tally::{MOST_COUNTED, Parts, mean_and_deviations},
};
use crate::{Control, Error, control::try_map, numeric, stages::LANES};

/// The share of a stage's states that should pass the next threshold, and the least and the most that may.
const PASSING: f64 = 0.25;
const PASSING_RANGE: std::ops::RangeInclusive<f64> = 0.1..=0.5;

/// The steps of a chain in each stage. They are fewer only where even the smallest population has no time for them.
const STEPS: usize = 96;
const FEWEST_STEPS: usize = 24;
const FEWEST_BLOCKS: usize = 2;

/// A step costs this much more than sending the stretch once, for its move and its score.
const STEP_COST: f64 = 1.25;

/// A run may take this many times the stages that were expected.
const MOST_STAGES_OVER_EXPECTED: f64 = 1.6;

/// The plan of one splitting run.
#[derive(Debug, Clone, Copy)]
pub(super) struct Splitting {
    /// It starts from stretches with at least this V.
    pub from: usize,
    /// It ends when this V is common.
    pub to: usize,
    /// The expected ln of Pr(V ≥ `from`) over Pr(V ≥ `to`).
    pub ln_ratio: f64,
    /// The expected −ln Pr(V ≥ `to`), if half of the work goes to a second run that starts from the true law.
    pub ln_from_true_law: Option<f64>,
    /// In nanoseconds, as [`StretchSimulator::cost_ns`] counts them.
    pub work: f64,
}

/// What one run found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct SplitRun {
    pub form: usize,
    pub point: usize,
    pub work: f32,
    /// The first v of each list.
    pub first: usize,
    /// For each of the form's shares.
    pub tails: Vec<Vec<SplitTail>>,
}

/// One run's estimate of Pr(V ≥ v).
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct SplitTail {
    pub probability: f32,
    /// How far each of the population's parts moves it, relative to it. Their squares add up to its variance.
    pub deviations: Parts,
    /// The mean of the wrong bits where V = v, or 0 if that was not seen.
    pub bits: f32,
}

impl SplitRun {
    /// Its estimate for one share, if it went for this v.
    pub fn tail(&self, share: usize, wrong: usize) -> Option<&SplitTail> {
        self.tails[share].get(wrong.checked_sub(self.first)?)
    }
}

/// For one share and one v: the sums behind a [`SplitTail`], and the probability of V = v that its bits go with.
#[derive(Clone, Default)]
struct TailSums {
    probability: f64,
    deviations: [f64; LANES],
    bits: f64,
    exactly: f64,
}

impl Splitting {
    fn expected_stages(&self) -> f64 {
        (self.ln_ratio / -libm::log(PASSING)).max(0.0) + 2.0
    }

    /// The blocks of the population, and the steps of a stage.
    fn shape(&self, simulator: &StretchSimulator) -> (usize, usize) {
        let steps = self.work / (self.expected_stages() * LANES as f64 * STEP_COST * simulator.cost_ns);
        let blocks = ((steps / (2 * STEPS) as f64).round() as usize * 2).max(FEWEST_BLOCKS);
        (blocks, (steps as usize / blocks).clamp(FEWEST_STEPS, 2 * STEPS))
    }

    /// The members of the population.
    pub fn population(&self, simulator: &StretchSimulator) -> usize {
        self.shape(simulator).0 * LANES
    }

    /// The tails past `from` for each share. `seeds` came from so many stretches in each
    /// part, and `stream` names the random numbers.
    pub fn run(
        &self,
        simulator: &StretchSimulator,
        seeds: &Seeds,
        stretches: u32,
        stream: u64,
        control: &Control,
    ) -> Result<Vec<Vec<SplitTail>>, Error> {
        let Some(ln_ratio) = self.ln_from_true_law else {
            return self.run_from(simulator, seeds, stretches, stream, control);
        };
        let half = Self { work: self.work / 2.0, ..*self };
        let mut tails = half.run_from(simulator, seeds, stretches, stream, control)?;
        let (second, mut random) = (Self { from: 0, ln_ratio, ..half }, numeric::random(&[stream, u64::MAX]));
        let blocks = second.shape(simulator).0;
        let seeds = Seeds::of_true_law(simulator, blocks, &mut random);
        let others = second.run_from(simulator, &seeds, blocks as u32, random.random(), control)?;
        // Each run errs low where it misses the other's kind of failure, so the higher estimate counts.
        for (tails, others) in tails.iter_mut().zip(others) {
            tails.resize(tails.len().max(others.len().saturating_sub(self.from)), SplitTail::default());
            for (tail, other) in tails.iter_mut().zip(others.into_iter().skip(self.from)) {
                if other.probability > tail.probability {
                    *tail = other;
                }
            }
        }
        Ok(tails)
    }

    fn run_from(
        &self,
        simulator: &StretchSimulator,
        seeds: &Seeds,
        stretches: u32,
        stream: u64,
        control: &Control,
    ) -> Result<Vec<Vec<SplitTail>>, Error> {
        let ((blocks, steps), mut random) = (self.shape(simulator), numeric::random(&[stream]));
        let mut population = seeds.population(blocks * LANES, &mut random);
        let (mut probability, mut deviations) =
            mean_and_deviations(seeds.weights.map(|sum| sum / f64::from(stretches)));
        let mut sums = vec![vec![TailSums::default(); MOST_COUNTED + 1]; simulator.form.shares.len()];
        let (mut chains, mut rise) = (Chains::new(simulator, self.from, steps), None::<f32>);
        let last_stage = (MOST_STAGES_OVER_EXPECTED * self.expected_stages()) as u64;
        let (mut stage, mut is_stuck) = (0, false);
        while !population.is_empty() {
            // Each lane holds neighbouring members, so that the descendants of one seed stay in one part of the
            // population.
            let members = |block: usize| std::array::from_fn(|lane| &population[lane * blocks + block]);
            let run_block = |&block: &usize| {
                control.check()?;
                Ok(chains.run(members(block), &mut numeric::random(&[stream, stage, block as u64])))
            };
            let (by_block, accepted): (Vec<_>, Vec<_>) =
                try_map(&Vec::from_iter(0..blocks), run_block)?.into_iter().unzip();
            let mut visits: Vec<Visit> = by_block.into_iter().flatten().collect();
            visits.sort_by_key(|visit| visit.lane);

            let has_arrived = share_of(&visits, |visit| visit.largest >= self.to) > PASSING;
            let next = next_threshold(&visits, rise.map(|rise| chains.threshold + rise));
            is_stuck = next.is_none();
            let next = next.filter(|_| !has_arrived && stage < last_stage).unwrap_or(f32::INFINITY);
            let each = probability / visits.len() as f64;
            let (passed, stopped): (Vec<Visit>, Vec<Visit>) =
                visits.into_iter().partition(|visit| visit.score >= next);
            self.add_stage(&mut sums, simulator, &stopped, each, &deviations);

            let mut by_lane = [0.0; LANES];
            passed.iter().for_each(|visit| by_lane[visit.lane] += each * LANES as f64);
            let (passing, own) = mean_and_deviations(by_lane);
            deviations.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            let to_usual_share = libm::log(PASSING) / libm::log(passing / probability);
            rise = (stage > 0).then(|| (next - chains.threshold) * to_usual_share.clamp(0.7, 1.4) as f32);
            (probability, chains.threshold, chains.sizes) =
                (passing, next, Sizes::adapted(chains.sizes, &accepted));
            let copies = resample(&vec![1.0; passed.len()], blocks * LANES, &mut random);
            let copied = |(visit, copies): (Visit, usize)| std::iter::repeat_n(visit.particle, copies);
            population = passed.into_iter().zip(copies).flat_map(copied).collect::<Vec<Particle>>();
            stage += 1;
        }
        // A run that used up its stages gives no estimate for the values that it did not reach.
        let sought = if is_stuck { self.to } else { 0 };
        Ok(sums.iter().map(|sums| self.tails(sums, sought)).collect())
    }

    /// Adds the states that pass no further threshold. Each has the probability `each`, which the earlier stages
    /// have left with these deviations.
    fn add_stage(
        &self,
        sums: &mut [Vec<TailSums>],
        simulator: &StretchSimulator,
        visits: &[Visit],
        each: f64,
        earlier: &[f64; LANES],
    ) {
        let strips = simulator.form.strips();
        let each = each / strips as f64;
        let mut by_lane = vec![vec![[0.0; LANES]; MOST_COUNTED + 1]; sums.len()];
        for visit in visits {
            for &(index, wrong, bits) in &visit.strips {
                let (share, wrong) = (index / strips, wrong.min(MOST_COUNTED));
                by_lane[share][..=wrong]
                    .iter_mut()
                    .for_each(|lanes| lanes[visit.lane] += each * LANES as f64);
                sums[share][wrong].bits += each * f64::from(bits);
                sums[share][wrong].exactly += each;
            }
        }
        for (sums, by_lane) in sums.iter_mut().flatten().zip(by_lane.into_iter().flatten()) {
            let (probability, own) = mean_and_deviations(by_lane);
            sums.probability += probability;
            (0..LANES).for_each(|lane| sums.deviations[lane] += probability * (earlier[lane] + own[lane]));
        }
    }

    /// One share's tails past `from`: as far as they were seen, and at least up to `sought`.
    fn tails(&self, sums: &[TailSums], sought: usize) -> Vec<SplitTail> {
        let last = sums.iter().rposition(|sums| sums.probability > 0.0).unwrap_or(0).max(sought);
        let tail = |sums: &TailSums| SplitTail {
            probability: sums.probability as f32,
            deviations: sums.deviations.map(|sum| (sum / sums.probability.max(1e-300)) as f32),
            bits: (sums.bits / sums.exactly.max(1e-300)) as f32,
        };
        sums.iter().take(last + 1).skip(self.from + 1).map(tail).collect()
    }
}

/// The threshold that was `predicted`, if a fair share of the states pass it. One that is read off the states
/// themselves biases the estimate upwards, so that is the second choice. `None` if all have the same score.
fn next_threshold(visits: &[Visit], predicted: Option<f32>) -> Option<f32> {
    let is_fair =
        |threshold: &f32| PASSING_RANGE.contains(&share_of(visits, |visit| visit.score >= *threshold));
    predicted.filter(is_fair).or_else(|| {
        let mut scores: Vec<f32> = visits.iter().map(|visit| visit.score).collect();
        scores.sort_by(f32::total_cmp);
        let first = (scores.len() as f64 * (1.0 - PASSING)) as usize;
        // Where scores tie, the threshold is the next higher one.
        scores[first..].iter().copied().find(|&score| score > scores[first / 2])
    })
}

fn share_of(visits: &[Visit], holds: impl Fn(&Visit) -> bool) -> f64 {
    visits.iter().filter(|visit| holds(visit)).count() as f64 / visits.len() as f64
}
