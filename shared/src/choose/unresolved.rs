//! Sampled designs that have only a bound on their SNR. No pick can be one, so an answer has to tell of them.

use super::goal::Goal;
use crate::{report::Report, search::VISIBLE_GAIN_DB};

/// The finalists with a bound in place of a required SNR.
pub(super) struct Unresolved(Vec<Report>);

impl Unresolved {
    pub fn among(finalists: &[Report]) -> Self {
        Self(finalists.iter().filter(|report| report.required_snr_at_least_db.is_some()).cloned().collect())
    }

    /// Of those that `competes` lets in, the one with the lowest bound, if that leaves it room to beat `pick`.
    pub fn rival_of(
        &self,
        pick: Option<&Report>,
        goal: &Goal,
        competes: impl Fn(&Report) -> bool,
    ) -> Option<&Report> {
        let to_beat = pick.map_or(f64::INFINITY, |pick| goal.score(pick)) - VISIBLE_GAIN_DB;
        let hopeful = self.0.iter().filter(|report| competes(report) && goal.least_score(report) < to_beat);
        hopeful.min_by(|a, b| goal.least_score(a).total_cmp(&goal.least_score(b)))
    }

    /// Whether one of them may belong on `curve`, which rises in complexity.
    pub fn may_improve(&self, curve: &[Report]) -> bool {
        self.0.iter().any(|report| {
            let simpler = curve.iter().rfind(|other| other.complexity <= report.complexity);
            simpler.is_none_or(|simpler| report.required_snr_at_least_db < simpler.required_snr_db)
        })
    }
}
