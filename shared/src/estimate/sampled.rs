//! The error model of a sampled link.

#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use super::{
    exact::{Independent, MarkovChain},
    model::{ErrorModel, Uncertainty},
};
use crate::{
    Error,
    bursts::WordErrors,
    design::Design,
    error::require,
    link::{Link, Method},
    numeric::Capped,
    sampled::{MOST_COUNTED, Sample},
};

#[derive(Debug, Clone)]
pub(super) struct Sampled<'a> {
    pub design: Design,
    pub link: Link,
    pub sample: &'a Sample,
}

impl Sampled<'_> {
    /// What `read` finds in the exact model of the receiver's hard decisions. MLSE has none.
    fn exactly<T>(&self, read: impl Fn(&dyn ErrorModel) -> T) -> Option<T> {
        let &Self { design, link, .. } = self;
        (!link.line().has_trellis(design.transceiver().receiver)).then(|| {
            if link.errors_have_memory(&design) {
                read(&MarkovChain { design, link })
            } else {
                read(&Independent { design, link })
            }
        })
    }
}

impl ErrorModel for Sampled<'_> {
    fn method(&self) -> Method {
        Method::Sampled
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        Sample::SNR_RANGE_DB
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        self.check_snr(snr_db).map(|()| self.sample.laws().word_law(snr_db, cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        Ok(self.sample.laws().word_errors(snr_db, cap))
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        let counted = || self.check_snr(snr_db).map(|()| self.sample.laws().line_ber(snr_db));
        self.exactly(|model| model.pre_fec_ber(snr_db)).unwrap_or_else(counted)
    }

    fn pre_fec_error(&self, snr_db: f64) -> f64 {
        self.exactly(|_| 0.0).unwrap_or_else(|| self.sample.laws().line_ber_error(snr_db))
    }

    fn pre_fec_range_db(&self) -> RangeInclusive<f64> {
        self.exactly(|model| model.pre_fec_range_db()).unwrap_or(self.snr_range_db())
    }

    fn uncertainty(&self, snr_db: f64, lost_given: &[f64]) -> Uncertainty {
        let spread = self.sample.laws().spread(snr_db, lost_given);
        Uncertainty { standard_error: spread.standard_error, unseen: Some(spread.unseen) }
    }

    /// No word is lost without a wrong decision, and those fall as e^(−1/(2σ²)).
    fn least_slope(&self, snr_db: f64) -> f64 {
        0.5 / self.design.constellation().noise_variance(snr_db) * std::f64::consts::LN_10 / 10.0
    }

    fn least_resolved_cer(&self) -> f64 {
        1e-290
    }

    fn check_cap(&self, snr_db: f64, cap: usize) -> Result<(), Error> {
        require!(
            cap <= MOST_COUNTED || !self.sample.laws().exceeds_the_count(snr_db),
            "snr_db",
            "at {snr_db} dB an outer word has more errors in one group than the sample counts: raise the SNR"
        );
        Ok(())
    }
}
