//! Requests to the server, or to the static files that stand in for it.
//!
//! Every request has a time limit and a limited number of retries.

use futures::FutureExt;
use futures::future::{Either, select};
use gloo_net::http::{Method, RequestBuilder};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use web_sys::AbortController;

use crate::format;

/// The pause before a request is first repeated, in milliseconds. Each later one is twice as long.
const FIRST_PAUSE_MS: u32 = 250;
const LONGEST_PAUSE_MS: u32 = 8000;
/// The time limit for a response's body. The largest, a whole front, is under a megabyte.
const BODY_SECONDS: u32 = 120;

/// The version of the server or the static site.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct About {
    pub version: String,
    pub model_version: u32,
    /// False for an exported site.
    pub server: bool,
}

/// Why a request gave nothing.
#[derive(Debug, PartialEq)]
pub enum Failure {
    /// There was no answer, or a proxy reported that it got none.
    Unreachable,
    /// The server has too much to do.
    Busy(String),
    /// There is no such file.
    Missing(String),
    /// Any other failure, with a message that gives the cause and the fix.
    Refused(String),
}

impl From<Failure> for String {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Unreachable => "This needs the server, which does not answer.".to_owned(),
            Failure::Busy(cause) | Failure::Missing(cause) | Failure::Refused(cause) => {
                format::sentence(&cause)
            }
        }
    }
}

/// How long to wait for an answer to begin, and how often to ask again.
#[derive(Clone, Copy)]
pub struct RetryPolicy {
    pub seconds: u32,
    pub retries: u32,
}

impl RetryPolicy {
    /// For results that the server has stored.
    pub const STORED: Self = Self { seconds: 15, retries: 2 };
    /// For results that the server computes during the request, perhaps after waiting in a queue.
    pub const COMPUTED: Self = Self { seconds: 180, retries: 2 };
    /// For work that is under way, which is worth a minute of retries.
    pub const UNDER_WAY: Self = Self { seconds: 15, retries: 11 };
}

/// Cancels its request when dropped, so that the server can stop working on it.
struct Pending(Option<AbortController>);

impl Drop for Pending {
    fn drop(&mut self) {
        self.0.iter().for_each(AbortController::abort);
    }
}

/// Counts a request among those that are being repeated, until it is dropped.
struct Repeating(RwSignal<u32>);

impl Drop for Repeating {
    fn drop(&mut self) {
        *self.0.write() -= 1;
    }
}

/// The routes under `api/v1/`, relative to the page.
#[derive(Clone, Copy, Default)]
pub struct Api {
    /// Whether the latest request failed with no answer.
    pub offline: RwSignal<bool>,
    /// The number of requests that have gone unanswered twice or more, and will be sent again.
    pub repeating: RwSignal<u32>,
    /// Incrementing this ends the pause before each pending retry.
    pub retry_requests: StoredValue<u32>,
    about: StoredValue<Option<About>>,
}

impl Api {
    /// The version of the server or the static site. It is fetched only once.
    pub async fn about(self) -> Result<About, Failure> {
        if let Some(about) = self.about.get_value() {
            return Ok(about);
        }
        let about: About = parsed("about.json", &self.get("about.json", RetryPolicy::STORED).await?)?;
        self.about.set_value(Some(about.clone()));
        Ok(about)
    }

    /// The body of the answer to a GET.
    pub async fn get(self, path: &str, policy: RetryPolicy) -> Result<Vec<u8>, Failure> {
        self.send(Method::GET, path, None, policy).await
    }

    /// Sends a request, with `json` as its body, and retries as `policy` allows. Returns the body of the answer.
    pub async fn send(
        self,
        method: Method,
        path: &str,
        json: Option<&str>,
        policy: RetryPolicy,
    ) -> Result<Vec<u8>, Failure> {
        let (mut retries, mut repeating) = (0, None);
        loop {
            let answer = exchange(method.clone(), path, json, policy.seconds).await;
            let unanswered = answer == Err(Failure::Unreachable);
            if retries == policy.retries || !(unanswered || matches!(answer, Err(Failure::Busy(_)))) {
                self.offline.set(unanswered);
                return answer;
            }
            // One lost answer is not worth a notice.
            if unanswered && retries > 0 && repeating.is_none() {
                *self.repeating.write() += 1;
                repeating = Some(Repeating(self.repeating));
            }
            self.pause((FIRST_PAUSE_MS << retries).min(LONGEST_PAUSE_MS)).await;
            retries += 1;
        }
    }

    async fn pause(self, ms: u32) {
        let retry_requests = self.retry_requests.get_value();
        let end = js_sys::Date::now() + f64::from(ms);
        while js_sys::Date::now() < end && self.retry_requests.get_value() == retry_requests {
            TimeoutFuture::new(FIRST_PAUSE_MS).await;
        }
    }
}

/// The outcome of `work`, or `None` if it takes longer than `seconds`.
pub async fn within<T>(seconds: u32, work: impl Future<Output = T>) -> Option<T> {
    // The time is counted second by second, so that a laptop's sleep does not use it up.
    let limit = async move {
        for _ in 0..seconds {
            TimeoutFuture::new(1000).await;
        }
    };
    match select(std::pin::pin!(work), limit.boxed_local()).await {
        Either::Left((outcome, _)) => Some(outcome),
        Either::Right(_) => None,
    }
}

/// Sends one request, with no retry.
async fn exchange(method: Method, path: &str, json: Option<&str>, seconds: u32) -> Result<Vec<u8>, Failure> {
    let mut pending = Pending(AbortController::new().ok());
    let signal = pending.0.as_ref().map(AbortController::signal);
    let request = RequestBuilder::new(&format!("api/v1/{path}")).method(method).abort_signal(signal.as_ref());
    let request = match json {
        Some(json) => request.header("content-type", "application/json").body(json),
        None => request.build(),
    };
    let answer = async {
        let response = within(seconds, request.ok()?.send()).await?.ok()?;
        Some((response.status(), within(BODY_SECONDS, response.binary()).await?.ok()?))
    };
    let (status, body) = answer.await.ok_or(Failure::Unreachable)?;
    pending.0 = None;
    check_response(path, status, body)
}

/// The body of a successful answer, or else the failure that the status and the body show.
fn check_response(path: &str, status: u16, body: Vec<u8>) -> Result<Vec<u8>, Failure> {
    #[derive(Deserialize)]
    struct Refusal {
        error: String,
    }
    let file = file_name(path);
    if (200..300).contains(&status) {
        return match web_page(&body) {
            None => Ok(body),
            Some(page) => Err(Failure::Refused(format!(
                "the host answered with {page} in place of {file}: the file is missing there, or the host \
                 wants a login first"
            ))),
        };
    }
    Err(match (status, serde_json::from_slice::<Refusal>(&body)) {
        (404, Ok(refusal)) => Failure::Missing(refusal.error),
        (503, Ok(refusal)) => Failure::Busy(refusal.error),
        (502..=504, _) => Failure::Unreachable,
        (_, Ok(refusal)) => Failure::Refused(refusal.error),
        (404, _) => Failure::Missing(format!(
            "the file {file} is missing from this site (status 404): whoever runs it should put it back"
        )),
        (429, _) => Failure::Busy(format!("the host turned {file} away (status 429): try again in a minute")),
        _ => Failure::Refused(format!("the host refused {file} (status {status}): check that it serves it")),
    })
}

/// Describes a body that is HTML. Nothing that the page asks for begins with `<`.
fn web_page(body: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&body[..body.len().min(4096)]);
    start.trim_start_matches('\u{feff}').trim_start().strip_prefix('<')?;
    let title = start.split_once("<title>").and_then(|(_, rest)| rest.split_once('<'));
    Some(match title.map(|(title, _)| title.trim()).filter(|title| (1..=80).contains(&title.len())) {
        Some(title) => format!("a web page (HTML, titled “{title}”)"),
        None => "a web page (HTML)".to_owned(),
    })
}

fn file_name(path: &str) -> String {
    format!("api/v1/{}", path.split('?').next().unwrap_or(path))
}

/// The failure for an answer that arrived but cannot be decoded.
pub fn unreadable(path: &str, why: &dyn std::fmt::Display) -> Failure {
    Failure::Refused(format!("the file {} cannot be read: {why}", file_name(path)))
}

/// The answer to `path`, read as JSON.
pub fn parsed<T: DeserializeOwned>(path: &str, body: &[u8]) -> Result<T, Failure> {
    serde_json::from_slice(body).map_err(|error| unreadable(path, &format!("{error}; reload the page")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(status: u16, body: &str) -> String {
        check_response("tables/a.bin?x=1", status, body.into()).unwrap_err().into()
    }

    #[test]
    fn an_answer_that_is_not_the_file_is_named_for_what_it_is() {
        assert!(said(404, "<h1>No</h1>").contains("api/v1/tables/a.bin is missing"));
        assert!(said(200, "\u{feff}\r\n<!doctype html><title> Sign in </title>").contains("“Sign in”"));
        assert!(said(200, "<html>").contains("a web page (HTML) in place of api/v1/tables/a.bin:"));
        assert!(said(403, "").contains("status 403"));
        assert_eq!(said(400, r#"{"error": "use less"}"#), "Use less.");
        assert_eq!(check_response("a", 200, b"FEW1<".to_vec()), Ok(b"FEW1<".to_vec()));
    }

    #[test]
    fn a_busy_server_is_told_from_a_proxy_without_one() {
        assert_eq!(check_response("a", 503, b"<html>".to_vec()), Err(Failure::Unreachable));
        assert_eq!(
            check_response("a", 503, br#"{"error": "full"}"#.to_vec()),
            Err(Failure::Busy("full".into()))
        );
    }
}
