//! The controls for every parameter of the design.

use fec_model::design::PRESETS;
use fec_model::figures::BLOCK_TIME;
use fec_model::settings::{CODEWORDS, DESIGN, MODULATION, PRESET, SCHEME};
use leptos::prelude::*;

use super::setting::setting_control;
use crate::app::App;
use crate::design_edits::Parameter;
use crate::format;
use crate::state::{NO_INNER, State, preset_of};
use crate::widgets::{Field, Label, Segments, Select, Stepper, Term};

/// Every preset as a choice of a list.
pub fn preset_options() -> Vec<(String, String)> {
    let text = |name: &str| if name.starts_with('k') { name.to_uppercase() } else { name.to_owned() };
    PRESETS.iter().map(|preset| (preset.name.to_owned(), text(preset.name))).collect()
}

/// The outer code, the inner code and the interleaver.
#[component]
pub fn CodeControls() -> impl IntoView {
    let app = App::current();
    let design = app.design;
    let inner = move || design.get().inner();
    let has_inner = Memo::new(move |_| inner().is_some());
    // For RS alone, M only sets the words in a frame, so its control is shown only if a URL has set it.
    let has_frames = Memo::new(move |_| has_inner.get() || design.get().outer_words() > 1);
    let has_chase = Memo::new(move |_| inner().is_some_and(|inner| inner.radius() > 0));
    let radii = [(NO_INNER, "None"), ("0", "SPC"), ("1", "1"), ("2", "2"), ("3", "3")]
        .map(|(key, text)| (key.to_owned(), text.to_owned()));
    let radius = Parameter::InnerRadius.setting();
    view! {
        <section class="group">
            <h2>"Outer code" <span>{move || design.get().outer().to_string()}</span></h2>
            {[Parameter::OuterLength, Parameter::OuterRadius, Parameter::SymbolBits].map(stepper)}
        </section>
        <section class="group">
            <h2>"Inner code" <span>{move || inner().map(|inner| inner.to_string())}</span></h2>
            <Segments
                label=radius.into()
                options=radii.to_vec()
                value=app.setting(radius.key)
                choose=app.chooser(radius.key)
            />
            {move || has_inner.get().then(|| [setting_control(&SCHEME), stepper(Parameter::InnerLength)])}
            {move || has_chase.get().then(|| [Parameter::TestBits, Parameter::FieldBits].map(stepper))}
        </section>
        <section class="group">
            <h2>"Interleaver" <span>{move || has_inner.get().then_some("m follows from M")}</span></h2>
            {move || has_frames.get().then(|| stepper(Parameter::OuterWords))}
            {move || if has_inner.get() { stepper(Parameter::InnerWords) } else { codewords(app) }}
        </section>
    }
    .into_any()
}

/// How many words RS alone interleaves, and how long they take.
fn codewords(app: App) -> AnyView {
    let latency = app.slice(|state| {
        let mut transceiver = state.design.transceiver();
        let words =
            *transceiver.codewords.insert(state.scenario.link.for_design(&state.design).pcs_codewords);
        let design = state.design.with_transceiver(transceiver).ok()?;
        let time_ns = design.latency_ns(state.scenario.payload_gbps?);
        Some(format!(
            "{words}-way interleaving takes {} bits, {}.",
            format::grouped(design.latency_bits()),
            BLOCK_TIME.text(time_ns)
        ))
    });
    view! {
        {setting_control(&CODEWORDS)}
        <p class="hint about">{latency}</p>
    }
    .into_any()
}

/// The hint under the design's name, and whether to highlight it.
fn about(state: &State) -> (String, bool) {
    let moved = state.edited().moved();
    match (preset_of(&state.design.ideal()), state.design.outer().other_reading()) {
        _ if !moved.is_empty() => (format!("That also moved {}.", moved.join(", ")), true),
        (Some(preset), _) => (preset.about.to_owned(), false),
        (None, Some(ambiguity)) if state.edits.is_none() => (format::sentence(&ambiguity), true),
        (None, _) => ("A design of your own. Pin it to keep it for comparison.".to_owned(), false),
    }
}

/// The list of presets, and the box for a design's name or title.
#[component]
pub fn NamedDesign() -> impl IntoView {
    let app = App::current();
    let (preset, about) = (app.setting(PRESET.key), app.slice(about));
    let options = move || {
        let custom = preset.read().is_empty().then(|| (String::new(), "Custom".to_owned()));
        custom.into_iter().chain(preset_options()).collect::<Vec<_>>()
    };
    view! {
        <section class="group wide">
            <div class="field">
                <Term label=Label::from(&PRESET) />
                <Select name=PRESET.name options=Signal::derive(options) value=preset choose=app.chooser(PRESET.key) />
            </div>
            <Field
                label=Label::new("Or by name", DESIGN.definition)
                value=String::new()
                apply=app.setter(DESIGN.key)
                placeholder="RS(528,514), or a title"
            />
            {setting_control(&MODULATION)}
            <p class="hint about" class:moved=move || about.read().1 aria-live="polite">
                {move || about.get().0}
            </p>
        </section>
    }
}

fn stepper(parameter: Parameter) -> AnyView {
    let app = App::current();
    let value = Memo::new(move |_| parameter.of(&app.design.get()).unwrap_or_default());
    let offering = app.slice(move |state| state.edited().offering(parameter));
    let valid = Memo::new(move |_| parameter.values(&offering.get()));
    let stops = parameter
        .stops(&offering.get_untracked())
        .map(|_| Memo::new(move |_| parameter.stops(&offering.get()).unwrap_or_default()));
    let asked = app.slice(move |state| state.edited().overruled(parameter));
    let apply = app.setter(parameter.setting().key);
    view! { <Stepper label=parameter.label() value valid stops asked apply /> }.into_any()
}
