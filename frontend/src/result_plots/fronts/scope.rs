//! What a search covers, for captions, notices and exports.

use fec_model::search::{Front, Query};

use crate::chart_kit::Notice;
use crate::state::front_options::FrontConditions;
use crate::{format, result_plots};

/// The conditions of a front as columns of exported data. `charge_pad` is 1 if the figures count the pad bit.
pub fn constants(terms: &FrontConditions) -> Vec<(&'static str, f64)> {
    let mut constants = result_plots::scenario_constants(&terms.scenario);
    constants.insert(2, ("charge_pad", terms.charge_pad.into()));
    constants
}

/// The conditions of a front, in words.
pub fn terms(terms: &FrontConditions) -> String {
    format!("{}, padding {}", terms.scenario, if terms.charge_pad { "counted" } else { "not counted" })
}

/// The rate window and the conditions of a search, in words.
pub fn scope(query: &Query) -> String {
    scope_under(query, &FrontConditions::of(query))
}

/// Like [`scope`], for a front whose conditions a query cannot express.
pub fn scope_under(query: &Query, of: &FrontConditions) -> String {
    format!("rate {} ± {}, {}", query.rate, query.rate_tolerance, terms(of))
}

/// The notice for a front that is not for the side panel's conditions.
pub fn mismatch(terms: &FrontConditions) -> Option<Notice> {
    let FrontConditions { scenario, panel, .. } = terms;
    if !panel.link.is_awgn() {
        let text = format!(
            "These designs are ranked for AWGN. With {}, their order is different.",
            panel.link.line_text()
        );
        return Some(Notice::new(text).offering("Choose a code for it"));
    }
    let text = format!(
        "This front is for {} with {}, not for your conditions, so your designs are not marked.",
        scenario.target_text(),
        scenario.link.electrical_text()
    );
    (!terms.match_the_panel()).then(|| Notice::new(text).offering("Compute it for yours"))
}

/// What a search covered, in words.
pub fn coverage(front: &Front, terms: &FrontConditions) -> String {
    let missing = if front.incomplete {
        " Designs that meet the target below 10 dB, where the tables begin, are missing."
    } else {
        ""
    };
    format!(
        "Searched {} designs with {} inner codes at {}.{missing}",
        format::grouped(front.designs),
        front.inner_codes,
        scope_under(&front.query, terms)
    )
}

/// The limits of a search on the codes, in words.
pub fn limits(query: &Query) -> String {
    let outer =
        query.outer.map_or_else(|| format!("T ≤ {}", query.max_outer_radius), |outer| outer.to_string());
    let scheme = query.scheme.map_or("MLC and BICM".to_owned(), |scheme| scheme.to_string());
    let complexity = query.max_complexity.map(|cap| format!(", complexity ≤ {cap}")).unwrap_or_default();
    let latency = format::kilobits(query.max_latency_bits as f64);
    format!(
        "Limits: {scheme}, {outer}, t ≤ {}, J ≤ {}, latency ≤ {latency}{complexity}.",
        query.max_inner_radius, query.max_test_bits
    )
}
