//! A choice on a link that has to be sampled.
//!
//! Each [contender](super::contenders) comes with every transceiver that is open. Pilot runs go, two at a time, to those
//! that could be a pick if they are as good as the [regression](super::penalty) or their own range allows. The simplest
//! and the best then get the sample that `eval` gives them. Work is counted and not timed, so an answer repeats.

mod field;
mod turns;

use std::sync::{Mutex, PoisonError};

use self::{
    field::Field,
    turns::{Turn, Turns},
};
use super::{
    eased,
    picks::{Found, Question},
    trial::Trial,
};
use crate::{Error, control::try_map, design::Design};

/// At the default effort, in seconds of one core: the work of the pilot runs, and the most in all.
const PILOT_WORK: f64 = 17.5;
const MOST_WORK: f64 = 27.0;

/// Each modulation after the first adds this share of that.
const FURTHER_MODULATION: f64 = 0.8;

/// At any effort, the pilot runs get this much.
const LEAST_PILOT_WORK: f64 = 4.0;

/// A final run is not begun with less work left for it than this, as a pilot run would then be more precise.
const LEAST_FINAL_WORK: f64 = 4.2;

/// What the whole choice usually takes, for its progress.
const USUAL_WORK: f64 = 27.0;

/// Searches, and shows `watcher` each preliminary result.
pub(super) fn search(question: &Question, watcher: &dyn Fn(Found)) -> Result<Found, Error> {
    let Question { candidates, goal, .. } = question;
    let others = question.space.modulations.each().count() - 1;
    let effort = candidates.scenario.effort * (1.0 + FURTHER_MODULATION * others as f64);
    let done = Mutex::new(0.0);
    let advance = |work: f64| {
        let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += work;
        let share = *done / (USUAL_WORK * effort).max(2.0 * LEAST_PILOT_WORK);
        // It slows down near its end, as it may take longer than usual.
        candidates.control.report(share.min(0.8 + 0.19 * (1.0 - libm::exp(4.0 - 5.0 * share.max(0.8)))));
    };
    advance(0.0);
    let (mut field, mut turns) = (Field::new(question)?, Turns::default());
    // The simplest and the best of each modulation share the final runs. At a low effort the pilot runs get that work too.
    let final_work = Some((MOST_WORK - PILOT_WORK) * effort)
        .filter(|work| *work >= LEAST_FINAL_WORK * (others + 2) as f64);
    let final_work = final_work.unwrap_or(0.0);
    let pilot_work = (MOST_WORK * effort - final_work).max(LEAST_PILOT_WORK);
    loop {
        let (before, next) = (field.work(), turns.next_pair(&field, field.work() / pilot_work));
        if next.is_empty() {
            break;
        }
        if before == 0.0 {
            // The first answer comes from the shortest pilot runs, which the turn then doubles.
            let start = |turn: &Turn| {
                Trial::start(
                    candidates,
                    field.entries[turn.entry].design,
                    turn.expected_db,
                    f64::NEG_INFINITY,
                )
            };
            for (turn, trial) in next.iter().zip(try_map(&next, start)?) {
                field.record(turn.entry, trial);
            }
            watcher(field.found());
        }
        let take = |turn: &Turn| match field.trial(turn.entry) {
            Some(trial) => trial.doubled(candidates),
            None => {
                Trial::start(candidates, field.entries[turn.entry].design, turn.expected_db, turn.to_beat_db)
            }
        };
        for (turn, trial) in next.iter().zip(try_map(&next, take)?) {
            field.record(turn.entry, trial);
        }
        advance(field.work() - before);
        watcher(field.found());
        // The first answer does not wait for the line's own sample.
        field.settle_the_line(candidates)?;
    }
    field.settle_the_line(candidates)?;

    // A final run can undo a pick, and the next in line then gets one.
    let most_work = field.work() + final_work;
    loop {
        let open = field.picks_from_pilots();
        let share = (most_work - field.work()) / open.len().max(1) as f64;
        if open.is_empty() || share < LEAST_FINAL_WORK {
            break;
        }
        let finish = |(_, trial): &(usize, Trial)| trial.finished(candidates, share, advance);
        for ((entry, _), trial) in open.iter().zip(try_map(&open, finish)?) {
            field.record(*entry, trial);
        }
        watcher(field.found());
    }

    let mut found = field.found();
    if found.simplest.is_none() && !found.cut_off {
        let (transceiver, penalty_db) = field.best_transceiver();
        let judge = |codes: Design, ideal_db: f64| {
            let design = candidates.transceivers.nearest(codes, transceiver).unwrap_or(codes);
            let trial = Trial::start(candidates, design, ideal_db + penalty_db, f64::INFINITY)?;
            Ok(trial
                .grown_while(candidates, |report| report.required_snr_db.is_none() || goal.is_open(report))?
                .report)
        };
        found.eased = eased::nearest(question, &found.references, penalty_db, &judge)?;
    }
    Ok(found)
}
