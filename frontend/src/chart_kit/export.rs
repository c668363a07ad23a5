//! Saves a chart as a picture or as its data.

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde_json::Value;

use super::slide::{Slide, slide};
use super::{Axis, Plot, Point, Series, Zoom};
use crate::browser;
use crate::table_data::{Column, Row, Style, TableData};
use crate::widgets::{Menu, Toast};

/// PNG pixels to one of the SVG's.
const PNG_SCALE: f64 = 2.0;

/// The Export menu of a chart.
#[component]
pub fn ExportMenu(plot: Memo<Plot>, zoom: Memo<Option<Zoom>>) -> impl IntoView {
    let toast = Toast::current();
    let export = move |format: &'static str| {
        let plot = plot.get_untracked();
        if matches!(format, "CSV" | "JSON") {
            return grid(&plot).save(format).unwrap_or_else(|cause| toast.say(cause));
        }
        let Slide { svg, size } = slide(&plot, zoom.get_untracked());
        spawn_local(async move {
            let saved = match format {
                "SVG" => browser::save_text(&format!("{}.svg", plot.name), browser::SVG, &svg),
                _ => {
                    browser::save_png(
                        &format!("{}.png", plot.name),
                        &svg,
                        (PNG_SCALE * size.0, PNG_SCALE * size.1),
                    )
                    .await
                }
            };
            if saved.is_err() {
                toast.say("The browser would not save the picture. Try another format.");
            }
        });
    };
    view! { <Menu formats=&["SVG", "PNG", "CSV", "JSON"] export /> }
}

/// Every point of `plot`, in view or not, a row each.
fn grid(plot: &Plot) -> TableData {
    let key = |axis: &Axis| axis.key.map_or_else(|| axis.label.clone(), str::to_owned);
    let points =
        || plot.series.iter().flat_map(|series| series.points.iter().map(move |point| (series, point)));
    let mut keys = vec!["label".to_owned(), key(&plot.x), key(&plot.y)];
    if points().any(|(_, point)| point.interval.is_some()) {
        keys.extend(["low", "high"].map(|end| format!("{}_{end}", key(&plot.y))));
    }
    let row = |(series, point): (&Series, &Point)| {
        let y = plot.y.name_at(point.y).map_or(point.y.into(), Value::from);
        let (low, high) = point.interval.unzip();
        let mut cells = vec![series.label.as_str().into(), point.x.into(), y, low.into(), high.into()];
        cells.truncate(keys.len());
        Row { design: point.design.or(series.design), cells }
    };
    let rows = points().filter(|(_, point)| point.y.is_finite()).map(row).collect();
    let columns = keys.iter().map(|key| Column::new(key, "", Style::Unseen)).collect();
    TableData { name: plot.name.clone(), columns, rows, ..TableData::default() }
        .with_constants(&plot.constants)
}
