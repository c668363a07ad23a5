//! The stored forms of a sample: `FES2`, and the older `FES1`, which is still read.

use serde::{Deserialize, Serialize};

use super::{
    SampleGoal, SampleKey,
    grid::{GRID_POINTS, grid_db},
    splitting::SplitRun,
    stretch::FrameLayout,
    tally::{Bin, MOST_COUNTED, Parts, WeightedTally},
};
use crate::{
    Error,
    packing::{damaged, pack, unpack},
};

const MARKER: &[u8; 4] = b"FES2";
const FES1_MARKER: &[u8; 4] = b"FES1";

/// The grid of `FES1` is the start of today's.
const FES1_GRID_POINTS: usize = 29;

/// Behind an MLSE, the proposals of `FES1` miss errors above this SNR, in dB. Those grid points are left out.
const FES1_TRELLIS_LIMIT_DB: f64 = 19.0;

/// The work, in seconds of one core, that a sample in `FES1` is taken to hold.
const FES1_WORK: f64 = 4.2;

/// What is stored, after the key.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct RunState {
    pub seed: u64,
    /// The size of a round, where the default is 1.
    pub scale: f32,
    pub rounds: u32,
    /// The work of those rounds at the default size, in seconds of one core.
    pub work: f64,
    /// Whether the rounds that serve any goal are done.
    pub has_general_rounds: bool,
    /// Whether the run has ended, for the goal that it was last refined for.
    pub is_final: bool,
    /// The goal that it was last refined for, at the default effort, as text.
    pub goal: Option<String>,
    /// The work after which that goal was met, if the run has gone on from there.
    pub default_work: Option<f64>,
    /// By form of stretch and grid point.
    pub tallies: Vec<Vec<WeightedTally>>,
    pub splits: Vec<SplitRun>,
}

impl RunState {
    pub fn empty(frame: &FrameLayout, seed: u64, scale: f32) -> Self {
        Self {
            seed,
            scale,
            rounds: 0,
            work: 0.0,
            has_general_rounds: false,
            is_final: false,
            goal: None,
            default_work: None,
            tallies: frame.forms.iter().map(|form| vec![WeightedTally::new(form); GRID_POINTS]).collect(),
            splits: Vec::new(),
        }
    }

    pub fn to_bytes(&self, key: &SampleKey) -> Vec<u8> {
        pack(MARKER, &(key.to_string(), self))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<(SampleKey, Self), Error> {
        let parse = |key: String| key.parse::<SampleKey>().map_err(|_| damaged("sample"));
        let (key, run) = if bytes.starts_with(FES1_MARKER) {
            let (key, run): (String, Fes1Run) = unpack(FES1_MARKER, "sample", bytes)?;
            let key = parse(key)?;
            (key, run.migrated(&key))
        } else {
            let (key, run): (String, Self) = unpack(MARKER, "sample", bytes)?;
            (parse(key)?, run)
        };
        if run.fits(&FrameLayout::of(&key)) { Ok((key, run)) } else { Err(damaged("sample")) }
    }

    /// Whether it could have come from a run on this frame.
    fn fits(&self, frame: &FrameLayout) -> bool {
        let tallies_fit = |(tallies, form): (&Vec<WeightedTally>, _)| {
            tallies.len() == GRID_POINTS && tallies.iter().all(|tally| tally.fits(form))
        };
        let split_fits = |run: &SplitRun| {
            let numbers = run
                .tails
                .iter()
                .flatten()
                .flat_map(|tail| tail.deviations.into_iter().chain([tail.probability, tail.bits]));
            frame.forms.get(run.form).is_some_and(|form| form.shares.len() == run.tails.len())
                && run.point < GRID_POINTS
                && run.first <= MOST_COUNTED + 1
                && run.work > 0.0
                && numbers.chain([run.work]).all(f32::is_finite)
        };
        (0.001..=1000.0).contains(&self.scale)
            && (0.0..1e6).contains(&self.work)
            && self.rounds < 1_000_000
            && self.goal.as_ref().is_none_or(|goal| goal.parse::<SampleGoal>().is_ok())
            && self.default_work.is_none_or(|work| (0.0..=self.work).contains(&work))
            && self.tallies.len() == frame.forms.len()
            && self.tallies.iter().zip(&frame.forms).all(tallies_fit)
            && self.splits.iter().all(split_fits)
    }
}

/// [`RunState`] in `FES1`.
#[derive(Deserialize)]
struct Fes1Run {
    seed: u64,
    scale: f32,
    rounds: u32,
    is_final: bool,
    tallies: Vec<Vec<Fes1Tally>>,
}

/// [`WeightedTally`] in `FES1`. A bin also has the origins of its weights, among proposals that no longer exist.
#[derive(Deserialize)]
struct Fes1Tally {
    stretches: u32,
    line_errors: Parts,
    bins: Vec<Vec<(Bin, [f32; 20])>>,
}

impl Fes1Run {
    /// `FES1` has one law for all outer words. Where they differ, its counts are of no use, and the run starts again.
    fn migrated(self, key: &SampleKey) -> RunState {
        let (frame, transceiver) = (FrameLayout::of(key), key.design.transceiver());
        let empty = RunState::empty(&frame, self.seed, self.scale);
        if frame.compositions.len() > 1 || (transceiver.llr_bits.is_some() && frame.forms[0].places() > 1) {
            return empty;
        }
        let has_trellis = key.line().has_trellis(transceiver.receiver);
        let of_form = |(tallies, empty): (Vec<Fes1Tally>, &Vec<WeightedTally>)| {
            let is_whole = tallies.len() == FES1_GRID_POINTS;
            let is_right = |point: usize| !has_trellis || grid_db(point) <= FES1_TRELLIS_LIMIT_DB;
            let kept = tallies.into_iter().enumerate().take_while(|&(point, _)| is_right(point));
            let mut tallies: Vec<WeightedTally> = kept.map(|(_, tally)| tally.migrated()).collect();
            // A list of another length is left as it is, to be refused.
            tallies.resize(if is_whole { GRID_POINTS } else { 0 }, empty[0].clone());
            tallies
        };
        RunState {
            rounds: self.rounds,
            work: if self.is_final { FES1_WORK } else { FES1_WORK.min(0.8 * f64::from(self.rounds)) },
            has_general_rounds: self.is_final,
            is_final: self.is_final,
            tallies: self.tallies.into_iter().zip(&empty.tallies).map(of_form).collect(),
            ..empty
        }
    }
}

impl Fes1Tally {
    fn migrated(self) -> WeightedTally {
        let bins = self.bins.into_iter().map(|bins| bins.into_iter().map(|(bin, _)| bin).collect());
        WeightedTally {
            stretches: self.stretches,
            line_errors: self.line_errors,
            // It has no counts of single rows.
            bins: bins.chain([Vec::new(), Vec::new()]).collect(),
            ..WeightedTally::default()
        }
    }
}
