//! The inner encoder with its mapping to PAM4's levels, and the precoder for any number M of levels.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::{
    Block, Row,
    lanes::{Lanes, WideSum, gray},
};
use crate::codes::InnerCodec;

/// From `sent` to `levels`. With no inner code, a word has no parity.
#[inline(always)]
pub(super) fn encode<S: Simd>(
    lanes: Lanes<S>,
    codec: Option<&InnerCodec>,
    block: &mut Block,
    words: Range<usize>,
) {
    let layout = block.layout;
    let terms = codec.map_or(&[][..], |codec| codec.bch.parities());
    let natural = codec.is_some_and(|codec| codec.natural_symbols > 0);
    for word in words {
        let (mut row, step) = block.first_row_and_step(word);
        let (mut parity, mut bit) = (WideSum::new(lanes), 0);
        for index in layout.slots_in_order(word) {
            let data = block.sent[index].load(lanes);
            let numbers = if layout.gray_data { gray::<S>(data) } else { data };
            for shift in (0..layout.width() as u32).rev() {
                block.levels[row].store(lanes, (numbers >> (2 * shift)) & 3);
                row += step;
                if natural {
                    parity.add(numbers << (31 - 2 * shift), terms[bit]);
                    bit += 1;
                } else if codec.is_some() {
                    parity.add(data << (30 - 2 * shift), terms[bit]);
                    parity.add(data << (31 - 2 * shift), terms[bit + 1]);
                    bit += 2;
                }
            }
        }
        // The last parity bit is the lowest, and the pad below it is zero.
        for place in (0..layout.bits - bit).rev().step_by(2) {
            let msb = parity.bit(place) << 1;
            block.levels[row]
                .store(lanes, gray::<S>(if place > 0 { msb | parity.bit(place - 1) } else { msb }));
            row += step;
        }
    }
}

/// p(k) = g(k) − p(k−1) mod M, in place. The first row is p already.
#[inline(always)]
pub(super) fn precode<S: Simd, const M: usize>(lanes: Lanes<S>, levels: &mut [Row<i32>]) {
    let mut last = levels[0].load(lanes);
    for row in &mut levels[1..] {
        last = modulo::<S, M>(row.load(lanes) - last + M as i32);
        row.store(lanes, last);
    }
}

/// The level's number before precoding: g(k) = p(k) + p(k−1) mod M.
#[inline(always)]
pub(super) fn unprecoded<S: Simd, const M: usize>(
    lanes: Lanes<S>,
    precode: bool,
    levels: &[Row<i32>],
    row: usize,
) -> S::i32s {
    let level = levels[row].load(lanes);
    if precode { modulo::<S, M>(level + levels[row - 1].load(lanes)) } else { level }
}

/// Of numbers from 0 to 2M − 1.
#[inline(always)]
pub(super) fn modulo<S: Simd, const M: usize>(numbers: S::i32s) -> S::i32s {
    if M.is_power_of_two() {
        numbers & (M as i32 - 1)
    } else {
        numbers.simd_ge(M as i32).select(numbers - M as i32, numbers)
    }
}

/// From the `levels` of these words' information symbols back to `sent`.
#[inline(always)]
pub(super) fn read_back<S: Simd>(lanes: Lanes<S>, precode: bool, block: &mut Block, words: Range<usize>) {
    for word in words {
        let (mut row, step) = block.first_row_and_step(word);
        for index in block.layout.slots_in_order(word) {
            let mut numbers = lanes.ints(0);
            for _ in 0..block.layout.width() {
                numbers = (numbers << 2) | unprecoded::<S, 4>(lanes, precode, &block.levels, row);
                row += step;
            }
            block.sent[index].store(lanes, if block.layout.gray_data { gray::<S>(numbers) } else { numbers });
        }
    }
}
