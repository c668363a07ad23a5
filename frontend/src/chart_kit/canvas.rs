//! Lines, markers and text in CSS pixels, drawn to SVG by plotters.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::backend::{Document, FINE};
use super::frame::Pixel;
use super::{Ink, Marker, Stroke};
use crate::theme::Theme;

/// The opacity of a band.
const SHADE: f64 = 0.2;

/// The outcome of drawing.
pub type Drawn = Result<(), DrawingAreaErrorKind<std::fmt::Error>>;

/// A length in pixels as plotters' units.
pub fn fine(pixels: f64) -> i32 {
    (pixels * FINE).round() as i32
}

fn coordinate((x, y): Pixel) -> (i32, i32) {
    (fine(x), fine(y))
}

/// A picture, or a part of one, being drawn.
pub struct Canvas<'a> {
    pub area: DrawingArea<Document<'a>, Shift>,
    pub theme: Theme,
}

/// An SVG document of `size` pixels, with what `paint` draws.
pub fn svg(size: (f64, f64), theme: Theme, paint: impl FnOnce(&Canvas) -> Drawn) -> String {
    let mut text = String::new();
    let canvas = Canvas { area: Document::new(&mut text, size).into_drawing_area(), theme };
    if let Err(error) = paint(&canvas).and_then(|()| canvas.area.present()) {
        leptos::logging::error!("A chart could not be drawn: {error}");
    }
    drop(canvas);
    text
}

/// A generous estimate of the width of `text` in ems. The viewer's font is unknown.
pub fn text_width(text: &str) -> f64 {
    let width = |character| match character {
        ' ' | '.' | ',' | ':' | ';' | 'i' | 'j' | 'l' | 'I' | 'J' | '\'' => 0.32,
        '(' | ')' | '-' | '/' | 'f' | 'r' | 't' => 0.41,
        'm' | 'w' | 'M' | 'W' | '%' | '\u{2e80}'.. => 1.0,
        'a'..='z' | '0'..='9' => 0.63,
        'A'..='Z' => 0.7,
        _ => 0.84,
    };
    text.chars().map(width).sum()
}

impl Canvas<'_> {
    /// The part of the picture with this top left corner and size.
    pub fn part(&self, corner: Pixel, size: (f64, f64)) -> Self {
        Self { area: self.area.clone().shrink(coordinate(corner), coordinate(size)), theme: self.theme }
    }

    /// A solid line style.
    pub fn pen(&self, ink: Ink, width: f64) -> ShapeStyle {
        ink.rgb(self.theme).stroke_width(fine(width) as u32)
    }

    /// The fill of bars: light enough for markers to show on it.
    pub fn bar_fill(&self, ink: Ink) -> ShapeStyle {
        ink.rgb(self.theme).mix(0.55).filled()
    }

    /// A text style, `height` pixels to the em.
    pub fn font(&self, ink: Ink, height: f64) -> TextStyle<'static> {
        ("sans-serif", height * FINE).into_font().color(&ink.rgb(self.theme))
    }

    /// Like `font`, in bold.
    pub fn bold(&self, ink: Ink, height: f64) -> TextStyle<'static> {
        ("sans-serif", height * FINE, FontStyle::Bold).into_font().color(&ink.rgb(self.theme))
    }

    /// One line of text, with its middle at the height of `at`.
    pub fn text(&self, text: &str, at: Pixel, align: HPos, font: &TextStyle) -> Drawn {
        self.area.draw_text(text, &font.pos(Pos::new(align, VPos::Center)), coordinate(at))
    }

    /// A polyline in the style of a series, `weight` times as thick as on the screen.
    pub fn stroke(&self, path: &[Pixel], ink: Ink, stroke: Stroke, weight: f64) -> Drawn {
        let pen = |width: f64| self.pen(ink, weight * width);
        match stroke {
            Stroke::None => Ok(()),
            Stroke::Solid => self.line(path, pen(1.6)),
            Stroke::Bold => self.line(path, pen(2.6)),
            Stroke::Faint => {
                self.line(path, ink.rgb(self.theme).mix(0.3).stroke_width(pen(1.6).stroke_width))
            }
            Stroke::Bars => self.line(path, self.bar_fill(ink).stroke_width(fine(8.0) as u32)),
            Stroke::Band => {
                self.line(path, ink.rgb(self.theme).mix(SHADE).stroke_width(fine(9.0) as u32))?;
                self.line(path, pen(1.6))
            }
            Stroke::Dashed => self.dashes(path, 7.0 * weight, pen(1.6)),
            Stroke::Dotted => self.dashes(path, 2.5 * weight, pen(1.8)),
        }
    }

    /// A solid polyline.
    pub fn line(&self, path: &[Pixel], pen: ShapeStyle) -> Drawn {
        self.area.draw(&PathElement::new(coordinates(path), pen))
    }

    /// A polyline of dashes `length` pixels long.
    pub fn dashes(&self, path: &[Pixel], length: f64, pen: ShapeStyle) -> Drawn {
        self.area.draw(&DashedPathElement::new(coordinates(path), fine(length), fine(3.5), pen))
    }

    /// A filled rectangle.
    pub fn block(&self, top_left: Pixel, bottom_right: Pixel, fill: ShapeStyle) -> Drawn {
        self.area.draw(&Rectangle::new([coordinate(top_left), coordinate(bottom_right)], fill.filled()))
    }

    /// A filled polygon.
    pub fn shape(&self, corners: &[Pixel], ink: Ink) -> Drawn {
        self.area.draw(&Polygon::new(coordinates(corners), ink.rgb(self.theme).filled()))
    }

    /// A translucent polygon.
    pub fn shade(&self, corners: &[Pixel], ink: Ink) -> Drawn {
        self.area.draw(&Polygon::new(coordinates(corners), ink.rgb(self.theme).mix(SHADE).filled()))
    }

    /// A filled marker.
    pub fn marker(&self, marker: Marker, at: Pixel, radius: f64, ink: Ink) -> Drawn {
        let fill = ink.rgb(self.theme).filled();
        match marker {
            Marker::Circle => self.area.draw(&Circle::new(coordinate(at), fine(radius), fill)),
            _ => self.shape(&marker.outline(at, radius), ink),
        }
    }
}

fn coordinates(path: &[Pixel]) -> Vec<(i32, i32)> {
    path.iter().copied().map(coordinate).collect()
}
