//! Loads the user's own points, and shows their distance from the model.

mod column_form;
mod distances;
mod source;

use std::sync::Arc;

use fec_model::sheet::{self, Points};
use leptos::prelude::*;

use source::ReadOutcome;
pub use source::{FileButton, contents, dragged_files, is_touchstone, refusal};

use crate::app::App;

/// The last file that was loaded. It is kept so that the user can name its columns again.
#[derive(Clone)]
struct LoadedFile {
    name: String,
    bytes: Arc<[u8]>,
    /// The columns as the user named them.
    columns: Option<String>,
    /// What was drawn from it.
    drawn: Option<Arc<Points>>,
}

impl LoadedFile {
    /// Draws `points` in place of what was drawn from this file before.
    fn draw(&mut self, app: App, points: Points) -> ReadOutcome {
        let metrics: Vec<_> = points.series.iter().map(|series| series.metric).collect();
        let notes = points.notes.clone();
        let mut state = app.state.get_untracked();
        if let Some(index) = state.points.iter().rposition(|file| Some(file) == self.drawn.as_ref()) {
            state.points.remove(index);
        }
        state.overlay(points)?;
        if !metrics.contains(&state.y_axis) {
            state.y_axis = metrics[0];
        }
        self.drawn = state.points.last().cloned();
        app.state.set(state);
        Ok(notes)
    }
}

/// The card that adds and removes files of points, and the table of their distances from the model.
#[component]
pub fn Overlays() -> impl IntoView {
    let app = App::current();
    let (files, y_axis) = (app.slice(|state| state.points.clone()), app.slice(|state| state.y_axis));
    let (last, is_asking) = (RwSignal::new(None::<LoadedFile>), RwSignal::new(false));
    let outcome = RwSignal::new(Ok(Vec::new()));
    let add = move |(name, bytes): (String, Vec<u8>)| {
        let mut file = LoadedFile { name, bytes: bytes.into(), columns: None, drawn: None };
        let read = sheet::read_points_as(&file.bytes, None, &file.name);
        if read.as_ref().is_err_and(|error| error.field() == Some("histogram")) {
            let text = sheet::decoded_text(&file.bytes).map_err(|error| error.to_string())?;
            return app.state.write().show_histogram(&text).map(|()| Vec::new());
        }
        let preview = read.as_ref().err().map(|_| sheet::preview_points(&file.bytes));
        is_asking
            .set(matches!((&read, &preview), (Err(error), Some(Ok(_))) if error.field() == Some("columns")));
        let result = match (read, preview) {
            _ if is_asking.get_untracked() => Ok(Vec::new()),
            (Ok(points), _) => file.draw(app, points),
            (_, Some(Err(error))) | (Err(error), _) => Err(error.to_string()),
        };
        last.set(Some(file));
        result
    };
    let answer = Callback::new(move |columns: Option<String>| {
        let Some(mut file) = last.get_untracked().filter(|_| columns.is_some()) else {
            outcome.set(Ok(Vec::new()));
            return is_asking.set(false);
        };
        let read = sheet::read_points_as(&file.bytes, columns.as_deref(), &file.name);
        let result = read.map_err(|error| error.to_string()).and_then(|points| file.draw(app, points));
        outcome.set(result.clone().map_err(|cause| refusal(&file.name, &cause)));
        if result.is_ok() {
            is_asking.set(false);
            last.set(Some(LoadedFile { columns, ..file }));
        }
    });
    let question = move || {
        let file = last.get().filter(|_| is_asking.get())?;
        let mut columns = sheet::preview_points(&file.bytes).ok()?;
        for (column, key) in columns.iter_mut().zip(file.columns.iter().flat_map(|list| list.split(','))) {
            column.key = key.into();
        }
        Some(column_form::column_form(&file.name, columns, answer))
    };
    let can_rename = move || {
        let is_table = |file: &LoadedFile| file.drawn.is_some() || sheet::preview_points(&file.bytes).is_ok();
        !is_asking.get() && last.read().as_ref().is_some_and(is_table)
    };
    let chip = move |(index, file): (usize, Arc<Points>)| {
        let mut labels: Vec<_> = file.series.iter().map(|series| series.label.as_str()).collect();
        labels.dedup();
        let (labels, count) =
            (labels.join(", "), file.series.iter().map(|series| series.points.len()).sum::<usize>());
        let unseen = file.series.iter().all(|series| series.metric != y_axis.get());
        let when = unseen.then(|| format!(", shown when the y axis is {}", file.series[0].metric.label()));
        view! {
            <li>
                <span>{format!("{labels}: {count} points{}", when.unwrap_or_default())}</span>
                <button
                    type="button"
                    class="quiet icon"
                    aria-label=format!("Remove {labels}")
                    on:click=move |_| drop(app.state.write().points.remove(index))
                >
                    "×"
                </button>
            </li>
        }
    };
    view! {
        <section class="card own-points">
            <header>
                <h2>"Your own points"</h2>
                <button type="button" class="quiet" hidden=move || !can_rename() on:click=move |_| is_asking.set(true)>
                    "Name the columns"
                </button>
            </header>
            <ul class="chips" hidden=move || files.read().is_empty()>
                {move || files.get().into_iter().enumerate().map(chip).collect_view()}
            </ul>
            <FileButton
                text="Overlay a CSV file…"
                hint="Error rates against SNR, Es/N0, Eb/N0 or pre-FEC BER, as CSV, plain text, Markdown or \
                LaTeX. The points stay in your browser and its address."
                read=add
                outcome
            />
            {question}
        </section>
        {distances::distances(files)}
    }
    .into_any()
}
