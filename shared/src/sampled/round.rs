//! One round of sampling.

use rand::RngExt;

use super::{
    Sample,
    grid::grid_db,
    importance::{Buffers, Mixture},
    plan::Batch,
    simulator::{Counts, StretchSimulator},
    splitting::{Seeds, SplitRun},
    tally::WeightedTally,
};
use crate::{
    Control, Error,
    control::try_map,
    numeric::{self, Random},
    stages::{Draw, LANES, Source},
};

/// The work of a thread's task, in nanoseconds as [`StretchSimulator::cost_ns`] counts them.
const TASK_WORK: f64 = 2e7;

/// The work of planting: for a stretch, and for each of its symbols.
const DRAW_COST_NS: [f64; 2] = [800.0, 2.5];

/// The work of one step of the forward algorithm that weighs a stretch.
const WEIGH_COST_NS: f64 = 0.5;

/// In coloured noise, planting and weighing take this many times as long.
const COLOURED_COST: f64 = 1.3;

/// A stretch with no wrong outer symbol matters little, so only one in this many has its weight computed, and that
/// weight is multiplied by this number.
const CLEAN_STRETCHES_FOR_ONE: u32 = 6;

/// What one batch found.
pub(super) struct BatchResult {
    pub tally: WeightedTally,
    pub split: Option<SplitRun>,
}

/// Runs these batches for the sample's next round. Each task has a stream of random numbers of its own, and tasks are
/// added in order, so the number of threads changes nothing.
pub(super) fn run(sample: &Sample, batches: &[Batch], control: &Control) -> Result<Vec<BatchResult>, Error> {
    let tasks = |batch: &Batch| (batch.work / TASK_WORK).ceil() as u64;
    control.plan(batches.iter().map(|batch| tasks(batch) as usize).sum());
    try_map(batches, |batch| {
        control.check()?;
        let simulator =
            StretchSimulator::new(&sample.key, &sample.laws.frame.forms[batch.form], grid_db(batch.point));
        let mut tally = WeightedTally::new(&simulator.form);
        // After the first round, a long stretch is not sent where there is work for only a small part of it.
        if sample.run.rounds > 0
            && batch.work < 0.25 * LANES as f64 * simulator.cost_ns
            && batch.splitting.is_none()
        {
            return Ok(BatchResult { tally, split: None });
        }
        let stream = |task: u64| {
            numeric::random(&[
                sample.run.seed,
                sample.run.rounds.into(),
                batch.form as u64,
                batch.point as u64,
                task,
            ])
        };
        let (mixture, tasks) = (Mixture::new(&simulator, &batch.shares), tasks(batch).max(1));
        let wanted_seeds =
            batch.splitting.map(|run| (run.from, 8.max(3 * run.population(&simulator) / tasks as usize)));
        let parts = try_map(&Vec::from_iter(0..tasks), |&task| {
            control.step()?;
            Ok(importance_task(
                &simulator,
                &mixture,
                batch.work / tasks as f64,
                wanted_seeds,
                &mut stream(task),
            ))
        })?;
        let mut seeds = Seeds::default();
        for (own_tally, own_seeds) in parts {
            tally.merge(&own_tally);
            seeds.merge(own_seeds);
        }
        let Some(splitting) = batch.splitting else { return Ok(BatchResult { tally, split: None }) };
        let tails = splitting.run(&simulator, &seeds, tally.stretches, stream(tasks).random(), control)?;
        let (form, point, first) = (batch.form, batch.point, splitting.from + 1);
        Ok(BatchResult {
            tally,
            split: Some(SplitRun { form, point, work: splitting.work as f32, first, tails }),
        })
    })
}

/// Sends blocks from the mixture until this much work is done. `wanted_seeds` is the least V of a seed, and how many
/// to keep.
fn importance_task(
    simulator: &StretchSimulator,
    mixture: &Mixture,
    work: f64,
    wanted_seeds: Option<(usize, usize)>,
    random: &mut Random,
) -> (WeightedTally, Seeds) {
    let (mut tally, mut seeds) = (WeightedTally::new(&simulator.form), Seeds::default());
    let (mut block, mut source) = (simulator.block(), Source::new(random));
    let (mut buffers, mut counts) = (Buffers::default(), Counts::default());
    let mut draw = Draw::like(&block);
    let symbols = block.levels.len() as f64;
    let mut left = if simulator.stages.colour.is_some() { work / COLOURED_COST } else { work };
    while left > 0.0 || tally.stretches == 0 {
        mixture.draw(&mut draw, &mut buffers, &mut source, random);
        simulator.run(&draw, &mut block, &mut counts);
        simulator.stages.count_line_errors(&mut block);
        tally.stretches += 1;
        left -= LANES as f64 * (simulator.cost_ns + DRAW_COST_NS[0] + DRAW_COST_NS[1] * symbols);
        for lane in 0..LANES {
            let largest = counts.largest[lane] as usize;
            let stands_for = if largest > 0 { 1 } else { CLEAN_STRETCHES_FOR_ONE };
            if random.random_range(0..stands_for) > 0 {
                continue;
            }
            let (weight, origins) = mixture.weigh(&draw, &block, lane, &mut buffers);
            let weight = weight * stands_for as f32;
            left -= WEIGH_COST_NS * symbols * mixture.steps_to_weigh() as f64;
            tally.line_errors[lane] += weight * block.line_errors[lane] as f32 / block.line_bits as f32;
            tally.count(&simulator.form, &counts, lane, weight, &origins);
            if let Some((_, room)) = wanted_seeds.filter(|&(least, _)| largest >= least) {
                seeds.offer(&draw, lane, weight, room, random);
            }
        }
    }
    (tally, seeds)
}
