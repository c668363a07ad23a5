//! The web worker: computes tables, samples and choices, and simulates frames, away from the page's thread.

use std::cell::Cell;
use std::collections::BTreeMap;

use fec_frontend::question::Question;
use fec_frontend::{Job, Reply};
use fec_model::choose::{Sources, choose, rivals};
use fec_model::design::InnerCode;
use fec_model::sampled::{Sample, SampleKey};
use fec_model::simulate::{Simulator, Tally};
use fec_model::weights::{DEFAULT_SEED, Table};
use fec_model::{Control, Error};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

/// The number of bits that are simulated between two reports to the page.
const BATCH_BITS: u64 = 4_000_000;
/// The least time between two heartbeats, in milliseconds.
const HEARTBEAT_MS: f64 = 100.0;

fn main() {
    console_error_panic_hook::set_once();
    let on_job = Closure::<dyn Fn(MessageEvent)>::new(|event: MessageEvent| {
        let job = serde_json::from_str(&event.data().as_string().unwrap_or_default());
        let job = job.map_err(|error| format!("the worker is of another version ({error}): reload the page"));
        post(&Reply::Ended(job.and_then(|job| work(job).map_err(|error| error.to_string()))));
    });
    scope().set_onmessage(Some(on_job.into_js_value().unchecked_ref()));
    post(&Reply::Ready);
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(reply: &Reply) {
    let text = serde_json::to_string(reply).expect("a reply is plain data");
    scope().post_message(&text.into()).expect("a string can always be posted");
}

/// Tells the page that the worker is still running. After a long silence the page assumes that it has stopped.
fn heartbeat(done: Option<f64>) {
    thread_local!(static LAST_MS: Cell<f64> = const { Cell::new(0.0) });
    let now = js_sys::Date::now();
    if (now - LAST_MS.get()).abs() >= HEARTBEAT_MS {
        LAST_MS.set(now);
        post(&Reply::Working(done));
    }
}

fn answer(question: Question, tables: &[Vec<u8>], control: &Control) -> Result<Vec<u8>, Error> {
    let tables = tables.iter().map(|bytes| Table::from_bytes(bytes)).collect::<Result<Vec<_>, _>>()?;
    let codes: Vec<_> = tables.iter().map(Table::code).collect();
    let table = |code: &InnerCode| {
        let unsent =
            || Error::Invalid { field: "table", message: format!("the table of {code} is not at hand") };
        tables.iter().find(|table| table.code() == *code).cloned().ok_or_else(unsent)
    };
    let Question { budget, design, scenario } = question;
    let sample = |key: &SampleKey| match design.filter(|own| SampleKey::of(own, &scenario.link) == Some(*key))
    {
        Some(own) => Sample::for_goal(key, &scenario.sample_goal(&own), control),
        None => Sample::on_demand(key, control),
    };
    let watcher =
        |early| post(&Reply::Preliminary(serde_json::to_string(&early).expect("an answer is plain data")));
    let sources = Sources::new(&table, &sample).only(&codes).watched(&watcher);
    let json = match design {
        None => {
            serde_json::to_vec(&BTreeMap::from([("choice", choose(&budget, &scenario, &sources, control)?)]))
        }
        Some(own) => {
            serde_json::to_vec(&BTreeMap::from([("rivals", rivals(own, &scenario, &sources, control)?)]))
        }
    };
    Ok(json.expect("an answer is plain data"))
}

fn work(job: Job) -> Result<(), Error> {
    let control = Control::watched(|done| heartbeat(Some(done)));
    match job {
        Job::Table(key) => post(&Reply::Result(Table::on_demand(&key.parse()?, &control)?.to_bytes())),
        Job::Sample { key, goal, last } => {
            let sample = match last {
                None => Sample::first(&key.parse()?, &control)?,
                Some(last) => Sample::from_bytes(&last)?
                    .refined_for(goal.map(|goal| goal.parse()).transpose()?.as_ref(), &control)?,
            };
            post(&Reply::Result(sample.to_bytes()));
        }
        Job::Answer { topic, settings, tables } => {
            post(&Reply::Result(answer(Question::read(topic, &settings)?, &tables, &control)?));
        }
        Job::Frames { design, scenario, snrs_db, frame_errors } => {
            let batch = BATCH_BITS.div_ceil(design.latency_bits()).next_multiple_of(Simulator::BATCH);
            for snr_db in snrs_db {
                let simulator = Simulator::on_link(design, snr_db, &scenario.link, DEFAULT_SEED)?;
                let mut tally = Tally::default();
                while tally.frame_errors < frame_errors {
                    tally = tally + simulator.run(tally.frames..tally.frames + batch, &control)?;
                    post(&Reply::Counted(snr_db, tally));
                }
            }
        }
    }
    Ok(())
}
