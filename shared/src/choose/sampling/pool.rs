//! The candidate designs of a sampled choice, the results so far for each, and the picks that follow from them.

use std::collections::BTreeMap;

use super::prospect::Prospect;
use crate::{
    Error,
    choose::{
        candidates::Candidates,
        contenders::{Contender, charged, contenders},
        goal::Goal,
        penalty::{Estimate, Features, Penalties},
        picks::{Question, SearchResult},
        trial::Trial,
    },
    control::try_map,
    cost,
    design::{Design, Modulation, OuterCode, Transceiver},
    estimate::{Estimator, Evidence},
    link::Method,
    sampled::Sample,
    search::VISIBLE_GAIN_DB,
};

/// A design with its transceiver.
pub(super) struct PoolEntry {
    pub design: Design,
    pub complexity: f64,
    /// Its required SNR less its score.
    pub offset_db: f64,
    pub features: Features,
    /// Whether it is inside the budget.
    pub fits: bool,
    /// Which of the references it is.
    pub reference: Option<usize>,
    ideal_db: f64,
}

impl PoolEntry {
    pub fn fits_on(&self, modulation: Modulation) -> bool {
        self.fits && self.design.modulation() == modulation
    }

    pub fn keeps_kp4(&self) -> bool {
        self.fits && self.design.outer() == OuterCode::KP4
    }
}

pub(super) struct CandidatePool<'a> {
    pub goal: &'a Goal,
    pub entries: Vec<PoolEntry>,
    /// Whether the best design with KP4 is a pick of its own.
    pub wants_kp4: bool,
    /// The modulations that are searched.
    pub modulations: Vec<Modulation>,
    beyond_the_channel: bool,
    /// The results so far, by index into `entries`.
    trials: BTreeMap<usize, Trial>,
}

impl<'a> CandidatePool<'a> {
    /// Lists the candidates, and evaluates at once those that need no sample.
    pub fn new(question: &'a Question) -> Result<Self, Error> {
        let Question { candidates, space, goal, .. } = question;
        let (link, transceivers) = (candidates.scenario.link, &candidates.transceivers);
        let (mut designs, mut beyond_the_channel) = (BTreeMap::new(), false);
        for space in [Some(*space), question.space_with_kp4()].into_iter().flatten() {
            let (contenders, is_cut) = contenders(candidates, &space)?;
            beyond_the_channel |= is_cut;
            for contender in contenders {
                let fitting =
                    transceivers.each(contender.design).into_iter().filter(|design| space.holds(design));
                designs.extend(fitting.map(|design| (design, (contender, None))));
            }
        }
        for (index, codes) in candidates.references.into_iter().enumerate() {
            let needs =
                codes.map(|codes| candidates.on_awgn_db(codes).map(|snr_db| (codes, snr_db))).transpose()?;
            for contender in charged(Vec::from_iter(needs), &link) {
                let variants = transceivers.of_reference(contender.design).into_iter();
                designs.extend(variants.map(|design| (design, (contender, Some(index)))));
            }
        }
        let entry =
            |(design, (Contender { ideal_db, isi, .. }, reference)): (Design, (Contender, _))| PoolEntry {
                design,
                complexity: cost::complexity(&design),
                offset_db: goal.offset_db(&design),
                features: Features::of(&design, ideal_db, isi, &link),
                fits: space.holds(&design),
                reference,
                ideal_db,
            };
        let is_sampled = |entry: &PoolEntry| {
            link.has_loss() && link.has_memory() || link.method(&entry.design) == Ok(Method::Sampled)
        };
        let (sampled, exact): (Vec<PoolEntry>, _) = designs.into_iter().map(entry).partition(is_sampled);
        let exact = worth_a_report(exact, question)?;
        let trials = try_map(&exact, |entry| Trial::exact(candidates, entry.design))?;
        Ok(Self {
            goal,
            trials: trials.into_iter().enumerate().collect(),
            entries: exact.into_iter().chain(sampled).collect(),
            wants_kp4: question.space_with_kp4().is_some(),
            modulations: space.modulations.each().collect(),
            beyond_the_channel,
        })
    }

    pub fn trial(&self, entry: usize) -> Option<&Trial> {
        self.trials.get(&entry)
    }

    pub fn record(&mut self, entry: usize, trial: Trial) {
        self.trials.insert(entry, trial);
    }

    /// Recomputes every report at the SNR that the line's complete sample gives, unless that has been done.
    pub fn update_line_snr(&mut self, candidates: &Candidates) -> Result<(), Error> {
        if candidates.finish_line_sample()? {
            self.trials.values_mut().try_for_each(|trial| trial.report_again(candidates))?;
        }
        Ok(())
    }

    /// The entries that have figures.
    pub fn tried(&self) -> impl Iterator<Item = (usize, &PoolEntry, &Trial)> + Clone {
        self.trials.iter().map(|(&index, trial)| (index, &self.entries[index], trial))
    }

    /// The work so far, in seconds of one core.
    pub fn work(&self) -> f64 {
        self.trials.values().map(|trial| trial.work).sum()
    }

    /// The regression on the designs that have been sampled.
    pub fn penalties(&self) -> Penalties {
        let sampled = self.tried().filter(|(.., trial)| trial.work > 0.0);
        Penalties::fit(sampled.filter_map(|(_, entry, trial)| Some((&entry.features, trial.estimate?))))
    }

    /// The required SNR of an entry: by its own run, or by the regression if it has none or that has hardly resolved its tail.
    pub fn estimate(&self, entry: usize, penalties: &Penalties) -> Option<Estimate> {
        let predicted = penalties.predict(&self.entries[entry].features);
        let Some(trial) = self.trial(entry) else { return Some(predicted) };
        trial.estimate.map(|own| if predicted.std_db < own.std_db { predicted } else { own })
    }

    /// The complexity of the simplest entry that is shown to meet the goal, or somewhat more than the best one's if none is.
    pub fn complexity_to_beat(&self) -> Option<f64> {
        let of_best = || Some(1.3 * self.entries[self.best(|entry| entry.fits)?].complexity);
        self.simplest().map(|simplest| self.entries[simplest].complexity).or_else(of_best)
    }

    /// The least complex entry that is shown to meet the goal.
    pub fn simplest(&self) -> Option<usize> {
        let meets_goal = self.tried().filter(|(_, entry, trial)| entry.fits && self.meets_goal(entry, trial));
        let rank = |(index, entry, _): &(usize, &PoolEntry, _)| (entry.complexity, self.score_db(*index));
        meets_goal
            .min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))
            .map(|(index, ..)| index)
    }

    /// Of the entries for which `competes` holds, the one with the most margin at the upper end of its required SNR's
    /// interval.
    pub fn best(&self, competes: impl Fn(&PoolEntry) -> bool) -> Option<usize> {
        let among =
            self.tried().filter(|(index, entry, _)| competes(entry) && self.score_db(*index).is_finite());
        among.map(|(index, ..)| index).min_by(|&a, &b| self.score_db(a).total_cmp(&self.score_db(b)))
    }

    /// The simplest pick and the best pick on each modulation, if they have had only pilot runs. A
    /// [`Prospect`] that is worth a final run replaces the simplest.
    pub fn picks_from_pilots(&self) -> Vec<(usize, Trial)> {
        let prospect =
            Prospect::best(self, &self.penalties()).filter(|prospect| prospect.is_worth_a_run(self));
        let simplest = prospect.map(|prospect| prospect.entry).or(self.goal.score_db.and(self.simplest()));
        // A final run narrows the interval, so it goes to the design that is likely to be best, not to the one with the
        // narrowest interval.
        let likely_db = |(_, entry, trial): (usize, &PoolEntry, &Trial)| {
            trial.estimate.map_or(f64::INFINITY, |own| own.snr_db + 0.5 * own.std_db - entry.offset_db)
        };
        let best = |&modulation: &Modulation| {
            let fitting = self
                .tried()
                .filter(|(_, entry, trial)| entry.fits_on(modulation) && trial.estimate.is_some());
            fitting.min_by(|&a, &b| likely_db(a).total_cmp(&likely_db(b))).map(|(index, ..)| index)
        };
        let bests = self.modulations.iter().filter_map(best).filter(|&index| Some(index) != simplest);
        let picks: Vec<usize> = simplest.into_iter().chain(bests).collect();
        picks
            .into_iter()
            .map(|index| (index, self.trials[&index].clone()))
            .filter(|(_, trial)| trial.is_pilot())
            .collect()
    }

    /// The transceiver of the best sampled design, and how much more SNR that design needs than on AWGN.
    pub fn best_transceiver(&self) -> (Transceiver, f64) {
        let best = self
            .best(|entry| entry.fits && entry.design.inner().is_some())
            .or(self.best(|entry| entry.reference == Some(0)));
        let of = |index: usize| {
            let entry = &self.entries[index];
            (entry.design.transceiver(), self.trials[&index].upper_snr_db() - entry.ideal_db)
        };
        best.map_or((Transceiver::IDEAL, 0.0), of)
    }

    /// The answer so far.
    pub fn found(&self) -> SearchResult {
        let report = |index: usize| self.trials[&index].report.clone();
        let (simplest, best) = (self.simplest(), self.best(|entry| entry.fits));
        // A pilot run that only just meets the point would contradict the simplest pick.
        let is_borderline = |entry: &PoolEntry, trial: &Trial| {
            self.goal.is_met(&trial.report) && !self.meets_goal(entry, trial)
        };
        let mut curve: Vec<_> =
            self.tried().filter(|(_, entry, trial)| entry.fits && !is_borderline(entry, trial)).collect();
        curve.retain(|(.., trial)| trial.upper_snr_db().is_finite());
        curve.sort_by(|a, b| {
            a.1.complexity.total_cmp(&b.1.complexity).then(a.2.upper_snr_db().total_cmp(&b.2.upper_snr_db()))
        });
        let mut last_db = BTreeMap::new();
        curve.retain(|&(index, entry, trial)| {
            let last_db = last_db.entry(entry.design.modulation()).or_insert(f64::INFINITY);
            let is_kept = Some(index) == simplest || trial.upper_snr_db() < *last_db;
            *last_db = if is_kept { trial.upper_snr_db() } else { *last_db };
            is_kept
        });
        let best_on = |&modulation: &Modulation| {
            self.best(|entry| entry.fits_on(modulation)).filter(|_| self.modulations.len() > 1)
        };
        let of_reference = |which| {
            let any =
                self.tried().find(|(_, entry, _)| entry.reference == Some(which)).map(|(index, ..)| index);
            self.best(|entry| entry.reference == Some(which)).or(any)
        };
        let lowest_db =
            |entry: &PoolEntry| Sample::SNR_RANGE_DB.start() + entry.design.modulation().snr_offset_db();
        SearchResult {
            simplest: simplest.map(report),
            best: best.map(report),
            keeps_kp4: self.best(PoolEntry::keeps_kp4).filter(|_| self.wants_kp4).map(report),
            best_of_each: self.modulations.iter().filter_map(best_on).map(report).collect(),
            beyond_the_channel: self.beyond_the_channel,
            whole_curve: curve.len(),
            curve: curve.into_iter().map(|(index, ..)| report(index)).collect(),
            references: (0..2).filter_map(of_reference).map(report).collect(),
            eased: Vec::new(),
            cut_off: self
                .tried()
                .any(|(_, entry, trial)| entry.ideal_db <= lowest_db(entry) && trial.estimate.is_none()),
            sampled: self.trials.values().filter(|trial| trial.work > 0.0).count(),
        }
    }

    fn score_db(&self, index: usize) -> f64 {
        self.trials[&index].upper_snr_db() - self.entries[index].offset_db
    }

    fn meets_goal(&self, entry: &PoolEntry, trial: &Trial) -> bool {
        let is_clear =
            self.goal.score_db.is_none_or(|most_db| trial.upper_snr_db() - entry.offset_db <= most_db);
        self.goal.is_met(&trial.report) && (is_clear || !trial.is_pilot())
    }
}

/// Of entries that need no sample: the references, those with KP4, and those that beat every simpler one on their modulation.
fn worth_a_report(entries: Vec<PoolEntry>, question: &Question) -> Result<Vec<PoolEntry>, Error> {
    let scenario = question.candidates.scenario;
    let score = |entry: &PoolEntry| {
        // An inner code needs no sample only on AWGN, where its table has ranked it already.
        if entry.design.inner().is_some() {
            return Ok(entry.ideal_db - entry.offset_db);
        }
        let estimator = Estimator::on_link(entry.design, Evidence::default(), &scenario.link)?;
        Ok(estimator
            .solve_for(scenario.metric, scenario.target)
            .map_or(f64::INFINITY, |snr_db| snr_db - entry.offset_db))
    };
    let mut scored: Vec<_> = try_map(&entries, score)?.into_iter().zip(entries).collect();
    scored.sort_by(|a, b| a.1.complexity.total_cmp(&b.1.complexity).then(a.0.total_cmp(&b.0)));
    let mut best_db = BTreeMap::new();
    scored.retain(|(score_db, entry)| {
        let best_db = best_db.entry(entry.design.modulation()).or_insert(f64::INFINITY);
        let is_better = entry.fits && *score_db < *best_db - VISIBLE_GAIN_DB;
        *best_db = if is_better { *score_db } else { *best_db };
        is_better || entry.reference.is_some() || entry.keeps_kp4()
    });
    Ok(scored.into_iter().map(|(_, entry)| entry).collect())
}
