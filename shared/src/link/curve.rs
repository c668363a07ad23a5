//! A channel's loss against frequency, in few enough points to fit in a URL.

use std::{collections::BinaryHeap, fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{
    Error,
    error::{invalid, require},
    quantity::quoted,
    settings::CHANNEL,
};

/// The most points that are kept.
const MOST_POINTS: usize = 320;

/// Frequencies are kept in whole MHz, and losses in hundredths of a dB.
const PER_GHZ: f64 = 1000.0;
const PER_DB: f64 = 100.0;

const MOST_GHZ: f64 = 10_000.0;
const MOST_DB: f64 = 200.0;

/// No point is added for an error of less than this, in dB.
const CLOSE_ENOUGH_DB: f64 = 0.008;

/// Beyond this loss no signal is left, and a measurement is mostly noise. An error there counts less and less.
const DEEP_DB: f64 = 40.0;

/// Loss in dB against frequency in GHz, with straight lines between its points. It begins at 0 GHz. As text it is
/// `0:0,20:9.5,60:24`. [`read_channel`](crate::sheet::read_channel) reads one from a file.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct LossCurve {
    // Arrays, as a `Link` is `Copy`.
    frequencies: [u32; MOST_POINTS],
    losses: [i16; MOST_POINTS],
    count: usize,
}

impl LossCurve {
    /// From (GHz, dB) by rising frequency. Below the first frequency the loss falls in a straight line to 0 dB at 0 GHz.
    /// Of many points, those are kept that the curve would otherwise miss by most, so a notch stays.
    pub(crate) fn through(points: &[(f64, f64)]) -> Result<Self, Error> {
        let key = CHANNEL.key;
        let mut all: Vec<(u32, i16)> = vec![(0, 0)];
        for (index, &(ghz, db)) in points.iter().enumerate() {
            require!(
                (0.0..=MOST_GHZ).contains(&ghz),
                key,
                "a frequency of {ghz:e} GHz is out of range: use 0 to {MOST_GHZ} GHz"
            );
            require!(
                db >= -MOST_DB,
                key,
                "a loss of {db} dB at {ghz} GHz is out of range: give the loss in dB"
            );
            let before = index.checked_sub(1).map_or(0.0, |before| points[before].0);
            require!(ghz >= before, key, "{ghz} GHz follows {before} GHz: the frequencies must rise");
            let point = ((ghz * PER_GHZ).round() as u32, (db.min(MOST_DB) * PER_DB).round() as i16);
            // Of points that share a frequency, the one with the most loss stays.
            match all.last_mut().filter(|last| last.0 == point.0) {
                Some(last) => last.1 = if index == 0 { point.1 } else { last.1.max(point.1) },
                None => all.push(point),
            }
        }
        require!(
            points.len() > 1 && all.len() > 1,
            key,
            "a channel needs its loss at two frequencies or more, 1 MHz or further apart: for one figure, give the channel loss (loss_db)"
        );
        let mut curve = Self { frequencies: [0; MOST_POINTS], losses: [0; MOST_POINTS], count: 0 };
        for index in douglas_peucker(&all) {
            (curve.frequencies[curve.count], curve.losses[curve.count]) = all[index];
            curve.count += 1;
        }
        Ok(curve)
    }

    /// Its points as (GHz, dB), by rising frequency.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..self.count).map(|index| self.point(index))
    }

    /// Its last frequency in GHz. Nothing is known of the loss above that.
    pub fn last_ghz(&self) -> f64 {
        self.point(self.count - 1).0
    }

    /// The loss in dB, up to the last frequency.
    pub(crate) fn at(&self, ghz: f64) -> f64 {
        let above =
            self.frequencies[..self.count - 1].partition_point(|&own| f64::from(own) <= ghz * PER_GHZ).max(1);
        let [(low, at_low), (high, at_high)] = [above - 1, above].map(|index| self.point(index));
        at_low + (at_high - at_low) * (ghz - low) / (high - low)
    }

    fn point(&self, index: usize) -> (f64, f64) {
        (f64::from(self.frequencies[index]) / PER_GHZ, f64::from(self.losses[index]) / PER_DB)
    }
}

/// The indices of the points to keep, rising. The point that lies furthest from the line between its kept neighbours is
/// added, again and again (Douglas and Peucker).
fn douglas_peucker(points: &[(u32, i16)]) -> Vec<usize> {
    if points.len() <= MOST_POINTS {
        return (0..points.len()).collect();
    }
    let furthest = |low: usize, high: usize| {
        let [(left, at_left), (right, at_right)] =
            [low, high].map(|end| (f64::from(points[end].0), f64::from(points[end].1)));
        let error = |index: usize| {
            let (frequency, loss) = (f64::from(points[index].0), f64::from(points[index].1));
            let line = at_left + (at_right - at_left) * (frequency - left) / (right - left);
            let depth = line.min(loss) / (DEEP_DB * PER_DB);
            (loss - line).abs() / PER_DB / (1.0 + depth.powi(2).powi(2).powi(2) * 4.0)
        };
        let errors =
            (low + 1..high).map(|index| (error(index), index)).filter(|&(error, _)| error > CLOSE_ENOUGH_DB);
        // Positive numbers order like their bits.
        errors.map(|(error, index)| (error.to_bits(), index, low, high)).max()
    };
    let mut kept = vec![0, points.len() - 1];
    let mut open = BinaryHeap::from_iter(furthest(0, points.len() - 1));
    while let Some((_, index, low, high)) = open.pop().filter(|_| kept.len() < MOST_POINTS) {
        kept.push(index);
        open.extend(furthest(low, index).into_iter().chain(furthest(index, high)));
    }
    kept.sort_unstable();
    kept
}

impl fmt::Display for LossCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.points().map(|(ghz, db)| format!("{ghz}:{db}")).collect::<Vec<_>>().join(","))
    }
}

impl fmt::Debug for LossCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "LossCurve({self})")
    }
}

impl FromStr for LossCurve {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let read = |pair: &str| {
            let number = |part: &str| part.trim().parse::<f64>().ok().filter(|value| value.is_finite());
            pair.split_once(':').and_then(|(ghz, db)| number(ghz).zip(number(db))).ok_or_else(|| {
                invalid!(
                    CHANNEL.key,
                    "in the channel, {} is no pair of GHz and dB: write it like {}",
                    quoted(pair),
                    CHANNEL.example
                )
            })
        };
        Self::through(&text.split(',').map(read).collect::<Result<Vec<_>, _>>()?)
    }
}

impl TryFrom<String> for LossCurve {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<LossCurve> for String {
    fn from(curve: LossCurve) -> Self {
        curve.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_notch_survives_the_shortening_and_the_text() {
        let loss = |ghz: f64| {
            2.0 * ghz.sqrt() + 0.1 * (9.0 * ghz).sin() + 25.0 / (1.0 + ((ghz - 52.3) / 0.05).powi(2))
        };
        let points: Vec<_> =
            (1..=10_000).map(|step| f64::from(step) / 100.0).map(|ghz| (ghz, loss(ghz))).collect();
        let curve = LossCurve::through(&points).unwrap();
        assert!(points.iter().all(|&(ghz, db)| (curve.at(ghz) - db).abs() < 0.25) && curve.at(52.3) > 39.0);
        assert_eq!(curve.to_string().parse(), Ok(curve));
    }
}
