//! A choice on a link that tables or exact formulas describe.

use super::{
    eased,
    picks::{Question, SearchResult},
};
use crate::{
    Error,
    design::OuterCode,
    optimise::{Objective, Solution},
    report::Report,
    search::thinned,
};

/// Searches the whole space by branch and bound.
pub(super) fn search(question: &Question) -> Result<SearchResult, Error> {
    let Question { budget, candidates, space, goal } = question;
    let (per_bit, score) = (goal.per_bit, goal.ranking());
    let mut objectives = vec![Objective::curve(*space)];
    // At a given Eb/N0 each design sees a different SNR, because their rates differ. Ranking by margin then needs an
    // objective of its own.
    objectives.extend(per_bit.then_some(Objective { score, ..objectives[0] }));
    let with_kp4 = question.space_with_kp4();
    objectives.extend(with_kp4.map(|space| Objective { score, ..Objective::best(space) }));
    let mut ranked = candidates.run(&objectives, 0.0)?;
    let keeping = ranked.pop_if(|_| with_kp4.is_some()).unwrap_or_default();
    let (by_snr, by_margin) = (&ranked[0], &ranked[usize::from(per_bit)].exact);

    let by_score = |a: &Report, b: &Report| goal.score(a).total_cmp(&goal.score(b));
    let mut standards = Vec::new();
    for codes in candidates.references.into_iter().flatten().filter(|design| candidates.admits(design)) {
        let variants = candidates.transceivers.of_reference(codes).into_iter();
        let reports =
            variants.map(|design| candidates.report_on(design, None)).collect::<Result<Vec<_>, _>>()?;
        standards.extend(reports.into_iter().min_by(by_score));
    }
    let mut finalists =
        candidates.reports(&[&by_margin[by_margin.len().saturating_sub(1)..], &keeping.exact].concat())?;
    // The simplest design with the margin may have it only within its error bar. That shows only in a full report,
    // which has the standard error.
    for found in
        by_margin.iter().filter(|found| goal.score_db.is_some_and(|most| found.score_db <= most + 1e-6))
    {
        let report = candidates.report_on(found.design, None)?;
        if goal.is_met(&report) {
            finalists.push(report);
            break;
        }
    }
    finalists.extend(standards.iter().filter(|report| space.holds(&report.design)).cloned());
    finalists.retain(|report| report.required_snr_db.is_some());
    finalists.sort_by(|a, b| a.complexity.total_cmp(&b.complexity).then(by_score(a, b)));
    let best_with = |only: Option<OuterCode>| {
        let among = finalists.iter().filter(|report| only.is_none_or(|outer| outer == report.design.outer()));
        among.min_by(|a, b| by_score(a, b)).cloned()
    };
    let (simplest, best) = (finalists.iter().find(|report| goal.is_met(report)).cloned(), best_with(None));

    // Thinning the curve must not remove the picks that lie on it.
    let is_on_it =
        |report: &&Report| by_snr.exact.iter().any(|found| found.design.ideal() == report.design.ideal());
    let picked =
        simplest.iter().filter(|_| candidates.scenario.point.is_some()).chain(&best).filter(is_on_it);
    let shown =
        if budget.all { by_snr.exact.clone() } else { thinned(&by_snr.exact, |found| found.score_db) };
    let curve = pareto_curve(candidates.reports(&shown)?.into_iter().chain(picked.cloned()).collect());
    let eased = match simplest.is_none() && !by_snr.cut_off {
        true => eased::nearest(question, &standards, 0.0, &|design, _| candidates.report_on(design, None))?,
        false => Vec::new(),
    };
    Ok(SearchResult {
        keeps_kp4: best_with(Some(OuterCode::KP4)).filter(|_| space.outer.is_none()),
        whole_curve: whole_size(&by_snr.exact, &curve),
        references: standards,
        cut_off: by_snr.cut_off,
        best_of_each: Vec::new(),
        beyond_the_channel: false,
        sampled: 0,
        simplest,
        best,
        curve,
        eased,
    })
}

/// The reports that need less SNR than every one that is no more complex, by rising complexity.
pub(super) fn pareto_curve(mut reports: Vec<Report>) -> Vec<Report> {
    let snr_db = |report: &Report| report.required_snr_db.unwrap_or(f64::INFINITY);
    reports.retain(|report| report.required_snr_db.is_some());
    reports.sort_by(|a, b| a.complexity.total_cmp(&b.complexity).then(snr_db(a).total_cmp(&snr_db(b))));
    reports.dedup_by(|next, kept| snr_db(next) >= snr_db(kept));
    reports
}

/// The number of designs in `curve`, plus those that thinning removed from it.
fn whole_size(exact: &[Solution], curve: &[Report]) -> usize {
    let is_hidden = |found: &&Solution| {
        let simpler = curve.partition_point(|report| report.complexity <= found.price);
        curve[..simpler].last().is_some_and(|report| report.required_snr_db > Some(found.score_db + 1e-9))
    };
    curve.len() + exact.iter().filter(is_hidden).count()
}
