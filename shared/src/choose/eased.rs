//! When no design in a budget meets the target, finds the nearest design that does if a limit is relaxed.

use super::{
    budget::{Budget, Latency},
    picks::Question,
    sentences,
};
use crate::{
    Error,
    control::try_map,
    cost,
    design::Design,
    optimise::{Objective, Price, Space},
    report::Report,
    settings,
};

/// On a link that is sampled: the most limits for which a design is sampled, and how many times the search is run if it
/// finds no design that meets the goal.
const SAMPLED_LIMITS: usize = 2;
const TRIES: usize = 2;

/// A design that has to be sampled is searched for with this much extra margin, in dB, as its penalty is only a guess.
const SPARE_DB: f64 = 0.08;

/// A design outside the budget that meets the goal.
pub(super) struct Eased {
    /// The limit that it exceeds, in words.
    pub limit: &'static str,
    pub report: Report,
}

/// A limit, by its key and its name, and the objective for the design that exceeds it least.
type Easing = (&'static str, &'static str, Objective);

/// Evaluates codes on the user's link, given the SNR that they need on AWGN.
type Evaluate<'a> = &'a (dyn Fn(Design, f64) -> Result<Report, Error> + Sync);

/// The nearest design for each limit, starting with the limit that is exceeded least. Designs that have to be sampled
/// are expected to need `penalty_db` more than on AWGN. If none is found, the result is one of the `references` that
/// meets the goal, if there is one.
pub(super) fn nearest(
    question: &Question,
    references: &[Report],
    penalty_db: f64,
    evaluate: Evaluate,
) -> Result<Vec<Eased>, Error> {
    let Question { budget, candidates, space, goal } = question;
    let meets_goal = |report: &Report| goal.is_met(report) && !space.holds(&report.design);
    let (singly, at_once): (Vec<_>, Vec<_>) = easings(budget, goal.objective(*space))
        .into_iter()
        .filter(|_| candidates.has_tables())
        .partition(|easing| !easing.0.is_empty());
    let mut nearest: Vec<(Easing, Report)> = Vec::new();
    // All limits are relaxed at once only if relaxing a single one is not enough.
    for easings in [singly, at_once] {
        let (objectives, mut penalty_db): (Vec<_>, _) =
            (easings.iter().map(|easing| easing.2).collect(), penalty_db);
        for _ in 0..TRIES {
            if !nearest.is_empty() || easings.is_empty() {
                break;
            }
            let mut to_sample = Vec::new();
            for (&easing, ranked) in easings.iter().zip(candidates.run(&objectives, penalty_db + SPARE_DB)?) {
                let exact = ranked.exact.first();
                nearest.extend(
                    candidates
                        .reports(&ranked.exact)?
                        .into_iter()
                        .filter(meets_goal)
                        .map(|report| (easing, report)),
                );
                let is_nearer = |price: f64| exact.is_none_or(|exact| price < exact.price);
                to_sample.extend(
                    ranked.ideal.first().filter(|ideal| is_nearer(ideal.price)).map(|&ideal| (easing, ideal)),
                );
            }
            to_sample.retain(|(_, ideal)| !space.holds(&ideal.design));
            to_sample.sort_by(|a, b| {
                excess(space, a.0.0, &a.1.design).total_cmp(&excess(space, b.0.0, &b.1.design))
            });
            to_sample.truncate(SAMPLED_LIMITS);
            let reports = try_map(&to_sample, |(_, ideal)| {
                evaluate(ideal.design, ideal.score_db + goal.offset_db(&ideal.design))
            })?;
            let penalties = to_sample
                .iter()
                .zip(&reports)
                .map(|((_, ideal), report)| goal.score(report) - ideal.score_db);
            let least_db = penalties.filter(|penalty_db| penalty_db.is_finite()).reduce(f64::min);
            for ((easing, _), report) in
                to_sample.into_iter().zip(reports).filter(|(_, report)| meets_goal(report))
            {
                nearest.retain(|(other, _)| other.0 != easing.0);
                nearest.push((easing, report));
            }
            let Some(least_db) = least_db else { break };
            penalty_db = least_db.max(penalty_db + SPARE_DB);
        }
    }
    nearest.sort_by(|a, b| excess(space, a.0.0, &a.1.design).total_cmp(&excess(space, b.0.0, &b.1.design)));
    let mut nearest: Vec<_> =
        nearest.into_iter().map(|((_, limit, _), report)| Eased { limit, report }).collect();
    let reference = references.iter().find(|report| nearest.is_empty() && meets_goal(report));
    nearest.extend(reference.map(|report| Eased { limit: "the limits", report: report.clone() }));
    Ok(nearest)
}

/// One relaxation for each limit that the user set, then one of all limits at once, whose key is empty.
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
        ("", "the limits", Price::Overhead, widest),
    ];
    let eased = all.into_iter().filter(|(.., eased)| *eased != space);
    let objective =
        |price, space| Objective { score: goal.score, ..Objective::cheapest(space, price, goal.ceiling_db) };
    eased.map(|(key, name, price, space)| (key, name, objective(price, space))).collect()
}

/// The factor by which a design exceeds a limit. For any limit but overhead, latency and complexity it is taken as 2.
fn excess(space: &Space, key: &str, design: &Design) -> f64 {
    match key {
        "max_overhead" => sentences::overhead(design) / (100.0 * (1.0 / space.min_rate - 1.0)),
        "max_latency" => (design.block_bits(true) as f64 / space.max_line_bits as f64)
            .max((design.frames_in_a_block() * design.payload_bits()) as f64 / space.max_payload_bits as f64),
        "max_complexity" => cost::complexity(design) / space.max_complexity,
        _ => 2.0,
    }
}
