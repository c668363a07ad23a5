//! The controls for the user's line, and for what it was measured with.

use fec_model::report::{OperatingPoint, Report, Scenario};
use fec_model::settings::MEASURED_WITH;
use fec_model::units::Axis;
use leptos::prelude::*;

use crate::app::App;
use crate::state::{State, View};
use crate::widgets::{Field, Label, Select, Term, Toast};

const POINT: Label = Label::new(
    "Your line",
    "The operating point: your line's pre-FEC BER, or its SNR, Es/N0 or Eb/N0 in dB. With it, \
     every design shows its margin and its error rates there.",
);
const MEASURED: Label = Label::new(
    MEASURED_WITH.name,
    "The receiver that counted your pre-FEC BER. It turns that BER into one SNR, so that every design is \
     judged on the same line.",
);

/// The values of `measured_with` that are offered, and their words.
const COUNTERS: [(&str, &str); 4] = [
    ("kp4", "DFE"),
    ("kp4, precoded", "DFE, precoded"),
    ("kp4, MLSE", "MLSE"),
    ("kp4, MLSE, precoded", "MLSE, precoded"),
];

/// Gives a BER that has just been entered to the transceiver in force. In Choose that is the form's own, for as long
/// as the user names no other.
fn attribute(state: &mut State) {
    state.scenario = state.scenario.measured_behind(state.design.transceiver());
    state.scenario.measured_with.take_if(|_| state.view == View::Choose);
}

/// The operating point and its unit. Another unit describes the same line.
#[component]
pub fn PointControl() -> impl IntoView {
    let app = App::current();
    let axis = |state: &State| state.scenario.point.map_or(state.point_axis, |point| point.axis);
    let apply = move |text: String| {
        let state = &mut *app.state.write();
        state.point_axis = axis(state);
        state.set(state.point_axis.setting().key, &text).map(|()| attribute(state))
    };
    let toast = Toast::current();
    // The point as it was given, and as it was last converted: its own unit brings back its own digits.
    let conversion = StoredValue::new(None::<(Scenario, Option<OperatingPoint>)>);
    let choose = move |name: String| {
        let Ok(axis) = name.parse::<Axis>() else { return };
        let now = app.scenario.get_untracked();
        let given =
            conversion.get_value().filter(|(_, last)| *last == now.point).map_or(now, |(given, _)| given);
        let restored = Some(given).filter(|given| given.point.is_some_and(|point| point.axis == axis));
        let point = restored.and_then(|given| given.point);
        let point = point.or_else(|| converted(app.report.read_untracked().ready()?, axis));
        if let (Some(given), None) = (given.point, point) {
            toast.say(format!("Your line at {given} could not be converted: give it again in the new unit."));
        }
        conversion.set_value(point.is_some().then_some((given, point)));
        app.state.update(|state| {
            (state.scenario, state.point_axis) = (state.scenario.with_point(point), axis);
            match restored {
                Some(given) => state.scenario.measured_with = given.measured_with,
                None => state.scenario = state.scenario.measured_behind(state.design.transceiver()),
            }
        });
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
        <MeasuredWith />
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

/// What the line was measured with. It is shown where the designs could read the point differently.
#[component]
fn MeasuredWith() -> impl IntoView {
    let app = App::current();
    let value = app.setting(MEASURED_WITH.key);
    let matters = app.slice(|state| {
        let (scenario, is_usual) =
            (state.scenario, ["", COUNTERS[0].0].contains(&&*state.get(MEASURED_WITH.key)));
        let mut designs = state.pins.placed().map(|(_, pin)| pin).chain([state.design, state.baseline()]);
        let differ = !scenario.link.is_awgn() || designs.any(|design| design.transceiver().precode);
        let is_ber = scenario.point.is_some_and(|point| point.axis == Axis::PreFecBer);
        !is_usual || (is_ber && differ && (state.view != View::Choose || scenario.measured_with.is_some()))
    });
    let left_out =
        app.slice(|state| if state.view == View::Choose { "This receiver" } else { "Each design itself" });
    let options = move || {
        let (value, listed) = (value.get(), COUNTERS.into_iter().chain([("", left_out.get())]));
        let own = listed.clone().all(|(key, _)| key != value).then(|| (value.clone(), value.clone()));
        own.into_iter()
            .chain(listed.map(|(key, words)| (key.to_owned(), words.to_owned())))
            .collect::<Vec<_>>()
    };
    move || {
        matters.get().then(|| {
            view! {
                <div class="field">
                    <Term label=MEASURED />
                    <Select name=MEASURED.name options=Signal::derive(options) value choose=app.chooser(MEASURED_WITH.key) />
                </div>
            }
        })
    }
}
