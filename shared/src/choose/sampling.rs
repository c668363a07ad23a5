//! A choice on a link that has to be sampled.
//!
//! Each [contender](super::contenders) is combined with every transceiver that the budget allows. Short pilot runs are
//! made, two at a time, of the designs that could be a pick if they are as good as the [regression](super::penalty) or
//! their own confidence interval allows. The simplest and the best design then get a final run, which is the sample
//! that `eval` would make. Work is estimated from counts and not from the clock, so the answer is reproducible.

mod pool;
mod prospect;
mod scheduler;

use std::sync::{Mutex, PoisonError};

use self::{
    pool::CandidatePool,
    scheduler::{PilotTask, Scheduler},
};
use super::{
    eased,
    picks::{Question, SearchResult},
    trial::Trial,
};
use crate::{Error, control::try_map, design::Design};

/// At the default effort, in seconds of one core: the usual work of the pilot runs and of the final runs, and that after
/// which no more is begun. A choice takes more than the usual while a pick is in doubt.
const PILOT_WORK: f64 = 15.0;
const FINAL_WORK: f64 = 9.5;
const MOST_WORK: f64 = 41.0;

/// Each modulation after the first adds this fraction of the work above.
const FURTHER_MODULATION: f64 = 0.8;

/// At any effort, the pilot runs get this much.
const LEAST_PILOT_WORK: f64 = 4.0;

/// A final run is not begun with less work left for it than this, as a pilot run would then be more precise.
const LEAST_FINAL_WORK: f64 = 4.2;

/// The work that a whole choice usually takes. It scales the progress that is reported.
const USUAL_WORK: f64 = 27.0;

/// Searches, and shows `watcher` each preliminary result.
pub(super) fn search(question: &Question, watcher: &dyn Fn(SearchResult)) -> Result<SearchResult, Error> {
    let Question { candidates, goal, .. } = question;
    let others = question.space.modulations.each().count() - 1;
    let effort = candidates.scenario.effort * (1.0 + FURTHER_MODULATION * others as f64);
    let done = Mutex::new(0.0);
    let advance = |work: f64| {
        let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += work;
        let share = *done / (USUAL_WORK * effort).max(2.0 * LEAST_PILOT_WORK);
        // The reported progress slows down near its end, as the choice may take longer than usual.
        candidates.control.report(share.min(0.8 + 0.19 * (1.0 - libm::exp(4.0 - 5.0 * share.max(0.8)))));
    };
    advance(0.0);
    // The simplest and the best of each modulation share the final runs. At a low effort the pilot runs get that work too.
    let has_final_runs = FINAL_WORK * effort >= LEAST_FINAL_WORK * (others + 2) as f64;
    let pilot_work =
        ((PILOT_WORK + if has_final_runs { 0.0 } else { FINAL_WORK }) * effort).max(LEAST_PILOT_WORK);
    let (mut pool, mut scheduler) = (CandidatePool::new(question)?, Scheduler::new(has_final_runs));
    loop {
        let (before, next) = (pool.work(), scheduler.next_pair(&pool, pool.work() / pilot_work));
        if next.is_empty() {
            break;
        }
        let take = |task: &PilotTask| match pool.trial(task.entry) {
            Some(trial) => trial.doubled(candidates),
            None => {
                // The first answer comes from the shortest pilot runs.
                let to_beat_db = if before == 0.0 { f64::NEG_INFINITY } else { task.to_beat_db };
                Trial::start(candidates, pool.entries[task.entry].design, task.expected_db, to_beat_db)
            }
        };
        for (task, trial) in next.iter().zip(try_map(&next, take)?) {
            pool.record(task.entry, trial);
        }
        advance(pool.work() - before);
        watcher(pool.found());
        // The first answer does not wait for the line's own sample.
        pool.update_line_snr(candidates)?;
    }
    pool.update_line_snr(candidates)?;

    // A final run can show that a pick is not the best. The next candidate then gets a final run too.
    let most_work =
        if has_final_runs { (MOST_WORK * effort).max(pool.work() + FINAL_WORK * effort) } else { 0.0 };
    let usual_share = FINAL_WORK * effort / (others + 2) as f64;
    loop {
        let open = pool.picks_from_pilots();
        // Most runs end at their usual share, so each may use what the others then leave.
        let for_the_others = open.len().saturating_sub(1) as f64 * usual_share;
        let share = (most_work - pool.work() - for_the_others).min(2.0 * usual_share);
        if open.is_empty() || share < LEAST_FINAL_WORK {
            break;
        }
        let finish =
            |(_, trial): &(usize, Trial)| trial.finished(candidates, goal, [usual_share, share], advance);
        for ((entry, _), trial) in open.iter().zip(try_map(&open, finish)?) {
            pool.record(*entry, trial);
        }
        watcher(pool.found());
    }

    let mut found = pool.found();
    if found.simplest.is_none() && !found.cut_off {
        let (transceiver, penalty_db) = pool.best_transceiver();
        let evaluate = |codes: Design, ideal_db: f64| {
            let design = candidates.transceivers.nearest(codes, transceiver).unwrap_or(codes);
            let trial = Trial::start(candidates, design, ideal_db + penalty_db, f64::INFINITY)?;
            Ok(trial
                .grown_while(candidates, |report| {
                    report.required_snr_db.is_none() || goal.is_undecided(report)
                })?
                .report)
        };
        found.eased = eased::nearest(question, &found.references, penalty_db, &evaluate)?;
    }
    Ok(found)
}
