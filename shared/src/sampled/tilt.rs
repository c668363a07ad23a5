//! The tilts: laws of levels and noise under which errors are common.
//!
//! A tilt multiplies the probability of a whole stretch by a *boost* b for each [`Event`] in it. To draw from
//! that one symbol at a time, let h(s) be the mean boost that is still to come in state s. Then
//!
//! ```text
//! tilt(level, bin | s) = ¼·Pr(bin)·b(event)·h(next state) / Z(s),
//! ```
//!
//! where Z(s) makes it add up to 1. Within a bin the noise keeps its true law.

use super::{
    automaton::{Automaton, BINS, EVENTS, Event},
    bins,
};

/// Steps of the power iterations. They only aim, and need not converge.
const ITERATIONS: usize = 30;

/// Which new errors a tilt boosts.
#[derive(Debug, Clone, Copy)]
enum Target {
    /// Nothing: the true law, which keeps every weight bounded.
    Plain,
    /// Symbols near a threshold, on either side. A few of them make a wrong codeword likelier than the right one.
    Near,
    /// Symbols past a threshold. Too many of them defeat the algebraic decoder.
    Wrong,
    /// Symbols a whole level past it, whose MSB is wrong under MLC however well the word is decoded.
    Far,
}

/// The size of the mixture.
pub(super) const TILTS: usize = 20;

/// A value for each tilt. The first is the plain one.
pub(super) type ByTilt = [f32; TILTS];

/// For each tilt: its target; what it adds to the square root of the number of errors in a stretch, so that
/// neighbours overlap alike at any SNR; and by what factor it lengthens bursts.
const MIXTURE: [(Target, f64, f64); TILTS] = [
    (Target::Plain, 0.0, 1.0),
    (Target::Near, 0.4, 1.0),
    (Target::Near, 0.8, 1.0),
    (Target::Near, 1.3, 1.0),
    (Target::Near, 1.9, 1.0),
    (Target::Near, 2.7, 1.0),
    (Target::Wrong, 1.0, 1.0),
    (Target::Wrong, 1.7, 1.0),
    (Target::Wrong, 2.6, 1.0),
    (Target::Wrong, 3.6, 1.0),
    (Target::Far, 1.0, 1.0),
    (Target::Far, 1.8, 1.0),
    (Target::Near, 1.2, 2.5),
    (Target::Wrong, 0.8, 2.0),
    (Target::Wrong, 1.5, 2.0),
    (Target::Wrong, 2.3, 1.6),
    (Target::Wrong, 0.8, 6.0),
    (Target::Wrong, 1.4, 4.0),
    (Target::Wrong, 2.2, 3.0),
    (Target::Wrong, 0.7, 16.0),
];

/// Past this margin, the boost for a symbol near a threshold stops growing.
const DEEPEST_NEAR: f64 = -0.35;

/// One tilt.
pub(super) struct Tilt {
    /// b, by event.
    pub boosts: [f64; EVENTS],
    /// h, by state.
    pub to_come: Vec<f64>,
}

/// The automaton under the true law at one SNR.
pub(super) struct Natural {
    /// Pr(bin).
    pub bins: [f64; BINS],
    /// Every move that has a probability: from, to, event, probability.
    moves: Vec<(usize, usize, usize, f64)>,
    states: usize,
    /// `energy`/σ².
    steepness: f64,
}

impl Natural {
    pub fn new(automaton: &Automaton, sigma: f64) -> Self {
        let bins = bins::probabilities(sigma);
        let states = automaton.moves.len();
        let mut moves = Vec::new();
        for (from, levels) in automaton.moves.iter().enumerate() {
            let mut sums = vec![0.0; states * EVENTS];
            for (step, p) in levels.iter().flat_map(|level| level.iter().zip(&bins)) {
                sums[usize::from(step.next) * EVENTS + usize::from(step.event.0)] += p / 4.0;
            }
            let possible = sums.into_iter().enumerate().filter(|&(_, p)| p > 0.0);
            moves.extend(possible.map(|(index, p)| (from, index / EVENTS, index % EVENTS, p)));
        }
        Self { bins, moves, states, steepness: automaton.energy / (sigma * sigma) }
    }

    /// The mixture for a stretch of so many symbols.
    pub fn tilts(&self, symbols: usize) -> [Tilt; TILTS] {
        let (rates, symbols) = (self.event_rates(), symbols as f64);
        let margins: [Option<f64>; EVENTS] = std::array::from_fn(|event| Event(event as u8).margin());
        let errors = |boosts: &[f64; EVENTS]| -> f64 {
            let wrong = (0..EVENTS).filter(|&event| margins[event].is_some_and(|margin| margin < 0.0));
            wrong.map(|event| symbols * rates[event] * boosts[event]).sum()
        };
        let usual = errors(&[1.0; EVENTS]);
        let runs_on = usize::from(Event::RUNS_ON.0);
        let stay = self.to_come(&std::array::from_fn(|event| f64::from(event == runs_on))).1;

        MIXTURE.map(|(target, added, lengthened)| {
            let shape = margins.map(|margin| margin.map_or(0.0, |margin| self.shape(target, margin)));
            let wanted = match target {
                Target::Far => added * added,
                _ => (usual.sqrt() + added).powi(2) - usual,
            };
            // A burst runs on for a/(1 − a) symbols. Its boost draws more bursts too, which is taken back.
            let longer = lengthened * stay / (1.0 + (lengthened - 1.0) * stay);
            let fewer = (1.0 - longer) / (1.0 - stay);
            let scale = wanted.min(symbols / 2.0) / errors(&shape).max(1e-60);
            let mut boosts = shape.map(|shape| 1.0 + scale * fewer * shape);
            boosts[runs_on] = if stay > 0.0 { longer / stay } else { 1.0 };
            Tilt { to_come: self.to_come(&boosts).0, boosts }
        })
    }

    /// The boost of a new error with this margin is 1 plus a multiple of this.
    fn shape(&self, target: Target, margin: f64) -> f64 {
        match target {
            Target::Plain => 0.0,
            Target::Near => libm::exp(-self.steepness * margin.max(DEEPEST_NEAR)),
            Target::Wrong => libm::exp(-2.0 * self.steepness * margin.max(0.0)),
            Target::Far => f64::from(margin < -1.0),
        }
    }

    /// The probability of each event at a symbol.
    fn event_rates(&self) -> [f64; EVENTS] {
        let (mut law, mut rates) = (vec![0.0; self.states], [0.0; EVENTS]);
        law[0] = 1.0;
        for _ in 0..ITERATIONS {
            let before = std::mem::replace(&mut law, vec![0.0; self.states]);
            rates = [0.0; EVENTS];
            for &(from, to, event, p) in &self.moves {
                law[to] += before[from] * p;
                rates[event] += before[from] * p;
            }
        }
        rates
    }

    /// h, with its largest entry 1, and the mean boost for each symbol.
    fn to_come(&self, boosts: &[f64; EVENTS]) -> (Vec<f64>, f64) {
        let (mut to_come, mut growth) = (vec![1.0; self.states], 1.0);
        for _ in 0..ITERATIONS {
            let mut next = vec![0.0; self.states];
            self.moves.iter().for_each(|&(from, to, event, p)| next[from] += p * boosts[event] * to_come[to]);
            growth = next.iter().copied().fold(0.0, f64::max);
            // Half steps damp the swing between a state that opens a rival and one that ends it.
            to_come.iter_mut().zip(next).for_each(|(h, next)| *h = (*h * next / growth.max(1e-300)).sqrt());
        }
        (to_come, growth)
    }
}
