//! A chart as a picture that stands alone: title, legend, design and assumptions included.

use plotters::style::text_anchor::HPos;

use super::canvas::svg;
use super::frame::{Frame, Zoom};
use super::{Ink, Plot, draw};
use crate::theme::Theme;

const WIDTH: f64 = 1280.0;
/// 16:9, unless a long legend needs more.
const HEIGHT: f64 = 720.0;
const MARGIN: f64 = 32.0;
const CHART_TOP: f64 = 68.0;
const LEAST_CHART_HEIGHT: f64 = 420.0;
const LEGEND_FONT: f64 = 16.0;
const LEGEND_ROW: f64 = 25.0;
const NOTE_FONT: f64 = 13.0;
const NOTE_ROW: f64 = 19.0;
/// The width of an average character in ems, on the wide side: the viewer's font is unknown.
const CHARACTER: f64 = 0.58;

/// An SVG document and its size in pixels.
pub struct Slide {
    pub svg: String,
    pub size: (f64, f64),
}

/// Draws `plot` for a slide, always on white.
pub fn slide(plot: &Plot, zoom: Option<Zoom>) -> Slide {
    let inner = WIDTH - 2.0 * MARGIN;
    let places = legend_places(plot, inner);
    let legend_height = places.last().map_or(0.0, |(_, y)| y + LEGEND_ROW);
    let columns = (inner / (CHARACTER * NOTE_FONT)) as usize;
    let notes: Vec<String> =
        plot.message.iter().chain(&plot.notes).flat_map(|note| wrap(note, columns)).collect();
    let below = 20.0 + legend_height + NOTE_ROW * notes.len() as f64 + 12.0;
    let chart_height = (HEIGHT - CHART_TOP - below).max(LEAST_CHART_HEIGHT);
    let size = (WIDTH, CHART_TOP + chart_height + below);
    let frame = Frame::new(plot, zoom, (inner, chart_height), 17.0);
    let svg = svg(size, Theme::Light, |canvas| {
        canvas.block((0.0, 0.0), size, canvas.pen(Ink::Paper, 0.0))?;
        canvas.text(&plot.title, (MARGIN, 38.0), HPos::Left, &canvas.font(Ink::Text, 25.0))?;
        draw::plot(&canvas.part((MARGIN, CHART_TOP), frame.size), plot, &frame)?;
        let top = CHART_TOP + chart_height + 20.0;
        let font = canvas.font(Ink::Text, LEGEND_FONT);
        for (series, (x, y)) in plot.series.iter().zip(places) {
            draw::swatch(canvas, series, (MARGIN + x + 11.0, top + y))?;
            canvas.text(&series.full_label(), (MARGIN + x + 30.0, top + y), HPos::Left, &font)?;
        }
        let font = canvas.font(Ink::Muted, NOTE_FONT);
        notes.iter().enumerate().try_for_each(|(row, note)| {
            canvas.text(note, (MARGIN, top + legend_height + 4.0 + NOTE_ROW * row as f64), HPos::Left, &font)
        })
    });
    Slide { svg, size }
}

/// Where each legend entry starts, flowing like words in lines of `width`.
fn legend_places(plot: &Plot, width: f64) -> Vec<(f64, f64)> {
    let (mut x, mut y) = (0.0, 0.0);
    let mut places = Vec::new();
    for series in &plot.series {
        let length = 48.0 + CHARACTER * LEGEND_FONT * series.full_label().chars().count() as f64;
        if x > 0.0 && x + length > width {
            (x, y) = (0.0, y + LEGEND_ROW);
        }
        places.push((x, y));
        x += length;
    }
    places
}

fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < columns => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart_kit::{Point, Series, Stroke};

    #[test]
    fn labels_stay_text() {
        let series = Series::line("<script>\u{1}&", Ink::Accent, Stroke::Solid, vec![Point::new(1.0, 2.0)]);
        let svg = slide(&Plot { series: vec![series], ..Plot::default() }, None).svg;
        assert!(svg.contains("&lt;script&gt; &amp;") && !svg.contains("<script"));
    }
}
