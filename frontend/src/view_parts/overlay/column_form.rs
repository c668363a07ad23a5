//! Shows the top of a file, and asks what its columns are.

use fec_model::sheet::ColumnPreview;
use fec_model::units::{Axis, Metric};
use leptos::prelude::*;

use crate::widgets::Select;

/// The most columns that are shown. Any further ones are not read.
const MOST_COLUMNS: usize = 80;

/// The kinds of column to choose from, each as its key and its text. `given` is always among them.
fn choices(given: &str) -> Vec<(String, String)> {
    let mut choices = vec![("-".to_owned(), "Skip".to_owned())];
    choices.extend(Axis::ALL.map(|axis| match axis {
        Axis::PreFecBer => ("pre_fec_ber".into(), format!("x: {}", axis.label())),
        _ => (axis.setting().key.into(), format!("x: {}", axis.label())),
    }));
    choices.extend(Metric::ALL.map(|metric| (metric.name().into(), metric.label().into())));
    choices.extend(
        Metric::ALL.map(|metric| (format!("log10_{}", metric.name()), format!("log₁₀ {}", metric.label()))),
    );
    choices.push(("label".into(), "Label".into()));
    if choices.iter().all(|(key, _)| key != given) {
        choices.push((given.into(), given.into()));
    }
    choices
}

/// A choice for each column. `answer` gets the list for `read_points_as`, or `None` if the user cancels.
pub fn column_form(name: &str, mut columns: Vec<ColumnPreview>, answer: Callback<Option<String>>) -> AnyView {
    columns.truncate(MOST_COLUMNS);
    let keys = RwSignal::new(columns.iter().map(|column| column.key.clone()).collect::<Vec<_>>());
    let column = |(index, ColumnPreview { name, key, cells, .. }): (usize, ColumnPreview)| {
        let name = if name.is_empty() { format!("Column {}", index + 1) } else { name };
        let value = Signal::derive(move || keys.read()[index].clone());
        view! {
            <div role="group" aria-label=name.clone()>
                <b>{name.clone()}</b>
                <Select name="What it holds" options=choices(&key) value choose=move |key| keys.write()[index] = key />
                <pre>{cells.join("\n")}</pre>
            </div>
        }
        .into_any()
    };
    view! {
        <div class="asking">
            <p>{format!("{name}: what does each column hold? Choose an x and at least one error rate.")}</p>
            <div class="file-columns">{columns.into_iter().enumerate().map(column).collect::<Vec<_>>()}</div>
            <div class="options">
                <button type="button" class="primary" on:click=move |_| answer.run(Some(keys.read_untracked().join(",")))>
                    "Draw the points"
                </button>
                <button type="button" on:click=move |_| answer.run(None)>
                    "Cancel"
                </button>
            </div>
        </div>
    }
    .into_any()
}
