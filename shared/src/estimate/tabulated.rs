//! The paper's error model: an inner code's table of error weights, on a line with no memory.

use std::ops::RangeInclusive;

use super::{
    model::{ErrorModel, Uncertainty},
    strips::Strips,
};
use crate::{
    Error,
    bursts::WordErrors,
    channel::Channel,
    design::Design,
    link::Method,
    numeric::Capped,
    units::Metric,
    weights::{ErrorWeights, SNR_RANGE_DB, Table},
};

/// Below this FER, error weights too rare for a table may matter.
const RESOLVED_FER: f64 = 1e-20;

#[derive(Debug, Clone)]
pub(super) struct Tabulated<'a> {
    design: Design,
    table: &'a Table,
    strips: Strips,
}

impl<'a> Tabulated<'a> {
    pub fn new(design: Design, table: &'a Table) -> Self {
        Self { design, table, strips: Strips::of(&design) }
    }
}

impl ErrorModel for Tabulated<'_> {
    fn method(&self) -> Method {
        Method::Table
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        SNR_RANGE_DB
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        Ok(self.strips.word_law(&self.table.at(snr_db)?, cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        let word_bits = f64::from(self.design.outer().length() * self.design.outer().symbol_bits());
        let per_symbol = Metric::Ber.per_cer(&self.design, 1) * word_bits / cap as f64;
        let law = self.law(snr_db, cap)?.cells().to_vec();
        Ok(WordErrors { bits: (0..).zip(&law).map(|(y, p)| f64::from(y) * per_symbol * p).collect(), law })
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        Ok(Channel::new(snr_db).gray_bit_error_rate())
    }

    fn uncertainty(&self, snr_db: f64, lost_given: &[f64]) -> Uncertainty {
        let error = |weights| self.strips.relative_error(&weights, lost_given);
        Uncertainty { standard_error: self.table.at(snr_db).map_or(0.0, error), unseen: None }
    }

    fn least_resolved_cer(&self) -> f64 {
        RESOLVED_FER / f64::from(self.design.outer_words())
    }

    fn estimates_bits_by_rule(&self) -> bool {
        true
    }

    fn error_weights(&self, snr_db: f64) -> Result<ErrorWeights, Error> {
        self.table.at(snr_db)
    }
}
