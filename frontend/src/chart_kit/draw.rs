//! Draws a plot: the axes, the reference lines, the data, then the annotations.

use plotters::prelude::{ChartBuilder, FontTransform};
use plotters::style::text_anchor::HPos;

use super::annotations::Annotations;
use super::canvas::{Canvas, Drawn, fine};
use super::frame::{Frame, Pixel};
use super::{Bound, Ink, Marker, Plot, Point, Rule, Series, Stroke};

/// Markers with at least this radius get a rim, to stand out from the curves beneath.
const RIMMED_RADIUS: f64 = 4.5;
/// The length of a bound's arrow, and the least distance between two of them on a curve, in pixels.
const ARROW: (f64, f64) = (15.0, 34.0);

/// Draws `plot` as `frame` lays it out.
pub fn plot(canvas: &Canvas, plot: &Plot, frame: &Frame) -> Drawn {
    axes(canvas, plot, frame)?;
    rules(canvas, &plot.rules, frame)?;
    plot.series.iter().try_for_each(|each| series(canvas, each, frame, !plot.y.names.is_empty()))?;
    Annotations::of(plot, frame).draw(canvas)
}

/// Draws reference lines. Their labels are annotations.
pub fn rules(canvas: &Canvas, rules: &[Rule], frame: &Frame) -> Drawn {
    rules.iter().try_for_each(|rule| match (rule, frame.ends_of(rule)) {
        (_, [start, _]) if !frame.holds(start) => Ok(()),
        (Rule::Movable(..), ends) => canvas.line(&ends, canvas.pen(Ink::Text, 1.1 * frame.weight())),
        (_, ends) => canvas.dashes(&ends, 4.0, canvas.pen(Ink::Muted, frame.weight())),
    })
}

/// Draws the grid, ticks and axis labels of `plot`.
pub fn axes(canvas: &Canvas, plot: &Plot, frame: &Frame) -> Drawn {
    ChartBuilder::on(&canvas.area)
        .margin_top(fine(frame.top))
        .margin_right(fine(frame.size.0 - frame.right))
        .x_label_area_size(fine(frame.size.1 - frame.bottom))
        .y_label_area_size(fine(frame.left))
        .build_cartesian_2d(frame.x, frame.y)?
        .configure_mesh()
        .bold_line_style(canvas.pen(Ink::Grid, 1.0))
        .axis_style(canvas.pen(Ink::Muted, 1.0))
        .set_all_tick_mark_size(fine(0.33 * frame.font))
        .label_style(canvas.font(Ink::Muted, frame.font))
        .x_label_formatter(&|tick| plot.x.name_at(*tick).map_or_else(|| frame.x.label(*tick), str::to_owned))
        .y_label_formatter(&|tick| plot.y.name_at(*tick).map_or_else(|| frame.y.label(*tick), str::to_owned))
        .draw()?;
    let font = canvas.font(Ink::Text, 1.04 * frame.font);
    let centre = frame.centre();
    canvas.text(&plot.x.label, (centre.0, frame.size.1 - 0.9 * frame.font), HPos::Center, &font)?;
    canvas.text(
        &plot.y.label,
        (0.9 * frame.font, centre.1),
        HPos::Center,
        &font.transform(FontTransform::Rotate270),
    )
}

/// Draws one series. Its bars lie `sideways` on an axis of categories.
pub fn series(canvas: &Canvas, series: &Series, frame: &Frame, sideways: bool) -> Drawn {
    let Series { ink, stroke, .. } = *series;
    if stroke == Stroke::Bars {
        series.points.iter().try_for_each(|point| bar(canvas, point, ink, frame, sideways))?;
        return series.points.iter().try_for_each(|point| error_bar(canvas, point, ink, frame));
    }
    if stroke == Stroke::Band {
        return band(canvas, series, frame);
    }
    // Runs of bounds are dotted, and so are the segments that lead to and from them.
    let mut start = 0;
    for run in series.points.chunk_by(|a, b| a.bound.is_some() == b.bound.is_some()) {
        let (reach, stroke) = match run[0].bound {
            Some(_) if stroke != Stroke::None => (1, Stroke::Dotted),
            _ => (0, stroke),
        };
        let end = start + run.len();
        let points = &series.points[start.saturating_sub(reach)..series.points.len().min(end + reach)];
        for piece in frame.clip(&frame.path(points, series.stepped)) {
            canvas.stroke(&piece, ink, stroke, frame.weight())?;
        }
        start = end;
    }
    series.points.iter().try_for_each(|point| error_bar(canvas, point, ink, frame))?;
    markers(canvas, series, frame)
}

/// Draws a line with its shaded band. The band's edges are subdivided, so that clamping cuts them cleanly at the frame.
fn band(canvas: &Canvas, series: &Series, frame: &Frame) -> Drawn {
    const STRIPS: u32 = 16;
    let edge = |end: fn((f64, f64)) -> f64| {
        let corners: Vec<Pixel> = series
            .points
            .iter()
            .filter_map(|point| Some(frame.pixel(point.x, end(point.interval?))))
            .collect();
        let between = |pair: &[Pixel]| {
            let (from, to) = (pair[0], pair[1]);
            let shares = (0..=STRIPS).map(|strip| f64::from(strip) / f64::from(STRIPS));
            shares.map(move |share| {
                frame.clamp((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)))
            })
        };
        corners.windows(2).flat_map(between).collect::<Vec<Pixel>>()
    };
    let outline: Vec<Pixel> =
        edge(|ends| ends.1).into_iter().chain(edge(|ends| ends.0).into_iter().rev()).collect();
    if outline.len() > 2 && outline.iter().all(|corner| corner.1.is_finite()) {
        canvas.shade(&outline, series.ink)?;
    }
    let pieces = frame.clip(&frame.path(&series.points, false));
    pieces.iter().try_for_each(|piece| canvas.stroke(piece, series.ink, Stroke::Solid, frame.weight()))?;
    series.points.last().map_or(Ok(()), |last| error_bar(canvas, last, series.ink, frame))
}

fn markers(canvas: &Canvas, series: &Series, frame: &Frame) -> Drawn {
    let mut last = (f64::INFINITY, f64::INFINITY);
    for point in series.points.iter().filter(|point| series.marker.is_some() || point.bound.is_some()) {
        let Some(at) = frame.place(point) else { continue };
        let (marker, radius) = series.marker.unwrap_or((Marker::Circle, 0.0));
        // On a line, markers that would overlap are skipped.
        let room = if series.marker.is_some() { 3.0 * radius } else { ARROW.1 };
        if series.stroke != Stroke::None && (at.0 - last.0).hypot(at.1 - last.1) < room {
            continue;
        }
        last = at;
        if radius >= RIMMED_RADIUS {
            canvas.marker(marker, at, radius + 1.5, Ink::Paper)?;
        }
        match point.bound {
            Some(bound) => {
                arrow(canvas, at, bound, series.ink)?;
                canvas.marker(marker, at, radius.max(3.2), series.ink)?;
                canvas.marker(marker, at, radius.max(3.2) - 1.4, Ink::Paper)?;
            }
            None => canvas.marker(marker, at, radius, series.ink)?,
        }
    }
    Ok(())
}

/// Draws an arrow from a bound towards the true value.
fn arrow(canvas: &Canvas, (x, y): Pixel, bound: Bound, ink: Ink) -> Drawn {
    let down = if bound == Bound::Below { 1.0 } else { -1.0 };
    let (tip, pen) = ((x, y + down * ARROW.0), canvas.pen(ink, 1.3));
    canvas.line(&[(x, y), tip], pen)?;
    canvas.line(&[(x - 3.5, tip.1 - down * 4.5), tip, (x + 3.5, tip.1 - down * 4.5)], pen)
}

fn bar(canvas: &Canvas, point: &Point, ink: Ink, frame: &Frame, sideways: bool) -> Drawn {
    let (x, y, half) = (point.x, point.y, 0.36 + point.width / 2.0);
    let (from, to) = if sideways {
        ((frame.left, frame.pixel(x, y + half).1), frame.pixel(x, y - half))
    } else {
        (frame.pixel(x - half, y), (frame.pixel(x + half, y).0, frame.bottom))
    };
    let (from, to) = (frame.clamp(from), frame.clamp(to));
    if from.0 < to.0 && from.1 < to.1 { canvas.block(from, to, canvas.bar_fill(ink)) } else { Ok(()) }
}

fn error_bar(canvas: &Canvas, point: &Point, ink: Ink, frame: &Frame) -> Drawn {
    let Some((low, high)) = point.interval else { return Ok(()) };
    let pen = canvas.pen(ink, 1.4);
    let (mut low, high) = (frame.pixel(point.x, low), frame.pixel(point.x, high));
    // A bound of zero lies infinitely far down a logarithmic axis.
    low.1 = low.1.min(frame.size.1);
    for piece in frame.clip(&[low, high]) {
        canvas.line(&piece, pen)?;
    }
    [low, high]
        .into_iter()
        .filter(|end| frame.holds(*end))
        .try_for_each(|(x, y)| canvas.line(&[(x - 4.0, y), (x + 4.0, y)], pen))
}

/// Draws the sample of `series` for a legend around `centre`, 22 pixels wide times `weight`.
pub fn swatch(canvas: &Canvas, series: &Series, centre: Pixel, weight: f64) -> Drawn {
    let ends = [-11.0, 11.0].map(|reach| (centre.0 + reach * weight, centre.1));
    canvas.stroke(&ends, series.ink, series.stroke, weight)?;
    series
        .marker
        .map_or(Ok(()), |(marker, radius)| canvas.marker(marker, centre, radius.clamp(3.0, 4.2), series.ink))
}
