//! What a design is asked to do, and where.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{
    Error,
    design::Design,
    link::Link,
    sampled::SampleGoal,
    settings::{self, Group, Setting, Slot, number_text},
    units::{Axis, Metric},
};

/// The user's own line, in the unit that they know it in.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// The unit.
    pub axis: Axis,
    /// The value in that unit.
    pub value: f64,
}

impl OperatingPoint {
    /// The point with this value in this unit.
    pub fn new(axis: Axis, value: f64) -> Self {
        Self { axis, value }
    }
}

impl fmt::Display for OperatingPoint {
    /// As `SNR 15.5 dB` or `pre-FEC BER 3e-3`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.axis {
            Axis::PreFecBer => write!(f, "pre-FEC BER {:e}", self.value),
            axis => write!(f, "{} {} dB", axis.setting().name, self.value),
        }
    }
}

/// The target, the link and the operating point. Start from the default: FER 1e-13 on the ideal link.
///
/// ```
/// use fec_model::report::Scenario;
/// let mut scenario = Scenario::default();
/// scenario.set("target_flr", "6e-11")?;
/// scenario.set("link_ber", "2×10^-5")?;
/// assert_eq!(scenario.to_string(), "FLR 6e-11 (X = 4), AWGN, link BER 2e-5");
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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
        }
    }
}

impl Scenario {
    /// The settings that [`Scenario::set`] takes.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        Setting::of(&[Group::Target, Group::Link, Group::Payload, Group::Point, Group::Sampling])
    }

    /// Whether `key` is one of them.
    pub fn takes(key: &str) -> bool {
        Self::settings().any(|setting| setting.key == key)
    }

    /// Sets one from text. A target or a point replaces the one before, and empty text removes the
    /// point. On an error nothing changes.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        if let Some(metric) = Metric::ALL.into_iter().find(|metric| metric.setting().key == key) {
            (self.metric, self.target) = (metric, metric.setting().number(text)?);
        } else if let Some(axis) = Axis::ALL.into_iter().find(|axis| axis.setting().key == key) {
            let mut value = None;
            Slot::MaybeNumber(&mut value).set(axis.setting(), text)?;
            self.point = value.map(|value| OperatingPoint { axis, value });
        } else if key == settings::PAYLOAD_GBPS.key {
            Slot::MaybeNumber(&mut self.payload_gbps).set(&settings::PAYLOAD_GBPS, text)?;
        } else if key == settings::EFFORT.key {
            Slot::Number(&mut self.effort).set(&settings::EFFORT, text)?;
        } else if Self::takes(key) {
            self.link.set(key, text)?;
        } else {
            return Err(settings::unknown("conditions", key, Self::settings()));
        }
        Ok(())
    }

    /// One setting as [`Scenario::set`] reads it; empty if it has no value, as a target in another unit has not.
    pub fn get(&self, key: &str) -> String {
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
    pub fn validate(&self) -> Result<(), Error> {
        self.numbers()
            .into_iter()
            .flatten()
            .try_for_each(|(setting, value)| setting.check(value).map(drop))?;
        self.link.validate()
    }

    fn numbers(&self) -> [Option<(&'static Setting, f64)>; 4] {
        [
            Some((self.metric.setting(), self.target)),
            self.payload_gbps.map(|payload| (&settings::PAYLOAD_GBPS, payload)),
            self.point.map(|point| (point.axis.setting(), point.value)),
            Some((&settings::EFFORT, self.effort)),
        ]
    }

    /// The same with another target.
    pub fn with_target(self, metric: Metric, target: f64) -> Self {
        Self { metric, target, ..self }
    }

    /// The same on another link.
    pub fn with_link(self, link: Link) -> Self {
        Self { link, ..self }
    }

    /// The same with another operating point, or none.
    pub fn with_point(self, point: Option<OperatingPoint>) -> Self {
        Self { point, ..self }
    }

    /// What a sample must be refined for, to give this design's required SNR under these conditions.
    pub fn sample_goal(&self, design: &Design) -> SampleGoal {
        let target_cer = self.target / self.metric.per_cer(design, self.link.pcs_codewords);
        SampleGoal::new(design.outer().radius(), target_cer, &self.link, self.effort)
    }

    /// The target in the user's unit: `FLR 6e-11`.
    pub fn target_text(&self) -> String {
        let name = if self.metric == Metric::Ber { "post-FEC BER" } else { self.metric.label() };
        format!("{name} {:e}", self.target)
    }
}

impl fmt::Display for Scenario {
    /// The target and the link, as `FLR 6e-11 (X = 4), AWGN, link BER 2e-5`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.target_text())?;
        if self.metric == Metric::Flr && self.link.is_ideal() {
            write!(f, " (X = {})", self.link.pcs_codewords)?;
        }
        write!(f, ", {}", self.link)
    }
}
