//! `eval --beaten-by`

use fec_model::{
    design::{Design, OuterCode},
    report::Scenario,
    search::Query,
    units::Metric,
};
use serde::Serialize;

use super::figures;
use crate::{
    commands::{output::Format, progress, readable},
    error::Error,
    evaluation::{Evaluation, Evaluator},
    results::Results,
};

/// How many of each list the readable form shows.
const SHOWN: usize = 10;

#[derive(Serialize)]
struct Beaten<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    beaten_by: &'a [Evaluation],
    beaten_by_same_outer: &'a [Evaluation],
    best_same_outer: &'a [Evaluation],
}

#[derive(Serialize)]
struct Row<'a> {
    list: &'static str,
    #[serde(flatten)]
    evaluation: &'a Evaluation,
}

/// Prints the design, the members of its rate's front that beat it, and the best with its outer code.
pub fn print(
    evaluation: &Evaluation,
    scenario: Scenario,
    baseline: Design,
    results: &Results,
    format: &Format,
) -> Result<(), Error> {
    let report = &evaluation.report;
    // Fronts are at a FER. A target in another unit means another FER for each design.
    let at_fer = scenario.with_target(Metric::Fer, report.target_fer);
    let query = Query::around(report);
    query
        .validate()
        .map_err(|error| Error::Input(format!("no front can be searched for this design, as {error}")))?;
    let evaluator = Evaluator::new(at_fer, baseline, results)?;
    let outer = report.design.outer();
    let any = evaluator.members(&progress::front(results, &query)?.beating(report))?;
    let (same, best) = if outer.symbol_bits() == OuterCode::DEFAULT_SYMBOL_BITS {
        let front = progress::front(results, &Query { outer: Some(outer), ..query.clone() })?;
        let best = front.best_in_latency_of(&report.design);
        (evaluator.members(&front.beating(report))?, evaluator.members(&best)?)
    } else {
        tracing::info!("the search covers only B = 10, so no design in it has this outer code");
        Default::default()
    };

    let lists = [
        ("design", std::slice::from_ref(evaluation)),
        ("beaten_by", &any),
        ("beaten_by_same_outer", &same),
        ("best_same_outer", &best),
    ];
    let rows: Vec<_> = lists
        .iter()
        .flat_map(|&(list, all)| all.iter().map(move |evaluation| Row { list, evaluation }))
        .collect();
    let whole = Beaten { evaluation, beaten_by: &any, beaten_by_same_outer: &same, best_same_outer: &best };
    format.print(&whole, &rows, || {
        let keeping = if same.is_empty() {
            format!(
                "Nothing that keeps {outer} beats it. The best that keep it, with no more latency:\n{}",
                listed(&best)
            )
        } else {
            format!("The same, keeping {outer}:\n{}", listed(&same))
        };
        format!(
            "{}\n\nAt least as good in gap, complexity and latency, \
             on the front at rate {} ± {} and FER {}:\n{}\n{keeping}\n{}",
            figures::readable(evaluation).trim_end(),
            query.rate,
            query.rate_tolerance,
            readable::rate(query.target_fer),
            listed(&any),
            readable::design_key(false)
        )
    })
}

fn listed(evaluations: &[Evaluation]) -> String {
    let table = readable::designs(evaluations.iter().take(SHOWN).map(|one| &one.report), false);
    match evaluations.len() {
        0 => "None.\n".into(),
        1..=SHOWN => table,
        all => format!("{table}These have the smallest gaps; --csv and --json list all {all}.\n"),
    }
}
