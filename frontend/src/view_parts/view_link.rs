//! A link from one view to another.

use leptos::prelude::*;
use web_sys::MouseEvent;

use crate::app::App;
use crate::state::{State, View};

/// Opens `view` and keeps everything else, in this tab or in a new one.
pub fn view_link(view: View, text: &'static str) -> AnyView {
    let app = App::current();
    let is_open = app.slice(move |state| state.view.tab() == view);
    let open = move |event: MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            app.state.write().view = view;
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    };
    // The full link is worked out only when it is about to be used.
    let href = RwSignal::new(format!("?view={}", view.name()));
    let refresh = move || href.set(State { view, ..app.state.get_untracked() }.link());
    view! {
        <a
            href=href
            aria-current=move || is_open.get().then_some("page")
            on:pointerdown=move |_| refresh()
            on:focus=move |_| refresh()
            on:click=open
        >
            {text}
        </a>
    }
    .into_any()
}
