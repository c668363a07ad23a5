//! Cuts a frame into stretches of line that are nearly independent, and finds an outer word's share of each.
//!
//! A stretch is a table of outer symbols, with a row for each inner word and a column for each slot. With no
//! inner code a row is one turn of the X outer words. An outer word has a strip of ⌊N/m⌋ or ⌈N/m⌉ symbols in
//! each row, the longer ones first.
//!
//! Where groups are short, bursts often run from one into the next. Each end of a stretch then moves on, by
//! whole groups, until no burst is under way. So every burst counts once, and in one piece.

use super::SampleKey;
use crate::{design::Receiver, numeric::q};

/// The noise at which the length of bursts is judged: σ at 16.6 dB.
const TYPICAL_SIGMA: f64 = 0.33;

/// In units of the symbols for which a burst runs on: how far an end may move, and the group that is so long
/// that it need not. Where 8 or more outer words take turns, a burst rarely comes back to one of them.
const REACH_AND_LONG_GROUP: [[f64; 2]; 2] = [[40.0, 400.0], [20.0, 40.0]];

/// In a frame of so many stretches, it makes no difference that its own ends do cut bursts.
const MANY_STRETCHES: usize = 32;

/// One form of stretch. A frame has at most two, as its last group may be smaller.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Stretch {
    pub rows: usize,
    pub slots: usize,
    /// The rows in a group.
    pub group: usize,
    /// The PAM4 symbols in a row.
    pub row_symbols: usize,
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
    /// Its rows, if neither end moves.
    pub rows: usize,
    /// The rows by which an end may move.
    pub overrun: usize,
    /// How many stretches of a frame it has this share of.
    pub count: u32,
}

impl Share {
    /// The length of the strip in this row.
    pub fn length(&self, row: usize) -> usize {
        self.short + usize::from(row.min(self.rows - 1) < self.long_rows)
    }

    /// The largest V.
    pub fn symbols(&self) -> usize {
        (0..self.rows + self.overrun).map(|row| self.length(row)).sum()
    }
}

impl Stretch {
    /// The forms in a frame, the usual one first.
    pub fn of(key: &SampleKey) -> Vec<Self> {
        let design = key.design;
        let (length, width) = (design.outer().length() as usize, design.outer().symbol_bits() as usize / 2);
        let slots = design.symbols_per_inner_word().or(key.pcs_codewords).unwrap_or(1) as usize;
        let frame_rows = design.inner_words().map_or(length, |words| words as usize);
        let row_symbols = design.inner().map_or(slots * width, |inner| inner.line_bits(true) as usize / 2);
        let strips = slots.min(key.pcs_codewords.unwrap_or(design.outer_words()) as usize);

        let group = design.transceiver().interleave as usize;
        let [reach, long] = REACH_AND_LONG_GROUP[usize::from(strips >= 8)]
            .map(|bursts| bursts * run_on(key) / (group * row_symbols) as f64);
        let [usual, overrun] = if long > 1.0 {
            [2.0 * reach, reach].map(|groups| group * groups.ceil() as usize)
        } else {
            [group, 0]
        };
        let usual = usual.min(frame_rows);
        let overrun = if usual < frame_rows { overrun } else { 0 };

        let mut forms: Vec<Self> = Vec::new();
        let used_rows = frame_rows.min(length);
        for start in (0..used_rows).step_by(usual) {
            let rows = usual.min(frame_rows - start);
            let long_rows = (length % frame_rows).saturating_sub(start).min(rows);
            let is_cut = start + usual >= used_rows && (rows < usual || used_rows < MANY_STRETCHES * usual);
            let share = Share {
                short: length / frame_rows,
                long_rows,
                rows,
                overrun: if is_cut { 0 } else { overrun },
                count: 0,
            };
            // Whole groups are the start of the usual form. A smaller group is interleaved less deeply.
            let rows = if rows % group == 0 { usual + overrun } else { rows };
            if forms.last().is_none_or(|form| form.rows != rows) {
                forms.push(Self { rows, slots, group, row_symbols, strips, shares: Vec::new() });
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
