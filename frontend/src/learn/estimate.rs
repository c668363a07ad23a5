//! Lesson 4: from U through V and Y to the FER.

use fec_model::Error;
use fec_model::design::Design;
use fec_model::estimate::Estimator;
use fec_model::link::Link;
use fec_model::report::Conditions;
use fec_model::units::Metric;
use leptos::prelude::*;

use super::Lesson;
use super::interleaver::OUTER_WORDS;
use super::parts::{caption, chart, figure, group, segments, snr_slider, watch};
use crate::app::App;
use crate::chart_kit::{Axis, Ink, Marker, Plot, Point, Rule, Series, Stroke};
use crate::data::Load;
use crate::result_plots;
use crate::state::lessons::LessonSetting;
use crate::table_data::Style;
use crate::widgets::Label;

pub const LESSON: Lesson = Lesson {
    tab: "U to FER",
    title: "From one word to the FER",
    text: "<p>A <b>frame</b> here is the <var>M</var> outer words that are interleaved together. Its error rate, the \
        <b>FER</b>, should be about 1e-13, which is far too rare to count. So only one inner word is simulated, and the \
        rest is calculated.</p>\
        <p><b><var>U</var></b> counts the PAM4 symbols of data that the inner decoder leaves wrong.</p>\
        <p><b><var>V</var></b> counts the wrong Reed-Solomon symbols in one strip, if every placing of those errors is \
        equally likely.</p>\
        <p><b><var>Y</var></b> is the sum of <var>V</var> over the strips of one outer word, which are independent. The \
        word is lost if <var>Y</var> > <var>T</var>, and the FER is at most <var>M</var> times that chance.</p>\
        <p class='try'>Go through the three steps, and at each raise <var>M</var>. <var>U</var> stays as it is, but the \
        strips shorten and the tail of <var>Y</var> falls.</p>",
    show,
};

const STEP: Label =
    Label::new("Step", "Which two of the four distributions are shown. Each follows from the one before.");

/// Rarer values are off the charts.
const FLOOR: f64 = 1e-20;
/// How many values of Y past T are shown.
const TAIL: usize = 8;

/// The example at the reader's M and SNR.
#[derive(Clone, Copy)]
struct Example {
    app: App,
    design: Design,
    snr_db: f64,
}

/// Probabilities from a count of 0 up, as bars.
fn bars(label: String, ink: Ink, law: &[f64], first: usize) -> Series {
    let mut points = Vec::new();
    for (count, &probability) in law.iter().enumerate().skip(first) {
        if probability >= FLOOR {
            points.push(Point::new(count as f64, probability));
        }
    }
    Series::line(label, ink, Stroke::Bars, points)
}

/// The law of Y below `cap`, with the words that are repaired and those that are lost in two colours.
pub(super) fn outer_word_bars(estimator: &Estimator, snr_db: f64, cap: usize) -> Result<Vec<Series>, Error> {
    let radius = estimator.design().outer().radius() as usize;
    let mut law = estimator.symbol_errors(snr_db, cap)?;
    // The last entry stands for everything from the cap up.
    law.pop();
    Ok(vec![
        bars(format!("Repaired: y ≤ {radius}"), Ink::Accent, &law[..=radius], 0),
        bars(format!("Lost: y > {radius}"), Ink::Series(0), &law, radius + 1),
    ])
}

impl Example {
    /// A chart of this lesson, with the series that `ask` gets from the estimator.
    fn plot(self, title: &str, x: Axis, ask: &dyn Fn(&Estimator) -> Result<Vec<Series>, Error>) -> Plot {
        let series = self.app.data.estimate(self.design, Link::default(), ask);
        Plot {
            name: format!("learn-{}", x.key.unwrap_or_default()),
            title: title.to_owned(),
            x,
            y: Axis::log("Probability").between(FLOOR, 1.0).keyed("probability"),
            notes: result_plots::notes(format!(
                "{}. SNR {:.2} dB, no electrical errors.",
                self.design, self.snr_db
            )),
            constants: vec![("snr_db", self.snr_db)],
            message: series.status_text("the error-weight table"),
            series: if let Load::Ready(series) = series { series } else { Vec::new() },
            ..Plot::default()
        }
    }

    fn inner(self) -> Plot {
        self.plot("U: one inner word", Axis::count("Wrong PAM4 symbols, u").keyed("u"), &|estimator| {
            let weights = estimator.error_weights(self.snr_db)?;
            Ok(vec![bars("Pr(U = u)".into(), Ink::Accent, weights.probabilities(), 0)])
        })
    }

    fn strip(self) -> Plot {
        self.plot("V: one strip", Axis::count("Wrong Reed-Solomon symbols, v").keyed("v"), &|estimator| {
            let mut all: Vec<Series> = Vec::new();
            for (length, count, law) in estimator.strip_errors(self.snr_db)?.into_iter().rev() {
                let each = bars(format!("{count} strips of length {length}"), Ink::Accent, &law, 0);
                all.push(match all.is_empty() {
                    true => each,
                    false => Series::markers(each.label, Ink::Series(0), Marker::Square, each.points),
                });
            }
            Ok(all)
        })
    }

    fn outer(self) -> Plot {
        let radius = self.design.outer().radius() as usize;
        let x = Axis::count("Wrong Reed-Solomon symbols, y").keyed("y");
        let mut plot = self.plot("Y: one outer word", x, &|estimator| {
            outer_word_bars(estimator, self.snr_db, radius + 1 + TAIL)
        });
        plot.rules.push(Rule::Vertical(radius as f64 + 0.5, String::new()));
        plot
    }

    fn frame(self) -> Plot {
        let point =
            |snr_db, cer| Point::new(snr_db, Metric::Fer.at_cer(cer, &self.design, 1).unwrap_or(f64::NAN));
        let scale = LessonSetting::EstimateSnr.scale();
        let x = Axis::linear("SNR (dB)").between(scale.low - 0.3, scale.high + 0.5).keyed("snr_db");
        let plot = self.plot("FER: the whole frame", x, &|estimator| {
            let mut curve = Vec::new();
            if let Some(points) = self.app.data.curve(self.design, Link::default()).ready() {
                curve.extend(points.iter().map(|&(snr_db, cer)| point(snr_db, cer)));
            }
            let here = vec![point(self.snr_db, estimator.cer(self.snr_db)?)];
            Ok(vec![
                Series::line("Union bound", Ink::Accent, Stroke::Bold, curve),
                Series::markers("At this SNR", Ink::Series(0), Marker::Circle, here),
            ])
        });
        Plot { y: Axis::log("FER").between(FLOOR, 1.0).keyed("fer"), constants: Vec::new(), ..plot }
    }

    fn figures(self) -> String {
        let conditions = Conditions { snr_db: Some(self.snr_db), ..Conditions::default() };
        let report = self.app.data.report(self.design, conditions.into());
        format!(
            "<p class='story'><span>{}:</span> <span>Pr(<var>Y</var> > {}) = <b>{}</b>, \
             so FER ≤ <b>{}</b></span></p>",
            self.design,
            self.design.outer().radius(),
            figure(&report, Style::Scientific, |report| report.cer),
            figure(&report, Style::Scientific, |report| report.fer),
        )
    }
}

fn show() -> AnyView {
    let (app, outer_words, snr_db) =
        (App::current(), watch(LessonSetting::OuterWords), watch(LessonSetting::EstimateSnr));
    let example = move || {
        let design = format!("802.3dj&M={}", outer_words.get()).parse().expect("every M on offer balances");
        Example { app, design, snr_db: snr_db.get() }
    };
    let of = move |plot: fn(Example) -> Plot| chart(Box::new(move || plot(example())));
    let controls =
        vec![snr_slider(LessonSetting::EstimateSnr), segments(OUTER_WORDS, LessonSetting::OuterWords, &[])];
    let steps = segments(STEP, LessonSetting::Step, &["U to V", "V to Y", "Y to FER"]);
    let step = watch(LessonSetting::Step);
    let pair = move || {
        let plots: [fn(Example) -> Plot; 4] =
            [Example::inner, Example::strip, Example::outer, Example::frame];
        let first = step.get() as usize - 1;
        untrack(|| group("columns", plots[first..first + 2].iter().copied().map(of).collect()))
    };
    let card = vec![
        group("options", controls),
        caption(Box::new(move || example().figures())),
        group("options", vec![steps]),
    ];
    group("stack large", vec![group("card", card), pair.into_any()])
}
