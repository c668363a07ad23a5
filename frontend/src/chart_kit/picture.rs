//! The picture on screen, in layers, so that a change redraws only the layers that it touches.

use leptos::prelude::*;

use super::canvas::{Canvas, Drawn, svg};
use super::frame::Frame;
use super::{Plot, draw};
use crate::theme;

/// The axes, the reference lines and each series, one above the other.
#[component]
pub fn Picture(plot: Memo<Plot>, frame: Memo<Frame>) -> impl IntoView {
    let series = move |index: usize| {
        let own = move |plot: &Plot| plot.series.get(index).cloned().into_iter().collect();
        layer(plot, frame, move |plot| Plot { series: own(plot), ..axes_of(plot) }, draw::data)
    };
    let count = Memo::new(move |_| plot.read().series.len());
    view! {
        {layer(plot, frame, axes_of, draw::axes)}
        {layer(
            plot,
            frame,
            |plot| Plot {
                rules: plot.rules.clone(),
                ..Plot::default()
            },
            draw::rules,
        )}
        <For each=move || 0..count.get() key=|index| *index children=series />
    }
}

fn axes_of(plot: &Plot) -> Plot {
    Plot { x: plot.x.clone(), y: plot.y.clone(), ..Plot::default() }
}

/// Paints `part` of the plot, again only when that part or the frame changes.
fn layer(
    plot: Memo<Plot>,
    frame: Memo<Frame>,
    part: impl Fn(&Plot) -> Plot + Send + Sync + 'static,
    paint: fn(&Canvas, &Plot, &Frame) -> Drawn,
) -> AnyView {
    let (part, theme) = (Memo::new(move |_| part(&plot.read())), theme::current());
    let picture = move || {
        let frame = frame.get();
        svg(frame.size, theme.get(), |canvas| paint(canvas, &part.read(), &frame))
    };
    view! { <div inner_html=picture></div> }.into_any()
}
