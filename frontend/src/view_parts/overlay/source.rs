//! The three ways in which a table reaches the page: opened, pasted or dropped.

use fec_model::sheet;
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos::{ev, html};
use wasm_bindgen::JsCast;
use web_sys::{
    DataTransfer, DragEvent, Event, File, HtmlInputElement, InputEvent, ScrollIntoViewOptions,
    ScrollLogicalPosition,
};

use crate::view_parts::channel::is_on_the_field;
use crate::{browser, format};

/// What a pasted table is called.
const PASTED: &str = "Pasted text";

/// Remarks on what was read, or the reason for refusing it.
pub type ReadOutcome = Result<Vec<String>, String>;

/// A button that opens a file, a box to paste into, and the outcome of either. While it is shown, a file may be dropped
/// anywhere on the page.
#[component]
pub fn FileButton(
    text: &'static str,
    hint: &'static str,
    /// Takes a file's name and bytes.
    #[prop(into)]
    read: Callback<(String, Vec<u8>), ReadOutcome>,
    /// Where the outcome is kept, for a caller that reads a file again.
    #[prop(default = RwSignal::new(Ok(Vec::new())))]
    outcome: RwSignal<ReadOutcome>,
) -> impl IntoView {
    let (pasted, is_over, status) =
        (RwSignal::new(String::new()), RwSignal::new(false), NodeRef::<html::Div>::new());
    let take = move |name: String, bytes: Result<Vec<u8>, String>| {
        let result = bytes.and_then(|bytes| read.try_run((name.clone(), bytes)).unwrap_or(Ok(Vec::new())));
        let is_read = result.is_ok();
        outcome.try_set(result.map_err(|cause| refusal(&name, &cause)));
        request_animation_frame(move || reveal(status));
        is_read
    };
    let take_file = move |file: File| {
        spawn_local(async move {
            take(file.name(), contents(&file, sheet::MAX_BYTES).await);
        })
    };
    // Text that is refused stays in its box, so that it can be corrected.
    let take_pasted = move || {
        if take(PASTED.into(), Ok(pasted.get_untracked().into_bytes())) {
            pasted.set(String::new());
        }
    };
    let open = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        input.files().and_then(|files| files.get(0)).into_iter().for_each(take_file);
        // Clearing the input lets the same file be chosen again once it is corrected.
        input.set_value("");
    };
    let edit = move |event: Event| {
        let is_whole = pasted.read_untracked().is_empty()
            && event
                .dyn_ref::<InputEvent>()
                .is_some_and(|event| event.input_type().starts_with("insertFrom"));
        pasted.set(event_target_value(&event));
        if is_whole {
            take_pasted();
        }
    };
    let listeners = [
        window_event_listener(ev::dragover, move |event| is_over.set(dragged_files(&event).is_some())),
        window_event_listener(ev::dragleave, move |_| is_over.set(false)),
        window_event_listener(ev::drop, move |event| {
            is_over.set(false);
            let Some(files) = dragged_files(&event).and_then(|dragged| dragged.files()) else { return };
            match files.length() {
                2.. => drop(take("The drop".into(), Err("it has several files: drop one at a time".into()))),
                _ if is_on_the_field(&event) => {}
                _ => files.get(0).filter(|file| !is_touchstone(file)).into_iter().for_each(take_file),
            }
        }),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
    let remarks = move || {
        let (class, lines) = match outcome.get() {
            Ok(notes) => ("hint", notes.iter().map(|note| format::sentence(note)).collect()),
            Err(cause) => ("error", vec![cause]),
        };
        lines.into_iter().map(|line| view! { <p class=class>{line}</p> }).collect_view()
    };
    view! {
        <div class="source" class:dropping=is_over>
            <label class="button">{text} <input class="unseen" type="file" on:change=open /></label>
            <textarea
                aria-label="Paste a table"
                placeholder="or paste a table here, or drop a file"
                rows="1"
                wrap="off"
                spellcheck="false"
                prop:value=move || pasted.get()
                on:input=edit
            ></textarea>
            <button type="button" hidden=move || pasted.read().is_empty() on:click=move |_| take_pasted()>
                "Read the text"
            </button>
        </div>
        <p class="hint">{hint}</p>
        <div role="status" node_ref=status>
            {remarks}
        </div>
    }
    .into_any()
}

/// The message for a file that is refused.
pub fn refusal(name: &str, cause: &str) -> String {
    format!("{name} was not loaded. {}", format::sentence(cause))
}

/// What is being dragged, if it is files. The browser is then kept from opening them in place of the page.
pub fn dragged_files(event: &DragEvent) -> Option<DataTransfer> {
    let dragged = event.data_transfer().filter(|dragged| dragged.types().includes(&"Files".into(), 0))?;
    event.prevent_default();
    Some(dragged)
}

/// Scrolls to the outcome if the user must act on it, as a file may have been dropped far from it.
fn reveal(status: NodeRef<html::Div>) {
    let card = status.try_get_untracked().flatten().and_then(|status| status.parent_element());
    if let Some(part) =
        card.and_then(|card| card.query_selector(".error, .asking, [role=status] p").ok().flatten())
    {
        let options = ScrollIntoViewOptions::new();
        options.set_block(ScrollLogicalPosition::Nearest);
        part.scroll_into_view_with_scroll_into_view_options(&options);
    }
}

/// Whether its name ends like a channel's file: `.s4p`, `.s2p` or `.ts`.
pub fn is_touchstone(file: &File) -> bool {
    let name = file.name().to_lowercase();
    name.rsplit_once('.').is_some_and(|(_, end)| ["sp", "ts"].contains(&&*end.replace(char::is_numeric, "")))
}

/// Its bytes, unless there are more than `limit`.
pub async fn contents(file: &File, limit: usize) -> Result<Vec<u8>, String> {
    if file.size() > limit as f64 {
        return Err(format!("it is larger than {} MB: keep fewer rows", limit / 1_000_000));
    }
    browser::read(file).await.map_err(|_| "the browser could not read it: choose it again".to_owned())
}
