//! What a chart shows, apart from how it is drawn.

use fec_model::design::Design;

use super::{Ink, Marker};

/// Everything in one chart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plot {
    /// Names the exported files and the chart in the URL. It must change with the axes.
    pub name: String,
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order, the last on top.
    pub series: Vec<Series>,
    pub rules: Vec<Rule>,
    /// The design and the assumptions, printed under an exported picture.
    pub notes: Vec<String>,
    /// The conditions that hold for every point, as further columns of exported data.
    pub constants: Vec<(&'static str, f64)>,
    /// Shown over the chart while something is loading, missing or impossible.
    pub message: Option<String>,
}

impl Plot {
    /// Where its vertical rules stand.
    pub(super) fn verticals(&self) -> impl Iterator<Item = f64> {
        self.rules.iter().filter_map(|rule| match rule {
            Rule::Vertical(x, _) => Some(*x),
            Rule::Horizontal(..) => None,
        })
    }
}

/// How values are spread along an axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    #[default]
    Linear,
    /// Linear, with ticks at whole numbers only.
    Count,
    Log,
}

/// One axis of a chart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    /// The quantity and its unit.
    pub label: String,
    /// Its column in exported data; the label if `None`.
    pub key: Option<&'static str>,
    pub scale: Scale,
    /// What 0, 1, … stand for, on a y axis of categories.
    pub names: Vec<&'static str>,
    /// The low end before any zoom; `None` fits the data.
    pub low: Option<f64>,
    /// The high end before any zoom; `None` fits the data.
    pub high: Option<f64>,
}

impl Axis {
    /// A linear axis that fits the data.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// An axis of whole numbers that fits the data.
    pub fn count(label: impl Into<String>) -> Self {
        Self { scale: Scale::Count, ..Self::linear(label) }
    }

    /// A logarithmic axis that fits the data.
    pub fn log(label: impl Into<String>) -> Self {
        Self { scale: Scale::Log, ..Self::linear(label) }
    }

    /// A y axis of categories from the bottom up. Bars then lie on their side.
    pub fn named(names: Vec<&'static str>) -> Self {
        let last = names.len() as f64 - 1.0;
        Self { names, ..Self::count("").between(-0.6, last + 0.6) }
    }

    /// The category at `value`, on an axis of categories.
    pub fn name_at(&self, value: f64) -> Option<&'static str> {
        self.names.get(usize::try_from(value.round() as i64).ok()?).copied()
    }

    /// Names its column in exported data.
    pub fn keyed(self, key: &'static str) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Fixes both ends.
    pub fn between(self, low: f64, high: f64) -> Self {
        Self { low: Some(low), high: Some(high), ..self }
    }
}

/// How the points of a series are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    None,
    Solid,
    Bold,
    Dashed,
    Dotted,
    /// A bar one unit wide from the edge of the chart to each point.
    Bars,
}

/// A curve or a set of points, with one entry in the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Shown as plain text, whatever it holds.
    pub label: String,
    /// The one design that all points describe, which read-outs and exports spell out.
    pub design: Option<Design>,
    pub ink: Ink,
    pub stroke: Stroke,
    /// Holds each y until the next x, as a Pareto front does.
    pub stepped: bool,
    /// The marker on every point, and its radius in pixels.
    pub marker: Option<(Marker, f64)>,
    /// A point that is not finite breaks the line.
    pub points: Vec<Point>,
}

impl Series {
    /// A line without markers.
    pub fn line(label: impl Into<String>, ink: Ink, stroke: Stroke, points: Vec<Point>) -> Self {
        Self { label: label.into(), design: None, ink, stroke, stepped: false, marker: None, points }
    }

    /// Large markers without a line.
    pub fn markers(label: impl Into<String>, ink: Ink, marker: Marker, points: Vec<Point>) -> Self {
        Self::line(label, ink, Stroke::None, points).marked(marker, 5.5)
    }

    /// Puts a marker of this radius on every point.
    pub fn marked(self, marker: Marker, radius: f64) -> Self {
        Self { marker: Some((marker, radius)), ..self }
    }

    /// The label, with the design spelled out.
    pub fn full_label(&self) -> String {
        self.design.map_or_else(|| self.label.clone(), |design| format!("{}: {design}", self.label))
    }

    /// Joins the points by steps.
    pub fn stepped(self) -> Self {
        Self { stepped: true, ..self }
    }
}

/// One datum, in the units of the axes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of an error bar in y.
    pub interval: Option<(f64, f64)>,
    /// The design that the point stands for, which a click picks.
    pub design: Option<Design>,
    /// A further line for the read-out.
    pub note: Option<String>,
}

impl Point {
    /// A bare point.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, ..Self::default() }
    }

    /// A point that stands for a design.
    pub fn of(design: Design, x: f64, y: f64) -> Self {
        Self { design: Some(design), ..Self::new(x, y) }
    }
}

/// A labelled reference line across the chart.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    Horizontal(f64, String),
    Vertical(f64, String),
}
