//! Which rows belong to one curve, and what it is called.

use std::collections::BTreeSet;

use super::{MAX_SERIES, columns::ColumnUse};
use crate::{
    sheet::{
        grid::{Grid, LABEL_LENGTH, Row},
        header::folded,
        number,
    },
    units::Axis,
};

/// Columns that name a curve even if no value repeats.
const NAMING: [&str; 14] = [
    "code",
    "curve",
    "legend",
    "design",
    "case",
    "decoder",
    "iface",
    "interface",
    "port",
    "lane",
    "dut",
    "device",
    "dataset",
    "title",
];

/// The most columns that are combined to tell curves apart.
const MAX_PARAMETERS: usize = 4;

/// The label of each row. Columns that turn out to hold labels get that role.
///
/// Labels come from the first of these that the file has: a column of labels, a title, columns of text that repeats, or
/// blocks in which x starts again. If x still repeats under one label, the parameters or the blocks that tell those
/// rows apart are added to the label.
pub(super) fn of_rows(
    grid: &Grid,
    rows: &[Row],
    roles: &mut [ColumnUse],
    x: usize,
    may_guess: bool,
) -> Vec<String> {
    let is_titled = rows[0].heading.as_ref().is_some_and(|heading| heading.is_title);
    if may_guess && !is_titled && !roles.contains(&ColumnUse::Label) {
        let is_naming = |&index: &usize| NAMING.contains(&&*folded(&grid.header.names[index]));
        let mut found: Vec<usize> = unread(roles).filter(is_naming).collect();
        // Beside a column that names the curves, text that never changes adds nothing.
        let least = if found.is_empty() { 1 } else { 2 };
        found.extend(unread(roles).filter(|index| !is_naming(index) && repeats_text(rows, *index, least)));
        let all: BTreeSet<String> = rows.iter().map(|row| joined(grid, row, &found)).collect();
        if all.len() <= most_labels(roles) {
            found.iter().for_each(|&index| roles[index] = ColumnUse::Label);
        }
    }
    let columns: Vec<usize> = (0..roles.len()).filter(|&index| roles[index] == ColumnUse::Label).collect();
    let blocks = by_block(rows, x);
    let labels = match columns.is_empty() {
        true => blocks.clone(),
        false => rows.iter().map(|row| joined(grid, row, &columns)).collect(),
    };
    if !may_guess {
        return labels;
    }
    let points = Repeats::new(rows, roles, x, &labels);
    let added: Vec<String> = match points.parameters(rows, roles, x) {
        Some(parameters) => {
            let added = rows.iter().map(|row| joined(grid, row, &parameters)).collect();
            parameters.iter().for_each(|&index| roles[index] = ColumnUse::Label);
            if columns.is_empty() && blocks.first() == blocks.last() {
                return added;
            }
            added
        }
        None if points.count() > 0 && points.split_by(|at| &blocks[at]).is_resolved(roles) => blocks,
        None => return labels,
    };
    let both = |(label, added): (String, String)| match label.is_empty() || added.is_empty() {
        true => label + &added,
        false => format!("{label}, {added}"),
    };
    labels.into_iter().zip(added).map(both).collect()
}

/// The most labels with which the file stays within [`MAX_SERIES`].
fn most_labels(roles: &[ColumnUse]) -> usize {
    MAX_SERIES / roles.iter().filter(|role| role.measure().is_some() && role.axis().is_none()).count().max(1)
}

/// The rows that have an x. They are used to find curves that would have two points at one x.
#[derive(Clone)]
struct Repeats<'a>(Vec<Placed<'a>>);

#[derive(Clone)]
struct Placed<'a> {
    /// Its index among the rows.
    at: usize,
    /// The parts of its label.
    curve: Vec<&'a str>,
    x: &'a str,
    /// The columns of error rates that it fills. Rows that fill different ones belong to different series.
    filled: Vec<usize>,
}

impl<'a> Repeats<'a> {
    fn new(rows: &'a [Row], roles: &[ColumnUse], x: usize, labels: &'a [String]) -> Self {
        let place = |(at, row): (usize, &'a Row)| {
            let is_filled = |&index: &usize| {
                roles[index].measure().is_some() && !number::is_blank(row.record.cell(index))
            };
            let filled = (0..roles.len()).filter(is_filled).collect();
            Placed { at, curve: vec![&labels[at]], x: row.record.cell(x), filled }
        };
        Self(rows.iter().enumerate().map(place).filter(|row| number::begins_like_number(row.x)).collect())
    }

    /// How many rows repeat the x of an earlier one in their curve.
    fn count(&self) -> usize {
        self.0.len()
            - self.0.iter().map(|row| (&row.curve, row.x, &row.filled)).collect::<BTreeSet<_>>().len()
    }

    fn split_by(&self, part: impl Fn(usize) -> &'a str) -> Self {
        let mut split = self.clone();
        split.0.iter_mut().for_each(|row| row.curve.push(part(row.at)));
        split
    }

    /// Whether no x repeats, and the curves are few enough to be drawn.
    fn is_resolved(&self, roles: &[ColumnUse]) -> bool {
        self.count() == 0
            && self.0.iter().map(|row| &row.curve).collect::<BTreeSet<_>>().len() <= most_labels(roles)
    }

    /// The columns with few distinct values, such as J, that together split the curves so that no x repeats.
    fn parameters(&self, rows: &'a [Row], roles: &[ColumnUse], x: usize) -> Option<Vec<usize>> {
        // A pre-FEC BER is mostly measured and not set, so a few rows may share one by chance.
        let least = if roles[x].axis() == Some(Axis::PreFecBer) { self.0.len().div_ceil(4) } else { 0 };
        let places = self.0.iter().map(|row| (row.x, &row.filled)).collect::<BTreeSet<_>>().len();
        if self.count() < least.max(1) || self.0.len() > places * most_labels(roles) {
            return None;
        }
        let is_few = |&index: &usize| (2..=rows.len() / 2).contains(&distinct(rows, index));
        let candidates: Vec<usize> = unread(roles).filter(is_few).collect();
        let (mut split, mut found) = (self.clone(), Vec::new());
        while split.count() > 0 && found.len() < MAX_PARAMETERS {
            let with = |&index: &usize| (index, split.split_by(|at| rows[at].record.cell(index)));
            let (index, best) = candidates.iter().map(with).min_by_key(|(_, split)| split.count())?;
            found.push(index);
            split = best;
        }
        found.sort_unstable();
        split.is_resolved(roles).then_some(found)
    }
}

fn unread(roles: &[ColumnUse]) -> impl Iterator<Item = usize> {
    (0..roles.len()).filter(|&index| roles[index] == ColumnUse::Unread)
}

fn distinct(rows: &[Row], index: usize) -> usize {
    rows.iter().map(|row| row.record.cell(index).to_owned()).collect::<BTreeSet<String>>().len()
}

/// Whether a column is text that repeats, with at least this many values.
fn repeats_text(rows: &[Row], index: usize, least: usize) -> bool {
    let cells = || rows.iter().map(|row| row.record.cell(index));
    let is_word = |cell: &str| cell.starts_with(char::is_alphabetic) && !number::is_missing(cell);
    cells().any(is_word)
        && !cells().any(|cell| {
            number::is_blank(cell) || number::is_number(cell) || cell.chars().count() > LABEL_LENGTH
        })
        && (least..rows.len()).contains(&distinct(rows, index))
}

/// A row's cells in these columns. A bare number gets its column's name, as in `J = 4`.
fn joined(grid: &Grid, row: &Row, columns: &[usize]) -> String {
    let part = |&index: &usize| {
        let (name, cell) = (&grid.header.names[index], row.record.cell(index));
        match ["", "label", "name", "series"].contains(&&*folded(name)) || !number::is_number(cell) {
            true => cell.to_owned(),
            false => format!("{name} = {cell}"),
        }
    };
    columns.iter().map(part).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

/// Labels from the lines above each block. A gap in the rows starts a block only where it has a
/// title or x turns back, so that a comment or a page break does not cut a curve in two.
fn by_block(rows: &[Row], x: usize) -> Vec<String> {
    let mut starts = vec![0];
    let value = |at: usize| number::decibels(rows[at].record.cell(x)).unwrap_or(f64::NAN);
    for (at, row) in rows.iter().enumerate().skip(1) {
        let start = starts[starts.len() - 1];
        let (run, step) = (value(at - 1) - value(start), value(at) - value(at - 1));
        if row.heading.as_ref().is_some_and(|heading| heading.is_title || run * step < 0.0 || step == 0.0) {
            starts.push(at);
        }
    }
    let (mut labels, mut seen) = (Vec::new(), BTreeSet::new());
    for (number, &start) in (1..).zip(&starts) {
        let heading = rows[start].heading.as_ref().filter(|heading| heading.is_title || starts.len() > 1);
        let text: String = heading.map_or("", |heading| &heading.text).chars().take(80).collect();
        let label = match text.as_str() {
            "" if starts.len() > 1 => format!("Curve {number}"),
            _ if seen.insert(text.clone()) => text,
            _ => format!("{text} ({number})"),
        };
        labels.resize(starts.get(number).copied().unwrap_or(rows.len()), label);
    }
    labels
}
