//! A group of controls that is one line until it is opened.

use leptos::prelude::*;

/// Shows `title` and `summary`, and its children once it has been opened.
#[component]
pub fn Fold(title: &'static str, #[prop(into)] summary: Signal<String>, children: Children) -> impl IntoView {
    view! {
        <details class="fold">
            <summary>
                <b>{title}</b>
                " "
                <span>{summary}</span>
            </summary>
            <div>{children()}</div>
        </details>
    }
    .into_any()
}
