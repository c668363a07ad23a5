//! Where nothing meets a budget: which limit binds, and the nearest design if that one is eased.

use super::{
    answer::{Named, Role},
    budget::{Budget, Latency},
    candidates::Candidates,
    goal::Goal,
    words,
};
use crate::{
    Error,
    optimise::{Objective, Price, Solution, Space},
    report::Report,
    settings,
};

/// How many of the nearest designs may be sampled.
const SAMPLED: usize = 2;

/// A limit, by its key and its name, and the objective for the design that exceeds it least.
type Easing = (&'static str, &'static str, Objective);

/// The nearest design for each limit that binds, the one that has to give least first, and that in words.
pub(super) fn nearest(
    candidates: &Candidates,
    budget: &Budget,
    space: Space,
    goal: &Goal,
    penalty_db: f64,
) -> Result<(Vec<Named>, String), Error> {
    let (mut nearest, mut samples) = (Vec::new(), 0);
    let (singly, at_once): (Vec<_>, Vec<_>) =
        easings(budget, goal.objective(space)).into_iter().partition(|easing| !easing.0.is_empty());
    // All limits at once matter only if no single one does.
    for easings in [singly, at_once] {
        if !nearest.is_empty() {
            break;
        }
        let objectives: Vec<_> = easings.iter().map(|easing| easing.2).collect();
        for ((key, name, _), ranked) in easings.into_iter().zip(candidates.run(&objectives, penalty_db)?) {
            let exact = ranked.exact.first();
            let is_nearer = |ideal: &&Solution| exact.is_none_or(|exact| ideal.price < exact.price);
            let ideal = ranked.ideal.first().filter(is_nearer).filter(|_| samples < SAMPLED);
            samples += usize::from(ideal.is_some());
            for found in ideal.into_iter().chain(exact) {
                let report = candidates.report(found.design)?;
                if goal.is_met(&report) && !space.holds(&report.design) {
                    nearest.push((excess(&space, key, &report), key, name, report));
                    break;
                }
            }
        }
    }
    nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
    let named = |(_, _, name, report): &(f64, &str, &str, Report)| {
        words::named(Role::Eased, &format!("Nearest with {name} eased"), report.clone(), budget, &space)
    };
    let binding = match nearest.first() {
        None if !candidates.caveats().is_empty() => "No design that was tried outside it does either.".into(),
        None => "Easing the limits would not help: no design of the search space does.".into(),
        Some((_, "", _, report)) => {
            let needs: Vec<_> =
                space.broken_by(&report.design).map(|key| words::spending(budget, key, report)).collect();
            format!("No one limit binds alone: {} would do, with {}.", report.design, words::list(&needs))
        }
        Some((_, key, name, report)) => {
            format!(
                "What binds is {name}: with {}, {} would do.",
                words::spending(budget, key, report),
                report.design
            )
        }
    };
    Ok((nearest.iter().map(named).collect(), binding))
}

/// Each limit that the user set, then all of them at once, which has no key.
fn easings(budget: &Budget, goal: Objective) -> Vec<Easing> {
    let (space, usual) = (goal.space, Budget::default());
    let widest = Space {
        min_rate: settings::MIN_RATE.bounds().0,
        max_line_bits: u64::MAX,
        max_payload_bits: u64::MAX,
        max_complexity: f64::INFINITY,
        outer: None,
        scheme: None,
        max_outer_radius: space.max_outer_radius.max(usual.max_outer_radius),
        max_inner_radius: usual.max_inner_radius,
        max_test_bits: usual.max_test_bits,
        ..space
    };
    let Space { min_rate, max_line_bits, max_payload_bits, max_complexity, .. } = widest;
    let Space { max_outer_radius, max_inner_radius, max_test_bits, .. } = widest;
    let latency = if matches!(budget.max_latency, Some(Latency::Nanoseconds(_))) {
        Price::PayloadBits
    } else {
        Price::LineBits
    };
    let all = [
        ("max_overhead", "the overhead", Price::Overhead, Space { min_rate, ..space }),
        ("max_latency", "the latency", latency, Space { max_line_bits, max_payload_bits, ..space }),
        ("max_complexity", "the complexity", Price::Complexity, Space { max_complexity, ..space }),
        ("outer", "the outer code", Price::Complexity, Space { outer: None, ..space }),
        ("scheme", "the scheme", Price::Complexity, Space { scheme: None, ..space }),
        ("max_T", "the largest T", Price::Complexity, Space { max_outer_radius, ..space }),
        ("max_t", "the largest t", Price::Complexity, Space { max_inner_radius, ..space }),
        ("max_J", "the largest J", Price::Complexity, Space { max_test_bits, ..space }),
        ("", "every limit", Price::Overhead, widest),
    ];
    let eased = all.into_iter().filter(|(.., eased)| *eased != space);
    let objective =
        |price, space| Objective { score: goal.score, ..Objective::cheapest(space, price, goal.ceiling_db) };
    eased.map(|(key, name, price, space)| (key, name, objective(price, space))).collect()
}

/// The factor by which a design exceeds a limit. One that is no quantity counts as doubled.
fn excess(space: &Space, key: &str, report: &Report) -> f64 {
    let design = &report.design;
    match key {
        "max_overhead" => words::overhead(design) / (100.0 * (1.0 / space.min_rate - 1.0)),
        "max_latency" => (design.block_bits(true) as f64 / space.max_line_bits as f64)
            .max(design.payload_bits() as f64 / space.max_payload_bits as f64),
        "max_complexity" => report.complexity / space.max_complexity,
        _ => 2.0,
    }
}
