//! A front's table, with the switches for what it shows.

use fec_model::design::Design;
use fec_model::search::{Query, VISIBLE_GAIN_DB};
use leptos::prelude::*;

use crate::app::App;
use crate::format;
use crate::result_plots::fronts::{self, Listing};
use crate::state::in_window;
use crate::widgets::TableCard;

/// The table of a cut's members, with a button that switches between the thinned list and all of them.
#[component]
pub fn MemberTable(
    listing: Memo<Listing>,
    /// The search that the members come from.
    #[prop(into)]
    query: Signal<Query>,
    /// What that search covered.
    #[prop(into)]
    coverage: Signal<Option<String>>,
    pointed: RwSignal<Option<Design>>,
    /// Further switches.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let app = App::current();
    let grid = Memo::new(move |_| listing.read().table());
    let all = app.slice(|state| state.front.all);
    let count = move || {
        let (rows, members) = (grid.read().rows.len(), listing.read().members.len());
        let total = format::grouped(members as u64);
        match all.get() {
            true => format!("All {total} designs. "),
            false => format!(
                "{rows} of {total} designs: those that gain {VISIBLE_GAIN_DB} dB on the last one shown. "
            ),
        }
    };
    let leaving = move || {
        let (query, listing) = (query.get(), listing.read());
        let outside = |design: &Design| !in_window(&query, design.block_rate(true));
        let count = listing.members.iter().filter(|member| outside(&member.design)).count();
        (count > 0).then(|| {
            format!(
                "With padding counted, {} fall below this window of rates.",
                format::grouped(count as u64)
            )
        })
    };
    let mismatch = move || {
        let terms = listing.read().terms;
        fronts::mismatch(&terms).map(|_| view! { <strong>"Not for your conditions. "</strong> })
    };
    view! {
        <TableCard grid whole=move |()| listing.read().whole() current=app.design on_pick=app.picker() pointed>
            <p class="hint">{mismatch} {coverage}</p>
            <div class="options">
                <p hidden=move || listing.read().members.is_empty()>
                    {count}
                    <button type="button" class="link" on:click=move |_| app.state.write().front.all = !all.get_untracked()>
                        {move || if all.get() { "Show fewer" } else { "Show all" }}
                    </button>
                </p>
                {children.map(|children| children())}
                <p class="hint">{leaving}</p>
            </div>
        </TableCard>
    }
    .into_any()
}
