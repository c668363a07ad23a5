//! A search that is under way, or has failed.

use leptos::prelude::*;

use crate::app::App;

/// A card with the text `doing`, a progress bar for `done`, and a button that cancels the search.
pub fn working(doing: Signal<&'static str>, done: Signal<Option<f64>>, cancel: Callback<()>) -> AnyView {
    let status = move || {
        done.get()
            .map_or(format!("{}…", doing.get()), |done| format!("{}… {:.0}%", doing.get(), 100.0 * done))
    };
    view! {
        <section class="card working">
            <div class="options">
                <progress aria-label="Progress of the search" value=done></progress>
                <p>{status}</p>
                <button type="button" on:click=move |_| cancel.run(())>
                    "Cancel"
                </button>
            </div>
        </section>
    }
    .into_any()
}

/// Why a search gave no answer, with a way to try again if that `may_help`.
pub fn failed(app: App, cause: String, may_help: bool) -> AnyView {
    view! {
        <p class="notice" role="alert">
            {cause}
            <button type="button" hidden=move || !may_help || app.data.has_failure() on:click=move |_| app.data.retry()>
                "Try again"
            </button>
        </p>
    }
    .into_any()
}
