//! Bit error rates: before FEC, and after it where the paper's rule of thumb does not hold.

use super::{Estimator, Route};
use crate::{
    Error,
    bursts::WordErrors,
    channel::Channel,
    design::Receiver,
    numeric::falling_root,
    units::{Axis, Metric},
};

impl Estimator<'_> {
    /// The BER of the receiver's hard decisions, read with Gray labels after precoding is undone.
    /// Only MLSE needs the sample for it, and is held to [`Estimator::snr_range_db`].
    pub fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        match self.route {
            Route::Sampled(sample) if self.has_trellis() => {
                self.check_snr(snr_db).map(|()| sample.line_ber(snr_db))
            }
            _ if self.line_has_memory() => Ok(self.chain(snr_db).bit_error_rate()),
            _ => Ok(Channel::new(snr_db).gray_bit_error_rate()),
        }
    }

    /// Where this SNR lies on `axis`, for this design on this link.
    pub fn on_axis(&self, axis: Axis, snr_db: f64) -> Result<f64, Error> {
        match axis {
            Axis::PreFecBer => self.pre_fec_ber(snr_db),
            _ => Ok(axis.at_snr(snr_db, self.design.rate())),
        }
    }

    /// The SNR at which [`Estimator::pre_fec_ber`] has this value, if there is one.
    pub fn snr_for_pre_fec_ber(&self, ber: f64) -> Option<f64> {
        if !self.line_has_memory() {
            return Channel::snr_db_for_gray_ber(ber);
        }
        let range = if self.has_trellis() { self.snr_range_db() } else { -10.0..=36.0 };
        let excess = |snr_db| self.pre_fec_ber(snr_db).map_or(f64::NAN, |here| (here.max(1e-300) / ber).ln());
        let [low, high] = [*range.start(), *range.end()].map(|snr_db| (snr_db, excess(snr_db)));
        (low.1 >= 0.0 && high.1 <= 0.0).then(|| falling_root(excess, low, high, 1e-9))
    }

    /// Whether the post-FEC BER is counted, as it is under bursts. If not, it is the paper's rule of thumb.
    pub fn counts_bits(&self) -> bool {
        self.line_has_memory() || self.electrical().is_bursty()
    }

    /// The wrong bits in words with Y > T, over the bits sent.
    pub(super) fn counted_ber(&self, snr_db: f64) -> Result<f64, Error> {
        self.check_snr(snr_db)?;
        let (outer, cap) = (self.design.outer(), self.cap());
        let word_bits = f64::from(outer.length() * outer.symbol_bits());
        let line = match self.route {
            Route::Binomial | Route::Chain => {
                self.chain(snr_db).word_errors(outer, self.link.pcs_codewords, cap)
            }
            Route::Sampled(sample) => sample.word_errors(snr_db, cap),
            // A table has no bits: the line's part follows the rule of thumb.
            Route::Table(_) => {
                let per_symbol = Metric::Ber.per_cer(&self.design, 1) * word_bits / cap as f64;
                let law = self.through_weights(snr_db, cap)?.cells().to_vec();
                WordErrors {
                    bits: (0..).zip(&law).map(|(y, p)| f64::from(y) * per_symbol * p).collect(),
                    law,
                }
            }
        };
        let of_links: f64 =
            line.law.iter().zip(self.electrical().lost_bits_given()).map(|(p, bits)| p * bits).sum();
        Ok((self.lost_with(&line.bits, 0) + of_links) / word_bits)
    }

    /// The post-FEC BER that the electrical links give alone.
    pub(super) fn counted_ber_floor(&self) -> f64 {
        let outer = self.design.outer();
        self.electrical().lost_bits_given()[0] / f64::from(outer.length() * outer.symbol_bits())
    }

    fn has_trellis(&self) -> bool {
        self.link.isi > 0.0 && self.design.transceiver().receiver == Receiver::Mlse
    }
}
