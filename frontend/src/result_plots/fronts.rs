//! The paper's three trade-off figures.

mod figure;
mod scope;
mod table;

use std::sync::Arc;

use fec_model::paper::LATENCY_CAPS;
use fec_model::search::{Family, Front, Member, Query};

pub use figure::live;
use figure::{FrontChart, XQuantity};
pub use scope::{coverage, mismatch, scope};
pub use table::{Listing, shown};

use crate::chart_kit::{Ink, Marker, Notice, Rule, Series, Stroke};
use crate::data::{Data, Load};
use crate::format;
use crate::state::Rate;
use crate::state::front_options::FrontConditions;

const CAP_INKS: [Ink; 3] = [Ink::Series(2), Ink::Series(3), Ink::Series(4)];

/// The search that gives a family's front at a rate.
pub fn query(terms: &FrontConditions, rate: Rate, family: Family) -> Query {
    Query { charge_pad: terms.charge_pad, ..family.query(rate.value()) }
}

/// Whether the shipped fronts apply under these conditions.
pub fn is_shipped(terms: &FrontConditions) -> bool {
    !terms.charge_pad && Query::default().expresses(&terms.scenario)
}

/// The front, or the part of it that a cut at `cap` needs. It is searched unless a shipped one has these conditions.
pub fn front(
    data: Data,
    terms: &FrontConditions,
    rate: Rate,
    family: Family,
    cap: Option<u64>,
) -> Load<Arc<Front>> {
    match (is_shipped(terms), cap) {
        (true, Some(cap)) => data.front_for_cap(rate, family, cap),
        (true, None) => data.front(rate, family),
        (false, _) => data.search_under(&query(terms, rate, family), &terms.scenario),
    }
}

/// Why a front is not there yet, with the progress of its search.
fn status_text(
    data: Data,
    terms: &FrontConditions,
    rate: Rate,
    family: Family,
    front: &Load<Arc<Front>>,
) -> Option<String> {
    let done = || data.progress_under(&query(terms, rate, family), &terms.scenario);
    match matches!(front, Load::Pending).then(done).flatten() {
        Some(done) => Some(format!("Searching rate {rate} under your conditions: {:.0}%", 100.0 * done)),
        None => front.status_text("the front"),
    }
}

/// The paper's latency caps and the chosen one, which comes last.
fn caps(chosen: u64) -> Vec<u64> {
    LATENCY_CAPS.into_iter().filter(|cap| *cap != chosen).chain([chosen]).collect()
}

fn cap_series(cap: u64, chosen: u64) -> Series {
    let index = LATENCY_CAPS.iter().position(|each| *each == cap);
    let ink = index.map_or(Ink::Text, |index| CAP_INKS[index]);
    let stroke = if cap == chosen { Stroke::Bold } else { Stroke::Solid };
    let cap_text = format::kilobits(cap as f64);
    Series::line(format!("Latency ≤ {cap_text}"), ink, stroke, Vec::new())
        .known_as(format!("≤ {cap_text}"))
        .marked(index.map_or(Marker::Circle, Marker::nth), if cap == chosen { 2.4 } else { 1.9 })
}

fn family_series(family: Family, what: &str, cap: String) -> Series {
    let (name, ink, stroke) = match family {
        Family::Kp4 => ("KP4 outer code", Ink::Muted, Stroke::Dashed),
        Family::Bicm => ("BICM", Ink::Series(1), Stroke::Dotted),
        _ => ("All designs", CAP_INKS[2], Stroke::Bold),
    };
    Series::line(format!("{name}, {what} ≤ {cap}"), ink, stroke, Vec::new())
        .known_as(format!("{name}, ≤ {cap}"))
        .marked(Marker::Circle, 1.9)
}

/// A staircase through `members`. Those that gain too little to be shown are still exported.
fn staircase(series: Series, terms: &FrontConditions, across: XQuantity, members: &[Member]) -> Series {
    let visible = shown(members, terms);
    let mut next = visible.iter().peekable();
    let hidden = members.iter().filter(|member| next.next_if_eq(member).is_none());
    Series {
        unseen: hidden.map(|member| across.bare_point(member)).collect(),
        points: visible.iter().map(|member| across.point(member)).collect(),
        ..series.stepped()
    }
}

/// Gap against complexity: a curve for each latency cap, and for each of `families` under the chosen cap.
pub fn by_complexity(
    data: Data,
    terms: FrontConditions,
    rate: Rate,
    max_latency: u64,
    families: &[Family],
) -> FrontChart {
    let mut message = None;
    let mut under = |series, family, cap| {
        let front = front(data, &terms, rate, family, Some(cap));
        message = message.take().or_else(|| status_text(data, &terms, rate, family, &front));
        staircase(
            series,
            &terms,
            XQuantity::Complexity,
            &front.ready().map(|f| f.cut(cap)).unwrap_or_default(),
        )
    };
    let mut series = Vec::new();
    for &family in families {
        let empty = family_series(family, "latency", format::kilobits(max_latency as f64));
        series.push(under(empty, family, max_latency));
    }
    for cap in caps(max_latency) {
        series.push(under(cap_series(cap, max_latency), Family::All, cap));
    }
    FrontChart::new(query(&terms, rate, Family::All), terms, XQuantity::Complexity, series, message)
}

/// Gap against complexity for a search of the user's own.
pub fn found(query: &Query, terms: FrontConditions, front: &Front) -> FrontChart {
    let chosen = query.max_latency_bits;
    let curve = |cap| staircase(cap_series(cap, chosen), &terms, XQuantity::Complexity, &front.cut(cap));
    let series = caps(chosen).into_iter().filter(|cap| *cap <= chosen).map(curve).collect();
    let mut figure = FrontChart::new(query.clone(), terms, XQuantity::Complexity, series, None);
    figure.plot.name = "search".into();
    figure.plot.notes = super::notes(format!("{} {}", coverage(front, &terms), scope::limits(query)));
    figure
}

/// The smallest gap at each rate under a complexity cap: a curve for each of the paper's latency caps.
///
/// That takes a search for each rate, so it uses the `asked` conditions and the chosen latency cap only if `own` is
/// set.
pub fn by_rate(
    data: Data,
    asked: FrontConditions,
    own: bool,
    max_latency: u64,
    max_complexity: f64,
) -> FrontChart {
    let terms = if own { asked } else { FrontConditions::shipped(asked.panel, asked.all) };
    let is_searched = !is_shipped(&terms);
    let mut message = None;
    let mut curve = |cap| {
        let mut points = Vec::new();
        for rate in Rate::all() {
            let front = front(data, &terms, rate, Family::All, Some(cap));
            message = message.take().or_else(|| status_text(data, &terms, rate, Family::All, &front));
            match front.ready() {
                Some(front) => {
                    points.extend(front.best(cap, max_complexity).map(|best| XQuantity::Rate.point(&best)))
                }
                // The server runs one search at a time and queues few, so the rates are requested one by one.
                None if is_searched => break,
                None => {}
            }
        }
        Series { points, ..cap_series(cap, max_latency) }
    };
    let drawn = if own { caps(max_latency) } else { LATENCY_CAPS.to_vec() };
    let series = drawn.iter().map(|cap| curve(*cap)).collect();
    let query =
        Query { max_complexity: Some(max_complexity), charge_pad: terms.charge_pad, ..Query::default() };
    let mut figure = FrontChart::new(query, terms, XQuantity::Rate, series, message);
    figure.plot.title = format!("Gap against rate at complexity ≤ {max_complexity}");
    figure.plot.notes = super::notes(format!(
        "The design with the smallest gap in each rate window of ± 0.005, at {}.",
        scope::terms(&terms)
    ));
    let lacking = [
        (terms.charge_pad != asked.charge_pad).then(|| "These curves leave out padding.".to_owned()),
        (!drawn.contains(&max_latency)).then(|| {
            format!("There is no curve for your latency cap of {}.", format::kilobits(max_latency as f64))
        }),
    ];
    let texts: Vec<String> = figure
        .plot
        .notice
        .iter()
        .map(|notice| notice.text.clone())
        .chain(lacking.into_iter().flatten())
        .collect();
    if !texts.is_empty() && asked.panel.link.is_awgn() {
        figure.plot.notice = Some(Notice::new(texts.join(" ")).offering("Compute it for all 19 rates"));
    }
    figure
}

/// Gap against latency under a complexity cap, for all designs, for KP4 and for BICM.
pub fn by_latency(data: Data, terms: FrontConditions, rate: Rate, max_complexity: f64) -> FrontChart {
    let mut message = None;
    let curve = |family| {
        let front = front(data, &terms, rate, family, None);
        message = message.take().or_else(|| status_text(data, &terms, rate, family, &front));
        let members = front.ready().map(|front| front.cut_by_complexity(max_complexity)).unwrap_or_default();
        let empty = family_series(family, "complexity", format!("{max_complexity} ops/bit"));
        staircase(empty, &terms, XQuantity::Latency, &members)
    };
    let series = [Family::Bicm, Family::Kp4, Family::All].map(curve).to_vec();
    let query = Query { max_complexity: Some(max_complexity), ..query(&terms, rate, Family::All) };
    FrontChart::new(query, terms, XQuantity::Latency, series, message)
}

impl FrontChart {
    /// Draws a cap on the x axis's quantity as a vertical line. The curves are not cut at it.
    pub fn with_cap(mut self, x: f64, label: &str) -> Self {
        self.plot.rules.push(Rule::Vertical(x, label.to_owned()));
        self
    }
}
