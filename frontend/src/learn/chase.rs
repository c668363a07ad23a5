//! Lesson 2: one inner word through Chase-II, stage by stage.

mod story;
mod table;

use fec_model::codes::WordTrace;
use fec_model::design::{InnerCode, Scheme};
use leptos::prelude::*;

use super::Lesson;
use super::parts::{button, caption, choose, group, markup, next_seed, segments, watch};
use crate::app::App;
use crate::state::lessons::LessonSetting;
use crate::widgets::Label;

pub const LESSON: Lesson = Lesson {
    tab: "Chase-II",
    title: "One word through Chase-II",
    text: "<p>Fast links put a second, short code inside the Reed-Solomon one. This <b>inner code</b>, a BCH code, \
        repairs up to <var>t</var> wrong bits, from zeros and ones alone.</p>\
        <p>The receiver knows more: a symbol near the boundary of two levels gives an unreliable bit. The <b>LLR</b>, \
        ln(Pr(0)/Pr(1)), says how sure each bit is.</p>\
        <p><b>Chase-II</b> tries every value of the <var>J</var> least reliable bits, decodes each guess, and keeps the \
        likeliest codeword: the one whose changed bits have the smallest sum of |LLR|, its <b>weight</b>. That often \
        repairs more than <var>t</var> errors. If a wrong codeword wins, the outer code has to repair it.</p>\
        <p class='try'>Go through the six stages. Then find a word that a larger <var>J</var> saves, and \
        raise <var>J</var> until it does.</p>",
    show,
};

/// The code's length n, which is short enough for a phone to show every bit.
const LENGTH: u32 = 21;
/// The code's correction radius t.
const RADIUS: u32 = 1;
/// Low enough that every [`WordOutcome`] is common.
const SNR_DB: f64 = 12.0;

/// How much of the decoding is shown.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    Received,
    Weakest,
    Patterns,
    Candidates,
    Weights,
    Winner,
}

impl Stage {
    const ALL: [Self; 6] =
        [Self::Received, Self::Weakest, Self::Patterns, Self::Candidates, Self::Weights, Self::Winner];
    const NAMES: [&str; 6] = ["Received", "Weakest bits", "Test patterns", "Candidates", "Weights", "Winner"];
}

/// What became of a word.
#[derive(Clone, Copy, PartialEq)]
enum WordOutcome {
    /// It had no error.
    Clean,
    /// It had errors, but no more than t.
    Easy,
    /// It had more than t errors, and all were repaired.
    Corrected,
    /// Another codeword won.
    Miscorrected,
    /// No test pattern gave a codeword.
    Failed,
}

impl WordOutcome {
    fn of(word: &WordTrace) -> Self {
        match errors(word, &word.hard) {
            _ if word.winner.is_none() => Self::Failed,
            _ if word.decoded != word.sent => Self::Miscorrected,
            0 => Self::Clean,
            count if count <= RADIUS as usize => Self::Easy,
            _ => Self::Corrected,
        }
    }
}

/// How many of `bits` are not those that were sent.
fn errors(word: &WordTrace, bits: &[u8]) -> usize {
    bits.iter().zip(&word.sent).filter(|(bit, sent)| bit != sent).count()
}

fn code(test_bits: f64) -> InnerCode {
    InnerCode::new(Scheme::Mlc, LENGTH, None, RADIUS, test_bits as u32).expect("every J on offer is valid")
}

/// Traces one word through the decoder. A seed gives the same data and noise at every J.
fn trace(test_bits: f64, seed: u64) -> WordTrace {
    WordTrace::new(code(test_bits), SNR_DB, seed)
}

/// The smallest J on offer from which this word comes out right at every larger one too.
fn saved_from(seed: u64) -> Option<u32> {
    let is_right = |&test_bits: &u32| {
        let word = trace(test_bits.into(), seed);
        word.decoded == word.sent
    };
    (1..=LessonSetting::TestBits.scale().high as u32).rev().take_while(is_right).last()
}

fn is_miscorrected(test_bits: f64, seed: u64) -> bool {
    WordOutcome::of(&trace(test_bits, seed)) == WordOutcome::Miscorrected
}

fn show() -> AnyView {
    let app = App::current();
    let (seed, test_bits, number) =
        (watch(LessonSetting::Word), watch(LessonSetting::TestBits), watch(LessonSetting::Stage));
    let word = move || trace(test_bits.get(), seed.get() as u64);
    let stage = move || Stage::ALL[number.get() as usize - 1];
    let finder = |text, fits: fn(f64, u64) -> bool| {
        button(
            "",
            text,
            Box::new(move || next_seed(app, LessonSetting::Word, &|seed| fits(test_bits.get(), seed))),
        )
    };
    let find_savable = move || {
        let too_few = test_bits.get().min(LessonSetting::TestBits.scale().high - 1.0);
        next_seed(app, LessonSetting::Word, &|seed| {
            is_miscorrected(too_few, seed) && saved_from(seed).is_some()
        });
        choose(app, LessonSetting::TestBits, too_few);
        choose(app, LessonSetting::Stage, Stage::ALL.len() as f64);
    };
    let advance = move || {
        choose(app, LessonSetting::Stage, if stage() == Stage::Winner { 1.0 } else { number.get() + 1.0 })
    };
    let test_bits_label = Label {
        symbol: "J",
        name: "test bits",
        help: "How many doubtful bits are guessed at. Each one more doubles the number of test patterns.",
    };
    let stage_label = Label::new("Stage", "How far the decoder has got with this word.");
    group(
        "card chase",
        vec![
            group(
                "options",
                vec![
                    finder("New word", |_, _| true),
                    finder("Find a corrected word", |test_bits, seed| {
                        WordOutcome::of(&trace(test_bits, seed)) == WordOutcome::Corrected
                    }),
                    finder("Find a miscorrected word", is_miscorrected),
                    button("", "Find one that J saves", Box::new(find_savable)),
                    segments(test_bits_label, LessonSetting::TestBits, &[]),
                ],
            ),
            group(
                "options stages",
                vec![
                    segments(stage_label, LessonSetting::Stage, &Stage::NAMES),
                    button("primary", "Next stage", Box::new(advance)),
                ],
            ),
            caption(Box::new(move || story::tell(&word(), stage(), saved_from(seed.get() as u64)))),
            markup(Box::new(move || table::draw(&word(), code(test_bits.get()), stage()))),
        ],
    )
}
