//! The members of the front at a design's rate that are no worse in gap, complexity and latency.

use std::sync::Arc;

use fec_model::design::OuterCode;
use fec_model::report::Report;
use fec_model::search::{Front, Member, Query};
use fec_model::units::Metric;
use leptos::prelude::*;

use crate::app::App;
use crate::data::Load;
use crate::format;
use crate::result_plots::fronts::Listing;
use crate::state::front_options::FrontConditions;
use crate::table_data::TableData;
use crate::widgets::TableCard;

/// Two tables of such members: one for all designs, and one for those with the current outer code.
pub fn tables(app: App) -> AnyView {
    let about = move || {
        let report = app.report.read().ready().filter(|report| Query::can_rank(report))?.clone();
        let (query, scenario) = (Query::around(&report), report.scenario());
        let gap = report.gap_db.map_or("any gap".to_owned(), |gap| format!("a gap of at most {gap:.3} dB"));
        let as_fer = (scenario.metric != Metric::Fer).then(|| {
            format!(" Each is held to this design's FER there, {}.", format::scientific(report.target_fer))
        });
        Some(format!(
            "Designs with {gap}, at most {:.2} ops/bit and at most {} bits, at rate {} ± {} and {scenario}, padding \
             not counted.{} A smaller gap at a higher rate can need more SNR.",
            report.complexity,
            format::grouped(report.latency_bits),
            query.rate,
            query.rate_tolerance,
            as_fer.unwrap_or_default()
        ))
    };
    view! {
        <TableCard grid=Memo::new(move |_| of_all(app)) on_pick=app.picker()>
            <p class="hint">{about}</p>
        </TableCard>
        <TableCard grid=Memo::new(move |_| with_same_outer(app)) on_pick=app.picker() />
    }
    .into_any()
}

/// The front of one outer code or of all, and its members that beat the current design.
fn beating(app: App, outer: Option<OuterCode>) -> (Load<Arc<Front>>, Vec<Member>) {
    let report = app.report.get();
    let front = report.clone().and_then(|report| match Query::can_rank(&report) {
        true => app
            .data
            .search_under(&Query { outer, ..Query::around(&report) }, &conditions_of(&report).scenario),
        false => Load::Failed("The fronts by gap are for AWGN, exact LLRs and all test patterns.".to_owned()),
    });
    let beating = front.ready().zip(report.ready()).map(|(front, report)| front.beating(report));
    (front, beating.unwrap_or_default())
}

/// The conditions of the front, at this design's FER. A target in another metric would mean a different FER for each
/// design.
fn conditions_of(report: &Report) -> FrontConditions {
    let scenario = report.scenario().with_target(Metric::Fer, report.target_fer).with_point(None);
    FrontConditions { scenario, panel: scenario, ..FrontConditions::of(&Query::default()) }
}

fn of_all(app: App) -> TableData {
    let (front, beating) = beating(app, None);
    let none = "No design on the front is at least as good in gap, complexity and latency at once.";
    listed(app, "beaten-by", "No worse in gap, complexity and latency".to_owned(), &front, beating, none)
}

fn with_same_outer(app: App) -> TableData {
    let design = app.design.get();
    let outer = design.outer();
    let (front, beating) = beating(app, Some(outer));
    let (title, members) = match front.ready().filter(|_| beating.is_empty()) {
        Some(front) => (
            format!("No design with {outer} beats it. These are the best with that code and no more latency"),
            front.best_in_latency_of(&design),
        ),
        None => (format!("Those with the same outer code, {outer}"), beating),
    };
    let none = "The search holds no design with this outer code at this rate and latency.";
    listed(app, "beaten-by-same-outer", title, &front, members, none)
}

fn listed(
    app: App,
    name: &'static str,
    title: String,
    front: &Load<Arc<Front>>,
    members: Vec<Member>,
    none: &str,
) -> TableData {
    let terms = app.report.read().ready().map_or(FrontConditions::of(&Query::default()), conditions_of);
    Listing {
        name,
        title,
        terms,
        members,
        status_text: front.status_text("the front").unwrap_or(none.to_owned()),
    }
    .whole()
}
