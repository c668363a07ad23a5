//! The best designs by their gap to capacity: the built-in fronts, or one within the user's own limits.

mod own_limits;

use fec_model::search::Family;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::fronts;
use crate::state::{COMPLEXITY_RANGE, View};
use crate::view_parts::front::{FrontSliders, FrontTable, OwnRate, own_conditions};
use crate::widgets::{Label, Segments, Slider};

const COMPLEXITY_CAP: Label = Label::new(
    "Complexity cap",
    "The charts against rate and latency hold the designs with at most this many operations per data bit.",
);

const FRONTS: Label = Label::new(
    "Pareto fronts",
    "The designs that no other beats in gap to capacity, complexity and latency at once. Those for the rates 0.75 to \
     0.93 are built in. Your own limits can narrow the codes, or take another rate.",
);

/// The Trade-offs view.
#[component]
pub fn TradeOffs() -> impl IntoView {
    let has_own_limits = App::current().slice(|state| state.view == View::Search);
    move || if has_own_limits.get() { own_limits::OwnLimits().into_any() } else { BuiltIn().into_any() }
}

/// The switch between the built-in fronts and the user's own limits.
fn halves() -> AnyView {
    let app = App::current();
    let options = [(View::TradeOffs, "Built in"), (View::Search, "Your own limits")];
    let options = options.map(|(view, text)| (view.name(), text.to_owned())).to_vec();
    view! { <Segments label=FRONTS options value=app.setting("view") choose=app.chooser("view") /> }
        .into_any()
}

/// Gap against complexity, against rate and against latency.
#[component]
fn BuiltIn() -> impl IntoView {
    let app = App::current();
    let (rate, latency) = (app.slice(|state| state.rate), app.slice(|state| state.max_latency));
    let complexity = app.slice(|state| state.max_complexity);
    let (terms, own_rates) =
        (app.slice(|state| state.front_conditions()), app.slice(|state| state.front.own_rates));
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
            <header>{halves()}</header>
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
