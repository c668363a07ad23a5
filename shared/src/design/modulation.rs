//! The modulation of a design, and the designs that balance on each.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use serde::{Deserialize, Serialize};

use super::{Design, InnerCode, OuterCode, Scheme, Transceiver, nearest};
use crate::{
    Error,
    constellation::Constellation,
    error::{invalid, require},
    numeric::gcd,
    quantity::quoted,
};

/// The levels on the line. The SNR is always Es/σ², with the mean energy that is really sent.
///
/// ```
/// use fec_model::design::{Design, Modulation, OuterCode};
/// let design = Modulation::Pam6.design(OuterCode::KP4, None, 1)?;
/// assert_eq!(design, "kp4, PAM6".parse::<Design>()?);
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Modulation {
    /// Two levels.
    Nrz,
    /// Four levels, as in the paper.
    #[default]
    Pam4,
    /// Six levels. Two symbols carry five bits, on a cross of 32 points.
    Pam6,
    /// Eight levels.
    Pam8,
}

impl Modulation {
    /// Every one, by rising number of levels.
    pub const ALL: &[Self] = &[Self::Nrz, Self::Pam4, Self::Pam6, Self::Pam8];

    /// The name on the wire: `nrz`, `pam4`, `pam6` or `pam8`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nrz => "nrz",
            Self::Pam4 => "pam4",
            Self::Pam6 => "pam6",
            Self::Pam8 => "pam8",
        }
    }

    /// Whether an inner code can use this scheme. NRZ has one bit in a symbol, and so no MLC.
    pub fn allows(self, scheme: Scheme) -> bool {
        self != Self::Nrz || scheme == Scheme::Bicm
    }

    /// [`Design::new`] on this modulation.
    ///
    /// # Errors
    /// If an inner word does not hold whole outer symbols, or M does not balance.
    pub fn design(
        self,
        outer: OuterCode,
        inner: Option<InnerCode>,
        outer_words: u32,
    ) -> Result<Design, Error> {
        let step = self.smallest_outer_words(outer, inner)?;
        let most = Design::MAX_OUTER_WORDS / step * step;
        require!(
            (1..=Design::MAX_OUTER_WORDS).contains(&outer_words),
            "M",
            "M = {outer_words} is out of range: use {step} to {most} outer words"
        );
        require!(
            outer_words.is_multiple_of(step),
            "M",
            "M = {outer_words} breaks the balance condition: the M·N outer symbols must fill a whole \
             number of inner words, so M must be a multiple of {step}; use M = {}",
            nearest(outer_words, (step..=most).step_by(step as usize))
        );
        Ok(Design {
            outer,
            inner,
            outer_words,
            gray_data: false,
            transceiver: Transceiver::IDEAL,
            modulation: self,
        })
    }

    /// [`Design::nearest`] on this modulation.
    ///
    /// # Errors
    /// If an inner word does not hold whole outer symbols.
    pub fn nearest_design(
        self,
        outer: OuterCode,
        inner: Option<InnerCode>,
        outer_words: u32,
    ) -> Result<Design, Error> {
        let step = self.smallest_outer_words(outer, inner)?;
        let multiple = outer_words.saturating_add(step / 2) / step;
        self.design(outer, inner, step * multiple.clamp(1, Design::MAX_OUTER_WORDS / step))
    }

    /// Every n, rising, at which an inner word holds whole outer symbols of `symbol_bits`.
    pub fn inner_lengths(
        self,
        scheme: Scheme,
        field_bits: Option<u32>,
        radius: u32,
        symbol_bits: u32,
    ) -> impl Iterator<Item = u32> + Clone {
        InnerCode::lengths_in_steps(field_bits, radius, self.dimension_step(scheme, symbol_bits))
    }

    pub(super) fn smallest_outer_words(
        self,
        outer: OuterCode,
        inner: Option<InnerCode>,
    ) -> Result<u32, Error> {
        let Some(inner) = inner else { return Ok(1) };
        let symbols = inner.outer_symbols_on(self, outer.symbol_bits())?;
        Ok(symbols / gcd(symbols, outer.length()))
    }

    /// An inner word holds whole outer symbols if k is a multiple of this.
    pub(crate) fn dimension_step(self, scheme: Scheme, symbol_bits: u32) -> u32 {
        let Constellation { bits, symbols, .. } = self.constellation();
        match scheme {
            Scheme::Mlc => symbols * symbol_bits / gcd(symbol_bits, bits),
            Scheme::Bicm => symbol_bits,
        }
    }

    pub(crate) fn constellation(self) -> Constellation {
        match self {
            Self::Nrz => Constellation::NRZ,
            Self::Pam4 => Constellation::PAM4,
            Self::Pam6 => Constellation::PAM6,
            Self::Pam8 => Constellation::PAM8,
        }
    }

    /// Its mean energy over that of PAM4, to the nearest dB. The SNRs that are modelled lie this much higher.
    pub(crate) fn snr_offset_db(self) -> f64 {
        (10.0 * libm::log10(self.constellation().energy / Constellation::PAM4.energy)).round()
    }

    /// The SNRs that correspond to these of PAM4.
    pub(crate) fn shifted(self, range_db: RangeInclusive<f64>) -> RangeInclusive<f64> {
        range_db.start() + self.snr_offset_db()..=range_db.end() + self.snr_offset_db()
    }
}

impl fmt::Display for Modulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name().to_ascii_uppercase())
    }
}

impl FromStr for Modulation {
    type Err = Error;

    /// Reads its name in any case, or another spelling such as `PAM-4` or `PAM2`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.to_ascii_lowercase().replace([' ', '-'], "").replace("pam2", "nrz");
        let found = Self::ALL.iter().find(|modulation| modulation.name() == name);
        found.copied().ok_or_else(|| {
            invalid!("modulation", "{} is no modulation: use nrz, pam4, pam6 or pam8", quoted(text))
        })
    }
}
