//! The model's choices, on the stored tables and samples. The command line and the API share them.

use fec_model::{
    Control,
    choose::{self, Budget, Choice, Rivals, Sources},
    design::Design,
    report::{Report, Scenario},
    sampled::SampleKey,
};

use crate::{
    error::Error,
    evaluation::{self, DEFAULT_BASELINE, Evaluation, Evaluator},
    results::Results,
};

/// The designs that fit a budget.
pub fn choice(
    results: &Results,
    budget: &Budget,
    scenario: &Scenario,
    control: &Control,
) -> Result<Choice, Error> {
    with_sources(results, None, scenario, control, |sources| {
        choose::choose(budget, scenario, sources, control)
    })
}

/// The listed designs of a choice as `eval` gives them. Each carries the choice's caveats in its note.
pub fn rows(results: &Results, choice: &Choice, scenario: &Scenario) -> Result<Vec<Evaluation>, Error> {
    let evaluator = Evaluator::new(*scenario, evaluation::baseline(DEFAULT_BASELINE)?, results)?;
    let row = |report: &Report| {
        let mut report = report.clone();
        choice.caveats.iter().for_each(|caveat| report.add_note(caveat.trim_end_matches('.')));
        evaluator.beside_baseline(report)
    };
    Ok(choice.listed().map(row).collect())
}

/// What beats a design outright, and the nearest trades.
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

/// A short list gets one round of each sample for each unit of effort, or as much as is stored. The design
/// `in_full` has the sample, and so the figures, that `eval` gives it.
fn with_sources<T>(
    results: &Results,
    in_full: Option<Design>,
    scenario: &Scenario,
    control: &Control,
    work: impl FnOnce(&Sources) -> Result<T, fec_model::Error>,
) -> Result<T, Error> {
    let samples = |key: &SampleKey| {
        let sample = match in_full.filter(|design| SampleKey::of(design, &scenario.link) == Some(*key)) {
            Some(design) => results.sample(key, Some(&scenario.sample_goal(&design)), control, |_| ()),
            None if scenario.line_sample_key() == Some(*key) => results.sample(key, None, control, |_| ()),
            None => (1..scenario.effort.ceil() as u32)
                .fold(results.next_round(key, None, None, control), |last, _| {
                    results.next_round(key, None, Some(&last?), control)
                }),
        };
        sample.map_err(|error| match error {
            Error::Cancelled => fec_model::Error::Cancelled,
            other => fec_model::Error::Invalid { field: "sample", message: other.to_string() },
        })
    };
    Ok(work(&Sources::new(&results.tables(control), &samples))?)
}
