//! Remarks on a result: the first one, and the rest when asked for.

use leptos::prelude::*;

/// Shows the first sentence of `text`. Any others unfold under it.
#[component]
pub fn Remarks(
    #[prop(into)] text: Signal<Option<String>>,
    #[prop(into)] class: Signal<&'static str>,
) -> impl IntoView {
    let parts = Memo::new(move |_| text.get().filter(|text| !text.is_empty()).map(|text| split(&text)));
    let shown = move || match parts.get()? {
        (first, None) => Some(view! { <p>{first}</p> }.into_any()),
        (first, Some(rest)) => {
            Some(view! { <details><summary>{first}</summary><p>{rest}</p></details> }.into_any())
        }
    };
    view! {
        <div class=move || format!("remarks {}", class.get()) role="status" hidden=move || parts.read().is_none()>
            {shown}
        </div>
    }
    .into_any()
}

/// Splits off the first sentence. A short text stays whole.
fn split(text: &str) -> (String, Option<String>) {
    const SHORT: usize = 140;
    match text.split_once(". ").filter(|_| text.len() > SHORT) {
        Some((first, rest)) => (format!("{first}."), Some(rest.to_owned())),
        None => (text.to_owned(), None),
    }
}
