//! The point under the mouse or the keyboard cursor, and its read-out.

use fec_model::design::Design;

use super::frame::{Frame, Pixel};
use super::plot::{Axis, Scale};
use super::{Bound, Plot, Point};
use crate::format;

/// How far from a point the pointer may be, in pixels.
const REACH: f64 = 36.0;

/// One point of a plot, by its indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub series: usize,
    pub point: usize,
}

/// The points in view, the topmost series first.
fn in_view<'a>(plot: &'a Plot, frame: &'a Frame) -> impl Iterator<Item = (Cursor, Pixel)> + 'a {
    plot.series.iter().enumerate().rev().flat_map(move |(series, each)| {
        let points = each.points.iter().enumerate();
        points.filter_map(move |(point, datum)| Some((Cursor { series, point }, frame.place(datum)?)))
    })
}

fn closest(points: impl Iterator<Item = (Cursor, Pixel)>, to: Pixel) -> Option<(Cursor, f64)> {
    points.map(|(cursor, at)| (cursor, (at.0 - to.0).hypot(at.1 - to.1))).min_by(|a, b| a.1.total_cmp(&b.1))
}

impl Cursor {
    /// The point within reach of `pointer`.
    pub fn near(plot: &Plot, frame: &Frame, pointer: Pixel) -> Option<Self> {
        closest(in_view(plot, frame), pointer)
            .filter(|(_, distance)| *distance <= REACH)
            .map(|(cursor, _)| cursor)
    }

    /// The first point in view of the topmost series.
    pub fn first(plot: &Plot, frame: &Frame) -> Option<Self> {
        in_view(plot, frame).next().map(|(cursor, _)| cursor)
    }

    /// The topmost point that stands for `design`, in view or not.
    pub fn of(plot: &Plot, design: Design) -> Option<Self> {
        plot.series.iter().enumerate().rev().find_map(|(series, each)| {
            let stands_for = |point: &Point| point.design == Some(design) && point.y.is_finite();
            Some(Self { series, point: each.points.iter().position(stands_for)? })
        })
    }

    /// The point itself, if `plot` still has it.
    pub fn datum(self, plot: &Plot) -> Option<&Point> {
        plot.series.get(self.series)?.points.get(self.point)
    }

    /// The next point of the same series to the right or to the left.
    pub fn along(self, plot: &Plot, frame: &Frame, rightwards: bool) -> Option<Self> {
        let mut points: Vec<_> =
            in_view(plot, frame).filter(|(cursor, _)| cursor.series == self.series).collect();
        points.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let here = points.iter().position(|(cursor, _)| *cursor == self)?;
        points.get(if rightwards { here + 1 } else { here.checked_sub(1)? }).map(|(cursor, _)| *cursor)
    }

    /// The nearest point of the next or the previous series in view.
    pub fn across(self, plot: &Plot, frame: &Frame, forwards: bool) -> Option<Self> {
        let here = frame.place(self.datum(plot)?)?;
        let count = plot.series.len();
        (1..count).find_map(|steps| {
            let series = (self.series + if forwards { steps } else { count - steps }) % count;
            closest(in_view(plot, frame).filter(|(cursor, _)| cursor.series == series), here)
                .map(|(cursor, _)| cursor)
        })
    }

    /// The lines of the read-out below the series' label, each a name and a value.
    pub fn readings(self, plot: &Plot) -> Vec<(String, String)> {
        let Some(point) = self.datum(plot) else { return Vec::new() };
        let mut lines = vec![
            (plot.x.label.clone(), reading(&plot.x, point.x)),
            (
                plot.y.label.clone(),
                format!("{}{}", point.bound.map_or("", Bound::sign), reading(&plot.y, point.y)),
            ),
        ];
        if let Some((low, high)) = point.interval {
            lines.push((
                "95% interval".to_owned(),
                format!("{} to {}", reading(&plot.y, low), reading(&plot.y, high)),
            ));
        }
        lines
    }
}

fn reading(axis: &Axis, value: f64) -> String {
    if let Some(name) = axis.name_at(value) {
        return name.to_owned();
    }
    match axis.scale {
        Scale::Log => format::scientific(value),
        Scale::Count => format::fixed(value, 0),
        Scale::Linear => format::fixed(value, if value.abs() < 20.0 { 3 } else { 2 }),
    }
}
