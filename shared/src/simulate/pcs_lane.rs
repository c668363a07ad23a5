//! The order of outer symbols on a PCS lane, and errors on it that are drawn from a Markov chain and not from noise.

use rand::RngExt;

use crate::{design::Design, numeric::Random};

/// The order on the lane: X words are interleaved, one outer symbol at a time.
///
/// If a frame does not fill its last set of X words, *foreign* words from outside the frame fill it, so that frames
/// stay independent.
#[derive(Debug, Clone, Copy)]
pub(super) struct PcsOrder {
    words: usize,
    length: usize,
    interleave_depth: usize,
    /// The foreign symbols before the first word.
    lead: usize,
}

impl PcsOrder {
    pub fn new(design: &Design, pcs_codewords: u32) -> Self {
        let (words, length) = (design.outer_words() as usize, design.outer().length() as usize);
        Self { words, length, interleave_depth: pcs_codewords as usize, lead: 0 }
    }

    /// This order, preceded by `lead` foreign symbols.
    pub fn after(self, lead: usize) -> Self {
        Self { lead, ..self }
    }

    /// The outer symbols on the lane, foreign ones included.
    pub fn count(&self) -> usize {
        self.lead + self.words.next_multiple_of(self.interleave_depth) * self.length
    }

    /// The index in the frame of the symbol that is in this slot, unless it is foreign.
    pub fn source(&self, slot: usize) -> Option<usize> {
        let slot = slot.checked_sub(self.lead)?;
        let round = slot / self.interleave_depth;
        let word = round / self.length * self.interleave_depth + slot % self.interleave_depth;
        (word < self.words).then(|| word * self.length + round % self.length)
    }
}

/// Errors as a chain of two states over the bits or the PAM4 symbols of a lane.
#[derive(Debug, Clone, Copy)]
pub(super) struct Errors {
    /// The probability of an error after a right unit, and after a wrong one.
    start: f64,
    run_on: f64,
    /// The bits in a unit, of which an error flips one.
    unit_bits: usize,
    precode: bool,
    order: PcsOrder,
}

impl Errors {
    pub fn independent(design: &Design, ber: f64) -> Self {
        Self { start: ber, run_on: ber, unit_bits: 1, precode: false, order: PcsOrder::new(design, 1) }
    }

    /// Signs alternate, so precoding leaves one error where a burst begins and one just after it ends.
    pub fn bursts(order: PcsOrder, start: f64, run_on: f64, precode: bool) -> Self {
        Self { start, run_on, unit_bits: 2, precode, order }
    }

    /// Calls `flip` with the index in the frame of an outer symbol and one of its bits, for each error.
    pub fn for_each_error(&self, symbol_bits: usize, random: &mut Random, mut flip: impl FnMut(usize, u16)) {
        if self.start <= 0.0 {
            return;
        }
        let per_symbol = symbol_bits / self.unit_bits;
        let units = (self.order.count() * per_symbol) as i64;
        let mut hit = |unit: i64, random: &mut Random| {
            let slot = (0..units).contains(&unit).then_some(unit as usize / per_symbol);
            if let Some(index) = slot.and_then(|slot| self.order.source(slot)) {
                let lowest = symbol_bits - (unit as usize % per_symbol + 1) * self.unit_bits;
                flip(index, 1 << (lowest + random.random_range(0..self.unit_bits as u32) as usize));
            }
        };
        let run = |change: f64, random: &mut Random| 1 + failures(change, random).min(units as f64) as i64;
        // The chain begins one unit early, in its stationary law.
        let wrong_at_first = random.random::<f64>() < self.start / (self.start + 1.0 - self.run_on);
        let mut begin = if wrong_at_first { -1 } else { run(self.start, random) - 1 };
        while begin < units {
            let end = begin + run(1.0 - self.run_on, random);
            if self.precode {
                [begin, end].into_iter().for_each(|unit| hit(unit, random));
            } else {
                (begin..end).for_each(|unit| hit(unit, random));
            }
            begin = end + run(self.start, random);
        }
    }
}

/// The failures before the first success, in independent trials.
fn failures(success: f64, random: &mut Random) -> f64 {
    (libm::log1p(-random.random::<f64>()) / libm::log1p(-success.min(1.0))).floor()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_take_turns_and_foreign_ones_fill_the_last_set() {
        let order = PcsOrder::new(&"kp4&N=3&T=1&M=3".parse().unwrap(), 2);
        let sources: Vec<_> =
            (0..order.count()).map(|slot| order.source(slot).map_or(-1, |i| i as i32)).collect();
        assert_eq!(sources, [0, 3, 1, 4, 2, 5, 6, -1, 7, -1, 8, -1]);
    }

    /// On a lane of 15 PAM4 symbols, where a wrong start or end would show.
    #[test]
    fn every_place_has_the_chains_stationary_error_rate() {
        let order = PcsOrder::new(&"kp4&N=3&T=1".parse().unwrap(), 1);
        let (start, run_on, lanes) = (0.02, 0.75, 100_000);
        let wrong = start / (start + 1.0 - run_on);
        for (precode, rate) in [(false, wrong), (true, 2.0 * wrong * (1.0 - run_on))] {
            let (mut random, mut counts) = (crate::numeric::random(&[7]), [0.0; 15]);
            for _ in 0..lanes {
                Errors::bursts(order, start, run_on, precode).for_each_error(
                    10,
                    &mut random,
                    |index, bit| {
                        counts[5 * index + bit.ilog2() as usize / 2] += 1.0;
                    },
                );
            }
            let mean = f64::from(lanes) * rate;
            assert!(counts.iter().all(|count| (count - mean).abs() < 4.0 * mean.sqrt()), "{counts:?} {mean}");
        }
    }
}
