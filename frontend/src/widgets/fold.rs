//! A group of controls that is one line until it is opened.

use leptos::prelude::*;
use web_sys::{Event, HtmlDetailsElement, ScrollIntoViewOptions, ScrollLogicalPosition};

/// Scrolls a group that has been opened into view.
fn reveal(event: Event) {
    let (group, options) = (event_target::<HtmlDetailsElement>(&event), ScrollIntoViewOptions::new());
    options.set_block(ScrollLogicalPosition::Nearest);
    if group.open() {
        group.scroll_into_view_with_scroll_into_view_options(&options);
    }
}

/// Shows `title` and `summary`, and its children once it has been opened.
#[component]
pub fn Fold(title: &'static str, #[prop(into)] summary: Signal<String>, children: Children) -> impl IntoView {
    view! {
        <details class="fold" on:toggle=reveal>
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
