//! Lesson 8: Ethernet's frame loss ratio, the required SNR, and the margin.

use fec_model::design::Design;
use fec_model::report::{OperatingPoint, Scenario};
use fec_model::units::{Axis as Unit, Metric};
use leptos::prelude::*;

use super::Lesson;
use super::parts::{caption, chart, figure, group, snr_slider, watch};
use crate::app::App;
use crate::chart_kit::{Axis, Ink, Plot, Point, Rule, Series, Stroke, known_name};
use crate::result_plots;
use crate::state::lessons::LessonSetting;
use crate::table_data::Style;

pub const LESSON: Lesson = Lesson {
    tab: "Margin",
    title: "Is it good enough?",
    text: "<p>Users do not count codewords. They count Ethernet packets, called frames, and one lost codeword destroys \
        several. The <b>frame loss ratio</b>, FLR, is the share of them that is lost: about four times the CER. \
        Ethernet allows 6e-11.</p>\
        <p>The SNR at which a design just reaches that target is its <b>required SNR</b>. What your line has beyond it is \
        the <b>margin</b>, in dB.</p>\
        <p>The curves are so steep that 0.2 dB can change the FLR a hundredfold. So engineers compare designs by their \
        margin, and keep some for heat and ageing.</p>\
        <p class='try'>Find the SNR at which KP4 alone has 0.5 dB of margin. Then find how much lower the SNR may be \
        with the inner code of 802.3dj, for the same margin.</p>",
    show,
};

const TARGET_FLR: f64 = 6e-11;

fn designs() -> [Design; 2] {
    ["kp4", "802.3dj"].map(|name| name.parse().expect("the model has this preset"))
}

fn scenario(snr_db: f64) -> Scenario {
    Scenario::default()
        .with_target(Metric::Flr, TARGET_FLR)
        .with_point(Some(OperatingPoint::new(Unit::Snr, snr_db)))
}

fn show() -> AnyView {
    let (app, snr_db) = (App::current(), watch(LessonSetting::LineSnr));
    let controls = group("options", vec![snr_slider(LessonSetting::LineSnr)]);
    group(
        "stack large",
        vec![
            group("card", vec![controls, caption(Box::new(move || table(app, snr_db.get())))]),
            chart(Box::new(move || plot(app, snr_db.get()))),
        ],
    )
}

fn table(app: App, snr_db: f64) -> String {
    let mut html = String::from(
        "<table class='modulations'><tr><th>Design</th><th>Required SNR (dB)</th><th>Margin (dB)</th><th>FLR on your line</th></tr>",
    );
    for design in designs() {
        let report = app.data.report(design, scenario(snr_db));
        html += &format!(
            "<tr><th>{}</th><td>{}</td><td><b>{}</b></td><td>{}</td></tr>",
            known_name(&design).unwrap_or_default(),
            figure(&report, Style::Fixed(2), |report| report.required_snr_db),
            figure(&report, Style::Signed(2), |report| report.margin_db),
            figure(&report, Style::RoughRate, |report| report.flr).replace('<', "&lt;"),
        );
    }
    html + "</table>"
}

fn plot(app: App, snr_db: f64) -> Plot {
    let (scenario, scale) = (scenario(snr_db), LessonSetting::LineSnr.scale());
    let curve = |(design, (ink, stroke)): (Design, (Ink, Stroke))| {
        let point = |&(snr_db, cer): &(f64, f64)| {
            Point::new(
                snr_db,
                Metric::Flr.at_cer(cer, &design, scenario.link.pcs_codewords).unwrap_or(f64::NAN),
            )
        };
        let points =
            app.data.curve(design, scenario.link).ready().map(|curve| curve.iter().map(point).collect());
        Series {
            design: Some(design),
            ..Series::line(known_name(&design).unwrap_or_default(), ink, stroke, points.unwrap_or_default())
        }
    };
    Plot {
        name: "learn-margin".into(),
        title: "Frame loss ratio against SNR".into(),
        x: Axis::linear("SNR (dB)").between(scale.low - 0.2, scale.high + 0.2).keyed("snr_db"),
        y: Axis::log("FLR").between(1e-16, 1.0).keyed("flr"),
        series: designs()
            .into_iter()
            .zip([(Ink::Muted, Stroke::Dashed), (Ink::Accent, Stroke::Bold)])
            .map(curve)
            .collect(),
        rules: vec![
            Rule::Horizontal(TARGET_FLR, format!("Target: {}", scenario.target_text())),
            Rule::Vertical(snr_db, "Your line".into()),
        ],
        notes: result_plots::notes(format!("{scenario}.")),
        ..Plot::default()
    }
}
