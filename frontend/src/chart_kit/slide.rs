//! A chart as a picture that stands alone: title, legend, designs and assumptions included.

use fec_model::weights::MODEL_VERSION;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, svg, text_width};
use super::frame::{Frame, Zoom};
use super::{Axis, Ink, Notes, Plot, Series, draw};
use crate::theme::Theme;

const WIDTH: f64 = 1280.0;
/// The height gives 16:9. The picture grows if a long legend needs more.
const HEIGHT: f64 = 720.0;
const MARGIN: f64 = 36.0;
const INNER: f64 = WIDTH - 2.0 * MARGIN;
const CHART_TOP: f64 = 54.0;
/// The share of the height that the chart should keep. The legend and the notes shrink to allow it.
const CHART_SHARE: f64 = 0.75;
/// The scales that are tried for the legend and the notes, largest first.
const SCALES: [f64; 4] = [1.0, 0.92, 0.84, 0.76];
const LEAST_CHART_HEIGHT: f64 = 380.0;
const TITLE_FONT: f64 = 27.0;
const CHART_FONT: f64 = 18.0;
const LEGEND_FONT: f64 = 17.0;
const LEGEND_ROW: f64 = 25.0;
/// The width of a legend entry's swatch, and of the gap between two entries.
const SWATCH: f64 = 44.0;
const NOTE_FONT: f64 = 13.5;
const NOTE_ROW: f64 = 19.0;
/// The height of the credit line at the bottom.
const FOOT: f64 = 16.0;
/// Bold text is about this much wider.
const BOLD: f64 = 1.13;

/// An SVG document and its size in pixels.
pub struct Slide {
    pub svg: String,
    pub size: (f64, f64),
}

/// Draws `plot` for a slide, always on white.
pub fn slide(plot: &Plot, zoom: Option<Zoom>, notes: Notes) -> Slide {
    let plot = &with_named_thresholds(plot);
    let layout = |scale: f64| {
        let legend = Legend::of(plot, notes != Notes::None, scale);
        let lines: Vec<(Ink, String)> = paragraphs(plot, notes)
            .into_iter()
            .flat_map(|(ink, text)| {
                wrap(&text, INNER / (scale * NOTE_FONT)).into_iter().map(move |line| (ink, line))
            })
            .collect();
        let below = 6.0 + legend.height() + scale * NOTE_ROW * lines.len() as f64 + FOOT;
        (scale, legend, lines, below)
    };
    let leaves_room = |layout: &(f64, Legend, _, f64)| HEIGHT - CHART_TOP - layout.3 >= CHART_SHARE * HEIGHT;
    let (scale, legend, lines, below) =
        SCALES.into_iter().map(layout).find(leaves_room).unwrap_or_else(|| layout(SCALES[SCALES.len() - 1]));
    let chart_height = (HEIGHT - CHART_TOP - below).max(LEAST_CHART_HEIGHT);
    let size = (WIDTH, CHART_TOP + chart_height + below);
    let frame = Frame::new(plot, zoom, (INNER, chart_height), CHART_FONT);
    let svg = svg(size, Theme::Light, |canvas| {
        canvas.block((0.0, 0.0), size, canvas.pen(Ink::Paper, 0.0))?;
        let title = TITLE_FONT.min(INNER / (BOLD * text_width(&plot.title)));
        canvas.text(&plot.title, (MARGIN, 32.0), HPos::Left, &canvas.bold(Ink::Text, title))?;
        draw::plot(&canvas.part((MARGIN, CHART_TOP), frame.size), plot, &frame)?;
        let top = CHART_TOP + chart_height + 12.0;
        legend.draw(canvas, top, frame.weight())?;
        for (row, (ink, line)) in lines.iter().enumerate() {
            let at = (MARGIN, top + legend.height() + scale * NOTE_ROW * row as f64);
            canvas.text(line, at, HPos::Left, &canvas.font(*ink, scale * NOTE_FONT))?;
        }
        let credit = format!(
            "FEC Explorer {}, model {MODEL_VERSION}, after Sukmadji and Kschischang, arXiv:2411.08895",
            env!("CARGO_PKG_VERSION")
        );
        canvas.text(&credit, (WIDTH - MARGIN, size.1 - 10.0), HPos::Right, &canvas.font(Ink::Muted, 10.5))
    });
    Slide { svg, size }
}

/// Adds each curve's name to its threshold label, so that the audience need not consult the legend.
fn with_named_thresholds(plot: &Plot) -> Plot {
    let mut plot = plot.clone();
    for series in &mut plot.series {
        let name = series.slide_name();
        if let Some(value) = series.threshold.as_mut().and_then(|point| point.note.as_mut()) {
            *value = format!("{name}: {value}");
        }
    }
    plot
}

/// What is written under the legend. A warning is in the colour of text, and the rest is muted.
fn paragraphs(plot: &Plot, notes: Notes) -> Vec<(Ink, String)> {
    let warnings = plot.notice.iter().map(|notice| &notice.text).chain(&plot.message);
    let mut all: Vec<(Ink, String)> = warnings.map(|text| (Ink::Text, text.clone())).collect();
    let kept = if notes == Notes::Full { plot.notes.len() } else { usize::from(notes == Notes::Short) };
    let mut muted: Vec<String> = plot.notes.iter().take(kept).cloned().collect();
    if notes == Notes::Full {
        let mut of_series: Vec<&str> = Vec::new();
        for note in plot.series.iter().filter_map(|series| series.note.as_deref()) {
            of_series.extend(Some(note).filter(|note| !of_series.contains(note)));
        }
        let defined = |axis: &Axis| Some(format!("{}: {}", axis.label.split(" (").next()?, axis.about?));
        let definitions: Vec<String> = [&plot.y, &plot.x].into_iter().filter_map(defined).collect();
        muted.extend([of_series.join(" "), definitions.join(" ")]);
    }
    all.extend(muted.into_iter().filter(|text| !text.is_empty()).map(|text| (Ink::Muted, text)));
    all
}

/// The legend as a table: as many columns as fit, each entry a swatch, a name and its design.
struct Legend<'a> {
    entries: Vec<(&'a Series, String, String)>,
    columns: usize,
    /// The widths of the longest name and of a whole column, in ems.
    widths: (f64, f64),
    font: f64,
}

impl<'a> Legend<'a> {
    fn of(plot: &'a Plot, with_designs: bool, scale: f64) -> Self {
        let entry = |series: &'a Series| {
            let design = series.design.filter(|_| with_designs);
            (series, series.slide_name(), design.map(|design| design.to_string()).unwrap_or_default())
        };
        let entries: Vec<_> = plot.series.iter().filter(|series| series.listed).map(entry).collect();
        let spelled = || entries.iter().filter(|(_, _, design)| !design.is_empty());
        let name = spelled().map(|(_, name, _)| text_width(name) + 0.9).fold(0.0, f64::max);
        let whole = |(_, own, design): &(_, String, String)| text_width(own).max(name + text_width(design));
        let column = entries.iter().map(whole).fold(1.0, f64::max);
        let font = (scale * LEGEND_FONT).min((INNER - SWATCH) / column);
        let columns = ((INNER + SWATCH) / (2.0 * SWATCH + font * column)).max(1.0) as usize;
        Self { entries, columns, widths: (name, column), font }
    }

    fn row(&self) -> f64 {
        LEGEND_ROW * self.font / LEGEND_FONT
    }

    fn height(&self) -> f64 {
        self.row() * self.entries.len().div_ceil(self.columns) as f64
    }

    fn draw(&self, canvas: &Canvas, top: f64, weight: f64) -> Drawn {
        for (index, (series, name, design)) in self.entries.iter().enumerate() {
            let x = MARGIN + (index % self.columns) as f64 * (2.0 * SWATCH + self.font * self.widths.1);
            let y = top + (index / self.columns) as f64 * self.row();
            draw::swatch(canvas, series, (x + 11.0 * weight, y), weight)?;
            canvas.text(name, (x + SWATCH, y), HPos::Left, &canvas.font(Ink::Text, self.font))?;
            if !design.is_empty() {
                let at = (x + SWATCH + self.font * self.widths.0, y);
                canvas.text(design, at, HPos::Left, &canvas.font(Ink::Muted, self.font))?;
            }
        }
        Ok(())
    }
}

/// `text` in lines of at most `width` ems.
fn wrap(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if text_width(line) + text_width(word) + 0.4 < width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart_kit::{Marker, Notice, Point, Stroke};

    #[test]
    fn labels_stay_text() {
        let series = Series::line("<script>\u{1}&", Ink::Accent, Stroke::Solid, vec![Point::new(1.0, 2.0)]);
        let svg = slide(&Plot { series: vec![series], ..Plot::default() }, None, Notes::Full).svg;
        assert!(svg.contains("&lt;script&gt; &amp;") && !svg.contains("<script"));
    }

    #[test]
    fn notes_shorten_but_a_notice_stays() {
        let plot = Plot {
            y: Axis::linear("Gap (dB)").keyed("gap_db"),
            notes: vec!["Conditions.".into(), "Method.".into()],
            notice: Some(Notice::new("Another target.").offering("Compute it")),
            ..Plot::default()
        };
        let written = |notes| paragraphs(&plot, notes).into_iter().map(|(_, text)| text).collect::<Vec<_>>();
        assert_eq!(written(Notes::None), ["Another target."]);
        assert_eq!(written(Notes::Short), ["Another target.", "Conditions."]);
        let full = written(Notes::Full);
        assert!(full.len() == 4 && full[3].starts_with("Gap: "), "{full:?}");
    }

    #[test]
    fn a_curve_is_as_few_elements_however_many_dashes_and_markers_it_has() {
        let paths = |count: u32| {
            let points = (0..count).map(|x| Point::new(x.into(), (x % 7).into())).collect();
            let series =
                Series::line("Front", Ink::Accent, Stroke::Dashed, points).marked(Marker::Square, 2.0);
            let x = Axis::linear("").between(0.0, 200.0);
            slide(&Plot { x, series: vec![series], ..Plot::default() }, None, Notes::None)
                .svg
                .matches("<path")
                .count()
        };
        assert_eq!(paths(200), paths(7));
    }
}
