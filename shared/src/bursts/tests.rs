use rand::RngExt;

use super::*;
use crate::{
    channel::{LEVELS, Labelling},
    numeric::{self, Binomial},
};

#[test]
fn with_no_memory_the_law_is_binomial() {
    let channel = Channel::new(17.0);
    let wrong = channel.symbol_error_rate();
    let binomial = Binomial::new(544, -(5.0 * (-wrong).ln_1p()).exp_m1());
    for chain in
        [Chain::dfe(channel, Line { isi: 0.0, noise: None }, false), Chain::two_state(wrong, wrong, false)]
    {
        let law = chain.word_law(OuterCode::KP4, 3, 16);
        for (y, p) in law.iter().enumerate() {
            let expected = if y < 16 { binomial.pmf(y) } else { binomial.at_least(16) };
            assert!((p / expected - 1.0).abs() < 1e-9, "y = {y}");
        }
    }
    let low = Channel::new(3.0);
    assert!(
        (Chain::dfe(low, Line { isi: 0.0, noise: None }, false).bit_error_rate() / low.gray_bit_error_rate()
            - 1.0)
            .abs()
            < 1e-12
    );
}

/// At an SNR so low that errors of two and three levels count.
#[test]
fn the_dfe_chain_equals_a_literal_dfe() {
    const WORDS: usize = 20_000;
    let (code, depth, cap) = (OuterCode::new(7, 1, 6).unwrap(), 2, 4);
    let labels = Labelling::Gray.labels();
    for (snr_db, isi, precode) in
        [(9.0, 1.0, false), (9.0, 0.9, true), (13.0, 0.45, false), (12.0, 0.0, true)]
    {
        let (channel, mut random) = (Channel::new(snr_db), numeric::random(&[30]));
        let (mut last_sent, mut last_decided) = (0, 0);
        let mut wrong_bits = || {
            let data = random.random_range(0..4usize);
            let sent = if precode { (4 + data - last_sent) % 4 } else { data };
            let line = channel.send(LEVELS[sent] + isi * LEVELS[last_sent], &mut random);
            let decided =
                [-2.0, 0.0, 2.0].iter().filter(|&&edge| line - isi * LEVELS[last_decided] > edge).count();
            let delivered = if precode { (decided + last_decided) % 4 } else { decided };
            (last_sent, last_decided) = (sent, decided);
            (0..2).filter(|&bit| labels[data][bit] != labels[delivered][bit]).count()
        };
        let mut sums = [[0.0; 3]; 5];
        for _ in 0..WORDS {
            let turn = |_| [(); 2].map(|()| (0..3).map(|_| wrong_bits()).sum::<usize>())[0];
            let word: Vec<usize> = (0..7).map(turn).collect();
            let bits = word.iter().sum::<usize>() as f64;
            let cell = &mut sums[word.iter().filter(|&&bits| bits > 0).count().min(cap)];
            *cell = [cell[0] + 1.0, cell[1] + bits, cell[2] + bits * bits];
        }
        let exact = Chain::dfe(channel, Line { isi, noise: None }, precode).word_errors(code, depth, cap);
        for (y, [count, bits, squares]) in sums.into_iter().enumerate() {
            assert!((count - exact.law[y] * WORDS as f64).abs() <= 4.0 * count.sqrt(), "isi {isi}, y = {y}");
            assert!(
                (bits - exact.bits[y] * WORDS as f64).abs() <= 4.0 * squares.sqrt(),
                "isi {isi}, y = {y}"
            );
        }
    }
}

#[test]
fn precoding_leaves_two_errors_of_a_burst() {
    let (start, stay) = (1e-9, 0.75);
    let ber = |precode| Chain::two_state(start, stay, precode).bit_error_rate();
    assert!((ber(false) / (start * 4.0 / 2.0) - 1.0).abs() < 1e-6);
    assert!((ber(true) / (start * 2.0 / 2.0) - 1.0).abs() < 1e-6);
}
