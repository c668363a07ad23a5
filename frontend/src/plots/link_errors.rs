//! Required SNR against the BER of the electrical links.

use fec_model::design::Design;
use fec_model::report::Conditions;
use leptos::prelude::*;

use crate::app::App;
use crate::chart::{Axis, Plot, Point, Rule};
use crate::{figures, format};

/// The powers of ten at the ends of the axis.
const DECADES: (i32, i32) = (-8, -3);

/// One curve for each shown design. It ends where the link alone puts the target out of reach.
pub fn plot(app: App) -> Plot {
    let conditions = app.conditions.get();
    let series =
        app.cast.read().iter().map(|shown| shown.line(points(app, shown.design, conditions))).collect();
    let target = super::target(conditions.metric, conditions.target);
    let mut constants = super::constants(&conditions);
    constants.retain(|(key, _)| *key != "link_ber");
    Plot {
        name: "snr-vs-link-ber".into(),
        title: "Required SNR against link BER".into(),
        x: Axis::log("BER of the electrical links")
            .between(10f64.powi(DECADES.0), 10f64.powi(DECADES.1))
            .keyed("link_ber"),
        y: figures::REQUIRED_SNR.axis(),
        series,
        rules: vec![Rule::Vertical(
            conditions.link_ber,
            format!("Link BER {}", format::exact_scientific(conditions.link_ber)),
        )],
        notes: super::notes(format!(
            "Target {target}. Link errors are independent, and bypass the inner decoder. A curve ends where the target goes out of reach."
        )),
        constants,
        message: super::missing_tables(app),
    }
}

fn points(app: App, design: Design, conditions: Conditions) -> Vec<Point> {
    let digits = |decade| {
        [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]
            .map(|digit| format::six_digits(digit * 10f64.powi(decade)))
    };
    let mut points: Vec<Point> = Vec::new();
    for link_ber in (DECADES.0..=DECADES.1).flat_map(digits).take_while(|ber| *ber <= 10f64.powi(DECADES.1)) {
        let report = app.data.report(design, Conditions { link_ber, ..conditions });
        match (report.ready().and_then(|report| report.required_snr_db), points.last_mut()) {
            (Some(snr_db), _) => points.push(Point::new(link_ber, snr_db)),
            (None, Some(last)) => {
                last.note = Some(format!("Out of reach from {}", format::short_scientific(link_ber)));
                break;
            }
            (None, None) => {}
        }
    }
    points
}
