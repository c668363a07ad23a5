//! Preselects the codes that may be best on a link that has to be sampled. These are the *contenders*.
//!
//! It is not enough to take the best codes of the ideal link, because bursts favour a larger T, shorter strips or the
//! other scheme. So the codes are divided into classes by scheme, t and T, and each class contributes those that are
//! near its own best on the ideal link. On a channel with loss they are tried at several rates, and each gets the loss
//! at its own baud rate. An inner code on another modulation is ranked by the table of the nearest code on PAM4, at the
//! same pre-FEC BER.

use std::collections::{BTreeMap, BTreeSet};

use super::candidates::Candidates;
use crate::{
    Error,
    control::try_map,
    cost,
    design::{Design, InnerCode, Modulation, OuterCode, Scheme, Transceiver},
    estimate::{Estimator, Evidence, Unreached},
    link::Link,
    optimise::{InnerShape, LinkErrorCache, Space},
};

/// Of the inner codes of one scheme and t whose lengths are within this factor, one is tried.
const LENGTH_STEP: f64 = 1.16;

/// A code is kept if it needs at most this much more SNR than any simpler code of its class, in dB.
const SLACK_DB: f64 = 0.08;

/// With a loss: the same factor on the lengths, the outer codes' overheads, and the values of T beside the largest.
const LENGTH_STEP_WITH_LOSS: f64 = 1.3;
const OUTER_OVERHEADS: [f64; 5] = [0.022, 0.032, 0.042, 0.058, 0.085];
const RADII_WITH_LOSS: [u32; 9] = [3, 5, 7, 9, 12, 15, 17, 20, 26];

/// Designs whose rates fall in the same step of this size are taken to see the same loss.
const RATE_STEP: f64 = 0.0005;

/// On PAM4, inner codes meet their targets at about this SNR, in dB.
const TYPICAL_DB: f64 = 15.0;

/// Codes with the paper's transceiver, but for the codewords of RS alone.
#[derive(Debug, Clone, Copy)]
pub(super) struct Contender {
    pub design: Design,
    /// The SNR that the codes need on AWGN. With a loss, it is stated for the signal that the line was measured with.
    pub ideal_db: f64,
    /// The post-cursor at their slicer on the user's link.
    pub isi: f64,
}

/// The contenders of a space on the user's link, and whether any were left out because the channel's loss curve ends
/// below their Nyquist frequency.
pub(super) fn contenders(candidates: &Candidates, space: &Space) -> Result<(Vec<Contender>, bool), Error> {
    let (mut found, mut is_cut) = (Vec::new(), false);
    for modulation in space.modulations.each() {
        let all = on_awgn(candidates, space, modulation)?;
        let count = all.len();
        let charged = charged(all, &candidates.scenario.link);
        is_cut |= charged.len() < count;
        found.extend(near_the_best(charged));
    }
    Ok((found, is_cut))
}

/// Turns designs, each with the SNR that it needs on AWGN, into contenders on a link. Designs whose Nyquist frequency
/// is beyond the link's loss curve are left out.
pub(super) fn charged(designs: Vec<(Design, f64)>, link: &Link) -> Vec<Contender> {
    let mut by_rate = BTreeMap::new();
    let charge = |(design, awgn_db): (Design, f64)| {
        if !link.has_loss() {
            return Some(Contender { design, ideal_db: awgn_db, isi: link.isi });
        }
        link.check_covers(&design).ok()?;
        // The map between the two scales is nearly a straight line.
        let low_db = TYPICAL_DB - 2.0 + design.modulation().snr_offset_db();
        let at_this_rate = || {
            let scale = link.scale(&design).ok()??;
            Some((
                scale.of_reference(low_db),
                scale.of_reference(low_db + 5.0),
                scale.post_cursor_and_lags().0,
            ))
        };
        let (at_low, at_high, isi) = (*by_rate
            .entry((design.modulation(), (design.block_rate(true) / RATE_STEP) as u32))
            .or_insert_with(at_this_rate))?;
        Some(Contender { design, ideal_db: at_low + (at_high - at_low) * (awgn_db - low_db) / 5.0, isi })
    };
    designs.into_iter().filter_map(charge).collect()
}

/// The designs that are tried on one modulation, each with the SNR that it needs on AWGN.
fn on_awgn(
    candidates: &Candidates,
    space: &Space,
    modulation: Modulation,
) -> Result<Vec<(Design, f64)>, Error> {
    let (awgn, has_loss) = (candidates.on_awgn(), candidates.scenario.link.has_loss());
    // With fewer test patterns a design is simpler than its codes say.
    let has_fewer_flips = candidates.transceivers.given().max_flips.is_some();
    let space = &Space {
        max_complexity: if has_fewer_flips { f64::INFINITY } else { space.max_complexity },
        ..*space
    };
    let link_errors = LinkErrorCache::new(awgn.link);
    let needed_db = |estimator: Estimator| match estimator.solve_for(awgn.metric, awgn.target) {
        Ok(snr_db) | Err(Unreached::Below(snr_db)) => Some(snr_db),
        Err(_) => None,
    };
    let designs = |shape: &InnerShape| {
        if has_loss { at_each_rate(space, shape) } else { space.strongest_designs(shape) }
    };
    let same_ber_db = modulation.snr_db_for_ber(Modulation::Pam4.bit_error_rate(TYPICAL_DB));
    let offset_db =
        same_ber_db.filter(|_| modulation != Modulation::Pam4).map_or(0.0, |snr_db| snr_db - TYPICAL_DB);
    let of_code = |(code, on_pam4): &(InnerCode, InnerCode)| {
        candidates.control.check()?;
        let (designs, mut found) = (designs(&InnerShape::on(modulation, Some(*code), true)), Vec::new());
        let Some(table) = designs.first().map(|_| candidates.table(on_pam4)).transpose()? else {
            return Ok(found);
        };
        for design in designs {
            found.extend(
                needed_db(link_errors.estimator(design, &table)?).map(|snr_db| (design, snr_db + offset_db)),
            );
        }
        Ok(found)
    };
    let length_step = if has_loss { LENGTH_STEP_WITH_LOSS } else { LENGTH_STEP };
    let mut found = try_map(&spaced(space, modulation, length_step, &candidates.codes), of_code)?.concat();
    // RS alone interleaves as many codewords as fit.
    let mut outer_codes = BTreeSet::new();
    for Transceiver { codewords, .. } in candidates.transceivers.alone() {
        let transceiver = Transceiver { codewords, ..Transceiver::IDEAL };
        let mut shape = InnerShape::alone(transceiver);
        shape.modulation = modulation;
        for design in designs(&shape).into_iter().filter(|design| outer_codes.insert(design.outer())) {
            let design = design.with_transceiver(transceiver)?;
            found.extend(
                needed_db(Estimator::on_link(design, Evidence::default(), &awgn.link)?)
                    .map(|snr_db| (design, snr_db)),
            );
        }
    }
    Ok(found)
}

/// The strongest designs under each of the [`OUTER_OVERHEADS`], as far as the budget allows it.
fn at_each_rate(space: &Space, shape: &InnerShape) -> Vec<Design> {
    let is_tried = |radius| {
        RADII_WITH_LOSS.contains(&radius) || radius == space.max_outer_radius || space.outer.is_some()
    };
    let mut rates =
        OUTER_OVERHEADS.map(|overhead| space.min_rate.max(shape.rate / (1.0 + overhead))).to_vec();
    rates.extend(space.outer.map(|_| space.min_rate));
    rates.dedup();
    let at_rate = |min_rate| Space { min_rate, ..*space }.strongest_designs_among(shape, is_tried);
    rates.into_iter().flat_map(at_rate).collect::<BTreeSet<_>>().into_iter().collect()
}

/// One inner code for each step in length, under each J: the one that balances with the most values of M. Each is
/// paired with the code on PAM4 whose table ranks it.
fn spaced(
    space: &Space,
    modulation: Modulation,
    length_step: f64,
    codes: &[Vec<InnerCode>],
) -> Vec<(InnerCode, InnerCode)> {
    let mut steps = BTreeMap::new();
    for (variants, code) in codes
        .iter()
        .flat_map(|variants| nearest_on(modulation, variants[0]).map(move |code| (variants, code)))
    {
        let shape = InnerShape::on(modulation, Some(code), true);
        let Some(region) = space.region(&shape) else { continue };
        let divisors = (1..=region.words.1).filter(|&words| shape.symbols.is_multiple_of(words)).count();
        // With the outer code given, most lengths balance with no M that the latency allows.
        let most_words =
            space.outer.map(|_| space.strongest_designs(&shape).first().map(Design::outer_words));
        let rank = (most_words, divisors, variants.len());
        let step = libm::log(shape.symbols.into()) / libm::log(length_step);
        let kept = steps.entry((code.scheme(), code.radius(), step as u32)).or_insert((rank, code, variants));
        if rank > kept.0 {
            *kept = (rank, code, variants);
        }
    }
    let with_each_j = |(_, code, variants): (_, InnerCode, &Vec<InnerCode>)| {
        variants
            .iter()
            .map(|&on_pam4| (code.with_test_bits(on_pam4.test_bits().unwrap_or(0)), on_pam4))
            .collect::<Vec<_>>()
    };
    steps.into_values().flat_map(with_each_j).collect()
}

/// The codes that hold whole outer symbols on a modulation, and have no code on PAM4 that is nearer above them than this one.
fn nearest_on(modulation: Modulation, on_pam4: InnerCode) -> impl Iterator<Item = InnerCode> {
    let (scheme, symbol_bits) = (on_pam4.scheme(), OuterCode::DEFAULT_SYMBOL_BITS);
    let shortenings = 0..if scheme == Scheme::Mlc { symbol_bits / 2 } else { 1 };
    let shortened = shortenings.filter(move |_| modulation.allows(scheme)).flat_map(move |bits| {
        InnerCode::new(
            scheme,
            on_pam4.length().saturating_sub(bits),
            None,
            on_pam4.radius(),
            on_pam4.test_bits().unwrap_or(0),
        )
    });
    shortened.filter(move |code| {
        code.field_bits() == on_pam4.field_bits()
            && code.dimension().is_multiple_of(modulation.dimension_step(scheme, symbol_bits))
    })
}

/// Those within [`SLACK_DB`] of every simpler one of their class. RS alone is always kept.
fn near_the_best(mut found: Vec<Contender>) -> Vec<Contender> {
    let class = |one: &Contender| {
        (one.design.inner().map(|inner| (inner.scheme(), inner.radius())), one.design.outer().radius())
    };
    found.sort_by_cached_key(|one| (class(one), cost::complexity(&one.design).to_bits(), one.design));
    let of_class = |class: &[Contender]| {
        let mut best_db = f64::INFINITY;
        let is_near = |one: &&Contender| {
            best_db = best_db.min(one.ideal_db);
            one.ideal_db <= best_db + SLACK_DB || one.design.inner().is_none()
        };
        class.iter().filter(is_near).copied().collect::<Vec<_>>()
    };
    found.chunk_by(|a, b| class(a) == class(b)).flat_map(of_class).collect()
}
