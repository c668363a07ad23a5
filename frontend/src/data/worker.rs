//! The page's end of a web worker.

use std::cell::Cell;

use fec_frontend::{Job, Reply};
use futures::StreamExt;
use futures::channel::mpsc::{UnboundedReceiver, unbounded};
use wasm_bindgen::prelude::*;
use web_sys::{ErrorEvent, Event, MessageEvent, Worker};

use super::api::within;

thread_local! {
    /// An idle worker, kept for the next job.
    static IDLE: Cell<Option<Running>> = const { Cell::new(None) };
    /// The silence after which a worker counts as stopped. One that works reports several times a second.
    static SILENCE_SECONDS: Cell<u32> = const { Cell::new(15) };
}

/// A worker, and the channel of its replies or errors. Dropping this terminates the worker and its job.
struct Running {
    worker: Worker,
    replies: UnboundedReceiver<Result<Reply, String>>,
    _listener: Closure<dyn Fn(Event)>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

impl Running {
    /// Starts a worker and waits until it has loaded, as a job sent before that would be lost.
    async fn start() -> Result<Self, String> {
        let (sender, replies) = unbounded();
        let listener =
            Closure::<dyn Fn(Event)>::new(move |event: Event| drop(sender.unbounded_send(read(&event))));
        let worker = Worker::new("worker_loader.js").map_err(|_| "the browser does not allow it")?;
        worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        let mut running = Self { worker, replies, _listener: listener };
        running.next().await?;
        Ok(running)
    }

    async fn next(&mut self) -> Result<Reply, String> {
        let seconds = SILENCE_SECONDS.get();
        within(seconds, self.replies.next()).await.flatten().unwrap_or_else(|| {
            // Perhaps the machine or its network is only slow, so the next try gets longer.
            SILENCE_SECONDS.set(seconds.saturating_mul(2));
            Err(format!("it did not reply for {seconds} s"))
        })
    }
}

fn read(event: &Event) -> Result<Reply, String> {
    if let Some(message) = event.dyn_ref::<MessageEvent>() {
        let text = message.data().as_string().unwrap_or_default();
        return serde_json::from_str(&text).map_err(|_| "it is of another version than the page".to_owned());
    }
    // The page reports it, so the browser need not.
    event.prevent_default();
    let message = event.dyn_ref::<ErrorEvent>().map(ErrorEvent::message);
    let message = message.as_deref().unwrap_or("worker_loader.js did not arrive");
    Err(message
        .trim_start_matches("Uncaught ")
        .trim_start_matches("Error: ")
        .trim_end_matches('.')
        .to_owned())
}

/// Runs `job` in a worker of its own, and passes each reply to `on_reply`. Dropping the future stops the work.
pub async fn run(job: Job, mut on_reply: impl FnMut(Reply)) -> Result<(), String> {
    run_job(job, &mut on_reply).await
}

/// Does a job that ends in one [`Reply::Result`], and tells `on_progress` how far it has come.
pub async fn result(job: Job, on_progress: impl Fn(f64)) -> Result<Vec<u8>, String> {
    result_in_stages(job, on_progress, |_| ()).await
}

/// Like [`result`], and passes each [`Reply::Preliminary`] to `on_preliminary`.
pub async fn result_in_stages(
    job: Job,
    on_progress: impl Fn(f64),
    on_preliminary: impl Fn(&str),
) -> Result<Vec<u8>, String> {
    let mut result = Vec::new();
    let mut keep = |reply| match reply {
        Reply::Result(bytes) => result = bytes,
        Reply::Working(Some(done)) => on_progress(done),
        Reply::Preliminary(json) => on_preliminary(&json),
        _ => {}
    };
    run_job(job, &mut keep).await?;
    Ok(result)
}

async fn run_job(job: Job, on_reply: &mut dyn FnMut(Reply)) -> Result<(), String> {
    let unloaded = |why| {
        format!(
            "The web worker could not load ({why}). Check that the site is reachable and has all its files, and try again."
        )
    };
    let stopped = |why| format!("The web worker stopped ({why}). Try again, or reload the page.");
    let mut running = match IDLE.take() {
        Some(idle) => idle,
        None => Running::start().await.map_err(unloaded)?,
    };
    let text = serde_json::to_string(&job).map_err(|error| error.to_string())?;
    running.worker.post_message(&text.into()).map_err(|_| stopped("it took no job".to_owned()))?;
    loop {
        match running.next().await.map_err(stopped)? {
            Reply::Ended(outcome) => {
                IDLE.set(Some(running));
                return outcome.map_err(|cause| crate::format::sentence(&cause));
            }
            reply => on_reply(reply),
        }
    }
}
