//! Lesson 6: a DFE turns an error into a burst, precoding cuts that to two errors, and interleaving spreads it.

use fec_model::channel::{LEVELS, LineTrace};
use fec_model::settings;
use leptos::prelude::*;

use super::Lesson;
use super::parts::{button, caption, counted, group, markup, next_seed, segments, watch};
use crate::app::App;
use crate::format;
use crate::state::lessons::LessonSetting;

pub const LESSON: Lesson = Lesson {
    tab: "Bursts",
    title: "One error becomes a burst",
    text: "<p>A real line adds a share of each symbol to the next, the <b>post-cursor</b>. A decision-feedback \
        equaliser, <b>DFE</b>, subtracts it, using its last decision. If that was wrong, it pushes the next symbol the \
        other way, and errors come in a <b>burst</b>: too high, too low, too high.</p>\
        <p>With <b>precoding</b>, the data is the sum of two neighbouring symbols, modulo 4. Up and down \
        cancel, which leaves an error where the burst begins and one after it ends. The price is that a \
        lone error becomes two.</p>\
        <p><b>Interleaving</b> lets <var>I</var> inner words take turns on the line, so that each gets only \
        a share of the burst.</p>\
        <p class='try'>Turn precoding on, and then raise the line interleaver until every word is saved. For this \
        first burst, neither is enough alone.</p>",
    show,
};

/// The post-cursor, and so the DFE's tap.
const ISI: f64 = 0.8;
/// High enough that the picture mostly holds one error and what follows from it.
const SNR_DB: f64 = 17.0;
/// The inner words on the line, and the symbols in each.
const WORDS: usize = 4;
const LENGTH: usize = 8;
const SYMBOLS: usize = WORDS * LENGTH;
/// The number of wrong symbols that a word can correct.
const RADIUS: usize = 1;

/// A stretch of line, as the reader has set it up.
struct Stretch {
    trace: LineTrace,
    precode: bool,
    interleave: usize,
}

impl Stretch {
    fn new(seed: u64, precode: bool, interleave: usize) -> Self {
        Self { trace: LineTrace::new(ISI, SNR_DB, SYMBOLS, seed), precode, interleave }
    }

    fn is_misread(&self, place: usize) -> bool {
        self.trace.decided[place] != self.trace.sent[place]
    }

    /// The data that is delivered from this place on the line, and whether it is wrong.
    fn delivered(&self, place: usize) -> (u8, bool) {
        match self.precode {
            true => (self.trace.delivered[place], self.trace.delivered[place] != self.trace.data[place]),
            false => (self.trace.decided[place], self.is_misread(place)),
        }
    }

    fn word_at(&self, place: usize) -> usize {
        LineTrace::source(place, WORDS, LENGTH, self.interleave).0
    }

    /// Whether its wrong decisions are one run of three or more, clear of both ends.
    fn is_one_burst(&self) -> bool {
        let wrong: Vec<usize> = (0..SYMBOLS).filter(|&place| self.is_misread(place)).collect();
        matches!(wrong[..], [first, _, .., last] if last - first + 1 == wrong.len() && first > 1 && last + 2 < SYMBOLS)
    }

    /// The wrong symbols in each word.
    fn hits(&self) -> [usize; WORDS] {
        let mut hits = [0; WORDS];
        (0..SYMBOLS).for_each(|place| hits[self.word_at(place)] += usize::from(self.delivered(place).1));
        hits
    }

    fn summary(&self) -> String {
        let (hits, misread) = (self.hits(), (0..SYMBOLS).filter(|&place| self.is_misread(place)).count());
        let fate = match hits.iter().filter(|&&hits| hits > RADIUS).count() {
            0 => "every word is saved".to_owned(),
            1 => "1 word is lost".to_owned(),
            lost => format!("{lost} words are lost"),
        };
        format!(
            "<p class='story'>With a tap of {ISI} at {SNR_DB} dB, the DFE misreads <b>{}</b>. The data has \
             <b>{}</b>. Each toy word survives {RADIUS}, so <b>{fate}</b>.</p>",
            counted(misread, "symbol"),
            counted(hits.iter().sum(), "wrong symbol"),
        )
    }

    /// The slicer's input as SVG. A right decision is a dot, and a wrong one is a cross with a line to the level sent.
    fn slicer(&self) -> String {
        let height = |amplitude: f64| 108.0 - 17.0 * amplitude.clamp(-5.0, 5.0);
        let mut svg = String::from(
            "<svg class='pam4 slicer' height='200' role='img' aria-label='What the slicer sees of each symbol. \
             In a burst, the errors go up and down in turn.'>\
             <text y='14' class='heading'>After the DFE: ○ sent, × misread</text>",
        );
        for pair in LEVELS.windows(2) {
            let y = height((pair[0] + pair[1]) / 2.0);
            svg += &format!("<line x2='100%' y1='{y}' y2='{y}'/>");
        }
        for (number, level) in LEVELS.into_iter().enumerate() {
            svg += &format!("<text x='-8' y='{}' class='name'>{number}</text>", height(level));
        }
        for place in 0..SYMBOLS {
            let x = format::fixed(100.0 * (place as f64 + 0.5) / SYMBOLS as f64, 2);
            let (y, sent) =
                (height(self.trace.equalised[place]), height(LEVELS[usize::from(self.trace.sent[place])]));
            svg += &match self.is_misread(place) {
                true => format!(
                    "<line x1='{x}%' x2='{x}%' y1='{sent}' y2='{y:.1}' class='pull'/>\
                     <circle cx='{x}%' cy='{sent}' r='4' class='sent'/><text x='{x}%' y='{y:.1}' class='slip'>×</text>"
                ),
                false => format!("<circle cx='{x}%' cy='{y:.1}' r='3'/>"),
            };
        }
        svg + "</svg>"
    }

    /// The decisions, the data, and each word's share of it, a column for each place on the line.
    fn rows(&self) -> String {
        let symbol_cell = |word: usize, (value, is_wrong): (u8, bool)| {
            format!("<td class='suit{word}{}'>{value}</td>", if is_wrong { " hit' title='wrong" } else { "" })
        };
        let row = |class: &str, name: &str, cell: &dyn Fn(usize) -> String, last: &str| {
            let cells: String = (0..SYMBOLS).map(cell).collect();
            format!("<tr class='{class}'><th scope='row'>{name}</th>{cells}{last}</tr>")
        };
        let mut html = String::from("<table class='deal line' aria-label='Each symbol on the line'>");
        html += &row(
            "decided",
            "DFE",
            &|place| symbol_cell(4, (self.trace.decided[place], self.is_misread(place))),
            "<td class='fate'></td>",
        );
        html += &row(
            "data",
            "Data",
            &|place| symbol_cell(self.word_at(place), self.delivered(place)),
            "<td class='fate'></td>",
        );
        for (word, hits) in self.hits().into_iter().enumerate() {
            let own = |place| match self.word_at(place) == word {
                true => symbol_cell(word, self.delivered(place)),
                false => "<td></td>".to_owned(),
            };
            let fate = if hits > RADIUS { "lost" } else { "saved" };
            let name = format!("<span>Word </span>{}", char::from(b'A' + word as u8));
            html += &row(
                "share",
                &name,
                &own,
                &format!("<td class='fate {fate}'><span>{hits} wrong: </span>{fate}</td>"),
            );
        }
        html + "</table>"
    }
}

fn show() -> AnyView {
    let app = App::current();
    let [seed, precode, interleave] =
        [LessonSetting::Burst, LessonSetting::Precode, LessonSetting::Interleave].map(watch);
    let stretch = move || Stretch::new(seed.get() as u64, precode.get() > 0.0, interleave.get() as usize);
    let another =
        move || next_seed(app, LessonSetting::Burst, &|seed| Stretch::new(seed, false, 1).is_one_burst());
    let controls = vec![
        segments((&settings::PRECODE).into(), LessonSetting::Precode, &["Off", "On"]),
        segments((&settings::INTERLEAVE).into(), LessonSetting::Interleave, &[]),
        button("", "Another burst", Box::new(another)),
    ];
    let pictures = move || {
        let stretch = stretch();
        stretch.slicer() + &stretch.rows()
    };
    group(
        "card bursts",
        vec![
            group("options", controls),
            caption(Box::new(move || stretch().summary())),
            markup(Box::new(pictures)),
        ],
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::lessons::LessonSettings;

    fn needs_both(seed: u64) -> bool {
        let is_saved = |precode, interleave| {
            Stretch::new(seed, precode, interleave).hits().iter().all(|&hits| hits <= RADIUS)
        };
        Stretch::new(seed, false, 1).is_one_burst()
            && !is_saved(true, 1)
            && (1..=WORDS).all(|interleave| !is_saved(false, interleave))
            && (2..=WORDS).all(|interleave| is_saved(true, interleave))
    }

    #[test]
    fn the_first_burst_needs_both_remedies() {
        let first = LessonSettings::default().value(LessonSetting::Burst) as u64;
        assert!(needs_both(first), "try {:?}", (0..100_000).find(|&seed| needs_both(seed)));
    }
}
