//! The short error events that are planted on a competitor's bits, as tilts of the noise. A tilt t changes the noise's law
//! from p(n) to p(n)·exp(tᵀn − A), where A is its *normaliser*.

use crate::{
    numeric::powi,
    sampled::events::Events,
    stages::{Block, Row},
};

/// Where an error is followed by another with at least this probability, events of up to so many errors are planted.
const BURSTY: f64 = 0.03;
const LONGEST: usize = 3;

/// The noise is taken to be uncorrelated from this lag on.
const LAGS: usize = 16;

/// The events that leave the level of one row, before precoding, too high by 1.
pub(super) struct Bursts {
    shapes: Vec<Shape>,
    levels: i32,
    correlations: [f64; LAGS],
}

struct Shape {
    /// The rows by which it begins before that row.
    before: usize,
    /// The error of each of its symbols. They alternate in sign.
    errors: Vec<i32>,
    /// The tilt of each of them, and of the symbol after the last.
    tilts: Vec<f32>,
    /// How likely it is where the levels allow it, relative to a single error.
    chance: f64,
}

/// A shape with the row at which it begins, and with its own sign or the opposite one.
#[derive(Clone, Copy)]
pub(super) struct Event<'a> {
    shape: &'a Shape,
    first: usize,
    sign: i32,
}

impl Bursts {
    /// Behind a DFE no event goes on past its row, as the decisions propagate with no tilt.
    pub fn new(events: &Events) -> Self {
        let longest = if events.stay_probability() < BURSTY { 1 } else { LONGEST };
        let places = (1..=longest).flat_map(|length| (0..=length).map(move |before| (length, before)));
        // Precoding leaves an error where an event begins and one just after it, and none in between.
        let hits_the_row = |&(length, before): &(usize, usize)| {
            if events.precode { before % length == 0 } else { before < length }
        };
        let shapes = places
            .filter(hits_the_row)
            .filter(|&(length, before)| events.trellis || before + 1 >= length)
            .map(|(length, before)| Shape::new(events, length, before));
        let white = std::array::from_fn(|lag| f64::from(lag == 0));
        Self {
            shapes: shapes.collect(),
            levels: events.constellation.levels() as i32,
            correlations: events.line.noise.map_or(white, |noise| noise.correlations()),
        }
    }

    /// The mean over random levels of the summed chances of the events that move a level one way.
    pub fn mean_chance(&self) -> f64 {
        let possible = 1.0 - f64::from(self.levels).recip();
        self.shapes.iter().map(|shape| shape.chance * powi(possible, shape.errors.len() as i32 - 1)).sum()
    }

    /// The events that move this row's level by this step of ±1, and that the levels in this lane allow.
    pub fn moving<'a>(
        &'a self,
        row: usize,
        step: i32,
        block: &'a Block,
        lane: usize,
    ) -> impl Iterator<Item = Event<'a>> {
        self.shapes.iter().filter_map(move |shape| {
            let first = row.checked_sub(shape.before)?;
            let mut rows = block.levels.get(first..first + shape.errors.len())?.iter().zip(&shape.errors);
            rows.all(|(row, error)| (0..self.levels).contains(&(row[lane] + step * error))).then_some(Event {
                shape,
                first,
                sign: step,
            })
        })
    }

    /// What an event adds to the normaliser after the `last` one. `None` unless it begins after that has ended, as
    /// events that overlap are not planted.
    pub fn normaliser(&self, last: Option<Event>, event: Event) -> Option<f64> {
        let own = self.covariance(event, event) / 2.0;
        let Some(last) = last else { return Some(own) };
        (event.first >= last.first + last.shape.errors.len()).then(|| own + self.covariance(last, event))
    }

    /// The covariance of the tᵀn of two events on the true line.
    fn covariance(&self, one: Event, other: Event) -> f64 {
        let correlation = |lag: usize| self.correlations.get(lag).unwrap_or(&0.0);
        let with_other = |(row, tilt): (usize, f32)| {
            other
                .tilts()
                .map(move |(own_row, own)| f64::from(tilt * own) * correlation(row.abs_diff(own_row)))
        };
        one.tilts().flat_map(with_other).sum()
    }
}

impl Shape {
    fn new(events: &Events, length: usize, before: usize) -> Self {
        let positive = before.min(length - 1);
        let errors: Vec<i32> = (0..length).map(|symbol| 1 - 2 * ((symbol + positive) % 2) as i32).collect();
        let (from, to) = ([0].iter().chain(&errors), errors.iter().chain(&[0]));
        let tilts = from.zip(to).map(|(&from, &to)| events.tilt(from, to)).collect();
        let chance = powi(events.stay_probability() / events.possible(1), length as i32 - 1);
        Self { before, errors, tilts, chance }
    }
}

impl Event<'_> {
    /// How likely it is, relative to a single error.
    pub fn chance(self) -> f64 {
        self.shape.chance
    }

    /// Adds its tilts to those of one lane, as far as there are rows.
    pub fn add_tilts(self, tilts: &mut [Row<f32>], lane: usize) {
        tilts[self.first..].iter_mut().zip(self.tilts()).for_each(|(row, (_, tilt))| row[lane] += tilt);
    }

    /// tᵀn, for the noise in one lane.
    pub fn tilted_noise(self, block: &Block, lane: usize) -> f64 {
        block.noise[self.first..]
            .iter()
            .zip(self.tilts())
            .map(|(noise, (_, tilt))| f64::from(tilt * noise[lane]))
            .sum()
    }

    /// Each row with its tilt.
    fn tilts(self) -> impl Iterator<Item = (usize, f32)> {
        (self.first..).zip(self.shape.tilts.iter().map(move |tilt| self.sign as f32 * tilt))
    }
}
