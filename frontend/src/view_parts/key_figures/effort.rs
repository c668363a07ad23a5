//! The sampling effort, offered where more of it would change the answer.

use fec_model::link::Method;
use fec_model::report::{Outcome, Report};
use fec_model::settings::EFFORT;
use leptos::prelude::*;

use crate::app::App;

/// Each click multiplies the effort by this, which halves the error bar.
const LONGER: f64 = 4.0;

/// More sampling is offered from this standard error on, in dB.
const WORTH_NARROWING_DB: f64 = 0.015;

fn is_worth_it(report: &Report) -> bool {
    let is_wide = report.required_snr_std_db.is_some_and(|error| error >= WORTH_NARROWING_DB);
    let is_open = report.required_snr_range_db().is_some() || report.outcome == Some(Outcome::TooClose);
    report.method == Method::Sampled && (is_wide || is_open)
}

/// "Sample longer", which raises the sampling effort of the Link group.
#[component]
pub fn SampleLonger() -> impl IntoView {
    let app = App::current();
    let most = EFFORT.bounds().1;
    let is_offered = Memo::new(move |_| {
        let scenario = app.scenario.get();
        app.report.read().ready().is_some_and(is_worth_it)
            && scenario.effort < most
            && !app.data.is_refining(&app.design.get(), &scenario.link)
    });
    let raise =
        move |_| app.state.update(|state| state.scenario.effort = most.min(LONGER * state.scenario.effort));
    view! {
        <div class="options" hidden=move || !is_offered.get()>
            <button type="button" on:click=raise>
                "Sample longer"
            </button>
        </div>
    }
}
