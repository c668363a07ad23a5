//! The law of V for one share of a stretch, at any SNR.

use std::array;

use super::{
    GRID_POINTS, Reading,
    curve::{Curve, Point},
    grid_db,
    stretch::Share,
    tally::{Cell, MOST_COUNTED, Tally, add},
};

/// The tail that was never seen is bounded by the fall over this many cells before it.
const CELLS_FOR_FALL: usize = 3;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Law {
    /// How many such shares an outer word has.
    pub count: u32,
    /// The largest V.
    pub symbols: usize,
    /// Pr(V ≥ v), from v = 1 as far as it was seen.
    tails: Vec<Curve>,
    /// From v = 1, at each grid point: the mean of the wrong bits where V = v, and how far to trust it.
    bits: Vec<[(f64, f64); GRID_POINTS]>,
}

impl Law {
    /// From the share with this index, in a tally for each grid point.
    pub fn new(share: &Share, index: usize, tallies: &[Tally]) -> Self {
        let cells = |point: usize| -> &[Cell] { &tallies[point].cells[index] };
        let tail = |wrong: usize| {
            Curve::fit(&array::from_fn(|point| {
                let mut hits = Default::default();
                cells(point).iter().skip(wrong).for_each(|cell| add(&mut hits, &cell.weights));
                Point::new(&hits, &tallies[point].weights)
            }))
        };
        let tails: Vec<Curve> = (1..=MOST_COUNTED).map_while(tail).collect();
        let bits = |wrong: usize| {
            array::from_fn(|point| {
                let measured = cells(point).get(wrong).and_then(|cell| {
                    let error = Point::new(&cell.weights, &tallies[point].weights)?.relative_error;
                    Some((
                        f64::from(cell.bits / cell.weights.iter().sum::<f32>()),
                        1.0 / (0.01 + error * error),
                    ))
                });
                measured.unwrap_or((0.0, 0.0))
            })
        };
        Self {
            count: share.count,
            symbols: share.symbols(),
            bits: (1..=tails.len()).map(bits).collect(),
            tails,
        }
    }

    /// Pr(V = v), where V stops counting at `cap`.
    pub fn at(&self, snr_db: f64, cap: usize, reading: Reading) -> Vec<f64> {
        let mut tails = vec![1.0];
        for wrong in 1..=cap.min(self.symbols).min(MOST_COUNTED) {
            let before: f64 = tails[wrong - 1];
            tails.push(match self.tails.get(wrong - 1) {
                Some(curve) => curve.at(snr_db, reading).min(before),
                None if reading == Reading::Highest => before * fall(&tails),
                None => break,
            });
        }
        (0..tails.len()).map(|wrong| tails[wrong] - tails.get(wrong + 1).unwrap_or(&0.0)).collect()
    }

    /// The mean of the wrong bits where V = `wrong`, mostly from the nearest grid points that saw it.
    pub fn mean_bits(&self, snr_db: f64, wrong: usize) -> f64 {
        let Some(points) = wrong.checked_sub(1).map(|index| &self.bits[index]) else { return 0.0 };
        // One bit for each symbol stands in where nothing was seen.
        let (mut sum, mut total) = (1e-30 * wrong as f64, 1e-30);
        for (point, (bits, trust)) in points.iter().enumerate() {
            let weight = trust / (1.0 + 4.0 * (grid_db(point) - snr_db).powi(2)).powi(3);
            (sum, total) = (sum + weight * bits, total + weight);
        }
        sum / total
    }
}

/// The factor by which the last few of these tails fell from each to the next.
fn fall(tails: &[f64]) -> f64 {
    // The fall to V ≥ 1 is that to any error at all, and says nothing of clusters.
    let seen = &tails[tails.len().saturating_sub(CELLS_FOR_FALL + 1).max(1).min(tails.len() - 1)..];
    match seen {
        [first, .., last] if *first > 0.0 => libm::pow(last / first, 1.0 / (seen.len() - 1) as f64),
        _ => 1.0,
    }
}
