//! "What beats this design?"

use fec_model::report::Report;
use fec_model::search::{Front, Query};
use leptos::html::Div;
use leptos::prelude::*;

use crate::app::App;
use crate::format;
use crate::plots::fronts;
use crate::widgets::TableCard;

/// The designs that beat the current one, of all and of those with its outer code.
#[component]
pub fn BeatenBy() -> impl IntoView {
    let app = App::current();
    let table = move |name: &'static str, keep_outer: bool| {
        let grid = Memo::new(move |_| {
            let (design, report) = (app.design.get(), app.report.get());
            let outer = keep_outer.then(|| design.outer());
            let front = report.clone().and_then(|report| app.data.search(&Query { outer, ..query(&report) }));
            let beating =
                |front: &Front| report.ready().map(|report| front.beating(report)).unwrap_or_default();
            let (title, none) = match outer {
                None => (
                    "What beats this design".to_owned(),
                    "No design on the front is at least as good in gap, complexity and latency at once.",
                ),
                Some(outer) => (
                    format!("What beats it and keeps {outer}"),
                    "No design with this outer code is at least as good in all three.",
                ),
            };
            fronts::grid(name, title, &front, beating, none)
        });
        let about = move || {
            let report = app.report.read().ready()?.clone();
            let gap =
                report.gap_db.map_or("any gap".to_owned(), |gap| format!("a gap of at most {gap:.3} dB"));
            let latency = format::grouped(report.latency_bits);
            Some(format!(
                "Members with {gap}, at most {:.2} ops/bit and at most {latency} bits, at {}.",
                report.complexity,
                fronts::scope(&query(&report))
            ))
        };
        view! {
            <TableCard grid on_pick=app.picker()>
                <p class="hint">{about}</p>
            </TableCard>
        }
    };
    let place = NodeRef::<Div>::new();
    place.on_load(|place| place.scroll_into_view_with_bool(true));
    view! {
        <div class="stack short" node_ref=place>
            {table("beaten-by", false)}
            {table("beaten-by-same-outer", true)}
        </div>
    }
}

/// The search at the design's own rate, target and link BER. Nothing longer than it can beat it.
fn query(report: &Report) -> Query {
    let paper = Query::default();
    Query {
        rate: (100.0 * report.rate).round() / 100.0,
        max_latency_bits: report.latency_bits.min(paper.max_latency_bits),
        target_fer: report.target_fer,
        link_ber: report.link_ber,
        ..paper
    }
}
