//! The sent word is on Chase's list but loses to a *competitor* codeword.
//!
//! The proposal for a distance D draws D − t of the n positions, and lets the algebraic decoder complete them
//! to a codeword. That reaches each competitor at distance D with probability C(D, t)/C(n, D − t), so their number
//! is never needed. The symbol of each of its bits takes one of the r sides across which that bit changes, and
//! noise that is centred on that threshold. The rest is left to the channel.
//!
//! A word from here counts only if its competitor is the output, so the density has that competitor's term alone. With z
//! a symbol's noise and e = ±1 a side's direction, the two Gaussians have the ratio exp((e·z − ½)/σ²):
//!
//! ```text
//! d(x) = m · C(D, t)/C(n, D − t) · ∏ over the competitor's bits of (4/r)·Σ over its level's sides of exp((e·z − ½)/σ²)
//! ```
//!
//! It is 0 if two of the bits share a symbol, or one lies beside the pad. Where this term outweighs the others,
//! the weight is 1/d: largest when the competitor only just wins.

use super::{
    Context,
    law::{SIDES, sides_across},
    mixture::{Plan, Proposal},
    word::{Positions, Word},
};
use crate::{
    channel::BitKind,
    numeric::{ln_choose, powi},
};

/// The shares of the tries for D = 2t + 2, the code's least distance, and the next three even ones. At high
/// SNR the nearest competitors decide. They are divided by t, as a word of a stronger code costs more to decode.
const SHARES: [f64; 4] = [2.5, 0.6, 0.3, 0.2];

/// By the competitor's distance from the sent word: the tries a batch that plant any one competitor.
pub(super) struct Competitor(Vec<f64>);

impl Competitor {
    pub fn new(context: &Context, plan: &mut Plan, budget: f64) -> Self {
        let Context { radius, codec, .. } = *context;
        // Two words on one list differ in at most 2t + J bits.
        let mut tries = vec![0.0; (2 * radius + codec.test_bits).min(context.symbols) + 1];
        for (distance, share) in (2 * radius + 2..tries.len()).step_by(2).zip(SHARES) {
            let chance = ln_choose(distance, radius) - ln_choose(codec.places.len(), distance - radius);
            let wanted = share * budget / radius as f64 * context.tries_per_codeword();
            tries[distance] = plan.add(Proposal::Competitor { distance }, wanted) * libm::exp(chance);
        }
        Self(tries)
    }

    /// Tries to complete `distance` − t random positions to a competitor, and plants it.
    pub fn draw(context: &Context, distance: usize, word: &mut Word) -> Option<Positions> {
        let codec = context.codec;
        let competitor: Positions = codec.bch.try_codeword(distance, |end| word.below(end))?;

        word.reset();
        for &position in &competitor {
            let (symbol, kind) = codec.places[usize::from(position)];
            if word.is_drawn(symbol) {
                return None;
            }
            let sides = sides_across(kind);
            let (level, direction) = SIDES[sides.start + word.below(sides.len())];
            let noise = direction + word.noise();
            word.plant(symbol, level, noise);
        }
        word.add_channel_errors();
        Some(competitor)
    }

    /// Whether competitors at this distance are planted.
    pub fn covers(&self, distance: usize) -> bool {
        self.0.get(distance).is_some_and(|&tries| tries > 0.0)
    }

    /// The density for a word whose output differs from the sent word at `competitor`, a covered distance.
    pub fn density(&self, context: &Context, word: &Word, competitor: &[u16]) -> f64 {
        let precision = powi(context.law.channel.sigma(), -2);
        let tilt = |&position: &u16| {
            let kind = context.codec.places[usize::from(position)].1;
            if kind == BitKind::PaddedMsb
                || (kind == BitKind::GrayLsb && competitor.contains(&(position - 1)))
            {
                return 0.0;
            }
            let (drawn, sides) = (word.symbol_of(position), &SIDES[sides_across(kind)]);
            let facing = sides.iter().filter(|side| side.0 == usize::from(drawn.level));
            let shifts = facing.map(|side| libm::exp((f64::from(side.1 * drawn.noise) - 0.5) * precision));
            shifts.sum::<f64>() * 4.0 / sides.len() as f64
        };
        self.0[competitor.len()] * competitor.iter().map(tilt).product::<f64>()
    }
}
