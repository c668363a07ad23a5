//! The current design's name and figures, and how they differ from the baseline's.

use fec_model::report::{Difference, Report};
use leptos::prelude::*;

use super::pins::PinButton;
use crate::app::App;
use crate::data::Load;
use crate::figure_display::{self, Figure};
use crate::widgets::Term;
use crate::{format, result_plots};

/// The card at the top of a view. Its children are further buttons.
#[component]
pub fn KeyFigures(#[prop(optional)] children: Option<Children>) -> impl IntoView {
    let app = App::current();
    let baseline_design = app.slice(|state| state.baseline);
    let baseline = Memo::new(move |_| app.data.report(baseline_design.get(), app.conditions.get()));
    let versus = move |difference: fn(&Difference) -> Option<String>| {
        Signal::derive(move || {
            let ours = app.report.read().ready()?.minus(baseline.read().ready()?);
            Some(format!("{} vs baseline", difference(&ours)?))
        })
    };
    let own =
        move |line: fn(&Report) -> Option<String>| Signal::derive(move || line(app.report.read().ready()?));
    let baseline_threshold = Signal::derive(move || {
        Some(format!("baseline {}", format::scientific(baseline.read().ready()?.pre_fec_ber?)))
    });
    let tiles = [
        tile(
            figure_display::REQUIRED_SNR,
            versus(|d| Some(format::signed(d.required_snr_db?, 3) + " dB")),
            own(standard_error),
        ),
        tile(
            figure_display::GAP,
            versus(|d| Some(format::signed(d.gap_db?, 3) + " dB")),
            own(|r| Some(with_pad(format::fixed(r.gap_with_pad_db?, 3) + " dB"))),
        ),
        tile(
            figure_display::PRE_FEC_BER,
            baseline_threshold,
            own(|r| Some(format!("for {}", result_plots::target(r.target_metric, r.target)))),
        ),
        tile(
            figure_display::RATE,
            versus(|d| Some(format::signed(d.rate, 4))),
            own(|r| Some(with_pad(format::fixed(r.rate_with_pad?, 4)))),
        ),
        tile(figure_display::COMPLEXITY, versus(|d| Some(format::signed(d.complexity, 2))), own(|_| None)),
        tile(
            figure_display::LATENCY,
            versus(|d| Some(latency_change(d.latency_bits))),
            own(|r| Some(with_pad(format::grouped(r.latency_bits_with_pad?)))),
        ),
    ];
    let details = [
        figure_display::SHANNON_LIMIT,
        figure_display::CODING_GAIN,
        figure_display::OVERHEAD,
        figure_display::BAUD_RATE,
        figure_display::BLOCK_TIME,
    ];
    let note = move || match &*app.report.read() {
        Load::Ready(report) => report.note.as_deref().map(format::sentence),
        Load::Failed(cause) => {
            Some(format!("The error-weight table of this inner code did not load. {cause}"))
        }
        Load::Pending => None,
    };
    let failed = move || matches!(*app.report.read(), Load::Failed(_));
    view! {
        <section class="card figures" aria-busy=move || (*app.report.read() == Load::Pending).to_string()>
            <header>
                <h2>{move || app.design.get().to_string()}</h2>
                <div class="tools">
                    <PinButton />
                    <button
                        type="button"
                        disabled=move || app.design.get() == baseline_design.get()
                        on:click=move |_| app.state.update(|state| state.baseline = state.design)
                    >
                        "Use as baseline"
                    </button>
                    {children.map(|children| children())}
                </div>
            </header>
            <dl class="tiles">{tiles}</dl>
            <dl class="details">{details.map(|figure| view! { <div>{entry(figure)}</div> })}</dl>
            <div class="notice" role="status" hidden=move || note().is_none()>
                {note}
                <button
                    type="button"
                    hidden=move || !failed() || app.data.has_trouble()
                    on:click=move |_| app.data.retry()
                >
                    "Try again"
                </button>
            </div>
        </section>
    }
    .into_any()
}

fn standard_error(report: &Report) -> Option<String> {
    let error = report.required_snr_std_db?;
    Some(match report.design.inner() {
        Some(_) => format!("±{} dB standard error", format::fixed(error, if error < 0.001 { 4 } else { 3 })),
        None => "closed form".to_owned(),
    })
}

fn with_pad(value: String) -> String {
    value + " with pad bit"
}

fn latency_change(bits: i64) -> String {
    format!("{}{}", ["−", "", "+"][(bits.signum() + 1) as usize], format::grouped(bits.unsigned_abs()))
}

fn tile(figure: Figure, first: Signal<Option<String>>, second: Signal<Option<String>>) -> AnyView {
    view! { <div>{entry(figure)} <dd data-versus=figure.key>{first}</dd> <dd>{second}</dd></div> }.into_any()
}

/// The name and the value. An old value never stays while the new one loads.
fn entry(figure: Figure) -> AnyView {
    let app = App::current();
    let value = move || match (&*app.report.read(), figure.without_table(&app.design.get())) {
        (Load::Ready(report), _) => figure.style.show(&figure.cell(Some(report))),
        (_, Some(known)) => figure.style.number(known),
        (Load::Pending, None) => "…".to_owned(),
        (Load::Failed(_), None) => format::NONE.to_owned(),
    };
    view! {
        <dt>
            <Term label=figure.label() />
        </dt>
        <dd>
            <span class="value" data-figure=figure.key>
                {value}
            </span>
            " "
            <span class="unit">{figure.unit}</span>
        </dd>
    }
    .into_any()
}
