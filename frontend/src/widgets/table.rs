//! A sortable table whose rows can stand for designs.

use std::collections::BTreeMap;

use fec_model::design::Design;
use leptos::prelude::*;
use serde_json::Value;

use super::{Menu, Toast};
use crate::grid::{Column, Grid, Row, Sort, Style};

/// The order of every table by its grid's name. The page provides it as context, to keep it in the URL.
#[derive(Clone, Copy)]
pub struct Sorts {
    pub all: Signal<BTreeMap<String, Sort>>,
    pub set: Callback<(String, Sort)>,
}

/// What ties a table's rows to the rest of the page.
#[derive(Clone, Copy)]
struct Links {
    current: Option<Signal<Design>>,
    on_pick: Option<Callback<Design>>,
    pointed: Option<RwSignal<Option<Design>>>,
}

/// A card with a title, a table and its exports.
#[component]
pub fn TableCard(
    #[prop(into)] grid: Signal<Grid>,
    /// The design whose row is marked.
    #[prop(optional, into)]
    current: Option<Signal<Design>>,
    /// Called when the user picks a row's design.
    #[prop(optional, into)]
    on_pick: Option<Callback<Design>>,
    /// The design being pointed at, shared with a chart.
    #[prop(optional)]
    pointed: Option<RwSignal<Option<Design>>>,
    /// What to show between the title and the table.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let (sorts, toast, links) =
        (expect_context::<Sorts>(), Toast::current(), Links { current, on_pick, pointed });
    let name = Memo::new(move |_| grid.read().name.clone());
    let sort = Memo::new(move |_| sorts.all.read().get(&*name.read()).cloned());
    let sorted = Memo::new(move |_| grid.get().sorted(sort.read().as_ref()));
    let title = Memo::new(move |_| grid.read().title.clone());
    let columns = Memo::new(move |_| grid.read().columns.clone());
    let heading = move |column: Column| {
        let key = StoredValue::new(column.key);
        let descending =
            move || sort.get().filter(|sort| sort.column == *key.read_value()).map(|sort| sort.descending);
        let flip = move |_| {
            sorts
                .set
                .run((name.get(), Sort { column: key.get_value(), descending: descending() == Some(false) }))
        };
        view! {
            <th
                scope="col"
                class:text=column.style.is_text()
                aria-sort=move || descending().map(|down| if down { "descending" } else { "ascending" })
            >
                <button type="button" title="Sort" on:click=flip>
                    {column.title}
                </button>
            </th>
        }
    };
    let head = move || {
        columns.get().into_iter().filter(|column| column.style != Style::Unseen).map(heading).collect_view()
    };
    let body = move || {
        let columns = columns.get();
        view! {
            <For
                each=move || sorted.read().rows.clone()
                key=Row::identity
                children=move |each| row(each, &columns, links)
            />
        }
    };
    let is_empty = move || grid.read().rows.is_empty();
    view! {
        <section class="card" data-table=name>
            <header>
                <h2>{title}</h2>
                <div class="tools" hidden=is_empty>
                    <Menu formats=&["CSV", "JSON"] export=move |format| sorted.read().save(format, toast) />
                </div>
            </header>
            {children.map(|children| children())}
            {move || grid.read().message.clone().map(|text| view! { <p class:empty=is_empty>{text}</p> })}
            <div class="scroller" tabindex="0" role="group" aria-label=title hidden=is_empty>
                <table>
                    <thead>
                        <tr>{head}</tr>
                    </thead>
                    <tbody>{body}</tbody>
                </table>
            </div>
        </section>
    }
    .into_any()
}

fn row(row: Row, columns: &[Column], links: Links) -> AnyView {
    let design = row.design;
    let cell = |(column, value): (&Column, &Value)| {
        let text = column.style.show(value);
        match (column.style, design.zip(links.on_pick)) {
            (Style::Pick, Some((design, pick))) => view! {
                <td class="text">
                    <button
                        type="button"
                        class="link"
                        title="Load this design"
                        on:click=move |_| pick.run(design)
                    >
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
