//! One frame in each lane: RS encoder, the [stages](crate::stages), electrical links, RS decoder.

use fearless_simd::Level;
use rand::RngExt;

use super::{
    Tally,
    pcs_lane::{Errors, PcsOrder},
};
use crate::{
    Control, Error,
    codes::{Interleaver, ReedSolomon},
    design::Design,
    link::{Line, Link},
    numeric::Random,
    stages::{Block, LANES, Row, Source, Stages, Watch},
};

/// About how many line symbols of a frame pass through the stages at a time. More would outgrow the
/// cache, and with fewer the receiver's margins would take a larger share.
const STRETCH: usize = 512;

pub(super) struct FramePath {
    design: Design,
    outer: ReedSolomon,
    /// `None` where the `burst` model replaces the line.
    pub stages: Option<Stages>,
    /// The order of the outer symbols, where there is no inner code.
    order: PcsOrder,
    errors: Vec<Errors>,
}

/// What one thread keeps between frames.
#[derive(Default)]
pub(super) struct Buffers {
    /// The outer words, one after another.
    symbols: Vec<[u16; LANES]>,
    /// One word's data.
    data: Vec<Row<i32>>,
    blocks: Option<[Block; 2]>,
}

impl FramePath {
    pub fn new(design: Design, link: &Link, line: Line, snr_db: f64) -> Self {
        let (order, precode) = (PcsOrder::new(&design, link.pcs_codewords), design.transceiver().precode);
        let constellation = design.constellation();
        let slicer_errors = constellation.symbol_error_rate(constellation.noise_variance(snr_db).sqrt());
        let bursts = link.burst.map(|run_on| Errors::bursts(order, slicer_errors, run_on, precode));
        let wrong = 2.0 * link.link_ber;
        let electrical = match link.link_burst.or(link.link_precode.then_some(wrong)) {
            Some(run_on) => {
                Errors::bursts(order, wrong * (1.0 - run_on) / (1.0 - wrong), run_on, link.link_precode)
            }
            None => Errors::independent(&design, link.link_ber),
        };
        Self {
            design,
            outer: ReedSolomon::new(design.outer()),
            stages: bursts.is_none().then(|| Stages::new(&design, line, snr_db)),
            // With no memory on the line and no point in two outer symbols, the order cannot matter.
            order: if line.has_memory() || precode || design.outer_symbols_in_whole_points() > 1 {
                order
            } else {
                PcsOrder::new(&design, 1)
            },
            errors: bursts.into_iter().chain([electrical]).collect(),
        }
    }

    /// An outer word is lost if the decoder gives up, or if its data differs from what was sent.
    pub fn send_frames(
        &self,
        buffers: &mut Buffers,
        random: &mut Random,
        control: &Control,
        watch: Watch,
    ) -> Result<[Tally; LANES], Error> {
        let code = self.design.outer();
        let (length, bits) = (code.length() as usize, code.symbol_bits());
        let Buffers { symbols, data, blocks } = buffers;
        symbols.resize(self.design.outer_words() as usize * length, [0; LANES]);
        data.resize(code.dimension() as usize, Row::default());

        // The data is drawn again for the comparison, which saves a copy of the frames.
        let mut source = Source::new(random);
        let mut replay = source.clone();
        for word in symbols.chunks_mut(length) {
            source.fill_bits(Level::new(), data, bits);
            word.iter_mut().zip(&*data).for_each(|(row, data)| *row = narrow(data));
            self.outer.encode(word);
        }
        watch("data and RS encoder");

        if let Some(stages) = &self.stages {
            let blocks = blocks.get_or_insert_with(|| [stages.block(0), stages.block(0)]);
            // On a lane of RS words, a frame may begin anywhere in a point.
            let is_shared = self.design.inner().is_none() && stages.slots() > 1;
            let order = self.order.after(if is_shared {
                random.random_range(0..stages.slots() as u32) as usize
            } else {
                0
            });
            self.pass((stages, order), symbols, blocks, &mut source, control, watch)?;
        }
        for errors in &self.errors {
            (0..LANES).for_each(|lane| {
                errors.for_each_error(bits as usize, random, |index, bit| symbols[index][lane] ^= bit);
            });
        }
        watch("electrical links");

        let mut counts = [(0, 0); LANES];
        for word in symbols.chunks_mut(length) {
            control.check()?;
            let decoded = self.outer.decode(word);
            replay.fill_bits(Level::new(), data, bits);
            for ((counts, decoded), wrong) in counts.iter_mut().zip(decoded).zip(wrong_bits(word, data)) {
                *counts = (counts.0 + u64::from(!decoded || wrong > 0), counts.1 + u64::from(wrong));
            }
        }
        watch("RS decoder");
        Ok(counts.map(|(lost, wrong_bits)| Tally::of_frame(&self.design, lost, wrong_bits)))
    }

    /// Sends the frames down one unbroken line, a stretch at a time. The receiver looks ahead, so a
    /// stretch is received when the next has been sent.
    fn pass(
        &self,
        (stages, order): (&Stages, PcsOrder),
        symbols: &mut [[u16; LANES]],
        [block, previous]: &mut [Block; 2],
        source: &mut Source,
        control: &Control,
        watch: Watch,
    ) -> Result<(), Error> {
        let words =
            self.design.inner_words().map_or(order.count().div_ceil(stages.slots()), |words| words as usize);
        let group = self.design.transceiver().interleave as usize;
        let step = STRETCH.div_ceil(stages.symbols_per_word()).next_multiple_of(group);
        for first in (0..words + step).step_by(step) {
            control.check()?;
            if first < words {
                block.resize(step.min(words - first));
                if self.design.inner().is_none() && words * stages.slots() > symbols.len() {
                    stages.draw_data(block, source);
                }
                self.for_each_slot(order, first, block.words, |slot, index| {
                    block.sent[slot] = widen(&symbols[index])
                });
                watch("dealing");
                stages.transmit((first > 0).then_some(previous), block, source, watch);
            }
            if first > 0 {
                stages.deliver(previous, watch);
                self.for_each_slot(order, first - step, previous.words, |slot, index| {
                    symbols[index] = narrow(&previous.delivered[slot]);
                });
                watch("gathering");
            }
            std::mem::swap(block, previous);
        }
        Ok(())
    }

    /// Pairs each slot of a block of words with its outer symbol's index in the frame.
    fn for_each_slot(&self, order: PcsOrder, first: usize, count: usize, mut pair: impl FnMut(usize, usize)) {
        let Some((dealer, slots)) = Interleaver::new(&self.design).zip(self.design.symbols_per_inner_word())
        else {
            let slots = self.design.outer_symbols_in_whole_points() as usize;
            let own = (0..count * slots).filter_map(|slot| Some((slot, order.source(first * slots + slot)?)));
            return own.for_each(|(slot, index)| pair(slot, index));
        };
        for word in 0..count {
            for slot in 0..slots {
                pair(
                    word * slots as usize + slot as usize,
                    dealer.index((first + word) as u32, slot) as usize,
                );
            }
        }
    }
}

fn widen(symbols: &[u16; LANES]) -> Row<i32> {
    Row(std::array::from_fn(|lane| symbols[lane].into()))
}

fn narrow(row: &Row<i32>) -> [u16; LANES] {
    std::array::from_fn(|lane| row[lane] as u16)
}

/// In each lane, the bits in which a word's data differs from `data`.
fn wrong_bits(word: &[[u16; LANES]], data: &[Row<i32>]) -> [u32; LANES] {
    let mut wrong = [0; LANES];
    for (row, data) in word.iter().zip(data.iter().map(narrow)).filter(|(row, data)| *row != data) {
        (0..LANES).for_each(|lane| wrong[lane] += (row[lane] ^ data[lane]).count_ones());
    }
    wrong
}
