//! Required SNR against the BER of the electrical links.

use fec_model::design::Design;
use fec_model::report::Conditions;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::{Axis, Plot, Point, Rule};
use crate::{figure_display, format};

/// The powers of ten at the ends of the axis.
const DECADES: (i32, i32) = (-8, -3);
/// The link BERs of one decade.
const DIGITS: [f64; 9] = [1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.0];
const HALVINGS: usize = 4;

/// One curve for each shown design. It ends where the link alone puts the target out of reach.
pub fn plot(app: App) -> Plot {
    let conditions = app.conditions.get();
    let series =
        app.shown.read().iter().map(|shown| shown.line(points(app, shown.design, conditions))).collect();
    let target = super::target(conditions.metric, conditions.target);
    let mut constants = super::constants(&conditions);
    constants.retain(|(key, _)| *key != "link_ber");
    Plot {
        name: "snr-vs-link-ber".into(),
        title: "Required SNR against link BER".into(),
        x: Axis::log("BER of the electrical links")
            .between(10f64.powi(DECADES.0), 10f64.powi(DECADES.1))
            .keyed("link_ber"),
        y: figure_display::REQUIRED_SNR.axis(),
        series,
        rules: vec![Rule::Vertical(
            conditions.link_ber,
            format!("Link BER {}", format::exact_scientific(conditions.link_ber)),
        )],
        notes: super::notes(format!(
            "Target {target}. Link errors are independent, and bypass the inner decoder. A curve \
             ends where the target goes out of reach."
        )),
        constants,
        message: super::missing_tables(app),
        notice: None,
    }
}

fn points(app: App, design: Design, conditions: Conditions) -> Vec<Point> {
    let point = |link_ber| {
        let report = app.data.report(design, Conditions { link_ber, ..conditions });
        Some(Point::new(link_ber, report.ready()?.required_snr_db?))
    };
    let in_decade = |decade| DIGITS.map(|digit| format::six_digits(digit * 10f64.powi(decade)));
    let mut points: Vec<Point> = Vec::new();
    let mut unreached = None;
    for link_ber in (DECADES.0..DECADES.1).flat_map(in_decade).chain([10f64.powi(DECADES.1)]) {
        match point(link_ber) {
            Some(reached) => points.push(reached),
            None if points.is_empty() => {}
            None => {
                unreached = Some(link_ber);
                break;
            }
        }
    }
    // The curve ends in a wall, which a few halvings trace.
    for _ in 0..HALVINGS {
        let Some((last, beyond)) = points.last().zip(unreached) else { break };
        let between = format::six_digits(f64::midpoint(last.x, beyond));
        match point(between) {
            Some(reached) => points.push(reached),
            None => unreached = Some(between),
        }
    }
    if let Some((last, beyond)) = points.last_mut().zip(unreached) {
        last.note = Some(format!("Out of reach by {}", format::scientific(beyond)));
    }
    points
}
