//! A table of frequency and loss, with or without a header.

use super::{LossPoints, per_ghz};
use crate::{
    Error,
    error::{invalid, require},
    quantity::{self, Unit, quoted},
    sheet::{
        in_row,
        number::begins_like_number,
        records::{Dialect, Record, Records},
        text::decode,
    },
};

const FORM: &str =
    "give a Touchstone file, or a table of frequency and loss under a header such as GHz,loss_db";

/// Words that mark a column as the loss of the through path.
const THROUGH: [&str; 7] = ["loss", "il", "s21", "sdd21", "attenuation", "insertion", "thru"];

pub(super) fn read(bytes: &[u8]) -> Result<LossPoints, Error> {
    let text = decode(bytes)?.content;
    let is_data = |record: &&Record| {
        !record.is_comment && record.cells.iter().filter(|cell| number(cell).is_some()).count() > 1
    };
    // On a tie the last dialect wins. It is the least likely to have taken a decimal comma for a separator.
    let dialects = [
        Dialect::Spaces,
        Dialect::Separated(b','),
        Dialect::Separated(b';'),
        Dialect::Separated(b'\t'),
        Dialect::Pipes,
    ];
    let tables = dialects
        .into_iter()
        .filter(|dialect| dialect.may_be_in(&text))
        .map(|dialect| Records::new(&text, dialect).collect::<Vec<_>>());
    let records = tables.max_by_key(|records| records.iter().filter(is_data).count()).unwrap_or_default();
    let first = records
        .iter()
        .position(|record| is_data(&record))
        .ok_or_else(|| invalid!("file", "no row has a frequency and a loss: {FORM}"))?;
    let header = first.checked_sub(1).map(|above| &records[above]);
    let [frequency, loss] = columns(header, &records[first])?;

    let mut points = Vec::new();
    for record in records[first..]
        .iter()
        .filter(|record| !record.is_comment && record.cells.iter().any(|cell| begins_like_number(cell)))
    {
        let read = |column: usize| {
            let cell = record.cell(column);
            number(cell).ok_or_else(|| {
                in_row(
                    record.row,
                    format!(
                        "{} is no number, so the file may be cut off: complete the row, or delete it",
                        quoted(cell)
                    ),
                )
            })
        };
        points.push((read(frequency)?, read(loss)?));
    }
    if points.is_sorted_by(|a, b| a.0 > b.0) {
        points.reverse();
    }
    let names = header.map(|header| words(&header.line)).unwrap_or_default();
    let (mut notes, highest) = (Vec::new(), points.iter().map(|point| point.0).fold(0.0, f64::max));
    let unit = names.iter().find_map(|word| per_ghz(word)).unwrap_or_else(|| {
        let unit = if highest > 1e6 {
            "Hz"
        } else if highest > 1e3 {
            "MHz"
        } else {
            "GHz"
        };
        notes.push(format!("the file names no unit of frequency, so {unit} is assumed"));
        per_ghz(unit).unwrap_or(1.0)
    });
    let is_magnitude = points.iter().all(|point| (0.0..=1.01).contains(&point.1))
        && points.first().map(|point| point.1) > points.last().map(|point| point.1);
    require!(
        !is_magnitude,
        "file",
        "the values fall from 1 or less towards 0, as magnitudes do: give the loss in dB"
    );
    // S21 is negative where a loss is positive.
    let sign = points.iter().map(|point| point.1).sum::<f64>().signum();
    Ok((points.into_iter().map(|(frequency, value)| (frequency / unit, sign * value)).collect(), notes))
}

fn number(cell: &str) -> Option<f64> {
    quantity::read(cell, Unit::Decibels).ok().filter(|value| value.is_finite())
}

fn words(text: &str) -> Vec<String> {
    text.split(|letter: char| !letter.is_alphanumeric()).map(str::to_lowercase).collect()
}

/// The columns of the frequency and of the loss.
fn columns(header: Option<&Record>, first: &Record) -> Result<[usize; 2], Error> {
    let names = header.map(Record::names).filter(|names| names.len() == first.width()).unwrap_or_default();
    let named = |is_it: &dyn Fn(&String) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&column| words(&names[column]).iter().any(is_it)).collect()
    };
    let frequencies = named(&|word| word.starts_with("freq") || per_ghz(word).is_some());
    let mut losses = named(&|word| THROUGH.contains(&word.as_str()));
    losses.retain(|column| {
        !named(&|word| ["return", "phase", "deg"].contains(&word.as_str())).contains(column)
    });
    match (&frequencies[..], &losses[..], first.width()) {
        (&[frequency], &[loss], _) if frequency != loss => Ok([frequency, loss]),
        (&[1], _, 2) => Ok([1, 0]),
        (.., 2) => Ok([0, 1]),
        (.., width) => Err(in_row(
            first.row,
            format!(
                "it is not clear which of these {width} columns are the frequency and the loss: keep two, or name them GHz and loss_db"
            ),
        )),
    }
}
