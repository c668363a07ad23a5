//! The SNR at which a code meets its target, the uncertainty of that SNR, and which tails of V cause it.

use super::{
    SampleGoal, SampleKey,
    curve::Quantile,
    grid::{GRID_POINTS, grid_db},
    laws::{Laws, WordLaws},
};
use crate::{
    design::OuterCode,
    electrical::Electrical,
    link::Link,
    numeric::{Z_95, falling_root},
};

/// Before a goal is known, a sample is refined for its own N with KP4's overhead, at this CER.
const TYPICAL_CER: f64 = 1e-14;

/// A tail that was never seen counts as having this relative error.
const LARGEST_ERROR: f64 = 1.5;

/// The point at which one outer code meets its target, according to the laws of a sample.
pub(super) struct TargetPoint<'a> {
    laws: WordLaws<'a>,
    /// The probability that a word is lost, for each number of errors on the line up to T + 1.
    lost_given: Vec<f64>,
    /// Where the estimate meets the target, or else the end of the grid that is nearest to that.
    pub snr_db: f64,
    /// Whether the target is known to be met at every SNR of the grid, or at none.
    is_off_the_grid: bool,
}

impl<'a> TargetPoint<'a> {
    pub fn new(laws: &'a Laws, key: &SampleKey, goal: Option<&SampleGoal>) -> Self {
        let outer = key.design.outer();
        let typical =
            SampleGoal::for_radius((outer.length() / 36).clamp(5, 20), TYPICAL_CER, &Link::default(), 1.0);
        let goal = goal.unwrap_or(&typical);
        let length = goal.length.filter(|_| key.serves_any_length()).unwrap_or(outer.length());
        let code =
            OuterCode::new(length, goal.radius.min((length - 1) / 2), outer.symbol_bits()).unwrap_or(outer);
        let (laws, lost_given) =
            (laws.for_words(outer, code), Electrical::new(code, &goal.link).lost_given());

        let excess =
            |snr_db, quantile| laws.ln_cer(snr_db, &lost_given, quantile) - libm::log(goal.target_cer);
        let at = |point: usize| (grid_db(point), excess(grid_db(point), Quantile::Best));
        let (first, last) = (grid_db(0), grid_db(GRID_POINTS - 1));
        let (snr_db, is_off_the_grid) = match (0..GRID_POINTS).find(|&point| at(point).1 <= 0.0) {
            Some(0) => (first, excess(first, Quantile::Highest) <= 0.0),
            Some(point) => {
                (falling_root(|snr_db| excess(snr_db, Quantile::Best), at(point - 1), at(point), 1e-3), false)
            }
            None => (last, excess(last, Quantile::Lowest) > 0.0),
        };
        Self { laws, lost_given, snr_db, is_off_the_grid }
    }

    /// T + 1.
    pub fn cap(&self) -> usize {
        self.lost_given.len() - 1
    }

    /// The standard error of the required SNR in dB, with an allowance for values of V that were not seen.
    pub fn error_db(&self) -> f64 {
        self.reach_db(self.snr_db).iter().sum::<f64>() / (2.0 * Z_95)
    }

    /// Like [`TargetPoint::error_db`], but from the uncertainty at the ends of the 95% range where that is larger. The
    /// range that is reported depends on the uncertainty there.
    pub fn error_at_the_ends_db(&self) -> f64 {
        let [down, up] = self.reach_db(self.snr_db);
        let [low, high] =
            [-down, up].map(|step| (self.snr_db + step).clamp(grid_db(0), grid_db(GRID_POINTS - 1)));
        (down.max(self.reach_db(low)[0]) + up.max(self.reach_db(high)[1])) / (2.0 * Z_95)
    }

    /// How far the 95% range reaches down and up in dB, by the uncertainty at this SNR.
    fn reach_db(&self, snr_db: f64) -> [f64; 2] {
        if self.is_off_the_grid {
            return [0.0; 2];
        }
        let spread = self.laws.spread(snr_db, &self.lost_given);
        let [before, here] =
            [0.05, 0.0].map(|less| self.laws.ln_cer(self.snr_db - less, &self.lost_given, Quantile::Best));
        spread
            .unseen
            .map(|unseen| unseen.hypot(Z_95 * spread.standard_error) / ((before - here) / 0.05).max(1e-9))
    }

    /// For each form of stretch and each v: the error that Pr(V ≥ v) gives ln CER at this SNR, if the tails that are
    /// poorly measured are as high as they may be.
    pub fn errors_by_tail(&self, snr_db: f64) -> Vec<Vec<f64>> {
        let sensitivity = self.laws.sensitivity(snr_db, &self.lost_given, Quantile::Highest);
        let of_form = |(shares, to_tails): (&Vec<(super::law::Law, _)>, &Vec<Vec<f64>>)| {
            let mut errors = vec![0.0; to_tails.iter().map(Vec::len).max().unwrap_or(1)];
            for ((law, _), to_tails) in shares.iter().zip(to_tails) {
                for (wrong, weight) in to_tails.iter().enumerate().skip(1) {
                    errors[wrong] += weight.max(0.0) * law.relative_error(snr_db, wrong).min(LARGEST_ERROR);
                }
            }
            errors
        };
        self.laws.shares.iter().zip(&sensitivity.to_tails).map(of_form).collect()
    }
}
