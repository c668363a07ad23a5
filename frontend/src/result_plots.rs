//! The model's results, arranged as plots.

pub mod distributions;
pub mod error_rates;
pub mod fronts;
pub mod link_errors;
pub mod operations;

use fec_model::link::Link;
use fec_model::report::{Conditions, Scenario};
use fec_model::settings::{Kind, LINK_BER, PCS_CODEWORDS};
use fec_model::units::Metric;
use leptos::prelude::*;

use crate::app::App;
use crate::data::Load;
use crate::shown_designs::Role;

/// A target in words: `FER 1e-13`.
pub fn target(metric: Metric, value: f64) -> String {
    Scenario::default().with_target(metric, value).target_text()
}

/// The target and the link in words.
pub fn conditions_text(conditions: &Conditions) -> String {
    Scenario::from(*conditions).to_string()
}

/// The target and the link as columns of exported data.
pub fn constants(conditions: &Conditions) -> Vec<(&'static str, f64)> {
    scenario_constants(&Scenario::from(*conditions))
}

/// The target and the link as columns of exported data.
pub fn scenario_constants(scenario: &Scenario) -> Vec<(&'static str, f64)> {
    let mut all = vec![(scenario.metric.setting().key, scenario.target)];
    all.extend(link_constants(&scenario.link, scenario.metric));
    all
}

/// The link BER, and every other setting of `link` that bears on figures in `metric`. A switch that is on is 1.
pub fn link_constants(link: &Link, metric: Metric) -> Vec<(&'static str, f64)> {
    let needs_pcs = metric == Metric::Flr || !link.is_ideal();
    let in_force = Link::settings().filter_map(|setting| {
        let text = link.get(setting.key);
        let is_named = setting.key == LINK_BER.key || (setting.key == PCS_CODEWORDS.key && needs_pcs);
        let value = if setting.kind == Kind::Switch { 1.0 } else { text.parse().ok()? };
        (is_named || text != setting.default).then_some((setting.key, value))
    });
    in_force.collect()
}

/// The note under an exported picture of results on the ideal link.
pub fn notes(particular: String) -> Vec<String> {
    let line = if particular.contains("AWGN") { "PAM4" } else { "PAM4 on AWGN" };
    vec![format!("{particular} {line}.")]
}

/// The notes under an exported picture of results in `scenario`. They name every setting of its link.
pub fn notes_on(scenario: &Scenario, particular: String) -> Vec<String> {
    let mut notes = vec![format!("PAM4 at {scenario}. {particular}").trim_end().to_owned()];
    notes.extend((!scenario.link.is_awgn()).then(|| LEFT_OUT.to_owned()));
    notes
}

/// What a reader might take a real line to include.
const LEFT_OUT: &str = "SNR is that of the main cursor. Coloured noise, longer ISI and bit multiplexing of lanes are not modelled.";

/// Which of the shown designs still lack their table, and why.
pub fn missing_tables(app: App) -> Option<String> {
    let designs = app.shown.read();
    designs.iter().rev().find_map(|shown| {
        let whose = if shown.role == Role::Current { "this design" } else { &shown.label };
        match app.data.table(&shown.design) {
            Load::Pending => Some(format!("Getting the error-weight table of {whose}…")),
            Load::Failed(cause) => Some(format!("The error-weight table of {whose} did not load. {cause}")),
            Load::Ready(_) => None,
        }
    })
}
