//! A user's own error rates, to lay over a curve.

use super::{
    grid::{Column, Grid, folded},
    in_row, number,
};
use crate::{
    Error,
    units::{Axis, Metric},
};

/// The most series in a file.
const MAX_SERIES: usize = 40;

/// The points in a file.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    /// What x is.
    pub axis: Axis,
    /// One for each label and metric, in the file's order; at least one.
    pub series: Vec<Series>,
    /// What was ignored or guessed, for the user.
    pub notes: Vec<String>,
}

/// The points that share a label and a metric.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    /// The label, or nothing.
    pub label: String,
    /// What y is.
    pub metric: Metric,
    /// (x, y) in the file's order, with 0 < y ≤ 1.
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    X(Axis),
    Y(Metric),
}

/// Reads x from a column `snr_db`, `esn0_db`, `ebn0_db` or `pre_fec_ber`, and y from any of `fer`,
/// `cer`, `flr` and `ber`. Case, punctuation and `dB` do not matter. A `label` column makes series.
///
/// ```
/// let points = fec_model::sheet::read_points(b"Eb/N0 (dB);FER\n9,5;1E-13")?;
/// assert_eq!(points.series[0].points, [(9.5, 1e-13)]);
/// # Ok::<(), fec_model::Error>(())
/// ```
pub fn read_points(bytes: &[u8]) -> Result<Points, Error> {
    let Grid { header_row, columns, rows, mut notes } = Grid::read(bytes, meaning, "snr_db,fer,label")?;
    let (x_at, axis) = x_column(&columns, header_row, &mut notes)?;
    let (mut series, mut zeros) = (Vec::<Series>::new(), Vec::new());
    for row in &rows {
        let read = |at: usize, parse: fn(&str) -> Result<f64, String>| {
            let in_column = |cause| format!("in the column {:?}, {cause}", columns[at].name);
            parse(&row.cells[at]).map_err(|cause| in_row(row.number, in_column(cause)))
        };
        let x = read(x_at, if axis == Axis::PreFecBer { bit_error_rate } else { number::decibels })?;
        for (at, column) in columns.iter().enumerate().filter(|(at, _)| !number::is_blank(&row.cells[*at])) {
            let Meaning::Y(metric) = column.meaning else { continue };
            let y = read(at, number::probability)?;
            match series.iter().position(|one| one.label == row.label && one.metric == metric) {
                _ if y == 0.0 => zeros.push(row.number),
                Some(found) => series[found].points.push((x, y)),
                None if series.len() == MAX_SERIES => {
                    let cause = format!(
                        "there are more than {MAX_SERIES} series: give the points of a curve one label"
                    );
                    return Err(in_row(row.number, cause));
                }
                None => series.push(Series { label: row.label.clone(), metric, points: vec![(x, y)] }),
            }
        }
    }
    if series.is_empty() {
        return Err(in_row(
            header_row,
            "no error rate above 0 stands below this header: add a column fer, cer, flr or ber",
        ));
    }
    notes.extend(zeros.first().map(|row| {
        format!(
            "row {row}: an error rate of 0 has no place on a log axis, and is left out ({} in all)",
            zeros.len()
        )
    }));
    Ok(Points { axis, series, notes })
}

fn meaning(name: &str) -> Option<Meaning> {
    let name = folded(name);
    Some(match name.strip_suffix("indb").or(name.strip_suffix("db")).unwrap_or(&name) {
        "snr" => Meaning::X(Axis::Snr),
        "esn0" | "esno" => Meaning::X(Axis::EsN0),
        "ebn0" | "ebno" => Meaning::X(Axis::EbN0),
        _ => match name.as_str() {
            "prefecber" | "berin" | "inputber" => Meaning::X(Axis::PreFecBer),
            "fer" | "frameerrorrate" => Meaning::Y(Metric::Fer),
            "cer" | "codeworderrorrate" | "codeworderrorratio" => Meaning::Y(Metric::Cer),
            "flr" | "framelossratio" => Meaning::Y(Metric::Flr),
            "ber" | "postfecber" | "berout" | "outputber" => Meaning::Y(Metric::Ber),
            _ => return None,
        },
    })
}

/// The first column that can be x. Any others say the same in other units.
fn x_column(
    columns: &[Column<Meaning>],
    header_row: usize,
    notes: &mut Vec<String>,
) -> Result<(usize, Axis), Error> {
    let mut found = columns.iter().enumerate().filter_map(|(at, column)| match column.meaning {
        Meaning::X(axis) => Some((at, axis)),
        Meaning::Y(_) => None,
    });
    let missing = "no column says what x is: name one snr_db, esn0_db, ebn0_db or pre_fec_ber";
    let (at, axis) = found.next().ok_or_else(|| in_row(header_row, missing))?;
    if found.next().is_some() {
        notes.push(format!(
            "row {header_row}: several columns could be x, and {:?} is used",
            columns[at].name
        ));
    }
    Ok((at, axis))
}

fn bit_error_rate(cell: &str) -> Result<f64, String> {
    let rate = number::probability(cell)?;
    match rate > 0.0 && rate < 0.5 {
        true => Ok(rate),
        false => Err(format!("{rate} is no pre-FEC BER: give one above 0 and below 0.5")),
    }
}
