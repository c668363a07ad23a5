//! What the Sweep view varies.

use fec_model::report::Scenario;
use fec_model::settings::{EFFORT, Group, Kind, LOSS, POWER, Setting};

use super::{Part, State, View};
use crate::design_edits::Parameter;

const KEY: &str = "sweep";
const EFFORT_ALONG_THE_LOSS: f64 = 0.5;
/// The parameters of the codes that can be swept.
const PARAMETERS: [Parameter; 6] = [
    Parameter::TestBits,
    Parameter::OuterRadius,
    Parameter::InnerRadius,
    Parameter::OuterLength,
    Parameter::InnerLength,
    Parameter::OuterWords,
];

/// One thing to vary while all else is held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sweep {
    Code(Parameter),
    /// A setting of the link or of the design's transceiver.
    Setting(&'static Setting),
}

impl Default for Sweep {
    fn default() -> Self {
        Self::Code(PARAMETERS[0])
    }
}

impl Sweep {
    /// Every sweep: the codes, the link, then the transceiver.
    pub fn all() -> impl Iterator<Item = Self> {
        let link =
            Setting::of(&[Group::Link]).filter(|setting| setting.kind != Kind::Text && **setting != POWER);
        let settings = link.chain(Setting::of(&[Group::Transceiver]));
        PARAMETERS.into_iter().map(Self::Code).chain(settings.map(Self::Setting))
    }

    /// Whether it runs along the channel's loss.
    pub fn is_loss(self) -> bool {
        self.key() == LOSS.key
    }

    /// Its name in the URL and in exported data.
    pub fn key(self) -> &'static str {
        match self {
            Self::Code(parameter) => parameter.label().symbol,
            Self::Setting(setting) => setting.key,
        }
    }

    /// Its name for people.
    pub fn name(self) -> &'static str {
        match self {
            Self::Code(_) => self.key(),
            Self::Setting(setting) => setting.name,
        }
    }

    /// Its name as it is written in the middle of a sentence.
    pub fn name_in_a_sentence(self) -> String {
        let name = self.name();
        let is_a_word = name.chars().nth(1).is_some_and(char::is_lowercase);
        if is_a_word { name[..1].to_lowercase() + &name[1..] } else { name.to_owned() }
    }

    /// The group of settings that it belongs to.
    pub fn group(self) -> Group {
        match self {
            Self::Code(_) => Group::Code,
            Self::Setting(setting) => setting.group,
        }
    }
}

impl State {
    /// Whether the view is the sweep along the channel's loss.
    pub fn sweeps_the_loss(&self) -> bool {
        self.view == View::Sweep && self.sweep.is_loss()
    }

    /// The conditions of the view. A sweep along the loss needs so many samples that it lowers the effort of each.
    pub fn scenario_in_force(&self) -> Scenario {
        let mut scenario = self.scenario;
        if self.sweeps_the_loss() {
            scenario.effort = (EFFORT_ALONG_THE_LOSS * scenario.effort).max(EFFORT.bounds().0);
        }
        scenario
    }
}

impl Part for Sweep {
    fn keys(&self) -> Vec<&'static str> {
        vec![KEY]
    }

    fn get(&self, key: &str) -> Option<String> {
        (key == KEY).then(|| self.key().to_owned())
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        let all: Vec<Self> = Self::all().collect();
        (key == KEY).then(|| {
            super::settings::one_of(text, &all, |sweep| sweep.key().to_owned()).map(|found| *self = found)
        })
    }
}
