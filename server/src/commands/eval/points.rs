//! `eval --points`: compares measured points with the model.

use std::path::Path;

use fec_model::{
    estimate::Estimator,
    sheet::{self, Offset},
};
use serde::Serialize;

use super::list;
use crate::{
    commands::{
        input,
        output::Format,
        readable::{self, fixed, rate},
    },
    error::Error,
    evaluation::{Evaluation, OwnedEvidence, Source},
};

#[derive(Serialize)]
struct WithPoints<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    points: &'a [Offset],
}

/// A row of the CSV, which has no other place for the notes on the file.
#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    point: &'a Offset,
    file_note: &'a str,
}

/// Prints each point of a file with its distance from the model.
pub fn print(
    mut evaluation: Evaluation,
    path: &Path,
    columns: Option<&str>,
    source: &dyn Source,
    format: &Format,
) -> Result<(), Error> {
    let file = sheet::read_points_as(&input::read(path, "--points", sheet::MAX_BYTES)?, columns, "")
        .map_err(|error| {
            let fix = match error.field() {
                Some("histogram") => ": give it to the command histogram",
                Some("columns") => {
                    ". Name them in order with --columns, such as --columns snr_db,-,fer, where - skips one"
                }
                _ => "",
            };
            input::in_file(path, format!("{error}{fix}"))
        })?;
    let (design, link) = (evaluation.report.design, evaluation.report.link());
    let gathered = OwnedEvidence::new(design, &evaluation.report.scenario(), source)?;
    let estimator = Estimator::on_link(design, gathered.evidence(), &link)?;
    let points: Vec<Offset> = file.offsets(&estimator).collect();

    let assumed: String = file.assumptions(&estimator).iter().map(|text| format!("Here {text}.\n")).collect();
    let own_note = evaluation.report.note.iter().map(|note| format!("Note: {note}.\n")).collect::<String>();
    let text = format!(
        "{design}\nLink: {link}.\n\n{}\nThe offset is a point's SNR less the SNR at which the model gives its \
         value: positive is a loss.\n{assumed}{own_note}{}",
        table(&points),
        list::notes_on_file(&file.notes)
    );
    list::add_notes_on_file([&mut evaluation.report], &file.notes);
    let file_note = &file.notes.join("; ");
    let rows: Vec<Row> = points.iter().map(|point| Row { point, file_note }).collect();
    format.print(&WithPoints { evaluation: &evaluation, points: &points }, &rows, || text)
}

/// The points, then the notes that their last column refers to.
fn table(points: &[Offset]) -> String {
    let mut lines = vec![readable::texts(&[
        "Label",
        "Measure",
        "SNR (dB)",
        "Measured",
        "Model",
        "Offset (dB)",
        "± (dB)",
        "",
    ])];
    let mut notes: Vec<&str> = Vec::new();
    for point in points {
        notes.extend(point.note.filter(|note| !notes.contains(note)));
        let mark = notes.iter().position(|note| Some(*note) == point.note);
        lines.push(vec![
            point.label.clone(),
            point.metric.label().into(),
            fixed(point.snr_db, 2),
            rate(point.value),
            rate(point.estimate),
            point.offset_db.map_or(fixed(None, 2), |offset_db| format!("{offset_db:+.2}")),
            fixed(point.offset_std_db, 3),
            mark.map(|at| format!("[{}]", at + 1)).unwrap_or_default(),
        ]);
    }
    let notes = (1..).zip(notes).map(|(number, note)| format!("[{number}] {note}\n"));
    readable::table(2, lines) + &notes.collect::<String>()
}
