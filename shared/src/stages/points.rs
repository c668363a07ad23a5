//! The encoder's mapping, the demapper and the decisions for any constellation of M levels, by its table of labels.
//! PAM4 has faster ones of its own.
//!
//! A word's data bits, its parity bits and then zeros fill its points in order, first bit on the left.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::{
    Block, Draw, cross,
    decoder::sign,
    demapper::Demapper,
    encoder::{modulo, unprecoded},
    lanes::{Lanes, WideSum, exp, minus_ln},
};
use crate::{codes::InnerCodec, constellation::Constellation};

/// The most points of a constellation.
const MOST_POINTS: usize = 32;

/// A level's likelihood is taken to be at least e^−`FLOOR` relative to the likeliest, so that products of two do not
/// become subnormal. An LLR beyond `EXACT_UP_TO` is the max-log one.
const FLOOR: f32 = 40.0;
const EXACT_UP_TO: f32 = 30.0;

/// The line symbols of a point.
const fn symbols<const M: usize>() -> usize {
    if M.is_power_of_two() { 1 } else { 2 }
}

/// The bits of a label.
const fn bits<const M: usize>() -> usize {
    M.pow(symbols::<M>() as u32).ilog2() as usize
}

/// One labelling. A point is written as 8 times its second level plus its first.
struct LabelTable {
    points: [u8; 64],
    labels: [u8; 64],
}

/// The labelling of parity and of BICM, and that of MLC's data.
pub(super) struct LabelTables([LabelTable; 2]);

impl LabelTables {
    pub fn new(constellation: Constellation) -> Self {
        Self([constellation.points, constellation.partitioned_points].map(|points| {
            let mut labelling = LabelTable { points: [0; 64], labels: [0; 64] };
            for (label, &[first, second]) in points.iter().enumerate() {
                labelling.points[label] = 8 * second + first;
                labelling.labels[usize::from(8 * second + first)] = label as u8;
            }
            labelling
        }))
    }

    #[inline(always)]
    fn labelling(&self, block: &Block, point: usize) -> &LabelTable {
        &self.0[usize::from(point < block.layout.partitioned_points)]
    }

    /// From `sent` to `levels`, before precoding.
    #[inline(always)]
    pub fn encode<S: Simd, const M: usize>(
        &self,
        lanes: Lanes<S>,
        codec: Option<&InnerCodec>,
        block: &mut Block,
        words: Range<usize>,
    ) {
        let (layout, terms) = (block.layout, codec.map_or(&[][..], |codec| codec.bch.parities()));
        let first_protected = if layout.partitioned_points > 0 { bits::<M>() - symbols::<M>() } else { 0 };
        for word in words {
            let place = block.first_row_and_step(word);
            let (mut queue, mut parity) = (BitQueue::new(lanes), WideSum::new(lanes));
            let (mut point, mut in_label, mut protected) = (0, 0, 0);
            for index in layout.slots_in_order(word) {
                let data = block.sent[index].load(lanes);
                for shift in (0..layout.symbol_bits).rev().filter(|_| codec.is_some()) {
                    if in_label >= first_protected {
                        parity.add(data << (31 - shift), terms[protected]);
                        protected += 1;
                    }
                    in_label = (in_label + 1) % bits::<M>();
                }
                queue.push(data, layout.symbol_bits as usize);
                self.send::<S, M>(lanes, &mut queue, block, place, &mut point);
            }
            for shift in (0..layout.bits - protected).rev() {
                queue.push(parity.bit(shift), 1);
                self.send::<S, M>(lanes, &mut queue, block, place, &mut point);
            }
            queue.push(lanes.ints(0), bits::<M>() - 1);
            self.send::<S, M>(lanes, &mut queue, block, place, &mut point);
        }
    }

    /// Writes a word's next points, for as long as the queue has a whole label.
    #[inline(always)]
    fn send<S: Simd, const M: usize>(
        &self,
        lanes: Lanes<S>,
        queue: &mut BitQueue<S>,
        block: &mut Block,
        place: (usize, usize),
        point: &mut usize,
    ) {
        while let Some(label) = queue.pop(bits::<M>()) {
            let (levels, [first, second]) =
                (lanes.look_up(&self.labelling(block, *point).points, label), rows::<M>(place, *point));
            block.levels[second].store(lanes, levels >> 3);
            block.levels[first].store(lanes, levels & 7);
            *point += 1;
        }
    }

    /// From the `levels` of these words' data back to `sent`.
    #[inline(always)]
    pub fn read_back<S: Simd, const M: usize>(
        &self,
        lanes: Lanes<S>,
        precode: bool,
        block: &mut Block,
        words: Range<usize>,
    ) {
        for word in words {
            let place = block.first_row_and_step(word);
            let (mut queue, mut point) = (BitQueue::new(lanes), 0);
            for index in block.layout.slots_in_order(word) {
                while queue.count < block.layout.symbol_bits as usize {
                    let sent = sent_point::<S, M>(lanes, precode, block, rows::<M>(place, point));
                    queue.push(lanes.look_up(&self.labelling(block, point).labels, sent), bits::<M>());
                    point += 1;
                }
                block.sent[index].store(lanes, queue.take(block.layout.symbol_bits as usize));
            }
        }
    }

    /// From `likelihoods` to `llrs`. A point's log-likelihood is the sum over its symbols, and an LLR is the exact sum over
    /// the points that the pad allows.
    #[inline(always)]
    pub fn demap<S: Simd, const M: usize>(&self, lanes: Lanes<S>, demapper: &Demapper, block: &mut Block) {
        let zero = lanes.floats(0.0);
        let (mut logs, mut chances) = ([zero; MOST_POINTS], [zero; MOST_POINTS]);
        let (mut by_level, mut chance_by_level) = ([[zero; 8]; 2], [[zero; 8]; 2]);
        for word in 0..block.words {
            let place = block.first_row_and_step(word);
            let (mut bit, end) = (word * block.layout.bits, (word + 1) * block.layout.bits);
            for point in 0..block.layout.symbols / symbols::<M>() {
                for (symbol, &row) in rows::<M>(place, point)[..symbols::<M>()].iter().enumerate() {
                    let values = block.likelihoods_at::<S, M>(lanes, row);
                    let mut best = values[0];
                    for value in &values[1..] {
                        best = best.max(*value);
                    }
                    for level in 0..M {
                        by_level[symbol][level] = values[level] - best;
                        chance_by_level[symbol][level] = exp::<S>((values[level] - best).max(-FLOOR));
                    }
                }
                let is_partitioned = point < block.layout.partitioned_points;
                if is_partitioned && symbols::<M>() > 1 {
                    for symbol in 0..2 {
                        let [sums, best] = cross::by_parity::<S>(symbol, &chance_by_level, &by_level);
                        block.llrs[bit + symbol].store(lanes, demapper.round::<S>(llr::<S>(sums, best)));
                    }
                    bit += 2;
                    continue;
                }
                // The label's bits that are not the pad, and those of them that the inner code protects.
                let free = if is_partitioned { bits::<M>() } else { bits::<M>().min(end - bit) };
                let protected = if is_partitioned { symbols::<M>() } else { free };
                let points = &self.labelling(block, point).points;
                for label in 0..(1 << free).min(MOST_POINTS) {
                    let levels = usize::from(points[(label << (bits::<M>() - free)) % 64]);
                    (logs[label], chances[label]) = (by_level[0][levels % 8], chance_by_level[0][levels % 8]);
                    if symbols::<M>() > 1 {
                        logs[label] += by_level[1][levels / 8 % 8];
                        chances[label] *= chance_by_level[1][levels / 8 % 8];
                    }
                }
                // Each bit, from the left, parts the labels into halves, which are then folded onto each other.
                for shift in (0..bits::<M>()).rev().filter(|&shift| shift < free) {
                    let (mut best, mut sums) = ([zero + f32::MIN; 2], [zero; 2]);
                    for low in 0..1 << shift {
                        let high = low + (1 << shift);
                        (best, sums) = (
                            [best[0].max(logs[low]), best[1].max(logs[high])],
                            [sums[0] + chances[low], sums[1] + chances[high]],
                        );
                        (logs[low], chances[low]) = (logs[low].max(logs[high]), chances[low] + chances[high]);
                    }
                    if shift < protected {
                        block.llrs[bit].store(lanes, demapper.round::<S>(llr::<S>(sums, best)));
                        bit += 1;
                    }
                }
            }
        }
    }

    /// To `delivered`. Under BICM the decoded bits are the data. MLC takes the likeliest point with the decoded parities, and
    /// an outer code alone the likeliest of all.
    #[inline(always)]
    pub fn assemble<S: Simd, const M: usize>(&self, lanes: Lanes<S>, block: &mut Block) {
        let layout = block.layout;
        let is_bicm = layout.bits > 0 && layout.partitioned_points == 0;
        for word in 0..block.words {
            let place = block.first_row_and_step(word);
            let (mut queue, mut point, mut bit) = (BitQueue::new(lanes), 0, word * layout.bits);
            for index in layout.slots_in_order(word) {
                while queue.count < layout.symbol_bits as usize {
                    let decoded_bits =
                        if is_bicm { layout.symbol_bits as usize } else { symbols::<M>().min(layout.bits) };
                    let mut decoded = lanes.ints(0);
                    for llr in &block.llrs[bit..][..decoded_bits] {
                        decoded = (decoded << 1) | sign(lanes, llr);
                    }
                    bit += decoded_bits;
                    if is_bicm {
                        queue.push(decoded, decoded_bits);
                    } else if symbols::<M>() > 1 && decoded_bits > 0 {
                        let [first, second] = rows::<M>(place, point);
                        let logs = [
                            block.likelihoods_at::<S, M>(lanes, first),
                            block.likelihoods_at::<S, M>(lanes, second),
                        ];
                        let levels = cross::likeliest(lanes, [&logs[0], &logs[1]], decoded);
                        queue.push(lanes.look_up(&self.0[1].labels, levels), bits::<M>());
                        point += 1;
                    } else {
                        let known = (decoded, (1 << decoded_bits) - 1);
                        queue.push(
                            likeliest::<S, M>(
                                lanes,
                                self.labelling(block, point),
                                block,
                                rows::<M>(place, point),
                                known,
                            ),
                            bits::<M>(),
                        );
                        point += 1;
                    }
                }
                block.delivered[index].store(lanes, queue.take(layout.symbol_bits as usize));
            }
        }
    }

    /// Counts the bits in which the likeliest point's label differs from that of the point sent, with the labels of BICM.
    #[inline(always)]
    pub fn count_errors<S: Simd, const M: usize>(&self, lanes: Lanes<S>, precode: bool, block: &mut Block) {
        let (labelling, mut errors) = (&self.0[0], lanes.ints(0));
        for word in 0..block.words {
            let place = block.first_row_and_step(word);
            for point in 0..block.layout.unpadded / symbols::<M>() {
                let sent = lanes.look_up(
                    &labelling.labels,
                    sent_point::<S, M>(lanes, precode, block, rows::<M>(place, point)),
                );
                let wrong = sent
                    ^ likeliest::<S, M>(lanes, labelling, block, rows::<M>(place, point), (lanes.ints(0), 0));
                for shift in 0..bits::<M>() as u32 {
                    errors += (wrong >> shift) & 1;
                }
            }
        }
        block.line_errors.store(lanes, errors);
    }
}

/// From the sum of the chances, and the largest logarithm, of the points with a 0 and of those with a 1.
#[inline(always)]
fn llr<S: Simd>(sums: [S::f32s; 2], best: [S::f32s; 2]) -> S::f32s {
    best[0].min(best[1]).simd_gt(-EXACT_UP_TO).select(minus_ln::<S>(sums[1] / sums[0]), best[0] - best[1])
}

/// Turns the uniform levels of these words' data into uniform points of the cross, in the order of time.
///
/// A first symbol stays on an outer level three times in four, and a second one only after an inner first. Otherwise its
/// spare bits choose an inner level. So eleven levels in twelve stay as they were drawn.
#[inline(always)]
pub(super) fn onto_the_cross<S: Simd>(
    lanes: Lanes<S>,
    precode: bool,
    draw: &Draw,
    block: &mut Block,
    words: Range<usize>,
) {
    const M: usize = Constellation::PAM6.levels();
    let layout = block.layout;
    let symbols = layout.constellation.symbols_for(layout.slots as u32 * layout.symbol_bits) as usize;
    for word in words.step_by(layout.group) {
        let (start, step) = block.first_row_and_step(word);
        for (symbol, row) in
            (0..symbols).flat_map(|symbol| (0..step).map(move |turn| (symbol, start + symbol * step + turn)))
        {
            let (level, spare) =
                (unprecoded::<S, M>(lanes, precode, &block.levels, row), draw.levels[row].load(lanes));
            let must_move = match symbol % 2 {
                0 => (spare & 12).simd_eq(0),
                _ => is_outer::<S, M>(unprecoded::<S, M>(lanes, precode, &block.levels, row - step)),
            };
            let level = (must_move & is_outer::<S, M>(level)).select((spare & 3) + 1, level);
            let level = if precode {
                modulo::<S, M>(level - block.levels[row - 1].load(lanes) + M as i32)
            } else {
                level
            };
            block.levels[row].store(lanes, level);
        }
    }
}

#[inline(always)]
fn is_outer<S: Simd, const M: usize>(levels: S::i32s) -> S::mask32s {
    levels.simd_eq(0) | levels.simd_eq(M as i32 - 1)
}

/// The rows of a point's first and last symbol, given the row of its word's first symbol and the step to the next.
#[inline(always)]
fn rows<const M: usize>((start, step): (usize, usize), point: usize) -> [usize; 2] {
    let first = start + point * symbols::<M>() * step;
    [first, first + (symbols::<M>() - 1) * step]
}

#[inline(always)]
fn sent_point<S: Simd, const M: usize>(
    lanes: Lanes<S>,
    precode: bool,
    block: &Block,
    [first, second]: [usize; 2],
) -> S::i32s {
    let levels = unprecoded::<S, M>(lanes, precode, &block.levels, first);
    if symbols::<M>() > 1 {
        levels | (unprecoded::<S, M>(lanes, precode, &block.levels, second) << 3)
    } else {
        levels
    }
}

/// The likeliest of the labels that have these known bits under this mask.
#[inline(always)]
fn likeliest<S: Simd, const M: usize>(
    lanes: Lanes<S>,
    labelling: &LabelTable,
    block: &Block,
    [first, second]: [usize; 2],
    (known, mask): (S::i32s, i32),
) -> S::i32s {
    let (first, second) = (&block.likelihoods[first * M..][..M], &block.likelihoods[second * M..][..M]);
    let (mut best, mut winner) = (lanes.floats(f32::MIN), known);
    for (label, &levels) in (0_i32..1 << bits::<M>()).zip(&labelling.points) {
        let mut value = first[usize::from(levels % 8)].load(lanes);
        if symbols::<M>() > 1 {
            value += second[usize::from(levels / 8)].load(lanes);
        }
        let is_better = value.simd_gt(best) & known.simd_eq(label & mask);
        (best, winner) = (is_better.select(value, best), is_better.select(lanes.ints(label), winner));
    }
    winner
}

/// Bits that go in and come out in pieces of different sizes, the first on the left.
struct BitQueue<S: Simd> {
    bits: S::i32s,
    count: usize,
}

impl<S: Simd> BitQueue<S> {
    #[inline(always)]
    fn new(lanes: Lanes<S>) -> Self {
        Self { bits: lanes.ints(0), count: 0 }
    }

    #[inline(always)]
    fn push(&mut self, bits: S::i32s, count: usize) {
        (self.bits, self.count) = ((self.bits << count as u32) | bits, self.count + count);
    }

    #[inline(always)]
    fn take(&mut self, count: usize) -> S::i32s {
        self.count -= count;
        (self.bits >> self.count as u32) & ((1 << count) - 1)
    }

    #[inline(always)]
    fn pop(&mut self, count: usize) -> Option<S::i32s> {
        if self.count >= count { Some(self.take(count)) } else { None }
    }
}
