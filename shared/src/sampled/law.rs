//! The law of V for one share of a stretch, at any SNR.

use std::array;

use super::{
    GRID_POINTS, Reading,
    curve::{Curve, Point},
    grid_db,
    stretch::Share,
    tally::{Cell, MOST_COUNTED, Tally, add},
};

/// Where a tail is not well measured, it may go on falling as slowly as over this many cells before it.
const CELLS_FOR_FALL: usize = 4;

/// The highest reading takes that fall to be slower by this factor.
const SLOWER_FALL: f64 = 1.25;

/// It is also at least the tail's own highest curve, up to this many times its best one.
const ABOVE_CURVE: f64 = 3.0;

/// That bound sets in between these relative errors.
const POORLY_MEASURED: [f64; 2] = [0.25, 0.5];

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
        let mut errors_before = [0.0; GRID_POINTS];
        let tail = |wrong: usize| {
            Curve::fit(&array::from_fn(|point| {
                let (fewer, more) = cells(point).split_at(wrong.min(cells(point).len()));
                let [misses, hits] = [fewer, more].map(|cells| {
                    let mut sum = Default::default();
                    cells.iter().for_each(|cell| add(&mut sum, &cell.weights));
                    sum
                });
                let stretches = tallies[point].stretches;
                if misses.iter().sum::<f32>() < hits.iter().sum() {
                    return Point::new(&misses, stretches).map(Point::complement);
                }
                // A tail is hardly better measured than the one before it, whatever its own scatter.
                let mut found = Point::new(&hits, stretches)?;
                found.raise_error(0.9 * errors_before[point]);
                errors_before[point] = found.relative_error;
                Some(found)
            }))
        };
        let tails: Vec<Curve> = (1..=MOST_COUNTED).map_while(tail).collect();
        let bits = |wrong: usize| {
            array::from_fn(|point| {
                let measured = cells(point).get(wrong).and_then(|cell| {
                    let error = Point::new(&cell.weights, tallies[point].stretches)?.relative_error;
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
            let curve = self.tails.get(wrong - 1);
            if curve.is_none() && reading != Reading::Highest {
                break;
            }
            let read = |reading| curve.map_or(0.0, |curve| curve.at(snr_db, reading));
            let (mut tail, [from, to]) = (read(reading), POORLY_MEASURED);
            let poor = ((self.relative_error(snr_db, wrong) - from) / (to - from)).min(1.0);
            // It takes two tails before this one to show a fall.
            if poor > 0.0 && (wrong > 2 || curve.is_none()) {
                // Its own curve and the fall are two guesses, and the readings must span both.
                let continued = before * fall(&tails);
                let wanted = match reading {
                    Reading::Highest => {
                        (continued * SLOWER_FALL).max(tail.min(ABOVE_CURVE * read(Reading::Best)))
                    }
                    _ => continued.min(tail),
                };
                tail = libm::pow(tail, 1.0 - poor) * libm::pow(wanted, poor);
            }
            tails.push(tail.min(before));
        }
        (0..tails.len()).map(|wrong| tails[wrong] - tails.get(wrong + 1).unwrap_or(&0.0)).collect()
    }

    /// The standard error of Pr(V ≥ `wrong`), relative to it. Infinite if that was never seen.
    pub fn relative_error(&self, snr_db: f64, wrong: usize) -> f64 {
        self.tails.get(wrong - 1).map_or(f64::INFINITY, |curve| curve.relative_error(snr_db))
    }

    /// The mean of the wrong bits where V = `wrong`, mostly from the nearest grid points that saw it.
    pub fn mean_bits(&self, snr_db: f64, wrong: usize) -> f64 {
        let Some(points) = wrong.checked_sub(1).map(|index| &self.bits[index]) else { return 0.0 };
        // One bit for each symbol stands in where nothing was seen.
        let (mut sum, mut total) = (1e-30 * wrong as f64, 1e-30);
        for (point, (bits, trust)) in points.iter().enumerate() {
            let weight = trust * nearness(point, snr_db);
            (sum, total) = (sum + weight * bits, total + weight);
        }
        sum / total
    }
}

/// How much a grid point has to say about this SNR.
pub(super) fn nearness(point: usize, snr_db: f64) -> f64 {
    (1.0 + 4.0 * (grid_db(point) - snr_db).powi(2)).powi(-3)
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
