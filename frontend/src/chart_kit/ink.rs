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
    TableData,
    Paper,
    /// One of ten colours for curves; the numbers wrap around.
    Series(usize),
}

/// From Okabe and Ito's palette and Paul Tol's, which are both made for colour-blind readers.
const LIGHT_SERIES: [u32; 10] =
    [0xd55e00, 0x009e73, 0x332288, 0x882255, 0x8a8a2a, 0x117733, 0xcc6677, 0xc98a00, 0x3aa0d8, 0xaa4499];
/// The same hues, lightened to stand out on a dark ground.
const DARK_SERIES: [u32; 10] =
    [0xff8c42, 0x2ecc9a, 0xa79bf5, 0xe0608f, 0xbbcc33, 0x6fbf73, 0xffaabb, 0xf0c03c, 0x99ddff, 0xe08fd3];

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
            Self::TableData => (0xe6eaef, 0x2a3340),
            Self::Paper => (0xffffff, 0x171d26),
            Self::Series(index) => (LIGHT_SERIES[index % 10], DARK_SERIES[index % 10]),
        };
        match theme {
            Theme::Light => light,
            Theme::Dark => dark,
        }
    }
}
