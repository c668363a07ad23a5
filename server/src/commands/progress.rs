//! Long computations, with a progress bar where standard error is a terminal.

use std::{
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use fec_model::{
    Control,
    design::InnerCode,
    report::Scenario,
    sampled::{Sample, SampleGoal, SampleKey},
    search::{Front, Query},
    weights::Table,
};
use indicatif::{ProgressBar, ProgressStyle};

use crate::{error::Error, evaluation::Source, results::Results};

const STEPS: u64 = 1000;

/// A bar with the time left.
pub fn bar(doing: &str, steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}%, {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style).with_prefix(doing.to_owned())
}

/// Runs `work` with a progress bar, which appears only after 200 ms.
pub fn with_progress<T>(doing: &str, work: impl FnOnce(&Control) -> T) -> T {
    let control = &Control::default();
    let (working, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let bar = bar(doing, STEPS);
            while ended.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((control.progress() * STEPS as f64) as u64);
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work(control)
    })
}

impl Source for Results {
    fn table_of(&self, code: InnerCode) -> Result<Table, Error> {
        table(self, code)
    }

    /// A run that was interrupted goes on from its last round.
    fn sample_of(&self, key: &SampleKey, goal: Option<&SampleGoal>) -> Result<Sample, Error> {
        let bar = bar("Sampling the link", STEPS);
        let show = |done: f64| bar.set_position((done * STEPS as f64) as u64);
        let sample = self.sample(key, goal, &Control::default(), show);
        bar.finish_and_clear();
        sample
    }
}

/// A code's table, with a progress bar if it has to be computed.
pub fn table(results: &Results, code: InnerCode) -> Result<Table, Error> {
    let compute = || with_progress(&format!("Simulating {code}"), |control| results.table(code, control));
    results.stored_table(code)?.map_or_else(compute, Ok)
}

/// The answer to a query, at its own target FER and link BER.
pub fn front(results: &Results, query: &Query) -> Result<Front, Error> {
    front_under(results, query, &query.scenario())
}

/// The answer to a query, with the target and the electrical links of `scenario`.
pub fn front_under(results: &Results, query: &Query, scenario: &Scenario) -> Result<Front, Error> {
    let announce = |missing| {
        if missing > 0 {
            tracing::info!(
                "this search needs {missing} tables that are not stored yet, at a second or two each; \
                 they are kept, so it can be stopped and resumed"
            );
        }
    };
    with_progress("Searching", |control| results.front(query, scenario, control, announce))
}
