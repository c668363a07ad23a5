//! The pipeline of stages between the outer encoder and the outer decoder.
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
mod code_bits;
mod colour;
mod cross;
mod decoder;
mod demapper;
mod draw;
mod encoder;
mod hamming;
mod lanes;
mod noise;
mod points;
mod receiver;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::Level;

#[cfg(test)]
pub(crate) use self::lanes::levels;
pub(crate) use self::{
    block::Block,
    code_bits::{CodeBits, WordInLane},
    colour::Colour,
    draw::Draw,
    lanes::{LANES, Lanes, Row, exp, for_lanes, vectorised},
    noise::Source,
};
use self::{block::Layout, demapper::Demapper, points::LabelTables, receiver::Equaliser};
use crate::{codes::InnerCodec, design::Design, link::Line};

/// Does some work with `M` as a constant for the number of levels, where that is not PAM4's or else is any.
macro_rules! with_levels {
    (other $stages:expr, $work:expr) => {
        match $stages.layout.constellation.levels() {
            2 => with_levels!(@ 2, $work),
            6 => with_levels!(@ 6, $work),
            _ => with_levels!(@ 8, $work),
        }
    };
    (any $stages:expr, $work:expr) => {
        match $stages.points {
            None => with_levels!(@ 4, $work),
            Some(_) => with_levels!(other $stages, $work),
        }
    };
    (@ $levels:literal, $work:expr) => {{
        const M: usize = $levels;
        $work
    }};
}

/// A callback that gets the name of each stage as it ends, for a benchmark to time.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(&'static str);

/// The stages of one design on one line at one SNR. `burst` and the electrical links are not among
/// them, as they have no noise to draw.
pub(crate) struct Stages {
    /// The vectors in use: the widest that this processor has.
    pub level: Level,
    layout: Layout,
    codec: Option<InnerCodec>,
    /// `None` on PAM4, whose labels the encoder, the demapper and the decoder have built in, as shifts and masks.
    points: Option<LabelTables>,
    /// `None` for white noise.
    pub colour: Option<Colour>,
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
            layout: Layout::new(design, equaliser.margins()),
            codec,
            points: (!design.is_pam4()).then(|| LabelTables::new(design.constellation())),
            colour: line.noise.map(Colour::new),
            equaliser,
            demapper: Demapper::new(variance, transceiver.llr_bits),
            max_flips: transceiver.max_flips,
        }
    }

    /// Buffers for this many inner words in each lane, which serve at any SNR. With no inner code,
    /// a word is the fewest outer symbols that fill whole points.
    pub fn block(&self, words: usize) -> Block {
        Block::new(self.layout, words)
    }

    /// The line symbols that a word takes.
    pub fn symbols_per_word(&self) -> usize {
        self.layout.symbols
    }

    /// The outer symbols in a word.
    pub fn slots(&self) -> usize {
        self.layout.slots
    }

    /// Fills `sent` with random outer symbols.
    pub fn draw_data(&self, block: &mut Block, source: &mut Source) {
        source.fill_bits(self.level, &mut block.sent, self.layout.symbol_bits);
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
        let (words, levels) = (block.word_rows(), self.layout.constellation.levels() as u32);
        source.fill_below(self.level, &mut block.levels[..words.start], levels);
        source.fill_below(self.level, &mut block.levels[words.end..], levels);
        if let Some(previous) = &previous {
            block.copy_rows(0, previous, previous.word_rows().end - block.lead, block.lead);
        }
        if let Some(colour) = &self.colour {
            vectorised!(
                self.level,
                colour.filter(&mut block.noise, if previous.is_some() { block.lead } else { 0 })
            );
        }
        watch("noise");
        self.encode(block, 0..block.words);
        if let Some(previous) = previous {
            previous.copy_rows(previous.word_rows().end, block, block.lead, self.layout.tail);
        }
        watch("inner encoder, interleaver, precoder");
    }

    /// Fills a draw from its true law.
    pub fn draw_line(&self, draw: &mut Draw, source: &mut Source) {
        source.fill_normal(self.level, &mut draw.noise);
        source.fill_below(
            self.level,
            &mut draw.levels,
            (self.layout.constellation.levels() as u32) << draw.spare_bits,
        );
    }

    /// In place of [`Stages::transmit`]: sends the data that the levels of a draw carry, with its noise.
    pub fn transmit_drawn(&self, draw: &Draw, block: &mut Block) {
        block.noise.copy_from_slice(&draw.noise);
        if let Some(colour) = &self.colour {
            vectorised!(self.level, colour.filter(&mut block.noise, 0));
        }
        for_lanes!(self.level, lanes => for (row, drawn) in block.levels.iter_mut().zip(&draw.levels) {
            row.store(lanes, drawn.load(lanes) >> draw.spare_bits);
        });
        // With precoding, a group's data depends on the last parity symbol of the group before.
        let precode = self.equaliser.precode;
        for group in 0..block.group_count() {
            let words = block.words_of(group);
            if draw.spare_bits > 0 {
                for_lanes!(self.level, lanes => points::onto_the_cross(lanes, precode, draw, block, words.clone()));
            }
            match &self.points {
                None => {
                    for_lanes!(self.level, lanes => encoder::read_back(lanes, precode, block, words.clone()))
                }
                Some(points) => with_levels!(other self, for_lanes!(self.level, lanes => {
                    points.read_back::<_, M>(lanes, precode, block, words.clone())
                })),
            }
            self.encode(block, words);
        }
    }

    /// From `sent` to `levels`, for whole groups.
    fn encode(&self, block: &mut Block, words: Range<usize>) {
        let [start, end] = [words.start, words.end].map(|word| block.lead + word * self.layout.symbols);
        let codec = self.codec.as_ref();
        match &self.points {
            None => for_lanes!(self.level, lanes => encoder::encode(lanes, codec, block, words.clone())),
            Some(points) => {
                with_levels!(other self, for_lanes!(self.level, lanes => points.encode::<_, M>(lanes, codec, block, words.clone())))
            }
        }
        if self.equaliser.precode {
            with_levels!(any self, for_lanes!(self.level, lanes => encoder::precode::<_, M>(lanes, &mut block.levels[start - 1..end])));
        }
    }

    /// From `likelihoods` to `line_errors`.
    pub fn count_line_errors(&self, block: &mut Block) {
        let precode = self.equaliser.precode;
        match &self.points {
            None => for_lanes!(self.level, lanes => receiver::count_errors(lanes, precode, block)),
            Some(points) => {
                with_levels!(other self, for_lanes!(self.level, lanes => points.count_errors::<_, M>(lanes, precode, block)))
            }
        }
    }

    /// From `likelihoods` to a number for each word: its wrong symbols before decoding, where one that is close to
    /// the threshold counts in part. With no noise, the level sent leads the next by `clean_margin`.
    pub fn soft_errors(&self, block: &Block, clean_margin: f32, errors: &mut Vec<Row<f32>>) {
        errors.resize(block.words, Row::default());
        with_levels!(any self, for_lanes!(self.level, lanes => {
            receiver::soft_errors::<_, M>(lanes, self.equaliser.precode, clean_margin, block, errors);
        }));
    }

    /// From `levels` and `noise`, which it leaves as they are, to `likelihoods` and `delivered`.
    pub fn deliver(&self, block: &mut Block, watch: Watch) {
        with_levels!(any self, for_lanes!(self.level, lanes => self.equaliser.receive::<_, M>(lanes, block)));
        watch("line and receiver");
        if let Some(codec) = &self.codec {
            match &self.points {
                None => for_lanes!(self.level, lanes => self.demapper.demap(lanes, codec, block)),
                Some(points) => {
                    with_levels!(other self, for_lanes!(self.level, lanes => points.demap::<_, M>(lanes, &self.demapper, block)))
                }
            }
            watch("LLRs and quantiser");
            for_lanes!(self.level, lanes => decoder::summarise(lanes, codec, block));
            watch("syndromes and weakest bits");
            decoder::decode(self.level, codec, self.max_flips, block);
            watch("Chase decoder");
        }
        match (&self.points, &self.codec) {
            (None, None) => for_lanes!(self.level, lanes => decoder::slice(lanes, block)),
            (None, Some(codec)) => for_lanes!(self.level, lanes => decoder::assemble(lanes, codec, block)),
            (Some(points), _) => {
                with_levels!(other self, for_lanes!(self.level, lanes => points.assemble::<_, M>(lanes, block)))
            }
        }
        watch("outer symbols");
    }
}
