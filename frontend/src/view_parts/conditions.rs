//! The controls for what a design is asked to do, and where.

use fec_model::report::{OperatingPoint, Report};
use fec_model::settings::{LINK_BER, PAYLOAD_GBPS, PCS_CODEWORDS};
use fec_model::units::{Axis, Metric};
use leptos::prelude::*;

use super::design::preset_options;
use super::link_group::LinkGroup;
use super::setting::setting_control;
use crate::app::App;
use crate::state::{State, preset_of};
use crate::widgets::{Field, Label, Select, Term, Toast};

const TARGET: Label = Label::new(
    "Target",
    "The error rate after decoding that a design has to reach. It sets the required SNR, \
     the gap and the pre-FEC BER threshold.",
);
const POINT: Label = Label::new(
    "Your line",
    "The operating point: your line's pre-FEC BER, or its SNR, Es/N0 or Eb/N0 in dB. With it, \
     every design shows its margin and its error rates there.",
);
const BASELINE: Label = Label::new(
    "Baseline",
    "The design that differences are taken from, under the same conditions. To use one of \
     your own, set it up and press “Use as baseline”.",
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
            preset_of(&state.baseline).is_none().then(|| (state.get("baseline"), state.baseline.to_string()));
        own.into_iter().chain(preset_options()).collect::<Vec<_>>()
    });
    view! {
        <section class="group">
            <h2>"Conditions"</h2>
            <TargetControl />
            <PointControl />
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
        </section>
        <section class="group">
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

/// The operating point and its unit. Another unit describes the same line.
#[component]
pub fn PointControl() -> impl IntoView {
    let app = App::current();
    let axis = |state: &State| state.scenario.point.map_or(state.point_axis, |point| point.axis);
    let apply = move |text: String| {
        let state = &mut *app.state.write();
        state.point_axis = axis(state);
        state.set(state.point_axis.setting().key, &text)
    };
    let toast = Toast::current();
    // The point as it was given, and as it was last converted: its own unit brings back its own digits.
    let conversion = StoredValue::new(None::<(OperatingPoint, Option<OperatingPoint>)>);
    let choose = move |name: String| {
        let Ok(axis) = name.parse::<Axis>() else { return };
        let now = app.scenario.get_untracked().point;
        let given = conversion.get_value().filter(|(_, last)| *last == now).map(|(given, _)| given).or(now);
        let point = given.filter(|given| given.axis == axis);
        let point = point.or_else(|| converted(app.report.read_untracked().ready()?, axis));
        if let (Some(given), None) = (given, point) {
            toast.say(format!("Your line at {given} could not be converted: give it again in the new unit."));
        }
        conversion.set_value(given.zip(Some(point)).filter(|_| point.is_some()));
        app.state.update(|state| (state.scenario.point, state.point_axis) = (point, axis));
    };
    let units = Axis::ALL.map(|axis| (axis.name().to_owned(), axis.setting().name.to_owned())).to_vec();
    let unit = app.slice(move |state| axis(state).name().to_owned());
    view! {
        <Field
            label=POINT
            value=app.slice(move |state| state.get(axis(state).setting().key))
            apply
            placeholder="optional"
        >
            <Select name="Unit of your line" options=units value=unit choose />
        </Field>
    }
    .into_any()
}

/// The line that `report` is at, in another unit and to four or five digits.
fn converted(report: &Report, axis: Axis) -> Option<OperatingPoint> {
    let text = match axis {
        Axis::PreFecBer => format!("{:.3e}", report.line_ber?),
        _ => format!("{:.3}", axis.at_snr(report.snr_db?, report.rate)),
    };
    Some(OperatingPoint::new(axis, axis.setting().number(&text).ok()?))
}
