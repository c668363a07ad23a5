//! Which design gets the next pilot run, or more of its own.

use super::field::{Entry, Field};
use crate::{
    choose::{
        penalty::{Estimate, Penalties},
        trial::PILOT_HANDICAP_DB,
    },
    numeric::q,
};

/// What a turn is for.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Aim {
    /// The best on each modulation in turn.
    Best,
    /// A simpler design that will do, or else the best under one of the [`CURVE_SHARES`].
    Simplest,
    KeepsKp4,
    Reference(usize),
}

/// The first turns, which even the least effort takes, and those that then repeat.
const FIRST: [Aim; 6] =
    [Aim::Best, Aim::Best, Aim::Best, Aim::Simplest, Aim::Reference(0), Aim::Reference(1)];
const CYCLE: [Aim; 15] = {
    use Aim::*;
    [
        Best,
        Simplest,
        Simplest,
        KeepsKp4,
        Best,
        Simplest,
        Best,
        Simplest,
        Simplest,
        Simplest,
        Best,
        KeepsKp4,
        Simplest,
        Reference(1),
        Reference(0),
    ]
};

/// The curve is filled in at these shares of the best design's complexity.
const CURVE_SHARES: [f64; 7] = [0.62, 0.8, 0.45, 0.32, 0.7, 0.53, 0.9];

/// A design is taken to be as good as this many standard errors allow: in the first turns, which give the preliminary
/// answer, after those, and at the end of the pilot runs.
const OPTIMISM: [f64; 3] = [0.6, 1.6, 0.8];

/// A design is not sampled unless it may gain this much, in dB: for the best, and for any other aim.
const LEAST_GAIN_DB: [f64; 2] = [0.025, 0.06];

/// Nor is one sampled as the simplest unless it is expected to save this share of the complexity.
const LEAST_SAVING: f64 = 0.01;

/// How far below the line a design must be for a pilot run to show that it will do, in dB.
const SHOWABLE_DB: f64 = PILOT_HANDICAP_DB + 0.04;

/// A pilot run to start or to double.
pub(super) struct Turn {
    pub entry: usize,
    /// The SNR that the design is expected to need.
    pub expected_db: f64,
    /// If it needs more than this, it has lost.
    pub to_beat_db: f64,
}

/// The order of the turns.
#[derive(Default)]
pub(super) struct Turns {
    taken: usize,
    on_curve: usize,
    on_modulation: usize,
}

impl Turns {
    /// The next two turns, or fewer if no more are worth taking. `spent` is the share of the pilot runs' work that is done.
    pub fn next_pair(&mut self, field: &Field, spent: f64) -> Vec<Turn> {
        let [first, early, last] = OPTIMISM;
        let mut view =
            View::new(field, if self.taken == 0 { first } else { early + (last - early) * spent.min(1.0) });
        let mut turns = Vec::new();
        for _ in 0..CURVE_SHARES.len() * CYCLE.len() {
            let aim = match self.taken.checked_sub(FIRST.len()) {
                _ if turns.len() == 2 => break,
                None => FIRST[self.taken],
                Some(_) if spent >= 1.0 && self.on_modulation >= field.modulations.len() => break,
                Some(index) => CYCLE[index % CYCLE.len()],
            };
            self.taken += 1;
            let turn = match aim {
                Aim::Best => self.on_a_modulation(&view),
                Aim::Simplest => view.simpler().or_else(|| self.on_the_curve(&view)),
                Aim::KeepsKp4 => {
                    view.best_among(|entry| field.wants_kp4 && entry.keeps_kp4(), LEAST_GAIN_DB[1])
                }
                Aim::Reference(which) => {
                    view.best_among(|entry| entry.reference == Some(which), LEAST_GAIN_DB[1])
                }
            };
            if let Some(turn) = turn {
                view.reserve(turn.entry);
                turns.push(turn);
            }
        }
        turns
    }

    fn on_a_modulation(&mut self, view: &View) -> Option<Turn> {
        let modulations = &view.field.modulations;
        modulations.iter().find_map(|_| {
            let modulation = modulations[self.on_modulation % modulations.len()];
            self.on_modulation += 1;
            view.best_among(|entry| entry.fits_on(modulation), LEAST_GAIN_DB[0])
        })
    }

    fn on_the_curve(&mut self, view: &View) -> Option<Turn> {
        let best = &view.field.entries[view.field.best(|entry| entry.fits)?];
        let most = CURVE_SHARES[self.on_curve % CURVE_SHARES.len()] * best.complexity;
        self.on_curve += 1;
        view.best_among(|entry| entry.fits && entry.complexity <= most, LEAST_GAIN_DB[1])
    }
}

/// What each entry is expected to need.
struct View<'a> {
    field: &'a Field<'a>,
    optimism: f64,
    penalties: Penalties,
    /// By entry, for those that can be sampled further.
    open: Vec<Option<Estimate>>,
}

impl<'a> View<'a> {
    fn new(field: &'a Field, optimism: f64) -> Self {
        let penalties = field.penalties();
        let estimate = |(index, entry): (usize, &Entry)| match field.trial(index) {
            // A pilot run that has hardly resolved its tail says less than the regression does.
            Some(trial) => trial.estimate.filter(|_| trial.can_grow()).map(|own| {
                Some(penalties.predict(&entry.features))
                    .filter(|other| other.std_db < own.std_db)
                    .unwrap_or(own)
            }),
            None => Some(penalties.predict(&entry.features)),
        };
        Self { field, optimism, open: field.entries.iter().enumerate().map(estimate).collect(), penalties }
    }

    /// Takes an entry's run as having come out as expected, so that the other run of the pair asks something else.
    fn reserve(&mut self, index: usize) {
        let Some(Estimate { snr_db, .. }) = self.open[index].take() else { return };
        self.penalties.observe(&self.field.entries[index].features, Estimate { snr_db, std_db: 0.04 });
        for (other, (open, entry)) in self.open.iter_mut().zip(&self.field.entries).enumerate() {
            if open.is_some() && self.field.trial(other).is_none() {
                *open = Some(self.penalties.predict(&entry.features));
            }
        }
    }

    /// The open entries, each with its estimate as a score.
    fn scores(&self) -> impl Iterator<Item = (usize, &Entry, Estimate)> {
        self.field.entries.iter().zip(&self.open).enumerate().filter_map(|(index, (entry, open))| {
            Some((index, entry, Estimate { snr_db: open.as_ref()?.snr_db - entry.offset_db, ..(*open)? }))
        })
    }

    fn turn(&self, entry: usize, to_beat_db: f64) -> Option<Turn> {
        let offset_db = self.field.entries[entry].offset_db;
        Some(Turn { entry, expected_db: self.open[entry]?.snr_db, to_beat_db: to_beat_db + offset_db })
    }

    /// The turn of the entry that may gain most on the leader, or else the leader's own if it has only a range.
    fn best_among(&self, competes: impl Fn(&Entry) -> bool, least_gain_db: f64) -> Option<Turn> {
        let tried = self.field.tried().filter(|(_, entry, _)| competes(entry));
        let leader = tried
            .filter_map(|(index, entry, trial)| {
                Some((index, trial.estimate?.snr_db - entry.offset_db, trial))
            })
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let to_beat_db = leader.map_or(f64::INFINITY, |(_, score_db, _)| score_db);
        let hopes = self.scores().filter(|(_, entry, _)| competes(entry));
        let hopeful = hopes
            .map(|(index, _, score)| (index, score.snr_db - self.optimism * score.std_db))
            .filter(|&(_, hope_db)| hope_db < to_beat_db - least_gain_db)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let unsure = leader.filter(|(.., trial)| trial.report.required_snr_db.is_none());
        self.turn(hopeful.map(|(index, _)| index).or(unsure.map(|(index, ..)| index))?, to_beat_db)
    }

    /// The turn with the largest expected saving on the simplest design that is shown to do.
    fn simpler(&self) -> Option<Turn> {
        let (field, line_db) = (self.field, self.field.goal.score_db?);
        let so_far = match field.simplest() {
            Some(simplest) => field.entries[simplest].complexity,
            None => 1.3 * field.entries[field.best(|entry| entry.fits)?].complexity,
        };
        let saving = |(index, entry, score): (usize, &Entry, Estimate)| {
            // A run that is doubled moves by less than its standard error.
            let spread_db = score.std_db * if field.trial(index).is_some() { 0.7 } else { 1.0 };
            let chance = q((score.snr_db + SHOWABLE_DB - line_db) / spread_db.max(1e-3));
            // The regression is least to be trusted far from the samples, where chances are small and savings large.
            (index, chance * chance * libm::log(so_far / entry.complexity))
        };
        let simpler = self.scores().filter(|(_, entry, _)| entry.fits && entry.complexity < so_far);
        let (index, _) = simpler
            .map(saving)
            .filter(|&(_, saving)| saving > LEAST_SAVING)
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.turn(index, line_db)
    }
}
