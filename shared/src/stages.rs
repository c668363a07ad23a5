//! The row of stages between the outer encoder and the outer decoder.
//!
//! ```text
//! sent      → inner encoder → line interleaver → precoder → levels ─┐
//!                                                           noise → line
//! delivered ← inner decoder ← quantiser ← demapper ← receiver ←─────┘
//! ```
//!
//! Each stage reads one buffer of a [`Block`] and writes the next. A block holds [`LANES`] independent
//! stretches of line side by side, so that every stage, the recursive ones too, works on whole vectors.
//! The arithmetic is IEEE single precision with no fused or approximate operation, so a seed gives the
//! same bits on every processor.

mod block;
mod chase;
mod decoder;
mod demapper;
mod encoder;
mod hamming;
mod lanes;
mod noise;
mod receiver;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::Level;

#[cfg(test)]
pub(crate) use self::lanes::levels;
pub(crate) use self::{
    block::Block,
    lanes::{LANES, Lanes, Row, for_lanes, polynomial, vectorised},
    noise::Source,
};
use self::{block::Layout, demapper::Demapper, receiver::Equaliser};
use crate::{codes::InnerCodec, constellation::Constellation, design::Design, link::Line};

/// The encoder, the demapper and the decoder have PAM4's labels built in, as shifts and masks.
const PAM4_LEVELS: usize = Constellation::PAM4.levels();

/// Is told the name of each stage as it ends, for a benchmark to time.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(&'static str);

/// The stages of one design on one line at one SNR. `burst` and the electrical links are not among
/// them, as they have no noise to draw.
pub(crate) struct Stages {
    /// The vectors in use: the widest that this processor has.
    pub level: Level,
    layout: Layout,
    codec: Option<InnerCodec>,
    equaliser: Equaliser,
    demapper: Demapper,
    max_flips: Option<u32>,
}

impl Stages {
    pub fn new(design: &Design, line: Line, snr_db: f64) -> Self {
        let codec = design.inner().map(InnerCodec::new);
        let transceiver = design.transceiver();
        let variance = design.constellation().noise_variance(snr_db);
        let equaliser = Equaliser::new(design.constellation(), line, variance, transceiver);
        Self {
            level: Level::new(),
            layout: Layout::new(design, codec.as_ref(), equaliser.margins()),
            codec,
            equaliser,
            demapper: Demapper::new(variance, transceiver.llr_bits),
            max_flips: transceiver.max_flips,
        }
    }

    /// Buffers for this many inner words in each lane, which serve at any SNR. With no inner code,
    /// a word is one outer symbol.
    pub fn block(&self, words: usize) -> Block {
        Block::new(self.layout, words)
    }

    /// The line symbols that a word takes.
    pub fn symbols_per_word(&self) -> usize {
        self.layout.symbols
    }

    /// Fills `sent` with random outer symbols.
    pub fn draw_data(&self, block: &mut Block, source: &mut Source) {
        source.fill_bits(
            self.level,
            &mut block.sent,
            self.layout.constellation.bits * self.layout.width as u32,
        );
    }

    /// From `sent` to `levels`, and draws `noise`. The margins are random filler, unless the line goes on
    /// from `previous`: each block's margin is then the other's edge.
    pub fn transmit(
        &self,
        previous: Option<&mut Block>,
        block: &mut Block,
        source: &mut Source,
        watch: Watch,
    ) {
        source.fill_normal(self.level, &mut block.noise);
        watch("noise");
        let words = block.word_rows();
        source.fill_bits(self.level, &mut block.levels[..words.start], self.layout.constellation.bits);
        source.fill_bits(self.level, &mut block.levels[words.end..], self.layout.constellation.bits);
        if let Some(previous) = &previous {
            block.copy_rows(0, previous, previous.word_rows().end - block.lead, block.lead);
        }
        self.encode(block, 0..block.words);
        if let Some(previous) = previous {
            previous.copy_rows(previous.word_rows().end, block, block.lead, self.layout.tail);
        }
        watch("inner encoder, interleaver, precoder");
    }

    /// Fills `levels` and `noise` from their true law, for a caller that will [complete](Stages::complete) them.
    pub fn draw_line(&self, block: &mut Block, source: &mut Source) {
        source.fill_normal(self.level, &mut block.noise);
        source.fill_bits(self.level, &mut block.levels, self.layout.constellation.bits);
    }

    /// In place of [`Stages::transmit`], for a caller that writes `levels` and `noise` itself, one
    /// [group](Block::groups) after another: from the levels of this group's information rows, and of the
    /// row before, to `sent` and the levels of its parity rows.
    pub fn complete(&self, block: &mut Block, group: usize) {
        let words = block.words_of(group);
        for_lanes!(self.level, lanes => encoder::read_back(lanes, self.equaliser.precode, block, words.clone()));
        self.encode(block, words);
    }

    /// From `sent` to `levels`, for whole groups.
    fn encode(&self, block: &mut Block, words: Range<usize>) {
        let [start, end] = [words.start, words.end].map(|word| block.lead + word * self.layout.symbols);
        for_lanes!(self.level, lanes => {
            encoder::encode(lanes, self.codec.as_ref(), block, words.clone());
            if self.equaliser.precode {
                encoder::precode(lanes, &mut block.levels[start - 1..end]);
            }
        });
    }

    /// From `likelihoods` to `line_errors`.
    pub fn count_line_errors(&self, block: &mut Block) {
        for_lanes!(self.level, lanes => receiver::count_errors(lanes, self.equaliser.precode, block));
    }

    /// From `likelihoods` to a number for each word: its wrong symbols before decoding, where one that is close to
    /// the threshold counts in part. With no noise, the level sent leads the next by `clean_margin`.
    pub fn soft_errors(&self, block: &Block, clean_margin: f32, errors: &mut Vec<Row<f32>>) {
        errors.resize(block.words, Row::default());
        for_lanes!(self.level, lanes => {
            receiver::soft_errors::<_, PAM4_LEVELS>(lanes, self.equaliser.precode, clean_margin, block, errors);
        });
    }

    /// From `levels` and `noise`, which it leaves as they are, to `likelihoods` and `delivered`.
    pub fn deliver(&self, block: &mut Block, watch: Watch) {
        for_lanes!(self.level, lanes => self.equaliser.receive::<_, PAM4_LEVELS>(lanes, block));
        watch("line and receiver");
        let Some(codec) = &self.codec else {
            for_lanes!(self.level, lanes => decoder::slice(lanes, block));
            return watch("outer symbols");
        };
        for_lanes!(self.level, lanes => self.demapper.demap(lanes, codec, block));
        watch("LLRs and quantiser");
        for_lanes!(self.level, lanes => decoder::survey(lanes, codec, block));
        watch("syndromes and weakest bits");
        decoder::decode(self.level, codec, self.max_flips, block);
        watch("Chase decoder");
        for_lanes!(self.level, lanes => decoder::assemble(lanes, codec, block));
        watch("outer symbols");
    }
}
