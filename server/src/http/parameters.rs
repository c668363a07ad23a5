//! A design and its conditions in a URL's query, and the table of settings as OpenAPI.

use axum::{
    extract::{FromRequestParts, Query},
    http::request::Parts,
};
use fec_model::{
    design::DesignRequest,
    report::Scenario,
    settings::{self, Group, Kind, Setting},
};
use utoipa::{
    IntoParams,
    openapi::{
        ObjectBuilder, Required, Type,
        path::{Parameter, ParameterBuilder, ParameterIn},
    },
};

use crate::{error::Error, evaluation};

/// The query of `eval`, or with `WHOLE` false that of `weights`: only an inner code and an SNR.
#[derive(Default)]
pub struct Parameters<const WHOLE: bool> {
    /// The design as it was given.
    pub request: DesignRequest,
    /// The defaults, changed by the query.
    pub scenario: Scenario,
    /// The baseline as it was given.
    pub baseline: Option<String>,
}

impl<const WHOLE: bool> Parameters<WHOLE> {
    fn settings() -> Vec<&'static Setting> {
        match WHOLE {
            true => {
                DesignRequest::settings().chain(Scenario::settings()).chain([&settings::BASELINE]).collect()
            }
            false => evaluation::WEIGHTS_SETTINGS.to_vec(),
        }
    }
}

/// Checks that each key is one of `known`, and that nothing is given twice. Two targets or two operating points count
/// as a repeat, even in different units.
pub fn check_keys<'a>(keys: impl Iterator<Item = &'a str>, known: &[&Setting]) -> Result<(), Error> {
    let mut seen = Vec::new();
    for key in keys {
        let setting = known.iter().find(|setting| setting.key == key).ok_or_else(|| {
            let keys: Vec<_> = known.iter().map(|setting| setting.key).collect();
            Error::Input(format!("{key:?} is no parameter of this route: use {}", keys.join(", ")))
        })?;
        let subject = match setting.group {
            Group::Target => "the target",
            Group::Point => "the operating point",
            _ => key,
        };
        if seen.contains(&subject) {
            return Err(Error::Input(format!("{subject} is given twice: give it once")));
        }
        seen.push(subject);
    }
    Ok(())
}

impl<const WHOLE: bool, S: Sync + Send> FromRequestParts<S> for Parameters<WHOLE> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Error> {
        let Query(pairs) = Query::<Vec<(String, String)>>::try_from_uri(&parts.uri)?;
        check_keys(pairs.iter().map(|(key, _)| key.as_str()), &Self::settings())?;
        let mut read = Self::default();
        for (key, text) in pairs {
            match key.as_str() {
                key if Scenario::takes(key) => read.scenario.set(key, &text)?,
                key if DesignRequest::takes(key) => read.request.set(key, &text)?,
                _ => read.baseline = Some(text),
            }
        }
        Ok(read)
    }
}

/// A setting's type, range and definition.
pub fn schema(setting: &Setting) -> ObjectBuilder {
    let object = ObjectBuilder::new().description(Some(setting.help()));
    match setting.kind {
        Kind::Number(_, least, most) => {
            let kind = if setting.is_whole() { Type::Integer } else { Type::Number };
            object.schema_type(kind).minimum(Some(least)).maximum(Some(most))
        }
        Kind::Switch => object.schema_type(Type::Boolean),
        Kind::Choice(words) => object.schema_type(Type::String).enum_values(Some(words.iter().copied())),
        _ => object.schema_type(Type::String),
    }
}

impl<const WHOLE: bool> IntoParams for Parameters<WHOLE> {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let is_needed = |setting: &Setting| !WHOLE && *setting == settings::SNR_DB;
        Self::settings().into_iter().map(|setting| in_query(setting, is_needed(setting))).collect()
    }
}

/// A setting as a parameter of a URL's query.
pub fn in_query(setting: &Setting, is_needed: bool) -> Parameter {
    ParameterBuilder::new()
        .name(setting.key)
        .parameter_in(ParameterIn::Query)
        .required(if is_needed { Required::True } else { Required::False })
        .description(Some(setting.help()))
        .schema(Some(schema(setting)))
        .build()
}
