//! The legend under a chart, whose entries switch their series off and on.

use std::collections::BTreeSet;

use leptos::prelude::*;

use super::canvas::svg;
use super::{Plot, Series, draw};
use crate::theme;

/// The series that are switched off, each as its plot's name and its key. The page provides it as
/// context, to keep it in the URL.
#[derive(Clone, Copy)]
pub struct Hidden {
    pub all: Signal<BTreeSet<(String, String)>>,
    pub toggle: Callback<(String, String)>,
}

/// A small picture of a series' line and marker.
#[component]
pub fn Swatch(series: Series) -> impl IntoView {
    let theme = theme::current();
    let picture =
        move || svg((24.0, 16.0), theme.get(), |canvas| draw::swatch(canvas, &series, (12.0, 8.0), 1.0));
    view! { <span class="swatch" aria-hidden="true" inner_html=picture></span> }
}

/// One button for each series of `plot`.
#[component]
pub fn Legend(plot: Signal<Plot>) -> impl IntoView {
    let hidden = expect_context::<Hidden>();
    let name = Memo::new(move |_| plot.read().name.clone());
    let entries = Memo::new(move |_| {
        plot.read().series.iter().filter(|series| series.listed).map(Series::bare).collect::<Vec<_>>()
    });
    let entry = move |series: Series| {
        let (label, own) = (series.label.clone(), StoredValue::new(series.clone()));
        let hider = move || own.read_value().hidden_by(&name.read(), &hidden.all.read()).cloned();
        let shown = move || hider().is_none();
        let toggle = move |_| {
            hidden.toggle.run(hider().unwrap_or_else(|| (name.get(), own.read_value().key().to_owned())))
        };
        let title = format!("Show or hide {}", series.label);
        view! {
            <button type="button" title=title aria-pressed=move || shown().to_string() on:click=toggle>
                <Swatch series />
                {label}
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
