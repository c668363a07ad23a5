//! Bit error rates: before FEC, and after it where the paper's rule of thumb does not hold.

use super::{Capped, Estimator};
use crate::{Error, numeric::falling_root, units::Axis};

impl Estimator<'_> {
    /// The BER of the receiver's hard decisions, read with Gray labels after precoding is undone.
    ///
    /// # Errors
    /// If the BER comes from the sample, as behind an MLSE, and the SNR is outside [`Estimator::snr_range_db`].
    pub fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        self.model().pre_fec_ber(snr_db)
    }

    /// Where this SNR lies on `axis`, for this design on this link.
    ///
    /// # Errors
    /// As for [`Estimator::pre_fec_ber`], on that axis only.
    pub fn on_axis(&self, axis: Axis, snr_db: f64) -> Result<f64, Error> {
        match axis {
            Axis::PreFecBer => self.pre_fec_ber(snr_db),
            _ => Ok(axis.at_snr_of(snr_db, &self.link.signal_of_snr(&self.design))),
        }
    }

    /// The SNR at which [`Estimator::pre_fec_ber`] has this value, if there is one.
    pub fn snr_for_pre_fec_ber(&self, ber: f64) -> Option<f64> {
        if !self.link.errors_have_memory(&self.design) {
            return self.design.modulation().snr_db_for_ber(ber);
        }
        let range = self.model().pre_fec_range_db();
        let excess = |snr_db| self.pre_fec_ber(snr_db).map_or(f64::NAN, |here| (here.max(1e-300) / ber).ln());
        let [low, high] = [*range.start(), *range.end()].map(|snr_db| (snr_db, excess(snr_db)));
        (low.1 >= 0.0 && high.1 <= 0.0).then(|| falling_root(excess, low, high, 1e-9))
    }

    /// The standard error in dB of an SNR that [`Estimator::snr_for_pre_fec_ber`] gave.
    pub(crate) fn pre_fec_error_db(&self, snr_db: f64) -> f64 {
        let ln_ber = |snr_db| self.pre_fec_ber(snr_db).ok().map(|ber| ber.max(1e-300).ln());
        let slope = |step: f64| Some((ln_ber(snr_db)? - ln_ber(snr_db + step)?) / step);
        self.model().pre_fec_error(snr_db) / slope(-0.05).or_else(|| slope(0.05)).unwrap_or(1.0).max(0.1)
    }

    /// Whether the post-FEC BER is counted, as it is under bursts and on any modulation but PAM4. If not, it is the paper's rule of thumb.
    pub fn counts_bits(&self) -> bool {
        self.link.errors_have_memory(&self.design) || self.electrical().is_bursty() || !self.design.is_pam4()
    }

    /// The wrong bits in words with Y > T, over the bits sent.
    pub(super) fn counted_ber(&self, snr_db: f64) -> Result<f64, Error> {
        self.model().check_snr(snr_db)?;
        let (outer, cap) = (self.design.outer(), self.cap());
        let word_bits = f64::from(outer.length() * outer.symbol_bits());
        let line = self.model().law_with_bits(snr_db, cap)?;
        let of_links: f64 =
            line.law.iter().zip(self.electrical().lost_bits_given()).map(|(p, bits)| p * bits).sum();
        Ok((Capped::new(line.bits, cap).mean_of(&self.lost_given) + of_links) / word_bits)
    }

    /// The post-FEC BER that the electrical links give alone.
    pub(super) fn counted_ber_floor(&self) -> f64 {
        let outer = self.design.outer();
        self.electrical().lost_bits_given()[0] / f64::from(outer.length() * outer.symbol_bits())
    }
}
