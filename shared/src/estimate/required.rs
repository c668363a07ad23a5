//! The SNR that meets a target, and how well it and the CER are known.

use serde::{Deserialize, Serialize};

use super::{Estimator, model::Uncertainty};
use crate::{
    Error,
    link::Method,
    numeric::{Z_95, falling_root},
    units::Metric,
};

/// A sampled required SNR is given as one figure if its 95% range is no wider than this, in dB. Four of its standard
/// errors are then within 0.15 dB too.
const WIDEST_FOR_A_FIGURE_DB: f64 = 0.147;

/// A sampled CER counts as resolved if its 95% range is no wider than a shift of the curve by this, in dB.
const WIDEST_RESOLVED_DB: f64 = 0.3;

/// A range reaches at most this far below the SNRs that are modelled, in dB, even if a sample shows nothing yet.
const MOST_BELOW_THE_RANGE_DB: f64 = 10.0;

/// The true curve is assumed to fall at least these fractions as fast as the estimate, and as the line's own error
/// rate.
const SURE_SHARES_OF_SLOPE: [f64; 2] = [0.5, 0.75];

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
        "the electrical errors alone give a CER of {0:.2e}, so no SNR reaches the target: lower the electrical BER or raise T"
    )]
    Link(f64),
    /// The target is not met at this SNR, the highest that is modelled.
    #[error("the target is not reached by {0} dB, where the model ends: raise T, M or the target")]
    Above(f64),
    /// The target is already met at this SNR, the lowest that is modelled.
    #[error("the target is already met at {0} dB, where the model begins: lower the target")]
    Below(f64),
    /// It takes this SNR or more. The estimator gives [`Unreached::Between`] instead.
    #[error("it takes at least {0:.2} dB")]
    AtLeast(f64),
    /// It takes an SNR between these two, with 95% confidence. That range is too wide to give one figure.
    #[error(
        "the target rests on rare clusters of errors, so the sample gives only a 95% range, {0:.2} to {1:.2} dB: \
         sample longer to narrow it"
    )]
    Between(f64, f64),
    /// The target is a post-FEC BER so high that the rule of thumb for it fails.
    #[error("that post-FEC BER means a FER above 1e-2, where its estimate fails: lower the target")]
    BerRule,
}

impl Estimator<'_> {
    /// The SNR at which `metric` falls to `target`.
    ///
    /// # Errors
    /// [`Unreached`] says why there is no single figure: an error floor, a target outside the SNRs that are modelled,
    /// or a sample that gives only a range.
    pub fn required(&self, metric: Metric, target: f64) -> Result<RequiredSnr, Unreached> {
        let solved = self.solve_for(metric, target);
        let (Ok(snr_db) | Err(Unreached::Above(snr_db) | Unreached::Below(snr_db))) = solved else {
            return solved.map(|snr_db| RequiredSnr { snr_db, std_db: 0.0 });
        };
        if self.method() != Method::Sampled {
            return solved.map(|snr_db| RequiredSnr { snr_db, std_db: self.snr_error_db(snr_db) });
        }
        let ln_target = match solved {
            Ok(_) => self.ln_cer(snr_db),
            Err(_) => metric.to_cer(target, &self.design, self.link.pcs_codewords).ln(),
        };
        let (low, high) = self.range_db(ln_target, snr_db);
        match solved {
            Ok(_) if high - low <= WIDEST_FOR_A_FIGURE_DB => {
                Ok(RequiredSnr { snr_db, std_db: (high - low) / (2.0 * Z_95) })
            }
            Err(Unreached::Above(_)) if low >= snr_db => Err(Unreached::Above(snr_db)),
            Err(Unreached::Below(_)) if high <= snr_db => Err(Unreached::Below(snr_db)),
            // Rounded outwards, so that the range still holds wherever it is printed.
            _ => Err(Unreached::Between((100.0 * low).floor() / 100.0, (100.0 * high).ceil() / 100.0)),
        }
    }

    /// The SNR at which the CER falls to `target_cer`.
    ///
    /// # Errors
    /// As for [`Estimator::required`].
    pub fn required_snr(&self, target_cer: f64) -> Result<RequiredSnr, Unreached> {
        self.required(Metric::Cer, target_cer)
    }

    /// The 95% interval of the CER. It has no width where the CER is exact.
    ///
    /// # Errors
    /// If the SNR is outside [`Estimator::snr_range_db`].
    pub fn cer_interval(&self, snr_db: f64) -> Result<(f64, f64), Error> {
        let cer = self.cer(snr_db)?;
        let [down, up] = self.uncertainty(snr_db).reach();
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
        let uncertainty = self.uncertainty(snr_db);
        // A floor, such as the electrical links', has no slope: there the CER itself must be close.
        let widest = || WIDEST_RESOLVED_DB * self.slope(snr_db).max(5.0);
        uncertainty.unseen.is_none() || uncertainty.reach().iter().sum::<f64>() <= widest()
    }

    /// The standard error of a required SNR, by the delta method: that of the CER over its slope.
    pub(crate) fn snr_error_db(&self, snr_db: f64) -> f64 {
        let (lowest, highest) = self.snr_range_db().into_inner();
        let inside = snr_db.clamp(lowest, highest);
        let uncertainty = self.uncertainty(inside);
        let of_both_ends = |_| uncertainty.reach().iter().sum::<f64>() / (2.0 * Z_95);
        let relative = uncertainty.unseen.map_or(uncertainty.standard_error, of_both_ends);
        if relative == 0.0 {
            return 0.0;
        }
        (relative / self.slope(snr_db).max(1e-9)).min(highest - lowest)
    }

    /// [`Estimator::required`] without the standard error, and whether or not a sample resolves it.
    pub(crate) fn solve_for(&self, metric: Metric, target: f64) -> Result<f64, Unreached> {
        if metric != Metric::Ber || !self.counts_bits() {
            let target_cer = metric.to_cer(target, &self.design, self.link.pcs_codewords);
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
        let start_db = self.link.signal_of_snr(&self.design).modulation().snr_offset_db() + 16.0;
        let start_db = start_db.min(highest).max(lowest);
        let mut here = (start_db, excess(start_db));
        let (step, end_db) = if here.1 > 0.0 { (1.0, highest) } else { (-1.0, lowest) };
        while here.0 != end_db {
            let next_db = if (end_db - here.0).abs() < 1.0 { end_db } else { here.0 + step };
            let next = (next_db, excess(next_db));
            if (next.1 > 0.0) != (here.1 > 0.0) {
                let (low, high) = if step > 0.0 { (here, next) } else { (next, here) };
                return Ok(falling_root(excess, low, high, 1e-6));
            }
            here = next;
        }
        Err(if step > 0.0 { Unreached::Above(highest) } else { Unreached::Below(lowest) })
    }

    /// The 95% range of the SNR at which ln CER is `ln_target`. The estimate has that at `best_db`.
    pub(crate) fn range_db(&self, ln_target: f64, best_db: f64) -> (f64, f64) {
        [0, 1].map(|end| self.end_of_range_db(end, ln_target, best_db)).into()
    }

    /// The lower (0) or upper (1) end of that range: the SNR at which the CER's interval no longer contains the target.
    /// Away from what was sampled that interval widens fast, but the true curve goes on falling, so the interval at
    /// each SNR on the way also bounds the end.
    fn end_of_range_db(&self, end: usize, ln_target: f64, best_db: f64) -> f64 {
        let side = [-1.0, 1.0][end];
        // At a distance from the estimate: how far the estimate and the end of its interval are from the target.
        let excess = |distance: f64| {
            let at = best_db + side * distance;
            let own = side * (self.ln_cer(at) - ln_target);
            (own, own + self.uncertainty(at).reach()[end])
        };
        let (estimated, [of_estimate, of_line]) = (self.slope(best_db), SURE_SHARES_OF_SLOPE);
        let slow = of_line * estimated.min(self.model().least_slope(best_db)).max(0.3);
        let fast = slow.max(of_estimate * estimated);
        // What lies above the estimate may be a floor, and fall only slowly.
        let further = |(own, whole): (f64, f64)| {
            if end == 0 || whole <= 0.0 {
                return whole.max(0.0) / fast;
            }
            let own_share = (own - whole).exp();
            let left = |more: f64| {
                whole - slow * more + (1.0 - own_share + own_share * ((slow - fast) * more).exp()).ln()
            };
            falling_root(left, (0.0, whole), (whole / slow, left(whole / slow).min(-1e-12)), 1e-5)
        };
        let (lowest, highest) = self.snr_range_db().into_inner();
        let room = [best_db - lowest, highest - best_db][end] - 1e-9;
        let at_best = excess(0.0);
        let (mut here, mut step, mut bound) = ((0.0, at_best.1), 0.02, further(at_best));
        while here.0 < bound.min(room) {
            let distance = room.min(here.0 + step);
            let there = excess(distance);
            if there.1 <= 0.0 {
                bound =
                    bound.min(falling_root(|distance| excess(distance).1, here, (distance, there.1), 1e-5));
                break;
            }
            (here, step, bound) = ((distance, there.1), 1.5 * step, bound.min(distance + further(there)));
        }
        (best_db + side * bound).max(lowest - MOST_BELOW_THE_RANGE_DB)
    }

    fn uncertainty(&self, snr_db: f64) -> Uncertainty {
        self.model().uncertainty(snr_db, &self.lost_given)
    }

    /// How fast ln CER falls, for each dB.
    pub(crate) fn slope(&self, snr_db: f64) -> f64 {
        let (lowest, highest) = self.snr_range_db().into_inner();
        let (low, high) = (lowest.max(snr_db - 0.02), highest.min(snr_db + 0.02));
        (self.ln_cer(low) - self.ln_cer(high)) / (high - low)
    }

    fn ln_cer(&self, snr_db: f64) -> f64 {
        self.cer(snr_db).map_or(0.0, |cer| cer.max(1e-300).ln())
    }
}
