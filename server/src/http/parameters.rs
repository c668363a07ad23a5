//! A design and its conditions in a URL's query, and their description for OpenAPI.

use axum::{
    extract::{FromRequestParts, Query},
    http::request::Parts,
};
use fec_model::{
    design::DesignSpec,
    report::Conditions,
    units::{Axis, Metric, definition},
};
use utoipa::{
    IntoParams, PartialSchema,
    openapi::{
        RefOr, Required, Schema,
        path::{Parameter, ParameterBuilder, ParameterIn},
    },
};

use crate::error::Error;

/// The query of `eval`, or with `WHOLE` false that of `weights`: only an inner code and an SNR.
pub struct Parameters<const WHOLE: bool> {
    /// The design's parameters.
    pub spec: DesignSpec,
    /// The defaults, changed by the query.
    pub conditions: Conditions,
    /// The baseline as it was given.
    pub baseline: Option<String>,
}

impl<const WHOLE: bool> Parameters<WHOLE> {
    fn keys() -> Vec<&'static str> {
        match WHOLE {
            true => [&DesignSpec::KEYS[..], &Conditions::KEYS, &["baseline"]].concat(),
            false => vec!["preset", "scheme", "n", "b", "t", "J", "snr_db"],
        }
    }
}

impl<const WHOLE: bool, S: Sync + Send> FromRequestParts<S> for Parameters<WHOLE> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Error> {
        let Query(pairs) = Query::<Vec<(String, String)>>::try_from_uri(&parts.uri)?;
        let keys = Self::keys();
        let mut read =
            Self { spec: DesignSpec::default(), conditions: Conditions::default(), baseline: None };
        let mut seen = Vec::new();
        for (key, text) in &pairs {
            let subject = if key.starts_with("target_") { "the target" } else { key };
            if seen.contains(&subject) {
                return Err(Error::Input(format!("{subject} is given twice: give it once")));
            }
            seen.push(subject);
            match key.as_str() {
                key if !keys.contains(&key) => {
                    return Err(Error::Input(format!(
                        "{key:?} is no parameter of this route: use {}",
                        keys.join(", ")
                    )));
                }
                "baseline" => read.baseline = Some(text.clone()),
                key if Conditions::KEYS.contains(&key) => read.conditions.set(key, text)?,
                key => read.spec.set(key, text)?,
            }
        }
        Ok(read)
    }
}

impl<const WHOLE: bool> IntoParams for Parameters<WHOLE> {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let design = match DesignSpec::schema() {
            RefOr::T(Schema::Object(object)) => object.properties,
            _ => Default::default(),
        };
        let parameter = |key: &str| {
            let schema = match key {
                "baseline" => String::schema(),
                "pcs_codewords" => u32::schema(),
                _ => design.get(key).cloned().unwrap_or_else(f64::schema),
            };
            let required = if key == "snr_db" && !WHOLE { Required::True } else { Required::False };
            let named = ParameterBuilder::new().name(key).parameter_in(ParameterIn::Query).required(required);
            named.description(description(key)).schema(Some(schema)).build()
        };
        Self::keys().into_iter().map(parameter).collect()
    }
}

/// For what is not part of the design, whose schema has its own.
fn description(key: &str) -> Option<String> {
    match (key, key.strip_prefix("target_").and_then(|name| name.parse::<Metric>().ok())) {
        (_, Some(metric)) => {
            Some(format!("The target, from 1e-20 to 0.5; give one at most. {}", metric.definition()))
        }
        ("snr_db", _) => {
            Some(format!("An SNR in dB, from 10 to 21 with an inner code. {}", Axis::Snr.definition()))
        }
        ("baseline", _) => {
            Some("A preset, or pairs such as preset=paper-2&J=3, %-escaped. Left out, kp4.".into())
        }
        _ => definition(key).map(Into::into),
    }
}
