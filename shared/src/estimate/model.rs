//! The interface between the estimator and the models of the line's errors.

use std::ops::RangeInclusive;

use super::{
    exact::{HardDecisions, Independent, IndependentPoints, MarkovChain},
    sampled::Sampled,
    tabulated::Tabulated,
};
use crate::{
    Error,
    bursts::WordErrors,
    design::Design,
    error::{invalid, require},
    link::{Link, Method},
    numeric::{Capped, Z_95},
    sampled::{Sample, SampleKey},
    weights::{ErrorWeights, Table},
};

/// The SNRs for which an exact pre-FEC BER is given on PAM4, in dB.
pub(super) const PRE_FEC_RANGE_DB: RangeInclusive<f64> = -10.0..=36.0;

/// The simulated results that an estimate may rest on. [`Link::method`] says which one it needs.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Evidence<'a> {
    /// The table of the design's inner code.
    pub table: Option<&'a Table>,
    /// The sample with the design's and the link's [`SampleKey`].
    pub sample: Option<&'a Sample>,
    /// The sample with the key of [`Scenario::line_sample_key`](crate::report::Scenario::line_sample_key).
    pub line_sample: Option<&'a Sample>,
    /// The sample with the key of [`SampleKey::of_ideal`], for the penalty of a design that has no table.
    pub ideal_sample: Option<&'a Sample>,
}

impl<'a> Evidence<'a> {
    /// Takes whichever results the caller has. A result that the estimate does not need is ignored.
    pub fn new(table: Option<&'a Table>, sample: Option<&'a Sample>) -> Self {
        Self { table, sample, line_sample: None, ideal_sample: None }
    }

    /// Adds the sample that converts a measured BER into an SNR.
    pub fn with_line_sample(self, line_sample: Option<&'a Sample>) -> Self {
        Self { line_sample, ..self }
    }

    /// Adds the sample of the design on the ideal link.
    pub fn with_ideal_sample(self, ideal_sample: Option<&'a Sample>) -> Self {
        Self { ideal_sample, ..self }
    }
}

impl<'a> From<&'a Table> for Evidence<'a> {
    fn from(table: &'a Table) -> Self {
        Self::new(Some(table), None)
    }
}

impl<'a> From<&'a Sample> for Evidence<'a> {
    fn from(sample: &'a Sample) -> Self {
        Self::new(None, Some(sample))
    }
}

/// The law of Y, the wrong symbols that the line and the inner decoder leave in an outer word, at any SNR.
/// Where the outer words of a frame differ, it is the mean of their laws. The electrical links are not in it.
pub(super) trait ErrorModel {
    fn method(&self) -> Method;

    /// The SNRs that it covers, in dB.
    fn snr_range_db(&self) -> RangeInclusive<f64>;

    /// Pr(Y = y) for y < `cap`, then Pr(Y ≥ `cap`).
    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error>;

    /// The same law with the wrong bits in those symbols.
    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error>;

    /// The BER of the receiver's hard decisions.
    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error>;

    /// Its standard error, relative to it.
    fn pre_fec_error(&self, _snr_db: f64) -> f64 {
        0.0
    }

    /// How well the CER is known, where a word with y wrong symbols is lost with probability `lost_given[y]`.
    fn uncertainty(&self, _snr_db: f64, _lost_given: &[f64]) -> Uncertainty {
        Uncertainty::default()
    }

    /// For a model whose results are uncertain: ln CER falls by at least this much in each dB, wherever errors are rare.
    fn least_slope(&self, _snr_db: f64) -> f64 {
        0.0
    }

    /// Below this CER, errors that are too rare to have been sampled may matter.
    fn least_resolved_cer(&self) -> f64 {
        0.0
    }

    /// The SNRs for which [`ErrorModel::pre_fec_ber`] has a value, in dB.
    fn pre_fec_range_db(&self) -> RangeInclusive<f64> {
        PRE_FEC_RANGE_DB
    }

    /// Whether the wrong bits of [`ErrorModel::law_with_bits`] come from the paper's rule of thumb.
    fn estimates_bits_by_rule(&self) -> bool {
        false
    }

    /// An error if the law is not known in full up to a `cap` that is larger than any T + 1.
    fn check_cap(&self, _snr_db: f64, _cap: usize) -> Result<(), Error> {
        Ok(())
    }

    /// The law of U, where the law of Y is derived from it.
    fn error_weights(&self, _snr_db: f64) -> Result<ErrorWeights, Error> {
        Err(invalid!(
            "link",
            "here the estimate does not go through the error weights of an inner word: look at the wrong symbols \
             of an outer word, or use PAM4 with the ideal link and decoder"
        ))
    }

    /// An error if the SNR is outside [`ErrorModel::snr_range_db`].
    fn check_snr(&self, snr_db: f64) -> Result<(), Error> {
        let range = self.snr_range_db();
        require!(
            range.contains(&snr_db),
            "snr_db",
            "an SNR of {snr_db} dB is out of range: use {} to {} dB",
            range.start(),
            range.end()
        );
        Ok(())
    }
}

/// The uncertainty of ln CER. The default is that of an exact result.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Uncertainty {
    /// The standard error from the scatter of the samples.
    pub standard_error: f64,
    /// How far below and above the estimate it may lie, at 95%, because of events that were sampled rarely or
    /// never. `None` where the method has no such bound.
    pub unseen: Option<[f64; 2]>,
}

impl Uncertainty {
    /// How far the 95% interval of ln CER reaches below the estimate, and above it.
    pub fn reach(&self) -> [f64; 2] {
        self.unseen.unwrap_or_default().map(|unseen| (Z_95 * self.standard_error).hypot(unseen))
    }
}

/// One of the error models. A box would do, but its destructor would make an estimator hold on to its table
/// or sample until the end of its scope.
#[derive(Debug, Clone)]
pub(super) enum AnyModel<'a> {
    Independent(Independent),
    IndependentPoints(IndependentPoints),
    MarkovChain(MarkovChain),
    Tabulated(Tabulated<'a>),
    Sampled(Sampled<'a>),
}

impl<'a> AnyModel<'a> {
    /// The model of this design on this link, unless `evidence` lacks what that needs.
    pub fn new(design: Design, evidence: Evidence<'a>, link: &Link) -> Result<Self, Error> {
        link.method(&design)?;
        Ok(match (SampleKey::of(&design, link), design.inner()) {
            (Some(key), _) => {
                let missing = || invalid!("sample", "the design needs a sample of this link: give {key}");
                let sample = evidence
                    .sample
                    .filter(|sample| sample.key() == key && sample.rounds() > 0)
                    .ok_or_else(missing)?;
                Self::Sampled(Sampled::new(HardDecisions::new(design, link)?, sample))
            }
            (None, Some(inner)) => {
                let missing =
                    || invalid!("table", "the design needs its error-weight table: give {}", inner.key());
                let table = evidence.table.filter(|table| table.code() == inner).ok_or_else(missing)?;
                Self::Tabulated(Tabulated::new(design, table))
            }
            (None, None) => HardDecisions::new(design, link)?.exact_model(),
        })
    }

    pub fn get(&self) -> &dyn ErrorModel {
        match self {
            Self::Independent(model) => model,
            Self::IndependentPoints(model) => model,
            Self::MarkovChain(model) => model,
            Self::Tabulated(model) => model,
            Self::Sampled(model) => model,
        }
    }
}
