//! `eval --beaten-by`: lists the designs that dominate a given one.

use fec_model::{
    choose::{Rival, Rivals},
    design::{Design, OuterCode},
    report::{Report, Scenario},
    search::Query,
    units::Metric,
};
use serde::Serialize;

use super::figures;
use crate::{
    choosing,
    commands::{
        output::{Format, Listing, wrapped},
        progress, readable,
        search::INCOMPLETE,
    },
    error::Error,
    evaluation::{Evaluation, Evaluator},
    results::Results,
};

/// How many designs of each list the readable output shows.
const SHOWN: usize = 5;

#[derive(Serialize)]
struct Beaten<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    beaten_outright: &'a str,
    beaten_outright_by: &'a [Evaluation],
    nearest_trades: &'a [Trade<'a>],
    #[serde(flatten)]
    by_gap: &'a ByGap,
    beaten_notes: &'a [String],
}

#[derive(Serialize)]
struct Trade<'a> {
    #[serde(flatten)]
    evaluation: Evaluation,
    gains: &'a str,
    gives_up: &'a str,
}

/// The members of the front at the design's rate that are no worse in gap, complexity and latency.
#[derive(Default, Serialize)]
struct ByGap {
    beaten_by: Vec<Evaluation>,
    beaten_by_same_outer: Vec<Evaluation>,
    best_same_outer: Vec<Evaluation>,
}

#[derive(Serialize)]
struct Row<'a> {
    list: &'static str,
    #[serde(flatten)]
    evaluation: &'a Evaluation,
}

/// Prints the design, the designs that dominate it, the nearest trade-offs, and those with a smaller gap at its rate.
pub fn print(
    evaluation: &Evaluation,
    scenario: Scenario,
    baseline: Design,
    results: &Results,
    format: &Format,
) -> Result<(), Error> {
    let report = &evaluation.report;
    let mut notes = Vec::new();
    let by_gap = by_gap(report, scenario, baseline, results, &mut notes)?;
    let rivals = progress::with_progress("Searching", |control| {
        choosing::rivals(results, report.design, &scenario, control)
    })?;
    let evaluator = Evaluator::new(scenario, baseline, results)?;
    let evaluate = |rival: &Rival| evaluator.beside_baseline(rival.report.clone());
    let outright: Vec<_> = rivals.outright.iter().map(evaluate).collect();
    let trades = rivals.trades.iter().map(|rival| Trade {
        evaluation: evaluate(rival),
        gains: &rival.gains,
        gives_up: &rival.gives_up,
    });
    let trades: Vec<_> = trades.collect();

    let lists = [
        ("design", std::slice::from_ref(evaluation)),
        ("beaten_by", &by_gap.beaten_by),
        ("beaten_by_same_outer", &by_gap.beaten_by_same_outer),
        ("best_same_outer", &by_gap.best_same_outer),
        ("beaten_outright_by", &outright),
    ];
    let rows =
        lists.iter().flat_map(|&(list, all)| all.iter().map(move |evaluation| Row { list, evaluation }));
    let traded = trades.iter().map(|trade| Row { list: "nearest_trades", evaluation: &trade.evaluation });
    let whole = Beaten {
        evaluation,
        beaten_outright: &rivals.sentence,
        beaten_outright_by: &outright,
        nearest_trades: &trades,
        by_gap: &by_gap,
        beaten_notes: &[&rivals.caveats[..], &notes].concat(),
    };
    if !format.is_readable() {
        whole.beaten_notes.iter().for_each(|note| tracing::info!("{note}"));
    }
    format.print(&whole, &rows.chain(traded).collect::<Vec<_>>(), || {
        let notes: String = notes.iter().map(|note| wrapped(note)).collect();
        let gaps = if Query::can_rank(report) { readable_gaps(&by_gap, report) } else { String::new() };
        format!(
            "{}\n\n{}\n{gaps}{notes}",
            figures::readable(evaluation).trim_end(),
            readable_rivals(&rivals, report)
        )
    })
}

fn by_gap(
    report: &Report,
    scenario: Scenario,
    baseline: Design,
    results: &Results,
    notes: &mut Vec<String>,
) -> Result<ByGap, Error> {
    if !Query::can_rank(report) {
        notes.push(
            "The fronts by gap are for AWGN, exact LLRs and all test patterns, so their lists are empty here.".into(),
        );
        return Ok(ByGap::default());
    }
    // A front is searched at one FER. A target in another metric would mean a different FER for each design, so this
    // design's FER is used.
    let at_fer = scenario.with_target(Metric::Fer, report.target_fer);
    let query = Query::around(report);
    query
        .validate()
        .map_err(|error| Error::Input(format!("no front can be searched for this design, as {error}")))?;
    let evaluator = Evaluator::new(at_fer, baseline, results)?;
    let front = progress::front_under(results, &query, &at_fer)?;
    notes.extend(front.incomplete.then(|| format!("By gap, {INCOMPLETE}.")));
    let mut lists = ByGap { beaten_by: evaluator.members(&front.beating(report))?, ..ByGap::default() };
    let outer = report.design.outer();
    if outer.symbol_bits() == OuterCode::DEFAULT_SYMBOL_BITS {
        let front = progress::front_under(results, &Query { outer: Some(outer), ..query }, &at_fer)?;
        lists.beaten_by_same_outer = evaluator.members(&front.beating(report))?;
        lists.best_same_outer = evaluator.members(&front.best_in_latency_of(&report.design))?;
    } else {
        notes.push("The search covers only B = 10, so no design in it has this outer code.".into());
    }
    Ok(lists)
}

fn readable_rivals(rivals: &Rivals, own: &Report) -> String {
    let outright = &rivals.outright[..rivals.outright.len().min(SHOWN)];
    let designs = outright.iter().chain(&rivals.trades).map(|rival| rival.report.design);
    let listing = Listing::by_snr(designs.chain([own.design]), &own.scenario());
    let mut text =
        wrapped(&rivals.sentence) + &rivals.caveats.iter().map(|caveat| wrapped(caveat)).collect::<String>();
    text += &format!("\n  {}This design:\n  {}", listing.header(), listing.line(own));
    for (heading, list) in [("No worse in anything", outright), ("A trade", &rivals.trades)] {
        for rival in list {
            let sides = [
                (!rival.gains.is_empty()).then(|| rival.gains.clone()),
                (!rival.gives_up.is_empty()).then(|| format!("but {}", rival.gives_up)),
                rival.too_close_to_call.then(|| "with the SNRs too close to call".into()),
            ];
            let sides: Vec<String> = sides.into_iter().flatten().collect();
            text += &format!(
                "{}  {}",
                wrapped(&format!("{heading}: {}", sides.join(", "))),
                listing.line(&rival.report)
            );
        }
    }
    if rivals.outright.len() > SHOWN {
        text +=
            &format!("--csv and --json list all {} that are no worse in anything.\n", rivals.outright.len());
    }
    text + &listing.key() + &wrapped(&rivals.scope)
}

fn readable_gaps(lists: &ByGap, own: &Report) -> String {
    let (query, outer) = (Query::around(own), own.design.outer());
    let listed = |all: &[Evaluation]| {
        let shown = || all.iter().take(SHOWN).map(|one| &one.report);
        let table =
            Listing::by_gap(shown().map(|report| report.design), &own.scenario(), false).table(shown());
        match all.len() {
            0 => "None.\n".into(),
            1..=SHOWN => table,
            count => format!("{table}These have the smallest gaps; --csv and --json list all {count}.\n"),
        }
    };
    let keeping = match lists.beaten_by_same_outer.is_empty() {
        true => format!(
            "No design with {outer} beats it. These are the best with that code and no more latency:\n{}",
            listed(&lists.best_same_outer)
        ),
        false => format!("Those with the same outer code, {outer}:\n{}", listed(&lists.beaten_by_same_outer)),
    };
    let needing_more =
        lists.beaten_by.iter().filter(|one| one.report.required_snr_db > own.required_snr_db).count();
    let needing_more = (needing_more > 0 && own.required_snr_db.is_some())
        .then(|| format!(" A smaller gap is not a lower SNR: {needing_more} of these need more."));
    let as_fer = (own.target_metric != Metric::Fer)
        .then(|| format!(" (for this design, FER {})", readable::rate(own.target_fer)));
    let heading = format!(
        "By the gap to capacity, with no padding: at least as good in gap, complexity and latency, on the front at \
         rate {} ± {} and {}{}.{}",
        query.rate,
        query.rate_tolerance,
        own.scenario().target_text(),
        as_fer.unwrap_or_default(),
        needing_more.unwrap_or_default()
    );
    format!("{}{}\n{keeping}", wrapped(&heading), listed(&lists.beaten_by))
}
