//! The error model of a sampled link.

#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use super::{
    exact::HardDecisions,
    model::{ErrorModel, Uncertainty},
};
use crate::{
    Error,
    bursts::WordErrors,
    error::require,
    link::Method,
    numeric::Capped,
    sampled::{MOST_COUNTED, Sample, WordLaws},
};

#[derive(Debug, Clone)]
pub(super) struct Sampled<'a> {
    decisions: HardDecisions,
    laws: WordLaws<'a>,
    /// The laws are on PAM4's grid of SNRs, which lies this many dB below the design's.
    offset_db: f64,
}

impl<'a> Sampled<'a> {
    pub fn new(decisions: HardDecisions, sample: &'a Sample) -> Self {
        Self {
            decisions,
            laws: sample.laws_for(decisions.design.outer()),
            offset_db: decisions.design.modulation().snr_offset_db(),
        }
    }
}

impl ErrorModel for Sampled<'_> {
    fn method(&self) -> Method {
        Method::Sampled
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        self.decisions.design.modulation().shifted(Sample::SNR_RANGE_DB)
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        self.check_snr(snr_db).map(|()| self.laws.word_law(snr_db - self.offset_db, cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        Ok(self.laws.word_errors(snr_db - self.offset_db, cap))
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        let counted = || self.check_snr(snr_db).map(|()| self.laws.line_ber(snr_db - self.offset_db));
        self.decisions.exactly(|model| model.pre_fec_ber(snr_db)).unwrap_or_else(counted)
    }

    fn pre_fec_error(&self, snr_db: f64) -> f64 {
        self.decisions.exactly(|_| 0.0).unwrap_or_else(|| self.laws.line_ber_error(snr_db - self.offset_db))
    }

    fn pre_fec_range_db(&self) -> RangeInclusive<f64> {
        self.decisions.exactly(|model| model.pre_fec_range_db()).unwrap_or(self.snr_range_db())
    }

    fn uncertainty(&self, snr_db: f64, lost_given: &[f64]) -> Uncertainty {
        let spread = self.laws.spread(snr_db - self.offset_db, lost_given);
        Uncertainty { standard_error: spread.standard_error, unseen: Some(spread.unseen) }
    }

    /// No word is lost without a wrong decision, and those fall as e^(−1/(2σ²)).
    fn least_slope(&self, snr_db: f64) -> f64 {
        0.5 / self.decisions.design.constellation().noise_variance(snr_db) * std::f64::consts::LN_10 / 10.0
    }

    fn least_resolved_cer(&self) -> f64 {
        1e-290
    }

    fn check_cap(&self, snr_db: f64, cap: usize) -> Result<(), Error> {
        require!(
            cap <= MOST_COUNTED || !self.laws.exceeds_the_count(snr_db - self.offset_db),
            "snr_db",
            "at {snr_db} dB an outer word has more errors in one group than the sample counts: raise the SNR"
        );
        Ok(())
    }
}
