//! What is written over the data: the labels of reference lines, thresholds, and a mark at the edge for
//! whatever is off the chart.

#[cfg(test)]
mod tests;

use plotters::prelude::FontTransform;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, text_width};
use super::frame::{Frame, Pixel};
use super::placing::Room;
use super::rect::Rect;
use super::{Ink, Marker, Plot, Rule, Series, Stroke};

/// The direction out of the chart through its top, bottom, left and right edges.
const SIDES: [Pixel; 4] = [(0.0, -1.0), (0.0, 1.0), (-1.0, 0.0), (1.0, 0.0)];

/// The annotations of a plot, each in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotations {
    /// The height of their text. All their sizes follow it.
    font: f64,
    marks: Vec<Mark>,
    labels: Vec<Label>,
}

/// An arrowhead at the edge, which points to something beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Mark {
    at: Pixel,
    outward: Pixel,
    ink: Ink,
}

#[derive(Clone, Debug, PartialEq)]
struct Label {
    text: String,
    ink: Ink,
    area: Rect,
    upright: bool,
    /// The threshold that it belongs to.
    dot: Option<Pixel>,
}

/// The way out of the chart to `pixel`, if that is off it.
fn side(frame: &Frame, pixel: Pixel) -> Option<Pixel> {
    let beyond = [pixel.1 < frame.top, pixel.1 > frame.bottom, pixel.0 < frame.left, pixel.0 > frame.right];
    let has_place = !(pixel.0.is_nan() || pixel.1.is_nan());
    beyond.iter().position(|is| *is).map(|index| SIDES[index]).filter(|_| has_place && !frame.holds(pixel))
}

/// What a reader would miss of `series`, nearest first: its points that are off the chart, or the nearest
/// point of a plain curve that is off it altogether. A curve that runs over the edge shows that by itself.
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

impl Annotations {
    /// Places everything that `plot` needs written on it.
    pub fn of(plot: &Plot, frame: &Frame) -> Self {
        let mut all = Self { font: 0.94 * frame.font, marks: Vec::new(), labels: Vec::new() };
        let mut room = Room::of(plot, frame);
        let thresholds = || {
            plot.series.iter().filter_map(|series| {
                let point = series.threshold.as_ref()?;
                Some((frame.place(point)?, point.note.as_deref()?, series.ink))
            })
        };
        thresholds().for_each(|(at, ..)| room.take(Rect::around(at, (0.7 * all.font, 0.7 * all.font))));
        thresholds().for_each(|(at, text, ink)| all.threshold(&mut room, at, text, ink));
        plot.rules.iter().for_each(|rule| all.rule(&mut room, rule, frame));
        let missed: Vec<_> = plot.series.iter().map(|series| (series, missed(series, frame))).collect();
        SIDES.into_iter().for_each(|outward| all.beyond(&mut room, &missed, outward, frame));
        all
    }

    fn size_of(&self, text: &str) -> (f64, f64) {
        (self.font * (text_width(text) + 0.5), 1.35 * self.font)
    }

    fn write(&mut self, room: &mut Room, text: &str, ink: Ink, choices: &[Rect], dot: Option<Pixel>) {
        if let Some(area) = room.place(if text.is_empty() { &[] } else { choices }) {
            let upright = area.right - area.left < self.size_of(text).0 - 0.01;
            self.labels.push(Label { text: text.to_owned(), ink, area, upright, dot });
        }
    }

    /// As near to the point as there is room, off one of its corners.
    fn threshold(&mut self, room: &mut Room, at: Pixel, text: &str, ink: Ink) {
        let size = self.size_of(text);
        let mut gaps: Vec<Pixel> = Vec::new();
        for across in [0.4, 0.9, 1.6, 2.6, 4.0, 6.5] {
            gaps.extend([0.3, 1.7, 3.1, 4.5, 5.9].map(|down| (across * self.font, down * self.font)));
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
        let choices: Vec<Rect> = gaps.into_iter().flat_map(corners).collect();
        self.write(room, text, ink, &choices, Some(at));
    }

    /// Anywhere along the line and on either side of it, or beside a mark if the line is off the chart.
    fn rule(&mut self, room: &mut Room, rule: &Rule, frame: &Frame) {
        let ink = if matches!(rule, Rule::Movable(..)) { Ink::Text } else { Ink::Muted };
        let ([start, end], (width, height)) = (frame.ends_of(rule), self.size_of(rule.label()));
        let along = |share: f64| match rule {
            Rule::Horizontal(..) => (start.0 + share * (end.0 - start.0), start.1),
            _ => (start.0, start.1 + share * (end.1 - start.1)),
        };
        if let Some(outward) = side(frame, start) {
            // A line at zero on a logarithmic axis is no line.
            if start.0.is_finite() && start.1.is_finite() {
                self.rule_beyond(room, &|share| frame.clamp(along(share)), outward, rule.label(), ink);
            }
            return;
        }
        let sizes: &[_] = match rule {
            Rule::Horizontal(..) => &[(width, height)],
            _ => &[(width, height), (height, width)],
        };
        let mut choices = Vec::new();
        for &size in sizes {
            for (x, y) in (0..=16).map(|step| along(0.04 + 0.06 * f64::from(step))) {
                choices.extend(match rule {
                    Rule::Horizontal(..) => {
                        [-1.0, 1.0].map(|down| Rect::around((x, y + down * (size.1 / 2.0 + 2.0)), size))
                    }
                    _ => [1.0, -1.0].map(|right| Rect::around((x + right * (size.0 / 2.0 + 3.0), y), size)),
                });
            }
        }
        let is_misread = |area: &Rect| area.bottom - area.top < height + 0.01 && room.is_by_a_level(area);
        choices.retain(|area| matches!(rule, Rule::Horizontal(..)) || !is_misread(area));
        if start.0.is_finite() && start.1.is_finite() {
            self.write(room, rule.label(), ink, &choices, None);
        }
    }

    /// A line that is off the chart lies along a whole edge, so its mark goes wherever its label has room.
    fn rule_beyond(
        &mut self,
        room: &mut Room,
        edge: &dyn Fn(f64) -> Pixel,
        outward: Pixel,
        text: &str,
        ink: Ink,
    ) {
        let ((width, height), clear) = (self.size_of(text), 0.9 * self.font);
        let sizes: &[_] =
            if outward.0 == 0.0 { &[(width, height)] } else { &[(width, height), (height, width)] };
        let mut choices = Vec::new();
        for &size in sizes {
            let inward = (-outward.0 * (size.0 / 2.0 + clear), -outward.1 * (size.1 / 2.0 + clear));
            let spots = (0..=16).map(|step| edge(0.96 - 0.0575 * f64::from(step)));
            choices.extend(spots.map(|(x, y)| Rect::around((x + inward.0, y + inward.1), size)));
        }
        self.write(room, text, ink, &choices, None);
        let (x, y) =
            self.labels.last().filter(|_| !text.is_empty()).map_or(edge(0.5), |label| label.area.centre());
        let at = if outward.0 == 0.0 { (x, edge(0.5).1) } else { (edge(0.5).0, y) };
        self.mark(room, Mark { at, outward, ink });
    }

    /// Marks each series that has something beyond one edge, and says once what that is.
    fn beyond(&mut self, room: &mut Room, missed: &[(&Series, Vec<Pixel>)], outward: Pixel, frame: &Frame) {
        let (mut found, mut count) = (Vec::new(), 0);
        for (series, off) in missed {
            let mut here = off.iter().filter(|pixel| side(frame, **pixel) == Some(outward));
            let Some(nearest) = here.next() else { continue };
            let at = frame.clamp(*nearest);
            self.mark(room, Mark { at, outward, ink: series.ink });
            count += 1 + here.count();
            found.push((*series, at));
        }
        let Some(&(series, at)) = found.last() else { return };
        let is_whole = |series: &Series| is_plain_curve(series) || series.points.len() == 1;
        match found.len() {
            1 if is_whole(series) => self.explain(room, at, outward, &series.slide_name(), series.ink),
            _ => self.explain(room, at, outward, &format!("{count} off the chart"), Ink::Muted),
        }
    }

    fn mark(&mut self, room: &mut Room, mark: Mark) {
        room.take(Rect::around(mark.at, (self.font, 1.4 * self.font)));
        self.marks.push(mark);
    }

    /// Beside a mark: just inside the edge, and as little along it as there is room.
    fn explain(&mut self, room: &mut Room, at: Pixel, outward: Pixel, text: &str, ink: Ink) {
        let (size, font) = (self.size_of(text), self.font);
        let mut choices = Vec::new();
        for step in (0..8).map(f64::from) {
            choices.extend([1.0, -1.0].map(|way| match outward.0 == 0.0 {
                true => Rect::around((at.0 + way * (size.0 / 2.0 + font * (0.6 + step)), at.1), size),
                false => Rect::around(
                    (at.0 - outward.0 * (size.0 / 2.0 + 0.8 * font), at.1 + way * step * font),
                    size,
                ),
            }));
        }
        if outward.0 != 0.0 {
            let upright =
                Rect::around((at.0 - outward.0 * (size.1 / 2.0 + 0.8 * font), at.1), (size.1, size.0));
            choices.insert(1, upright);
        }
        self.write(room, text, ink, &choices, None);
    }

    /// Draws them. Each label has a ground of its own, so it reads even where no place was free.
    pub fn draw(&self, canvas: &Canvas) -> Drawn {
        let font = self.font;
        for Label { area, .. } in &self.labels {
            let (top_left, bottom_right) =
                ((area.left + 1.0, area.top + 1.0), (area.right - 1.0, area.bottom - 1.0));
            canvas.block(top_left, bottom_right, canvas.pen(Ink::Paper, 0.0))?;
        }
        for &Mark { at, outward: (dx, dy), ink } in &self.marks {
            let base = (at.0 - 0.75 * font * dx, at.1 - 0.75 * font * dy);
            let [one, other] =
                [0.45, -0.45].map(|half| (base.0 + half * font * dy, base.1 - half * font * dx));
            canvas.shape(&[at, one, other], ink)?;
        }
        for Label { text, ink, area, upright, dot } in &self.labels {
            if let Some(dot) = *dot {
                let end = area.nearest(dot);
                if (end.0 - dot.0).hypot(end.1 - dot.1) > font {
                    canvas.line(&[dot, end], canvas.pen(*ink, 1.0))?;
                }
                canvas.marker(Marker::Circle, dot, 0.3 * font, *ink)?;
            }
            let turn = if *upright { FontTransform::Rotate270 } else { FontTransform::None };
            canvas.text(text, area.centre(), HPos::Center, &canvas.font(*ink, font).transform(turn))?;
        }
        Ok(())
    }
}
