//! Marker shapes, so that colour is never the only cue.

use std::f64::consts::TAU;

/// The shape drawn at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Circle,
    Square,
    Diamond,
    TriangleUp,
    TriangleDown,
    Star,
}

impl Marker {
    /// A shape that differs from its neighbours'. Never the star, which marks the current design.
    pub fn nth(index: usize) -> Self {
        [Self::Square, Self::TriangleUp, Self::Diamond, Self::TriangleDown, Self::Circle][index % 5]
    }

    /// The corners of the shape around `centre`, scaled to look as heavy as a circle of `radius`.
    pub(super) fn outline(self, centre: (f64, f64), radius: f64) -> Vec<(f64, f64)> {
        let (corners, turn, reach, waist) = match self {
            Self::Circle => (16, 0.0, 1.0, 1.0),
            Self::Square => (4, 0.125, 1.25, 1.25),
            Self::Diamond => (4, 0.0, 1.3, 1.3),
            Self::TriangleUp => (3, 0.0, 1.4, 1.4),
            Self::TriangleDown => (3, 0.5, 1.4, 1.4),
            Self::Star => (10, 0.0, 1.75, 0.8),
        };
        (0..corners)
            .map(|corner| {
                let angle = TAU * (turn + f64::from(corner) / f64::from(corners));
                let length = radius * if corner % 2 == 0 { reach } else { waist };
                (centre.0 + length * angle.sin(), centre.1 - length * angle.cos())
            })
            .collect()
    }
}
