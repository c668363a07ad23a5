//! What is written over the data: the labels of reference lines, thresholds, and a mark at the edge for
//! whatever is off the chart.

#[cfg(test)]
mod tests;

use super::canvas::{Canvas, Drawn};
use super::frame::{Frame, Pixel};
use super::label::{Form, LINE, PlacedLabel};
use super::placing::Obstacles;
use super::rect::Rect;
use super::{Ink, Plot, Rule, Series, Stroke};

/// The direction out of the chart through its top, bottom, left and right edges.
const SIDES: [Pixel; 4] = [(0.0, -1.0), (0.0, 1.0), (-1.0, 0.0), (1.0, 0.0)];

/// The annotations of a plot, each in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotations {
    /// The height of their text in pixels. All their other sizes scale with it.
    font: f64,
    marks: Vec<Mark>,
    labels: Vec<PlacedLabel>,
}

/// An arrowhead at the edge, which points to something beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Mark {
    at: Pixel,
    outward: Pixel,
    ink: Ink,
}

/// The direction out of the chart towards `pixel`, or `None` if it is on the chart.
fn side(frame: &Frame, pixel: Pixel) -> Option<Pixel> {
    let beyond = [pixel.1 < frame.top, pixel.1 > frame.bottom, pixel.0 < frame.left, pixel.0 > frame.right];
    let has_place = !(pixel.0.is_nan() || pixel.1.is_nan());
    beyond.iter().position(|is| *is).map(|index| SIDES[index]).filter(|_| has_place && !frame.holds(pixel))
}

/// The points of `series` that are off the chart, nearest first. For a plain curve that is only the nearest point, and
/// only if the whole curve is off the chart, as a reader can see a curve that crosses the edge.
fn missed(series: &Series, frame: &Frame) -> Vec<Pixel> {
    let pixels = series.points.iter().map(|point| frame.pixel(point.x, point.y));
    let mut off: Vec<Pixel> = pixels.filter(|pixel| side(frame, *pixel).is_some()).collect();
    let distance = |pixel: &Pixel| (pixel.0 - frame.clamp(*pixel).0).hypot(pixel.1 - frame.clamp(*pixel).1);
    off.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    if is_plain_curve(series) {
        off.truncate(frame.clip(&frame.path(&series.points, series.stepped)).is_empty().into());
    }
    off
}

fn is_plain_curve(series: &Series) -> bool {
    series.marker.is_none()
        && series.stroke != Stroke::Bars
        && series.points.iter().all(|point| point.design.is_none())
}

/// The forms of a line's label, the easiest to read first.
fn forms(is_vertical: bool) -> &'static [Form] {
    match is_vertical {
        true => &[Form::Flat, Form::Folded, Form::Upright, Form::Narrow(3), Form::Narrow(4), Form::Narrow(6)],
        false => &[Form::Flat, Form::Folded, Form::Narrow(3), Form::Narrow(4)],
    }
}

impl Annotations {
    /// Places everything that `plot` needs written on it.
    pub fn of(plot: &Plot, frame: &Frame) -> Self {
        let mut all = Self { font: 0.94 * frame.font, marks: Vec::new(), labels: Vec::new() };
        let mut obstacles = Obstacles::of(plot, frame);
        let thresholds = || {
            plot.series.iter().filter_map(|series| {
                let point = series.threshold.as_ref()?;
                Some((frame.place(point)?, point.note.as_deref()?, series.ink))
            })
        };
        thresholds().for_each(|(at, ..)| obstacles.take(Rect::around(at, (0.7 * all.font, 0.7 * all.font))));
        thresholds().for_each(|(at, text, ink)| all.threshold(&mut obstacles, at, text, ink));
        plot.rules.iter().for_each(|rule| all.rule(&mut obstacles, rule, frame));
        let missed: Vec<_> = plot.series.iter().map(|series| (series, missed(series, frame))).collect();
        SIDES.into_iter().for_each(|outward| all.beyond(&mut obstacles, &missed, outward, frame));
        all
    }

    fn write(
        &mut self,
        obstacles: &mut Obstacles,
        text: &str,
        ink: Ink,
        choices: &[(Rect, Form)],
        dot: Option<Pixel>,
    ) {
        if let Some((area, form)) = obstacles.place(if text.is_empty() { &[] } else { choices }, dot) {
            self.labels.push(PlacedLabel { text: text.to_owned(), ink, area, form, dot });
        }
    }

    /// Places a threshold's label diagonally from its point, as near as there is room.
    fn threshold(&mut self, obstacles: &mut Obstacles, at: Pixel, text: &str, ink: Ink) {
        let size = Form::Flat.size(text, self.font);
        let mut gaps: Vec<Pixel> = Vec::new();
        for across in [0.4, 0.9, 1.6, 2.6, 4.0, 6.5] {
            gaps.extend(
                [0.3, 1.7, 3.1, 4.5, 5.9, 8.0, 11.0].map(|down| (across * self.font, down * self.font)),
            );
        }
        gaps.sort_by(|a, b| a.0.hypot(a.1).total_cmp(&b.0.hypot(b.1)));
        let corners = |gap: Pixel| {
            [(1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(right, down)| {
                Rect::around(
                    (at.0 + right * (gap.0 + size.0 / 2.0), at.1 + down * (gap.1 + size.1 / 2.0)),
                    size,
                )
            })
        };
        let choices: Vec<_> = gaps.into_iter().flat_map(corners).map(|area| (area, Form::Flat)).collect();
        self.write(obstacles, text, ink, &choices, Some(at));
    }

    /// Places a reference line's label anywhere along either side of it, or beside a mark if the line is off the chart.
    fn rule(&mut self, obstacles: &mut Obstacles, rule: &Rule, frame: &Frame) {
        let ink = if matches!(rule, Rule::Movable(..)) { Ink::Text } else { Ink::Muted };
        let [start, end] = frame.ends_of(rule);
        let along = |share: f64| match rule {
            Rule::Horizontal(..) => (start.0 + share * (end.0 - start.0), start.1),
            _ => (start.0, start.1 + share * (end.1 - start.1)),
        };
        if let Some(outward) = side(frame, start) {
            // A line at zero on a logarithmic axis has no finite position, and gets no mark.
            if start.0.is_finite() && start.1.is_finite() {
                self.rule_beyond(obstacles, &|share| frame.clamp(along(share)), outward, rule.label(), ink);
            }
            return;
        }
        let is_level = matches!(rule, Rule::Horizontal(..));
        let mut choices = Vec::new();
        for &form in forms(!is_level) {
            let size = form.size(rule.label(), self.font);
            for (x, y) in (0..=16).map(|step| along(0.04 + 0.06 * f64::from(step))) {
                let sides = match is_level {
                    true => [-1.0, 1.0].map(|down| (x, y + down * (size.1 / 2.0 + 2.0))),
                    false => [1.0, -1.0].map(|right| (x + right * (size.0 / 2.0 + 3.0), y)),
                };
                choices.extend(sides.map(|centre| (Rect::around(centre, size), form)));
            }
        }
        let is_misread = |area: &Rect| obstacles.is_near_horizontal_rule(area, LINE * self.font);
        choices.retain(|(area, form)| is_level || *form == Form::Upright || !is_misread(area));
        if start.0.is_finite() && start.1.is_finite() {
            self.write(obstacles, rule.label(), ink, &choices, None);
        }
    }

    /// Marks a reference line that is off the chart. The mark goes wherever along that edge its label has room.
    fn rule_beyond(
        &mut self,
        obstacles: &mut Obstacles,
        edge: &dyn Fn(f64) -> Pixel,
        outward: Pixel,
        text: &str,
        ink: Ink,
    ) {
        let (mut choices, clear) = (Vec::new(), 0.9 * self.font);
        for &form in forms(outward.0 != 0.0) {
            let size = form.size(text, self.font);
            let inward = (-outward.0 * (size.0 / 2.0 + clear), -outward.1 * (size.1 / 2.0 + clear));
            let spots = (0..=32).map(|step| edge(0.96 - 0.02875 * f64::from(step)));
            choices.extend(spots.map(|(x, y)| (Rect::around((x + inward.0, y + inward.1), size), form)));
        }
        self.write(obstacles, text, ink, &choices, None);
        let (x, y) =
            self.labels.last().filter(|_| !text.is_empty()).map_or(edge(0.5), |label| label.area.centre());
        let at = if outward.0 == 0.0 { (x, edge(0.5).1) } else { (edge(0.5).0, y) };
        self.mark(obstacles, Mark { at, outward, ink });
    }

    /// Marks each series that has points beyond one edge, and writes one label for them all.
    fn beyond(
        &mut self,
        obstacles: &mut Obstacles,
        missed: &[(&Series, Vec<Pixel>)],
        outward: Pixel,
        frame: &Frame,
    ) {
        let (mut found, mut count) = (Vec::new(), 0);
        for (series, off) in missed {
            let mut here = off.iter().filter(|pixel| side(frame, **pixel) == Some(outward));
            let Some(nearest) = here.next() else { continue };
            let at = frame.clamp(*nearest);
            self.mark(obstacles, Mark { at, outward, ink: series.ink });
            count += 1 + here.count();
            found.push((*series, at));
        }
        let Some(&(series, at)) = found.last() else { return };
        let is_whole = |series: &Series| is_plain_curve(series) || series.points.len() == 1;
        match found.len() {
            1 if is_whole(series) => self.explain(obstacles, at, outward, &series.slide_name(), series.ink),
            _ => self.explain(obstacles, at, outward, &format!("{count} off the chart"), Ink::Muted),
        }
    }

    fn mark(&mut self, obstacles: &mut Obstacles, mark: Mark) {
        obstacles.take(Rect::around(mark.at, (self.font, 1.4 * self.font)));
        self.marks.push(mark);
    }

    /// Places the label of a mark just inside the edge, as near to the mark as there is room.
    fn explain(&mut self, obstacles: &mut Obstacles, at: Pixel, outward: Pixel, text: &str, ink: Ink) {
        let (size, font) = (Form::Flat.size(text, self.font), self.font);
        let mut choices = Vec::new();
        for step in (0..8).map(f64::from) {
            let centres = [1.0, -1.0].map(|way| match outward.0 == 0.0 {
                true => (at.0 + way * (size.0 / 2.0 + font * (0.6 + step)), at.1),
                false => (at.0 - outward.0 * (size.0 / 2.0 + 0.8 * font), at.1 + way * step * font),
            });
            choices.extend(centres.map(|centre| (Rect::around(centre, size), Form::Flat)));
        }
        if outward.0 != 0.0 {
            let size = Form::Upright.size(text, font);
            let upright = Rect::around((at.0 - outward.0 * (size.0 / 2.0 + 0.8 * font), at.1), size);
            choices.insert(1, (upright, Form::Upright));
        } else {
            // The edge may be full, as it is beside a line's label, so two rows further inside are tried too.
            let inside = |rows: f64| {
                let moved = move |&(area, form): &(Rect, Form)| {
                    (Rect::around((area.centre().0, at.1 - outward.1 * rows * size.1), size), form)
                };
                choices.iter().map(moved).collect::<Vec<_>>()
            };
            choices.extend([inside(1.6), inside(2.7)].concat());
        }
        self.write(obstacles, text, ink, &choices, None);
    }

    /// Draws the marks and the labels.
    pub fn draw(&self, canvas: &Canvas) -> Drawn {
        let font = self.font;
        self.labels.iter().try_for_each(|label| label.draw_background(canvas))?;
        for &Mark { at, outward: (dx, dy), ink } in &self.marks {
            let base = (at.0 - 0.75 * font * dx, at.1 - 0.75 * font * dy);
            let [one, other] =
                [0.45, -0.45].map(|half| (base.0 + half * font * dy, base.1 - half * font * dx));
            canvas.shape(&[at, one, other], ink)?;
        }
        self.labels.iter().try_for_each(|label| label.draw(canvas, font))
    }
}
