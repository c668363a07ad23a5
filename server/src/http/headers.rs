//! The headers that every response gets: caching and security.

use std::sync::LazyLock;

use axum::{
    body::{Body, to_bytes},
    extract::Request,
    http::{
        HeaderMap, HeaderValue, Method, StatusCode,
        header::{
            ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_SECURITY_POLICY, ETAG, IF_NONE_MATCH, REFERRER_POLICY,
            VARY, X_CONTENT_TYPE_OPTIONS,
        },
    },
    middleware::Next,
    response::{IntoResponse, Response},
};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use sha2::{Digest, Sha256};

use super::listen::held::{self, OverBudget, Reservation};
use crate::{error::Error, site::security_policy};

/// For a response that changes from one moment to the next.
pub const NO_STORE: [(&str, &str); 1] = [("cache-control", "no-store")];

/// An ETag from a hash of the content. It is weak, as compression changes the bytes.
pub fn etag(hash: &[u8]) -> String {
    format!("W/\"{}\"", BASE64_URL_SAFE_NO_PAD.encode(&hash[..18]))
}

/// Gives a cacheable response an ETag, and answers 304 to a client that has it. A result's URL stays the same across
/// model versions, so caches must revalidate each time.
///
/// A large response also reserves part of the memory budget for responses. If too little is free, a GET waits for it
/// and is then handled again.
pub async fn caching(request: Request, next: Next) -> Result<Response, Error> {
    let (head, body) = request.into_parts();
    let again = (head.method == Method::GET).then(|| (head.clone(), next.clone()));
    let bytes = match answer(Request::from_parts(head, body), next, None).await? {
        Ok(response) => return Ok(response),
        Err(OverBudget { bytes }) => bytes,
    };
    let (head, next) = again.ok_or_else(held::busy)?;
    let reservation = held::wait_for_reservation(bytes).await?;
    answer(Request::from_parts(head, Body::empty()), next, Some(reservation)).await?.map_err(|_| held::busy())
}

async fn answer(
    request: Request,
    next: Next,
    reservation: Option<Reservation>,
) -> Result<Result<Response, OverBudget>, Error> {
    let method = request.method().clone();
    let known = request.headers().get(IF_NONE_MATCH).cloned();
    let (mut head, body) = next.run(request).await.into_parts();
    let is_result = [Method::GET, Method::HEAD].contains(&method) && head.status == StatusCode::OK;
    let default = HeaderValue::from_static(if is_result { "no-cache" } else { "no-store" });
    let cache = head.headers.entry(CACHE_CONTROL).or_insert(default).clone();
    let bytes = to_bytes(body, usize::MAX).await.map_err(|_| Error::bug())?;
    let mut tag = None;
    if cache != "no-store" {
        let hashed = || HeaderValue::try_from(etag(&Sha256::digest(&bytes))).map_err(|_| Error::bug());
        let own = head.headers.get(ETAG).cloned().map_or_else(hashed, Ok)?;
        if known.is_some_and(|known| names(&known, &own)) {
            let headers =
                [(ETAG, own), (CACHE_CONTROL, cache), (VARY, HeaderValue::from_static("accept-encoding"))];
            return Ok(Ok((StatusCode::NOT_MODIFIED, headers).into_response()));
        }
        // The page's files bring their own tags. They are part of the binary, so they need no memory from the budget.
        if head.headers.insert(ETAG, own.clone()).is_some() {
            return Ok(Ok(Response::from_parts(head, bytes.into())));
        }
        tag = Some(own);
    }
    Ok(held::hold(bytes, tag, reservation).map(|bytes| Response::from_parts(head, bytes.into())))
}

/// Whether `Accept-Encoding` gives a coding a weight above 0, if it lists it at all.
pub fn accepts(headers: &HeaderMap, coding: &str) -> Option<bool> {
    let lists = headers.get_all(ACCEPT_ENCODING).iter().filter_map(|list| list.to_str().ok());
    lists.flat_map(|list| list.split(',')).find_map(|entry| {
        let entry = entry.replace([' ', '\t'], "").to_ascii_lowercase();
        let (name, weight) = entry.split_once(";q=").unwrap_or((&entry, "1"));
        (name.trim_start_matches("x-") == coding)
            .then(|| weight.parse().is_ok_and(|weight: f32| weight > 0.0))
    })
}

/// Whether an `If-None-Match` list names a tag, by RFC 9110's weak comparison.
fn names(list: &HeaderValue, tag: &HeaderValue) -> bool {
    let (Ok(list), Ok(tag)) = (list.to_str(), tag.to_str()) else { return false };
    let mut entries = list.split(',').map(|entry| entry.trim().trim_start_matches("W/"));
    entries.any(|entry| entry == "*" || entry == tag.trim_start_matches("W/"))
}

/// Adds the security headers. A worker takes its policy from its script's response, so all have one.
pub async fn secure(mut response: Response) -> Response {
    static POLICY: LazyLock<String> = LazyLock::new(|| security_policy(""));
    // The headers of a 304 replace those in the cache, and the page's policy has its script's hash.
    if response.status() != StatusCode::NOT_MODIFIED {
        let headers = response.headers_mut();
        headers.entry(CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(&POLICY));
        headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
        headers.insert(REFERRER_POLICY, HeaderValue::from_static("no-referrer"));
    }
    response
}
