//! The controls for the target, the link and the baseline.

use fec_model::settings::{LINK_BER, PAYLOAD_GBPS, PCS_CODEWORDS};
use fec_model::units::Metric;
use leptos::prelude::*;

use super::channel::LossControl;
use super::design::preset_options;
use super::link_group::LinkGroup;
use super::operating_point::PointControl;
use super::setting::setting_control;
use crate::app::App;
use crate::state::State;
use crate::widgets::{Field, Label, Select, Term};

const TARGET: Label = Label::new(
    "Target",
    "The error rate after decoding that a design has to reach. It sets the required SNR, \
     the gap and the pre-FEC BER threshold.",
);
const BASELINE: Label = Label::new(
    "Baseline",
    "The design that differences are taken from, under the same conditions. A preset \
     gets this design's receiver, and on a channel with loss its precoding. To use one of your own, set it up and press “Use as baseline”.",
);

/// Every metric as a choice of a list.
pub fn metric_options() -> Vec<(String, String)> {
    Metric::ALL.map(|metric| (metric.name().to_owned(), metric.label().to_owned())).to_vec()
}

/// The conditions, the baseline and the link, for the side panel.
#[component]
pub fn ConditionControls() -> impl IntoView {
    let app = App::current();
    let baselines = app.slice(|state| {
        let own =
            (!state.baseline.is_listed()).then(|| (state.get("baseline"), state.baseline().to_string()));
        own.into_iter().chain(preset_options()).collect::<Vec<_>>()
    });
    view! {
        <section class="group">
            <h2>"Conditions"</h2>
            <TargetControl />
            <PointControl />
            <LossControl />
            {[&LINK_BER, &PAYLOAD_GBPS, &PCS_CODEWORDS].map(setting_control)}
            <div class="field">
                <Term label=BASELINE />
                <Select
                    name=BASELINE.name
                    options=baselines
                    value=app.setting("baseline")
                    choose=app.chooser("baseline")
                />
            </div>
            <LinkGroup />
        </section>
    }
    .into_any()
}

/// The target and its unit.
#[component]
pub fn TargetControl() -> impl IntoView {
    let app = App::current();
    let key = |state: &State| state.scenario.metric.setting().key;
    let apply = move |text: String| {
        let state = &mut *app.state.write();
        state.set(key(state), &text)
    };
    let choose = move |name: String| {
        if let Ok(metric) = name.parse::<Metric>() {
            let state = &mut *app.state.write();
            let _ = state.set(metric.setting().key, &state.get(key(state)));
            state.y_axis = metric;
        }
    };
    let unit = app.slice(|state| state.scenario.metric.name().to_owned());
    view! {
        <Field label=TARGET value=app.slice(move |state| state.get(key(state))) apply>
            <Select name="Unit of the target" options=metric_options() value=unit choose />
        </Field>
    }
    .into_any()
}
