//! Decides which design gets the next pilot run, or has its pilot run doubled.

use super::{
    pool::{CandidatePool, PoolEntry},
    prospect::{FINAL_MARGIN_DB, Prospect},
};
use crate::{
    choose::{
        penalty::{Estimate, Penalties},
        trial::{SELECTION_BIAS_DB, Trial},
    },
    numeric::q,
    sampled::Pilot,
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
/// answer, just after those, at the end of the usual work, and past that.
const OPTIMISM: [f64; 4] = [0.6, 1.6, 1.1, 2.0];

/// What a run must promise, or it is not made.
#[derive(Clone, Copy)]
struct Promise {
    /// The gain in dB that a design may have over the best pick.
    gain_db: f64,
    /// The share of the complexity that it is expected to save over the simplest.
    saving: f64,
}

const USUAL_PROMISE: Promise = Promise { gain_db: 0.035, saving: 0.005 };

/// Past their usual work, pilot runs go on up to so many times as much, but only for the two main picks and with this promise.
const MOST_SPENT: f64 = 1.65;
const LATE_PROMISE: Promise = Promise { gain_db: 0.08, saving: 0.005 };

/// For any other purpose, a design is not sampled unless it may gain this much, in dB.
const LEAST_GAIN_DB: f64 = 0.06;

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
pub(super) struct Scheduler {
    has_final_runs: bool,
    taken: usize,
    on_curve: usize,
    on_modulation: usize,
}

impl Scheduler {
    pub fn new(has_final_runs: bool) -> Self {
        Self { has_final_runs, taken: 0, on_curve: 0, on_modulation: 0 }
    }

    /// The next two tasks, or fewer if no more are worth running. `spent` is the work of the pilot runs so far, over their usual
    /// work.
    pub fn next_pair(&mut self, pool: &CandidatePool, spent: f64) -> Vec<PilotTask> {
        let (mut tasks, is_late, [first, early, last, late]) = (Vec::new(), spent >= 1.0, OPTIMISM);
        let optimism = match self.taken {
            0 => first,
            _ if is_late => late,
            _ => early + (last - early) * spent,
        };
        let mut predictions = Predictions::new(pool, optimism);
        let promise = if is_late { LATE_PROMISE } else { USUAL_PROMISE };
        let most_spent = if self.has_final_runs { MOST_SPENT } else { 1.0 };
        for _ in 0..CURVE_SHARES.len() * CYCLE.len() {
            let purpose = match self.taken.checked_sub(FIRST.len()) {
                _ if tasks.len() == 2 => break,
                None => FIRST[self.taken],
                Some(_) if spent >= most_spent && self.on_modulation >= pool.modulations.len() => break,
                Some(index) => CYCLE[index % CYCLE.len()],
            };
            self.taken += 1;
            let task = match purpose {
                Purpose::Best => self.on_a_modulation(&predictions, promise.gain_db),
                Purpose::Simplest => predictions
                    .simpler(self.has_final_runs, promise.saving)
                    .or_else(|| if is_late { None } else { self.on_the_curve(&predictions) }),
                _ if is_late && self.taken > FIRST.len() => None,
                Purpose::KeepsKp4 => {
                    predictions.best_among(|entry| pool.wants_kp4 && entry.keeps_kp4(), LEAST_GAIN_DB)
                }
                Purpose::Reference(which) => {
                    predictions.best_among(|entry| entry.reference == Some(which), LEAST_GAIN_DB)
                }
            };
            if let Some(task) = task {
                predictions.reserve(task.entry);
                tasks.push(task);
            }
        }
        tasks
    }

    fn on_a_modulation(&mut self, predictions: &Predictions, least_gain_db: f64) -> Option<PilotTask> {
        let modulations = &predictions.pool.modulations;
        modulations.iter().find_map(|_| {
            let modulation = modulations[self.on_modulation % modulations.len()];
            self.on_modulation += 1;
            predictions.best_among(|entry| entry.fits_on(modulation), least_gain_db)
        })
    }

    fn on_the_curve(&mut self, predictions: &Predictions) -> Option<PilotTask> {
        let best = &predictions.pool.entries[predictions.pool.best(|entry| entry.fits)?];
        let most = CURVE_SHARES[self.on_curve % CURVE_SHARES.len()] * best.complexity;
        self.on_curve += 1;
        predictions.best_among(|entry| entry.fits && entry.complexity <= most, LEAST_GAIN_DB)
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
        let estimate = |index| {
            pool.estimate(index, &penalties).filter(|_| pool.trial(index).is_none_or(Trial::can_grow))
        };
        Self { pool, optimism, open: (0..pool.entries.len()).map(estimate).collect(), penalties }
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

    /// The task with the largest expected saving in complexity for its work. The saving is over the simplest design that is
    /// shown to meet the goal and, if there are to be final runs, over the best [`Prospect`].
    fn simpler(&self, has_final_runs: bool, least_saving: f64) -> Option<PilotTask> {
        let (pool, line_db, to_beat) = (self.pool, self.pool.goal.score_db?, self.pool.complexity_to_beat()?);
        let prospect = Prospect::best(pool, &self.penalties).filter(|_| has_final_runs);
        let (its_chance, its_saving) = prospect.map_or((0.0, 0.0), |it| (it.chance, it.expected_saving()));
        let with_inner = || pool.tried().filter(|(_, entry, _)| entry.design.inner().is_some());
        let with_figure = with_inner().filter(|(.., trial)| trial.report.required_snr_db.is_some());
        let share_resolved = (with_figure.count() + 1) as f64 / (with_inner().count() + 1) as f64;
        let saving = |(index, entry, score): (usize, &PoolEntry, Estimate)| {
            // A run that is doubled moves by less than its standard error.
            let spread_db = score.std_db * if pool.trial(index).is_some() { 0.7 } else { 1.0 };
            // The regression is least to be trusted far from the samples, where chances are small and savings large.
            let chance =
                |margin_db: f64| q((score.snr_db + margin_db - line_db) / spread_db.max(1e-3)).powi(2);
            let saving = libm::log(to_beat / entry.complexity);
            let if_the_prospect_fails = (1.0 - its_chance) * chance(PILOT_MARGIN_DB) * saving;
            // RS alone always gets a figure, and an inner code about as often as those before it have.
            let resolved = if entry.design.inner().is_some() { share_resolved } else { 1.0 };
            let in_a_final_run = match prospect {
                // A longer run of the prospect only tells sooner whether it will fail.
                Some(it) if it.entry == index => (1.0 - its_chance) * its_saving,
                _ if has_final_runs => resolved * chance(FINAL_MARGIN_DB) * (saving - its_saving),
                _ => 0.0,
            };
            let work = pool
                .trial(index)
                .map_or_else(|| Pilot::expected_work(&entry.design), |trial| trial.work.max(1.0));
            (index, if_the_prospect_fails.max(in_a_final_run) / work)
        };
        let simpler = self.scores().filter(|(_, entry, _)| entry.fits && entry.complexity < to_beat);
        let (index, _) = simpler
            .map(saving)
            .filter(|&(_, saving)| saving > least_saving)
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.task(index, line_db)
    }
}
