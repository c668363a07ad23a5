//! Lines such as `snr = 16, ber = 1e-4`, as a simulator prints one for each point.

use super::{Field, FieldTable};
use crate::{
    Error,
    sheet::{header::Known, number},
};

/// The table of the lines that give numbers for two or more known names, and the row numbers of the other lines that
/// hold a digit.
///
/// It returns `None` unless the table's lines outnumber the rows of plain numbers. With `has_header`, they must
/// outnumber all the other lines that hold a digit.
pub(in crate::sheet) fn from_pairs(
    text: &str,
    known: Known,
    has_header: bool,
) -> Result<Option<(FieldTable, Vec<usize>)>, Error> {
    let (mut lines, mut skipped, mut plain) = (Vec::new(), Vec::new(), 0);
    for (row, line) in (1..).zip(text.lines()) {
        let line = line.trim().trim_matches('"');
        if ["#", "%", "//"].iter().any(|mark| line.starts_with(mark)) {
            continue;
        }
        let fields = fields(line);
        if fields.iter().filter(|(name, cell)| number::begins_like_number(cell) && known(name)).count() > 1 {
            lines.push((row, fields));
        } else if line.contains(|c: char| c.is_ascii_digit()) {
            skipped.push(row);
            plain += usize::from(number::begins_like_number(line) && !number::has_word(line));
        }
    }
    if lines.len() <= if has_header { skipped.len() } else { plain } {
        return Ok(None);
    }
    let mut table = FieldTable::default();
    lines.into_iter().try_for_each(|(row, fields)| table.add(row, fields))?;
    Ok(Some((table, skipped)))
}

/// The pairs of a line, which are written with `=` or else with `: `.
fn fields(line: &str) -> Vec<Field> {
    let parts: Vec<&str> = line.split(if line.matches('=').count() > 1 { "=" } else { ": " }).collect();
    let (mut fields, mut before) = (Vec::new(), parts[0]);
    for (at, part) in parts.iter().enumerate().skip(1) {
        let part = part.trim_start().trim_start_matches('"');
        let end =
            separator(part).unwrap_or(if at + 1 == parts.len() { part.len() } else { value_length(part) });
        fields.push((name_at_end(before).to_owned(), part[..end].trim().to_owned()));
        before = &part[end..];
    }
    fields
}

/// The position of the first character that ends a value. A comma before a digit is a decimal mark.
fn separator(text: &str) -> Option<usize> {
    let ends_value = |&(at, c): &(usize, char)| match c {
        ',' => !text[at + 1..].starts_with(|next: char| next.is_ascii_digit()),
        ' ' => text[at + 1..].starts_with(' '),
        _ => ";|\t\"".contains(c),
    };
    text.char_indices().find(ends_value).map(|(at, _)| at)
}

/// The length of a value that only a space separates from the next name. It includes the value's unit or factor.
fn value_length(text: &str) -> usize {
    let continues = |word: &str| {
        !word.starts_with(char::is_alphabetic)
            || ["db", "ppm", "ppb", "x", "x10"]
                .iter()
                .any(|unit| word.split('^').next().is_some_and(|start| start.eq_ignore_ascii_case(unit)))
    };
    let mut words = text.trim_end().split_inclusive(' ');
    let first = words.next().map_or(0, str::len);
    words.next_back();
    first + words.take_while(|word| continues(word.trim_end())).map(str::len).sum::<usize>()
}

/// The name before an equals sign, without the time or the level that a log puts in front of it.
fn name_at_end(text: &str) -> &str {
    let marks = [",", ";", "|", "\t", "\"", "  ", ": ", "] "];
    let text = text.trim_end();
    let start = marks.iter().filter_map(|mark| Some(text.rfind(mark)? + mark.len())).max().unwrap_or(0);
    text[start..].trim_start_matches(|c: char| c.is_ascii_digit() || " :.".contains(c))
}
