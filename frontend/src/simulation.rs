//! Monte Carlo runs in the web worker, which are shown beside the estimate.

use fec_frontend::{Job, Reply};
use fec_model::design::Design;
use fec_model::link::Link;
use fec_model::simulate::Tally;
use fec_model::units::Metric;
use futures::future::{AbortHandle, abortable};
use leptos::prelude::*;

use crate::app::App;
use crate::data::worker;
use crate::format;

/// The estimated FERs at which frames are sent. Each takes about three times as long as the one before.
const FERS: [f64; 8] = [0.3, 0.1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4];
/// The lost frames after which the run moves on to the next SNR.
pub const FRAME_ERRORS: u64 = 50;
/// The least time between two counts that are shown at one SNR, in milliseconds: each redraws the chart.
const SHOW_MS: f64 = 250.0;

/// The design and the link that a run simulates.
#[derive(Clone, Copy, PartialEq)]
pub struct Subject {
    pub design: Design,
    pub link: Link,
}

impl Subject {
    /// X is left at its default where it only enters the FLR, so that a change of it keeps the run.
    fn new(design: Design, mut link: Link) -> Self {
        if link.is_ideal() && !design.transceiver().precode {
            link.pcs_codewords = Link::default().pcs_codewords;
        }
        Self { design, link }
    }
}

#[derive(Clone)]
struct Run {
    subject: Subject,
    /// The SNRs in dB, in the order in which they are simulated.
    snrs_db: Vec<f64>,
    /// The counts at the SNRs that have been started.
    tallies: Vec<Tally>,
    /// Whether the run continues whenever its design and link are the current ones.
    wanted: bool,
}

impl Run {
    fn finished_points(&self) -> usize {
        self.tallies.iter().take_while(|tally| tally.frame_errors >= FRAME_ERRORS).count()
    }

    /// Records a count. An interrupted SNR restarts from its first frame with the same seed, so its count is replaced
    /// only once the new one has more frames.
    fn record(&mut self, snr_db: f64, tally: Tally) {
        let Some(point) = self.snrs_db.iter().position(|at| *at == snr_db) else { return };
        match self.tallies.get_mut(point) {
            Some(before) if before.frames < tally.frames => *before = tally,
            Some(_) => {}
            None => self.tallies.push(tally),
        }
    }
}

/// The runs so far, each with its design and link. Only the run of the current design and link is shown and continued.
#[derive(Clone, Copy)]
pub struct Simulation {
    app: App,
    pub subject: Memo<Subject>,
    runs: RwSignal<Vec<Run>>,
    /// What the current run has counted at each SNR in dB.
    pub tallies: Memo<Vec<(f64, Tally)>>,
    pub failure: RwSignal<Option<String>>,
    task: RwSignal<Option<AbortHandle>>,
}

impl Simulation {
    /// Provides an idle simulation as context.
    pub fn provide(app: App) {
        let subject = app.slice(|state| Subject::new(state.design, state.scenario.link));
        let runs = RwSignal::<Vec<Run>>::default();
        let tallies = Memo::new(move |_| {
            let (runs, subject) = (runs.read(), subject.get());
            let current = runs.iter().filter(|run| run.subject == subject);
            current.flat_map(|run| run.snrs_db.iter().copied().zip(run.tallies.iter().copied())).collect()
        });
        let simulation =
            Self { app, subject, runs, tallies, failure: RwSignal::default(), task: RwSignal::default() };
        Effect::watch(move || subject.get(), move |_, _, _| simulation.follow(), false);
        provide_context(simulation);
    }

    /// The simulation of the page.
    pub fn current() -> Self {
        expect_context()
    }

    /// Whether frames are being sent.
    pub fn is_running(self) -> bool {
        self.task.read().is_some()
    }

    /// Stops, and keeps the points so far.
    pub fn stop(self) {
        self.change(self.subject.get_untracked(), &|run| run.wanted = false);
        self.follow();
    }

    /// Resumes the current run, or starts a new one if there is none or it is finished. The estimate must have loaded.
    pub fn start(self) {
        let subject = self.subject.get_untracked();
        self.runs.write().retain(|run| run.subject != subject || run.finished_points() < run.snrs_db.len());
        if self.runs.read_untracked().iter().all(|run| run.subject != subject) {
            let snrs_db = untrack(|| self.snrs_db(subject));
            if snrs_db.is_empty() {
                return self.failure.set(Some(
                    "At no SNR in the model's range is the FER between 1e-4 and 0.3, where errors can be \
                     counted. Change the design or the link."
                        .to_owned(),
                ));
            }
            self.runs.write().push(Run { subject, snrs_db, tallies: Vec::new(), wanted: false });
        }
        self.change(subject, &|run| run.wanted = true);
        self.follow();
    }

    /// Ends the worker, and starts another if the current run is wanted.
    fn follow(self) {
        if let Some(task) = self.task.write().take() {
            task.abort();
        }
        self.failure.set(None);
        let subject @ Subject { design, link } = self.subject.get_untracked();
        let run = self.runs.read_untracked().iter().find(|run| run.subject == subject && run.wanted).cloned();
        let Some(run) = run else { return };
        let snrs_db = run.snrs_db[run.finished_points()..].to_vec();
        let mut shown_ms = 0.0;
        let job = Job::Frames {
            design,
            scenario: Box::new(self.app.scenario.get_untracked().with_link(link)),
            snrs_db,
            frame_errors: FRAME_ERRORS,
        };
        let (work, task) = abortable(worker::run(job, move |reply| {
            let Reply::Counted(snr_db, tally) = reply else { return };
            let now = js_sys::Date::now();
            if tally.frame_errors >= FRAME_ERRORS || (now - shown_ms).abs() >= SHOW_MS {
                shown_ms = now;
                self.change(subject, &|run| run.record(snr_db, tally));
            }
        }));
        self.task.set(Some(task));
        wasm_bindgen_futures::spawn_local(async move {
            if let Ok(outcome) = work.await {
                self.task.set(None);
                self.change(subject, &|run| run.wanted = false);
                self.failure.set(outcome.err().map(|cause| format::sentence(&cause)));
            }
        });
    }

    fn change(self, subject: Subject, change: &dyn Fn(&mut Run)) {
        self.runs.write().iter_mut().filter(|run| run.subject == subject).for_each(change);
    }

    /// The SNRs at which the estimate has each of [`FERS`], rounded to 0.01 dB so that `simulate --snr` can repeat
    /// them.
    fn snrs_db(self, Subject { design, link }: Subject) -> Vec<f64> {
        let found = self.app.data.estimate(design, link, |estimator| {
            let required = FERS.iter().filter_map(|&target| estimator.required(Metric::Fer, target).ok());
            Ok(required.map(|required| (100.0 * required.snr_db).round() / 100.0).collect::<Vec<f64>>())
        });
        let mut snrs_db = found.ready().cloned().unwrap_or_default();
        snrs_db.dedup();
        snrs_db
    }
}
