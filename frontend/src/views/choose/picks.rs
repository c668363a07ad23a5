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

/// One named design: its margin or its SNR, what it spends, and whether it fits.
pub fn card(app: App, named: &Named) -> AnyView {
    let (report, design, toast) = (&named.report, named.report.design, Toast::current());
    let text = |figure: &Figure| report.figure(figure).map(|value| figure.text(value));
    let needs = report.required_snr_db.map(|snr_db| {
        let error =
            report.required_snr_std_db.filter(|error| *error > 0.0).map(|error| format!(" ± {error:.3}"));
        format!("Needs {snr_db:.3}{} dB", error.unwrap_or_default())
    });
    let range = report.required_snr_range_text().map(|range| format!("Needs {range} dB"));
    let threshold = text(&figures::PRE_FEC_BER).map(|ber| format!("pre-FEC BER up to {ber}"));
    let spends = [
        text(&figures::OVERHEAD_WITH_PAD).or(text(&figures::OVERHEAD)).map(|percent| percent + " overhead"),
        text(&figures::BLOCK_TIME),
        text(&figures::COMPLEXITY),
    ];
    let joined = |parts: &[Option<String>]| parts.iter().flatten().cloned().collect::<Vec<_>>().join(" · ");
    // The caveat above the cards says why such a design has only a range.
    let is_unresolved = named.role == Role::Unresolved;
    let note = report.note.as_deref().filter(|_| report.required_snr_db.is_none() && !is_unresolved);
    let lines = [
        ("", Some(design.to_string())),
        ("hint", named.verdict().map(format::sentence)),
        ("hint", Some(joined(&[needs, range, threshold]))),
        ("hint", Some(joined(&spends))),
        (
            if named.fits { "hint" } else { "outside" },
            matches!(named.role, Role::Eased | Role::Reference).then(|| format::sentence(&named.fit)),
        ),
        ("outside", note.map(format::sentence)),
    ];
    let lines: Vec<_> =
        lines.into_iter().filter_map(|(class, text)| Some(view! { <p class=class>{text?}</p> })).collect();
    let value = text(&figures::MARGIN).or(text(&figures::REQUIRED_SNR)).unwrap_or(format::NONE.to_owned());
    let measured_with = report.measured_with.as_ref().and_then(|name| name.parse().ok());
    let explore = move |_| {
        app.load(design);
        app.state.update(|state| {
            state.view = View::Explore;
            // The pick keeps the line that it was judged on.
            state.scenario.measured_with = measured_with;
        });
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    view! {
        <article class:reference=is_unresolved || named.role == Role::Reference aria-label=named.title.clone()>
            <h3>{named.title.clone()}</h3>
            <p class="value" class:misses=report.outcome == Some(Outcome::Misses)>
                {value}
            </p>
            {lines}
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
