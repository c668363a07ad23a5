//! One row of a table.

use fec_model::design::Design;
use leptos::prelude::*;
use serde_json::Value;

use crate::table_data::{Column, Row, Style};

/// What ties a table's rows to the rest of the page.
#[derive(Clone, Copy)]
pub struct Links {
    pub current: Option<Signal<Design>>,
    pub on_pick: Option<Callback<Design>>,
    pub on_name: Option<Callback<String>>,
    pub pointed: Option<RwSignal<Option<Design>>>,
}

/// The row in the styles of `columns`.
pub fn row(row: Row, columns: &[Column], links: Links) -> AnyView {
    // If a table offers no design to pick, its rows may all have the same one, so none is highlighted.
    let design = row.design.filter(|_| columns.iter().any(|column| column.style == Style::Pick));
    let cell = |(column, value): (&Column, &Value)| {
        let text = column.style.show(value);
        let name = if links.on_name.is_some() { text.clone() } else { String::new() };
        let pick = move |_| match design.zip(links.on_pick) {
            Some((design, pick)) => pick.run(design),
            None => links.on_name.into_iter().for_each(|pick| pick.run(name.clone())),
        };
        match (column.style, design.zip(links.on_pick).is_some() || links.on_name.is_some()) {
            (Style::Pick, true) => view! {
                <td class="text">
                    <button type="button" class="link" title=design.map(|_| "Load this design") on:click=pick>
                        {text}
                    </button>
                </td>
            }
            .into_any(),
            (style, _) => view! { <td class=style.is_text().then_some("text")>{text}</td> }.into_any(),
        }
    };
    let cells = columns
        .iter()
        .zip(&row.cells)
        .filter(|(column, _)| column.style != Style::Unseen)
        .map(cell)
        .collect_view();
    let point = move |at| _ = links.pointed.map(|pointed| pointed.try_set(at));
    view! {
        <tr
            aria-current=move || {
                links.current.is_some_and(|current| design == Some(current.get())).then_some("true")
            }
            class:pointed=move || {
                design.is_some() && links.pointed.is_some_and(|pointed| pointed.get() == design)
            }
            on:mouseenter=move |_| point(design)
            on:mouseleave=move |_| point(None)
            on:focusin=move |_| point(design)
            on:focusout=move |_| point(None)
        >
            {cells}
        </tr>
    }
    .into_any()
}
