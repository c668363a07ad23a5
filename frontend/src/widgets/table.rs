//! A sortable table whose rows can stand for designs.

mod row;
mod window;

use std::collections::BTreeMap;

use fec_model::design::Design;
use leptos::prelude::*;
use leptos::task::spawn_local;

use row::{Links, row};
use window::Window;

use super::{Menu, Remarks, Toast};
use crate::format;
use crate::table_data::{Column, Row, Sort, Style, TableData};

/// The order of every table by its grid's name. The page provides it as context, to keep it in the URL.
#[derive(Clone, Copy)]
pub struct Sorts {
    pub all: Signal<BTreeMap<String, Sort>>,
    pub set: Callback<(String, Sort)>,
}

/// A card with a title, a table and its exports.
#[component]
pub fn TableCard(
    #[prop(into)] grid: Signal<TableData>,
    /// The design whose row is marked.
    #[prop(optional, into)]
    current: Option<Signal<Design>>,
    /// Called when the user picks a row's design.
    #[prop(optional, into)]
    on_pick: Option<Callback<Design>>,
    /// Called with the name that the user picks, in a table whose rows are not designs.
    #[prop(optional, into)]
    on_name: Option<Callback<String>>,
    /// The design being pointed at, shared with a chart.
    #[prop(optional)]
    pointed: Option<RwSignal<Option<Design>>>,
    /// The table for files, where that has more rows than are shown.
    #[prop(optional, into)]
    whole: Option<Callback<(), TableData>>,
    /// What to show between the title and the table.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let (sorts, toast, links) =
        (expect_context::<Sorts>(), Toast::current(), Links { current, on_pick, on_name, pointed });
    let name = Memo::new(move |_| grid.read().name.clone());
    let sort = Memo::new(move |_| sorts.all.read().get(&*name.read()).cloned());
    // Rows are matched one by one below, so the whole is not compared.
    let sorted = Memo::new_owning(move |_| (grid.get().sorted(sort.read().as_ref()), true));
    let title = Memo::new(move |_| grid.read().title.clone());
    let columns = Memo::new(move |_| grid.read().columns.clone());
    let window = Window::new();
    let count = Memo::new(move |_| grid.read().rows.len());
    let existing = Memo::new(move |_| window.rows(count.get()));
    let place = move |design| sorted.read_untracked().rows.iter().position(|row| row.design == Some(design));
    Effect::new(move || {
        pointed.and_then(|pointed| place(pointed.get()?)).into_iter().for_each(|row| window.reveal(row))
    });
    Effect::new(move || {
        current.and_then(|current| place(current.get())).into_iter().for_each(|row| window.reveal(row))
    });
    let heading = move |column: Column| {
        let key = StoredValue::new(column.key);
        let descending =
            move || sort.get().filter(|sort| sort.column == *key.read_value()).map(|sort| sort.descending);
        let flip = move |_| {
            window.reveal(0);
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
                each=move || sorted.read().rows[existing.get()].to_vec()
                key=Row::identity
                children=move |each| row(each, &columns, links)
            />
        }
    };
    let save = Callback::new(move |kind| {
        let table = whole.map_or_else(|| sorted.get(), |whole| whole.run(()).sorted(sort.read().as_ref()));
        table.save(kind).unwrap_or_else(|cause| toast.say(cause));
    });
    let copy = move |_| {
        let table = sorted.get_untracked();
        spawn_local(async move { toast.say(table.copy().await) });
    };
    let message = Memo::new(move |_| grid.read().message.clone());
    let is_empty = move || count.get() == 0;
    view! {
        <section class="card" data-table=name>
            <header>
                <h2>{title}</h2>
                <div class="tools" hidden=is_empty>
                    <span class="hint" hidden=move || { count.get() < 16 }>
                        {move || format!("{} rows", format::grouped(count.get() as u64))}
                    </span>
                    <button
                        type="button"
                        class="quiet"
                        title="Copy it as shown, to paste into a slide or a spreadsheet"
                        on:click=copy
                    >
                        "Copy table"
                    </button>
                    <Menu formats=&["CSV", "JSON"] export=save />
                </div>
            </header>
            {children.map(|children| children())}
            <Remarks text=message class=Signal::derive(move || if is_empty() { "empty" } else { "" }) />
            <div
                class="scroller"
                class:long=move || Window::overflows(count.get())
                tabindex="0"
                role="group"
                aria-label=title
                hidden=is_empty
                node_ref=window.scroller
                on:scroll=move |_| window.follow()
            >
                <table>
                    <thead>
                        <tr>{head}</tr>
                    </thead>
                    <tbody style=move || Window::padding(&existing.get(), count.get())>{body}</tbody>
                </table>
            </div>
        </section>
    }
    .into_any()
}
