//! A small model of the receiver, which tells the sampler how near each symbol comes to an error.
//!
//! It reads the level that was sent and the noise, in bins. It only aims the samples: the errors that are
//! counted are the real receiver's, and the weights are exact however coarse this model is.

use crate::design::Receiver;

/// The bins of the noise, which lie evenly about zero. The outermost two have no end.
pub(super) const BINS: usize = 64;
/// Their width, where levels lie 2 apart.
pub(super) const BIN_WIDTH: f64 = 0.1;

/// The kinds of [`Event`].
pub(super) const EVENTS: usize = 2 + MARGINS;
/// Margins are told apart in this many steps of a bin, down from the largest.
const MARGINS: usize = 18;
const LARGEST_MARGIN: f64 = 0.6;

/// An open rival's lead is kept in steps of this size, between these ends.
const LEAD_STEP: f64 = 0.125;
const LEADS: std::ops::RangeInclusive<i32> = -6..=10;
/// A rival that leads by more than this is likely to become a burst.
const HOT_LEAD: f64 = -0.5;
/// A rival ends where it could do so with a margin below this.
const ENDING_MARGIN: f64 = 0.3;

/// What a symbol means for the receiver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Event(pub u8);

impl Event {
    pub const NONE: Self = Self(0);
    /// A burst goes on.
    pub const RUNS_ON: Self = Self(1);

    fn with_margin(margin: f64) -> Self {
        if margin >= LARGEST_MARGIN {
            return Self::NONE;
        }
        Self(2 + (((LARGEST_MARGIN - margin) / BIN_WIDTH) as usize).min(MARGINS - 1) as u8)
    }

    /// How far a new error is from happening: 1 with no noise, and below 0 if it does.
    pub fn margin(self) -> Option<f64> {
        self.0.checked_sub(2).map(|step| LARGEST_MARGIN - (f64::from(step) + 0.5) * BIN_WIDTH)
    }
}

/// What follows one symbol.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    pub next: u8,
    pub event: Event,
}

/// The moves by state, level and bin. It starts in state 0, at rest.
pub(super) struct Automaton {
    pub moves: Vec<[[Move; BINS]; 4]>,
    /// The square of half the distance to the nearest rival, which makes a margin m a likelihood ratio of
    /// exp(−m·`energy`/σ²).
    pub energy: f64,
}

impl Automaton {
    pub fn new(receiver: Receiver, isi: f64) -> Self {
        let (states, energy, step): (_, _, fn(f64, usize, i32, f64) -> Move) = match receiver {
            Receiver::Mlse => (1 + 2 * LEADS.count(), 1.0 + isi * isi, trellis),
            Receiver::Dfe => (3, 1.0, feedback),
        };
        let noise = |bin: usize| (bin as f64 + 0.5 - BINS as f64 / 2.0) * BIN_WIDTH;
        let of_state =
            |state| [0, 1, 2, 3].map(|level| std::array::from_fn(|bin| step(isi, state, level, noise(bin))));
        Self { moves: (0..states).map(of_state).collect(), energy }
    }
}

/// Whether there is a level on this side of the one sent.
fn has_neighbour(level: i32, side: f64) -> bool {
    if side > 0.0 { level < 3 } else { level > 0 }
}

/// A DFE. States 1 and 2 follow a decision that was too high and one that was too low.
fn feedback(isi: f64, state: usize, level: i32, noise: f64) -> Move {
    let seen = noise - 2.0 * isi * [0.0, 1.0, -1.0][state];
    let margin = if has_neighbour(level, seen) { 1.0 - seen.abs() } else { 1.0 };
    let next = if margin >= 0.0 { 0 } else { 1 + u8::from(seen < 0.0) };
    let runs_on = if next > 0 { Event::RUNS_ON } else { Event::NONE };
    Move { next, event: if state == 0 || isi == 0.0 { Event::with_margin(margin) } else { runs_on } }
}

/// A trellis search. A rival path is off by e = ±1 levels, in turn, and so gains n·d − d² at each symbol,
/// where d = e + isi·(the last e). The state is the side and the lead of the best rival that is still open.
fn trellis(isi: f64, state: usize, level: i32, noise: f64) -> Move {
    let gain = |offset: f64| noise * offset - offset * offset;
    let side = noise.signum();
    let mut best = (if has_neighbour(level, side) { gain(side) } else { f64::MIN }, side, Event::NONE);
    if let Some(index) = state.checked_sub(1) {
        let (lead, side) = (f64::from(index as i32 / 2 + LEADS.start()) * LEAD_STEP, [1.0, -1.0][index % 2]);
        let margin = -(lead + gain(isi * side)) / (1.0 + isi * isi);
        if margin < ENDING_MARGIN {
            return Move { next: 0, event: Event::with_margin(margin) };
        }
        let lead = lead + gain((isi - 1.0) * side);
        if has_neighbour(level, -side) && lead > best.0 {
            best = (lead, -side, if lead > HOT_LEAD { Event::RUNS_ON } else { Event::NONE });
        }
    }
    let (lead, side, event) = best;
    let steps = ((lead / LEAD_STEP).round() as i32).min(*LEADS.end());
    let next =
        if LEADS.contains(&steps) { 1 + 2 * (steps - LEADS.start()) + i32::from(side < 0.0) } else { 0 };
    Move { next: next as u8, event }
}
