//! The proposals of importance sampling: Markov chains that *plant* [error events](super::events) on a stretch, which
//! means that they draw levels and noise that cause those events.
//!
//! Some plant evenly, and differ in how many events they add and how long those are. Others plant on one inner word
//! of the stretch, or on a few neighbours, so that those fail while the rest stay clean. Under MLC the last ones plant
//! errors of two levels, which leave the MSB wrong however well the word is decoded.

use std::array;

use super::events::{ERRORS, Events};

/// For each even proposal: what it adds to the square root of the number of events in a stretch, so that
/// neighbouring proposals overlap alike at any SNR; and the power to which it raises the probability that an event
/// goes on. The first adds nothing, which keeps every weight bounded.
const EVEN: [(f64, f64); 16] = [
    (0.0, 1.0),
    (0.6, 1.0),
    (1.0, 1.0),
    (1.5, 1.0),
    (2.1, 1.0),
    (2.8, 1.0),
    (3.6, 1.0),
    (0.8, 0.5),
    (1.4, 0.5),
    (2.2, 0.5),
    (3.0, 0.5),
    (0.8, 0.2),
    (1.5, 0.2),
    (2.2, 0.2),
    (0.8, 0.07),
    (0.7, 0.025),
];

/// For each kind of proposal on neighbouring words: how many words, and what it adds to the square root of the number
/// of errors in each. A kind has one proposal for each word that can be the first.
const ON_WORDS: [(usize, f64); 8] =
    [(1, 1.1), (1, 1.8), (1, 2.6), (2, 1.1), (2, 1.8), (3, 1.1), (3, 1.8), (4, 1.1)];

/// With more errors than this in a word on the true line, words fail often enough without those proposals.
const MANY_ERRORS_IN_A_WORD: f64 = 5.0;

/// The events in a stretch, for each proposal with errors of two levels.
const TWO_LEVEL_EVENTS: [f64; 2] = [1.5, 4.0];

/// The kinds of proposal. The first is the true law.
pub(super) const KINDS: usize = FIRST_TWO_LEVEL + TWO_LEVEL_EVENTS.len();

/// The first kind with errors of two levels.
pub(super) const FIRST_TWO_LEVEL: usize = EVEN.len() + ON_WORDS.len();

/// A value for each kind of proposal.
pub(super) type ByKind = [f32; KINDS];

/// No proposal starts an event at a symbol with a higher probability than this.
const MOST_STARTS: f64 = 0.4;

/// The probabilities of one symbol's steps, between the first `S` of the [`ERRORS`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Steps<const S: usize> {
    /// By the error before, and the error after.
    pub between: [[f32; S]; S],
    /// From no error to none, with a [near miss](Events::near_miss) on a given side. With those two, a row adds up to 1.
    pub near_miss: f32,
}

/// One proposal.
#[derive(Debug, Clone)]
pub(super) struct Proposal<const S: usize> {
    pub kind: usize,
    /// By the class of the symbol's word: see [`WordClasses`].
    pub steps: Vec<Steps<S>>,
}

/// How proposals tell the inner words of a stretch apart. The class of a word is its place in its group, plus
/// `depth` times the number of that group, which is counted modulo `groups`.
#[derive(Debug, Clone, Copy)]
pub(super) struct WordClasses {
    pub depth: usize,
    pub groups: usize,
    /// The symbols of a stretch.
    pub symbols: usize,
}

impl WordClasses {
    pub fn count(&self) -> usize {
        self.depth * self.groups
    }

    /// The class of the symbol that comes so many after one of this class, within a group.
    pub fn ahead(&self, class: usize, symbols: usize) -> usize {
        class / self.depth * self.depth + (class + symbols) % self.depth
    }
}

/// The proposals whose errors are of one level.
pub(super) fn one_level(events: &Events, classes: WordClasses) -> Vec<Proposal<3>> {
    let (symbols, stay) = (classes.symbols as f64, events.stay_probability());
    let usual = symbols * events.start_probability();
    let even = EVEN.into_iter().enumerate().map(|(kind, (added, power))| {
        // The longer events are, the fewer natural ones they resemble.
        let count = added * (2.0 * usual.sqrt() * power + added);
        let steps = alternating(events, count / symbols, libm::pow(stay, power));
        Proposal { kind, steps: vec![steps; classes.count()] }
    });
    let mut proposals: Vec<_> = even.collect();
    for (index, (words, added)) in ON_WORDS.into_iter().enumerate() {
        let is_part = words < classes.depth || (words == classes.depth && classes.groups > 1);
        if !is_part || usual / classes.count() as f64 > MANY_ERRORS_IN_A_WORD {
            continue;
        }
        let by_place = on_words(events, classes, words, added);
        let firsts = if words < classes.depth { 0..classes.depth } else { 0..1 };
        for (group, first) in
            (0..classes.groups).flat_map(|group| firsts.clone().map(move |first| (group, first)))
        {
            let steps = |class: usize| {
                let (start, stay) = by_place[(class + classes.depth - first) % classes.depth];
                alternating(events, if class / classes.depth == group { start } else { 0.0 }, stay)
            };
            proposals.push(Proposal {
                kind: EVEN.len() + index,
                steps: (0..classes.count()).map(steps).collect(),
            });
        }
    }
    proposals
}

/// The steps of events whose errors alternate in sign. `errors` is the probability that a wrong decision begins.
/// Half of what is planted stays short of an error, so events start twice as often.
fn alternating(events: &Events, errors: f64, stay: f64) -> Steps<3> {
    let starts = (2.0 * errors).min(MOST_STARTS);
    let near_miss = if events.near_miss(1).is_some() { starts / 4.0 } else { 0.0 };
    let start = starts / 2.0 - near_miss;
    let between = [[1.0 - starts, start, start], [1.0 - stay, 0.0, stay], [1.0 - stay, stay, 0.0]];
    Steps { between: between.map(|row| row.map(|p| p as f32)), near_miss: near_miss as f32 }
}

/// For each place in a group: the probability that an error begins there, and that one goes on into it, for a
/// proposal on the first `words` places.
///
/// An event's probability is multiplied by a factor for each error that it leaves in those words. That decides
/// whether they share a few long events or have short ones each. The factor is raised until they have their errors.
fn on_words(events: &Events, classes: WordClasses, words: usize, added: f64) -> Vec<(f64, f64)> {
    let (depth, start, stay) = (classes.depth, events.start_probability(), events.stay_probability());
    let symbols_in_word = (classes.symbols / classes.count()) as f64;
    let tilted = |factor: f64| {
        let is_chosen = |place: usize| f64::from(place < words);
        let factor_at = |place: usize| if place < words { factor } else { 1.0 };
        // After an error at each place: the weight of all ways to go on, and the chosen words' errors still to come.
        let (mut weights, mut errors, mut stays) = (vec![1.0; depth], vec![0.0; depth], vec![0.0; depth]);
        for place in (0..depth * 40usize.div_ceil(depth).max(2)).rev().map(|step| step % depth) {
            let next = (place + 1) % depth;
            // Precoding leaves an error where an event begins and one just after it, and none in between.
            let (on, off) = if events.precode { (1.0, factor_at(next)) } else { (factor_at(next), 1.0) };
            let onward = stay * on * weights[next];
            weights[place] = (1.0 - stay) * off + onward;
            stays[next] = onward / weights[place];
            let wrong_next = if events.precode { 1.0 - stays[next] } else { stays[next] };
            errors[place] = wrong_next * is_chosen(next) + stays[next] * errors[next];
        }
        let starts: Vec<f64> =
            (0..depth).map(|place| start * (factor_at(place) * weights[place] - 1.0).max(0.0)).collect();
        let total: f64 = (0..depth).map(|place| starts[place] * (is_chosen(place) + errors[place])).sum();
        (starts, stays, symbols_in_word * total / words as f64)
    };
    let usual = symbols_in_word * start * if events.precode { 2.0 } else { 1.0 / (1.0 - stay) };
    let wanted = added * (2.0 * usual.sqrt() + added);
    // A larger factor would let one event run round the group again and again, as the even proposals do already.
    let endless = (libm::log(0.3) - depth as f64 * libm::log(stay)) / words as f64;
    let (mut low, mut high) = (0.0, if events.precode { 100.0 } else { endless.clamp(0.05, 100.0) });
    for _ in 0..16 {
        let middle = (low + high) / 2.0;
        *(if tilted(libm::exp(middle)).2 > wanted { &mut high } else { &mut low }) = middle;
    }
    let (starts, stays, errors) = tilted(libm::exp(high));
    starts.iter().zip(stays).map(|(start, stay)| (start * wanted / errors.max(1e-300), stay)).collect()
}

/// The proposals whose events have a symbol that is delivered two levels off, with any errors about it.
pub(super) fn two_level(events: &Events, classes: WordClasses) -> Vec<Proposal<5>> {
    let is_two_off = |from: i32, to: i32| (to + if events.precode { from } else { 0 }).abs() == 2;
    let natural = ERRORS.map(|from| ERRORS.map(|to| events.natural_weight(from, to)));
    // The weight of all ways to go on after each error: of any, and of those that have such a symbol yet to come.
    let (mut any, mut wanted) = ([1.0; 5], [0.0; 5]);
    let onward = |from: usize, to: usize, any: &[f64; 5], wanted: &[f64; 5]| {
        natural[from][to] * if is_two_off(ERRORS[from], ERRORS[to]) { any[to] } else { wanted[to] }
    };
    for _ in 0..12 {
        for from in 1..5 {
            wanted[from] = (0..5).map(|to| onward(from, to, &any, &wanted)).sum();
            any[from] = (0..5).map(|to| natural[from][to] * any[to]).sum();
        }
    }
    let normalised = |weights: [f64; 5]| {
        let total: f64 = weights.iter().sum();
        if total > 0.0 { weights.map(|weight| weight / total) } else { [1.0, 0.0, 0.0, 0.0, 0.0] }
    };
    // The chain does not remember whether that symbol has come, so it goes on in either way equally often.
    let rows: [[f64; 5]; 5] = array::from_fn(|from| {
        let towards = normalised(array::from_fn(|to| onward(from, to, &any, &wanted)));
        let naturally = normalised(array::from_fn(|to| natural[from][to] * any[to]));
        let share = [1.0, 0.5, 0.5, 0.0, 0.0][from];
        array::from_fn(|to| share * towards[to] + (1.0 - share) * naturally[to])
    });
    let proposal = |(index, count): (usize, f64)| {
        let (mut between, starts) = (rows, (2.0 * count / classes.symbols as f64).min(MOST_STARTS));
        between[0] = array::from_fn(|to| starts * rows[0][to] + if to == 0 { 1.0 - starts } else { 0.0 });
        let steps = Steps { between: between.map(|row| row.map(|p| p as f32)), near_miss: 0.0 };
        Proposal { kind: FIRST_TWO_LEVEL + index, steps: vec![steps; classes.count()] }
    };
    TWO_LEVEL_EVENTS.into_iter().enumerate().map(proposal).collect()
}
