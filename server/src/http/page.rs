//! The frontend's files, and the manual.

use axum::{
    http::{
        HeaderMap, HeaderValue, Method, Uri,
        header::{CACHE_CONTROL, CONTENT_ENCODING, CONTENT_SECURITY_POLICY, CONTENT_TYPE, ETAG, VARY},
    },
    response::{IntoResponse, Redirect, Response},
};

use super::{
    headers::{accepts, etag},
    refusal::wrong_method,
};
use crate::{
    error::Error,
    manual,
    site::{Site, is_fingerprinted, security_policy},
};

/// Answers whatever the API does not.
pub async fn file(method: Method, uri: Uri, asked: HeaderMap) -> Result<Response, Error> {
    let path = match uri.path().trim_start_matches('/') {
        "" => "index.html",
        path => path,
    };
    if path == manual::FOLDER.trim_end_matches('/') {
        return Ok(Redirect::permanent(manual::FOLDER).into_response());
    }
    if let Some((media_type, bytes)) = path.strip_prefix(manual::FOLDER).and_then(manual::file) {
        return Ok(refused(method)
            .await
            .unwrap_or_else(|| ([(CONTENT_TYPE, media_type)], bytes).into_response()));
    }
    let file = Site::get(path).ok_or_else(|| {
        Error::Missing(format!(
            "there is nothing at {}: the explorer is at /, and /api/v1/openapi.json lists the routes",
            uri.path()
        ))
    })?;
    if let Some(refusal) = refused(method).await {
        return Ok(refusal);
    }
    let cache = if is_fingerprinted(path) { "public, max-age=31536000, immutable" } else { "no-cache" };
    let policy = path.ends_with(".html").then(|| security_policy(&String::from_utf8_lossy(&file.data)));
    let headers = [
        (CONTENT_TYPE, file.metadata.mimetype().to_owned()),
        (CACHE_CONTROL, cache.to_owned()),
        (ETAG, etag(&file.metadata.sha256_hash())),
    ];
    let mut response =
        match (accepts(&asked, "br") == Some(true)).then(|| Site::get(&format!("{path}.br"))).flatten() {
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

/// A 405 response, unless the method is GET or HEAD.
async fn refused(method: Method) -> Option<Response> {
    if method == Method::GET || method == Method::HEAD {
        return None;
    }
    Some(([("allow", "GET,HEAD")], wrong_method(method).await).into_response())
}
