//! What a search covers, for captions and exports.

use fec_model::search::{Front, Query};

use crate::{format, result_plots};

/// The conditions of a search as columns of exported data. `charge_pad` is 1 if the figures count the pad bit.
pub fn constants(query: &Query) -> Vec<(&'static str, f64)> {
    let mut constants = result_plots::constants(&query.conditions());
    constants.push(("charge_pad", query.charge_pad.into()));
    constants
}

/// The rate window and the conditions of a search, in words.
pub fn scope(query: &Query) -> String {
    let pad = if query.charge_pad { "pad bit charged" } else { "pad bit not charged" };
    format!(
        "rate {} ± {}, {}, {pad}",
        query.rate,
        query.rate_tolerance,
        result_plots::conditions_text(&query.conditions())
    )
}

/// What a search covered, in words.
pub fn coverage(front: &Front) -> String {
    let missing = if front.incomplete {
        " Designs that meet the target below 10 dB, where the tables begin, are missing."
    } else {
        ""
    };
    format!(
        "Searched {} designs with {} inner codes at {}.{missing}",
        format::grouped(front.designs),
        front.inner_codes,
        scope(&front.query)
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
