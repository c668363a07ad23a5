//! Short runs that compare designs. They sample only near the SNR that one goal needs.

use super::{
    Sample, SampleGoal, SampleKey,
    focus::Focus,
    plan::{self, Aim},
};
use crate::{Control, Error, weights::DEFAULT_SEED};

/// Pilot runs have random numbers of their own, so that the design which they favour is then judged by others.
const SEED: u64 = DEFAULT_SEED + 1;

/// The work of the first round, in seconds of one core: for a short stretch, and for the longest.
const FIRST_WORK: [f64; 2] = [0.1, 0.3];

/// The symbols of that short stretch, times the cost of weighing each. The cost grows with the depth of a group.
const SHORT_STRETCH: f64 = 1100.0;

/// The work of the round that tries splitting, in first rounds.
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
        let (form, [least, most]) = (&sample.laws.frame.forms[0], FIRST_WORK);
        let size = (form.rows * form.period_symbols / form.period) as f64 * (1.0 + form.group as f64 / 8.0);
        let work = (least * size / SHORT_STRETCH).clamp(least, most);
        // Without a curve for the first error, later rounds would not know where to go.
        for tries in [1.0, 2.0] {
            if !sample.laws.has_seen_errors() {
                let batches = plan::first_near(&sample, expected_db, 1e9 * tries * work);
                sample = sample.with_batches(sample.run.clone(), &batches, tries * work, control)?;
            }
        }
        let pilot = Self { sample, goal }.with_round(false, work, control)?;
        pilot.with_round(true, EXPLORING_WORK * work, control)
    }

    /// The same run after as much work again.
    pub fn doubled(&self, control: &Control) -> Result<Self, Error> {
        self.with_round(false, self.sample.work(), control)
    }

    fn with_round(&self, explores: bool, work: f64, control: &Control) -> Result<Self, Error> {
        let Self { sample, goal } = self;
        let focus = Focus::new(&sample.laws, &sample.key, Some(goal));
        let batches = plan::next(sample, &focus, Aim::pilot(explores), 1e9 * work);
        Ok(Self { sample: sample.with_batches(sample.run.clone(), &batches, work, control)?, goal: *goal })
    }
}
