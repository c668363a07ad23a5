//! The visible range of one axis, and its ticks.
//!
//! A logarithmic axis is a linear one of log10 with labels of our own, because plotters' version drops ticks below
//! 2e-16.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::plot::{Axis, Scale};
use crate::format;

/// The share of the data's extent left free at each fitted end.
const PADDING: f64 = 0.05;

/// A range of an axis. Its ends are positions, which are the values themselves or their log10.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    scale: Scale,
    low: f64,
    high: f64,
    most_ticks: usize,
}

impl Span {
    /// The range that `axis` asks for, with its free ends fitted to `values`.
    pub fn fit(axis: &Axis, values: impl Iterator<Item = f64>, most_ticks: usize) -> Self {
        let scale = axis.scale;
        let ends = values
            .map(|value| position(scale, value))
            .filter(|position| position.is_finite())
            .fold(None, |ends, at| ends.map_or(Some((at, at)), |(a, b)| Some((at.min(a), at.max(b)))));
        // An axis with no data and no fixed high end gets no ticks.
        let blank = ends.is_none() && axis.high.is_none();
        let (least, most) = ends.unwrap_or((0.0, 1.0));
        let padding = match scale {
            Scale::Count => (PADDING * (most - least)).max(0.6),
            _ if most > least => PADDING * (most - least),
            _ => 0.5,
        };
        let low = axis.low.map_or(least - padding, |value| position(scale, value));
        let high = axis.high.map_or(most + padding, |value| position(scale, value));
        let unit = Self { scale, low: 0.0, high: 1.0, most_ticks: if blank { 0 } else { most_ticks.max(2) } };
        unit.between_positions(low, high)
    }

    /// The same axis from one value to another. It is unchanged if they do not form a valid range.
    pub fn between(self, (low, high): (f64, f64)) -> Self {
        self.between_positions(position(self.scale, low), position(self.scale, high))
    }

    fn between_positions(self, low: f64, high: f64) -> Self {
        let narrowest = 1e-9 * low.abs().max(1.0);
        if (high - low).is_finite() && high - low > narrowest { Self { low, high, ..self } } else { self }
    }

    /// Where `value` lies: 0 at the low end, 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (position(self.scale, value) - self.low) / (self.high - self.low)
    }

    /// The inverse of [`Self::fraction`].
    pub fn value(&self, fraction: f64) -> f64 {
        let position = self.low + fraction * (self.high - self.low);
        if self.scale == Scale::Log { 10f64.powf(position) } else { position }
    }

    /// The length of the longest tick label, in characters.
    pub fn longest_label(&self) -> usize {
        self.ticks().iter().map(|tick| self.label(*tick).chars().count()).max().unwrap_or(0).max(3)
    }

    fn ticks(&self) -> Vec<f64> {
        let extent = self.high - self.low;
        match self.scale {
            _ if self.most_ticks == 0 => Vec::new(),
            Scale::Log if extent < 1.0 => {
                let (low, high) = (self.value(0.0), self.value(1.0));
                multiples(low, high, round_step(high - low, self.most_ticks)).map(f64::log10).collect()
            }
            Scale::Log if 3.0 * extent <= self.most_ticks as f64 || extent < 2.0 => {
                multiples(self.low.floor(), self.high, 1.0)
                    .flat_map(|decade| [1.0, 2.0, 5.0].map(|digit: f64| decade + digit.log10()))
                    .filter(|tick| (self.low - 1e-9..=self.high + 1e-9).contains(tick))
                    .collect()
            }
            Scale::Log => multiples(self.low, self.high, (extent / self.most_ticks as f64).ceil()).collect(),
            Scale::Count => multiples(self.low, self.high, self.step().max(1.0)).collect(),
            Scale::Linear => multiples(self.low, self.high, self.step()).collect(),
        }
    }

    fn step(&self) -> f64 {
        round_step(self.high - self.low, self.most_ticks)
    }

    /// The text at a tick, which is a position.
    pub fn label(&self, tick: f64) -> String {
        match self.scale {
            Scale::Log if tick.abs() < 1e-9 => "1".to_owned(),
            Scale::Log => format::short_scientific(10f64.powf(tick)),
            Scale::Count => format::fixed(tick, 0),
            Scale::Linear => format::fixed(tick, (-self.step().log10() - 1e-9).ceil().max(0.0) as usize),
        }
    }
}

fn position(scale: Scale, value: f64) -> f64 {
    if scale == Scale::Log { value.log10() } else { value }
}

/// The least of 1, 2 or 5 times a power of ten that cuts `extent` into at most `parts`.
fn round_step(extent: f64, parts: usize) -> f64 {
    let least = extent / parts as f64;
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|step| *step >= least).unwrap_or(10.0 * power)
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((low / step - 1e-9).ceil() as i64, (high / step + 1e-9).floor() as i64);
    (first..=last).map(move |index| index as f64 * step)
}

impl Ranged for Span {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, position: &f64, (start, end): (i32, i32)) -> i32 {
        start + ((position - self.low) / (self.high - self.low) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Span {
    fn format_ext(&self, tick: &f64) -> String {
        self.label(*tick)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, most_ticks: usize) -> Vec<String> {
        let span = Span::fit(&axis, std::iter::empty(), most_ticks);
        span.ticks().into_iter().map(|tick| span.label(tick)).collect()
    }

    #[test]
    fn linear_ticks_are_round() {
        assert_eq!(labels(Axis::linear("").between(2.85, 3.65), 5), ["3.0", "3.2", "3.4", "3.6"]);
        assert_eq!(labels(Axis::count("").between(-0.6, 2.6), 10), ["0", "1", "2"]);
    }

    #[test]
    fn log_ticks_reach_1e_minus_18() {
        assert_eq!(labels(Axis::log("").between(1e-18, 1.0), 3), ["1e-18", "1e-12", "1e-6", "1"]);
    }

    #[test]
    fn a_zoomed_log_axis_keeps_its_ticks() {
        assert_eq!(labels(Axis::log("").between(1e-4, 2e-3), 8), ["1e-4", "2e-4", "5e-4", "1e-3", "2e-3"]);
        assert_eq!(labels(Axis::log("").between(2.9e-3, 4.1e-3), 3), ["3e-3", "3.5e-3", "4e-3"]);
    }

    #[test]
    fn ends_that_make_no_stretch_are_ignored() {
        let span = Span::fit(&Axis::log(""), [1e-3, 0.0, f64::NAN, 1e-1].into_iter(), 5);
        for ends in [(0.0, 1.0), (-1.0, 1.0), (2.0, 1.0), (1.0, 1.0), (1.0, f64::INFINITY)] {
            assert_eq!(span.between(ends), span);
        }
    }
}
