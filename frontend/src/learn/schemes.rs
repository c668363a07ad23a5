//! Lesson 5: MLC against BICM, on one matched pair and on the fronts.

use std::sync::Arc;

use fec_model::design::Design;
use fec_model::report::{Conditions, Report};
use fec_model::search::{Family, Front, Query};
use leptos::prelude::*;

use super::Lesson;
use super::parts::{caption, chart, figure, group, slider, watch};
use crate::app::App;
use crate::chart_kit::{Axis, Ink, Plot, Point, Rule, Series, Stroke};
use crate::data::Load;
use crate::figure_display::{COMPLEXITY, GAP, LATENCY, RATE, REQUIRED_SNR, STANDARD_ERROR};
use crate::shown_designs::{Role, Shown};
use crate::state::Rate;
use crate::state::lessons::LessonSetting;
use crate::widgets::Label;
use crate::{format, result_plots};

pub const LESSON: Lesson = Lesson {
    tab: "MLC or BICM",
    title: "Why MLC beats BICM",
    text: "<p>The table has two designs with the same outer code and as many parity bits. BICM puts both bits of each \
        symbol through Chase-II, MLC only the LSB. Both face much the same errors, but MLC's word is about <b>half as \
        long</b>, so it takes fewer operations for each data bit. That count is the <b>complexity</b>.</p>\
        <p>Work saved can be spent on a larger <var>J</var> or <var>t</var>. No code of a given rate works below a \
        certain SNR, the <b>Shannon limit</b>, and a design's <b>gap</b> is how much more it needs. The curves show the \
        smallest gap for each complexity.</p>\
        <p>This holds for white Gaussian noise. An error of two levels keeps the LSB, so MLC's inner code cannot see it.</p>\
        <p class='try'>Read MLC's gap at a budget of 25 operations. Then raise the budget until BICM is as good.</p>",
    show,
};

/// BICM, then MLC: 120 bits of data and 8 of parity in an inner word of either.
const PAIR: [&str; 2] =
    ["scheme=bicm&M=12&N=544&T=15&n=128&t=1&J=4", "scheme=mlc&M=12&N=544&T=15&n=68&t=1&J=4"];
const BUDGET: Label = Label::new(
    "Budget",
    "The most decoder operations for each data bit. The legend has each scheme's smallest gap within it.",
);

fn pair() -> [Design; 2] {
    PAIR.map(|text| text.parse().expect("both designs are valid"))
}

fn reports(app: App) -> [Load<Report>; 2] {
    pair().map(|design| app.data.report(design, Conditions::default().into()))
}

/// The front of one scheme, at the rate and under the latency cap of the default search.
fn front(app: App, family: Family) -> Load<Arc<Front>> {
    let query = Query::default();
    let rate = Rate::holding(query.rate).expect("the default rate is shipped");
    app.data.front_for_cap(rate, family, query.max_latency_bits)
}

fn show() -> AnyView {
    let (app, budget) = (App::current(), watch(LessonSetting::Budget));
    let control =
        group("options", vec![slider(BUDGET, LessonSetting::Budget, |budget| format!("{budget} ops/bit"))]);
    group(
        "stack schemes",
        vec![
            group("card", vec![caption(Box::new(move || comparison(app))), control]),
            group(
                "columns",
                vec![chart(Box::new(operations)), chart(Box::new(move || fronts(app, budget.get())))],
            ),
        ],
    )
}

/// A table of the pair's figures, and a sentence on their difference.
fn comparison(app: App) -> String {
    let (reports, conditions) = (reports(app), Conditions::default());
    let [first, _] = pair();
    let mut html = format!(
        "<table class='pair'><tr><th>Under {}×{}, at {}</th>",
        first.outer_words(),
        first.outer(),
        result_plots::target(conditions.metric, conditions.target)
    );
    for inner in pair().iter().filter_map(Design::inner) {
        html += &format!("<th scope='col'>{} {inner}</th>", inner.scheme());
    }
    for each in [RATE, LATENCY, REQUIRED_SNR, STANDARD_ERROR, COMPLEXITY] {
        html += &format!("</tr><tr><th scope='row'>{}</th>", each.title());
        for report in &reports {
            html += &format!("<td>{}</td>", figure(report, each.style, each.of));
        }
    }
    html += "</tr></table><p class='story'>";
    if let [Load::Ready(bicm), Load::Ready(mlc)] = &reports
        && let change = mlc.minus(bicm)
        && let Some(snr_db) = change.required_snr_db
    {
        let [bicm_db, mlc_db] = [bicm, mlc].map(|report| report.required_snr_std_db.unwrap_or(0.0));
        let error_db = bicm_db.hypot(mlc_db);
        html += &format!(
            "From BICM to MLC, the complexity changes by <b>{} ops/bit</b>, and the required SNR by \
             <span>{} ± {error_db:.2} dB</span>.",
            format::signed(change.complexity, 1),
            format::signed(snr_db, 2)
        );
    }
    html + "</p>"
}

fn operations() -> Plot {
    let [bicm, mlc] = pair();
    let shown = |design, role, label: &str| Shown { design, role, label: label.to_owned() };
    let plot = result_plots::operations::plot(&[
        shown(mlc, Role::Pin(0), "MLC"),
        shown(bicm, Role::Current, "BICM"),
    ]);
    Plot { name: "learn-operations".into(), title: "The pair's work, step by step".into(), ..plot }
}

/// The chart of each scheme's front.
fn fronts(app: App, budget: f64) -> Plot {
    let query = Query::default();
    let cap = query.max_latency_bits;
    let mut plot = Plot {
        name: "learn-fronts".into(),
        title: format!("Fronts at rate {}, ≤ {}", query.rate, format::kilobits(cap as f64)),
        x: Axis { low: Some(0.0), ..COMPLEXITY.axis() },
        y: GAP.axis(),
        rules: vec![Rule::Vertical(budget, format!("{budget} ops/bit"))],
        notes: result_plots::notes(format!(
            "Pareto-efficient designs at {}.",
            result_plots::fronts::scope(&query)
        )),
        constants: result_plots::constants(&Conditions::default()),
        ..Plot::default()
    };
    for (family, name, ink, stroke) in [
        (Family::Bicm, "BICM", Ink::Accent, Stroke::Dashed),
        (Family::Mlc, "MLC", Ink::Series(0), Stroke::Bold),
    ] {
        let front = front(app, family);
        plot.message = plot.message.or(front.status_text("the fronts"));
        let Some(front) = front.ready() else { continue };
        let mut series = Series::line(name, ink, stroke, Vec::new()).stepped();
        for member in front.cut(cap) {
            series.points.push(Point::of(member.design, member.complexity, member.gap_db));
        }
        if let Some(best) = front.best(cap, budget) {
            series.label += &format!(": {:.2} dB within {budget} ops/bit", best.gap_db);
        }
        plot.series.push(series);
    }
    plot
}
