//! The page's end of a web worker.

use fec_frontend::{Job, Reply};
use futures::StreamExt;
use futures::channel::mpsc::unbounded;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

const UNAVAILABLE: &str = "The web worker could not run. Check that the server is up, and try again.";

/// Ends the worker, and with it the job, when dropped.
struct Running(Worker);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.set_onmessage(None);
        self.0.set_onerror(None);
        self.0.terminate();
    }
}

/// Does `job` in a new worker, and passes on what it says. Dropping the future stops the work.
pub async fn run(job: Job, mut on_reply: impl FnMut(Reply)) -> Result<(), String> {
    let (sender, mut replies) = unbounded();
    let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
        let text = event.dyn_ref::<MessageEvent>().and_then(|message| message.data().as_string());
        let _ = sender.unbounded_send(text.and_then(|text| serde_json::from_str::<Reply>(&text).ok()));
    });
    let worker = Running(Worker::new("worker_loader.js").map_err(|_| UNAVAILABLE)?);
    worker.0.set_onmessage(Some(listener.as_ref().unchecked_ref()));
    worker.0.set_onerror(Some(listener.as_ref().unchecked_ref()));
    loop {
        match replies.next().await.flatten().ok_or(UNAVAILABLE)? {
            Reply::Ready => {
                let text = serde_json::to_string(&job).map_err(|error| error.to_string())?;
                worker.0.post_message(&text.into()).map_err(|_| UNAVAILABLE)?;
            }
            Reply::Ended(outcome) => return outcome,
            reply => on_reply(reply),
        }
    }
}
