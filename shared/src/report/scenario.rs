//! The conditions under which a design is evaluated.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::OperatingPoint;
use crate::{
    Error,
    design::{Design, Receiver},
    error::{invalid, require},
    link::{Link, Reference},
    quantity::TRANSCODING,
    sampled::SampleGoal,
    settings::{self, Group, Setting, Slot, number_text},
    units::{Axis, Metric},
};

/// The target, the link and the operating point. Start from the default: FER 1e-13 on the ideal link.
///
/// ```
/// use fec_model::report::Scenario;
/// let mut scenario = Scenario::default();
/// scenario.set("target_flr", "6e-11")?;
/// scenario.set("link_ber", "2×10^-5")?;
/// assert_eq!(scenario.to_string(), "FLR 6e-11 (4 PCS codewords), AWGN, electrical BER 2e-5");
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct Scenario {
    /// The unit of `target`.
    pub metric: Metric,
    /// The error rate to reach.
    pub target: f64,
    /// The line and the electrical links.
    pub link: Link,
    /// [`settings::PAYLOAD_GBPS`]
    pub payload_gbps: Option<f64>,
    /// Where the margin and the error rates are taken.
    pub point: Option<OperatingPoint>,
    /// [`settings::EFFORT`]
    #[serde(default = "default_effort")]
    pub effort: f64,
    #[serde(default)]
    pub(super) measured_with: Option<Design>,
}

impl Serialize for Scenario {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Scenario {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::deserialize(deserializer).map(Self::referred)
    }
}

pub(super) fn default_effort() -> f64 {
    settings::EFFORT.default_number()
}

impl Default for Scenario {
    fn default() -> Self {
        let target = settings::TARGET_FER.default_number();
        Self {
            metric: Metric::Fer,
            target,
            link: Link::default(),
            payload_gbps: None,
            point: None,
            effort: default_effort(),
            measured_with: None,
        }
    }
}

impl Scenario {
    /// The settings that [`Scenario::set`] takes.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        Setting::of(&[
            Group::Target,
            Group::Link,
            Group::Payload,
            Group::Point,
            Group::Measurement,
            Group::Sampling,
        ])
    }

    /// Whether [`Scenario::set`] takes this key.
    pub fn takes(key: &str) -> bool {
        Self::settings().any(|setting| setting.key == key)
    }

    /// Sets one setting from text. A target or an operating point replaces the one before, and empty text removes the
    /// point.
    ///
    /// # Errors
    /// If the key is unknown, the text is not a valid value, or the value contradicts another setting of the link. The
    /// scenario is then unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        if let Some(metric) = Metric::ALL.into_iter().find(|metric| metric.setting().key == key) {
            (self.metric, self.target) = (metric, metric.setting().number(text)?);
        } else if let Some(axis) = Axis::ALL.into_iter().find(|axis| axis.setting().key == key) {
            let mut value = None;
            Slot::MaybeNumber(&mut value).set(axis.setting(), text)?;
            *self = self.with_point(value.map(|value| OperatingPoint { axis, value }));
        } else if key == settings::PAYLOAD_GBPS.key {
            Slot::MaybeNumber(&mut self.payload_gbps).set(&settings::PAYLOAD_GBPS, text)?;
        } else if key == settings::EFFORT.key {
            Slot::Number(&mut self.effort).set(&settings::EFFORT, text)?;
        } else if key == settings::MEASURED_WITH.key {
            let design = Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose();
            self.measured_with = design.map_err(|error| {
                invalid!("measured_with", "in what your line was measured with (measured_with), {error}")
            })?;
        } else if Self::takes(key) {
            self.link.set(key, text)?;
        } else {
            return Err(settings::unknown("conditions", key, Self::settings()));
        }
        *self = self.referred();
        Ok(())
    }

    /// This scenario, with the link's reference signal updated from `measured_with` and the payload rate.
    pub(super) fn referred(mut self) -> Self {
        let reference = Reference { design: self.measured_with, payload_gbps: self.payload_gbps };
        self.link.reference = if self.link.has_loss() { reference } else { Reference::default() };
        self
    }

    /// [`settings::MEASURED_WITH`], if that was given.
    pub fn measured_with(&self) -> Option<Design> {
        self.measured_with
    }

    /// This scenario with another `measured_with`.
    pub fn with_measurement(self, measured_with: Option<Design>) -> Self {
        Self { measured_with, ..self }.referred()
    }

    /// One setting as [`Scenario::set`] reads it. It is empty if the setting has no value, such as a target in a unit
    /// that was not given.
    pub fn get(&self, key: &str) -> String {
        if key == settings::MEASURED_WITH.key {
            return self.measured_with.map(|design| design.name()).unwrap_or_default();
        }
        if let Some(name) = self.ethernet_rate().filter(|_| key == settings::PAYLOAD_GBPS.key) {
            return name;
        }
        let numbers = self.numbers().into_iter().flatten();
        let mut own = numbers.filter(|(setting, _)| setting.key == key).map(|(_, value)| number_text(value));
        own.next().unwrap_or_else(|| self.link.get(key))
    }

    /// The settings that have a value other than their default.
    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        let all = Self::settings().map(|setting| (setting, self.get(setting.key)));
        let changed = all.filter(|(setting, text)| !text.is_empty() && text != setting.default);
        changed.map(|(setting, text)| (setting.key, text)).collect()
    }

    /// Checks every range.
    ///
    /// # Errors
    /// If a value is out of range, if [`Link::validate`] fails, or if the loss curve does not cover the reference
    /// signal. Also if `link` or `payload_gbps` was assigned directly, so that a loss no longer refers to the payload
    /// rate.
    pub fn validate(&self) -> Result<(), Error> {
        self.numbers()
            .into_iter()
            .flatten()
            .try_for_each(|(setting, value)| setting.check(value).map(drop))?;
        require!(
            self.link.reference == self.referred().link.reference,
            "loss_db",
            "the loss no longer refers to this payload rate: change the link with Scenario::with_link, and the payload rate \
             with Scenario::set"
        );
        self.link.validate()?;
        self.link.check_covers(&self.link.reference.design())
    }

    fn numbers(&self) -> [Option<(&'static Setting, f64)>; 4] {
        [
            Some((self.metric.setting(), self.target)),
            self.payload_gbps.map(|payload| (&settings::PAYLOAD_GBPS, payload)),
            self.point.map(|point| (point.axis.setting(), point.value)),
            Some((&settings::EFFORT, self.effort)),
        ]
    }

    /// This scenario with another target.
    pub fn with_target(self, metric: Metric, target: f64) -> Self {
        Self { metric, target, ..self }
    }

    /// This scenario on another link.
    pub fn with_link(self, link: Link) -> Self {
        Self { link, ..self }.referred()
    }

    /// This scenario with another operating point. Removing the point also removes `measured_with`, unless a loss
    /// refers to that.
    pub fn with_point(self, point: Option<OperatingPoint>) -> Self {
        Self {
            point,
            measured_with: self.measured_with.filter(|_| point.is_some() || self.link.has_loss()),
            ..self
        }
    }

    /// What a sample must be refined for, to give this design's required SNR under these conditions.
    pub fn sample_goal(&self, design: &Design) -> SampleGoal {
        let target_cer = self.metric.to_cer(self.target, design, self.link.pcs_codewords);
        SampleGoal::new(design, target_cer, &self.link.for_design(design), self.effort)
    }

    /// The payload rate in words, as `200 Gbit/s` or `200GbE`.
    pub fn payload_text(&self) -> Option<String> {
        self.ethernet_rate().or(self.payload_gbps.map(|gbps| format!("{} Gbit/s", number_text(gbps))))
    }

    /// The payload as an Ethernet rate, if it is one with its transcoding.
    fn ethernet_rate(&self) -> Option<String> {
        let nominal = self.payload_gbps? / TRANSCODING;
        (nominal % 5.0 == 0.0).then(|| format!("{nominal}GbE"))
    }

    /// The operating point in words, with what it was measured with where that matters.
    pub fn point_text(&self) -> Option<String> {
        let point = self.point?;
        let measured = self.measuring_design().and_then(|design| {
            let transceiver = design.transceiver();
            let is_mlse = self.link.has_post_cursor() && transceiver.receiver == Receiver::Mlse;
            let receiver = if is_mlse { "an MLSE" } else { "a DFE" };
            match (point.axis, self.link.is_awgn(), transceiver.precode) {
                (Axis::EbN0, ..) => Some(format!(" at rate {:.4}", design.rate())),
                (Axis::PreFecBer, true, true) => Some(" with precoding".into()),
                (Axis::PreFecBer, false, true) => Some(format!(" behind {receiver} with precoding")),
                (Axis::PreFecBer, false, false) => Some(format!(" behind {receiver}")),
                _ => None,
            }
        });
        let signal = self.measuring_design().filter(|design| self.link.has_loss() || !design.is_pam4());
        let signal = signal.map(|design| format!(" for {}", design.signal_text()));
        Some(format!("{point}{}{}", signal.unwrap_or_default(), measured.unwrap_or_default()))
    }

    /// The target in the user's unit: `FLR 6e-11`.
    pub fn target_text(&self) -> String {
        let name = if self.metric == Metric::Ber { "post-FEC BER" } else { self.metric.label() };
        format!("{name} {:e}", self.target)
    }
}

impl fmt::Display for Scenario {
    /// The target and the link, as `FLR 6e-11 (4 PCS codewords), AWGN, electrical BER 2e-5`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.target_text())?;
        if self.metric == Metric::Flr && self.link.is_ideal() {
            write!(f, " ({} PCS codewords)", self.link.pcs_codewords)?;
        }
        write!(f, ", {}", self.link)
    }
}
