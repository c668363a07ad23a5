//! The opening view: one design's figures, its error-rate curve and its place on the front.

use leptos::prelude::*;

use crate::app::App;
use crate::state::View;
use crate::view_parts::beaten_by::BeatenBy;
use crate::view_parts::error_rates::ErrorRates;
use crate::view_parts::front::FrontTable;
use crate::view_parts::key_figures::KeyFigures;
use crate::view_parts::overlay::Overlays;
use crate::view_parts::second_chart::{SecondChart, front_applies};
use crate::view_parts::simulated::SimulatedFrames;
use crate::view_parts::view_link::view_link;

/// The Explore view.
#[component]
pub fn Explore() -> impl IntoView {
    let app = App::current();
    let beaten_by = app.slice(|state| state.beaten_by);
    let has_front = app.slice(front_applies);
    let pointed = RwSignal::new(None);
    view! {
        <div class="first-screen">
            <div class="welcome">
                <p>"See what an error-correcting code gains on a link, and what it costs."</p>
                {view_link(View::Choose, "Choose a code")}
                {view_link(View::Histogram, "Check a port")}
                {view_link(View::Learn, "Learn how it works")}
            </div>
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
                <SecondChart pointed />
            </div>
        </div>
        {move || beaten_by.get().then(BeatenBy)}
        <SimulatedFrames />
        {move || has_front.get().then(|| view! { <FrontTable pointed /> })}
        <Overlays />
    }
}
