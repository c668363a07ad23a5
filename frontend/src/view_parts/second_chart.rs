//! The chart beside the error rates. Which chart that is depends on the line and the modulation.

use fec_model::design::{Design, Modulation};
use fec_model::units::Axis;
use fec_model::weights::SNR_RANGE_DB;
use leptos::prelude::*;

use super::channel::LossChart;
use super::front::Tradeoff;
use crate::app::App;
use crate::chart_kit::Chart;
use crate::result_plots::distributions;
use crate::state::State;

/// The SNR of the histogram if the design has no required SNR, in dB.
const FALLBACK_SNR_DB: f64 = 16.0;

/// Whether the fronts, which are for PAM4 on AWGN, say anything about the current design.
pub fn front_applies(state: &State) -> bool {
    state.scenario.link.is_awgn() && state.design.modulation() == Modulation::Pam4
}

/// The front, the channel's loss, or on any other line the codeword error histogram.
#[component]
pub fn SecondChart(
    #[prop(default = RwSignal::new(None))] pointed: RwSignal<Option<Design>>,
) -> impl IntoView {
    let app = App::current();
    let kind = app.slice(|state| (front_applies(state), state.scenario.link.has_loss()));
    move || match kind.get() {
        (true, _) => view! { <Tradeoff pointed /> }.into_any(),
        (_, true) => LossChart().into_any(),
        _ => {
            let (_, snr_db) = histogram_snr(app);
            view! { <Chart plot=Memo::new(move |_| distributions::codeword_histogram(app, snr_db.get())) /> }
                .into_any()
        }
    }
}

/// The range of SNRs in dB at which the current design has a histogram, and the SNR to show. That is the user's
/// operating point, or else the required SNR.
pub fn histogram_snr(app: App) -> (Memo<(f64, f64)>, Memo<f64>) {
    let range = Memo::new(move |_| {
        let range =
            app.data.estimate(app.design.get(), app.scenario.read().link, |each| Ok(each.snr_range_db()));
        let (lowest, highest) = range.ready().cloned().unwrap_or(SNR_RANGE_DB).into_inner();
        let is_like_a_table =
            app.design.get().modulation() == Modulation::Pam4 && !app.scenario.read().link.has_loss();
        (if is_like_a_table { lowest.max(*SNR_RANGE_DB.start()) } else { lowest.ceil() }, highest)
    });
    let snr_db = Memo::new(move |_| {
        let (report, point) = (app.report.read(), app.scenario.read().point);
        let given = point.filter(|point| point.axis == Axis::Snr).map(|point| point.value);
        let found = report
            .ready()
            .and_then(|report| report.snr_db.or(report.required_snr_db).or(report.required_snr_at_least_db));
        let (lowest, highest) = range.get();
        given
            .or(found.map(|snr_db| (100.0 * snr_db).round() / 100.0))
            .unwrap_or(FALLBACK_SNR_DB)
            .clamp(lowest, highest)
    });
    (range, snr_db)
}
