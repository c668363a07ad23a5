//! A small model of the receiver, which tells the sampler how near each symbol comes to an error.
//!
//! It reads the level that was sent and the noise, in bins. It only aims the samples: the errors that are
//! counted are the real receiver's, and the weights are exact however coarse this model is.

use std::ops::RangeInclusive;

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

/// The best rival's lead is kept in steps of this size, between these ends.
const LEAD_STEP: f64 = 0.14;
const LEADS: RangeInclusive<i32> = -6..=7;
/// From this many steps on, a rival is likely to become a burst.
const HOT_LEAD: i32 = -3;
/// The lead of the best rival on the other side is kept as the nearest of these. The first stands for none.
const SECOND_LEADS: [f64; 3] = [-0.7, -0.27, 0.0];
/// Below this post-cursor rivals die so fast that a second one is not worth keeping.
const LONG_POST_CURSOR: f64 = 0.6;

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
    /// From this state on, a burst is under way.
    pub first_in_burst: u8,
}

impl Automaton {
    pub fn new(receiver: Receiver, isi: f64) -> Self {
        let with_leads = |leads: usize| 1 + 2 * seconds(isi) * leads;
        let hot = with_leads((HOT_LEAD - LEADS.start()) as usize) as u8;
        let (states, energy, first_in_burst) = match receiver {
            Receiver::Mlse => (with_leads(LEADS.count()), 1.0 + isi * isi, hot),
            Receiver::Dfe => (3, 1.0, 1),
        };
        let step = if receiver == Receiver::Mlse { trellis } else { feedback };
        let noise = |bin: usize| (bin as f64 + 0.5 - BINS as f64 / 2.0) * BIN_WIDTH;
        let of_state =
            |state| [0, 1, 2, 3].map(|level| std::array::from_fn(|bin| step(isi, state, level, noise(bin))));
        Self { moves: (0..states).map(of_state).collect(), energy, first_in_burst }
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

/// A path that has left the true one and not yet come back.
#[derive(Clone, Copy)]
struct Rival {
    /// Its last level was one too high, or one too low: ±1.
    side: f64,
    /// How much likelier it is so far, in units of 2/σ².
    lead: f64,
    /// Whether it began before this symbol.
    is_old: bool,
}

/// A trellis search. A rival is off by e = ±1 levels in turn, and so gains n·d − d² at each symbol, where
/// d = e + isi·(the last e). It ends with e = 0, and is an error if it leads then.
fn trellis(isi: f64, state: usize, level: i32, noise: f64) -> Move {
    let gain = |offset: f64| noise * offset - offset * offset;
    let margin = |rival: &Rival| -(rival.lead + gain(isi * rival.side)) / (1.0 + isi * isi);
    // A near miss ends a rival too, unless so long a post-cursor would let it live on and win.
    let ending = (0.8 * (1.0 - isi)).clamp(0.1, 0.3);
    let open = rivals(isi, state);
    let least = open.iter().flatten().map(margin).fold(f64::INFINITY, f64::min);
    if least < 0.0 {
        return Move { next: 0, event: Event::with_margin(least) };
    }
    let [high, low] = [1.0, -1.0].map(|side| {
        let old = open.iter().flatten().find(|rival| rival.side != side && margin(rival) >= ending);
        let (new, old) = (gain(side), old.map_or(f64::MIN, |old| old.lead + gain((1.0 - isi) * side)));
        Rival {
            side,
            lead: if has_neighbour(level, side) { new.max(old) } else { f64::MIN },
            is_old: old > new,
        }
    });
    let (best, second) = if high.lead > low.lead { (high, low) } else { (low, high) };
    let steps = ((best.lead / LEAD_STEP).round() as i32).min(*LEADS.end());
    let nearer = |pair: &&[f64]| second.lead > (pair[0] + pair[1]) / 2.0;
    let second = SECOND_LEADS[..seconds(isi)].windows(2).filter(nearer).count();
    let next = usize::try_from(steps.saturating_sub(*LEADS.start()))
        .map_or(0, |lead| 1 + 2 * (lead * seconds(isi) + second) + usize::from(best.side < 0.0));
    let runs_on = if best.is_old && steps >= HOT_LEAD { Event::RUNS_ON } else { Event::NONE };
    Move { next: next as u8, event: if least < ending { Event::with_margin(least) } else { runs_on } }
}

/// The best rival that a state of the trellis stands for, and the best on the other side.
fn rivals(isi: f64, state: usize) -> [Option<Rival>; 2] {
    let Some(index) = state.checked_sub(1) else { return [None; 2] };
    let (side, second) = ([1.0, -1.0][index % 2], index / 2 % seconds(isi));
    let lead = f64::from((index / 2 / seconds(isi)) as i32 + LEADS.start()) * LEAD_STEP;
    let other = Rival { side: -side, lead: SECOND_LEADS[second], is_old: true };
    [Some(Rival { side, lead, is_old: true }), (second > 0).then_some(other)]
}

/// How many leads of a second rival are told apart.
fn seconds(isi: f64) -> usize {
    if isi < LONG_POST_CURSOR { 1 } else { SECOND_LEADS.len() }
}
