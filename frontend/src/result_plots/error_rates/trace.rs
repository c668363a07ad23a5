//! One design's error-rate curve in the units of the chart. Every conversion is the estimator's, so that it
//! holds on the user's link.

use std::sync::Arc;

use fec_model::Error;
use fec_model::design::Design;
use fec_model::estimate::Estimator;
use fec_model::link::{Link, Method};
use fec_model::units::{Axis, Metric};

use crate::chart_kit::{Bound, Point};
use crate::data::{Data, Load};

/// The points of a curve in each dB.
const STEPS: i32 = 10;
/// A curve ends at its first CER under this.
const LAST_CER: f64 = 1e-24;
/// A dB in which the CER falls by less than this share needs no points inside.
const FLAT: f64 = 1e-3;
/// A table resolves every CER above this.
const SURELY_RESOLVED: f64 = 1e-19;

/// The units of the chart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    pub x: Axis,
    pub y: Metric,
}

/// Where `snr_db` lies on `axis` for the estimator's design and link.
pub fn x_at(axis: Axis, estimator: &Estimator, snr_db: f64) -> Option<f64> {
    match axis {
        Axis::PreFecBer => estimator.pre_fec_ber(snr_db).ok(),
        _ => Some(axis.at_snr(snr_db, estimator.design().rate())),
    }
}

/// The curve of `design` on `link`, by rising SNR.
pub fn trace(data: Data, design: Design, link: Link, units: Units) -> Load<Arc<Vec<Point>>> {
    data.estimate(design, link, |estimator| points(estimator, units).map(Arc::new))
}

fn points(estimator: &Estimator, units: Units) -> Result<Vec<Point>, Error> {
    let (design, codewords) = (estimator.design(), estimator.link().pcs_codewords);
    let point = |(snr_db, cer): (f64, f64)| {
        let y = match units.y {
            Metric::Ber => estimator.rate(Metric::Ber, snr_db)?,
            metric => metric.at_cer(cer, &design, codewords),
        };
        let may_be_higher = (estimator.method() == Method::Sampled || cer < SURELY_RESOLVED)
            && !estimator.is_resolved(snr_db);
        let x = x_at(units.x, estimator, snr_db);
        let point = Point::new(x.unwrap_or(f64::NAN), y.unwrap_or(f64::NAN));
        Ok(if may_be_higher { point.bounded(Bound::Above) } else { point })
    };
    error_rates(estimator)?.into_iter().map(point).collect()
}

/// (SNR in dB, CER). Most of an estimator's range is flat, at 1 or on a floor, and costs one point a dB.
fn error_rates(estimator: &Estimator) -> Result<Vec<(f64, f64)>, Error> {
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
    use fec_model::estimate::Evidence;
    use fec_model::report;

    use super::*;

    #[test]
    fn a_curve_is_the_models_less_its_flat_stretches() {
        for link in [Link::default(), Link::from(1e-4)] {
            let kp4 = Estimator::on_link("kp4".parse().unwrap(), Evidence::default(), &link).unwrap();
            let (ours, whole) = (error_rates(&kp4).unwrap(), report::curve(&kp4, 0.1));
            assert!(ours.iter().all(|point| whole.contains(point)) && ours.last() == whole.last());
            assert!(2 * ours.len() < whole.len(), "{} of {}", ours.len(), whole.len());
            for (snr_db, cer) in whole {
                let before = ours.iter().rfind(|point| point.0 <= snr_db).unwrap();
                assert!(cer >= (1.0 - FLAT) * before.1, "{snr_db} dB is missing");
            }
        }
    }
}
