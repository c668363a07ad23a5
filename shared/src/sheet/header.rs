//! Finds where a table begins, and how its columns are set apart.

use super::{
    number,
    records::{Dialect, Record, Records},
};

/// The table must begin among this many rows at the top.
const TOP_ROWS: usize = 500;

/// What a row of units under the header may say.
const UNITS: [&str; 9] = ["", "db", "bit", "bits", "symbols", "words", "count", "ratio", "%"];

/// Whether a reader knows a column's name.
pub(super) type Known = fn(&str) -> bool;

/// The header of a table, and the dialect in which it was found.
pub(super) struct Header {
    pub dialect: Dialect,
    /// The row of the names, or of the first data if there are none.
    pub row: usize,
    /// The names exactly as that row has them, to recognise a repeated header.
    pub written: Vec<String>,
    /// The name of each column, or an empty string. It gets ` (%)` added if the row of units below it says so.
    pub names: Vec<String>,
    /// The row above the names, where it names groups of columns.
    pub groups: Vec<String>,
    /// The first row that can be data.
    pub first_row: usize,
    /// How many of the names are known.
    known: usize,
    is_comment: bool,
    /// Whether the first data row has a cell for each name.
    fits: bool,
}

/// A name in lower case, with only its letters, digits and `%`: `Eb/N0 (dB)` gives `ebn0db`.
pub(super) fn folded(name: &str) -> String {
    name.chars().filter(|&c| c.is_alphanumeric() || c == '%').map(|c| c.to_ascii_lowercase()).collect()
}

/// How many cells of a row are known names.
pub(super) fn known_names(record: &Record, known: Known) -> usize {
    record
        .names()
        .iter()
        .filter(|name| !name.is_empty() && !number::begins_like_number(name) && known(name))
        .count()
}

/// Whether a row holds units and nothing else under the names that are known.
pub(super) fn is_units(record: &Record, names: &[String], known: Known) -> bool {
    let mut under = names.iter().enumerate().filter(|(_, name)| known(name)).map(|(at, _)| record.cell(at));
    under.clone().any(|cell| !cell.is_empty()) && under.all(|cell| UNITS.contains(&&*folded(cell)))
}

/// Whether a row has numbers in its first `width` columns, and then a remark in words.
pub(super) fn ends_in_remark(record: &Record, width: usize) -> bool {
    let first = record.cell(width);
    record.width() > width
        && !(first.is_empty() || number::begins_like_number(first) || number::is_value(first))
        && (first.starts_with('#') || number::has_word(&record.cells[width..].join(" ")))
        && !["ppm", "ppb", "percent"].contains(&&*folded(first))
        && record.cells[..width].iter().all(|cell| number::is_value(cell))
}

impl Header {
    /// The header for JSON or lines of `key=value`, whose data starts at `row`.
    pub fn of_fields(names: Vec<String>, row: usize) -> Self {
        Self {
            dialect: Dialect::Separated(b','),
            row,
            written: Vec::new(),
            names,
            groups: Vec::new(),
            first_row: row,
            known: 0,
            is_comment: false,
            fits: true,
        }
    }

    /// Whether at least two names are known, and the first data row fits them.
    pub fn is_certain(&self) -> bool {
        self.known > 1 && self.fits
    }

    /// Finds the best header in any dialect. It must have a known name, unless `or_any` allows any table of numbers.
    pub fn find(text: &str, known: Known, or_any: bool) -> Option<Self> {
        let (mut named, mut numeric) = (None::<Self>, None::<(usize, Self)>);
        let rank =
            |header: &Self| (header.known.min(2), header.fits, !header.dialect.is_spaced(), header.known);
        for dialect in Dialect::ALL.into_iter().filter(|dialect| dialect.may_be_in(text)) {
            let top: Vec<Record> = Records::new(text, dialect).take(TOP_ROWS).collect();
            // Any sentence splits at its spaces, so such a header counts only if the data fits it.
            let found = Self::named(&top, dialect, known).filter(|found| found.fits || !dialect.is_spaced());
            if found.as_ref().map(rank) > named.as_ref().map(rank) {
                named = found;
            }
            let found = Self::above_numbers(&top, dialect).filter(|_| or_any);
            if found.as_ref().map(|found| found.0) > numeric.as_ref().map(|best| best.0) {
                numeric = found;
            }
        }
        match (named, numeric) {
            (Some(named), Some((_, numeric))) => {
                let is_title = named.row < numeric.row && (named.known < 2 || !numeric.written.is_empty());
                let is_part = named.known < 2 && named.names.len() < numeric.names.len();
                Some(if (is_title && (named.known < 2 || !named.fits)) || is_part { numeric } else { named })
            }
            (named, numeric) => named.or(numeric.map(|(_, header)| header)),
        }
    }

    /// The row with the most known names above the first data. A plain row is preferred to a comment.
    fn named(top: &[Record], dialect: Dialect, known: Known) -> Option<Self> {
        let mut best: Option<Self> = None;
        let rank = |header: &Self| (header.known.min(2), header.fits, !header.is_comment, header.known);
        for (at, record) in top.iter().enumerate() {
            let count = known_names(record, known);
            if count == 0 {
                let is_data = !record.is_comment && record.cells.iter().any(|cell| number::is_number(cell));
                if is_data && record.width() > 1 && best.as_ref().is_some_and(|best| best.known > 1) {
                    break;
                }
                continue;
            }
            let mut header = Self { known: count, ..Self::at(top, at, dialect) };
            let mut below = &top[at + 1..];
            if let Some(units) = below.first().filter(|next| is_units(next, &header.names, known)) {
                for (name, unit) in header.names.iter_mut().zip(&units.cells) {
                    if unit.contains('%') && !name.contains('%') {
                        *name += " (%)";
                    }
                }
                (header.first_row, below) = (units.row + 1, &below[1..]);
            }
            let width = header.names.len();
            let needed = header.names.iter().rposition(|name| known(name)).unwrap_or(0);
            let is_data = |row: &&Record| !row.is_comment && row.width() > 1.min(width - 1);
            header.fits = below.iter().find(is_data).is_some_and(|row| match dialect.is_spaced() {
                true => {
                    (row.width() == width || count > 1 && ends_in_remark(row, width))
                        && width > 1
                        && row.cells.iter().any(|cell| number::is_value(cell))
                }
                false => row.cells.len() > needed && row.width() <= width && known_names(row, known) < 2,
            });
            // If two comments rank equally, the one nearer to the data wins.
            let wins = |best: &Self| {
                rank(&header) > rank(best) || (header.is_comment && rank(&header) == rank(best))
            };
            if best.as_ref().is_none_or(wins) {
                best = Some(header);
            }
        }
        best
    }

    /// Finds the first row with two numbers or more, and takes the row above it as the header if that fits. It also
    /// returns the percentage of the data row's cells that are numbers.
    fn above_numbers(top: &[Record], dialect: Dialect) -> Option<(usize, Self)> {
        let is_number = |cell: &str| number::is_number(number::without_remark(cell).0);
        let numbers = |record: &Record| record.cells.iter().filter(|cell| is_number(cell)).count();
        let filled = |record: &Record| record.cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_data = |record: &Record| {
            !record.is_comment && numbers(record) > 1 && 2 * numbers(record) >= filled(record)
        };
        let mut at = top.iter().position(is_data)?;
        let data = &top[at];
        let is_names = |above: &Record| match dialect.is_spaced() {
            true => above.width() == data.width(),
            false => (data.width()..=data.cells.len()).contains(&above.width()),
        };
        // The first rows may have few numbers, with bounds or gaps in the place of the others.
        let columns: Vec<usize> = (0..data.width()).filter(|&index| is_number(data.cell(index))).collect();
        let is_sparse_data = |above: &Record| {
            let cells = || columns.iter().map(|&index| above.cell(index));
            let values = cells().filter(|cell| number::is_value(cell)).count();
            let gaps = cells().filter(|cell| number::is_blank(cell)).count();
            let has_shape =
                if dialect.is_spaced() { is_names(above) } else { above.cells.len() == data.cells.len() };
            !above.is_comment
                && has_shape
                && values > 0
                && (2 * (values + gaps) > columns.len() || cells().next().is_some_and(is_number))
        };
        while at > 0 && is_sparse_data(&top[at - 1]) {
            at -= 1;
        }
        let header = match at.checked_sub(1).filter(|&above| is_names(&top[above])) {
            Some(above) => Self::at(top, above, dialect),
            None => {
                let width = top[at..].iter().filter(|row| is_data(row)).map(Record::width).max().unwrap_or(0);
                let names = vec![String::new(); if dialect.is_spaced() { data.width() } else { width }];
                Self {
                    written: Vec::new(),
                    names,
                    groups: Vec::new(),
                    first_row: top[at].row,
                    ..Self::at(top, at, dialect)
                }
            }
        };
        Some((100 * numbers(data) / filled(data), header))
    }

    fn at(top: &[Record], at: usize, dialect: Dialect) -> Self {
        let record = &top[at];
        let names = record.names();
        let is_groups = |above: &&Record| {
            let named = above.cells.iter().filter(|cell| !cell.is_empty()).count();
            !above.is_comment && above.row + 1 == record.row && (2..names.len()).contains(&named)
        };
        let above = top[..at].last().filter(is_groups).filter(|_| !dialect.is_spaced());
        Self {
            dialect,
            row: record.row,
            written: names.clone(),
            groups: above.map(Record::names).unwrap_or_default(),
            names,
            first_row: record.row + 1,
            known: 0,
            is_comment: record.is_comment,
            fits: false,
        }
    }
}
