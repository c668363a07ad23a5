//! Required SNR against complexity, as a chart and as a table.

use std::sync::Arc;

use fec_model::choose::{Choice, Role};
use fec_model::design::{Design, Modulation};
use fec_model::report::{Report, Scenario};
use fec_model::settings::ALL;
use fec_model::units;
use leptos::prelude::*;

use super::picks::pin;
use crate::app::App;
use crate::chart_kit::{Axis, Bound, Chart, Ink, Marker, Plot, Point, Rule, Series, Stroke};
use crate::figure_display::{COMPLEXITY, REQUIRED_SNR};
use crate::state::budget::Budget;
use crate::view_parts::ranked::ranked_table;
use crate::view_parts::setting::keyed_control;
use crate::widgets::{Label, Segments, TableCard, Toast};
use crate::{format, result_plots};

const CLICK: Label = Label::new(
    "Clicking a point",
    "Loading makes a design the one that the other views show. Pinning adds it to their charts and to Compare.",
);
/// How far the chart reaches above the user's line or the best design, in dB, before any zoom.
const HEADROOM_DB: f64 = 3.0;

/// The chart and the table, linked by the pointer.
pub fn chart_and_table(app: App, choice: Memo<Arc<Choice>>) -> (AnyView, AnyView) {
    let toast = Toast::current();
    let (pointed, click) = (RwSignal::new(None), RwSignal::new("load".to_owned()));
    let on_pick = Callback::new(move |design: Design| match click.get_untracked().as_str() {
        "pin" => pin(app, toast, design),
        _ => {
            app.load(design);
            toast.say(format!("Loaded {design}. Explore shows it."));
        }
    });
    let clicks =
        [("load", "Loads"), ("pin", "Pins")].map(|(key, text)| (key.to_owned(), text.to_owned())).to_vec();
    // The conditions are read untracked, as the answer changes whenever they do.
    let table = Memo::new(move |_| {
        let mut table = ranked_table(
            "choice",
            "The least SNR for each complexity",
            choice.get().listed(),
            &app.scenario.get_untracked(),
        );
        // The best designs come first, as the simplest ones seldom meet the target on the user's line.
        table.rows.reverse();
        table.message =
            table.rows.is_empty().then(|| "No design within the budget meets the target.".to_owned());
        table
    });
    let count = move || {
        format!(
            "{} of the curve's {} designs.",
            table.read().rows.len(),
            format::grouped(choice.read().whole_curve as u64)
        )
    };
    let plot = Memo::new(move |_| plot(&choice.get(), &app.scenario.get_untracked(), app.design.get()));
    let chart = view! {
        <Chart plot on_pick pointed>
            <Segments label=CLICK options=clicks value=click choose=move |text| click.set(text) />
        </Chart>
    };
    let table = view! {
        <TableCard grid=table current=app.design on_pick pointed>
            <div class="options">
                <p class="hint">{count} " Overhead and latency count padding."</p>
                {keyed_control(Budget::key(&ALL), &ALL)}
            </div>
        </TableCard>
    };
    (chart.into_any(), table.into_any())
}

/// A design's point. A design with only a range is drawn at the upper end, by which it is ranked.
fn point(report: &Report) -> Option<Point> {
    let point = Point::of(report.design, report.complexity, snr_db(Some(report))?);
    let (interval, note) = (report.required_snr_range_db(), report.verdict.as_deref().map(format::sentence));
    Some(Point { interval, note, bound: interval.map(|_| Bound::Below), ..point })
}

fn snr_db(report: Option<&Report>) -> Option<f64> {
    report?.required_snr_db.or(report?.required_snr_at_most_db)
}

/// The markers of each design that the answer names, with no points yet.
fn named(choice: &Choice) -> Vec<(Series, &Report)> {
    let marked = choice.by_design().into_iter().enumerate().map(|(index, roles)| {
        let (named, titles) =
            (roles[0], roles.iter().map(|named| named.title.as_str()).collect::<Vec<_>>().join(" · "));
        let label = if named.fits { titles } else { format!("{titles} (outside the budget)") };
        let ink = if named.role == Role::Reference { Ink::Muted } else { Ink::Series(index) };
        (Series::markers(label, ink, Marker::nth(index), Vec::new()), &named.report)
    });
    marked.collect()
}

/// The channel's loss, with the Nyquist frequencies of the designs that the answer names.
pub fn loss_chart(app: App, choice: Memo<Arc<Choice>>) -> AnyView {
    let plot = Memo::new(move |_| {
        let choice = choice.get();
        let marks = named(&choice)
            .into_iter()
            .map(|(series, report)| Series { design: Some(report.design), ..series });
        result_plots::channel::plot(&app.scenario.get_untracked(), marks.collect())
    });
    view! { <Chart plot /> }.into_any()
}

/// One curve for each modulation, as a design on one need not beat the simpler designs on another.
fn curves(choice: &Choice) -> Vec<Series> {
    let on = |modulation: Modulation| {
        choice.curve.iter().filter(move |report| report.design.modulation() == modulation)
    };
    let used: Vec<_> =
        Modulation::ALL.iter().copied().filter(|&modulation| on(modulation).next().is_some()).collect();
    let curve = |(&modulation, ink): (&Modulation, Ink)| {
        let label = if used.len() > 1 {
            format!("{modulation}, within the budget")
        } else {
            "Within the budget".to_owned()
        };
        Series::line(label, ink, Stroke::Solid, on(modulation).filter_map(point).collect())
            .marked(Marker::Circle, 1.9)
            .stepped()
    };
    used.iter().zip([Ink::Accent, Ink::Text, Ink::Series(3), Ink::Series(4)]).map(curve).collect()
}

fn plot(choice: &Choice, scenario: &Scenario, current: Design) -> Plot {
    let mut series = curves(choice);
    for (markers, report) in named(choice) {
        let with_error =
            |point: Point| report.required_snr_std_db.map_or(point.clone(), |error| point.with_error(error));
        series.extend(point(report).map(|point| Series { points: vec![with_error(point)], ..markers }));
    }
    let loaded = choice.curve.iter().find(|report| report.design == current).and_then(point);
    series.extend(loaded.map(|point| Series::markers("Loaded", Ink::Text, Marker::Star, vec![point])));

    // One Eb/N0 is a different SNR for each design, because their rates differ, so it cannot be drawn as one line.
    let line = scenario.point.filter(|point| point.axis != units::Axis::EbN0);
    let line_db = line.and_then(|_| choice.named.iter().find_map(|named| named.report.snr_db));
    let mut rules: Vec<_> = line
        .zip(line_db)
        .map(|(point, db)| Rule::Horizontal(db, format!("Your line: {point}")))
        .into_iter()
        .collect();
    let spare = line_db.zip(choice.least_margin_db.filter(|margin| *margin > 0.0));
    rules.extend(spare.map(|(db, margin)| Rule::Horizontal(db - margin, format!("{margin} dB to spare"))));

    let high = snr_db(choice.curve.last()).map(|best| best.max(line_db.unwrap_or(best)) + HEADROOM_DB);
    let notes = [choice.question.clone(), choice.scope.clone()];
    Plot {
        name: "choice".to_owned(),
        title: format!("Required SNR against complexity, for {}", scenario.target_text()),
        x: COMPLEXITY.axis(),
        y: Axis {
            high: high.filter(|high| snr_db(choice.curve.first()) > Some(*high)),
            ..REQUIRED_SNR.axis()
        },
        series,
        rules,
        notes: [&notes[..], &choice.caveats].concat(),
        constants: result_plots::scenario_constants(scenario),
        ..Plot::default()
    }
}
