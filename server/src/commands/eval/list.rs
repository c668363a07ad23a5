//! `eval --from`

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use fec_model::{
    design::Design,
    report::Conditions,
    sheet::{self, ListedDesign},
};
use serde::Serialize;

use crate::{
    commands::{
        flags::ConditionFlags,
        output::Format,
        readable::{self, DESIGN_COLUMNS, rate},
    },
    error::Error,
    evaluation::{Evaluation, Evaluator, Source},
};

#[derive(Serialize)]
struct Labelled {
    label: Option<String>,
    #[serde(flatten)]
    evaluation: Evaluation,
}

/// Prints the figures of every design in a file. A flag overrides a row's own target or link BER.
pub fn print(
    path: &Path,
    flags: &ConditionFlags,
    baseline: Design,
    source: &dyn Source,
    format: &Format,
) -> Result<(), Error> {
    let name = path.display();
    let bytes = read(path)
        .map_err(|error| Error::Input(format!("cannot read {name} ({error}): give --from a CSV file")))?;
    let list = sheet::read_designs(&bytes).map_err(|error| Error::Input(format!("{name}: {error}")))?;
    list.notes.iter().for_each(|note| tracing::info!("{name}: {note}"));

    let evaluate = |listed: &ListedDesign| {
        let default = Conditions::default();
        let (target, link_ber) =
            (listed.target_fer.unwrap_or(default.target), listed.link_ber.unwrap_or(default.link_ber));
        let conditions = flags.over(Conditions { target, link_ber, ..default }.into())?;
        let evaluation = Evaluator::new(conditions, baseline, source)?.evaluate(listed.design)?;
        Ok(Labelled { label: Some(listed.label.clone()).filter(|label| !label.is_empty()), evaluation })
    };
    let in_row = |listed: &ListedDesign| {
        evaluate(listed).map_err(|error| match error {
            Error::Input(cause) => Error::Input(format!("{name}: row {}: {cause}", listed.row)),
            other => other,
        })
    };
    let rows = list.designs.iter().map(in_row).collect::<Result<Vec<_>, _>>()?;
    format.print(&rows, &rows, || readable(&rows))
}

/// Reads one byte past the reader's limit at most, so that an endless input is refused too.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(sheet::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn readable(rows: &[Labelled]) -> String {
    let at_snr = rows.first().and_then(|row| row.evaluation.report.snr_db);
    let mut header = readable::texts(&[&["", "Label", "Target"][..], &DESIGN_COLUMNS].concat());
    header.extend(at_snr.map(|snr_db| format!("FER at {snr_db} dB")));
    let (mut lines, mut notes) = (vec![header], String::new());
    for (number, Labelled { label, evaluation: Evaluation { report, .. } }) in (1..).zip(rows) {
        let mut line =
            vec![format!("{number}"), label.clone().unwrap_or_default(), readable::conditions(report)];
        line.extend(readable::design_row(report, false));
        line.extend(at_snr.map(|_| rate(report.fer)));
        lines.push(line);
        notes.extend(report.note.iter().map(|note| format!("Note on {number}: {note}.\n")));
    }
    format!("{}\n{}{notes}", readable::table(4, lines), readable::design_key(false))
}
