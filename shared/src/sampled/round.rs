//! One round of sampling.

use super::{
    GRID_POINTS, Sample, SampleKey,
    aim::Aim,
    automaton::Automaton,
    grid_db,
    mixture::{Drawn, Mixture},
    stretch::Stretch,
    tally::Tally,
};
use crate::{
    Control, Error,
    control::try_map,
    design::Receiver,
    numeric,
    stages::{LANES, Stages},
};

/// The work of a round, and of each task in it, in nanoseconds of one core as [`cost`] counts them.
const ROUND_WORK: f64 = 8e8;
const TASK_WORK: f64 = 1e7;

/// The work for one form of stretch at one grid point.
struct Batch {
    form: usize,
    point: usize,
    tasks: u64,
    blocks_in_task: usize,
}

/// The tallies of the sample's next round, by form and grid point.
pub(super) fn send(sample: &Sample, control: &Control) -> Result<Vec<Vec<Tally>>, Error> {
    let (design, link, forms) = (sample.key.design, sample.key.link(), Stretch::of(&sample.key));
    let automaton = Automaton::new(design.transceiver().receiver, link.isi);
    let aim = Aim::next(sample).unwrap_or_else(|| Aim::typical(sample));
    let batches = plan(sample, &aim, &forms);
    control.plan(batches.iter().map(|batch| batch.tasks as usize).sum());

    // Each task has a stream of its own, and tasks are added in order, so threads change nothing.
    let tallies = try_map(&batches, |batch| {
        control.check()?;
        let (form, snr_db) = (&forms[batch.form], grid_db(batch.point));
        // With no inner code, the stages take each outer symbol for a word.
        let words = form.rows * if design.inner().is_some() { 1 } else { form.slots };
        let stages = Stages::new(&design, link.line(), snr_db);
        let (symbols, shares) = (stages.block(words).levels.len(), aim.tilt_shares(batch.point));
        let mixture =
            Mixture::new(&automaton, design.constellation().noise_variance(snr_db).sqrt(), symbols, shares);
        let parts = try_map(&(0..batch.tasks).collect::<Vec<_>>(), |&task| {
            control.step()?;
            let path =
                [sample.run.seed, sample.run.rounds.into(), batch.form as u64, batch.point as u64, task];
            let (mut random, mut tally) = (numeric::random(&path), Tally::new(form));
            let (mut block, mut drawn) = (stages.block(words), Drawn::default());
            for _ in 0..batch.blocks_in_task {
                mixture.draw(&stages, &mut block, &mut drawn, &mut random);
                stages.receive(&mut block);
                tally.count(form, &block, &drawn, automaton.first_in_burst);
            }
            Ok(tally)
        })?;
        let mut tally = Tally::new(form);
        parts.iter().for_each(|part| tally.merge(part));
        Ok(tally)
    })?;
    Ok(tallies.chunks(GRID_POINTS).map(<[Tally]>::to_vec).collect())
}

fn plan(sample: &Sample, aim: &Aim, forms: &[Stretch]) -> Vec<Batch> {
    let by_point = normalised(aim.effort_by_point());
    let by_form = normalised(forms.iter().map(|form| f64::from(form.count()).sqrt()).collect());
    let batch = |form: usize, point: usize| {
        let work = ROUND_WORK * f64::from(sample.run.effort) * by_form[form] * by_point[point];
        let blocks = (work / (LANES as f64 * cost(&sample.key, &forms[form]))).ceil();
        let tasks = (work / TASK_WORK).ceil().min(blocks);
        Batch { form, point, tasks: tasks as u64, blocks_in_task: (blocks / tasks).round() as usize }
    };
    (0..forms.len() * GRID_POINTS).map(|index| batch(index / GRID_POINTS, index % GRID_POINTS)).collect()
}

/// Roughly the nanoseconds that one stretch takes. A count, not a timing, so that runs repeat.
fn cost(key: &SampleKey, form: &Stretch) -> f64 {
    let trellis = key.design.transceiver().receiver == Receiver::Mlse;
    let settling = if key.isi() > 0.0 { 32 << usize::from(trellis) } else { 0 };
    let decoding = key.design.inner().map_or(0.0, |inner| {
        let patterns = f64::from(1 << inner.test_bits().unwrap_or(0)) / 2.0;
        30.0 + patterns * [0.0, 4.0, 12.0, 40.0][inner.radius() as usize]
    });
    let symbols = (form.rows * form.row_symbols + settling) as f64;
    150.0 + symbols * if trellis { 11.0 } else { 9.0 } + form.rows as f64 * decoding
}

fn normalised(mut values: Vec<f64>) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    values
}
