//! Lesson 2: one inner word through Chase-II, stage by stage.

mod story;
mod table;

use fec_model::codes::WordTrace;
use fec_model::design::{InnerCode, Scheme};
use leptos::prelude::*;

use super::Lesson;
use super::parts::{button, caption, choose, group, markup, segments, watch};
use crate::app::App;
use crate::state::walk::Setting;
use crate::widgets::Label;

pub const LESSON: Lesson = Lesson {
    tab: "Chase-II",
    title: "One word through Chase-II",
    text: "<p>The inner code is an extended BCH code. Its algebraic decoder repairs up to <var>t</var> wrong \
        bits, and sees only zeros and ones.</p>\
        <p>The receiver knows more: a symbol that lands near a boundary gives a doubtful bit. The \
        log-likelihood ratio, <b>LLR</b>, says how sure each bit is.</p>\
        <p><b>Chase-II</b> guesses at the <var>J</var> most doubtful bits, runs the algebraic decoder on \
        every guess, and keeps the codeword that fits best what arrived. That often repairs more than \
        <var>t</var> errors. Sometimes a wrong codeword wins, and the outer code has to clean up.</p>\
        <p class='try'>Go through the six stages. Then find a miscorrected word, and see whether a larger \
        <var>J</var> saves it.</p>",
    show,
};

/// n: short enough for a phone to show every bit.
const LENGTH: u32 = 21;
/// t.
const RADIUS: u32 = 1;
/// Low enough that every [`Outcome`] is common.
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
enum Outcome {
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

impl Outcome {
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

/// The first seed after `seed` whose word ends as `wanted`, or just the next if nothing is wanted.
fn next_seed(code: InnerCode, seed: u64, wanted: Option<Outcome>) -> Option<u64> {
    let seeds = Setting::Word.scale().high as u64 + 1;
    let fits = |&seed: &u64| wanted.is_none_or(|end| Outcome::of(&WordTrace::new(code, SNR_DB, seed)) == end);
    (1..seeds).map(|ahead| (seed + ahead) % seeds).find(fits)
}

fn show() -> AnyView {
    let app = App::current();
    let (seed, test_bits, number) = (watch(Setting::Word), watch(Setting::TestBits), watch(Setting::Stage));
    let word = move || WordTrace::new(code(test_bits.get()), SNR_DB, seed.get() as u64);
    let stage = move || Stage::ALL[number.get() as usize - 1];
    let finder = |text, wanted| {
        let find = move || {
            if let Some(found) = next_seed(code(test_bits.get()), seed.get() as u64, wanted) {
                choose(app, Setting::Word, found as f64);
            }
        };
        button("", text, Box::new(find))
    };
    let advance =
        move || choose(app, Setting::Stage, if stage() == Stage::Winner { 1.0 } else { number.get() + 1.0 });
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
                    finder("New word", None),
                    finder("Find a corrected word", Some(Outcome::Corrected)),
                    finder("Find a miscorrected word", Some(Outcome::Miscorrected)),
                    segments(test_bits_label, Setting::TestBits, &[]),
                ],
            ),
            group(
                "options stages",
                vec![
                    segments(stage_label, Setting::Stage, &Stage::NAMES),
                    button("primary", "Next stage", Box::new(advance)),
                ],
            ),
            caption(Box::new(move || story::tell(&word(), stage()))),
            markup(Box::new(move || table::draw(&word(), code(test_bits.get()), stage()))),
        ],
    )
}
