//! The current design's settings as text, for its controls.

use fec_model::Error;
use fec_model::design::{Design, DesignRequest, Preset};
use fec_model::settings::{self, Group, Setting};

use super::{Rate, State, preset_of};
use crate::design_edits::{Change, Edited, Parameter};

/// The value of t for no inner code.
pub const NO_INNER: &str = "none";

impl State {
    /// The current design, and what was asked for on the way to it.
    pub fn edited(&self) -> Edited {
        self.edits.filter(|edited| edited.design() == self.design).unwrap_or_else(|| self.design.into())
    }

    /// Makes `design` the current one, and forgets the edits of the previous one.
    pub fn load(&mut self, design: Design) {
        (self.design, self.edits) = (design, None);
    }

    /// Loads `design`, and selects the front at its rate.
    pub(super) fn start_from(&mut self, design: Design) {
        self.load(design);
        if let Some(rate) = Rate::holding(design.rate()) {
            let _ = self.set(settings::RATE.key, &rate.to_string());
        }
    }

    pub(super) fn design_setting(&self, setting: &Setting) -> String {
        let inner = self.design.inner();
        match (setting.key, Parameter::of_setting(setting)) {
            ("t", _) if inner.is_none() => NO_INNER.to_owned(),
            (_, Some(parameter)) => parameter.of(&self.design).map(|n| n.to_string()).unwrap_or_default(),
            ("preset", _) => preset_of(&self.design.ideal()).map_or("", |preset| preset.name).to_owned(),
            ("scheme", _) => inner.map_or("", |inner| inner.scheme().name()).to_owned(),
            ("modulation", _) => self.design.modulation().name().to_owned(),
            (key, _) => self.design.transceiver().get(key),
        }
    }

    pub(super) fn set_design_setting(&mut self, setting: &Setting, text: &str) -> Result<(), Error> {
        let change = match (setting.key, Parameter::of_setting(setting)) {
            ("t", _) if text == NO_INNER => Change::Alone,
            (_, Some(parameter)) => Change::Number(parameter, parameter.read(text)?),
            ("scheme", _) => Change::Scheme(text.parse()?),
            ("modulation", _) => Change::Modulation(text.parse()?),
            (key, _) if setting.group == Group::Transceiver => {
                let mut transceiver = self.design.transceiver();
                transceiver.set(key, text)?;
                Change::Transceiver(transceiver)
            }
            ("preset", _) => {
                // A preset names the codes. The receiver that the user set up for their link stays.
                let codes = Preset::find(text)?.design();
                self.start_from(codes.with_transceiver(self.design.transceiver().as_far_as_fits(&codes))?);
                return Ok(());
            }
            _ if text.is_empty() => return Ok(()),
            _ => return named(text, &self.design).map(|design| self.start_from(design)),
        };
        let edited = self.edited().with(change)?;
        self.pass_name_to(edited.design());
        (self.design, self.edits) = (edited.design(), Some(edited));
        Ok(())
    }

    /// Moves the user's name for the current design to the edited one, unless either is pinned or is the baseline.
    fn pass_name_to(&mut self, edited: Design) {
        let is_kept = |design: &Design| self.pins.contains(design) || *design == self.baseline();
        if !is_kept(&self.design) && !is_kept(&edited) {
            let names = &mut self.charts.wording.names;
            let name = names.remove(&self.design);
            names.extend(name.map(|name| (edited, name)));
        }
    }
}

/// The design that `text` names. A name such as `KP4 + Hamming(128,120)` takes what it leaves open from `now`.
fn named(text: &str, now: &Design) -> Result<Design, Error> {
    let (mut request, now) = (DesignRequest::default(), now.spec());
    request.set(settings::DESIGN.key, text)?;
    loop {
        let (result, spec) = (request.resolve(), &mut request.spec);
        match result.as_ref().err().and_then(Error::field) {
            Some("scheme") if spec.scheme.is_none() && now.scheme.is_some() => spec.scheme = now.scheme,
            Some("J") if spec.test_bits.is_none() && now.test_bits.is_some() => {
                spec.test_bits = now.test_bits
            }
            _ => return result,
        }
    }
}
