//! The projection of a histogram's tail.
//!
//! The *anchor*, k₀, is the last bin with at least [`WELL_FILLED`] words. Near it, the ratio of bin k to bin k − 1 is
//! taken as ρ·(k/k₀)^(γ − 1)·(N − k + 1)/(N − k₀ + 1). With γ = 0 that is the binomial law of independent errors, and with
//! γ = 1 nearly the geometric law of long bursts. ρ and γ are given their posterior law on a grid, from the anchor, the
//! four bins before it and all bins after it. No real tail keeps to that formula, so each projected value then gets a
//! further error that grows with the decades by which it lies below the anchor.

use super::{Bin, Histogram, poisson};
use crate::numeric::q;

/// A bin with this many words has a relative standard error of 10%.
const WELL_FILLED: u64 = 100;
/// The most bins that are fitted, up to the anchor.
const BODY_BINS: usize = 5;
/// The relative error that the formula is allowed in a bin near the anchor. Each step further back adds as much again.
const SLACK: f64 = 0.02;

/// The values of γ.
const SHAPES: [f64; 17] =
    [0.0, 0.03, 0.06, 0.1, 0.15, 0.2, 0.27, 0.35, 0.43, 0.51, 0.6, 0.7, 0.8, 0.9, 1.0, 1.15, 1.3];
/// The number of steps of ρ for each value of γ.
const STEPS: usize = 16;
/// The law is summed up to this many errors past T.
const ERRORS_PAST_T: usize = 24;

/// Words whose probability under a fit of the earlier bins is below this are taken to be a second population.
const OUTLIER_PROBABILITY: f64 = 5e-4;
/// A deviance above this, plus 2 for each fitted bin before the anchor, is too large to be chance.
const MAX_DEVIANCE: f64 = 22.0;

/// Why a tail cannot be projected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// No word has an error.
    NoErrors,
    /// The words from this bin on do not continue the bins before it.
    SecondPopulation(u32),
    /// One word lies in this bin, far from all others.
    LoneWord(u32),
}

/// One point of the grid of ρ and γ.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Node {
    /// An index into [`SHAPES`].
    shape: usize,
    ln_ratio: f64,
    /// The expected number of words with k₀ errors that fits the counts best.
    scale: f64,
    deviance: f64,
    /// Its posterior probability, for a prior that is flat in ln ρ.
    weight: f64,
}

/// The posterior law of a tail.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Tail {
    anchor: Bin,
    /// For each γ and number of errors, the expected words relative to those at the anchor, with ρ = 1.
    laws: Vec<Vec<f64>>,
    nodes: Vec<Node>,
    /// The least deviance of any node.
    deviance: f64,
}

/// The data that all fits of one histogram share.
struct Problem {
    anchor: Bin,
    laws: Vec<Vec<f64>>,
    ln_ratios: (f64, f64),
}

impl Tail {
    /// Fits the bins, and the lost words if there were none. Words that were lost are counted, not projected.
    pub fn of(histogram: &Histogram) -> Result<Self, Obstacle> {
        let none_lost = histogram.lost_bin().filter(|bin| bin.count == 0);
        let bins: Vec<Bin> = histogram.bins[1..].iter().copied().chain(none_lost).collect();
        let fullest = (0..bins.len()).rev().max_by_key(|&index| bins[index].count);
        let anchor = bins.iter().rposition(|bin| bin.count >= WELL_FILLED).or(fullest);
        let anchor = anchor.filter(|&index| bins[index].count > 0).ok_or(Obstacle::NoErrors)?;
        let words_from = |index: usize| bins[index..].iter().map(|bin| bin.count).sum::<u64>();
        let obstacle = |index: usize| match words_from(index) {
            1 => Obstacle::LoneWord(bins[index].first),
            _ => Obstacle::SecondPopulation(bins[index].first),
        };
        if let Some(index) = after_a_gap(&bins, anchor, histogram.mean_errors()) {
            return Err(obstacle(index));
        }

        // The formula holds near the anchor only, so the earliest bins are left out until it fits.
        let problem = Problem::new(histogram, bins[anchor], even_excess(&bins));
        let mut start = (anchor + 1).saturating_sub(BODY_BINS);
        let mut tail = problem.fit(&bins[start..]);
        while start < anchor && tail.deviance > 12.0 + 2.0 * (anchor - start) as f64 {
            start += 1;
            tail = problem.fit(&bins[start..]);
        }

        // A stray word pulls the fit towards itself, so it is judged by a fit without it.
        let filled = (anchor + 1..bins.len()).filter(|&index| bins[index].count > 0);
        let mut suspects = filled
            .filter(|&index| index > start + 1 && tail.chance_of(words_from(index), bins[index].first) < 0.2);
        let is_stray = |&index: &usize| {
            problem.fit(&bins[start..index]).chance_of(words_from(index), bins[index].first)
                < OUTLIER_PROBABILITY
        };
        // With fewer than three bins left, a rise just before the anchor is a population whose own tail is unknown.
        let onset = onset(&bins[..=anchor]).filter(|&index| anchor - start < 2 && index >= start);
        let irregular = (tail.deviance > MAX_DEVIANCE + 2.0 * (anchor - start) as f64).then_some(anchor);
        match onset.or_else(|| suspects.find(is_stray)).or(irregular) {
            Some(index) => Err(obstacle(index)),
            None => Ok(tail),
        }
    }

    /// The number of errors at the anchor, k₀. The projection starts there.
    pub fn anchor(&self) -> u32 {
        self.anchor.first
    }

    /// The probability of `words` or more words that each have at least `errors` errors.
    pub fn chance_of(&self, words: u64, errors: u32) -> f64 {
        let bin = Bin { first: errors, last: u32::MAX - 1, count: words };
        let nodes = self.nodes.iter().zip(self.weights(0.5));
        nodes.map(|(node, weight)| weight * poisson::at_least(words, self.expected(node, &bin))).sum()
    }

    /// The words that are expected in a bin: the lower end of a 95% range, the median and the upper end.
    ///
    /// The three take priors that are flat in ln ρ, √ρ and ρ. Where ρ rests on a single count, that gives Garwood's
    /// interval; elsewhere it makes no difference.
    pub fn words_in(&self, bin: &Bin) -> [f64; 3] {
        let spread = |node: &Node| {
            let centre = self.expected(node, bin).max(1e-280).log10();
            (centre, formula_error((self.anchor.count as f64).log10() - centre))
        };
        let spreads: Vec<_> = self.nodes.iter().map(spread).collect();
        let quantile = |share: f64, power: f64| {
            let weights = self.weights(power);
            let left = |decades: f64| {
                let below = |&(centre, (down, up)): &(f64, (f64, f64))| {
                    q((centre - decades) / if decades > centre { up } else { down })
                };
                share
                    - spreads.iter().zip(&weights).map(|(spread, weight)| weight * below(spread)).sum::<f64>()
            };
            let ends = spreads.iter().map(|&(centre, (down, up))| (centre - 3.0 * down, centre + 3.0 * up));
            let (mut least, mut most) = ends.fold((f64::MAX, f64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            while most - least > 2e-3 {
                let middle = least.midpoint(most);
                *(if left(middle) > 0.0 { &mut least } else { &mut most }) = middle;
            }
            10f64.powf(least.midpoint(most).clamp(-280.0, 280.0))
        };
        let median = quantile(0.5, 0.5);
        [quantile(0.025, 0.0).min(median), median, quantile(0.975, 1.0).max(median)]
    }

    fn expected(&self, node: &Node, bin: &Bin) -> f64 {
        node.scale * relative_words(&self.laws[node.shape], node.ln_ratio.exp(), self.anchor.first, bin)
    }

    /// The nodes' probabilities for a prior that is flat in ρ to this power.
    fn weights(&self, power: f64) -> Vec<f64> {
        let weights: Vec<f64> =
            self.nodes.iter().map(|node| node.weight * (power * node.ln_ratio).exp()).collect();
        let total: f64 = weights.iter().sum();
        weights.into_iter().map(|weight| weight / total).collect()
    }
}

impl Problem {
    /// Bins with an even number of errors are scaled by e^`even_excess`, and the odd ones by its inverse.
    fn new(histogram: &Histogram, anchor: Bin, even_excess: f64) -> Self {
        let (length, start) = (histogram.outer.length() as usize, anchor.first as usize);
        let law = |shape: f64| {
            let mut ln_words = vec![0.0];
            for errors in 1..=length.min(histogram.outer.radius() as usize + ERRORS_PAST_T) {
                let unhit = (length - errors + 1) as f64 / (length - start + 1) as f64;
                let parity = if errors % 2 == 0 { 2.0 } else { -2.0 } * even_excess;
                let ln_ratio = (shape - 1.0) * (errors as f64 / start as f64).ln() + unhit.ln() + parity;
                ln_words.push(ln_words[errors - 1] + ln_ratio);
            }
            ln_words.iter().map(|ln| (ln - ln_words[start]).exp()).collect()
        };
        // With independent errors, ρ is about the mean number of errors divided by k₀. No cause of errors gives a much
        // steeper tail.
        let independent = (histogram.mean_errors() / start as f64).ln();
        Self {
            anchor,
            laws: SHAPES.map(law).into(),
            ln_ratios: (independent - 0.7, (independent + 0.7).max(0.0)),
        }
    }

    fn fit(&self, bins: &[Bin]) -> Tail {
        let mut nodes = Vec::new();
        for shape in 0..SHAPES.len() {
            let row = |(least, most): (f64, f64), steps: usize| {
                let step = (most - least) / steps as f64;
                let node = move |at: usize| self.node(bins, shape, least + step * at as f64);
                (step, (0..=steps).map(node).collect::<Vec<_>>())
            };
            // Three coarse passes narrow the range of ρ to the values that the counts allow.
            let mut ends = self.ln_ratios;
            for _ in 0..3 {
                let (step, coarse) = row(ends, STEPS / 2);
                let best = coarse.iter().map(|node| node.deviance).fold(f64::MAX, f64::min);
                let allowed = || coarse.iter().filter(|node| node.deviance <= best + 16.0);
                ends = (
                    allowed().next().map_or(ends.0, |first| ends.0.max(first.ln_ratio - step)),
                    allowed().next_back().map_or(ends.1, |last| ends.1.min(last.ln_ratio + step)),
                );
            }
            let (step, fine) = row(ends, STEPS);
            nodes.extend(fine.into_iter().map(|node| Node { weight: step * prior(shape), ..node }));
        }
        let deviance = nodes.iter().map(|node| node.deviance).fold(f64::MAX, f64::min);
        nodes.retain(|node| node.deviance <= deviance + 20.0);
        nodes.iter_mut().for_each(|node| node.weight *= (0.5 * (deviance - node.deviance)).exp());
        Tail { anchor: self.anchor, laws: self.laws.clone(), nodes, deviance }
    }

    fn node(&self, bins: &[Bin], shape: usize, ln_ratio: f64) -> Node {
        let (law, ratio, start) = (&self.laws[shape], ln_ratio.exp(), self.anchor.first);
        let slack = |bin: &Bin| SLACK * f64::from(start.saturating_sub(bin.first).max(1));
        let cells: arrayvec::ArrayVec<_, 34> = bins
            .iter()
            .map(|bin| (bin.count as f64, relative_words(law, ratio, start, bin), slack(bin)))
            .collect();
        // Newton's method on ln scale, in which the log-likelihood is concave.
        let mut scale = self.anchor.count as f64 / relative_words(law, ratio, start, &self.anchor);
        for _ in 0..3 {
            let (mut slope, mut curvature) = (0.0, 1e-300);
            for &(count, relative, slack) in &cells {
                let (expected, variance) = (scale * relative, slack * slack);
                let damping = 1.0 / (1.0 + variance * expected);
                slope += (count - expected) * damping;
                curvature += (1.0 + variance * count) * expected * damping * damping;
            }
            scale *= (slope / curvature).clamp(-2.0, 2.0).exp();
        }
        let deviances =
            cells.iter().map(|&(count, relative, slack)| poisson::deviance(count, scale * relative, slack));
        Node { shape, ln_ratio, scale, deviance: deviances.sum::<f64>().min(1e300), weight: 0.0 }
    }
}

/// The expected words in a bin, relative to the words with `anchor` errors.
fn relative_words(law: &[f64], ratio: f64, anchor: u32, bin: &Bin) -> f64 {
    let entries = law.iter().take(bin.last as usize + 1).skip(bin.first as usize);
    ratio.powi(bin.first as i32 - anchor as i32) * entries.rev().fold(0.0, |sum, entry| sum * ratio + entry)
}

/// The prior probability of a value of γ. It favours small values, has some mass at 0 itself, and little above 1.
fn prior(index: usize) -> f64 {
    let shape = SHAPES[index];
    let width = (SHAPES[(index + 1).min(SHAPES.len() - 1)] - SHAPES[index.saturating_sub(1)]) / 2.0;
    let density = (-shape / 0.3).exp() + if shape <= 1.0 { 0.35 } else { 0.05 };
    width * density + if index == 0 { 0.14 } else { 0.0 }
}

/// The standard error of the formula itself, in decades, downwards and upwards, at a value `decades` below the anchor.
///
/// The constants were fitted on links drawn at random from the model's laws, so that the range holds the true value for
/// 95% of them. The error is larger upwards because a cause of errors that has not yet shown can only add words.
fn formula_error(decades: f64) -> (f64, f64) {
    let decades = decades.max(0.0);
    let up = 0.01 + 0.02 * decades.min(5.0) + 0.006 * decades * decades / (1.0 + decades / 60.0);
    (0.6 * up, up)
}

/// Precoding leaves two errors for each burst, which favours the even bins. This is half the logarithm of their
/// excess, from the third difference of the last four bins with ten words or more; 0 unless those alternate.
fn even_excess(bins: &[Bin]) -> f64 {
    let end = bins.iter().rposition(|bin| bin.count >= 10).map_or(0, |last| last + 1);
    let Some(last_four) = bins[..end].last_chunk::<4>() else { return 0.0 };
    let [a, b, c, d] =
        last_four.map(|bin| (bin.count as f64 + 0.5).ln() + 0.5 * libm::lgamma(f64::from(bin.first + 1)));
    let sign = if last_four[3].first % 2 == 0 { 1.0 } else { -1.0 };
    let (curvature, last_curvature) = (sign * (a - 2.0 * b + c), sign * (b - 2.0 * c + d));
    let alternates =
        curvature < -0.2 && last_curvature > 0.2 && last_four.iter().all(|bin| bin.first == bin.last);
    if alternates { (last_curvature - curvature) / 8.0 } else { 0.0 }
}

/// The first filled bin, at or before the anchor, that follows a gap. A gap is two empty bins, as precoding can empty a
/// single one. Empty bins below the mean number of errors do not count.
fn after_a_gap(bins: &[Bin], anchor: usize, mean_errors: f64) -> Option<usize> {
    let is_empty = |bin: &Bin| bin.count == 0 && f64::from(bin.first) > mean_errors;
    (2..=anchor).find(|&index| bins[index].count > 0 && bins[index - 2..index].iter().all(is_empty))
}

/// The first bin, of the last three, at which the counts fall far more slowly than before.
fn onset(bins: &[Bin]) -> Option<usize> {
    let density = |index: usize| (bins[index].count as f64 + 0.5) / bins[index].errors().count() as f64;
    let ratio = |index: usize| density(index) / density(index - 1);
    (bins.len().saturating_sub(3).max(2)..bins.len()).find(|&index| ratio(index) > 5.0 * ratio(index - 1))
}
