//! The paper's three trade-off figures.

mod scope;
mod table;

use std::sync::Arc;

use fec_model::paper::LATENCY_CAPS;
use fec_model::report::{Conditions, Report};
use fec_model::search::{Family, Front, Member, Query};
use leptos::prelude::*;

use scope::conditions_of;
pub use scope::{coverage, limits, scope};
pub use table::grid;

use crate::app::App;
use crate::cast::{Role, Shown};
use crate::chart::{Axis, Ink, Marker, Plot, Point, Series, Stroke};
use crate::data::Load;
use crate::state::{Rate, in_window};
use crate::{figures, format};

/// The last colours, which pins reach last.
const CAP_INKS: [Ink; 3] = [Ink::Series(7), Ink::Series(8), Ink::Series(9)];

/// What stands on the x axis, against the gap.
#[derive(Clone, Copy, PartialEq)]
enum Across {
    Complexity,
    Rate,
    Latency,
}

impl Across {
    fn pick(self, complexity: f64, rate: f64, latency_bits: u64) -> f64 {
        match self {
            Self::Complexity => complexity,
            Self::Rate => rate,
            Self::Latency => latency_bits as f64 / 1000.0,
        }
    }

    fn points(self, members: &[Member]) -> Vec<Point> {
        let point = |member: &Member| Point {
            note: Some(format!(
                "Rate {:.4}, {:.2} ops/bit, {} bits",
                member.rate,
                member.complexity,
                format::grouped(member.latency_bits)
            )),
            ..Point::of(
                member.design,
                self.pick(member.complexity, member.rate, member.latency_bits),
                member.gap_db,
            )
        };
        members.iter().map(point).collect()
    }
}

/// The paper's latency caps and the chosen one, which comes last.
fn caps(chosen: u64) -> Vec<u64> {
    LATENCY_CAPS.into_iter().filter(|cap| *cap != chosen).chain([chosen]).collect()
}

fn cap_series(cap: u64, chosen: u64, points: Vec<Point>) -> Series {
    let index = LATENCY_CAPS.iter().position(|each| *each == cap);
    let ink = index.map_or(Ink::Text, |index| CAP_INKS[index]);
    let stroke = if cap == chosen { Stroke::Bold } else { Stroke::Solid };
    let series = Series::line(format!("≤ {}", format::kilobits(cap as f64)), ink, stroke, points);
    series.marked(index.map_or(Marker::Circle, Marker::nth), if cap == chosen { 2.4 } else { 1.9 })
}

fn family_series(family: Family, cap: String, points: Vec<Point>) -> Series {
    let (name, ink, stroke) = match family {
        Family::Kp4 => ("KP4 outer code", Ink::Muted, Stroke::Dashed),
        Family::Bicm => ("BICM", Ink::Series(6), Stroke::Dotted),
        _ => ("All designs", CAP_INKS[2], Stroke::Bold),
    };
    Series::line(format!("{name}, ≤ {cap}"), ink, stroke, points).marked(Marker::Circle, 1.9).stepped()
}

/// The pins and the current design, evaluated as the members of `query` are.
fn marks(app: App, query: &Query, across: Across) -> Vec<Series> {
    let mark = |shown: &Shown| {
        let design = shown.design;
        let (rate, latency_bits) = (design.block_rate(query.charge_pad), design.block_bits(query.charge_pad));
        let point = |report: &Report| {
            let gap_db = report.gap_with_pad_db.filter(|_| query.charge_pad).or(report.gap_db)?;
            Some(Point::of(design, across.pick(report.complexity, rate, latency_bits), gap_db))
        };
        let mut series = shown.markers(
            app.data.report(design, conditions_of(query)).ready().and_then(point).into_iter().collect(),
        );
        if across != Across::Rate && !in_window(query, rate) {
            series.label += &format!(", at rate {rate:.3}");
        }
        series
    };
    app.cast.read().iter().filter(|shown| shown.role != Role::Baseline).map(mark).collect()
}

fn frame(app: App, query: &Query, across: Across, mut series: Vec<Series>, message: Option<String>) -> Plot {
    let (name, x) = match across {
        Across::Complexity => ("complexity", figures::COMPLEXITY.axis()),
        Across::Rate => ("rate", figures::RATE.axis()),
        Across::Latency => ("latency", figures::kilobit_axis()),
    };
    let empty = series.iter().all(|series| series.points.is_empty());
    series.extend(marks(app, query, across));
    Plot {
        name: format!("gap-vs-{name}"),
        title: format!("Gap against {name} at rate {}", query.rate),
        x: Axis { low: (across != Across::Rate).then_some(0.0), ..x },
        y: figures::GAP.axis(),
        series,
        notes: super::notes(format!("Pareto-efficient designs at {}.", scope(query))),
        constants: super::constants(&conditions_of(query)),
        message: message.or(empty.then(|| "No design fits under these caps. Raise one.".to_owned())),
        ..Plot::default()
    }
}

fn cut(front: &Load<Arc<Front>>, across: Across, members: impl Fn(&Front) -> Vec<Member>) -> Vec<Point> {
    across.points(&front.ready().map(|front| members(front)).unwrap_or_default())
}

/// Gap against complexity: a curve for each latency cap, and for each of `families` under the chosen cap.
pub fn by_complexity(app: App, rate: Rate, max_latency: u64, families: &[Family]) -> Plot {
    let under = |front: &Load<_>, cap| cut(front, Across::Complexity, |front| front.cut(cap));
    let all = app.data.front(rate, Family::All);
    let mut message = all.excuse("the front");
    let mut series = Vec::new();
    for &family in families {
        let front = app.data.front(rate, family);
        message = message.take().or(front.excuse("the fronts"));
        series.push(family_series(family, format::kilobits(max_latency as f64), under(&front, max_latency)));
    }
    series.extend(
        caps(max_latency).into_iter().map(|cap| cap_series(cap, max_latency, under(&all, cap)).stepped()),
    );
    frame(app, &Family::All.query(rate.value()), Across::Complexity, series, message)
}

/// Gap against complexity for a search of the user's own.
pub fn found(app: App, query: &Query, front: &Front) -> Plot {
    let chosen = query.max_latency_bits;
    let curve = |cap| cap_series(cap, chosen, Across::Complexity.points(&front.cut(cap))).stepped();
    let series = caps(chosen).into_iter().filter(|cap| *cap <= chosen).map(curve).collect();
    let plot = frame(app, query, Across::Complexity, series, None);
    Plot {
        name: "search".into(),
        notes: super::notes(format!("{} {}", coverage(front), limits(query))),
        ..plot
    }
}

/// The smallest gap at each rate under a complexity cap: a curve for each latency cap.
pub fn by_rate(app: App, max_latency: u64, max_complexity: f64) -> Plot {
    let fronts: Vec<_> = Rate::all().map(|rate| app.data.front(rate, Family::All)).collect();
    let curve = |cap| {
        let best = |front| {
            cut(front, Across::Rate, |front| front.best(cap, max_complexity).into_iter().collect()).pop()
        };
        let points: Vec<Point> = fronts.iter().filter_map(best).collect();
        cap_series(cap, max_latency, points)
    };
    let series = caps(max_latency).into_iter().map(curve).collect();
    let message = fronts.iter().find_map(|front| front.excuse("the fronts of all rates"));
    let conditions = super::conditions_text(&Conditions::default());
    Plot {
        title: format!("Gap against rate at complexity ≤ {max_complexity}"),
        notes: super::notes(format!(
            "The design with the smallest gap in each rate window of ± 0.005, at {conditions}, pad \
             bit not charged."
        )),
        ..frame(app, &Query::default(), Across::Rate, series, message)
    }
}

/// Gap against latency under a complexity cap, for all designs, for KP4 and for BICM.
pub fn by_latency(app: App, rate: Rate, max_complexity: f64) -> Plot {
    let fronts =
        [Family::Kp4, Family::Bicm, Family::All].map(|family| (family, app.data.front(rate, family)));
    let curve = |(family, front): &(Family, Load<_>)| {
        family_series(
            *family,
            format!("{max_complexity} ops/bit"),
            cut(front, Across::Latency, |front| front.cut_by_complexity(max_complexity)),
        )
    };
    let message = fronts.iter().find_map(|(_, front)| front.excuse("the fronts"));
    frame(app, &Family::All.query(rate.value()), Across::Latency, fronts.iter().map(curve).collect(), message)
}
