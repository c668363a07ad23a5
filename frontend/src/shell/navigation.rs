//! The tabs. The common views each have one, and the others are listed under More.

use leptos::prelude::*;

use crate::app::App;
use crate::state::View;
use crate::view_parts::view_link::view_link;
use crate::widgets::Popup;

/// The navigation bar.
#[component]
pub fn Navigation() -> impl IntoView {
    let (tabs, rest) = View::ALL.split_at(View::TABS);
    let tabs: Vec<_> = tabs.iter().map(|view| view_link(*view, view.title())).collect();
    view! { <nav aria-label="Views">{tabs} {more(rest.iter().copied().filter(|view| view.tab() == *view).collect())}</nav> }
}

/// A tab that lists `views`, and bears the name of the one that is open.
fn more(views: Vec<View>) -> impl IntoView {
    let items: Vec<_> = views
        .iter()
        .map(|view| view! { <li>{view_link(*view, view.title())} <small>{view.about()}</small></li> })
        .collect();
    let current =
        App::current().slice(move |state| Some(state.view.tab()).filter(|view| views.contains(view)));
    let popup = Popup::new();
    view! {
        <div class="more" node_ref=popup.whole on:keydown=move |event| popup.key(&event)>
            <button
                type="button"
                node_ref=popup.opener
                class:current=move || current.read().is_some()
                aria-label=move || current.get().map(|view| format!("More: {}", view.title()))
                aria-expanded=move || popup.is_open().to_string()
                on:click=move |_| popup.toggle()
            >
                {move || current.get().map_or("More", View::title)}
            </button>
            <ul hidden=move || !popup.is_open() on:click=move |_| popup.close()>
                {items}
            </ul>
        </div>
    }
}
