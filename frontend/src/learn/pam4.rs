//! Lesson 1: the four levels under noise, and the two ways to label them.

use fec_model::channel::{Channel, LEVELS, Labelling};
use fec_model::codes::WordTrace;
use leptos::prelude::*;

use super::Lesson;
use super::parts::{caption, group, markup, snr_slider, tiles, watch};
use crate::format;
use crate::state::lessons::LessonSetting;

pub const LESSON: Lesson = Lesson {
    tab: "PAM4",
    title: "Four levels, two labellings",
    text: "<p>A <b>PAM4</b> symbol is one of four voltages, and carries two bits, the <b>MSB</b> and the <b>LSB</b>. \
        Gaussian noise moves it, and the receiver takes the nearest level. The <b>SNR</b> is the signal's power over the \
        noise's. It is given in <b>dB</b>, 10·log₁₀ of that ratio, so 3 dB more means half the noise power.</p>\
        <p>Nearly every error is to a neighbouring level. With <b>Gray labels</b> that changes one bit, which may be \
        either, so a code has to protect both. That scheme is called <b>BICM</b>.</p>\
        <p>With <b>natural labels</b> it always changes the LSB. Repair that, and two levels remain for the MSB, twice as \
        far apart. So a code need protect only the LSBs. That is multilevel coding, <b>MLC</b>.</p>\
        <p class='try'>Move the SNR, and see how much rarer a wrong MSB is than a wrong symbol, once the \
        LSB is known.</p>",
    show,
};

/// The samples are the data symbols of one word of this code, before decoding.
const SAMPLED: &str = "bicm-n410-b9-t1-j0";
/// The picture covers amplitudes up to this far from 0.
const REACH: f64 = 5.0;
/// The height of a band of labels, in pixels.
const BAND: usize = 23;

fn show() -> AnyView {
    let snr_db = watch(LessonSetting::ChannelSnr);
    group(
        "card",
        vec![
            group("options", vec![snr_slider(LessonSetting::ChannelSnr)]),
            caption(Box::new(move || figures(Channel::new(snr_db.get())))),
            markup(Box::new(move || picture(snr_db.get()))),
        ],
    )
}

fn figures(channel: Channel) -> String {
    tiles(&[
        ("Noise, σ", format::fixed(channel.sigma(), 3)),
        ("Symbol error rate", format::scientific(channel.symbol_error_rate())),
        ("Gray bit error rate", format::scientific(channel.gray_bit_error_rate())),
        ("MSB error rate, LSB known", format::scientific(channel.msb_error_rate())),
    ])
}

/// Where an amplitude lies, in percent of the picture's width.
fn across(amplitude: f64) -> f64 {
    50.0 + 50.0 * amplitude / REACH
}

fn picture(snr_db: f64) -> String {
    let mut svg = String::from(
        "<svg class='pam4' height='470' role='img' aria-label='The spread of the four levels, and their \
         labels from the lowest up. Gray: 00, 01, 11, 10. Natural: 00, 01, 10, 11.'>\
         <text y='14' class='heading'>What arrives for each level</text>",
    );
    svg += &densities(Channel::new(snr_db));
    for pair in LEVELS.windows(2) {
        let x = across((pair[0] + pair[1]) / 2.0);
        svg += &format!("<line x1='{x}%' x2='{x}%' y1='24' y2='230'/>");
    }
    svg += &samples(snr_db);
    for (top, labelling, heading) in
        [(282, Labelling::Gray, "Gray labels"), (353, Labelling::Natural, "Natural labels")]
    {
        svg += &band_heading(top, heading);
        for (place, name) in ["MSB", "LSB"].into_iter().enumerate() {
            svg += &band(top + place * BAND, name, &[0, 1, 2, 3], labelling, place);
        }
    }
    svg += &band_heading(424, "The natural MSB, once the LSB is known");
    svg += &band(424, "LSB 0", &[0, 2], Labelling::Natural, 0);
    svg += &band(424 + BAND, "LSB 1", &[1, 3], Labelling::Natural, 0);
    svg + "</svg>"
}

/// A bell for each level, scaled to the same height at any SNR.
fn densities(channel: Channel) -> String {
    let mut svg = String::new();
    for level in LEVELS {
        svg += "<svg y='24' height='122' viewBox='0 0 100 1' preserveAspectRatio='none'><path d='M0 1";
        for step in -125..=125 {
            let amplitude = REACH * f64::from(step) / 125.0;
            let height = channel.density(level, amplitude) / channel.density(level, level);
            svg += &format!(" {:.1} {:.3}", across(amplitude), 1.0 - height);
        }
        let (x, name) = (across(level), format::signed(level, 0));
        svg += &format!(" 100 1'/></svg><text x='{x}%' y='139' class='level'>{name}</text>");
    }
    svg
}

/// Simulated symbols: a dot for each that is read rightly, and a cross for each that is not.
fn samples(snr_db: f64) -> String {
    let code = SAMPLED.parse().expect("the sampled code is valid");
    let (word, count) = (WordTrace::new(code, snr_db, 1), code.information_symbols() as usize);
    let (mut svg, mut wrong) = (String::new(), 0_usize);
    for symbol in 0..count {
        let (x, y) = (across(word.received[symbol]), 156 + 70 * symbol / count);
        let bits = 2 * symbol..2 * symbol + 2;
        svg += &if word.hard[bits.clone()] == word.sent[bits] {
            format!("<circle cx='{x:.2}%' cy='{y}' r='2'/>")
        } else {
            wrong += 1;
            format!("<text x='{x:.2}%' y='{y}' class='slip'>×</text>")
        };
    }
    svg + &format!(
        "<text x='50%' y='247' class='count'>{count} simulated symbols, {wrong} read wrongly (×)</text>"
    )
}

fn band_heading(top: usize, text: &str) -> String {
    format!("<text y='{}' class='heading'>{text}</text>", top - 7)
}

/// The bit at `place` in the label of each of `levels`, over the amplitudes that are nearest to it.
fn band(top: usize, name: &str, levels: &[usize], labelling: Labelling, place: usize) -> String {
    let (mut svg, mut left, middle) = (String::new(), 0.0, top + BAND / 2 - 1);
    for (index, &level) in levels.iter().enumerate() {
        let right = levels.get(index + 1).map_or(100.0, |&next| across((LEVELS[level] + LEVELS[next]) / 2.0));
        let (x, width, bit) = (across(LEVELS[level]), right - left, labelling.labels()[level][place]);
        svg += &format!(
            "<g class='bit{bit}'><rect x='{left}%' y='{top}' width='{width}%' height='{}'/>\
             <text x='{x}%' y='{middle}'>{bit}</text></g>",
            BAND - 2
        );
        left = right;
    }
    svg + &format!("<text x='6' y='{middle}' class='name'>{name}</text>")
}
