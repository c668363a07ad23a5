//! Controls that pick one of a few values.

use leptos::prelude::*;
use web_sys::{HtmlInputElement, HtmlSelectElement};

use super::{Label, Term};

/// Each choice as its value and what the user reads.
type Options = Vec<(String, String)>;

/// A drop-down list, without a visible label.
#[component]
pub fn Select(
    name: &'static str,
    #[prop(into)] options: Signal<Options>,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] choose: Callback<String>,
) -> impl IntoView {
    let (options, value) = (Memo::new(move |_| options.get()), Memo::new(move |_| value.get()));
    let option = move |(key, text): (String, String)| {
        view! {
            <option value=key.clone() prop:selected=move || *value.read() == key>
                {text}
            </option>
        }
    };
    let change = move |event| {
        choose.run(event_target_value(&event));
        // A choice that was refused must not stay in the list.
        if let Some(value) = value.try_get_untracked() {
            event_target::<HtmlSelectElement>(&event).set_value(&value);
        }
    };
    view! {
        <select aria-label=name on:change=change>
            <For each=move || options.get() key=Clone::clone children=option />
        </select>
    }
    .into_any()
}

/// A labelled row of buttons, one of them pressed.
#[component]
pub fn Segments(
    label: Label,
    options: Options,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] choose: Callback<String>,
) -> impl IntoView {
    let button = move |(key, text): (String, String)| {
        let chosen = key.clone();
        view! {
            <button
                type="button"
                aria-pressed=move || (*value.read() == key).to_string()
                on:click=move |_| choose.run(chosen.clone())
            >
                {text}
            </button>
        }
    };
    view! {
        <div class="field">
            <Term label />
            <div class="segments" role="group" aria-label=label.text()>
                {options.into_iter().map(button).collect_view()}
            </div>
        </div>
    }
    .into_any()
}

/// A labelled check box, which chooses `true` or `false`.
#[component]
pub fn Switch(
    label: Label,
    #[prop(into)] value: Signal<bool>,
    #[prop(into)] choose: Callback<String>,
) -> impl IntoView {
    let toggle = move |event| {
        choose.run(event_target_checked(&event).to_string());
        // A choice that was refused must not stay ticked.
        event_target::<HtmlInputElement>(&event).set_checked(value.try_get_untracked() == Some(true));
    };
    view! {
        <div class="field">
            <Term label />
            <input type="checkbox" aria-label=label.text() prop:checked=value on:change=toggle />
        </div>
    }
    .into_any()
}
