//! From the races of a budget to its curve and its picks.

use super::{
    answer::{Choice, Role},
    budget::Budget,
    eased,
    field::{Field, Sources, references},
    race::{Found, Race},
    space::Space,
    words,
};
use crate::{
    Control, Error,
    channel::decibels,
    design::OuterCode,
    report::{Report, Scenario},
    search::thinned,
    units::Axis,
};

/// A margin that is clear of two standard errors for any shipped table. Designs outside the budget,
/// and those that have yet to be sampled, are looked for with at least this much.
const CLEAR_MARGIN_DB: f64 = 0.05;
/// Beside the best, the simplest designs that need at most this much more SNR are sampled, in dB.
const SPREAD_DB: [f64; 2] = [0.25, 0.75];

/// The designs inside a budget that need the least SNR for their complexity. It does not depend on
/// the number of threads.
pub fn choose(
    budget: &Budget,
    scenario: &Scenario,
    sources: &Sources,
    control: &Control,
) -> Result<Choice, Error> {
    let space = budget.space(scenario)?;
    let field = Field::new(scenario, budget.transceiver, sources, control)?;
    let [ethernet, kp4] = references()?;
    if space.scheme.is_some() {
        scenario.link.method(&ethernet)?;
    }
    let references =
        [("802.3dj", ethernet), ("KP4 alone", kp4)].into_iter().filter(|(_, design)| field.admits(design));
    let references = references.map(|(title, design)| Ok((title, field.report(design)?)));
    let references = references.collect::<Result<Vec<_>, Error>>()?;
    let goal = Goal::new(budget, scenario, &references);

    // At a given Eb/N0 the margins are in another order than the required SNRs.
    let by_margin = Race { per_bit: goal.per_bit, ..Race::curve(space) };
    let keeps_kp4 =
        Race { per_bit: goal.per_bit, ..Race::best(Space { outer: Some(OuterCode::KP4), ..space }) };
    let allows_kp4 = space.outer.is_none() && space.max_outer_radius >= OuterCode::KP4.radius();
    let races =
        [Some(Race::curve(space)), goal.per_bit.then_some(by_margin), allows_kp4.then_some(keeps_kp4)];
    let ranked = field.run(&races.into_iter().flatten().collect::<Vec<_>>(), 0.0)?;
    let (by_snr, by_margin, keeping) =
        (&ranked[0], &ranked[usize::from(goal.per_bit)], ranked.last().filter(|_| allows_kp4));

    // The few designs from which the picks are made.
    let mut finalists = Vec::new();
    for found in
        by_margin.exact.iter().filter(|found| goal.score_db.is_some_and(|most| found.score_db <= most + 1e-6))
    {
        finalists.push(field.report(found.design)?);
        if finalists.last().is_some_and(|report| goal.is_met(report)) {
            break;
        }
    }
    let (sampled, penalty_db) = short_list(&field, &by_margin.ideal, &goal)?;
    let kp4_designs = keeping.into_iter().flat_map(|ranked| ranked.exact.iter().chain(&ranked.ideal));
    for found in by_margin.exact.last().into_iter().chain(kp4_designs) {
        finalists.push(field.report(found.design)?);
    }
    // A reference that fits is a candidate like any other where it had to be sampled.
    let fitting = references.iter().map(|(_, report)| report).filter(|report| space.holds(&report.design));
    finalists.extend(sampled.into_iter().chain(fitting.filter(|_| field.is_sampled()).cloned()));
    finalists.retain(|report| report.required_snr_db.is_some());
    finalists
        .sort_by(|a, b| a.complexity.total_cmp(&b.complexity).then(goal.score(a).total_cmp(&goal.score(b))));

    let best = |only: Option<OuterCode>| {
        let among = finalists.iter().filter(|report| only.is_none_or(|outer| outer == report.design.outer()));
        among.min_by(|a, b| goal.score(a).total_cmp(&goal.score(b)))
    };
    let simplest = finalists.iter().find(|report| goal.is_met(report));
    let picks = [
        (Role::Simplest, "Simplest that will do", simplest),
        (Role::Best, if scenario.point.is_some() { "Most margin" } else { "Lowest SNR" }, best(None)),
        (Role::KeepsKp4, "Best that keeps KP4", best(Some(OuterCode::KP4)).filter(|_| allows_kp4)),
    ];
    let name = |role, title, report: &Report| words::named(role, title, report.clone(), budget, &space);
    let mut named: Vec<_> =
        picks.iter().filter_map(|&(role, title, report)| Some(name(role, title, report?))).collect();

    let mut binding = String::new();
    let is_unmet = if scenario.point.is_some() { simplest.is_none() } else { finalists.is_empty() };
    if is_unmet && !by_margin.cut_off {
        let race = Race { per_bit: goal.per_bit, ceiling_db: goal.clear_score_db(), ..Race::curve(space) };
        let suffices = |report: &Report| {
            report.required_snr_db.is_some() && (scenario.point.is_none() || goal.is_met(report))
        };
        let nearest;
        (nearest, binding) = eased::nearest(&field, budget, race, penalty_db, &suffices)?;
        named.extend(nearest);
    }
    named.extend(references.iter().map(|(title, report)| name(Role::Reference, title, report)));

    let shown =
        if budget.all { by_snr.exact.clone() } else { thinned(&by_snr.exact, |found| found.score_db) };
    let is_on_curve = |report: &&Report| {
        field.is_sampled() || by_snr.exact.iter().any(|found| found.design.ideal() == report.design.ideal())
    };
    let added = if field.is_sampled() {
        finalists.iter().collect()
    } else {
        vec![simplest, best(None)].into_iter().flatten().collect::<Vec<_>>()
    };
    let curve = staircase(
        field.reports(&shown)?.into_iter().chain(added.into_iter().filter(is_on_curve).cloned()).collect(),
    );

    let mut caveats = [field.caveats(), words::beyond_tables(&space, by_snr.cut_off)].concat();
    let searched_all = caveats.is_empty();
    if goal.per_bit {
        caveats.push("At one Eb/N0 each rate gets another SNR, so the picks, which go by margin, may lie off the curve.".into());
    }
    Ok(Choice {
        sentence: words::sentence(budget, scenario, &named, searched_all, &binding),
        question: words::question(budget, scenario),
        named,
        whole_curve: whole_size(&by_snr.exact, &curve),
        curve,
        least_margin_db: budget.margin_db.filter(|_| !budget.all),
        caveats,
        scope: words::scope(&space),
    })
}

/// What a design has to do at the operating point.
struct Goal {
    margin_db: f64,
    /// See [`Race::per_bit`].
    per_bit: bool,
    /// The highest score that leaves the margin, if there is a point.
    score_db: Option<f64>,
}

impl Goal {
    /// The point's SNR is read off a reference, as a pre-FEC BER means another on each link.
    fn new(budget: &Budget, scenario: &Scenario, references: &[(&str, Report)]) -> Self {
        let per_bit = scenario.point.is_some_and(|point| point.axis == Axis::EbN0);
        let goal = Self { margin_db: budget.margin_db.unwrap_or(0.0), per_bit, score_db: None };
        let line =
            references.iter().rev().find_map(|(_, report)| Some(report.snr_db? - goal.offset_db(report)));
        Self { score_db: line.map(|line_db| line_db - goal.margin_db), ..goal }
    }

    fn offset_db(&self, report: &Report) -> f64 {
        if self.per_bit { decibels(report.rate) } else { 0.0 }
    }

    fn score(&self, report: &Report) -> f64 {
        report.required_snr_db.unwrap_or(f64::INFINITY) - self.offset_db(report)
    }

    /// The highest score that leaves the margin, and no doubt that the point is met.
    fn clear_score_db(&self) -> f64 {
        self.score_db.map_or(f64::INFINITY, |score_db| score_db - (CLEAR_MARGIN_DB - self.margin_db).max(0.0))
    }

    fn is_met(&self, report: &Report) -> bool {
        let doubt_db = 2.0 * report.required_snr_std_db.unwrap_or(0.0);
        report.margin_db.is_some_and(|margin_db| margin_db >= self.margin_db && margin_db > doubt_db)
    }
}

/// Samples the best of a curve on the ideal link, and two simpler ones: if the best has margin to
/// spare, the simplest that would do with the same penalty is one of them. Returns that penalty too.
fn short_list(field: &Field, ideal: &[Found], goal: &Goal) -> Result<(Vec<Report>, f64), Error> {
    let Some(best) = ideal.last() else { return Ok((Vec::new(), 0.0)) };
    let mut reports = vec![field.report(best.design)?];
    let penalty_db = Some(goal.score(&reports[0]) - best.score_db).filter(|db| db.is_finite()).unwrap_or(0.0);
    let spare_db = goal.clear_score_db() - penalty_db - CLEAR_MARGIN_DB - best.score_db;
    let steps = if spare_db > 0.0 && spare_db.is_finite() { [spare_db / 2.0, spare_db] } else { SPREAD_DB };
    for step_db in steps {
        let simpler = ideal.iter().find(|found| found.score_db <= best.score_db + step_db).unwrap_or(best);
        reports.push(field.report(simpler.design)?);
    }
    Ok((reports, penalty_db))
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
fn whole_size(exact: &[Found], curve: &[Report]) -> usize {
    let is_hidden = |found: &&Found| {
        let simpler = curve.partition_point(|report| report.complexity <= found.price);
        curve[..simpler].last().is_some_and(|report| report.required_snr_db > Some(found.score_db + 1e-9))
    };
    curve.len() + exact.iter().filter(is_hidden).count()
}
