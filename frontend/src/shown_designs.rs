//! The designs that every chart shows, each always in the same colour and shape.

use fec_model::design::Design;

use crate::chart_kit::{Ink, Marker, Point, Series, Stroke};
use crate::state::{State, preset_of};

/// Why a design is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Baseline,
    /// The pin with this index.
    Pin(usize),
    Current,
}

/// A design on the charts.
#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub design: Design,
    pub role: Role,
    pub label: String,
}

/// The baseline, the pins and the current design, in the order of drawing.
pub fn of(state: &State) -> Vec<Shown> {
    let pins = state.pins.iter().enumerate().map(|(index, pin)| (*pin, Role::Pin(index)));
    let all =
        [(state.baseline, Role::Baseline)].into_iter().chain(pins).chain([(state.design, Role::Current)]);
    all.map(|(design, role)| Shown::new(design, role)).collect()
}

/// The same designs with the current one first, for charts where it is the ground that the others stand on.
pub fn current_first(designs: &[Shown]) -> impl Iterator<Item = &Shown> {
    let (others, current) = designs.split_at(designs.len() - 1);
    current.iter().chain(others)
}

impl Shown {
    fn new(design: Design, role: Role) -> Self {
        let preset = || preset_of(&design).map(|preset| format!(" ({})", preset.name)).unwrap_or_default();
        let label = match role {
            Role::Baseline => format!("Baseline{}", preset()),
            Role::Pin(index) => format!("Pin {}{}", index + 1, preset()),
            Role::Current => "This design".to_owned(),
        };
        Self { design, role, label }
    }

    /// Its curve.
    pub fn line(&self, points: Vec<Point>) -> Series {
        let (ink, stroke) = match self.role {
            Role::Baseline => (Ink::Muted, Stroke::Dashed),
            Role::Pin(index) => (Ink::Pin(index), [Stroke::Solid, Stroke::Dotted, Stroke::Dashed][index % 3]),
            Role::Current => (Ink::Accent, Stroke::Bold),
        };
        Series { design: Some(self.design), ..Series::line(&self.label, ink, stroke, points) }
    }

    /// Its markers, with no line between them.
    pub fn markers(&self, points: Vec<Point>) -> Series {
        let marker = match self.role {
            Role::Baseline => Marker::Circle,
            Role::Pin(index) => Marker::nth(index),
            Role::Current => Marker::Star,
        };
        Series { stroke: Stroke::None, ..self.line(points) }.marked(marker, 5.5)
    }
}
