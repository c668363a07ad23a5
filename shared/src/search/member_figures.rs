//! The figures that can be derived from a member's stored ones, with no table.

use super::Member;
use crate::{
    channel::shannon_limit_db,
    figures::{self, Figure},
    units::{Axis, overhead_percent},
};

impl Member {
    /// Its figures, but for those that it does not have. `charge_pad` is that of its front's query.
    pub fn figures(&self, charge_pad: bool, payload_gbps: Option<f64>) -> Vec<(Figure, f64)> {
        let required_snr_db = self.gap_db + shannon_limit_db(self.design.block_rate(charge_pad));
        let uncounted_pad = !charge_pad && self.design.has_pad();
        let gap_with_pad = || required_snr_db - shannon_limit_db(self.design.block_rate(true));
        let all = [
            (figures::REQUIRED_SNR, Some(required_snr_db)),
            (figures::STANDARD_ERROR, Some(self.required_snr_std_db)),
            (figures::PRE_FEC_BER, Some(Axis::PreFecBer.at_snr(required_snr_db, self.rate))),
            (figures::GAP, Some(self.gap_db)),
            (figures::GAP_WITH_PAD, uncounted_pad.then(gap_with_pad)),
            (figures::RATE, Some(self.rate)),
            (figures::OVERHEAD, Some(overhead_percent(self.rate))),
            (figures::COMPLEXITY, Some(self.complexity)),
            (figures::LATENCY, Some(self.latency_bits as f64)),
            (figures::BLOCK_TIME, payload_gbps.map(|payload| self.design.latency_ns(payload))),
        ];
        all.into_iter().filter_map(|(figure, value)| Some((figure, value?))).collect()
    }
}
