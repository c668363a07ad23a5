//! Text fields that apply what is typed at once, and say what is wrong with it.

use leptos::prelude::*;
use web_sys::Element;

use super::term::unique_id;
use super::{Label, Term};

/// Takes the text of a field, or gives the cause and the fix.
type Apply = Callback<String, Result<(), String>>;

/// What is being typed. It stays text, so that "1." or "1e-" survives until it is finished.
#[derive(Clone, Copy)]
struct Draft {
    value: Memo<String>,
    typed: RwSignal<Option<String>>,
    error: RwSignal<Option<String>>,
    /// The value just after the last thing typed was applied.
    applied: StoredValue<String>,
    apply: Apply,
}

impl Draft {
    fn new(value: Signal<String>, apply: Apply) -> Self {
        let value = Memo::new(move |_| value.get());
        let draft = Self {
            value,
            typed: RwSignal::default(),
            error: RwSignal::default(),
            applied: StoredValue::default(),
            apply,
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

    fn submit(self, text: String) {
        self.error.set(self.apply.run(text).err());
        self.applied.set_value(self.value.get_untracked());
    }

    fn discard(self) {
        self.typed.set(None);
        self.error.set(None);
    }

    /// Shows the value in force again, so that no figure stands beside a value that it is not for.
    /// In a form no figure does, and refused text stays to be mended.
    fn leave(self, input: &Element) {
        let in_form = matches!(input.closest("form"), Ok(Some(_)));
        if !in_form || self.error.try_get_untracked().flatten().is_none() {
            self.typed.try_set(None);
        }
    }

    fn input(self, label: Label, error_id: String, step: Option<Callback<isize>>) -> impl IntoView {
        view! {
            <input
                type="text"
                inputmode=step.map(|_| "numeric")
                autocomplete="off"
                spellcheck="false"
                maxlength="40"
                aria-label=label.text()
                aria-describedby=error_id
                aria-invalid=move || (self.typed.read().is_some() && self.error.read().is_some()).to_string()
                prop:value=move || self.typed.get().unwrap_or_else(|| self.value.get())
                on:input=move |event| {
                    let text = event_target_value(&event);
                    self.typed.set(Some(text.clone()));
                    self.submit(text);
                }
                on:blur=move |event| self.leave(&event_target(&event))
                on:keydown=move |event| match (event.key().as_str(), step) {
                    (key @ ("ArrowUp" | "ArrowDown"), Some(step)) => {
                        event.prevent_default();
                        step.run(if key == "ArrowUp" { 1 } else { -1 });
                    }
                    ("Escape", _) => self.discard(),
                    _ => {}
                }
            />
        }
    }

    fn message(self, id: String) -> impl IntoView {
        view! {
            <p class="error" id=id aria-live="polite">
                {move || self.error.get()}
            </p>
        }
    }
}

/// A labelled text field. Its children stand between the label and the box.
#[component]
pub fn Field(
    label: Label,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] apply: Apply,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let (draft, id) = (Draft::new(value, apply), unique_id());
    view! {
        <div class="field">
            <Term label />
            {children.map(|children| children())}
            {draft.input(label, id.clone(), None)}
            {draft.message(id)}
        </div>
    }
    .into_any()
}

/// A whole number that is typed, stepped or dragged through its `valid` values, which rise.
#[component]
pub fn Stepper(
    label: Label,
    value: Memo<u32>,
    valid: Memo<Vec<u32>>,
    /// How many of the valid values the slider covers.
    slider_steps: Signal<usize>,
    #[prop(into)] apply: Apply,
) -> impl IntoView {
    let (draft, id) = (Draft::new(Signal::derive(move || value.get().to_string()), apply), unique_id());
    let index = move || valid.read().partition_point(|each| *each < value.get());
    let choose = move |index: Option<usize>| {
        if let Some(chosen) = index.and_then(|index| valid.read_untracked().get(index).copied()) {
            draft.typed.set(None);
            draft.submit(chosen.to_string());
        }
    };
    let step = Callback::new(move |by: isize| choose(untrack(index).checked_add_signed(by)));
    view! {
        <div class="field">
            <Term label />
            <input
                type="range"
                tabindex="-1"
                aria-label=format!("Slide {}", label.symbol)
                aria-valuetext=move || value.get().to_string()
                max=move || slider_steps.get().saturating_sub(1)
                prop:value=move || { index().min(slider_steps.get()) }
                on:input=move |event| choose(event_target_value(&event).parse().ok())
            />
            <span class="stepper">
                <button
                    type="button"
                    tabindex="-1"
                    aria-label=format!("Lower {}", label.symbol)
                    on:click=move |_| step.run(-1)
                >
                    "−"
                </button>
                {draft.input(label, id.clone(), Some(step))}
                <button
                    type="button"
                    tabindex="-1"
                    aria-label=format!("Raise {}", label.symbol)
                    on:click=move |_| step.run(1)
                >
                    "+"
                </button>
            </span>
            {draft.message(id)}
        </div>
    }
    .into_any()
}
