//! The frontend's files.

use axum::{
    http::{
        HeaderValue, Method, Uri,
        header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, ETAG},
    },
    response::{IntoResponse, Response},
};

use super::{headers::etag, refusal::wrong_method};
use crate::{
    error::Error,
    site::{Site, is_fingerprinted, security_policy},
};

/// Answers whatever the API does not.
pub async fn file(method: Method, uri: Uri) -> Result<Response, Error> {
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
    let mut response = (headers, file.data).into_response();
    if let Some(policy) = policy.and_then(|policy| HeaderValue::try_from(policy).ok()) {
        response.headers_mut().insert(CONTENT_SECURITY_POLICY, policy);
    }
    Ok(response)
}
