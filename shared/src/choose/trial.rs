//! The evaluation of one design on a link that has to be sampled: first by a pilot run and, if the design is picked, by
//! the run that `eval` makes.

use super::{candidates::Candidates, goal::Goal, penalty::Estimate};
use crate::{
    Error,
    design::Design,
    error::invalid,
    estimate::{Estimator, Unreached},
    numeric::Z_95,
    report::Report,
    sampled::{Pilot, Sample, SampleKey},
};

/// A pilot run is not doubled past this work, in seconds of one core.
const MOST_PILOT_WORK: f64 = 2.5;

/// Where a short run's range is wide, long runs lie this many dB above its lower end, with this standard deviation,
/// wherever its upper end and its best estimate are.
const ABOVE_THE_LOWER_END_DB: [f64; 2] = [0.14, 0.11];

/// The best of many pilot runs looks better than it is, so every pilot run is ranked as needing this much more SNR, in
/// dB.
pub(super) const SELECTION_BIAS_DB: f64 = 0.03;

/// A design with its figures so far.
#[derive(Clone)]
pub(super) struct Trial {
    pub report: Report,
    /// For deciding what to sample next. `None` where no SNR in the model's range is the required one.
    pub estimate: Option<Estimate>,
    /// The work spent on it, in seconds of one core.
    pub work: f64,
    /// `None` once the figures are final.
    pilot: Option<Pilot>,
}

impl Trial {
    /// A design that needs no sample.
    pub fn exact(candidates: &Candidates, design: Design) -> Result<Self, Error> {
        let report = candidates.report_on(design, None)?;
        let estimate = report.required_snr_db.map(|snr_db| Estimate { snr_db, std_db: 0.0 });
        Ok(Self { report, estimate, work: 0.0, pilot: None })
    }

    /// A pilot run near `expected_db`. It stays at its shortest if the design then seems to need more than `to_beat_db`.
    pub fn start(
        candidates: &Candidates,
        design: Design,
        expected_db: f64,
        to_beat_db: f64,
    ) -> Result<Self, Error> {
        let Some(key) = SampleKey::of(&design, &candidates.scenario.link) else {
            return Self::exact(candidates, design);
        };
        let expected_db = candidates
            .scenario
            .link
            .scale(&design)?
            .map_or(expected_db, |scale| scale.at_slicer(expected_db));
        let pilot =
            Pilot::start(&key, candidates.scenario.sample_goal(&design), expected_db, candidates.control)?;
        let first = Self::on(candidates, design, &pilot.sample)?;
        let first = Self { pilot: Some(pilot), ..first };
        if first.estimate.map_or(f64::MIN, |estimate| estimate.snr_db) > to_beat_db {
            Ok(first)
        } else {
            first.doubled(candidates)
        }
    }

    /// Works out the figures of an exact design or a pilot run again.
    pub fn report_again(&mut self, candidates: &Candidates) -> Result<(), Error> {
        self.report =
            candidates.report_on(self.report.design, self.pilot.as_ref().map(|pilot| &pilot.sample))?;
        Ok(())
    }

    /// Whether its figures come from a pilot run.
    pub fn is_pilot(&self) -> bool {
        self.pilot.is_some()
    }

    /// Whether [`Trial::doubled`] adds to it.
    pub fn can_grow(&self) -> bool {
        self.is_pilot() && self.work <= MOST_PILOT_WORK
    }

    /// The trial after its pilot run has been extended to twice the work.
    pub fn doubled(&self, candidates: &Candidates) -> Result<Self, Error> {
        let Some(pilot) = &self.pilot else { return Ok(self.clone()) };
        let pilot = pilot.doubled(candidates.control)?;
        let doubled = Self::on(candidates, self.report.design, &pilot.sample)?;
        Ok(Self { pilot: Some(pilot), ..doubled })
    }

    /// Doubles the pilot run for as long as `is_wanted` holds for its report and it can grow.
    pub fn grown_while(
        mut self,
        candidates: &Candidates,
        is_wanted: impl Fn(&Report) -> bool,
    ) -> Result<Self, Error> {
        while self.can_grow() && is_wanted(&self.report) {
            self = self.doubled(candidates)?;
        }
        Ok(self)
    }

    /// The trial with the sample that `eval` makes. That is cut short at `usual_work` if it has a figure and a verdict by
    /// then, and else at `most_work`. `on_round` is called with the work of each round.
    pub fn finished(
        &self,
        candidates: &Candidates,
        aim: &Goal,
        [usual_work, most_work]: [f64; 2],
        on_round: impl Fn(f64),
    ) -> Result<Self, Error> {
        let (design, control) = (self.report.design, candidates.control);
        let unsampled = || invalid!("sample", "{design} needs no sample of this link");
        let key = SampleKey::of(&design, &candidates.scenario.link).ok_or_else(unsampled)?;
        let (goal, mut sample) = (candidates.scenario.sample_goal(&design), Sample::first(&key, control)?);
        let is_clear = |report: Report| report.required_snr_db.is_some() && !aim.is_undecided(&report);
        while !sample.serves(Some(&goal)) && sample.work_after_a_round() <= most_work {
            if sample.work_after_a_round() > usual_work
                && is_clear(candidates.report_on(design, Some(&sample))?)
            {
                break;
            }
            let before = sample.work();
            sample = sample.refined_for(Some(&goal), control)?;
            on_round(sample.work() - before);
        }
        Ok(Self { work: self.work + sample.work(), ..Self::on(candidates, design, &sample)? })
    }

    /// The SNR by which it is ranked: the upper end of its confidence interval, plus the allowance for a pilot run.
    pub fn upper_snr_db(&self) -> f64 {
        let handicap_db = if self.is_pilot() { SELECTION_BIAS_DB } else { 0.0 };
        self.range_db().map_or(f64::INFINITY, |(_, high)| high + handicap_db)
    }

    fn range_db(&self) -> Option<(f64, f64)> {
        let reach_db = Z_95 * self.report.required_snr_std_db.unwrap_or(0.0);
        let about = self.report.required_snr_db.map(|snr_db| (snr_db - reach_db, snr_db + reach_db));
        about.or(self.report.required_snr_range_db())
    }

    fn on(candidates: &Candidates, design: Design, sample: &Sample) -> Result<Self, Error> {
        let (scenario, report) = (candidates.scenario, candidates.report_on(design, Some(sample))?);
        let trial = Self { report, estimate: None, work: sample.work(), pilot: None };
        let solved = Estimator::on_link(design, sample.into(), &scenario.link)?
            .solve_for(scenario.metric, scenario.target);
        let estimate = match (solved, trial.range_db()) {
            (Ok(snr_db), Some((low, high))) => {
                // A short run tends to underestimate the required SNR.
                let ([down, up], [above_db, std_db]) =
                    ([snr_db - low, high - snr_db], ABOVE_THE_LOWER_END_DB);
                Some(Estimate {
                    snr_db: low + (down + (up - down).max(0.0) / 4.0).min(above_db),
                    std_db: ((down + up) / (2.0 * Z_95)).min(std_db),
                })
            }
            (Err(Unreached::Above(snr_db)), _) => Some(Estimate { snr_db, std_db: 3.0 }),
            _ => None,
        };
        Ok(Self { estimate, ..trial })
    }
}
