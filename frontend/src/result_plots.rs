//! The model's results, arranged as plots.

pub mod channel;
pub mod columns;
pub mod distributions;
pub mod error_rates;
pub mod fronts;
pub mod histogram;
pub mod link_errors;
pub mod operations;

use std::collections::BTreeSet;

use fec_model::design::Design;
use fec_model::link::{Link, Method};
use fec_model::report::{Conditions, Scenario};
use fec_model::settings::{
    BURST, ISI, Kind, LINK_BER, LINK_BURST, LINK_PRECODE, LOSS, PCS_CODEWORDS, Setting,
};
use fec_model::units::Metric;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Notice;
use crate::data::Load;
use crate::shown_designs::{Role, Shown};

/// A target in words: `FER 1e-13`.
pub fn target(metric: Metric, value: f64) -> String {
    Scenario::default().with_target(metric, value).target_text()
}

/// Like [`scenario_constants`], for [`Conditions`].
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

/// The target and the link in words, without the setting `key`, which the chart varies.
pub fn all_but(scenario: &Scenario, key: &str) -> String {
    let link = scenario.link;
    if Link::settings().all(|setting| setting.key != key) {
        return scenario.to_string();
    }
    let mut parts = vec![scenario.target_text()];
    if key == LOSS.key {
        parts.extend(link.channel.map(|_| "a measured channel".to_owned()));
    } else if ![ISI.key, BURST.key].contains(&key) {
        parts.push(link.line_text());
    }
    let is_own = |setting: &Setting| setting.key == key;
    match link.link_burst.filter(|_| !is_own(&LINK_BURST)) {
        _ if ![LINK_BER, LINK_BURST, LINK_PRECODE].iter().any(is_own) => parts.push(link.electrical_text()),
        bursts => {
            parts.extend((!is_own(&LINK_BER)).then(|| format!("electrical BER {}", link.get(LINK_BER.key))));
            parts.extend(bursts.map(|chance| format!("electrical bursts with a = {chance}")));
            parts
                .extend((link.link_precode && !is_own(&LINK_PRECODE)).then(|| "electrical precoding".into()));
        }
    }
    parts.extend((!is_own(&PCS_CODEWORDS)).then(|| format!("{} PCS codewords", link.pcs_codewords)));
    parts.join(", ")
}

/// The keys of the settings of `link` that do not hold for a curve on the ideal link.
pub fn beyond_ideal(link: &Link) -> Vec<&'static str> {
    let ideal = link.ideal();
    Link::settings().map(|setting| setting.key).filter(|key| link.get(key) != ideal.get(key)).collect()
}

/// The note under an exported picture of results on the ideal link.
pub fn notes(particular: String) -> Vec<String> {
    let line = if particular.contains("AWGN") { "PAM4" } else { "PAM4 on AWGN" };
    vec![format!("{particular} {line}.")]
}

/// The modulations of `designs` in words: `PAM4`, or `PAM4 and PAM6`.
pub fn modulations<'a>(designs: impl IntoIterator<Item = &'a Shown>) -> String {
    let used: BTreeSet<_> = designs.into_iter().map(|shown| shown.design.modulation()).collect();
    used.iter().map(ToString::to_string).collect::<Vec<_>>().join(" and ")
}

/// The notes under an exported picture of `designs` in `scenario`. They name every setting of its link.
pub fn notes_on(scenario: &Scenario, designs: &[&Shown], particular: String) -> Vec<String> {
    let link = &scenario.link;
    let charge = link.uncharged(designs.iter().map(|shown| &shown.design)).map(|_| UNCHARGED.to_owned());
    let first = [Some(particular).filter(|text| !text.is_empty()), charge, channel::notes(link)];
    let first: String = first.into_iter().flatten().map(|text| format!(" {text}")).collect();
    let mut notes = vec![format!("{} at {scenario}.{first}", modulations(designs.iter().copied()))];
    notes.extend((!link.is_awgn() && !link.has_loss()).then(|| {
        let noise = if link.noise_correlation.is_some() { "Longer" } else { "Coloured noise, longer" };
        format!("SNR is that of the main cursor. {noise} ISI and bit multiplexing of lanes are not modelled.")
    }));
    notes
}

/// The warning for a comparison of different baud rates on a line with no loss.
const UNCHARGED: &str = "No channel loss: a higher baud rate costs no SNR here.";

/// A note for an exported picture, if the sample of one of `designs` is still being refined.
pub fn preliminary(app: App, mut designs: impl Iterator<Item = (Design, Link)>) -> Option<&'static str> {
    let is_refining = designs.any(|(design, link)| app.data.is_refining(&design, &link));
    is_refining.then_some("Preliminary: the link was still being sampled.")
}

/// Explains why some of `designs` have no figures. The message is for one that is loading or failed to load, and the
/// notice for those that the model does not cover on this link.
pub fn missing(app: App, designs: &[&Shown]) -> (Option<String>, Option<Notice>) {
    let scenario = app.scenario.get().with_point(None);
    let link = scenario.link;
    let message = designs.iter().rev().find_map(|shown| {
        let whose = if shown.role == Role::Current { "this design" } else { &shown.label };
        let is_sampled = link.method(&shown.design).ok()? == Method::Sampled;
        let what = if is_sampled { "sample of the link for" } else { "error-weight table of" };
        match app.data.report(shown.design, scenario) {
            Load::Pending => Some(format!("Getting the {what} {whose}…")),
            Load::Failed(cause) => Some(format!("The {what} {whose} did not load. {cause}")),
            Load::Ready(_) => None,
        }
    });
    let refused =
        designs.iter().filter_map(|shown| Some((shown.label.as_str(), link.method(&shown.design).err()?)));
    let (labels, causes): (Vec<_>, Vec<_>) = refused.unzip();
    let notice = causes.first().map(|cause| {
        let cause = crate::format::without_keys(&cause.to_string());
        Notice::new(format!("No figures for {}: {cause}.", labels.join(", ")))
    });
    (message, notice)
}
