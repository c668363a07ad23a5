//! The designs that every chart shows, each always in the same colour and shape.

use fec_model::design::{Design, Preset};

use crate::chart_kit::{Ink, Marker, Point, Series, Stroke, known_name};
use crate::state::State;
use crate::state::pins::MAX_PINS;

/// The preset that only models a standard. Full notes say so, whatever the user names it.
const MODELLED: &str = "802.3dj";

/// Why a design is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Baseline,
    /// The pin in this place, from 0.
    Pin(usize),
    Current,
}

/// A design on the charts.
#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub design: Design,
    pub role: Role,
    /// The name that the user gave it, or else its role.
    pub label: String,
}

/// The baseline, the pins and the current design, in the order of drawing.
pub fn of(state: &State) -> Vec<Shown> {
    let pins = state.pins.placed().map(|(place, pin)| (pin, Role::Pin(place)));
    let all =
        [(state.baseline(), Role::Baseline)].into_iter().chain(pins).chain([(state.design, Role::Current)]);
    let label = |design, role: Role| {
        state.charts.wording.names.get(&design).cloned().unwrap_or_else(|| role.label(&design))
    };
    all.map(|(design, role)| Shown { design, role, label: label(design, role) }).collect()
}

/// The user's name for `design`, or else its preset's name, if it has either.
pub fn name_of(state: &State, design: &Design) -> Option<String> {
    state.charts.wording.names.get(design).cloned().or_else(|| known_name(design))
}

/// The same designs with the current one first, for tables and for charts that draw the others on top of it.
pub fn current_first(designs: &[Shown]) -> impl Iterator<Item = &Shown> {
    let (others, current) = designs.split_at(designs.len() - 1);
    current.iter().chain(others)
}

impl Role {
    /// Every role that a design can have.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Baseline, Self::Current].into_iter().chain((0..MAX_PINS).map(Self::Pin))
    }

    /// In words: `Baseline`, `Pin 2` or `This design`.
    pub fn title(self) -> String {
        match self {
            Self::Baseline => "Baseline".to_owned(),
            Self::Pin(place) => format!("Pin {}", place + 1),
            Self::Current => "This design".to_owned(),
        }
    }

    fn titled(self, name: Option<&str>) -> String {
        match name.filter(|_| self != Self::Current) {
            Some(name) => format!("{} ({name})", self.title()),
            None => self.title(),
        }
    }

    /// The label of a design that the user has not named.
    pub fn label(self, design: &Design) -> String {
        self.titled(known_name(design).as_deref())
    }
}

impl Shown {
    /// What a slide or a table calls it: its role only if it has no name.
    pub fn name(&self) -> String {
        let unnamed = self.label == self.role.label(&self.design);
        known_name(&self.design).filter(|_| unnamed).unwrap_or_else(|| self.label.clone())
    }

    /// Its name as it is written in the middle of a sentence.
    pub fn name_in_a_sentence(&self) -> String {
        match (self.name(), self.role) {
            (name, Role::Baseline) if name == self.role.title() => "the baseline".to_owned(),
            (name, _) if name == self.role.title() => name.to_lowercase(),
            (name, _) => name,
        }
    }

    fn modelled(&self) -> Option<&'static Preset> {
        self.design.preset().filter(|preset| preset.name == MODELLED)
    }

    /// A sentence that says that it only models a standard, if the user's name for it no longer says so.
    pub fn model_note(&self) -> Option<String> {
        let name = self.name();
        self.modelled()
            .filter(|_| !name.contains("model"))
            .map(|_| format!("“{name}” is a model of {MODELLED}."))
    }

    /// Its curve.
    pub fn line(&self, points: Vec<Point>) -> Series {
        let (ink, stroke) = match self.role {
            Role::Baseline => (Ink::Muted, Stroke::Dashed),
            Role::Pin(index) => (Ink::Pin(index), [Stroke::Solid, Stroke::Dotted, Stroke::Dashed][index % 3]),
            Role::Current => (Ink::Accent, Stroke::Bold),
        };
        let preset = self.design.preset();
        Series {
            name: Some(self.name()),
            // Saved URLs identify a curve by this text, so it must not change.
            key: Some(self.role.titled(preset.map(|preset| preset.name))),
            design: Some(self.design),
            nameable: true,
            note: self.modelled().map(|preset| format!("{}.", preset.about)),
            ..Series::line(&self.label, ink, stroke, points)
        }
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
