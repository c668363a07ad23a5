//! The sentences of an assessment.

use super::{
    Basis, Bin,
    assessment::{Explanation, Findings, is_rough},
    bursts::{Cause, Fit},
    tail::Obstacle,
};
use crate::{report::Outcome, settings::TARGET_CER};

const CLEAR_COUNTERS: &str = "may be left from link-up: clear the counters and measure again";

type Range = (f64, f64);

/// A count: exact up to a million, and then to three digits.
fn count(words: f64) -> String {
    match words.round() as u64 {
        small @ ..1000 => small.to_string(),
        middle @ ..1_000_000 => format!("{},{:03}", middle / 1000, middle % 1000),
        _ => format!("{words:.2e}"),
    }
}

fn plural(amount: f64, unit: &str) -> String {
    format!("{} {unit}{}", count(amount), if amount.round() == 1.0 { "" } else { "s" })
}

/// A time to two digits, in the unit that suits it.
fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 7] = [
        (31_557_600.0, "years"),
        (86_400.0, "days"),
        (3600.0, "hours"),
        (60.0, "minutes"),
        (1.0, "seconds"),
        (1e-3, "ms"),
        (1e-6, "µs"),
    ];
    let (size, unit) = UNITS.into_iter().find(|(size, _)| seconds >= 1.45 * size).unwrap_or((1e-9, "ns"));
    let amount: f64 = format!("{:.1e}", seconds / size).parse().unwrap_or(f64::MAX);
    match amount {
        1e6.. => "more than a million years".into(),
        10.0.. => format!("{} {unit}", count(amount)),
        _ => format!("{amount} {unit}"),
    }
}

/// The port's speed, and whether it is only assumed.
fn speed(findings: &Findings) -> String {
    let is_given = findings.scenario.payload_gbps.or(findings.histogram.payload_gbps).is_some();
    let mut scenario = findings.scenario;
    scenario.payload_gbps = Some(findings.payload_gbps);
    format!("at {}{}", if is_given { "" } else { "an assumed " }, scenario.payload_text().unwrap_or_default())
}

/// Formats a rate with as many digits as its range allows. `round` is `floor` for a lower end and `ceil` for an upper.
fn digits(rate: f64, (low, high): Range, round: fn(f64) -> f64) -> String {
    let decimals =
        [3.0, 1.2].iter().filter(|&&factor| high < factor * low || low == 0.0 && factor > 2.0).count();
    let step = 10f64.powf((rate.log10() + 1e-9).floor() - decimals as f64);
    let steps = (1e6 * rate / step).round() / 1e6;
    format!("{:.decimals$e}", round(steps) * step)
}

/// The ends of the range in the target's metric, rounded outwards. Below the least possible target, the lower end is
/// left out and the upper end is raised to that target.
fn ends(findings: &Findings, range: Range) -> (Option<String>, String) {
    let (range, least) = ((range.0 * findings.per_cer, range.1 * findings.per_cer), TARGET_CER.bounds().0);
    let high =
        if range.1 <= least { format!("{least:e}") } else { digits(range.1.min(1.0), range, f64::ceil) };
    ((range.0 >= least).then(|| digits(range.0.min(1.0), range, f64::floor)), high)
}

/// The best figure in the target's metric, unless its range is too wide or it is below the least possible target.
fn figure(findings: &Findings, cer: Option<f64>, range: Range) -> Option<String> {
    let rate = (cer? * findings.per_cer).min(1.0);
    let is_shown = !is_rough(range.0, range.1) && rate >= TARGET_CER.bounds().0;
    is_shown.then(|| digits(rate, range, f64::round))
}

pub(super) fn rate(findings: &Findings, cer: Option<f64>, range: Option<Range>) -> String {
    let Some(range) = range else { return String::new() };
    match (figure(findings, cer, range), ends(findings, range)) {
        (Some(figure), (Some(low), high)) => format!("{figure} ({low} to {high})"),
        (Some(figure), (None, high)) => format!("{figure} (below {high})"),
        (None, (Some(low), high)) => format!("{low} to {high}"),
        (None, (None, high)) => format!("below {high}"),
    }
}

/// Whether counting gives the verdict, with or without a projection beside it.
fn rests_on_counting(findings: &Findings, basis: Basis) -> bool {
    let is_settled = findings.outcome_of(findings.counted_range()) != Outcome::Unknown;
    basis != Basis::Projected || is_settled && findings.histogram.lost_words.is_some()
}

pub(super) fn short_verdict(findings: &Findings, basis: Basis, outcome: Outcome) -> String {
    let ground = if rests_on_counting(findings, basis) { "counted" } else { "projected" };
    let head = match outcome {
        _ if findings.words() == 0.0 => return "no counters".into(),
        Outcome::Meets => format!("meets, {ground}"),
        Outcome::Misses => format!("misses, {ground}"),
        _ => "cannot tell".into(),
    };
    match findings.tail {
        Err(Obstacle::NoErrors) if basis == Basis::Bound => head + "; no errors",
        Err(Obstacle::LoneWord(_)) => head + "; a lone word",
        Err(Obstacle::SecondPopulation(_)) => head + "; a second population",
        _ => head,
    }
}

pub(super) fn verdict(
    findings: &Findings,
    basis: Basis,
    outcome: Outcome,
    cer: Option<f64>,
    range: Option<Range>,
) -> String {
    if findings.words() == 0.0 {
        return "cannot tell: all bins are zero, so the port has no counters or is down".into();
    }
    let (target, unit) = (findings.scenario.target_text(), findings.scenario.metric.label());
    let how = if basis != Basis::Counted && rests_on_counting(findings, basis) { " by counting" } else { "" };
    let head = match outcome {
        Outcome::Meets => format!("meets {target}{how}"),
        Outcome::Misses => format!("misses {target}"),
        _ => format!("cannot tell yet whether it meets {target}"),
    };
    let rate = rate(findings, cer, range);
    match basis {
        Basis::Counted => format!("{head}: the counted {unit} is {rate}"),
        Basis::Projected => format!("{head}: the projected {unit} is {rate}"),
        Basis::Bound if findings.histogram.lost_words.is_some() => {
            format!("{head}: no word was lost, so the {unit} is {rate}")
        }
        Basis::Bound => format!("{head}: if no word was lost, the {unit} is {rate}"),
    }
}

pub(super) fn counting(findings: &Findings) -> String {
    let (words, lost, speed) = (findings.words(), findings.lost_words() as f64, speed(findings));
    if words == 0.0 {
        return "No word was counted.".into();
    }
    let time = |words: f64| duration(words / findings.words_a_second());
    let all = format!("{}, which is {} {speed}", plural(words, "word"), time(words));
    let unit = findings.scenario.metric.label();
    let bound = rate(findings, None, findings.counted_range());
    let counted = match findings.histogram.lost_words {
        Some(0) => format!("None was lost of {all}. That alone puts the {unit} {bound}."),
        Some(_) => format!(
            "{} {} lost among {all}. That is one every {}.",
            plural(lost, "word"),
            if lost == 1.0 { "was" } else { "were" },
            time(words / lost)
        ),
        None if bound.is_empty() => format!("The bins hold {all}. The lost words were not counted."),
        None => format!(
            "The bins hold {all}. The lost words were not counted; if there were none, that alone puts the {unit} {bound}."
        ),
    };
    let sure = match findings.words_to_be_sure() {
        Some(needed) if lost == 0.0 => {
            format!("To show the target by counting, measure {} with no word lost.", time(needed))
        }
        Some(needed) => format!("At this rate, counting settles it after about {} in all.", time(needed)),
        None => "That is long enough to be sure.".into(),
    };
    format!("{counted} {sure}")
}

pub(super) fn projection(findings: &Findings, basis: Basis, cer: Option<(f64, Range)>) -> String {
    match (&findings.tail, cer) {
        _ if findings.words() == 0.0 => "Nothing is projected.".into(),
        _ if basis == Basis::Counted => "Nothing is projected, as lost words are counted.".into(),
        (Ok(tail), Some((cer, range))) => {
            let time = |cer: f64| duration(1.0 / (cer * findings.words_a_second()));
            let between = match figure(findings, Some(cer), range) {
                Some(_) if !time(cer).starts_with("more") => format!("about {}", time(cer)),
                _ if time(range.1).starts_with("more") => time(range.1),
                _ => format!("at least {}", time(range.1)),
            };
            let last = findings.histogram.last_filled_bin().unwrap_or(0);
            let rough = match last {
                ..=3 => {
                    format!(" No word has more than {}, so the range is wide.", plural(last.into(), "error"))
                }
                _ => String::new(),
            };
            format!(
                "The tail is projected from bin {} on, and gives {between} between lost words {}.{rough} A cause too rare \
                 to have shown in the bins is not included.",
                tail.anchor(),
                speed(findings)
            )
        }
        (Err(Obstacle::NoErrors), _) => "Nothing is projected, as no word has an error.".into(),
        _ => "Nothing is projected, as the last words do not continue the bins before them.".into(),
    }
}

fn bin_name(bin: &Bin) -> String {
    if bin.first == bin.last { bin.first.to_string() } else { format!("{} to {}", bin.first, bin.last) }
}

pub(super) fn clustering(findings: &Findings, explanation: Explanation) -> String {
    let (bins, depth) = (&findings.histogram.bins, findings.scenario.link.pcs_codewords);
    let last_with = |least: u64| bins.iter().rfind(|bin| bin.first > 1 && bin.count >= least);
    let difference = last_with(10).or(last_with(1)).and_then(|bin| {
        let factor = bin.count as f64 / findings.independent_words(bin).max(1e-300);
        let times = |factor: f64| match factor {
            ..10.0 => format!("{factor:.1}"),
            ..1e6 => count(format!("{factor:.1e}").parse().unwrap_or(factor)),
            _ => "over a million".into(),
        };
        let (lead, factor, comparison) = match factor {
            1.15.. => ("Errors come in clusters", factor, "as common"),
            ..0.87 => ("Errors are spread unusually evenly", 1.0 / factor, "as rare"),
            _ => return None,
        };
        Some(format!(
            "{lead}: words with {} wrong symbols are {} times {comparison} as with independent errors.",
            bin_name(bin),
            times(factor)
        ))
    });
    let cause = match explanation {
        _ if bins[1..].iter().all(|bin| bin.count == 0) => {
            return "There are no corrected errors to compare.".into();
        }
        Explanation::Independent(_) => {
            return "The counts are those of independent errors. Short bursts, which interleaving spreads over several \
                    words, would look the same."
                .into();
        }
        Explanation::Bursts(fit) => format!(
            "Bursts can explain that: {}, with {} interleaved, gives this histogram. Other links may give it too.",
            link_text(&fit),
            plural(depth.into(), "codeword")
        ),
        Explanation::OtherDepth(fewer) => format!(
            "Bursts do not explain that with {depth} codewords interleaved, but would with {fewer}: check the port's \
             PCS codewords."
        ),
        Explanation::TooFewBins => "Too few bins hold words to tell the cause.".into(),
        Explanation::None if findings.tail.is_err() => {
            "The model's bursts do not explain words so far from the others.".into()
        }
        Explanation::None => {
            "The model's bursts do not explain this histogram. An SNR that varies, lanes that differ, \
                              or an inner code could."
                .into()
        }
    };
    difference.map_or(cause.clone(), |difference| format!("{difference} {cause}"))
}

fn link_text(fit: &Fit) -> String {
    let precoded = if fit.precode { "precoded " } else { "" };
    match fit.cause {
        Cause::Bursts => {
            format!("a {precoded}line on which an error is followed by another with a = {:.2}", fit.parameter)
        }
        Cause::Dfe => format!("a {precoded}line with a DFE tap of {:.2}", fit.parameter),
    }
}

pub(super) fn note(findings: &Findings) -> Option<String> {
    let (radius, lost) = (findings.histogram.outer.radius(), findings.lost_words());
    let stray = match &findings.tail {
        Err(Obstacle::LoneWord(errors)) => {
            Some(format!("A lone word lies far out, in bin {errors}. It {CLEAR_COUNTERS}."))
        }
        Err(Obstacle::SecondPopulation(errors)) => Some(format!(
            "The words from bin {errors} on are a second population, whose cause is not that of the others. No projection \
             can be trusted there."
        )),
        Ok(tail) if lost == 0 || tail.chance_of(lost.div_ceil(10), radius + 1) > 1e-3 => None,
        _ if lost > 0 => Some(format!("The bins do not lead to so many lost words. They {CLEAR_COUNTERS}.")),
        _ => None,
    };
    let notes: Vec<String> = stray.into_iter().chain(findings.histogram.notes.iter().cloned()).collect();
    (!notes.is_empty()).then(|| notes.join(" "))
}
