//! From a budget to its answer.

use super::{
    answer::{Choice, Role},
    budget::Budget,
    candidates::{Candidates, Sources, plain_kp4},
    eased::Eased,
    exact,
    goal::Goal,
    sampling,
    transceivers::Transceivers,
    words::{self, Certainty},
};
use crate::{
    Control, Error,
    design::OuterCode,
    optimise::Space,
    report::{Report, Scenario},
    search::VISIBLE_GAIN_DB,
};

/// A budget and its conditions, ready to be searched.
pub(super) struct Question<'a> {
    pub budget: &'a Budget,
    pub candidates: Candidates<'a>,
    pub space: Space,
    pub goal: Goal,
}

impl Question<'_> {
    /// The part of the space that has KP4 as its outer code, unless the budget gives the outer code or rules KP4 out.
    pub fn space_with_kp4(&self) -> Option<Space> {
        let is_open = self.space.outer.is_none() && self.space.max_outer_radius >= OuterCode::KP4.radius();
        is_open.then_some(Space { outer: Some(OuterCode::KP4), ..self.space })
    }
}

/// What a search of either kind finds.
pub(super) struct Found {
    pub simplest: Option<Report>,
    pub best: Option<Report>,
    pub keeps_kp4: Option<Report>,
    /// The best on each modulation, where there are several.
    pub best_of_each: Vec<Report>,
    pub curve: Vec<Report>,
    pub whole_curve: usize,
    pub references: Vec<Report>,
    /// Where nothing will do: the nearest designs outside the budget that do.
    pub eased: Vec<Eased>,
    /// Whether designs are left out because they meet the target below the model's range.
    pub cut_off: bool,
    /// Whether some are left out because the channel's curve ends below their Nyquist frequency.
    pub beyond_the_channel: bool,
    /// How many designs were sampled.
    pub sampled: usize,
}

/// The designs inside a budget that need the least SNR for their complexity. It does not depend on
/// the number of threads.
///
/// # Errors
/// If the budget does not suit the scenario, if a source fails, or if `control` is cancelled.
pub fn choose(
    budget: &Budget,
    scenario: &Scenario,
    sources: &Sources,
    control: &Control,
) -> Result<Choice, Error> {
    let space = budget.space(scenario)?;
    // Otherwise each design would read a pre-FEC BER as its own, and stand on another line.
    let is_open =
        scenario.measured_with().is_none() && (!scenario.link.is_awgn() || budget.transceiver.precode);
    let kp4 = plain_kp4(scenario, space.modulations)?;
    let counter = kp4.with_transceiver(budget.transceiver.as_far_as_fits(&kp4))?;
    let scenario = &if is_open { scenario.measured_behind(&counter) } else { *scenario };
    let candidates = Candidates::new(
        scenario,
        space.modulations,
        Transceivers::new(budget, &scenario.link),
        sources,
        control,
    )?;
    if let Some(ethernet) = candidates.references[0].filter(|_| space.scheme.is_some()) {
        scenario.link.method(&ethernet)?;
    }
    if !candidates.is_sampled() {
        candidates.finish_line_sample()?;
    }
    let goal = Goal::new(budget, scenario, &kp4, candidates.line_snr_db()?);
    let question = Question { budget, candidates, space, goal };
    let found = match question.candidates.is_sampled() {
        true => {
            let show = |found: Found| {
                sources
                    .watcher
                    .into_iter()
                    .for_each(|watcher| watcher(answer(&question, &found, Certainty::Preliminary)))
            };
            sampling::search(&question, &show)?
        }
        false => exact::search(&question)?,
    };
    let is_exact = !question.candidates.is_sampled();
    Ok(answer(&question, &found, if is_exact { Certainty::Exact } else { Certainty::Found }))
}

fn answer(question: &Question, found: &Found, certainty: Certainty) -> Choice {
    let Question { budget, candidates, space, goal } = question;
    let scenario = candidates.scenario;
    let name = |role, title: &str, report: &Report| words::named(role, title, report.clone(), budget, space);
    let picks = [
        (
            Role::Simplest,
            "Simplest that will do",
            found.simplest.as_ref().filter(|_| scenario.point.is_some()),
        ),
        (
            Role::Best,
            if scenario.point.is_some() { "Most margin" } else { "Lowest SNR" },
            found.best.as_ref(),
        ),
    ];
    let mut named: Vec<_> =
        picks.iter().filter_map(|&(role, title, report)| Some(name(role, title, report?))).collect();
    for report in &found.best_of_each {
        named.push(name(Role::BestOfModulation, &format!("Best on {}", report.design.modulation()), report));
    }
    named.extend(found.keeps_kp4.iter().map(|report| name(Role::KeepsKp4, "Best that keeps KP4", report)));
    for Eased { limit, report } in &found.eased {
        named.push(name(Role::Eased, &format!("Nearest with {limit} eased"), report));
    }
    for report in &found.references {
        let title = match report.design.inner() {
            Some(_) if report.lacks_its_interleaver() => "802.3dj without its interleaver",
            Some(_) => "802.3dj",
            None => "KP4 alone",
        };
        named.push(name(Role::Reference, title, report));
    }

    let mut caveats = [candidates.caveats(), words::beyond_tables(space, found.cut_off)].concat();
    caveats.extend(
        scenario
            .link
            .channel
            .filter(|_| found.beyond_the_channel)
            .map(|curve| words::beyond_the_channel(&curve)),
    );
    let certainty = if caveats.is_empty() { certainty } else { certainty.min(Certainty::Found) };
    let sentence = words::sentence(question, found, certainty);
    caveats.extend(goal.per_bit.then(|| words::OFF_THE_CURVE.into()));
    let best = found.best.as_ref();
    let tie =
        best.filter(|_| found.simplest.is_some()).and_then(|best| simplest_tie(&found.curve, best, goal));
    Choice {
        sentence,
        question: words::question(budget, scenario),
        named,
        curve: found.curve.clone(),
        whole_curve: found.whole_curve,
        least_margin_db: budget.margin_db.filter(|_| !budget.all),
        caveats,
        scope: words::scope(space) + &words::how_searched(&candidates.transceivers, found.sampled),
        remarks: tie
            .map(words::tie)
            .into_iter()
            .chain(best.and_then(|best| words::held_back(best, space)))
            .chain(words::on_the_baud_rate(&scenario.link, &found.curve))
            .collect(),
    }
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
