//! Lesson 0: what a code is, and why its failures are the tail of a binomial law.

use fec_model::design::{Design, OuterCode};
use fec_model::link::Link;
use fec_model::units::Axis as Unit;
use leptos::prelude::*;

use super::Lesson;
use super::estimate::outer_word_bars;
use super::parts::{caption, chart, group, slider, tiles, watch};
use crate::app::App;
use crate::chart_kit::{Axis, Plot, Rule};
use crate::data::Load;
use crate::format;
use crate::state::lessons::LessonSetting;
use crate::widgets::Label;

pub const LESSON: Lesson = Lesson {
    tab: "Codes",
    title: "What a code does",
    text: "<p>Noise flips a few of the bits that a link sends. A <b>code</b> adds extra bits, with which the receiver \
        finds and repairs them. The simplest is one <b>parity bit</b> that makes the number of ones even: 1011 is sent \
        as 1011<b>1</b>, and any single flip shows.</p>\
        <p>A <b>Reed-Solomon</b> code works on symbols of 10 bits. A <b>codeword</b> has <var>N</var> symbols, of which \
        2<var>T</var> are parity, and any <var>T</var> wrong symbols are repaired. With more, the word is lost.</p>\
        <p>If bits are wrong independently, the number of wrong symbols is binomial. The <b>codeword error rate</b>, \
        CER, is its tail past <var>T</var>. The price is the <b>rate</b>, the share of the symbols that carry data.</p>\
        <p class='try'>Find the smallest <var>T</var> with a CER below 1e-12, which is one word in 10¹². Then double \
        the wrong bits.</p>",
    show,
};

const RADIUS: Label = Label {
    symbol: "T",
    name: "repaired",
    help: "The wrong symbols that a codeword survives. Ethernet's KP4 code has T = 15.",
};
const WRONG: Label =
    Label::new("Wrong bits", "How many of 1,000 bits arrive wrong, on average: the pre-FEC bit error rate.");

/// The code with KP4's length, and the SNR at which the line has the reader's BER.
fn example(radius: f64, per_thousand: f64) -> (Design, f64) {
    let outer = OuterCode::new(OuterCode::KP4.length(), radius as u32, OuterCode::KP4.symbol_bits());
    let design = outer.and_then(|outer| Design::new(outer, None, 1)).expect("every T on offer is valid");
    (
        design,
        Unit::PreFecBer.to_snr_of(per_thousand / 1000.0, &design).expect("every BER on offer has an SNR"),
    )
}

fn show() -> AnyView {
    let (app, radius, wrong) =
        (App::current(), watch(LessonSetting::Radius), watch(LessonSetting::WrongBits));
    let now = move || example(radius.get(), wrong.get());
    let controls = vec![
        slider(RADIUS, LessonSetting::Radius, |radius| radius.to_string()),
        slider(WRONG, LessonSetting::WrongBits, |per_thousand| format!("{per_thousand:.2} ‰")),
    ];
    group(
        "stack large",
        vec![
            group("card", vec![group("options", controls), caption(Box::new(move || figures(app, now())))]),
            chart(Box::new(move || plot(app, now()))),
        ],
    )
}

fn figures(app: App, (design, snr_db): (Design, f64)) -> String {
    let cer = app.data.estimate(design, Link::default(), |estimator| estimator.cer(snr_db));
    tiles(&[
        ("Code", design.outer().to_string()),
        ("Parity symbols", (2 * design.outer().radius()).to_string()),
        ("Rate", format::fixed(design.rate(), 3)),
        ("Codeword error rate", cer.ready().map_or(format::NONE.into(), |cer| format::scientific(*cer))),
    ])
}

fn plot(app: App, (design, snr_db): (Design, f64)) -> Plot {
    let bars = app.data.estimate(design, Link::default(), |estimator| outer_word_bars(estimator, snr_db, 25));
    Plot {
        name: "learn-codeword".into(),
        title: "Wrong symbols in one codeword".into(),
        x: Axis::count("Wrong symbols, y").between(-0.6, 24.6).keyed("y"),
        y: Axis::log("Probability").between(1e-20, 1.0).keyed("probability"),
        rules: vec![Rule::Vertical(f64::from(design.outer().radius()) + 0.5, String::new())],
        notes: vec![format!("{design}, with independent errors.")],
        series: if let Load::Ready(series) = bars { series } else { Vec::new() },
        ..Plot::default()
    }
}
