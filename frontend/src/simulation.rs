//! A run of real frames in the web worker, to set beside the estimate.

use fec_frontend::{Job, Reply};
use fec_model::design::Design;
use fec_model::report::Conditions;
use fec_model::simulate::Tally;
use futures::future::{AbortHandle, abortable};
use leptos::prelude::*;

use crate::app::App;
use crate::data::worker;
use crate::format;

/// The estimated FERs at which frames are sent. Each takes about three times as long as the one before.
const FERS: [f64; 8] = [0.3, 0.1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4];
/// The lost frames after which the run moves on to the next SNR.
pub const FRAME_ERRORS: u64 = 50;

/// The simulation of the current design. It is stopped and forgotten when that or the link BER changes.
#[derive(Clone, Copy)]
pub struct Simulation {
    app: App,
    /// What has been counted at each SNR in dB.
    pub tallies: RwSignal<Vec<(f64, Tally)>>,
    pub failure: RwSignal<Option<String>>,
    task: RwSignal<Option<AbortHandle>>,
}

impl Simulation {
    /// Provides an idle simulation as context.
    pub fn provide(app: App) {
        let simulation = Self {
            app,
            tallies: RwSignal::default(),
            failure: RwSignal::default(),
            task: RwSignal::default(),
        };
        let subject = app.slice(|state| (state.design, state.conditions.link_ber));
        Effect::watch(move || subject.get(), move |_, _, _| simulation.clear(), false);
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
        if let Some(task) = self.task.write().take() {
            task.abort();
        }
    }

    /// Stops, and forgets the points.
    pub fn clear(self) {
        self.stop();
        self.tallies.set(Vec::new());
        self.failure.set(None);
    }

    /// Starts afresh. The design's table must have loaded.
    pub fn start(self) {
        self.clear();
        let (design, link_ber) =
            (self.app.design.get_untracked(), self.app.conditions.get_untracked().link_ber);
        let snrs_db = untrack(|| self.snrs_db(design, link_ber));
        if snrs_db.is_empty() {
            return self.failure.set(Some(
                "At no SNR in the model's range is the FER between 1e-4 and 0.3, where errors can be \
                 counted. Change the design or the link BER."
                    .to_owned(),
            ));
        }
        let job = Job::Simulate { design, link_ber, snrs_db, frame_errors: FRAME_ERRORS };
        let (run, task) = abortable(worker::run(job, move |reply| {
            if let Reply::Counted(snr_db, tally) = reply {
                let mut tallies = self.tallies.write();
                tallies.retain(|(at, _)| *at != snr_db);
                tallies.push((snr_db, tally));
            }
        }));
        self.task.set(Some(task));
        wasm_bindgen_futures::spawn_local(async move {
            if let Ok(outcome) = run.await {
                self.task.set(None);
                self.failure.set(outcome.err().map(|cause| format::sentence(&cause)));
            }
        });
    }

    /// Where the estimate has each of [`FERS`], to 0.01 dB so that `simulate --snr` can repeat it.
    fn snrs_db(self, design: Design, link_ber: f64) -> Vec<f64> {
        let snr_db = |target| {
            self.app
                .data
                .report(design, Conditions { target, link_ber, ..Conditions::default() })
                .ready()?
                .required_snr_db
        };
        let mut snrs_db: Vec<f64> =
            FERS.into_iter().filter_map(snr_db).map(|snr_db| (100.0 * snr_db).round() / 100.0).collect();
        snrs_db.dedup();
        snrs_db
    }
}
