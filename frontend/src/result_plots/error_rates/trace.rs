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

/// A table resolves every CER above this.
const SURELY_RESOLVED: f64 = 1e-19;

/// The units of the chart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    pub x: Axis,
    pub y: Metric,
}

/// The curve of `design` on `link`, by rising SNR.
pub fn trace(data: Data, design: Design, link: Link, units: Units) -> Load<Arc<Vec<Point>>> {
    data.curve(design, link).and_then(|curve| {
        data.estimate(design, link, |estimator| {
            curve.iter().map(|&at| point(estimator, units, at)).collect::<Result<_, _>>().map(Arc::new)
        })
    })
}

fn point(estimator: &Estimator, units: Units, (snr_db, cer): (f64, f64)) -> Result<Point, Error> {
    let (x, y) = (estimator.on_axis(units.x, snr_db), estimator.rate_with_cer(units.y, snr_db, cer)?);
    let point = Point::new(x.unwrap_or(f64::NAN), y.unwrap_or(f64::NAN));
    let may_be_higher =
        (estimator.method() == Method::Sampled || cer < SURELY_RESOLVED) && !estimator.is_resolved(snr_db);
    Ok(if may_be_higher { point.bounded(Bound::Above) } else { point })
}
