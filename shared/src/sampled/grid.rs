//! The SNRs that are sampled. Throughout the sampled route an SNR is PAM4's, and lies lower than that of another modulation
//! by its [offset](crate::design::Modulation::snr_offset_db).

use std::ops::RangeInclusive;

pub(super) const GRID_POINTS: usize = 37;
pub(super) const STEP_DB: f64 = 0.5;
pub(super) const RANGE_DB: RangeInclusive<f64> = 10.0..=10.0 + STEP_DB * (GRID_POINTS - 1) as f64;

/// A value for each grid point.
pub(super) type OnGrid = [f64; GRID_POINTS];

/// The SNR of a grid point.
pub(super) fn grid_db(point: usize) -> f64 {
    RANGE_DB.start() + STEP_DB * point as f64
}

/// An SNR in steps from the first grid point.
pub(super) fn position(snr_db: f64) -> f64 {
    (snr_db - RANGE_DB.start()) / STEP_DB
}

/// Interpolates by the cubic through the four nearest grid points.
pub(super) fn between(values: &OnGrid, snr_db: f64) -> f64 {
    let place = position(snr_db);
    let first = (place as usize).saturating_sub(1).min(GRID_POINTS - 4);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| place - first as f64 - node);
    let weights = [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0];
    values[first..].iter().zip(weights).map(|(value, weight)| value * weight).sum()
}

/// The weight of a grid point in an average at this SNR, for quantities that change slowly with the SNR.
pub(super) fn nearness(point: usize, snr_db: f64) -> f64 {
    (1.0 + 4.0 * (grid_db(point) - snr_db).powi(2)).powi(-3)
}
