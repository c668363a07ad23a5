//! Poisson probabilities, confidence intervals and deviances for a counter.

use crate::numeric::{Z_95, falling_root, q};

/// Above this count the Wilson-Hilferty approximation takes the place of the exact sums. It is then good to 0.1%.
const LARGEST_EXACT: u64 = 50;

/// The expected count that leaves a chance of 5% to count none: the "rule of three".
pub(super) const RULE_OF_THREE: f64 = 3.0;

/// Pr(at least `count` events), where `mean` are expected.
pub(super) fn at_least(count: u64, mean: f64) -> f64 {
    let events = count as f64;
    if count == 0 {
        return 1.0;
    }
    if count > LARGEST_EXACT {
        return q(3.0 * events.sqrt() * (1.0 - 1.0 / (9.0 * events) - (mean / events).cbrt()));
    }
    let probability = |events: f64| (events * mean.ln() - mean - libm::lgamma(events + 1.0)).exp();
    match mean < events {
        true => (0..100).map(|more| probability(events + f64::from(more))).take_while(|p| *p > 1e-18).sum(),
        false => 1.0 - (0..count).map(|fewer| probability(fewer as f64)).sum::<f64>(),
    }
}

/// The 95% interval of the expected count: Garwood's, and for a count of 0 the one-sided bound.
pub(super) fn interval(count: u64) -> (f64, f64) {
    let mean_for = |count: u64, chance: f64| {
        let events = count as f64;
        if count > LARGEST_EXACT {
            let deviate = if chance < 0.5 { -Z_95 } else { Z_95 };
            return events * (1.0 - 1.0 / (9.0 * events) + deviate / (3.0 * events.sqrt())).powi(3);
        }
        let excess = |mean: f64| chance - at_least(count, mean);
        let most = 2.0 * events + 10.0;
        falling_root(excess, (1e-3, excess(1e-3)), (most, excess(most)), 1e-7)
    };
    if count == 0 {
        (0.0, RULE_OF_THREE)
    } else {
        (mean_for(count, 0.025), mean_for(count.saturating_add(1), 0.975))
    }
}

/// The deviance of a count from its `expected` value, which is itself uncertain by the share `slack`.
///
/// That is twice the log-likelihood ratio of the negative binomial law, and near the square of the difference in
/// standard deviations. Without the slack, 1e12 words would reject every model.
pub(super) fn deviance(count: f64, expected: f64, slack: f64) -> f64 {
    let (expected, shape) = (expected.max(1e-200), slack.powi(-2));
    let spread = (expected + shape) / (count + shape);
    let own = if count > 0.0 { count * (count * spread / expected).ln() } else { 0.0 };
    2.0 * (own + shape * spread.ln())
}
