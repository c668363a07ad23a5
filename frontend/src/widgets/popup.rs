//! The behaviour of a list that a button opens.

use leptos::html::{Button, Div};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{EventTarget, KeyboardEvent};

/// The state of a popup list. It closes on Escape, and when the pointer or the focus goes elsewhere.
#[derive(Clone, Copy)]
pub struct Popup {
    /// The element that holds the button and the list.
    pub whole: NodeRef<Div>,
    pub opener: NodeRef<Button>,
    open: RwSignal<bool>,
}

impl Popup {
    /// A closed popup, which watches the window for as long as its component lives.
    pub fn new() -> Self {
        let popup = Self { whole: NodeRef::new(), opener: NodeRef::new(), open: RwSignal::new(false) };
        let listeners = [
            window_event_listener(leptos::ev::pointerdown, move |event| popup.leave_for(event.target())),
            window_event_listener(leptos::ev::focusin, move |event| popup.leave_for(event.target())),
        ];
        on_cleanup(move || listeners.into_iter().for_each(|listener| listener.remove()));
        popup
    }

    /// Whether the list is shown.
    pub fn is_open(self) -> bool {
        self.open.get()
    }

    /// Opens or closes it.
    pub fn toggle(self) {
        self.open.update(|open| *open = !*open);
    }

    /// Closes it, and gives the focus back to its button.
    pub fn close(self) {
        self.open.set(false);
        let _ = self.opener.get_untracked().map(|opener| opener.focus());
    }

    /// Takes a key that was pressed inside it.
    pub fn key(self, event: &KeyboardEvent) {
        if event.key() == "Escape" {
            self.close();
        }
    }

    fn leave_for(self, target: Option<EventTarget>) {
        let target = target.as_ref().and_then(|target| target.dyn_ref());
        let is_inside = || self.whole.get_untracked().is_some_and(|whole| whole.contains(target));
        if self.open.try_get_untracked() == Some(true) && !is_inside() {
            self.open.set(false);
        }
    }
}
