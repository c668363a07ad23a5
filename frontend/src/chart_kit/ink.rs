//! Colours by role, in both themes.

use plotters::style::RGBColor;

use crate::theme::Theme;

/// A colour, named by what it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// The current design.
    Accent,
    /// The baseline, reference lines and tick labels.
    Muted,
    Text,
    Grid,
    Paper,
    /// The colour of the pin with this index. Nothing else uses it.
    Pin(usize),
    /// One of five colours for other curves and points; the numbers wrap around.
    Series(usize),
}

/// Each colour for the light theme and for the dark one. Most are from Okabe and Ito's palette and Paul Tol's, which
/// are both made for colour-blind readers.
const PINS: [(u32, u32); 10] = [
    (0xd95500, 0xff8c42),
    (0x009e73, 0x2ecc9a),
    (0x332288, 0xa79bf5),
    (0x882255, 0xc0607f),
    (0x8a8a2a, 0xbbcc33),
    (0x11611f, 0x4c9a50),
    (0x7a4a12, 0xb88a58),
    (0x006070, 0x1fb5c4),
    (0x7b3fe4, 0x8f6bff),
    (0x55a800, 0x9cf06a),
];
const SERIES: [(u32, u32); 5] = [
    (0xe0245e, 0xff5c8a),
    (0xcc7f88, 0xffc4b8),
    (0xc98a00, 0xf0c03c),
    (0x3aa0d8, 0x99ddff),
    (0xaa4499, 0xe08fd3),
];

impl Ink {
    /// The colour for plotters.
    pub(super) fn rgb(self, theme: Theme) -> RGBColor {
        let [_, red, green, blue] = self.code(theme).to_be_bytes();
        RGBColor(red, green, blue)
    }

    fn code(self, theme: Theme) -> u32 {
        let (light, dark) = match self {
            Self::Accent => (0x0b62c4, 0x62a8ff),
            Self::Muted => (0x5d6877, 0x9aa6b6),
            Self::Text => (0x18212e, 0xe6ebf2),
            Self::Grid => (0xe6eaef, 0x2a3340),
            Self::Paper => (0xffffff, 0x171d26),
            Self::Pin(index) => PINS[index % PINS.len()],
            Self::Series(index) => SERIES[index % SERIES.len()],
        };
        match theme {
            Theme::Light => light,
            Theme::Dark => dark,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pin_shares_its_colour_with_nothing() {
        let pins = || (0..10).map(Ink::Pin);
        let all = || pins().chain((0..5).map(Ink::Series)).chain([Ink::Accent, Ink::Muted, Ink::Text]);
        for theme in [Theme::Light, Theme::Dark] {
            for (pin, other) in pins().flat_map(|pin| all().map(move |other| (pin, other))) {
                let (a, b) = (pin.code(theme).to_be_bytes(), other.code(theme).to_be_bytes());
                let apart: u32 = a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(b))).sum();
                assert!(pin == other || apart >= 60, "{pin:?} looks like {other:?} in {theme:?}");
            }
        }
    }
}
