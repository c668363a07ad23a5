//! A short message at the foot of the window.

use std::time::Duration;

use leptos::prelude::*;

/// The page's temporary message. A new one replaces the last.
#[derive(Clone, Copy)]
pub struct Toast {
    text: RwSignal<Option<String>>,
    timer: StoredValue<Option<TimeoutHandle>>,
}

impl Toast {
    /// Provides the toast as context, and returns the place where it appears.
    pub fn provide() -> impl IntoView {
        let toast = Self { text: RwSignal::new(None), timer: StoredValue::new(None) };
        provide_context(toast);
        view! {
            <div class="toast" role="status">
                {move || toast.text.get()}
            </div>
        }
    }

    /// The toast of the page.
    pub fn current() -> Self {
        expect_context()
    }

    /// Shows `text` for about as long as it takes to read.
    pub fn say(self, text: impl Into<String>) {
        let text = text.into();
        let time = Duration::from_millis(2500 + 60 * text.len().min(300) as u64);
        self.text.set(Some(text));
        if let Some(earlier) = self.timer.get_value() {
            earlier.clear();
        }
        self.timer.set_value(set_timeout_with_handle(move || self.text.set(None), time).ok());
    }
}
