//! The size of each round, and when a run ends.
//!
//! Work is in seconds of one core, as estimated from counts of operations. Every run begins with the same *general*
//! rounds, which are of use for any T and target. Rounds for a goal follow only if those leave its required SNR too
//! uncertain. A sample of single inner words takes the place of a table: it has fewer general rounds, and others only
//! at an effort above 1.

use super::{Sample, SampleGoal, target_point::TargetPoint};

/// The work of each general round. The first samples every SNR.
const GENERAL_ROUNDS: [f64; 5] = [0.6, 0.8, 1.2, 0.8, 0.8];

/// The general round, from 0, that tries splitting whether or not it seems to be needed.
pub(super) const EXPLORING_ROUND: u32 = 2;

/// The general rounds end after that one once the typical code's standard error is this, in dB.
const ENOUGH_FOR_TYPICAL_DB: f64 = 0.005;

/// A round for a goal does half the work so far, within these limits, or a sixth of it if that is more.
const ROUND_FOR_GOAL: [f64; 2] = [1.6, 3.6];

/// At the default effort no round for a goal begins after this much work.
const MOST_WORK: f64 = 21.0;

/// The standard error in dB that is enough for a goal: after the general rounds, and after the most work.
/// So a hard link takes longer than an easy one, but ends as soon as its figure is of use.
const ENOUGH_FOR_GOAL_DB: [f64; 2] = [0.0125, 0.034];

/// The work of the next round.
pub(super) fn next_work(sample: &Sample) -> f64 {
    let (run, [least, most]) = (&sample.run, ROUND_FOR_GOAL);
    if run.has_general_rounds {
        (run.work / 2.0).clamp(least, most).max(run.work / 6.0)
    } else {
        GENERAL_ROUNDS[(run.rounds as usize).min(GENERAL_ROUNDS.len() - 1)]
    }
}

/// Whether the general rounds end here.
pub(super) fn ends_general_rounds(sample: &Sample) -> bool {
    let rounds = sample.run.rounds;
    let is_precise = || TargetPoint::new(&sample.laws, &sample.key, None).error_db() <= ENOUGH_FOR_TYPICAL_DB;
    rounds as usize >= GENERAL_ROUNDS.len()
        || (rounds > EXPLORING_ROUND && (sample.key.serves_any_length() || is_precise()))
}

/// Whether a run for this goal ends here.
pub(super) fn ends(sample: &Sample, goal: &SampleGoal) -> bool {
    let run = &sample.run;
    if goal.effort > 1.0 {
        return default_work(sample, goal).is_some_and(|work| run.work >= goal.effort * work);
    }
    if default_work_on_record(sample, goal).is_some() {
        return true;
    }
    let least: f64 = GENERAL_ROUNDS[..=EXPLORING_ROUND as usize].iter().sum();
    let is_long_enough = run.has_general_rounds || (goal.effort < 1.0 && run.work >= goal.effort * least);
    let ([first, last], general) = (ENOUGH_FOR_GOAL_DB, GENERAL_ROUNDS.iter().sum::<f64>());
    let enough_db = first + (last - first) * ((run.work - general) / (MOST_WORK - general)).max(0.0);
    let is_precise = || {
        TargetPoint::new(&sample.laws, &sample.key, Some(goal)).error_at_the_ends_db()
            <= enough_db / goal.effort.sqrt()
    };
    is_long_enough && (sample.key.serves_any_length() || run.work >= goal.effort * MOST_WORK || is_precise())
}

/// The work after which a run for this goal ended at the default effort, if it has got that far.
pub(super) fn default_work(sample: &Sample, goal: &SampleGoal) -> Option<f64> {
    default_work_on_record(sample, goal)
        .or_else(|| ends(sample, &goal.at_default_effort()).then_some(sample.run.work))
}

fn default_work_on_record(sample: &Sample, goal: &SampleGoal) -> Option<f64> {
    sample.run.default_work.filter(|_| sample.goal() == Some(goal.at_default_effort()))
}

/// The share of the run that is done, if it takes as long as it may.
pub(super) fn progress(sample: &Sample, goal: Option<&SampleGoal>) -> f64 {
    let most = match goal {
        Some(goal) => goal.effort * default_work_on_record(sample, goal).unwrap_or(MOST_WORK),
        None => GENERAL_ROUNDS.iter().sum(),
    };
    (sample.run.work / most).min(0.99)
}
