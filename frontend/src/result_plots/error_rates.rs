//! Error rate after decoding against the quality of the channel.

use std::sync::Arc;

use fec_model::channel::shannon_limit_db;
use fec_model::design::Design;
use fec_model::report::{Conditions, Report};
use fec_model::sheet::Points;
use fec_model::simulate::Tally;
use fec_model::units::{Axis, Metric};
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::{self, Ink, Marker, Plot, Point, Rule, Series};
use crate::data::Load;
use crate::figure_display::{self, Figure};
use crate::format;
use crate::shown_designs::Shown;

/// The foot of the chart, unless the target is lower.
const FLOOR: f64 = 1e-18;

/// The units of the chart.
#[derive(Clone, Copy)]
struct Units {
    x: Axis,
    y: Metric,
    conditions: Conditions,
}

impl Units {
    fn point(&self, design: &Design, snr_db: f64, cer: f64) -> Point {
        let y = self.y.at_cer(cer, design, self.conditions.pcs_codewords);
        Point::new(self.x.at_snr(snr_db, design.rate()), y.unwrap_or(f64::NAN))
    }
}

/// The curves of every shown design, with the simulated and the user's own points.
pub fn plot(app: App, x: Axis, y: Metric, files: &[Arc<Points>], tallies: &[(f64, Tally)]) -> Plot {
    let (design, conditions) = (app.design.get(), app.conditions.get());
    let units = Units { x, y, conditions };
    let target = units.point(&design, 0.0, conditions.target_cer(&design)).y;
    let floor = FLOOR.min(target / 10.0);
    let mut series: Vec<Series> = app.shown.read().iter().map(|shown| curve(app, shown, units)).collect();
    series.extend(own_points(files, units, design.rate()));
    series.extend(simulated(&design, tallies, units));

    let limit = x.at_snr(shannon_limit_db(design.rate()), design.rate());
    let whose = if y == conditions.metric { "Target" } else { "This design's target" };
    let target_label = format!("{whose}: {} {}", y.label(), format::short_scientific(target));
    let pcs = if y == Metric::Flr { format!(" X = {}.", conditions.pcs_codewords) } else { String::new() };
    Plot {
        name: format!("{}-vs-{}", y.name(), x.name()),
        title: format!("{} against {}", y.label(), x.label().trim_end_matches(" (dB)").replace("Pre", "pre")),
        x: x_axis(x, &series, limit, floor).keyed(figure_display::axis_key(x)),
        y: chart_kit::Axis::log(y.label()).between(floor, 1.0).keyed(y.name()),
        series,
        rules: vec![
            Rule::Horizontal(target, target_label),
            Rule::Vertical(limit, format!("Shannon limit at rate {:.3}", design.rate())),
        ],
        notes: summary(&app.report.read())
            .into_iter()
            .chain(super::notes(format!(
                "Target {}. {}{pcs}",
                super::conditions_text(&conditions),
                y.definition()
            )))
            .collect(),
        constants: vec![("link_ber", conditions.link_ber)],
        message: super::missing_tables(app),
        notice: None,
    }
}

/// The current design's key figures, for a picture that has to stand alone.
fn summary(report: &Load<Report>) -> Option<String> {
    use figure_display::{COMPLEXITY, GAP, GAP_WITH_PAD, LATENCY, RATE, REQUIRED_SNR};
    let report = report.ready()?;
    let stated = |figure: Figure| {
        let value = figure.style.number((figure.of)(report)?);
        Some(format!("{} {value} {}", figure.name, figure.unit).trim_end().to_owned())
    };
    let figures: Vec<String> =
        [REQUIRED_SNR, GAP, GAP_WITH_PAD, RATE, COMPLEXITY, LATENCY].into_iter().filter_map(stated).collect();
    Some(format!("This design: {}.", figures.join(" · ")))
}

fn curve(app: App, shown: &Shown, units: Units) -> Series {
    let curve = app.data.curve(shown.design, units.conditions.link_ber);
    let points = curve.ready().into_iter().flat_map(|curve| curve.iter());
    shown.line(points.map(|&(snr_db, cer)| units.point(&shown.design, snr_db, cer)).collect())
}

/// From the Shannon limit to where the last curve stops falling, in whole steps so that the axis holds
/// still under small edits.
fn x_axis(axis: Axis, series: &[Series], limit: f64, floor: f64) -> chart_kit::Axis {
    let mut xs = vec![limit];
    for each in series {
        let falling = each.points.windows(2).filter(|pair| pair[0].y >= floor && pair[1].y < 0.9 * pair[0].y);
        match each.marker {
            Some(_) => xs.extend(each.points.iter().map(|point| point.x)),
            None => xs.extend(falling.map(|pair| pair[1].x)),
        }
    }
    let (least, most) = xs.iter().fold((limit, limit), |(least, most), x| (least.min(*x), most.max(*x)));
    match axis {
        Axis::PreFecBer => {
            let half_decades = |x: f64, round: fn(f64) -> f64| 10f64.powf(round(2.0 * x.log10()) / 2.0);
            chart_kit::Axis::log(axis.label())
                .between(half_decades(least.min(1e-3), f64::floor), half_decades(most, f64::ceil))
        }
        _ => {
            chart_kit::Axis::linear(axis.label()).between((least - 0.1).floor(), most.max(limit + 4.0).ceil())
        }
    }
}

/// The user's series in the chart's metric. Their Eb/N0 is taken at the current design's rate.
fn own_points(files: &[Arc<Points>], units: Units, rate: f64) -> Vec<Series> {
    let all = files.iter().flat_map(|file| file.series.iter().map(|series| (file.axis, series)));
    let shown =
        all.enumerate().filter(|(_, (_, series))| series.metric == units.y).map(|(index, (axis, series))| {
            let convert =
                |x| if axis == units.x { Some(x) } else { Some(units.x.at_snr(axis.to_snr(x, rate)?, rate)) };
            let points =
                series.points.iter().filter_map(|&(x, y)| Some(Point::new(convert(x)?, y))).collect();
            let needs_rate = (axis == Axis::EbN0) != (units.x == Axis::EbN0);
            let label = if needs_rate {
                format!("{} (at rate {rate:.3})", series.label)
            } else {
                series.label.clone()
            };
            Series::markers(label, Ink::Series(9 - index % 10), Marker::nth(index + 2), points)
                .marked(Marker::nth(index + 2), 3.5)
        });
    shown.collect()
}

fn simulated(design: &Design, tallies: &[(f64, Tally)], units: Units) -> Option<Series> {
    let point = |(snr_db, tally): &(f64, Tally)| {
        let counted = tally.rate(units.y, design, units.conditions.pcs_codewords);
        let note = format!(
            "{} of {} frames lost",
            format::grouped(tally.frame_errors),
            format::grouped(tally.frames)
        );
        Point {
            interval: Some((counted.low, counted.high)),
            note: Some(note),
            ..Point::new(units.x.at_snr(*snr_db, design.rate()), counted.value)
        }
    };
    let points = tallies.iter().map(point).collect();
    let series = Series::markers("Simulated, 95% interval", Ink::Text, Marker::Circle, points)
        .marked(Marker::Circle, 2.8);
    (!tallies.is_empty()).then_some(Series { design: Some(*design), ..series })
}
