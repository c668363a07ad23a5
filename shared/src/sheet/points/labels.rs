//! Which rows belong to one curve, and what it is called.

use std::collections::BTreeSet;

use super::{MAX_SERIES, columns::ColumnUse};
use crate::sheet::{
    grid::{Grid, Row},
    header::folded,
    number,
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

/// The label of each row. Columns that turn out to hold labels get that role.
///
/// They come from the first of these that the file has: a column of labels, a title, columns of
/// text that repeats, blocks in which x starts again, or a parameter that tells equal x apart.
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
        if all.len() * roles.iter().filter(|role| role.measure().is_some() && role.axis().is_none()).count()
            <= MAX_SERIES
        {
            found.iter().for_each(|&index| roles[index] = ColumnUse::Label);
        }
    }
    if !roles.contains(&ColumnUse::Label) {
        let blocks = by_block(rows, x);
        let is_one = blocks.first() == blocks.last();
        let parameter = unread(roles).find(|&index| may_guess && is_one && tells_apart(rows, x, index));
        match parameter {
            Some(index) => roles[index] = ColumnUse::Label,
            None => return blocks,
        }
    }
    let columns: Vec<usize> = (0..roles.len()).filter(|&index| roles[index] == ColumnUse::Label).collect();
    rows.iter().map(|row| joined(grid, row, &columns)).collect()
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
        && !cells().any(|cell| number::is_blank(cell) || number::is_one(cell))
        && (least..rows.len()).contains(&distinct(rows, index))
}

/// Whether x repeats, and a column of few values, such as J, says why.
fn tells_apart(rows: &[Row], x: usize, index: usize) -> bool {
    let pair = |row: &Row| format!("{}\n{}", row.record.cell(x), row.record.cell(index));
    distinct(rows, x) < rows.len()
        && 2 * distinct(rows, index) <= rows.len()
        && rows.iter().map(pair).collect::<BTreeSet<String>>().len() == rows.len()
}

/// A row's cells in these columns. A bare number gets its column's name, as in `J = 4`.
fn joined(grid: &Grid, row: &Row, columns: &[usize]) -> String {
    let part = |&index: &usize| {
        let (name, cell) = (&grid.header.names[index], row.record.cell(index));
        match ["", "label", "name", "series"].contains(&&*folded(name)) || !number::is_one(cell) {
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
