//! An edit in progress. Each keystroke is applied at once, always to the state as it was before the edit began.

use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent};

use super::term::unique_id;

/// A callback that applies the text of a control, or returns the cause and the fix.
pub(super) type Apply = Callback<String, Result<(), String>>;

/// What a control tells the page about an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Begins an edit, or undoes what it has done so far.
    Rewind,
    /// The latest text has been applied, or refused.
    Applied,
    /// The edit is over, and makes one step of history.
    End,
}

/// The context that is told of every edit, with the id of its control. The id is needed because a slider may begin an
/// edit before the box that had the focus has ended its own.
#[derive(Clone, Copy)]
pub struct Edits(pub Callback<(String, Phase)>);

/// What is being typed. It stays text, so that "1." or "1e-" survives until it is finished.
#[derive(Clone, Copy)]
pub(super) struct Draft {
    value: Memo<String>,
    typed: RwSignal<Option<String>>,
    error: RwSignal<Option<String>>,
    /// The value before the edit, while there is one.
    before: StoredValue<Option<String>>,
    /// The value just after the last thing typed was applied.
    applied: StoredValue<String>,
    /// The control's id, which is also the DOM id of its error message.
    id: StoredValue<String>,
    apply: Apply,
    edits: Edits,
}

impl Draft {
    pub fn new(value: Signal<String>, apply: Apply) -> Self {
        let value = Memo::new(move |_| value.get());
        let draft = Self {
            value,
            typed: RwSignal::default(),
            error: RwSignal::default(),
            before: StoredValue::default(),
            applied: StoredValue::new(value.get_untracked()),
            id: StoredValue::new(unique_id()),
            apply,
            edits: expect_context(),
        };
        // A change from elsewhere, such as the Back button, replaces what was typed.
        Effect::new(move || {
            if *value.read() != *draft.applied.read_value() {
                draft.applied.set_value(value.get_untracked());
                draft.discard();
            }
        });
        draft
    }

    fn tell(self, phase: Phase) {
        self.edits.0.run((self.id.get_value(), phase));
    }

    /// Applies `text` as the whole of the edit so far; with `None`, takes the edit back.
    pub fn edit(self, text: Option<String>) {
        let before = self.before.write_value().get_or_insert_with(|| self.value.get_untracked()).clone();
        self.tell(Phase::Rewind);
        let result = text.map(|text| self.apply.run(text));
        // Rewinding does not reach a value that is kept outside the page's state.
        if result != Some(Ok(())) && *self.value.read_untracked() != before {
            let _ = self.apply.run(before);
        }
        self.tell(Phase::Applied);
        self.error.set(result.and_then(Result::err));
        self.applied.set_value(self.value.get_untracked());
    }

    /// Applies `text` as a change of its own, in place of anything typed.
    pub fn choose(self, text: String) {
        self.discard();
        self.error.set(self.apply.run(text).err());
        self.applied.set_value(self.value.get_untracked());
    }

    /// Ends the edit, if there is one. The control may be gone by now.
    pub fn end(self) {
        if self.before.try_update_value(Option::take).flatten().is_some() {
            self.tell(Phase::End);
        }
    }

    fn discard(self) {
        self.end();
        self.typed.set(None);
        self.error.set(None);
    }

    /// Ends the edit and shows the value in force again, so that no figure stands beside a value that it is not for. In
    /// a form, which shows no figures, refused text stays so that it can be corrected.
    fn leave(self, input: &Element) {
        self.end();
        let in_form = matches!(input.closest("form"), Ok(Some(_)));
        if !in_form || self.error.try_get_untracked().flatten().is_none() {
            self.typed.try_set(None);
        }
    }

    fn press(self, event: &KeyboardEvent, step: Option<Callback<isize>>) {
        match (event.key().as_str(), step) {
            (key @ ("ArrowUp" | "ArrowDown"), Some(step)) => {
                event.prevent_default();
                step.run(if key == "ArrowUp" { 1 } else { -1 });
            }
            ("Enter", _) => self.leave(&event_target(event)),
            ("Escape", _) => {
                self.edit(None);
                self.discard();
            }
            _ => {}
        }
    }

    /// The box. With `step`, ↑ and ↓ move its value.
    pub fn input(self, name: String, placeholder: &'static str, step: Option<Callback<isize>>) -> AnyView {
        view! {
            <input
                type="text"
                inputmode=step.map(|_| "numeric")
                autocomplete="off"
                spellcheck="false"
                maxlength="200"
                placeholder=placeholder
                aria-label=name
                aria-describedby=self.id.get_value()
                aria-invalid=move || (self.typed.read().is_some() && self.error.read().is_some()).to_string()
                prop:value=move || self.typed.get().unwrap_or_else(|| self.value.get())
                on:input=move |event| {
                    let text = event_target_value(&event);
                    self.typed.set(Some(text.clone()));
                    self.edit(Some(text));
                }
                on:blur=move |event| self.leave(&event_target(&event))
                on:keydown=move |event| self.press(&event, step)
            />
        }
        .into_any()
    }

    /// A slider whose positions `text` turns into values. One drag is one edit.
    pub fn range(self, name: String, track: Track, text: Callback<String, Option<String>>) -> AnyView {
        let dragged = StoredValue::new(false);
        let grab = move |down: bool| {
            dragged.try_set_value(down);
            self.end();
        };
        let slide = move |event| match text.run(event_target_value(&event)) {
            Some(text) if dragged.get_value() => {
                self.typed.set(None);
                self.edit(Some(text));
            }
            Some(text) => self.choose(text),
            None => {}
        };
        view! {
            <input
                type="range"
                tabindex=track.skipped.then_some("-1")
                aria-label=name
                aria-valuetext=self.value
                min=track.first
                max=track.last
                step=track.step
                prop:value=move || track.at.get().min(track.last.get())
                on:pointerdown=move |_| grab(true)
                on:pointerup=move |_| grab(false)
                on:pointercancel=move |_| grab(false)
                on:input=slide
            />
        }
        .into_any()
    }

    /// Why the last entry was refused.
    pub fn message(self) -> AnyView {
        view! {
            <p class="error" id=self.id.get_value() aria-live="polite">
                {move || self.error.get().map(|cause| crate::format::without_keys(&cause))}
            </p>
        }
        .into_any()
    }
}

/// The positions of a slider.
#[derive(Clone, Copy)]
pub(super) struct Track {
    pub first: f64,
    pub last: Signal<f64>,
    pub step: f64,
    pub at: Signal<f64>,
    /// Whether Tab skips it, because its text box already takes the arrow keys.
    pub skipped: bool,
}
