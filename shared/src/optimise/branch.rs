//! Branch and bound over the designs of one inner code, or of none.
//!
//! A region is dropped only when all of it is shown to miss the target at the SNR that its corner with the lowest price
//! would have to beat. Any other region is halved, down to single designs, whose required SNR is solved for.

use std::ops::RangeInclusive;

use super::{
    Incumbents, Objective, Score, Solution,
    bound::CerBound,
    space::{InnerShape, Region},
};
use crate::{
    Error,
    design::{Design, OuterCode, Transceiver},
    estimate::{Estimator, Evidence, Unreached},
    report::Scenario,
    weights::SNR_RANGE_DB,
};

/// A design is kept unless it is beaten by more than the error of a solved SNR.
pub(super) const SOLVER_SLACK_DB: f64 = 1e-5;
/// A design that meets the target below the model's range scores this much under it, and so ends the curve.
const BELOW_RANGE_DB: f64 = 1e-3;
/// About what the bound loses, in dB, for each factor of e between a region's least and most M.
/// It only steers which side is halved.
const LOOSENESS_DB: f64 = 0.7;

/// Decides whether designs meet the target.
pub(crate) enum Evaluator<'a> {
    /// RS alone, with this transceiver, which is exact on any link.
    Alone(Transceiver),
    /// An inner code on an ideal line.
    Table(CerBound<'a>),
}

/// The search for one objective over the designs of one [`InnerShape`].
pub(crate) struct BranchAndBound<'a, 'b> {
    pub objective: &'a Objective,
    pub scenario: &'a Scenario,
    pub shape: &'a InnerShape,
    pub evaluator: &'a mut Evaluator<'b>,
    pub incumbents: &'a Incumbents,
    /// Designs that gain less than this on the incumbents are passed over. Only 0 is exact.
    pub least_gain_db: f64,
    pub found: Vec<Solution>,
}

impl BranchAndBound<'_, '_> {
    /// Finds the region's designs that may be optimal.
    pub fn explore(&mut self, region: Region) -> Result<(), Error> {
        let Some(region) = self.objective.space.clip(self.shape, region) else { return Ok(()) };
        let score_db = self.to_beat(&region);
        let snr_db = score_db + self.objective.offset_db(self.shape, &region) + SOLVER_SLACK_DB;
        let range = self.snr_range_db();
        // A design that needs more SNR can still have the smaller gap, so a front must also look for designs below the
        // model's range.
        if snr_db < *range.start() && self.objective.score != Score::Gap {
            return Ok(());
        }
        let snr_db = snr_db.clamp(*range.start(), *range.end());
        let Region { radii, lengths, words } = region;
        // The bound on a wide region is too loose to prune it, so it is not computed.
        let parts = if 3 * (radii.1 + 1) > 4 * (radii.0 + 1) {
            region.by_radius()
        } else if words.1 >= 2 * words.0 {
            region.by_words()
        } else if self.misses(&region, snr_db)? {
            return Ok(());
        } else if region.is_point() {
            return self.solve(&region, snr_db);
        } else if radii.0 < radii.1 {
            region.by_radius()
        } else {
            let shortest = Region { lengths: (lengths.0, lengths.0), ..region };
            let by_words_db = LOOSENESS_DB * (f64::from(words.1) / f64::from(words.0)).ln();
            let by_length = words.0 == words.1 || score_db - self.to_beat(&shortest) > by_words_db;
            if by_length && lengths.0 < lengths.1 { region.by_length() } else { region.by_words() }
        };
        parts.into_iter().try_for_each(|part| self.explore(part))
    }

    fn to_beat(&self, region: &Region) -> f64 {
        let (price, latency_bits) = self.least_cost(region);
        self.objective.score_to_beat(self.incumbents, price, latency_bits) - self.least_gain_db
    }

    /// The least price and the least latency of a region.
    fn least_cost(&self, region: &Region) -> (f64, f64) {
        (
            self.objective.least_price(self.shape, region),
            self.shape.line_bits(region.words.0, region.lengths.0),
        )
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        match self.evaluator {
            Evaluator::Alone(_) => 0.0..=30.0,
            Evaluator::Table(_) => SNR_RANGE_DB,
        }
    }

    fn misses(&mut self, region: &Region, snr_db: f64) -> Result<bool, Error> {
        let (Some(strongest), Some(simplest)) = (region.strongest(), region.simplest()) else {
            return Ok(false);
        };
        let target_cer = self.largest_target_cer(simplest, region.words.0)?;
        match self.evaluator {
            Evaluator::Table(bound) => bound.misses(self.shape, region, snr_db, target_cer),
            Evaluator::Alone(_) => Ok(self.estimator(strongest, 1)?.cer(snr_db)? > target_cer),
        }
    }

    /// An upper bound on the CER at which a design meets the target, for designs with at least `words` outer words, at
    /// most this N and at least this T. For the post-FEC BER it holds because a lost word has T + 1 wrong bits or more.
    fn largest_target_cer(&self, outer: OuterCode, words: u32) -> Result<f64, Error> {
        let Scenario { metric, target, link, .. } = *self.scenario;
        let own_codewords = match *self.evaluator {
            Evaluator::Alone(transceiver) => transceiver.codewords,
            Evaluator::Table(_) => None,
        };
        Ok(metric.to_cer(
            target,
            &Design::new(outer, None, words)?,
            own_codewords.unwrap_or(link.pcs_codewords),
        ))
    }

    fn estimator(&self, outer: OuterCode, words: u32) -> Result<Estimator<'_>, Error> {
        match *self.evaluator {
            Evaluator::Alone(transceiver) => {
                let design = Design::new(outer, None, 1)?.with_transceiver(transceiver)?;
                Estimator::on_link(design, Evidence::default(), &self.scenario.link)
            }
            Evaluator::Table(CerBound { table, link_errors, .. }) => {
                link_errors.estimator(Design::balanced(outer, table.code(), words), table)
            }
        }
    }

    /// Solves one design, unless it misses the target at the SNR that it has to beat.
    fn solve(&mut self, point: &Region, to_beat_db: f64) -> Result<(), Error> {
        let Some(outer) = point.strongest() else { return Ok(()) };
        let estimator = self.estimator(outer, point.words.0)?;
        let design = estimator.design();
        if !self.objective.space.holds(&design)
            || estimator.cer(to_beat_db)? > self.largest_target_cer(outer, point.words.0)?
        {
            return Ok(());
        }
        let (snr_db, below_range) = match estimator.solve_for(self.scenario.metric, self.scenario.target) {
            Ok(snr_db) => (snr_db, false),
            Err(Unreached::Below(lowest)) => (lowest - BELOW_RANGE_DB, true),
            Err(_) => return Ok(()),
        };
        let ((price, latency_bits), offset_db) =
            (self.least_cost(point), self.objective.offset_db(self.shape, point));
        let score_db = snr_db - offset_db;
        let is_unranked = below_range && self.objective.score == Score::Gap;
        if is_unranked
            || score_db
                <= self.objective.score_to_beat(self.incumbents, price, latency_bits) + SOLVER_SLACK_DB
        {
            if !is_unranked {
                self.incumbents.insert(price, latency_bits, score_db);
            }
            self.found.push(Solution { design, price, score_db, below_range });
        }
        Ok(())
    }
}
