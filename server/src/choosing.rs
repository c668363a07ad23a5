//! Runs the model's `choose` and `rivals` on the stored tables and samples, for both the command line and the API.

use fec_model::{
    Control,
    choose::{self, Budget, Choice, Rivals, Role, Sources},
    design::Design,
    report::{Report, Scenario},
    sampled::SampleKey,
    settings,
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    error::Error,
    evaluation::{self, DEFAULT_BASELINE, Evaluation, Evaluator},
    results::Results,
};

/// A design of a choice's curve.
#[derive(Serialize, ToSchema)]
pub struct Row {
    /// Its figures, as `eval` gives them.
    #[serde(flatten)]
    evaluation: Evaluation,
    /// The roles that it has in the answer.
    picks: Vec<Role>,
}

/// The budget with these settings, unless two of them contradict each other.
pub fn budget<'a>(given: impl Iterator<Item = (&'a str, &'a str)> + Clone) -> Result<Budget, Error> {
    if given.clone().filter(|(key, _)| ["max_overhead", "min_rate"].contains(key)).count() > 1 {
        return Err(Error::Input("max_overhead and min_rate are the same limit: give one of the two".into()));
    }
    // `no_precode` is set last, so that a conflict with `precode` is found in whichever order they were given.
    let (last, first): (Vec<_>, Vec<_>) = given.partition(|(key, _)| *key == settings::NO_PRECODE.key);
    let mut budget = Budget::default();
    first.into_iter().chain(last).try_for_each(|(key, text)| budget.set(key, text))?;
    Ok(budget)
}

/// The designs that fit a budget. `watcher` sees each preliminary answer.
pub fn choice(
    results: &Results,
    budget: &Budget,
    scenario: &Scenario,
    control: &Control,
    watcher: &(dyn Fn(Choice) + Sync),
) -> Result<Choice, Error> {
    with_sources(results, None, scenario, control, |sources| {
        choose::choose(budget, scenario, &sources.watched(watcher), control)
    })
}

/// The listed designs of a choice. Each carries the choice's caveats in its note.
pub fn rows(results: &Results, choice: &Choice, scenario: &Scenario) -> Result<Vec<Row>, Error> {
    let evaluator = Evaluator::new(*scenario, evaluation::baseline(DEFAULT_BASELINE)?, results)?;
    let row = |report: &Report| {
        let own = choice.named.iter().filter(|named| named.report.design == report.design);
        let (picks, mut report) = (own.map(|named| named.role).collect(), report.clone());
        choice.caveats.iter().for_each(|caveat| report.add_note(caveat.trim_end_matches('.')));
        Row { evaluation: evaluator.beside_baseline(report), picks }
    };
    Ok(choice.listed().map(row).collect())
}

/// The designs that dominate `design`, and the nearest trade-offs.
pub fn rivals(
    results: &Results,
    design: Design,
    scenario: &Scenario,
    control: &Control,
) -> Result<Rivals, Error> {
    with_sources(results, Some(design), scenario, control, |sources| {
        choose::rivals(design, scenario, sources, control)
    })
}

/// Runs `work` with the stored tables and samples. The sample of the user's `own` design is refined for its target, so
/// that its figures match those of `eval`.
fn with_sources<T>(
    results: &Results,
    own: Option<Design>,
    scenario: &Scenario,
    control: &Control,
    work: impl FnOnce(&Sources) -> Result<T, fec_model::Error>,
) -> Result<T, Error> {
    let samples = |key: &SampleKey| {
        let goal = own.filter(|design| SampleKey::of(design, &scenario.link) == Some(*key));
        let goal = goal.map(|design| scenario.sample_goal(&design));
        results.sample(key, goal.as_ref(), control, |_| ()).map_err(|error| match error {
            Error::Cancelled => fec_model::Error::Cancelled,
            other => fec_model::Error::Invalid { field: "sample", message: other.to_string() },
        })
    };
    Ok(work(&Sources::new(&results.tables(control), &samples))?)
}
