//! A count beside the estimate, each with its error bar.

use std::fmt;

use super::{Interval, Tally};
use crate::{Error, estimate::Estimator, units::Metric};

/// The counted and the estimated CER at one SNR. [`Display`](fmt::Display) says whether they agree.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The count, with its 95% interval.
    pub counted: Interval,
    /// The estimate, with its own.
    pub estimated: Interval,
    /// Whether their difference is within its 95% interval. `None` where no word was lost, or every word,
    /// and the estimate allows that: such a count proves nothing.
    pub agrees: Option<bool>,
    /// The SNR less that at which the estimate gives the counted CER, with a 95% interval from both error
    /// bars. It is positive where the count is the worse. `None` where the estimate never has such a CER.
    pub offset_db: Option<Interval>,
}

impl Comparison {
    /// Of frames that were sent at this SNR, with the estimator's design and link.
    pub fn new(tally: &Tally, estimator: &Estimator, snr_db: f64) -> Result<Self, Error> {
        let counted = tally.rate(Metric::Cer, &estimator.design(), 1);
        let (low, high) = estimator.cer_interval(snr_db)?;
        let estimated = Interval { value: estimator.cer(snr_db)?, low, high };
        if !(1..tally.codewords).contains(&tally.codeword_errors) || estimated.low <= 0.0 {
            let apart = estimated.low > counted.high || estimated.high < counted.low;
            return Ok(Self { counted, estimated, agrees: apart.then_some(false), offset_db: None });
        }
        // The two errors are independent, so in ln CER they add in squares. Each side has its own.
        let reach =
            |count: f64, estimate: f64| (count / counted.value).ln().hypot((estimate / estimated.value).ln());
        let least = counted.value / reach(counted.low, estimated.high).exp();
        let most = counted.value * reach(counted.high, estimated.low).exp();
        let offset = |cer: f64| estimator.solve(cer).ok().filter(|_| cer < 1.0).map(|at| snr_db - at);
        let offset_db =
            || Some(Interval { value: offset(counted.value)?, low: offset(least)?, high: offset(most)? });
        Ok(Self {
            counted,
            estimated,
            agrees: Some((least..=most).contains(&estimated.value)),
            offset_db: offset_db(),
        })
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.agrees {
            Some(true) => "The counted and the estimated CER agree within their error bars.",
            Some(false) => {
                "The counted and the estimated CER differ by more than their error bars, as they do by chance \
                 in 1 run of 20."
            }
            None if self.counted.value == 0.0 => {
                "No word was lost, so the count does not test the estimate: send more frames, or lower the SNR."
            }
            None => "Every word was lost, so the count does not test the estimate: raise the SNR.",
        })?;
        let Some(Interval { value, low, high }) = self.offset_db else { return Ok(()) };
        // Adding zero keeps the minus sign off what rounds to nothing.
        let [value, low, high] = [value, low, high].map(|db| (db * 1e3).round() / 1e3 + 0.0);
        write!(
            f,
            " The count lies {value:+.3} dB from the estimated curve (95%: {low:+.3} to {high:+.3} dB; + is worse)."
        )
    }
}
