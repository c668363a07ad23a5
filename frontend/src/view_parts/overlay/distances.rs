//! How far each of the user's points lies from the current design's curve.

use std::sync::Arc;

use fec_model::estimate::Estimator;
use fec_model::sheet::{Offset, Points};
use leptos::prelude::*;
use serde_json::Value;

use crate::app::App;
use crate::data::Load;
use crate::format;
use crate::table_data::{Column, Row, Style, TableData};
use crate::widgets::TableCard;

/// Each point needs a search for its SNR. More points than this are compared only on request, so that sliders stay
/// smooth.
const AT_ONCE: usize = 24;

/// The table, once there are points.
pub fn distances(files: Memo<Vec<Arc<Points>>>) -> AnyView {
    let app = App::current();
    let count = Memo::new(move |_| {
        files.read().iter().flat_map(|file| &file.series).map(|series| series.points.len()).sum::<usize>()
    });
    let link = Memo::new(move |_| app.scenario.get().link);
    // A long table is computed only for the design and the link that the user requested it for.
    let asked_for = RwSignal::new(None);
    let is_due =
        Memo::new(move |_| count.get() <= AT_ONCE || asked_for.get() == Some((app.design.get(), link.get())));
    let grid = Memo::new(move |_| {
        let (design, link, files) = (app.design.get(), link.get(), files.read());
        let found = match is_due.get() && !files.is_empty() {
            true => app.data.estimate(design, link, |estimator| Ok(measure(&files, estimator))),
            false => Load::Ready(Default::default()),
        };
        let status_text = found.status_text("the model");
        let (rows, assumed) = if let Load::Ready(found) = found { found } else { Default::default() };
        let about = format!("Against {design}; {link}. A positive offset is SNR lost.{assumed}");
        TableData {
            name: "points".into(),
            title: "Distance from the model".into(),
            columns: columns(),
            rows,
            message: status_text.or(is_due.get().then_some(about)),
        }
    });
    let ask = move |_| asked_for.set(Some((app.design.get(), link.get())));
    let has_points = Memo::new(move |_| count.get() > 0);
    let card = move || {
        view! {
            <TableCard grid>
                <div hidden=is_due>
                    <button type="button" on:click=ask>
                        {move || format!("Compare {} points with this design", count.get())}
                    </button>
                </div>
            </TableCard>
        }
    };
    (move || has_points.get().then(card)).into_any()
}

fn columns() -> Vec<Column> {
    vec![
        Column::new("label", "Series", Style::Text),
        Column::new("metric", "Measure", Style::Unseen),
        Column::new("measure", "Measure", Style::Text),
        Column::new("snr_db", "SNR (dB)", Style::Fixed(2)),
        Column::new("value", "Measured", Style::Scientific),
        Column::new("estimate", "Model", Style::Scientific),
        Column::new("offset_db", "Offset (dB)", Style::Signed(2)),
        Column::new("offset_std_db", "Standard error (dB)", Style::Unseen),
        Column::new("note", "Note", Style::Text),
    ]
}

/// A row for each point, and sentences on what they assume.
fn measure(files: &[Arc<Points>], estimator: &Estimator) -> (Vec<Row>, String) {
    let (mut rows, mut assumed) = (Vec::new(), String::new());
    for file in files {
        for Offset { label, snr_db, metric, value, estimate, offset_db, offset_std_db, note, .. } in
            file.offsets(estimator)
        {
            let words = [label.as_str(), metric.name(), metric.label()].map(Value::from);
            let numbers = [snr_db, Some(value), estimate, offset_db, offset_std_db].map(Value::from);
            rows.push(Row { design: None, cells: [&words[..], &numbers, &[note.into()]].concat() });
        }
        for sentence in file.assumptions(estimator).iter().map(|text| format::sentence(text)) {
            if !assumed.contains(&sentence) {
                assumed += &format!(" {sentence}");
            }
        }
    }
    (rows, assumed)
}
