//! The line between the transmitter and the receiver, as the stages and the sampler see it.

use crate::design::Receiver;

/// y(k) = x(k) + isi·x(k−1) + white noise.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Line {
    /// The post-cursor, as a share of the main cursor.
    pub isi: f64,
}

impl Line {
    /// Whether a symbol reaches into the next.
    pub fn has_memory(&self) -> bool {
        self.isi > 0.0
    }

    /// Whether this receiver searches a trellis here. With no memory, MLSE has nothing to add to the slicer.
    pub fn has_trellis(&self, receiver: Receiver) -> bool {
        self.has_memory() && receiver == Receiver::Mlse
    }

    /// What arrives with no noise, for this amplitude after that one.
    pub fn output(&self, amplitude: f64, last: f64) -> f64 {
        amplitude + self.isi * last
    }
}
