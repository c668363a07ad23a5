//! The sentences of an answer.

use super::{
    answer::{Named, Role},
    budget::{Budget, Latency},
};
use crate::{
    design::{Design, OuterCode},
    figures::{COMPLEXITY, PRE_FEC_BER, REQUIRED_SNR},
    link::Link,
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

/// What a design spends of one limit, in the unit that the budget has it in.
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
        "Within {budget}{}, pad bit counted. {scenario}{}{}.",
        payload.unwrap_or_default(),
        transceiver.map(|text| format!(", {text}")).unwrap_or_default(),
        scenario.point_text().map(|point| format!("; your line has {point}")).unwrap_or_default()
    )
}

/// The lead of an answer. `sequel` follows it.
pub(super) fn sentence(
    budget: &Budget,
    scenario: &Scenario,
    space: &Space,
    named: &[Named],
    searched_all: bool,
    sequel: &str,
) -> String {
    let find = |role| named.iter().find(|one| one.role == role).map(|one| &one.report);
    let verdict = |report: &Report| report.verdict.clone().unwrap_or_default();
    let target = scenario.target_text();
    // The limit on T has a default, so the user may not know that it is what holds the best design back.
    let most_t = space.max_outer_radius;
    let binds = |best: &&Report| best.design.outer().radius() == most_t && most_t < OuterCode::MAX_RADIUS;
    let held = find(Role::Best).filter(binds).filter(|_| space.outer.is_none());
    let held = held.map(|_| format!(" with T ≤ {most_t}")).unwrap_or_default();
    let lead = match (scenario.point, find(Role::Simplest), find(Role::Best)) {
        (_, _, None) if find(Role::Unresolved).is_some() => {
            format!("no design within the budget is shown to reach {target}.")
        }
        (_, _, None) => format!("no design within the budget reaches {target} at any SNR."),
        (None, _, Some(best)) => format!(
            "the design within the budget that needs the least SNR{held} is {}: it reaches {target} at {}{}.",
            best.design,
            REQUIRED_SNR.text(best.required_snr_db.unwrap_or(f64::NAN)),
            best.pre_fec_ber
                .map(|ber| format!(", a pre-FEC BER of {}", PRE_FEC_BER.text(ber)))
                .unwrap_or_default()
        ),
        (Some(point), Some(simplest), Some(best)) => {
            let most = match best.margin_db.filter(|_| best.design != simplest.design) {
                Some(margin) => format!(
                    "The most margin{held} is {margin:.2} dB, from {} at {}.",
                    best.design,
                    COMPLEXITY.text(best.complexity)
                ),
                None => format!("None{held} has more margin."),
            };
            format!(
                "the simplest design that will do at {point} is {}, at {}: it {}. {most}",
                simplest.design,
                COMPLEXITY.text(simplest.complexity),
                verdict(simplest)
            )
        }
        (Some(point), None, Some(best)) => {
            let spare = budget.margin_db.filter(|margin| *margin > 0.0);
            let is_clear = matches!(best.outcome, Some(Outcome::Meets | Outcome::Misses));
            let is_open = find(Role::Unresolved).is_some_and(|one| one.outcome == Some(Outcome::Unknown));
            format!(
                "no design within the budget {} {target} at {point}{}. The best{held} is {}: {}{}.",
                if is_clear && !is_open { "meets" } else { "is shown to meet" },
                spare.map(|margin| format!(" with {} dB to spare", number_text(margin))).unwrap_or_default(),
                best.design,
                if is_clear { "it " } else { "" },
                verdict(best)
            )
        }
    };
    format!("{} {sequel}", hedged(&lead, searched_all)).trim_end().into()
}

/// That a simpler design ties with the best.
pub(super) fn level(simpler: &Report) -> String {
    format!(
        "{} ties with it at {}, within 0.01 dB or the error bars.",
        simpler.design,
        COMPLEXITY.text(simpler.complexity)
    )
}

/// A sentence that claims no more than was searched. `claim` begins with a small ASCII letter.
pub(super) fn hedged(claim: &str, searched_all: bool) -> String {
    if searched_all {
        claim[..1].to_ascii_uppercase() + &claim[1..]
    } else {
        format!("Of those tried, {claim}")
    }
}

/// Why the picks at an Eb/N0 need not be on the curve.
pub(super) const OFF_THE_CURVE: &str =
    "At one Eb/N0 each rate gets another SNR, so the picks, which go by margin, may lie off the curve.";

/// That the picks and the curve pass over designs with only a range.
pub(super) const UNRESOLVED: &str = "A sampled design with only a range for its SNR is left out of the picks \
    and the curve. Evaluating it finishes its sample, which may give it a figure.";

/// That a pick owes part of its margin to PCS interleaving, if those words together are over the latency cap.
pub(super) fn interleaved_latency(named: &[Named], space: &Space, link: &Link) -> Option<String> {
    let words = u64::from(link.pcs_codewords);
    let picks = named.iter().filter(|one| matches!(one.role, Role::Simplest | Role::Best));
    let mut designs = picks.map(|one| &one.report.design);
    let is_hidden = designs.any(|design| design.inner().is_none() && space.is_too_long(design, words));
    (is_hidden && !link.is_awgn()).then(|| {
        format!(
            "On this line RS alone gains from the {words} codewords that the PCS interleaves, but its latency \
             counts one. All {words} together exceed your latency cap: to do without, set the PCS codewords to 1."
        )
    })
}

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

/// Where a space reaches beyond the shipped tables.
pub(super) fn beyond_tables(space: &Space, cut_off: bool) -> Vec<String> {
    let shipped = Query::whole_space();
    let least_rate = shipped.rate - shipped.rate_tolerance;
    let short_codes = (space.min_rate < least_rate - 1e-9).then(|| {
        format!(
            "The shortest inner codes, whose own rate is under {least_rate:.3}, have no shipped tables and were \
             not tried. One may do better at this overhead: search computes their tables."
        )
    });
    let below = cut_off.then(|| {
        "Designs that meet the target below 10 dB, where the tables begin, are left out, and so are all that \
         are more complex: lower the target or the overhead to see them."
            .into()
    });
    short_codes.into_iter().chain(below).collect()
}
