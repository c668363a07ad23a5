//! `audit --choices`: the picks of `choose` on a sampled link, against long runs of designs that were found in another way.

use std::{collections::BTreeSet, ops::RangeInclusive};

use fec_model::{
    Control,
    choose::{Budget, Choice, Role},
    cost::complexity,
    design::{Design, InnerCode, Modulation, OuterCode, Scheme, Transceiver},
    estimate::{Estimator, Evidence, Unreached},
    report::Scenario,
    sampled::{Sample, SampleKey},
};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;
use serde::Serialize;

use super::links::{check_each, print_outcome};
use crate::{
    choosing,
    commands::{output::Format, readable::fixed},
    error::Error,
    results::Results,
};

/// A check fails if another design needs over `TOLERANCE_DB` less SNR than the best pick. It also fails if another
/// design meets the target with at most the simplest pick's complexity divided by `COMPLEXITY_FACTOR`.
const TOLERANCE_DB: f64 = 0.1;
const COMPLEXITY_FACTOR: f64 = 1.2;

/// The other designs come from the exact curves on AWGN under each of these further limits, for each scheme.
const FAMILIES: [(&str, &str); 4] = [("max_t", "0"), ("max_t", "1"), ("max_t", "3"), ("max_J", "3")];
/// The largest J that a choice searches.
const MOST_TEST_BITS: u32 = 6;
const DEPTHS: [u32; 7] = [1, 2, 4, 6, 8, 16, 32];

/// The effort of a long run, relative to that of the choice.
const LONG_RUN_EFFORT: f64 = 2.0;

/// The result for one budget and link.
#[derive(Serialize)]
struct Check {
    number: u32,
    question: String,
    /// How many other designs were sampled, and how many of them in a long run.
    others: usize,
    long_runs: usize,
    best: String,
    /// The other design that needs the least SNR.
    rival: String,
    /// How much less SNR `rival` needs than the best pick.
    shortfall_db: f64,
    simplest: Option<String>,
    /// The margin of the simplest pick in the long run.
    simplest_margin_db: Option<f64>,
    /// The least complex design that meets the target and is simple enough to fail the check.
    simpler: Option<String>,
}

#[derive(Serialize)]
struct Summary {
    choices: usize,
    within_the_bar: usize,
    largest_shortfall_db: f64,
    least_simplest_margin_db: f64,
}

/// Checks the choices with these numbers.
pub fn run(
    results: &Results,
    numbers: RangeInclusive<u32>,
    seed: u64,
    effort: f64,
    format: &Format,
) -> Result<(), Error> {
    let check =
        |number, control: &Control| Case::random(results, number, seed, effort, control)?.check(number);
    let checks: Vec<Check> = check_each(numbers, format, check, line)?;
    let passes = |check: &&Check| check.shortfall_db <= TOLERANCE_DB && check.simpler.is_none();
    let summary = Summary {
        choices: checks.len(),
        within_the_bar: checks.iter().filter(passes).count(),
        largest_shortfall_db: checks.iter().map(|check| check.shortfall_db).fold(f64::MIN, f64::max),
        least_simplest_margin_db: checks
            .iter()
            .filter_map(|check| check.simplest_margin_db)
            .fold(f64::MAX, f64::min),
    };
    let rows = [
        ("Choices", summary.choices.to_string()),
        ("Best within 0.1 dB, and simplest within 20%", summary.within_the_bar.to_string()),
        ("Most by which the best is beaten (dB)", fixed(summary.largest_shortfall_db, 3)),
        ("Least margin of the simplest in a long run (dB)", fixed(summary.least_simplest_margin_db, 3)),
    ];
    print_outcome(&summary, &rows, &checks, format)
}

fn line(check: &Check) -> String {
    let Check { number, question, others, long_runs, best, rival, shortfall_db, .. } = check;
    let simplest = check.simplest.as_ref().zip(check.simplest_margin_db).map(|(design, margin_db)| {
        let simpler = check.simpler.as_deref().unwrap_or("none");
        format!(" Simplest: {design}, with {margin_db:+.2} dB. Meets the target with 20% less complexity: {simpler}.")
    });
    format!(
        "{number}. {question} {others} others, {long_runs} in long runs. Best: {best}, {shortfall_db:+.3} dB against {rival}.{}",
        simplest.unwrap_or_default()
    )
}

/// The design with this modulation, scheme and t that is nearest to `codes`, and has no more overhead or latency.
fn nearest(codes: &Design, modulation: Modulation, scheme: Scheme, radius: u32) -> Option<Design> {
    let (outer, test_bits) =
        (codes.outer(), codes.inner().and_then(|inner| inner.test_bits()).unwrap_or(MOST_TEST_BITS));
    let mut lengths = modulation.inner_lengths(scheme, None, radius, outer.symbol_bits());
    let with_length = |length| {
        let inner = InnerCode::new(scheme, length, None, radius, if radius > 0 { test_bits } else { 0 }).ok();
        let slots = modulation.nearest_design(outer, inner, 1).ok()?.symbols_per_inner_word()?;
        // With this outer length, the design is balanced for any M.
        let outer = OuterCode::new(
            outer.length().next_multiple_of(slots).min(1023 / slots * slots),
            outer.radius(),
            outer.symbol_bits(),
        )
        .ok()?;
        let design = |words| modulation.design(outer, inner, words).ok();
        let fits = |design: &Design| {
            design.block_rate(true) >= codes.block_rate(true)
                && design.block_bits(true) <= codes.block_bits(true)
        };
        (1..=codes.outer_words()).rev().filter_map(design).find(fits)
    };
    lengths.find_map(with_length)
}

struct Case<'a> {
    results: &'a Results,
    control: &'a Control,
    budget: Budget,
    scenario: Scenario,
    random: Random,
}

impl<'a> Case<'a> {
    /// A budget and a link, with a line that leaves the best design some margin. Two in ten are on a channel with loss.
    fn random(
        results: &'a Results,
        number: u32,
        seed: u64,
        effort: f64,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let mut random = Random::seed_from_u64(seed << 20 | u64::from(number));
        let (mut budget, mut scenario) = (Budget::default(), Scenario::default());
        budget.set("max_overhead", &random.random_range(7..=20).to_string())?;
        budget.set("max_latency", &format!("{:.0}k", 20.0 * 10f64.powf(random.random())))?;
        budget.set("receiver", ["dfe", "mlse"][number as usize % 2])?;
        budget.set("llr_bits", if number.is_multiple_of(5) { "3" } else { "" })?;
        let tenths: u32 = random.random_range(1..=9);
        if number % 10 == 9 || number.is_multiple_of(10) {
            scenario.set("loss_db", &(15 + 3 * tenths).to_string())?;
            budget.set("modulation", "pam4,pam6")?;
        } else {
            scenario.set("isi", &format!("0.{tenths}"))?;
        }
        if random.random() {
            scenario.set("target_flr", "6e-11")?;
            scenario.set("link_ber", "2e-5")?;
        }
        scenario.set("effort", "0.01")?;
        let mut case = Self { results, control, budget, scenario, random };
        let rough = case.choose(&budget, &scenario)?;
        let best_db = rough
            .curve
            .iter()
            .filter_map(|report| report.required_snr_db.or(report.required_snr_at_least_db));
        let line_db = best_db.fold(28.0, f64::min) + case.random.random_range(0.2..0.8);
        case.scenario.set("snr_db", &format!("{line_db:.2}"))?;
        case.scenario.set("effort", &effort.to_string())?;
        Ok(case)
    }

    fn choose(&self, budget: &Budget, scenario: &Scenario) -> Result<Choice, Error> {
        choosing::choice(self.results, budget, scenario, self.control, &|_| ())
    }

    fn check(mut self, number: u32) -> Result<Check, Error> {
        let choice = self.choose(&self.budget, &self.scenario)?;
        let [best, simplest] =
            [Role::Best, Role::Simplest].map(|role| choice.find(role).map(|named| named.report.design));
        let best =
            best.ok_or_else(|| Error::Input(format!("no design fits this budget: {}", choice.question)))?;
        let line_db = self.scenario.point.map_or(0.0, |point| point.value);
        let needed = |design| Ok::<_, Error>(self.needed_db(design, f64::INFINITY)?.0);
        let (best_db, simplest_db) = (needed(best)?, simplest.map(needed).transpose()?);

        let most_complexity = simplest.map_or(0.0, |design| complexity(&design) / COMPLEXITY_FACTOR);
        let others = self.others(best, simplest, most_complexity)?;
        let evaluate = |&design: &Design| {
            let to_beat_db = if complexity(&design) <= most_complexity { line_db } else { best_db };
            Ok((design, self.needed_db(design, to_beat_db)?))
        };
        let evaluated = others.par_iter().map(evaluate).collect::<Result<Vec<_>, Error>>()?;
        let long: Vec<_> = evaluated
            .iter()
            .filter(|(_, (_, is_long))| *is_long)
            .map(|&(design, (snr_db, _))| (design, snr_db))
            .collect();
        let all = evaluated.iter().map(|&(design, (snr_db, _))| (design, snr_db));
        let (rival, rival_db) = all.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((best, best_db));
        let sufficient =
            long.iter().filter(|(design, snr_db)| *snr_db < line_db && complexity(design) <= most_complexity);
        let simpler =
            sufficient.map(|(design, _)| design).min_by(|a, b| complexity(a).total_cmp(&complexity(b)));
        Ok(Check {
            number,
            question: choice.question,
            others: others.len(),
            long_runs: long.len(),
            best: best.to_string(),
            rival: rival.to_string(),
            shortfall_db: best_db - rival_db,
            simplest: simplest.map(|design| design.to_string()),
            simplest_margin_db: simplest_db.map(|snr_db| line_db - snr_db),
            simpler: simpler.map(Design::to_string),
        })
    }

    /// The designs to compare with the picks: the best of each family on AWGN, and the best that is simple enough to
    /// fail the check. Each is tried with the transceiver of the pick that it is compared with, and with a random one.
    /// The best pick's own codes are tried with other transceivers too, and its outer code with each scheme and t.
    fn others(
        &mut self,
        best: Design,
        simplest: Option<Design>,
        most_complexity: f64,
    ) -> Result<Vec<Design>, Error> {
        let (mut awgn, mut plain) = (self.scenario.with_point(None), self.budget);
        awgn.set("isi", "0")?;
        awgn.set("loss_db", "")?;
        plain.set("llr_bits", "")?;
        plain.set("modulation", "")?;
        let has_loss = self.scenario.link.has_loss();
        let mut candidates = vec![(best, best); 3];
        for (scheme, (key, limit)) in
            ["mlc", "bicm"].into_iter().flat_map(|scheme| FAMILIES.map(|family| (scheme, family)))
        {
            let mut budget = plain;
            budget.set("scheme", scheme)?;
            budget.set(key, limit)?;
            if has_loss {
                // With a loss, less overhead may be better.
                let most: f64 = plain.get("max_overhead").parse().map_err(|_| Error::bug())?;
                budget.set(
                    "max_overhead",
                    &format!("{:.1}", self.random.random_range(most.min(12.0) - 4.0..most)),
                )?;
            }
            let curve = self.choose(&budget, &awgn)?.curve;
            candidates.extend(curve.last().map(|report| (report.design, best)));
            let simple = curve.iter().rfind(|report| report.complexity <= most_complexity);
            candidates.extend(simple.map(|report| report.design).zip(simplest));
        }
        if has_loss {
            let on_pam6 = |&(codes, pick): &(Design, Design)| {
                let inner = codes.tabulated_code()?;
                Some((nearest(&codes, Modulation::Pam6, inner.scheme(), inner.radius())?, pick))
            };
            candidates.extend(candidates.iter().filter_map(on_pam6).collect::<Vec<_>>());
        }
        // Bursts can favour an inner code that leads no family on AWGN.
        for (scheme, radius) in
            [Scheme::Mlc, Scheme::Bicm].into_iter().flat_map(|scheme| (1..=3).map(move |t| (scheme, t)))
        {
            candidates.extend(nearest(&best, best.modulation(), scheme, radius).map(|codes| (codes, best)));
        }
        let mut others = BTreeSet::new();
        for (codes, pick) in candidates {
            let (mut usual, mut drawn) = (Transceiver::default(), Transceiver::default());
            for transceiver in [&mut usual, &mut drawn] {
                transceiver.set("llr_bits", &self.budget.get("llr_bits"))?;
                (transceiver.receiver, transceiver.precode) =
                    (pick.transceiver().receiver, pick.transceiver().precode);
            }
            usual.interleave = if pick.inner().is_some() { pick.transceiver().interleave } else { 8 };
            drawn.interleave = *DEPTHS.choose(&mut self.random).unwrap_or(&1);
            drawn.precode ^= self.random.random_bool(0.3);
            others.extend([usual, drawn].into_iter().filter_map(|each| codes.with_transceiver(each).ok()));
        }
        Ok(others.into_iter().filter(|&design| design != best && Some(design) != simplest).collect())
    }

    /// The SNR that a design needs, and whether that is from a long run. Sampling stops early once the lower end of the
    /// range is above `to_beat_db`. That lower end is then returned, which favours the design.
    fn needed_db(&self, design: Design, to_beat_db: f64) -> Result<(f64, bool), Error> {
        let mut long = self.scenario;
        long.effort *= LONG_RUN_EFFORT;
        let range = |sample: Option<&Sample>| {
            let estimator = Estimator::on_link(design, Evidence::new(None, sample), &long.link)?;
            Ok::<_, Error>(match estimator.required(long.metric, long.target) {
                Ok(required) => (required.snr_db - 2.0 * required.std_db, required.snr_db),
                Err(Unreached::Between(low, high)) => (low, low.midpoint(high)),
                Err(Unreached::Below(snr_db)) => (snr_db, snr_db),
                Err(_) => (f64::INFINITY, f64::INFINITY),
            })
        };
        let Some(key) = SampleKey::of(&design, &long.link) else { return Ok((range(None)?.1, true)) };
        let (goal, mut sample) = (long.sample_goal(&design), Sample::first(&key, self.control)?);
        while !sample.serves(Some(&goal)) {
            let (low_db, _) = range(Some(&sample))?;
            if low_db > to_beat_db {
                return Ok((low_db, false));
            }
            sample = sample.refined_for(Some(&goal), self.control)?;
        }
        Ok((range(Some(&sample))?.1, true))
    }
}
