//! The picture on screen, in layers, so that a change redraws only the layers that it touches.

use leptos::prelude::*;

use super::annotations::Annotations;
use super::canvas::{Canvas, Drawn, svg};
use super::frame::Frame;
use super::{Plot, Series, draw};
use crate::theme;

/// The axes, the reference lines, each series and the annotations, one above the other.
#[component]
pub fn Picture(plot: Memo<Plot>, frame: Memo<Frame>) -> impl IntoView {
    let axes = Memo::new(move |_| {
        let plot = plot.read();
        Plot { x: plot.x.clone(), y: plot.y.clone(), ..Plot::default() }
    });
    let rules = Memo::new(move |_| plot.read().rules.clone());
    let annotations = Memo::new(move |_| Annotations::of(&plot.read(), &frame.read()));
    let count = Memo::new(move |_| plot.read().series.len());
    let series = move |index: usize| {
        // A front has thousands of points, which are copied only when they have changed.
        let own = Memo::new_owning(move |last: Option<Option<Series>>| {
            match (last, plot.read().series.get(index)) {
                (Some(last), now) if last.as_ref() == now => (last, false),
                (_, now) => (now.cloned(), true),
            }
        });
        let paint = move |canvas: &Canvas, frame: &Frame| {
            let sideways = !axes.read().y.names.is_empty();
            own.read().iter().try_for_each(|series| draw::series(canvas, series, frame, sideways))
        };
        layer(frame, Box::new(paint))
    };
    view! {
        {layer(frame, Box::new(move |canvas, frame| draw::axes(canvas, &axes.read(), frame)))}
        {layer(frame, Box::new(move |canvas, frame| draw::rules(canvas, &rules.read(), frame)))}
        <For each=move || 0..count.get() key=|index| *index children=series />
        {layer(frame, Box::new(move |canvas, _| annotations.read().draw(canvas)))}
    }
}

type Paint = Box<dyn Fn(&Canvas, &Frame) -> Drawn + Send + Sync>;

/// A layer that runs `paint` again when what it reads changes. The DOM is updated only if the SVG then differs.
fn layer(frame: Memo<Frame>, paint: Paint) -> AnyView {
    let theme = theme::current();
    let picture = Memo::new(move |_| {
        let frame = frame.get();
        svg(frame.size, theme.get(), |canvas| paint(canvas, &frame))
    });
    view! { <div inner_html=move || picture.get()></div> }.into_any()
}
