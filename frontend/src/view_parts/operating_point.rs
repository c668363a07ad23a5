//! The controls for the user's line, and for what it was measured with.

use fec_model::design::{Design, Modulation};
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
     judged on the same line. With a channel loss, it is also the signal that the loss and every SNR refer to.",
);

/// The transceivers that are offered for `measured_with`, and their words.
const TRANSCEIVERS: [(&str, &str); 4] = [
    ("", "DFE"),
    (", precoded", "DFE, precoded"),
    (", MLSE", "MLSE"),
    (", MLSE, precoded", "MLSE, precoded"),
];

/// The values of `measured_with` that are offered, and their words: KP4 behind each transceiver, on PAM4 and on the
/// modulations of the design and of the present value.
fn measurement_options(state: &State) -> Vec<(String, String)> {
    let used = [Some(state.design), state.scenario.measured_with()]
        .map(|design| design.map(|design| design.modulation()));
    let offered =
        Modulation::ALL.iter().filter(|&&each| each == Modulation::Pam4 || used.contains(&Some(each)));
    let option = |modulation: Modulation, (transceiver, words): (&str, &str)| {
        let name = format!("kp4, {modulation}{transceiver}").parse::<Design>().ok()?.name();
        Some((
            name,
            if modulation == Modulation::Pam4 { words.to_owned() } else { format!("{modulation}, {words}") },
        ))
    };
    offered
        .flat_map(|&modulation| TRANSCEIVERS.map(|transceiver| option(modulation, transceiver)))
        .flatten()
        .collect()
}

/// Records which transceiver measured the BER that was just entered. It is the current design's, or in Choose the
/// form's.
fn attribute(state: &mut State) {
    state.scenario = match state.view {
        View::Choose => state.scenario.with_measurement(None),
        _ => state.scenario.measured_behind(&state.design),
    };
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
    // This keeps the point as it was given and as it was last converted, so that returning to its unit restores its
    // digits.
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
                Some(given) => state.scenario = state.scenario.with_measurement(given.measured_with()),
                None => state.scenario = state.scenario.measured_behind(&state.design),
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
        // With a loss, the point's BER is that of the measured signal. The report has only its own design's, so it
        // cannot convert.
        Axis::PreFecBer if report.baud_ratio.is_some_and(|ratio| ratio != 1.0) => return None,
        Axis::PreFecBer => format!("{:.3e}", report.line_ber?),
        _ => format!("{:.3}", axis.at_snr_of(report.snr_db?, &report.link().signal_of_snr(&report.design))),
    };
    Some(OperatingPoint::new(axis, axis.setting().number(&text).ok()?))
}

/// What the line was measured with. It is shown where the designs could read the point differently.
#[component]
fn MeasuredWith() -> impl IntoView {
    let app = App::current();
    let value = app.setting(MEASURED_WITH.key);
    let matters = app.slice(|state| {
        let (scenario, is_usual) = (state.scenario, ["", "kp4"].contains(&&*state.get(MEASURED_WITH.key)));
        let mut designs = state.pins.placed().map(|(_, pin)| pin).chain([state.design, state.baseline()]);
        let differ = !scenario.link.is_awgn()
            || designs.any(|design| design.transceiver().precode || design.modulation() != Modulation::Pam4);
        let is_ber = scenario.point.is_some_and(|point| point.axis == Axis::PreFecBer);
        !is_usual || (is_ber && differ && (state.view != View::Choose || scenario.measured_with().is_some()))
    });
    let options = app.slice(|state| {
        let left_out = match (state.view, state.scenario.link.has_loss()) {
            (View::Choose, _) => "This receiver",
            (_, true) => "KP4 on PAM4, DFE",
            (_, false) => "Each design itself",
        };
        let (value, mut listed) = (state.get(MEASURED_WITH.key), measurement_options(state));
        listed.push((String::new(), left_out.to_owned()));
        let own = listed.iter().all(|(key, _)| *key != value).then(|| (value.clone(), value));
        own.into_iter().chain(listed).collect::<Vec<_>>()
    });
    move || {
        matters.get().then(|| {
            view! {
                <div class="field">
                    <Term label=MEASURED />
                    <Select name=MEASURED.name options value choose=app.chooser(MEASURED_WITH.key) />
                </div>
            }
        })
    }
}
