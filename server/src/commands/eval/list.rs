//! `eval --from`: evaluates the designs in a file.

use std::{collections::BTreeMap, path::Path};

use fec_model::{
    design::{Design, Modulation, Transceiver},
    link::Link,
    report::{Report, Scenario},
    sheet::{self, DesignRow},
};
use serde::Serialize;

use crate::{
    commands::{
        flags::ConditionFlags,
        input,
        output::Format,
        readable::{self, DESIGN_COLUMNS, fixed, rate},
    },
    error::Error,
    evaluation::{self, DEFAULT_BASELINE, Evaluation, Evaluator, Source},
};

#[derive(Serialize)]
struct Labelled {
    label: Option<String>,
    #[serde(flatten)]
    evaluation: Evaluation,
}

/// Prints the figures of every design in a file. A flag overrides a row's own setting or baseline.
pub fn print(
    path: &Path,
    flags: &ConditionFlags,
    baseline: Option<Design>,
    source: &dyn Source,
    format: &Format,
) -> Result<(), Error> {
    let bytes = input::read(path, "--from", sheet::MAX_BYTES)?;
    let list = sheet::read_design_rows(&bytes).map_err(|error| input::in_file(path, error))?;
    let in_row = |row: &DesignRow, error| match error {
        Error::Input(cause) => input::in_file(path, format!("row {}: {cause}", row.row)),
        other => other,
    };
    // All rows are checked first, so that an error in the last is reported before any slow evaluation.
    let checked = |row: &DesignRow| {
        let scenario = flags.over(row.scenario)?;
        scenario.link.method(&row.design)?;
        Ok(scenario)
    };
    let scenarios = list.rows.iter().map(|row| checked(row).map_err(|error| in_row(row, error)));
    let scenarios = scenarios.collect::<Result<Vec<_>, _>>()?;

    let usual = evaluation::baseline(DEFAULT_BASELINE)?;
    let evaluate = |row: &DesignRow, scenario| {
        let evaluator = Evaluator::new(scenario, baseline.or(row.baseline).unwrap_or(usual), source)?;
        let mut evaluation = evaluator.evaluate(row.design)?;
        row.note.iter().for_each(|note| evaluation.report.add_note(note));
        Ok(Labelled { label: Some(row.label.clone()).filter(|label| !label.is_empty()), evaluation })
    };
    let rows = list
        .rows
        .iter()
        .zip(scenarios.iter().copied())
        .map(|(row, scenario)| evaluate(row, scenario).map_err(|error| in_row(row, error)));
    let mut rows = rows.collect::<Result<Vec<_>, _>>()?;

    // The readable output has each note on the file once. JSON and CSV repeat it in every row, as a program may read
    // only one.
    let mut text = readable(&rows) + &notes_on_file(&list.notes);
    for (note, members) in different_lines(&rows, &scenarios) {
        text += &format!("Note: {note} (--measured-with).\n");
        members.into_iter().for_each(|row| rows[row].evaluation.report.add_note(&note));
    }
    add_notes_on_file(rows.iter_mut().map(|row| &mut row.evaluation.report), &list.notes);
    format.print(&rows, &rows, || text)
}

/// Finds rows that share an operating point and a line but get different SNRs. Returns a note for each such group, with
/// the indices of its rows.
fn different_lines(rows: &[Labelled], scenarios: &[Scenario]) -> Vec<(String, Vec<usize>)> {
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (row, scenario) in
        scenarios.iter().enumerate().filter(|(_, scenario)| scenario.measuring_design().is_none())
    {
        groups.entry(format!("{:?} {}", scenario.point, scenario.link.line_text())).or_default().push(row);
    }
    let noted = |members: Vec<usize>| {
        let reports = members.iter().map(|&row| &rows[row].evaluation.report);
        Some((scenarios[members[0]].point?.different_lines(reports)?, members))
    };
    groups.into_values().filter_map(noted).collect()
}

/// The reader's notes, a line each.
pub fn notes_on_file(notes: &[String]) -> String {
    notes.iter().map(|note| format!("Note on the file, {note}.\n")).collect()
}

/// Adds the notes on the file to each report's note.
pub fn add_notes_on_file<'a>(reports: impl IntoIterator<Item = &'a mut Report>, notes: &[String]) {
    for report in reports {
        notes.iter().for_each(|note| report.add_note(&format!("in the file, {note}")));
    }
}

fn readable(rows: &[Labelled]) -> String {
    let reports = || rows.iter().map(|row| &row.evaluation.report);
    let has_point = reports().any(|report| report.snr_db.is_some());
    let mut header = readable::texts(&[&["", "Label", "Target"][..], &DESIGN_COLUMNS].concat());
    header.extend(readable::texts(if has_point {
        &["At SNR (dB)", "Margin (dB)", "FER there"]
    } else {
        &[]
    }));
    let (mut lines, mut notes) = (vec![header], String::new());
    for (number, Labelled { label, evaluation: Evaluation { report, .. } }) in (1..).zip(rows) {
        let mut conditions = readable::conditions(report);
        if report.design.modulation() != Modulation::default() {
            conditions += &format!("; {}", report.design.modulation());
        }
        if report.design.transceiver() != Transceiver::default() {
            conditions += &format!("; {}", report.design.transceiver());
        }
        let mut line = vec![format!("{number}"), label.clone().unwrap_or_default(), conditions];
        line.extend(readable::design_row(report));
        if has_point {
            line.extend([fixed(report.snr_db, 2), fixed(report.margin_db, 2), rate(report.fer)]);
        }
        lines.push(line);
        notes.extend(report.note.iter().map(|note| format!("Note on {number}: {note}.\n")));
    }
    let without_loss = reports().filter(|report| !report.link().has_loss()).map(|report| &report.design);
    notes.extend(Link::default().uncharged(without_loss).map(|text| format!("Note: {text} (--loss).\n")));
    format!("{}\n{}{notes}", readable::table(4, lines), readable::DESIGN_KEY)
}
