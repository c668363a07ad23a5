//! One parameter or setting varied and all else held, and the figures along it.

mod loss;
mod plots;
mod steps;

use fec_model::report::Report;
use fec_model::settings::Group;
use leptos::prelude::*;
use serde_json::{Value, json};

use plots::Along;
use steps::Step;

use crate::app::App;
use crate::chart_kit::Chart;
use crate::data::Load;
use crate::figure_display::{self as figure, Figure};
use crate::format;
use crate::result_plots::{
    self,
    columns::{Columns, DISPENSABLE},
};
use crate::state::sweep::Sweep as Swept;
use crate::table_data::{Column, Style, TableData};
use crate::view_parts::key_figures::KeyFigures;
use crate::widgets::{Label, Segments, TableCard};

const GROUPS: [(Group, Label); 3] = [
    (
        Group::Code,
        Label::new(
            "Sweep",
            "The parameter to vary. The others stay as they are, except that n, M and m change where the words \
             would not fit otherwise. Most sweeps change the rate too, and each gap is to the limit at its own rate.",
        ),
    ),
    (
        Group::Link,
        Label::new(
            "or the link",
            "The setting of the line or of the electrical links to vary. Every design gets a curve.",
        ),
    ),
    (
        Group::Transceiver,
        Label::new("or the transceiver", "The setting to vary in how this design is sent and received."),
    ),
];

/// Each step with its report, or why there are no steps.
type Evaluated = Result<Vec<(Step, Load<Report>)>, String>;

/// The Sweep view.
#[component]
pub fn Sweep() -> impl IntoView {
    let app = App::current();
    let offered = app
        .slice(|state| Swept::all().filter(|each| steps::applies(*each, &state.design)).collect::<Vec<_>>());
    let chosen = app.slice(|state| state.sweep);
    let sweep = Memo::new(move |_| {
        offered.with(|all| if all.contains(&chosen.get()) { chosen.get() } else { all[0] })
    });
    let evaluated: Memo<Evaluated> = Memo::new(move |_| {
        let scenario = app.scenario.get();
        let evaluate =
            |step: Step| (step.clone(), app.data.report(step.design, scenario.with_link(step.link)));
        Ok(steps::along(sweep.get(), &app.design.get(), &scenario)?.into_iter().map(evaluate).collect())
    });
    let pointed = RwSignal::new(None);
    let lacking = Memo::new(move |_| steps::lacks(sweep.get(), &app.scenario.get().link));
    let flat = RwSignal::new(Vec::<&'static str>::new());
    let chart = move |figure: Figure| {
        let plot = Memo::new(move |_| {
            let evaluated = evaluated.read();
            let steps: Vec<Step> = evaluated.iter().flatten().map(|(step, _)| step.clone()).collect();
            Along { app, sweep: sweep.get(), figure }.plot(&steps, message(sweep.get(), &evaluated))
        });
        let is_flat = Memo::new(move |_| lacking.read().is_some() || plots::is_flat(&plot.read()));
        let forget = move || _ = flat.try_update(|names| names.retain(|name| *name != figure.name));
        Effect::new(move || {
            forget();
            flat.write().extend(is_flat.get().then_some(figure.name));
        });
        on_cleanup(forget);
        move || (!is_flat.get()).then(|| view! { <Chart plot on_pick=app.picker() pointed /> })
    };
    let unchanged = move || match lacking.get() {
        Some((setting, cause)) => {
            let offer =
                format!("Set {} to {}", Swept::Setting(setting).name_in_a_sentence(), setting.example);
            let supply = move |_| app.chooser(setting.key).run(setting.example.to_owned());
            Some(view! { <p class="chart-notice">{cause} " " <button type="button" class="link" on:click=supply>{offer}</button></p> }.into_any())
        }
        None => Some(flat.get().join(", ")).filter(|names| !names.is_empty()).map(|names| {
            view! { <p class="hint">{format!("The same at every step, and so not drawn: {names}.")}</p> }
                .into_any()
        }),
    };
    let is_awgn = app.slice(|state| state.scenario.link.is_awgn());
    let lacks_a_loss = app.slice(|state| state.sweeps_the_loss() && !state.scenario.link.has_loss());
    let choice = move |(group, label): (Group, Label)| {
        let own = offered.get().into_iter().filter(|each| each.group() == group);
        let options = own.map(|each| (each.key().to_owned(), each.name().to_owned())).collect();
        let value = Signal::derive(move || sweep.get().key().to_owned());
        view! { <Segments label options value choose=app.chooser("sweep") /> }
    };
    view! {
        {move || if lacks_a_loss.get() { loss::heading(app) } else { view! { <KeyFigures /> }.into_any() }}
        <section class="card">
            <div class="options sweeps">{move || GROUPS.map(choice)}</div>
            {unchanged}
            {move || sweep.get().is_loss().then(|| loss::offers(app))}
        </section>
        <div class="columns sweep-charts" class:single=move || sweep.get().is_loss()>
            <For each=move || plots::figures(sweep.get(), is_awgn.get()) key=|figure| figure.key children=chart />
        </div>
        <TableCard
            grid=Memo::new(move |_| table(app, sweep.get(), &evaluated.read()))
            current=app.design
            on_pick=app.picker()
            pointed
        >
            <p class="hint">
                "Click a point or a design to load it. Where error bars overlap, the order of two points is chance."
            </p>
        </TableCard>
    }
}

/// The swept value as the table has it.
fn value(sweep: Swept, step: &Step) -> Value {
    match (step.x, steps::choices(sweep)) {
        (Some(x), Some(words)) => json!(words[x as usize]),
        (Some(x), None) if x.fract() == 0.0 => json!(x as u64),
        (x, _) => json!(x),
    }
}

fn message(sweep: Swept, evaluated: &Evaluated) -> Option<String> {
    let status_text = |(step, report): &(Step, Load<Report>)| {
        report.status_text(&format!(
            "{} = {}",
            sweep.name_in_a_sentence(),
            value(sweep, step).to_string().replace('"', "")
        ))
    };
    evaluated.as_ref().map_or_else(|cause| Some(cause.clone()), |steps| steps.iter().find_map(status_text))
}

fn table(app: App, sweep: Swept, evaluated: &Evaluated) -> TableData {
    let (scenario, steps) = (app.scenario.get(), evaluated.as_deref().unwrap_or_default());
    let mut columns =
        Columns::of(steps.iter().map(|(step, report)| (step.design, report.ready().cloned())).collect());
    let style = if steps::choices(sweep).is_some() { Style::Text } else { Style::Exact };
    columns.by_row(Column::new(sweep.key(), sweep.name(), style), &|row| value(sweep, &steps[row].0));
    if sweep.group() != Group::Link {
        columns.designs();
    }
    columns.verdicts(&scenario);
    columns.figure_if(figure::RATE, sweep.group() == Group::Code);
    columns.required_snr();
    let baseline = app.shown.read()[0].clone();
    let needed = |row: usize| {
        app.data.report(baseline.design, scenario.with_link(steps[row].0.link)).ready()?.required_snr_db
    };
    let unsaid = scenario.link.unsaid_beside(&baseline.design, &app.design.get());
    columns.versus(&format::with_transceiver_text(baseline.name_in_a_sentence(), unsaid), &needed).added =
        true;
    columns.penalty();
    let charted = plots::figures(sweep, scenario.link.is_awgn());
    let is_charted = |figure: Figure| charted.iter().any(|each| each.key == figure.key);
    if is_charted(figure::PRE_FEC_BER) {
        columns.added(figure::PRE_FEC_BER);
    }
    for each in [figure::GAP, figure::COMPLEXITY, figure::LATENCY] {
        columns.figure_if(each, is_charted(each));
    }
    let unreached = |(_, report): &(Step, Load<Report>)| {
        report.ready().filter(|report| report.required_snr_db.is_none())?.note.clone()
    };
    let dash = || {
        Some(format!(
            "A dash marks a step with no required SNR. At the first, {}.",
            steps.iter().find_map(unreached)?
        ))
    };
    // Along a setting of the link the lines are meant to differ, so there is no warning about that.
    let reports =
        steps.iter().filter(|_| sweep.group() != Group::Link).filter_map(|(_, report)| report.ready());
    let lines =
        scenario.point.and_then(|point| point.different_lines(reports)).as_deref().map(format::sentence);
    TableData {
        name: "sweep".into(),
        title: format!(
            "Along {} at {}",
            sweep.name_in_a_sentence(),
            result_plots::all_but(&scenario, sweep.key())
        ),
        message: message(sweep, evaluated).or(lines).or_else(dash),
        ..columns.table()
    }
    .showing_at_most(11, &DISPENSABLE)
    .with_constants(&plots::constants(sweep, &scenario))
}
