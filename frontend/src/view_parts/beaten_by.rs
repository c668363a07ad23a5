//! The answer to "What beats this design?"

mod by_gap;

use std::sync::Arc;

use fec_model::choose::{Rival, Rivals};
use fec_model::report::Scenario;
use leptos::html::Div;
use leptos::prelude::*;

use super::ranked::ranked_table;
use super::working::{failed, working};
use crate::app::App;
use crate::data::Load;
use crate::table_data::{Column, Style, TableData};
use crate::widgets::TableCard;

/// The designs that dominate the current one, the nearest trade-offs, and on request those with a smaller gap.
#[component]
pub fn BeatenBy() -> impl IntoView {
    let app = App::current();
    let rivals = Memo::new(move |_| app.data.beaten(app.design.get(), &app.scenario.get()));
    let outcome = move || match rivals.get() {
        Load::Pending => working(
            "Searching".into(),
            Signal::derive(move || app.data.beaten_progress(app.design.get(), &app.scenario.get())),
            Callback::new(move |()| app.state.write().beaten_by = false),
        ),
        Load::Failed(cause) => failed(app, cause, true),
        Load::Ready(rivals) => untrack(|| found(app, rivals)),
    };
    let (place, by_gap) = (NodeRef::<Div>::new(), RwSignal::new(false));
    place.on_load(|place| place.scroll_into_view_with_bool(true));
    view! {
        <div class="stack short" node_ref=place>
            {outcome}
            <p>
                <button
                    type="button"
                    class="link"
                    aria-expanded=move || by_gap.get().to_string()
                    on:click=move |_| by_gap.update(|open| *open = !*open)
                >
                    "What has a smaller gap to capacity"
                </button>
            </p>
            {move || by_gap.get().then(|| untrack(|| by_gap::tables(app)))}
        </div>
    }
    .into_any()
}

fn found(app: App, rivals: Arc<Rivals>) -> AnyView {
    let scenario = app.scenario.get();
    let outright = outright_table(&rivals.outright, &scenario);
    let trades = (!rivals.trades.is_empty()).then(|| {
        let trades = trades_table(&rivals.trades, &scenario);
        view! {
            <TableCard grid=trades on_pick=app.picker()>
                <p class="hint">
                    "Each gives up the least in one measure to gain 0.1 dB, or to save a fifth of the \
                     complexity, the latency or the overhead."
                </p>
            </TableCard>
        }
    });
    let caveats: Vec<_> =
        rivals.caveats.iter().map(|caveat| view! { <p class="notice">{caveat.clone()}</p> }).collect();
    let (sentence, scope) =
        (rivals.sentence.clone(), format!("Padding counts on both sides. {}", rivals.scope));
    view! {
        <TableCard grid=outright on_pick=app.picker()>
            <p class="lead" role="status">
                {sentence}
            </p>
            {caveats}
            <p class="hint">{scope}</p>
        </TableCard>
        {trades}
    }
    .into_any()
}

/// The figures of each design, and whether its lead in SNR is sure.
fn outright_table(rivals: &[Rival], scenario: &Scenario) -> TableData {
    let reports = rivals.iter().map(|rival| &rival.report);
    let mut table = ranked_table("beaten-outright", "What beats this design outright", reports, scenario);
    if rivals.iter().any(|rival| rival.too_close_to_call) {
        let lead = |rival: &Rival| if rival.too_close_to_call { "too close to call" } else { "clear" }.into();
        table.push(Column::new("snr_lead", "Lead in SNR", Style::Text), rivals.iter().map(lead).collect());
    }
    table
}

/// What each design gains and gives up. Its figures are left to the exports.
fn trades_table(rivals: &[Rival], scenario: &Scenario) -> TableData {
    let mut table =
        ranked_table("trades", "The nearest trades", rivals.iter().map(|rival| &rival.report), scenario);
    table.columns[1..].iter_mut().for_each(|column| column.style = Style::Unseen);
    let gives_up = |rival: &Rival| match (rival.gives_up.as_str(), rival.too_close_to_call) {
        (loss, false) => loss.into(),
        ("", true) => "the SNRs are too close to call".into(),
        (loss, true) => format!("{loss}; the SNRs are too close to call").into(),
    };
    table.push(
        Column::new("gains", "Gains", Style::Text),
        rivals.iter().map(|rival| rival.gains.as_str().into()).collect(),
    );
    table.push(Column::new("gives_up", "Gives up", Style::Text), rivals.iter().map(gives_up).collect());
    table
}
