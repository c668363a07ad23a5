//! The model of the line between the transmitter and the receiver, which the stages and the sampler use.

use super::NoiseCorrelation;
use crate::design::{Design, Receiver};

/// y(k) = x(k) + isi·x(k−1) + noise.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Line {
    /// The post-cursor, as a share of the main cursor.
    pub isi: f64,
    /// `None` for white noise.
    pub noise: Option<NoiseCorrelation>,
}

impl Line {
    /// Whether a symbol or its noise reaches into the next.
    pub fn has_memory(&self) -> bool {
        self.isi > 0.0 || self.noise.is_some()
    }

    /// Whether this receiver searches a trellis here. With no post-cursor, MLSE has nothing to add to the slicer.
    pub fn has_trellis(&self, receiver: Receiver) -> bool {
        self.isi > 0.0 && receiver == Receiver::Mlse
    }

    /// Whether the errors of the design's hard decisions are known without a sample: on PAM4 behind a DFE in white noise,
    /// and on any modulation where they have no memory.
    pub fn has_exact_errors(&self, design: &Design) -> bool {
        let transceiver = design.transceiver();
        match design.is_pam4() {
            true => self.noise.is_none() && !self.has_trellis(transceiver.receiver),
            false => !self.has_memory() && !transceiver.precode,
        }
    }

    /// What arrives with no noise, for this amplitude after that one.
    pub fn output(&self, amplitude: f64, last: f64) -> f64 {
        amplitude + self.isi * last
    }
}
