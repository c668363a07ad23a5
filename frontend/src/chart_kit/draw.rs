//! Draws a plot: the axes, the reference lines, then the data.

use plotters::prelude::{ChartBuilder, FontTransform};
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, fine};
use super::frame::{Frame, Pixel};
use super::{Ink, Plot, Point, Rule, Series, Stroke};

/// Markers from this radius up get a rim, to stand out from the curves beneath.
const RIMMED_RADIUS: f64 = 4.5;

/// Draws `plot` as `frame` lays it out.
pub fn plot(canvas: &Canvas, plot: &Plot, frame: &Frame) -> Drawn {
    [axes, rules, data].iter().try_for_each(|layer| layer(canvas, plot, frame))
}

/// Draws its reference lines.
pub fn rules(canvas: &Canvas, plot: &Plot, frame: &Frame) -> Drawn {
    // The label of a horizontal line starts clear of any vertical one near the left edge.
    let verticals = plot.verticals().map(|x| frame.pixel(x, 1.0).0);
    let clear = verticals.filter(|x| *x < frame.centre().0).fold(frame.left, f64::max);
    plot.rules.iter().try_for_each(|each| rule(canvas, each, frame, clear))
}

/// Draws its series.
pub fn data(canvas: &Canvas, plot: &Plot, frame: &Frame) -> Drawn {
    let sideways = !plot.y.names.is_empty();
    plot.series.iter().try_for_each(|each| match each.stroke {
        Stroke::Bars => {
            each.points.iter().try_for_each(|point| bar(canvas, point, each.ink, frame, sideways))
        }
        _ => series(canvas, each, frame),
    })
}

/// Draws its grid, ticks and axis labels.
pub fn axes(canvas: &Canvas, plot: &Plot, frame: &Frame) -> Drawn {
    ChartBuilder::on(&canvas.area)
        .margin_top(fine(frame.top))
        .margin_right(fine(frame.size.0 - frame.right))
        .x_label_area_size(fine(frame.size.1 - frame.bottom))
        .y_label_area_size(fine(frame.left))
        .build_cartesian_2d(frame.x, frame.y)?
        .configure_mesh()
        .bold_line_style(canvas.pen(Ink::TableData, 1.0))
        .axis_style(canvas.pen(Ink::Muted, 1.0))
        .set_all_tick_mark_size(fine(0.33 * frame.font))
        .label_style(canvas.font(Ink::Muted, frame.font))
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

fn rule(canvas: &Canvas, rule: &Rule, frame: &Frame, clear: f64) -> Drawn {
    let font = canvas.font(Ink::Muted, 0.92 * frame.font);
    let inset = 0.75 * frame.font;
    let (ends, label, at, align, font) = match rule {
        Rule::Horizontal(value, label) => {
            let y = frame.pixel(1.0, *value).1;
            ([(frame.left, y), (frame.right, y)], label, (clear + inset, y - inset), HPos::Left, font)
        }
        Rule::Vertical(value, label) => {
            let x = frame.pixel(*value, 1.0).0;
            let side = if x > frame.centre().0 { -inset } else { inset };
            let upright = font.transform(FontTransform::Rotate270);
            (
                [(x, frame.top), (x, frame.bottom)],
                label,
                (x + side, frame.top + 2.0 * inset),
                HPos::Right,
                upright,
            )
        }
    };
    if !frame.holds(ends[0]) {
        return Ok(());
    }
    canvas.dashes(&ends, 4.0, canvas.pen(Ink::Muted, 1.0))?;
    canvas.text(label, at, align, &font)
}

fn series(canvas: &Canvas, series: &Series, frame: &Frame) -> Drawn {
    for piece in frame.clip(&path(series, frame)) {
        canvas.stroke(&piece, series.ink, series.stroke)?;
    }
    let mut last = (f64::INFINITY, f64::INFINITY);
    for point in &series.points {
        error_bar(canvas, point, series.ink, frame)?;
        if let (Some((marker, radius)), Some(at)) = (series.marker, frame.place(point)) {
            // Markers that would hide each other on a line add nothing to it.
            if series.stroke != Stroke::None && (at.0 - last.0).hypot(at.1 - last.1) < 3.0 * radius {
                continue;
            }
            last = at;
            if radius >= RIMMED_RADIUS {
                canvas.marker(marker, at, radius + 1.5, Ink::Paper)?;
            }
            canvas.marker(marker, at, radius, series.ink)?;
        }
    }
    Ok(())
}

fn path(series: &Series, frame: &Frame) -> Vec<Pixel> {
    let mut path: Vec<Pixel> = Vec::new();
    for point in &series.points {
        let at = frame.pixel(point.x, point.y);
        if let (true, Some(last)) = (series.stepped, path.last()) {
            path.push((at.0, last.1));
        }
        path.push(at);
    }
    path
}

fn bar(canvas: &Canvas, point: &Point, ink: Ink, frame: &Frame, sideways: bool) -> Drawn {
    const HALF: f64 = 0.36;
    let Point { x, y, .. } = *point;
    let (from, to) = if sideways {
        ((frame.left, frame.pixel(x, y + HALF).1), frame.pixel(x, y - HALF))
    } else {
        (frame.pixel(x - HALF, y), (frame.pixel(x + HALF, y).0, frame.bottom))
    };
    let (from, to) = (frame.clamp(from), frame.clamp(to));
    if from.0 < to.0 && from.1 < to.1 { canvas.block(from, to, canvas.wash(ink)) } else { Ok(()) }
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

/// Draws the sample of `series` for a legend, 22 pixels wide around `centre`.
pub fn swatch(canvas: &Canvas, series: &Series, centre: Pixel) -> Drawn {
    canvas.stroke(&[(centre.0 - 11.0, centre.1), (centre.0 + 11.0, centre.1)], series.ink, series.stroke)?;
    series
        .marker
        .map_or(Ok(()), |(marker, radius)| canvas.marker(marker, centre, radius.clamp(3.0, 4.2), series.ink))
}
