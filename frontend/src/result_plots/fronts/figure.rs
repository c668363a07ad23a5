//! What the trade-off figures share: gap on the y axis, and the shown designs marked among the curves.

use fec_model::design::Modulation;
use fec_model::report::Report;
use fec_model::search::{Member, Query};
use leptos::prelude::*;

use super::scope::{constants, mismatch, scope_under};
use crate::app::App;
use crate::chart_kit::{Axis, Notice, Plot, Point, Series};
use crate::shown_designs::{Role, Shown};
use crate::state::front_options::FrontConditions;
use crate::state::in_window;
use crate::{figure_display, format, result_plots};

/// Until it is zoomed out, a chart shows this much above the best gap of its worst curve, in dB.
/// The cheapest designs lie several dB higher, and would squeeze the rest together.
const HEADROOM_DB: f64 = 1.5;

/// The quantity on the x axis.
#[derive(Clone, Copy, PartialEq)]
pub enum XQuantity {
    Complexity,
    Rate,
    Latency,
}

impl XQuantity {
    fn pick(self, complexity: f64, rate: f64, latency_bits: u64) -> f64 {
        match self {
            Self::Complexity => complexity,
            Self::Rate => rate,
            Self::Latency => latency_bits as f64 / 1000.0,
        }
    }

    /// A member's place on the chart.
    pub fn bare_point(self, member: &Member) -> Point {
        Point::of(
            member.design,
            self.pick(member.complexity, member.rate, member.latency_bits),
            member.gap_db,
        )
    }

    /// A member's point with a note for the read-out.
    pub fn point(self, member: &Member) -> Point {
        let Member { rate, complexity, latency_bits, .. } = *member;
        let note = format!("Rate {rate:.4}, {complexity:.2} ops/bit, {} bits", format::grouped(latency_bits));
        Point { note: Some(note), ..self.bare_point(member) }
    }
}

/// The curves of a trade-off figure, which do not depend on the current design.
#[derive(Clone, PartialEq)]
pub struct FrontChart {
    pub plot: Plot,
    /// The rate window and the caps of the curves.
    query: Query,
    terms: FrontConditions,
    across: XQuantity,
}

impl FrontChart {
    /// A figure with these curves. `message` says what has not loaded.
    pub fn new(
        query: Query,
        terms: FrontConditions,
        across: XQuantity,
        series: Vec<Series>,
        message: Option<String>,
    ) -> Self {
        let (name, x) = match across {
            XQuantity::Complexity => ("complexity", figure_display::COMPLEXITY.axis()),
            XQuantity::Rate => ("rate", figure_display::RATE.axis()),
            XQuantity::Latency => ("latency", figure_display::kilobit_axis()),
        };
        let pad = if terms.charge_pad { ", padding counted" } else { "" };
        let empty = series.iter().all(|series| series.points.is_empty());
        let plot = Plot {
            name: format!("gap-vs-{name}"),
            title: format!("Gap against {name} at rate {}{pad}", query.rate),
            x: Axis { low: (across == XQuantity::Latency).then_some(0.0), ..x },
            y: figure_display::GAP.axis(),
            series,
            notes: result_plots::notes(format!(
                "Pareto-efficient designs at {}.",
                scope_under(&query, &terms)
            )),
            constants: constants(&terms),
            notice: mismatch(&terms),
            message: message.or(empty.then(|| "No design fits under these caps. Raise one.".to_owned())),
            ..Plot::default()
        };
        Self { plot, query, terms, across }
    }

    /// The curves, with markers for the pins and the current design. If the front is not for the side panel's
    /// conditions, there are no markers, as the gaps would not be comparable.
    fn marked(&self, app: App) -> Plot {
        let mut plot = self.plot.clone();
        let best = |series: &Series| series.points.iter().map(|point| point.y).reduce(f64::min);
        let top = plot.series.iter().filter_map(best).reduce(f64::max).map(|gap| gap + HEADROOM_DB);
        let designs = app.shown.read();
        let marks: Vec<Series> = designs
            .iter()
            .filter(|shown| shown.role != Role::Baseline && self.terms.match_the_panel())
            .filter(|shown| shown.design.modulation() == Modulation::Pam4)
            .map(|shown| self.mark(app, shown))
            .collect();
        let top = top.map(|top| marks.iter().filter_map(best).fold(top, |top, gap| top.max(gap + 0.2)));
        let is_exceeded =
            |top: &f64| plot.series.iter().flat_map(|series| &series.points).any(|point| point.y > *top);
        plot.y.high = top.filter(is_exceeded).filter(|_| self.across != XQuantity::Rate);
        plot.series.extend(marks);
        if designs
            .iter()
            .any(|shown| shown.role != Role::Baseline && shown.design.modulation() != Modulation::Pam4)
        {
            plot.notice.get_or_insert(Notice::new(
                "This front is for PAM4, so designs on other modulations are not marked.",
            ));
        }
        plot
    }

    /// The marker of a design, evaluated as the members are. Its label says if it is outside their limits.
    fn mark(&self, app: App, shown: &Shown) -> Series {
        let (design, query) = (shown.design, &self.query);
        let (rate, latency_bits) = (design.block_rate(query.charge_pad), design.block_bits(query.charge_pad));
        let complexity = fec_model::cost::complexity(&design);
        let point = |report: &Report| {
            Some(Point::of(design, self.across.pick(complexity, rate, latency_bits), query.gap_db(report)?))
        };
        let report = app.data.report(design, self.terms.panel);
        let mut series = shown.markers(report.ready().and_then(point).into_iter().collect());
        if self.across != XQuantity::Rate && !in_window(query, rate) {
            series.label += &format!(", at rate {rate:.3}");
        }
        if self.across != XQuantity::Complexity && query.max_complexity.is_some_and(|cap| complexity > cap) {
            series.label += &format!(", at {complexity:.1} ops/bit");
        }
        series
    }
}

/// The plot of a figure. An edit of the design moves its marker without cutting the fronts again.
pub fn live(app: App, figure: impl Fn() -> FrontChart + Send + Sync + 'static) -> Memo<Plot> {
    let curves = Memo::new(move |_| figure());
    Memo::new(move |_| curves.read().marked(app))
}
