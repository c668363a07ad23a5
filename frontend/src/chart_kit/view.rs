//! The chart component.

use std::collections::{BTreeMap, BTreeSet};

use fec_model::design::Design;
use leptos::html::Div;
use leptos::prelude::*;

use super::cursor::Cursor;
use super::frame::{Frame, SCREEN_FONT, Zoom};
use super::gestures::{Gestures, ZOOM_STEP};
use super::handle::Handle;
use super::legend::{Hidden, Legend};
use super::picture::Picture;
use super::slide_editor::{EditedChart, SlideEditor};
use super::{Caption, Notice, Plot, Wordings, export};
use crate::browser;
use crate::widgets::{Menu, Toast};

const EDIT: &str = "Edit slide";
const HOW_TO: &str = "Arrow keys read the points, plus and minus zoom, 0 resets.";

/// The zoom of every chart by its plot's name. The page provides it as context, to keep it in the URL.
#[derive(Clone, Copy)]
pub struct Zooms {
    pub all: Signal<BTreeMap<String, Zoom>>,
    pub set: Callback<(String, Option<Zoom>)>,
}

/// A chart that fills its box, with read-outs, zoom, a legend and exports.
#[component]
pub fn Chart(
    #[prop(into)] plot: Signal<Plot>,
    /// Called when the user picks a point that stands for a design.
    #[prop(optional, into)]
    on_pick: Option<Callback<Design>>,
    /// The design being pointed at, shared with a table.
    #[prop(optional)]
    pointed: Option<RwSignal<Option<Design>>>,
    /// Called when the user presses the button of the plot's notice.
    #[prop(optional, into)]
    on_action: Option<Callback<()>>,
    /// Called with the x that the user moves the plot's movable line to.
    #[prop(optional, into)]
    on_move: Option<Callback<f64>>,
    /// Further fields for the slide editor. If they are given, the chart also gets a Slide button.
    #[prop(optional, into)]
    for_slides: Option<ViewFn>,
    /// Controls to show between the title and the picture.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let zooms = expect_context::<Zooms>();
    let (hidden, wording) = (expect_context::<Hidden>().all, Wordings::current().all);
    let name = Memo::new(move |_| plot.read().name.clone());
    let caption = Memo::new(move |_| wording.read().captions.get(&*name.read()).cloned().unwrap_or_default());
    // Each layer detects its own changes, so the whole plot is not compared.
    let shown =
        Memo::new_owning(move |_| (as_shown(plot.get(), &hidden.read(), &caption.read(), false), true));
    let on_slide =
        Memo::new_owning(move |_| (as_shown(plot.get(), &hidden.read(), &caption.read(), true), true));
    let zoom = Memo::new(move |_| zooms.all.read().get(&*name.read()).copied());
    let stage = NodeRef::<Div>::new();
    let size = browser::size_of(stage);
    let held = RwSignal::new(false);
    // The axes stay fixed while a line is being dragged.
    let frame = Memo::new(move |last: Option<&Frame>| match (held.get(), last) {
        (true, Some(last)) => *last,
        _ => Frame::new(&shown.read(), zoom.get(), size.get().unwrap_or_default(), SCREEN_FONT),
    });
    let is_measured = Memo::new(move |_| size.read().is_some());
    let set_zoom = Callback::new(move |zoom| zooms.set.run((name.get_untracked(), zoom)));
    let (toast, editing) = (Toast::current(), RwSignal::new(false));
    let save = Callback::new(move |format| match format {
        EDIT => editing.set(true),
        _ => export::save(
            &on_slide.get_untracked(),
            zoom.get_untracked(),
            caption.get_untracked().notes,
            format,
            toast,
        ),
    });
    let edited = EditedChart { original: plot, shown: on_slide, frame, zoom, caption, set_zoom, save };
    let has_button = for_slides.is_some();
    let editor = move || {
        let (close, further) =
            (Callback::new(move |()| editing.set(false)), for_slides.clone().unwrap_or_default());
        view! { <SlideEditor chart=edited close further /> }
    };
    let notice = Memo::new(move |_| shown.read().notice.clone());
    let message = Memo::new(move |_| shown.read().message.clone());
    let gestures = Gestures {
        plot: shown,
        frame,
        cursor: RwSignal::new(None),
        drag: RwSignal::new(None),
        set_zoom,
        on_pick,
    };
    let read = Memo::new(move |_| {
        gestures.cursor.get().or_else(|| {
            let design = pointed?.get()?;
            Cursor::of(&shown.read(), design)
        })
    });
    let design_under =
        Memo::new(move |_| gestures.cursor.get().and_then(|cursor| cursor.datum(&shown.read())?.design));
    if let Some(pointed) = pointed {
        Effect::new(move || pointed.set(design_under.get()));
    }
    let title = Memo::new(move |_| shown.read().title.clone());
    view! {
        <section class="card chart" data-chart=name>
            <header>
                <h2>{title}</h2>
                <div class="tools">
                    <button
                        type="button"
                        class="quiet"
                        hidden=move || zoom.read().is_none()
                        on:click=move |_| {
                            set_zoom.run(None);
                            browser::focus(stage);
                        }
                    >
                        "Reset zoom"
                    </button>
                    <button
                        type="button"
                        class="quiet icon"
                        aria-label="Zoom in"
                        title="Zoom in, or drag a box on the chart"
                        on:click=move |_| gestures.zoom_by(ZOOM_STEP)
                    >
                        "+"
                    </button>
                    <button
                        type="button"
                        class="quiet icon"
                        aria-label="Zoom out"
                        title="Zoom out"
                        on:click=move |_| gestures.zoom_by(1.0 / ZOOM_STEP)
                    >
                        "−"
                    </button>
                    <button type="button" class="quiet" hidden=!has_button on:click=move |_| editing.set(true)>
                        "Slide"
                    </button>
                    <Menu formats=&["SVG", "PNG", "CSV", "JSON", EDIT] export=save />
                </div>
            </header>
            {children.map(|children| view! { <div class="options">{children()}</div> })}
            {move || notice.get().map(|notice| notice_strip(notice, on_action, stage))}
            <div
                class="stage"
                class:pickable=move || on_pick.is_some() && design_under.read().is_some()
                node_ref=stage
                tabindex="0"
                role="application"
                aria-roledescription="chart"
                aria-label=move || format!("{}. {HOW_TO}", title.get())
                on:pointerdown=move |event| gestures.press(&event)
                on:pointermove=move |event| gestures.hover(&event)
                on:pointerup=move |event| gestures.release(&event)
                on:pointercancel=move |_| gestures.drag.set(None)
                on:pointerleave=move |event| {
                    if event.pointer_type() != "touch" {
                        gestures.cursor.set(None);
                    }
                }
                on:blur=move |_| _ = gestures.cursor.try_set(None)
                on:dblclick=move |_| set_zoom.run(None)
                on:wheel=move |event| gestures.wheel(&event)
                on:keydown=move |event| gestures.key(&event)
            >
                <div class="picture" aria-hidden="true">
                    {move || is_measured.get().then(|| view! { <Picture plot=shown frame /> })}
                </div>
                {on_move.map(|on_move| view! { <Handle plot=shown frame stage held on_move /> })}
                {move || gestures.drag.get().map(drag_box)}
                <div aria-live="polite">
                    {move || message.get().map(|text| view! { <p class="message">{text}</p> })}
                    {move || read.get().and_then(|cursor| readout(cursor, &shown.read(), &frame.get()))}
                </div>
            </div>
            <Legend plot />
            {move || editing.get().then(&editor)}
        </section>
    }
    .into_any()
}

/// `plot` without its hidden series, and with the user's title and choice of thresholds.
fn as_shown(mut plot: Plot, hidden: &BTreeSet<(String, String)>, caption: &Caption, is_slide: bool) -> Plot {
    plot.series.retain(|series| series.hidden_by(&plot.name, hidden).is_none());
    if !caption.title.is_empty() {
        plot.title.clone_from(&caption.title);
    }
    if !caption.thresholds.unwrap_or(is_slide) {
        plot.series.iter_mut().for_each(|series| series.threshold = None);
    }
    plot
}

fn notice_strip(notice: Notice, on_action: Option<Callback<()>>, stage: NodeRef<Div>) -> AnyView {
    // The button is removed with its notice, so the focus moves to the chart first.
    let act = move |action: Callback<()>| {
        browser::focus(stage);
        action.run(());
    };
    let button = |(text, action): (String, Callback<()>)| {
        view! {
            <button type="button" class="link" on:click=move |_| act(action)>
                {text}
            </button>
        }
    };
    view! {
        <p class="chart-notice" role="status">
            {notice.text}
            " "
            {notice.action.zip(on_action).map(button)}
        </p>
    }
    .into_any()
}

fn drag_box((start, end): ((f64, f64), (f64, f64))) -> impl IntoView {
    let (left, top) = (start.0.min(end.0), start.1.min(end.1));
    let (width, height) = ((start.0 - end.0).abs(), (start.1 - end.1).abs());
    view! {
        <div class="drag" style=format!("left:{left}px;top:{top}px;width:{width}px;height:{height}px")></div>
    }
}

/// A ring on the point, or at the edge that it lies beyond, and its values on whichever side has more room.
fn readout(cursor: Cursor, plot: &Plot, frame: &Frame) -> Option<AnyView> {
    let point = cursor.datum(plot)?;
    let (x, y) = frame.clamp(frame.pixel(point.x, point.y));
    let across = format!("left:clamp(0px,{x}px - 8.5rem,100% - 17rem)");
    let down = if y < frame.centre().1 {
        format!("top:{}px", y + 16.0)
    } else {
        format!("bottom:{}px", frame.size.1 - y + 16.0)
    };
    let lines =
        cursor.readings(plot).into_iter().map(|(name, value)| view! { <p>{name} " " <b>{value}</b></p> });
    let series = &plot.series[cursor.series];
    let notes =
        point.design.or(series.design).map(|design| design.to_string()).into_iter().chain(point.note.clone());
    let view = view! {
        <div class="ring" style=format!("left:{x}px;top:{y}px")></div>
        <div class="readout" style=format!("{across};{down}")>
            <strong>{series.label.clone()}</strong>
            {lines.collect_view()}
            {notes.map(|note| view! { <small>{note}</small> }).collect_view()}
        </div>
    };
    Some(view.into_any())
}
