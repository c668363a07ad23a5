//! Pinning designs, and the list of pins.

use fec_model::sheet;
use leptos::prelude::*;

use super::overlay::FileButton;
use crate::app::App;
use crate::chart_kit::{Series, Swatch};
use crate::format;
use crate::shown_designs::{Role, Shown};
use crate::state::pins::MAX_PINS;
use crate::widgets::Toast;

/// Pins the current design, or unpins it.
#[component]
pub fn PinButton() -> impl IntoView {
    let (app, toast) = (App::current(), Toast::current());
    let pinned = app.slice(|state| state.pins.contains(&state.design));
    let toggle = move |_| {
        let (design, pinned) = (app.design.get(), pinned.get());
        let mut state = app.state.write();
        if pinned {
            state.pins.remove(design);
        } else if let Err(cause) = state.pin(design) {
            toast.say(format::sentence(&cause));
        }
    };
    view! {
        <button type="button" title="A pinned design stays on every chart" on:click=toggle>
            {move || if pinned.get() { "Unpin" } else { "Pin" }}
        </button>
    }
}

/// The pins, each with its colour, to load or to remove.
#[component]
pub fn PinList() -> impl IntoView {
    let app = App::current();
    let pins = Memo::new(move |_| {
        app.shown.get().into_iter().filter(|shown| matches!(shown.role, Role::Pin(_))).collect::<Vec<_>>()
    });
    let chip = move |shown: Shown| {
        let design = shown.design;
        let series = Series { marker: shown.markers(Vec::new()).marker, ..shown.line(Vec::new()) };
        view! {
            <li>
                <Swatch series=series.clone() />
                <button
                    type="button"
                    class="link"
                    title="Load this design"
                    on:click=move |_| app.load(design)
                >
                    {format!("{}: {design}", series.label)}
                </button>
                <button
                    type="button"
                    class="quiet icon"
                    aria-label=format!("Remove {}", shown.label)
                    on:click=move |_| app.state.write().pins.remove(design)
                >
                    "×"
                </button>
            </li>
        }
    };
    let pin_file = move |(_, bytes): (String, Vec<u8>)| {
        let list = sheet::read_designs(&bytes).map_err(|error| error.to_string())?;
        let mut state = app.state.get_untracked();
        for listed in &list.designs {
            state.pin(listed.design).map_err(|cause| {
                format!("row {}: {cause}, or use eval --from for a longer list", listed.row)
            })?;
        }
        let own_conditions =
            list.designs.iter().any(|listed| listed.target_fer.or(listed.link_ber).is_some());
        let unused = own_conditions.then(|| {
            "the file's target_fer and link_ber are not used: pins follow the page's conditions".to_owned()
        });
        app.state.set(state);
        Ok(list.notes.into_iter().chain(unused).collect())
    };
    view! {
        <section class="card">
            <header>
                <h2>{move || format!("Pinned designs ({} of {MAX_PINS})", pins.read().len())}</h2>
                <button
                    type="button"
                    class="quiet"
                    hidden=move || pins.read().is_empty()
                    on:click=move |_| app.state.write().pins = Default::default()
                >
                    "Remove all"
                </button>
            </header>
            <p class="hint" hidden=move || !pins.read().is_empty()>
                "Nothing is pinned yet. Press Pin to keep the current design on every chart, then change it."
            </p>
            <ul class="chips">{move || pins.get().into_iter().map(chip).collect_view()}</ul>
            <FileButton
                text="Pin designs from a CSV file…"
                hint="One design a row, with the paper's columns: scheme, M, N, T, m, n, b, t, J."
                read=pin_file
            />
        </section>
    }
    .into_any()
}
