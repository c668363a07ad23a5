//! Keeps the state and the address bar in step, so that reload, back and forward work.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::State;

/// Changes closer together than this make one entry in the history, as when a slider is dragged.
/// It also keeps us under Safari's limit of 100 writes in 10 seconds.
const QUIET: Duration = Duration::from_millis(300);

fn address() -> String {
    let location = window().location();
    location.search().unwrap_or_default() + &location.hash().unwrap_or_default()
}

/// The state as the URL has it, now and from now on, and what is wrong with that URL.
pub fn keep_in_url() -> (RwSignal<State>, RwSignal<Vec<String>>) {
    let (first, faults) = State::from_link(&address());
    let written = StoredValue::new(first.clone());
    let (state, problems) = (RwSignal::new(first), RwSignal::new(faults));
    let burst = StoredValue::new(None::<TimeoutHandle>);
    let end_burst = move || burst.write_value().take().inspect(TimeoutHandle::clear).is_some();

    let write = move |new_entry: bool| {
        let now = state.get_untracked();
        if now != *written.read_value()
            && let Ok(history) = window().history()
        {
            let link = now.link();
            let write = if new_entry {
                web_sys::History::push_state_with_url
            } else {
                web_sys::History::replace_state_with_url
            };
            // If the browser refuses, the next change writes the whole state again.
            let _ = write(&history, &JsValue::NULL, "", Some(&link));
            written.set_value(now);
        }
    };
    Effect::new(move || {
        if *state.read() == *written.read_value() {
            return;
        }
        if !end_burst() || state.read().view != written.read_value().view {
            write(true);
        }
        let settle = move || {
            burst.set_value(None);
            write(false);
        };
        burst.set_value(set_timeout_with_handle(settle, QUIET).ok());
    });

    window_event_listener(leptos::ev::popstate, move |_| {
        end_burst();
        let (read, faults) = State::from_link(&address());
        written.set_value(read.clone());
        state.set(read);
        problems.set(faults);
    });
    (state, problems)
}
