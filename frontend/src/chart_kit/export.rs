//! Saves a chart as a picture or as its data.

use fec_model::units::Metric;
use leptos::task::spawn_local;
use serde_json::Value;

use super::slide::{Slide, slide};
use super::{Axis, Bound, Notes, Plot, Point, Series, Zoom};
use crate::browser;
use crate::table_data::{Column, Row, Style, TableData};
use crate::widgets::Toast;

/// PNG pixels per SVG pixel.
const PNG_SCALE: f64 = 2.0;

/// Saves `plot` as "SVG", "PNG", "CSV" or "JSON".
pub fn save(plot: &Plot, zoom: Option<Zoom>, notes: Notes, format: &'static str, toast: Toast) {
    if matches!(format, "CSV" | "JSON") {
        return data(plot).save(format).unwrap_or_else(|cause| toast.say(cause));
    }
    let Slide { svg, size } = slide(plot, zoom, notes);
    let file = format!("{}.{}", plot.name, format.to_lowercase());
    spawn_local(async move {
        let saved = match format {
            "SVG" => browser::save_text(&file, browser::SVG, &svg),
            _ => browser::save_png(&file, &svg, (PNG_SCALE * size.0, PNG_SCALE * size.1)).await,
        };
        if saved.is_err() {
            toast.say("The browser would not save the picture. Try another format.");
        }
    });
}

/// The finite points of a series, with its export-only points merged in by x.
fn whole(series: &Series) -> Vec<&Point> {
    let all = series.points.iter().chain(&series.unseen);
    let mut all: Vec<&Point> = all.filter(|point| point.x.is_finite() && point.y.is_finite()).collect();
    if !series.unseen.is_empty() {
        all.sort_by(|a, b| a.x.total_cmp(&b.x));
    }
    all
}

/// Every point of `plot`, in view or not, a row each.
fn data(plot: &Plot) -> TableData {
    let of_series = |series| whole(series).into_iter().map(move |point| (series, point));
    let points: Vec<(&Series, &Point)> = plot.series.iter().flat_map(of_series).collect();
    let row = |(series, point): &(&Series, &Point)| Row {
        design: point.design.or(series.design),
        cells: Vec::new(),
    };
    let mut table =
        TableData { name: plot.name.clone(), rows: points.iter().map(row).collect(), ..TableData::default() };
    let mut add = |key: &str, cell: &dyn Fn(&Series, &Point) -> Value| {
        table.push(
            Column::new(key, "", Style::Unseen),
            points.iter().map(|(series, point)| cell(series, point)).collect(),
        );
    };
    let [x, y] = [&plot.x, &plot.y].map(|axis| axis.key.unwrap_or(&axis.label));
    let value = |axis: &Axis, value: f64| axis.name_at(value).map_or(value.into(), Value::from);
    add("label", &|series, _| series.label.as_str().into());
    add(x, &|_, point| value(&plot.x, point.x));
    add(y, &|_, point| value(&plot.y, point.y));
    let has_intervals = points.iter().any(|(_, point)| point.interval.is_some());
    // Only error rates had interval columns in the first release. Those keep their place, and the others go last.
    let are_counts = plot.y.key.is_some_and(|key| key.parse::<Metric>().is_ok());
    if has_intervals {
        add(&format!("{y}_low"), &|_, point| point.interval.unzip().0.into());
        add(&format!("{y}_high"), &|_, point| point.interval.unzip().1.into());
    }
    for (key, value) in &plot.constants {
        add(key, &|series, _| Some(*value).filter(|_| !series.exempt.contains(key)).into());
    }
    if has_intervals && !are_counts {
        table.columns[3..5].iter_mut().for_each(|column| column.added = true);
    }
    table.append("bound", points.iter().map(|(_, point)| point.bound.map(Bound::words).into()));
    let notice = plot.notice.as_ref().map(|notice| notice.text.as_str());
    table.append("notice", points.iter().map(|_| notice.into()));
    table
}
