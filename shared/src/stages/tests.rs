//! Each stage against its definition, written out for one lane in double precision.

use super::*;
use crate::{
    channel::{BitKind, Channel, LEVELS, Labelling},
    codes::chase,
    design::{Receiver, Transceiver},
    numeric,
};

const CODES: [&str; 6] = [
    "802.3dj",
    "scheme=mlc&N=544&T=15&n=57&t=1&J=3",
    "scheme=bicm&N=544&T=15&n=115&t=2&J=4",
    "scheme=bicm&B=6&N=63&T=3&n=46&b=11&t=3&J=8",
    "scheme=mlc&B=12&N=2000&T=20&n=2045&t=2&J=0",
    "kp4-spc",
];

/// Each scheme on each other modulation, with and without pad bits.
const OTHER_MODULATIONS: [&str; 6] = [
    "pam6-mlc",
    "modulation=pam6&scheme=bicm&N=544&T=15&n=128&t=1&J=4",
    "modulation=pam8&scheme=mlc&N=544&T=15&n=47&t=1&J=4",
    "modulation=pam8&scheme=bicm&N=544&T=15&n=115&t=2&J=2",
    "modulation=pam8&scheme=bicm&N=544&T=15&n=21&t=0",
    "modulation=nrz&scheme=bicm&N=544&T=15&n=128&t=1&J=4",
];

/// With t = 1: most positions shortened, nearly all of them test bits, and a single test bit.
/// Then hard decoding with t = 1, and t = 2 and 3 in fields with and without cube roots of 1.
const MORE_CODES: [(&str, f64); 9] = [
    ("scheme=bicm&N=544&T=15&n=52&b=11&t=1&J=5", 11.0),
    ("scheme=mlc&B=6&N=63&T=3&n=9&t=1&J=8", 7.0),
    ("scheme=mlc&N=544&T=15&n=57&t=1&J=1", 13.0),
    ("scheme=mlc&N=544&T=15&n=57&t=1&J=0", 13.0),
    ("scheme=mlc&N=544&T=15&n=63&t=2&J=7", 11.5),
    ("scheme=mlc&N=544&T=15&n=31&t=2&J=1", 11.0),
    ("scheme=mlc&N=544&T=15&n=64&t=3&J=6", 11.0),
    ("scheme=bicm&N=544&T=15&n=255&t=3&J=4", 13.0),
    ("paper-5", 12.5),
];

fn stages(design: &str, transceiver: Transceiver, isi: f64, snr_db: f64) -> Stages {
    let design = design.parse::<Design>().unwrap().with_transceiver(transceiver).unwrap();
    Stages::new(&design, Line { isi, noise: None }, snr_db)
}

/// Both receivers, with and without precoding.
fn transceivers(interleave: u32) -> [Transceiver; 4] {
    [(Receiver::Dfe, false), (Receiver::Dfe, true), (Receiver::Mlse, false), (Receiver::Mlse, true)]
        .map(|(receiver, precode)| Transceiver { receiver, precode, interleave, ..Transceiver::default() })
}

fn receive(stages: &Stages, block: &mut Block) {
    stages.deliver(block, &mut |_| {});
    stages.count_line_errors(block);
}

fn send(stages: &Stages, words: usize) -> Block {
    let (mut block, mut source) = (stages.block(words), Source::new(&mut numeric::random(&[words as u64])));
    stages.draw_data(&mut block, &mut source);
    stages.transmit(None, &mut block, &mut source, &mut |_| {});
    receive(stages, &mut block);
    block
}

#[test]
fn a_clean_line_delivers_what_was_sent() {
    let alone = ["kp4", "kp4-pam6", "kr4-nrz", "kp4&modulation=pam8"];
    for design in CODES.into_iter().chain(OTHER_MODULATIONS).chain(alone) {
        for transceiver in transceivers(if alone.contains(&design) { 1 } else { 3 }) {
            for isi in [0.0, 0.4, 1.0] {
                let block = send(&stages(design, transceiver, isi, 100.0), 7);
                assert!(block.sent == block.delivered, "{design} {transceiver:?} {isi}");
                assert_eq!(block.line_errors, Row::default());
            }
        }
    }
}

#[test]
fn words_are_encoded_rotated_and_take_turns() {
    for design in &CODES[1..] {
        let stages = stages(design, transceivers(4)[0], 0.0, 15.0);
        let (block, codec, layout) = (send(&stages, 7), stages.codec.as_ref().unwrap(), stages.layout);
        for (word, lane) in (0..7).zip(5..) {
            let mut slots: Vec<i32> =
                (0..layout.slots).map(|i| block.sent[word * layout.slots + i][lane]).collect();
            let rotation = word % 4 * layout.slots / 4;
            slots.rotate_right(rotation);
            let pair = |symbol: i32, at: usize| [2 * at + 1, 2 * at].map(|bit| (symbol >> bit & 1) as u8);
            let data: Vec<_> =
                slots.iter().flat_map(|&s| (0..layout.width()).rev().map(move |at| pair(s, at))).collect();
            let (mut bits, mut levels) = (vec![0; layout.bits], vec![0.0; layout.symbols]);
            codec.modulate(&data, &mut bits, &mut levels);
            for (symbol, level) in levels.into_iter().enumerate() {
                let row =
                    if word < 4 { 4 * symbol + word } else { 4 * layout.symbols + 3 * symbol + word - 4 };
                assert_eq!((block.row(word, symbol), LEVELS[block.levels[row][lane] as usize]), (row, level));
            }
        }
    }
}

#[test]
fn information_rows_complete_to_the_block_that_they_came_from() {
    for design in CODES.into_iter().chain(["kp4"]) {
        for transceiver in transceivers(if design == "kp4" { 1 } else { 3 }) {
            let stages = stages(design, transceiver, 0.5, 15.0);
            let whole = send(&stages, 7);
            let mut block = stages.block(7);
            let mut draw = Draw::like(&whole);
            block.groups().into_iter().for_each(|(_, parity)| draw.levels[parity].fill(Row::default()));
            stages.transmit_drawn(&draw, &mut block);
            assert!(block.sent == whole.sent && block.levels == whole.levels, "{design} {transceiver:?}");
        }
    }
}

fn most(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

fn likeliest(values: &[f64; 4]) -> usize {
    (0..4).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap()
}

/// For each symbol, the value of each branch from p′ to p, by the receiver's definition.
fn literal_branches(y: &[f64], isi: f64, sigma: f64, receiver: Receiver) -> Vec<[[f64; 4]; 4]> {
    use std::array::from_fn;
    let fit = |k: usize, mean: f64| -0.5 * ((y[k] - mean) / sigma).powi(2);
    if receiver == Receiver::Dfe {
        let (mut last, mut echo) = ([0.0; 4], 0.0);
        let step = |k| {
            let values = LEVELS.map(|level| fit(k, level + echo));
            echo = isi * LEVELS[likeliest(&values)];
            std::mem::replace(&mut last, values).map(|before| values.map(|now| before + now))
        };
        return (0..y.len()).map(step).collect();
    }
    let branch = |k, from: usize, to: usize| fit(k, LEVELS[to] + isi * LEVELS[from]);
    let (mut before, mut after) = (vec![[0.0; 4]; y.len() + 1], vec![[0.0; 4]; y.len() + 1]);
    for (k, back) in (0..y.len()).zip((0..y.len()).rev()) {
        before[k + 1] = from_fn(|to| most((0..4).map(|from| before[k][from] + branch(k, from, to))));
        after[back] = from_fn(|from| most((0..4).map(|to| after[back + 1][to] + branch(back, from, to))));
    }
    let through = |k: usize, from: usize, to: usize| before[k][from] + branch(k, from, to) + after[k + 1][to];
    (0..y.len()).map(|k| from_fn(|from| from_fn(|to| through(k, from, to)))).collect()
}

#[test]
fn the_receivers_follow_their_definitions() {
    let (snr_db, sigma) = (12.0, Channel::new(12.0).sigma());
    for (transceiver, isi) in transceivers(1).into_iter().flat_map(|t| [(t, 0.0), (t, 0.5), (t, 1.0)]) {
        let block = send(&stages("802.3dj", transceiver, isi, snr_db), 4);
        for lane in 0..LANES {
            let p: Vec<usize> = block.levels.iter().map(|row| row[lane] as usize).collect();
            let echo = |k: usize| if k > 0 { isi * LEVELS[p[k - 1]] } else { 0.0 };
            let y: Vec<f64> = (0..p.len())
                .map(|k| LEVELS[p[k]] + echo(k) + sigma * f64::from(block.noise[k][lane]))
                .collect();
            let (branches, mut wrong) = (literal_branches(&y, isi, sigma, transceiver.receiver), 0);
            let undo = usize::from(transceiver.precode);
            for k in block.word_rows() {
                let exact: [f64; 4] = [0, 1, 2, 3]
                    .map(|g| most((0..4).map(|from| branches[k][from][(4 + g - undo * from) % 4])));
                let found = block.likelihoods.as_chunks::<4>().0[k].map(|row| f64::from(row[lane]));
                for g in 1..4 {
                    let miss = (found[g] - found[0]) - (exact[g] - exact[0]);
                    assert!(miss.abs() < 1e-3, "{transceiver:?} {isi}: {found:?} {exact:?}");
                }
                let [sent, decided] =
                    [(p[k] + undo * p[k - undo]) % 4, likeliest(&exact)].map(|g| Labelling::Gray.labels()[g]);
                wrong += i32::from(sent[0] != decided[0]) + i32::from(sent[1] != decided[1]);
            }
            assert_eq!(block.line_errors[lane], wrong);
        }
    }
}

/// The LLRs as the demapper leaves them.
fn demapped(stages: &Stages, block: &Block) -> Vec<Row<f32>> {
    let mut block = block.clone();
    for_lanes!(stages.level, lanes => stages.demapper.demap(lanes, stages.codec.as_ref().unwrap(), &mut block));
    block.llrs
}

#[test]
fn llrs_are_exact_sums_and_quantise_by_the_formula() {
    for (design, snr_db) in [(CODES[1], 3.0), (CODES[1], 14.0), (CODES[2], 9.0), (CODES[2], 22.0)] {
        let [exact, rough] = [None, Some(3)]
            .map(|llr_bits| stages(design, Transceiver { llr_bits, ..Transceiver::default() }, 0.0, snr_db));
        let (block, channel) = (send(&exact, 20), Channel::new(snr_db));
        let places = &exact.codec.as_ref().unwrap().places;
        assert!(places.iter().any(|place| place.1 == BitKind::PaddedMsb));
        for (index, (fine, coarse)) in
            demapped(&exact, &block).iter().zip(demapped(&rough, &block)).enumerate()
        {
            let (symbol, kind) = places[index % places.len()];
            let row = block.row(index / places.len(), symbol);
            for lane in 0..LANES {
                let y = LEVELS[block.levels[row][lane] as usize]
                    + channel.sigma() * f64::from(block.noise[row][lane]);
                let llr = channel.llr(kind, y);
                assert!(
                    (f64::from(fine[lane]) - llr).abs() < 1e-4 + 2.5e-4 * llr.abs(),
                    "{llr} {}",
                    fine[lane]
                );
                let steps = llr.abs() * 8.0 * channel.sigma().powi(2) / 2.0;
                if (steps - steps.round()).abs() > 2e-3 {
                    assert_eq!(
                        f64::from(coarse[lane]),
                        (steps.floor().min(7.0) + 0.5 + 1.0 / 32.0).copysign(llr)
                    );
                }
            }
        }
    }
}

/// Few LLR bits make candidates tie in both weight and flips, and any of those is the literal decoder's word.
#[test]
fn the_decoder_gives_the_literal_decoders_word() {
    let limits = [(None, None), (Some(1), None), (Some(8), Some(1)), (None, Some(0)), (Some(2), Some(2))];
    for (design, snr_db) in CODES.into_iter().zip([13.0, 12.0, 12.5, 9.0, 16.5, 13.0]).chain(MORE_CODES) {
        for (llr_bits, max_flips) in limits {
            let tests = design.parse::<Design>().unwrap().inner().unwrap().test_bits().unwrap_or(0);
            if max_flips > Some(tests) || (tests == 0 && max_flips.is_some()) {
                continue;
            }
            let stages =
                stages(design, Transceiver { llr_bits, max_flips, ..transceivers(2)[0] }, 0.0, snr_db);
            let (block, codec) = (send(&stages, 24), stages.codec.as_ref().unwrap());
            let (before, n, mut changed) = (demapped(&stages, &block), codec.places.len(), 0);
            for (word, lane) in (0..24).flat_map(|word| (0..LANES).map(move |lane| (word, lane))) {
                let llrs: Vec<f64> = before[word * n..][..n].iter().map(|row| row[lane].into()).collect();
                let hard: Vec<u8> = llrs.iter().map(|&llr| u8::from(llr < 0.0)).collect();
                let positions = chase::least_reliable(&llrs, codec.test_bits);
                let mut attempts = chase::attempts(&codec.bch, &hard, &llrs, &positions);
                attempts.retain(|attempt| attempt.flipped.len() as u32 <= max_flips.unwrap_or(8));
                let flips: Vec<usize> = (0..n)
                    .filter(|&i| block.llrs[word * n + i][lane] != before[word * n + i][lane])
                    .collect();
                changed += usize::from(!flips.is_empty());
                let Some(winner) = chase::winner(&attempts) else {
                    assert!(flips.is_empty());
                    continue;
                };
                let mut best = attempts.iter().filter(|a| a.analog_weight == attempts[winner].analog_weight);
                assert!(
                    best.any(|a| a.differences.as_ref() == Some(&flips)),
                    "{design} {llr_bits:?} {max_flips:?}"
                );
            }
            assert!(changed > 50, "{design}: {changed}");
        }
    }
}

#[test]
fn blocks_that_follow_each_other_are_one_line() {
    for transceiver in transceivers(2) {
        let stages = stages("802.3dj", transceiver, 0.7, 14.0);
        let mut source = Source::new(&mut numeric::random(&[6]));
        let [mut first, mut second, mut whole] = [4, 3, 7].map(|words| stages.block(words));
        stages.draw_data(&mut first, &mut source);
        stages.draw_data(&mut second, &mut source);
        stages.transmit(None, &mut first, &mut source, &mut |_| {});
        stages.transmit(Some(&mut first), &mut second, &mut source, &mut |_| {});
        let joint = first.word_rows().end;
        whole.copy_rows(0, &first, 0, joint);
        whole.copy_rows(joint, &second, second.lead, second.levels.len() - second.lead);
        [&mut first, &mut second, &mut whole].into_iter().for_each(|block| receive(&stages, block));
        assert!([first.delivered, second.delivered].concat() == whole.delivered);
        assert!([first.sent, second.sent].concat() != whole.delivered);
    }
}

#[test]
fn every_vector_width_gives_the_same_bits() {
    for design in CODES.into_iter().chain(OTHER_MODULATIONS) {
        for (transceiver, llr_bits) in transceivers(2).into_iter().zip([None, Some(4), Some(4), None]) {
            let mut runs = Vec::new();
            let llr_bits = llr_bits.filter(|_| design == CODES[0]);
            let mut stages = stages(design, Transceiver { llr_bits, ..transceiver }, 0.6, 13.0);
            for level in levels() {
                stages.level = level;
                let block = send(&stages, 5);
                runs.push((block.noise, block.likelihoods, block.llrs, block.delivered, block.line_errors));
            }
            assert!(runs.len() > 1 && runs.iter().all(|run| *run == runs[0]), "{design} {transceiver:?}");
        }
    }
}
