//! Checks the sampled route on random links: its error bars against a longer run.

pub(crate) mod cases;

use rand::RngExt;
use serde::Serialize;

use self::cases::Case;
use super::{Estimator, Unreached};
use crate::{
    Control, Error,
    link::Link,
    numeric,
    sampled::{Sample, SampleGoal},
    settings::EFFORT,
    units::Metric,
};

pub(crate) const TARGET_FER: f64 = 1e-13;

/// The second run does this many times the work of the first.
const LONGER: f32 = 3.0;

/// One random link at a FER of 1e-13, as a user gets it and from a fresh, longer run.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkCheck {
    /// Its place in the audit, from 1.
    pub number: u32,
    /// The design's title.
    pub design: String,
    /// The line's post-cursor.
    pub isi: f64,
    /// X.
    pub pcs_codewords: u32,
    /// The required SNR, if the first run gives one.
    pub required_snr_db: Option<f64>,
    /// Its standard error.
    pub required_snr_std_db: Option<f64>,
    /// The lower end of the range that the first run gives in its place.
    pub required_snr_at_least_db: Option<f64>,
    /// The fresh run's best estimate, resolved or not, if the target is within its range.
    pub fresh_snr_db: Option<f64>,
    /// Its standard error.
    pub fresh_snr_std_db: Option<f64>,
    /// The upper end of the first run's range.
    pub required_snr_at_most_db: Option<f64>,
}

impl LinkCheck {
    /// Draws the link with this number and checks it. `effort` scales the rounds of both runs.
    ///
    /// # Errors
    /// If `effort` is out of range, or if `control` is cancelled.
    pub fn run(number: u32, seed: u64, effort: f64, control: &Control) -> Result<Self, Error> {
        check_effort(effort)?;
        let mut random = numeric::random(&[seed, number.into()]);
        let Case { design, link, key } = Case::random(&mut random, |link, _, _| {
            *link = Link { isi: link.isi, pcs_codewords: link.pcs_codewords, ..Link::default() };
        });
        let goal = SampleGoal::new(&design, TARGET_FER / f64::from(design.outer_words()), &link, 1.0);
        let mut sample = |scale| Sample::empty(&key, random.random(), scale).finished(Some(&goal), control);
        let (first, fresh) = (sample(effort as f32)?, sample(LONGER * effort as f32)?);
        let [first, fresh] = [&first, &fresh].map(|sample| Estimator::on_link(design, sample.into(), &link));
        let (answer, fresh) = (first?.required(Metric::Fer, TARGET_FER), fresh?);
        let fresh_snr_db = fresh.solve_for(Metric::Fer, TARGET_FER).ok();
        let range = if let Err(Unreached::Between(low, high)) = answer { Some((low, high)) } else { None };
        Ok(Self {
            number,
            design: design.to_string(),
            isi: link.isi,
            pcs_codewords: link.pcs_codewords,
            required_snr_db: answer.ok().map(|found| found.snr_db),
            required_snr_std_db: answer.ok().map(|found| found.std_db),
            required_snr_at_least_db: range.map(|(low, _)| low),
            required_snr_at_most_db: range.map(|(_, high)| high),
            fresh_snr_db,
            fresh_snr_std_db: fresh_snr_db.map(|snr_db| fresh.snr_error_db(snr_db)),
        })
    }

    /// The fresh run's required SNR less the first run's, in dB, and the standard error of that.
    pub fn difference_db(&self) -> Option<(f64, f64)> {
        Some((
            self.fresh_snr_db? - self.required_snr_db?,
            self.fresh_snr_std_db?.hypot(self.required_snr_std_db?),
        ))
    }
}

/// Summary statistics of some [`LinkCheck`]s.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkAudit {
    /// The links that were checked.
    pub links: usize,
    /// Those with a required SNR from both runs.
    pub compared: usize,
    /// How many of them differ by at most two standard errors of the difference. If the standard errors are right, 95%
    /// do.
    pub within_two_std: usize,
    /// The root mean square of the differences in those standard errors. It is 1 if the standard errors are right.
    pub rms_z: f64,
    /// The mean of fresh less first, in dB: positive if the first runs are optimistic.
    pub optimism_db: f64,
    /// The largest difference, in dB.
    pub largest_difference_db: f64,
    /// The links whose answer is a range.
    pub bounded: usize,
    /// How many of those ranges hold the fresh run's estimate.
    pub bounds_held: usize,
}

impl LinkAudit {
    /// Summarises these checks.
    pub fn new(checks: &[LinkCheck]) -> Self {
        let differences: Vec<(f64, f64)> = checks.iter().filter_map(LinkCheck::difference_db).collect();
        let mean = |value: &dyn Fn(&(f64, f64)) -> f64| {
            differences.iter().fold(0.0, |sum, pair| sum + value(pair)) / differences.len().max(1) as f64
        };
        let ranges = || {
            let range =
                |check: &LinkCheck| Some(check.required_snr_at_least_db?..=check.required_snr_at_most_db?);
            checks.iter().filter_map(move |check| Some((range(check)?, check.fresh_snr_db)))
        };
        Self {
            links: checks.len(),
            compared: differences.len(),
            within_two_std: differences
                .iter()
                .filter(|(difference, std)| difference.abs() <= 2.0 * std)
                .count(),
            rms_z: mean(&|(difference, std)| (difference / std).powi(2)).sqrt(),
            optimism_db: mean(&|(difference, _)| *difference),
            largest_difference_db: differences
                .iter()
                .map(|(difference, _)| difference.abs())
                .fold(0.0, f64::max),
            bounded: ranges().count(),
            bounds_held: ranges()
                .filter(|(range, fresh)| fresh.is_none_or(|fresh| range.contains(&fresh)))
                .count(),
        }
    }
}

pub(crate) fn check_effort(effort: f64) -> Result<(), Error> {
    EFFORT.check(effort).map(drop)
}
