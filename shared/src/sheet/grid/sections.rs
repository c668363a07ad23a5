//! Recognises what a report or a log has around a table: titles, footers, remarks and other tables.

use std::collections::BTreeSet;

use crate::{
    quantity::Unit,
    sheet::{
        header::{Header, Known, folded, known_names},
        number,
        records::Record,
    },
};

/// Units that show a cell to be the name of a column.
const UNITS: &str = "% s ms us µs ns ps db dbm hz mhz ghz mbs gbs v mv w mw c";

/// Whether a row below the header of a table of numbers is a title or a footer.
///
/// `columns` are those that hold numbers. A row that could be damaged data does not count as text, so the caller
/// refuses it and does not skip it.
pub(super) fn is_text(record: &Record, header: &Header, columns: &[usize], is_set_apart: bool) -> bool {
    let is_word = |cell: &str| !number::is_value(cell) && number::has_word(cell);
    let is_meant_as_value =
        |cell: &str| number::is_value(cell) || number::begins_like_number(cell) && !is_word(cell);
    let cells = || columns.iter().map(|&index| record.cell(index));
    let width = header.names.len();
    let fits = match header.dialect.is_spaced() {
        true => record.width() == width,
        false => record.width() <= width && columns.iter().all(|&index| index < record.cells.len()),
    };
    let is_rate =
        |cell: &String| number::finite(cell, Unit::Probability).is_ok_and(|rate| 0.0 < rate && rate < 1.0);
    match fits {
        // A label that holds the separator moves the numbers out of their columns.
        false if !is_set_apart && record.cells.iter().any(is_rate) => false,
        _ if !cells().any(is_meant_as_value) => {
            number::has_word(&record.line) && !(fits && cells().all(number::is_blank))
        }
        false => cells().any(is_word),
        true => cells()
            .next()
            .is_some_and(|cell| is_word(cell) && !cell.split(' ').any(number::begins_like_number)),
    }
}

/// Whether a row below the header of a list of designs is a sentence, such as `Source: IEEE 802.3`.
pub(super) fn is_sentence(record: &Record, header: &Header, is_set_apart: bool) -> bool {
    let width = header.names.len();
    let is_one_cell = if header.dialect.is_spaced() { record.width() != width } else { record.width() == 1 };
    let is_plain = |word: &str| word.trim_matches([':', '.', ',', '*', '_']).chars().all(char::is_alphabetic);
    let words: Vec<&str> = record.line.split_whitespace().collect();
    let Some(first) = words.first().filter(|first| is_plain(first)) else { return false };
    let has_code = record.line.split('(').skip(1).any(number::begins_like_number);
    let is_long = words.iter().filter(|word| is_plain(word)).count() > 2;
    width > 1 && is_one_cell && !has_code && (first.ends_with(':') || is_set_apart && is_long)
}

/// Whether a row has only names, all different, and the next has a number under one of them.
pub(super) fn names_columns(record: &Record, next: &Record) -> bool {
    let is_name = |cell: &String| !number::is_value(cell) && !cell.contains('=') && !cell.ends_with(':');
    let filled = || record.cells.iter().filter(|cell| !cell.is_empty());
    !record.is_comment
        && !next.is_comment
        && record.width() == next.width()
        && filled().count() > 1
        && filled().collect::<BTreeSet<_>>().len() == filled().count()
        && record.cells.iter().all(is_name)
        && next.cells.iter().any(|cell| number::is_number(cell))
}

/// Whether a row that [`names_columns`] is the header of another table, and not a title within this one.
pub(super) fn is_other_header(
    record: &Record,
    next: &Record,
    header: &Header,
    known: Known,
    is_set_apart: bool,
) -> bool {
    let (width, is_spaced) = (header.names.len(), header.dialect.is_spaced());
    let has_unit = |cell: &String| {
        cell.rsplit_once(['(', '['])
            .is_some_and(|(_, unit)| UNITS.split(' ').any(|known| known == folded(unit)))
    };
    let shares_a_name =
        record.cells.iter().zip(&header.written).any(|(cell, name)| cell == name && known(name));
    let has_other_shape = next.cells.len() < width || next.width() > width;
    // A second table of error rates is not skipped, as the user would expect it to be read. The caller refuses it.
    let has_error_rates = record.width() == width && known_names(record, known) > 1;
    !has_error_rates
        && (has_other_shape
            || shares_a_name
            || record.cells.iter().any(has_unit)
            || is_set_apart && !is_spaced && !record.line.contains(", "))
}
