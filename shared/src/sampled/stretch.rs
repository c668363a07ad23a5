//! Cuts a frame into stretches of line that are nearly independent, and finds an outer word's share of each.
//!
//! A stretch is a table of outer symbols, with a row for each inner word and a column for each slot. With no
//! inner code a row is one turn of the X outer words. An outer word has a strip of ⌊N/m⌋ or ⌈N/m⌉ symbols in
//! each row, the longer ones first.

use super::SampleKey;
use crate::{design::Receiver, numeric::q};

/// The noise at which the length of bursts is judged: σ at 16.6 dB.
const TYPICAL_SIGMA: f64 = 0.33;

/// A stretch is this many times as long as a burst runs on, so that few bursts are cut at its ends.
const SPAN_IN_BURSTS: f64 = 160.0;

/// One form of stretch. A frame has at most two, as its last group may be smaller.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Stretch {
    pub rows: usize,
    pub slots: usize,
    /// Its PAM4 symbols.
    pub symbols: usize,
    /// How many outer words have a strip in a row.
    pub strips: usize,
    pub shares: Vec<Share>,
}

/// What an outer word has in a stretch. V is the number of those symbols that are wrong.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Share {
    /// ⌊N/m⌋.
    short: usize,
    /// The rows in which it has one symbol more.
    long_rows: usize,
    /// The rows that belong to the frame. The others follow its end.
    pub rows: usize,
    /// How many stretches of a frame it has this share of.
    pub count: u32,
}

impl Share {
    /// The length of the strip in this row.
    pub fn length(&self, row: usize) -> usize {
        self.short + usize::from(row < self.long_rows)
    }

    /// The largest V.
    pub fn symbols(&self) -> usize {
        self.short * self.rows + self.long_rows
    }
}

impl Stretch {
    /// The forms in a frame, the usual one first.
    pub fn of(key: &SampleKey) -> Vec<Self> {
        let design = key.design;
        let (length, width) = (design.outer().length() as usize, design.outer().symbol_bits() as usize / 2);
        let slots = design.symbols_per_inner_word().or(key.turns).unwrap_or(1) as usize;
        let frame_rows = design.inner_words().map_or(length, |words| words as usize);
        let row_symbols = design.inner().map_or(slots * width, |inner| inner.line_bits(true) as usize / 2);
        let strips = slots.min(key.turns.unwrap_or(design.outer_words()) as usize);

        // Where many outer words take turns, a burst that is cut would rarely have come back to the same one.
        let span = SPAN_IN_BURSTS * run_on(key) / if strips >= 8 { 4.0 } else { 1.0 };
        let group = design.transceiver().interleave as usize;
        let groups = (span / (group * row_symbols) as f64).ceil().max(1.0) as usize;
        let usual = frame_rows.min(groups * group);

        let mut forms: Vec<Self> = Vec::new();
        for start in (0..frame_rows.min(length)).step_by(usual) {
            let rows = usual.min(frame_rows - start);
            let long_rows = (length % frame_rows).saturating_sub(start).min(rows);
            let share = Share { short: length / frame_rows, long_rows, rows, count: 0 };
            // Whole groups are the start of the usual form. A smaller group is interleaved less deeply.
            let rows = if rows % group == 0 { usual } else { rows };
            if forms.last().is_none_or(|form| form.rows != rows) {
                forms.push(Self { rows, slots, symbols: rows * row_symbols, strips, shares: Vec::new() });
            }
            let last = forms.len() - 1;
            let shares = &mut forms[last].shares;
            match shares.last_mut() {
                Some(last) if Share { count: 0, ..*last } == share => last.count += 1,
                _ => shares.push(Share { count: 1, ..share }),
            }
        }
        forms
    }

    /// The first slot of a strip of this length, for each of the outer words in a row.
    pub fn first_slot(&self, strip: usize, length: usize) -> usize {
        (strip * self.slots / self.strips).min(self.slots - length)
    }

    /// How often it comes in a frame.
    pub fn count(&self) -> u32 {
        self.shares.iter().map(|share| share.count).sum()
    }
}

/// The symbols for which an error runs on: a/(1 − a), where it is followed by another with probability a.
/// The data allows that three times in four.
fn run_on(key: &SampleKey) -> f64 {
    let (isi, transceiver) = (key.isi(), key.design.transceiver());
    let stay = match transceiver.receiver {
        _ if isi == 0.0 => 0.0,
        Receiver::Dfe => 0.75 * q((1.0 - 2.0 * isi) / TYPICAL_SIGMA),
        Receiver::Mlse => 0.75 * libm::exp(-0.5 * ((1.0 - isi) / TYPICAL_SIGMA).powi(2)),
    };
    // Precoding adds an error after the last.
    (stay / (1.0 - stay)).max(if transceiver.precode { 0.5 } else { 0.0 })
}
