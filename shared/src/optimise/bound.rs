//! A lower bound on the CER of every design in a region.
//!
//! An outer word has m = M·N/S strips, each of at least ⌊S/M⌋ symbols, where an inner word holds S.
//! Fewer strips, shorter strips, a larger T, a shorter word on the electrical links and a higher SNR
//! can each only lower the CER. So it is at least that of the region's most favourable values, even
//! where no design has them all. For one M the strips are taken as they are.

use std::collections::{BTreeMap, btree_map::Entry};

use super::{
    link_errors::LinkErrorCache,
    space::{InnerShape, Region},
};
use crate::{
    Error,
    constellation::Constellation,
    estimate::{Capped, Strip},
    weights::{ErrorWeights, SNR_RANGE_DB, Table},
};

/// The SNR is rounded up to a grid, so that regions share their laws.
const TICKS_PER_DB: f64 = 64.0;

/// The bound for the designs of one table.
pub(crate) struct CerBound<'a> {
    pub table: &'a Table,
    pub link_errors: &'a LinkErrorCache,
    /// The cap of the law of V. It exceeds every T that is searched.
    cap: usize,
    /// By tick of SNR: the law of U, and that of V by the strip's length.
    laws: BTreeMap<u32, (ErrorWeights, BTreeMap<u32, Vec<f64>>)>,
}

impl<'a> CerBound<'a> {
    pub fn new(table: &'a Table, link_errors: &'a LinkErrorCache, max_radius: u32) -> Self {
        Self { table, link_errors, cap: max_radius as usize + 1, laws: BTreeMap::new() }
    }

    /// True only if every design of the region has a CER above `target_cer` at this SNR.
    pub fn misses(
        &mut self,
        shape: &InnerShape,
        region: &Region,
        snr_db: f64,
        target_cer: f64,
    ) -> Result<bool, Error> {
        let Some(outer) = region.strongest() else { return Ok(false) };
        let lost = self.link_errors.of(outer)?;
        if lost[0] > target_cer {
            return Ok(true);
        }
        let (least, most) = region.words;
        let (length, strips) = (shape.symbols / most, (least * outer.length()).div_ceil(shape.symbols));
        let longer = if least == most { outer.length().saturating_sub(length * strips) } else { 0 };

        // A wider region gets a coarser grid of SNRs.
        let coarseness = match () {
            () if region.is_point() => 1,
            () if region.radii.0 < region.radii.1 => 32,
            () if least < most => 16,
            () => 4,
        };
        let (lowest, highest) = SNR_RANGE_DB.into_inner();
        let tick = (((snr_db - lowest) * TICKS_PER_DB).ceil() as u32).next_multiple_of(coarseness);
        let (weights, laws) = match self.laws.entry(tick) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let weights = self.table.at(highest.min(lowest + f64::from(tick) / TICKS_PER_DB))?;
                new.insert((weights, BTreeMap::new()))
            }
        };
        let (word, cap) = (self.table.code().information_symbols(), self.cap);
        let mut sum = |length: u32, copies: u32| {
            let strip = Strip { length, width: Constellation::PAM4.symbols_for(outer.symbol_bits()), word };
            let law = laws.entry(length).or_insert_with(|| strip.errors(weights.probabilities(), cap));
            least_sum(law, copies, lost.len() - 1)
        };
        let mut errors = sum(length, strips - longer);
        if longer > 0 {
            errors = errors.plus(&sum(length + 1, longer));
        }
        Ok(errors.cells().iter().zip(lost).map(|(p, lost)| p * lost).sum::<f64>() > target_cer * (1.0 + 1e-9))
    }
}

/// How many counts from the cap on are added up for the tail.
const TAIL_TERMS: usize = 4;

/// The law of the sum of `copies` counts, exact below `cap`, with a tail that may be too small.
///
/// P = Q^m has Q·P′ = m·Q′·P, so k·q(0)·p(k) = Σ (j·(m + 1) − k)·q(j)·p(k − j). That costs one
/// convolution instead of a dozen, and has no negative term while k ≤ m + 1.
fn least_sum(law: &[f64], copies: u32, cap: usize) -> Capped {
    let law = Capped::new(law.to_vec(), cap);
    let (q, terms) = (law.cells(), cap + TAIL_TERMS);
    if (copies as usize) < terms || q[0] < 1e-3 {
        return law.times(copies);
    }
    let mut p = vec![0.0; terms];
    p[0] = q[0].powi(copies as i32);
    let weight = f64::from(copies + 1);
    for k in 1..terms {
        let products = q[1..].iter().zip(p[..k].iter().rev()).zip(1..);
        let total: f64 = products.map(|((q, p), j)| (f64::from(j) * weight - k as f64) * q * p).sum();
        p[k] = total / (k as f64 * q[0]);
    }
    // Where most words are lost, the tail lies far beyond its first terms.
    let (body, tail) = p.split_at(cap);
    p[cap] = tail.iter().sum::<f64>().max(1.0 - body.iter().sum::<f64>() - 1e-9);
    p.truncate(cap + 1);
    Capped::new(p, cap)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        link::Link,
        search::{Query, tests::table},
    };

    #[test]
    fn it_never_dismisses_a_design_that_meets_the_target() {
        let (query, link_errors) = (Query::whole_space(), LinkErrorCache::new(Link::default()));
        let (mut dismissed, mut met) = (0, 0);
        for key in ["mlc-n47-b6-t1-j2", "bicm-n21-b0-t0-j0", "mlc-n324-b9-t2-j1", "bicm-n1314-b11-t3-j1"] {
            let table = table(&key.parse().unwrap()).unwrap();
            let (mut bound, shape) =
                (CerBound::new(&table, &link_errors, 20), InnerShape::of(Some(table.code()), false));
            for design in query.designs(table.code()).into_iter().step_by(23) {
                let target_cer = query.target_cer(&design);
                let Ok(snr_db) = link_errors.estimator(design, &table).unwrap().solve(target_cer) else {
                    continue;
                };
                let [radii, lengths, words] =
                    [design.outer().radius(), design.outer().length(), design.outer_words()]
                        .map(|side| (side, side));
                let mut misses = |snr_db| {
                    bound.misses(&shape, &Region { radii, lengths, words }, snr_db, target_cer).unwrap()
                };
                assert!(!misses(snr_db + 1e-5), "{design}");
                dismissed += usize::from(misses((snr_db - 0.1).max(10.0)));
                met += 1;
            }
        }
        assert!(met > 1000 && 10 * dismissed > 9 * met, "{dismissed} of {met}");
    }

    #[test]
    fn the_recurrence_equals_the_convolution_and_never_overstates_the_tail() {
        for law in [&[0.999, 9e-4, 9e-5, 1e-5][..], &[0.9, 0.1], &[0.5, 0.0, 0.25, 0.25]] {
            for (copies, cap) in [(12, 8), (40, 3), (544, 16), (1023, 33)] {
                let (fast, exact) =
                    (least_sum(law, copies, cap), Capped::new(law.to_vec(), cap).times(copies));
                for (fast, exact) in fast.cells().iter().zip(exact.cells()).take(cap) {
                    assert!((fast - exact).abs() <= 1e-10 * exact + 1e-200, "{law:?} {copies} {cap}");
                }
                let share = fast.cells()[cap] / exact.cells()[cap];
                assert!((0.5..=1.0 + 1e-10).contains(&share), "{law:?} {copies} {cap}: {share}");
            }
        }
    }
}
