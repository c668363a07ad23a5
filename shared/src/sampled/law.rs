//! The law of V for one share of a stretch, at any SNR, averaged over the outer words.

use std::{array, sync::Arc};

use super::{
    curve::{ProbitCurve, ProbitPoint, Quantile, norm},
    grid::{GRID_POINTS, nearness},
    splitting::{SplitRun, SplitTail},
    tally::{MOST_COUNTED, WeightedTally},
};
use crate::{numeric::Capped, stages::LANES};

/// Where a tail is not well measured, it may go on falling as slowly as over this many values of V before it.
const VALUES_FOR_FALL: usize = 4;

/// For the upper end of the interval, the logarithm of that fall is taken to be this fraction of what was seen.
const SLOWER_FALL: f64 = 0.8;

/// That upper end is also at least the upper end of the tail's own curve, up to this many times its best estimate.
const ABOVE_CURVE: f64 = 3.0;

/// That bound is phased in between these relative errors.
const POORLY_MEASURED: [f64; 2] = [0.6, 1.2];

/// The parts of a splitting run share ancestors, so their scatter shows only about this much of its standard error.
const SCATTER_OF_SPLITTING: f64 = 0.8;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Law {
    /// The largest V.
    pub symbols: usize,
    /// Pr(V ≥ v), from v = 1 as far as it was seen.
    tails: Vec<ProbitCurve>,
    /// From v = 1, at each grid point: the mean of the wrong bits where V = v, and the weight of that mean.
    bits: Vec<[(f32, f32); GRID_POINTS]>,
    /// The law of each kind of strip in a single row, and how many of them V adds up. Empty for a single row.
    strips: Vec<(Arc<Law>, u32)>,
}

/// Pr(V ≥ v) from v = 1, as far as importance sampling has seen it.
pub(super) fn sampled_tails(tally: &WeightedTally, share: usize) -> Vec<Option<ProbitPoint>> {
    let mut scatter_before = 0.0;
    let tail = |wrong: usize| {
        let [misses, hits] = tally.below_and_from(share, wrong);
        if hits.iter().sum::<f32>() > 0.7 * LANES as f32 * tally.stretches as f32 {
            return ProbitPoint::from_weights(&misses, tally.stretches, 0.0).map(ProbitPoint::complement);
        }
        // A tail is hardly better measured than the one before it, and once the weights scatter it is measured worse.
        let least = scatter_before * if scatter_before > 0.1 { 1.05 } else { 0.9 };
        ProbitPoint::from_weights(&hits, tally.stretches, least)
            .inspect(|point| scatter_before = point.scatter())
    };
    (1..tally.bins[share].len()).map(tail).collect()
}

impl Law {
    /// From the counts with this index, in the tallies and the splitting runs of its form. `symbols` is the largest V.
    pub fn new(symbols: usize, index: usize, tallies: &[WeightedTally], runs: &[&SplitRun]) -> Self {
        let sampled: Vec<_> = tallies.iter().map(|tally| sampled_tails(tally, index)).collect();
        let split = |point: usize, wrong: usize| {
            let here = runs.iter().filter(|run| run.point == point);
            here.filter_map(|run| Some((f64::from(run.work), run.tail(index, wrong)?))).collect::<Vec<_>>()
        };
        let tail = |wrong: usize| {
            ProbitCurve::fit(&array::from_fn(|point| {
                let both =
                    [sampled[point].get(wrong - 1).copied().flatten(), mean_of_runs(&split(point, wrong))];
                both.into_iter().flatten().reduce(ProbitPoint::with)
            }))
        };
        let bits = |wrong: usize| {
            array::from_fn(|point| {
                let counted = tallies[point].bins[index].get(wrong).and_then(|bin| {
                    let error = ProbitPoint::from_weights(&bin.weights, tallies[point].stretches, 0.0)?
                        .relative_error;
                    Some((bin.bits / bin.weights.iter().sum::<f32>(), (0.01 + error * error).recip() as f32))
                });
                let of_runs = split(point, wrong).into_iter().map(|(_, tail)| (tail.bits, 10.0));
                let measured = counted.into_iter().chain(of_runs).filter(|&(bits, _)| bits > 0.0);
                let (sum, total) = measured
                    .fold((0.0, 0.0), |(sum, total), (bits, trust)| (sum + trust * bits, total + trust));
                (sum / f32::max(total, 1e-30), total)
            })
        };
        let most = symbols.min(MOST_COUNTED);
        Self {
            symbols,
            strips: Vec::new(),
            bits: (1..=most).map(bits).collect(),
            tails: (1..=most).map_while(tail).collect(),
        }
    }

    /// This law, for a V that is the sum over strips with these laws, each given with its number of strips.
    pub fn over_strips(self, strips: Vec<(Arc<Self>, u32)>) -> Self {
        Self { strips, ..self }
    }

    /// Whether Pr(V ≥ 1) has a curve.
    pub fn is_seen(&self) -> bool {
        self.symbols == 0 || !self.tails.is_empty()
    }

    /// Pr(V ≥ v), from v = 0 up to `cap` or the largest V.
    ///
    /// Sampling hardly finds many inner words that fail each on its own. So no tail is taken to be lower than if the rows
    /// failed independently, at the rate that gives the sampled Pr(V ≥ 1).
    pub fn tails(&self, snr_db: f64, cap: usize, quantile: Quantile) -> Vec<f64> {
        let mut tails = self.as_sampled(snr_db, cap, quantile);
        let cap = tails.len() - 1;
        // Until the first few tails are measured, nothing shows that errors cluster at all.
        for wrong in (2..=cap.min(VALUES_FOR_FALL)).filter(|_| quantile == Quantile::Lowest) {
            let kept = 1.0 - self.poorly_measured(snr_db, wrong);
            tails[wrong..].iter_mut().for_each(|tail| *tail *= kept);
        }
        if cap < 2 || self.strips.is_empty() || !(1e-300..0.9).contains(&tails[1]) {
            return tails;
        }
        let in_rows: Vec<_> = self
            .strips
            .iter()
            .map(|(law, count)| (law.as_sampled(snr_db, cap, Quantile::Lowest), *count))
            .collect();
        let ln_clean: f64 =
            in_rows.iter().map(|(tails, count)| f64::from(*count) * libm::log1p(-tails[1])).sum();
        // Bursts make rows fail together, and so make fewer stretches fail.
        let thinning = (libm::log1p(-tails[1]) / ln_clean.min(-1e-300)).min(1.0);
        let sum = |(mut tails, count): (Vec<f64>, u32)| {
            tails[1..].iter_mut().for_each(|tail| *tail *= thinning);
            from_tails(&tails, cap).times(count)
        };
        let independent = in_rows.into_iter().map(sum).fold(Capped::new(vec![1.0], cap), |a, b| a.plus(&b));
        let mut least = 0.0;
        for wrong in (2..=cap).rev() {
            least += independent.cells().get(wrong).unwrap_or(&0.0);
            tails[wrong] = tails[wrong].max(least).min(tails[1]);
        }
        tails
    }

    fn as_sampled(&self, snr_db: f64, cap: usize, quantile: Quantile) -> Vec<f64> {
        let mut tails = vec![1.0];
        for wrong in 1..=cap.min(self.symbols).min(MOST_COUNTED) {
            let before: f64 = tails[wrong - 1];
            let curve = self.tails.get(wrong - 1);
            let read = |quantile| curve.map_or(0.0, |curve| curve.at(snr_db, quantile));
            let (mut tail, poor) = (read(quantile), self.poorly_measured(snr_db, wrong));
            // It takes two tails before this one to show a fall.
            if poor > 0.0 && (wrong > 2 || curve.is_none()) {
                // The tail's own curve and the extrapolated fall are two estimates, and the interval must cover both.
                let wanted = match (quantile, curve) {
                    (Quantile::Highest, _) => {
                        let continued = before * libm::pow(fall(&tails), SLOWER_FALL);
                        continued.max(tail.min(ABOVE_CURVE * read(Quantile::Best)))
                    }
                    (Quantile::Best, None) if wrong > 2 => before * fall(&tails),
                    // A fall that begins at MLC's floor can be far steeper than any after it.
                    (Quantile::Best, _) if wrong <= VALUES_FOR_FALL + 2 => {
                        tail.min(before * fall(&tails)).max(read(Quantile::Lowest))
                    }
                    _ => tail.min(before * fall(&tails)),
                };
                tail = libm::pow(tail, 1.0 - poor) * libm::pow(wanted, poor);
            }
            tails.push(tail.min(before));
        }
        tails
    }

    /// How poorly Pr(V ≥ `wrong`) is measured, from 0 to 1.
    fn poorly_measured(&self, snr_db: f64, wrong: usize) -> f64 {
        let [from, to] = POORLY_MEASURED;
        ((self.relative_error(snr_db, wrong) - from) / (to - from)).clamp(0.0, 1.0)
    }

    /// The standard error of Pr(V ≥ `wrong`), relative to it. Infinite if that was never seen.
    pub fn relative_error(&self, snr_db: f64, wrong: usize) -> f64 {
        self.tails.get(wrong - 1).map_or(f64::INFINITY, |curve| curve.relative_error(snr_db))
    }

    /// How far each part of the samples moves Pr(V ≥ `wrong`), relative to it.
    pub fn deviations(&self, snr_db: f64, wrong: usize) -> [f64; LANES] {
        self.tails[..wrong.min(self.tails.len())]
            .last()
            .map_or([0.0; LANES], |curve| curve.deviations(snr_db))
    }

    /// The mean of the wrong bits where V = `wrong`, mostly from the nearest grid points that saw it.
    pub fn mean_bits(&self, snr_db: f64, wrong: usize) -> f64 {
        let Some(points) = wrong.checked_sub(1).map(|index| &self.bits[index]) else { return 0.0 };
        // One bit for each symbol stands in where nothing was seen.
        let (mut sum, mut total) = (1e-30 * wrong as f64, 1e-30);
        for (point, &(bits, trust)) in points.iter().enumerate() {
            let weight = f64::from(trust) * nearness(point, snr_db);
            (sum, total) = (sum + weight * f64::from(bits), total + weight);
        }
        sum / total
    }
}

/// The law with these Pr(V ≥ v), which stops counting at `cap`.
pub(super) fn from_tails(tails: &[f64], cap: usize) -> Capped {
    let exactly = |wrong: usize| tails[wrong] - tails.get(wrong + 1).unwrap_or(&0.0);
    Capped::new((0..tails.len()).map(exactly).collect(), cap)
}

/// The mean of some splitting runs' estimates, each weighted by its work. Its error is the larger of those that the
/// scatter within the runs and between them gives.
fn mean_of_runs(runs: &[(f64, &SplitTail)]) -> Option<ProbitPoint> {
    let total: f64 = runs.iter().map(|(work, _)| work).sum();
    let weighted = || runs.iter().map(|(work, tail)| (work / total, tail));
    let mean: f64 = weighted().map(|(weight, tail)| weight * f64::from(tail.probability)).sum();
    let of_part =
        |part: usize| weighted().map(|(weight, tail)| weight * f64::from(tail.deviations[part])).sum();
    let deviations: [f64; LANES] = array::from_fn(of_part);
    let variance_within =
        |tail: &SplitTail| (norm(&tail.deviations.map(f64::from)) / SCATTER_OF_SPLITTING).powi(2);
    let within: f64 = weighted().map(|(weight, tail)| weight * weight * variance_within(tail)).sum();
    let squares: f64 =
        weighted().map(|(weight, tail)| weight * (f64::from(tail.probability) / mean - 1.0).powi(2)).sum();
    let error = within.max(squares / (runs.len().max(2) - 1) as f64).sqrt();
    ProbitPoint::new(mean, deviations.map(|deviation| deviation * error / norm(&deviations).max(1e-9)), error)
}

/// The factor by which the last few of these tails fell from each to the next.
fn fall(tails: &[f64]) -> f64 {
    // The fall to V ≥ 1 is the probability of any error at all, so it does not show how errors cluster.
    let seen = &tails[tails.len().saturating_sub(VALUES_FOR_FALL + 1).max(1).min(tails.len() - 1)..];
    match seen {
        [first, .., last] if *first > 0.0 => libm::pow(last / first, 1.0 / (seen.len() - 1) as f64),
        _ => 1.0,
    }
}
