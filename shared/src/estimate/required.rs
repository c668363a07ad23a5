//! The SNR that meets a target, and how well it and the CER are known.

use serde::{Deserialize, Serialize};

use super::{Estimator, model::Uncertainty};
use crate::{Error, numeric::falling_root, units::Metric};

/// Standard errors to each side of a 95% interval.
const Z_95: f64 = 1.96;

/// What a sample has not seen may always move an answer by this much, in dB, however small its error bar.
const UNSEEN_ALLOWED_DB: f64 = 0.04;

/// A standard error above this, in dB, comes from a few heavy samples, and is itself not to be trusted.
const LARGEST_TRUSTED_STD_DB: f64 = 0.08;

/// The SNR at which a design meets its target.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct RequiredSnr {
    /// In dB.
    pub snr_db: f64,
    /// Its standard error from sampling, in dB. 0 for an exact result.
    pub std_db: f64,
}

/// Why there is no required SNR. This is a result, not an error.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Unreached {
    /// The link errors alone give this CER, which is too high.
    #[error(
        "the link errors alone give a CER of {0:.2e}, so no SNR reaches the target: lower the link BER or raise T"
    )]
    Link(f64),
    /// The target is not met at this SNR, the highest that is modelled.
    #[error("the target is not reached by {0} dB, where the model ends: raise T, M or the target")]
    Above(f64),
    /// The target is already met at this SNR, the lowest that is modelled.
    #[error("the target is already met at {0} dB, where the model begins: lower the target")]
    Below(f64),
    /// Sampling shows that it takes this SNR or more, but not how much more.
    #[error(
        "it takes at least {0:.2} dB, but the target rests on clusters of errors too rare for the sample to \
         measure: raise the target, or thin the clusters out with precoding or more outer words"
    )]
    AtLeast(f64),
    /// The target is a post-FEC BER so high that the rule of thumb for it fails.
    #[error("that post-FEC BER means a FER above 1e-2, where its estimate fails: lower the target")]
    BerRule,
}

impl Estimator<'_> {
    /// The SNR at which `metric` falls to `target`.
    pub fn required(&self, metric: Metric, target: f64) -> Result<RequiredSnr, Unreached> {
        let solved = self.solve_for(metric, target);
        if let Ok(snr_db) | Err(Unreached::Above(snr_db) | Unreached::Below(snr_db)) = solved
            && self.uncertainty(snr_db).unseen.is_some()
            && !self.is_resolved(snr_db)
        {
            let ln_target = match solved {
                Ok(_) => self.ln_cer(snr_db),
                Err(_) => (target / metric.per_cer(&self.design, self.link.pcs_codewords)).ln(),
            };
            // Rounded down here, so that it is still a bound wherever it is printed.
            let hundredths = (100.0 * self.least_snr_db(ln_target, snr_db)).floor();
            return Err(Unreached::AtLeast(hundredths / 100.0));
        }
        solved.map(|snr_db| RequiredSnr { snr_db, std_db: self.snr_error_db(snr_db) })
    }

    /// The SNR at which the CER falls to `target_cer`.
    pub fn required_snr(&self, target_cer: f64) -> Result<RequiredSnr, Unreached> {
        self.required(Metric::Cer, target_cer)
    }

    /// The 95% interval of the CER. It has no width where the CER is exact.
    pub fn cer_interval(&self, snr_db: f64) -> Result<(f64, f64), Error> {
        let cer = self.cer(snr_db)?;
        let Uncertainty { standard_error, unseen } = self.uncertainty(snr_db);
        let [down, up] = unseen.unwrap_or_default().map(|unseen| (Z_95 * standard_error).hypot(unseen));
        // A CER of 0 still has an upper end, from the cells that were never seen.
        let base = if up > 0.0 { cer.max(1e-300) } else { cer };
        Ok((cer * (-down).exp(), (base * up.min(700.0).exp()).min(1.0)))
    }

    /// Whether the CER at this SNR is known. If not, it rests on errors too rare to have been sampled,
    /// and the true value may be higher.
    pub fn is_resolved(&self, snr_db: f64) -> bool {
        if !self.cer(snr_db).is_ok_and(|cer| cer >= self.model().least_resolved_cer()) {
            return false;
        }
        let Uncertainty { standard_error, unseen: Some([_, above]) } = self.uncertainty(snr_db) else {
            return true;
        };
        // A floor, such as the electrical links', has no slope: there the CER itself must be close.
        let slope = self.slope(snr_db).max(5.0);
        standard_error <= LARGEST_TRUSTED_STD_DB * slope
            && above <= (Z_95 * standard_error).max(UNSEEN_ALLOWED_DB * slope)
    }

    /// The standard error of a required SNR, by the delta method: that of the CER over its slope.
    pub(crate) fn snr_error_db(&self, snr_db: f64) -> f64 {
        let (lowest, highest) = self.snr_range_db().into_inner();
        let inside = snr_db.clamp(lowest, highest);
        let Uncertainty { standard_error, unseen } = self.uncertainty(inside);
        let relative = standard_error.hypot(unseen.map_or(0.0, |[_, above]| above) / Z_95);
        if relative == 0.0 {
            return 0.0;
        }
        (relative / self.slope(snr_db).max(1e-9)).min(highest - lowest)
    }

    /// [`Estimator::required`] without the standard error, and whether or not a sample resolves it.
    pub(crate) fn solve_for(&self, metric: Metric, target: f64) -> Result<f64, Unreached> {
        if metric != Metric::Ber || !self.counts_bits() {
            let target_cer = target / metric.per_cer(&self.design, self.link.pcs_codewords);
            metric.at_cer(target_cer, &self.design, self.link.pcs_codewords).ok_or(Unreached::BerRule)?;
            return self.solve(target_cer);
        }
        if self.counted_ber_floor() >= target {
            return Err(Unreached::Link(self.lost_given[0]));
        }
        let ln_ber = |snr_db| self.counted_ber(snr_db).map_or(0.0, |ber| ber.max(1e-300).ln());
        let found = self.crossing(&|snr_db| ln_ber(snr_db) - target.ln());
        match found {
            Ok(snr_db) | Err(Unreached::Below(snr_db)) if self.rate(metric, snr_db) == Ok(None) => {
                Err(Unreached::BerRule)
            }
            _ => found,
        }
    }

    /// [`Estimator::solve_for`], for a CER.
    pub(crate) fn solve(&self, target_cer: f64) -> Result<f64, Unreached> {
        if self.lost_given[0] >= target_cer {
            return Err(Unreached::Link(self.lost_given[0]));
        }
        self.crossing(&|snr_db| self.ln_cer(snr_db) - target_cer.ln())
    }

    /// Where a falling function of the SNR crosses zero.
    fn crossing(&self, excess: &dyn Fn(f64) -> f64) -> Result<f64, Unreached> {
        let (lowest, highest) = self.snr_range_db().into_inner();
        // Walk in whole dB from the middle, where most designs lie and the laws are narrow.
        let mut here = (16.0, excess(16.0));
        let step = if here.1 > 0.0 { 1.0 } else { -1.0 };
        while (lowest..=highest).contains(&(here.0 + step)) {
            let next = (here.0 + step, excess(here.0 + step));
            if (next.1 > 0.0) != (here.1 > 0.0) {
                let (low, high) = if step > 0.0 { (here, next) } else { (next, here) };
                return Ok(falling_root(excess, low, high, 1e-6));
            }
            here = next;
        }
        Err(if step > 0.0 { Unreached::Above(highest) } else { Unreached::Below(lowest) })
    }

    /// The SNR below which ln CER is surely above `ln_target`: no more than `best_db`, in whole 0.01 dB.
    fn least_snr_db(&self, ln_target: f64, best_db: f64) -> f64 {
        let excess = |at| {
            let Uncertainty { standard_error, unseen } = self.uncertainty(at);
            self.ln_cer(at) - unseen.map_or(0.0, |[below, _]| below) - Z_95 * standard_error - ln_target
        };
        let least = match self.crossing(&excess) {
            Ok(snr_db) | Err(Unreached::Above(snr_db)) => snr_db,
            Err(_) => *self.snr_range_db().start(),
        };
        (100.0 * least.min(best_db)).floor() / 100.0
    }

    fn uncertainty(&self, snr_db: f64) -> Uncertainty {
        self.model().uncertainty(snr_db, &self.lost_given)
    }

    /// How fast ln CER falls, for each dB.
    fn slope(&self, snr_db: f64) -> f64 {
        let (lowest, highest) = self.snr_range_db().into_inner();
        let (low, high) = (lowest.max(snr_db - 0.02), highest.min(snr_db + 0.02));
        (self.ln_cer(low) - self.ln_cer(high)) / (high - low)
    }

    fn ln_cer(&self, snr_db: f64) -> f64 {
        self.cer(snr_db).map_or(0.0, |cer| cer.max(1e-300).ln())
    }
}
