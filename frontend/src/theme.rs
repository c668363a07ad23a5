//! Light or dark, as the system prefers.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

/// The two colour schemes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    Light,
    Dark,
}

/// Follows the system's preference for as long as the page lives. The style sheets do so on their own.
pub fn provide() {
    let theme = RwSignal::new(Theme::Light);
    provide_context(theme.read_only());
    if let Ok(Some(query)) = window().match_media("(prefers-color-scheme: dark)") {
        let watched = query.clone();
        let follow = move || theme.set(if watched.matches() { Theme::Dark } else { Theme::Light });
        follow();
        query.set_onchange(Some(Closure::<dyn Fn()>::new(follow).into_js_value().unchecked_ref()));
    }
}

/// The scheme in use.
pub fn current() -> ReadSignal<Theme> {
    expect_context()
}
