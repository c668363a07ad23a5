//! The shipped front at the chosen rate: its sliders, its chart and its table.

use fec_model::design::Design;
use fec_model::paper::LATENCY_CAPS;
use fec_model::report::Conditions;
use fec_model::search::Family;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::format;
use crate::result_plots::{self, fronts};
use crate::state::{LATENCY_RANGE, Rate, View};
use crate::widgets::{Label, Slider, TableCard};

const RATE: Label = Label::new("Rate", "The front holds the designs within 0.005 of this overall code rate.");
const LATENCY_CAP: Label = Label::new(
    "Latency cap",
    "The bold curve and the table hold the designs whose block is at most this long.",
);

/// The sliders for the rate and the latency cap. Reaching for one fetches what moving it will need.
#[component]
pub fn FrontSliders() -> impl IntoView {
    let app = App::current();
    let rate = app.slice(|state| state.rate);
    let max_latency = app.slice(|state| state.max_latency as f64);
    let latencies = (*LATENCY_RANGE.start() as f64, *LATENCY_RANGE.end() as f64);
    let (every_rate, whole_front) = (RwSignal::new(false), RwSignal::new(None));
    Effect::new(move || {
        for rate in Rate::all().filter(|_| every_rate.get()) {
            app.data.front_for_cap(rate, Family::All, LATENCY_CAPS[0]);
        }
        if let Some(rate) = whole_front.get() {
            app.data.front(rate, Family::All);
        }
    });
    let reach_rate = move || every_rate.set(true);
    let reach_latency = move || whole_front.set(Some(rate.get_untracked()));
    view! {
        <div class="contents" on:pointerover=move |_| reach_rate() on:focusin=move |_| reach_rate()>
            <Slider
                label=RATE
                range=Rate::range()
                step=0.01
                value=Signal::derive(move || rate.get().value())
                text=|rate| format!("{rate:.2}")
                choose=app.chooser("rate")
            />
        </div>
        <div class="contents" on:pointerover=move |_| reach_latency() on:focusin=move |_| reach_latency()>
            <Slider
                label=LATENCY_CAP
                range=latencies
                step=1000.0
                value=max_latency
                text=format::kilobits
                choose=app.chooser("max_latency")
            />
        </div>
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
    let offer = move |own: Rate| {
        view! {
            <button type="button" class="link" on:click=move |_| app.state.write().rate = own>
                {format!("Show this design's rate, {own}")}
            </button>
        }
    };
    view! {
        {move || own_rate.get().map(offer)}
        <p class="hint" hidden=move || !differ.get()>
            {format!("The fronts and their markers are at {}. ", result_plots::conditions_text(&shipped))}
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
    let plot = fronts::live(app, move || fronts::by_complexity(app.data, cut.get().0, cut.get().1, &[]));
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
    let front = move || app.data.front_for_cap(cut.get().0, Family::All, cut.get().1);
    let grid = Memo::new(move |_| {
        let (rate, cap) = cut.get();
        let title = format!("The front at rate {rate} under {}", format::kilobits(cap as f64));
        fronts::grid(
            "front",
            title,
            &front(),
            |front| front.cut(cap),
            "No design at this rate is that short. Raise the latency cap.",
        )
    });
    let coverage = move || front().ready().map(|front| fronts::coverage(front));
    view! {
        <TableCard grid current=app.design on_pick=app.picker() pointed>
            <p class="hint">{coverage}</p>
        </TableCard>
    }
}
