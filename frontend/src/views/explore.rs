//! The opening view: one design's figures, its error-rate curve and its place on the front.

use leptos::prelude::*;

use crate::app::App;
use crate::view_parts::beaten_by::BeatenBy;
use crate::view_parts::error_rates::ErrorRates;
use crate::view_parts::front::{FrontTable, Tradeoff};
use crate::view_parts::key_figures::KeyFigures;
use crate::view_parts::overlay::Overlays;
use crate::view_parts::simulated::SimulatedFrames;

/// The Explore view.
#[component]
pub fn Explore() -> impl IntoView {
    let app = App::current();
    let beaten_by = app.slice(|state| state.beaten_by);
    let pointed = RwSignal::new(None);
    view! {
        <div class="first-screen">
            <KeyFigures>
                <button
                    type="button"
                    class:primary=beaten_by
                    aria-expanded=move || beaten_by.get().to_string()
                    on:click=move |_| app.state.update(|state| state.beaten_by = !state.beaten_by)
                >
                    "What beats this design?"
                </button>
            </KeyFigures>
            <div class="columns">
                <ErrorRates />
                <Tradeoff pointed />
            </div>
        </div>
        {move || beaten_by.get().then(BeatenBy)}
        <SimulatedFrames />
        <FrontTable pointed />
        <Overlays />
    }
}
