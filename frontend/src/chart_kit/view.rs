//! The chart component.

use std::collections::BTreeMap;

use fec_model::design::Design;
use leptos::html::Div;
use leptos::prelude::*;

use super::Plot;
use super::cursor::Cursor;
use super::export::ExportMenu;
use super::frame::{Frame, Zoom};
use super::gestures::{Gestures, ZOOM_STEP};
use super::legend::{Hidden, Legend};
use super::picture::Picture;
use crate::browser;

const FONT: f64 = 12.0;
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
    /// Controls to show between the title and the picture.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let zooms = expect_context::<Zooms>();
    let hidden = expect_context::<Hidden>().all;
    let shown = Memo::new(move |_| {
        let mut plot = plot.get();
        plot.series.retain(|series| !hidden.read().contains(&(plot.name.clone(), series.label.clone())));
        plot
    });
    let zoom = Memo::new(move |_| zooms.all.read().get(&shown.read().name).copied());
    let stage = NodeRef::<Div>::new();
    let size = browser::size_of(stage);
    let frame =
        Memo::new(move |_| Frame::new(&shown.read(), zoom.get(), size.get().unwrap_or_default(), FONT));
    let is_measured = Memo::new(move |_| size.read().is_some());
    let set_zoom = Callback::new(move |zoom| {
        let name = shown.read_untracked().name.clone();
        zooms.set.run((name, zoom));
    });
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
            Cursor::find(&shown.read(), &frame.get(), |point| point.design == Some(design))
        })
    });
    let design_under =
        Memo::new(move |_| gestures.cursor.get().and_then(|cursor| cursor.datum(&shown.read())?.design));
    if let Some(pointed) = pointed {
        Effect::new(move || pointed.set(design_under.get()));
    }
    let title = Memo::new(move |_| shown.read().title.clone());
    view! {
        <section class="card chart" data-chart=move || shown.read().name.clone()>
            <header>
                <h2>{title}</h2>
                <div class="tools">
                    <button
                        type="button"
                        class="quiet"
                        hidden=move || zoom.read().is_none()
                        on:click=move |_| set_zoom.run(None)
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
                    <ExportMenu plot=shown zoom />
                </div>
            </header>
            {children.map(|children| view! { <div class="options">{children()}</div> })}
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
                {move || gestures.drag.get().map(drag_box)}
                <div aria-live="polite">
                    {move || shown.read().message.clone().map(|text| view! { <p class="message">{text}</p> })}
                    {move || read.get().and_then(|cursor| readout(cursor, &shown.read(), &frame.get()))}
                </div>
            </div>
            <Legend plot />
        </section>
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

/// A ring on the point, and its values on whichever side has more room.
fn readout(cursor: Cursor, plot: &Plot, frame: &Frame) -> Option<AnyView> {
    let point = cursor.datum(plot)?;
    let (x, y) = frame.place(point)?;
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
