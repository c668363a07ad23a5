//! Supports a choice in the browser with no server: the shipped fronts show which few tables are worth fetching.

use std::collections::BTreeMap;

use super::{budget::Budget, candidates::references};
use crate::{
    channel::shannon_limit_db,
    design::{InnerCode, Scheme},
    optimise::{Incumbents, Modulations, Objective, Solution, Space},
    report::Scenario,
    search::{Family, Front, Query, RATES},
};

/// The most tables that a page fetches for one answer.
const MOST_CODES: usize = 120;

/// On a channel with loss, the best designs have about this rate or a little more.
const USUAL_RATE_WITH_LOSS: f64 = 0.9;

impl Budget {
    /// The shipped fronts for [`Budget::promising_codes`]: those just above the least rate, which hold
    /// the strongest designs, and the last, which holds the simplest.
    pub fn shipped_fronts(&self) -> Vec<(f64, Family)> {
        let least = self.least_rate().unwrap_or(USUAL_RATE_WITH_LOSS) - Query::default().rate_tolerance;
        let rates = &RATES[RATES.partition_point(|&rate| rate <= least).min(RATES.len() - 1)..];
        let family = match self.scheme {
            None => Family::All,
            Some(Scheme::Mlc) => Family::Mlc,
            Some(Scheme::Bicm) => Family::Bicm,
        };
        let mut fronts: Vec<_> =
            rates.iter().take(3).chain(rates.last()).map(|&rate| (rate, family)).collect();
        fronts.dedup();
        fronts.extend(rates.iter().take(2).map(|&rate| (rate, Family::Kp4)));
        fronts
    }

    /// The inner codes whose tables [`Sources::only`](super::Sources::only) should have: that of 802.3dj,
    /// and those whose members of these fronts come nearest to the best inside the budget.
    pub fn promising_codes(&self, scenario: &Scenario, fronts: &[&Front]) -> Vec<InnerCode> {
        let mut codes: Vec<_> =
            references().into_iter().flatten().filter_map(|design| design.inner()).collect();
        let Ok(space) = self.space(scenario) else { return codes };
        // The tables of PAM4 rank the codes of any modulation.
        let space = Space { modulations: Modulations::PAM4, ..space };
        // With no member inside the budget, a code may still have a design there that is on no front.
        let any_size = Space { max_line_bits: u64::MAX, max_payload_bits: u64::MAX, outer: None, ..space };
        let any_rate = Space { min_rate: 0.0, max_complexity: f64::INFINITY, ..any_size };
        let keeps_kp4: Vec<_> = fronts.iter().copied().filter(|front| front.query.outer.is_some()).collect();
        let stages = [
            (space, &keeps_kp4[..], MOST_CODES / 8),
            (space, fronts, MOST_CODES),
            (any_size, fronts, MOST_CODES),
            (any_rate, fronts, MOST_CODES),
        ];
        for (space, fronts, most) in stages {
            for code in if codes.len() < most { by_promise(space, fronts) } else { Vec::new() } {
                if codes.len() < most && !codes.contains(&code) {
                    codes.push(code);
                }
            }
        }
        codes
    }
}

/// The inner codes of the members inside a space, sorted by how far their best member lies above the curve of required
/// SNR against complexity.
fn by_promise(space: Space, fronts: &[&Front]) -> Vec<InnerCode> {
    let members = fronts.iter().flat_map(|front| &front.members).filter(|member| space.holds(&member.design));
    let found: Vec<_> = members
        .map(|member| Solution {
            design: member.design,
            price: member.complexity,
            score_db: member.gap_db + shannon_limit_db(member.rate),
            below_range: false,
        })
        .collect();
    let (objective, incumbents) = (Objective::curve(space), Incumbents::new(false));
    found.iter().for_each(|one| incumbents.insert(one.price, 0.0, one.score_db));
    let mut shortfalls = BTreeMap::new();
    for one in &found {
        let shortfall_db = one.score_db - objective.score_to_beat(&incumbents, one.price, 0.0);
        let least = one.design.inner().map(|code| shortfalls.entry(code).or_insert(shortfall_db));
        least.into_iter().for_each(|least| *least = shortfall_db.min(*least));
    }
    let mut codes: Vec<_> = shortfalls.into_iter().collect();
    codes.sort_by(|a, b| a.1.total_cmp(&b.1));
    codes.into_iter().map(|(code, _)| code).collect()
}
