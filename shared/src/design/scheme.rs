//! How the bits of an inner word are mapped to line symbols.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{Error, error::invalid};

/// The coded modulation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum Scheme {
    /// Multilevel coding: the inner code protects only the parity of each symbol's level number.
    Mlc,
    /// Bit-interleaved coded modulation: it protects all bits of Gray-labelled symbols.
    Bicm,
}

impl Scheme {
    /// The name on the wire: `mlc` or `bicm`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mlc => "mlc",
            Self::Bicm => "bicm",
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name().to_ascii_uppercase())
    }
}

impl FromStr for Scheme {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        [Self::Mlc, Self::Bicm]
            .into_iter()
            .find(|scheme| text.trim().eq_ignore_ascii_case(scheme.name()))
            .ok_or_else(|| invalid!("scheme", "\"{text}\" is no scheme: use mlc or bicm"))
    }
}
