//! "What beats this design?"

use std::sync::Arc;

use fec_model::design::OuterCode;
use fec_model::search::{Front, Member, Query};
use leptos::html::Div;
use leptos::prelude::*;

use crate::app::App;
use crate::data::Load;
use crate::format;
use crate::result_plots::fronts::{self, Listing};
use crate::state::front_options::Terms;
use crate::table_data::TableData;
use crate::widgets::TableCard;

/// The designs that beat the current one, of all and of those with its outer code.
#[component]
pub fn BeatenBy() -> impl IntoView {
    let app = App::current();
    let about = move || {
        let report = app.report.read().ready()?.clone();
        let gap = report.gap_db.map_or("any gap".to_owned(), |gap| format!("a gap of at most {gap:.3} dB"));
        Some(format!(
            "Members with {gap}, at most {:.2} ops/bit and at most {} bits, at {}.",
            report.complexity,
            format::grouped(report.latency_bits),
            fronts::scope(&Query::around(&report))
        ))
    };
    let place = NodeRef::<Div>::new();
    place.on_load(|place| place.scroll_into_view_with_bool(true));
    view! {
        <div class="stack short" node_ref=place>
            <TableCard grid=Memo::new(move |_| of_all(app)) on_pick=app.picker()>
                <p class="hint">{about}</p>
            </TableCard>
            <TableCard grid=Memo::new(move |_| with_same_outer(app)) on_pick=app.picker() />
        </div>
    }
}

/// The front of one outer code or of all, and its members that beat the current design.
fn rivals(app: App, outer: Option<OuterCode>) -> (Load<Arc<Front>>, Vec<Member>) {
    let report = app.report.get();
    let front = report.clone().and_then(|report| app.data.search(&Query { outer, ..Query::around(&report) }));
    let beating = front.ready().zip(report.ready()).map(|(front, report)| front.beating(report));
    (front, beating.unwrap_or_default())
}

fn of_all(app: App) -> TableData {
    let (front, beating) = rivals(app, None);
    let none = "No design on the front is at least as good in gap, complexity and latency at once.";
    listed("beaten-by", "What beats this design".to_owned(), &front, |_| beating, none)
}

fn with_same_outer(app: App) -> TableData {
    let design = app.design.get();
    let outer = design.outer();
    let (front, beating) = rivals(app, Some(outer));
    let is_unbeaten = front.ready().is_some() && beating.is_empty();
    let title = match is_unbeaten {
        true => format!("Nothing that keeps {outer} beats it. The best that keep it, with no more latency"),
        false => format!("What beats it and keeps {outer}"),
    };
    let members = |front: &Front| match is_unbeaten {
        true => front.best_in_latency_of(&design),
        false => beating,
    };
    let none = "The search holds no design with this outer code at this rate and latency.";
    listed("beaten-by-same-outer", title, &front, members, none)
}

fn listed(
    name: &'static str,
    title: String,
    front: &Load<Arc<Front>>,
    members: impl FnOnce(&Front) -> Vec<Member>,
    none: &str,
) -> TableData {
    let terms = Terms::of(&front.ready().map(|front| front.query.clone()).unwrap_or_default());
    let members = front.ready().map(|front| members(front)).unwrap_or_default();
    Listing { name, title, terms, members, excuse: front.excuse("the front").unwrap_or(none.to_owned()) }
        .whole()
}
