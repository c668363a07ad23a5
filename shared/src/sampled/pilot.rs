//! Short runs that compare designs. They sample only near the SNR that one goal needs.

use super::{
    Sample, SampleGoal, SampleKey,
    plan::{self, Allocation},
    target_point::TargetPoint,
};
use crate::{
    Control, Error,
    design::{Design, InnerCode},
    weights::DEFAULT_SEED,
};

/// Pilot runs have their own seed, so that the final run of the design that they favour is independent of them.
const SEED: u64 = DEFAULT_SEED + 1;

/// The work of the first round, in seconds of one core: for a short stretch, and for the longest.
const FIRST_WORK: [f64; 2] = [0.1, 0.3];

/// The symbols of that short stretch, times the cost of weighing each. The cost grows with the depth of a group.
const SHORT_STRETCH: f64 = 1100.0;

/// The work of the round that tries splitting, as a multiple of the first round's.
const EXPLORING_WORK: f64 = 3.0;

/// A pilot run.
#[derive(Clone)]
pub(crate) struct Pilot {
    pub sample: Sample,
    goal: SampleGoal,
}

impl Pilot {
    /// The shortest run that gives a range, for a goal that is expected to need about `expected_db` at the slicer.
    pub fn start(
        key: &SampleKey,
        goal: SampleGoal,
        expected_db: f64,
        control: &Control,
    ) -> Result<Self, Error> {
        let expected_db = expected_db - key.design.modulation().snr_offset_db();
        let mut sample = Sample::empty(key, SEED, 1.0);
        let form = &sample.laws.frame.forms[0];
        let work = first_work((form.rows * form.period_symbols / form.period) as f64, form.group as f64);
        // Later rounds are planned from the curve of Pr(V ≥ 1), so sampling goes on if there is none yet.
        for tries in [1.0, 2.0] {
            if !sample.laws.has_seen_errors() {
                let batches = plan::first_near(&sample, expected_db, 1e9 * tries * work);
                sample = sample.with_batches(sample.run.clone(), &batches, tries * work, control)?;
            }
        }
        let pilot = Self { sample, goal }.with_round(false, work, control)?;
        pilot.with_round(true, EXPLORING_WORK * work, control)
    }

    /// Roughly the work of a run of this design that is started and then doubled.
    pub fn expected_work(design: &Design) -> f64 {
        let depth = f64::from(design.transceiver().interleave);
        let in_word = |inner: InnerCode| {
            design.constellation().symbols_for(inner.line_bits_on(design.modulation(), true))
        };
        2.0 * (2.0 + EXPLORING_WORK) * first_work(depth * f64::from(design.inner().map_or(0, in_word)), depth)
    }

    /// This run, extended to twice its work.
    pub fn doubled(&self, control: &Control) -> Result<Self, Error> {
        self.with_round(false, self.sample.work(), control)
    }

    fn with_round(&self, explores: bool, work: f64, control: &Control) -> Result<Self, Error> {
        let Self { sample, goal } = self;
        let target_point = TargetPoint::new(&sample.laws, &sample.key, Some(goal));
        let batches = plan::next(sample, &target_point, Allocation::pilot(explores), 1e9 * work);
        Ok(Self { sample: sample.with_batches(sample.run.clone(), &batches, work, control)?, goal: *goal })
    }
}

/// The work of the first round, for a stretch of so many symbols in groups of this depth.
fn first_work(symbols: f64, depth: f64) -> f64 {
    let [least, most] = FIRST_WORK;
    (least * (symbols * (1.0 + depth / 8.0)) / SHORT_STRETCH).clamp(least, most)
}
