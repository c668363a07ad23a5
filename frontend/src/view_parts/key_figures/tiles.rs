//! The six large figures, each with its difference from the baseline and one more line.

use fec_model::figures;
use fec_model::report::Report;
use leptos::prelude::*;

use super::{entry, value};
use crate::app::App;
use crate::figure_display::*;
use crate::table_data::Style;
use crate::{format, shown_designs};

/// The line under a figure's difference.
type Remark = fn(&Report) -> Option<String>;

/// The tiles. On a link that is not ideal, the penalty or the loss takes the place of the gap.
#[component]
pub fn Tiles(is_ideal: Memo<bool>, has_loss: Memo<bool>) -> impl IntoView {
    let app = App::current();
    let design = app.slice(|state| Some(state.baseline()).filter(|baseline| *baseline != state.design));
    let name = app.slice(|state| {
        let name = shown_designs::name_of(state, &state.baseline()).unwrap_or("baseline".into());
        crate::format::with_transceiver_text(
            name,
            state.scenario.link.unsaid_beside(&state.baseline(), &state.design),
        )
    });
    let baseline = Memo::new(move |_| app.data.report(design.get()?, app.scenario.get()).ready().cloned());
    let tile = move |figure: Figure, remark: Remark| {
        let compared =
            move || versus(figure, app.report.read().ready()?, baseline.read().as_ref()?, &name.read());
        let lines = view! {
            <dd data-versus=figure.key>{compared}</dd>
            <dd>{move || remark(app.report.read().ready()?)}</dd>
        };
        let value = Signal::derive(move || range(figure, app).unwrap_or_else(|| value(app, figure)));
        entry(figure.label(), figure.key, figure.unit, value, Some(lines.into_any()))
    };
    let second = move || match is_ideal.get() {
        true => tile(GAP, |report| with_pad(GAP_WITH_PAD, report)),
        false if has_loss.get() => {
            tile(NYQUIST_LOSS, |report| Some(format!("post-cursor {}", SLICER_ISI.text(report)?)))
        }
        false => tile(PENALTY, |report| {
            Some(format!("ideal link {} dB", format::fixed(report.required_snr_db? - report.penalty_db?, 2)))
        }),
    };
    view! {
        <dl class="tiles">
            {tile(REQUIRED_SNR, certainty)} {second}
            {tile(PRE_FEC_BER, |report| Some(format!("for {}", report.scenario().target_text())))}
            {tile(RATE, |report| with_pad(RATE_WITH_PAD, report))} {tile(COMPLEXITY, |_| None)}
            {tile(LATENCY, |report| with_pad(LATENCY_WITH_PAD, report))}
        </dl>
    }
    .into_any()
}

/// The required SNR as a range, if the sample gives no single value. A dash replaces "to", so that it fits the tile.
fn range(figure: Figure, app: App) -> Option<String> {
    let text = app.report.read().ready()?.required_snr_range_text();
    text.filter(|_| figure.key == REQUIRED_SNR.key).map(|text| text.replace(" to ", "–"))
}

fn certainty(report: &Report) -> Option<String> {
    match (report.required_snr_std_db, report.required_snr_at_least_db) {
        (Some(0.0), _) => Some("exact, not sampled".to_owned()),
        (Some(error), _) => {
            // A leading 1 gets a second digit, or 0.014 would read 0.01.
            let decimals = (-(error / 2.0).log10()).ceil().clamp(2.0, 4.0) as usize;
            Some(format!("±{} dB std. error", format::fixed(error.max(1e-4), decimals)))
        }
        (None, at_least) => at_least.map(|_| "95% range".to_owned()),
    }
}

fn with_pad(figure: Figure, report: &Report) -> Option<String> {
    Some(format!("{} with padding", figure.text(report)?))
}

/// A figure's difference from the baseline's, or the baseline's value if there is no difference to give.
fn versus(figure: Figure, ours: &Report, baseline: &Report, name: &str) -> Option<String> {
    let Some(difference) = ours.minus(baseline).figure(figures::Figure::find(figure.key)?) else {
        return Some(format!("{name}: {} {}", figure.text(baseline)?, figure.unit).trim_end().to_owned());
    };
    if difference == 0.0 {
        return Some(format!("same as {name}"));
    }
    let error = ours.required_snr_std_db.zip(baseline.required_snr_std_db).map(|(a, b)| a.hypot(b));
    if figure.is_sampled() && error.is_some_and(|error| difference.abs() < 2.0 * error) {
        return Some(format!("within error of {name}"));
    }
    let text = match figure.style_within(error) {
        Style::Fixed(decimals) => format::signed(difference, decimals),
        _ => format::signed_count(difference as i64),
    };
    Some(format!("{text}{} vs {name}", if figure.is_sampled() { " dB" } else { "" }))
}
