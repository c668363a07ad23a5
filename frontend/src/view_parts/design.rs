//! The controls for every parameter of the design.

use fec_model::design::{Design, PRESETS, Preset, Scheme};
use leptos::prelude::*;

use crate::app::App;
use crate::design_edits::{self, Parameter};
use crate::state::{Rate, preset_of};
use crate::widgets::{Label, Segments, Select, Stepper, Term};

const PRESET: Label =
    Label::new("Preset", "A named design to start from: an Ethernet code, or a row of the paper's Table II.");
const SCHEME: Label = Label::new(
    "Scheme",
    "MLC protects only the less reliable bit of each PAM4 symbol with the inner code, and \
     reads the other once that is known. BICM protects both bits of Gray-labelled symbols.",
);
const NO_INNER: &str = "none";
/// The sliders of M and m reach this M, or further if that would leave them few steps.
const SLIDER_OUTER_WORDS: u32 = 64;

/// Every preset as a choice of a list.
pub fn preset_options() -> Vec<(String, String)> {
    PRESETS.iter().map(|preset| (preset.name.to_owned(), preset.name.to_owned())).collect()
}

/// The preset list, the outer code, the inner code and the interleaver.
#[component]
pub fn DesignControls() -> impl IntoView {
    let app = App::current();
    let design = app.design;
    let inner = move || design.get().inner();
    let has_inner = Memo::new(move |_| inner().is_some());
    let has_chase = Memo::new(move |_| inner().is_some_and(|inner| inner.radius() > 0));
    let apply = move |changed: Result<Design, _>| changed.into_iter().for_each(|design| app.load(design));
    let choose_radius = move |text: String| match text.parse() {
        Ok(radius) => apply(Parameter::InnerRadius.set(&design.get_untracked(), radius)),
        Err(_) => apply(design_edits::without_inner(&design.get_untracked())),
    };
    let choose_scheme = move |text: String| {
        apply(text.parse().and_then(|scheme| design_edits::with_scheme(&design.get_untracked(), scheme)))
    };
    let radii = [(NO_INNER, "None"), ("0", "SPC"), ("1", "1"), ("2", "2"), ("3", "3")]
        .map(|(key, text)| (key.to_owned(), text.to_owned()));
    let schemes = [Scheme::Mlc, Scheme::Bicm].map(|scheme| (scheme.name().to_owned(), scheme.to_string()));
    view! {
        <Presets />
        <section class="group">
            <h2>"Outer code" <span>{move || design.get().outer().to_string()}</span></h2>
            {[Parameter::OuterLength, Parameter::OuterRadius, Parameter::SymbolBits].map(stepper)}
        </section>
        <section class="group">
            <h2>"Inner code" <span>{move || inner().map(|inner| inner.to_string())}</span></h2>
            <Segments
                label=Parameter::InnerRadius.label()
                options=radii.to_vec()
                value=Signal::derive(move || {
                    inner().map_or(NO_INNER.to_owned(), |inner| inner.radius().to_string())
                })
                choose=choose_radius
            />
            {move || {
                has_inner
                    .get()
                    .then(|| {
                        view! {
                            <Segments
                                label=SCHEME
                                options=schemes.to_vec()
                                value=Signal::derive(move || {
                                    inner().map(|inner| inner.scheme().name().to_owned()).unwrap_or_default()
                                })
                                choose=choose_scheme
                            />
                            {stepper(Parameter::InnerLength)}
                        }
                    })
            }}
            {move || has_chase.get().then(|| [Parameter::TestBits, Parameter::FieldBits].map(stepper))}
        </section>
        <section class="group">
            <h2>"Interleaver" <span>"balances itself"</span></h2>
            {stepper(Parameter::OuterWords)}
            {move || has_inner.get().then(|| stepper(Parameter::InnerWords))}
        </section>
    }
    .into_any()
}

#[component]
fn Presets() -> impl IntoView {
    let app = App::current();
    let preset = Memo::new(move |_| preset_of(&app.design.get()));
    let options = move || {
        let custom = preset.get().is_none().then(|| (String::new(), "Custom".to_owned()));
        custom.into_iter().chain(preset_options()).collect::<Vec<_>>()
    };
    let choose = move |name: String| {
        if let Ok(design) = Preset::find(&name).map(Preset::design) {
            let mut state = app.state.write();
            state.design = design;
            state.rate = Rate::holding(design.rate()).unwrap_or(state.rate);
        }
    };
    view! {
        <section class="group">
            <div class="field">
                <Term label=PRESET />
                <Select
                    name=PRESET.name
                    options=Signal::derive(options)
                    value=Signal::derive(move || preset.get().map_or("", |preset| preset.name).to_owned())
                    choose
                />
            </div>
            <p class="hint about">
                {move || {
                    preset
                        .get()
                        .map_or(
                            "A design of your own. Pin it to keep it for comparison.",
                            |preset| preset.about,
                        )
                }}
            </p>
        </section>
    }
}

fn stepper(parameter: Parameter) -> AnyView {
    let app = App::current();
    let value = Memo::new(move |_| parameter.of(&app.design.get()).unwrap_or_default());
    let valid = Memo::new(move |_| parameter.values(&app.design.get()));
    let slider_steps = Signal::derive(move || match parameter {
        Parameter::OuterWords | Parameter::InnerWords => {
            let within = valid.read().len() * SLIDER_OUTER_WORDS as usize / Design::MAX_OUTER_WORDS as usize;
            (within + 1).max(8).min(valid.read().len())
        }
        _ => valid.read().len(),
    });
    let apply = move |text: String| {
        parameter.typed(&app.design.get_untracked(), &text).map(|design| app.load(design))
    };
    view! { <Stepper label=parameter.label() value valid slider_steps apply /> }.into_any()
}
