//! The data of a chart: curves and their points.

use std::collections::BTreeSet;

use fec_model::design::Design;

use super::{Ink, Marker};

/// The standard errors on each side of a 95% interval.
const ERRORS_95: f64 = 1.96;

/// How the points of a series are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    None,
    Solid,
    Bold,
    Dashed,
    Dotted,
    /// A pale line, for a curve that is there only to compare with.
    Faint,
    /// A bar one unit wide from the edge of the chart to each point.
    Bars,
    /// A line, with the points' intervals as a shaded band around it.
    Band,
}

/// A curve or a set of points, with one entry in the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Shown as plain text, whatever it holds.
    pub label: String,
    /// A shorter name for slides, if the label says more than an audience needs.
    pub name: Option<String>,
    /// Its name in the URL, if that is not the label. Series with the same key are hidden together.
    pub key: Option<String>,
    /// Whether it has an entry in the legend.
    pub listed: bool,
    /// The one design that all points describe, which read-outs and exports spell out.
    pub design: Option<Design>,
    /// Whether it is that design's own series, and so carries the name that the user gives the design.
    pub nameable: bool,
    pub ink: Ink,
    pub stroke: Stroke,
    /// Holds each y until the next x, as a Pareto front does.
    pub stepped: bool,
    /// The marker on every point, and its radius in pixels.
    pub marker: Option<(Marker, f64)>,
    /// A point that is not finite breaks the line.
    pub points: Vec<Point>,
    /// Further points that are only exported, such as those that were thinned out of a front.
    pub unseen: Vec<Point>,
    /// The keys of the plot's constants that do not hold for it.
    pub exempt: Vec<&'static str>,
    /// The point where it meets the target, with that value as its note. Slides mark it by default.
    pub threshold: Option<Point>,
    /// Printed under an exported picture for as long as the series is shown.
    pub note: Option<String>,
}

impl Series {
    /// A line without markers.
    pub fn line(label: impl Into<String>, ink: Ink, stroke: Stroke, points: Vec<Point>) -> Self {
        Self {
            label: label.into(),
            name: None,
            key: None,
            listed: true,
            design: None,
            nameable: false,
            ink,
            stroke,
            stepped: false,
            marker: None,
            points,
            unseen: Vec::new(),
            exempt: Vec::new(),
            threshold: None,
            note: None,
        }
    }

    /// Large markers without a line.
    pub fn markers(label: impl Into<String>, ink: Ink, marker: Marker, points: Vec<Point>) -> Self {
        Self::line(label, ink, Stroke::None, points).marked(marker, 5.5)
    }

    /// Puts a marker of this radius on every point.
    pub fn marked(self, marker: Marker, radius: f64) -> Self {
        Self { marker: Some((marker, radius)), ..self }
    }

    /// Joins the points by steps.
    pub fn stepped(self) -> Self {
        Self { stepped: true, ..self }
    }

    /// Sets its name in the URL, so that saved URLs still work if its label changes.
    pub fn known_as(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..self }
    }

    /// Its name in the URL.
    pub fn key(&self) -> &str {
        self.key.as_deref().unwrap_or(&self.label)
    }

    /// The entry of `hidden` that switches it off on the chart of this name, if there is one.
    pub fn hidden_by<'a>(
        &self,
        chart: &str,
        hidden: &'a BTreeSet<(String, String)>,
    ) -> Option<&'a (String, String)> {
        // A URL may hold the key with a suffix from the label, as in "Pin 1, at rate 0.886".
        let is_key = |entry: &str| {
            entry
                .strip_prefix(self.key())
                .is_some_and(|rest| rest.is_empty() || (self.nameable && rest.starts_with(", at ")))
        };
        hidden.iter().find(|(name, entry)| name == chart && (*entry == self.label || is_key(entry)))
    }

    /// Its name on a slide. A suffix that the chart added to the label, such as ", at rate 0.886", is kept.
    pub(super) fn slide_name(&self) -> String {
        match &self.name {
            Some(name) => {
                let added = self.label.find(", at ").filter(|_| !name.contains(", at "));
                format!("{name}{}", added.map_or("", |start| &self.label[start..]))
            }
            None => self.label.clone(),
        }
    }

    /// A copy with only what the legend shows, so that most edits do not redraw the legend.
    pub(super) fn bare(&self) -> Self {
        let Self { stroke, marker, nameable, .. } = *self;
        Self {
            key: self.key.clone(),
            marker,
            nameable,
            ..Self::line(&self.label, self.ink, stroke, Vec::new())
        }
    }
}

/// Where the true y lies, for a point that is only a bound on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Below,
    Above,
}

impl Bound {
    /// The sign that is written before the value.
    pub(super) fn sign(self) -> &'static str {
        if self == Self::Below { "≤ " } else { "≥ " }
    }

    /// The bound in words, for exported data.
    pub(super) fn words(self) -> &'static str {
        if self == Self::Below { "at most" } else { "at least" }
    }
}

/// One datum, in the units of the axes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// How much wider than one unit its bar is.
    pub width: f64,
    /// The ends of an error bar in y, a 95% interval.
    pub interval: Option<(f64, f64)>,
    pub bound: Option<Bound>,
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

    /// Gives it the error bar of this standard error. An exact value has none.
    pub fn with_error(self, standard_error: f64) -> Self {
        let reach = ERRORS_95 * standard_error;
        Self { interval: (reach > 0.0).then_some((self.y - reach, self.y + reach)), ..self }
    }

    /// Puts it in the middle of a 95% range, which is its error bar.
    pub fn within(self, (low, high): (f64, f64)) -> Self {
        Self { y: f64::midpoint(low, high), interval: Some((low, high)), ..self }
    }

    /// Makes it a bound.
    pub fn bounded(self, bound: Bound) -> Self {
        Self { bound: Some(bound), ..self }
    }
}
