//! The evaluations that both the command line and the API return.

use fec_model::{
    Control,
    design::{Design, DesignRequest, InnerCode},
    estimate::{Estimator, Evidence},
    link::Method,
    report::{Difference, Report, Scenario},
    sampled::{Sample, SampleGoal, SampleKey},
    search::Member,
    settings::{self, Setting},
    units::Axis,
    weights::{DEFAULT_SEED, ErrorWeights, Table},
};
use rayon::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Error;

/// What designs are compared with where no baseline is given.
pub const DEFAULT_BASELINE: &str = settings::BASELINE.default;

/// Where an evaluation gets its tables and samples.
pub trait Source: Sync {
    /// An inner code's table.
    fn table_of(&self, code: InnerCode) -> Result<Table, Error>;
    /// A sample that is precise enough for `goal`. With no goal, it is a rough sample for any target.
    fn sample_of(&self, key: &SampleKey, goal: Option<&SampleGoal>) -> Result<Sample, Error>;
}

/// The table and the samples that the estimate of one design on one link needs.
pub struct OwnedEvidence {
    table: Option<Table>,
    sample: Option<Sample>,
    line_sample: Option<Sample>,
    ideal_sample: Option<Sample>,
}

impl OwnedEvidence {
    /// Gets the table and the samples that `design` needs in `scenario`. It fails if the model does not cover that
    /// case.
    pub fn new(design: Design, scenario: &Scenario, source: &dyn Source) -> Result<Self, Error> {
        scenario.link.method(&design)?;
        let sample = |key| source.sample_of(&key, Some(&scenario.sample_goal(&design)));
        Ok(Self {
            table: design.tabulated_code().map(|code| source.table_of(code)).transpose()?,
            sample: SampleKey::of(&design, &scenario.link).map(sample).transpose()?,
            line_sample: scenario.line_sample_key().map(|key| source.sample_of(&key, None)).transpose()?,
            ideal_sample: None,
        })
    }

    /// Borrows the table and the samples for an estimator or a report.
    pub fn evidence(&self) -> Evidence<'_> {
        Evidence::new(self.table.as_ref(), self.sample.as_ref())
            .with_line_sample(self.line_sample.as_ref())
            .with_ideal_sample(self.ideal_sample.as_ref())
    }
}

/// A design's figures, and their difference from a baseline's.
#[derive(Serialize, ToSchema)]
pub struct Evaluation {
    /// The design and its figures.
    #[serde(flatten)]
    pub report: Report,
    /// The baseline, in words.
    pub baseline: String,
    /// The design's figures less the baseline's, under the same conditions.
    pub difference: Difference,
    /// Where the baseline lacks the design's MLSE or its precoding: that in words, such as `DFE, not precoded`.
    pub baseline_transceiver: Option<String>,
}

/// Evaluates designs under one set of conditions, against one baseline.
pub struct Evaluator<'a> {
    scenario: Scenario,
    baseline: Report,
    source: &'a dyn Source,
}

impl<'a> Evaluator<'a> {
    /// Evaluates the baseline.
    pub fn new(scenario: Scenario, baseline: Design, source: &'a dyn Source) -> Result<Self, Error> {
        scenario.validate()?;
        scenario.link.method(&baseline).map_err(in_the_baseline)?;
        let baseline = report(baseline, &scenario.with_point(None), source)?;
        Ok(Self { scenario, baseline, source })
    }

    /// One design's figures.
    pub fn evaluate(&self, design: Design) -> Result<Evaluation, Error> {
        Ok(self.beside_baseline(report(design, &self.scenario, self.source)?))
    }

    /// A report under the same conditions, with its difference from the baseline.
    pub fn beside_baseline(&self, mut report: Report) -> Evaluation {
        let pair = [&report.design, &self.baseline.design];
        if let Some(text) =
            self.scenario.link.uncharged(pair).filter(|_| pair[0].modulation() != pair[1].modulation())
        {
            report.add_note(&format!("{text}: to compare modulations, give the channel's loss"));
        }
        let difference = report.minus(&self.baseline);
        let baseline_transceiver = self.scenario.link.unsaid_beside(&self.baseline.design, &report.design);
        Evaluation { report, baseline: self.baseline.design.to_string(), difference, baseline_transceiver }
    }

    /// The figures of a design that the user typed, with a note if the request was ambiguous.
    ///
    /// A user who gives an SNR wants error rates, so an SNR outside the range of the table or the formula is refused.
    pub fn requested(&self, request: &DesignRequest) -> Result<Evaluation, Error> {
        let mut evaluation = self.evaluate(request.resolve()?)?;
        let report = &mut evaluation.report;
        let typed = self.scenario.point.filter(|point| point.axis == Axis::Snr);
        if let Some(point) = typed.filter(|_| report.cer.is_none() && report.method != Method::Sampled) {
            let gathered = OwnedEvidence::new(report.design, &self.scenario, self.source)?;
            Estimator::on_link(report.design, gathered.evidence(), &self.scenario.link)?.cer(point.value)?;
        }
        request.note().iter().for_each(|note| report.add_note(note));
        Ok(evaluation)
    }

    /// Evaluates a front's members, in their order. The front itself stores only a few rounded figures.
    pub fn members(&self, members: &[Member]) -> Result<Vec<Evaluation>, Error> {
        members.par_iter().map(|member| self.evaluate(member.design)).collect()
    }
}

/// A design's figures without a baseline.
pub fn report(design: Design, scenario: &Scenario, source: &dyn Source) -> Result<Report, Error> {
    let gathered = OwnedEvidence::new(design, scenario, source)?;
    let ideal_sample =
        SampleKey::of_ideal(&design, &scenario.link).map(|key| source.sample_of(&key, None)).transpose()?;
    Ok(Report::evaluate(design, OwnedEvidence { ideal_sample, ..gathered }.evidence(), scenario)?)
}

/// Reads a baseline: a preset's name, a title, or pairs such as `preset=paper-2&J=3`.
pub fn baseline(text: &str) -> Result<Design, Error> {
    text.parse().map_err(in_the_baseline)
}

fn in_the_baseline(error: fec_model::Error) -> Error {
    Error::Input(format!("in the baseline, {error}"))
}

/// The settings that identify a law of U: an inner code and an SNR.
pub const WEIGHTS_SETTINGS: [&Setting; 9] = [
    &settings::PRESET,
    &settings::SCHEME,
    &settings::INNER,
    &settings::INNER_LENGTH,
    &settings::INNER_DIMENSION,
    &settings::FIELD_BITS,
    &settings::INNER_RADIUS,
    &settings::TEST_BITS,
    &settings::SNR_DB,
];

/// The inner code and the SNR of a law of U.
pub fn weights_subject(request: &DesignRequest, scenario: &Scenario) -> Result<(InnerCode, f64), Error> {
    let missing = || Error::Input("snr_db is missing: give an SNR from 10 to 21 dB (--snr)".into());
    Ok((request.resolve_inner()?, scenario.point.ok_or_else(missing)?.value))
}

/// The law of U, the wrong PAM4 symbols of data in one inner word after decoding.
#[derive(Serialize, ToSchema)]
pub struct Weights {
    /// Pr(U = u) from u = 0. An entry that is 0 or missing was too rare to be sampled.
    pub probabilities: Vec<f64>,
    /// The standard error of each.
    pub standard_errors: Vec<f64>,
}

impl Weights {
    /// Samples the law at this SNR.
    pub fn sample(code: InnerCode, snr_db: f64, control: &Control) -> Result<Self, Error> {
        let law = ErrorWeights::sample(code, snr_db, DEFAULT_SEED, control)?;
        Ok(Self { probabilities: law.probabilities().to_vec(), standard_errors: law.standard_errors() })
    }
}
