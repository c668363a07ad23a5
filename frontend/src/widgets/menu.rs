//! The Export menu of charts and tables.

use leptos::prelude::*;

use super::Popup;

/// A button that opens a list of file formats.
#[component]
pub fn Menu(formats: &'static [&'static str], #[prop(into)] export: Callback<&'static str>) -> impl IntoView {
    let popup = Popup::new();
    let item = move |format: &&'static str| {
        let format = *format;
        let choose = move |_| {
            export.run(format);
            popup.close();
        };
        view! {
            <button type="button" on:click=choose>
                {format}
            </button>
        }
    };
    view! {
        <div class="menu" node_ref=popup.whole on:keydown=move |event| popup.key(&event)>
            <button
                type="button"
                class="quiet"
                node_ref=popup.opener
                aria-expanded=move || popup.is_open().to_string()
                on:click=move |_| popup.toggle()
            >
                "Export"
            </button>
            <div hidden=move || !popup.is_open()>{formats.iter().map(item).collect_view()}</div>
        </div>
    }
    .into_any()
}
