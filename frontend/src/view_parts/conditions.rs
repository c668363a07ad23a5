//! The controls for what the design is asked to do, and what it is compared with.

use fec_model::units::Metric;
use leptos::prelude::*;

use super::design::preset_options;
use crate::app::App;
use crate::figure_display::defined;
use crate::state::preset_of;
use crate::widgets::{Field, Label, Select, Term};

const TARGET: Label = Label::new(
    "Target",
    "The error rate after decoding that the design has to reach. It sets the required SNR, \
     the gap and the pre-FEC BER threshold.",
);
const BASELINE: Label = Label::new(
    "Baseline",
    "The design that differences are taken from, under the same target and link BER. To use \
     one of your own, set it up and press “Use as baseline”.",
);

/// Every metric as a choice of a list.
pub fn metric_options() -> Vec<(String, String)> {
    Metric::ALL.map(|metric| (metric.name().to_owned(), metric.label().to_owned())).to_vec()
}

/// The target, the link, the Ethernet settings and the baseline.
#[component]
pub fn ConditionControls() -> impl IntoView {
    let app = App::current();
    let target = app.slice(|state| state.get(&state.target_key()));
    let set_target = move |text: String| {
        let key = app.state.read_untracked().target_key();
        app.state.write().set(&key, &text)
    };
    let choose_metric = move |name: String| {
        if let Ok(metric) = name.parse() {
            app.state.update(|state| (state.conditions.metric, state.y_axis) = (metric, metric));
        }
    };
    let baselines = app.slice(|state| {
        let own =
            preset_of(&state.baseline).is_none().then(|| (state.get("baseline"), state.baseline.to_string()));
        own.into_iter().chain(preset_options()).collect::<Vec<_>>()
    });
    let field = move |name, key| {
        let label = defined(name, key);
        view! { <Field label value=app.setting(key) apply=app.setter(key) /> }
    };
    view! {
        <section class="group">
            <h2>"Conditions"</h2>
            <Field label=TARGET value=target apply=set_target>
                <Select
                    name="Unit of the target"
                    options=metric_options()
                    value=app.slice(|state| state.conditions.metric.name().to_owned())
                    choose=choose_metric
                />
            </Field>
            {field("Link BER", "link_ber")}
            {field("Payload (Gbit/s)", "payload_gbps")}
            {field("PCS codewords", "pcs_codewords")}
            <div class="field">
                <Term label=BASELINE />
                <Select
                    name=BASELINE.name
                    options=baselines
                    value=app.setting("baseline")
                    choose=app.chooser("baseline")
                />
            </div>
        </section>
    }
    .into_any()
}
