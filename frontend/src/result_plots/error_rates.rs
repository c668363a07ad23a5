//! Error rate after decoding against the quality of the line.

mod counted;
mod guides;
mod range;
mod trace;

use std::sync::Arc;

use fec_model::figures::{OVERHEAD, OVERHEAD_WITH_PAD};
use fec_model::link::Link;
use fec_model::report::Report;
use fec_model::simulate::Tally;
use fec_model::units::{Axis, Metric};
use leptos::prelude::*;

use guides::Guides;
use trace::{Units, trace};

use crate::app::App;
use crate::chart_kit::{self, Ink, Plot, Point, Rule, Series, Stroke};
use crate::data::Load;
use crate::figure_display;
use crate::shown_designs::{Role, Shown};

/// The legend entry of the faint curves.
const IDEAL: &str = "Ideal link";
const IDEAL_NOTE: &str = "Faint: the same codes on AWGN, with exact LLRs and every test pattern.";
const BOUND_NOTE: &str =
    "Dotted, with arrows: too rare for the sample to resolve, so the true rate may be higher.";
const COUNTED_BER: &str = "Under bursts, the wrong bits in lost words over the bits sent.";

type Trace = Memo<Option<Load<Arc<Vec<Point>>>>>;

/// The chart, which recomputes a curve only when its own design, the link or the units change.
#[derive(Clone, Copy)]
pub struct ErrorRatePlot {
    app: App,
    units: Memo<Units>,
    /// For each role, its design's curve on the user's link and, if that differs, on the ideal link.
    traces: StoredValue<Vec<(Role, Trace, Trace)>>,
    counted: Memo<Vec<Series>>,
}

impl ErrorRatePlot {
    /// `tallies` are the simulated frames of the current design.
    pub fn new(app: App, tallies: Signal<Vec<(f64, Tally)>>) -> Self {
        let units = app.slice(|state| Units { x: state.x_axis, y: state.y_axis });
        let link = app.slice(|state| state.scenario.link);
        let traces = Role::all().map(|role| {
            let design = Memo::new(move |_| {
                app.shown.read().iter().find(|shown| shown.role == role).map(|shown| shown.design)
            });
            let ideal = Memo::new(move |_| {
                let own = (design.get()?, link.get());
                Some((own.0.ideal(), own.1.ideal())).filter(|ideal| *ideal != own && !own.1.has_loss())
            });
            let on_link = Memo::new(move |_| Some(trace(app.data, design.get()?, link.get(), units.get())));
            (
                role,
                on_link,
                Memo::new(move |_| {
                    ideal.get().map(|(design, link)| trace(app.data, design, link, units.get()))
                }),
            )
        });
        let files = app.slice(|state| state.points.clone());
        let counted = Memo::new(move |_| {
            let (files, tallies, units) = (files.read(), tallies.read(), units.get());
            if files.is_empty() && tallies.is_empty() {
                return Vec::new();
            }
            let converted = app.data.estimate(app.design.get(), link.get(), |estimator| {
                let mut all = counted::own_points(&files, units, Some(estimator));
                all.extend(counted::simulated(&tallies, units, estimator));
                Ok(all)
            });
            if let Load::Ready(all) = converted { all } else { counted::own_points(&files, units, None) }
        });
        Self { app, units, traces: StoredValue::new(traces.collect()), counted }
    }

    fn guides(self) -> Guides {
        Guides { data: self.app.data, scenario: self.app.scenario.get(), units: self.units.get() }
    }

    fn name(self) -> String {
        let Units { x, y } = self.units.get();
        format!("{}-vs-{}", y.name(), x.name())
    }

    /// The live plot.
    pub fn plot(self) -> Memo<Plot> {
        let hidden = self.app.slice(|state| state.hidden.clone());
        let zooms = self.app.slice(|state| state.zooms.clone());
        Memo::new(move |_| {
            let (name, hidden) = (self.name(), hidden.read());
            let zoomed_x = zooms.read().get(&name).map(|zoom| zoom.x);
            self.assemble(&|series| series.hidden_by(&name, &hidden).is_none(), zoomed_x)
        })
    }

    /// Moves the user's line to this x.
    pub fn move_point(self, x: f64) {
        let (name, state) = (self.name(), self.app.state.get_untracked());
        let is_shown = |shown: &&Shown| shown.line(Vec::new()).hidden_by(&name, &state.hidden).is_none();
        let designs = self.app.shown.get_untracked();
        let moved =
            designs.iter().rev().filter(is_shown).find_map(|shown| self.guides().point_at(shown.design, x));
        if let Some(point) = moved {
            // A value past the end of the setting's range leaves the line where it is.
            let _ = self.app.state.write().set(point.axis.setting().key, &point.value.to_string());
        }
    }

    /// Builds the plot. Its range, lines and notes are for the series that pass `is_shown`.
    fn assemble(self, is_shown: &dyn Fn(&Series) -> bool, zoomed_x: Option<(f64, f64)>) -> Plot {
        let (guides, designs) = (self.guides(), self.app.shown.read());
        let (scenario, Units { x, y }) = (guides.scenario, guides.units);
        let (mut faint, mut series): (Vec<_>, Vec<_>) =
            designs.iter().map(|shown| self.curves(shown, guides)).unzip();
        let seen: Vec<&Shown> =
            designs.iter().zip(&series).filter(|(_, own)| is_shown(own)).map(|(shown, _)| shown).collect();
        if faint.iter().flatten().any(is_shown) {
            let entry = Series::line(IDEAL, Ink::Muted, Stroke::Faint, Vec::new());
            faint.retain(|_| is_shown(&entry));
            series.push(Series { note: Some(IDEAL_NOTE.to_owned()), ..entry });
        }
        let series: Vec<Series> =
            faint.into_iter().flatten().chain(series).chain(self.counted.get()).collect();

        let mut rules: Vec<Rule> =
            [guides.target_rule(&seen), guides.point_rule(&seen)].into_iter().flatten().collect();
        let (mut target, mut xs) = (scenario.target, Vec::new());
        for rule in &rules {
            match rule {
                Rule::Horizontal(y, _) => target = *y,
                Rule::Vertical(x, _) | Rule::Movable(x, _) => xs.push(*x),
            }
        }
        for each in series.iter().filter(|each| is_shown(each)) {
            match each.marker {
                Some(_) => xs.extend(each.points.iter().map(|point| point.x)),
                None => xs.extend(range::extent(&each.points, target).into_iter().flatten()),
            }
        }
        // The Shannon limit is rarely read as a pre-FEC BER, so on that axis it is drawn only if the zoom includes it.
        let is_wanted =
            |at: f64| x != Axis::PreFecBer || zoomed_x.is_some_and(|(low, high)| (low..high).contains(&at));
        rules.extend(
            seen.last()
                .and_then(|shown| guides.limit(shown.design))
                .filter(|(at, _)| is_wanted(*at))
                .map(|(_, rule)| rule),
        );

        let floor = range::floor(scenario.target).min(10f64.powf(target.log10().floor() - 1.0));
        let has_bounds =
            |each: &Series| each.points.iter().any(|point| point.bound.is_some() && point.y > floor);
        let mut particular = Vec::new();
        if y == Metric::Flr && scenario.metric != y && scenario.link.is_ideal() {
            particular.push(format!("The PCS interleaves {} codewords.", scenario.link.pcs_codewords));
        }
        if let (Some(shown), Some(Rule::Vertical(..))) = (seen.last(), rules.last()) {
            let on = Some(shown.design.modulation())
                .filter(|own| seen.iter().any(|other| other.design.modulation() != *own));
            let on = on.map(|modulation| format!(" on {modulation}")).unwrap_or_default();
            particular.push(format!("The Shannon limit is for rate {:.3}{on}.", shown.design.rate()));
        }
        let on_link = seen.iter().map(|shown| (shown.design, scenario.link));
        particular.extend(super::preliminary(self.app, on_link).map(str::to_owned));
        particular.extend(seen.iter().find_map(|shown| shown.model_note()));
        particular.extend(
            series.iter().any(|each| is_shown(each) && has_bounds(each)).then(|| BOUND_NOTE.to_owned()),
        );
        let (message, notice) = super::missing(self.app, &seen);
        let (x_about, y_about) = definitions(guides.units, &scenario.link, &seen);
        let mut x_axis = range::x_axis(x, &xs).keyed(figure_display::axis_key(x));
        if let Some(signal) = scenario.link.signal_text() {
            x_axis.label = x_axis.label.replace(" (dB)", &format!(" that {signal} has (dB)"));
        }
        Plot {
            name: self.name(),
            title: format!(
                "{} against {}",
                y.label(),
                x.label().trim_end_matches(" (dB)").replace("Pre", "pre")
            ),
            x: chart_kit::Axis { about: x_about, ..x_axis },
            y: chart_kit::Axis {
                about: y_about,
                ..chart_kit::Axis::log(y.label()).between(floor, 1.0).keyed(y.name())
            },
            series,
            rules,
            notes: super::notes_on(&scenario, &seen, particular.join(" ")),
            constants: super::link_constants(&scenario.link, y),
            message,
            notice,
        }
    }

    /// The faint curve of a design on the ideal link, if it has one, and its own.
    fn curves(self, shown: &Shown, guides: Guides) -> (Option<Series>, Series) {
        let traces = self.traces.read_value();
        let traces = traces.iter().find(|(role, ..)| *role == shown.role);
        let points = |trace: Option<Trace>| Some(trace?.read().as_ref()?.ready()?.to_vec());
        let mut own = shown.line(points(traces.map(|each| each.1)).unwrap_or_default());
        own.threshold = guides.threshold(shown.design);
        let report = guides.data.report(shown.design, guides.scenario.with_point(None));
        let notes = report.ready().map(|report| summary(shown, report)).into_iter().chain(own.note.take());
        own.note = Some(notes.collect::<Vec<_>>().join(" "));
        let faint = points(traces.map(|each| each.2)).map(|points| Series {
            key: own.key.clone(),
            listed: false,
            design: Some(shown.design.ideal()),
            exempt: super::beyond_ideal(&guides.scenario.link),
            ..Series::line(format!("{} on the ideal link", shown.label), own.ink, Stroke::Faint, points)
        });
        (faint, own)
    }
}

/// A note with the design's overhead, which the chart does not show.
fn summary(shown: &Shown, report: &Report) -> String {
    let overhead = match report.overhead_with_pad_percent {
        Some(padded) => format!(
            "{} overhead, {} with padding",
            OVERHEAD.text(report.overhead_percent),
            OVERHEAD_WITH_PAD.text(padded)
        ),
        None => format!("{} overhead", OVERHEAD.text(report.overhead_percent)),
    };
    format!("{}: {overhead}.", shown.name())
}

/// What the axes mean for these designs on this link.
fn definitions(
    units: Units,
    link: &Link,
    designs: &[&Shown],
) -> (Option<&'static str>, Option<&'static str>) {
    let has_memory = !link.is_awgn() || designs.iter().any(|shown| shown.design.transceiver().precode);
    let x = match units.x {
        Axis::PreFecBer if has_memory => "That of each design's own receiver, after any precoding is undone.",
        axis => axis.definition(),
    };
    let y = match units.y {
        Metric::Ber if has_memory || !link.is_ideal() => COUNTED_BER,
        metric => metric.definition(),
    };
    (Some(x), Some(y))
}
