//! What the error-rate chart draws beside its curves: the target, the user's line, the Shannon limit, and the
//! threshold of each curve.

use fec_model::design::Design;
use fec_model::figures::{self, Figure};
use fec_model::report::{OperatingPoint, Scenario};
use fec_model::units::{Axis, Metric};

use super::trace::Units;
use crate::chart_kit::{Point, Rule};
use crate::data::Data;
use crate::shown_designs::Shown;

/// The scenario, in the units of the chart.
#[derive(Clone, Copy)]
pub struct Guides {
    pub data: Data,
    pub scenario: Scenario,
    pub units: Units,
}

impl Guides {
    /// Where `design` has this SNR on the x axis.
    fn x(self, design: Design, snr_db: f64) -> Option<f64> {
        if self.units.x != Axis::PreFecBer {
            return Some(self.units.x.at_snr_of(snr_db, &self.scenario.link.signal_of_snr(&design)));
        }
        self.data
            .estimate(design, self.scenario.link, |each| each.on_axis(self.units.x, snr_db))
            .ready()
            .copied()
    }

    /// The figure whose format the x axis uses.
    fn figure(self) -> Figure {
        if self.units.x == Axis::PreFecBer { figures::LINE_BER } else { figures::LINE_SNR }
    }

    /// Where `design` meets the target on the y axis.
    pub fn target(self, design: Design) -> Option<f64> {
        let Scenario { metric, target, link, .. } = self.scenario;
        if self.units.y == metric {
            return Some(target);
        }
        if ![metric, self.units.y].contains(&Metric::Ber) {
            let per_cer = |metric: Metric| metric.at_cer(1e-30, &design, link.pcs_codewords);
            return Some((target * per_cer(self.units.y)? / per_cer(metric)?).min(1.0));
        }
        // Under bursts the post-FEC BER is not a fixed multiple of the other metrics, so the estimator converts it.
        let snr_db = self.data.report(design, self.scenario.with_point(None)).ready()?.required_snr_db?;
        *self.data.estimate(design, link, |estimator| estimator.rate(self.units.y, snr_db)).ready()?
    }

    /// Where the curve of `design` meets the target, or the middle of the range in which it does.
    pub fn threshold(self, design: Design) -> Option<Point> {
        let report = self.data.report(design, self.scenario.with_point(None));
        let report = report.ready()?;
        let (low, high) =
            report.required_snr_db.map(|snr_db| (snr_db, snr_db)).or(report.required_snr_range_db())?;
        let x = self.x(design, f64::midpoint(low, high))?;
        let ends = self.x(design, low).zip(self.x(design, high)).filter(|_| low < high);
        let range = |(a, b): (f64, f64)| {
            format!("{} to {}", self.figure().number(a.min(b)), self.figure().text(a.max(b)))
        };
        Some(Point {
            note: Some(ends.map_or(self.figure().text(x), range)),
            ..Point::new(x, self.target(design)?)
        })
    }

    /// The line at the target. If the y axis has another metric, the target is converted for the last of `designs`.
    pub fn target_rule(self, designs: &[&Shown]) -> Option<Rule> {
        let (y, whose) = leading(designs, &|design| self.target(design))?;
        let mut label = format!("Target: {}", self.scenario.target_text());
        if self.units.y != self.scenario.metric {
            label += &format!(" ({} {y:.1e}{whose})", self.units.y.label());
        }
        Some(Rule::Horizontal(y, label))
    }

    /// The user's line, if they gave one.
    pub fn point_rule(self, designs: &[&Shown]) -> Option<Rule> {
        let point = self.scenario.point?;
        let place = |design| match point.axis == self.units.x && self.scenario.measuring_design().is_none() {
            true => Some(point.value),
            false => self.x(design, self.data.report(design, self.scenario).ready()?.snr_db?),
        };
        let (x, whose) = leading(designs, &place)?;
        Some(Rule::Movable(x, format!("Your line: {}{whose}", self.scenario.point_text()?)))
    }

    /// The user's line at `x`, in the unit that they gave it in. `design` is the one that the line is drawn for.
    pub fn point_at(self, design: Design, x: f64) -> Option<OperatingPoint> {
        let (axis, moved) = (self.scenario.point?.axis, OperatingPoint::new(self.units.x, x));
        let (link, measured) = (self.scenario.link, self.scenario.measuring_design().unwrap_or(design));
        if axis == moved.axis && self.scenario.measuring_design().is_none() {
            return Some(moved);
        }
        let snr_db = (*self.data.estimate(design, link, |each| Ok(moved.snr_db(each))).ready()?)?;
        let value = *self.data.estimate(measured, link, |each| each.on_axis(axis, snr_db)).ready()?;
        // The value keeps enough digits that the smallest step on the chart's axis still changes it.
        let short = if axis == Axis::PreFecBer { format!("{value:.3e}") } else { format!("{value:.3}") };
        Some(OperatingPoint::new(axis, short.parse().ok()?))
    }

    /// The Shannon limit at the rate of `design`. It applies only on AWGN.
    pub fn limit(self, design: Design) -> Option<(f64, Rule)> {
        let rate = Some(design.rate()).filter(|_| self.scenario.link.is_awgn())?;
        let x = self.x(design, design.modulation().shannon_limit_db(rate))?;
        Some((x, Rule::Vertical(x, format!("Shannon limit {}", self.figure().text(x)))))
    }
}

/// The value of the last design that has one, and a suffix with that design's name if another's value differs.
fn leading(designs: &[&Shown], value: &dyn Fn(Design) -> Option<f64>) -> Option<(f64, String)> {
    let mut values = designs.iter().rev().filter_map(|shown| Some((value(shown.design)?, shown)));
    let (first, shown) = values.next()?;
    let differs = values.any(|(other, _)| (other / first - 1.0).abs() > 1e-6);
    Some((first, if differs { format!(" for {}", shown.name_in_a_sentence()) } else { String::new() }))
}
