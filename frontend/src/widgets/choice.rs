//! Controls that pick one of a few values.

use leptos::prelude::*;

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
    view! {
        <select aria-label=name on:change=move |event| choose.run(event_target_value(&event))>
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

/// A labelled slider over `range`, which shows its value as `text` words it.
#[component]
pub fn Slider(
    label: Label,
    range: (f64, f64),
    step: f64,
    #[prop(into)] value: Signal<f64>,
    text: fn(f64) -> String,
    #[prop(into)] choose: Callback<String>,
) -> impl IntoView {
    let value = Memo::new(move |_| value.get());
    view! {
        <div class="field slider" style=format!("--digits:{}ch", text(range.1).len())>
            <Term label />
            <input
                type="range"
                aria-label=label.text()
                aria-valuetext=move || text(value.get())
                min=range.0
                max=range.1
                step=step
                prop:value=value
                on:input=move |event| choose.run(event_target_value(&event))
            />
            <output aria-hidden="true">{move || text(value.get())}</output>
        </div>
    }
    .into_any()
}
