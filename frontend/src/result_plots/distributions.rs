//! The distributions of U and Y at one SNR.

use fec_model::Error;
use fec_model::estimate::Estimator;
use leptos::prelude::*;

use crate::app::App;
use crate::chart_kit::{Axis, Plot, Point, Rule, Series, Stroke};
use crate::shown_designs::{Role, Shown, current_first};

/// Rarer values are off the chart.
const FLOOR: f64 = 1e-20;

/// U: the wrong PAM4 symbols of data in one inner word.
pub fn inner(app: App, snr_db: f64) -> Plot {
    let law = |estimator: &Estimator| Ok(estimator.error_weights(snr_db)?.probabilities().to_vec());
    let plot = plot(app, snr_db, |shown| shown.design.inner().is_some(), law);
    let no_inner = plot.series.is_empty().then(|| "This design has no inner code, and so no U.".to_owned());
    Plot {
        name: "u-distribution".into(),
        title: format!("U: errors left in an inner word at {snr_db:.2} dB"),
        x: Axis::count("Wrong PAM4 symbols, u").keyed("u"),
        y: Axis { label: "Pr(U = u)".into(), ..plot.y },
        message: plot.message.or(no_inner),
        ..plot
    }
}

/// Y: the wrong symbols of one outer word.
pub fn outer(app: App, snr_db: f64) -> Plot {
    let radius = app.design.get().outer().radius();
    let plot =
        plot(app, snr_db, |shown| shown.role != Role::Baseline, |estimator| outer_law(estimator, snr_db));
    Plot {
        name: "y-distribution".into(),
        title: format!("Y: errors in an outer word at {snr_db:.2} dB"),
        x: Axis::count("Wrong Reed-Solomon symbols, y").keyed("y"),
        y: Axis { label: "Pr(Y = y)".into(), ..plot.y },
        rules: vec![Rule::Vertical(f64::from(radius) + 0.5, format!("Lost beyond T = {radius}"))],
        ..plot
    }
}

/// Pr(Y = y) to well past T, and past the bulk of the distribution.
fn outer_law(estimator: &Estimator, snr_db: f64) -> Result<Vec<f64>, Error> {
    let outer = estimator.design().outer();
    let mut cap = outer.radius() as usize + 8;
    loop {
        let mut law = estimator.symbol_errors(snr_db, cap)?;
        // The last entry stands for everything from the cap up.
        if law.pop().is_none_or(|rest| rest < 1e-4) || cap >= outer.length() as usize {
            return Ok(law);
        }
        cap *= 2;
    }
}

fn plot(
    app: App,
    snr_db: f64,
    include: fn(&Shown) -> bool,
    law: impl Fn(&Estimator) -> Result<Vec<f64>, Error>,
) -> Plot {
    let link_ber = app.conditions.get().link_ber;
    let series = |shown: &Shown| {
        let law = app.data.estimate(shown.design, link_ber, &law);
        let entries =
            law.ready().into_iter().flatten().enumerate().filter(|(_, probability)| **probability >= FLOOR);
        let points = entries.map(|(count, probability)| Point::new(count as f64, *probability)).collect();
        match shown.role {
            Role::Current => Series { stroke: Stroke::Bars, ..shown.line(points) },
            _ => shown.markers(points),
        }
    };
    Plot {
        y: Axis::log("").between(FLOOR, 1.0).keyed("probability"),
        series: current_first(&app.shown.read()).filter(|shown| include(shown)).map(series).collect(),
        notes: super::notes(format!(
            "SNR {snr_db:.2} dB, link BER {}.",
            crate::format::exact_scientific(link_ber)
        )),
        constants: vec![("snr_db", snr_db), ("link_ber", link_ber)],
        message: super::missing_tables(app),
        ..Plot::default()
    }
}
