//! Decides which design gets the next pilot run, or has its pilot run doubled.

use super::pool::{CandidatePool, PoolEntry};
use crate::{
    choose::{
        penalty::{Estimate, Penalties},
        trial::SELECTION_BIAS_DB,
    },
    numeric::q,
};

/// Which pick a pilot run is meant to improve.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Purpose {
    /// The best on each modulation in turn.
    Best,
    /// A simpler design that meets the goal, or else the best under one of the [`CURVE_SHARES`].
    Simplest,
    KeepsKp4,
    Reference(usize),
}

/// The purposes of the first tasks, which run even at the least effort, and the cycle that follows them.
const FIRST: [Purpose; 6] = [
    Purpose::Best,
    Purpose::Best,
    Purpose::Best,
    Purpose::Simplest,
    Purpose::Reference(0),
    Purpose::Reference(1),
];
const CYCLE: [Purpose; 15] = {
    use Purpose::*;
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

/// Designs are ranked by their estimate less this many standard errors: in the first tasks, which give the preliminary
/// answer, just after those, and at the end of the pilot runs.
const OPTIMISM: [f64; 3] = [0.6, 1.6, 0.8];

/// A design is not sampled unless it may gain this much, in dB: for the best pick, and for any other purpose.
const LEAST_GAIN_DB: [f64; 2] = [0.025, 0.06];

/// Nor is one sampled as the simplest unless it is expected to save this share of the complexity.
const LEAST_SAVING: f64 = 0.01;

/// The margin that a design must have for a pilot run to show that it meets the goal, in dB.
const PILOT_MARGIN_DB: f64 = SELECTION_BIAS_DB + 0.04;

/// A pilot run to start or to double.
pub(super) struct PilotTask {
    pub entry: usize,
    /// The SNR that the design is expected to need.
    pub expected_db: f64,
    /// A design that needs more SNR than this cannot become the pick.
    pub to_beat_db: f64,
}

/// The position in the sequence of tasks.
#[derive(Default)]
pub(super) struct Scheduler {
    taken: usize,
    on_curve: usize,
    on_modulation: usize,
}

impl Scheduler {
    /// The next two tasks, or fewer if no more are worth running. `spent` is the fraction of the pilot runs' work that
    /// is done.
    pub fn next_pair(&mut self, pool: &CandidatePool, spent: f64) -> Vec<PilotTask> {
        let [first, early, last] = OPTIMISM;
        let mut predictions = Predictions::new(
            pool,
            if self.taken == 0 { first } else { early + (last - early) * spent.min(1.0) },
        );
        let mut tasks = Vec::new();
        for _ in 0..CURVE_SHARES.len() * CYCLE.len() {
            let purpose = match self.taken.checked_sub(FIRST.len()) {
                _ if tasks.len() == 2 => break,
                None => FIRST[self.taken],
                Some(_) if spent >= 1.0 && self.on_modulation >= pool.modulations.len() => break,
                Some(index) => CYCLE[index % CYCLE.len()],
            };
            self.taken += 1;
            let task = match purpose {
                Purpose::Best => self.on_a_modulation(&predictions),
                Purpose::Simplest => predictions.simpler().or_else(|| self.on_the_curve(&predictions)),
                Purpose::KeepsKp4 => {
                    predictions.best_among(|entry| pool.wants_kp4 && entry.keeps_kp4(), LEAST_GAIN_DB[1])
                }
                Purpose::Reference(which) => {
                    predictions.best_among(|entry| entry.reference == Some(which), LEAST_GAIN_DB[1])
                }
            };
            if let Some(task) = task {
                predictions.reserve(task.entry);
                tasks.push(task);
            }
        }
        tasks
    }

    fn on_a_modulation(&mut self, predictions: &Predictions) -> Option<PilotTask> {
        let modulations = &predictions.pool.modulations;
        modulations.iter().find_map(|_| {
            let modulation = modulations[self.on_modulation % modulations.len()];
            self.on_modulation += 1;
            predictions.best_among(|entry| entry.fits_on(modulation), LEAST_GAIN_DB[0])
        })
    }

    fn on_the_curve(&mut self, predictions: &Predictions) -> Option<PilotTask> {
        let best = &predictions.pool.entries[predictions.pool.best(|entry| entry.fits)?];
        let most = CURVE_SHARES[self.on_curve % CURVE_SHARES.len()] * best.complexity;
        self.on_curve += 1;
        predictions.best_among(|entry| entry.fits && entry.complexity <= most, LEAST_GAIN_DB[1])
    }
}

/// The predicted required SNR of each entry.
struct Predictions<'a> {
    pool: &'a CandidatePool<'a>,
    optimism: f64,
    penalties: Penalties,
    /// By entry, for those that can be sampled further.
    open: Vec<Option<Estimate>>,
}

impl<'a> Predictions<'a> {
    fn new(pool: &'a CandidatePool, optimism: f64) -> Self {
        let penalties = pool.penalties();
        let estimate = |(index, entry): (usize, &PoolEntry)| match pool.trial(index) {
            // If a pilot run has hardly resolved its tail, the regression is the more precise estimate.
            Some(trial) => trial.estimate.filter(|_| trial.can_grow()).map(|own| {
                Some(penalties.predict(&entry.features))
                    .filter(|other| other.std_db < own.std_db)
                    .unwrap_or(own)
            }),
            None => Some(penalties.predict(&entry.features)),
        };
        Self { pool, optimism, open: pool.entries.iter().enumerate().map(estimate).collect(), penalties }
    }

    /// Assumes that an entry's run comes out as predicted, so that the other run of the pair goes to a design that it
    /// tells little about.
    fn reserve(&mut self, index: usize) {
        let Some(Estimate { snr_db, .. }) = self.open[index].take() else { return };
        self.penalties.observe(&self.pool.entries[index].features, Estimate { snr_db, std_db: 0.04 });
        for (other, (open, entry)) in self.open.iter_mut().zip(&self.pool.entries).enumerate() {
            if open.is_some() && self.pool.trial(other).is_none() {
                *open = Some(self.penalties.predict(&entry.features));
            }
        }
    }

    /// The entries that can be sampled further, each with its estimate as a score.
    fn scores(&self) -> impl Iterator<Item = (usize, &PoolEntry, Estimate)> {
        self.pool.entries.iter().zip(&self.open).enumerate().filter_map(|(index, (entry, open))| {
            Some((index, entry, Estimate { snr_db: open.as_ref()?.snr_db - entry.offset_db, ..(*open)? }))
        })
    }

    fn task(&self, entry: usize, to_beat_db: f64) -> Option<PilotTask> {
        let offset_db = self.pool.entries[entry].offset_db;
        Some(PilotTask { entry, expected_db: self.open[entry]?.snr_db, to_beat_db: to_beat_db + offset_db })
    }

    /// A task for the entry that may gain most over the best so far. If there is none, a task for the best so far, if
    /// that has only a range for its required SNR.
    fn best_among(&self, competes: impl Fn(&PoolEntry) -> bool, least_gain_db: f64) -> Option<PilotTask> {
        let tried = self.pool.tried().filter(|(_, entry, _)| competes(entry));
        let leader = tried
            .filter_map(|(index, entry, trial)| {
                Some((index, trial.estimate?.snr_db - entry.offset_db, trial))
            })
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let to_beat_db = leader.map_or(f64::INFINITY, |(_, score_db, _)| score_db);
        let competing = self.scores().filter(|(_, entry, _)| competes(entry));
        let most_promising = competing
            .map(|(index, _, score)| (index, score.snr_db - self.optimism * score.std_db))
            .filter(|&(_, optimistic_db)| optimistic_db < to_beat_db - least_gain_db)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let unsure = leader.filter(|(.., trial)| trial.report.required_snr_db.is_none());
        self.task(most_promising.map(|(index, _)| index).or(unsure.map(|(index, ..)| index))?, to_beat_db)
    }

    /// The task with the largest expected saving in complexity over the simplest design that is shown to meet the goal.
    fn simpler(&self) -> Option<PilotTask> {
        let (pool, line_db) = (self.pool, self.pool.goal.score_db?);
        let so_far = match pool.simplest() {
            Some(simplest) => pool.entries[simplest].complexity,
            None => 1.3 * pool.entries[pool.best(|entry| entry.fits)?].complexity,
        };
        let saving = |(index, entry, score): (usize, &PoolEntry, Estimate)| {
            // A run that is doubled moves by less than its standard error.
            let spread_db = score.std_db * if pool.trial(index).is_some() { 0.7 } else { 1.0 };
            let chance = q((score.snr_db + PILOT_MARGIN_DB - line_db) / spread_db.max(1e-3));
            // The regression is least to be trusted far from the samples, where chances are small and savings large.
            (index, chance * chance * libm::log(so_far / entry.complexity))
        };
        let simpler = self.scores().filter(|(_, entry, _)| entry.fits && entry.complexity < so_far);
        let (index, _) = simpler
            .map(saving)
            .filter(|&(_, saving)| saving > LEAST_SAVING)
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.task(index, line_db)
    }
}
