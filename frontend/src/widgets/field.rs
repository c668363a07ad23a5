//! Controls with a box to type in. They apply what is typed at once, and say what is wrong with it.

use fec_model::quantity::{self, Unit};
use leptos::prelude::*;

use super::draft::{Apply, Draft, Track};
use super::{Label, Term};

/// A labelled text field. Its children stand between the label and the box.
#[component]
pub fn Field(
    label: Label,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] apply: Apply,
    /// What an empty box means, or an example.
    #[prop(optional)]
    placeholder: &'static str,
    /// The unit, which is shown after the box.
    #[prop(optional, into)]
    unit: Signal<&'static str>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let draft = Draft::new(value, apply);
    view! {
        <div class="field">
            <Term label />
            {children.map(|children| children())}
            {draft.input(label.text(), placeholder, None)}
            <span class="hint" hidden=move || unit.get().is_empty()>{move || unit.get()}</span>
            {draft.message()}
        </div>
    }
    .into_any()
}

/// A whole number that is typed, stepped or dragged through its `valid` values, which rise.
#[component]
pub fn Stepper(
    label: Label,
    value: Memo<u32>,
    valid: Memo<Vec<u32>>,
    /// The valid values that its slider stops at, if it has one.
    stops: Option<Memo<Vec<u32>>>,
    /// The value that was asked for, where a rule forced another.
    asked: Memo<Option<u32>>,
    #[prop(into)] apply: Apply,
) -> impl IntoView {
    let draft = Draft::new(Signal::derive(move || value.get().to_string()), apply);
    let place = move |values: Memo<Vec<u32>>| values.read().partition_point(|each| *each < value.get());
    let step = Callback::new(move |by: isize| {
        let next = untrack(|| valid.read().get(place(valid).checked_add_signed(by)?).copied());
        if let Some(next) = next {
            draft.choose(next.to_string());
        }
    });
    let slider = stops.map(|stops| {
        let track = Track {
            first: 0.0,
            last: Signal::derive(move || stops.read().len().saturating_sub(1) as f64),
            step: 1.0,
            at: Signal::derive(move || place(stops) as f64),
            skipped: true,
        };
        let stop = move |at: String| Some(stops.read_untracked().get(at.parse::<usize>().ok()?)?.to_string());
        draft.range(format!("Slide {}", label.symbol), track, Callback::new(stop))
    });
    let button = move |verb: &str, sign: &'static str, by: isize| {
        view! {
            <button
                type="button"
                tabindex="-1"
                aria-label=format!("{verb} {}", label.symbol)
                on:click=move |_| step.run(by)
            >
                {sign}
            </button>
        }
    };
    view! {
        <div class="field stepped">
            <Term label />
            <span class="asked">{move || asked.get().map(|asked| format!("asked {asked}"))}</span>
            <span class="stepper">
                {button("Lower", "−", -1)} {draft.input(label.text(), "", Some(step))}
                {button("Raise", "+", 1)}
            </span>
            {slider}
            {draft.message()}
        </div>
    }
    .into_any()
}

/// A labelled slider over `range`, and a box that shows its value as `text` formats it.
#[component]
pub fn Slider(
    label: Label,
    range: (f64, f64),
    step: f64,
    #[prop(into)] value: Signal<f64>,
    text: fn(f64) -> String,
    #[prop(into)] choose: Callback<String>,
    /// A parser for what is typed, if that may be more than a number in the range.
    #[prop(optional)]
    apply: Option<Apply>,
) -> impl IntoView {
    let value = Memo::new(move |_| value.get());
    let (least, most) = (text(range.0), text(range.1));
    let style = format!("--digits:{}ch", most.chars().count());
    let take = move |typed: String| {
        let use_range = || format!("use {least} to {most}");
        let number = read_like(&typed, &most).map_err(|cause| format!("{cause}: {}", use_range()))?;
        if !(range.0..=range.1).contains(&number) {
            return Err(format!("{} {} is out of range: {}", label.name, typed.trim(), use_range()));
        }
        choose.run(number.to_string());
        match (value.get_untracked() - number).abs() <= 1e-6 * step {
            true => Ok(()),
            false => Err(format!("{} goes in steps of {step}: {}", label.name, use_range())),
        }
    };
    let shown = Signal::derive(move || text(value.get()));
    let draft = Draft::new(shown, apply.unwrap_or_else(|| Callback::new(take)));
    let track = Track { first: range.0, last: range.1.into(), step, at: value.into(), skipped: false };
    view! {
        <div class="field slider" style=style>
            <Term label />
            {draft.range(label.text(), track, Callback::new(Some))}
            {draft.input(label.text(), "", None)}
            {draft.message()}
        </div>
    }
    .into_any()
}

/// The number in `typed`, in the unit that `example` is written in.
fn read_like(typed: &str, example: &str) -> Result<f64, String> {
    match quantity::unit_of(example) {
        Some(unit) => quantity::read(typed, unit),
        None => {
            let unit = example.split_once(' ').map_or("", |(_, unit)| unit);
            quantity::read(typed.trim().strip_suffix(unit).unwrap_or(typed), Unit::Plain)
        }
    }
}
