//! What a design is sent over: the line, and the electrical links outside the inner code.

mod line;
mod named;

use std::fmt;

pub(crate) use line::Line;
pub use named::{NAMED_LINKS, NamedLink};
use serde::{Deserialize, Serialize};

use crate::{
    Error,
    design::{Design, Receiver},
    error::require,
    settings::{self, Group, Setting, Slot, number_text},
};

/// The link. It holds for every design on a chart. The default is the paper's: AWGN, and no link errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Link {
    /// [`settings::LINK_BER`]
    pub link_ber: f64,
    /// [`settings::PCS_CODEWORDS`]
    pub pcs_codewords: u32,
    /// [`settings::ISI`]
    pub isi: f64,
    /// [`settings::BURST`]
    pub burst: Option<f64>,
    /// [`settings::LINK_BURST`]
    pub link_burst: Option<f64>,
    /// [`settings::LINK_PRECODE`]
    pub link_precode: bool,
}

/// How a design's error rates on a link are found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// In closed form or by a Markov chain, with no sampling.
    Exact,
    /// From the inner code's error-weight table.
    #[default]
    Table,
    /// From groups of real words, sent over this line.
    Sampled,
}

impl Default for Link {
    fn default() -> Self {
        Self { link_ber: 0.0, pcs_codewords: 4, isi: 0.0, burst: None, link_burst: None, link_precode: false }
    }
}

impl From<f64> for Link {
    /// The default link with this link BER.
    fn from(link_ber: f64) -> Self {
        Self { link_ber, ..Self::default() }
    }
}

impl Link {
    fn slots(&mut self) -> [(Setting, Slot<'_>); 6] {
        [
            (settings::LINK_BER, Slot::Number(&mut self.link_ber)),
            (settings::PCS_CODEWORDS, Slot::Count(&mut self.pcs_codewords)),
            (settings::ISI, Slot::Number(&mut self.isi)),
            (settings::BURST, Slot::MaybeNumber(&mut self.burst)),
            (settings::LINK_BURST, Slot::MaybeNumber(&mut self.link_burst)),
            (settings::LINK_PRECODE, Slot::Switch(&mut self.link_precode)),
        ]
    }

    /// Its settings.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        Setting::of(&[Group::Link])
    }

    /// Sets one of them from text. On an error nothing changes.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let mut next = *self;
        let found = next.slots().into_iter().find(|(setting, _)| setting.key == key);
        let (setting, slot) = found.ok_or_else(|| settings::unknown("link", key, Self::settings()))?;
        slot.set(&setting, text)?;
        next.validate()?;
        *self = next;
        Ok(())
    }

    /// One of them as [`Link::set`] reads it; empty if it has no value.
    pub fn get(&self, key: &str) -> String {
        let mut copy = *self;
        let found = copy.slots().into_iter().find(|(setting, _)| setting.key == key);
        found.map(|(_, slot)| slot.text()).unwrap_or_default()
    }

    /// Those that differ from their defaults.
    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        let mut copy = *self;
        let all = copy.slots().map(|(setting, slot)| (setting, slot.text()));
        all.into_iter()
            .filter(|(setting, text)| text != setting.default)
            .map(|(s, text)| (s.key, text))
            .collect()
    }

    /// Checks every range, and that the line is described in one way only.
    pub fn validate(&self) -> Result<(), Error> {
        { *self }.slots().iter().try_for_each(|(setting, slot)| slot.check(setting))?;
        require!(
            self.isi == 0.0 || self.burst.is_none(),
            "burst",
            "burst is a shorthand for the DFE that isi describes in full: give one of the two"
        );
        Ok(())
    }

    /// The link as `design` meets it: RS alone may interleave its own number of codewords.
    pub fn for_design(&self, design: &Design) -> Self {
        Self { pcs_codewords: design.transceiver().codewords.unwrap_or(self.pcs_codewords), ..*self }
    }

    /// What the title of `design` leaves unsaid, where `other` differs in it: `DFE`, `not precoded` or both.
    pub fn unsaid_beside(&self, design: &Design, other: &Design) -> Option<String> {
        let (own, other) = (design.transceiver(), other.transceiver());
        let has_dfe = self.line().has_trellis(other.receiver) && own.receiver == Receiver::Dfe;
        let parts = [(has_dfe, "DFE"), (other.precode && !own.precode, "not precoded")];
        let parts: Vec<_> =
            parts.into_iter().filter_map(|(differs, words)| differs.then_some(words)).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// Whether the line is plain AWGN, so that the Shannon limit and the gap apply.
    pub fn is_awgn(&self) -> bool {
        !self.line().has_memory() && self.burst.is_none()
    }

    /// The line that the stages send over. It does not include `burst`, which stands for a line and its receiver.
    pub(crate) fn line(&self) -> Line {
        Line { isi: self.isi }
    }

    /// Whether the errors of the receiver's hard decisions depend on each other.
    pub(crate) fn errors_have_memory(&self, design: &Design) -> bool {
        !self.is_awgn() || design.transceiver().precode
    }

    /// The link that a penalty is taken against: AWGN, with the same link BER in independent errors.
    pub fn ideal(&self) -> Self {
        Self { link_ber: self.link_ber, pcs_codewords: self.pcs_codewords, ..Self::default() }
    }

    /// Whether it is its own [`Link::ideal`].
    pub fn is_ideal(&self) -> bool {
        *self == self.ideal()
    }

    /// Whether it and the transceiver of `design` are both the paper's, so that there is no penalty.
    pub fn is_ideal_with(&self, design: &Design) -> bool {
        self.is_ideal() && *design == design.ideal()
    }

    /// How `design` is evaluated on this link, or why that is not modelled.
    pub fn method(&self, design: &Design) -> Result<Method, Error> {
        self.validate()?;
        let transceiver = design.transceiver();
        if self.burst.is_some() {
            require!(
                design.inner().is_none(),
                "burst",
                "burst gives no soft information, so it is for an outer code alone: with an inner code, \
                 describe the line by its post-cursor, isi"
            );
            require!(
                transceiver.receiver == Receiver::Dfe,
                "receiver",
                "burst stands for a DFE, so there is no trellis to search: for MLSE, describe the line by its \
                 post-cursor, isi"
            );
        }
        let decoder_is_ideal = transceiver.llr_bits.is_none() && transceiver.max_flips.is_none();
        Ok(match design.inner() {
            None if self.line().has_trellis(transceiver.receiver) => Method::Sampled,
            None => Method::Exact,
            Some(_) if !self.errors_have_memory(design) && decoder_is_ideal => Method::Table,
            Some(_) => Method::Sampled,
        })
    }

    /// The line in words: `AWGN`, `post-cursor 0.5` or `bursts with a = 0.75`.
    pub fn line_text(&self) -> String {
        match self.burst {
            Some(chance) => format!("bursts with a = {}", number_text(chance)),
            None if self.isi > 0.0 => format!("post-cursor {}", number_text(self.isi)),
            None => "AWGN".into(),
        }
    }

    /// The electrical links in words: `no link errors`, or `link BER 4e-5 in bursts with a = 0.5, precoded`.
    pub fn electrical_text(&self) -> String {
        if self.link_ber == 0.0 {
            return "no link errors".into();
        }
        let bursts = self.link_burst.map(|chance| format!(" in bursts with a = {}", number_text(chance)));
        let precoded = if self.link_precode { ", precoded" } else { "" };
        format!("link BER {:e}{}{precoded}", self.link_ber, bursts.unwrap_or_default())
    }
}

impl fmt::Display for Link {
    /// As `post-cursor 0.5, link BER 4e-5, X = 2`. X is named where it may spread bursts.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.line_text(), self.electrical_text())?;
        if self.is_ideal() { Ok(()) } else { write!(f, ", X = {}", self.pcs_codewords) }
    }
}
