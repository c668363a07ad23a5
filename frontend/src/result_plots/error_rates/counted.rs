//! What was counted and not estimated: the user's own points, and simulated frames.

use std::sync::Arc;

use fec_model::estimate::Estimator;
use fec_model::report::OperatingPoint;
use fec_model::sheet::Points;
use fec_model::simulate::Tally;
use fec_model::units::Axis;

use super::trace::Units;
use crate::chart_kit::{Ink, Marker, Point, Series};
use crate::format;

/// The user's series in the chart's metric. Their x is converted as for the estimator's design, and without
/// an estimator only those in the chart's own unit have points.
pub fn own_points(files: &[Arc<Points>], units: Units, estimator: Option<&Estimator>) -> Vec<Series> {
    let all = files.iter().flat_map(|file| file.series.iter().map(|series| (file.axis, series)));
    let shown = all.enumerate().filter(|(_, (_, series))| series.metric == units.y);
    let series = shown.map(|(index, (axis, series))| {
        let convert = |x| match axis == units.x {
            true => Some(x),
            false => estimator?.on_axis(units.x, OperatingPoint::new(axis, x).snr_db(estimator?)?).ok(),
        };
        let points = series.points.iter().filter_map(|&(x, y)| Some(Point::new(convert(x)?, y))).collect();
        let label =
            series.label.clone() + &estimator.map(|each| proviso(axis, units.x, each)).unwrap_or_default();
        let marker = Marker::nth(index + 2);
        Series::markers(label, Ink::Series(9 - index % 10), marker, points).marked(marker, 3.5)
    });
    series.collect()
}

/// The assumptions of a conversion between these axes, as a suffix for a label.
fn proviso(from: Axis, to: Axis, estimator: &Estimator) -> String {
    let (design, crosses) = (estimator.design(), |axis| (from == axis) != (to == axis));
    let has_receiver = !estimator.link().is_awgn() || design.transceiver().precode;
    let parts = [
        crosses(Axis::EbN0).then(|| format!("at rate {:.3}", design.rate())),
        (crosses(Axis::PreFecBer) && has_receiver).then(|| "with this design's receiver".to_owned()),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    if parts.is_empty() { String::new() } else { format!(" ({})", parts.join(", ")) }
}

/// The counts of the estimator's design, each with its interval.
pub fn simulated(tallies: &[(f64, Tally)], units: Units, estimator: &Estimator) -> Option<Series> {
    let design = estimator.design();
    let point = |(snr_db, tally): &(f64, Tally)| {
        let counted = tally.rate(units.y, &design, estimator.link().pcs_codewords);
        let note = format!(
            "{} of {} frames lost",
            format::grouped(tally.frame_errors),
            format::grouped(tally.frames)
        );
        Some(Point {
            interval: Some((counted.low, counted.high)),
            note: Some(note),
            ..Point::new(estimator.on_axis(units.x, *snr_db).ok()?, counted.value)
        })
    };
    let points = tallies.iter().filter_map(point).collect();
    let series = Series::markers("Simulated, 95% interval", Ink::Text, Marker::Circle, points)
        .marked(Marker::Circle, 2.8);
    (!tallies.is_empty()).then_some(Series { design: Some(design), ..series })
}
