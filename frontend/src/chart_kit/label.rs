//! A label on a chart, which is flat, wrapped or rotated to fit its place.

use plotters::prelude::FontTransform;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, text_width};
use super::frame::Pixel;
use super::rect::Rect;
use super::{Ink, Marker};

/// The height of a line of text, in ems.
pub const LINE: f64 = 1.35;

/// How a label's text is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Flat,
    /// In two lines.
    Folded,
    /// In this many lines of similar length.
    Narrow(usize),
    /// Read from the bottom up.
    Upright,
}

impl Form {
    /// The width and height of `text` in this form, at `font` pixels to the em.
    pub fn size(self, text: &str, font: f64) -> (f64, f64) {
        let lines = self.lines(text);
        let width = font * (lines.iter().map(|line| text_width(line)).fold(0.0, f64::max) + 0.5);
        let height = LINE * font * lines.len() as f64;
        if self == Self::Upright { (height, width) } else { (width, height) }
    }

    /// The lines of `text`. It wraps before a bracket, after a colon, or else at the space nearest to its middle.
    fn lines(self, text: &str) -> Vec<&str> {
        if let Self::Narrow(count) = self {
            return wrapped(text, count);
        }
        let middle =
            || text.match_indices(' ').map(|(at, _)| at).min_by_key(|at| at.abs_diff(text.len() / 2));
        let space = || text.find(" (").or(text.find(": ").map(|at| at + 1)).or_else(middle);
        match (self == Self::Folded).then(space).flatten() {
            Some(at) => vec![&text[..at], &text[at + 1..]],
            None => vec![text],
        }
    }
}

/// `text` in at most `count` lines of similar length.
fn wrapped(text: &str, count: usize) -> Vec<&str> {
    let nearest_space =
        text.match_indices(' ').map(|(at, _)| at).min_by_key(|at| at.abs_diff(text.len() / count));
    match nearest_space.filter(|_| count > 1) {
        Some(at) => [vec![&text[..at]], wrapped(&text[at + 1..], count - 1)].concat(),
        None => vec![text],
    }
}

/// A label that has been placed.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedLabel {
    pub text: String,
    pub ink: Ink,
    pub area: Rect,
    pub form: Form,
    /// The threshold point that it labels, if any.
    pub dot: Option<Pixel>,
}

impl PlacedLabel {
    /// Draws its background, so that it is legible even on top of a curve.
    pub fn draw_background(&self, canvas: &Canvas) -> Drawn {
        let Rect { left, right, top, bottom } = self.area;
        canvas.block((left + 1.0, top + 1.0), (right - 1.0, bottom - 1.0), canvas.pen(Ink::Paper, 0.0))
    }

    /// Draws its text, and any dot with a line to it.
    pub fn draw(&self, canvas: &Canvas, font: f64) -> Drawn {
        if let Some(dot) = self.dot {
            let end = self.area.nearest(dot);
            if (end.0 - dot.0).hypot(end.1 - dot.1) > font {
                canvas.line(&[dot, end], canvas.pen(self.ink, 1.0))?;
            }
            canvas.marker(Marker::Circle, dot, 0.3 * font, self.ink)?;
        }
        let turn = if self.form == Form::Upright { FontTransform::Rotate270 } else { FontTransform::None };
        let (style, lines) = (canvas.font(self.ink, font).transform(turn), self.form.lines(&self.text));
        let (x, y) = self.area.centre();
        let first = y - LINE * font * (lines.len() - 1) as f64 / 2.0;
        (0..).zip(lines).try_for_each(|(index, line)| {
            canvas.text(line, (x, first + LINE * font * f64::from(index)), HPos::Center, &style)
        })
    }
}
