//! The paper's three trade-off figures, live.

use fec_model::search::Family;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::fronts;
use crate::state::COMPLEXITY_RANGE;
use crate::view_parts::front::{FrontSliders, FrontTable, OwnRate, own_conditions};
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
    let (terms, own_rates) =
        (app.slice(|state| state.front_terms()), app.slice(|state| state.front.own_rates));
    let (data, families) = (app.data, [Family::Bicm, Family::Kp4]);
    let by_complexity = fronts::live(app, move || {
        fronts::by_complexity(data, terms.get(), rate.get(), latency.get(), &families)
            .with_cap(complexity.get(), "Complexity cap")
    });
    let by_rate = fronts::live(app, move || {
        fronts::by_rate(data, terms.get(), own_rates.get(), latency.get(), complexity.get())
    });
    let by_latency = fronts::live(app, move || {
        fronts::by_latency(data, terms.get(), rate.get(), complexity.get())
            .with_cap(latency.get() as f64 / 1000.0, "Latency cap")
    });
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
                    apply=app.setter("max_complexity")
                />
                <OwnRate />
            </div>
        </section>
        <div class="three-figures">
            <Chart plot=by_complexity on_pick=app.picker() on_action=own_conditions(app, false) pointed />
            <Chart plot=by_rate on_pick=app.picker() on_action=own_conditions(app, true) />
            <Chart plot=by_latency on_pick=app.picker() on_action=own_conditions(app, false) />
        </div>
        <FrontTable pointed />
    }
}
