//! The HTTP server. This file lists every route; each resource has a file of its own.

mod choices;
mod evaluations;
mod fronts;
mod histograms;
mod page;
mod samples;
mod searches;
mod status;
mod tables;

mod headers;
mod listen;
mod parameters;
mod refusal;
mod tasks;
mod tickets;

use std::{
    collections::HashMap,
    future::Future,
    sync::{Arc, Mutex},
};

use axum::{
    Router,
    body::Bytes,
    http::header::CONTENT_TYPE,
    middleware::{from_fn, map_response},
    response::{IntoResponse, Response},
};
use fec_model::sampled::Sample;
pub use listen::stop_signal;
use tokio::net::TcpListener;
use tower_http::compression::{
    CompressionLayer, Predicate,
    predicate::{NotForContentType, SizeAbove},
};
use utoipa::OpenApi;
use utoipa_axum::{router::OpenApiRouter, routes};

use self::tickets::{JobResult, Tickets};
use crate::{
    error::Error,
    jobs::{Limits, Queue},
    results::Results,
};

/// The limits for tables and error weights. One such job keeps every core busy for a second or two.
const SIMULATIONS: Limits = Limits { name: "simulations", running: 1, queued: 16, quiet: false };
/// The limits for rounds of samples, which take about a second each.
const SAMPLES: Limits = Limits { name: "samples", running: 1, queued: 16, quiet: true };
const SEARCHES: Limits = Limits { name: "searches", running: 1, queued: 4, quiet: false };
/// The limits for choices and rivals. They take seconds, and must not wait for a search that takes minutes.
const CHOICES: Limits = Limits { name: "choices", running: 2, queued: 8, quiet: false };
/// The limits for files of histograms. A file with many ports keeps every core busy for seconds.
const HISTOGRAMS: Limits = Limits { name: "histograms", running: 1, queued: 16, quiet: true };
const EVALUATIONS: Limits = Limits { name: "evaluations", running: 2, queued: 128, quiet: true };

/// The media type of a result as it is stored.
const STORED_FORM: &str = "application/octet-stream";

#[derive(OpenApi)]
#[openapi(info(
    title = "FEC Explorer",
    description = "Performance, complexity and latency of concatenated RS and soft-decision BCH codes on NRZ, PAM4, PAM6 and PAM8."
))]
struct Api;

/// What the handlers share.
struct App {
    results: Results,
    simulations: Queue<Bytes>,
    samples: Queue<Arc<Sample>>,
    searches: Queue<JobResult>,
    choices: Queue<JobResult>,
    evaluations: Queue<Bytes>,
    histograms: Queue<Bytes>,
    tickets: Tickets,
    /// A cache of the shipped fronts' curves, by name.
    curves: Mutex<HashMap<String, Bytes>>,
    openapi: Bytes,
}

fn api() -> OpenApiRouter<Arc<App>> {
    OpenApiRouter::with_openapi(Api::openapi())
        .routes(routes!(status::about))
        .routes(routes!(status::health))
        .routes(routes!(status::openapi))
        .routes(routes!(evaluations::eval))
        .routes(routes!(evaluations::weights))
        .routes(routes!(histograms::assess))
        .routes(routes!(tables::table))
        .routes(routes!(samples::sample))
        .routes(routes!(fronts::front))
        .merge(tasks::routes::<searches::Search>())
        .merge(tasks::routes::<choices::Choose>())
        .merge(tasks::routes::<choices::FindRivals>())
}

/// Serves the page and the API until `stop`, which also stops every job.
pub async fn serve(
    listener: TcpListener,
    results: Results,
    stop: impl Future<Output = ()>,
) -> Result<(), Error> {
    let (routes, document) = api().split_for_parts();
    let app = Arc::new(App {
        results,
        simulations: Queue::new(SIMULATIONS)?,
        samples: Queue::new(SAMPLES)?,
        searches: Queue::new(SEARCHES)?,
        choices: Queue::new(CHOICES)?,
        evaluations: Queue::new(EVALUATIONS)?,
        histograms: Queue::new(HISTOGRAMS)?,
        tickets: Tickets::default(),
        curves: Mutex::default(),
        openapi: serde_json::to_vec(&document)?.into(),
    });
    let stop = async {
        tokio::select! {
            () = stop => tracing::info!("stopping"),
            () = app.tickets.expire_for_ever() => {}
        }
        app.simulations.cancel_all();
        app.samples.cancel_all();
        app.searches.cancel_all();
        app.choices.cancel_all();
        app.histograms.cancel_all();
    };
    listen::serve(listener, with_layers(routes).with_state(app.clone()), stop).await;
    Ok(())
}

fn with_layers(routes: Router<Arc<App>>) -> Router<Arc<App>> {
    // The stored forms are compressed already.
    let worthwhile = SizeAbove::new(512).and(NotForContentType::const_new(STORED_FORM));
    routes
        .fallback(page::file)
        .method_not_allowed_fallback(refusal::wrong_method)
        .layer(from_fn(refusal::admit))
        .layer(from_fn(headers::caching))
        .layer(map_response(headers::secure))
        .layer(CompressionLayer::new().compress_when(worthwhile))
}

impl App {
    /// The number of long computations that are running or waiting.
    fn active_jobs(&self) -> usize {
        self.simulations.active() + self.samples.active() + self.searches.active() + self.choices.active()
    }

    /// Reads the store and encodes what it finds, off the threads that answer requests.
    async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        read: impl FnOnce(&Self) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let app = self.clone();
        tokio::task::spawn_blocking(move || read(&app)).await.map_err(|_| Error::bug())?
    }
}

/// A response of JSON that is written already.
fn json(bytes: impl Into<Bytes>) -> Response {
    ([(CONTENT_TYPE, "application/json")], bytes.into()).into_response()
}

/// A response of a result as it is stored.
fn stored_form(bytes: impl Into<Bytes>) -> Response {
    ([(CONTENT_TYPE, STORED_FORM)], bytes.into()).into_response()
}
