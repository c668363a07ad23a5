//! A few symbols through a precoder, a line with a post-cursor and a DFE, with every step kept.

use rand::RngExt;

use crate::{
    channel::{Channel, LEVELS},
    numeric,
};

/// The literal simulation of a short stretch of line. Symbols are level numbers, 0 to 3.
///
/// Random data stays random under precoding, so one trace serves both cases: with no precoder the
/// data is `sent`, and what is delivered is `decided`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LineTrace {
    /// g, the data before the precoder.
    pub data: Vec<u8>,
    /// p(k) = g(k) − p(k−1) mod 4, on the line.
    pub sent: Vec<u8>,
    /// What the slicer sees: x(k) + isi·x(k−1) + noise, less isi times its last decision.
    pub equalised: Vec<f64>,
    /// The level that is nearest to that.
    pub decided: Vec<u8>,
    /// g(k) = p(k) + p(k−1) mod 4, from the decisions.
    pub delivered: Vec<u8>,
}

impl LineTrace {
    /// Sends random data, after a symbol that was decided rightly. The same seed gives the same trace.
    pub fn new(isi: f64, snr_db: f64, symbols: usize, seed: u64) -> Self {
        let (sigma, mut random) = (Channel::new(snr_db).sigma(), numeric::random(&[seed]));
        let mut trace =
            Self { data: vec![], sent: vec![], equalised: vec![], decided: vec![], delivered: vec![] };
        let (mut last_sent, mut last_decided) = (0, 0);
        let level = |number: u8| LEVELS[usize::from(number)];
        for _ in 0..symbols {
            let data: u8 = random.random_range(0..4);
            let sent = (data + 4 - last_sent) % 4;
            let received = level(sent) + isi * level(last_sent) + sigma * numeric::q_inverse(random.random());
            let equalised = received - isi * level(last_decided);
            let decided = [-2.0, 0.0, 2.0].into_iter().map(|edge| u8::from(equalised > edge)).sum();
            trace.data.push(data);
            trace.sent.push(sent);
            trace.equalised.push(equalised);
            trace.decided.push(decided);
            trace.delivered.push((decided + last_decided) % 4);
            (last_sent, last_decided) = (sent, decided);
        }
        trace
    }

    /// The inner word, and the symbol in it, that has this place on the line, when `words` words of `length` symbols
    /// are interleaved in groups of `interleave`. The last group may be smaller.
    pub fn source(place: usize, words: usize, length: usize, interleave: usize) -> (usize, usize) {
        let size = interleave.saturating_mul(length).max(1);
        let (first, within) = (place / size * interleave, place % size);
        let depth = interleave.min(words.saturating_sub(first)).max(1);
        (first + within % depth, within / depth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_a_full_tap_three_errors_in_four_go_on_and_precoding_leaves_the_two_ends() {
        let trace = LineTrace::new(1.0, 17.0, 400_000, 1);
        let error = |at: usize| i32::from(trace.decided[at]) - i32::from(trace.sent[at]);
        let wrong: Vec<usize> = (1..399_999).filter(|&at| error(at) != 0).collect();
        let followed = wrong.iter().filter(|&&at| error(at + 1) != 0).count() as f64;
        let count = wrong.len() as f64;
        assert!(count > 1000.0 && (followed - 0.75 * count).abs() < 4.0 * (count * 0.1875).sqrt());
        for at in 1..400_000 {
            assert_eq!(trace.delivered[at] != trace.data[at], (error(at) + error(at - 1)) % 4 != 0);
        }
    }

    #[test]
    fn words_take_turns_within_their_group() {
        let words =
            |interleave| (0..8).map(|place| LineTrace::source(place, 4, 2, interleave).0).collect::<Vec<_>>();
        assert_eq!(words(1), [0, 0, 1, 1, 2, 2, 3, 3]);
        assert_eq!(words(3), [0, 1, 2, 0, 1, 2, 3, 3]);
        assert_eq!(LineTrace::source(6, 4, 2, 4), (2, 1));
    }
}
