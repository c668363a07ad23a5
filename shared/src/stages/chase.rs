//! Chase-II for t = 2 and t = 3, on all lanes at once.
//!
//! Hard decoding comes first, and settles most words. Any other candidate lies at distance exactly t from one test
//! word, so the weakest test bit is set to give that the parity of t, which halves the patterns. The patterns, the
//! bounds and the choice of the winner are vectors. The lookups of the algebraic decoder run in short loops with no
//! branch on the data: one finds the patterns that can be decoded, and the next weighs their corrections.
//! Where a correction undoes a test flip that weight is too high, but another pattern has it right.

use fearless_simd::prelude::*;

use super::{
    LANES, Row,
    decoder::{ODD, WordSummary, reliability},
    demapper::POSITION,
    lanes::{Lanes, ones_in},
};
use crate::{
    codes::{Equation, InnerCodec},
    design::InnerCode,
};

/// The patterns that are decoded before the words that are settled drop out.
const BATCH: usize = 16;

const MAX_TESTS: usize = InnerCode::MAX_TEST_BITS as usize;

/// Scratch space.
#[derive(Clone)]
pub(super) struct Chase {
    /// By locator: the reliability of the position that has it, or infinity for a shortened one.
    by_locator: Vec<Row<f32>>,
    /// By pattern on all but the weakest test bit.
    patterns: Vec<TestWord>,
    /// The test words of one batch, with the weakest test bit set. A test word that cannot win has a syndrome of 0.
    batch: [TestWord; BATCH],
    /// The test words of the batch that can be decoded: their place in it, their lane and their equation.
    decodable: Box<[(u8, u8, Equation); BATCH * LANES + 1]>,
}

/// The hard decisions with some bits flipped.
#[derive(Clone, Copy, Default)]
struct TestWord {
    /// Its low and its high half.
    syndrome: [Row<i32>; 2],
    /// The analog weight of the flips.
    weight: Row<f32>,
}

impl TestWord {
    /// S1, S3 and S5.
    #[inline(always)]
    fn syndromes_in(&self, lane: usize) -> [u16; 3] {
        let [low, high] = &self.syndrome;
        [low[lane] as u16, (low[lane] >> 16) as u16, high[lane] as u16]
    }
}

impl Chase {
    /// For t ≥ 2.
    pub fn new(code: InnerCode) -> Option<Self> {
        let tests = code.test_bits().filter(|_| code.radius() >= 2)?;
        Some(Self {
            by_locator: vec![Row([f32::INFINITY; LANES]); 1 << code.field_bits()?],
            patterns: vec![TestWord::default(); (1 << tests) / 2],
            batch: Default::default(),
            decodable: Box::new([Default::default(); BATCH * LANES + 1]),
        })
    }

    /// Turns the signs of one word's `llrs` into the decoded word.
    #[inline(always)]
    pub fn decode<S: Simd, const RADIUS: usize>(
        &mut self,
        lanes: Lanes<S>,
        codec: &InnerCodec,
        max_flips: u32,
        summary: &WordSummary,
        llrs: &mut [Row<f32>],
    ) {
        let is_faulty = (summary.syndrome[0].load(lanes) | summary.syndrome[1].load(lanes)).simd_ne(0);
        let faulty = lanes.set(is_faulty);
        if faulty == 0 {
            return;
        }
        let hard = TestWord { syndrome: summary.syndrome, weight: Row::default() };
        let (corrections, least) = decode_hard::<S, RADIUS>(lanes, codec, &hard, llrs, faulty);
        let open = is_faulty & least.simd_ge(least_other_weight(lanes, summary, &corrections));
        let mut winner = Row([-1_i32; LANES]);
        let mut columns = [TestWord::default(); MAX_TESTS];
        if lanes.set(open) != 0 && !self.patterns.is_empty() {
            self.prepare(lanes, codec, hard, summary, llrs, lanes.set(open), &mut columns);
            let bound = open.select(least, lanes.floats(0.0));
            winner.store(lanes, self.search::<S, RADIUS>(lanes, codec, max_flips, &columns, bound));
        }

        let has_winner = lanes.set(winner.load(lanes).simd_ge(0));
        for row in &corrections {
            for lane in ones_in(lanes.set(row.load(lanes).simd_ge(0)) & !has_winner) {
                llrs[row[lane] as usize][lane] *= -1.0;
            }
        }
        let locators = codec.bch.locators();
        for lane in ones_in(has_winner) {
            let mut syndromes = hard.syndromes_in(lane);
            for test in ones_in(winner[lane] as u64) {
                llrs[(summary.weakest[test][lane] & POSITION as i32) as usize][lane] *= -1.0;
                syndromes
                    .iter_mut()
                    .zip(columns[test].syndromes_in(lane))
                    .for_each(|(sum, term)| *sum ^= term);
            }
            for locator in locators.solve::<RADIUS>(locators.equation::<RADIUS>(syndromes).0) {
                llrs[codec.bch.position_of(locator)][lane] *= -1.0;
            }
        }
    }

    /// Fills `columns` with what each test bit adds to a test word, and the tables.
    #[inline(always)]
    #[allow(clippy::too_many_arguments)]
    fn prepare<S: Simd>(
        &mut self,
        lanes: Lanes<S>,
        codec: &InnerCodec,
        hard: TestWord,
        summary: &WordSummary,
        llrs: &[Row<f32>],
        open: u64,
        columns: &mut [TestWord; MAX_TESTS],
    ) {
        for (column, key) in columns.iter_mut().zip(&summary.weakest).take(codec.test_bits) {
            column.weight.store(lanes, reliability(lanes, key));
            for lane in ones_in(open) {
                let syndrome = codec.bch.column((key[lane] & POSITION as i32) as usize);
                (column.syndrome[0][lane], column.syndrome[1][lane]) =
                    (syndrome as i32, (syndrome >> 32) as i32);
            }
        }
        for (position, llr) in llrs.iter().enumerate() {
            self.by_locator[usize::from(codec.bch.column(position) as u16)]
                .store(lanes, llr.load(lanes).abs());
        }
        self.patterns[0] = hard;
    }

    /// The test flips, a bit for each test position, of the lightest candidate below `least`, or −1 if there is none.
    #[inline(always)]
    fn search<S: Simd, const RADIUS: usize>(
        &mut self,
        lanes: Lanes<S>,
        codec: &InnerCodec,
        max_flips: u32,
        columns: &[TestWord; MAX_TESTS],
        mut least: S::f32s,
    ) -> S::i32s {
        let (zero, mut winner) = (lanes.ints(0), lanes.ints(-1));
        let parity_of_radius = if RADIUS % 2 == 1 { ODD } else { 0 };
        for first in (0..self.patterns.len()).step_by(BATCH) {
            let (count, mut open) = (BATCH.min(self.patterns.len()), 0);
            let mut flips = [zero; BATCH];
            for (place, pattern) in (first..first + count).enumerate() {
                if let Some(level) = pattern.checked_ilog2() {
                    let sum = add(
                        lanes,
                        &self.patterns[pattern ^ 1 << level],
                        &columns[level as usize + 1],
                        zero - 1,
                    );
                    store(lanes, &mut self.patterns[pattern], sum);
                }
                let needs_weakest =
                    (self.patterns[pattern].syndrome[1].load(lanes) & ODD).simd_ne(parity_of_radius);
                let mask = needs_weakest.select(zero - 1, zero);
                let (low, high, weight) = add(lanes, &self.patterns[pattern], &columns[0], mask);
                let is_tried =
                    weight.simd_lt(least) & (-mask + pattern.count_ones() as i32).simd_le(max_flips as i32);
                store(
                    lanes,
                    &mut self.batch[place],
                    (is_tried.select(low, zero), is_tried.select(high, zero), weight),
                );
                flips[place] = -mask + 2 * pattern as i32;
                open |= lanes.set(is_tried);
            }
            let corrections = self.weigh_corrections::<RADIUS>(codec, count, open);
            for place in 0..count {
                let weight = self.batch[place].weight.load(lanes) + corrections[place].load(lanes);
                winner = weight.simd_lt(least).select(flips[place], winner);
                least = least.min(weight);
            }
        }
        winner
    }

    /// For the first `count` test words of the batch: the analog weight of their t corrections, or infinity.
    #[inline(always)]
    fn weigh_corrections<const RADIUS: usize>(
        &mut self,
        codec: &InnerCodec,
        count: usize,
        open: u64,
    ) -> [Row<f32>; BATCH] {
        let (locators, mut found) = (codec.bch.locators(), 0);
        for lane in ones_in(open) {
            for (place, word) in self.batch[..count].iter().enumerate() {
                let (equation, has_roots) = locators.equation::<RADIUS>(word.syndromes_in(lane));
                self.decodable[found] = (place as u8, lane as u8, equation);
                found += usize::from(has_roots);
            }
        }
        let mut weights = [Row([f32::INFINITY; LANES]); BATCH];
        for &(place, lane, equation) in &self.decodable[..found] {
            let (place, lane) = (usize::from(place) % BATCH, usize::from(lane) % LANES);
            let found = locators.solve::<RADIUS>(equation);
            weights[place][lane] =
                found.into_iter().map(|locator| self.by_locator[usize::from(locator)][lane]).sum();
        }
        weights
    }
}

/// Hard decoding in the `faulty` lanes: the positions to flip, with −1 for none, and their analog weight, which is
/// infinite where it fails.
#[inline(always)]
fn decode_hard<S: Simd, const RADIUS: usize>(
    lanes: Lanes<S>,
    codec: &InnerCodec,
    hard: &TestWord,
    llrs: &[Row<f32>],
    faulty: u64,
) -> ([Row<i32>; RADIUS], S::f32s) {
    let (locators, extension) = (codec.bch.locators(), llrs.len() - 1);
    let (mut positions, mut reliabilities) =
        ([Row::<i32>::default(); RADIUS], [Row::<f32>::default(); RADIUS]);
    let mut is_decodable = Row::<i32>::default();
    for lane in ones_in(faulty) {
        let (found, has_errors) = locators.of_any_weight::<RADIUS>(hard.syndromes_in(lane));
        is_decodable[lane] = has_errors.into();
        for index in 0..RADIUS {
            let position = codec.bch.position_of(found[index]);
            positions[index][lane] = position as i32;
            reliabilities[index][lane] = llrs[position.min(extension)][lane].abs();
        }
    }
    // Places that are left over hold the extension bit. The first of them is flipped if the parity needs it.
    let (mut is_valid, mut parity) =
        (is_decodable.load(lanes).simd_gt(0), hard.syndrome[1].load(lanes) & ODD);
    for row in &positions {
        is_valid &= row.load(lanes).simd_ge(0);
        parity = row.load(lanes).simd_eq(extension as i32).select(parity, parity ^ ODD);
    }
    let (mut is_odd, mut weight) = (parity.simd_ne(0), lanes.floats(0.0));
    for (row, reliability) in positions.iter_mut().zip(&reliabilities) {
        let is_error = row.load(lanes).simd_ne(extension as i32);
        weight = (is_error | is_odd).select(weight + reliability.load(lanes), weight);
        row.store(lanes, (is_error | is_odd).select(row.load(lanes), lanes.ints(-1)));
        is_odd &= is_error;
    }
    is_valid &= !is_odd;
    for row in &mut positions {
        row.store(lanes, is_valid.select(row.load(lanes), lanes.ints(-1)));
    }
    (positions, is_valid.select(weight, lanes.floats(f32::INFINITY)))
}

/// A lower bound on the analog weight of any codeword but the one with these e corrections. Codewords differ in
/// 2t + 2 bits or more, so it flips at least 2t + 2 − e other bits.
#[inline(always)]
fn least_other_weight<S: Simd, const RADIUS: usize>(
    lanes: Lanes<S>,
    summary: &WordSummary,
    corrections: &[Row<i32>; RADIUS],
) -> S::f32s {
    let (mut wanted, mut sum) = (lanes.ints(RADIUS as i32 + 2), lanes.floats(0.0));
    for row in corrections {
        wanted -= row.load(lanes) >> 31;
    }
    for key in &summary.weakest[..2 * RADIUS + 2] {
        let (position, mut is_other) = (key.load(lanes) & POSITION as i32, wanted.simd_gt(0));
        for row in corrections {
            is_other &= position.simd_ne(row.load(lanes));
        }
        sum = is_other.select(sum + reliability(lanes, key), sum);
        wanted = is_other.select(wanted - 1, wanted);
    }
    sum
}

/// A test word's syndrome and weight with one more flip, in the lanes where `mask` is −1.
#[inline(always)]
fn add<S: Simd>(
    lanes: Lanes<S>,
    word: &TestWord,
    flip: &TestWord,
    mask: S::i32s,
) -> (S::i32s, S::i32s, S::f32s) {
    let added: S::f32s = (flip.weight.load(lanes).bitcast::<S::i32s>() & mask).bitcast();
    (
        word.syndrome[0].load(lanes) ^ (flip.syndrome[0].load(lanes) & mask),
        word.syndrome[1].load(lanes) ^ (flip.syndrome[1].load(lanes) & mask),
        word.weight.load(lanes) + added,
    )
}

#[inline(always)]
fn store<S: Simd>(lanes: Lanes<S>, word: &mut TestWord, (low, high, weight): (S::i32s, S::i32s, S::f32s)) {
    word.syndrome[0].store(lanes, low);
    word.syndrome[1].store(lanes, high);
    word.weight.store(lanes, weight);
}
