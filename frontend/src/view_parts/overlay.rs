//! The user's own points, from a CSV file.

use std::sync::Arc;

use fec_model::sheet::{self, Points};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{Event, File, HtmlInputElement};

use crate::app::App;
use crate::{browser, format};

/// Takes a file's name and bytes, and gives remarks on it or the reason for refusing it.
type Reader = Callback<(String, Vec<u8>), Result<Vec<String>, String>>;

/// A button that opens a file, and what became of that.
#[component]
pub fn FileButton(text: &'static str, hint: &'static str, #[prop(into)] read: Reader) -> impl IntoView {
    let outcome = RwSignal::new(Ok(Vec::new()));
    let open = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        // Lets the same file be chosen again once it is mended.
        input.set_value("");
        spawn_local(async move {
            let result = contents(&file)
                .await
                .and_then(|bytes| read.try_run((file.name(), bytes)).unwrap_or(Ok(Vec::new())));
            outcome
                .try_set(result.map_err(|cause| {
                    format!("{} was not loaded. {}", file.name(), format::sentence(&cause))
                }));
        });
    };
    let remarks = move || match outcome.get() {
        Ok(notes) => notes
            .iter()
            .map(|note| view! { <p class="hint">{format::sentence(note)}</p> })
            .collect_view()
            .into_any(),
        Err(cause) => view! { <p class="error">{cause}</p> }.into_any(),
    };
    view! {
        <div class="options">
            <label class="button">
                {text} <input class="unseen" type="file" accept=".csv,.tsv,.txt,text/*" on:change=open />
            </label>
            <p class="hint">{hint}</p>
        </div>
        <div role="status">{remarks}</div>
    }
    .into_any()
}

async fn contents(file: &File) -> Result<Vec<u8>, String> {
    if file.size() > sheet::MAX_BYTES as f64 {
        return Err(format!("it is larger than {} MB: keep fewer rows", sheet::MAX_BYTES / 1_000_000));
    }
    browser::read(file).await.map_err(|_| "the browser could not read it: choose it again".to_owned())
}

/// The card that adds and removes files of points.
#[component]
pub fn Overlays() -> impl IntoView {
    let app = App::current();
    let (files, y_axis) = (app.slice(|state| state.points.clone()), app.slice(|state| state.y_axis));
    let add = move |(name, bytes): (String, Vec<u8>)| {
        let mut points = sheet::read_points(&bytes).map_err(|error| error.to_string())?;
        points
            .series
            .iter_mut()
            .filter(|series| series.label.is_empty())
            .for_each(|series| series.label.clone_from(&name));
        let metrics: Vec<_> = points.series.iter().map(|series| series.metric).collect();
        let notes = points.notes.clone();
        let mut state = app.state.write();
        state.overlay(points)?;
        if !metrics.contains(&state.y_axis) {
            state.y_axis = metrics[0];
        }
        Ok(notes)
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
        <section class="card">
            <header>
                <h2>"Your own points"</h2>
            </header>
            <ul class="chips" hidden=move || files.read().is_empty()>
                {move || files.get().into_iter().enumerate().map(chip).collect_view()}
            </ul>
            <FileButton
                text="Overlay a CSV file…"
                hint="One column of snr_db, esn0_db, ebn0_db or pre_fec_ber; one or more of fer, cer, flr \
                and ber; and label if you like. The points stay in your browser, and in links that \
                you copy."
                read=add
            />
        </section>
    }
    .into_any()
}
