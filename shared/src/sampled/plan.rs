//! Allocates the work of a round: to forms of stretch and SNRs, to proposals, and to splitting.
//!
//! Each value of V gets work by its part in the error of the CER. A fixed part stays spread over all SNRs and
//! proposals. A plan depends only on earlier rounds, so it biases nothing.

use std::{array, cell::OnceCell};

use super::{
    Sample,
    curve::Quantile,
    grid::{GRID_POINTS, OnGrid, grid_db, nearness, position},
    law::sampled_tails,
    proposals::{ByKind, FIRST_TWO_LEVEL, KINDS},
    schedule::EXPLORING_ROUND,
    splitting::Splitting,
    tally::WeightedTally,
    target_point::TargetPoint,
};
use crate::stages::LANES;

/// The share of the stretches that come from the true law, and the share that goes to all kinds of proposal alike.
const PLAIN_SHARE: f64 = 0.04;
const EVEN_SHARE: f64 = 0.22;

/// The first round of a pilot run samples these SNRs, in dB from where the target is expected to be met, with these
/// shares of its work. The low ones see every value of V, which gives each curve its slope.
const PILOT_POINTS: [(f64, f64); 6] =
    [(-3.0, 0.08), (-2.0, 0.12), (-1.5, 0.15), (-1.0, 0.2), (-0.5, 0.2), (0.0, 0.25)];

/// Splitting starts from the largest V whose tail importance sampling has measured with at most this relative scatter.
const SCATTER_OF_SEEDS: f64 = 0.17;

/// Under MLC, a second run starts from the true law if more than this share of the seeds are errors of two levels. Those
/// leave an MSB wrong in a word that is decoded rightly, and so do not lead to the words that fail.
const FLOOR_AMONG_SEEDS: f64 = 0.5;

/// Splitting is used where the larger V give at least this share of the error.
const WORTH_SPLITTING: f64 = 0.2;

/// The least and the most of that work that then goes to importance sampling.
const SHARE_FOR_SEEDS: [f64; 2] = [0.4, 0.75];

/// Where splitting is used, importance sampling aims so many values of V past its seeds, with these shares. So the next
/// run can start higher, and an event that the seeds lack is still found.
const PAST_THE_SEEDS: [(usize, f64); 3] = [(0, 0.4), (1, 0.45), (2, 0.15)];

/// Splitting goes no further than to a V beyond which lies this share of the error.
const NEGLIGIBLE_SHARE: f64 = 0.02;

/// A curve so steep that the first round has measured it at fewer than two SNRs is sampled where it falls below this
/// probability, in a window of this width in dB.
const WATERFALL: (f32, f64) = (1e-3, 0.6);

/// Less work than this, in nanoseconds, sends not even the shortest stretch.
const LEAST_WORK: f64 = 200.0;

/// The work for one form of stretch at one grid point. In this file, work is in nanoseconds.
pub(super) struct Batch {
    pub form: usize,
    pub point: usize,
    /// The work of importance sampling.
    pub work: f64,
    pub shares: ByKind,
    pub splitting: Option<Splitting>,
}

/// How a round after the first distributes its work over the SNRs.
#[derive(Clone, Copy)]
pub(super) struct Allocation {
    /// The share of its work that is spread over many SNRs.
    spread: f64,
    /// The rest is distributed by a Gaussian window: how far its centre lies below the SNR that meets the target, and
    /// its width, in dB.
    window_db: [f64; 2],
    /// Whether it tries splitting even if that does not seem to be needed.
    explores: bool,
}

impl Allocation {
    /// A round for a goal.
    pub const GOAL: Self = Self { spread: 0.06, window_db: [0.0, 0.3], explores: false };

    /// The sample's next general round. One of single words gets no rounds for a goal, so it must be good everywhere.
    pub fn general(sample: &Sample) -> Self {
        let spread = if sample.key.serves_any_length() { 0.6 } else { 0.35 };
        Self { spread, window_db: [0.1, 0.55], explores: sample.run.rounds == EXPLORING_ROUND }
    }

    /// A round of a pilot run.
    pub fn pilot(explores: bool) -> Self {
        Self { spread: 0.0, explores, ..Self::GOAL }
    }
}

/// The first round of a pilot run.
pub(super) fn first_near(sample: &Sample, expected_db: f64, work: f64) -> Vec<Batch> {
    let [(lowest, _), ..] = PILOT_POINTS;
    let centre_db = expected_db.clamp(grid_db(0) - lowest / 2.0, grid_db(GRID_POINTS - 1));
    let mut by_point = [0.0; GRID_POINTS];
    for (offset_db, share) in PILOT_POINTS {
        by_point[position(centre_db + offset_db).round() as usize] += share;
    }
    unguided(sample, &by_point, work)
}

/// The first round, which has no earlier results to go by.
pub(super) fn first(sample: &Sample, work: f64) -> Vec<Batch> {
    unguided(sample, &spread_about(16.0), work)
}

/// The SNR at which stretches with errors cease to be common, by the counts alone.
fn waterfall_db(sample: &Sample) -> f64 {
    let is_common = |tally: &WeightedTally| {
        let hits: f32 = tally.below_and_from(0, 1)[1].iter().sum();
        hits > WATERFALL.0 * LANES as f32 * tally.stretches as f32
    };
    grid_db(sample.run.tallies[0].iter().rposition(is_common).unwrap_or(0))
}

fn unguided(sample: &Sample, by_point: &OnGrid, work: f64) -> Vec<Batch> {
    let by_form = by_count(sample);
    let batch = |index: usize| {
        let (form, point) = (index / GRID_POINTS, index % GRID_POINTS);
        let shares = with_fixed_shares([0.0; KINDS]);
        Batch { form, point, work: work * by_form[form] * by_point[point], shares, splitting: None }
    };
    (0..by_form.len() * GRID_POINTS).map(batch).filter(|batch| batch.work > 0.0).collect()
}

/// A later round.
pub(super) fn next(
    sample: &Sample,
    target_point: &TargetPoint,
    allocation: Allocation,
    work: f64,
) -> Vec<Batch> {
    if !sample.laws.has_seen_errors() {
        return unguided(sample, &gaussian_window(waterfall_db(sample), WATERFALL.1), work);
    }
    let Allocation { spread, window_db: [below_db, width_db], explores: is_exploring } = allocation;
    let errors = target_point.errors_by_tail(target_point.snr_db);
    let by_error =
        normalised(errors.iter().map(|errors| errors.iter().sum::<f64>() + 1e-12).collect::<Vec<_>>());
    let errors_by_point = [const { OnceCell::new() }; GRID_POINTS];

    let mut batches = Vec::new();
    for (form, by_count) in by_count(sample).into_iter().enumerate() {
        let focused = work
            * (1.0 - spread)
            * if is_exploring { (by_count + by_error[form]) / 2.0 } else { by_error[form] };
        let may_split = sample.run.rounds >= EXPLORING_ROUND && focused > 0.1 * work;
        let split = may_split
            .then(|| splitting(sample, target_point, form, &errors[form], focused, is_exploring))
            .flatten();
        let near = gaussian_window(target_point.snr_db - below_db, width_db);
        for (point, wide) in spread_about(target_point.snr_db + 0.5).into_iter().enumerate() {
            let splitting = split.filter(|&(at, _)| at == point).map(|(_, splitting)| splitting);
            let own = match (split, splitting) {
                (None, _) => focused * near[point],
                (_, Some(splitting)) => focused - splitting.work,
                _ => 0.0,
            };
            let own = own + work * spread * by_count * wide;
            if own < LEAST_WORK && splitting.is_none() {
                continue;
            }
            let last = splitting.map_or(usize::MAX, |splitting| splitting.from);
            let errors = errors_by_point[point].get_or_init(|| target_point.errors_by_tail(grid_db(point)));
            let shares = shares(&sample.run.tallies[form], point, &errors[form], last);
            batches.push(Batch { form, point, work: own, shares, splitting });
        }
    }
    batches
}

/// The grid point and the splitting run that get part of this work, if one is worth it.
fn splitting(
    sample: &Sample,
    target_point: &TargetPoint,
    form: usize,
    errors: &[f64],
    work: f64,
    is_exploring: bool,
) -> Option<(usize, Splitting)> {
    // The two nearest grid points get splitting in proportion to their weights in the interpolation.
    let below = (position(target_point.snr_db) as usize).min(GRID_POINTS - 2);
    let done = |point: usize| {
        let runs = sample.run.splits.iter().filter(|run| (run.form, run.point) == (form, point));
        runs.map(|run| f64::from(run.work)).sum::<f64>()
    };
    let due_above =
        (position(target_point.snr_db) - below as f64) * (done(below) + done(below + 1) + 0.6 * work);
    let point = below + usize::from(due_above - done(below + 1) > 0.3 * work);

    let shares = sample.laws.shares[form].iter().enumerate();
    let (share, (law, _)) = shares.rev().max_by_key(|(_, (law, _))| law.symbols)?;
    let tails = sampled_tails(&sample.run.tallies[form][point], share);
    let is_measured = |tail: &&Option<super::curve::ProbitPoint>| {
        tail.is_some_and(|tail| tail.scatter() <= SCATTER_OF_SEEDS)
    };
    // Where a well sampled point has hardly seen even one error, the run starts from the true law.
    let is_unseen =
        tails.first().copied().flatten().is_none_or(|tail| tail.scatter() > 2.0 * SCATTER_OF_SEEDS);
    let is_well_sampled = !is_exploring && done(point) > 0.0;
    let from = tails.iter().take_while(is_measured).count().max(usize::from(!(is_unseen && is_well_sampled)));
    let beyond =
        |wrong: usize| errors.iter().skip(wrong + 1).sum::<f64>() / errors.iter().sum::<f64>().max(1e-300);
    let top = target_point.cap().min(law.symbols);
    if from >= top || !(is_exploring || beyond(from) >= WORTH_SPLITTING) {
        return None;
    }
    let to = (from + 1..top).find(|&to| !is_exploring && beyond(to) < NEGLIGIBLE_SHARE).unwrap_or(top);
    let expected = law.tails(grid_db(point), to, Quantile::Best);
    let ln_fall =
        |from: usize| libm::log(expected[from].max(1e-300) / expected[to].max(1e-300)).clamp(1.0, 40.0);
    let [least, most] = SHARE_FOR_SEEDS;
    let for_seeds = if is_exploring { 0.5 } else { (1.0 - beyond(from)).clamp(least, most) };
    let origins = pooled_origins(&sample.run.tallies[form], grid_db(point), from).filter(|_| from > 0);
    let are_from_the_floor = origins.is_some_and(|origins| {
        origins[FIRST_TWO_LEVEL..].iter().sum::<f64>() > FLOOR_AMONG_SEEDS * origins.iter().sum::<f64>()
    });
    let ln_from_true_law = are_from_the_floor.then(|| ln_fall(0));
    Some((
        point,
        Splitting { from, to, ln_ratio: ln_fall(from), ln_from_true_law, work: work * (1.0 - for_seeds) },
    ))
}

/// The share of each kind of proposal at a grid point. Each tail passes its part of the error on to the kinds that
/// have been giving it. Splitting starts from `last`, and the tails past it pass theirs on by [`PAST_THE_SEEDS`].
fn shares(tallies: &[WeightedTally], point: usize, errors: &[f64], last: usize) -> ByKind {
    let mut by_tail = vec![0.0; errors.len()];
    for (wrong, error) in errors.iter().enumerate() {
        for (steps, share) in PAST_THE_SEEDS {
            by_tail[wrong.min(last.saturating_add(steps))] += share * error;
        }
    }
    let (mut wanted, mut origins) = ([0.0; KINDS], [1.0; KINDS]);
    for (wrong, error) in by_tail.iter().enumerate().skip(1) {
        // A value that was never seen takes the proposals of the one before it.
        origins = pooled_origins(tallies, grid_db(point), wrong).unwrap_or(origins);
        let per_origin = error / origins.iter().sum::<f64>();
        wanted.iter_mut().zip(origins).for_each(|(wanted, origin)| *wanted += per_origin * origin);
    }
    with_fixed_shares(wanted)
}

fn with_fixed_shares(wanted: [f64; KINDS]) -> ByKind {
    let total: f64 = wanted.iter().sum();
    array::from_fn(|kind| {
        let own = if total > 1e-300 { wanted[kind] / total } else { 1.0 / KINDS as f64 };
        let plain = if kind == 0 { PLAIN_SHARE } else { 0.0 };
        (plain + EVEN_SHARE / KINDS as f64 + (1.0 - PLAIN_SHARE - EVEN_SHARE) * own) as f32
    })
}

/// The kinds of proposal that gave at least this V near this SNR, up to a factor.
fn pooled_origins(tallies: &[WeightedTally], snr_db: f64, wrong: usize) -> Option<[f64; KINDS]> {
    let mut pooled = None;
    for (point, tally) in tallies.iter().enumerate() {
        let of_kind =
            |kind: usize| tally.origins.iter().skip(wrong).map(|origins| f64::from(origins[kind])).sum();
        let origins: [f64; KINDS] = array::from_fn(of_kind);
        let total: f64 = origins.iter().sum();
        if total > 0.0 {
            let weight = f64::from(tally.stretches) * nearness(point, snr_db).sqrt() / total;
            let sums = pooled.get_or_insert([0.0; KINDS]);
            sums.iter_mut().zip(origins).for_each(|(sum, origin)| *sum += weight * origin);
        }
    }
    pooled
}

/// A share for each form, by the square root of how often it comes.
fn by_count(sample: &Sample) -> Vec<f64> {
    let frame = &sample.laws.frame;
    normalised((0..frame.forms.len()).map(|form| f64::from(frame.count_of(form)).sqrt()).collect::<Vec<_>>())
}

/// A share for each grid point: a little for all, and more within a few dB of this SNR.
fn spread_about(snr_db: f64) -> OnGrid {
    normalised(gaussian_window(snr_db, 2.0).map(|share| share + 0.3 / GRID_POINTS as f64))
}

fn gaussian_window(centre_db: f64, width_db: f64) -> OnGrid {
    normalised(array::from_fn(|point| libm::exp(-0.5 * ((grid_db(point) - centre_db) / width_db).powi(2))))
}

fn normalised<T: AsMut<[f64]>>(mut values: T) -> T {
    let total: f64 = values.as_mut().iter().sum();
    values.as_mut().iter_mut().for_each(|value| *value /= total);
    values
}
