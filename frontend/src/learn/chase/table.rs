//! The word as a table: a column for each bit, and a row for each thing that is known of it so far.

use fec_model::codes::{Attempt, WordTrace};
use fec_model::design::InnerCode;

use super::{SNR_DB, Stage};

/// Bars stop at this |LLR|, so that a few very sure bits do not flatten the rest.
const TALLEST: f64 = 10.0;

/// The table of `word` at `stage`, and the key to its marks.
pub fn draw(word: &WordTrace, code: InnerCode, stage: Stage) -> String {
    let bar = |bit: usize| {
        let size = word.llrs[bit].abs();
        // Three digits fit a column.
        let decimals = if size < 9.995 { 2 } else { 1 };
        format!("<small>{size:.decimals$}</small><i style='height:{:.2}em'></i>", 0.5 * size.min(TALLEST))
    };
    let table = Table { word, stage };
    let mut html = format!(
        "<table class='word'><caption>MLC {code}, at {SNR_DB} dB. Bits 1 to {} are LSBs of data, and the \
         rest are parity. Bars stop at {TALLEST}.</caption>",
        code.dimension()
    );
    html += &table.row("places", "Bit", &|bit| (bit + 1).to_string(), "");
    html += &table.row("sent", "Sent", &|bit| word.sent[bit].to_string(), "");
    html += &table.row("bars", "|LLR|", &bar, "");
    let heading = if stage >= Stage::Weights { "Weight" } else { "" };
    html += &table.row("hard", "Hard", &|bit| table.checked(&word.hard, bit), heading);
    if stage >= Stage::Patterns {
        for (index, attempt) in word.attempts.iter().enumerate() {
            html += &table.attempt(index, attempt);
        }
    }
    if stage == Stage::Winner {
        html += &table.row("output", "Out", &|bit| table.checked(&word.decoded, bit), "");
    }
    html += "</table><p class='key'><span><b class='wrong'>1</b> not as sent</span>";
    for (from, entry) in [
        (Stage::Patterns, "<span><b class='flipped'>1</b> flipped by the test pattern</span>"),
        (Stage::Candidates, "<span><b class='repaired'>1</b> flipped by the algebraic decoder</span>"),
        (Stage::Weights, "<span>Weights are summed before rounding.</span>"),
    ] {
        html += if stage >= from { entry } else { "" };
    }
    html + "</p>"
}

struct Table<'a> {
    word: &'a WordTrace,
    stage: Stage,
}

impl Table<'_> {
    fn row(&self, class: &str, name: &str, cell: &dyn Fn(usize) -> String, last: &str) -> String {
        let mut html = format!("<tr class='{class}'><th scope='row'>{name}</th>");
        for bit in 0..self.word.sent.len() {
            let tested = self.stage >= Stage::Weakest && self.word.test_positions.contains(&bit);
            html += if tested { "<td class='tested'>" } else { "<td>" };
            html += &cell(bit);
            html += "</td>";
        }
        html + "<td class='weight'>" + last + "</td></tr>"
    }

    /// One of `bits`, marked if it is not as sent.
    fn checked(&self, bits: &[u8], bit: usize) -> String {
        marked(bits[bit], if bits[bit] == self.word.sent[bit] { "" } else { "wrong" })
    }

    /// A test word, or the candidate that it has become.
    fn attempt(&self, index: usize, attempt: &Attempt) -> String {
        let candidate = attempt.differences.as_ref().filter(|_| self.stage >= Stage::Candidates);
        let cell = |bit: usize| {
            let flipped = attempt.flipped.contains(&bit);
            let differs = candidate.map_or(flipped, |differences| differences.contains(&bit));
            let class = match (flipped, differs) {
                (false, false) => "",
                (false, true) => "repaired",
                (true, false) => "flipped repaired",
                (true, true) => "flipped",
            };
            marked(self.word.hard[bit] ^ u8::from(differs), class)
        };
        let (class, last) = match (self.stage, candidate) {
            (Stage::Patterns, _) => ("test", String::new()),
            (_, None) => ("test failed", "fails".to_owned()),
            (Stage::Candidates, _) => ("test", "found".to_owned()),
            (stage, _) => {
                let won = stage == Stage::Winner && self.word.winner == Some(index);
                (if won { "test winner" } else { "test" }, format!("{:.2}", attempt.analog_weight))
            }
        };
        self.row(class, &format!("<span>Test </span>{}", index + 1), &cell, &last)
    }
}

fn marked(bit: u8, class: &str) -> String {
    if class.is_empty() { bit.to_string() } else { format!("<b class='{class}' title='{class}'>{bit}</b>") }
}
