//! The controls and the chart for the channel's loss, and the warning that is shown when there is none.

use fec_model::settings::{CHANNEL, LOSS};
use fec_model::sheet;
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use web_sys::{DragEvent, Event, File, HtmlElement, HtmlInputElement};

use super::overlay::{contents, dragged_files, is_touchstone, refusal};
use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::channel;
use crate::widgets::{Field, Label, Toast};
use crate::{format, shown_designs};

/// The field for the loss, and a button for a file. While it is shown, a Touchstone file may be dropped anywhere on the
/// page, and a table of losses on the field.
#[component]
pub fn LossControl() -> impl IntoView {
    let (app, toast) = (App::current(), Toast::current());
    let curve = app.slice(|state| state.scenario.link.channel);
    // What was assumed in the last file, or why it was refused.
    let outcome = RwSignal::new(Ok(String::new()));
    let take = move |file: File| {
        spawn_local(async move {
            let read = contents(&file, sheet::MAX_CHANNEL_BYTES).await.and_then(|bytes| {
                let read = sheet::read_channel(&bytes, &file.name()).map_err(|error| error.to_string())?;
                app.state.write().set(CHANNEL.key, &read.curve.to_string())?;
                Ok(read.notes.iter().map(|note| format::sentence(note)).collect::<Vec<_>>().join(" "))
            });
            // The field may be out of view, so the result is also shown as a toast.
            let read = read.map_err(|cause| refusal(&file.name(), &cause));
            toast.say(
                read.clone()
                    .map_or_else(|refusal| refusal, |_| format!("{} is now the channel.", file.name())),
            );
            outcome.try_set(read);
        })
    };
    let open = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        input.files().and_then(|files| files.get(0)).into_iter().for_each(take);
        input.set_value("");
    };
    let first_file = |event: &DragEvent| dragged_files(event)?.files()?.get(0);
    let listeners = [
        window_event_listener(ev::dragover, |event| drop(dragged_files(&event))),
        window_event_listener(ev::drop, move |event| {
            first_file(&event)
                .filter(|file| is_touchstone(file) || is_on_the_field(&event))
                .into_iter()
                .for_each(take)
        }),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
    let remove = move |_| {
        outcome.set(Ok(String::new()));
        app.chooser(CHANNEL.key).run(String::new());
    };
    let in_force = move || {
        let text = format!(
            "The channel is a file's, up to {} GHz, and any loss above is added to it. {} ",
            curve.get()?.last_ghz(),
            outcome.get().unwrap_or_default()
        );
        Some(
            view! { <p class="hint">{text} <button type="button" class="link" on:click=remove>"Remove the file"</button></p> },
        )
    };
    view! {
        <div class="loss">
            <Field label=Label::from(&LOSS) value=app.setting(LOSS.key) apply=app.setter(LOSS.key) placeholder="none, or dB">
                <label class="button" title=CHANNEL.definition>
                    "From a file" <input class="unseen" type="file" aria-label="Open a channel file" on:change=open />
                </label>
            </Field>
            <div role="status">
                {in_force} {move || outcome.get().err().map(|cause| view! { <p class="error">{cause}</p> })}
            </div>
        </div>
    }
    .into_any()
}

/// Whether something is dragged onto the field for the loss.
pub fn is_on_the_field(event: &DragEvent) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    target.is_some_and(|target| target.closest(".loss").is_ok_and(|found| found.is_some()))
}

/// A button that takes the user to the field for the loss.
pub fn offer_the_loss() -> AnyView {
    let go = |_| {
        let find =
            |selector| Some(document().query_selector(selector).ok()??.unchecked_into::<HtmlElement>());
        // On a narrow screen the side panel is folded.
        find(".side > button[aria-expanded=false]").iter().for_each(HtmlElement::click);
        request_animation_frame(move || drop(find(".loss input[type=text]").map(|field| field.focus())));
    };
    view! { <button type="button" class="link" on:click=go>"Give the loss"</button> }.into_any()
}

/// An entry of the key figures. It names the signal that the SNRs refer to, or warns that a higher baud rate costs no
/// SNR.
#[component]
pub fn BaudRateLine() -> impl IntoView {
    let line = App::current().slice(|state| {
        let (link, shown) = (&state.scenario.link, shown_designs::of(state));
        (link.signal_text(), link.uncharged(shown.iter().map(|shown| &shown.design)).is_some())
    });
    move || {
        let (term, rest) = match line.get() {
            (Some(signal), _) => {
                ("Every SNR is that of", view! { <span class="value">{signal}</span> }.into_any())
            }
            (None, true) => ("Baud rate costs no SNR here.", offer_the_loss()),
            (None, false) => return None,
        };
        Some(view! { <div class="baud-rate"><dt>{term}</dt><dd>{rest}</dd></div> })
    }
}

/// The channel's loss, with the Nyquist frequencies of the current design, the baseline and the pins.
#[component]
pub fn LossChart() -> impl IntoView {
    let app = App::current();
    let plot = Memo::new(move |_| {
        let marks = app.shown.read().iter().map(|shown| shown.markers(Vec::new())).collect();
        channel::plot(&app.scenario.read(), marks)
    });
    view! { <Chart plot /> }
}
