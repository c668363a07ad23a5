//! The buffers between the stages, and the line interleaver, which is the order of their rows.

use std::ops::Range;

use fearless_simd::Simd;

use super::{
    Row,
    chase::Chase,
    decoder::WordSummary,
    hamming::Hamming,
    lanes::{Lanes, load_all},
};
use crate::{
    constellation::Constellation,
    design::{Design, InnerCode, Scheme},
};

/// Where the symbols of a design lie on the line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub constellation: Constellation,
    code: Option<InnerCode>,
    /// I, the words in a group.
    pub group: usize,
    /// S, the outer symbols in a word. With no inner code, a word is the fewest that fill whole points.
    pub slots: usize,
    /// B.
    pub symbol_bits: u32,
    /// The line symbols in a word, those of them in points with no pad bit, and those in points with data alone.
    pub symbols: usize,
    pub unpadded: usize,
    pub data_symbols: usize,
    /// The points that have MLC's labels. They come first.
    pub partitioned_points: usize,
    /// n, or 0 with no inner code.
    pub bits: usize,
    /// Whether the data's pairs of bits are Gray labels, and not level numbers.
    pub gray_data: bool,
    /// The rows before and after the words, in which the receiver settles.
    pub lead: usize,
    pub tail: usize,
}

impl Layout {
    pub fn new(design: &Design, [lead, tail]: [usize; 2]) -> Self {
        let (constellation, code, symbol_bits) =
            (design.constellation(), design.inner(), design.outer().symbol_bits());
        let slots = design.symbols_per_inner_word().unwrap_or(design.outer_symbols_in_whole_points());
        let line_bits =
            code.map_or(slots * symbol_bits, |code| code.line_bits_on(design.modulation(), false));
        let [whole_points, data_points] =
            [line_bits, slots * symbol_bits].map(|bits| bits / constellation.bits);
        Self {
            constellation,
            code,
            group: design.transceiver().interleave as usize,
            slots: slots as usize,
            symbol_bits,
            symbols: constellation.symbols_for(line_bits) as usize,
            unpadded: (whole_points * constellation.symbols) as usize,
            data_symbols: (data_points * constellation.symbols) as usize,
            partitioned_points: if code.is_some_and(|code| code.scheme() == Scheme::Mlc) {
                data_points as usize
            } else {
                0
            },
            bits: code.map_or(0, |code| code.length() as usize),
            gray_data: design.has_gray_data(),
            lead,
            tail,
        }
    }

    /// On PAM4, the line symbols in an outer symbol.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.symbol_bits as usize / 2
    }

    /// Word r of a group has its slots rotated by ⌊r·S/I⌋ places.
    fn rotation(&self, word: usize) -> usize {
        word % self.group * self.slots / self.group
    }

    /// The indices in `sent` of a word's outer symbols, in the order that the word holds them.
    #[inline(always)]
    pub fn slots_in_order(&self, word: usize) -> impl Iterator<Item = usize> + use<> {
        let (start, end) = (word * self.slots, (word + 1) * self.slots);
        let first = end - self.rotation(word);
        (first..end).chain(start..first)
    }
}

/// The buffers that hold some words in each lane, at every stage of the pipeline.
#[derive(Clone)]
pub(crate) struct Block {
    pub(super) layout: Layout,
    /// The words in each lane. They form groups of I, of which the last may be smaller.
    pub words: usize,
    /// The rows of filler before them.
    pub lead: usize,
    /// The outer symbols, at word·S + slot.
    pub sent: Vec<Row<i32>>,
    /// The numbers of the levels on the line, in the order of time.
    pub levels: Vec<Row<i32>>,
    /// The noise in units of σ, in the same order.
    pub noise: Vec<Row<f32>>,
    /// The receiver's log-likelihood of each level before precoding, up to a constant, at row·levels + level.
    pub likelihoods: Vec<Row<f32>>,
    /// The LLRs, at word·n + bit. The inner decoder leaves its word in their signs.
    pub(super) llrs: Vec<Row<f32>>,
    pub(super) summaries: Vec<WordSummary>,
    pub(super) hamming: Option<Hamming>,
    pub(super) chase: Option<Chase>,
    /// The outer symbols after inner decoding, in the order of `sent`.
    pub delivered: Vec<Row<i32>>,
    /// The wrong bits among the receiver's hard decisions on the words.
    pub line_errors: Row<i32>,
    /// The bits of a lane that they were counted in. A symbol with a pad bit is left out.
    pub line_bits: usize,
}

impl Block {
    pub(super) fn new(layout: Layout, words: usize) -> Self {
        let mut block = Self {
            layout,
            words,
            lead: layout.lead,
            sent: Vec::new(),
            levels: Vec::new(),
            noise: Vec::new(),
            likelihoods: Vec::new(),
            llrs: Vec::new(),
            summaries: Vec::new(),
            hamming: layout.code.and_then(Hamming::new),
            chase: layout.code.and_then(Chase::new),
            delivered: Vec::new(),
            line_errors: Row::default(),
            line_bits: 0,
        };
        block.resize(words);
        block
    }

    /// Makes it hold this many words in each lane.
    pub fn resize(&mut self, words: usize) {
        let layout = self.layout;
        let Constellation { bits, symbols, .. } = layout.constellation;
        (self.words, self.line_bits) = (words, bits as usize * words * layout.unpadded / symbols as usize);
        let rows = self.word_rows().end + layout.tail;
        self.sent.resize(words * layout.slots, Row::default());
        self.levels.resize(rows, Row::default());
        self.noise.resize(rows, Row::default());
        self.likelihoods.resize(rows * layout.constellation.levels(), Row::default());
        self.llrs.resize(words * layout.bits, Row::default());
        self.summaries.resize(if layout.bits > 0 { words } else { 0 }, WordSummary::default());
        self.delivered.resize(words * layout.slots, Row::default());
    }

    /// The rows that the words take.
    pub fn word_rows(&self) -> Range<usize> {
        self.lead..self.lead + self.words * self.layout.symbols
    }

    /// The words that are encoded together: I, or with no inner code all.
    fn group_size(&self) -> usize {
        if self.layout.bits > 0 { self.layout.group } else { self.words.max(1) }
    }

    pub(super) fn group_count(&self) -> usize {
        self.words.div_ceil(self.group_size())
    }

    pub(super) fn words_of(&self, group: usize) -> Range<usize> {
        group * self.group_size()..self.words.min((group + 1) * self.group_size())
    }

    /// For each group, the rows of its information symbols and those of its parity.
    pub fn groups(&self) -> Vec<(Range<usize>, Range<usize>)> {
        let Layout { symbols, data_symbols, .. } = self.layout;
        let rows = |group| {
            let words = self.words_of(group);
            let start = self.lead + words.start * symbols;
            let middle = start + words.len() * data_symbols;
            (start..middle, middle..start + words.len() * symbols)
        };
        (0..self.group_count()).map(rows).collect()
    }

    /// The row of a word's first line symbol, and the step to its next. The words of a group are interleaved symbol by
    /// symbol.
    #[inline(always)]
    pub(super) fn first_row_and_step(&self, word: usize) -> (usize, usize) {
        let Layout { group, symbols, .. } = self.layout;
        let phase = word % group;
        (self.lead + (word - phase) * symbols + phase, group.min(self.words - (word - phase)))
    }

    /// The row, which is the time on the line, of this symbol of this word.
    #[cfg(test)]
    pub fn row(&self, word: usize, symbol: usize) -> usize {
        let (first, step) = self.first_row_and_step(word);
        first + symbol * step
    }

    /// The log-likelihoods of the M levels in one row.
    #[inline(always)]
    pub(super) fn likelihoods_at<S: Simd, const M: usize>(
        &self,
        lanes: Lanes<S>,
        row: usize,
    ) -> [S::f32s; M] {
        load_all(lanes, &self.likelihoods.as_chunks().0[row])
    }

    pub(super) fn copy_rows(&mut self, to: usize, other: &Self, from: usize, count: usize) {
        self.levels[to..][..count].copy_from_slice(&other.levels[from..][..count]);
        self.noise[to..][..count].copy_from_slice(&other.noise[from..][..count]);
    }
}
