//! One parameter varied, the others held: gap, complexity and latency along it.

use fec_model::design::Design;
use fec_model::report::Report;
use leptos::prelude::*;
use serde_json::json;

use crate::app::App;
use crate::chart_kit::{Axis, Chart, Ink, Marker, Plot, Point, Series, Stroke};
use crate::data::Load;
use crate::design_edits::Parameter;
use crate::figure_display::{self, Figure};
use crate::state::sweep::Sweep as Swept;
use crate::table_data::{Column, Row, Style, TableData};
use crate::view_parts::key_figures::KeyFigures;
use crate::widgets::{Label, Segments, TableCard};
use crate::{result_plots, shown_designs::Role};

const SWEEP: Label = Label::new(
    "Sweep",
    "The parameter to vary. The others stay as they are, except that n, M and m move as far \
     as balance needs.",
);
const COLUMNS: [Figure; 6] = [
    figure_display::RATE,
    figure_display::REQUIRED_SNR,
    figure_display::STANDARD_ERROR,
    figure_display::GAP,
    figure_display::COMPLEXITY,
    figure_display::LATENCY,
];

/// One design along the sweep, with the swept value.
type Step = (u32, Design, Load<Report>);

/// The Sweep view.
#[component]
pub fn Sweep() -> impl IntoView {
    let app = App::current();
    let parameter = app.slice(|state| match state.sweep {
        Swept::Code(parameter) => parameter,
        Swept::Setting(_) => Parameter::TestBits,
    });
    let steps = Memo::new(move |_| {
        let step = |(value, design)| (value, design, app.data.report(design, app.conditions.get()));
        designs(parameter.get(), &app.design.get()).into_iter().map(step).collect::<Vec<Step>>()
    });
    let pointed = RwSignal::new(None);
    let chart = move |figure: Figure| {
        let plot = Memo::new(move |_| plot(app, parameter.get(), &steps.read(), figure));
        view! { <Chart plot on_pick=app.picker() pointed /> }
    };
    let options = Swept::all()
        .filter(|each| matches!(each, Swept::Code(_)))
        .map(|each| (each.key().to_owned(), each.name().to_owned()))
        .collect();
    view! {
        <KeyFigures />
        <section class="card">
            <div class="options sweeps">
                <Segments label=SWEEP options value=app.setting("sweep") choose=app.chooser("sweep") />
                <p class="hint">
                    "Click a point to load it. Most sweeps change the rate too, and each gap is to \
                     the limit at its own rate."
                </p>
            </div>
        </section>
        <div class="columns three">{[figure_display::GAP, figure_display::COMPLEXITY, figure_display::LATENCY].map(chart)}</div>
        <TableCard
            grid=Memo::new(move |_| grid(app, parameter.get(), &steps.read()))
            current=app.design
            on_pick=app.picker()
            pointed
        />
    }
}

/// The designs along the sweep, the given one among them. Long ranges are thinned or cut.
fn designs(parameter: Parameter, design: &Design) -> Vec<(u32, Design)> {
    let Some(own) = parameter.of(design) else { return Vec::new() };
    let all = parameter.values(design);
    let here = all.partition_point(|value| *value < own);
    let keep = |index: usize| match parameter {
        Parameter::OuterLength => (all.len() - 1 - index).is_multiple_of(all.len().div_ceil(40)),
        // Each n has a table of its own.
        Parameter::InnerLength => index.abs_diff(here) <= 10,
        Parameter::OuterWords => index.abs_diff(here.max(12)) <= 12,
        _ => true,
    };
    let chosen = all.iter().enumerate().filter(|(index, _)| *index == here || keep(*index));
    chosen.filter_map(|(_, value)| Some((*value, parameter.set(design, *value).ok()?))).collect()
}

fn message(parameter: Parameter, steps: &[Step]) -> Option<String> {
    let symbol = parameter.label().symbol;
    let excuse = || {
        steps
            .iter()
            .find_map(|(value, _, report)| report.excuse(&format!("the table for {symbol} = {value}")))
    };
    if steps.is_empty() {
        Some(format!("This design has no {symbol}. Choose another parameter, or another inner code."))
    } else {
        excuse()
    }
}

fn plot(app: App, parameter: Parameter, steps: &[Step], figure: Figure) -> Plot {
    let (conditions, symbol) = (app.conditions.get(), parameter.label().symbol);
    let in_kilobits = figure.key == figure_display::LATENCY.key;
    let point = |value: u32, design: Design, report: &Load<Report>| {
        let y =
            report.ready().and_then(figure.of).unwrap_or(f64::NAN) / if in_kilobits { 1000.0 } else { 1.0 };
        Point { note: Some(format!("Rate {:.4}", design.rate())), ..Point::of(design, value.into(), y) }
    };
    let along = steps.iter().map(|(value, design, report)| point(*value, *design, report)).collect();
    let mut series = vec![
        Series::line(format!("Along {symbol}"), Ink::Accent, Stroke::Solid, along)
            .marked(Marker::Circle, 3.0),
    ];
    for shown in app.shown.read().iter().filter(|shown| shown.role != Role::Baseline) {
        let own = parameter
            .of(&shown.design)
            .map(|value| point(value, shown.design, &app.data.report(shown.design, conditions)));
        series.extend(own.map(|point| shown.markers(vec![point])));
    }
    Plot {
        name: format!("{}-along-{symbol}", figure.key),
        title: format!("{} along {symbol}", figure.name.split(' ').next().unwrap_or_default()),
        x: Axis::count(symbol).keyed(symbol),
        y: if in_kilobits { figure_display::kilobit_axis() } else { figure.axis() },
        series,
        notes: result_plots::notes(format!(
            "Target {}. Only {symbol} varies; n, M and m follow as far as balance needs.",
            result_plots::conditions_text(&conditions)
        )),
        constants: result_plots::constants(&conditions),
        message: message(parameter, steps),
        ..Plot::default()
    }
}

fn grid(app: App, parameter: Parameter, steps: &[Step]) -> TableData {
    let (conditions, symbol) = (app.conditions.get(), parameter.label().symbol);
    let mut columns =
        vec![Column::new(symbol, symbol, Style::Count), Column::new("design", "Design", Style::Pick)];
    columns.extend(COLUMNS.iter().map(Figure::column));
    let row = |(value, design, report): &Step| {
        let cells = [json!(value), json!(design.to_string())]
            .into_iter()
            .chain(COLUMNS.map(|figure| figure.cell(report.ready())));
        Row { design: Some(*design), cells: cells.collect() }
    };
    let unreached =
        steps.iter().any(|(_, _, report)| report.ready().is_some_and(|report| report.gap_db.is_none()));
    TableData {
        name: "sweep".into(),
        title: format!("Along {symbol} at {}", result_plots::conditions_text(&conditions)),
        columns,
        rows: steps.iter().map(row).collect(),
        message: message(parameter, steps)
            .or(unreached
                .then(|| "A dash marks a design with no required SNR. Load it to see why.".to_owned())),
    }
    .with_constants(&result_plots::constants(&conditions))
}
