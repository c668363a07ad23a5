//! The *seeds* of a splitting run: the stretches from importance sampling that it starts from.

use rand::RngExt;

use crate::{
    numeric::Random,
    sampled::simulator::StretchSimulator,
    stages::{Draw, LANES, Source},
};

/// The levels and the noise of one stretch.
#[derive(Clone)]
pub(super) struct Particle {
    levels: Vec<u8>,
    noise: Vec<f32>,
}

impl Particle {
    pub fn of(draw: &Draw, lane: usize) -> Self {
        Self {
            levels: draw.levels.iter().map(|row| row[lane] as u8).collect(),
            noise: draw.noise.iter().map(|row| row[lane]).collect(),
        }
    }

    pub fn write(&self, draw: &mut Draw, lane: usize) {
        draw.levels.iter_mut().zip(&self.levels).for_each(|(row, &level)| row[lane] = level.into());
        draw.noise.iter_mut().zip(&self.noise).for_each(|(row, &noise)| row[lane] = noise);
    }
}

/// A weighted sample of stretches, which is thinned without bias whenever it grows too large.
#[derive(Default)]
pub(in crate::sampled) struct Seeds {
    /// The total weight that each lane has offered.
    pub(super) weights: [f64; LANES],
    kept: Vec<Seed>,
    /// The weight below which a stretch is kept only by chance.
    least_weight: f64,
}

struct Seed {
    lane: usize,
    weight: f64,
    particle: Particle,
}

impl Seeds {
    /// So many stretches in each lane from the true law, each with the weight 1.
    pub(super) fn of_true_law(simulator: &StretchSimulator, stretches: usize, random: &mut Random) -> Self {
        let (mut seeds, mut draw, mut source) =
            (Self::default(), Draw::like(&simulator.block()), Source::new(random));
        for _ in 0..stretches {
            simulator.stages.draw_line(&mut draw, &mut source);
            (0..LANES).for_each(|lane| seeds.offer(&draw, lane, 1.0, stretches * LANES, random));
        }
        seeds
    }

    /// Takes the stretch in a lane, and keeps at most about twice `room` of them.
    pub fn offer(&mut self, draw: &Draw, lane: usize, weight: f32, room: usize, random: &mut Random) {
        let weight = f64::from(weight);
        self.weights[lane] += weight;
        if weight > self.least_weight * random.random::<f64>() {
            self.kept.push(Seed {
                lane,
                weight: weight.max(self.least_weight),
                particle: Particle::of(draw, lane),
            });
        }
        if self.kept.len() >= 2 * room {
            let weights: Vec<f64> = self.kept.iter().map(|seed| seed.weight).collect();
            self.least_weight = weights.iter().sum::<f64>() / room as f64;
            for (seed, copies) in self.kept.iter_mut().zip(resample(&weights, room, random)) {
                seed.weight = self.least_weight * copies as f64;
            }
            self.kept.retain(|seed| seed.weight > 0.0);
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.weights.iter_mut().zip(other.weights).for_each(|(sum, weight)| *sum += weight);
        self.kept.extend(other.kept);
    }

    /// Resamples to `size` stretches of equal weight, in the order of their lanes. The result is empty if none was
    /// offered.
    pub(super) fn population(&self, size: usize, random: &mut Random) -> Vec<Particle> {
        let mut seeds: Vec<&Seed> = self.kept.iter().collect();
        seeds.sort_by_key(|seed| seed.lane);
        let copies = resample(&seeds.iter().map(|seed| seed.weight).collect::<Vec<_>>(), size, random);
        seeds
            .iter()
            .zip(copies)
            .flat_map(|(seed, copies)| std::iter::repeat_n(seed.particle.clone(), copies))
            .collect()
    }
}

/// Systematic resampling: how many of `size` copies each weight gets.
pub(super) fn resample(weights: &[f64], size: usize, random: &mut Random) -> Vec<usize> {
    let (total, offset): (f64, f64) = (weights.iter().sum(), random.random());
    let (mut sum, mut given) = (0.0, 0);
    let copies = |weight: &f64| {
        sum += weight;
        let due = ((sum / total * size as f64 + offset) as usize).min(size);
        due - std::mem::replace(&mut given, due)
    };
    weights.iter().map(copies).collect()
}
