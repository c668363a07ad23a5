//! What beats a design outright, and the nearest trades.

use serde::{Deserialize, Serialize};

use super::{
    budget::Budget,
    field::{Field, SHORT_LIST, Sources},
    picks::staircase,
    race::{Price, Race},
    space::Space,
    words::{self, list, overhead},
};
use crate::{
    Control, Error,
    design::Design,
    report::{Report, Scenario},
    search::thinned,
    settings,
};

/// A trade is worth showing if it gains this much SNR, in dB,
const TRADE_GAIN_DB: f64 = 0.1;
/// or if it cuts the overhead, the complexity or the latency to this share.
const TRADE_SHARE: f64 = 0.8;

/// How a design stands against the whole search space, with the pad bit counted on both sides.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Rivals {
    /// The answer in a sentence or two.
    pub sentence: String,
    /// Designs that are no worse in any of rate, required SNR, complexity and latency, lowest SNR
    /// first: the best for each complexity, in steps of 0.01 dB or more. Empty only if there is none.
    pub outright: Vec<Rival>,
    /// The designs that give up least, and in one measure only, to gain 0.1 dB or to save a fifth of
    /// the overhead, the complexity or the latency.
    pub trades: Vec<Rival>,
    /// Why a better design may exist, in sentences.
    pub caveats: Vec<String>,
    /// What was searched.
    pub scope: String,
}

/// Another design, set against the one asked about.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Rival {
    /// Where it is better, in words. A difference in SNR within two standard errors is not named.
    pub gains: String,
    /// Where it is worse, likewise; empty if nowhere.
    pub gives_up: String,
    /// Whether the two required SNRs are within two standard errors of each other.
    pub too_close_to_call: bool,
    /// Its figures.
    pub report: Report,
}

impl Rival {
    fn new(report: Report, own: &Report) -> Self {
        let (theirs, ours) = (&report.design, &own.design);
        let snr_db = report.required_snr_db.unwrap_or(f64::INFINITY) - needed_db(own);
        let doubt_db =
            2.0 * report.required_snr_std_db.unwrap_or(0.0).hypot(own.required_snr_std_db.unwrap_or(0.0));
        let too_close_to_call = snr_db.abs() < doubt_db;
        let snr = match own.required_snr_db {
            Some(_) => format!("{:.1$} dB of SNR", snr_db.abs(), if snr_db.abs() < 0.1 { 3 } else { 2 }),
            None if snr_db.is_finite() => format!("at least {:.2} dB of SNR", snr_db.abs()),
            None => "reaching the target".into(),
        };
        let bits = theirs.block_bits(true) as f64 - ours.block_bits(true) as f64;
        let (percent, operations) = (overhead(theirs) - overhead(ours), report.complexity - own.complexity);
        let measures = [
            (if too_close_to_call { 0.0 } else { snr_db }, snr),
            (percent, format!("{} points of overhead", small(percent))),
            (operations, format!("{} ops/bit", small(operations))),
            (bits, format!("{} bits of latency", bits.abs())),
        ];
        let side = |sign: f64| {
            let differing = measures.iter().filter(|(difference, _)| sign * difference > 1e-9);
            list(&differing.map(|(_, text)| text.clone()).collect::<Vec<_>>())
        };
        Self { gains: side(-1.0), gives_up: side(1.0), too_close_to_call, report }
    }
}

fn small(difference: f64) -> String {
    if difference.abs() < 0.005 { "under 0.01".into() } else { format!("{:.2}", difference.abs()) }
}

/// The SNR that a rival must not exceed: the design's own, or the bound on it, or any.
fn needed_db(own: &Report) -> f64 {
    own.required_snr_db.or(own.required_snr_at_least_db).unwrap_or(f64::INFINITY)
}

/// What beats `design` under this scenario. Its rivals have its transceiver.
pub fn rivals(
    design: Design,
    scenario: &Scenario,
    sources: &Sources,
    control: &Control,
) -> Result<Rivals, Error> {
    let space = Budget::of(&design).space(scenario)?;
    scenario.link.method(&design)?;
    let field = Field::new(scenario, design.transceiver(), sources, control)?;
    let own = field.report(design)?;
    let (needed_db, target) = (needed_db(&own), scenario.target_text());
    let widest = Space { max_line_bits: u64::MAX, ..space };
    let mut answer = Rivals {
        sentence: String::new(),
        outright: Vec::new(),
        trades: Vec::new(),
        caveats: field.caveats(),
        scope: words::scope(&widest),
    };
    if needed_db.is_infinite() && !field.never_reaches(design)? {
        let why = own.note.as_deref().unwrap_or("it has no required SNR");
        return Ok(Rivals {
            sentence: format!("Nothing can be set against this design at {target}: {why}."),
            ..answer
        });
    }

    let ranked = field.run(&races(space, needed_db), own.penalty_db.unwrap_or(0.0))?;
    let is_other = |other: &Design| other.ideal().labelled_like(&design) != design.ideal();
    let mut exact = ranked[0].exact.clone();
    exact.retain(|found| is_other(&found.design));
    let mut outright = field.reports(
        &[thinned(&exact, |found| found.score_db), exact.last().into_iter().copied().collect()].concat(),
    )?;

    // Of the designs that have to be sampled: the best, the simplest, and then trades.
    let ideal: Vec<_> = ranked[0].ideal.iter().filter(|found| is_other(&found.design)).collect();
    let mut others: Vec<_> =
        ideal.last().into_iter().chain(ideal.first()).map(|found| found.design).collect();
    others.dedup();
    others.extend(ranked[1..].iter().filter_map(|race| Some(race.ideal.first()?.design)));
    others.truncate(SHORT_LIST);
    others.extend(ranked[1..].iter().filter_map(|race| Some(race.exact.first()?.design)));
    for other in others.into_iter().filter(is_other) {
        let rival = Rival::new(field.report(other)?, &own);
        let Some(snr_db) = rival.report.required_snr_db else { continue };
        if space.holds(&rival.report.design) && snr_db <= needed_db {
            outright.push(rival.report);
        } else if !rival.gains.is_empty() && !answer.trades.contains(&rival) {
            answer.trades.push(rival);
        }
    }
    answer.outright = staircase(outright).into_iter().rev().map(|report| Rival::new(report, &own)).collect();
    answer.caveats.extend(words::beyond_tables(&space, ranked[0].cut_off));
    answer.sentence = sentence(&answer, &target);
    Ok(answer)
}

/// The curve inside the design's own budget, then a race for each trade.
fn races(space: Space, needed_db: f64) -> Vec<Race> {
    let gaining = |space, price| Race::cheapest(space, price, needed_db - TRADE_GAIN_DB);
    let mut races = vec![
        Race { ceiling_db: needed_db + 1e-9, ..Race::curve(space) },
        gaining(Space { max_complexity: f64::INFINITY, ..space }, Price::Complexity),
        gaining(Space { max_line_bits: u64::MAX, ..space }, Price::LineBits),
        gaining(
            Space { min_rate: settings::MIN_RATE.bounds().0.min(space.min_rate), ..space },
            Price::Overhead,
        ),
    ];
    let saving = [
        Space { max_complexity: TRADE_SHARE * space.max_complexity, ..space },
        Space { max_line_bits: (TRADE_SHARE * space.max_line_bits as f64) as u64, ..space },
        Space { min_rate: 1.0 / (1.0 + TRADE_SHARE * (1.0 / space.min_rate - 1.0)), ..space },
    ];
    races.extend(saving.map(Race::best).into_iter().filter(|_| needed_db.is_finite()));
    races
}

fn sentence(answer: &Rivals, target: &str) -> String {
    let measures = "rate, required SNR, complexity and latency";
    let tried = if answer.caveats.is_empty() { "" } else { " that was tried" };
    let clear = answer.outright.iter().find(|rival| !rival.too_close_to_call);
    match (clear, answer.outright.first()) {
        (Some(best), _) => format!(
            "It is beaten outright at {target}. {} is no worse in any of {measures}, and gains {}.",
            best.report.design, best.gains
        ),
        (None, Some(level)) => format!(
            "No design{tried} clearly beats it outright at {target}. {} is no worse in rate, complexity and latency, \
             but the required SNRs are too close to call.",
            level.report.design
        ),
        (None, None) => {
            format!(
                "No design{tried} beats it outright at {target}: each is worse in at least one of {measures}."
            )
        }
    }
}
