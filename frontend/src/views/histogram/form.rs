//! The box that a histogram is pasted into, and the settings of its port.

use fec_model::histogram::HistogramRequest;
use fec_model::settings::{Group, Kind, Setting};
use fec_model::sheet;
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Element, Event, File, HtmlInputElement, InputEvent};

use crate::app::App;
use crate::state::port::Port;
use crate::view_parts::overlay::{contents, dragged_files, refusal};
use crate::view_parts::setting::keyed_control;
use crate::widgets::{Field, Fold, Label, Select, Term};

/// A histogram simulated with the model: KP4 on a line with a DFE, with two codewords interleaved.
const EXAMPLE: &str = include_str!("example.txt");

const TARGET: Label = Label::new(
    "Target",
    "The error rate that the port must stay under. The default is Ethernet's frame loss ratio of 6e-11, as a codeword \
     error rate with four interleaved codewords.",
);

/// The control for one of the request's settings.
pub fn control(setting: &'static Setting) -> AnyView {
    let (app, key) = (App::current(), Port::key(setting));
    let Kind::Choice(words) = setting.kind else { return keyed_control(key, setting) };
    let meanings = ["Snapshots: use the last", "Intervals: sum them", "Separate ports"];
    let choices = [("", "As in the file")].into_iter().chain(words.iter().copied().zip(meanings));
    let options: Vec<_> = choices.map(|(word, text)| (word.to_owned(), text.to_owned())).collect();
    view! {
        <div class="field">
            <Term label=Label::from(setting) />
            <Select name=setting.name options value=app.setting(key) choose=app.chooser(key) />
        </div>
    }
    .into_any()
}

fn target(app: App) -> AnyView {
    let key = move || Port::key(app.state.read().port.target());
    let value = app.slice(|state| state.get(Port::key(state.port.target())));
    let apply = move |text: String| {
        let key = untrack(key);
        app.state.write().set(key, &text)
    };
    // Each unit starts from Ethernet's target.
    let choose = move |key: String| {
        let setting = HistogramRequest::settings().find(|setting| Port::key(setting) == key);
        let start =
            setting.map(|setting| if setting.default.is_empty() { setting.example } else { setting.default });
        drop(app.state.write().set(&key, start.unwrap_or_default()));
    };
    let units = HistogramRequest::settings().filter(|setting| setting.group == Group::Target);
    let options: Vec<_> =
        units.map(|setting| (Port::key(setting).to_owned(), setting.name.replace("Target ", ""))).collect();
    view! {
        <Field label=TARGET value apply>
            <Select name="Unit of the target" options value=Signal::derive(move || key().to_owned()) choose />
        </Field>
    }
    .into_any()
}

/// The text and the settings. While it is shown, a histogram may be pasted or dropped anywhere on the page.
pub fn form(app: App) -> AnyView {
    let fault = RwSignal::new(None::<String>);
    let take = move |name: &str, text: Result<String, String>| {
        let taken = text.and_then(|text| app.state.write().port.replace(&text));
        fault.try_set(taken.err().map(|cause| refusal(name, &cause)));
    };
    let take_file = move |file: File| {
        spawn_local(async move {
            let bytes = contents(&file, sheet::MAX_BYTES).await;
            take(
                &file.name(),
                bytes.and_then(|bytes| sheet::decoded_text(&bytes).map_err(|error| error.to_string())),
            );
        })
    };
    let open = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        input.files().and_then(|files| files.get(0)).into_iter().for_each(take_file);
        input.set_value("");
    };
    let edit = move |event: Event| {
        let text = event_target_value(&event);
        match event.dyn_ref::<InputEvent>().is_some_and(|event| event.input_type().starts_with("insertFrom"))
        {
            true => take("The text", Ok(text)),
            false => {
                fault.set(app.state.write().port.edit(&text).err().map(|cause| refusal("The text", &cause)))
            }
        }
    };
    let listeners = [
        window_event_listener(ev::dragover, |event| drop(dragged_files(&event))),
        window_event_listener(ev::drop, move |event| {
            dragged_files(&event).and_then(|dragged| dragged.files()?.get(0)).into_iter().for_each(take_file)
        }),
        window_event_listener_untyped("paste", move |event| {
            let is_in_a_box = event_target::<Element>(&event).matches("input, textarea") == Ok(true);
            let pasted = event
                .dyn_ref::<ClipboardEvent>()
                .and_then(|event| event.clipboard_data()?.get_data("text").ok());
            pasted
                .filter(|text| !is_in_a_box && !text.is_empty())
                .into_iter()
                .for_each(|text| take("The text", Ok(text)));
        }),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));

    let text = app.slice(|state| state.port.text.clone());
    let example = move |_| {
        take("The example", Ok(EXAMPLE.into()));
        drop(app.state.write().set("port_pcs_codewords", "2"));
    };
    let settings = |keys: &[&str]| {
        HistogramRequest::settings()
            .filter(|setting| keys.contains(&setting.key))
            .map(control)
            .collect::<Vec<_>>()
    };
    let (shown, folded) =
        (settings(&["payload_gbps", "pcs_codewords", "lost_words"]), settings(&["outer", "words", "rows"]));
    let given = app.slice(|state| {
        let values = ["port_outer", "port_words", "port_rows"].map(|key| state.get(key));
        values.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(", ")
    });
    view! {
        <section class="card question" aria-label="Histogram and port">
            <div class="group">
                <h2>"The port's histogram"</h2>
                <textarea
                    aria-label="Histogram"
                    placeholder="Paste it here, prompt and all, or drop a file."
                    rows="11"
                    wrap="off"
                    spellcheck="false"
                    prop:value=move || text.read().to_string()
                    on:input=edit
                ></textarea>
                <div class="options">
                    <label class="button">"Open a file…" <input class="unseen" type="file" on:change=open /></label>
                    <button type="button" hidden=move || !text.read().is_empty() on:click=example>"Try an example"</button>
                    <button type="button" hidden=move || text.read().is_empty() on:click=move |_| take("", Ok(String::new()))>
                        "Clear"
                    </button>
                </div>
                <p class="error" role="alert" hidden=move || fault.read().is_none()>{fault}</p>
                <p class="hint">"It stays in your browser and in the page's address, and is sent nowhere."</p>
            </div>
            <div class="group">
                <h2>"The port"</h2>
                {target(app)}
                {shown}
                <Fold title="Code and counters" summary=given>{folded}</Fold>
            </div>
        </section>
    }
    .into_any()
}
