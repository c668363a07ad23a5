//! The design that differences are taken from.

use fec_model::design::{Design, Preset};

use super::{State, design_text, preset_of};

/// The baseline as the user chose it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Baseline {
    design: Design,
    /// Whether it takes the current design's receiver, so that only the codes are compared. That is true for a preset.
    /// On a channel with loss it then takes the precoding too.
    shares_receiver: bool,
}

impl Baseline {
    /// This design, with its own receiver.
    pub fn fixed(design: Design) -> Self {
        Self { design, shares_receiver: false }
    }

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        Ok(Self { design: design_text::parse(text)?, shares_receiver: Preset::find(text).is_ok() })
    }

    /// The text that [`Baseline::parse`] reads back.
    pub(super) fn text(&self) -> String {
        match preset_of(&self.design) {
            Some(preset) if !self.shares_receiver => format!("preset:{},receiver:dfe", preset.name),
            _ => design_text::nested(&self.design),
        }
    }

    /// Whether it is one of the presets that the control lists.
    pub fn is_listed(&self) -> bool {
        self.shares_receiver
    }
}

impl State {
    /// The baseline with the receiver that it has now.
    pub fn baseline(&self) -> Design {
        let Baseline { design, shares_receiver } = self.baseline;
        let mut transceiver = design.transceiver();
        let (own, link) = (self.design.transceiver(), &self.scenario.link);
        let has_loss = link.has_loss() || self.sweeps_the_loss();
        if shares_receiver && (has_loss || link.has_post_cursor()) {
            transceiver.receiver = own.receiver;
            transceiver.precode = has_loss && own.precode;
        }
        design.with_transceiver(transceiver).unwrap_or(design)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_preset_shares_the_receiver_and_a_baseline_of_ones_own_keeps_its_own() {
        let link = "?preset=802.3dj&receiver=mlse&isi=0.5";
        let baseline = |more: &str| State::from_link(&format!("{link}{more}")).0.baseline().name();
        assert_eq!(["", "&baseline=kr4", "&isi=0"].map(baseline), ["kp4, MLSE", "kr4, MLSE", "kp4"]);
        let (mut state, _) = State::from_link(link);
        state.baseline = Baseline::fixed("kp4".parse().unwrap());
        assert_eq!(State::from_link(&state.link()).0.baseline().name(), "kp4");
    }
}
