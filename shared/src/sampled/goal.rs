//! The code and the target that a sample is refined for.

use std::{fmt, str::FromStr};

use super::key::has_single_words;
use crate::{
    Error,
    design::Design,
    error::invalid,
    link::Link,
    settings::{EFFORT, OUTER_LENGTH, OUTER_RADIUS, number_text},
};

/// The T, the target and the electrical links for which a [`Sample`](super::Sample) should give a precise required
/// SNR, and the effort to spend on that. [`Scenario::sample_goal`](crate::report::Scenario::sample_goal) makes one.
///
/// As text it is safe in a URL: `T:18,cer:1e-14`, and then what is not the default.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SampleGoal {
    pub(super) radius: u32,
    /// N, where the sample's key does not give it.
    pub(super) length: Option<u32>,
    pub(super) target_cer: f64,
    /// Only the electrical links are set.
    pub(super) link: Link,
    pub(super) effort: f64,
}

impl SampleGoal {
    /// The target is rounded, so that targets that are near each other share their samples.
    pub(crate) fn new(design: &Design, target_cer: f64, link: &Link, effort: f64) -> Self {
        let has_any_length =
            !design.is_pam4() && link.line(design).is_ok_and(|line| has_single_words(design, line));
        let length = has_any_length.then_some(design.outer().length());
        Self { length, ..Self::for_radius(design.outer().radius(), target_cer, link, effort) }
    }

    pub(super) fn for_radius(radius: u32, target_cer: f64, link: &Link, effort: f64) -> Self {
        let target_cer = target_cer.clamp(1e-30, 1.0);
        let (link, text) = if link.link_ber > 0.0 {
            // Rounded up, as it may lie just above the floor that the links leave.
            (link.on_awgn(), format!("{:.1e}", 1.05 * target_cer))
        } else {
            (Link::default(), format!("1e{}", libm::log10(target_cer).round()))
        };
        Self { radius, length: None, target_cer: text.parse().unwrap_or(target_cer), link, effort }
    }

    /// This goal at the default effort. Goals that differ only in their effort are stages of one run, which is stored
    /// under this name.
    pub fn at_default_effort(&self) -> Self {
        Self { effort: EFFORT.default_number(), ..*self }
    }

    fn parse(text: &str) -> Option<Self> {
        let mut goal = Self {
            radius: 0,
            length: None,
            target_cer: 0.0,
            link: Link::default(),
            effort: EFFORT.default_number(),
        };
        for part in text.split(',') {
            match part.split_once(':')? {
                ("T", value) => goal.radius = OUTER_RADIUS.number(value).ok()? as u32,
                ("N", value) => goal.length = Some(OUTER_LENGTH.number(value).ok()? as u32),
                ("cer", value) => goal.target_cer = value.parse().ok()?,
                ("effort", value) => goal.effort = EFFORT.number(value).ok()?,
                (key, value) => goal.link.set(key, value).ok()?,
            }
        }
        (goal.radius > 0 && (1e-30..=2.0).contains(&goal.target_cer) && goal.link.is_awgn()).then_some(goal)
    }
}

impl fmt::Display for SampleGoal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "T:{},cer:{:e}", self.radius, self.target_cer)?;
        self.length.iter().try_for_each(|length| write!(f, ",N:{length}"))?;
        let effort = (*self != self.at_default_effort()).then(|| (EFFORT.key, number_text(self.effort)));
        self.link.pairs().into_iter().chain(effort).try_for_each(|(key, value)| write!(f, ",{key}:{value}"))
    }
}

impl FromStr for SampleGoal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text).ok_or_else(|| {
            invalid!(
                "goal",
                "\"{text}\" is no goal for a sample: write it like T:18,cer:1e-14,link_ber:4e-5,effort:2"
            )
        })
    }
}
