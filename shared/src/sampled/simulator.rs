//! Simulates one form of stretch at one SNR: sends levels and noise through the real stages, and counts V.

use super::{SampleKey, coloured, events::Events, proposals::WordClasses, stretch::Stretch};
use crate::{
    design::{InnerCode, Modulation, Scheme},
    stages::{Block, Draw, LANES, Stages, vectorised},
};

/// Proposals tell at most this many inner words of a stretch apart, unless one group has more.
const MOST_CLASSES: usize = 16;

/// A count of wrong symbols has this many bits, and the wrong bits in those symbols are kept above them.
const SYMBOL_COUNT_BITS: u32 = 14;

/// The stages and the layout of a stretch. A row is one symbol on the line.
pub(super) struct StretchSimulator {
    pub form: Stretch,
    pub inner: Option<InnerCode>,
    pub stages: Stages,
    pub events: Events,
    /// What one more wrong symbol at either end of an event adds to a draw's noise. The last is a symbol later.
    pub lengthening: Vec<f32>,
    pub classes: WordClasses,
    pub class_of_row: Vec<u8>,
    /// Whether a row's level may be drawn freely. The encoder sets the others.
    pub is_free: Vec<bool>,
    /// Whether some data bits bypass the inner code.
    pub has_unprotected_bits: bool,
    /// Roughly the V that an inner word adds when it fails, in the stretches where V is large.
    pub wrong_per_failure: f32,
    /// The minimum distance of the inner code, or 1 with none.
    pub minimum_distance: u32,
    /// Roughly the nanoseconds of one core that one stretch takes. It is computed and not measured, so that runs are
    /// reproducible.
    pub cost_ns: f64,
    /// Whether an end of the stretch is moved later while a burst is under way.
    moves_ends: bool,
    /// The words of a block.
    pub words: usize,
}

/// The errors of the stretches in a block.
#[derive(Default, Clone)]
pub(super) struct Counts {
    /// The packed counts, at the index share·strips + strip.
    packed: Vec<[u32; LANES]>,
    /// The largest V of any share and strip.
    pub largest: [u32; LANES],
    /// The packed count of each outer symbol of the block.
    symbols: Vec<[u32; LANES]>,
    /// For each row: 0 where it has no error.
    rows: Vec<[u32; LANES]>,
    under_way: Vec<[bool; LANES]>,
}

impl Counts {
    /// V and the wrong bits, for each share and then each strip.
    pub fn of_lane(&self, lane: usize) -> impl Iterator<Item = (usize, u32)> + Clone {
        let unpacked =
            |packed: u32| ((packed % (1 << SYMBOL_COUNT_BITS)) as usize, packed >> SYMBOL_COUNT_BITS);
        self.packed.iter().map(move |lanes| unpacked(lanes[lane]))
    }

    /// The wrong symbols among `length` from each of `first_slots`, in each row that has any error.
    pub fn in_rows(
        &self,
        lane: usize,
        first_slots: impl Iterator<Item = usize> + Clone,
        length: usize,
    ) -> impl Iterator<Item = usize> {
        let rows = self.symbols.chunks(self.symbols.len() / self.rows.len()).zip(&self.rows);
        rows.filter(move |(_, sums)| sums[lane] > 0).flat_map(move |(row, _)| {
            first_slots
                .clone()
                .map(move |first| row[first..][..length].iter().filter(|symbol| symbol[lane] > 0).count())
        })
    }

    /// The rows that have any error. With an inner code, those are its words.
    pub fn wrong_words(&self, lane: usize) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(move |&row| self.rows[row][lane] > 0)
    }

    /// Takes one lane's V from other counts.
    pub fn copy_lane(&mut self, other: &Self, lane: usize) {
        self.packed.iter_mut().zip(&other.packed).for_each(|(own, other)| own[lane] = other[lane]);
        self.largest[lane] = other.largest[lane];
    }

    /// The wrong data bits in each word of the block, which has so many slots.
    pub fn by_word(&self, slots: usize) -> impl Iterator<Item = [u32; LANES]> {
        let add = |sums: [u32; LANES], symbol: &[u32; LANES]| {
            std::array::from_fn(|lane| sums[lane] + (symbol[lane] >> SYMBOL_COUNT_BITS))
        };
        self.symbols.chunks(slots).map(move |word| word.iter().fold([0; LANES], add))
    }
}

impl StretchSimulator {
    pub fn new(key: &SampleKey, form: &Stretch, snr_db: f64) -> Self {
        let (design, line) = (key.design, key.line());
        let snr_db = snr_db + design.modulation().snr_offset_db();
        let stages = Stages::new(&design, line, snr_db);
        // With no inner code, the stages take one outer symbol, or a few, for a word.
        let words = form.rows * form.slots / stages.slots();
        let block = stages.block(words);
        let (symbols, groups) = (block.levels.len(), block.groups());

        let depth = form.group.min(form.rows);
        let told_apart =
            if design.inner().is_some() { groups.len().min(MOST_CLASSES / depth).max(1) } else { 1 };
        let (mut class_of_row, mut is_free) = (vec![0; symbols], vec![true; symbols]);
        for (row, class) in class_of_row.iter_mut().enumerate() {
            *class = ((told_apart - 1) * depth + (row + depth - block.lead % depth) % depth) as u8;
        }
        for (index, (information, parity)) in groups.iter().enumerate() {
            let words = (form.rows - index * depth).min(depth);
            for (offset, class) in class_of_row[information.start..parity.end].iter_mut().enumerate() {
                *class = (index % told_apart * depth + offset % words) as u8;
            }
            is_free[parity.clone()].fill(false);
        }

        let minimum_distance = design.inner().map_or(1, |inner| 2 * inner.radius() + 2);
        let decoding = design.inner().map_or(0.0, |inner| {
            let patterns = f64::from(1 << inner.test_bits().unwrap_or(0)) / 2.0;
            20.0 + f64::from(inner.length()) + patterns * [0.0, 1.0, 3.0, 3.0][inner.radius() as usize]
        });
        let events = Events::new(&design, line, snr_db);
        Self {
            form: form.clone(),
            inner: design.inner(),
            events,
            lengthening: stages.colour.map_or(events.lengthening().into(), |colour| {
                coloured::innovations_for(colour, events.lengthening())
            }),
            moves_ends: form.shares.iter().any(|share| share.overrun > 0)
                && events.share_under_way() < form.most_under_way,
            classes: WordClasses { depth, groups: told_apart, symbols },
            class_of_row,
            is_free,
            has_unprotected_bits: design.inner().is_some_and(|inner| inner.scheme() == Scheme::Mlc),
            wrong_per_failure: (1.4 * minimum_distance.min(form.slots as u32) as f32 / form.strips() as f32)
                .clamp(1.5, 6.0),
            minimum_distance,
            cost_ns: 50.0 + symbols as f64 * cost_of_a_symbol_ns(key) + form.rows as f64 * decoding,
            stages,
            words,
        }
    }

    /// The words of a block that are in the stretch if neither end moves.
    pub fn counted_words(&self) -> usize {
        self.words * self.form.shares.iter().map(|share| share.rows).max().unwrap_or(0) / self.form.rows
    }

    /// Buffers for one stretch in each lane.
    pub fn block(&self) -> Block {
        self.stages.block(self.words)
    }

    /// Encodes the data that the draw's free levels carry, receives and decodes it, and counts the errors.
    pub fn run(&self, draw: &Draw, block: &mut Block, counts: &mut Counts) {
        self.stages.transmit_drawn(draw, block);
        self.stages.deliver(block, &mut |_| {});
        vectorised!(self.stages.level, self.count(block, counts));
    }

    #[inline(always)]
    fn count(&self, block: &Block, counts: &mut Counts) {
        let Counts { packed, largest, symbols, rows, under_way } = counts;
        let form = &self.form;
        symbols.resize(block.sent.len(), [0; LANES]);
        for ((packed, sent), delivered) in symbols.iter_mut().zip(&block.sent).zip(&block.delivered) {
            for lane in 0..LANES {
                let bits = (sent[lane] ^ delivered[lane]).count_ones();
                packed[lane] = bits << SYMBOL_COUNT_BITS | bits.min(1);
            }
        }
        rows.clear();
        rows.extend(symbols.chunks(form.slots).map(|row| {
            row.iter().fold([0; LANES], |any, symbol| std::array::from_fn(|lane| any[lane] | symbol[lane]))
        }));
        if self.moves_ends {
            self.events.mark_under_way(block, under_way);
        }
        packed.clear();
        *largest = [0; LANES];
        for share in &form.shares {
            let [starts, ends]: [[u32; LANES]; 2] = [0, share.rows].map(|row| {
                let last = row + if self.moves_ends { share.overrun } else { 0 };
                std::array::from_fn(|lane| {
                    let is_quiet = |row: &usize| {
                        !under_way[block.lead + row * form.period_symbols / form.period - 1][lane]
                    };
                    (row..last).step_by(form.period).find(is_quiet).unwrap_or(last) as u32
                })
            });
            for first_slots in &form.first_slots {
                let mut sums = [0; LANES];
                for row in 0..share.rows + share.overrun {
                    let first = row * form.slots + first_slots[usize::from(share.is_long(row))];
                    for symbol in &symbols[first..][..share.length(row)] {
                        for lane in 0..LANES {
                            let is_inside = (starts[lane] <= row as u32) & ((row as u32) < ends[lane]);
                            sums[lane] += if is_inside { symbol[lane] } else { 0 };
                        }
                    }
                }
                for lane in 0..LANES {
                    largest[lane] = largest[lane].max(sums[lane] % (1 << SYMBOL_COUNT_BITS));
                }
                packed.push(sums);
            }
        }
    }
}

/// The time in nanoseconds that the stages before the inner decoder take for each line symbol.
fn cost_of_a_symbol_ns(key: &SampleKey) -> f64 {
    let (design, line) = (key.design, key.line());
    let (plain, trellis, demapper) = match design.modulation() {
        Modulation::Nrz => (2.5, 0.4, 1.0),
        Modulation::Pam4 => (3.0, 0.8, 0.0),
        Modulation::Pam6 => (5.0, 2.5, 3.0),
        Modulation::Pam8 => (6.0, 5.0, 3.0),
    };
    let extras = [
        (line.has_trellis(design.transceiver().receiver), trellis),
        (design.inner().is_some(), demapper),
        (line.noise.is_some(), 0.6),
    ];
    extras.into_iter().filter(|&(applies, _)| applies).fold(plain, |sum, (_, cost)| sum + cost)
}
