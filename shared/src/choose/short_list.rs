//! The few designs that are sampled on a link which no table describes.
//!
//! One sample serves every T, so each design brings its family: the same N, M and inner code with
//! every T that the budget allows. Bursts cost a small T far more than the ideal link suggests, so
//! the family of the best design tells how small a T is worth another sample.

use super::{candidates::Candidates, goal::Goal};
use crate::{
    Error,
    design::{Design, OuterCode},
    optimise::{Solution, Space},
    report::Report,
};

/// The figures of the best design of an `ideal` curve and of two simpler ones that are likely to do,
/// each with its family. Also how much higher the best one's score is on the user's link.
pub(super) fn short_list(
    candidates: &Candidates,
    space: &Space,
    ideal: &[Solution],
    goal: &Goal,
) -> Result<(Vec<Report>, f64), Error> {
    let Some(best) = ideal.last() else { return Ok((Vec::new(), 0.0)) };
    let penalty_db = goal.score(&candidates.report(best.design)?) - best.score_db;
    let penalty_db = if penalty_db.is_finite() { penalty_db } else { 0.0 };
    let mut reports = family(candidates, space, best.design)?;

    let radius = |design: &Design| design.outer().radius();
    let least_radius =
        reports.iter().filter(|report| goal.is_met(report)).map(|report| radius(&report.design)).min();
    let is_likely = |found: &&Solution| {
        least_radius.is_some_and(|least| radius(&found.design) >= least)
            && found.score_db + penalty_db <= goal.clear_score_db()
    };
    let likely: Vec<_> = ideal.iter().filter(is_likely).collect();
    if let Some(simplest) = likely.first() {
        let halfway = likely.iter().find(|found| found.price >= simplest.price.midpoint(best.price));
        for found in [simplest].into_iter().chain(halfway) {
            reports.extend(family(candidates, space, found.design)?);
        }
    }
    Ok((reports, penalty_db))
}

/// The figures of a design under each T that keeps it inside the space.
pub(super) fn family(candidates: &Candidates, space: &Space, design: Design) -> Result<Vec<Report>, Error> {
    let with_radius = |radius| {
        let outer = OuterCode::new(design.outer().length(), radius, design.outer().symbol_bits()).ok()?;
        Design::new(outer, design.inner(), design.outer_words()).ok().filter(|design| space.holds(design))
    };
    (1..=OuterCode::MAX_RADIUS).filter_map(with_radius).map(|design| candidates.report(design)).collect()
}
