//! A table with a column for each bin, and a row for each port or snapshot.

use super::{
    Count, Counters, Found,
    cells::{self, BinName, Counter, Line, Span},
};
use crate::{Error, sheet::in_row};

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Column {
    Bin(Span),
    Counter(Counter),
    Time,
    Port,
    Other,
}

pub(super) fn find(lines: &[Line]) -> Option<Found> {
    let (mut columns, mut all, mut bins) = (Vec::new(), Vec::new(), 0);
    for line in lines {
        if let Some(header) = header(line, columns.is_empty()) {
            columns = header;
            continue;
        }
        if !all.is_empty() && line.cells.first().is_some_and(|cell| cells::names_a_summary(cell)) {
            continue;
        }
        let values = line.cells.iter().filter(|cell| cells::is_value(cell)).count();
        if !columns.is_empty()
            && values >= 3
            && 2 * values >= line.cells.iter().filter(|cell| !cell.is_empty()).count()
        {
            let counters = counters(line, &columns);
            // A row that does not fit counts for less, so that a better way to split the lines wins.
            bins += counters.as_ref().map_or(1, |counters| counters.bins.len());
            all.push(counters);
        }
    }
    (bins > 0).then(|| Found { bins, counters: all.into_iter().collect() })
}

/// The columns of a line that names bins. Plain numbers do that only in the first header, and only if they count up.
fn header(line: &Line, is_first: bool) -> Option<Vec<Column>> {
    let numbers = line.cells.iter().filter(|cell| cells::is_number(cell)).count();
    if line.cells.len() < 3 || numbers > 0 && !is_first {
        return None;
    }
    let names: Vec<Option<BinName>> = line.cells.iter().map(|cell| cells::bin_name(cell)).collect();
    let alike =
        |pattern: &str| names.iter().flatten().filter(|name| name.pattern == pattern).collect::<Vec<_>>();
    let series = names.iter().flatten().take(100).map(|name| alike(&name.pattern)).max_by_key(Vec::len)?;
    let counts_up = series.len() >= numbers
        && series.windows(2).all(|pair| pair[0].span.last == pair[1].span.first.checked_sub(1));
    if !cells::is_series(&series) || numbers > 0 && !(series[0].pattern.is_empty() && counts_up) {
        return None;
    }
    let column = |(cell, name): (&String, &Option<BinName>)| match name {
        Some(name) if name.pattern == series[0].pattern => Column::Bin(name.span),
        _ if cells::names_a_time(cell) => Column::Time,
        _ if cells::names_a_port(cell) => Column::Port,
        _ => cells::counter_name(cell).map_or(Column::Other, Column::Counter),
    };
    Some(line.cells.iter().zip(&names).map(column).collect())
}

fn counters(line: &Line, columns: &[Column]) -> Result<Counters, Error> {
    let is_bin = |column: &Column| matches!(column, Column::Bin(_));
    let needed = if line.is_spaced {
        columns.len()
    } else {
        columns.iter().rposition(is_bin).map_or(0, |last| last + 1)
    };
    // Words with spaces between them, or a name with no heading, may stand before the first bin.
    let (first_bin, extra) =
        (columns.iter().position(is_bin).unwrap_or(0), line.cells.len().saturating_sub(columns.len()));
    let is_name = extra == 0 || line.is_spaced && !cells::is_value(&line.cells[first_bin + extra - 1]);
    if line.cells.len() < needed || !is_name {
        let cause = format!(
            "it has {} cells, and the header has {}: give every bin its count, or copy the whole table again",
            line.cells.len(),
            columns.len()
        );
        return Err(in_row(line.row, cause));
    }
    let (head, rest) = line.cells.split_at(first_bin + extra);
    let mut counters = Counters::default();
    let (mut names, mut others) = (Vec::new(), Vec::new());
    let leading = head
        .iter()
        .enumerate()
        .map(|(index, cell)| (if extra == 0 { columns[index] } else { Column::Other }, cell, true));
    let following = columns[first_bin..].iter().zip(rest).map(|(&column, cell)| (column, cell, false));
    for (column, cell, is_leading) in leading.chain(following) {
        let count = || Count { row: line.row, text: cell.clone() };
        match column {
            Column::Bin(span) => counters.bins.push((span, count())),
            Column::Counter(Counter::LostWords) => counters.lost_words = Some(count()),
            Column::Counter(Counter::AllWords) => counters.words = Some(count()),
            Column::Port => names.push(cell.as_str()),
            Column::Other if !is_leading => {}
            Column::Other if !cells::is_time(cell) => {
                others.extend(Some(cell.as_str()).filter(|cell| !cells::is_number(cell)))
            }
            Column::Time | Column::Other => counters.time.get_or_insert_default().extend([cell, " "]),
        }
    }
    counters.label = if names.is_empty() { others } else { names }.join(" ").trim().into();
    Ok(counters)
}
