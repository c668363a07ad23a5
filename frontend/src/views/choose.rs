//! Which design fits a budget: one form, an answer in words, a few picks and the curve.

mod curve;
mod form;
mod picks;

use std::sync::Arc;

use fec_model::choose::Choice;
use leptos::prelude::*;

use crate::app::App;
use crate::data::Load;
use crate::format;
use crate::view_parts::working::{failed, working};

/// The Choose view. It answers as soon as the form has an overhead or a rate.
#[component]
pub fn Choose() -> impl IntoView {
    let app = App::current();
    let question = app.slice(|state| (state.budget.0, state.scenario));
    let cancelled = RwSignal::new(None);
    let answer = Memo::new(move |_| {
        let (budget, scenario) = question.get();
        let is_wanted = budget.is_complete() && cancelled.get() != Some((budget, scenario));
        is_wanted.then(|| match budget.validate(&scenario) {
            Ok(()) => app.data.choose(&budget, &scenario),
            Err(error) => Load::Failed(format::explained(error)),
        })
    });
    let is_complete = Memo::new(move |_| question.read().0.is_complete());
    let outcome = move || match answer.get() {
        None if !is_complete.get() => view! {
            <p class="card empty">
                "Give the overhead that you can spend, and the designs that fit appear here. With your \
                 line's pre-FEC BER or SNR, each has its margin."
            </p>
        }
        .into_any(),
        None => view! {
            <div class="card">
                <p class="options">
                    "The search was cancelled." <button type="button" on:click=move |_| cancelled.set(None)>
                        "Search again"
                    </button>
                </p>
            </div>
        }
        .into_any(),
        Some(Load::Pending) => working(
            Signal::derive(move || {
                question.with(|(budget, scenario)| app.data.choose_progress(budget, scenario))
            }),
            Callback::new(move |()| cancelled.set(Some(question.get_untracked()))),
        ),
        Some(Load::Failed(cause)) => {
            failed(app, cause, question.with(|(budget, scenario)| budget.validate(scenario).is_ok()))
        }
        Some(Load::Ready(choice)) => untrack(|| answered(app, choice)),
    };
    (form::form(app), outcome)
}

fn answered(app: App, choice: Arc<Choice>) -> AnyView {
    let caveats =
        (!choice.caveats.is_empty()).then(|| view! { <p class="notice">{choice.caveats.join(" ")}</p> });
    view! {
        <section class="card answer" aria-label="Answer">
            <p class="lead" role="status">
                {choice.sentence.clone()}
            </p>
            {caveats}
            <div class="picks">{choice.named.iter().map(|named| picks::card(app, named)).collect::<Vec<_>>()}</div>
            <p class="hint">{format!("{} {}", choice.question, choice.scope)}</p>
        </section>
        {curve::chart_and_table(app, choice)}
    }
    .into_any()
}
