//! Branch and bound over the designs of one inner code, or of none.
//!
//! A region is dropped only when all of it is shown to miss the target at the SNR that its cheapest
//! corner would have to beat. What is left is halved, down to single designs, which are solved.

use std::ops::RangeInclusive;

use super::{
    bound::CerBound,
    race::{Found, Race, Records},
    space::{Mould, Region},
};
use crate::{
    Error,
    design::{Design, OuterCode, Transceiver},
    estimate::{Estimator, Evidence, Unreached},
    report::Scenario,
    search::laxest_cer,
    weights::SNR_RANGE_DB,
};

/// A design is kept unless it is beaten by more than the error of a solved SNR.
const SOLVER_SLACK_DB: f64 = 1e-5;
/// A design that meets the target below the model's range scores this much under it, and so ends the curve.
const BELOW_RANGE_DB: f64 = 1e-3;
/// About what the bound loses, in dB, for each factor of e between a region's least and most M.
/// It only steers which side is halved.
const LOOSENESS_DB: f64 = 0.7;

/// What tells whether designs meet the target.
pub(super) enum Judge<'a> {
    /// RS alone, with this transceiver, which is exact on any link.
    Alone(Transceiver),
    /// An inner code on an ideal line.
    Table(CerBound<'a>),
}

/// One race over one mould.
pub(super) struct Descent<'a, 'b> {
    pub race: &'a Race,
    pub scenario: &'a Scenario,
    pub mould: &'a Mould,
    pub judge: &'a mut Judge<'b>,
    pub records: &'a mut Records,
    /// Designs that gain less than this on the records are passed over. Only 0 is exact.
    pub least_gain_db: f64,
    pub found: Vec<Found>,
}

impl Descent<'_, '_> {
    /// Finds the region's designs that may be winners.
    pub fn explore(&mut self, region: Region) -> Result<(), Error> {
        let Some(region) = self.race.space.clip(self.mould, region) else { return Ok(()) };
        let score_db = self.to_beat(&region);
        let snr_db = score_db + self.race.offset_db(self.mould, &region) + SOLVER_SLACK_DB;
        let range = self.snr_range_db();
        if snr_db < *range.start() {
            return Ok(());
        }
        let Region { radii, lengths, words } = region;
        // The bound on a wide region says nothing, so it is not worked out.
        let parts = if 3 * (radii.1 + 1) > 4 * (radii.0 + 1) {
            region.by_radius()
        } else if words.1 >= 2 * words.0 {
            region.by_words()
        } else if self.misses(&region, snr_db.min(*range.end()))? {
            return Ok(());
        } else if region.is_point() {
            return self.solve(&region);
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
        self.race.score_to_beat(self.records, self.race.least_price(self.mould, region)) - self.least_gain_db
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        match self.judge {
            Judge::Alone(_) => 0.0..=30.0,
            Judge::Table(_) => SNR_RANGE_DB,
        }
    }

    fn misses(&mut self, region: &Region, snr_db: f64) -> Result<bool, Error> {
        let (Some(strongest), Some(lightest)) = (region.strongest(), region.lightest()) else {
            return Ok(false);
        };
        let target_cer = laxest_cer(self.scenario, lightest, region.words.0)?;
        match self.judge {
            Judge::Table(bound) => bound.misses(self.mould, region, snr_db, target_cer),
            Judge::Alone(_) => Ok(self.estimator(strongest, 1)?.cer(snr_db)? > target_cer),
        }
    }

    fn estimator(&self, outer: OuterCode, words: u32) -> Result<Estimator<'_>, Error> {
        match *self.judge {
            Judge::Alone(transceiver) => {
                let design = Design::new(outer, None, 1)?.with_transceiver(transceiver)?;
                Estimator::on_link(design, Evidence::default(), &self.scenario.link)
            }
            Judge::Table(CerBound { table, losses, .. }) => {
                losses.estimator(Design::balanced(outer, table.code(), words), table)
            }
        }
    }

    fn solve(&mut self, point: &Region) -> Result<(), Error> {
        let Some(outer) = point.strongest() else { return Ok(()) };
        let estimator = self.estimator(outer, point.words.0)?;
        let design = estimator.design();
        let (snr_db, below_range) = match estimator.solve_for(self.scenario.metric, self.scenario.target) {
            Ok(snr_db) => (snr_db, false),
            Err(Unreached::Below(lowest)) => (lowest - BELOW_RANGE_DB, true),
            Err(_) => return Ok(()),
        };
        let (price, offset_db) =
            (self.race.least_price(self.mould, point), self.race.offset_db(self.mould, point));
        let found = Found { design, price, score_db: snr_db - offset_db, below_range };
        if self.race.space.holds(&design) && found.score_db <= self.race.score_to_beat(self.records, price) {
            self.records.insert(&found);
            self.found.push(found);
        }
        Ok(())
    }
}
