//! The front at the chosen rate: its sliders, its chart and its table.

use fec_model::design::Design;
use fec_model::paper::LATENCY_CAPS;
use fec_model::search::Family;
use fec_model::settings::CHARGE_PAD;
use leptos::prelude::*;

use super::front_table::MemberTable;
use super::setting::setting_control;
use crate::app::App;
use crate::chart_kit::Chart;
use crate::format;
use crate::result_plots::fronts::{self, Listing};
use crate::state::{LATENCY_RANGE, Rate, View};
use crate::widgets::{Label, Slider};

const RATE: Label = Label::new(
    "Rate",
    "The Pareto front holds the designs within 0.005 of this overall code rate that no other beats in gap, complexity and latency at once.",
);
const LATENCY_CAP: Label = Label::new(
    "Latency cap",
    "The bold curve and the table hold the designs whose block is at most this long.",
);

/// The sliders for the rate and the latency cap. Pointing at one or focusing it prefetches the fronts that it needs.
#[component]
pub fn FrontSliders() -> impl IntoView {
    let app = App::current();
    let rate = app.slice(|state| state.rate);
    let max_latency = app.slice(|state| state.max_latency as f64);
    let latencies = (*LATENCY_RANGE.start() as f64, *LATENCY_RANGE.end() as f64);
    let (every_rate, whole_front) = (RwSignal::new(false), RwSignal::new(None));
    let is_shipped = app.slice(|state| fronts::is_shipped(&state.front_conditions()));
    Effect::new(move || {
        if !is_shipped.get() {
            return;
        }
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
                apply=app.setter("rate")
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
                apply=app.setter("max_latency")
            />
        </div>
    }
}

/// Offers the current design's rate, when the front is at another.
#[component]
pub fn OwnRate() -> impl IntoView {
    let app = App::current();
    let own_rate = app.slice(|state| {
        Rate::holding(state.design.block_rate(state.front.charge_pad)).filter(|own| *own != state.rate)
    });
    let offer = move |own: Rate| {
        view! {
            <button type="button" class="link" on:click=move |_| app.state.write().rate = own>
                {format!("Show this design's rate, {own}")}
            </button>
        }
    };
    move || own_rate.get().map(offer)
}

/// The action of a front's notice. On AWGN it recomputes the front under the side panel's conditions. Other lines have
/// no gap, so it opens Choose.
pub fn own_conditions(app: App, every_rate: bool) -> Callback<()> {
    Callback::new(move |()| {
        app.state.update(|state| match state.scenario.link.is_awgn() {
            true => {
                (state.front.own_conditions, state.front.own_rates) =
                    (true, state.front.own_rates || every_rate)
            }
            false => state.view = View::Choose,
        })
    })
}

/// Gap against complexity, with its sliders.
#[component]
pub fn Tradeoff(#[prop(default = RwSignal::new(None))] pointed: RwSignal<Option<Design>>) -> impl IntoView {
    let app = App::current();
    let cut = app.slice(|state| (state.front_conditions(), state.rate, state.max_latency));
    let plot = fronts::live(app, move || {
        let (terms, rate, cap) = cut.get();
        fronts::by_complexity(app.data, terms, rate, cap, &[])
    });
    view! {
        <Chart plot on_pick=app.picker() on_action=own_conditions(app, false) pointed>
            <FrontSliders />
            <OwnRate />
        </Chart>
    }
}

/// The front under the latency cap as a table, linked to a chart by `pointed`.
#[component]
pub fn FrontTable(pointed: RwSignal<Option<Design>>) -> impl IntoView {
    let app = App::current();
    let cut = app.slice(|state| (state.front_conditions(), state.rate, state.max_latency));
    let front = move || {
        let (terms, rate, cap) = cut.get();
        fronts::front(app.data, &terms, rate, Family::All, Some(cap))
    };
    let listing = Memo::new(move |_| {
        let ((terms, rate, cap), front) = (cut.get(), front());
        let too_short = || "No design at this rate is that short. Raise the latency cap.".to_owned();
        Listing {
            name: "front",
            title: format!(
                "Pareto front at rate {rate}, with latency up to {}",
                format::kilobits(cap as f64)
            ),
            terms,
            members: front.ready().map(|front| front.cut(cap)).unwrap_or_default(),
            status_text: front.status_text("the front").unwrap_or_else(too_short),
        }
    });
    let query = Signal::derive(move || fronts::query(&cut.get().0, cut.get().1, Family::All));
    let coverage = Signal::derive(move || front().ready().map(|front| fronts::coverage(front, &cut.get().0)));
    view! {
        <MemberTable listing query coverage pointed>
            {setting_control(&CHARGE_PAD)}
        </MemberTable>
    }
}
