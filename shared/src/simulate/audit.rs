//! Checks the sampled route against methods that share none of its statistics.

use rand::RngExt;
use serde::Serialize;

use super::Simulator;
use crate::{
    Control, Error,
    design::{Design, Transceiver},
    electrical::Electrical,
    estimate::{
        Estimator, Evidence, Unreached,
        audit::{TARGET_FER, cases::Case, check_effort},
    },
    link::Link,
    numeric::{self, Random, Z_95},
    sampled::{Sample, SampleGoal, SampleKey},
    units::Metric,
    weights::Table,
};

/// A post-cursor that moves no required SNR by as much as 1e-5 dB.
const NEGLIGIBLE_ISI: f64 = 1e-6;

/// The bits that are sent for one case at an effort of 1, with a decoder of few test patterns.
const BITS_TO_SEND: f64 = 4e9;

/// A frame with fewer bits than this takes about as long to simulate as one with this many.
const SHORT_FRAME: u64 = 1000;

/// The words that are expected to be lost among them.
const WORDS_TO_LOSE: f64 = 60.0;

/// What the sampled route is checked against.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OtherMethod {
    /// Whole frames through the simulator, at the lowest CER that it can count.
    Frames,
    /// The table, the sample of single words or the exact result at a FER of 1e-13, where the post-cursor is too small to matter.
    IdealLine,
}

/// One random case: the SNR that a CER takes by the sampled route, and by another method.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct MethodCheck {
    /// Its place in the audit, from 1.
    pub number: u32,
    /// The design's title.
    pub design: String,
    /// The link in words.
    pub link: String,
    /// The CER at which the two are compared.
    pub target_cer: f64,
    /// The sampled route's best estimate.
    pub sampled_snr_db: f64,
    /// The lower end of its 95% range.
    pub sampled_low_db: f64,
    /// The upper end.
    pub sampled_high_db: f64,
    /// Whether `eval` gives that range in place of a figure.
    pub is_range: bool,
    /// The other method's result.
    pub other_snr_db: f64,
    /// Its standard error.
    pub other_snr_std_db: f64,
}

impl MethodCheck {
    /// Draws the case with this number and checks it. Cases whose target lies outside the SNRs that are modelled are
    /// drawn again. `effort` scales the rounds of sampling and the frames.
    ///
    /// # Errors
    /// If `effort` is out of range, or if `control` is cancelled.
    pub fn run(
        other: OtherMethod,
        number: u32,
        seed: u64,
        effort: f64,
        control: &Control,
    ) -> Result<Self, Error> {
        check_effort(effort)?;
        let mut random = numeric::random(&[seed, number.into(), other as u64]);
        loop {
            let checked = match other {
                OtherMethod::Frames => against_frames(effort, &mut random, control)?,
                OtherMethod::IdealLine => against_the_ideal_line(effort, &mut random, control)?,
            };
            if let Some(check) = checked {
                return Ok(Self { number, ..check });
            }
        }
    }

    /// The other method's SNR less the sampled one, in dB.
    pub fn difference_db(&self) -> f64 {
        self.other_snr_db - self.sampled_snr_db
    }

    /// That difference in standard errors. The sampled route's is read off its range, on the side that matters.
    pub fn standard_errors(&self) -> f64 {
        let end = if self.difference_db() > 0.0 { self.sampled_high_db } else { self.sampled_low_db };
        self.difference_db() / ((end - self.sampled_snr_db) / Z_95).hypot(self.other_snr_std_db).max(1e-9)
    }

    /// The sampled route's answer, as a user gets it. The other method's is yet to be filled in.
    fn sampled(case: &Case, sample: &Sample, target_cer: f64) -> Result<Option<Self>, Error> {
        let estimator = Estimator::on_link(case.design, sample.into(), &case.link)?;
        let Ok(snr_db) = estimator.solve(target_cer) else { return Ok(None) };
        let (low, high) = estimator.range_db(target_cer.ln(), snr_db);
        Ok(Some(Self {
            number: 0,
            design: case.design.to_string(),
            link: case.link.to_string(),
            target_cer,
            sampled_snr_db: snr_db,
            sampled_low_db: low,
            sampled_high_db: high,
            is_range: matches!(estimator.required_snr(target_cer), Err(Unreached::Between(..))),
            other_snr_db: f64::NAN,
            other_snr_std_db: f64::NAN,
        }))
    }
}

fn sample(
    case: &Case,
    target_cer: f64,
    effort: f64,
    random: &mut Random,
    control: &Control,
) -> Result<Sample, Error> {
    let goal = SampleGoal::new(&case.design, target_cer, &case.link, 1.0);
    Sample::empty(&case.key, random.random(), effort as f32).finished(Some(&goal), control)
}

/// Whether the error floor of the electrical links is far enough below the target for the line to matter.
fn leaves_room(case: &Case, target_cer: f64) -> bool {
    Electrical::new(case.design.outer(), &case.link).lost_given()[0] < 0.3 * target_cer
}

fn against_frames(effort: f64, random: &mut Random, control: &Control) -> Result<Option<MethodCheck>, Error> {
    let case = Case::random(random, |_, _, _| ());
    let Case { design, link, .. } = case;
    let frames =
        (effort * BITS_TO_SEND / slowness(&design) / design.latency_bits().max(SHORT_FRAME) as f64).ceil();
    let target_cer = (WORDS_TO_LOSE / (frames * f64::from(design.outer_words()))).min(0.05);
    if !leaves_room(&case, target_cer) {
        return Ok(None);
    }
    let sample = sample(&case, target_cer, effort, random, control)?;
    let Some(check) = MethodCheck::sampled(&case, &sample, target_cer)? else { return Ok(None) };
    let snr_db = check.sampled_snr_db;
    let tally = Simulator::on_link(design, snr_db, &link, random.random())?.run(0..frames as u64, control)?;
    let counted = tally.rate(Metric::Cer, &design, 1);

    // The count becomes an SNR along the slope of the estimate. A count of 0 is taken as half a word.
    let slope = Estimator::on_link(design, (&sample).into(), &link)?.slope(snr_db);
    let cer = counted.value.max(0.5 / tally.codewords as f64);
    let nearer_end = if cer > target_cer { counted.low } else { counted.high };
    Ok(Some(MethodCheck {
        other_snr_db: snr_db + (cer / target_cer).ln() / slope,
        other_snr_std_db: (nearer_end / cer).ln().abs() / Z_95 / slope,
        ..check
    }))
}

/// Roughly how much longer a bit of this design takes to simulate than one of 802.3dj.
fn slowness(design: &Design) -> f64 {
    design.inner().map_or(1.0, |inner| {
        let patterns = f64::from(inner.radius().pow(2) << inner.test_bits().unwrap_or(0));
        (patterns / f64::from(inner.line_bits(true))).max(1.0).sqrt()
    })
}

fn against_the_ideal_line(
    effort: f64,
    random: &mut Random,
    control: &Control,
) -> Result<Option<MethodCheck>, Error> {
    let case = Case::random(random, |link, transceiver, codes| {
        *link = Link { isi: NEGLIGIBLE_ISI, ..link.on_awgn() };
        if codes.inner().is_some() || !codes.is_pam4() {
            *transceiver = Transceiver { precode: false, llr_bits: None, max_flips: None, ..*transceiver };
        }
    });
    let target_cer = TARGET_FER / f64::from(case.design.outer_words());
    if !leaves_room(&case, target_cer) {
        return Ok(None);
    }
    let table = case.design.tabulated_code().map(|code| Table::on_demand(&code, control)).transpose()?;
    let ideal_line = case.link.on_awgn();
    let words =
        SampleKey::of(&case.design, &ideal_line).map(|key| Sample::on_demand(&key, control)).transpose()?;
    let other = Estimator::on_link(case.design, Evidence::new(table.as_ref(), words.as_ref()), &ideal_line)?;
    let covered = case.design.modulation().shifted(Sample::SNR_RANGE_DB);
    let Some(other) = other.required_snr(target_cer).ok().filter(|it| covered.contains(&it.snr_db)) else {
        return Ok(None);
    };
    let check =
        MethodCheck::sampled(&case, &sample(&case, target_cer, effort, random, control)?, target_cer)?;
    Ok(check.map(|check| MethodCheck { other_snr_db: other.snr_db, other_snr_std_db: other.std_db, ..check }))
}

/// Summary statistics of some [`MethodCheck`]s.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct MethodAudit {
    /// The cases that were checked.
    pub links: usize,
    /// Those for which `eval` gives a range in place of a figure.
    pub ranges: usize,
    /// Those whose two results differ by at most two standard errors. If the standard errors are right, 95% do.
    pub within_two_std: usize,
    /// The root mean square of the differences in standard errors. It is 1 if the standard errors are right.
    pub rms_z: f64,
    /// The largest difference in standard errors.
    pub largest_z: f64,
    /// The median of the other method's SNR less the sampled one, in dB: positive if sampling is optimistic.
    pub optimism_db: f64,
    /// The largest difference among the cases with a figure, in dB.
    pub largest_difference_db: f64,
}

impl MethodAudit {
    /// Summarises these checks.
    pub fn new(checks: &[MethodCheck]) -> Self {
        let errors = || checks.iter().map(|check| check.standard_errors().abs());
        let mut differences: Vec<f64> = checks.iter().map(MethodCheck::difference_db).collect();
        differences.sort_by(f64::total_cmp);
        let figures = checks.iter().filter(|check| !check.is_range);
        Self {
            links: checks.len(),
            ranges: checks.iter().filter(|check| check.is_range).count(),
            within_two_std: errors().filter(|&errors| errors <= 2.0).count(),
            rms_z: (errors().map(|errors| errors * errors).sum::<f64>() / checks.len().max(1) as f64).sqrt(),
            largest_z: errors().fold(0.0, f64::max),
            optimism_db: differences.get(checks.len() / 2).copied().unwrap_or(0.0),
            largest_difference_db: figures.map(|check| check.difference_db().abs()).fold(0.0, f64::max),
        }
    }
}
