//! What a design has to do at the operating point.

use super::budget::Budget;
use crate::{
    channel::decibels,
    design::Design,
    optimise::{Objective, Score, Space},
    report::{Outcome, Report, Scenario},
    units::Axis,
};

/// A margin, in dB, that exceeds two standard errors for any shipped table. Designs outside the budget, and those that
/// have yet to be sampled, are searched for with at least this margin.
const CLEAR_MARGIN_DB: f64 = 0.05;

/// The operating point and the margin, in the terms of an objective.
pub(super) struct Goal {
    has_point: bool,
    margin_db: f64,
    /// Whether designs are ranked by [`Score::RequiredSnrPerBit`].
    pub per_bit: bool,
    /// The highest score that leaves the margin, if there is a point.
    pub score_db: Option<f64>,
}

impl Goal {
    /// `line_db` is the SNR of the operating point for the design `any`. All designs are compared on the same line.
    pub fn new(budget: &Budget, scenario: &Scenario, any: &Design, line_db: Option<f64>) -> Self {
        let per_bit = scenario.point.is_some_and(|point| point.axis == Axis::EbN0)
            && scenario.measuring_design().is_none();
        let margin_db = budget.margin_db.unwrap_or(0.0);
        let goal = Self { has_point: scenario.point.is_some(), margin_db, per_bit, score_db: None };
        Self { score_db: line_db.map(|line_db| line_db - goal.offset_db(any) - margin_db), ..goal }
    }

    /// The score that sorts designs by their margins.
    pub fn ranking(&self) -> Score {
        if self.per_bit { Score::RequiredSnrPerBit } else { Score::RequiredSnr }
    }

    /// A design's required SNR less its score.
    pub fn offset_db(&self, design: &Design) -> f64 {
        if self.per_bit { decibels(design.rate()) } else { 0.0 }
    }

    /// The design's score. The lower it is, the more margin the design has.
    pub fn score(&self, report: &Report) -> f64 {
        report.upper_snr_db().unwrap_or(f64::INFINITY) - self.offset_db(&report.design)
    }

    /// The highest score that leaves both the requested margin and [`CLEAR_MARGIN_DB`].
    pub fn clear_score_db(&self) -> f64 {
        self.score_db.map_or(f64::INFINITY, |score_db| score_db - (CLEAR_MARGIN_DB - self.margin_db).max(0.0))
    }

    /// The objective for the designs of a space whose score is at most [`Goal::clear_score_db`].
    pub fn objective(&self, space: Space) -> Objective {
        Objective { score: self.ranking(), ceiling_db: self.clear_score_db(), ..Objective::curve(space) }
    }

    /// Whether a design meets the point with the margin, or with no point reaches the target at all.
    pub fn is_met(&self, report: &Report) -> bool {
        match self.has_point {
            true => {
                report.outcome == Some(Outcome::Meets) && report.least_margin_db() >= Some(self.margin_db)
            }
            false => report.upper_snr_db().is_some(),
        }
    }

    /// Whether a longer sample could show that a design meets the point.
    pub fn is_undecided(&self, report: &Report) -> bool {
        !self.is_met(report) && report.outcome != Some(Outcome::Misses)
    }
}
