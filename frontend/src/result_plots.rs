//! The model's results, arranged as plots.

pub mod distributions;
pub mod error_rates;
pub mod fronts;
pub mod link_errors;
pub mod operations;

use fec_model::report::Conditions;
use fec_model::units::Metric;
use fec_model::weights::MODEL_VERSION;
use leptos::prelude::*;

use crate::app::App;
use crate::data::Load;
use crate::format;
use crate::shown_designs::Role;

/// A target in words: `FER 1e-13`.
pub fn target(metric: Metric, value: f64) -> String {
    format!("{} {}", metric.label(), format::exact_scientific(value))
}

/// The target and the link in words.
pub fn conditions_text(conditions: &Conditions) -> String {
    let link = match conditions.link_ber > 0.0 {
        true => format!("link BER {}", format::exact_scientific(conditions.link_ber)),
        false => "no link errors".to_owned(),
    };
    let pcs = if conditions.metric == Metric::Flr {
        format!(" (X = {})", conditions.pcs_codewords)
    } else {
        String::new()
    };
    format!("{}{pcs}, {link}", target(conditions.metric, conditions.target))
}

/// The target and the link as columns of exported data.
pub fn constants(conditions: &Conditions) -> Vec<(&'static str, f64)> {
    let key = match conditions.metric {
        Metric::Cer => "target_cer",
        Metric::Flr => "target_flr",
        Metric::Ber => "target_ber",
        _ => "target_fer",
    };
    vec![(key, conditions.target), ("link_ber", conditions.link_ber)]
}

/// The lines under an exported picture: what is particular to it, then what always holds.
pub fn notes(particular: String) -> Vec<String> {
    let always = format!(
        "PAM4 on AWGN without bursts; SNR = Es/σ²; FER is a union bound; complexity counts operations; \
         latency is the block length. FEC Explorer {}, model {MODEL_VERSION}, after Sukmadji and \
         Kschischang, arXiv:2411.08895.",
        env!("CARGO_PKG_VERSION")
    );
    vec![particular, always]
}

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
