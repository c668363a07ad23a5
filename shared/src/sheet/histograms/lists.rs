//! Bins that each stand beside their count, usually one to a line.

use std::collections::HashMap;

use super::{
    Count, Counters, Found,
    cells::{self, BinName, Counter, Line},
    context,
};
use crate::{Error, error::invalid, sheet::in_row};

/// Headings of the column that holds the counts, where others stand beside it.
const COUNT_HEADINGS: [&str; 7] = ["count", "word", "occurrence", "total", "block", "frame", "value"];

/// A name and the numbers after it.
struct Entry<Name> {
    name: Name,
    /// An index into the lines.
    line: usize,
    /// The index of the first value among the line's cells.
    cell: usize,
    values: Vec<Count>,
}

/// The bins of one histogram, or of several side by side.
type Block = Vec<Entry<BinName>>;

/// Finds the histograms in a list. Up to two numbers may precede a bin's, as in a table of time, port, bin and count.
pub(super) fn find(lines: &[Line]) -> Option<Found> {
    (0..=2).find_map(|leading| {
        let (mut bins, mut others) = (Vec::new(), Vec::new());
        (0..lines.len()).for_each(|index| entries(lines, index, leading, &mut bins, &mut others));
        let blocks = blocks(bins);
        let bins = blocks.iter().map(Vec::len).sum();
        (bins > 0).then(|| Found { bins, counters: counters(lines, &blocks, &others) })
    })
}

/// Splits a line into names, each with the numbers after it.
fn entries(lines: &[Line], index: usize, leading: usize, bins: &mut Block, others: &mut Vec<Entry<Counter>>) {
    let (line, mut at) = (&lines[index], 0);
    while at < line.cells.len() {
        let (mut name, mut to_skip) = (String::new(), leading);
        for cell in &line.cells[at..] {
            let awaits_end = name.ends_with(" to") || name.ends_with([' ', '-', '–']);
            let is_complete = name.contains(|c: char| c.is_ascii_digit()) && !awaits_end;
            if cells::is_value(cell) && (is_complete || cells::counter_name(&name).is_some()) {
                if to_skip == 0 || !is_complete {
                    break;
                }
                to_skip -= 1;
            }
            if !cell.is_empty() && name.len() <= 200 {
                name.extend([if name.is_empty() { "" } else { " " }, cell]);
            }
            at += 1;
        }
        let values = line.cells[at..].iter().take_while(|cell| cells::is_value(cell));
        let values: Vec<Count> = values.map(|cell| Count { row: line.row, text: cell.clone() }).collect();
        let cell = at;
        at += values.len();
        match (cells::counter_name(&name), values.is_empty()) {
            (_, true) => {}
            (Some(name), _) => others.push(Entry { name, line: index, cell, values }),
            (None, _) => {
                bins.extend(cells::bin_name(&name).map(|name| Entry { name, line: index, cell, values }))
            }
        }
    }
}

/// Groups bins whose names have the same words. A bin that occurs again starts a new block.
fn blocks(bins: Block) -> Vec<Block> {
    let (mut blocks, mut open) = (Vec::<Block>::new(), HashMap::<String, usize>::new());
    for entry in bins {
        let is_free =
            |&index: &usize| blocks[index].iter().all(|other| other.name.span.first != entry.name.span.first);
        let index = open.get(&entry.name.pattern).copied().filter(is_free).unwrap_or_else(|| {
            blocks.push(Vec::new());
            open.insert(entry.name.pattern.clone(), blocks.len() - 1);
            blocks.len() - 1
        });
        blocks[index].push(entry);
    }
    blocks.retain(|block| cells::is_series(&block.iter().map(|entry| &entry.name).collect::<Vec<_>>()));
    blocks
}

fn counters(lines: &[Line], blocks: &[Block], others: &[Entry<Counter>]) -> Result<Vec<Counters>, Error> {
    let (mut all, mut after_last) = (Vec::new(), 0);
    let (lost, words) =
        (of_each(others, Counter::LostWords, blocks)?, of_each(others, Counter::AllWords, blocks));
    for (index, block) in blocks.iter().enumerate() {
        let first = &block[0];
        let above = &lines[after_last.min(first.line)..first.line];
        after_last = block.iter().map(|entry| entry.line + 1).max().unwrap_or(0);
        let columns = columns(lines, block)?;
        for (column, heading) in &columns {
            let value = |entry: Option<&Entry<Counter>>| {
                let values = &entry?.values;
                values.get(if columns.len() > 1 { *column } else { 0 }).cloned()
            };
            let mut counters = context::named_by(above, blocks.len() > 1);
            for own in first.name.owner.split(' ').chain([heading.as_str()]).filter(|name| !name.is_empty()) {
                match cells::is_time(own) {
                    true => counters.time.get_or_insert_default().extend([own, " "]),
                    false if first.name.owner.contains(own) => {
                        counters.label = without_times(&first.name.owner)
                    }
                    false => counters.label = own.into(),
                }
            }
            counters.bins =
                block.iter().map(|entry| (entry.name.span, entry.values[*column].clone())).collect();
            counters.lost_words = value(lost.get(index).copied());
            counters.words = value(words.as_ref().ok().and_then(|words| words.get(index).copied()));
            all.push(counters);
        }
    }
    Ok(all)
}

fn without_times(owner: &str) -> String {
    owner.split(' ').filter(|word| !cells::is_time(word)).collect::<Vec<_>>().join(" ")
}

/// One counter of this kind for each block, or none at all. A port may print it above or below its bins, so counters
/// and blocks are paired in order.
fn of_each<'a>(
    others: &'a [Entry<Counter>],
    kind: Counter,
    blocks: &[Block],
) -> Result<Vec<&'a Entry<Counter>>, Error> {
    let all: Vec<_> = others.iter().filter(|entry| entry.name == kind).collect();
    let agree =
        |group: &[&Entry<Counter>]| group.iter().all(|entry| entry.values[0].text == group[0].values[0].text);
    let each = all.len() / blocks.len();
    match all.len() {
        0 => Ok(all),
        count if count % blocks.len() == 0 && all.chunks(each).all(agree) => {
            Ok(all.into_iter().step_by(each).collect())
        }
        _ if all.iter().all(|entry| entry.values[0].text == "0") => Ok(Vec::new()),
        count => Err(invalid!(
            "file",
            "there are {count} counts of lost words for {} histogram(s), and they cannot be paired: keep one for each",
            blocks.len()
        )),
    }
}

/// Which of the numbers after each bin are counts of words, and the port that each such column names.
fn columns(lines: &[Line], block: &Block) -> Result<Vec<(usize, String)>, Error> {
    let first = &block[0];
    let width = block.iter().map(|entry| entry.values.len()).min().unwrap_or(0);
    let uneven = block.iter().find(|entry| entry.values.len() > width);
    let is_counts =
        |column: &usize| block.iter().all(|entry| cells::count(&entry.values[*column].text).is_ok());
    let candidates: Vec<usize> = (0..width).filter(|column| *column == 0 || is_counts(column)).collect();
    let (own, header) = (&lines[first.line], first.line.checked_sub(1).map(|index| &lines[index]));
    let header = header.filter(|header| header.cells.len() == own.cells.len());
    let heading = |column: usize| header.map(|header| header.cells[first.cell + column].clone());
    let is_count = |column: &&usize| {
        heading(**column)
            .is_some_and(|heading| COUNT_HEADINGS.iter().any(|word| heading.to_lowercase().contains(word)))
    };
    let named: Vec<&usize> = candidates.iter().filter(is_count).collect();
    let headings: Option<Vec<_>> =
        candidates.iter().map(|&column| Some((column, heading(column)?))).collect();
    match (uneven, &named[..], headings) {
        (None, ..) if candidates.len() == 1 => Ok(vec![(0, String::new())]),
        (None, [only], _) => Ok(vec![(**only, String::new())]),
        (None, _, Some(headings)) => Ok(headings),
        _ => Err(in_row(
            uneven.unwrap_or(first).values[0].row,
            "several numbers follow the bin: keep only its count, or name the columns in a header",
        )),
    }
}
