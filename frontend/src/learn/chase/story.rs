//! What happens to the word at each stage, in words.

use fec_model::codes::WordTrace;

use super::{RADIUS, Stage, WordOutcome, errors};
use crate::learn::parts::counted;

/// A paragraph on `word` at `stage`. `saved_from` is the J from which it comes out right, if any does.
pub fn tell(word: &WordTrace, stage: Stage, saved_from: Option<u32>) -> String {
    let patterns = word.attempts.len();
    let text = match stage {
        Stage::Received => format!(
            "The sign of each LLR gives a hard decision, and its size says how sure that is. Here the noise \
             has corrupted <b>{}</b>. The decoder never sees the row that was sent.",
            counted(errors(word, &word.hard), "bit")
        ),
        Stage::Weakest => {
            let mut list = String::new();
            for &position in &word.test_positions {
                let comma = if list.is_empty() { "" } else { ", " };
                list += &format!("{comma}<b>bit {}</b> ({:.2})", position + 1, word.llrs[position].abs());
            }
            format!("The shortest bars are the likeliest errors, and become the test bits: {list}.")
        }
        Stage::Patterns => format!(
            "Each test bit is either kept or flipped, in every combination. That makes <b>{patterns} test \
             words</b>, the first of them the hard decisions as they are."
        ),
        Stage::Candidates => format!(
            "The algebraic decoder looks for a codeword within <var>t</var> = {RADIUS} flip of each test \
             word. It finds one for <b>{} of the {patterns}</b>. Two test words may lead to the same one.",
            word.attempts.iter().filter(|attempt| attempt.differences.is_some()).count()
        ),
        Stage::Weights => "A candidate's <b>analog weight</b> adds up the |LLR| of the bits where it \
            overrules the hard decisions. A doubtful bit is cheap, a sure one costly, and a flip that the \
            decoder undid is free."
            .to_owned(),
        Stage::Winner => verdict(word, saved_from),
    };
    format!("<p class='story'>{text}</p>")
}

fn verdict(word: &WordTrace, saved_from: Option<u32>) -> String {
    let before = counted(errors(word, &word.hard), "wrong bit");
    let after = errors(word, &word.decoded);
    let (name, why) = match WordOutcome::of(word) {
        WordOutcome::Clean => ("Clean", "The hard decisions are a codeword already, with weight 0."),
        WordOutcome::Easy => ("Corrected", "The algebraic decoder would have managed this one alone."),
        WordOutcome::Corrected => (
            "Corrected",
            "The lightest candidate is the word sent, which the algebraic decoder alone would miss.",
        ),
        WordOutcome::Failed => ("Not decoded", "There is no candidate, so the hard decisions stand."),
        WordOutcome::Miscorrected if was_listed(word) => (
            "Miscorrected",
            "The word sent is a candidate, but the noise made another one lighter. No <var>J</var> saves it.",
        ),
        WordOutcome::Miscorrected => {
            ("Miscorrected", "No test pattern led to the word sent, so another one won.")
        }
    };
    let hope = match saved_from {
        _ if after == 0 || was_listed(word) => String::new(),
        Some(test_bits) => format!(" <var>J</var> = {test_bits} saves it."),
        None => " No <var>J</var> on offer saves it.".to_owned(),
    };
    let alone = after == 0 && word.wrong_symbols > 0;
    let aside = if alone { ": an MSB is wrong although its LSB is right" } else { "" };
    format!(
        "<b>{name}.</b> {why}{hope} <br>It came in with {before} and goes out with {after}. That leaves \
         <var>U</var> = {} of data{aside}.",
        counted(word.wrong_symbols, "wrong PAM4 symbol")
    )
}

/// Whether the word that was sent is among the candidates.
fn was_listed(word: &WordTrace) -> bool {
    word.attempts.iter().filter_map(|attempt| attempt.differences.as_ref()).any(|differences| {
        (0..word.sent.len()).all(|bit| differences.contains(&bit) == (word.hard[bit] != word.sent[bit]))
    })
}
