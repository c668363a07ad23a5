//! Whether the design meets the target on the user's line, and its error rates there.

use fec_model::estimate::Estimator;
use fec_model::link::Method;
use fec_model::report::{Outcome, Report};
use fec_model::units::{Axis, Metric};
use leptos::prelude::*;

use super::{detail, entry};
use crate::app::App;
use crate::data::Load;
use crate::figure_display::{LINE_BER, LINE_SNR, MARGIN};
use crate::format;
use crate::widgets::Label;

/// The model's verdict, the margin, the line in the unit that it was not given in, and the four error rates.
#[component]
pub fn Verdict() -> impl IntoView {
    let app = App::current();
    let words = move || match (&*app.report.read(), app.scenario.get().point_text()) {
        (Load::Ready(Report { verdict: Some(verdict), .. }), Some(point)) => format!("At {point}: {verdict}"),
        (Load::Pending, Some(point)) => format!("At {point}: …"),
        _ => "No verdict: see the note below".to_owned(),
    };
    let outcome = move || match app.report.read().ready().and_then(|report| report.outcome) {
        Some(Outcome::Meets) => "meets",
        Some(Outcome::Misses) => "misses",
        _ => "open",
    };
    let is_snr = app.slice(|state| state.scenario.point.is_some_and(|point| point.axis == Axis::Snr));
    // If the CER is not resolved, this has the ends of its 95% interval, as factors on the CER.
    let interval_factors = Memo::new(move |_| {
        let (snr_db, cer) = app.report.read().ready().and_then(|report| report.snr_db.zip(report.cer))?;
        let interval = |estimator: &Estimator| {
            (!estimator.is_resolved(snr_db)).then(|| estimator.cer_interval(snr_db)).transpose()
        };
        let (low, high) =
            (*app.data.estimate(app.design.get(), app.scenario.get().link, interval).ready()?)?;
        Some((low / cer, high / cer))
    });
    let is_sampled = move || app.report.read().ready().is_some_and(|report| report.method == Method::Sampled);
    let rate = move |metric: Metric| {
        let text = move |rate: f64| match interval_factors.get() {
            Some((low, high)) if is_sampled() => {
                format!("{:.0e} to {:.0e}", low * rate, (high * rate).min(1.0))
            }
            Some(_) => format!("≥ {}", rounded(rate)),
            None => rounded(rate),
        };
        let value = move || match &*app.report.read() {
            Load::Pending => "…".to_owned(),
            report => {
                report.ready().and_then(|report| rate_in(metric, report)).map_or(format::NONE.into(), text)
            }
        };
        entry(Label::new(metric.label(), metric.definition()), metric.name(), "", Signal::derive(value), None)
    };
    view! {
        <div class="at-point" data-outcome=outcome>
            <p role="status">{words}</p>
            <dl class="details">
                {detail(MARGIN)} {move || detail(if is_snr.get() { LINE_BER } else { LINE_SNR })}
                {Metric::ALL.map(rate)}
            </dl>
        </div>
    }
    .into_any()
}

fn rate_in(metric: Metric, report: &Report) -> Option<f64> {
    match metric {
        Metric::Fer => report.fer,
        Metric::Cer => report.cer,
        Metric::Flr => report.flr,
        _ => report.ber,
    }
}

/// A rate to two digits. The curve is so steep that 0.01 dB changes the second.
fn rounded(rate: f64) -> String {
    if rate == 0.0 { "0".to_owned() } else { format!("{rate:.1e}") }
}
