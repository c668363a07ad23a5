//! Reads codeword error histograms, as switches, network cards and testers print them.
//!
//! A file is recognised by its layout and not by its vendor. `tables` finds a header of bins with a row for each port
//! or snapshot, `lists` finds bins that each stand beside their count, and `rows` here finds bare rows of counts.
//! `nested` first turns JSON into such a list. Each gives [`Counters`], which `ports` turns into histograms.

mod cells;
mod context;
mod lists;
mod nested;
mod ports;
mod tables;
#[cfg(test)]
mod tests;

use self::cells::{Line, Span};
use super::{json::Json, records::Dialect, text::decode};
use crate::{
    Error,
    error::invalid,
    histogram::{Histogram, HistogramRequest},
};

/// The ways to split a line. If several find equally many bins, the first wins. Commas come late, as they also group
/// the digits of a count.
const DIALECTS: [Dialect; 7] = [
    Dialect::Separated(b'\t'),
    Dialect::Separated(b';'),
    Dialect::Pipes,
    Dialect::Aligned,
    Dialect::Separated(b','),
    Dialect::Latex,
    Dialect::Spaces,
];

/// One reading of one port's counters, with the counts still as text.
#[derive(Debug, Clone, Default)]
struct Counters {
    /// The port's name, if the file gives one.
    label: String,
    /// When they were read, if the file says so.
    time: Option<String>,
    bins: Vec<(Span, Count)>,
    lost_words: Option<Count>,
    /// The total number of words, for a file that has no bin 0.
    words: Option<Count>,
    /// Whether the bins were numbered by their place in a row.
    is_bare: bool,
}

/// A cell that should hold a count.
#[derive(Debug, Clone)]
struct Count {
    /// Its row, or 0 in JSON.
    row: usize,
    text: String,
}

/// The result of reading a file in one layout: the number of bins recognised, and the counters or an error.
struct Found {
    bins: usize,
    counters: Result<Vec<Counters>, Error>,
}

/// Reads the histogram of each port in a file, or in text from a terminal.
///
/// ```
/// use fec_model::{histogram::HistogramRequest, sheet::read_histograms};
/// let text = "switch# show fec Ethernet8\nBIN0  4,374,594,305\nBIN1  57,484\nBIN2  502\nBIN3  0";
/// let ports = read_histograms(text.as_bytes(), &HistogramRequest::default())?;
/// assert_eq!(ports[0].label(), "Ethernet8");
/// # Ok::<(), fec_model::Error>(())
/// ```
///
/// # Errors
/// If there is no histogram, or a count is not a whole number from 0 to 2^64 − 1. Where the file is ambiguous, the
/// error's field is the setting of the request that settles it: `outer`, `words`, `lost_words` or `rows`.
pub fn read_histograms(bytes: &[u8], request: &HistogramRequest) -> Result<Vec<Histogram>, Error> {
    let text = decode(bytes)?.content;
    let found = find(&text, true)?.ok_or_else(|| {
        invalid!(
            "file",
            "no histogram was found: give each bin with its count, as in \"BIN3 1250\", a table with a column for each \
             bin, or one row of counts from bin 0 on"
        )
    })?;
    ports::histograms(found.counters?, &context::PortInfo::described_in(&text), request)
}

/// A file's bytes as the text that the readers see.
///
/// # Errors
/// If it is too large, a workbook, or damaged UTF-16.
#[doc(hidden)]
pub fn decoded_text(bytes: &[u8]) -> Result<String, Error> {
    Ok(decode(bytes)?.content)
}

/// Whether a file that was given to another reader is certainly a histogram. A table of points may number its rows too,
/// so all counts must be whole numbers, and a bare row must have 16 or 17 of them.
pub(super) fn is_histogram(bytes: &[u8]) -> bool {
    let found = decode(bytes).ok().and_then(|text| find(&text.content, false).ok()?);
    let is_whole =
        |counters: &Counters| counters.bins.iter().all(|(_, count)| cells::count(&count.text).is_ok());
    found.and_then(|found| found.counters.ok()).is_some_and(|all| all.iter().any(is_whole))
}

/// Reads the file in the layout that finds the most bins. Bare rows are used only if no bin is named. Unless the caller
/// expects a histogram, they must also have 16 or 17 counts.
fn find(text: &str, is_expected: bool) -> Result<Option<Found>, Error> {
    let most = |best: Found, next: Found| if next.bins > best.bins { next } else { best };
    if let Some(documents) = Json::documents(from_first_brace(text)) {
        return Ok(lists::find(&nested::lines(&documents?)));
    }
    let (mut named, mut bare) = (Vec::new(), Vec::new());
    for dialect in DIALECTS.into_iter().filter(|dialect| dialect.may_be_in(text)) {
        let lines = cells::lines(text, dialect);
        named.extend(tables::find(&lines).or_else(|| lists::find(&lines)));
        bare.extend(rows(&lines, is_expected));
    }
    Ok(named.into_iter().reduce(most).or(bare.into_iter().reduce(most)))
}

/// Strips the shell prompts before and after JSON that was copied from a terminal.
fn from_first_brace(text: &str) -> &str {
    let lines = || text.split_inclusive('\n');
    let opens = |line: &&str| {
        ["{", "["].contains(&line.trim())
            || ["{\"", "{ \"", "[{", "[ {"].iter().any(|start| line.starts_with(start))
    };
    let start: usize = lines().take_while(|line| !opens(line)).map(str::len).sum();
    let closes = |line: &&str| line.trim_end().ends_with(['}', ']']) && !line.trim_end().contains(['$', '@']);
    let after: usize = lines().rev().take_while(|line| !closes(line)).map(str::len).sum();
    let starts_as_json = Json::documents(text.get(..text.len().min(64)).unwrap_or(text)).is_some();
    let start = if starts_as_json { 0 } else { start };
    text.get(start..text.len() - after).filter(|inner| !inner.is_empty()).unwrap_or(text)
}

/// Rows that hold nothing but counts, perhaps after a name, or a single column of counts.
fn rows(lines: &[Line], is_expected: bool) -> Option<Found> {
    let counts_of = |line: &Line| {
        let cells: Vec<&str> =
            line.cells.iter().map(|cell| cell.trim_matches(['[', ']', '(', ')', ',', ' '])).collect();
        let cells: Vec<&str> = cells.into_iter().filter(|cell| !cell.is_empty()).collect();
        let start = cells.iter().position(|cell| cells::is_number(cell))?;
        let counts = cells[start..].iter().map(|&cell| Count { row: line.row, text: cell.into() });
        let is_counts = cells[start..].iter().all(|cell| cells::is_number(cell));
        is_counts
            .then(|| (cells[..start].join(" ").trim_end_matches(':').to_owned(), counts.collect::<Vec<_>>()))
    };
    let mut found: Vec<(String, Vec<Count>)> = lines.iter().filter_map(counts_of).collect();
    if found.iter().all(|(_, counts)| counts.len() == 1) {
        let column = found.into_iter().filter(|(label, _)| label.is_empty()).flat_map(|(_, counts)| counts);
        found = vec![(String::new(), column.collect())];
    }
    found
        .retain(|(_, counts)| if is_expected { counts.len() >= 3 } else { [16, 17].contains(&counts.len()) });
    let counters = |(label, counts): (String, Vec<Count>)| {
        let bins = (0..).zip(counts).map(|(errors, count)| (Span::single(errors), count)).collect();
        Counters { bins, is_bare: true, ..Counters::named(&label) }
    };
    let bins = found.iter().map(|(_, counts)| counts.len()).sum();
    (bins > 0).then(|| Found { bins, counters: Ok(found.into_iter().map(counters).collect()) })
}

impl Counters {
    /// Empty counters. `name` may be a port's name or a time.
    fn named(name: &str) -> Self {
        match cells::is_time(name) {
            true => Self { time: Some(name.into()), ..Self::default() },
            false => Self { label: name.into(), ..Self::default() },
        }
    }
}
