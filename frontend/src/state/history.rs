//! Keeps the state and the address bar in step, so that reload, back and forward work, and takes back
//! an edit that is refused.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::State;
use crate::browser::after_paint;
use crate::widgets::{Edits, Phase};

/// Outside an edit, changes closer together than this share one history entry, as when a chart is zoomed by the wheel.
const QUIET: Duration = Duration::from_millis(300);
/// After this many writes to one entry, further changes wait for `QUIET`, as Safari allows only 100 writes in 10
/// seconds.
const PROMPT_WRITES: u32 = 6;

fn address() -> String {
    let location = window().location();
    location.search().unwrap_or_default() + &location.hash().unwrap_or_default()
}

/// What we know of the browser's history.
#[derive(Default)]
struct Steps {
    /// The URL of the present entry.
    written: String,
    /// The URL of the previous entry, if the page has just come from there.
    behind: Option<String>,
    /// The number of writes to the present entry, or `None` if the next change starts a new entry.
    writes: Option<u32>,
    timer: Option<TimeoutHandle>,
    edit: Option<Edit>,
}

/// An edit in progress.
struct Edit {
    control: String,
    before: State,
    /// The state as the edit has left it.
    left: State,
}

impl Steps {
    fn at(state: &State) -> Self {
        Self { written: state.link(), ..Self::default() }
    }

    /// Whether the present entry only repeats the one before, as after an edit that was taken back.
    fn is_spare(&self) -> bool {
        self.behind.as_ref() == Some(&self.written)
    }

    fn write(&mut self, state: &State) {
        let link = state.link();
        let Some(history) = window().history().ok().filter(|_| link != self.written) else { return };
        let is_new = self.writes.is_none() && !self.is_spare();
        let done = match is_new {
            true => history.push_state_with_url(&JsValue::NULL, "", Some(&link)),
            false => history.replace_state_with_url(&JsValue::NULL, "", Some(&link)),
        };
        // If the browser refuses, the next change writes the whole state again.
        if done.is_ok() {
            let last = std::mem::replace(&mut self.written, link);
            self.behind = if is_new { Some(last) } else { self.behind.take() };
            *self.writes.get_or_insert(0) += 1;
        }
    }

    /// Writes `state`, and makes the next change start a new entry.
    fn close(&mut self, state: &State) {
        self.write(state);
        self.writes = None;
    }

    /// Tracks one phase of an edit. Returns the state to restore, if any.
    fn follow(&mut self, control: String, phase: Phase, state: &State) -> Option<State> {
        match (phase, self.edit.as_mut().filter(|edit| edit.control == control)) {
            (Phase::Rewind, Some(edit)) => {
                // Whatever else has changed the state meanwhile is kept.
                if edit.left != *state {
                    edit.before = state.clone();
                }
                return Some(edit.before.clone());
            }
            (Phase::Rewind, None) => {
                self.close(state);
                self.edit = Some(Edit { control, before: state.clone(), left: state.clone() });
            }
            (Phase::Applied, Some(edit)) => edit.left = state.clone(),
            (Phase::End, Some(_)) => {
                self.close(state);
                self.edit = None;
            }
            (_, None) => {}
        }
        None
    }
}

/// The state from the URL, which is kept in step with it from now on, and the problems in that URL. Provides [`Edits`].
pub fn keep_in_url() -> (RwSignal<State>, RwSignal<Vec<String>>) {
    let (first, faults) = State::from_link(&address());
    let steps = StoredValue::new(Steps::at(&first));
    let (state, problems) = (RwSignal::new(first), RwSignal::new(faults));

    provide_context(Edits(Callback::new(move |(control, phase)| {
        let before = steps.write_value().follow(control, phase, &state.read_untracked());
        before.into_iter().for_each(|before| state.set(before));
    })));

    let settle = move || {
        let (mut steps, state) = (steps.write_value(), state.read_untracked());
        if steps.edit.is_some() { steps.write(&state) } else { steps.close(&state) }
    };
    // A write to the history takes as long as drawing a chart, so it is run after the paint.
    let write_promptly = move || {
        let mut steps = steps.write_value();
        if steps.writes.is_none_or(|writes| writes < PROMPT_WRITES) {
            steps.write(&state.read_untracked());
        }
    };
    Effect::new(move |last_view| {
        let (mut steps, state) = (steps.write_value(), state.read());
        if last_view != Some(state.view) {
            (steps.writes, steps.edit) = (None, None);
        }
        after_paint(write_promptly);
        steps.timer.take().inspect(TimeoutHandle::clear);
        steps.timer = set_timeout_with_handle(settle, QUIET).ok();
        state.view
    });

    window_event_listener(leptos::ev::popstate, move |_| {
        let (read, faults) = State::from_link(&address());
        let left = std::mem::replace(&mut *steps.write_value(), Steps::at(&read));
        left.timer.inspect(TimeoutHandle::clear);
        if left.is_spare() && left.written == steps.read_value().written {
            let _ = window().history().and_then(|history| history.back());
        }
        state.set(read);
        problems.set(faults);
    });
    (state, problems)
}
