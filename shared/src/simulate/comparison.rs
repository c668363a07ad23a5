//! Compares a simulated CER with the estimated one, allowing for the error bar of each.

use std::fmt;

use super::{Interval, Tally};
use crate::{
    Error,
    estimate::Estimator,
    numeric::{Z_95, q},
    units::Metric,
};

/// A difference that has a lower probability than this of arising by chance shows that the estimate is wrong.
const LEAST_CHANCE: f64 = 1e-4;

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
    /// Compares frames that were sent at this SNR with the estimate for the same design and link.
    ///
    /// # Errors
    /// If the SNR is outside [`Estimator::snr_range_db`].
    ///
    /// # Examples
    /// ```no_run
    /// use fec_model::{Control, estimate::Estimator, simulate::{Comparison, Simulator}};
    /// let (design, snr_db, seed) = ("kp4".parse()?, 16.0, 1);
    /// let tally = Simulator::new(design, snr_db, 0.0, seed)?.run(0..100_000, &Control::default())?;
    /// println!("{}", Comparison::new(&tally, &Estimator::new(design, None, 0.0)?, snr_db)?);
    /// # Ok::<(), fec_model::Error>(())
    /// ```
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

impl Comparison {
    /// In words, where count and estimate disagree.
    fn disagreement(&self) -> String {
        let (counted, estimated) = (self.counted, self.estimated);
        let is_worse = counted.value > estimated.value;
        let (count_end, estimate_end) =
            if is_worse { (counted.low, estimated.high) } else { (counted.high, estimated.low) };
        let ln_ratio = |a: f64, b: f64| (a.max(1e-300) / b.max(1e-300)).ln().abs();
        // With no word lost, the end of the count's interval stands for it.
        let count = if counted.value > 0.0 { counted.value } else { counted.high };
        let reach = ln_ratio(count_end, count).hypot(ln_ratio(estimate_end, estimated.value));
        let apart = ln_ratio(count, estimated.value);
        let chance = match counted.value > 0.0 {
            true => 2.0 * q(Z_95 * apart / reach.max(1e-300)),
            // The interval of a count of 0 ends at 3.84 expected words.
            false => (-Z_95 * Z_95 * estimated.low / counted.high).exp(),
        };
        if chance >= LEAST_CHANCE {
            return format!(
                "The counted and the estimated CER differ by more than their error bars, as happens by chance in \
                 about 1 run of {}. Send more frames to tell.",
                two_digits(chance.recip().max(20.0))
            );
        }
        let (side, least) =
            (if is_worse { "higher" } else { "lower" }, if counted.value > 0.0 { "" } else { "at least " });
        format!(
            "The estimate is wrong here: the counted CER is {least}{} times {side}, which is no chance. Go by the count.",
            two_digits(apart.exp())
        )
    }
}

/// A factor above 1, rounded to two digits, or to three if it is near 1.
fn two_digits(factor: f64) -> String {
    let digits = if factor < 2.0 { 2 } else { 1 };
    let text = format!("{factor:.digits$e}");
    text.parse::<f64>().ok().filter(|rounded| *rounded < 1e6).map_or(text, |rounded| rounded.to_string())
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self.agrees {
            Some(true) => "The counted and the estimated CER agree within their error bars.".into(),
            Some(false) => self.disagreement(),
            None if self.counted.value == 0.0 => {
                "No word was lost, so the count does not test the estimate: send more frames, or lower the SNR.".into()
            }
            None => "Every word was lost, so the count does not test the estimate: raise the SNR.".into(),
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

#[cfg(test)]
mod tests {
    use super::*;

    fn words(counted: [f64; 3], estimated: f64) -> String {
        let [value, low, high] = counted;
        let estimated = Interval { value: estimated, low: estimated / 1.1, high: estimated * 1.1 };
        Comparison { counted: Interval { value, low, high }, estimated, agrees: Some(false), offset_db: None }
            .to_string()
    }

    #[test]
    fn says_plainly_when_the_estimate_is_wrong() {
        let counted = [3.3e-5, 2.7e-5, 4.0e-5];
        assert!(
            words(counted, 9.5e-9)
                .starts_with("The estimate is wrong here: the counted CER is 3500 times higher")
        );
        assert!(words([0.0, 0.0, 1e-6], 1e-4).contains("is at least 100 times lower"));
        // 2.8 standard errors apart.
        assert!(words(counted, 2.4e-5).contains("by chance in about 1 run of 200."));
        assert!(words([0.0, 0.0, 1e-6], 1.2e-6).contains("by chance in about 1 run of 66."));
    }
}
