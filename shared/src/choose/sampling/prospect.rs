//! A simpler design that may meet the goal, but with too little margin for a pilot run to show it.

use super::pool::CandidatePool;
use crate::{
    choose::penalty::{Estimate, Penalties},
    numeric::q,
};

/// The margin that a design must have for a final run to show that it meets the goal, in dB.
pub(super) const FINAL_MARGIN_DB: f64 = 0.03;

/// A design whose pilot run is imprecise needs more: this share of that run's standard error, up to so many dB.
const FOR_A_HARD_DESIGN: [f64; 2] = [0.25, 0.06];

/// Where a pilot run gives only a range, about this share of the final runs narrow it enough for a verdict.
const HARD_DESIGN_RESOLVED: f64 = 0.6;

/// The standard error of a final run, in dB.
const FINAL_STD_DB: f64 = 0.015;

/// A prospect gets a final run if it is expected to save this share of the complexity: in place of the simplest pick's own
/// final run, and where that pick needs none.
const WORTH_A_RUN: [f64; 2] = [0.04, 0.01];

#[derive(Clone, Copy)]
pub(super) struct Prospect {
    pub entry: usize,
    /// The probability that a final run shows that it meets the goal.
    pub chance: f64,
    /// ln of the complexity to beat over its own.
    pub saving: f64,
}

impl Prospect {
    /// Of the entries that have had a pilot run, the one with the largest expected saving.
    pub fn best(pool: &CandidatePool, penalties: &Penalties) -> Option<Self> {
        let (line_db, to_beat) = (pool.goal.score_db?, pool.complexity_to_beat()?);
        let simpler = pool
            .tried()
            .filter(|(_, entry, trial)| entry.fits && entry.complexity < to_beat && trial.is_pilot());
        let prospects = simpler.filter_map(|(index, entry, trial)| {
            let ([share, most_db], Estimate { snr_db, std_db }) =
                (FOR_A_HARD_DESIGN, pool.estimate(index, penalties)?);
            let margin_db = FINAL_MARGIN_DB + (share * trial.estimate?.std_db).min(most_db);
            let chance = q((snr_db - entry.offset_db + margin_db - line_db) / std_db.hypot(FINAL_STD_DB));
            let chance =
                chance * if trial.report.required_snr_db.is_some() { 1.0 } else { HARD_DESIGN_RESOLVED };
            Some(Self { entry: index, chance, saving: libm::log(to_beat / entry.complexity) })
        });
        prospects.max_by(|a, b| a.expected_saving().total_cmp(&b.expected_saving()))
    }

    pub fn expected_saving(&self) -> f64 {
        self.chance * self.saving
    }

    pub fn is_worth_a_run(&self, pool: &CandidatePool) -> bool {
        let is_exact =
            pool.simplest().and_then(|entry| pool.trial(entry)).is_some_and(|trial| trial.work == 0.0);
        self.expected_saving() > WORTH_A_RUN[usize::from(is_exact)]
    }
}
