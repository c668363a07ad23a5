//! Where nothing meets a budget: the nearest design that does if a limit is eased.

use super::{
    budget::{Budget, Latency},
    picks::Question,
    words,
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

/// On a link that is sampled: for how many limits a design is, and how often the search goes on if none will do.
const SAMPLED_LIMITS: usize = 2;
const TRIES: usize = 2;

/// Such a design is looked for with this much more to spare, in dB, as its penalty is only a guess.
const SPARE_DB: f64 = 0.08;

/// A design outside the budget that will do.
pub(super) struct Eased {
    /// The limit that it exceeds, in words.
    pub limit: &'static str,
    pub report: Report,
}

/// A limit, by its key and its name, and the objective for the design that exceeds it least.
type Easing = (&'static str, &'static str, Objective);

/// The figures of these codes on the user's link, given the SNR that they need on AWGN.
type Judge<'a> = &'a (dyn Fn(Design, f64) -> Result<Report, Error> + Sync);

/// The nearest design for each limit, the one that has to give least first. Designs that have to be sampled are
/// expected to need `penalty_db` more than on AWGN. If none is found, one of the `references` may do.
pub(super) fn nearest(
    question: &Question,
    references: &[Report],
    penalty_db: f64,
    judge: Judge,
) -> Result<Vec<Eased>, Error> {
    let Question { budget, candidates, space, goal } = question;
    let will_do = |report: &Report| goal.is_met(report) && !space.holds(&report.design);
    let (singly, at_once): (Vec<_>, Vec<_>) = easings(budget, goal.objective(*space))
        .into_iter()
        .filter(|_| candidates.has_tables())
        .partition(|easing| !easing.0.is_empty());
    let mut nearest: Vec<(Easing, Report)> = Vec::new();
    // All limits at once matter only if no single one does.
    for easings in [singly, at_once] {
        let (objectives, mut penalty_db): (Vec<_>, _) =
            (easings.iter().map(|easing| easing.2).collect(), penalty_db);
        for _ in 0..TRIES {
            if !nearest.is_empty() || easings.is_empty() {
                break;
            }
            let mut hopes = Vec::new();
            for (&easing, ranked) in easings.iter().zip(candidates.run(&objectives, penalty_db + SPARE_DB)?) {
                let exact = ranked.exact.first();
                nearest.extend(
                    candidates
                        .reports(&ranked.exact)?
                        .into_iter()
                        .filter(will_do)
                        .map(|report| (easing, report)),
                );
                let is_nearer = |price: f64| exact.is_none_or(|exact| price < exact.price);
                hopes.extend(
                    ranked.ideal.first().filter(|ideal| is_nearer(ideal.price)).map(|&ideal| (easing, ideal)),
                );
            }
            hopes.retain(|(_, ideal)| !space.holds(&ideal.design));
            hopes.sort_by(|a, b| {
                excess(space, a.0.0, &a.1.design).total_cmp(&excess(space, b.0.0, &b.1.design))
            });
            hopes.truncate(SAMPLED_LIMITS);
            let reports = try_map(&hopes, |(_, ideal)| {
                judge(ideal.design, ideal.score_db + goal.offset_db(&ideal.design))
            })?;
            let penalties =
                hopes.iter().zip(&reports).map(|((_, ideal), report)| goal.score(report) - ideal.score_db);
            let least_db = penalties.filter(|penalty_db| penalty_db.is_finite()).reduce(f64::min);
            for ((easing, _), report) in hopes.into_iter().zip(reports).filter(|(_, report)| will_do(report))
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
    let reference = references.iter().find(|report| nearest.is_empty() && will_do(report));
    nearest.extend(reference.map(|report| Eased { limit: "the limits", report: report.clone() }));
    Ok(nearest)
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
        ("", "the limits", Price::Overhead, widest),
    ];
    let eased = all.into_iter().filter(|(.., eased)| *eased != space);
    let objective =
        |price, space| Objective { score: goal.score, ..Objective::cheapest(space, price, goal.ceiling_db) };
    eased.map(|(key, name, price, space)| (key, name, objective(price, space))).collect()
}

/// The factor by which a design exceeds a limit. One that is no quantity counts as doubled.
fn excess(space: &Space, key: &str, design: &Design) -> f64 {
    match key {
        "max_overhead" => words::overhead(design) / (100.0 * (1.0 / space.min_rate - 1.0)),
        "max_latency" => (design.block_bits(true) as f64 / space.max_line_bits as f64)
            .max((design.frames_in_a_block() * design.payload_bits()) as f64 / space.max_payload_bits as f64),
        "max_complexity" => cost::complexity(design) / space.max_complexity,
        _ => 2.0,
    }
}
