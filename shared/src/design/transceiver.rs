//! How a design is sent and received.

use std::{fmt, sync::LazyLock};

use serde::{Deserialize, Serialize};

use super::{Design, PRESETS, Preset};
use crate::{
    Error,
    error::require,
    settings::{self, Group, Setting, Slot},
};

/// What undoes the line's post-cursor. With none, both are the slicer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Receiver {
    /// A one-tap decision-feedback equaliser.
    #[default]
    Dfe,
    /// Max-log MAP on a trellis with a state for each level.
    Mlse,
}

impl Receiver {
    /// The name on the wire: `dfe` or `mlse`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dfe => "dfe",
            Self::Mlse => "mlse",
        }
    }
}

/// The parts of a design beside its codes. The default is the paper's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Transceiver {
    /// [`settings::RECEIVER`]
    pub receiver: Receiver,
    /// [`settings::PRECODE`]
    pub precode: bool,
    /// [`settings::INTERLEAVE`]
    pub interleave: u32,
    /// [`settings::LLR_BITS`]
    pub llr_bits: Option<u32>,
    /// [`settings::MAX_FLIPS`]. In a design it is below J, or `None`.
    pub max_flips: Option<u32>,
    /// [`settings::CODEWORDS`]
    pub codewords: Option<u32>,
}

impl Default for Transceiver {
    fn default() -> Self {
        Self::IDEAL
    }
}

impl Transceiver {
    /// The default.
    pub const IDEAL: Self = Self {
        receiver: Receiver::Dfe,
        precode: false,
        interleave: 1,
        llr_bits: None,
        max_flips: None,
        codewords: None,
    };

    fn slot(&mut self, key: &str) -> Option<(Setting, Slot<'_>)> {
        let slots = [
            (settings::PRECODE, Slot::Switch(&mut self.precode)),
            (settings::INTERLEAVE, Slot::Count(&mut self.interleave)),
            (settings::LLR_BITS, Slot::MaybeCount(&mut self.llr_bits)),
            (settings::MAX_FLIPS, Slot::MaybeCount(&mut self.max_flips)),
            (settings::CODEWORDS, Slot::MaybeCount(&mut self.codewords)),
        ];
        slots.into_iter().find(|(setting, _)| setting.key == key)
    }

    /// Its settings.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        Setting::of(&[Group::Transceiver])
    }

    /// Sets one setting from text. Empty text sets its default.
    ///
    /// # Errors
    /// If the key is unknown or the text is not a valid value. The transceiver is then unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let or_default = |setting: &Setting| if text.trim().is_empty() { setting.default } else { text };
        if key == settings::RECEIVER.key {
            let chosen = settings::RECEIVER.choice(or_default(&settings::RECEIVER))?;
            self.receiver = [Receiver::Dfe, Receiver::Mlse][chosen];
            return Ok(());
        }
        let (setting, slot) =
            self.slot(key).ok_or_else(|| settings::unknown("transceiver", key, Self::settings()))?;
        slot.set(&setting, or_default(&setting))
    }

    /// One setting as [`Transceiver::set`] reads it; empty if it has no value.
    pub fn get(&self, key: &str) -> String {
        if key == settings::RECEIVER.key {
            return self.receiver.name().into();
        }
        { *self }.slot(key).map(|(_, slot)| slot.text()).unwrap_or_default()
    }

    /// The settings that differ from their defaults.
    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        let all = Self::settings().map(|setting| (setting, self.get(setting.key)));
        all.filter(|(setting, text)| text != setting.default)
            .map(|(setting, text)| (setting.key, text))
            .collect()
    }

    /// This transceiver without the settings that do not apply to `design`. For example, an outer code alone has no
    /// inner decoder to set.
    pub fn as_far_as_fits(mut self, design: &Design) -> Self {
        let test_bits = design.inner().and_then(|inner| inner.test_bits()).unwrap_or(0);
        self.max_flips = self.max_flips.filter(|&flips| flips < test_bits);
        if design.inner().is_none() {
            (self.interleave, self.llr_bits) = (Self::IDEAL.interleave, None);
        } else {
            self.codewords = None;
        }
        self
    }
}

impl fmt::Display for Transceiver {
    /// What is not the default, as `MLSE, precoded, I = 8, 5-bit LLRs, ≤ 3 flips`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            (self.receiver == Receiver::Mlse).then(|| "MLSE".into()),
            self.precode.then(|| "precoded".into()),
            (self.interleave > 1).then(|| format!("I = {}", self.interleave)),
            self.codewords.map(|words| format!("{words}-way interleaved")),
            self.llr_bits.map(|bits| format!("{bits}-bit LLRs")),
            self.max_flips.map(|flips| format!("≤ {flips} flips")),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<String>>().join(", "))
    }
}

impl Design {
    /// How it is sent and received.
    pub fn transceiver(&self) -> Transceiver {
        self.transceiver
    }

    /// The same codes with another transceiver.
    ///
    /// # Errors
    /// If a setting is out of range or does not apply to these codes, such as `llr_bits` with no inner code, or
    /// `max_flips` above J.
    pub fn with_transceiver(self, mut transceiver: Transceiver) -> Result<Self, Error> {
        for setting in Transceiver::settings() {
            transceiver.slot(setting.key).map_or(Ok(()), |(_, slot)| slot.check(setting))?;
        }
        require!(
            self.inner.is_some() || transceiver.interleave == 1,
            "interleave",
            "the line interleaver (interleave) mixes inner words, and an outer code alone has none: leave it out, and set \
             the interleaved codewords (codewords) or the PCS codewords (pcs_codewords)"
        );
        require!(
            self.inner.is_none() || transceiver.codewords.is_none(),
            "codewords",
            "with an inner code, a frame interleaves its M outer words: leave the interleaved codewords (codewords) out, and set M"
        );
        require!(
            self.inner.is_some() || transceiver.llr_bits.is_none(),
            "llr_bits",
            "an outer code alone is decoded from hard decisions, with no LLRs: leave the LLR bits (llr_bits) out"
        );
        if let Some(flips) = transceiver.max_flips {
            let test_bits = self.inner.and_then(|inner| inner.test_bits());
            require!(
                test_bits.is_some(),
                "max_flips",
                "only Chase-II has test patterns: leave the limit on flips (max_flips) out"
            );
            let test_bits = test_bits.unwrap_or(0);
            require!(
                flips <= test_bits,
                "max_flips",
                "a limit of {flips} flips (max_flips) is more than the J = {test_bits} test bits: use 0 to {test_bits}, or raise J"
            );
        }
        Ok(Self { transceiver: transceiver.as_far_as_fits(&self), ..self })
    }

    /// The preset that has its codes and its modulation, whatever its transceiver.
    pub fn preset(&self) -> Option<&'static Preset> {
        // Each preset is parsed from its text, which is too slow to repeat.
        static DESIGNS: LazyLock<Vec<Design>> =
            LazyLock::new(|| PRESETS.iter().map(Preset::design).collect());
        Some(&PRESETS[DESIGNS.iter().position(|preset| *preset == self.ideal())?])
    }

    /// Its codes and its modulation in words, as `KP4 on PAM4`.
    pub(crate) fn signal_text(&self) -> String {
        match self.inner.is_none() && self.outer == super::OuterCode::KP4 {
            true => format!("KP4 on {}", self.modulation),
            false if self.is_pam4() => format!("{} on PAM4", self.ideal().name()),
            false => self.ideal().name(),
        }
    }

    /// Its preset's name and its transceiver, as `kp4, MLSE`, or else its title. It reads back as this design.
    pub fn name(&self) -> String {
        match self.preset() {
            Some(preset) if *self == self.ideal() => preset.name.into(),
            Some(preset) => format!("{}, {}", preset.name, self.transceiver),
            None => self.to_string(),
        }
    }

    /// The same codes with the paper's transceiver.
    pub fn ideal(self) -> Self {
        Self { transceiver: Transceiver::IDEAL, ..self }
    }
}
