//! The inner decoder, and the way back from its word to outer symbols.

use fearless_simd::{Level, prelude::*};

use super::{
    Block, LANES, Row,
    demapper::POSITION,
    lanes::{Lanes, WideSum, for_lanes, gray, ones_in},
    receiver::likeliest,
};
use crate::{
    codes::{Flips, InnerCodec, PrunedChase, Reliabilities, Weakest},
    design::InnerCode,
};

/// What the decoder needs to know of a whole word.
#[derive(Clone, Default)]
pub(super) struct Survey {
    /// The low and the high half of the hard decisions' syndrome.
    pub syndrome: [Row<i32>; 2],
    /// The weakest bits, rising: |LLR| with the position in its low bits. Positive floats order like
    /// their bits, and among equals the earlier position is the weaker.
    pub weakest: [Row<i32>; InnerCode::MAX_TEST_BITS as usize],
}

/// From `llrs` to `surveys`.
#[inline(always)]
pub(super) fn survey<S: Simd>(lanes: Lanes<S>, codec: &InnerCodec, block: &mut Block) {
    for (survey, llrs) in block.surveys.iter_mut().zip(block.llrs.chunks(codec.places.len())) {
        let mut syndrome = WideSum::new(lanes);
        // As many as any J takes, which keeps them in registers.
        let mut weakest = [lanes.ints(i32::MAX); InnerCode::MAX_TEST_BITS as usize];
        for (position, llr) in llrs.iter().enumerate() {
            let bits: S::i32s = llr.load(lanes).bitcast();
            syndrome.add(bits, codec.bch.column(position));
            let mut key = (bits & i32::MAX) | position as i32;
            for kept in &mut weakest {
                (*kept, key) = (kept.min(key), kept.max(key));
            }
        }
        for (row, kept) in survey.weakest.iter_mut().zip(weakest) {
            row.store(lanes, kept);
        }
        survey.syndrome[0].store(lanes, syndrome.0[0]);
        survey.syndrome[1].store(lanes, syndrome.0[1]);
    }
}

/// Turns the signs of `llrs` into the decoded words.
pub(super) fn decode(level: Level, codec: &InnerCodec, max_flips: Option<u32>, block: &mut Block) {
    let words = block.surveys.iter().zip(block.llrs.chunks_mut(codec.places.len()));
    if let Some(hamming) = &mut block.hamming {
        let max_flips = max_flips.unwrap_or(InnerCode::MAX_TEST_BITS);
        for (survey, llrs) in words {
            for_lanes!(level, lanes => hamming.decode(lanes, codec, max_flips, survey, llrs));
        }
    } else {
        let mut chase = PrunedChase::with_max_flips(max_flips);
        words.for_each(|(survey, llrs)| decode_each(&mut chase, codec, survey, llrs));
    }
}

/// Any t, one lane at a time, as each word takes its own course through the algebraic decoder.
fn decode_each(chase: &mut PrunedChase, codec: &InnerCodec, survey: &Survey, llrs: &mut [Row<f32>]) {
    let [low, high] = &survey.syndrome;
    // A hard word that is a codeword has analog weight 0, and wins.
    let faulty = (0..LANES).fold(0, |set, lane| set | u64::from(low[lane] | high[lane] != 0) << lane);
    for lane in ones_in(faulty) {
        let syndrome = u64::from(high[lane] as u32) << 32 | u64::from(low[lane] as u32);
        let keys = survey.weakest[..llrs.len().min(survey.weakest.len())].iter().map(|row| row[lane] as u32);
        let weakest = keys.map(|key| (f32::from_bits(key & !POSITION), (key & POSITION) as u16));
        let (mut best, mut reliabilities) = (Flips::new(), WordLlrs { llrs, lane });
        match codec.bch.decode(syndrome) {
            Some(flips) if is_unbeatable(codec, &flips, weakest.clone(), &reliabilities) => {
                best.extend(flips)
            }
            _ => {
                let tests = Weakest::from_sorted(weakest.take(codec.test_bits));
                chase.decode(&codec.bch, syndrome, &tests, &mut reliabilities, |_, flips| {
                    best.clone_from(flips)
                });
            }
        }
        best.iter().for_each(|&position| llrs[usize::from(position)][lane] *= -1.0);
    }
}

/// Whether hard decoding's e flips are lighter than any other candidate, so that no pattern need be tried.
/// Codewords differ in 2t + 2 bits or more, so another one flips at least 2t + 2 − e other bits.
fn is_unbeatable(
    codec: &InnerCodec,
    flips: &[u16],
    weakest: impl Iterator<Item = (f32, u16)>,
    reliabilities: &WordLlrs,
) -> bool {
    let weight: f32 = flips.iter().map(|&position| reliabilities.at_least(position.into())).sum();
    let others = weakest.filter(|(_, position)| !flips.contains(position));
    weight < others.take(2 * codec.bch.radius() + 2 - flips.len()).map(|(reliability, _)| reliability).sum()
}

struct WordLlrs<'a> {
    llrs: &'a [Row<f32>],
    lane: usize,
}

impl Reliabilities for WordLlrs<'_> {
    fn at_least(&self, position: usize) -> f32 {
        self.llrs[position][self.lane].abs()
    }

    fn exactly(&mut self, position: usize) -> f32 {
        self.at_least(position)
    }
}

/// From the decoded words to `delivered`. MLC takes the likelier of the two levels with the decoded LSB.
#[inline(always)]
pub(super) fn assemble<S: Simd>(lanes: Lanes<S>, codec: &InnerCodec, block: &mut Block) {
    let (layout, zero) = (block.layout, lanes.ints(0));
    for word in 0..block.words {
        let (mut row, step) = block.first_row_and_step(word);
        let mut bit = word * layout.bits;
        for index in layout.slots_in_order(word) {
            let mut symbol = zero;
            if codec.natural_symbols > 0 {
                for llr in &block.llrs[bit..][..layout.width] {
                    let [a, b, c, d] = block.likelihoods_at(lanes, row);
                    let lsb = sign(lanes, llr);
                    let upper = lsb.simd_eq(0).select(c - a, d - b).simd_gt(0.0);
                    symbol = (symbol << 2) | upper.select(lsb | 2, lsb);
                    row += step;
                }
                bit += layout.width;
                symbol = if layout.gray_data { gray::<S>(symbol) } else { symbol };
            } else {
                for llr in &block.llrs[bit..][..2 * layout.width] {
                    symbol = (symbol << 1) | sign(lanes, llr);
                }
                bit += 2 * layout.width;
            }
            block.delivered[index].store(lanes, symbol);
        }
    }
}

/// With no inner code: from the receiver's hard decisions to `delivered`.
#[inline(always)]
pub(super) fn slice<S: Simd>(lanes: Lanes<S>, block: &mut Block) {
    for word in 0..block.words {
        let (first, step) = block.first_row_and_step(word);
        let mut numbers = lanes.ints(0);
        for symbol in 0..block.layout.width {
            numbers = (numbers << 2) | likeliest::<S>(block.likelihoods_at(lanes, first + symbol * step));
        }
        block.delivered[word].store(lanes, gray::<S>(numbers));
    }
}

/// 1 where the LLR is negative.
#[inline(always)]
fn sign<S: Simd>(lanes: Lanes<S>, llr: &Row<f32>) -> S::i32s {
    (llr.load(lanes).to_bits() >> 31).cast_signed()
}
