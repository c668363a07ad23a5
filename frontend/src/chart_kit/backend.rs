//! The SVG that plotters draws into.
//!
//! plotters' own backend writes an element for every dash, marker and grid line, and a browser takes longer to
//! style and paint those than the model takes to compute them. This one joins consecutive shapes of one
//! style into a single path.

use std::fmt::{Error, Write};

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontStyle,
    FontTransform,
};

/// Drawing units per pixel. plotters rounds to whole units, so finer ones keep curves smooth.
pub const FINE: f64 = 8.0;
const FONTS: &str = "Inter, Segoe UI, Helvetica, Arial, sans-serif";

type Written = Result<(), DrawingErrorKind<Error>>;

/// A colour, and the width of a line or else `None` for a fill.
#[derive(Clone, Copy, PartialEq)]
struct Paint {
    rgb: (u8, u8, u8),
    alpha: f64,
    width: Option<u32>,
}

impl Paint {
    fn of(style: &impl BackendStyle, filled: bool) -> Self {
        let BackendColor { alpha, rgb } = style.color();
        Self { rgb, alpha, width: (!filled).then(|| style.stroke_width()) }
    }
}

/// An SVG document being written.
pub struct Document<'a> {
    text: &'a mut String,
    size: (u32, u32),
    /// The paint of the path whose outline is still open for more shapes.
    open: Option<Paint>,
    ended: bool,
}

impl<'a> Document<'a> {
    /// Begins a document of `size` pixels in `text`.
    pub fn new(text: &'a mut String, (width, height): (f64, f64)) -> Self {
        let size = ((width * FINE).round() as u32, (height * FINE).round() as u32);
        *text += &format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {} {}" font-family="{FONTS}" stroke-linejoin="round">"#,
            size.0, size.1
        );
        Self { text, size, open: None, ended: false }
    }

    fn write(&mut self, text: std::fmt::Arguments) -> Written {
        self.text.write_fmt(text).map_err(DrawingErrorKind::DrawingError)
    }

    fn close_path(&mut self) {
        if self.open.take().is_some() {
            *self.text += "\"/>";
        }
    }

    fn open_path(&mut self, paint: Paint) -> Written {
        if self.open == Some(paint) {
            return Ok(());
        }
        self.close_path();
        self.open = Some(paint);
        let (colour, part) = (colour(paint.rgb), if paint.width.is_some() { "stroke" } else { "fill" });
        self.write(format_args!(r#"<path {part}="{colour}" "#))?;
        if let Some(width) = paint.width {
            self.write(format_args!(r#"stroke-width="{width}" fill="none" "#))?;
        }
        if paint.alpha < 1.0 {
            self.write(format_args!(r#"{part}-opacity="{}" "#, paint.alpha))?;
        }
        self.write(format_args!("d=\""))
    }

    fn outline(&mut self, paint: Paint, corners: &[BackendCoord]) -> Written {
        self.open_path(paint)?;
        for (index, (x, y)) in corners.iter().enumerate() {
            self.write(format_args!("{}{x} {y}", if index == 0 { 'M' } else { 'L' }))?;
        }
        Ok(())
    }
}

fn colour((red, green, blue): (u8, u8, u8)) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

impl DrawingBackend for Document<'_> {
    type ErrorType = Error;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Written {
        Ok(())
    }

    fn present(&mut self) -> Written {
        self.close_path();
        if !std::mem::replace(&mut self.ended, true) {
            *self.text += "</svg>";
        }
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, color: BackendColor) -> Written {
        self.draw_rect((x, y), (x + 1, y + 1), &color, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Written {
        self.outline(Paint::of(style, false), &[from, to])
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        a: BackendCoord,
        b: BackendCoord,
        style: &S,
        fill: bool,
    ) -> Written {
        self.outline(Paint::of(style, fill), &[a, (b.0, a.1), b, (a.0, b.1), a])
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Written {
        self.outline(Paint::of(style, false), &Vec::from_iter(path))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Written {
        self.outline(Paint::of(style, true), &Vec::from_iter(corners))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        r: u32,
        style: &S,
        fill: bool,
    ) -> Written {
        self.open_path(Paint::of(style, fill))?;
        let across = 2 * r;
        self.write(format_args!("M{x} {y}m-{r} 0a{r} {r} 0 1 1 {across} 0a{r} {r} 0 1 1 -{across} 0"))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): BackendCoord) -> Written {
        self.close_path();
        let (size, colour) = (style.size().round(), colour(style.color().rgb));
        // Office programs ignore SVG's own ways to align text vertically.
        let drop = match style.anchor().v_pos {
            VPos::Top => 0.76,
            VPos::Center => 0.34,
            VPos::Bottom => -0.25,
        };
        let baseline = y + (drop * size) as i32;
        self.write(format_args!(r#"<text x="{x}" y="{baseline}" font-size="{size}" fill="{colour}""#))?;
        *self.text += match style.anchor().h_pos {
            HPos::Left => "",
            HPos::Center => r#" text-anchor="middle""#,
            HPos::Right => r#" text-anchor="end""#,
        };
        if matches!(style.style(), FontStyle::Bold) {
            *self.text += r#" font-weight="bold""#;
        }
        if matches!(style.transform(), FontTransform::Rotate270) {
            self.write(format_args!(r#" transform="rotate(270 {x} {y})""#))?;
        }
        self.write(format_args!(">{}</text>\n", crate::browser::markup(text)))
    }
}
