//! The inner decoder, and the conversion of its decoded word back to outer symbols.

use fearless_simd::{Level, prelude::*};

use super::{
    Block, LANES, Row,
    demapper::POSITION,
    lanes::{Lanes, WideSum, for_lanes, gray, ones_in},
    receiver::likeliest,
};
use crate::{codes::InnerCodec, design::InnerCode};

/// The overall parity, in the high half of a syndrome.
pub(super) const ODD: i32 = 1 << 16;

/// The syndrome and the least reliable bits of a word.
#[derive(Clone, Default)]
pub(super) struct WordSummary {
    /// The low and the high half of the hard decisions' syndrome.
    pub syndrome: [Row<i32>; 2],
    /// The weakest bits, rising: |LLR| with the position in its low bits. Positive floats order like
    /// their bits, and among equals the earlier position is the weaker.
    pub weakest: [Row<i32>; InnerCode::MAX_TEST_BITS as usize],
}

/// From `llrs` to `summaries`.
#[inline(always)]
pub(super) fn summarise<S: Simd>(lanes: Lanes<S>, codec: &InnerCodec, block: &mut Block) {
    for (summary, llrs) in block.summaries.iter_mut().zip(block.llrs.chunks(codec.places.len())) {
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
        for (row, kept) in summary.weakest.iter_mut().zip(weakest) {
            row.store(lanes, kept);
        }
        summary.syndrome[0].store(lanes, syndrome.0[0]);
        summary.syndrome[1].store(lanes, syndrome.0[1]);
    }
}

/// Turns the signs of `llrs` into the decoded words.
pub(super) fn decode(level: Level, codec: &InnerCodec, max_flips: Option<u32>, block: &mut Block) {
    let max_flips = max_flips.unwrap_or(InnerCode::MAX_TEST_BITS);
    for (summary, llrs) in block.summaries.iter().zip(block.llrs.chunks_mut(codec.places.len())) {
        match (&mut block.hamming, &mut block.chase) {
            (Some(hamming), _) => {
                for_lanes!(level, lanes => hamming.decode(lanes, codec, max_flips, summary, llrs))
            }
            (_, Some(chase)) if codec.bch.radius() == 2 => {
                for_lanes!(level, lanes => chase.decode::<_, 2>(lanes, codec, max_flips, summary, llrs));
            }
            (_, Some(chase)) => {
                for_lanes!(level, lanes => chase.decode::<_, 3>(lanes, codec, max_flips, summary, llrs))
            }
            (None, None) => correct_one(codec, summary, llrs),
        }
    }
}

/// The decoders that flip one bit of a word with odd parity: Wagner's, and hard decoding with t = 1.
fn correct_one(codec: &InnerCodec, summary: &WordSummary, llrs: &mut [Row<f32>]) {
    let [low, high] = &summary.syndrome;
    let odd = (0..LANES).fold(0, |set, lane| set | u64::from(high[lane] & ODD != 0) << lane);
    for lane in ones_in(odd) {
        if codec.bch.radius() == 0 {
            llrs[(summary.weakest[0][lane] & POSITION as i32) as usize][lane] *= -1.0;
        } else if let Some(positions) =
            codec.bch.decode(u64::from(high[lane] as u32) << 32 | low[lane] as u64)
        {
            positions.into_iter().for_each(|position| llrs[usize::from(position)][lane] *= -1.0);
        }
    }
}

/// |LLR|, from one of a summary's weakest bits.
#[inline(always)]
pub(super) fn reliability<S: Simd>(lanes: Lanes<S>, key: &Row<i32>) -> S::f32s {
    (key.load(lanes) & !(POSITION as i32)).bitcast()
}

/// From the decoded words to `delivered`, on PAM4. MLC takes the likelier of the two levels with the decoded LSB.
#[inline(always)]
pub(super) fn assemble<S: Simd>(lanes: Lanes<S>, codec: &InnerCodec, block: &mut Block) {
    let (layout, zero) = (block.layout, lanes.ints(0));
    for word in 0..block.words {
        let (mut row, step) = block.first_row_and_step(word);
        let mut bit = word * layout.bits;
        for index in layout.slots_in_order(word) {
            let mut symbol = zero;
            if codec.natural_symbols > 0 {
                for llr in &block.llrs[bit..][..layout.width()] {
                    let [a, b, c, d] = block.likelihoods_at(lanes, row);
                    let lsb = sign(lanes, llr);
                    let upper = lsb.simd_eq(0).select(c - a, d - b).simd_gt(0.0);
                    symbol = (symbol << 2) | upper.select(lsb | 2, lsb);
                    row += step;
                }
                bit += layout.width();
                symbol = if layout.gray_data { gray::<S>(symbol) } else { symbol };
            } else {
                for llr in &block.llrs[bit..][..2 * layout.width()] {
                    symbol = (symbol << 1) | sign(lanes, llr);
                }
                bit += 2 * layout.width();
            }
            block.delivered[index].store(lanes, symbol);
        }
    }
}

/// With no inner code, on PAM4: from the receiver's hard decisions to `delivered`.
#[inline(always)]
pub(super) fn slice<S: Simd>(lanes: Lanes<S>, block: &mut Block) {
    for word in 0..block.words {
        let (first, step) = block.first_row_and_step(word);
        let mut numbers = lanes.ints(0);
        for symbol in 0..block.layout.width() {
            numbers = (numbers << 2) | likeliest::<S>(block.likelihoods_at(lanes, first + symbol * step));
        }
        block.delivered[word].store(lanes, gray::<S>(numbers));
    }
}

/// 1 where the LLR is negative.
#[inline(always)]
pub(super) fn sign<S: Simd>(lanes: Lanes<S>, llr: &Row<f32>) -> S::i32s {
    (llr.load(lanes).to_bits() >> 31).cast_signed()
}
