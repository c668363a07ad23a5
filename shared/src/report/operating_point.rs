//! The user's own line, and the SNR that it stands for.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Report, Scenario};
use crate::{
    Error,
    design::{Design, OuterCode, Transceiver},
    error::invalid,
    estimate::{Estimator, Evidence},
    link::Link,
    sampled::SampleKey,
    units::Axis,
};

/// SNRs that differ by less than this, in dB, are the same line.
const SAME_LINE_DB: f64 = 0.02;

/// The user's own line, in the unit that they know it in.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// The unit.
    pub axis: Axis,
    /// The value in that unit.
    pub value: f64,
}

impl OperatingPoint {
    /// The point with this value in this unit.
    pub fn new(axis: Axis, value: f64) -> Self {
        Self { axis, value }
    }

    /// Its SNR in dB for the estimator's design and link, if their receiver gives such a BER at all.
    pub fn snr_db(&self, estimator: &Estimator) -> Option<f64> {
        match self.axis {
            Axis::PreFecBer => estimator.snr_for_pre_fec_ber(self.value),
            axis => axis.to_snr(self.value, estimator.design().rate()),
        }
    }

    /// A remark for reports at this one point, if it has put them on different SNRs.
    pub fn different_lines<'a>(&self, reports: impl IntoIterator<Item = &'a Report>) -> Option<String> {
        let snrs_db: Vec<f64> = reports.into_iter().filter_map(|report| report.snr_db).collect();
        let (low, high) =
            (snrs_db.iter().copied().reduce(f64::min)?, snrs_db.iter().copied().reduce(f64::max)?);
        (high - low >= SAME_LINE_DB).then(|| {
            format!(
                "each design reads {self} as its own, so they stand on different lines, with SNRs from {low:.2} to \
                 {high:.2} dB: to compare them on one, say what it was measured with"
            )
        })
    }
}

impl fmt::Display for OperatingPoint {
    /// As `SNR 15.5 dB` or `pre-FEC BER 3e-3`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.axis {
            Axis::PreFecBer => write!(f, "pre-FEC BER {:e}", self.value),
            axis => write!(f, "{} {} dB", axis.setting().name, self.value),
        }
    }
}

/// The SNR of the user's line.
#[derive(Debug, Clone, Copy)]
pub(super) struct LineSnr {
    pub snr_db: f64,
    /// Its standard error, where a sample has given it.
    pub std_db: f64,
    /// The pre-FEC BER that was given, if the design's receiver is the one that counts it.
    pub given_ber: Option<f64>,
}

/// KP4 with the receiver and the precoding of a transceiver. Nothing else in a design moves its pre-FEC BER.
pub(crate) fn kp4_like(transceiver: Transceiver) -> Design {
    let Transceiver { receiver, precode, .. } = transceiver;
    let kp4 = Design::new(OuterCode::KP4, None, 1);
    kp4.and_then(|kp4| kp4.with_transceiver(Transceiver { receiver, precode, ..Transceiver::IDEAL }))
        .expect("KP4 takes any receiver, with or without precoding")
}

impl Scenario {
    /// The same with a pre-FEC BER taken as counted behind this transceiver. A point in another unit stays as it is.
    pub fn measured_behind(self, transceiver: Transceiver) -> Self {
        let is_ber = self.point.is_some_and(|point| point.axis == Axis::PreFecBer);
        Self { measured_with: is_ber.then(|| kp4_like(transceiver)), ..self }
    }

    /// The sample that turns the operating point into an SNR, if it is a BER that was measured behind an MLSE. It needs
    /// no goal. A report takes it in [`Evidence::with_line_sample`].
    pub fn line_sample_key(&self) -> Option<SampleKey> {
        self.counter().and_then(|(design, link)| SampleKey::of(&design, &link))
    }

    /// The design and the link that give the measured pre-FEC BER at the line's SNR.
    fn counter(&self) -> Option<(Design, Link)> {
        let measured =
            self.measured_with.filter(|_| self.point.is_some_and(|it| it.axis == Axis::PreFecBer))?;
        let line = Link { isi: self.link.isi, burst: self.link.burst, ..Link::default() };
        Some((kp4_like(measured.transceiver()), line))
    }

    /// Where the estimator's design meets the user's line, unless no SNR gives the BER that was measured.
    pub(super) fn line_snr(
        &self,
        point: OperatingPoint,
        own: &Estimator,
        evidence: Evidence,
    ) -> Result<Option<LineSnr>, Error> {
        if point.axis != Axis::PreFecBer {
            let rate = self.measured_with.unwrap_or(own.design()).rate();
            let snr_db = point.axis.to_snr(point.value, rate);
            return Ok(snr_db.map(|snr_db| LineSnr { snr_db, std_db: 0.0, given_ber: None }));
        }
        let other = self.counter().map(|(design, link)| {
            link.method(&design).map_err(|error| invalid!("measured_with", "in measured_with, {error}"))?;
            Estimator::on_link(design, Evidence::new(None, evidence.line_sample), &link)
        });
        let other = other.transpose()?;
        let counter = other.as_ref().unwrap_or(own);
        let is_alike = kp4_like(counter.design().transceiver()) == kp4_like(own.design().transceiver());
        Ok(point.snr_db(counter).map(|snr_db| LineSnr {
            snr_db,
            std_db: counter.pre_fec_error_db(snr_db),
            given_ber: is_alike.then_some(point.value),
        }))
    }
}
