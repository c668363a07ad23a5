//! What a design is sent over: the line, and the electrical links outside the inner code.

mod curve;
mod line;
mod loss;
mod named;
mod noise;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::{
    curve::LossCurve,
    loss::Power,
    named::{NAMED_LINKS, NamedLink},
    noise::NoiseCorrelation,
};
pub(crate) use self::{
    line::Line,
    loss::{Reference, SnrScale},
    noise::MOST_LAGS,
};
use crate::{
    Error,
    design::{Design, Receiver},
    error::require,
    settings::{self, Group, Setting, Slot, number_text},
};

/// What a result on a channel with loss is, and what it leaves out.
pub const LOSS_CAVEAT: &str = "this compares signals on your own measurement, and is not COM: it leaves out noise that \
    grows with the signal, long reflections, coloured crosstalk and level mismatch";

/// The longest [memory](NoiseCorrelation::memory) of coloured noise that is modelled. One lag of 0.95 has about this.
const MOST_NOISE_MEMORY: f64 = 100.0;

/// The line and the electrical links. The default is the paper's: AWGN, and no link errors. All designs on a chart
/// share one link.
///
/// ```
/// use fec_model::link::{Link, Method};
/// let mut link = Link::default();
/// link.set("isi", "0.5")?;
/// assert_eq!(link.method(&"kp4".parse()?)?, Method::Exact);
/// assert_eq!(link.method(&"802.3dj".parse()?)?, Method::Sampled);
/// # Ok::<(), fec_model::Error>(())
/// ```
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
    /// [`settings::NOISE_CORRELATION`]
    pub noise_correlation: Option<NoiseCorrelation>,
    /// [`settings::LOSS`]. Set it and the channel through a [`Scenario`](crate::report::Scenario), which tells the link
    /// what they refer to.
    pub loss_db: Option<f64>,
    /// [`settings::CHANNEL`]
    pub channel: Option<LossCurve>,
    /// [`settings::POWER`]
    pub power: Power,
    #[serde(skip)]
    pub(crate) reference: Reference,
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
        Self {
            link_ber: 0.0,
            pcs_codewords: 4,
            isi: 0.0,
            burst: None,
            link_burst: None,
            link_precode: false,
            noise_correlation: None,
            loss_db: None,
            channel: None,
            power: Power::Peak,
            reference: Reference::default(),
        }
    }
}

impl From<f64> for Link {
    /// The default link with this link BER.
    fn from(link_ber: f64) -> Self {
        Self { link_ber, ..Self::default() }
    }
}

impl Link {
    fn slots(&mut self) -> [(Setting, Slot<'_>); 7] {
        [
            (settings::LINK_BER, Slot::Number(&mut self.link_ber)),
            (settings::PCS_CODEWORDS, Slot::Count(&mut self.pcs_codewords)),
            (settings::ISI, Slot::Number(&mut self.isi)),
            (settings::BURST, Slot::MaybeNumber(&mut self.burst)),
            (settings::LINK_BURST, Slot::MaybeNumber(&mut self.link_burst)),
            (settings::LINK_PRECODE, Slot::Switch(&mut self.link_precode)),
            (settings::LOSS, Slot::MaybeNumber(&mut self.loss_db)),
        ]
    }

    /// Its settings.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        Setting::of(&[Group::Link])
    }

    /// Sets one setting from text.
    ///
    /// # Errors
    /// If the key is unknown, the text is not a valid value, or [`Link::validate`] refuses the result. The link is then
    /// unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let mut next = *self;
        let given = |setting: &Setting| Some(text.trim()).filter(|text| !setting.is_left_out(text));
        match key {
            "noise_correlation" => {
                let noise =
                    given(&settings::NOISE_CORRELATION).map(str::parse::<NoiseCorrelation>).transpose()?;
                next.noise_correlation = noise.filter(|noise| !noise.is_white());
            }
            "channel" => next.channel = given(&settings::CHANNEL).map(str::parse).transpose()?,
            "power" => next.power = [Power::Peak, Power::Average][settings::POWER.choice(text)?],
            _ => {
                let found = next.slots().into_iter().find(|(setting, _)| setting.key == key);
                let (setting, slot) =
                    found.ok_or_else(|| settings::unknown("link", key, Self::settings()))?;
                slot.set(&setting, text)?;
            }
        }
        next.validate()?;
        *self = next;
        Ok(())
    }

    /// One setting as [`Link::set`] reads it; empty if it has no value.
    pub fn get(&self, key: &str) -> String {
        let text = match key {
            "noise_correlation" => self.noise_correlation.map(|noise| noise.to_string()),
            "channel" => self.channel.map(|curve| curve.to_string()),
            "power" => Some(if self.power == Power::Peak { "peak" } else { "average" }.into()),
            _ => { *self }
                .slots()
                .into_iter()
                .find(|(setting, _)| setting.key == key)
                .map(|(_, slot)| slot.text()),
        };
        text.unwrap_or_default()
    }

    /// The settings that differ from their defaults.
    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        let all = Self::settings().map(|setting| (setting, self.get(setting.key)));
        all.filter(|(setting, text)| text != setting.default)
            .map(|(setting, text)| (setting.key, text))
            .collect()
    }

    /// Checks every range, and that the line is described in one way only.
    ///
    /// # Errors
    /// If a value is out of range, if `burst` is combined with `isi` or `noise_correlation`, or if a loss is combined
    /// with any of the three.
    pub fn validate(&self) -> Result<(), Error> {
        { *self }.slots().iter().try_for_each(|(setting, slot)| slot.check(setting))?;
        require!(
            self.isi == 0.0 || self.burst.is_none(),
            "burst",
            "line bursts (burst) are a shorthand for the DFE that a post-cursor (isi) describes in full: give one of the two"
        );
        require!(
            self.noise_correlation.is_none() || self.burst.is_none(),
            "noise_correlation",
            "line bursts (burst) have no noise to correlate: describe the line by its post-cursor (isi)"
        );
        require!(
            !self.has_loss() || (self.isi == 0.0 && self.burst.is_none() && self.noise_correlation.is_none()),
            "loss_db",
            "a channel's loss gives each design its own post-cursor and noise: leave out either the loss, or the \
             post-cursor (isi), the line bursts (burst) and the noise correlation (noise_correlation)"
        );
        Ok(())
    }

    /// The link as it applies to `design`: RS alone may interleave its own number of codewords.
    pub fn for_design(&self, design: &Design) -> Self {
        Self { pcs_codewords: design.transceiver().codewords.unwrap_or(self.pcs_codewords), ..*self }
    }

    /// The defaults that the title of `design` omits and that `other` does not share: `DFE`, `not precoded` or both.
    pub fn unsaid_beside(&self, design: &Design, other: &Design) -> Option<String> {
        let (own, other) = (design.transceiver(), other.transceiver());
        let has_dfe =
            self.has_post_cursor() && other.receiver == Receiver::Mlse && own.receiver == Receiver::Dfe;
        let parts = [(has_dfe, "DFE"), (other.precode && !own.precode, "not precoded")];
        let parts: Vec<_> =
            parts.into_iter().filter_map(|(differs, words)| differs.then_some(words)).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// If these designs differ in their baud rates and the link has no loss, a remark that the higher baud rate is not
    /// penalised.
    pub fn uncharged<'a>(&self, designs: impl IntoIterator<Item = &'a Design>) -> Option<&'static str> {
        let mut rates = designs.into_iter().map(|design| design.data_bits_per_symbol(true));
        let first = rates.next().filter(|_| !self.has_loss())?;
        rates
            .any(|rate| (rate / first - 1.0).abs() > 1e-9)
            .then_some("a higher baud rate costs no SNR in this comparison, as the line has no loss")
    }

    /// Whether the line is plain AWGN, so that the Shannon limit and the gap apply.
    pub fn is_awgn(&self) -> bool {
        self.isi == 0.0 && self.burst.is_none() && self.noise_correlation.is_none() && !self.has_loss()
    }

    /// Whether the line has a post-cursor, so that the receiver matters.
    pub fn has_post_cursor(&self) -> bool {
        self.isi > 0.0 || self.loss_db > Some(0.0) || self.channel.is_some()
    }

    /// Whether the line can make an error depend on those before it.
    pub(crate) fn has_memory(&self) -> bool {
        self.has_post_cursor() || self.burst.is_some() || self.noise_correlation.is_some()
    }

    /// The line that the stages send this design over. It does not include `burst`, which is a model of a line and its
    /// receiver together.
    pub(crate) fn line(&self, design: &Design) -> Result<Line, Error> {
        let noise = self.noise_correlation.filter(|noise| !noise.is_white());
        self.scale(design)?.map_or(Ok(Line { isi: self.isi, noise }), |scale| scale.line())
    }

    /// The same electrical links, with this line.
    pub(crate) fn with_line(&self, line: Line) -> Self {
        Self { isi: line.isi, noise_correlation: line.noise, ..self.on_awgn() }
    }

    /// The same electrical links, with AWGN on the line.
    pub(crate) fn on_awgn(&self) -> Self {
        Self { link_burst: self.link_burst, link_precode: self.link_precode, ..self.ideal() }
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

    /// The method by which `design` is evaluated on this link.
    ///
    /// # Errors
    /// If the link is invalid, or the design on it is not modelled: `burst` with anything but RS alone on PAM4 behind a
    /// DFE, noise that stays correlated for hundreds of symbols, or a loss curve that does not cover the design's
    /// signal.
    pub fn method(&self, design: &Design) -> Result<Method, Error> {
        self.validate()?;
        let transceiver = design.transceiver();
        if self.burst.is_some() {
            require!(
                design.is_pam4(),
                "burst",
                "line bursts (burst) are a shorthand for a DFE on PAM4: on {}, describe the line by its post-cursor (isi)",
                design.modulation()
            );
            require!(
                design.inner().is_none(),
                "burst",
                "line bursts (burst) give no soft information, so they are for an outer code alone: with an inner code, \
                 describe the line by its post-cursor (isi)"
            );
            require!(
                transceiver.receiver == Receiver::Dfe,
                "receiver",
                "line bursts (burst) stand for a DFE, so there is no trellis to search: for MLSE, describe the line by its \
                 post-cursor (isi)"
            );
        }
        let decoder_is_ideal = transceiver.llr_bits.is_none() && transceiver.max_flips.is_none();
        let line = self.line(design)?;
        require!(
            line.noise.is_none_or(|noise| noise.memory() <= MOST_NOISE_MEMORY),
            if self.has_loss() { "loss_db" } else { "noise_correlation" },
            "this noise stays correlated for hundreds of symbols, which is not modelled: use {}",
            if self.has_loss() { "a channel with less loss or a shallower notch" } else { "smaller lags" }
        );
        Ok(match design.inner() {
            None if line.has_exact_errors(design) => Method::Exact,
            Some(_) if design.is_pam4() && !line.has_memory() && !transceiver.precode && decoder_is_ideal => {
                Method::Table
            }
            _ => Method::Sampled,
        })
    }

    /// The line in words: `AWGN`, `post-cursor 0.5`, `bursts with a = 0.75` or `30 dB of loss`.
    pub fn line_text(&self) -> String {
        let reference = self
            .reference
            .design
            .filter(|design| self.baud_ratio(&Reference::default().design()) != 1.0 || !design.is_pam4());
        let parts = [
            self.burst.map(|chance| format!("bursts with a = {}", number_text(chance))),
            (self.isi > 0.0).then(|| format!("post-cursor {}", number_text(self.isi))),
            self.noise_correlation.map(|noise| format!("noise correlation {noise}")),
            self.channel.map(|_| "a measured channel".into()),
            self.loss_db.map(|loss_db| {
                format!(
                    "{} dB of {}loss",
                    number_text(loss_db),
                    if self.channel.is_some() { "further " } else { "" }
                )
            }),
            reference.map(|design| format!("referred to {}", design.ideal().name())),
            (self.has_loss() && self.power == Power::Average).then(|| "at equal average power".into()),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        if parts.is_empty() { "AWGN".into() } else { parts.join(", ") }
    }

    /// The electrical links in words: `no link errors`, or `link BER 4e-5 in bursts with a = 0.5, precoded`.
    pub fn electrical_text(&self) -> String {
        if self.link_ber == 0.0 {
            return "no electrical errors".into();
        }
        let bursts = self.link_burst.map(|chance| format!(" in bursts with a = {}", number_text(chance)));
        let precoded = if self.link_precode { ", precoded" } else { "" };
        format!("electrical BER {:e}{}{precoded}", self.link_ber, bursts.unwrap_or_default())
    }
}

impl fmt::Display for Link {
    /// As `post-cursor 0.5, link BER 4e-5, X = 2`. X is named where it may spread bursts.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.line_text(), self.electrical_text())?;
        if self.is_ideal() { Ok(()) } else { write!(f, ", {} PCS codewords", self.pcs_codewords) }
    }
}
