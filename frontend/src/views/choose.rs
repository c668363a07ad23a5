//! Which design fits a budget: one form, an answer in words, a few picks and the curve.

mod curve;
mod form;
mod picks;

use std::sync::Arc;

use fec_model::choose::{Budget, Choice};
use fec_model::report::Scenario;
use leptos::prelude::*;

use crate::app::App;
use crate::data::Load;
use crate::format;
use crate::view_parts::channel::offer_the_loss;
use crate::view_parts::working::{failed, working};
use crate::widgets::Remarks;

/// The Choose view. It answers as soon as the form has an overhead, a rate or a loss.
#[component]
pub fn Choose() -> impl IntoView {
    let app = App::current();
    let question = app.slice(|state| (state.budget.0, state.scenario));
    let cancelled = RwSignal::new(None);
    let answer = Memo::new(move |_| {
        let (budget, scenario) = question.get();
        let is_wanted = is_asked(&budget, &scenario) && cancelled.get() != Some((budget, scenario));
        is_wanted.then(|| match budget.validate(&scenario) {
            Ok(()) => app.data.choose(&budget, &scenario),
            Err(error) => Load::Failed(format::explained(error)),
        })
    });
    // The preliminary answer is shown in the same view as the final one, so that the layout does not jump.
    let shown = Memo::new(move |_| match answer.get()? {
        Load::Ready(choice) => Some(choice),
        Load::Pending => question.with(|(budget, scenario)| app.data.preliminary_choice(budget, scenario)),
        Load::Failed(_) => None,
    });
    let has_answer = Memo::new(move |_| shown.read().is_some());
    let is_complete = Memo::new(move |_| question.with(|(budget, scenario)| is_asked(budget, scenario)));
    let status = move || {
        match answer.get() {
        None if !is_complete.get() => view! {
            <p class="card empty">
                "Give the overhead that you can spend, or your channel's loss, and the designs that fit appear here. With your \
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
                if has_answer.get() { "This answer is preliminary. Sampling your link" } else { "Searching" }
            }),
            Signal::derive(move || {
                question.with(|(budget, scenario)| app.data.choose_progress(budget, scenario))
            }),
            Callback::new(move |()| cancelled.set(Some(question.get_untracked()))),
        ),
        Some(Load::Failed(cause)) => {
            failed(app, cause, question.with(|(budget, scenario)| budget.validate(scenario).is_ok()))
        }
        Some(Load::Ready(_)) => ().into_any(),
    }
    };
    let answered = move || {
        let first = has_answer.get().then(|| shown.get_untracked()).flatten()?;
        // The memo keeps the last answer while its view is being unmounted.
        let choice = Memo::new(move |last: Option<&Arc<Choice>>| {
            shown.get().unwrap_or(last.unwrap_or(&first).clone())
        });
        Some(untrack(|| answered(app, choice)))
    };
    view! {
        <div class="choose">
            {form::form(app)}
            <div class="answers">{status} {answered}</div>
        </div>
    }
}

fn is_asked(budget: &Budget, scenario: &Scenario) -> bool {
    budget.is_complete() || scenario.link.has_loss()
}

fn answered(app: App, choice: Memo<Arc<Choice>>) -> AnyView {
    let caveats = move || Some(choice.read().caveats.join(" ")).filter(|text| !text.is_empty());
    let rows =
        move || choice.get().by_design().iter().map(|roles| picks::row(app, roles)).collect::<Vec<_>>();
    let about = move || {
        let Choice { remarks, question, scope, .. } = &**choice.read();
        format!("{} {question} {scope}", remarks.join(" "))
    };
    let has_loss = app.slice(|state| state.scenario.link.has_loss());
    let (chart, table) = curve::chart_and_table(app, choice);
    view! {
        <section class="card answer" aria-label="Answer">
            <p class="lead" role="status">
                {move || choice.read().sentence.clone()}
            </p>
            <Remarks text=Signal::derive(caveats) class="notice" />
            <div class="picks">{rows}</div>
        </section>
        {chart}
        {move || has_loss.get().then(|| curve::loss_chart(app, choice))}
        <div class="card hint about-answer">
            <Remarks text=Signal::derive(move || Some(about().trim().to_owned())) class="" />
            <p>{move || (!has_loss.get()).then(offer_the_loss)}</p>
        </div>
        {table}
    }
    .into_any()
}
