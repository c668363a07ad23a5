//! Coloured noise, as the autoregressive process with given lags.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{
    Error,
    error::{invalid, require},
    quantity::{self, Unit, quoted},
    settings::{NOISE_CORRELATION, number_text},
};

/// The most lags that are given.
pub(crate) const MOST_LAGS: usize = 4;

/// Noise that can be predicted more closely than this, as a share of its power, is refused.
const LEAST_INNOVATION: f64 = 1e-4;

/// The correlation of the noise at the slicer, at lags of one to four symbols. On the wire it is a list of numbers.
///
/// ```
/// use fec_model::link::NoiseCorrelation;
/// assert_eq!("-0.32, -0.23".parse::<NoiseCorrelation>()?.lags(), [-0.32, -0.23]);
/// assert!("0.9, -0.9".parse::<NoiseCorrelation>().is_err());
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(into = "Vec<f64>", try_from = "Vec<f64>")]
pub struct NoiseCorrelation {
    lags: [f64; MOST_LAGS],
    order: usize,
}

/// The noise, in units of σ, is Σ `weights[j]`·n(k − 1 − j) plus a white innovation of standard deviation `scale`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Predictor {
    pub weights: [f64; MOST_LAGS],
    pub scale: f64,
}

impl NoiseCorrelation {
    /// The lags as they were given, from lag 1.
    pub fn lags(&self) -> &[f64] {
        &self.lags[..self.order]
    }

    pub(crate) fn is_white(&self) -> bool {
        self.lags == [0.0; MOST_LAGS]
    }

    /// The best predictor from each number of earlier symbols, by Levinson's recursion.
    pub(crate) fn predictors(&self) -> [Predictor; MOST_LAGS + 1] {
        let mut all = [Predictor { weights: [0.0; MOST_LAGS], scale: 1.0 }; MOST_LAGS + 1];
        for known in 0..MOST_LAGS {
            let Predictor { weights: before, scale } = all[known];
            let predicted: f64 = (0..known).map(|j| before[j] * self.lags[known - 1 - j]).sum();
            let reflection =
                if known < self.order { (self.lags[known] - predicted) / (scale * scale) } else { 0.0 };
            let mut weights = before;
            (0..known).for_each(|j| weights[j] -= reflection * before[known - 1 - j]);
            weights[known] = reflection;
            all[known + 1] = Predictor { weights, scale: scale * (1.0 - reflection * reflection).sqrt() };
        }
        all
    }

    /// The correlation at lags 0 to `N` − 1. Past those that are given, the process continues them.
    pub(crate) fn correlations<const N: usize>(&self) -> [f64; N] {
        let (weights, mut all) = (self.predictors()[MOST_LAGS].weights, [1.0; N]);
        for lag in 1..N {
            let continued = || (0..self.order).map(|j| weights[j] * all[lag - 1 - j]).sum();
            all[lag] = self.lags().get(lag - 1).copied().unwrap_or_else(continued);
        }
        all
    }

    /// Σ k·ρ(k)² over the lags k, in symbols: how much the errors on either side of a cut depend on each other.
    pub(crate) fn memory(&self) -> f64 {
        self.correlations::<256>()
            .iter()
            .zip(0..)
            .map(|(correlation, lag)| f64::from(lag) * correlation * correlation)
            .sum()
    }

    /// The spectral density at the Nyquist frequency, over that of white noise.
    pub(crate) fn density_at_nyquist(&self) -> f64 {
        let Predictor { weights: [a, b, c, d], scale } = self.predictors()[MOST_LAGS];
        (scale / (1.0 + a - b + c - d)).powi(2)
    }
}

impl TryFrom<Vec<f64>> for NoiseCorrelation {
    type Error = Error;

    fn try_from(given: Vec<f64>) -> Result<Self, Error> {
        let (key, order) = (NOISE_CORRELATION.key, given.len());
        require!(
            (1..=MOST_LAGS).contains(&order),
            key,
            "{key} has {order} lags: give one to four, as in {}",
            NOISE_CORRELATION.example
        );
        // Minus zero would make a second name for one sample.
        let noise =
            Self { lags: std::array::from_fn(|lag| given.get(lag).map_or(0.0, |value| value + 0.0)), order };
        let is_possible = |predictor: &Predictor| predictor.scale.powi(2) >= LEAST_INNOVATION;
        match noise.predictors().iter().position(|predictor| !is_possible(predictor)) {
            None => Ok(noise),
            Some(lag) => {
                let Predictor { weights, scale } = noise.predictors()[lag - 1];
                let middle: f64 = (1..lag).map(|j| weights[j - 1] * noise.lags[lag - 1 - j]).sum();
                Err(invalid!(
                    key,
                    "no noise has the {key} {noise}: lag {lag} must lie strictly between {:.3} and {:.3}{}",
                    middle - scale * scale,
                    middle + scale * scale,
                    if lag > 1 { ", given the lags before it" } else { "" }
                ))
            }
        }
    }
}

impl From<NoiseCorrelation> for Vec<f64> {
    fn from(noise: NoiseCorrelation) -> Self {
        noise.lags().to_vec()
    }
}

impl FromStr for NoiseCorrelation {
    type Err = Error;

    /// Reads numbers with commas, semicolons or spaces between them.
    fn from_str(text: &str) -> Result<Self, Error> {
        let read = |part: &str| {
            quantity::read(part, Unit::Plain).map_err(|_| {
                let (key, example) = (NOISE_CORRELATION.key, NOISE_CORRELATION.example);
                invalid!(key, "in {key}, {} is no number: write it like {example}", quoted(part))
            })
        };
        let parts =
            text.trim().trim_matches(['[', ']']).split([',', ';', ' ']).filter(|part| !part.is_empty());
        parts.map(read).collect::<Result<Vec<_>, _>>()?.try_into()
    }
}

impl fmt::Display for NoiseCorrelation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lags().iter().map(|&lag| number_text(lag)).collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_lag_continues_geometrically_and_a_refusal_gives_the_possible_range() {
        let noise: NoiseCorrelation = "-0.5".parse().unwrap();
        assert_eq!(noise.correlations::<4>(), [1.0, -0.5, 0.25, -0.125]);
        assert!((noise.density_at_nyquist() - 3.0).abs() < 1e-12);
        let refusal = |text: &str| text.parse::<NoiseCorrelation>().unwrap_err().to_string();
        assert!(refusal("0.9,-0.9").contains("lag 2 must lie strictly between 0.620 and 1.000"));
        assert!(
            refusal("1").contains("lag 1")
                && refusal("0,0,0,0,0").contains("5 lags")
                && refusal("x").contains("no number")
        );
    }
}
