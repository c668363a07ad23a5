//! Estimates error rates by simulation where no table or formula applies: on a line with memory, with quantised LLRs or
//! fewer test patterns, or for an inner code on any modulation but PAM4. This method is called the *sampled route*.
//!
//! A *stretch* is a part of a frame that consists of whole interleaver groups. Stretches go through the real encoder,
//! receiver and decoder, and V is counted: the wrong symbols that one outer word has in a stretch. Stretches are nearly
//! independent, so Y is the sum of the V. Importance sampling finds the smaller V, and multilevel splitting goes on
//! from there to the larger ones. The laws of V are kept on a grid of SNRs, and smoothed along it.
//!
//! | Step | How |
//! |---|---|
//! | Small values of V | Importance sampling. Markov chains plant the receiver's error events in the levels and the noise: evenly, on a few neighbouring inner words, or two levels deep. Each stretch has its exact weight under the whole mixture, so the counts are unbiased for any receiver. |
//! | Competitors | With t ≥ 2 and many test bits, words mostly fail by decoding to a near codeword, which random events hardly ever meet. A further proposal draws such a codeword and plants an event on each of its bits. |
//! | Coloured noise | An event is planted by tilting the noise's own law, and events keep a few symbols apart. The weight is corrected for the events that were really planted, so it stays unbiased. |
//! | Large values of V | Multilevel splitting, from the stretches that importance sampling found, and also from the true law where those are MLC's floor. It needs no model of how words fail together. Either method errs low if it misses a kind of event, so where they clearly differ the higher one counts. |
//! | Words that fail independently | No tail of V is taken to be lower than single inner words give it. |
//! | Outer words that differ | A word keeps its place in the inner words, and with few LLR bits the places differ. Each of up to 32 places has its own law, and the CER is the mean of their CERs. |
//! | Short groups | Where bursts often run from one group into the next, both ends of a stretch move on until no burst is under way. At a low SNR they stay, as moving them would distort more than it mends. |
//! | Smoothing | Q⁻¹(Pr(V ≥ v)) is sampled every 0.5 dB, and fitted by a curve that is nearly straight in 1/σ. Points that rest on a few samples count only if they raise it. |
//! | Rounds | The first three to five are for this N with KP4's overhead at a CER of 1e-14. Further rounds follow only if those leave your own T and target too uncertain. Each gives a whole curve. |

mod coloured;
mod competitors;
mod curve;
mod events;
mod forward;
mod goal;
mod grid;
mod importance;
mod key;
mod law;
mod laws;
mod pilot;
mod places;
mod plan;
mod proposals;
mod round;
mod schedule;
mod simulator;
mod splitting;
mod stored;
mod stretch;
mod tally;
mod target_point;
mod task;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

pub use self::{goal::SampleGoal, key::SampleKey};
use self::{
    laws::Laws,
    plan::{Allocation, Batch},
    stored::RunState,
    stretch::FrameLayout,
    target_point::TargetPoint,
};
pub(crate) use self::{laws::WordLaws, pilot::Pilot, tally::MOST_COUNTED};
use crate::{Control, Error, design::OuterCode, weights::DEFAULT_SEED};

/// The simulated laws of V for one [`SampleKey`]. A run makes a sample in rounds, and the result of each round is
/// usable. The result depends neither on the number of threads nor on whether it was stored between rounds.
///
/// Its first rounds serve any T and target. Where they leave a required SNR too uncertain, further rounds refine it for
/// one [`SampleGoal`].
///
/// ```no_run
/// use fec_model::{Control, report::{Report, Scenario}, estimate::Estimator, sampled::{Sample, SampleKey}};
/// let (design, scenario) = ("802.3dj&llr_bits=2".parse()?, Scenario::default());
/// let key = SampleKey::of(&design, &scenario.link).expect("no table has this decoder");
/// let sample = Sample::for_goal(&key, &scenario.sample_goal(&design), &Control::default())?;
/// let required = Estimator::on_link(design, (&sample).into(), &scenario.link)?.required(scenario.metric, scenario.target);
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    key: SampleKey,
    run: RunState,
    laws: Laws,
}

impl Sample {
    /// The SNRs that a sample covers on PAM4, in dB. On another modulation they move with its mean energy.
    pub const SNR_RANGE_DB: RangeInclusive<f64> = grid::RANGE_DB;

    /// Runs the general rounds, which are of use for any T and target.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if `control` is cancelled, as for every function here that samples.
    pub fn on_demand(key: &SampleKey, control: &Control) -> Result<Self, Error> {
        Self::empty(key, DEFAULT_SEED, 1.0).finished(None, control)
    }

    /// Runs the general rounds, and then as many rounds as this goal needs.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if `control` is cancelled.
    pub fn for_goal(key: &SampleKey, goal: &SampleGoal, control: &Control) -> Result<Self, Error> {
        Self::empty(key, DEFAULT_SEED, 1.0).finished(Some(goal), control)
    }

    /// Runs only the first round, which gives a whole curve with a wide error bar.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if `control` is cancelled.
    pub fn first(key: &SampleKey, control: &Control) -> Result<Self, Error> {
        Self::empty(key, DEFAULT_SEED, 1.0).refined(control)
    }

    /// This sample after one more round of [`Sample::on_demand`]. One that has them all stays as it is.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if `control` is cancelled.
    pub fn refined(&self, control: &Control) -> Result<Self, Error> {
        self.refined_for(None, control)
    }

    /// This sample after one more round for a goal, or for none. One that [serves](Sample::serves) stays as it is.
    ///
    /// # Errors
    /// [`Error::Cancelled`] if `control` is cancelled.
    pub fn refined_for(&self, goal: Option<&SampleGoal>, control: &Control) -> Result<Self, Error> {
        if self.serves(goal) { Ok(self.clone()) } else { self.with_round(goal, control) }
    }

    /// Whether this sample needs no more rounds for this goal or, with no goal, for [`Sample::on_demand`].
    pub fn serves(&self, goal: Option<&SampleGoal>) -> bool {
        goal.map_or(self.run.has_general_rounds, |goal| schedule::ends(self, goal))
    }

    /// What it is a sample of.
    pub fn key(&self) -> SampleKey {
        self.key
    }

    /// The goal that it has been refined for, at the default effort. `None` if it has only rounds that serve any.
    pub fn goal(&self) -> Option<SampleGoal> {
        self.run.goal.as_ref()?.parse().ok()
    }

    /// The number of rounds that it holds. That is 0 for a stored sample from a release that modelled this link
    /// wrongly, which must then be refined.
    pub fn rounds(&self) -> u32 {
        self.run.rounds
    }

    /// Whether the run that made it has ended.
    pub fn is_final(&self) -> bool {
        self.run.is_final
    }

    /// The share of [`Sample::on_demand`] that is done, from 0 to 1. A run that is precise enough early jumps to 1.
    pub fn progress(&self) -> f64 {
        self.progress_for(None)
    }

    /// Like [`Sample::progress`], for the run towards a goal, if one is given.
    pub fn progress_for(&self, goal: Option<&SampleGoal>) -> f64 {
        if self.serves(goal) { 1.0 } else { schedule::progress(self, goal) }
    }

    /// The stored form, from which a run can go on.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.run.to_bytes(&self.key)
    }

    /// Reads [`Sample::to_bytes`], of this release or an earlier one.
    ///
    /// # Errors
    /// If the bytes are damaged, or from a later release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        RunState::from_bytes(bytes).map(|(key, run)| Self::new(key, run))
    }

    /// A run that has not begun, with rounds of `scale` times the default size.
    pub(crate) fn empty(key: &SampleKey, seed: u64, scale: f32) -> Self {
        Self::new(*key, RunState::empty(&FrameLayout::of(key), seed, scale))
    }

    /// Runs the remaining rounds.
    pub(crate) fn finished(mut self, goal: Option<&SampleGoal>, control: &Control) -> Result<Self, Error> {
        while !self.serves(goal) {
            self = self.with_round(goal, control)?;
        }
        Ok(self)
    }

    /// The laws for a design with its key and this outer code, on PAM4's grid of SNRs.
    pub(crate) fn laws_for(&self, outer: OuterCode) -> WordLaws<'_> {
        self.laws.for_words(self.key.design.outer(), outer)
    }

    /// The work done so far, in seconds of one core as `StretchSimulator::cost_ns` estimates them.
    pub(crate) fn work(&self) -> f64 {
        self.run.work
    }

    /// The work that it will hold after one more round.
    pub(crate) fn work_after_a_round(&self) -> f64 {
        self.run.work + schedule::next_work(self)
    }

    fn with_round(&self, goal: Option<&SampleGoal>, control: &Control) -> Result<Self, Error> {
        // The general rounds must not depend on the goal.
        let (work, goal) = (schedule::next_work(self), goal.filter(|_| self.run.has_general_rounds));
        let nanoseconds = 1e9 * work * f64::from(self.run.scale);
        let allocation =
            if self.run.has_general_rounds { Allocation::GOAL } else { Allocation::general(self) };
        let batches = match self.run.rounds {
            0 => plan::first(self, nanoseconds),
            _ => plan::next(self, &TargetPoint::new(&self.laws, &self.key, goal), allocation, nanoseconds),
        };
        let mut run = self.run.clone();
        if let Some(goal) = goal {
            run.goal = Some(goal.at_default_effort().to_string());
            run.default_work = schedule::default_work(self, goal);
        }
        let mut next = self.with_batches(run, &batches, work, control)?;
        next.run.has_general_rounds = next.run.has_general_rounds || schedule::ends_general_rounds(&next);
        next.run.is_final = next.serves(goal);
        Ok(next)
    }

    /// The sample of `run`, which is this one's, once a round of these batches is added.
    fn with_batches(
        &self,
        mut run: RunState,
        batches: &[Batch],
        work: f64,
        control: &Control,
    ) -> Result<Self, Error> {
        (run.rounds, run.work) = (run.rounds + 1, run.work + work);
        for (batch, found) in batches.iter().zip(round::run(self, batches, control)?) {
            run.tallies[batch.form][batch.point].merge(&found.tally);
            run.splits.extend(found.split);
        }
        Ok(Self::new(self.key, run))
    }

    fn new(key: SampleKey, run: RunState) -> Self {
        Self { key, laws: Laws::new(FrameLayout::of(&key), &run.tallies, &run.splits), run }
    }
}
