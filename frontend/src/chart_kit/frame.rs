//! Converts between data values and pixels, and clips lines to the chart.

use super::rect::Rect;
use super::span::Span;
use super::{Plot, Point, Rule};
use crate::format;

/// The height of tick labels on the screen, in pixels.
pub const SCREEN_FONT: f64 = 12.0;

/// A position in CSS pixels from the top left corner.
pub type Pixel = (f64, f64);

/// The values at the edges of a zoomed chart, each pair low then high.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zoom {
    pub x: (f64, f64),
    pub y: (f64, f64),
}

impl Zoom {
    /// The limit on the magnitude of an edge.
    pub const FARTHEST: f64 = 1e12;

    /// The zoom with these edges rounded to six digits, or `None` if a pair does not rise or is out of range.
    pub fn new(x: (f64, f64), y: (f64, f64)) -> Option<Self> {
        let rising = |(low, high): (f64, f64)| {
            let (low, high) = (format::six_digits(low), format::six_digits(high));
            (-Self::FARTHEST < low && low < high && high < Self::FARTHEST).then_some((low, high))
        };
        Some(Self { x: rising(x)?, y: rising(y)? })
    }
}

/// The box that holds the data, inside a picture that also has room for the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub x: Span,
    pub y: Span,
    /// The width and height of the whole picture.
    pub size: (f64, f64),
    /// The height of tick labels; all spacing follows it.
    pub font: f64,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Frame {
    /// Lays `plot` out in a picture of `size`.
    pub fn new(plot: &Plot, zoom: Option<Zoom>, size: (f64, f64), font: f64) -> Self {
        let size = (size.0.max(12.0 * font), size.1.max(8.0 * font));
        let points = || plot.series.iter().flat_map(|series| &series.points);
        let xs = points().map(|point| point.x).chain(plot.verticals());
        let mut x = Span::fit(&plot.x, xs, (size.0 / (4.6 * font)) as usize);
        let rows = ((size.1 / (3.0 * font)) as usize).max(2 * plot.y.names.len());
        let bars = points().filter_map(|point| point.interval).flat_map(<[f64; 2]>::from);
        let mut y = Span::fit(&plot.y, points().map(|point| point.y).chain(bars), rows);
        if let Some(zoom) = zoom {
            (x, y) = (x.between(zoom.x), y.between(zoom.y));
        }
        let left = match plot.y.names.iter().map(|name| name.len()).max() {
            Some(longest) => font * (1.0 + 0.55 * longest as f64),
            None => font * (2.8 + 0.62 * y.longest_label() as f64),
        }
        .min(0.5 * size.0);
        Self {
            x,
            y,
            size,
            font,
            left,
            right: size.0 - 1.4 * font,
            top: 0.8 * font,
            bottom: size.1 - 3.6 * font,
        }
    }

    /// The pixel of these values, which may be outside the box. It is not finite for a value such as 0 on a log axis.
    pub fn pixel(&self, x: f64, y: f64) -> Pixel {
        (
            self.left + self.x.fraction(x) * (self.right - self.left),
            self.bottom - self.y.fraction(y) * (self.bottom - self.top),
        )
    }

    /// Where `point` is drawn, if it is in view.
    pub fn place(&self, point: &Point) -> Option<Pixel> {
        Some(self.pixel(point.x, point.y)).filter(|pixel| self.holds(*pixel))
    }

    /// The line through `points`, which holds each y until the next x if it is `stepped`.
    pub fn path(&self, points: &[Point], stepped: bool) -> Vec<Pixel> {
        let mut path: Vec<Pixel> = Vec::new();
        for point in points {
            let at = self.pixel(point.x, point.y);
            if let (true, Some(last)) = (stepped, path.last()) {
                path.push((at.0, last.1));
            }
            path.push(at);
        }
        path
    }

    /// The left and right, or top and bottom, ends of a reference line.
    pub fn ends_of(&self, rule: &Rule) -> [Pixel; 2] {
        match *rule {
            Rule::Horizontal(y, _) => [self.left, self.right].map(|x| (x, self.pixel(1.0, y).1)),
            Rule::Vertical(x, _) | Rule::Movable(x, _) => {
                [self.top, self.bottom].map(|y| (self.pixel(x, 1.0).0, y))
            }
        }
    }

    /// The factor by which lines are thicker than on the screen. They grow with the text.
    pub fn weight(&self) -> f64 {
        self.font / SCREEN_FONT
    }

    /// Whether `pixel` is inside the box.
    pub fn holds(&self, (x, y): Pixel) -> bool {
        (self.left - 0.01..=self.right + 0.01).contains(&x)
            && (self.top - 0.01..=self.bottom + 0.01).contains(&y)
    }

    /// The nearest pixel inside the box.
    pub fn clamp(&self, (x, y): Pixel) -> Pixel {
        (x.clamp(self.left, self.right), y.clamp(self.top, self.bottom))
    }

    /// The box itself.
    pub fn rect(&self) -> Rect {
        Rect { left: self.left, right: self.right, top: self.top, bottom: self.bottom }
    }

    /// The value on the x axis at this distance from the left of the picture.
    pub fn x_at(&self, pixel: f64) -> f64 {
        self.x.value((pixel - self.left) / (self.right - self.left))
    }

    /// The middle of the box.
    pub fn centre(&self) -> Pixel {
        (f64::midpoint(self.left, self.right), f64::midpoint(self.top, self.bottom))
    }

    /// The zoom that shows the rectangle with these opposite corners, unless that is absurdly small or large.
    pub fn zoom_to(&self, a: Pixel, b: Pixel) -> Option<Zoom> {
        let x = |pixel: f64| self.x_at(pixel);
        let y = |pixel: f64| self.y.value((self.bottom - pixel) / (self.bottom - self.top));
        Zoom::new((x(a.0.min(b.0)), x(a.0.max(b.0))), (y(a.1.max(b.1)), y(a.1.min(b.1))))
    }

    /// The zoom that shows `factor` times as much, with `pivot` staying where it is.
    pub fn zoom_by(&self, factor: f64, pivot: Pixel) -> Option<Zoom> {
        let moved = |(x, y): Pixel| (pivot.0 + factor * (x - pivot.0), pivot.1 + factor * (y - pivot.1));
        self.zoom_to(moved((self.left, self.top)), moved((self.right, self.bottom)))
    }

    /// The pieces of a polyline that lie inside the box.
    ///
    /// plotters would clamp the rest to the edge, and so draw an error floor that is not there.
    pub fn clip(&self, path: &[Pixel]) -> Vec<Vec<Pixel>> {
        let mut pieces: Vec<Vec<Pixel>> = Vec::new();
        for (from, to) in path.windows(2).filter_map(|pair| self.rect().clip(pair[0], pair[1])) {
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart_kit::Axis;

    fn frame() -> Frame {
        let plot = Plot {
            x: Axis::linear("").between(0.0, 10.0),
            y: Axis::log("").between(1e-18, 1.0),
            ..Plot::default()
        };
        Frame::new(&plot, None, (600.0, 400.0), 12.0)
    }

    #[test]
    fn a_curve_ends_at_the_edge_and_draws_no_floor() {
        let frame = frame();
        let path = [(1.0, 1e-9), (2.0, 1e-27), (3.0, 1e-40), (4.0, 0.0)].map(|(x, y)| frame.pixel(x, y));
        let pieces = frame.clip(&path);
        let crossing = frame.pixel(1.5, 1e-18);
        assert_eq!((pieces.len(), pieces[0].len()), (1, 2));
        assert!((pieces[0][1].0 - crossing.0).abs() < 1e-9 && (pieces[0][1].1 - crossing.1).abs() < 1e-9);
    }

    #[test]
    fn a_missing_value_breaks_the_line() {
        let frame = frame();
        let path =
            [(1.0, 0.1), (2.0, 0.1), (3.0, f64::NAN), (4.0, 0.1), (5.0, 0.1)].map(|(x, y)| frame.pixel(x, y));
        assert_eq!(frame.clip(&path), [&path[..2], &path[3..]]);
    }

    #[test]
    fn a_zoom_shows_the_values_at_its_corners() {
        let frame = frame();
        let zoom = frame.zoom_to(frame.pixel(4.0, 1e-12), frame.pixel(2.0, 1e-3)).unwrap();
        for (found, expected) in [(zoom.x.0, 2.0), (zoom.x.1, 4.0), (zoom.y.0, 1e-12), (zoom.y.1, 1e-3)] {
            assert!((found / expected - 1.0).abs() < 1e-9);
        }
    }
}
