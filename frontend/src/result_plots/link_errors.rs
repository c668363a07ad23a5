//! Required SNR against the BER of the electrical links.

use fec_model::design::Design;
use fec_model::report::Scenario;
use fec_model::settings::LINK_BER;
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
pub fn plot(app: App) -> Memo<Plot> {
    // The curves are the same whatever link BER and operating point the user has.
    let others = Memo::new(move |_| with_link_ber(app.scenario.get().with_point(None), 0.0));
    let series = Memo::new(move |_| {
        app.shown
            .read()
            .iter()
            .map(|shown| shown.line(points(app, shown.design, others.get())))
            .collect::<Vec<_>>()
    });
    Memo::new(move |_| {
        let (scenario, designs) = (app.scenario.get(), app.shown.read());
        let link_ber = scenario.link.link_ber;
        let mut constants = super::scenario_constants(&scenario);
        constants.retain(|(key, _)| *key != LINK_BER.key);
        let (message, notice) = super::missing(app, &designs.iter().collect::<Vec<_>>());
        Plot {
            name: "snr-vs-link-ber".into(),
            title: "Required SNR against electrical BER".into(),
            x: Axis::log("BER of the electrical links")
                .between(10f64.powi(DECADES.0), 10f64.powi(DECADES.1))
                .keyed(LINK_BER.key),
            y: figure_display::REQUIRED_SNR.axis(),
            series: series.get(),
            rules: vec![Rule::Vertical(
                link_ber,
                format!("Electrical BER {}", format::exact_scientific(link_ber)),
            )],
            notes: vec![format!(
                "{} at {}. Electrical errors bypass the inner decoder. A curve ends where the target goes out of reach.",
                super::modulations(app.shown.read().iter()),
                super::all_but(&scenario, LINK_BER.key)
            )],
            constants,
            message,
            notice,
        }
    })
}

fn with_link_ber(mut scenario: Scenario, link_ber: f64) -> Scenario {
    scenario.link.link_ber = link_ber;
    scenario
}

fn points(app: App, design: Design, scenario: Scenario) -> Vec<Point> {
    let point = |link_ber| {
        let report = app.data.report(design, with_link_ber(scenario, link_ber));
        let report = report.ready()?;
        let range = || Some(Point::new(link_ber, 0.0).within(report.required_snr_range_db()?));
        report.required_snr_db.map(|snr_db| Point::new(link_ber, snr_db)).or_else(range)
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
    // The curve ends almost vertically, so a few bisections find its last points.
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
