//! A search of the user's own: its limits, its progress and its front.

use std::sync::Arc;

use fec_model::report::Scenario;
use fec_model::search::{Front, Query};
use fec_model::settings::{Kind, Setting};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, SubmitEvent};

use crate::app::App;
use crate::chart_kit::Chart;
use crate::data::Load;
use crate::result_plots::fronts::{self, Listing};
use crate::state::View;
use crate::state::front_options::FrontConditions;
use crate::view_parts::front_table::MemberTable;
use crate::widgets::{Field, Label, Segments, Switch};

/// The form, and under it the progress or the front.
#[component]
pub fn OwnLimits() -> impl IntoView {
    let app = App::current();
    let started = app.slice(|state| state.search.started(&state.scenario));
    let result = Memo::new(move |_| {
        started.get().map(|(query, scenario)| (app.data.search_under(&query, &scenario), query, scenario))
    });
    let outcome = move || match result.get() {
        None => view! {
            <p class="card empty">
                "Set the limits and press Search. The result is kept, so the same search is instant \
                 the next time."
            </p>
        }
        .into_any(),
        Some((Load::Pending, query, scenario)) => progress(app, query, scenario),
        Some((Load::Failed(cause), ..)) => view! {
            <p class="notice" role="alert">
                {cause}
            </p>
        }
        .into_any(),
        Some((Load::Ready(front), query, scenario)) => untrack(|| found(app, query, scenario, front)),
    };
    view! {
        <Limits />
        {outcome}
    }
}

/// The control for one limit of the form.
fn limit(app: App, setting: &'static Setting) -> AnyView {
    let (label, value) = (Label::from(setting), app.slice(|state| state.search.typed().get(setting.key)));
    let apply = move |text: String| app.state.write().search.type_in(setting.key, &text);
    let choose = move |text: String| drop(apply(text));
    match setting.kind {
        Kind::Switch => {
            view! { <Switch label value=Signal::derive(move || *value.read() == "true") choose /> }.into_any()
        }
        Kind::Choice(words) => {
            let each = words.iter().map(|word| (word.to_string(), word.to_uppercase()));
            let options = [(String::new(), "Both".to_owned())].into_iter().chain(each).collect();
            view! { <Segments label options value choose /> }.into_any()
        }
        Kind::Text => view! { <Field label value apply placeholder="any" /> }.into_any(),
        _ => {
            view! { <Field label value apply placeholder=setting.left_out unit=setting.unit() /> }.into_any()
        }
    }
}

#[component]
fn Limits() -> impl IntoView {
    let app = App::current();
    let start = move |event: SubmitEvent| {
        event.prevent_default();
        let refused = event_target::<Element>(&event).query_selector("[aria-invalid=true]");
        if let Ok(Some(field)) = refused {
            return drop(field.unchecked_into::<HtmlElement>().focus());
        }
        app.data.retry();
        app.state.write().search.start();
    };
    let is_static = move || app.data.about().ready().is_some_and(|about| !about.server);
    let stale = app.slice(|state| state.search.is_stale());
    view! {
        <form class="card" on:submit=start>
            <header>
                {super::halves()}
            </header>
            <p class="notice" hidden=move || !is_static()>
                "This is a static site. It can cut the shipped fronts by latency and complexity, for \
                 one scheme or for KP4. Any other search needs the server."
            </p>
            <div class="form">{Query::limits().map(|setting| limit(app, setting)).collect_view()}</div>
            <div class="options">
                <button type="submit" class="primary">
                    "Search"
                </button>
                <p class="hint">{move || format!("Under the side panel's conditions: {}.", app.scenario.get())}</p>
                <p class="hint" hidden=move || !stale.get()>
                    "The limits have changed since the search below."
                </p>
            </div>
        </form>
    }
    .into_any()
}

fn progress(app: App, query: Query, scenario: Scenario) -> AnyView {
    let done = Memo::new(move |_| app.data.progress_under(&query, &scenario));
    let status = move || match done.get() {
        Some(done) => format!("Searching: {:.0}%", 100.0 * done),
        None => "Waiting for the server…".to_owned(),
    };
    view! {
        <section class="card">
            <div class="options">
                <progress aria-label="Progress of the search" value=done></progress>
                <p>{status}</p>
                <button type="button" on:click=move |_| app.state.write().search.cancel()>
                    "Cancel"
                </button>
            </div>
        </section>
    }
    .into_any()
}

fn found(app: App, query: Query, scenario: Scenario, front: Arc<Front>) -> AnyView {
    let charge_pad = query.charge_pad;
    let terms = app.slice(move |state| FrontConditions { scenario, charge_pad, ..state.front_conditions() });
    let (query, front) = (StoredValue::new(query), StoredValue::new(front));
    let listing = Memo::new(move |_| Listing {
        name: "search",
        title: "The front of this search".to_owned(),
        terms: terms.get(),
        members: front.read_value().cut(query.read_value().max_latency_bits),
        status_text:
            "No design within these limits reaches the target. Widen the rate window, or raise a cap."
                .to_owned(),
    });
    let coverage = Signal::derive(move || Some(fronts::coverage(&front.read_value(), &terms.get())));
    let plot =
        fronts::live(app, move || fronts::found(&query.read_value(), terms.get(), &front.read_value()));
    let follow = move |()| {
        app.state.update(|state| match state.scenario.link.is_awgn() {
            true => state.search.follow(),
            false => state.view = View::Choose,
        })
    };
    let pointed = RwSignal::new(None);
    view! {
        <div class="tall">
            <Chart plot on_pick=app.picker() on_action=follow pointed />
        </div>
        <MemberTable listing query=query.get_value() coverage pointed />
    }
    .into_any()
}
