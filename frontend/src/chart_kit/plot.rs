//! What a chart shows, apart from how it is drawn.

use fec_model::figures::Figure;

use super::Series;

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
    /// The assumptions, printed under an exported picture. Short notes have only the first.
    pub notes: Vec<String>,
    /// The conditions that hold for every point, as further columns of exported data.
    pub constants: Vec<(&'static str, f64)>,
    /// Shown over the chart while something is loading, missing or impossible.
    pub message: Option<String>,
    pub notice: Option<Notice>,
}

impl Plot {
    /// The x of each vertical reference line.
    pub(super) fn verticals(&self) -> impl Iterator<Item = f64> {
        self.rules.iter().filter_map(|rule| match rule {
            Rule::Vertical(x, _) | Rule::Movable(x, _) => Some(*x),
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
    /// Its definition, for the full notes of an exported picture.
    pub about: Option<&'static str>,
    pub scale: Scale,
    /// What 0, 1, … stand for, on an axis of categories.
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

    /// An axis of categories from the low end up. If it is the y axis, bars lie on their side.
    pub fn named(names: Vec<&'static str>) -> Self {
        let last = names.len() as f64 - 1.0;
        Self { names, ..Self::count("").between(-0.6, last + 0.6) }
    }

    /// The category at `value`, on an axis of categories.
    pub fn name_at(&self, value: f64) -> Option<&'static str> {
        self.names.get(usize::try_from(value.round() as i64).ok()?).copied()
    }

    /// Sets its column name in exported data. If the key is a figure of the model, the axis also gets its definition.
    pub fn keyed(self, key: &'static str) -> Self {
        let about = Figure::find(&key.replace("_kbit", "_bits")).map(|figure| figure.definition);
        Self { key: Some(key), about, ..self }
    }

    /// Fixes both ends.
    pub fn between(self, low: f64, high: f64) -> Self {
        Self { low: Some(low), high: Some(high), ..self }
    }
}

/// A labelled reference line across the chart.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    Horizontal(f64, String),
    Vertical(f64, String),
    /// A vertical line that the user can drag, if the chart has an `on_move`.
    Movable(f64, String),
}

impl Rule {
    /// What is written beside it.
    pub(super) fn label(&self) -> &str {
        let (Self::Horizontal(_, label) | Self::Vertical(_, label) | Self::Movable(_, label)) = self;
        label
    }
}

/// A warning that keeps a reader from misreading a chart. It is shown on the chart and in every export.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub text: String,
    /// The text of the button that calls the chart's `on_action`.
    pub action: Option<String>,
}

impl Notice {
    /// A notice without a button.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), action: None }
    }

    /// Adds the button.
    pub fn offering(self, action: impl Into<String>) -> Self {
        Self { action: Some(action.into()), ..self }
    }
}
