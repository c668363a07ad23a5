//! The frontend's files.

use axum::{
    http::{
        HeaderMap, HeaderValue, Method, Uri,
        header::{
            ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_SECURITY_POLICY, CONTENT_TYPE, ETAG,
            VARY,
        },
    },
    response::{IntoResponse, Response},
};

use super::{headers::etag, refusal::wrong_method};
use crate::{
    error::Error,
    site::{Site, is_fingerprinted, security_policy},
};

/// Answers whatever the API does not.
pub async fn file(method: Method, uri: Uri, asked: HeaderMap) -> Result<Response, Error> {
    let path = match uri.path().trim_start_matches('/') {
        "" => "index.html",
        path => path,
    };
    let file = Site::get(path).ok_or_else(|| {
        Error::Missing(format!(
            "there is nothing at {}: the explorer is at /, and /api/v1/openapi.json lists the routes",
            uri.path()
        ))
    })?;
    if method != Method::GET && method != Method::HEAD {
        return Ok(([("allow", "GET,HEAD")], wrong_method(method).await).into_response());
    }
    let cache = if is_fingerprinted(path) { "public, max-age=31536000, immutable" } else { "no-cache" };
    let policy = path.ends_with(".html").then(|| security_policy(&String::from_utf8_lossy(&file.data)));
    let headers = [
        (CONTENT_TYPE, file.metadata.mimetype().to_owned()),
        (CACHE_CONTROL, cache.to_owned()),
        (ETAG, etag(&file.metadata.sha256_hash())),
    ];
    let mut response = match accepts_brotli(&asked).then(|| Site::get(&format!("{path}.br"))).flatten() {
        Some(packed) => {
            (headers, [(CONTENT_ENCODING, "br"), (VARY, "accept-encoding")], packed.data).into_response()
        }
        None => (headers, file.data).into_response(),
    };
    if let Some(policy) = policy.and_then(|policy| HeaderValue::try_from(policy).ok()) {
        response.headers_mut().insert(CONTENT_SECURITY_POLICY, policy);
    }
    Ok(response)
}

/// Whether `Accept-Encoding` lists `br` with a weight above 0.
fn accepts_brotli(asked: &HeaderMap) -> bool {
    let list = asked.get(ACCEPT_ENCODING).and_then(|list| list.to_str().ok()).unwrap_or_default();
    list.replace(' ', "").split(',').any(|entry| {
        let (coding, weight) = entry.split_once(";q=").unwrap_or((entry, "1"));
        coding == "br" && weight.parse().is_ok_and(|weight: f32| weight > 0.0)
    })
}
