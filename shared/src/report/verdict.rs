//! Whether a design meets the target on the user's line, in words.

use serde::{Deserialize, Serialize};

use crate::estimate::{RequiredSnr, Unreached};

/// Whether the target is met at the operating point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// It is, by more than two standard errors, or the line is above the required SNR's range.
    Meets,
    /// It is not.
    Misses,
    /// The margin is within two standard errors of zero.
    TooClose,
    /// The model cannot tell.
    Unknown,
}

/// The outcome at `snr_db`, and the same in words. `target` is the target in words.
pub(super) fn outcome_at(
    required: Result<RequiredSnr, Unreached>,
    snr_db: f64,
    target: &str,
) -> (Outcome, String) {
    use Outcome::*;
    // Rounded down, so that the printed value is still a lower bound.
    let at_least = |distance: f64| format!("at least {:.2} dB", (100.0 * distance + 1e-9).floor() / 100.0);
    let range = |least: f64, most: f64| {
        format!(
            "{:.2} to {:.2} dB",
            (100.0 * least + 1e-9).floor() / 100.0,
            (100.0 * most - 1e-9).ceil() / 100.0
        )
    };
    match required {
        Ok(RequiredSnr { snr_db: needed, std_db }) => match snr_db - needed {
            margin if margin.abs() < 2.0 * std_db => (
                TooClose,
                format!(
                    "too close to call: the margin to {target} is {margin:+.3} dB, with a standard error of \
                     {std_db:.3} dB"
                ),
            ),
            margin if margin >= 0.0 => (Meets, format!("meets {target} with {} to spare", distance(margin))),
            margin => (Misses, format!("misses by {}", distance(-margin))),
        },
        Err(Unreached::Link(_)) => {
            (Misses, format!("misses {target} at any SNR: the electrical errors alone exceed it"))
        }
        Err(Unreached::Between(low, high)) if snr_db > high => {
            (Meets, format!("meets {target} with {} to spare", range(snr_db - high, snr_db - low)))
        }
        Err(Unreached::Between(low, high)) if snr_db < low => {
            (Misses, format!("misses by {}", range(low - snr_db, high - snr_db)))
        }
        Err(Unreached::Between(low, high)) => (
            Unknown,
            format!(
                "cannot tell whether it meets {target}: your line lies within the {low:.2} to {high:.2} dB that it may need"
            ),
        ),
        Err(Unreached::Above(bound)) if snr_db < bound => {
            (Misses, format!("misses by {}", at_least(bound - snr_db)))
        }
        Err(Unreached::Below(bound)) if snr_db > bound => {
            (Meets, format!("meets {target} with {} to spare", at_least(snr_db - bound)))
        }
        Err(_) => (Unknown, format!("cannot tell whether it meets {target}: the note says why")),
    }
}

fn distance(decibels: f64) -> String {
    if decibels < 0.005 { "less than 0.01 dB".into() } else { format!("{decibels:.2} dB") }
}

#[cfg(test)]
mod tests {
    use super::{Outcome::*, *};

    #[test]
    fn two_standard_errors_decide() {
        let at = |snr_db| outcome_at(Ok(RequiredSnr { snr_db: 15.0, std_db: 0.01 }), snr_db, "FLR 6e-11");
        assert_eq!(at(15.7), (Meets, "meets FLR 6e-11 with 0.70 dB to spare".into()));
        assert_eq!(at(14.6), (Misses, "misses by 0.40 dB".into()));
        assert_eq!(
            [14.979, 14.981, 15.019, 15.021].map(|snr_db| at(snr_db).0),
            [Misses, TooClose, TooClose, Meets]
        );
        assert!(at(15.01).1.starts_with("too close to call"));
    }

    #[test]
    fn a_range_decides_on_both_sides() {
        let at = |snr_db| outcome_at(Err(Unreached::Between(15.1, 15.4)), snr_db, "FER 1e-13");
        assert_eq!(at(15.5), (Meets, "meets FER 1e-13 with 0.10 to 0.40 dB to spare".into()));
        assert_eq!(at(15.055), (Misses, "misses by 0.04 to 0.35 dB".into()));
        assert_eq!([15.1, 15.4].map(|snr_db| at(snr_db).0), [Unknown; 2]);
    }

    #[test]
    fn a_bound_decides_on_one_side_only() {
        let outcomes = |why| [15.0, 17.0].map(|snr_db| outcome_at(Err(why), snr_db, "").0);
        assert_eq!(outcomes(Unreached::Above(16.0)), [Misses, Unknown]);
        assert_eq!(outcomes(Unreached::Below(16.0)), [Unknown, Meets]);
        assert_eq!(outcomes(Unreached::Link(1e-9)), [Misses, Misses]);
    }
}
