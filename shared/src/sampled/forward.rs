//! The forward algorithm: for each proposal, the sum over all ways to plant events of their probability times their
//! steps' ratios. It takes most of the time of importance sampling.

use std::{array, mem};

use fearless_simd::{f32x16, prelude::*};

use super::proposals::Steps;
use crate::stages::{LANES, Lanes, Row};

/// For [`LANES`] successive symbols and each step from one error to the next: the likelihood ratio of the symbol in
/// that step to the symbol on the true line. With no event that ratio is 1, so the entry of that step holds the ratio
/// of the near misses instead.
pub(super) type Ratios<const S: usize> = [[Row<f32>; S]; S];

/// The most symbols after an event at which no other begins.
pub(super) const MOST_GAP: usize = 15;

/// The [`Steps`] of [`LANES`] proposals, side by side.
pub(super) struct BatchSteps<const S: usize> {
    between: [[Row<f32>; S]; S],
    near_miss: Row<f32>,
}

impl<const S: usize> BatchSteps<S> {
    pub fn new(of_lane: [Steps<S>; LANES]) -> Self {
        Self {
            between: array::from_fn(|from| {
                array::from_fn(|to| Row(of_lane.map(|steps| steps.between[from][to])))
            }),
            near_miss: Row(of_lane.map(|steps| steps.near_miss)),
        }
    }
}

/// The forward algorithm for any proposals. No event begins in the `gap` symbols after an event or a near miss.
#[inline(always)]
pub(super) fn any<V: Simd, const S: usize>(
    lanes: Lanes<V>,
    by_class: &[BatchSteps<S>],
    class_of_row: &[u8],
    ratios: &[Ratios<S>],
    gap: usize,
) -> V::f32s {
    let (mut sums, mut in_gap) = ([lanes.floats(0.0); S], [lanes.floats(0.0); LANES]);
    sums[0] += 1.0;
    for (classes, ratios) in class_of_row.chunks(LANES).zip(ratios) {
        for (row, &class) in (0..LANES).zip(classes) {
            let (steps, before) = (&by_class[usize::from(class)], sums);
            for to in 0..S {
                let start = if to > 0 { &steps.between[0][to] } else { &steps.near_miss };
                sums[to] = before[0] * (start.load(lanes) * ratios[0][to][row]);
                for from in 1..S {
                    sums[to] += before[from] * (steps.between[from][to].load(lanes) * ratios[from][to][row]);
                }
            }
            in_gap[(row + gap) % LANES] = sums[0];
            sums[0] = before[0] * steps.between[0][0].load(lanes)
                + mem::replace(&mut in_gap[row], lanes.floats(0.0));
        }
    }
    let mut total = lanes.floats(0.0);
    for sum in sums.into_iter().chain(in_gap) {
        total += sum;
    }
    total
}

/// For proposals whose errors are of one level, alternate in sign, and are as likely with either sign. It takes all lanes
/// in one pass, so that the processor has other work while each waits for the symbol before.
///
/// `quiet` has a bit for each symbol that no event can touch. Behind a DFE that is most of them.
#[inline(always)]
pub(super) fn alternating<V: Simd, const S: usize>(
    simd: V,
    by_class: &[BatchSteps<S>],
    class_of_row: &[u8],
    ratios: &[Ratios<S>],
    quiet: &[u16],
    gap: usize,
) -> Row<f32> {
    let zero = f32x16::splat(simd, 0.0);
    let (mut idle, mut high, mut low, mut in_gap) = (zero + 1.0, zero, zero, [zero; LANES]);
    for ((classes, ratios), quiet) in class_of_row.chunks(LANES).zip(ratios).zip(quiet) {
        for (row, &class) in (0..LANES).zip(classes) {
            let (BatchSteps { between, near_miss }, ratio) =
                (&by_class[usize::from(class)], |from: usize, to: usize| ratios[from][to][row]);
            let (no_event, near_miss) =
                (between[0][0].load_whole(simd), near_miss.load_whole(simd) * ratio(0, 0));
            if gap == 0 && quiet >> row & 1 == 1 {
                idle *= no_event + near_miss;
                continue;
            }
            let (started, stay) = (idle * between[0][1].load_whole(simd), between[1][2].load_whole(simd));
            let mut ended =
                between[1][0].load_whole(simd) * (high * ratio(1, 0) + low * ratio(2, 0)) + idle * near_miss;
            (high, low) = (
                started * ratio(0, 1) + stay * ratio(2, 1) * low,
                started * ratio(0, 2) + stay * ratio(1, 2) * high,
            );
            if gap > 0 {
                in_gap[(row + gap) % LANES] = ended;
                ended = mem::replace(&mut in_gap[row], zero);
            }
            idle = idle * no_event + ended;
        }
    }
    let (mut total, mut sums) = (idle + high + low, Row::<f32>::default());
    for waiting in in_gap {
        total += waiting;
    }
    total.store_slice(&mut sums.0);
    sums
}

/// The symbols at which no such event can begin, go on or end.
#[inline(always)]
pub(super) fn mark_quiet<const S: usize>(ratios: &[Ratios<S>], quiet: &mut Vec<u16>) {
    quiet.clear();
    // Whether an event can have left the last symbol too high, and too low.
    let mut carried = [0_u32; 2];
    for ratios in ratios {
        let possible = |from: usize, to: usize| {
            (0..LANES).fold(0, |set, row| set | u32::from(ratios[from][to][row] > 0.0) << row)
        };
        let (starts, stays) = ([possible(0, 1), possible(0, 2)], [possible(2, 1), possible(1, 2)]);
        let (mut under_way, mut before) = (starts, [u32::MAX; 2]);
        while under_way != before {
            before = under_way;
            under_way =
                [0, 1].map(|side| starts[side] | stays[side] & (before[1 - side] << 1 | carried[1 - side]));
        }
        let touched = under_way[0] | under_way[1];
        quiet.push(!(touched | touched << 1 | carried[0] | carried[1]) as u16);
        carried = under_way.map(|set| set >> (LANES - 1));
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::stages::for_lanes;

    #[test]
    fn the_sum_for_alternating_errors_is_the_general_one() {
        let mut random = crate::numeric::random(&[9]);
        let mut steps = |_| {
            let [start, stay, near_miss] = [0.1, 0.9, 0.05].map(|most| most * random.random::<f32>());
            let between = [
                [1.0 - 2.0 * (start + near_miss), start, start],
                [1.0 - stay, 0.0, stay],
                [1.0 - stay, stay, 0.0],
            ];
            Steps { between, near_miss }
        };
        let by_class = [(); 3].map(|()| BatchSteps::new(array::from_fn(&mut steps)));
        let class_of_row: Vec<u8> = (0..150).map(|row| row % 3).collect();
        let mut row = |from: usize| {
            Row(array::from_fn(|_| {
                if random.random_bool(if from == 0 { 0.1 } else { 0.75 }) {
                    3.0 * random.random::<f32>()
                } else {
                    0.0
                }
            }))
        };
        let ratios: Vec<Ratios<3>> =
            (0..10).map(|_| array::from_fn(|from| array::from_fn(|_| row(from)))).collect();
        let (mut quiet, mut expected) = (Vec::new(), Row::<f32>::default());
        mark_quiet(&ratios, &mut quiet);
        assert!((30..130).contains(&quiet.iter().map(|set| set.count_ones()).sum::<u32>()));
        for gap in [0, 1, MOST_GAP] {
            for_lanes!(fearless_simd::Level::new(), lanes => expected.store(lanes, any(lanes, &by_class, &class_of_row, &ratios, gap)));
            let found = fearless_simd::dispatch!(fearless_simd::Level::new(), simd => alternating(simd, &by_class, &class_of_row, &ratios, &quiet, gap));
            assert!(
                found.iter().zip(*expected).all(|(found, expected)| (found / expected - 1.0).abs() < 1e-5)
            );
        }
    }
}
