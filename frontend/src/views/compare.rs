//! The current design, the baseline and the pins, side by side.

use fec_model::link::Method;
use fec_model::report::{Report, Scenario};
use fec_model::units::Metric;
use leptos::prelude::*;
use serde_json::{Value, json};

use crate::app::App;
use crate::figure_display as figure;
use crate::format;
use crate::result_plots::{
    self,
    columns::{Columns, DISPENSABLE},
};
use crate::shown_designs::{Role, Shown, current_first};
use crate::table_data::{Column, Style, TableData};
use crate::view_parts::error_rates::ErrorRates;
use crate::view_parts::key_figures::KeyFigures;
use crate::view_parts::overlay::Overlays;
use crate::view_parts::pins::DesignList;
use crate::view_parts::second_chart::SecondChart;
use crate::widgets::TableCard;

/// The Compare view.
#[component]
pub fn Compare() -> impl IntoView {
    let app = App::current();
    view! {
        <div class="comparison">
            <ErrorRates />
            <DesignList />
        </div>
        <TableCard grid=Memo::new(move |_| table(app)) on_pick=app.picker() />
        <KeyFigures />
        <SecondChart />
        <Overlays />
    }
}

fn table(app: App) -> TableData {
    let (scenario, all) = (app.scenario.get(), app.shown.read());
    let designs: Vec<&Shown> = current_first(&all).collect();
    let report = |shown: &&Shown| (shown.design, app.data.report(shown.design, scenario).ready().cloned());
    let mut columns = Columns::of(designs.iter().map(report).collect());
    let baseline = designs.iter().position(|shown| shown.role == Role::Baseline);
    let needed = baseline.and_then(|row| columns.report(row)?.required_snr_db);

    columns.by_row(Column::new("label", "Name", Style::Text), &|row| json!(designs[row].label));
    columns.designs();
    columns.verdicts(&scenario);
    if scenario.point.is_some() {
        rates_on_the_line(&mut columns, &scenario);
    }
    columns.required_snr();
    let name = baseline
        .map(|row| {
            let unsaid = scenario.link.unsaid_beside(&designs[row].design, &designs[0].design);
            format::with_transceiver_text(designs[row].name_in_a_sentence(), unsaid)
        })
        .unwrap_or_default();
    columns.versus(&name, &|row| needed.filter(|_| Some(row) != baseline));
    columns.penalty();
    for each in [figure::GAP, figure::GAP_WITH_PAD] {
        columns.figure_if(each, scenario.link.is_awgn());
    }
    for each in [
        figure::PRE_FEC_BER,
        figure::CODING_GAIN,
        figure::RATE,
        figure::COMPLEXITY,
        figure::LATENCY,
        figure::BLOCK_TIME,
    ] {
        columns.figure_if(each, true);
    }
    columns.by_report(Column::new("note", "", Style::Unseen), &|report| json!(report.note));
    if (0..designs.len())
        .any(|row| columns.report(row).is_some_and(|report| report.method == Method::Sampled))
    {
        columns.by_report(Column::new("method", "", Style::Unseen), &|report| json!(report.method));
    }

    let (message, notice) = result_plots::missing(app, &designs);
    let mut remarks: Vec<String> = message.into_iter().chain(notice.map(|notice| notice.text)).collect();
    remarks.extend(notes(&designs, &columns));
    let reports = (0..designs.len()).filter_map(|row| columns.report(row));
    remarks.extend(
        scenario.point.and_then(|point| point.different_lines(reports)).as_deref().map(format::sentence),
    );
    let line = scenario.point_text().map(|point| format!("; your line has {point}")).unwrap_or_default();
    TableData {
        name: "comparison".into(),
        title: format!("Side by side at {scenario}{line}"),
        message: (!remarks.is_empty()).then(|| remarks.join(" ")),
        ..columns.table()
    }
    .showing_at_most(12, &DISPENSABLE)
    .with_constants(&result_plots::scenario_constants(&scenario))
    .with_constants(&[("payload_gbps", scenario.payload_gbps.unwrap_or(f64::NAN))])
}

/// The error rates at the operating point. The one in the target's unit is shown, and files have them all.
fn rates_on_the_line(columns: &mut Columns, scenario: &Scenario) {
    let rate = |metric: Metric, report: &Report| -> Value {
        match metric {
            Metric::Cer => report.cer,
            Metric::Flr => report.flr,
            Metric::Ber => report.ber,
            _ => report.fer,
        }
        .into()
    };
    for metric in Metric::ALL {
        let style = if metric == scenario.metric { Style::ErrorRate } else { Style::Unseen };
        let column = Column::new(metric.name(), format!("{} on your line", metric.label()), style);
        columns.by_report(column.added(), &|report| rate(metric, report));
    }
    columns.by_report(Column::new("snr_db", "", Style::Unseen).added(), &|report| json!(report.snr_db));
    columns.by_report(Column::new("line_ber", "", Style::Unseen), &|report| json!(report.line_ber));
}

/// Each note of the reports once, with the designs that it is about.
fn notes(designs: &[&Shown], columns: &Columns) -> Vec<String> {
    let mut notes: Vec<(&str, Vec<&str>)> = Vec::new();
    for (row, shown) in designs.iter().enumerate() {
        let Some(note) = columns.report(row).and_then(|report| report.note.as_deref()) else { continue };
        match notes.iter_mut().find(|(known, _)| *known == note) {
            Some((_, labels)) => labels.push(&shown.label),
            None => notes.push((note, vec![&shown.label])),
        }
    }
    notes.into_iter().map(|(note, labels)| format!("{}: {note}.", labels.join(", "))).collect()
}
