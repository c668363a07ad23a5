//! The objects that the command line and the API both give.

use fec_model::{
    Control,
    design::{Design, InnerCode},
    report::{Conditions, Difference, Report},
    search::Member,
    weights::{DEFAULT_SEED, ErrorWeights, Table},
};
use rayon::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Error;

/// What designs are compared with where no baseline is given.
pub const DEFAULT_BASELINE: &str = "kp4";

/// Where an evaluation gets its tables.
pub type Tables<'a> = &'a (dyn Fn(InnerCode) -> Result<Table, Error> + Sync);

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
}

/// Evaluates designs under one set of conditions, against one baseline.
pub struct Evaluator<'a> {
    conditions: Conditions,
    baseline: Report,
    tables: Tables<'a>,
}

impl<'a> Evaluator<'a> {
    /// Evaluates the baseline.
    pub fn new(conditions: Conditions, baseline: Design, tables: Tables<'a>) -> Result<Self, Error> {
        // The baseline's error rates are not shown, and its range of SNRs may be narrower.
        let baseline = report(baseline, &Conditions { snr_db: None, ..conditions }, tables)?;
        Ok(Self { conditions, baseline, tables })
    }

    /// One design's figures.
    pub fn evaluate(&self, design: Design) -> Result<Evaluation, Error> {
        let report = report(design, &self.conditions, self.tables)?;
        let difference = report.minus(&self.baseline);
        Ok(Evaluation { report, baseline: self.baseline.design.to_string(), difference })
    }

    /// The figures of a front's members, in their order. A member's own are rounded, and fewer.
    pub fn members(&self, members: &[Member]) -> Result<Vec<Evaluation>, Error> {
        members.par_iter().map(|member| self.evaluate(member.design)).collect()
    }
}

/// A design's figures without a baseline.
pub fn report(design: Design, conditions: &Conditions, tables: Tables) -> Result<Report, Error> {
    Ok(Report::new(design, design.inner().map(tables).transpose()?.as_ref(), conditions)?)
}

/// Reads a baseline: a preset's name, or pairs such as `preset=paper-2&J=3`.
pub fn baseline(text: &str) -> Result<Design, Error> {
    text.parse().map_err(|error| Error::Input(format!("in the baseline, {error}")))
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
