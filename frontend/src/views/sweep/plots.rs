//! The charts of a sweep.

use fec_model::report::{Report, Scenario};
use fec_model::settings::{self, Group};
use fec_model::units;
use leptos::prelude::*;

use super::steps::{self, Step};
use crate::app::App;
use crate::chart_kit::{Axis, Ink, Marker, Notice, Plot, Point, Rule, Series, Stroke};
use crate::data::Load;
use crate::figure_display::{self as figure, Figure};
use crate::result_plots;
use crate::shown_designs::{Role, Shown};
use crate::state::sweep::Sweep;

/// The figures that have a chart: those that `sweep` can move, and that apply on the link.
pub fn figures(sweep: Sweep, is_awgn: bool) -> Vec<Figure> {
    if sweep.is_loss() {
        return vec![figure::REQUIRED_SNR];
    }
    let second = if is_awgn && sweep.group() == Group::Code { figure::GAP } else { figure::PRE_FEC_BER };
    let mut all = vec![figure::REQUIRED_SNR, second];
    all.extend(
        (sweep.group() == Group::Code || sweep.key() == settings::MAX_FLIPS.key)
            .then_some(figure::COMPLEXITY),
    );
    all.extend((sweep.group() == Group::Code).then_some(figure::LATENCY));
    all
}

/// Whether a chart is complete, and each of its curves has one value throughout.
pub fn is_flat(plot: &Plot) -> bool {
    let mut curves = plot.series.iter().filter(|series| series.points.len() > 1).peekable();
    let is_level = |series: &Series| {
        series.points.iter().all(|point| (point.y - series.points[0].y).abs() <= 1e-6 * point.y.abs())
    };
    plot.message.is_none() && curves.peek().is_some() && curves.all(is_level)
}

/// The conditions that hold all along `sweep`, as columns of exported data.
pub fn constants(sweep: Sweep, scenario: &Scenario) -> Vec<(&'static str, f64)> {
    let mut all = result_plots::scenario_constants(scenario);
    all.retain(|(key, _)| *key != sweep.key());
    all
}

/// One chart of a sweep.
#[derive(Clone, Copy)]
pub struct Along {
    pub app: App,
    pub sweep: Sweep,
    pub figure: Figure,
}

impl Along {
    fn report(self, step: &Step) -> Load<Report> {
        self.app.data.report(step.design, self.app.scenario.get().with_link(step.link).with_point(None))
    }

    fn is(self, figure: Figure) -> bool {
        self.figure.key == figure.key
    }

    /// The figure at one step, with its error bar. A step without it breaks the line.
    fn point(self, step: &Step) -> Point {
        let (x, report) = (step.x.unwrap_or(f64::NAN), self.report(step));
        let y = report.ready().and_then(|report| self.figure.cell(Some(report)).as_f64());
        let y = y.unwrap_or(f64::NAN) / if self.is(figure::LATENCY) { 1000.0 } else { 1.0 };
        let point = match self.sweep.group() {
            Group::Link => Point::new(x, y),
            _ => Point {
                note: Some(format!("Rate {:.4}", step.design.rate())),
                ..Point::of(step.design, x, y)
            },
        };
        let Some(report) = report.ready() else { return point };
        match (report.required_snr_range_db(), report.required_snr_db.zip(report.required_snr_std_db)) {
            (Some(range), _) if self.is(figure::REQUIRED_SNR) => point.within(range),
            (_, Some((_, error))) if self.is(figure::REQUIRED_SNR) || self.is(figure::GAP) => {
                point.with_error(error)
            }
            (_, Some((snr_db, error))) if self.is(figure::PRE_FEC_BER) => {
                let moved =
                    self.app.data.estimate(step.design, step.link, |each| each.pre_fec_ber(snr_db - error));
                point.with_error(moved.ready().filter(|_| error > 0.0).map_or(0.0, |moved| moved - y))
            }
            _ => point,
        }
    }

    fn curve(self, steps: &[Step]) -> Vec<Point> {
        steps.iter().filter(|step| step.x.is_some()).map(|step| self.point(step)).collect()
    }

    /// A horizontal reference line at the figure's value for one step.
    fn level(self, label: &str, step: &Step) -> Option<Rule> {
        let Point { y, bound, .. } = self.point(step);
        let value = self.figure.style.show(&self.figure.cell(self.report(step).ready()));
        (y.is_finite() && bound.is_none()).then(|| {
            Rule::Horizontal(y, format!("{label}: {value} {}", self.figure.unit).trim_end().to_owned())
        })
    }

    /// The series of the chart. Along a setting of the link, every design has a curve. Otherwise only the current
    /// design varies: the pins are marked at their own values, and the baseline is a horizontal line.
    fn series(self, steps: &[Step], rules: &mut Vec<Rule>) -> Vec<Series> {
        let (scenario, designs) = (self.app.scenario.get(), self.app.shown.read());
        let link = scenario.link;
        let stroke = |own| if steps::choices(self.sweep).is_some() { Stroke::Faint } else { own };
        if self.sweep.group() == Group::Link {
            let curve = |shown: &Shown| {
                let steps = steps::along(self.sweep, &shown.design, &scenario).unwrap_or_default();
                let (line, markers) = (shown.line(self.curve(&steps)), shown.markers(Vec::new()));
                Series {
                    stroke: stroke(line.stroke),
                    marker: markers.marker.map(|(marker, _)| (marker, 3.0)),
                    ..line
                }
            };
            let own = steps::place(self.sweep, &self.app.design.get(), &link)
                .filter(|_| steps::choices(self.sweep).is_none());
            rules.extend(own.map(|x| Rule::Vertical(x, "Your link".to_owned())));
            return designs.iter().map(curve).collect();
        }
        let label = format!("Along {}", self.sweep.name_in_a_sentence());
        let mut all = vec![
            Series::line(label, Ink::Accent, stroke(Stroke::Solid), self.curve(steps))
                .marked(Marker::Circle, 3.0),
        ];
        rules.extend(
            steps.iter().filter(|step| step.x.is_none()).filter_map(|step| self.level("Exact LLRs", step)),
        );
        for shown in designs.iter() {
            let step = Step { x: steps::place(self.sweep, &shown.design, &link), design: shown.design, link };
            match shown.role {
                Role::Baseline => rules.extend(self.level(&shown.name(), &step)),
                _ => all.extend(step.x.map(|_| shown.markers(vec![self.point(&step)]))),
            }
        }
        all
    }

    /// The user's line, where it is the same level for every step.
    fn users_line(self, scenario: &Scenario) -> Option<Rule> {
        let point = scenario.point?;
        let y = match point.axis {
            // With a loss, the BER is that of the measured signal alone.
            units::Axis::PreFecBer => {
                (self.is(figure::PRE_FEC_BER) && !scenario.link.has_loss()).then_some(point.value)
            }
            units::Axis::EbN0 => None,
            axis => axis.to_snr(point.value, 1.0).filter(|_| self.is(figure::REQUIRED_SNR)),
        };
        Some(Rule::Horizontal(y?, format!("Your line: {point}")))
    }

    /// A warning for a pre-FEC BER threshold that rises with the bursts, which would look like a gain.
    fn warning(self) -> Option<&'static str> {
        let is_burst = [settings::ISI.key, settings::BURST.key].contains(&self.sweep.key());
        (is_burst && self.is(figure::PRE_FEC_BER)).then_some(
            "Bursts raise the BER at any SNR, so a higher threshold is no gain: go by the required SNR.",
        )
    }

    fn x_axis(self) -> Axis {
        let axis = match (self.sweep, steps::choices(self.sweep)) {
            (_, Some(words)) => Axis::named(words.to_vec()),
            (Sweep::Setting(setting), _) if setting.key == settings::LINK_BER.key => Axis::log(""),
            (Sweep::Setting(setting), _) if !setting.is_whole() => Axis::linear(""),
            _ => Axis::count(""),
        };
        let about = settings::Setting::find(self.sweep.key()).map(|setting| setting.definition);
        let unit = if self.sweep.is_loss() { " (dB)" } else { "" };
        Axis { label: format!("{}{unit}", self.sweep.name()), about, ..axis.keyed(self.sweep.key()) }
    }

    /// The chart. `message` says why steps are missing.
    pub fn plot(self, steps: &[Step], message: Option<String>) -> Plot {
        let (scenario, swept) = (self.app.scenario.get(), self.sweep.name_in_a_sentence());
        let mut rules = Vec::new();
        let series = self.series(steps, &mut rules);
        rules.extend(self.users_line(&scenario));
        let mut note = format!(
            "{} at {}. Only {swept} varies",
            result_plots::modulations(self.app.shown.read().iter()),
            result_plots::all_but(&scenario, self.sweep.key())
        );
        note += &match self.sweep.group() {
            Group::Code => "; n, M and m change where the words would not fit otherwise.".to_owned(),
            Group::Link => ".".to_owned(),
            _ => format!(", in {}.", self.app.design.get()),
        };
        if series.iter().flat_map(|series| &series.points).any(|point| point.interval.is_some()) {
            note += " Bars are 95% intervals.";
        }
        let along_the_link = self.app.shown.get().into_iter().filter(|_| self.sweep.group() == Group::Link);
        let others = along_the_link.flat_map(|shown| steps.iter().map(move |step| (shown.design, step.link)));
        let all = steps.iter().map(|step| (step.design, step.link)).chain(others);
        let on_the_channel = steps.first().and_then(|step| result_plots::channel::notes(&step.link));
        for caveat in on_the_channel.as_deref().into_iter().chain(result_plots::preliminary(self.app, all)) {
            note += &format!(" {caveat}");
        }
        let (y, name) = match self.figure.key {
            _ if self.is(figure::LATENCY) => (figure::kilobit_axis(), self.figure.name),
            _ if self.is(figure::PRE_FEC_BER) => {
                (Axis::log(self.figure.name).keyed(self.figure.key), "Threshold")
            }
            _ if self.is(figure::GAP) => (self.figure.axis(), "Gap"),
            _ => (self.figure.axis(), self.figure.name),
        };
        Plot {
            name: format!("{}-along-{}", self.figure.key, self.sweep.key()),
            title: format!("{name} along {swept}"),
            x: self.x_axis(),
            y,
            series,
            rules,
            notes: vec![note],
            constants: constants(self.sweep, &scenario),
            message,
            notice: self.warning().map(Notice::new),
        }
    }
}
