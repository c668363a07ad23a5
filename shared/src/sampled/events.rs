//! Error events: the data and the noise that make a receiver go wrong, symbol by symbol.
//!
//! In an event, the decision on each symbol is e levels too high, with e ≠ 0. A *step* leads from one symbol's e to
//! the next one's. This description only steers the sampling. The errors that are counted are the real receiver's.

use rand::RngExt;

use super::coloured::Tilts;
use crate::{
    constellation::Constellation,
    design::Design,
    link::Line,
    numeric::{Random, q},
    stages::{Block, LANES},
};

/// The values of e. The first three are enough, except for the MSBs of MLC.
pub(super) const ERRORS: [i32; 5] = [0, 1, -1, 2, -2];

/// A competing path that is at most this much less likely than the true one, in units of 2/σ², may yet win.
const CLOSE_PATH: f32 = 0.5;

/// The law of one symbol's noise in a step, in units of σ: normal about `mean`, given that `side`·noise ≥ `bound`.
#[derive(Debug, Clone, Copy)]
pub(super) struct NoiseLaw {
    pub mean: f32,
    pub side: f32,
    pub bound: f32,
}

impl NoiseLaw {
    fn shifted(mean: f64) -> Self {
        Self { mean: mean as f32, side: 1.0, bound: f32::NEG_INFINITY }
    }

    /// The probability that the normal law about `mean` keeps the bound.
    pub fn mass(&self) -> f64 {
        q(self.distance())
    }

    /// Draws it by rejection: from the normal law near its middle, and from an exponential law in its tail.
    pub fn draw(&self, random: &mut Random) -> f32 {
        let least = self.distance();
        let beyond = loop {
            if least < 0.5 {
                let value: f64 = random.sample(rand_distr::StandardNormal);
                if value >= least {
                    break value;
                }
            } else {
                let rate = (least + (least * least + 4.0).sqrt()) / 2.0;
                let value = least + random.sample::<f64, _>(rand_distr::Exp1) / rate;
                if random.sample::<f64, _>(rand_distr::Exp1) >= 0.5 * (value - rate).powi(2) {
                    break value;
                }
            }
        };
        self.side * (self.side * self.mean + beyond as f32).max(self.bound)
    }

    fn distance(&self) -> f64 {
        f64::from(self.bound - self.side * self.mean)
    }
}

/// The error events of one receiver on one line at one SNR.
#[derive(Debug, Clone, Copy)]
pub(super) struct Events {
    pub constellation: Constellation,
    pub precode: bool,
    pub line: Line,
    pub trellis: bool,
    sigma: f64,
    /// `None` in white noise.
    pub tilts: Option<Tilts>,
}

impl Events {
    pub fn new(design: &Design, line: Line, snr_db: f64) -> Self {
        let (constellation, transceiver) = (design.constellation(), design.transceiver());
        let (trellis, sigma) =
            (line.has_trellis(transceiver.receiver), constellation.noise_variance(snr_db).sqrt());
        let tilts = line.noise.map(|noise| Tilts::new(line, noise, trellis, sigma));
        Self { constellation, precode: transceiver.precode, line, trellis, sigma, tilts }
    }

    /// The share of the levels that can be decided this many levels too high.
    pub fn possible(&self, error: i32) -> f64 {
        (1.0 - f64::from(error.abs()) / self.constellation.levels() as f64).max(0.0)
    }

    /// The noise that makes the step `from` one error `to` the next.
    ///
    /// A trellis errs where the noise is halfway to the wrong path. A DFE errs wherever the noise is past a
    /// threshold, which its last error has moved. Its first error is drawn wider, as a decoder weighs its depth.
    /// In coloured noise the mean is the step's tilt.
    pub fn noise(&self, from: i32, to: i32) -> NoiseLaw {
        self.tilts.map_or_else(|| self.white_noise(from, to), |tilts| NoiseLaw::shifted(tilts.tilt(from, to)))
    }

    /// The tilt that takes the noise just far enough for that step.
    pub fn tilt(&self, from: i32, to: i32) -> f32 {
        let NoiseLaw { mean, side, bound } = self.noise(from, to);
        if bound.is_finite() { side * bound.max(0.0) } else { mean }
    }

    fn white_noise(&self, from: i32, to: i32) -> NoiseLaw {
        if self.trellis {
            return NoiseLaw::shifted(self.line.output(to.into(), from.into()) / self.sigma);
        }
        if to == 0 {
            return NoiseLaw::shifted(0.0);
        }
        let threshold = self.line.output(to.into(), (2 * from.signum()).into()) / self.sigma;
        let side = f64::from(to.signum());
        let mean = if from == 0 { threshold } else { 0.0 };
        NoiseLaw { mean: mean as f32, side: side as f32, bound: (side * threshold) as f32 }
    }

    /// The noise that leaves a DFE just short of an error on this side. In a trellis and in coloured noise,
    /// [`Events::noise`] covers that.
    pub fn near_miss(&self, side: i32) -> Option<NoiseLaw> {
        let error = self.noise(0, side);
        (!self.trellis && self.tilts.is_none()).then_some(NoiseLaw {
            side: -error.side,
            bound: -error.bound,
            ..error
        })
    }

    /// Roughly how likely this step is on the true line.
    pub fn natural_weight(&self, from: i32, to: i32) -> f64 {
        let NoiseLaw { mean, bound, .. } = self.white_noise(from, to);
        self.possible(to)
            * match (self.trellis, self.tilts) {
                (true, Some(tilts)) => tilts.natural_weight(from, to),
                (true, None) => libm::exp(-0.5 * f64::from(mean).powi(2)),
                (false, _) => q(bound.into()),
            }
    }

    /// Roughly the probability that an event begins at a symbol.
    pub fn start_probability(&self) -> f64 {
        self.constellation.symbol_error_rate(self.sigma / self.energy_in_the_noise().sqrt())
    }

    /// Roughly the probability that an error is followed by another, of the opposite sign.
    pub fn stay_probability(&self) -> f64 {
        if self.line.isi > 0.0 { self.natural_weight(1, -1) } else { 0.0 }
    }

    /// Roughly the share of the symbols that [`Events::mark_under_way`] marks.
    pub fn share_under_way(&self) -> f64 {
        let threshold = self.energy_in_the_noise().sqrt()
            - if self.trellis { f64::from(CLOSE_PATH) / self.energy().sqrt() } else { 0.0 };
        self.constellation.symbol_error_rate(self.sigma / threshold) / (1.0 - self.stay_probability())
    }

    /// The log-likelihood by which the level sent leads its neighbour when there is no noise.
    pub fn clean_margin(&self) -> f64 {
        2.0 * self.energy() / (self.sigma * self.sigma)
    }

    /// What one more wrong symbol at either end of an event adds to the noise, in units of σ, there and a symbol later.
    pub fn lengthening(&self) -> [f32; 2] {
        let post_cursor = if self.trellis { self.line.isi } else { 2.0 * self.line.isi };
        [1.0, post_cursor].map(|noise| (noise / self.sigma) as f32)
    }

    /// The squared distance to the nearest wrong path, over that of a slicer.
    fn energy(&self) -> f64 {
        if self.trellis { 1.0 + self.line.isi * self.line.isi } else { 1.0 }
    }

    /// The same squared distance, allowing for the noise's correlation.
    fn energy_in_the_noise(&self) -> f64 {
        self.tilts.map_or(self.energy(), |tilts| tilts.energy)
    }

    /// Writes for each row whether an event is under way after it, or may be.
    #[inline(always)]
    pub fn mark_under_way(&self, block: &Block, marks: &mut Vec<[bool; LANES]>) {
        let (isi, sigma, top) =
            (self.line.isi as f32, self.sigma as f32, self.constellation.levels() as i32 - 1);
        marks.resize(block.levels.len(), [false; LANES]);
        // In a trellis: how far the best paths that are a level too high and too low lead. Behind a DFE: its error.
        let (mut high, mut low, mut error) = ([f32::MIN; LANES], [f32::MIN; LANES], [0.0; LANES]);
        for ((levels, noise), marks) in block.levels.iter().zip(&block.noise).zip(marks) {
            for lane in 0..LANES {
                let (can_rise, can_fall, noise) = (levels[lane] < top, levels[lane] > 0, noise[lane] * sigma);
                if self.trellis {
                    let onward = 1.0 - isi;
                    let up = (noise - 1.0).max(low[lane] + onward * (noise - onward));
                    let down = (-noise - 1.0).max(high[lane] - onward * (noise + onward));
                    high[lane] = if can_rise { up } else { f32::MIN };
                    low[lane] = if can_fall { down } else { f32::MIN };
                    marks[lane] = high[lane].max(low[lane]) > -CLOSE_PATH;
                } else {
                    let seen = noise - 2.0 * isi * error[lane];
                    error[lane] = f32::from(can_rise & (seen > 1.0)) - f32::from(can_fall & (seen < -1.0));
                    marks[lane] = error[lane] != 0.0;
                }
            }
        }
    }
}
