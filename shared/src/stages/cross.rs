//! MLC's data on PAM6, without a pass over all 32 points. The cross has every pair of levels but those of two outer ones, so
//! a sum or a maximum over its points factors into those over each symbol's inner and outer levels.

use fearless_simd::prelude::*;

use super::lanes::Lanes;

/// One symbol's value for each level, of which six are used.
type ByLevel<S> = [<S as Simd>::f32s; 8];

/// By the parity of a level's number: its two inner levels, and its outer one.
const LEVELS: [[usize; 3]; 2] = [[2, 4, 0], [1, 3, 5]];

/// For each parity of one symbol: the sum of its points' chances, and the largest of their logarithms.
#[inline(always)]
pub(super) fn by_parity<S: Simd>(
    symbol: usize,
    chances: &[ByLevel<S>; 2],
    logs: &[ByLevel<S>; 2],
) -> [[S::f32s; 2]; 2] {
    let (own, other) = (&chances[symbol], &chances[1 - symbol]);
    let inner = (other[1] + other[2]) + (other[3] + other[4]);
    let all = inner + (other[0] + other[5]);
    let (own_logs, other) = (&logs[symbol], &logs[1 - symbol]);
    let best_inner = other[1].max(other[2]).max(other[3].max(other[4]));
    let best_of_all = best_inner.max(other[0].max(other[5]));
    let (mut sums, mut best) = ([all; 2], [all; 2]);
    for (parity, [a, b, outer]) in LEVELS.into_iter().enumerate() {
        sums[parity] = (own[a] + own[b]) * all + own[outer] * inner;
        best[parity] = (own_logs[a].max(own_logs[b]) + best_of_all).max(own_logs[outer] + best_inner);
    }
    [sums, best]
}

/// The likeliest point whose levels have the parities in the last two bits of `parities`, as 8 times its second level plus
/// its first.
#[inline(always)]
pub(super) fn likeliest<S: Simd>(lanes: Lanes<S>, logs: [&[S::f32s]; 2], parities: S::i32s) -> S::i32s {
    let (mut inner, mut outer, mut gains) = ([parities; 2], [parities; 2], [lanes.floats(0.0); 2]);
    let [even, odd] = LEVELS;
    for (symbol, logs) in logs.into_iter().enumerate() {
        let parity = (parities >> (1 - symbol as u32)) & 1;
        let is_odd = parity.simd_eq(1);
        let (low, high) =
            (is_odd.select(logs[odd[0]], logs[even[0]]), is_odd.select(logs[odd[1]], logs[even[1]]));
        inner[symbol] = high.simd_gt(low).select(lanes.ints(4), lanes.ints(2)) - parity;
        outer[symbol] = (parity << 2) + parity;
        gains[symbol] = is_odd.select(logs[odd[2]], logs[even[2]]) - low.max(high);
    }
    // Only one of the two can take its outer level.
    let first = gains[0].simd_gt(gains[1].max(0.0)).select(outer[0], inner[0]);
    let second = (gains[1].simd_gt(0.0) & gains[1].simd_ge(gains[0])).select(outer[1], inner[1]);
    first | (second << 3)
}
