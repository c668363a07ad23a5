//! One round of sampling.

use rand::RngExt;

use super::{
    Sample,
    competitors::Competitors,
    grid::grid_db,
    importance::Mixture,
    plan::Batch,
    simulator::StretchSimulator,
    splitting::{Seeds, SplitRun},
    tally::WeightedTally,
    task::Task,
};
use crate::{Control, Error, control::try_map, numeric, stages::LANES};

/// The work of a thread's task, in nanoseconds as [`StretchSimulator::cost_ns`] counts them.
const TASK_WORK: f64 = 2e7;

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
        let competitors = Competitors::new(&simulator);
        let wanted_seeds =
            batch.splitting.map(|run| (run.from, 8.max(3 * run.population(&simulator) / tasks as usize)));
        let parts = try_map(&Vec::from_iter(0..tasks), |&task| {
            control.step()?;
            let own = Task::new(&simulator, wanted_seeds, stream(task));
            Ok(own.run(&mixture, competitors.as_ref(), batch.work / tasks as f64))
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
