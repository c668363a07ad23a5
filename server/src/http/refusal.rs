//! Every refusal as JSON, and the limits that hold for all requests.

use std::time::{Duration, Instant};

use axum::{
    Json,
    body::to_bytes,
    extract::{
        Request,
        rejection::{PathRejection, QueryRejection},
    },
    http::{HeaderMap, HeaderValue, Method, StatusCode, header::RETRY_AFTER},
    middleware::Next,
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{headers::accepts, histograms};
use crate::error::Error;

const URL_BYTES: usize = 8192;
const BODY_BYTES: usize = 16_384;

/// How long a client may take over its headers, and again over its body.
pub const READ_TIMEOUT: Duration = Duration::from_secs(20);

/// Why a request was not answered.
#[derive(Serialize, ToSchema)]
pub struct Refusal {
    /// The cause and the fix.
    error: String,
}

/// A response that says what is wrong.
pub fn refuse(status: StatusCode, error: impl Into<String>) -> Response {
    (status, Json(Refusal { error: error.into() })).into_response()
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let status = match self {
            Self::Input(_) => StatusCode::BAD_REQUEST,
            Self::Missing(_) => StatusCode::NOT_FOUND,
            Self::Busy(_) | Self::Cancelled => StatusCode::SERVICE_UNAVAILABLE,
            Self::ClosedPipe | Self::System(_) => {
                tracing::error!("{self}");
                StatusCode::INTERNAL_SERVER_ERROR
            }
        };
        let mut response = refuse(status, self.to_string());
        if status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(RETRY_AFTER, HeaderValue::from_static("2"));
        }
        response
    }
}

impl From<PathRejection> for Error {
    fn from(_: PathRejection) -> Self {
        Self::Input("the path is not UTF-8: check its %-escapes".into())
    }
}

impl From<QueryRejection> for Error {
    fn from(_: QueryRejection) -> Self {
        Self::Input("the query cannot be read: write it as name=value&name=value".into())
    }
}

/// For a route that exists, but not with this method.
pub async fn wrong_method(method: Method) -> Response {
    let message = format!("this route does not take {method}: use a method of the Allow header");
    refuse(StatusCode::METHOD_NOT_ALLOWED, message)
}

/// Whether a JSON answer can be sent. The compression layer finds that out only after the request has had its effect.
fn accepts_an_encoding(headers: &HeaderMap) -> bool {
    let allows = |coding| accepts(headers, coding).or(accepts(headers, "*"));
    allows("identity").unwrap_or(true) || allows("gzip").unwrap_or(false)
}

/// Refuses a request that is too long or too slow, and logs each one.
pub async fn admit(request: Request, next: Next) -> Response {
    let started = Instant::now();
    let (head, body) = request.into_parts();
    let (method, uri) = (head.method.clone(), head.uri.clone());
    if uri.path_and_query().is_some_and(|url| url.as_str().len() > URL_BYTES) {
        return refuse(
            StatusCode::URI_TOO_LONG,
            format!("the URL is longer than {URL_BYTES} bytes: shorten it"),
        );
    }
    if uri.path().starts_with("/api/") && !accepts_an_encoding(&head.headers) {
        return refuse(
            StatusCode::NOT_ACCEPTABLE,
            "Accept-Encoding rules out both gzip and identity: allow one of them",
        );
    }
    let (limit, fix) = match uri.path() {
        histograms::PATH => (histograms::BODY_BYTES, "send fewer ports at a time"),
        _ => (BODY_BYTES, "send only the job's settings"),
    };
    let response = match tokio::time::timeout(READ_TIMEOUT, to_bytes(body, limit)).await {
        Ok(Ok(body)) => next.run(Request::from_parts(head, body.into())).await,
        Ok(Err(_)) => refuse(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("the body is longer than {limit} bytes, or cut short: {fix}"),
        ),
        Err(_) => refuse(
            StatusCode::REQUEST_TIMEOUT,
            format!("the body did not arrive within {READ_TIMEOUT:?}: send the request again"),
        ),
    };
    tracing::debug!(%method, %uri, status = response.status().as_u16(), ms = started.elapsed().as_millis(), "request");
    response
}
