//! The dialog in which a chart is made into a slide, beside the picture as it will be saved.

use fec_model::quantity::{self, Unit};
use leptos::html::Dialog;
use leptos::prelude::*;

use super::frame::{Frame, Zoom};
use super::plot::Scale;
use super::slide::slide;
use super::wording::{NameBox, TITLE_LENGTH, Words, known_name};
use super::{Caption, Notes, Plot, Series, Wordings};
use crate::format;
use crate::widgets::{Field, Label, Segments};

const NOTES: Label = Label::new(
    "Notes",
    "Full notes give the conditions and the definitions, and short ones the conditions alone. With none, the \
     legend has names only.",
);
const LIMIT_HELP: &str = "One end of the axis. Typing one fixes all four, as zooming does.";
const LIMITS: [Label; 4] = [
    Label::new("x from", LIMIT_HELP),
    Label::new("x to", LIMIT_HELP),
    Label::new("y from", LIMIT_HELP),
    Label::new("y to", LIMIT_HELP),
];

/// The parts of a chart that its editor works on.
#[derive(Clone, Copy)]
pub struct EditedChart {
    /// The plot as its view made it.
    pub original: Signal<Plot>,
    /// The plot with the user's changes.
    pub shown: Memo<Plot>,
    pub frame: Memo<Frame>,
    pub zoom: Memo<Option<Zoom>>,
    pub caption: Memo<Caption>,
    pub set_zoom: Callback<Option<Zoom>>,
    pub save: Callback<&'static str>,
}

/// The four edges in the order of [`LIMITS`].
fn edges(frame: &Frame) -> [f64; 4] {
    [frame.x.value(0.0), frame.x.value(1.0), frame.y.value(0.0), frame.y.value(1.0)].map(format::six_digits)
}

fn written(scale: Scale, value: f64) -> String {
    if scale == Scale::Log { format::short_scientific(value) } else { value.to_string() }
}

/// The zoom with one of these edges moved to `text`, or the cause and the fix.
fn with_edge(mut edges: [f64; 4], index: usize, scale: Scale, text: &str) -> Result<Zoom, String> {
    let (name, example) = (LIMITS[index].name, written(scale, edges[index]));
    let unit = if scale == Scale::Log { Unit::Probability } else { Unit::Plain };
    let read =
        quantity::read(text, unit).or_else(|cause| quantity::read(text, Unit::Decibels).map_err(|_| cause));
    let value = read.map_err(|cause| format!("{name}: {cause}; write it like {example}"))?;
    if scale == Scale::Log && value <= 0.0 {
        return Err(format!("this axis is logarithmic, so {name} must be above 0: write it like {example}"));
    }
    edges[index] = value;
    Zoom::new((edges[0], edges[1]), (edges[2], edges[3])).ok_or_else(|| {
        if value.abs() >= Zoom::FARTHEST {
            return format!("{name} is too far out: write it like {example}");
        }
        let (side, other) = (if index.is_multiple_of(2) { "below" } else { "above" }, index ^ 1);
        format!("{name} must be {side} {}, which is {}", LIMITS[other].name, written(scale, edges[other]))
    })
}

fn limit(chart: EditedChart, index: usize) -> AnyView {
    let scale = move || if index < 2 { chart.shown.read().x.scale } else { chart.shown.read().y.scale };
    let value = Signal::derive(move || written(scale(), edges(&chart.frame.read())[index]));
    let apply = Callback::new(move |text: String| {
        let zoom = with_edge(edges(&chart.frame.get_untracked()), index, untrack(scale), &text)?;
        chart.set_zoom.run(Some(zoom));
        Ok(())
    });
    view! { <Field label=LIMITS[index] value apply /> }.into_any()
}

/// The dialog, open until it calls `close`. `further` are the fields of the chart's own view.
#[component]
pub fn SlideEditor(chart: EditedChart, close: Callback<()>, further: ViewFn) -> impl IntoView {
    let (wordings, dialog) = (Wordings::current(), NodeRef::<Dialog>::new());
    Effect::new(move || _ = dialog.get().map(|dialog| dialog.show_modal()));
    let change = move |change: &dyn Fn(&mut Caption)| {
        let name = chart.shown.read_untracked().name.clone();
        wordings.change(&|wording| wording.caption(&name, change));
    };
    let named = Memo::new(move |_| {
        let own =
            |series: &Series| Some((series.design.filter(|_| series.nameable)?, series.key().to_owned()));
        chart.shown.read().series.iter().filter_map(own).collect::<Vec<_>>()
    });
    let name = move |(design, key): (_, String)| {
        let placeholder = known_name(&design).unwrap_or_else(|| key.clone());
        view! { <NameBox design label=key placeholder /> }
    };
    let has_thresholds = move || chart.original.read().series.iter().any(|series| series.threshold.is_some());
    // In a field, Escape undoes what was typed and must not close the dialog.
    let keep_open = |event: web_sys::KeyboardEvent| {
        if event.key() == "Escape" {
            event.prevent_default();
        }
    };
    let preview = move || slide(&chart.shown.read(), chart.zoom.get(), chart.caption.read().notes).svg;
    view! {
        <dialog class="slide" aria-label="Slide" node_ref=dialog on:close=move |_: web_sys::Event| close.run(())>
            <div class="preview" role="img" aria-label="The slide as it will be saved" inner_html=preview></div>
            <div class="slide-fields">
                <h2>"Title"</h2>
                <Words
                    label="Title"
                    placeholder=Signal::derive(move || chart.original.read().title.clone())
                    most=TITLE_LENGTH
                    value=Signal::derive(move || chart.caption.read().title.clone())
                    commit=move |text: String| change(&|caption| caption.title.clone_from(&text))
                />
                <h2 hidden=move || named.read().is_empty()>"Names"</h2>
                {move || named.get().into_iter().map(name).collect_view()}
                <h2>
                    "Axis limits"
                    <button
                        type="button"
                        class="link"
                        aria-disabled=move || chart.zoom.read().is_none().to_string()
                        on:click=move |_| chart.set_zoom.run(None)
                    >
                        "Fit the curves"
                    </button>
                </h2>
                <div class="limits" on:keydown=keep_open>{[0, 1, 2, 3].map(|index| limit(chart, index))}</div>
                <div on:keydown=keep_open>{further.run()}</div>
                <label hidden=move || !has_thresholds()>
                    <input
                        type="checkbox"
                        prop:checked=move || chart.caption.read().thresholds != Some(false)
                        on:change=move |event| change(&|caption| caption.thresholds = Some(event_target_checked(&event)))
                    />
                    "Mark each curve's threshold"
                </label>
                <Segments
                    label=NOTES
                    options=Notes::ALL.map(|(_, name, text)| (name.to_owned(), text.to_owned())).to_vec()
                    value=Signal::derive(move || chart.caption.read().notes.name().to_owned())
                    choose=move |name: String| change(&|caption| caption.notes = Notes::named(&name).unwrap_or_default())
                />
                <div class="tools">
                    <button type="button" class="primary" on:click=move |_| chart.save.run("PNG")>
                        "Save PNG"
                    </button>
                    <button type="button" on:click=move |_| chart.save.run("SVG")>
                        "Save SVG"
                    </button>
                    <button type="button" on:click=move |_| dialog.get_untracked().iter().for_each(|dialog| dialog.close())>
                        "Close"
                    </button>
                </div>
            </div>
        </dialog>
    }
    .into_any()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_moves_one_edge_or_says_why_not() {
        let typed = |index, text| with_edge([1e-4, 1e-2, 1e-15, 1.0], index, Scale::Log, text);
        assert_eq!(typed(3, "10^-3"), Ok(Zoom { x: (1e-4, 1e-2), y: (1e-15, 1e-3) }));
        assert_eq!(typed(0, "0.5").unwrap_err(), "x from must be below x to, which is 1e-2");
        assert!(typed(2, "0").unwrap_err().contains("above 0"));
        assert!(typed(1, "wide").unwrap_err().ends_with("write it like 1e-2"));
    }
}
