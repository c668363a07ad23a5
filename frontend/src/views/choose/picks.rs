//! The designs that an answer names.

use fec_model::choose::{Named, Role};
use fec_model::design::Design;
use fec_model::figures::{self, Figure};
use fec_model::report::Outcome;
use leptos::prelude::*;

use crate::app::App;
use crate::format;
use crate::state::View;
use crate::widgets::Toast;

/// Pins `design`, and says so, as this view does not list the pins.
pub fn pin(app: App, toast: Toast, design: Design) {
    let pinned = app.state.write().pin(design);
    toast.say(pinned.map_or_else(|cause| format::sentence(&cause), |()| format!("Pinned {design}.")));
}

/// One design with all of its roles: its margin or its SNR, what it spends, and whether it fits.
pub fn row(app: App, roles: &[&Named]) -> AnyView {
    let (named, toast) = (roles[0], Toast::current());
    let (report, design) = (&named.report, named.report.design);
    let text = |figure: &Figure| report.figure(figure).map(|value| figure.text(value));
    let titles = roles.iter().map(|named| named.title.as_str()).collect::<Vec<_>>().join(" · ");
    let needs = report.required_snr_db.map(|snr_db| {
        let error =
            report.required_snr_std_db.filter(|error| *error > 0.0).map(|error| format!(" ± {error:.3}"));
        format!("{snr_db:.3}{}", error.unwrap_or_default())
    });
    let figures = [
        needs.or(report.required_snr_range_text()).map(|needs| format!("needs {needs} dB")),
        text(&figures::COMPLEXITY),
        text(&figures::OVERHEAD_WITH_PAD).or(text(&figures::OVERHEAD)).map(|percent| percent + " overhead"),
        text(&figures::BLOCK_TIME),
    ];
    let figures = figures.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    let too_close = match report.outcome {
        Some(Outcome::TooClose | Outcome::Unknown) => Some(" · too close to call".to_owned()),
        _ => None,
    };
    let has_figure = report.required_snr_db.is_some() || report.required_snr_range_db().is_some();
    let note = report.note.as_deref().filter(|_| !has_figure).map(|note| format!(" · {note}"));
    let outside = (!named.fits).then(|| " · outside the budget".to_owned());
    let warning: String = [outside, too_close, note].into_iter().flatten().collect();
    let least =
        |figure: &Figure, sign: &str, value: Option<f64>| Some(format!("{sign} {}", figure.text(value?)));
    let value = text(&figures::MARGIN)
        .or(least(&figures::MARGIN, "≥", report.least_margin_db()))
        .or(text(&figures::REQUIRED_SNR))
        .or(least(&figures::REQUIRED_SNR_AT_MOST, "≤", report.required_snr_at_most_db))
        .map_or(format::NONE.to_owned(), |text| text.replace('-', "−"));
    let measured_with = report.measured_with.as_ref().and_then(|name| name.parse().ok());
    let explore = move |_| {
        app.load(design);
        app.state.update(|state| {
            state.view = View::Explore;
            // The measuring transceiver is carried over, so that Explore evaluates the pick on the same line.
            state.scenario = state.scenario.with_measurement(measured_with);
        });
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    view! {
        <article class:reference=named.role == Role::Reference aria-label=titles.clone()>
            <p class="value" class:misses=report.outcome == Some(Outcome::Misses) title=named.verdict().map(format::sentence)>
                {value}
            </p>
            <div class="pick">
                <p><b>{titles.clone()}</b> " " {design.to_string()}</p>
                <p class="hint">{figures} <span class="outside" title=format::sentence(&named.fit)>{warning}</span></p>
            </div>
            <div class="options">
                <button type="button" on:click=explore>
                    "Explore"
                </button>
                <button type="button" on:click=move |_| pin(app, toast, design)>
                    "Pin"
                </button>
            </div>
        </article>
    }
    .into_any()
}
