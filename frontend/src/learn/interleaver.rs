//! Lesson 3: the interleaver, on a frame small enough to show whole.

use fec_model::codes::Interleaver;
use fec_model::design::Design;
use leptos::prelude::*;

use super::Lesson;
use super::parts::{button, caption, choose, group, markup, segments, watch};
use crate::app::App;
use crate::state::lessons::LessonSetting;
use crate::widgets::Label;

pub const LESSON: Lesson = Lesson {
    tab: "Interleaver",
    title: "Spreading the errors",
    text: "<p>A miscorrected inner word has several errors at once. The outer Reed-Solomon code survives \
        <var>T</var> wrong symbols in a word, so it pays to share them out.</p>\
        <p>The <b>interleaver</b> takes <var>M</var> outer words of <var>N</var> symbols, and distributes them over \
        <var>m</var> inner words, a symbol to each in turn. The symbols that one outer word puts into one \
        inner word form a <b>strip</b>.</p>\
        <p>More outer words make shorter strips, so one bad inner word does less harm to each. The price is \
        <b>latency</b>: the receiver has to wait for more bits before it can decode.</p>\
        <p class='try'>One wrong inner word is enough to lose this frame. Raise <var>M</var> until every \
        outer word survives.</p>",
    show,
};

/// The control for M.
pub const OUTER_WORDS: Label = Label {
    symbol: "M",
    name: "outer words",
    help: "How many Reed-Solomon words are interleaved. The number of inner words, m, grows with it.",
};

/// A small design. An inner word holds six outer symbols and N is 12, so it is balanced for every M.
const SMALL: &str = "scheme=mlc&N=12&T=2&n=37&t=1&J=2";

/// A frame in which one inner word is wholly wrong.
struct ToyFrame {
    design: Design,
    interleaver: Interleaver,
    /// The number of inner words, m.
    inner_words: u32,
    /// The outer symbols in an inner word.
    slots: u32,
    wrong_word: u32,
}

impl ToyFrame {
    fn new(outer_words: f64, wrong_word: f64) -> Option<Self> {
        let design: Design = format!("{SMALL}&M={outer_words}").parse().ok()?;
        let (inner_words, slots) = (design.inner_words()?, design.symbols_per_inner_word()?);
        let wrong_word = (wrong_word as u32 - 1) % inner_words;
        Some(Self { design, interleaver: Interleaver::new(&design)?, inner_words, slots, wrong_word })
    }

    /// Whether this symbol of an outer word travels in the wrong inner word.
    fn is_hit(&self, symbol: (u32, u32)) -> bool {
        (0..self.slots).any(|slot| self.interleaver.source(self.wrong_word, slot) == symbol)
    }

    /// The table cell of a symbol, named by the letter of its outer word and its position there.
    fn cell(&self, (word, place): (u32, u32)) -> String {
        let mark = if self.is_hit((word, place)) { " hit' title='wrong" } else { "" };
        format!("<td class='suit{word}{mark}'>{}{}</td>", char::from(b'A' + word as u8), place + 1)
    }

    fn summary(&self) -> String {
        let mut lengths = String::new();
        for (length, _) in self.interleaver.strips() {
            lengths += &format!("{}{length}", if lengths.is_empty() { "" } else { " or " });
        }
        format!(
            "<p class='story'>A toy frame of {} bits, with <var>T</var> = {} and <b>strips of length \
             {lengths}</b>. Suppose the worst: all of inner word {} comes out wrong (the dark symbols).</p>",
            self.design.latency_bits(),
            self.design.outer().radius(),
            self.wrong_word + 1
        )
    }

    fn inner_grid(&self) -> String {
        let mut html =
            String::from("<table class='deal hands'><caption>Inner words, a column each</caption><tr>");
        for word in 0..self.inner_words {
            html += &format!("<th scope='col'>{}</th>", word + 1);
        }
        for slot in 0..self.slots {
            html += "</tr><tr>";
            for word in 0..self.inner_words {
                html += &self.cell(self.interleaver.source(word, slot));
            }
        }
        html + "</tr></table>"
    }

    fn outer_grid(&self) -> String {
        let outer = self.design.outer();
        let mut html = String::from("<table class='deal deck'><caption>Outer words, a row each</caption>");
        for word in 0..self.design.outer_words() {
            html += "<tr>";
            let mut hits = 0;
            for place in 0..outer.length() {
                html += &self.cell((word, place));
                hits += u32::from(self.is_hit((word, place)));
            }
            let fate = if hits > outer.radius() { "lost" } else { "saved" };
            html += &format!("<th scope='row' class='{fate}'>{hits}&nbsp;wrong: {fate}</th></tr>");
        }
        html + "</table>"
    }
}

fn show() -> AnyView {
    let (app, outer_words, wrong_word) =
        (App::current(), watch(LessonSetting::InterleavedWords), watch(LessonSetting::WrongWord));
    let frame =
        move || ToyFrame::new(outer_words.get(), wrong_word.get()).expect("every M on offer balances");
    let corrupt_next = move || {
        let frame = frame();
        choose(app, LessonSetting::WrongWord, f64::from((frame.wrong_word + 1) % frame.inner_words + 1));
    };
    let grids = move || {
        let frame = frame();
        frame.outer_grid() + &frame.inner_grid()
    };
    group(
        "card",
        vec![
            group(
                "options",
                vec![
                    segments(OUTER_WORDS, LessonSetting::InterleavedWords, &[]),
                    button("", "Corrupt the next inner word", Box::new(corrupt_next)),
                ],
            ),
            caption(Box::new(move || frame().summary())),
            markup(Box::new(grids)),
        ],
    )
}
