//! The tabs: one for each everyday task, and the closer looks under More.

use leptos::html::{Button, Div};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::EventTarget;

use crate::app::App;
use crate::state::View;
use crate::view_parts::view_link::view_link;

/// The way to every view.
#[component]
pub fn Navigation() -> impl IntoView {
    let (tabs, rest) = View::ALL.split_at(View::TABS);
    let tabs: Vec<_> = tabs.iter().map(|view| view_link(*view, view.title())).collect();
    view! { <nav aria-label="Views">{tabs} {more(rest.to_vec())}</nav> }
}

/// A tab that lists `views`, and bears the name of the one that is open.
fn more(views: Vec<View>) -> impl IntoView {
    let items: Vec<_> = views
        .iter()
        .map(|view| view! { <li>{view_link(*view, view.title())} <small>{view.about()}</small></li> })
        .collect();
    let current = App::current().slice(move |state| Some(state.view).filter(|view| views.contains(view)));
    let (menu, opener, open) = (NodeRef::<Div>::new(), NodeRef::<Button>::new(), RwSignal::new(false));
    let close = move || {
        open.set(false);
        let _ = opener.get_untracked().map(|opener| opener.focus());
    };
    let close_if_outside = move |target: Option<EventTarget>| {
        let target = target.as_ref().and_then(|target| target.dyn_ref());
        if open.get_untracked() && !menu.get_untracked().is_some_and(|menu| menu.contains(target)) {
            open.set(false);
        }
    };
    window_event_listener(leptos::ev::pointerdown, move |event| close_if_outside(event.target()));
    window_event_listener(leptos::ev::focusin, move |event| close_if_outside(event.target()));
    view! {
        <div
            class="more"
            node_ref=menu
            on:keydown=move |event| {
                if event.key() == "Escape" {
                    close();
                }
            }
        >
            <button
                type="button"
                node_ref=opener
                class:current=move || current.read().is_some()
                aria-label=move || current.get().map(|view| format!("More: {}", view.title()))
                aria-expanded=move || open.get().to_string()
                on:click=move |_| open.update(|open| *open = !*open)
            >
                {move || current.get().map_or("More", View::title)}
            </button>
            <ul hidden=move || !open.get() on:click=move |_| close()>
                {items}
            </ul>
        </div>
    }
}
