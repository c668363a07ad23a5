//! Reads a user's own error rates, to be drawn over the model's curve.

mod columns;
mod labels;
mod names;
mod plausibility;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use self::{
    columns::{ColumnUse, Curve},
    names::{Meaning, Scale},
};
use super::{
    grid::{Grid, LABEL_LENGTH, Row, TableKind},
    in_row, number,
};
use crate::{
    Error,
    quantity::{Unit, quoted},
    units::{Axis, Metric},
};

/// The most series in a file.
const MAX_SERIES: usize = 40;

static KIND: TableKind =
    TableKind { known: |name| names::meaning(name).is_some(), example: "snr_db,fer,label", is_numeric: true };

/// The points in a file.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    /// The quantity on the x axis.
    pub axis: Axis,
    /// One for each label and metric, in the file's order; at least one.
    pub series: Vec<Series>,
    /// What was ignored or guessed, for the user.
    pub notes: Vec<String>,
}

/// The points that share a label and a metric.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    /// The label, which may be empty.
    pub label: String,
    /// The error rate on the y axis.
    pub metric: Metric,
    /// (x, y) in the file's order, with 0 < y ≤ 1.
    pub points: Vec<(f64, f64)>,
}

/// One column of a file of points, to show when asking what it holds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ColumnPreview {
    /// Its name in the file, which may be empty.
    pub name: String,
    /// The kind of column that its name suggests, as [`read_points_as`] takes it.
    pub key: String,
    /// Its first cells.
    pub cells: Vec<String>,
}

/// Reads x from a column such as `snr_db`, `Es/N0`, `EbNo [dB]` or `pre_fec_ber`, and y from any such as `fer`, `BLER`,
/// `flr` or `log10(BER)`. A `label` column splits the points into series.
///
/// ```
/// let points = fec_model::sheet::read_points(b"Eb/N0 (dB);FER\n9,5;1E-13")?;
/// assert_eq!(points.series[0].points, [(9.5, 1e-13)]);
/// # Ok::<(), fec_model::Error>(())
/// ```
///
/// # Errors
/// If the file is too large, its header does not identify x and an error rate, a row is damaged or out of range, or it
/// has no points or more than 40 series. The error's field is always `file`.
pub fn read_points(bytes: &[u8]) -> Result<Points, Error> {
    read_points_as(bytes, None, "")
        .map_err(|error| Error::Invalid { field: "file", message: error.to_string() })
}

/// Like [`read_points`]. `columns` says what each column holds, in place of the header, and `name` labels the rows that
/// have no label in the file.
///
/// ```
/// let points = fec_model::sheet::read_points_as(b"1 14.5 1e-5", Some("-,snr_db,fer"), "Bench")?;
/// assert_eq!((&*points.series[0].label, points.series[0].points[0]), ("Bench", (14.5, 1e-5)));
/// # Ok::<(), fec_model::Error>(())
/// ```
///
/// # Errors
/// As for [`read_points`], or if `columns` does not fit the file. The error's field is `columns` if giving or
/// correcting them could help, and `histogram` for a file that [`read_histograms`](super::read_histograms) takes.
pub fn read_points_as(bytes: &[u8], columns: Option<&str>, name: &str) -> Result<Points, Error> {
    read_table(bytes, columns, name).map_err(|error| match super::histograms::is_histogram(bytes) {
        true => crate::error::invalid!(
            "histogram",
            "this is a codeword error histogram, and not a table of error rates"
        ),
        false => error,
    })
}

fn read_table(bytes: &[u8], columns: Option<&str>, name: &str) -> Result<Points, Error> {
    let mut grid = Grid::read(bytes, &KIND)?;
    let mut roles = match columns {
        Some(list) => columns::as_given(list, &grid)?,
        None => columns::as_named(&grid.header.names),
    };
    columns::check(&mut grid, &roles)?;
    let used: Vec<usize> = (0..roles.len()).filter(|&index| roles[index].measure().is_some()).collect();
    let rows = grid.rows(&used)?;
    // A program may leave a column of x empty, as AFF3CT does with Es/N0.
    for &x in &used {
        let is_empty = rows.iter().all(|row| !number::begins_like_number(row.record.cell(x)));
        if is_empty
            && roles[x].axis().is_some()
            && roles.iter().filter_map(ColumnUse::axis).count() > 1
            && columns.is_none()
        {
            roles[x] = ColumnUse::Unread;
        }
    }
    match columns {
        Some(_) => columns::note_contradiction(&mut grid, &roles),
        None => plausibility::drop_quotients(&rows, &mut roles),
    }
    let named = roles.clone();
    plausibility::check_ber(&mut grid, &rows, &mut roles);
    let curves = columns::curves(&mut grid, &roles, columns.is_some())?;
    let labels = labels::of_rows(&grid, &rows, &mut roles, curves[0].x, columns.is_none());
    grid.note_unread(&|index| {
        roles[index] == ColumnUse::Unread
            && named[index] == ColumnUse::Unread
            && columns.is_none_or(|list| index >= list.split(',').count())
    });
    note_other_snr(&mut grid, &roles, &rows[0], curves[0].x);

    let mut reader =
        Reader { grid, roles, series: Vec::new(), noted: Default::default(), seen: BTreeSet::new() };
    for (row, label) in rows.iter().zip(&labels) {
        reader.read(row, if label.is_empty() { name } else { label }, !label.is_empty(), &curves)?;
    }
    reader.finish(curves[0].x)
}

/// The columns of a file of points, whether or not it says what they are.
///
/// # Errors
/// If the file is too large, holds no table, or has a damaged row.
pub fn preview_points(bytes: &[u8]) -> Result<Vec<ColumnPreview>, Error> {
    let mut grid = Grid::read(bytes, &KIND)?;
    let rows = grid.rows(&[])?;
    let column = |(index, role): (usize, ColumnUse)| ColumnPreview {
        name: format!("{} {}", columns::group(&grid, index), grid.header.names[index]).trim().into(),
        key: role.key(),
        cells: rows.iter().take(4).map(|row| row.record.cell(index).to_owned()).collect(),
    };
    Ok(columns::as_named(&grid.header.names).into_iter().enumerate().map(column).collect())
}

/// Adds a note if the column named SNR is probably Es/N0, which is 3 dB below our SNR. An Eb/N0 column shows that.
fn note_other_snr(grid: &mut Grid, roles: &[ColumnUse], row: &Row, x: usize) {
    let per_bit = roles.iter().position(|role| role.axis() == Some(Axis::EbN0));
    let value = |index: usize| number::decibels(row.record.cell(index)).ok();
    let snr_at_half_rate = per_bit.and_then(value).and_then(|ebn0_db| Axis::EbN0.to_snr(ebn0_db, 0.51));
    if roles[x].axis() == Some(Axis::Snr) && value(x).is_some_and(|snr_db| Some(snr_db) < snr_at_half_rate) {
        grid.notes.push(format!(
            "row {}: this SNR is too near Eb/N0 to be Es/σ² on PAM4; if it is Es/N0, name its column esn0_db",
            row.record.row
        ));
    }
}

/// Why a row has a note.
#[derive(Clone, Copy)]
enum NoteKind {
    Zero,
    Bound,
    Missing,
    NoErrors,
    Remark,
    Repeated,
}

const NOTES: [&str; 6] = [
    "an error rate of 0 has no place on a log axis, and is left out",
    "a bound is no measured value, and is left out",
    "a value is missing, so the point is left out",
    "a rate such as 15E-255 means that no error was counted, and is left out",
    "a number is read without the remark beside it",
    "x repeats within one series; if a column that was not read tells the curves apart, name it label",
];

struct Reader {
    grid: Grid,
    roles: Vec<ColumnUse>,
    series: Vec<Series>,
    /// The rows for each of [`NOTES`].
    noted: [Vec<usize>; NOTES.len()],
    /// The index of the series and the bit pattern of x for each point so far, to detect repeats.
    seen: BTreeSet<(usize, u64)>,
}

impl Reader {
    /// Adds a row's points. `is_own` says that the label comes from the file. Otherwise it is dropped where several
    /// columns have one metric, and their names label the series.
    fn read(&mut self, row: &Row, label: &str, is_own: bool, curves: &[Curve]) -> Result<(), Error> {
        let number = row.record.row;
        let filled: Vec<&Curve> =
            curves.iter().filter(|curve| !number::is_blank(row.record.cell(curve.y))).collect();
        if filled.is_empty() {
            self.note(number, NoteKind::Missing);
        }
        let label = if is_own { self.grid.label(number, label)? } else { label.to_owned() };
        for curve in filled {
            let point = match (self.value(row, curve.x)?, self.value(row, curve.y)?) {
                (Ok(x), Ok(y)) => (x, y),
                (Err(why), _) | (_, Err(why)) => {
                    self.note(number, why);
                    continue;
                }
            };
            if [curve.x, curve.y]
                .iter()
                .any(|&index| !number::without_remark(row.record.cell(index)).1.is_empty())
            {
                self.note(number, NoteKind::Remark);
            }
            let tag = self.grid.label(self.grid.header.row, &curve.tag)?;
            let is_shared = curves.iter().any(|other| other.metric == curve.metric && other.y != curve.y);
            let label = match label.is_empty() || (is_shared && !is_own) {
                _ if tag.is_empty() => label.clone(),
                true => tag,
                false => format!("{label}, {tag}"),
            };
            let label: String = label.chars().take(LABEL_LENGTH).collect();
            let found = self.series.iter().position(|one| one.label == label && one.metric == curve.metric);
            let is_new = self.seen.insert((found.unwrap_or(self.series.len()), point.0.to_bits()));
            if !is_new
                && self.roles[curve.x].axis() != Some(Axis::PreFecBer)
                && self.roles.contains(&ColumnUse::Unread)
            {
                self.note(number, NoteKind::Repeated);
            }
            match found {
                Some(found) => self.series[found].points.push(point),
                None if self.series.len() == MAX_SERIES => {
                    let cause = format!(
                        "there are more than {MAX_SERIES} series: give the points of a curve one label"
                    );
                    return Err(in_row(number, cause));
                }
                None => self.series.push(Series { label, metric: curve.metric, points: vec![point] }),
            }
        }
        Ok(())
    }

    fn note(&mut self, row: usize, why: NoteKind) {
        let rows = &mut self.noted[why as usize];
        if rows.last() != Some(&row) {
            rows.push(row);
        }
    }

    /// The number in a cell, or why the point has none.
    fn value(&self, row: &Row, index: usize) -> Result<Result<f64, NoteKind>, Error> {
        let ((cell, remark), role) = (number::without_remark(row.record.cell(index)), &self.roles[index]);
        let value = match (role, role.axis()) {
            _ if number::is_blank(cell) || number::is_missing(cell) => return Ok(Err(NoteKind::Missing)),
            _ if number::is_bound(cell) || says_bound(remark) => return Ok(Err(NoteKind::Bound)),
            (ColumnUse::Holds(Meaning { scale, .. }), axis @ (None | Some(Axis::PreFecBer))) => {
                match probability(cell, *scale) {
                    Ok(0.0) => return Ok(Err(NoteKind::Zero)),
                    Ok(rate) if number::marks_no_errors(rate) => return Ok(Err(NoteKind::NoErrors)),
                    Ok(rate) if axis.is_some() && rate >= 0.5 => {
                        Err(format!("{rate} is no pre-FEC BER: give one below 0.5"))
                    }
                    other => other,
                }
            }
            _ => number::decibels(cell),
        };
        let in_column = |cause| format!("in the column {}, {cause}", self.grid.column(index));
        value.map(Ok).map_err(|cause| in_row(row.record.row, in_column(cause)))
    }

    fn finish(mut self, x: usize) -> Result<Points, Error> {
        if self.series.is_empty() {
            let cause = "no error rate above 0 stands below this header: add a row with one";
            return Err(in_row(self.grid.header.row, cause));
        }
        self.noted.iter().zip(NOTES).for_each(|(rows, note)| self.grid.note_rows(rows, note));
        Ok(Points {
            axis: self.roles[x].axis().unwrap_or_default(),
            series: self.series,
            notes: self.grid.notes,
        })
    }
}

/// Whether a remark says that its number is a bound and not a measurement, as in `1e-12 (upper bound)`.
fn says_bound(remark: &str) -> bool {
    let remark = remark.to_lowercase();
    ["bound", "limit", "no err", "(0 err", "error free", "error-free"]
        .iter()
        .any(|words| remark.contains(words))
}

fn probability(cell: &str, scale: Scale) -> Result<f64, String> {
    let power = || number::finite(cell, Unit::Decibels);
    let rate = match scale {
        Scale::Percent if !cell.ends_with('%') => number::finite(&format!("{cell}%"), Unit::Probability)?,
        Scale::Plain | Scale::Percent => number::finite(cell, Unit::Probability)?,
        Scale::Log10 => libm::exp10(power()?),
        Scale::MinusLog10 => libm::exp10(-power()?),
    };
    match scale {
        _ if (0.0..=1.0).contains(&rate) => Ok(rate),
        Scale::Log10 | Scale::MinusLog10 => {
            Err(format!("{} is not the logarithm of an error rate: check its sign", quoted(cell)))
        }
        _ => Err(format!(
            "{} is no error rate: give one from 0 to 1, such as 1E-13, or put log10 or % in the column's name",
            quoted(cell)
        )),
    }
}
