//! One round of sampling: where its effort goes, and the sending.

use super::{
    GRID_POINTS, Reading, Sample, automaton::Automaton, grid_db, mixture::Mixture, stretch::Stretch,
    tally::Tally,
};
use crate::{
    Control, Error,
    control::try_map,
    design::Design,
    numeric,
    stages::{LANES, Stages, noise_variance},
};

/// The work of a round, and of each task in it, in nanoseconds of one core as [`cost`] counts them.
const ROUND_WORK: f64 = 8e8;
const TASK_WORK: f64 = 1e7;

/// A run ends after this many rounds, or sooner if its typical code is known to within this, in dB.
pub(super) const MOST_ROUNDS: u32 = 10;
const ENOUGH_DB: f64 = 0.005;

/// The CER at which the typical code is judged.
const TYPICAL_CER: f64 = 1e-14;

/// The tallies of the sample's next round, by form and grid point.
pub(super) fn send(sample: &Sample, control: &Control) -> Result<Vec<Vec<Tally>>, Error> {
    let (design, link) = (sample.key.design, sample.key.link());
    let automaton = Automaton::new(design.transceiver().receiver, link.isi);
    let (by_point, forms) = (effort_by_point(sample), Stretch::of(&sample.key));
    let by_form = normalised(forms.iter().map(|form| f64::from(form.count()).sqrt()).collect());
    let rows_in_word = if design.inner().is_some() { 1 } else { forms[0].slots };

    let mut points = Vec::new();
    for (index, form) in forms.iter().enumerate() {
        for (point, effort) in by_point.iter().enumerate() {
            let work = ROUND_WORK * f64::from(sample.run.effort) * by_form[index] * effort;
            let tasks = (work / TASK_WORK).ceil();
            let blocks = (work / tasks / (LANES as f64 * cost(&design, link.isi, form))).ceil();
            points.push((index, point, tasks as u64, blocks as usize));
        }
    }
    control.plan(points.iter().map(|point| point.2 as usize).sum());

    // Each task has a stream of its own, and tasks are added in order, so threads change nothing.
    let tallies = try_map(&points, |&(index, point, tasks, blocks)| {
        let (form, stages) = (&forms[index], Stages::new(&design, &link, grid_db(point)));
        let words = form.rows * rows_in_word;
        let symbols = stages.block(words).levels.len();
        let mixture = Mixture::new(&automaton, noise_variance(grid_db(point)).sqrt(), symbols);
        let parts = try_map(&(0..tasks).collect::<Vec<_>>(), |&task| {
            control.step()?;
            let path = [sample.run.seed, sample.run.rounds.into(), index as u64, point as u64, task];
            let (mut random, mut block, mut tally) =
                (numeric::random(&path), stages.block(words), Tally::new(form));
            for _ in 0..blocks {
                let weights = mixture.draw(&stages, &mut block, &mut random);
                stages.receive(&mut block);
                tally.count(form, &block, &weights);
            }
            Ok(tally)
        })?;
        let mut tally = Tally::new(form);
        parts.iter().for_each(|part| tally.merge(part));
        Ok(tally)
    })?;
    Ok(tallies.chunks(GRID_POINTS).map(<[Tally]>::to_vec).collect())
}

/// Whether the run has done enough.
pub(super) fn is_last(sample: &Sample) -> bool {
    let snr_db = typical_snr_db(sample);
    let read = |reading| ln_typical_cer(sample, snr_db, reading);
    let error = Reading::standard_error(&read).hypot((read(Reading::Highest) - read(Reading::Best)) / 2.0);
    let slope = (ln_typical_cer(sample, snr_db - 0.05, Reading::Best) - read(Reading::Best)) / 0.05;
    sample.run.rounds >= MOST_ROUNDS || (sample.run.rounds >= 3 && error <= ENOUGH_DB * slope)
}

/// The share of a round that each grid point gets. The first round looks everywhere. Later ones go mostly
/// where the typical code meets its target, and to the SNRs about that, which other T and targets need.
fn effort_by_point(sample: &Sample) -> Vec<f64> {
    let (centre, focus) = if sample.run.rounds == 0 { (15.5, 0.0) } else { (typical_snr_db(sample), 1.0) };
    let bell = |point, centre: f64, width: f64| libm::exp(-0.5 * ((grid_db(point) - centre) / width).powi(2));
    let effort =
        |point| 0.03 + 0.2 * bell(point, centre + 0.5, 2.0) + focus * bell(point, centre - 0.1, 0.55);
    normalised((0..GRID_POINTS).map(effort).collect())
}

/// Where the typical code meets its target, to 0.05 dB.
fn typical_snr_db(sample: &Sample) -> f64 {
    let mut snrs = (1..10 * GRID_POINTS - 10).map(|tenth| grid_db(0) + (grid_db(tenth) - grid_db(0)) / 10.0);
    let met = snrs.find(|&snr_db| ln_typical_cer(sample, snr_db, Reading::Best) < libm::log(TYPICAL_CER));
    met.unwrap_or(grid_db(GRID_POINTS - 1))
}

/// The typical code has this N and KP4's overhead. A sample serves every T, so it cannot ask for the real one.
fn ln_typical_cer(sample: &Sample, snr_db: f64, reading: Reading) -> f64 {
    let length = sample.key.design.outer().length() as usize;
    let cap = 1 + (length / 36).clamp(5, 20).min((length - 1) / 2);
    libm::log(sample.word_law(snr_db, cap, reading).cells().get(cap).map_or(0.0, |&cer| cer).max(1e-300))
}

/// Roughly the nanoseconds that one stretch takes. A count, not a timing, so that runs repeat.
fn cost(design: &Design, isi: f64, form: &Stretch) -> f64 {
    let trellis = design.transceiver().receiver == crate::design::Receiver::Mlse;
    let settling = if isi > 0.0 { 32 << usize::from(trellis) } else { 0 };
    let decoding = design.inner().map_or(0.0, |inner| {
        let patterns = f64::from(1 << inner.test_bits().unwrap_or(0)) / 2.0;
        30.0 + patterns * [0.0, 4.0, 12.0, 40.0][inner.radius() as usize]
    });
    100.0 + (form.symbols + settling) as f64 * if trellis { 11.0 } else { 9.0 } + form.rows as f64 * decoding
}

fn normalised(mut values: Vec<f64>) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    values
}
