//! The paper's three trade-off figures, live.

use fec_model::search::Family;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::fronts;
use crate::state::COMPLEXITY_RANGE;
use crate::view_parts::front::{FrontRemarks, FrontSliders, FrontTable};
use crate::widgets::{Label, Slider};

const COMPLEXITY_CAP: Label = Label::new(
    "Complexity cap",
    "The charts against rate and latency hold the designs with at most this many operations per data bit.",
);

/// The Trade-offs view.
#[component]
pub fn TradeOffs() -> impl IntoView {
    let app = App::current();
    let (rate, latency) = (app.slice(|state| state.rate), app.slice(|state| state.max_latency));
    let complexity = app.slice(|state| state.max_complexity);
    let (data, families) = (app.data, [Family::Bicm, Family::Kp4]);
    let by_complexity =
        fronts::live(app, move || fronts::by_complexity(data, rate.get(), latency.get(), &families));
    let by_rate = fronts::live(app, move || fronts::by_rate(data, latency.get(), complexity.get()));
    let by_latency = fronts::live(app, move || fronts::by_latency(data, rate.get(), complexity.get()));
    let pointed = RwSignal::new(None);
    view! {
        <section class="card">
            <div class="options">
                <FrontSliders />
                <Slider
                    label=COMPLEXITY_CAP
                    range=COMPLEXITY_RANGE.into_inner()
                    step=1.0
                    value=complexity
                    text=|cap| format!("{cap} ops/bit")
                    choose=app.chooser("max_complexity")
                />
                <FrontRemarks />
            </div>
        </section>
        <div class="three-figures">
            <Chart plot=by_complexity on_pick=app.picker() pointed />
            <Chart plot=by_rate on_pick=app.picker() />
            <Chart plot=by_latency on_pick=app.picker() />
        </div>
        <FrontTable pointed />
    }
}
