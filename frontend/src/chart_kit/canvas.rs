//! Lines, markers and text in CSS pixels, drawn to SVG by plotters.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::frame::Pixel;
use super::{Ink, Marker, Stroke};
use crate::theme::Theme;

/// plotters rounds to whole units, so we draw this many to a pixel to keep curves smooth.
const FINE: f64 = 8.0;
/// The SVG backend divides every font size by this.
const FONT_SHRINK: f64 = 1.24;
const FONTS: &str = "Inter, Segoe UI, Helvetica, Arial, sans-serif";

/// The outcome of drawing.
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A length in pixels as plotters' units.
pub fn fine(pixels: f64) -> i32 {
    (pixels * FINE).round() as i32
}

fn coordinate((x, y): Pixel) -> (i32, i32) {
    (fine(x), fine(y))
}

/// A picture, or a part of one, being drawn.
pub struct Canvas<'a> {
    pub area: DrawingArea<SVGBackend<'a>, Shift>,
    pub theme: Theme,
}

/// An SVG document of `size` pixels, with what `paint` draws.
pub fn svg(size: (f64, f64), theme: Theme, paint: impl FnOnce(&Canvas) -> Drawn) -> String {
    let (width, height) = (fine(size.0) as u32, fine(size.1) as u32);
    let mut document = String::new();
    let canvas =
        Canvas { area: SVGBackend::with_string(&mut document, (width, height)).into_drawing_area(), theme };
    if let Err(error) = paint(&canvas).and_then(|()| canvas.area.present()) {
        leptos::logging::error!("A chart could not be drawn: {error}");
    }
    drop(canvas);
    let shown = format!(r#"width="{}" height="{}" stroke-linejoin="round""#, size.0, size.1);
    document.replacen(&format!(r#"width="{width}" height="{height}""#), &shown, 1)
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
    pub fn wash(&self, ink: Ink) -> ShapeStyle {
        ink.rgb(self.theme).mix(0.55).filled()
    }

    /// A text style, `height` pixels to the em.
    pub fn font(&self, ink: Ink, height: f64) -> TextStyle<'static> {
        (FONTS, height * FINE * FONT_SHRINK).into_font().color(&ink.rgb(self.theme))
    }

    /// One line of text, with its middle at the height of `at`.
    pub fn text(&self, text: &str, at: Pixel, align: HPos, font: &TextStyle) -> Drawn {
        // XML has no way to hold most control characters.
        let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        self.area.draw_text(&text, &font.pos(Pos::new(align, VPos::Center)), coordinate(at))
    }

    /// A polyline in the manner of a series.
    pub fn stroke(&self, path: &[Pixel], ink: Ink, stroke: Stroke) -> Drawn {
        match stroke {
            Stroke::None => Ok(()),
            Stroke::Solid => self.line(path, self.pen(ink, 1.6)),
            Stroke::Bold => self.line(path, self.pen(ink, 2.6)),
            Stroke::Bars => self.line(path, self.wash(ink).stroke_width(fine(8.0) as u32)),
            Stroke::Dashed => self.dashes(path, 7.0, self.pen(ink, 1.6)),
            Stroke::Dotted => self.dashes(path, 2.5, self.pen(ink, 1.8)),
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

    /// A filled marker.
    pub fn marker(&self, marker: Marker, at: Pixel, radius: f64, ink: Ink) -> Drawn {
        let fill = ink.rgb(self.theme).filled();
        match marker {
            Marker::Circle => self.area.draw(&Circle::new(coordinate(at), fine(radius), fill)),
            _ => self.area.draw(&Polygon::new(coordinates(&marker.outline(at, radius)), fill)),
        }
    }
}

fn coordinates(path: &[Pixel]) -> Vec<(i32, i32)> {
    path.iter().copied().map(coordinate).collect()
}
