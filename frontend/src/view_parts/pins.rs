//! Pinning designs, and the list of pins.

use fec_model::design::Design;
use fec_model::settings::BASELINE;
use fec_model::sheet;
use leptos::html::Div;
use leptos::prelude::*;

use super::overlay::FileButton;
use crate::app::App;
use crate::chart_kit::{NameBox, Series, Swatch};
use crate::shown_designs::{Role, Shown, current_first};
use crate::state::State;
use crate::state::pins::{MAX_PINS, Pins};
use crate::widgets::Toast;
use crate::{browser, format};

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

/// Pins the designs of a file under their labels, and returns notes for the user.
fn pin_file(state: &mut State, bytes: &[u8]) -> Result<Vec<String>, String> {
    let list = sheet::read_design_rows(bytes).map_err(|error| error.to_string())?;
    let (mut notes, mut unused) = (list.notes, Vec::new());
    for listed in &list.rows {
        let refuse = |cause| format!("row {}: {cause}", listed.row);
        state.pin(listed.design).map_err(refuse)?;
        if !listed.label.is_empty() {
            state.charts.wording.name(listed.design, &listed.label);
        }
        notes.extend(listed.note.iter().map(|note| format!("row {}: {note}", listed.row)));
        let differing =
            listed.scenario.pairs().into_iter().filter(|(key, text)| state.scenario.get(key) != *text);
        let own_baseline = listed.baseline.is_some_and(|baseline| baseline != state.baseline());
        unused.extend(differing.map(|(key, _)| key).chain(own_baseline.then_some(BASELINE.key)));
    }
    unused.sort_unstable();
    unused.dedup();
    if !unused.is_empty() {
        notes.push(format!("pins follow the page's conditions, and not the file's {}", unused.join(", ")));
    }
    Ok(notes)
}

fn entry(app: App, list: NodeRef<Div>, design: Design, role: Role) -> AnyView {
    let shown = Shown { design, role, label: role.label(&design) };
    let series = Series { marker: shown.markers(Vec::new()).marker, ..shown.line(Vec::new()) };
    let label = shown.label;
    let remove = move |_| {
        browser::focus(list);
        app.state.write().pins.remove(design);
    };
    view! {
        <li>
            <Swatch series />
            <NameBox design label=role.title() placeholder=label.clone() />
            <button
                type="button"
                class="quiet icon"
                aria-label=format!("Remove {label}")
                hidden=!matches!(role, Role::Pin(_))
                on:click=remove
            >
                "×"
            </button>
            <button
                type="button"
                class="link"
                title="Load this design"
                aria-label=format!("{label}: {design}")
                on:click=move |_| app.load(design)
            >
                {design.to_string()}
            </button>
        </li>
    }
    .into_any()
}

/// The designs on the charts, each with its colour, to name, to load or to remove.
#[component]
pub fn DesignList() -> impl IntoView {
    let (app, toast, list) = (App::current(), Toast::current(), NodeRef::<Div>::new());
    let designs = Memo::new(move |_| {
        current_first(&app.shown.read()).map(|shown| (shown.design, shown.role)).collect::<Vec<_>>()
    });
    let pins = app.slice(|state| state.pins.placed().count());
    let read = move |(_, bytes): (String, Vec<u8>)| {
        let mut state = app.state.get_untracked();
        let notes = pin_file(&mut state, &bytes)?;
        app.state.set(state);
        Ok(notes)
    };
    let pin = move |_| {
        let pinned = app.state.write().pin(app.design.get_untracked());
        pinned.unwrap_or_else(|cause| toast.say(format::sentence(&cause)));
    };
    let clear = move |_| {
        browser::focus(list);
        app.state.write().pins = Pins::default();
    };
    let is_pinned = app.slice(|state| state.pins.contains(&state.design));
    view! {
        <section class="card designs">
            <header>
                <h2>{move || format!("Designs, {}/{MAX_PINS} pins", pins.get())}</h2>
                <button type="button" class="quiet" hidden=move || pins.get() == 0 on:click=clear>
                    "Remove all"
                </button>
            </header>
            <div node_ref=list tabindex="-1">
                <ul>
                    <For
                        each=move || designs.get()
                        key=|entry| *entry
                        children=move |(design, role)| entry(app, list, design, role)
                    />
                </ul>
                <p class="hint">"Type over a name to change it. A pin stays on every chart while you try another design."</p>
                <button type="button" aria-disabled=move || is_pinned.get().to_string() on:click=pin>
                    "Pin this design"
                </button>
                <FileButton
                    text="Pin designs from a CSV file…"
                    hint="One design a row, such as an exported table."
                    read
                />
            </div>
        </section>
    }
    .into_any()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_names_its_pins_and_is_told_of_conditions_that_are_not_used() {
        let mut state = State::default();
        let file = "label,preset,precode,link_ber,payload_gbps\nOurs,kp4,true,1e-5,200\n";
        let notes = pin_file(&mut state, file.as_bytes()).unwrap();
        assert_eq!(notes, ["pins follow the page's conditions, and not the file's link_ber"]);
        let pin = &crate::shown_designs::of(&state)[1];
        assert!(pin.label == "Ours" && pin.design.transceiver().precode);
    }
}
