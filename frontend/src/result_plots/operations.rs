//! Where the complexity goes.

use fec_model::cost::{self, Item, Stage};
use fec_model::design::Design;
use serde_json::json;

use crate::chart_kit::{Axis, Plot, Point, Series, Stroke};
use crate::shown_designs::{Role, Shown, current_first};
use crate::table_data::{Column, Row, Style, TableData};

/// Bars for the current design's steps of decoding, and markers for the other shown designs.
pub fn plot(designs: &[Shown]) -> Plot {
    let mut steps: Vec<Item> = Vec::new();
    for item in designs.iter().rev().flat_map(|shown| cost::items(&shown.design)) {
        if steps.iter().all(|known| known.name != item.name) {
            steps.push(item);
        }
    }
    steps.sort_by_key(|item| item.stage == Stage::Outer);
    let names: Vec<&str> = steps.iter().rev().map(|item| item.name).collect();
    let series = |shown: &Shown| {
        let point = |item: &Item| {
            Some(Point::new(item.per_bit, names.iter().position(|name| *name == item.name)? as f64))
        };
        let points = cost::items(&shown.design).iter().filter_map(point).collect();
        if shown.role == Role::Current {
            Series { stroke: Stroke::Bars, ..shown.line(points) }
        } else {
            shown.markers(points)
        }
    };
    Plot {
        name: "operations".into(),
        title: "Where the complexity goes".into(),
        x: Axis { low: Some(0.0), ..Axis::linear("Operations per data bit").keyed("per_bit") },
        series: current_first(designs).map(series).collect(),
        y: Axis { label: String::new(), ..Axis::named(names).keyed("step") },
        notes: vec![
            "Worst-case elementary operations of each step of decoding, by the formula of Sukmadji and Kschischang. The receiver \
             is not counted."
                .into(),
        ],
        ..Plot::default()
    }
}

/// The same steps of one design, in numbers.
pub fn grid(design: Design) -> TableData {
    let total = cost::complexity(&design);
    let row = |name: &str, per_word: Option<u32>, per_bit: f64| Row {
        design: Some(design),
        cells: vec![json!(name), json!(per_word), json!(per_bit), json!(100.0 * per_bit / total)],
    };
    let items = cost::items(&design);
    TableData {
        name: "steps".into(),
        title: "Operations of this design".into(),
        columns: vec![
            Column::new("step", "Step", Style::Text),
            Column::new("per_word", "Per inner or RS word", Style::Count),
            Column::new("per_bit", "Per data bit", Style::Fixed(3)),
            Column::new("share_percent", "Share (%)", Style::Fixed(1)),
        ],
        rows: items
            .iter()
            .map(|item| row(item.name, Some(item.per_word), item.per_bit))
            .chain([row("Total", None, total)])
            .collect(),
        message: None,
    }
}
