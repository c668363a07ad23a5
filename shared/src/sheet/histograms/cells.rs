//! Classifies one cell of a histogram: the name of a bin, the name of another counter, a count or a time.

use crate::{
    quantity::{self, Unit, quoted},
    sheet::{
        markup, number,
        records::{Dialect, Record, Records},
    },
};

/// Words that mark the number beside them as a count of errors.
const BIN_WORDS: [&str; 9] = ["bin", "err", "sym", "hist", "bucket", "correct", "cw", "codeword", "fec"];
/// Words that show that the number after them is not a bin.
const OTHER_WORDS: [&str; 14] = [
    "lane", "port", "eth", "ethernet", "swp", "channel", "ch", "queue", "prio", "priority", "cpu", "slot",
    "unit", "link",
];
/// The highest number that is accepted as a bin.
const LAST_BIN: u32 = 33;

/// A row of the file, split into cells.
#[derive(Debug, Clone)]
pub(super) struct Line {
    /// Its number from 1, or 0 in JSON.
    pub row: usize,
    pub cells: Vec<String>,
    /// Whether spaces separate the cells. An empty cell is then invisible, so columns are counted from the right.
    pub is_spaced: bool,
}

pub(super) fn lines(text: &str, dialect: Dialect) -> Vec<Line> {
    let is_spaced = dialect.is_spaced();
    // Unlike in other tables, brackets do not join words. A count may follow its name with no space, as in bin3=120.
    let split = |word: &str| match word.split_once(['=', ':']) {
        Some((name, count))
            if name.starts_with(char::is_alphabetic) && is_number(count.trim_end_matches(',')) =>
        {
            vec![name.to_owned(), count.trim_end_matches(',').to_owned()]
        }
        _ => vec![word.trim_end_matches(',').to_owned()],
    };
    let words = |line: &str| line.split_whitespace().flat_map(split).collect::<Vec<_>>();
    if dialect == Dialect::Spaces {
        let lines = (1..).zip(text.lines()).filter(|(_, line)| !markup::is_rule(line));
        let lines = lines.map(|(row, line)| Line { row, cells: words(line), is_spaced });
        return lines.filter(|line| !line.cells.is_empty()).collect();
    }
    // The count of lost words may stand on a line that is not laid out like the bins.
    let line = |record: Record| {
        let names = record.names();
        let is_loose = names.first().is_some_and(|first| {
            counter_name(first).is_some() && first.ends_with(|c: char| c.is_ascii_digit())
        });
        Line { row: record.row, cells: if is_loose { words(&record.line) } else { names }, is_spaced }
    };
    Records::new(text, dialect).map(line).collect()
}

/// The range of symbol errors per word that a bin covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub first: u32,
    /// `None` for a bin that has no upper end.
    pub last: Option<u32>,
}

impl Span {
    pub fn single(errors: u32) -> Self {
        Self { first: errors, last: Some(errors) }
    }
}

/// The parsed name of a bin.
#[derive(Debug, Clone)]
pub(super) struct BinName {
    pub span: Span,
    /// What stands before the bin's own words, such as a port's name or a time.
    pub owner: String,
    /// Its words without the number. The bins of one histogram share them.
    pub pattern: String,
    /// Whether a word beside the number says that it is a bin.
    pub is_marked: bool,
}

/// Runs of letters and runs of digits, in lower case, and single signs, each with its place in the text.
fn tokens(text: &str) -> Vec<(usize, String)> {
    let mut tokens: Vec<(usize, String)> = Vec::new();
    let mut last = ' ';
    for (place, character) in text.char_indices() {
        let goes_on = character.is_ascii_digit() && last.is_ascii_digit()
            || character.is_alphabetic() && last.is_alphabetic();
        match tokens.last_mut() {
            Some((_, token)) if goes_on => token.push(character.to_ascii_lowercase()),
            _ if character.is_alphanumeric() || "-–:.~>≥=+[<≤".contains(character) => {
                tokens.push((place, character.to_ascii_lowercase().into()));
            }
            _ => {}
        }
        last = character;
    }
    tokens
}

/// Parses a name such as `BIN3`, `fec_symbol_err_4_to_5`, `Symbol Errors > 15`, `16+` or `Bin 8 [8:9]`. The last number
/// or range in the text gives the bin's errors.
pub(super) fn bin_name(text: &str) -> Option<BinName> {
    let text =
        Some(text).filter(|text| text.len() <= 200 && !text.contains('%') && counter_name(text).is_none())?;
    let placed = tokens(text);
    let words: Vec<&str> = placed.iter().map(|(_, token)| token.as_str()).collect();
    let is_digits = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
    let end = words.iter().rposition(is_digits)?;
    let number = |at: usize| words[at].parse().ok().filter(|number| *number <= LAST_BIN);
    let (mut start, mut span) = (end, Span::single(number(end)?));
    match words[..end] {
        [.., first, "-" | "–" | ":" | "~" | "to"] if is_digits(&first) => start -= 2,
        [.., first, ".", "."] if is_digits(&first) => start -= 3,
        [.., whole, "."] if is_digits(&whole) => return None,
        [.., ">", "="] | [.., "≥" | "ge" | "gte" | "least"] => span.last = None,
        [.., ">" | "gt" | "over" | "above"] | [.., "more", "than"] => {
            span = Span { first: span.first + 1, last: None }
        }
        [.., "<", "="] | [.., "≤"] => span.first = 0,
        _ => {}
    }
    if start < end {
        span.first = number(start).filter(|first| *first <= span.first)?;
    }
    if matches!(words[end + 1..], ["+" | "plus", ..] | ["or", "more", ..]) {
        span.last = None;
    }
    // In "Bin 8 [8:9]" the first number only counts the bins.
    if let [.., "bin", index, "["] | [.., "bin", index, ":", "["] = words[..start] {
        start = words[..start].iter().rposition(|word| *word == index)?;
    }

    const FILLERS: [&str; 10] = ["ge", "gte", "gt", "over", "above", "more", "than", "least", "or", "plus"];
    let is_word = |word: &&&str| word.starts_with(char::is_alphanumeric) && !FILLERS.contains(*word);
    let (before, after) = (words[..start].iter().rfind(is_word), words[end + 1..].iter().find(is_word));
    let marks =
        |word: Option<&&str>| word.is_some_and(|word| BIN_WORDS.iter().any(|mark| word.starts_with(mark)));
    let is_bare = before.is_none() && after.is_none();
    if before.is_some_and(|word| OTHER_WORDS.contains(word)) || is_bare && words[0] == "-" {
        return None;
    }
    let others = words[..start].iter().chain(&words[end + 1..]).filter(is_word);
    // The owner runs to the last word before the bin's number that has a digit. With no such word, it is all the text
    // before the number, unless a word marks the number as a bin.
    let head = &text[..placed[start].0];
    let head = head.rfind([' ', '\t']).map_or("", |space| &head[..space]);
    let owner = match head.rfind(|c: char| c.is_ascii_digit()) {
        Some(digit) => &head[..head[digit..].find(' ').map_or(head.len(), |space| digit + space)],
        None if marks(before) || marks(after) => "",
        None => head,
    };
    Some(BinName {
        span,
        owner: owner.trim_matches([' ', ':']).into(),
        pattern: others.map(|word| word.trim_end_matches('s')).collect::<Vec<_>>().join(" "),
        is_marked: marks(before) || marks(after) || is_bare,
    })
}

/// Whether these bins, in any order, can be one histogram. If no word marks them as bins, they must run from 0 or 1 to
/// the T of KR4 or KP4, or to T + 1.
pub(super) fn is_series(names: &[&BinName]) -> bool {
    let first = names.iter().map(|name| name.span.first).min();
    let last = names.iter().map(|name| name.span.last.unwrap_or(name.span.first)).max();
    let is_whole =
        first <= Some(1) && last.is_some_and(|last| [7, 8, 15, 16].contains(&last)) && names.len() >= 7;
    let has_words = names.iter().all(|name| !name.pattern.is_empty());
    let is_marked = names.iter().all(|name| name.is_marked) && (first <= Some(1) || has_words);
    names.len() >= 3 && (is_marked || is_whole)
}

/// A counter that is not a bin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Counter {
    LostWords,
    AllWords,
}

pub(super) fn counter_name(text: &str) -> Option<Counter> {
    let name: String =
        text.chars().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_lowercase()).collect();
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    if text.contains('%')
        || has(&["rate", "ratio", "bits", "lane", "time", "counted", "seconds"])
        || name.ends_with("ber")
    {
        None
    } else if has(&["uncorr", "notcorr", "noncorr", "lostword", "lostcodeword", "effectivephysicalerrors"])
        || ["lost", "ucw", "uncw", "ucws", "fecucw"].contains(&&*name)
    {
        Some(Counter::LostWords)
    } else {
        let is_total = has(&["total"]) && has(&["word", "block", "cw"]) && !has(&["corr", "err", "bin"]);
        (is_total || name == "words").then_some(Counter::AllWords)
    }
}

/// Whether a cell was meant as a number, even if it is not a valid count. A time, a date or a range is not a number.
pub(super) fn is_number(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '−', '+']);
    if digits
        .strip_prefix("0x")
        .is_some_and(|hex| !hex.is_empty() && hex.bytes().all(|byte| byte.is_ascii_hexdigit()))
    {
        return true;
    }
    let is_plain = |c: char| c.is_ascii_digit() || ".,'’_eE+- \u{a0}\u{202f}\u{2009}".contains(c);
    digits.starts_with(|c: char| c.is_ascii_digit())
        && digits.chars().all(is_plain)
        && (digits.bytes().all(|byte| byte.is_ascii_digit())
            || quantity::read(digits, Unit::Count).is_ok()
            || quantity::read(digits, Unit::Probability).is_ok())
}

/// Whether a cell stands where a count could: a number, or a word such as `N/A`.
pub(super) fn is_value(cell: &str) -> bool {
    is_number(cell) || number::is_missing(cell)
}

/// Parses a count exactly. A mark before each group of three digits separates thousands, as no count has decimals.
pub(super) fn count(cell: &str) -> Result<u64, String> {
    let refuse = |cause: &str| {
        format!("{} {cause}: a bin holds a whole number of words, from 0 to 2^64 − 1", quoted(cell))
    };
    let text = cell.strip_prefix('+').unwrap_or(cell);
    if !is_number(text) {
        return Err(refuse("is not a count"));
    }
    if text.starts_with(['-', '−']) {
        return Err(refuse("is negative"));
    }
    if let Some(hex) = text.strip_prefix("0x") {
        return u64::from_str_radix(hex, 16).map_err(|_| refuse("is too large"));
    }
    let mark = text.chars().find(|c| !c.is_ascii_digit()).filter(|c| !"eE".contains(*c));
    let groups: Vec<&str> = text.split(mark.unwrap_or(',')).collect();
    let is_digits = groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    let is_grouped =
        groups[0].len() <= 3 && !text.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    if is_digits && (groups.len() == 1 || is_grouped) {
        return groups.concat().parse().map_err(|_| refuse("is too large"));
    }
    match quantity::read(text, Unit::Probability).map_err(|_| refuse("is not a count"))? {
        large if large >= 2f64.powi(64) => Err(refuse("is too large")),
        whole if whole.fract() == 0.0 => Ok(whole as u64),
        _ => Err(refuse("has a fraction")),
    }
}

/// Whether a cell is a date, a time of day, or a Unix time.
pub(super) fn is_time(cell: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || "-/:., TZ+AMP".contains(c);
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    let is_date = cell.matches(['-', '/', '.']).count() >= 2
        && cell.split(|c: char| !c.is_ascii_digit()).any(|part| part.len() == 4);
    digits > 0 && cell.chars().all(is_part) && (cell.contains(':') || is_date || digits >= 10)
}

/// Whether a row's first cell says that the row summarises those above it, as under a spreadsheet's table.
pub(super) fn names_a_summary(cell: &str) -> bool {
    let name = cell.trim_end_matches(':').to_lowercase();
    ["total", "totals", "grand total", "sum", "mean", "average", "min", "max"].contains(&name.as_str())
}

/// Whether a column's or a field's name says that it holds a time.
pub(super) fn names_a_time(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let first = name.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    ["time", "timestamp", "date", "datetime", "ts", "t", "elapsed", "seconds", "uptime"].contains(&first)
}

/// Whether a column's or a field's name says that it holds a port's name.
pub(super) fn names_a_port(name: &str) -> bool {
    let name: String = name.chars().filter(char::is_ascii_alphabetic).collect();
    let known = [
        "label",
        "name",
        "port",
        "portname",
        "portid",
        "iface",
        "ifname",
        "interface",
        "intf",
        "device",
        "dev",
    ];
    known.iter().any(|known| name.eq_ignore_ascii_case(known))
}
