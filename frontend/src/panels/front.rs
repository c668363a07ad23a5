//! The shipped front at the chosen rate: its sliders, its chart and its table.

use fec_model::design::Design;
use fec_model::report::Conditions;
use fec_model::search::Family;
use leptos::prelude::*;

use crate::app::App;
use crate::chart::Chart;
use crate::format;
use crate::plots::{self, fronts};
use crate::state::{LATENCY_RANGE, Rate, View};
use crate::widgets::{Label, Slider, TableCard};

const RATE: Label = Label::new("Rate", "The front holds the designs within 0.005 of this overall code rate.");
const LATENCY_CAP: Label = Label::new(
    "Latency cap",
    "The bold curve and the table hold the designs whose block is at most this long.",
);

/// The sliders for the rate and the latency cap.
#[component]
pub fn FrontSliders() -> impl IntoView {
    let app = App::current();
    let (rate, max_latency) =
        (app.slice(|state| state.rate.value()), app.slice(|state| state.max_latency as f64));
    let latencies = (*LATENCY_RANGE.start() as f64, *LATENCY_RANGE.end() as f64);
    // Once the rate has moved, every front is fetched, so that further moves show at once.
    Effect::new(move |first: Option<f64>| {
        let first = first.unwrap_or(rate.get());
        if rate.get() != first {
            Rate::all().for_each(|rate| drop(app.data.front(rate, Family::All)));
        }
        first
    });
    view! {
        <Slider
            label=RATE
            range=Rate::range()
            step=0.01
            value=rate
            text=|rate| format!("{rate:.2}")
            choose=app.chooser("rate")
        />
        <Slider
            label=LATENCY_CAP
            range=latencies
            step=1000.0
            value=max_latency
            text=format::kilobits
            choose=app.chooser("max_latency")
        />
    }
}

/// Says so when the front's rate or conditions are not those of the current design.
#[component]
pub fn FrontRemarks() -> impl IntoView {
    let app = App::current();
    let own_rate = app.slice(|state| Rate::holding(state.design.rate()).filter(|own| *own != state.rate));
    let shipped = Conditions::default();
    let differ = app.slice(move |state| {
        let own = state.conditions;
        (own.metric, own.target, own.link_ber) != (shipped.metric, shipped.target, shipped.link_ber)
    });
    view! {
        {move || {
            own_rate
                .get()
                .map(|own| {
                    view! {
                        <button type="button" class="link" on:click=move |_| app.state.write().rate = own>
                            {format!("Show this design's rate, {own}")}
                        </button>
                    }
                })
        }}
        <p class="hint" hidden=move || !differ.get()>
            {format!("The fronts and their markers are at {}. ", plots::conditions_text(&shipped))}
            <button
                type="button"
                class="link"
                on:click=move |_| app.state.update(|state| (state.view, state.search) = (View::Search, None))
            >
                "Search under your conditions"
            </button>
        </p>
    }
}

/// Gap against complexity, with its sliders.
#[component]
pub fn Tradeoff(#[prop(default = RwSignal::new(None))] pointed: RwSignal<Option<Design>>) -> impl IntoView {
    let app = App::current();
    let cut = app.slice(|state| (state.rate, state.max_latency));
    let plot = Memo::new(move |_| fronts::by_complexity(app, cut.get().0, cut.get().1, &[]));
    view! {
        <Chart plot on_pick=app.picker() pointed>
            <FrontSliders />
            <FrontRemarks />
        </Chart>
    }
}

/// The front under the latency cap as a table, linked to a chart by `pointed`.
#[component]
pub fn FrontTable(pointed: RwSignal<Option<Design>>) -> impl IntoView {
    let app = App::current();
    let cut = app.slice(|state| (state.rate, state.max_latency));
    let grid = Memo::new(move |_| {
        let (rate, cap) = cut.get();
        let title = format!("The front at rate {rate} under {}", format::kilobits(cap as f64));
        fronts::grid(
            "front",
            title,
            &app.data.front(rate, Family::All),
            |front| front.cut(cap),
            "No design at this rate is that short. Raise the latency cap.",
        )
    });
    let coverage =
        move || app.data.front(cut.get().0, Family::All).ready().map(|front| fronts::coverage(front));
    view! {
        <TableCard grid current=app.design on_pick=app.picker() pointed>
            <p class="hint">{coverage}</p>
        </TableCard>
    }
}
