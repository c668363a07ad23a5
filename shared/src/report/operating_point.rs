//! The operating point of the user's line, and its conversion to an SNR.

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

/// SNRs that differ by less than this, in dB, count as the same operating point.
const SAME_LINE_DB: f64 = 0.02;

/// The quality of the user's line, in the unit that the user gave.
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
            axis => axis.to_snr_of(self.value, &estimator.link().signal_of_snr(&estimator.design())),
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
    /// The pre-FEC BER that was given, if it was measured with this design's receiver.
    pub given_ber: Option<f64>,
}

/// KP4 with the modulation, the receiver and the precoding of a design. Nothing else in a design changes its pre-FEC
/// BER.
fn kp4_like(design: &Design) -> Design {
    with_receiver_of(
        design.modulation().design(OuterCode::KP4, None, 1).expect("KP4 takes any modulation"),
        design.transceiver(),
    )
}

/// These codes with the receiver and the precoding of a transceiver.
fn with_receiver_of(codes: Design, Transceiver { receiver, precode, .. }: Transceiver) -> Design {
    let transceiver = Transceiver { receiver, precode, ..Transceiver::IDEAL };
    codes.with_transceiver(transceiver).expect("every design takes any receiver, with or without precoding")
}

impl Scenario {
    /// This scenario, with its pre-FEC BER taken as measured with this design's receiver and precoding. The design's
    /// modulation is taken too, unless a loss refers to another signal. An operating point in another unit needs no
    /// receiver.
    pub fn measured_behind(self, design: &Design) -> Self {
        let is_ber = self.point.is_some_and(|point| point.axis == Axis::PreFecBer);
        self.with_measurement(match (is_ber, self.link.has_loss()) {
            (true, true) => Some(with_receiver_of(self.link.signal_of_snr(design), design.transceiver())),
            (false, true) => self.measured_with,
            (_, false) => is_ber.then(|| kp4_like(design)),
        })
    }

    /// The design that the operating point was measured with. If there is none, each design takes the point as measured
    /// with itself.
    pub fn measuring_design(&self) -> Option<Design> {
        self.measured_with.or(self.link.has_loss().then(|| self.link.reference.design()))
    }

    /// The SNR of the operating point for the estimator's design, unless no SNR gives the BER that was measured.
    ///
    /// # Errors
    /// If `evidence` lacks the sample of [`Scenario::line_sample_key`].
    pub fn line_snr_db(&self, own: &Estimator, evidence: Evidence) -> Result<Option<f64>, Error> {
        let line = self.point.map(|point| self.line_snr(point, own, evidence)).transpose()?;
        Ok(line.flatten().map(|line| line.snr_db))
    }

    /// The sample that turns the operating point into an SNR, if it is a BER that no exact model gives. It needs
    /// no goal. A report takes it in [`Evidence::with_line_sample`].
    pub fn line_sample_key(&self) -> Option<SampleKey> {
        self.measured_design_and_link().and_then(|(design, link)| SampleKey::of(&design, &link))
    }

    /// The design and the link that give the measured pre-FEC BER at the line's SNR.
    fn measured_design_and_link(&self) -> Option<(Design, Link)> {
        let measured =
            self.measuring_design().filter(|_| self.point.is_some_and(|it| it.axis == Axis::PreFecBer))?;
        let link =
            Link { burst: self.link.burst, ..Link::default().with_line(self.link.line(&measured).ok()?) };
        Some((kp4_like(&measured), link))
    }

    /// The SNR of the user's line for the estimator's design, unless no SNR gives the BER that was measured.
    pub(super) fn line_snr(
        &self,
        point: OperatingPoint,
        own: &Estimator,
        evidence: Evidence,
    ) -> Result<Option<LineSnr>, Error> {
        if point.axis != Axis::PreFecBer {
            let snr_db = point.axis.to_snr_of(point.value, &self.measuring_design().unwrap_or(own.design()));
            return Ok(snr_db.map(|snr_db| LineSnr { snr_db, std_db: 0.0, given_ber: None }));
        }
        let other = self.measured_design_and_link().map(|(design, link)| {
            link.method(&design).map_err(|error| {
                invalid!("measured_with", "in what your line was measured with (measured_with), {error}")
            })?;
            Estimator::on_link(design, Evidence::new(None, evidence.line_sample), &link)
        });
        let other = other.transpose()?;
        let measured_design_and_link = other.as_ref().unwrap_or(own);
        let is_same_signal = !self.link.has_loss() || self.link.baud_ratio(&own.design()) == 1.0;
        let is_alike =
            is_same_signal && kp4_like(&measured_design_and_link.design()) == kp4_like(&own.design());
        Ok(point.snr_db(measured_design_and_link).map(|snr_db| LineSnr {
            snr_db,
            std_db: measured_design_and_link.pre_fec_error_db(snr_db),
            given_ber: is_alike.then_some(point.value),
        }))
    }
}
