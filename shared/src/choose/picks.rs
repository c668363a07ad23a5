//! From the objectives of a budget to its curve and its picks.

use super::{
    answer::{Choice, Role},
    budget::Budget,
    candidates::{Candidates, Ranked, Sources, references},
    eased,
    goal::Goal,
    short_list::{family, short_list},
    unresolved::Unresolved,
    words,
};
use crate::{
    Control, Error,
    design::OuterCode,
    link::Method,
    optimise::{Objective, Solution, Space},
    report::{Report, Scenario},
    search::{VISIBLE_GAIN_DB, thinned},
};

/// The designs inside a budget that need the least SNR for their complexity. It does not depend on
/// the number of threads.
pub fn choose(
    budget: &Budget,
    scenario: &Scenario,
    sources: &Sources,
    control: &Control,
) -> Result<Choice, Error> {
    let space = budget.space(scenario)?;
    // Otherwise each design would read a pre-FEC BER as its own, and stand on another line.
    let is_open =
        scenario.measured_with.is_none() && (!scenario.link.is_awgn() || budget.transceiver.precode);
    let scenario = &if is_open { scenario.measured_behind(budget.transceiver) } else { *scenario };
    let candidates = Candidates::new(scenario, budget.transceiver, sources, control)?;
    let [ethernet, kp4] = references()?;
    if space.scheme.is_some() {
        scenario.link.method(&ethernet)?;
    }
    let references = [ethernet, kp4].into_iter().filter(|design| candidates.admits(design));
    let references = references.map(|design| candidates.report(design)).collect::<Result<Vec<_>, _>>()?;
    let goal = Goal::new(budget, scenario, &references);
    let Finals { by_snr, mut finalists, penalty_db } = finals(&candidates, &space, &goal)?;
    finalists.extend(references.iter().filter(|report| space.holds(&report.design)).cloned());
    let unresolved = Unresolved::among(&finalists);
    finalists.retain(|report| report.required_snr_db.is_some());
    finalists
        .sort_by(|a, b| a.complexity.total_cmp(&b.complexity).then(goal.score(a).total_cmp(&goal.score(b))));

    let best_with = |only: Option<OuterCode>| {
        let among = finalists.iter().filter(|report| only.is_none_or(|outer| outer == report.design.outer()));
        among.min_by(|a, b| goal.score(a).total_cmp(&goal.score(b)))
    };
    let (simplest, best) = (finalists.iter().find(|report| goal.is_met(report)), best_with(None));
    let picks = [
        (Role::Simplest, "Simplest that will do", simplest.filter(|_| scenario.point.is_some())),
        (Role::Best, if scenario.point.is_some() { "Most margin" } else { "Lowest SNR" }, best),
        (
            Role::KeepsKp4,
            "Best that keeps KP4",
            best_with(Some(OuterCode::KP4)).filter(|_| space.outer.is_none()),
        ),
    ];
    let name = |role, title, report: &Report| words::named(role, title, report.clone(), budget, &space);
    let mut named: Vec<_> =
        picks.iter().filter_map(|&(role, title, report)| Some(name(role, title, report?))).collect();
    let overall = unresolved.rival_of(best, &goal, |_| true);
    let keeps_kp4 = |report: &Report| space.outer.is_none() && report.design.outer() == OuterCode::KP4;
    let with_kp4 = unresolved.rival_of(picks[2].2, &goal, keeps_kp4).filter(|&one| Some(one) != overall);
    let hopeful = [("May do better", overall), ("May do better with KP4", with_kp4)];
    named.extend(hopeful.iter().filter_map(|&(title, report)| Some(name(Role::Unresolved, title, report?))));
    let (nearest, binding) = match simplest.is_none() && !by_snr.cut_off {
        true => eased::nearest(&candidates, budget, space, &goal, penalty_db)?,
        false => Default::default(),
    };
    named.extend(nearest);
    for report in &references {
        let title = match report.design.inner() {
            Some(_) if report.lacks_its_interleaver() => "802.3dj without its interleaver",
            Some(_) => "802.3dj",
            None => "KP4 alone",
        };
        named.push(name(Role::Reference, title, report));
    }

    // The curve keeps the picks that lie on it, and every design that was sampled.
    let is_exact =
        |report: &&Report| by_snr.exact.iter().any(|found| found.design.ideal() == report.design.ideal());
    let picked = [picks[0].2, best].into_iter().flatten().filter(is_exact);
    let sampled = finalists.iter().filter(|report| report.method == Method::Sampled);
    let shown =
        if budget.all { by_snr.exact.clone() } else { thinned(&by_snr.exact, |found| found.score_db) };
    let curve =
        staircase(candidates.reports(&shown)?.into_iter().chain(picked.chain(sampled).cloned()).collect());

    let mut caveats = [candidates.caveats(), words::beyond_tables(&space, by_snr.cut_off)].concat();
    let is_open = overall.or(with_kp4).is_some() || unresolved.may_improve(&curve);
    caveats.extend(is_open.then(|| words::UNRESOLVED.into()));
    let level = best.filter(|_| simplest.is_some()).and_then(|best| simplest_tie(&curve, best, &goal));
    let sequel = level.map_or(binding, words::level);
    let sentence = words::sentence(budget, scenario, &space, &named, caveats.is_empty(), &sequel);
    caveats.extend(words::interleaved_latency(&named, &space, &scenario.link));
    caveats.extend(goal.per_bit.then(|| words::OFF_THE_CURVE.into()));
    Ok(Choice {
        sentence,
        question: words::question(budget, scenario),
        named,
        whole_curve: whole_size(&by_snr.exact, &curve),
        curve,
        least_margin_db: budget.margin_db.filter(|_| !budget.all),
        caveats,
        scope: words::scope(&space),
    })
}

/// The simplest design of a curve that the best does not clearly beat, if that saves a fiftieth of its complexity.
fn simplest_tie<'a>(curve: &'a [Report], best: &Report, goal: &Goal) -> Option<&'a Report> {
    let is_level = |report: &&Report| {
        goal.score(report) - goal.score(best) < doubt_db(report, best).max(VISIBLE_GAIN_DB)
    };
    curve.iter().find(is_level).filter(|report| report.complexity < 0.98 * best.complexity)
}

/// Two standard errors of the difference between two required SNRs.
pub(super) fn doubt_db(one: &Report, other: &Report) -> f64 {
    2.0 * one.required_snr_std_db.unwrap_or(0.0).hypot(other.required_snr_std_db.unwrap_or(0.0))
}

/// What the objectives of a budget leave.
struct Finals {
    by_snr: Ranked,
    /// The few designs from which the picks are made.
    finalists: Vec<Report>,
    /// What the user's link costs the designs that were ranked by the ideal one, in dB.
    penalty_db: f64,
}

fn finals(candidates: &Candidates, space: &Space, goal: &Goal) -> Result<Finals, Error> {
    let (per_bit, score) = (goal.per_bit, goal.ranking());
    let mut objectives = vec![Objective::curve(*space)];
    // At a given Eb/N0 the margins are in another order than the required SNRs.
    objectives.extend(per_bit.then_some(Objective { score, ..objectives[0] }));
    let keeps_kp4 = Objective { score, ..Objective::best(Space { outer: Some(OuterCode::KP4), ..*space }) };
    let allows_kp4 = space.outer.is_none() && space.max_outer_radius >= OuterCode::KP4.radius();
    objectives.extend(allows_kp4.then_some(keeps_kp4));
    let mut ranked = candidates.run(&objectives, 0.0)?;
    let keeping = ranked.pop_if(|_| allows_kp4).unwrap_or_default();
    let by_margin = &ranked[usize::from(per_bit)];

    let (mut finalists, penalty_db) = short_list(candidates, space, &by_margin.ideal, goal)?;
    for found in &keeping.ideal {
        finalists.extend(family(candidates, space, found.design)?);
    }
    for found in by_margin.exact.last().into_iter().chain(&keeping.exact) {
        finalists.push(candidates.report(found.design)?);
    }
    // The first with the margin may be too close to call, which takes its standard error to tell.
    let has_margin = |found: &&Solution| goal.score_db.is_some_and(|most| found.score_db <= most + 1e-6);
    for found in by_margin.exact.iter().filter(has_margin) {
        let report = candidates.report(found.design)?;
        if goal.is_met(&report) {
            finalists.push(report);
            break;
        }
    }
    Ok(Finals { by_snr: ranked.swap_remove(0), finalists, penalty_db })
}

/// The reports that need less SNR than every one that is no more complex, by rising complexity.
pub(super) fn staircase(mut reports: Vec<Report>) -> Vec<Report> {
    let snr_db = |report: &Report| report.required_snr_db.unwrap_or(f64::INFINITY);
    reports.retain(|report| report.required_snr_db.is_some());
    reports.sort_by(|a, b| a.complexity.total_cmp(&b.complexity).then(snr_db(a).total_cmp(&snr_db(b))));
    reports.dedup_by(|next, kept| snr_db(next) >= snr_db(kept));
    reports
}

/// The designs of `curve`, and the exact ones that were thinned out of it though no sampled one beats them.
fn whole_size(exact: &[Solution], curve: &[Report]) -> usize {
    let is_hidden = |found: &&Solution| {
        let simpler = curve.partition_point(|report| report.complexity <= found.price);
        curve[..simpler].last().is_some_and(|report| report.required_snr_db > Some(found.score_db + 1e-9))
    };
    curve.len() + exact.iter().filter(is_hidden).count()
}
