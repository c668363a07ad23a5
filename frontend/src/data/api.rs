//! Requests to the server, or to the static files that stand in for it.

use gloo_net::http::{Method, RequestBuilder};
use leptos::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use web_sys::AbortController;

use crate::format;

/// Why a request gave nothing.
#[derive(Debug)]
pub enum Failure {
    /// There was no answer at all.
    Unreachable,
    /// There is no such file.
    Missing(String),
    /// Anything else, as the cause and the fix.
    Refused(String),
}

impl From<Failure> for String {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Unreachable => "This needs the server, which does not answer.".to_owned(),
            Failure::Missing(cause) | Failure::Refused(cause) => format::sentence(&cause),
        }
    }
}

/// Cancels its request when dropped, so that the server can stop working on it.
struct Pending(Option<AbortController>);

impl Drop for Pending {
    fn drop(&mut self) {
        self.0.iter().for_each(AbortController::abort);
    }
}

/// The routes under `api/v1/`, relative to the page.
#[derive(Clone, Copy)]
pub struct Api {
    /// Whether the latest request went unanswered.
    pub offline: RwSignal<bool>,
}

impl Api {
    /// The body of the answer. `json` is that of the request.
    pub async fn bytes(self, method: Method, path: &str, json: Option<String>) -> Result<Vec<u8>, Failure> {
        #[derive(Deserialize)]
        struct Refusal {
            error: String,
        }
        let mut pending = Pending(AbortController::new().ok());
        let signal = pending.0.as_ref().map(AbortController::signal);
        let request =
            RequestBuilder::new(&format!("api/v1/{path}")).method(method).abort_signal(signal.as_ref());
        let request = match json {
            Some(json) => request.header("content-type", "application/json").body(json),
            None => request.build(),
        };
        let answer = async {
            let response = request?.send().await?;
            Ok::<_, gloo_net::Error>((response.status(), response.binary().await?))
        };
        let answer = answer.await;
        pending.0 = None;
        self.offline.set(answer.is_err());
        let (status, body) = answer.map_err(|_| Failure::Unreachable)?;
        if (200..300).contains(&status) {
            return Ok(body);
        }
        let unexplained = |_| format!("the server answered {path} with status {status}: try again");
        let cause =
            serde_json::from_slice::<Refusal>(&body).map_or_else(unexplained, |refusal| refusal.error);
        Err(if status == 404 { Failure::Missing(cause) } else { Failure::Refused(cause) })
    }

    /// The answer, read as JSON.
    pub async fn json<T: DeserializeOwned>(
        self,
        method: Method,
        path: &str,
        json: Option<String>,
    ) -> Result<T, Failure> {
        serde_json::from_slice(&self.bytes(method, path, json).await?).map_err(|error| {
            Failure::Refused(format!("the answer to {path} is damaged ({error}): reload the page"))
        })
    }
}
