//! The distributions of U and Y at one SNR.

use fec_model::Error;
use fec_model::estimate::Estimator;
use fec_model::link::Method;
use fec_model::units::Metric;
use leptos::prelude::*;

use super::histogram;
use crate::app::App;
use crate::chart_kit::{Axis, Bound, Ink, Marker, Notice, Plot, Point, Rule, Series, Stroke};
use crate::data::Load;
use crate::shown_designs::{Role, Shown, current_first};

/// Rarer values are off the chart.
const FLOOR: f64 = 1e-20;

/// U: the wrong PAM4 symbols of data in one inner word.
pub fn inner(app: App, snr_db: f64) -> Plot {
    let law = |estimator: &Estimator| Ok(estimator.error_weights(snr_db)?.probabilities().to_vec());
    let link = app.scenario.read().link;
    let has_u = |shown: &Shown| link.method(&shown.design) == Ok(Method::Table);
    let plot = plot(app, snr_db, &has_u, &law);
    let no_inner = app.design.get().inner().is_none() && plot.series.is_empty();
    let no_inner = no_inner.then(|| "This design has no inner code, and so no U.".to_owned());
    let designs = app.shown.read();
    let sampled = designs
        .iter()
        .filter(|shown| shown.design.inner().is_some() && link.method(&shown.design) == Ok(Method::Sampled));
    let sampled: Vec<&str> = sampled.map(|shown| shown.label.as_str()).collect();
    let no_u = (!sampled.is_empty()).then(|| {
        Notice::new(format!(
            "No U for {}: on a sampled link, and on any modulation but PAM4, wrong outer symbols are counted directly.",
            sampled.join(", ")
        ))
    });
    Plot {
        name: "u-distribution".into(),
        title: format!("U: errors left in an inner word at {snr_db:.2} dB"),
        x: Axis::count("Wrong PAM4 symbols, u").keyed("u"),
        y: Axis { label: "Pr(U = u)".into(), ..plot.y },
        message: plot.message.or(no_inner),
        notice: no_u.or(plot.notice),
        ..plot
    }
}

/// The codeword error histogram: how many of one minute's words have Y wrong symbols. If the user has loaded a port, it
/// is for that port's number of words, and shows its counts too.
pub fn codeword_histogram(app: App, snr_db: f64) -> Plot {
    let mut plot = outer(app, snr_db);
    let (port, code) = (app.port.get().filter(|port| port.words > 0), app.design.get().outer());
    let scenario = app.scenario.get();
    let a_minute = 60.0 * code.words_a_second(scenario.payload_gbps.unwrap_or_default());
    let words = port.as_ref().map_or(a_minute, |port| port.words as f64);
    plot.series.iter_mut().flat_map(|series| &mut series.points).for_each(|point| point.y *= words);
    let among = match &port {
        Some(_) => "the port's measuring time".to_owned(),
        None => format!("1 min at {}", scenario.payload_text().unwrap_or_default()),
    };
    plot.series.extend(port.map(|port| {
        let (filled, _) = histogram::counted(&port.bin_figures());
        Series::markers(format!("{}, measured", port.label), Ink::Series(0), Marker::Circle, filled)
            .known_as("Measured")
    }));
    plot.notes[0] += &format!(" The counts are for {words:.2e} codewords.");
    plot.constants.push(("all_words", words.round()));
    let y = Axis::log(format!("Codewords in {among}")).between(FLOOR * words, 2.0 * words).keyed("words");
    Plot {
        name: "codeword-histogram".into(),
        title: format!("Codeword error histogram at {snr_db:.2} dB"),
        y,
        ..plot
    }
}

/// Y: the wrong symbols of one outer word.
pub fn outer(app: App, snr_db: f64) -> Plot {
    let radius = app.design.get().outer().radius();
    let mut plot =
        plot(app, snr_db, &|shown| shown.role != Role::Baseline, &|estimator| outer_law(estimator, snr_db));
    let link = app.scenario.read().link;
    let mut unresolved = Vec::new();
    for series in &mut plot.series {
        let Some(design) = series.design.filter(|design| link.method(design) == Ok(Method::Sampled)) else {
            continue;
        };
        if app.data.estimate(design, link, |estimator| Ok(estimator.is_resolved(snr_db)))
            == Load::Ready(false)
        {
            let lost = series.points.iter_mut().filter(|point| point.x > design.outer().radius().into());
            lost.for_each(|point| point.bound = Some(Bound::Above));
            unresolved.push(series.label.clone());
        }
    }
    let tail_notice = (!unresolved.is_empty()).then(|| {
        Notice::new(format!(
            "{}: the tail rests on clusters too rare for the sample at this SNR, and may be higher.",
            unresolved.join(", ")
        ))
    });
    Plot {
        name: "y-distribution".into(),
        title: format!("Y: errors in an outer word at {snr_db:.2} dB"),
        x: Axis::count("Wrong symbols in a codeword, Y").keyed("y"),
        y: Axis { label: "Pr(Y = y)".into(), ..plot.y },
        rules: vec![Rule::Vertical(f64::from(radius) + 0.5, format!("Lost beyond T = {radius}"))],
        notice: plot.notice.or(tail_notice),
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
    include: &dyn Fn(&Shown) -> bool,
    law: &dyn Fn(&Estimator) -> Result<Vec<f64>, Error>,
) -> Plot {
    let (link, all) = (app.scenario.read().link, app.shown.read());
    let designs: Vec<&Shown> = current_first(&all).filter(|shown| include(shown)).collect();
    let (message, mut notice) = super::missing(app, &designs);
    let series = |shown: &&Shown| {
        let law = app.data.estimate(shown.design, link, |estimator| Ok(law(estimator)));
        if let Load::Ready(Err(cause)) = &law {
            notice.get_or_insert(Notice::new(format!("Nothing for {}: {cause}.", shown.label)));
        }
        let entries = law.ready().into_iter().flatten().flatten().enumerate();
        let points = entries.filter(|(_, probability)| **probability >= FLOOR);
        let points = points.map(|(count, probability)| Point::new(count as f64, *probability)).collect();
        match shown.role {
            Role::Current => Series { stroke: Stroke::Bars, ..shown.line(points) },
            _ => shown.markers(points),
        }
    };
    let series = designs.iter().map(series).collect();
    Plot {
        y: Axis::log("").between(FLOOR, 1.0).keyed("probability"),
        series,
        notes: vec![format!(
            "{} at SNR {snr_db:.2} dB, {link}.",
            super::modulations(designs.iter().copied())
        )],
        constants: [("snr_db", snr_db)]
            .into_iter()
            .chain(super::link_constants(&link, Metric::Cer))
            .collect(),
        message,
        notice,
        ..Plot::default()
    }
}
