//! The default range of the error-rate chart, which frames the curves where they cross the target.

use fec_model::units::Axis;

use crate::chart_kit::{self, Point};

/// The chart begins where the first curve has fallen to this, or to 100 times the target if that is higher.
const SHOULDER: f64 = 1e-3;
/// The ends of a logarithmic axis are one of these times a power of ten.
const DIGITS: [f64; 6] = [1.0, 1.5, 2.0, 3.0, 5.0, 7.0];
/// The ends of an axis in dB are multiples of this, so that small edits do not move them.
const STEP_DB: f64 = 0.5;

/// The bottom of the y axis: five decades under the target, but not below 1e-21 unless the target needs that.
pub fn floor(target: f64) -> f64 {
    let decade = (target.log10() + 1e-9).floor();
    10f64.powi((decade - 5.0).max(-21.0).min(decade - 1.0) as i32)
}

/// The two ends of the stretch of `curve` that matters: from its shoulder to two decades under the target, or
/// to where it stops falling.
pub fn extent(curve: &[Point], target: f64) -> Option<[f64; 2]> {
    let shoulder = SHOULDER.max(100.0 * target).min(0.9);
    let falls = |pair: &&[Point]| pair[0].y >= target / 100.0 && pair[1].y < 0.9 * pair[0].y;
    let last = &curve.windows(2).rfind(falls)?[1];
    let first = curve.iter().find(|point| point.y <= shoulder.max(10.0 * last.y))?;
    Some([first.x, last.x])
}

/// The x axis that holds all of `xs`.
pub fn x_axis(axis: Axis, xs: &[f64]) -> chart_kit::Axis {
    let placed = || xs.iter().copied().filter(|x| x.is_finite() && (axis != Axis::PreFecBer || *x > 0.0));
    let ends = placed().reduce(f64::min).zip(placed().reduce(f64::max));
    if axis != Axis::PreFecBer {
        let (least, most) = ends.unwrap_or((10.0, 20.0));
        let (low, high) = (((least - 0.1) / STEP_DB).floor(), ((most + 0.1) / STEP_DB).ceil());
        return chart_kit::Axis::linear(axis.label()).between(low * STEP_DB, high * STEP_DB);
    }
    let (least, most) = ends.unwrap_or((1e-4, 1e-2));
    let near = |x: f64| {
        let decade = x.log10().floor() as i32;
        (decade - 1..=decade + 1).flat_map(|decade| DIGITS.map(|digit| digit * 10f64.powi(decade)))
    };
    let low = near(least).rfind(|end| *end < least / 1.02).unwrap_or(least);
    let high = near(most).find(|end| *end > most * 1.02).unwrap_or(most);
    chart_kit::Axis::log(axis.label()).between(low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A curve that falls a decade every 0.1 dB from 14 dB, down to `floor`.
    fn curve(floor: f64) -> Vec<Point> {
        let point = |step: i32| Point::new(14.0 + 0.1 * f64::from(step), 10f64.powi(-step.max(0)).max(floor));
        (-40..70).map(point).collect()
    }

    #[test]
    fn the_range_frames_the_crossing_or_the_floor() {
        for (floor, ends) in [(0.0, (14.0, 16.0)), (1e-7, (14.0, 15.0))] {
            let axis = x_axis(Axis::Snr, &extent(&curve(floor), 1e-13).unwrap());
            assert_eq!(axis.low.zip(axis.high), Some(ends));
        }
        let axis = x_axis(Axis::PreFecBer, &[1.7e-4, 0.0, 8e-3]);
        assert!(
            (axis.low.unwrap() / 1.5e-4 - 1.0).abs() < 1e-9 && (axis.high.unwrap() / 1e-2 - 1.0).abs() < 1e-9
        );
        assert_eq!([1e-13, 6e-11, 1e-20].map(|target| floor(target).log10().round()), [-18.0, -16.0, -21.0]);
    }
}
