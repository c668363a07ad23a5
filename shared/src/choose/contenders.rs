//! The codes that may win on a link that has to be sampled.
//!
//! The winners of the ideal link are too few: bursts favour a larger T, shorter strips or the other scheme. So the
//! contenders come from every class of scheme, t and T, each with the codes that are near its own best on the ideal link.

use std::collections::{BTreeMap, BTreeSet};

use super::candidates::Candidates;
use crate::{
    Error,
    control::try_map,
    cost,
    design::{Design, InnerCode, Transceiver},
    estimate::{Estimator, Evidence, Unreached},
    optimise::{InnerShape, Losses, Space},
};

/// Of the inner codes of one scheme and t whose lengths are within this factor, one is tried.
const LENGTH_STEP: f64 = 1.16;

/// A code stays if it is at most this far behind a simpler one of its class, in dB.
const SLACK_DB: f64 = 0.08;

/// Codes with the paper's transceiver, but for the codewords of RS alone.
#[derive(Debug, Clone, Copy)]
pub(super) struct Contender {
    pub design: Design,
    /// The SNR that they need on AWGN.
    pub ideal_db: f64,
}

/// The contenders of a space.
pub(super) fn contenders(candidates: &Candidates, space: &Space) -> Result<Vec<Contender>, Error> {
    let awgn = candidates.on_awgn();
    // With fewer test patterns a design is simpler than its codes say.
    let has_fewer_flips = candidates.transceivers.given().max_flips.is_some();
    let space = &Space {
        max_complexity: if has_fewer_flips { f64::INFINITY } else { space.max_complexity },
        ..*space
    };
    let losses = Losses::new(awgn.link);
    let contender = |estimator: Estimator| match estimator.solve_for(awgn.metric, awgn.target) {
        Ok(ideal_db) | Err(Unreached::Below(ideal_db)) => {
            Some(Contender { design: estimator.design(), ideal_db })
        }
        Err(_) => None,
    };
    let of_code = |code: &InnerCode| {
        candidates.control.check()?;
        let designs = space.strongest_designs(&InnerShape::of(Some(*code), true));
        let Some(table) = designs.first().map(|_| candidates.table(code)).transpose()? else {
            return Ok(Vec::new());
        };
        let estimators = designs.into_iter().map(|design| losses.estimator(design, &table));
        estimators.filter_map(|estimator| estimator.map(contender).transpose()).collect()
    };
    let mut found = near_the_best(try_map(&spaced(space, &candidates.codes), of_code)?.concat());
    // RS alone interleaves as many codewords as fit.
    let mut outer_codes = BTreeSet::new();
    for Transceiver { codewords, .. } in candidates.transceivers.alone() {
        let transceiver = Transceiver { codewords, ..Transceiver::IDEAL };
        let designs = space.strongest_designs(&InnerShape::alone(transceiver));
        for design in designs.into_iter().filter(|design| outer_codes.insert(design.outer())) {
            let design = design.with_transceiver(transceiver)?;
            found.extend(contender(Estimator::on_link(design, Evidence::default(), &awgn.link)?));
        }
    }
    Ok(found)
}

/// One inner code for each step in length, under each J: the one that balances with the most values of M.
fn spaced(space: &Space, codes: &[Vec<InnerCode>]) -> Vec<InnerCode> {
    let mut steps = BTreeMap::new();
    for variants in codes {
        let (code, shape) = (variants[0], InnerShape::of(Some(variants[0]), true));
        let Some(region) = space.region(&shape) else { continue };
        let divisors = (1..=region.words.1).filter(|&words| shape.symbols.is_multiple_of(words)).count();
        // With the outer code given, most lengths balance with no M that the latency allows.
        let most_words =
            space.outer.map(|_| space.strongest_designs(&shape).first().map(Design::outer_words));
        let rank = (most_words, divisors, variants.len());
        let step = libm::log(shape.symbols.into()) / libm::log(LENGTH_STEP);
        let kept = steps.entry((code.scheme(), code.radius(), step as u32)).or_insert((rank, variants));
        if rank > kept.0 {
            *kept = (rank, variants);
        }
    }
    steps.into_values().flat_map(|(_, variants)| variants).copied().collect()
}

/// Those within [`SLACK_DB`] of every simpler one of their class.
fn near_the_best(mut found: Vec<Contender>) -> Vec<Contender> {
    let class = |one: &Contender| {
        (one.design.inner().map(|inner| (inner.scheme(), inner.radius())), one.design.outer().radius())
    };
    found.sort_by_cached_key(|one| (class(one), cost::complexity(&one.design).to_bits(), one.design));
    let of_class = |class: &[Contender]| {
        let mut best_db = f64::INFINITY;
        let is_near = |one: &&Contender| {
            best_db = best_db.min(one.ideal_db);
            one.ideal_db <= best_db + SLACK_DB
        };
        class.iter().filter(is_near).copied().collect::<Vec<_>>()
    };
    found.chunk_by(|a, b| class(a) == class(b)).flat_map(of_class).collect()
}
