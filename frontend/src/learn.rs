//! The guided walk.

use leptos::prelude::*;

/// The Learn view.
#[component]
pub fn Learn() -> impl IntoView {}
