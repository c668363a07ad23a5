//! A design in any of the ways that people give one: the parser behind flags, links, lists and the API.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Design, DesignSpec, InnerCode, Modulation, OuterCode, Transceiver, names, spec::require_tables};
use crate::{
    Error,
    error::{invalid, require},
    settings::{self, Group, Setting},
};

/// Parameters, dimensions, names and the transceiver's settings, any of which may be left out.
///
/// ```
/// use fec_model::design::DesignRequest;
/// let mut request: DesignRequest = "scheme=bicm&J=4&outer=RS(544,514)".parse()?;
/// request.set("inner", "Hamming(128,120)")?;
/// assert_eq!(request.resolve()?.to_string(), "BICM 3×RS(544,514) + 136×eBCH(128,120), J = 4");
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DesignRequest {
    /// The parameters with the paper's letters.
    pub spec: DesignSpec,
    /// How it is sent and received.
    pub transceiver: Transceiver,
    /// Left out, the preset's, or PAM4.
    pub modulation: Option<Modulation>,
    /// K.
    outer_dimension: Option<u32>,
    /// k.
    inner_dimension: Option<u32>,
    /// The names that were given, by their keys.
    names: Vec<(&'static str, String)>,
}

impl DesignRequest {
    /// The settings that [`DesignRequest::set`] takes.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        Setting::of(&[Group::Code, Group::CodeName, Group::Transceiver])
    }

    /// Whether [`DesignRequest::set`] takes this key.
    pub fn takes(key: &str) -> bool {
        Self::settings().any(|setting| setting.key == key)
    }

    /// Sets one setting from text. Empty text leaves it out.
    ///
    /// # Errors
    /// If the key is unknown or the text cannot be read. The request is then unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let setting = Self::settings().find(|setting| setting.key == key);
        let setting = setting.ok_or_else(|| settings::unknown("design", key, Self::settings()))?;
        let given = Some(text.trim()).filter(|text| !text.is_empty());
        let count = || given.map(|text| setting.number(text).map(|count| count as u32)).transpose();
        match (setting.group, key) {
            (_, "modulation") => self.modulation = given.map(str::parse).transpose()?,
            (Group::Code, _) => self.spec.set(key, text)?,
            (Group::Transceiver, _) => self.transceiver.set(key, text)?,
            (_, "K") => self.outer_dimension = count()?,
            (_, "k") => self.inner_dimension = count()?,
            _ => {
                given.map(|name| meaning(key, name)).transpose()?;
                self.names.retain(|(other, _)| *other != key);
                self.names.extend(given.map(|name| (setting.key, name.into())));
            }
        }
        Ok(())
    }

    /// What is given, as [`DesignRequest::set`] reads it.
    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        let dimensions = [("K", self.outer_dimension), ("k", self.inner_dimension)];
        let dimensions = dimensions.into_iter().filter_map(|(key, count)| Some((key, count?.to_string())));
        let modulation =
            self.modulation.map(|modulation| (settings::MODULATION.key, modulation.name().into()));
        [
            self.spec.pairs(),
            Vec::from_iter(modulation),
            dimensions.collect(),
            self.names.clone(),
            self.transceiver.pairs(),
        ]
        .concat()
    }

    /// The design that the request describes.
    ///
    /// # Errors
    /// If a parameter is missing, or the parameters break a condition. The message names the first such condition and
    /// the nearest valid values.
    pub fn resolve(&self) -> Result<Design, Error> {
        let plain = self.in_letters()?;
        plain.spec.resolve_on(plain.modulation)?.with_transceiver(plain.transceiver)
    }

    /// The inner code alone, from the preset, the scheme, and n, b, t and J or what stands for them.
    ///
    /// # Errors
    /// If the request does not describe a valid inner code.
    pub fn resolve_inner(&self) -> Result<InnerCode, Error> {
        let plain = self.in_letters()?;
        require_tables(plain.modulation.unwrap_or_default())?;
        plain.spec.resolve_inner()
    }

    /// A warning if the code usually has smaller symbols and B is not given: the user may have meant that field, but
    /// B is still 10.
    pub fn note(&self) -> Option<String> {
        let unsaid = self.in_letters().ok()?.spec.symbol_bits.is_none();
        self.resolve().ok()?.outer().other_reading().filter(|_| unsaid)
    }

    /// The same request with its names, K and k converted to the paper's parameters.
    fn in_letters(&self) -> Result<Self, Error> {
        let mut plain = Self { names: Vec::new(), ..self.clone() };
        for (key, name) in &self.names {
            let before = plain.pairs();
            for (letter, text) in meaning(key, name)? {
                plain.set(letter, &text)?;
            }
            let after = plain.pairs();
            if let Some((letter, text)) = before.into_iter().find(|pair| !after.contains(pair)) {
                return Err(invalid!(letter, "{letter} = {text} contradicts {name}: give one of the two"));
            }
        }
        let base = plain.spec.base()?;
        if let Some(dimension) = plain.outer_dimension.take() {
            set_outer_dimension(&mut plain.spec, &base, dimension)?;
        }
        if let Some(dimension) = plain.inner_dimension.take() {
            set_inner_dimension(&mut plain.spec, &base, dimension)?;
        }
        Ok(plain)
    }
}

fn meaning(key: &str, name: &str) -> Result<Vec<(&'static str, String)>, Error> {
    match key {
        "outer" => names::outer(name),
        "inner" => names::inner(name),
        _ => names::title(name),
    }
}

/// Gives `spec` the N and T of K = N − 2T.
fn set_outer_dimension(spec: &mut DesignSpec, base: &DesignSpec, dimension: u32) -> Result<(), Error> {
    let implied = spec.outer_radius.map(|radius| dimension.saturating_add(radius.saturating_mul(2)));
    let length = spec.outer_length.or(implied).or(base.outer_length);
    let length = length.ok_or_else(|| invalid!("N", "K = {dimension} needs N: give the outer length too"))?;
    let is_swapped =
        spec.outer_length.is_some() && dimension > length && (dimension - length).is_multiple_of(2);
    require!(
        !is_swapped,
        "K",
        "K = {dimension} exceeds N = {length}, and the length comes first: did you mean RS({dimension},{length})?"
    );
    let parity = length.saturating_sub(dimension);
    require!(
        parity > 0 && parity.is_multiple_of(2),
        "K",
        "K = {dimension} breaks K = N − 2T with N = {length}: leave an even number of parity symbols, as in K = {}",
        length.saturating_sub((parity + 1).max(2))
    );
    if let Some(radius) = spec.outer_radius {
        require!(
            radius == parity / 2,
            "K",
            "K = {dimension} needs T = {} with N = {length}, and T = {radius} is given: give one of K and T",
            parity / 2
        );
    }
    (spec.outer_length, spec.outer_radius) = (Some(length), Some(parity / 2));
    Ok(())
}

/// Gives `spec` the b and t of k = n − b·t − 1, with the smallest b where there is a choice.
fn set_inner_dimension(spec: &mut DesignSpec, base: &DesignSpec, dimension: u32) -> Result<(), Error> {
    let length = spec.inner_length.or(base.inner_length);
    let length = length.ok_or_else(|| invalid!("n", "k = {dimension} needs n: give the inner length too"))?;
    let fields = (InnerCode::MIN_FIELD_BITS..=InnerCode::MAX_FIELD_BITS).filter(|bits| length <= 1 << bits);
    let bch = fields.flat_map(|bits| (1..=InnerCode::MAX_RADIUS).map(move |radius| (bits, radius)));
    let allowed = |&(bits, radius): &(u32, u32)| {
        spec.field_bits.is_none_or(|given| given == bits)
            && spec.inner_radius.is_none_or(|given| given == radius)
    };
    let dimension_of = |&(bits, radius): &(u32, u32)| length.saturating_sub(bits * radius + 1);
    let nearest = [(0, 0)]
        .into_iter()
        .chain(bch)
        .filter(allowed)
        .min_by_key(|code| dimension_of(code).abs_diff(dimension));
    // If there is no nearest code to suggest, b or t is invalid, and resolving reports that.
    let Some((bits, radius)) = nearest else { return Ok(()) };
    require!(
        dimension_of(&(bits, radius)) == dimension,
        "k",
        "k = {dimension} breaks k = n − b·t − 1 with n = {length}, as inner codes are extended: the nearest is \
         k = {}, with t = {radius}",
        dimension_of(&(bits, radius))
    );
    (spec.inner_length, spec.inner_radius) = (Some(length), Some(radius));
    spec.field_bits = (radius > 0).then_some(bits);
    Ok(())
}

/// N and K of shortened codes over bytes that standards use: DVB, ATSC, PON, USB4, DAB+, DVD and CD.
const BYTE_CODES: [(u32, u32); 10] = [
    (204, 188),
    (207, 187),
    (248, 216),
    (248, 232),
    (198, 194),
    (120, 110),
    (208, 192),
    (182, 172),
    (32, 28),
    (28, 24),
];

impl OuterCode {
    /// A warning where this code has 10-bit symbols, and the full length of a smaller field or the N and K of
    /// a well-known code over bytes.
    pub fn other_reading(&self) -> Option<String> {
        let full = Self::SYMBOL_BITS.into_iter().find(|bits| self.length() == (1 << bits) - 1);
        let bits = full.or(BYTE_CODES.contains(&(self.length(), self.dimension())).then_some(8))?;
        (bits < self.symbol_bits() && self.symbol_bits() == Self::DEFAULT_SYMBOL_BITS).then(|| {
            format!(
                "{self} is taken with 10-bit symbols, but a length of {} usually means {bits}-bit ones: for \
                 that code give B = {bits}",
                self.length()
            )
        })
    }
}

impl From<DesignSpec> for DesignRequest {
    fn from(spec: DesignSpec) -> Self {
        Self { spec, ..Self::default() }
    }
}

impl FromStr for DesignRequest {
    type Err = Error;

    /// Reads a preset's name, a title, or pairs such as `preset=paper-2&J=3`; or several of those, joined by `&`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let mut request = Self::default();
        for part in text.split('&') {
            let (key, value) = match part.split_once('=') {
                Some((key, value)) if !key.contains(['(', ',']) => (key.trim(), value),
                _ if part.contains(['(', ',', '+']) => ("design", part),
                _ => ("preset", part),
            };
            request.set(key, value)?;
        }
        Ok(request)
    }
}

impl FromStr for Design {
    type Err = Error;

    /// Reads and resolves a [`DesignRequest`].
    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse::<DesignRequest>()?.resolve()
    }
}

/// A design on the wire.
#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct DesignFields {
    #[serde(flatten)]
    spec: DesignSpec,
    #[serde(flatten)]
    transceiver: Transceiver,
    /// Left out, PAM4.
    modulation: Option<Modulation>,
}

impl Design {
    /// Every parameter, the modulation and the transceiver, such that it resolves to this design again.
    pub fn request(&self) -> DesignRequest {
        let modulation = Some(self.modulation).filter(|_| !self.is_pam4());
        DesignRequest { transceiver: self.transceiver, modulation, ..self.spec().into() }
    }

    /// Writes it with the modulation and the transceiver's fields even where they have their defaults.
    pub fn serialize_whole<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        DesignFields { spec: self.spec(), transceiver: self.transceiver, modulation: Some(self.modulation) }
            .serialize(serializer)
    }
}

impl Serialize for Design {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.transceiver == Transceiver::IDEAL && self.is_pam4() {
            true => self.spec().serialize(serializer),
            false => self.serialize_whole(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Design {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let DesignFields { spec, transceiver, modulation } = DesignFields::deserialize(deserializer)?;
        spec.resolve_on(modulation)
            .and_then(|design| design.with_transceiver(transceiver))
            .map_err(serde::de::Error::custom)
    }
}
