//! The paper's three trade-off figures.

mod figure;
mod scope;
mod table;

use std::sync::Arc;

use fec_model::paper::LATENCY_CAPS;
use fec_model::report::Conditions;
use fec_model::search::{Family, Front, Member, Query};

pub use figure::live;
use figure::{Across, Figure};
pub use scope::{coverage, limits, scope};
pub use table::grid;

use crate::chart_kit::{Ink, Marker, Point, Series, Stroke};
use crate::data::{Data, Load};
use crate::format;
use crate::state::Rate;

/// The last colours, which pins reach last.
const CAP_INKS: [Ink; 3] = [Ink::Series(7), Ink::Series(8), Ink::Series(9)];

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

fn points(front: &Load<Arc<Front>>, across: Across, members: impl Fn(&Front) -> Vec<Member>) -> Vec<Point> {
    let members = front.ready().map(|front| members(front)).unwrap_or_default();
    members.iter().map(|member| across.point(member)).collect()
}

/// Gap against complexity: a curve for each latency cap, and for each of `families` under the chosen cap.
pub fn by_complexity(data: Data, rate: Rate, max_latency: u64, families: &[Family]) -> Figure {
    let mut message = None;
    let mut under = |family, cap| {
        let front = data.front_for_cap(rate, family, cap);
        message = message.take().or(front.excuse("the front"));
        points(&front, Across::Complexity, |front| front.cut(cap))
    };
    let mut series = Vec::new();
    for &family in families {
        series.push(family_series(family, format::kilobits(max_latency as f64), under(family, max_latency)));
    }
    for cap in caps(max_latency) {
        series.push(cap_series(cap, max_latency, under(Family::All, cap)).stepped());
    }
    Figure::new(Family::All.query(rate.value()), Across::Complexity, series, message)
}

/// Gap against complexity for a search of the user's own.
pub fn found(query: &Query, front: &Front) -> Figure {
    let chosen = query.max_latency_bits;
    let curve = |cap| {
        let points = front.cut(cap).iter().map(|member| Across::Complexity.point(member)).collect();
        cap_series(cap, chosen, points).stepped()
    };
    let series = caps(chosen).into_iter().filter(|cap| *cap <= chosen).map(curve).collect();
    let mut figure = Figure::new(query.clone(), Across::Complexity, series, None);
    figure.plot.name = "search".into();
    figure.plot.notes = super::notes(format!("{} {}", coverage(front), limits(query)));
    figure
}

/// The smallest gap at each rate under a complexity cap: a curve for each of the paper's latency caps.
pub fn by_rate(data: Data, max_latency: u64, max_complexity: f64) -> Figure {
    let mut message = None;
    let mut curve = |cap| {
        let best = |rate| {
            let front = data.front_for_cap(rate, Family::All, cap);
            message = message.take().or(front.excuse("the fronts of all rates"));
            Some(Across::Rate.point(&front.ready()?.best(cap, max_complexity)?))
        };
        cap_series(cap, max_latency, Rate::all().filter_map(best).collect())
    };
    let series = LATENCY_CAPS.map(&mut curve).to_vec();
    let query = Query { max_complexity: Some(max_complexity), ..Query::default() };
    let mut figure = Figure::new(query, Across::Rate, series, message);
    figure.plot.title = format!("Gap against rate at complexity ≤ {max_complexity}");
    figure.plot.notes = super::notes(format!(
        "The design with the smallest gap in each rate window of ± 0.005, at {}, pad bit not charged.",
        super::conditions_text(&Conditions::default())
    ));
    figure
}

/// Gap against latency under a complexity cap, for all designs, for KP4 and for BICM.
pub fn by_latency(data: Data, rate: Rate, max_complexity: f64) -> Figure {
    let fronts = [Family::Bicm, Family::Kp4, Family::All].map(|family| (family, data.front(rate, family)));
    let curve = |(family, front): &(Family, Load<_>)| {
        let points = points(front, Across::Latency, |front| front.cut_by_complexity(max_complexity));
        family_series(*family, format!("{max_complexity} ops/bit"), points)
    };
    let message = fronts.iter().find_map(|(_, front)| front.excuse("the fronts"));
    let query = Query { max_complexity: Some(max_complexity), ..Family::All.query(rate.value()) };
    Figure::new(query, Across::Latency, fronts.iter().map(curve).collect(), message)
}
