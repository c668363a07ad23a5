//! How the fronts are computed and shown.

use fec_model::report::Scenario;
use fec_model::search::Query;
use fec_model::settings::{ALL, CHARGE_PAD};

use super::search_form::search_words;
use super::{Part, State};

/// The options of the fronts. With all of them off, the page shows the shipped fronts, thinned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FrontOptions {
    /// Rate, latency and gap count the pad bit.
    pub charge_pad: bool,
    /// Every member is shown, also one that gains less than 0.01 dB.
    pub all: bool,
    /// The fronts are computed under the side panel's conditions.
    pub own_conditions: bool,
    /// The chart of gap against rate uses those conditions too, and gets a curve for the chosen latency cap.
    pub own_rates: bool,
}

impl FrontOptions {
    fn switches(&mut self) -> [(&'static str, &mut bool); 4] {
        [
            ("charge_pad", &mut self.charge_pad),
            ("front_all", &mut self.all),
            ("front_own_conditions", &mut self.own_conditions),
            ("front_own_rates", &mut self.own_rates),
        ]
    }
}

impl Part for FrontOptions {
    fn keys(&self) -> Vec<&'static str> {
        { *self }.switches().map(|(key, _)| key).to_vec()
    }

    fn get(&self, key: &str) -> Option<String> {
        { *self }.switches().into_iter().find(|(own, _)| *own == key).map(|(_, on)| on.to_string())
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        let (_, on) = self.switches().into_iter().find(|(own, _)| *own == key)?;
        let read =
            CHARGE_PAD.switch(text).map_err(|_| format!("\"{text}\" is not a choice: use true or false"));
        Some(read.map(|value| *on = value))
    }
}

/// The conditions that a front is computed for, and those of the side panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrontConditions {
    /// The conditions of the front.
    pub scenario: Scenario,
    /// The conditions of the side panel, without the operating point.
    pub panel: Scenario,
    pub charge_pad: bool,
    /// Whether every member is shown.
    pub all: bool,
}

impl FrontConditions {
    /// The conditions of the shipped fronts, whatever the side panel says.
    pub fn shipped(panel: Scenario, all: bool) -> Self {
        let mut scenario = Scenario::default();
        scenario.payload_gbps = panel.payload_gbps;
        Self { scenario, panel: panel.with_point(None), charge_pad: false, all }
    }

    /// The conditions that a query holds.
    pub fn of(query: &Query) -> Self {
        Self { scenario: query.scenario(), panel: query.scenario(), charge_pad: query.charge_pad, all: false }
    }

    /// Whether the front's conditions give the same figures as the side panel's.
    pub fn match_the_panel(&self) -> bool {
        let plain = Query::default().under(&self.scenario);
        self.scenario == self.panel
            || plain.is_ok_and(|query| query.expresses(&self.scenario) && query.expresses(&self.panel))
    }
}

impl State {
    /// The conditions of the fronts at one rate. Counting the pad bit needs a search anyway, so it uses the panel's
    /// too.
    pub fn front_conditions(&self) -> FrontConditions {
        let FrontOptions { charge_pad, all, own_conditions, .. } = self.front;
        let shipped = FrontConditions::shipped(self.scenario, all);
        let follows = (own_conditions || charge_pad) && self.scenario.link.is_awgn();
        FrontConditions {
            scenario: if follows { shipped.panel } else { shipped.scenario },
            charge_pad,
            ..shipped
        }
    }

    /// The command that lists the front of the table.
    pub(super) fn front_words(&self) -> Vec<String> {
        let FrontConditions { scenario, charge_pad, all, .. } = self.front_conditions();
        let query = Query {
            rate: self.rate.value(),
            max_latency_bits: self.max_latency,
            charge_pad,
            ..Query::default()
        };
        let mut words = search_words(&query, &scenario);
        words.extend(all.then(|| ALL.command_words("true")));
        words
    }
}
