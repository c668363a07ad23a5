//! Cuts a frame into stretches of line that are nearly independent, and finds each outer word's share of them.
//!
//! A stretch is a table of outer symbols, with a row for each inner word and a column for each slot. With no
//! inner code a row has one symbol of each of the X outer words. An outer word has a strip of ⌊N/m⌋ or ⌈N/m⌉ symbols in
//! each row, and keeps its place from row to row.
//!
//! Where groups are short, bursts often run from one into the next. Each end of a stretch then moves on, by
//! whole groups, until no burst is under way. So every burst counts once, and in one piece. At a low SNR the ends stay,
//! as they would move so often that the stretches' varying lengths would add more errors than cut bursts take away.

use std::collections::BTreeMap;

use super::SampleKey;
use crate::{
    design::Receiver,
    numeric::{gcd, q},
};

/// The noise at which the length of bursts is estimated: σ at 16.6 dB on PAM4.
const TYPICAL_SIGMA: f64 = 0.33;

/// In units of the mean number of symbols by which a burst goes on: how far an end may move, and the length of a group
/// from which it need not move. The second pair applies where 8 or more outer words share a row, as a burst then rarely
/// hits one of them twice.
const REACH_AND_LONG_GROUP: [[f64; 2]; 2] = [[40.0, 400.0], [20.0, 40.0]];

/// In coloured noise a stretch is at least so many times as long as the noise's memory, as no end is free of that.
const LENGTH_OVER_MEMORY: f64 = 30.0;

/// In a frame of at least this many stretches, it makes no difference that the frame's own ends cut bursts.
const MANY_STRETCHES: usize = 32;

/// Outer words that lie in fewer groups than this are divided by their first row into up to this many kinds.
const FEW_GROUPS: usize = 4;

/// A typical number of wrong symbols at which an outer word is lost.
const TYPICAL_LOSS: f64 = 15.0;

/// A row is divided into at most this many places. Neighbouring strips in one place are taken to be alike.
pub(super) const MOST_PLACES: usize = 32;

/// This many strips at the start and at the end of a row have a place each, as the decoder breaks ties in favour of
/// those positions.
const SINGLE_PLACES: [usize; 2] = [8, 4];

/// The stretches of a frame, and the outer words' shares of them.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct FrameLayout {
    /// The usual form first. There are at most two, as the last group may be smaller.
    pub forms: Vec<Stretch>,
    /// What an outer word is made of. There are several lists if the words meet the groups in different ways.
    pub compositions: Vec<Vec<Part>>,
    /// The outer words, grouped into those that are alike.
    pub words: Vec<Words>,
}

/// A number of stretches of one form, in each of which an outer word has the same share.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Part {
    pub form: usize,
    pub share: usize,
    pub count: u32,
}

/// The outer words with one composition and one place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Words {
    pub composition: usize,
    pub place: usize,
    /// Their share of all outer words.
    pub fraction: f64,
}

/// One form of stretch.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Stretch {
    pub rows: usize,
    pub slots: usize,
    /// The rows in a group.
    pub group: usize,
    /// The fewest rows that fill whole groups and whole points, and their line symbols.
    pub period: usize,
    pub period_symbols: usize,
    /// For each outer word that has a strip in a row: the first slot of a shorter strip, and of a longer one.
    pub first_slots: Vec<[usize; 2]>,
    /// For each of those words its place, and for each place the number of its strips.
    place_of_strip: Vec<usize>,
    strips_in_place: Vec<usize>,
    pub shares: Vec<Share>,
    /// The ends move only where a burst is under way at fewer than this share of the symbols.
    pub most_under_way: f64,
}

/// The symbols that one outer word has in a stretch. V is the number of them that are wrong.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Share {
    /// ⌊N/m⌋.
    short: usize,
    /// The rows in which it has one symbol more. They are taken to come first.
    long_rows: usize,
    /// Its rows, if neither end moves.
    pub rows: usize,
    /// The rows by which an end may move.
    pub overrun: usize,
}

impl Share {
    /// Whether it has the longer strip in this row.
    pub fn is_long(&self, row: usize) -> bool {
        row.min(self.rows - 1) < self.long_rows
    }

    /// The length of the strip in this row.
    pub fn length(&self, row: usize) -> usize {
        self.short + usize::from(self.is_long(row))
    }

    /// How many shorter and longer strips it has, if neither end moves.
    pub fn strips(&self) -> [usize; 2] {
        [self.rows - self.long_rows, self.long_rows]
    }

    /// The largest V.
    pub fn symbols(&self) -> usize {
        (0..self.rows + self.overrun).map(|row| self.length(row)).sum()
    }
}

impl Stretch {
    /// How many outer words have a strip in a row.
    pub fn strips(&self) -> usize {
        self.first_slots.len()
    }

    /// The length of the shorter strip in a row and of the longer one, or 0 for one that no outer word has.
    pub fn strip_lengths(&self) -> [usize; 2] {
        let is_used = |kind: usize| self.shares.iter().any(|share| share.strips()[kind] > 0);
        [0, 1].map(|kind| if is_used(kind) { self.shares[0].short + kind } else { 0 })
    }

    /// The largest V of each thing that is counted: the shares, and then the two strips of a single row.
    pub fn most_wrong(&self) -> impl Iterator<Item = usize> {
        self.shares.iter().map(Share::symbols).chain(self.strip_lengths())
    }

    /// How many places a row is divided into.
    pub fn places(&self) -> usize {
        self.strips_in_place.len()
    }

    /// The number of strips in a place.
    pub fn strips_in(&self, place: usize) -> usize {
        self.strips_in_place[place]
    }

    /// The place of a strip.
    pub fn place_of(&self, strip: usize) -> usize {
        self.place_of_strip[strip]
    }
}

impl FrameLayout {
    pub fn of(key: &SampleKey) -> Self {
        let design = key.design;
        let length = design.outer().length() as usize;
        let slots = design.symbols_per_inner_word().or(key.pcs_codewords).unwrap_or(1) as usize;
        let frame_rows = design.inner_words().map_or(length, |words| words as usize);
        let words = key.pcs_codewords.unwrap_or(design.outer_words()) as usize;
        let (strips, group) = (slots.min(words), design.transceiver().interleave as usize);
        let phases = design.outer_symbols_in_whole_points();
        let (period, row_bits) = match design.inner() {
            Some(inner) => (group, inner.line_bits_on(design.modulation(), true)),
            None => {
                ((phases / gcd(phases, slots as u32)) as usize, slots as u32 * design.outer().symbol_bits())
            }
        };
        let period_symbols = design.constellation().symbols_for(period as u32 * row_bits) as usize;

        let [reach, long] = REACH_AND_LONG_GROUP[usize::from(strips >= 8)]
            .map(|bursts| bursts * mean_burst_extension(key) / period_symbols as f64);
        let [usual, overrun] = if long > 1.0 {
            [2.0 * reach, reach].map(|periods| period * periods.ceil() as usize)
        } else {
            [period, 0]
        };
        let of_noise =
            key.line().noise.map_or(0.0, |noise| LENGTH_OVER_MEMORY * noise.memory() / period_symbols as f64);
        let usual = usual.max(period * of_noise.round() as usize).min(frame_rows);
        let overrun = if usual < frame_rows { overrun } else { 0 };

        let (short, extra) = (length / frame_rows, length % frame_rows);
        // For K wrong symbols in G groups of S line symbols, cutting bursts of length L lowers ln CER by about K·L/S.
        // Moving the ends with probability p raises it by about p·K²/G.
        let groups = frame_rows.min(length).div_ceil(period);
        let most_under_way =
            mean_burst_extension(key) * groups as f64 / (TYPICAL_LOSS * period_symbols as f64);
        let first_slots: Vec<_> = (0..strips).map(|strip| first_slots(strip, strips, slots)).collect();
        let place_of_strip = places(&first_slots, phases as usize);
        let mut forms: Vec<Stretch> = Vec::new();
        let mut composition = |first_long: usize| {
            let used = if short > 0 { 0..frame_rows } else { first_long..first_long + extra };
            let mut parts: Vec<Part> = Vec::new();
            for start in (used.start / usual * usual..used.end).step_by(usual) {
                let rows = usual.min(frame_rows - start);
                let long_rows = (start + rows).min(first_long + extra).saturating_sub(start.max(first_long));
                let is_cut =
                    start + usual >= used.end && (rows < usual || used.len() < MANY_STRETCHES * usual);
                let share = Share { short, long_rows, rows, overrun: if is_cut { 0 } else { overrun } };
                // Whole groups are the start of the usual form. A smaller group is interleaved less deeply.
                let rows = if rows % group == 0 { (usual + overrun).next_multiple_of(period) } else { rows };
                let empty = || Stretch {
                    rows,
                    slots,
                    group,
                    period,
                    period_symbols,
                    first_slots: first_slots.clone(),
                    strips_in_place: (0..=place_of_strip.iter().copied().max().unwrap_or(0))
                        .map(|place| place_of_strip.iter().filter(|&&own| own == place).count())
                        .collect(),
                    place_of_strip: place_of_strip.clone(),
                    shares: Vec::new(),
                    most_under_way,
                };
                let form = index_or_add(&mut forms, |form| form.rows == rows, empty);
                let share = index_or_add(&mut forms[form].shares, |known| *known == share, || share);
                let is_same = |part: &Part| (part.form, part.share) == (form, share);
                let part = index_or_add(&mut parts, is_same, || Part { form, share, count: 0 });
                parts[part].count += 1;
            }
            parts
        };
        // The first outer word has its longer strips in the first rows, and the last one in the last rows. A word of
        // only a few groups also depends on where in a group it begins.
        let last_group_differs = frame_rows > group && !frame_rows.is_multiple_of(group) && extra > 0;
        let is_few_groups = short == 0 && group > 1 && length < FEW_GROUPS * group;
        let kind_of = |word: usize| match word * length % frame_rows {
            first if last_group_differs && first + extra >= frame_rows => FEW_GROUPS,
            first if is_few_groups => first % group * FEW_GROUPS / group,
            _ => 0,
        };
        let mut first_rows = BTreeMap::from([(0, 0)]);
        first_rows.extend(last_group_differs.then_some((FEW_GROUPS, frame_rows - extra)));
        for word in 0..words {
            first_rows
                .entry(kind_of(word))
                .or_insert((word * length % frame_rows % group).min(frame_rows - extra));
        }
        let compositions = first_rows.values().map(|&first| composition(first)).collect();

        let mut alike: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        for word in 0..words {
            let place = forms[0].place_of((2 * word + 1) * strips / (2 * words));
            *alike.entry((first_rows.range(..kind_of(word)).count(), place)).or_default() += 1.0;
        }
        let words = alike.into_iter().map(|((composition, place), count)| Words {
            composition,
            place,
            fraction: count / words as f64,
        });
        Self { forms, compositions, words: words.collect() }
    }

    /// How often a form of stretch comes in an outer word, at most.
    pub fn count_of(&self, form: usize) -> u32 {
        let in_one =
            |parts: &Vec<Part>| parts.iter().filter(|part| part.form == form).map(|part| part.count).sum();
        self.compositions.iter().map(in_one).max().unwrap_or(0)
    }
}

/// Where the shorter and the longer strip of one of the outer words in a row mostly begin.
///
/// Word i has the slots from ⌈i·S/M − x⌉ up to ⌈(i + 1)·S/M − x⌉ in the row that is a share x of the way through the
/// frame. So each length has one first slot, or two neighbouring ones.
fn first_slots(strip: usize, strips: usize, slots: usize) -> [usize; 2] {
    let mut rows: [BTreeMap<usize, usize>; 2] = Default::default();
    for x in 0..strips {
        let [start, end] = [strip, strip + 1].map(|word| (word * slots).saturating_sub(x).div_ceil(strips));
        *rows[usize::from(end - start > slots / strips)].entry(start).or_default() += 1;
    }
    let [shorter, longer] =
        rows.map(|rows| rows.into_iter().max_by_key(|&(_, rows)| rows).map(|(start, _)| start));
    // Where there are more outer words than slots, the shorter strip is empty and the longer one has one slot.
    [shorter.unwrap_or(0), longer.or(shorter).unwrap_or(0)]
}

/// The place of each strip. Past the single places, strips share one if they are near each other and begin at the same bit
/// of a label, which comes round again after so many `phases`.
fn places(first_slots: &[[usize; 2]], phases: usize) -> Vec<usize> {
    let (strips, [leading, trailing]) = (first_slots.len(), SINGLE_PLACES);
    if strips <= MOST_PLACES {
        return (0..strips).collect();
    }
    let (regions, shared, mut known) =
        ((MOST_PLACES - leading - trailing) / phases, strips - leading - trailing, Vec::new());
    let place = |strip: usize| {
        let is_shared = (leading..strips - trailing).contains(&strip);
        let region = (1..regions).take_while(|region| leading + region * shared / regions <= strip).count();
        let kind = if is_shared { (region, first_slots[strip][1] % phases) } else { (regions, strip) };
        index_or_add(&mut known, |known| *known == kind, || kind)
    };
    (0..strips).map(place).collect()
}

fn index_or_add<T>(items: &mut Vec<T>, is_it: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> usize {
    items.iter().position(is_it).unwrap_or_else(|| {
        items.push(new());
        items.len() - 1
    })
}

/// The mean number of symbols by which a burst goes on: a/(1 − a), where an error is followed by another with
/// probability a.
fn mean_burst_extension(key: &SampleKey) -> f64 {
    let (line, transceiver) = (key.line(), key.design.transceiver());
    let data_allows = key.design.constellation().neighbours() / 2.0;
    let stay = match transceiver.receiver {
        _ if line.isi == 0.0 => 0.0,
        Receiver::Dfe => data_allows * q((1.0 - 2.0 * line.isi) / TYPICAL_SIGMA),
        Receiver::Mlse => data_allows * libm::exp(-0.5 * ((1.0 - line.isi) / TYPICAL_SIGMA).powi(2)),
    };
    // Coloured noise that is at a threshold carries some of that over to the next symbol.
    let carried = line.noise.map_or(0.0, |noise| {
        let lag = noise.lags().iter().fold(0.0, |most: f64, lag| most.max(lag.abs()));
        data_allows * q(((1.0 - lag) / (1.0 + lag)).sqrt() / TYPICAL_SIGMA)
    });
    let stay = f64::max(stay, carried);
    // Precoding adds an error after the last.
    (stay / (1.0 - stay)).max(if transceiver.precode { 0.5 } else { 0.0 })
}
