//! The chart of error rate against the channel, with its choice of units.

use fec_model::units::Axis;
use leptos::prelude::*;

use super::conditions::{TargetControl, metric_options};
use super::simulated::SimulateButton;
use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::error_rates::ErrorRatePlot;
use crate::simulation::Simulation;
use crate::widgets::{Label, Select, Term};

/// The error-rate curves of the current design, the baseline and the pins.
#[component]
pub fn ErrorRates() -> impl IntoView {
    let (app, simulation) = (App::current(), Simulation::current());
    let (x_axis, y_axis) = (app.slice(|state| state.x_axis), app.slice(|state| state.y_axis));
    let chart = ErrorRatePlot::new(app, Signal::derive(move || simulation.tallies.get()));
    let axes = Axis::ALL.map(|axis| (axis.name().to_owned(), axis.label().to_owned())).to_vec();
    let in_other_unit = app.slice(|state| state.scenario.metric != state.y_axis);
    let target = move || {
        view! {
            <TargetControl />
            <p class="hint" hidden=move || !in_other_unit.get()>
                "Give the target in the unit of the y axis, and the thresholds lie on one line."
            </p>
        }
    };
    view! {
        <Chart plot=chart.plot() on_move=move |x| chart.move_point(x) for_slides=target>
            <div class="field">
                {move || view! { <Term label=Label::new("y axis", y_axis.get().definition()) /> }}
                <Select
                    name="y axis"
                    options=metric_options()
                    value=app.setting("y_axis")
                    choose=app.chooser("y_axis")
                />
            </div>
            <div class="field">
                {move || view! { <Term label=Label::new("x axis", x_axis.get().definition()) /> }}
                <Select name="x axis" options=axes value=app.setting("x_axis") choose=app.chooser("x_axis") />
            </div>
            <SimulateButton />
            {move || {
                simulation
                    .failure
                    .get()
                    .map(|cause| {
                        view! {
                            <p class="error" role="alert">
                                {cause}
                            </p>
                        }
                    })
            }}
        </Chart>
    }
    .into_any()
}
