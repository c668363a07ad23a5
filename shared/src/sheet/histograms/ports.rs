//! Turns the counters in a file into one histogram for each port.

use std::collections::HashMap;

use super::{
    Count, Counters,
    cells::{self, Span},
    context::PortInfo,
};
use crate::{
    Error,
    design::OuterCode,
    error::{invalid, require},
    histogram::{Bin, Histogram, HistogramRequest, Rows},
    sheet::{MAX_ROWS, grid::LABEL_LENGTH, in_row, number, write::unguarded},
};

/// The values at which counters of 32, 48 and 64 bits saturate.
const FULL_COUNTERS: [u64; 3] = [(1 << 32) - 1, (1 << 48) - 1, u64::MAX];
/// A bin that is left out counts as empty if the one before it holds fewer words than this.
const NEARLY_EMPTY: u64 = 100;

/// One reading of a port, as numbers.
#[derive(Debug, Clone)]
struct Reading {
    label: String,
    time: Option<String>,
    /// The bins and their counts, sorted by the number of errors.
    bins: Vec<(Span, u64)>,
    lost_words: Option<u64>,
    words: Option<u64>,
    is_bare: bool,
    notes: Vec<String>,
}

pub(super) fn histograms(
    all: Vec<Counters>,
    port: &PortInfo,
    request: &HistogramRequest,
) -> Result<Vec<Histogram>, Error> {
    require!(all.len() <= MAX_ROWS, "file", "the file has more than {MAX_ROWS} histograms: split it");
    let (mut groups, mut places) = (Vec::<Vec<Reading>>::new(), HashMap::new());
    for counters in all {
        let reading = Reading::of(counters)?;
        let place = *places.entry(reading.label.clone()).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(reading);
    }
    require!(
        request.rows.is_none() || groups.iter().any(|group| group.len() > 1),
        "rows",
        "each port stands only once in this file, so there are no rows to combine: leave that setting out"
    );
    let mut readings = Vec::new();
    for group in groups {
        readings.extend(combined(group, request.rows)?);
    }
    for (key, name, value) in
        [("words", "words", request.words), ("lost_words", "lost words", request.lost_words)]
    {
        require!(
            value.is_none() || readings.len() == 1,
            key,
            "one number of {name} cannot hold for {} ports: leave it out, or give one port at a time",
            readings.len()
        );
    }
    let several = readings.len() > 1;
    let histogram = |(number, mut reading): (usize, Reading)| {
        if reading.label.is_empty() {
            reading.label = format!("Port {number}");
        }
        let label = reading.label.clone();
        reading.histogram(port, request).map_err(|error| match error.field() {
            Some(field) if several => invalid!(field, "for {label}, {error}"),
            _ => error,
        })
    };
    (1..).zip(readings).map(histogram).collect()
}

/// Combines the readings that share a name, as `rows` says. By default, a log whose counters never fall is reduced to
/// its last reading.
fn combined(mut group: Vec<Reading>, rows: Option<Rows>) -> Result<Vec<Reading>, Error> {
    let count = group.len();
    if count == 1 {
        return Ok(group);
    }
    let alike = group.iter().all(|reading| reading.spans().eq(group[0].spans()));
    let rises = |from: &Reading, to: &Reading| from.counts().zip(to.counts()).all(|(from, to)| from <= to);
    let in_order = |group: &[Reading]| alike && group.windows(2).all(|pair| rises(&pair[0], &pair[1]));
    let is_log = group.iter().all(|reading| reading.time.is_some()) || !group[0].label.is_empty();
    let newest_first =
        is_log && !in_order(&group) && alike && group.windows(2).all(|pair| rises(&pair[1], &pair[0]));
    // Falling counts may also mean that the counters were cleared, so the times must confirm the reverse order.
    if newest_first && group[0].time > group[count - 1].time {
        group.reverse();
    }
    let rows = rows.or((is_log && in_order(&group)).then_some(Rows::Last)).ok_or_else(|| {
        let what = if is_log { "whose counts do not rise from each to the next" } else { "with no name or time" };
        invalid!(
            "rows",
            "there are {count} histograms {what}: say whether they are snapshots of which the last counts, intervals to \
             sum, or separate ports"
        )
    })?;
    if rows == Rows::Ports {
        for (number, reading) in (1..).zip(&mut group).filter(|(_, reading)| !reading.label.is_empty()) {
            reading.label += &format!(" ({number})");
        }
        return Ok(group);
    }
    let mut last = group.split_off(count - 1).remove(0);
    if rows == Rows::Last {
        last.notes
            .push(format!("The file has {count} snapshots of running counters, and the last one is used."));
        return Ok(vec![last]);
    }
    require!(
        alike,
        "rows",
        "the histograms have different bins, and cannot be summed: read them as separate ports"
    );
    let add = |sum: u64, count: u64| {
        sum.checked_add(count)
            .ok_or_else(|| invalid!("file", "the counts add up to more than 2^64 words: check them"))
    };
    for reading in group {
        for ((_, sum), (_, count)) in last.bins.iter_mut().zip(reading.bins) {
            *sum = add(*sum, count)?;
        }
        for (sum, count) in [(&mut last.lost_words, reading.lost_words), (&mut last.words, reading.words)] {
            *sum = sum.zip(count).map(|(sum, count)| add(sum, count)).transpose()?;
        }
    }
    last.notes.push(format!("The counts of {count} intervals are summed."));
    Ok(vec![last])
}

impl Count {
    fn number(&self) -> Result<u64, Error> {
        cells::count(&self.text).map_err(|cause| match self.row {
            0 => invalid!("file", "{cause}"),
            row => in_row(row, cause),
        })
    }

    fn is_missing(&self) -> bool {
        number::is_missing(&self.text) || number::is_blank(&self.text)
    }
}

impl Reading {
    /// Parses the counts. A port without counters may print `N/A` in every bin, and a port with fewer bins than its
    /// table may print it in the last ones.
    fn of(mut counters: Counters) -> Result<Self, Error> {
        counters.bins.sort_by_key(|(span, _)| *span);
        let last = counters.bins.iter().rposition(|(_, count)| !count.is_missing());
        counters.bins.truncate(last.map_or(usize::MAX, |last| last + 1));
        let bin =
            |(span, count): &(Span, Count)| Ok((*span, if last.is_some() { count.number()? } else { 0 }));
        let optional = |count: Option<Count>| {
            count.filter(|count| !count.is_missing()).map(|count| count.number()).transpose()
        };
        let label: String =
            unguarded(&counters.label).replace(char::is_control, " ").chars().take(LABEL_LENGTH).collect();
        Ok(Self {
            label: label.trim().into(),
            time: counters.time,
            bins: counters.bins.iter().map(bin).collect::<Result<_, Error>>()?,
            lost_words: optional(counters.lost_words)?,
            words: optional(counters.words)?,
            is_bare: counters.is_bare,
            notes: Vec::new(),
        })
    }

    fn spans(&self) -> impl Iterator<Item = Span> {
        self.bins.iter().map(|(span, _)| *span)
    }

    fn counts(&self) -> impl Iterator<Item = u64> {
        self.bins.iter().map(|(_, count)| *count)
    }

    fn histogram(mut self, port: &PortInfo, request: &HistogramRequest) -> Result<Histogram, Error> {
        if self.is_bare {
            self.number_bare_bins(request)?;
        }
        let outer = self.outer(port, request)?;
        let mut bins = self.bins_up_to(outer)?;
        if let Some(given) = request.lost_words {
            let counted = self.lost_words.unwrap_or(given);
            require!(
                counted == given,
                "lost_words",
                "the file counts {counted} lost words, not {given}: leave that setting out"
            );
            self.lost_words = Some(given);
        }
        if port.mentions_lost_words && self.lost_words.is_none() {
            self.notes.push(
                "The file speaks of uncorrectable words, but no count of them was found: give it yourself."
                    .into(),
            );
        }
        self.complete_first_bin(&mut bins, request)?;
        let full = bins.iter().find(|bin| FULL_COUNTERS.contains(&bin.count));
        if let Some(Bin { first, count, .. }) = full {
            return Err(invalid!(
                "file",
                "bin {first} has stopped at {count}: clear the counters, and measure for less time"
            ));
        }
        let histogram = Histogram::of_bins(self.label, outer, bins, self.lost_words)?;
        Ok(Histogram { payload_gbps: port.payload_gbps, notes: self.notes, ..histogram })
    }

    /// A bare row starts at bin 0, or at bin 1 if the request gives the number of words. Without that, a row of exactly
    /// T counts is ambiguous and is refused.
    fn number_bare_bins(&mut self, request: &HistogramRequest) -> Result<(), Error> {
        let count = self.bins.len() as u32;
        if request.words.is_some() {
            self.bins.iter_mut().for_each(|(span, _)| *span = Span::single(span.first + 1));
            self.notes.push("The counts have no names, and are read as the bins from 1 on.".into());
            return Ok(());
        }
        require!(
            request.outer.map_or(![7, 15].contains(&count), |outer| outer.radius() != count),
            "words",
            "a row of {count} counts may start at bin 0 or at bin 1: if it starts at 1 give the number of words, and \
             otherwise add the count of bin {count}"
        );
        Ok(())
    }

    /// The code that the user names, or else the one that the file names, or else the one that has these bins.
    fn outer(&mut self, port: &PortInfo, request: &HistogramRequest) -> Result<OuterCode, Error> {
        let top = self.spans().last().map_or(0, |span| span.last.unwrap_or(span.first.saturating_sub(1)));
        let suits: Vec<_> =
            port.codes.iter().filter(|code| port.codes.len() == 1 || code.radius() == top).collect();
        match (request.outer, &suits[..]) {
            (Some(given), [named]) if given != **named => {
                self.notes.push(format!("The file names {named}, and {given} is used as you asked."));
                Ok(given)
            }
            (Some(outer), _) | (None, &[&outer]) => Ok(outer),
            _ if port.codes.len() > 1 => {
                Err(invalid!("outer", "the file names several codes: say which one the port uses"))
            }
            _ if top == OuterCode::KR4.radius() => {
                self.notes.push("The bins end at 7, so the code is taken to be KR4, RS(528,514).".into());
                Ok(OuterCode::KR4)
            }
            _ if top <= OuterCode::KP4.radius() + 1 => Ok(OuterCode::KP4),
            _ => Err(invalid!(
                "outer",
                "the bins go up to {top}, and KP4 corrects 15 symbols: name the port's code"
            )),
        }
    }

    /// The bins up to T, with gaps filled. A last bin at T + 1 counts as the lost words.
    fn bins_up_to(&mut self, outer: OuterCode) -> Result<Vec<Bin>, Error> {
        let (radius, mut bins) = (outer.radius(), Vec::<Bin>::new());
        let mut left_out = Vec::new();
        for (index, &(span, count)) in self.bins.iter().enumerate() {
            let (first, last) = (span.first, span.last.unwrap_or(radius));
            if first == radius + 1 && index + 1 == self.bins.len() {
                self.lost_words = Some(count.max(self.lost_words.unwrap_or(0)));
                continue;
            }
            require!(
                count == 0 || first.max(last) <= radius,
                "outer",
                "bin {first} holds words, and {outer} corrects only {radius} symbols: name the port's code"
            );
            if first > radius {
                continue;
            }
            let (next, before) =
                bins.last().map_or((first.min(1), u64::MAX), |bin| (bin.last + 1, bin.count));
            require!(first >= next, "file", "two bins hold the words with {first} errors: keep one");
            require!(
                first == next || before < NEARLY_EMPTY,
                "file",
                "bin {next} is missing: add it with its count"
            );
            left_out.extend(next..first);
            bins.extend((next..first).map(|errors| Bin { first: errors, last: errors, count: 0 }));
            bins.push(Bin { first, last: last.min(radius), count });
        }
        self.notes.extend(
            left_out.first().map(|first| {
                format!("Bins that the file leaves out, from bin {first} on, are taken as empty.")
            }),
        );
        let end = bins.last().map_or(0, |bin| bin.last);
        self.notes.extend((end < radius).then(|| {
            format!("The file ends at bin {end} of {radius}, so nothing is known of words with more errors.")
        }));
        Ok(bins)
    }

    /// Computes bin 0 from the total number of words, if the port does not count it or its counter has saturated.
    fn complete_first_bin(&self, bins: &mut Vec<Bin>, request: &HistogramRequest) -> Result<(), Error> {
        let sum = |bins: &[Bin]| {
            bins.iter().fold(self.lost_words.unwrap_or(0), |sum, bin| sum.saturating_add(bin.count))
        };
        let is_uncounted = |bin: &Bin| {
            // If bin 0 were truly empty, the mean would be many errors and bin 1 would hold few words. So an empty bin
            // 0 beside a full bin 1 was not counted.
            let next = bins.get(1).map_or(0, |next| next.count);
            bin.last == 0
                && (FULL_COUNTERS.contains(&bin.count)
                    || bin.count == 0 && next > 0 && next >= sum(bins) / 10)
        };
        if bins.first().is_some_and(is_uncounted) {
            bins.remove(0);
        }
        if bins.first().is_some_and(|bin| bin.first == 0) {
            require!(
                request.words.is_none(),
                "words",
                "the file has bin 0, which gives the number of words: leave that setting out"
            );
            return Ok(());
        }
        let words = request.words.or(self.words).ok_or_else(|| {
            invalid!(
                "words",
                "bin 0 is missing, or was not counted to the end: give the number of words that were received"
            )
        })?;
        let count = words.checked_sub(sum(bins)).ok_or_else(|| {
            invalid!(
                "words",
                "{words} words are fewer than the {} with errors: give all words that were received",
                sum(bins)
            )
        })?;
        bins.insert(0, Bin { first: 0, last: 0, count });
        Ok(())
    }
}
