//! A design's CER along the SNR. [`Estimator::on_axis`] and [`Estimator::rate_with_cer`] give other units.

use crate::{Error, estimate::Estimator};

/// The points of a chart or a listing in each dB.
const STEPS: i32 = 10;
/// The distance between them, in dB.
pub const CURVE_STEP_DB: f64 = 1.0 / STEPS as f64;
/// A curve ends at its first CER under this.
const LAST_CER: f64 = 1e-24;
/// If the CER falls by less than this fraction within one dB, no points are added inside that dB.
const FLAT: f64 = 1e-3;

/// (SNR in dB, CER) every `step_db` over the estimator's range, up to the first point under 1e-24.
pub fn curve(estimator: &Estimator, step_db: f64) -> Vec<(f64, f64)> {
    let (lowest, highest) = estimator.snr_range_db().into_inner();
    let step_db = step_db.max(1e-3);
    let mut points = Vec::new();
    for snr_db in (0..).map(|i| ((lowest + f64::from(i) * step_db) * 1e6).round() / 1e6) {
        let Some(cer) = estimator.cer(snr_db).ok().filter(|_| snr_db <= highest) else { break };
        points.push((snr_db, cer));
        if cer < LAST_CER {
            break;
        }
    }
    points
}

/// The points of [`curve`] that a chart needs. Most of the range is flat, at 1 or on an error floor, and gets one point
/// a dB.
pub fn outline(estimator: &Estimator) -> Result<Vec<(f64, f64)>, Error> {
    let (lowest, highest) = estimator.snr_range_db().into_inner();
    let in_steps = |snr_db: f64| snr_db * f64::from(STEPS);
    let (mut step, last) = (in_steps(lowest).ceil() as i32, in_steps(highest).floor() as i32);
    let at = |step: i32| {
        let snr_db = f64::from(step) / f64::from(STEPS);
        estimator.cer(snr_db).map(|cer| (snr_db, cer))
    };
    let mut all = vec![at(step)?];
    while step < last {
        let next = last.min(step + STEPS);
        let (start, end) = (all[all.len() - 1], at(next)?);
        let inside = if end.1 < (1.0 - FLAT) * start.1 { step + 1..next } else { 0..0 };
        for point in inside.map(at).chain([Ok(end)]) {
            let point = point?;
            all.push(point);
            if point.1 < LAST_CER {
                return Ok(all);
            }
        }
        step = next;
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{estimate::Evidence, link::Link};

    #[test]
    fn an_outline_is_the_curve_less_its_flat_stretches() {
        for link in [Link::default(), Link::from(1e-4)] {
            let kp4 = Estimator::on_link("kp4".parse().unwrap(), Evidence::default(), &link).unwrap();
            let (ours, whole) = (outline(&kp4).unwrap(), curve(&kp4, CURVE_STEP_DB));
            assert!(ours.iter().all(|point| whole.contains(point)) && ours.last() == whole.last());
            assert!(2 * ours.len() < whole.len(), "{} of {}", ours.len(), whole.len());
            for (snr_db, cer) in whole {
                let before = ours.iter().rfind(|point| point.0 <= snr_db).unwrap();
                assert!(cer >= (1.0 - FLAT) * before.1, "{snr_db} dB is missing");
            }
        }
    }
}
