//! The Export menu of charts and tables.

use leptos::html::{Button, Div};
use leptos::prelude::*;
use wasm_bindgen::JsCast;

/// A button that opens a list of file formats.
#[component]
pub fn Menu(formats: &'static [&'static str], #[prop(into)] export: Callback<&'static str>) -> impl IntoView {
    let open = RwSignal::new(false);
    let (menu, opener) = (NodeRef::<Div>::new(), NodeRef::<Button>::new());
    let close = move || {
        open.set(false);
        if let Some(opener) = opener.get_untracked() {
            let _ = opener.focus();
        }
    };
    let close_if_outside = move |target: Option<web_sys::EventTarget>| {
        let inside = |menu: web_sys::HtmlDivElement| {
            menu.contains(target.as_ref().and_then(|target| target.dyn_ref()))
        };
        if open.try_get_untracked() == Some(true) && !menu.get_untracked().is_some_and(inside) {
            open.set(false);
        }
    };
    let listeners = [
        window_event_listener(leptos::ev::pointerdown, move |event| close_if_outside(event.target())),
        window_event_listener(leptos::ev::keyup, move |event| close_if_outside(event.target())),
    ];
    on_cleanup(move || listeners.into_iter().for_each(|listener| listener.remove()));
    let item = move |format: &&'static str| {
        let format = *format;
        let choose = move |_| {
            export.run(format);
            close();
        };
        view! {
            <button type="button" on:click=choose>
                {format}
            </button>
        }
    };
    view! {
        <div
            class="menu"
            node_ref=menu
            on:keydown=move |event| {
                if event.key() == "Escape" {
                    close();
                }
            }
        >
            <button
                type="button"
                class="quiet"
                node_ref=opener
                aria-expanded=move || open.get().to_string()
                on:click=move |_| open.update(|open| *open = !*open)
            >
                "Export"
            </button>
            <div hidden=move || !open.get()>{formats.iter().map(item).collect_view()}</div>
        </div>
    }
    .into_any()
}
