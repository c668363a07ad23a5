//! Runs the search for a budget, and assembles the answer. A *pick* is a design that the answer recommends.

use super::{
    answer::{Choice, Role},
    budget::Budget,
    candidates::{Candidates, Sources, plain_kp4},
    eased::Eased,
    exact,
    goal::Goal,
    sampling,
    sentences::{self, Certainty},
    transceivers::Transceivers,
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

/// The result of the exact search or of the sampled one.
pub(super) struct SearchResult {
    pub simplest: Option<Report>,
    pub best: Option<Report>,
    pub keeps_kp4: Option<Report>,
    /// The best on each modulation, where there are several.
    pub best_of_each: Vec<Report>,
    pub curve: Vec<Report>,
    pub whole_curve: usize,
    pub references: Vec<Report>,
    /// If no design in the budget meets the goal: the nearest designs outside it that do.
    pub eased: Vec<Eased>,
    /// Whether designs are left out because they meet the target below the model's range.
    pub cut_off: bool,
    /// Whether some are left out because the channel's curve ends below their Nyquist frequency.
    pub beyond_the_channel: bool,
    /// How many designs were sampled.
    pub sampled: usize,
}

/// Finds the designs inside a budget that need the least SNR for their complexity. The result does not depend on the
/// number of threads.
///
/// # Errors
/// If the budget does not suit the scenario, if a source fails, or if `control` is cancelled.
///
/// # Examples
/// ```no_run
/// use fec_model::{Control, choose::{Budget, Sources, choose}, report::Scenario, sampled::Sample, weights::Table};
/// let control = Control::default();
/// let mut budget = Budget::default();
/// budget.set("max_overhead", "12.5%")?;
/// // This computes thousands of tables. A real caller looks up the shipped ones.
/// let tables = |code: &_| Table::on_demand(code, &control);
/// let samples = |key: &_| Sample::on_demand(key, &control);
/// let choice = choose(&budget, &Scenario::default(), &Sources::new(&tables, &samples), &control)?;
/// println!("{}", choice.sentence);
/// # Ok::<(), fec_model::Error>(())
/// ```
pub fn choose(
    budget: &Budget,
    scenario: &Scenario,
    sources: &Sources,
    control: &Control,
) -> Result<Choice, Error> {
    let space = budget.space(scenario)?;
    // Fix the receiver that a pre-FEC BER was measured with. Otherwise each design would take the BER as that of its
    // own receiver, and the designs would be compared at different SNRs.
    let is_open =
        scenario.measured_with().is_none() && (!scenario.link.is_awgn() || budget.transceiver.precode);
    let kp4 = plain_kp4(scenario, space.modulations)?;
    let measuring_design = kp4.with_transceiver(budget.transceiver.as_far_as_fits(&kp4))?;
    let scenario = &if is_open { scenario.measured_behind(&measuring_design) } else { *scenario };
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
            let show = |found: SearchResult| {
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
    Ok(answer(&question, &found, if is_exact { Certainty::Exact } else { Certainty::SearchResult }))
}

fn answer(question: &Question, found: &SearchResult, certainty: Certainty) -> Choice {
    let Question { budget, candidates, space, goal } = question;
    let scenario = candidates.scenario;
    let name =
        |role, title: &str, report: &Report| sentences::named(role, title, report.clone(), budget, space);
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

    let mut caveats = [candidates.caveats(), sentences::beyond_tables(space, found.cut_off)].concat();
    caveats.extend(
        scenario
            .link
            .channel
            .filter(|_| found.beyond_the_channel)
            .map(|curve| sentences::beyond_the_channel(&curve)),
    );
    let certainty = if caveats.is_empty() { certainty } else { certainty.min(Certainty::SearchResult) };
    let sentence = sentences::sentence(question, found, certainty);
    caveats.extend(goal.per_bit.then(|| sentences::OFF_THE_CURVE.into()));
    let best = found.best.as_ref();
    let tie =
        best.filter(|_| found.simplest.is_some()).and_then(|best| simplest_tie(&found.curve, best, goal));
    Choice {
        sentence,
        question: sentences::question(budget, scenario),
        named,
        curve: found.curve.clone(),
        whole_curve: found.whole_curve,
        least_margin_db: budget.margin_db.filter(|_| !budget.all),
        caveats,
        scope: sentences::scope(space) + &sentences::how_searched(&candidates.transceivers, found.sampled),
        remarks: tie
            .map(sentences::tie)
            .into_iter()
            .chain(best.and_then(|best| sentences::at_radius_limit(best, space)))
            .chain(sentences::on_the_baud_rate(&scenario.link, &found.curve))
            .collect(),
    }
}

/// The simplest design of a curve that the best does not clearly beat, if it is at least 2% less complex than the best.
fn simplest_tie<'a>(curve: &'a [Report], best: &Report, goal: &Goal) -> Option<&'a Report> {
    let is_tied = |report: &&Report| {
        goal.score(report) - goal.score(best) < tie_tolerance_db(report, best).max(VISIBLE_GAIN_DB)
    };
    curve.iter().find(is_tied).filter(|report| report.complexity < 0.98 * best.complexity)
}

/// Two standard errors of the difference between two required SNRs.
pub(super) fn tie_tolerance_db(one: &Report, other: &Report) -> f64 {
    2.0 * one.required_snr_std_db.unwrap_or(0.0).hypot(other.required_snr_std_db.unwrap_or(0.0))
}
