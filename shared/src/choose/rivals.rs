//! Finds the designs that dominate a given one, and the nearest trade-offs: designs that are better in one measure and
//! worse in another.

use serde::{Deserialize, Serialize};

use super::{
    budget::Budget,
    candidates::{Candidates, Sources},
    exact::pareto_curve,
    picks::tie_tolerance_db,
    sentences::{self, list, overhead},
    transceivers::Transceivers,
    trial::Trial,
};
use crate::{
    Control, Error,
    control::try_map,
    design::Design,
    error::require,
    optimise::{Objective, Price, Solution, Space},
    report::{Report, Scenario},
    search::thinned,
    settings,
};

/// The most rivals that are sampled.
const SHORT_LIST: usize = 4;

/// A trade-off is shown if it lowers the required SNR by this much, in dB.
const TRADE_GAIN_DB: f64 = 0.1;
/// It is also shown if it cuts the overhead, the complexity or the latency to this fraction.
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
    /// `needed_db` is the SNR that `own` needs, or a lower bound on that.
    fn new(report: Report, own: &Report, needed_db: f64) -> Self {
        let (theirs, ours) = (&report.design, &own.design);
        let snr_db = report.required_snr_db.unwrap_or(f64::INFINITY) - needed_db;
        // If `own` has only a lower bound on its SNR, a rival that needs more than the bound may be better or worse.
        let too_close_to_call =
            snr_db.abs() < tie_tolerance_db(&report, own) || (own.required_snr_db.is_none() && snr_db > 0.0);
        let snr = match own.required_snr_db {
            Some(_) => differing(snr_db, 3, " dB", "SNR"),
            None if snr_db.is_finite() => {
                format!("at least {:.2} dB less SNR", (100.0 * snr_db.abs()).floor() / 100.0)
            }
            None => "the target in reach".into(),
        };
        let bits = theirs.block_bits(true) as f64 - ours.block_bits(true) as f64;
        let (percent, operations) = (overhead(theirs) - overhead(ours), report.complexity - own.complexity);
        let [new, old] = [theirs, ours].map(|design| format!("{:.2}%", overhead(design)));
        let way = if percent < 0.0 { "less" } else { "more" };
        let spent = if new == old {
            format!("slightly {way} overhead")
        } else {
            format!("{way} overhead ({new}, not {old})")
        };
        let measures = [
            (if too_close_to_call { 0.0 } else { snr_db }, snr),
            (percent, spent),
            (operations, differing(operations, 2, " ops/bit", "complexity")),
            (bits, differing(bits, 0, " bits", "latency")),
        ];
        let side = |sign: f64| {
            let on_side = measures.iter().filter(|(difference, _)| sign * difference > 1e-9);
            list(&on_side.map(|(_, text)| text.clone()).collect::<Vec<_>>())
        };
        Self { gains: side(-1.0), gives_up: side(1.0), too_close_to_call, report }
    }
}

/// As `8.70 ops/bit less complexity`.
fn differing(difference: f64, decimals: usize, unit: &str, measure: &str) -> String {
    let size = format!("{:.decimals$}", difference.abs());
    let size = if size.trim_matches(['0', '.']).is_empty() { "slightly".into() } else { size + unit };
    format!("{size} {} {measure}", if difference < 0.0 { "less" } else { "more" })
}

/// Finds the designs that are no worse than `design` in rate, required SNR, complexity and latency under this scenario.
/// They have the same transceiver as `design`.
///
/// # Errors
/// If the design is not on PAM4, if the scenario is invalid or has a loss, if the link has no model for the design, if
/// a source fails, or if `control` is cancelled.
///
/// # Examples
/// ```no_run
/// use fec_model::{Control, choose::{Sources, rivals}, report::Scenario, sampled::Sample, weights::Table};
/// let control = Control::default();
/// let tables = |code: &_| Table::on_demand(code, &control);
/// let samples = |key: &_| Sample::on_demand(key, &control);
/// let found = rivals("802.3dj".parse()?, &Scenario::default(), &Sources::new(&tables, &samples), &control)?;
/// println!("{}", found.sentence);
/// # Ok::<(), fec_model::Error>(())
/// ```
pub fn rivals(
    design: Design,
    scenario: &Scenario,
    sources: &Sources,
    control: &Control,
) -> Result<Rivals, Error> {
    require!(
        design.is_pam4() && !scenario.link.has_loss(),
        "design",
        "what beats a design is searched on PAM4 and without a loss: here, choose a design with this one's overhead \
         and latency as the budget"
    );
    let space = Budget::of(&design).space(scenario)?;
    scenario.link.method(&design)?;
    let candidates = Candidates::new(
        scenario,
        space.modulations,
        Transceivers::like(&design, &scenario.link),
        sources,
        control,
    )?;
    candidates.finish_line_sample()?;
    let (own, needed_db) = candidates.own(design)?;
    let target = scenario.target_text();
    let widest = Space { max_line_bits: u64::MAX, ..space };
    let mut answer = Rivals {
        sentence: String::new(),
        outright: Vec::new(),
        trades: Vec::new(),
        caveats: candidates.caveats(),
        scope: sentences::scope(&widest),
    };
    if candidates.is_sampled() {
        answer.caveats.push(
            "Designs that have to be sampled were ranked on the ideal link, and only a short list of them was sampled on \
             yours. Another may do better there: a choice with this design's budget searches your link."
                .into(),
        );
    }
    let Some(needed_db) = needed_db else {
        let why = own.note.as_deref().unwrap_or("it has no required SNR");
        return Ok(Rivals {
            sentence: format!("Nothing can be set against this design at {target}: {why}."),
            ..answer
        });
    };

    let penalty_db = own.penalty_db.unwrap_or(0.0);
    let ranked = candidates.run(&objectives(space, needed_db), penalty_db)?;
    let is_other = |other: &Design| other.ideal().labelled_like(&design) != design.ideal();
    let mut exact = ranked[0].exact.clone();
    exact.retain(|found| is_other(&found.design));
    let mut outright = candidates.reports(
        &[thinned(&exact, |found| found.score_db), exact.last().into_iter().copied().collect()].concat(),
    )?;

    // Of the designs that have to be sampled, take the best, the simplest, and then the trade-offs.
    let ideal: Vec<_> = ranked[0].ideal.iter().filter(|found| is_other(&found.design)).collect();
    let mut others: Vec<_> = ideal.last().into_iter().chain(ideal.first()).copied().collect();
    others.dedup();
    others.extend(ranked[1..].iter().filter_map(|objective| objective.ideal.first()));
    others.truncate(SHORT_LIST);
    let sampled = |found: &&Solution| {
        let design =
            candidates.transceivers.nearest(found.design, design.transceiver()).unwrap_or(found.design);
        let trial = Trial::start(&candidates, design, found.score_db + penalty_db, f64::INFINITY)?;
        Ok(trial.grown_while(&candidates, |report| report.required_snr_db.is_none())?.report)
    };
    let trades: Vec<_> =
        ranked[1..].iter().filter_map(|objective| objective.exact.first().copied()).collect();
    let others = [try_map(&others, sampled)?, candidates.reports(&trades)?].concat();
    for other in others.into_iter().filter(|report| is_other(&report.design)) {
        let rival = Rival::new(other, &own, needed_db);
        let Some(snr_db) = rival.report.required_snr_db else { continue };
        if space.holds(&rival.report.design) && snr_db <= needed_db {
            outright.push(rival.report);
        } else if !rival.gains.is_empty() && !answer.trades.contains(&rival) {
            answer.trades.push(rival);
        }
    }
    answer.outright =
        pareto_curve(outright).into_iter().rev().map(|report| Rival::new(report, &own, needed_db)).collect();
    answer.caveats.extend(sentences::beyond_tables(&space, ranked[0].cut_off));
    answer.sentence = sentence(&answer, &target);
    Ok(answer)
}

/// The objective for the curve inside the design's own budget, then one for each trade-off.
fn objectives(space: Space, needed_db: f64) -> Vec<Objective> {
    let gaining = |space, price| Objective::cheapest(space, price, needed_db - TRADE_GAIN_DB);
    let mut objectives = vec![
        Objective { ceiling_db: needed_db + 1e-9, ..Objective::curve(space) },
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
    objectives.extend(saving.map(Objective::best).into_iter().filter(|_| needed_db.is_finite()));
    objectives
}

fn sentence(answer: &Rivals, target: &str) -> String {
    let measures = "rate, required SNR, complexity and latency";
    let clear = answer.outright.iter().find(|rival| !rival.too_close_to_call);
    let claim = match (clear, answer.outright.first()) {
        (Some(best), _) => {
            let Rival { report: Report { design, .. }, gains, .. } = best;
            return format!(
                "It is beaten outright at {target}. {design} is no worse in any of {measures}, with {gains}."
            );
        }
        (None, Some(level)) => format!(
            "no design clearly beats it outright at {target}. {} is no worse in rate, complexity and latency, \
             but the required SNRs are too close to call.",
            level.report.design
        ),
        (None, None) => {
            format!("no design beats it outright at {target}: each is worse in at least one of {measures}.")
        }
    };
    sentences::qualified_claim(&claim, answer.caveats.is_empty())
}
