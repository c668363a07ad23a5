//! The sentences of an answer.

use super::{
    answer::{Named, Role},
    budget::{Budget, Latency},
    picks::{Question, SearchResult},
    transceivers::Transceivers,
};
use crate::{
    design::{Design, OuterCode},
    figures::{COMPLEXITY, REQUIRED_SNR},
    link::{LOSS_CAVEAT, Link, LossCurve},
    optimise::Space,
    report::{Outcome, Report, Scenario},
    search::Query,
    settings::number_text,
};

/// As `a, b and c`.
pub(super) fn list(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// The overhead in percent, with the pad bit.
pub(super) fn overhead(design: &Design) -> f64 {
    100.0 * (1.0 / design.block_rate(true) - 1.0)
}

/// A design's value for one limit, as text in the unit that the budget uses.
pub(super) fn spending(budget: &Budget, key: &str, report: &Report) -> String {
    let (design, inner) = (&report.design, report.design.inner());
    match (key, budget.max_latency, report.latency_ns) {
        ("max_overhead", ..) if budget.min_rate.is_some() => {
            format!("a rate of {:.4}", design.block_rate(true))
        }
        ("max_overhead", ..) => format!("{:.2}% overhead", overhead(design)),
        ("max_latency", Some(Latency::Nanoseconds(_)), Some(time)) => format!("{time:.1} ns"),
        ("max_latency", ..) => format!("{} bits of latency", design.block_bits(true)),
        ("max_complexity", ..) => COMPLEXITY.text(report.complexity),
        ("outer", ..) => format!("{} as the outer code", design.outer()),
        ("scheme", ..) => inner.map_or("no inner code".into(), |inner| inner.scheme().to_string()),
        ("modulation", ..) => design.modulation().to_string(),
        ("max_T", ..) => format!("T = {}", design.outer().radius()),
        ("max_t", ..) => format!("t = {}", inner.map_or(0, |inner| inner.radius())),
        _ => format!("J = {}", inner.and_then(|inner| inner.test_bits()).unwrap_or(0)),
    }
}

/// A design with its role, and whether it fits.
pub(super) fn named(role: Role, title: &str, report: Report, budget: &Budget, space: &Space) -> Named {
    let needs: Vec<_> = space.broken_by(&report.design).map(|key| spending(budget, key, &report)).collect();
    let fits = needs.is_empty();
    let fit =
        if fits { "fits the budget".into() } else { format!("outside the budget, with {}", list(&needs)) };
    Named { role, title: title.into(), fits, fit, report }
}

/// The budget and the conditions.
pub(super) fn question(budget: &Budget, scenario: &Scenario) -> String {
    let payload = scenario.payload_text().map(|payload| format!(" at {payload}"));
    let transceiver = Some(budget.transceiver.to_string()).filter(|text| !text.is_empty());
    format!(
        "Within {}{}, padding counted. {scenario}{}{}.",
        match (budget.is_complete(), budget.to_string()) {
            (true, limits) => limits,
            (false, limits) => format!("any overhead{}{limits}", if limits.is_empty() { "" } else { ", " }),
        },
        payload.unwrap_or_default(),
        transceiver.map(|text| format!(", {text}")).unwrap_or_default(),
        scenario.point_text().map(|point| format!("; your line has {point}")).unwrap_or_default()
    )
}

/// Which designs an answer's claim covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// The designs tried so far, while the search is still running.
    Preliminary,
    /// The designs that were tried.
    SearchResult,
    /// The whole search space.
    Exact,
}

/// The answer in one sentence.
pub(super) fn sentence(question: &Question, found: &SearchResult, certainty: Certainty) -> String {
    let Question { budget, candidates, space, .. } = question;
    let (scenario, target) = (candidates.scenario, candidates.scenario.target_text());
    let found_word = match certainty {
        Certainty::Preliminary => " so far",
        Certainty::SearchResult => " found",
        Certainty::Exact => "",
    };
    let verdict = |report: &Report| report.verdict.clone().unwrap_or_default();
    match (scenario.point, &found.simplest, &found.best) {
        (Some(_), Some(simplest), _) => {
            return format!(
                "The simplest design{found_word} that {} is {}.",
                verdict(simplest),
                simplest.design
            );
        }
        (None, _, Some(best)) => {
            let needed = best.required_snr_range_text().map(|range| format!("{range} dB"));
            let needed =
                needed.unwrap_or_else(|| REQUIRED_SNR.text(best.required_snr_db.unwrap_or(f64::NAN)));
            return format!("The least SNR{found_word} for {target} is {needed}, with {}.", best.design);
        }
        _ => {}
    }
    let spare = budget.margin_db.filter(|margin| *margin > 0.0);
    let spare = spare.map(|margin| format!(" with {} dB to spare", number_text(margin))).unwrap_or_default();
    let is_clear =
        found.best.as_ref().is_none_or(|best| matches!(best.outcome, Some(Outcome::Meets | Outcome::Misses)));
    let verb = match certainty {
        Certainty::Exact if is_clear => "meets",
        Certainty::Exact => "is shown to meet",
        Certainty::SearchResult => "was found to meet",
        Certainty::Preliminary => "has yet been found to meet",
    };
    let sequel = match (found.eased.first(), &found.best) {
        (Some(eased), _) => {
            let needs: Vec<_> = space
                .broken_by(&eased.report.design)
                .map(|key| spending(budget, key, &eased.report))
                .collect();
            format!(", but one with {} does", list(&needs))
        }
        (None, _) if certainty == Certainty::Exact => ", nor does any other in the search space".into(),
        (None, Some(best)) if best.outcome == Some(Outcome::Misses) => {
            format!(": the best {}", verdict(best))
        }
        _ => String::new(),
    };
    format!("No design within the budget {verb} {target}{spare}{sequel}.")
}

/// The remark that a simpler design ties with the best.
pub(super) fn tie(simpler: &Report) -> String {
    format!(
        "{} ties with the best at {}, within 0.01 dB or the error bars.",
        simpler.design,
        COMPLEXITY.text(simpler.complexity)
    )
}

/// The remark that the best design is at the limit on T. That limit has a default, so the user may not know of it.
pub(super) fn at_radius_limit(best: &Report, space: &Space) -> Option<String> {
    let most = space.max_outer_radius;
    (best.design.outer().radius() == most && most < OuterCode::MAX_RADIUS && space.outer.is_none())
        .then(|| format!("The best design is at the limit of T ≤ {most}, and a larger T may do better."))
}

/// The remark on what the model of a channel's loss leaves out, or on baud rates that differ where the line has no
/// loss.
pub(super) fn on_the_baud_rate(link: &Link, curve: &[Report]) -> Option<String> {
    let uncharged = link
        .uncharged(curve.iter().map(|report| &report.design))
        .map(|text| format!("{text}: give the channel's loss to include that cost."));
    uncharged.or(link.has_loss().then(|| format!("{LOSS_CAVEAT}."))).map(|text| qualified_claim(&text, true))
}

/// The caveat that designs were left out because the channel's loss curve ends too early.
pub(super) fn beyond_the_channel(curve: &LossCurve) -> String {
    format!(
        "The channel ends at {} GHz, so designs with a higher Nyquist frequency were left out.",
        curve.last_ghz()
    )
}

/// What follows the [`scope`]: the transceivers that were tried, and how many designs were sampled.
pub(super) fn how_searched(transceivers: &Transceivers, sampled: usize) -> String {
    let tried = Some(transceivers.searched()).filter(|ways| !ways.is_empty());
    let tried = tried.map(|ways| format!(" Designs were tried {}.", list(&ways)));
    let sampled = (sampled > 0).then(|| {
        format!(
            " {sampled} designs were sampled on your link, each chosen by the results of those before it."
        )
    });
    tried.into_iter().chain(sampled).collect()
}

/// Capitalises `claim`, or restricts it to the designs that were tried unless all were. `claim` begins with a small
/// ASCII letter.
pub(super) fn qualified_claim(claim: &str, searched_all: bool) -> String {
    if searched_all {
        claim[..1].to_ascii_uppercase() + &claim[1..]
    } else {
        format!("Of those tried, {claim}")
    }
}

/// Why the picks at an Eb/N0 need not be on the curve.
pub(super) const OFF_THE_CURVE: &str =
    "At one Eb/N0 each rate gets another SNR, so the picks, which go by margin, may lie off the curve.";

/// The search space.
pub(super) fn scope(space: &Space) -> String {
    let outer = space.outer.map_or_else(
        || format!("every RS code of 10-bit symbols with T ≤ {}", space.max_outer_radius),
        |outer| outer.to_string(),
    );
    let inner = match space.max_inner_radius {
        0 => "an SPC code".into(),
        radius => format!("an SPC or eBCH code of t ≤ {radius}, J ≤ {}", space.max_test_bits),
    };
    let latency = match space.max_line_bits {
        u64::MAX => String::new(),
        bits => format!(", in blocks of up to {bits} bits"),
    };
    let scheme = space.scheme.map_or("alone or with".into(), |scheme| format!("under {scheme} with"));
    format!("The search space is {outer}, {scheme} {inner} and k/n ≤ 0.99{latency}.")
}

/// The caveats for a space that reaches beyond the shipped tables.
pub(super) fn beyond_tables(space: &Space, cut_off: bool) -> Vec<String> {
    let shipped = Query::whole_space();
    let least_rate = shipped.rate - shipped.rate_tolerance;
    let short_codes = (space.min_rate < least_rate - 1e-9).then(|| {
        format!(
            "The shortest inner codes, whose own rate is under {least_rate:.3}, have no shipped tables and were \
             not tried. One may do better at this overhead: a search with your own limits computes their tables."
        )
    });
    let below = cut_off.then(|| {
        "Designs that meet the target below 10 dB, where the tables begin, are left out, and so are all that \
         are more complex: lower the target or the overhead to see them."
            .into()
    });
    short_codes.into_iter().chain(below).collect()
}
