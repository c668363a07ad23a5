//! An error model at a design's own slicer, read on the SNR scale of the signal that a lossy channel was measured with.

use std::ops::RangeInclusive;

use super::model::{AnyModel, ErrorModel, Uncertainty};
use crate::{
    Error,
    bursts::WordErrors,
    link::{Method, SnrScale},
    numeric::Capped,
    weights::ErrorWeights,
};

#[derive(Debug, Clone)]
pub(super) struct Scaled<'a> {
    model: AnyModel<'a>,
    /// With its ranges of the error rates and of the pre-FEC BER. `None` with no loss.
    scale: Option<(SnrScale, [RangeInclusive<f64>; 2])>,
}

impl<'a> Scaled<'a> {
    pub fn new(model: AnyModel<'a>, scale: Option<SnrScale>) -> Self {
        let with_ranges = |scale: SnrScale| {
            // Rounded inwards, to tenths of a dB.
            let ranges = [model.get().snr_range_db(), model.get().pre_fec_range_db()].map(|range| {
                let [low, high] = [range.start(), range.end()].map(|&end| 10.0 * scale.of_reference(end));
                low.ceil() / 10.0..=high.floor() / 10.0
            });
            (scale, ranges)
        };
        Self { scale: scale.map(with_ranges), model }
    }

    pub fn get(&self) -> &dyn ErrorModel {
        if self.scale.is_some() { self } else { self.model.get() }
    }

    /// The design's own Es/σ².
    pub fn at_slicer(&self, snr_db: f64) -> f64 {
        self.scale.as_ref().map_or(snr_db, |(scale, _)| scale.at_slicer(snr_db))
    }

    /// The same, unless the SNR is out of range.
    fn checked(&self, snr_db: f64) -> Result<f64, Error> {
        let (lowest, highest) = self.model.get().snr_range_db().into_inner();
        self.check_snr(snr_db).map(|()| self.at_slicer(snr_db).clamp(lowest, highest))
    }
}

impl ErrorModel for Scaled<'_> {
    fn method(&self) -> Method {
        self.model.get().method()
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        self.scale.as_ref().map_or_else(|| self.model.get().snr_range_db(), |(_, [range, _])| range.clone())
    }

    fn pre_fec_range_db(&self) -> RangeInclusive<f64> {
        self.scale
            .as_ref()
            .map_or_else(|| self.model.get().pre_fec_range_db(), |(_, [_, range])| range.clone())
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        self.model.get().law(self.checked(snr_db)?, cap)
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        self.model.get().law_with_bits(self.checked(snr_db)?, cap)
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        self.model.get().pre_fec_ber(self.checked(snr_db).unwrap_or_else(|_| self.at_slicer(snr_db)))
    }

    fn pre_fec_error(&self, snr_db: f64) -> f64 {
        self.model.get().pre_fec_error(self.at_slicer(snr_db))
    }

    fn uncertainty(&self, snr_db: f64, lost_given: &[f64]) -> Uncertainty {
        self.model.get().uncertainty(self.at_slicer(snr_db), lost_given)
    }

    fn least_slope(&self, snr_db: f64) -> f64 {
        let own_db = self.at_slicer(snr_db);
        self.model.get().least_slope(own_db) * (self.at_slicer(snr_db + 0.1) - own_db) / 0.1
    }

    fn least_resolved_cer(&self) -> f64 {
        self.model.get().least_resolved_cer()
    }

    fn estimates_bits_by_rule(&self) -> bool {
        self.model.get().estimates_bits_by_rule()
    }

    fn check_cap(&self, snr_db: f64, cap: usize) -> Result<(), Error> {
        self.model.get().check_cap(self.at_slicer(snr_db), cap)
    }

    fn error_weights(&self, snr_db: f64) -> Result<ErrorWeights, Error> {
        self.model.get().error_weights(self.checked(snr_db)?)
    }
}
