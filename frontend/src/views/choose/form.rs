//! The budget, and the page's one set of conditions beside it.

use fec_model::choose;
use fec_model::design::Transceiver;
use fec_model::settings::{self, Setting};
use leptos::prelude::*;

use crate::app::App;
use crate::state::budget::Budget;
use crate::view_parts::channel::LossControl;
use crate::view_parts::conditions::TargetControl;
use crate::view_parts::link_group::LinkGroup;
use crate::view_parts::operating_point::PointControl;
use crate::view_parts::setting::{keyed_control, setting_control};
use crate::widgets::{Field, Fold, Label, Segments, Select, Term};

const OUTER: Label = Label::new("Outer code", "Only this outer code: kp4, kr4, RS(544,514) or N,T.");
const SCHEME: Label = Label::new("Scheme", "Only designs with an inner code under this scheme.");
/// The limits that are folded away, beside the outer code and the scheme.
const FURTHER: [&Setting; 5] = [
    &settings::MIN_RATE,
    &settings::MAX_COMPLEXITY,
    &settings::MAX_OUTER_RADIUS,
    &settings::MAX_INNER_RADIUS,
    &settings::MAX_TEST_BITS,
];

fn control(setting: &'static Setting) -> AnyView {
    keyed_control(Budget::key(setting), setting)
}

/// The transceiver's settings, except the receiver, the precoding and the interleaver, which have their own controls.
fn folded() -> impl Iterator<Item = &'static Setting> {
    Transceiver::settings()
        .filter(|setting| ![settings::RECEIVER, settings::PRECODE, settings::INTERLEAVE].contains(setting))
}

/// The control for precoding, which can be searched, on or off.
fn precoding(app: App) -> AnyView {
    let (key, off) = (Budget::key(&settings::PRECODE), Budget::key(&settings::NO_PRECODE));
    let value =
        app.slice(move |state| if state.get(off) == "true" { "false".to_owned() } else { state.get(key) });
    let options = [("", "Searched"), ("true", "On"), ("false", "Off")]
        .map(|(key, text)| (key.to_owned(), text.to_owned()));
    view! { <Segments label=Label::from(&settings::PRECODE) options=options.to_vec() value choose=app.chooser(key) /> }.into_any()
}

/// The modulations that are searched.
fn modulations(app: App) -> AnyView {
    let (setting, key) = (&settings::MODULATIONS, Budget::key(&settings::MODULATIONS));
    let value = app.setting(key);
    let options = Signal::derive(move || {
        let mut lists =
            ["nrz", "pam4", "pam6", "pam8", "pam4,pam6", "nrz,pam4,pam6,pam8"].map(str::to_owned).to_vec();
        lists.extend(Some(value.get()).filter(|own| !lists.contains(own)));
        lists
            .into_iter()
            .map(|list| {
                (
                    list.clone(),
                    list.to_uppercase().replace(',', " or ").replacen(
                        "NRZ or PAM4 or PAM6 or PAM8",
                        "Any",
                        1,
                    ),
                )
            })
            .collect()
    });
    view! {
        <div class="field">
            <Term label=Label::from(setting) />
            <Select name=setting.name options value choose=app.chooser(key) />
        </div>
    }
    .into_any()
}

/// The form for the budget and the conditions.
pub fn form(app: App) -> AnyView {
    let field = move |setting: &Setting, label, placeholder, unit: Signal<&'static str>| {
        let key = Budget::key(setting);
        view! { <Field label value=app.setting(key) apply=app.setter(key) placeholder unit /> }.into_any()
    };
    let plain = move |setting: &Setting, placeholder, unit: &'static str| {
        field(setting, Label::from(setting), placeholder, unit.into())
    };
    // A time is typed with its unit, so "bits" is shown only after a bare number.
    let latency = app.setting(Budget::key(&settings::MAX_LATENCY));
    let bits = Signal::derive(move || if latency.read().ends_with(char::is_numeric) { "bits" } else { "" });
    let summary = |of: fn(&choose::Budget) -> Vec<String>, otherwise: &'static str| {
        app.slice(move |state| {
            Some(of(&state.budget.0).join(", "))
                .filter(|text| !text.is_empty())
                .unwrap_or(otherwise.to_owned())
        })
    };
    let limits = summary(
        |budget| given(budget, FURTHER.into_iter().chain([&settings::OUTER, &settings::SCHEME])),
        "none",
    );
    let transceiver = summary(
        |budget| {
            given(
                budget,
                [&settings::PRECODE, &settings::NO_PRECODE, &settings::INTERLEAVE]
                    .into_iter()
                    .chain(folded()),
            )
        },
        "searched",
    );
    let schemes =
        [("", "Any"), ("mlc", "MLC"), ("bicm", "BICM")].map(|(key, text)| (key.to_owned(), text.to_owned()));
    let scheme = Budget::key(&settings::SCHEME);
    view! {
        <section class="card question" aria-label="Budget and conditions">
            <div class="group">
                <h2>"What you can spend"</h2>
                {plain(&settings::MAX_OVERHEAD, "such as 12.5", "%")}
                {field(&settings::MAX_LATENCY, (&settings::MAX_LATENCY).into(), "100 ns, or bits", bits)}
                {setting_control(&settings::PAYLOAD_GBPS)}
                {modulations(app)}
                <Fold title="More limits" summary=limits>
                    {FURTHER.map(control)}
                    {field(&settings::OUTER, OUTER, "any", Signal::default())}
                    <div class="field">
                        <Term label=SCHEME />
                        <Select name=SCHEME.name options=schemes.to_vec() value=app.setting(scheme) choose=app.chooser(scheme) />
                    </div>
                </Fold>
            </div>
            <div class="group">
                <h2>"What you need"</h2>
                <TargetControl />
                {plain(&settings::MARGIN, "0", "dB")}
                {setting_control(&settings::PCS_CODEWORDS)}
                <Fold title="Transceiver" summary=transceiver>
                    {precoding(app)}
                    {plain(&settings::INTERLEAVE, "searched", "")}
                    {folded().map(control).collect::<Vec<_>>()}
                </Fold>
            </div>
            <div class="group">
                <h2>"What you have"</h2>
                <PointControl />
                <LossControl />
                {control(&settings::RECEIVER)}
                {setting_control(&settings::LINK_BER)}
                <LinkGroup />
            </div>
        </section>
    }
    .into_any()
}

/// Those of `settings` that are set, in words.
fn given(budget: &choose::Budget, settings: impl Iterator<Item = &'static Setting>) -> Vec<String> {
    let pairs = budget.pairs();
    let in_words = |setting: &Setting| {
        let (_, text) = pairs.iter().find(|(key, _)| *key == setting.key)?;
        Some(if text == "true" { setting.name.to_owned() } else { format!("{} {text}", setting.name) })
    };
    settings.filter_map(in_words).collect()
}
