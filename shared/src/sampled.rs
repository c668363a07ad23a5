//! The sampled route, for a line with memory or a decoder with few bits.
//!
//! Stretches of whole groups go through the real encoder, receiver and decoder, and V is counted: the wrong
//! symbols that one outer word has in a stretch. Stretches are nearly independent, so Y is the sum of the V.
//! Levels and noise come from a mixture of tilts, with exact weights, so that large V are seen. The laws of V
//! are kept on a grid of SNRs, and smoothed along it.

mod aim;
mod automaton;
mod bins;
mod curve;
mod key;
mod law;
mod mixture;
mod round;
mod stretch;
mod tally;
#[cfg(test)]
mod tests;
mod tilt;

use std::{array, ops::RangeInclusive};

use serde::{Deserialize, Serialize};

pub use self::key::SampleKey;
use self::{
    curve::{Curve, Point},
    law::Law,
    stretch::Stretch,
    tally::{MOST_COUNTED, Tally},
};
use crate::{
    Control, Error,
    bursts::WordErrors,
    error::require,
    numeric::Capped,
    packing::{damaged, pack, unpack},
    stages::LANES,
    weights::DEFAULT_SEED,
};

const MARKER: &[u8; 4] = b"FES1";

/// The SNRs that are sampled: the whole range, in these steps.
const GRID_POINTS: usize = 29;
const GRID_STEP_DB: f64 = 0.5;

/// The laws of V for one [`SampleKey`]. A run makes it in rounds, and each round's result is usable.
/// It depends neither on the threads nor on being stored between rounds.
///
/// ```no_run
/// use fec_model::{Control, estimate::Estimator, link::Link, sampled::{Sample, SampleKey}};
/// let (design, link) = ("802.3dj&llr_bits=2".parse()?, Link::default());
/// let key = SampleKey::of(&design, &link).expect("no table has this decoder");
/// let sample = Sample::on_demand(&key, &Control::default())?;
/// let required = Estimator::on_link(design, (&sample).into(), &link)?.required_snr(1e-14);
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    key: SampleKey,
    run: Run,
    laws: Vec<Law>,
    line_ber: Option<Curve>,
}

/// What is stored, after the key.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Run {
    seed: u64,
    /// The size of a round, where the default is 1.
    effort: f32,
    rounds: u32,
    is_final: bool,
    /// By form of stretch and grid point.
    tallies: Vec<Vec<Tally>>,
}

/// Which of the laws that a sample allows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Best,
    /// With the fewest errors in the cells that were seen rarely or never, at 95%.
    Lowest,
    /// With the most.
    Highest,
    /// Moved by the scatter of one of the sample's independent parts.
    Pulled(usize),
}

impl Reading {
    /// The standard error that the scatter of the samples gives any smooth function of the laws.
    pub fn standard_error(function: &dyn Fn(Self) -> f64) -> f64 {
        let best = function(Self::Best);
        (0..LANES).map(|part| (function(Self::Pulled(part)) - best).powi(2)).sum::<f64>().sqrt()
    }
}

impl Sample {
    /// The SNRs that a sample covers, in dB.
    pub const SNR_RANGE_DB: RangeInclusive<f64> = 10.0..=24.0;

    /// The whole run at the default effort.
    pub fn on_demand(key: &SampleKey, control: &Control) -> Result<Self, Error> {
        Self::run(key, DEFAULT_SEED, 1.0, control)
    }

    /// The first round of [`Sample::on_demand`], which gives a whole curve with a wide error bar.
    pub fn first(key: &SampleKey, control: &Control) -> Result<Self, Error> {
        Self::empty(key, DEFAULT_SEED, 1.0).refined(control)
    }

    /// This sample after one more round. A final one stays as it is.
    pub fn refined(&self, control: &Control) -> Result<Self, Error> {
        if self.is_final() {
            return Ok(self.clone());
        }
        let mut next = self.with_round(control)?;
        next.run.is_final = aim::Aim::next(&next).is_none();
        if next.is_final() {
            // Only another round would read them.
            let cells =
                next.run.tallies.iter_mut().flatten().flat_map(|tally| tally.cells.iter_mut().flatten());
            cells.for_each(|cell| cell.origins = Default::default());
        }
        Ok(next)
    }

    /// A whole run from another seed, with rounds of `effort` times the default size.
    pub(crate) fn run(key: &SampleKey, seed: u64, effort: f32, control: &Control) -> Result<Self, Error> {
        let mut sample = Self::empty(key, seed, effort);
        while !sample.is_final() {
            sample = sample.refined(control)?;
        }
        Ok(sample)
    }

    /// An independent run of as many rounds, each `longer` times the size.
    pub(crate) fn repeated(&self, seed: u64, longer: f32, control: &Control) -> Result<Self, Error> {
        let empty = Self::empty(&self.key, seed, self.run.effort * longer);
        (0..self.run.rounds).try_fold(empty, |sample, _| sample.with_round(control))
    }

    /// What it is a sample of.
    pub fn key(&self) -> SampleKey {
        self.key
    }

    /// The rounds that it holds.
    pub fn rounds(&self) -> u32 {
        self.run.rounds
    }

    /// Whether the run has ended.
    pub fn is_final(&self) -> bool {
        self.run.is_final
    }

    /// The share of the run that is done, from 0 to 1. A run that is precise enough early jumps to 1.
    pub fn progress(&self) -> f64 {
        if self.is_final() { 1.0 } else { f64::from(self.run.rounds) / f64::from(aim::MOST_ROUNDS) }
    }

    /// The stored form, from which a run can go on.
    pub fn to_bytes(&self) -> Vec<u8> {
        pack(MARKER, &(self.key.to_string(), &self.run))
    }

    /// Reads [`Sample::to_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (key, run): (String, Run) = unpack(MARKER, "sample", bytes)?;
        let key: SampleKey = key.parse().map_err(|_| damaged("sample"))?;
        let forms = Stretch::of(&key);
        let fits = |(tallies, form): (&Vec<Tally>, &Stretch)| {
            tallies.len() == GRID_POINTS && tallies.iter().all(|tally| tally.fits(form))
        };
        let sound = (0.01..=1000.0).contains(&run.effort)
            && (run.is_final || run.rounds < aim::MOST_ROUNDS)
            && run.tallies.len() == forms.len()
            && run.tallies.iter().zip(&forms).all(fits);
        if sound { Ok(Self::new(key, run)) } else { Err(damaged("sample")) }
    }

    /// The law of Y, which stops counting at `cap`.
    pub(crate) fn word_law(&self, snr_db: f64, cap: usize, reading: Reading) -> Capped {
        let sum_of = |law: &Law| Capped::new(law.at(snr_db, cap, reading), cap).times(law.count);
        self.laws.iter().fold(Capped::new(vec![1.0], cap), |sum, law| sum.plus(&sum_of(law)))
    }

    /// The same with the wrong bits, which follow the product rule.
    pub(crate) fn word_errors(&self, snr_db: f64, cap: usize) -> WordErrors {
        let (mut sum, mut bits) = (Capped::new(vec![1.0], cap), vec![0.0]);
        for law in &self.laws {
            let cells = law.at(snr_db, MOST_COUNTED, Reading::Best);
            let weighted =
                cells.iter().enumerate().map(|(v, p)| f64::from(law.count) * p * law.mean_bits(snr_db, v));
            let (weighted, one) = (Capped::new(weighted.collect(), cap), Capped::new(cells, cap));
            let others = one.times(law.count - 1);
            let all = others.plus(&one);
            let (earlier, these) = (Capped::new(bits, cap).plus(&all), sum.plus(&others).plus(&weighted));
            bits = earlier.cells().iter().zip(these.cells()).map(|(a, b)| a + b).collect();
            sum = sum.plus(&all);
        }
        WordErrors { law: sum.cells().to_vec(), bits }
    }

    /// An error if the law of Y up to `cap` needs larger V than are told apart.
    pub(crate) fn check_cap(&self, snr_db: f64, cap: usize) -> Result<(), Error> {
        let lumped = |law: &Law| {
            let cells = law.at(snr_db, MOST_COUNTED, Reading::Best);
            law.symbols > MOST_COUNTED && cells.get(MOST_COUNTED).is_some_and(|&p| p > 1e-6)
        };
        require!(
            cap <= MOST_COUNTED || !self.laws.iter().any(lumped),
            "snr_db",
            "at {snr_db} dB an outer word has more errors in one group than the sample counts: raise the SNR"
        );
        Ok(())
    }

    /// The pre-FEC BER.
    pub(crate) fn line_ber(&self, snr_db: f64) -> f64 {
        self.line_ber.as_ref().map_or(0.0, |curve| curve.at(snr_db, Reading::Best))
    }

    fn with_round(&self, control: &Control) -> Result<Self, Error> {
        let mut run = Run { rounds: self.run.rounds + 1, ..self.run.clone() };
        let fresh = round::send(self, control)?;
        run.tallies.iter_mut().flatten().zip(fresh.iter().flatten()).for_each(|(sum, part)| sum.merge(part));
        Ok(Self::new(self.key, run))
    }

    fn empty(key: &SampleKey, seed: u64, effort: f32) -> Self {
        let tallies = Stretch::of(key).iter().map(|form| vec![Tally::new(form); GRID_POINTS]).collect();
        Self::new(*key, Run { seed, effort, rounds: 0, is_final: false, tallies })
    }

    fn new(key: SampleKey, run: Run) -> Self {
        let mut laws = Vec::new();
        for (form, tallies) in Stretch::of(&key).iter().zip(&run.tallies) {
            laws.extend(form.shares.iter().enumerate().map(|(index, share)| Law::new(share, index, tallies)));
        }
        let line_ber = |tally: &Tally| Point::new(&tally.line_errors, tally.stretches);
        Self {
            key,
            laws,
            line_ber: Curve::fit(&array::from_fn(|point| line_ber(&run.tallies[0][point]))),
            run,
        }
    }
}

fn grid_db(point: usize) -> f64 {
    Sample::SNR_RANGE_DB.start() + GRID_STEP_DB * point as f64
}
