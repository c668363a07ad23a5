//! The legend under a chart, whose entries switch their series off and on.

use leptos::prelude::*;

use super::canvas::svg;
use super::{Plot, Series, draw};
use crate::theme;

/// The sample of a series' line and marker.
#[component]
pub fn Swatch(series: Series) -> impl IntoView {
    let theme = theme::current();
    let picture = move || svg((24.0, 16.0), theme.get(), |canvas| draw::swatch(canvas, &series, (12.0, 8.0)));
    view! { <span class="swatch" aria-hidden="true" inner_html=picture></span> }
}

/// One button for each series of `plot`; `hidden` holds the labels of those switched off.
#[component]
pub fn Legend(plot: Signal<Plot>, hidden: RwSignal<Vec<String>>) -> impl IntoView {
    let entries = Memo::new(move |_| {
        let bare = |series: &Series| Series { label: series.label.clone(), points: Vec::new(), ..*series };
        plot.read().series.iter().map(bare).collect::<Vec<_>>()
    });
    let entry = move |series: Series| {
        let label = StoredValue::new(series.label.clone());
        let title = format!("Show or hide {}", series.full_label());
        let shown = move || !hidden.read().contains(&label.read_value());
        let toggle = move |_| {
            hidden.update(|hidden| match hidden.iter().position(|each| *each == *label.read_value()) {
                Some(index) => drop(hidden.remove(index)),
                None => hidden.push(label.get_value()),
            });
        };
        view! {
            <button type="button" title=title aria-pressed=move || shown().to_string() on:click=toggle>
                <Swatch series />
                {label.get_value()}
            </button>
        }
    };
    view! {
        <div class="legend" role="group" aria-label="Legend">
            <For
                each=move || entries.get().into_iter().enumerate()
                key=|entry| format!("{entry:?}")
                children=move |(_, series)| entry(series)
            />
        </div>
    }
}
