//! Chase-II for t = 1, in all lanes at once and with no branch on the data.
//!
//! A test word of odd parity has one correction, at the position whose column is its syndrome S1.
//! One of even parity gives no candidate that an odd one does not. So the weakest test bit is set to
//! make the parity odd, and a candidate's analog weight is its pattern's plus one looked-up reliability.
//! Where the correction undoes a test flip that sum is too high, but another pattern has it right.

use fearless_simd::prelude::*;

use super::{
    LANES, Row,
    decoder::{ODD, WordSummary, reliability},
    demapper::POSITION,
    lanes::{Lanes, ones_in},
};
use crate::{codes::InnerCodec, design::InnerCode};

/// A syndrome's S1. Its parity is kept in the same lane.
const S1: i32 = 0xffff;

/// Scratch space.
#[derive(Clone, Default)]
pub(super) struct Hamming {
    /// By S1: the reliability of the position that has it, or infinity for a shortened one.
    by_syndrome: Vec<Row<f32>>,
    /// By pattern on all but the weakest test bit: the test word's syndrome, the pattern's analog weight,
    /// and the reliability of the correction.
    patterns: Vec<(Row<i32>, Row<f32>, Row<f32>)>,
}

impl Hamming {
    /// For t = 1 and J ≥ 1.
    pub fn new(code: InnerCode) -> Option<Self> {
        let tests = code.test_bits().filter(|&tests| code.radius() == 1 && tests > 0)?.min(code.length());
        Some(Self {
            by_syndrome: vec![Row([f32::INFINITY; LANES]); 1 << code.field_bits()?],
            patterns: vec![Default::default(); 1 << (tests - 1)],
        })
    }

    /// Turns the signs of one word's `llrs` into the decoded word.
    #[inline(always)]
    pub fn decode<S: Simd>(
        &mut self,
        lanes: Lanes<S>,
        codec: &InnerCodec,
        max_flips: u32,
        summary: &WordSummary,
        llrs: &mut [Row<f32>],
    ) {
        let syndrome = summary.syndrome[0].load(lanes) | summary.syndrome[1].load(lanes);
        let faulty = lanes.set(syndrome.simd_ne(0));
        if faulty == 0 {
            return;
        }
        let column = |position: usize| codec.bch.column(position) as i32 & S1;
        let tests = &summary.weakest[..=self.patterns.len().ilog2() as usize];
        let mut columns = [Row::<i32>::default(); InnerCode::MAX_TEST_BITS as usize];
        for lane in ones_in(faulty) {
            for (row, key) in columns.iter_mut().zip(tests) {
                row[lane] = column((key[lane] & POSITION as i32) as usize) | ODD;
            }
        }
        for (position, llr) in llrs.iter().enumerate() {
            self.by_syndrome[column(position) as usize].store(lanes, llr.load(lanes).abs());
        }

        self.patterns[0].0.store(lanes, syndrome);
        self.patterns[0].1.store(lanes, lanes.floats(0.0));
        for level in 1..tests.len() {
            let (without, with) = self.patterns.split_at_mut(1 << (level - 1));
            let (column, reliability) = (columns[level].load(lanes), reliability(lanes, &tests[level]));
            for (old, new) in without.iter().zip(with) {
                new.0.store(lanes, old.0.load(lanes) ^ column);
                new.1.store(lanes, old.1.load(lanes) + reliability);
            }
        }
        let last = self.by_syndrome.len() - 1;
        for lane in ones_in(faulty) {
            let weakest = columns[0][lane];
            for (syndromes, _, correction) in &mut self.patterns {
                correction[lane] = self.by_syndrome[made_odd(syndromes[lane], weakest) as usize & last][lane];
            }
        }

        // The winner's test flips, a bit for each test position, or −1 if every pattern failed.
        let (none, weakest) = (lanes.ints(-1), reliability(lanes, &tests[0]));
        let (mut winner, mut least) = (none, lanes.floats(f32::INFINITY));
        for (pattern, (syndromes, weight, correction)) in (0i32..).zip(&self.patterns) {
            let Some(spare) = max_flips.checked_sub(pattern.count_ones()) else { continue };
            let even = (syndromes.load(lanes) & ODD).simd_eq(0);
            let weight = weight.load(lanes) + correction.load(lanes);
            let weight = even.select(if spare > 0 { weight + weakest } else { least }, weight);
            let flips = lanes.ints(2 * pattern);
            winner = weight.simd_lt(least).select(even.select(flips | 1, flips), winner);
            least = least.min(weight);
        }
        let (found, mut winner) = (winner, Row::<i32>::default());
        winner.store(lanes, found);
        for lane in ones_in(faulty).filter(|&lane| winner[lane] >= 0) {
            let syndrome = made_odd(self.patterns[winner[lane] as usize / 2].0[lane], columns[0][lane]);
            llrs[codec.bch.position_of(syndrome as u16)][lane] *= -1.0;
            for test in ones_in(winner[lane] as u64) {
                llrs[(tests[test][lane] & POSITION as i32) as usize][lane] *= -1.0;
            }
        }
    }
}

/// The syndrome once the weakest test bit, with this column, has made the parity odd.
#[inline(always)]
fn made_odd(syndrome: i32, weakest: i32) -> i32 {
    syndrome ^ (weakest & ((syndrome >> 16) - 1))
}
