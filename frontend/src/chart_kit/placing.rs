//! Finds a label a place where no curve, marker or other label is.

use super::frame::{Frame, Pixel};
use super::label::Form;
use super::rect::Rect;
use super::{Plot, Rule, Stroke};

/// The size of `.handle::before` in the style sheet.
const GRIP: Pixel = (28.0, 18.0);

/// The lines and areas on a chart that a label should avoid.
pub struct Obstacles {
    inside: Rect,
    rules: Vec<[Pixel; 2]>,
    lines: Vec<(Pixel, Pixel)>,
    taken: Vec<Rect>,
}

impl Obstacles {
    /// Collects everything that `plot` draws.
    pub fn of(plot: &Plot, frame: &Frame) -> Self {
        let rules = plot.rules.iter().map(|rule| frame.ends_of(rule)).filter(|ends| frame.holds(ends[0]));
        let mut obstacles =
            Self { inside: frame.rect(), rules: rules.collect(), lines: Vec::new(), taken: Vec::new() };
        // The grip of a movable line sits on the top edge.
        let movable = plot.rules.iter().filter(|rule| matches!(rule, Rule::Movable(..)));
        obstacles.taken.extend(movable.map(|rule| Rect::around((frame.ends_of(rule)[0].0, frame.top), GRIP)));
        for series in &plot.series {
            let placed = series.points.iter().filter_map(|point| frame.place(point));
            match (series.stroke, series.marker) {
                (Stroke::None, marker) => {
                    let side = 3.0 * marker.map_or(0.0, |(_, radius)| radius);
                    obstacles.taken.extend(placed.map(|at| Rect::around(at, (side, side))));
                }
                (Stroke::Bars, _) if plot.y.names.is_empty() => {
                    obstacles.lines.extend(placed.map(|at| (at, (at.0, frame.bottom))));
                }
                (Stroke::Bars, _) => obstacles.lines.extend(placed.map(|at| (at, (frame.left, at.1)))),
                _ => {
                    let path = frame.path(&series.points, series.stepped);
                    obstacles
                        .lines
                        .extend(path.windows(2).filter_map(|pair| obstacles.inside.clip(pair[0], pair[1])));
                }
            }
        }
        obstacles
    }

    /// Whether `area` is so near a horizontal reference line that it would be read as that line's label.
    pub fn is_near_horizontal_rule(&self, area: &Rect, within: f64) -> bool {
        let is_near = |y: f64| (area.top - within..area.bottom + within).contains(&y);
        self.rules.iter().any(|[from, to]| from.1 == to.1 && is_near(from.1))
    }

    /// Keeps later labels out of `area`.
    pub fn take(&mut self, area: Rect) {
        self.taken.push(area);
    }

    /// Takes the first of `choices` that is free once moved into the chart, or else the least crowded. A label with a
    /// `dot` has a leader line from there, which must not cross a curve either.
    pub fn place(&mut self, choices: &[(Rect, Form)], dot: Option<Pixel>) -> Option<(Rect, Form)> {
        let mut best: Option<(usize, Rect, Form)> = None;
        for (area, form) in choices {
            let area = area.moved_into(&self.inside);
            let cost =
                self.overlap_cost(&area) + dot.map_or(0, |dot| 2 * self.crossings(dot, area.nearest(dot)));
            if best.is_none_or(|(least, ..)| cost < least) {
                best = Some((cost, area, *form));
            }
            if cost == 0 {
                break;
            }
        }
        let (_, area, form) = best?;
        self.take(area);
        Some((area, form))
    }

    /// The number of curves that a line crosses, not counting the one that it starts on.
    fn crossings(&self, from: Pixel, to: Pixel) -> usize {
        let from = (from.0 + 0.15 * (to.0 - from.0), from.1 + 0.15 * (to.1 - from.1));
        let side = |a: Pixel, b: Pixel, c: Pixel| (b.0 - a.0) * (c.1 - a.1) > (b.1 - a.1) * (c.0 - a.0);
        let crosses = |&&(a, b): &&(Pixel, Pixel)| {
            side(a, b, from) != side(a, b, to) && side(from, to, a) != side(from, to, b)
        };
        self.lines.iter().filter(crosses).count()
    }

    /// The cost of a label in `area`. Covering text or a marker costs most, then a curve, then a reference line.
    fn overlap_cost(&self, area: &Rect) -> usize {
        let rules = self.rules.iter().filter(|[from, to]| area.clip(*from, *to).is_some()).count();
        let lines = self.lines.iter().filter(|(from, to)| area.clip(*from, *to).is_some()).count();
        rules + 4 * lines + 80 * self.taken.iter().filter(|taken| taken.overlaps(area)).count()
    }
}
