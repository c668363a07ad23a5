//! Work that the server runs as a job: started, polled, picked up again if it was lost, and cancelled.

use std::collections::BTreeMap;
use std::sync::Arc;

use fec_frontend::question::Settings;
use fec_model::choose::Choice;
use fec_model::report::Scenario;
use futures::FutureExt;
use futures::channel::oneshot;
use futures::future::{Either, select};
use gloo_net::http::Method;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use serde::Deserialize;

use super::api::{Api, Failure, RetryPolicy, parsed, within};

/// The wait before long work begins, in milliseconds, so that no work starts for a value that a slider only passes.
pub const DEBOUNCE_MS: u32 = 100;
/// The time between two polls of a job, in milliseconds.
const POLL_MS: u32 = 150;
/// How long the server is asked to keep a job running without polls. A hidden tab's timers may fire only once a minute.
const UNPOLLED_SECONDS: u32 = 90;
/// How often a job is started before the page gives up on a server that keeps losing it.
const STARTS: u32 = 6;

/// A job's status from the server. The result is in the same JSON object, under a name that depends on the kind of job.
#[derive(Deserialize)]
struct Job {
    id: String,
    state: String,
    progress: f64,
    error: Option<String>,
    preliminary: Option<Choice>,
}

/// The progress of each piece of work that has begun, from 0 to 1, by the text of its request.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    done: RwSignal<BTreeMap<String, f64>>,
    preliminary: RwSignal<BTreeMap<String, Arc<Choice>>>,
}

impl Progress {
    /// The progress of this request, or `None` while it is queued.
    pub fn of(self, request: &str) -> Option<f64> {
        self.done.read().get(request).copied()
    }

    /// The answer so far, of a choice that has one.
    pub fn preliminary(self, request: &str) -> Option<Arc<Choice>> {
        self.preliminary.read().get(request).cloned()
    }

    /// A handle that reports the progress of one request.
    pub fn meter(self, request: &str) -> Meter {
        Meter(self, request.to_owned())
    }
}

/// Reports the progress of one request, and removes the report when dropped.
pub struct Meter(Progress, String);

impl Meter {
    /// Says how far the work has come.
    pub fn show(&self, done: f64) {
        self.0.done.write().insert(self.1.clone(), done);
    }

    /// Gives the answer so far.
    pub fn show_preliminary(&self, choice: Choice) {
        self.0.preliminary.write().insert(self.1.clone(), Arc::new(choice));
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.0.done.write().remove(&self.1);
        self.0.preliminary.write().remove(&self.1);
    }
}

/// Cancels the job at this path when dropped.
struct CancelOnDrop(Api, Option<String>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        if let (api, Some(path)) = (self.0, self.1.take()) {
            // If this fails, the server stops the job once nobody polls it.
            let once = RetryPolicy { retries: 0, ..RetryPolicy::STORED };
            let cancel = async move { drop(api.send(Method::DELETE, &path, None, once).await) };
            wasm_bindgen_futures::spawn_local(cancel);
        }
    }
}

/// The JSON text that asks for a job with these settings, under these conditions.
pub fn request(own: Vec<(&'static str, String)>, scenario: &Scenario) -> String {
    let settings: Settings =
        own.into_iter().chain(scenario.pairs()).map(|(key, text)| (key.into(), text)).collect();
    serde_json::to_string(&settings).unwrap_or_default()
}

/// Posts `request` to `route`, and gives the JSON of the job once it is done. Dropping the future cancels it.
pub async fn run(api: Api, route: &'static str, request: &str, meter: Meter) -> Result<Vec<u8>, Failure> {
    for _ in 0..STARTS {
        TimeoutFuture::new(DEBOUNCE_MS).await;
        if let Some(answer) = follow(api, route, request, &meter).await? {
            return Ok(answer);
        }
    }
    Err(Failure::Refused(format!("the server lost this job {STARTS} times: try again")))
}

/// Posts a job. If the future is dropped meanwhile, the answer is still awaited, because cancelling the job needs its
/// id.
async fn start(
    api: Api,
    route: &'static str,
    request: String,
) -> Result<(Vec<u8>, Job, CancelOnDrop), Failure> {
    let post = async move {
        let path = format!("{route}?patience={UNPOLLED_SECONDS}");
        let answer = api.send(Method::POST, &path, Some(&request), RetryPolicy::UNDER_WAY).await?;
        let job: Job = parsed(route, &answer)?;
        let wanted = CancelOnDrop(api, Some(format!("{route}/{}", job.id)));
        Ok((answer, job, wanted))
    };
    let (mut sender, receiver) = oneshot::channel();
    wasm_bindgen_futures::spawn_local(async move {
        match select(post.boxed_local(), sender.cancellation()).await {
            Either::Left((started, _)) => drop(sender.send(started)),
            Either::Right(((), post)) => drop(within(RetryPolicy::STORED.seconds, post).await),
        }
    });
    receiver.await.unwrap_or(Err(Failure::Unreachable))
}

/// Starts a job and polls it to its end. Returns `None` if the server lost it, after a restart or while the page slept.
async fn follow(
    api: Api,
    route: &'static str,
    request: &str,
    meter: &Meter,
) -> Result<Option<Vec<u8>>, Failure> {
    let (mut answer, mut job, mut wanted) = start(api, route, request.to_owned()).await?;
    let path = format!("{route}/{}", job.id);
    let outcome = loop {
        match job.state.as_str() {
            "queued" => {}
            "running" => {
                meter.show(job.progress);
                job.preliminary.take().into_iter().for_each(|choice| meter.show_preliminary(choice));
            }
            "done" => break Ok(Some(answer)),
            _ => break job.error.map_or(Ok(None), |cause| Err(Failure::Refused(cause))),
        }
        TimeoutFuture::new(POLL_MS).await;
        answer = match api.get(&path, RetryPolicy::UNDER_WAY).await {
            Ok(answer) => answer,
            Err(Failure::Missing(_)) => break Ok(None),
            // The job is left running, so that trying again can join it.
            Err(failure) => break Err(failure),
        };
        job = parsed(&path, &answer)?;
    };
    wanted.1 = None;
    outcome
}
