//! The route that returns what the command `histogram` prints.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{Query, State},
    http::Uri,
    response::Response,
};
use fec_model::{
    Control,
    histogram::{Assessment, HistogramRequest},
    sheet,
};
use sha2::{Digest, Sha256};
use utoipa::{
    IntoParams,
    openapi::path::{Parameter, ParameterIn},
};

use super::{
    App, json,
    parameters::{check_keys, in_query},
    refusal::Refusal,
};
use crate::error::Error;

/// The route.
pub const PATH: &str = "/api/v1/histograms";
/// The longest body. It has room for 3,000 ports, and bounds the memory that slow clients can hold.
pub const BODY_BYTES: usize = 1_000_000;

struct Settings;

impl IntoParams for Settings {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        HistogramRequest::settings().map(|setting| in_query(setting, false)).collect()
    }
}

/// The projected error rate and the verdict of each port in a file of codeword error histograms.
#[utoipa::path(
    post,
    path = PATH,
    params(Settings),
    request_body(content = String, content_type = "text/plain", description = "The file, as the equipment printed it"),
    responses(
        (status = 200, description = "An object for each port, in the order of the file", body = [Assessment]),
        (status = 400, description = "No histogram, or an ambiguous one", body = Refusal),
        (status = 503, description = "Too many files are waiting", body = Refusal),
    )
)]
pub async fn assess(State(app): State<Arc<App>>, uri: Uri, body: Bytes) -> Result<Response, Error> {
    let Query(pairs) = Query::<Vec<(String, String)>>::try_from_uri(&uri)?;
    check_keys(pairs.iter().map(|(key, _)| key.as_str()), &Vec::from_iter(HistogramRequest::settings()))?;
    let mut request = HistogramRequest::default();
    pairs.iter().try_for_each(|(key, text)| request.set(key, text))?;
    let key = format!("{request:?} {:?}", Sha256::digest(&body));
    let work = move |control: &Control| {
        let histograms = sheet::read_histograms(&body, &request).map_err(|error| match error.field() {
            Some("file") | None => error.into(),
            Some(key) => Error::Input(format!("{error} (the parameter {key})")),
        })?;
        Ok(serde_json::to_vec(&Assessment::of_all(&histograms, &request, control)?)?.into())
    };
    app.histograms.claim(&key, work)?.result().await.map(json)
}
