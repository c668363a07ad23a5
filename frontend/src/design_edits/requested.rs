//! The parameters as the user asked for them, and the valid design that comes nearest.

use fec_model::Error;
use fec_model::design::{
    Design, DesignRequest, DesignSpec, InnerCode, Modulation, OuterCode, Scheme, Transceiver,
};

use super::Parameter::{self, *};
use super::{Change, chosen_field};

/// The initial n and J for a design that did not have them.
const FIRST_INNER_LENGTH: u32 = 68;
const FIRST_TEST_BITS: u32 = 4;

/// The parameters that the user asked for. It also keeps those that do not apply now, such as J with an SPC code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Requested {
    /// The valid design that comes nearest.
    pub design: Design,
    /// The design that the edits began with. They keep its labelling of the data.
    origin: Design,
    outer_length: u32,
    outer_radius: u32,
    symbol_bits: u32,
    modulation: Modulation,
    scheme: Scheme,
    /// t, or `None` for no inner code.
    inner_radius: Option<u32>,
    inner_length: u32,
    /// b, or `None` for the smallest that fits.
    field_bits: Option<u32>,
    test_bits: u32,
    /// M, and the outer symbols per inner word when M was set. Their ratio, the interleaving depth, is kept across
    /// edits.
    depth: (u32, u32),
    /// M with no inner code.
    words_alone: u32,
    transceiver: Transceiver,
}

impl From<Design> for Requested {
    fn from(design: Design) -> Self {
        let (outer, inner) = (design.outer(), design.inner());
        Self {
            design,
            origin: design,
            outer_length: outer.length(),
            outer_radius: outer.radius(),
            symbol_bits: outer.symbol_bits(),
            modulation: design.modulation(),
            scheme: inner.map_or(Scheme::Mlc, |inner| inner.scheme()),
            inner_radius: inner.map(|inner| inner.radius()),
            inner_length: inner.map_or(FIRST_INNER_LENGTH, |inner| inner.length()),
            field_bits: inner.and_then(chosen_field),
            test_bits: inner.and_then(|inner| inner.test_bits()).unwrap_or(FIRST_TEST_BITS),
            depth: (design.outer_words(), design.symbols_per_inner_word().unwrap_or(1)),
            words_alone: if inner.is_some() { 1 } else { design.outer_words() },
            transceiver: design.transceiver(),
        }
    }
}

impl Requested {
    /// The value that was asked for, if this is a parameter that a rule can override.
    pub fn asked(&self, parameter: Parameter) -> Option<u32> {
        match parameter {
            OuterLength => Some(self.outer_length),
            OuterRadius => Some(self.outer_radius),
            InnerLength => Some(self.inner_length),
            _ => None,
        }
    }

    /// This request after `change`, or the rule that the change breaks.
    pub fn with(mut self, change: Change) -> Result<Self, Error> {
        match change {
            _ if change.is_in(&self.design) => return Ok(self),
            Change::Number(parameter, value) if parameter.values(&self.design).contains(&value) => {
                self.ask(parameter, value);
            }
            Change::Number(parameter, value) => return self.check(parameter, value).map(|_| self),
            Change::Scheme(scheme) if !self.modulation.allows(scheme) => {
                return self.checked(DesignSpec { scheme: Some(scheme), ..self.design.spec() }).map(|_| self);
            }
            Change::Scheme(scheme) => self.scheme = scheme,
            Change::Modulation(modulation) => self.modulation = modulation,
            Change::Alone => self.inner_radius = None,
            Change::Transceiver(transceiver) => self.ask_for(transceiver)?,
        }
        self.design = self.nearest()?;
        Ok(self)
    }

    /// Gets the model's error for a value that the control does not offer.
    fn check(&self, parameter: Parameter, value: u32) -> Result<Design, Error> {
        let field_bits = self.design.inner().and_then(chosen_field);
        let mut spec = DesignSpec { outer_words: None, inner_words: None, field_bits, ..self.design.spec() };
        *parameter.slot(&mut spec) = Some(value);
        self.checked(spec)
    }

    fn checked(&self, spec: DesignSpec) -> Result<Design, Error> {
        let mut request = DesignRequest::from(spec);
        request.modulation = Some(self.modulation);
        request.resolve()
    }

    fn ask(&mut self, parameter: Parameter, value: u32) {
        match (parameter, self.design.symbols_per_inner_word()) {
            (OuterLength, _) => self.outer_length = value,
            (OuterRadius, _) => self.outer_radius = value,
            (SymbolBits, _) => self.symbol_bits = value,
            (InnerRadius, _) => self.inner_radius = Some(value),
            (InnerLength, _) => {
                // The requested b is dropped unless it is larger than the present n needs, so that it does not limit
                // the new n.
                self.field_bits = self.design.inner().and_then(chosen_field);
                self.inner_length = value;
            }
            (FieldBits, _) => self.field_bits = Some(value),
            (TestBits, _) => self.test_bits = value,
            (OuterWords, Some(symbols)) => self.depth = (value, symbols),
            (InnerWords, Some(symbols)) => {
                self.depth = (value * symbols / self.design.outer().length(), symbols);
            }
            (OuterWords | InnerWords, None) => self.words_alone = value,
        }
    }

    /// Records the transceiver settings that differ from the present ones. The others may have been forced by a rule,
    /// so their requested values are kept.
    fn ask_for(&mut self, asked: Transceiver) -> Result<(), Error> {
        self.design.with_transceiver(asked)?;
        let now = self.design.transceiver();
        let mut changed =
            Transceiver::settings().map(|setting| setting.key).filter(|key| asked.get(key) != now.get(key));
        changed.try_for_each(|key| self.transceiver.set(key, &asked.get(key)))
    }

    fn nearest(&self) -> Result<Design, Error> {
        let length = self.outer_length.min((1 << self.symbol_bits) - 1);
        let outer = OuterCode::new(length, self.outer_radius.min((length - 1) / 2), self.symbol_bits)?;
        let code = match self.inner_radius {
            None => self.modulation.design(outer, None, self.words_alone)?,
            Some(radius) => {
                let inner = Some(self.nearest_inner(radius)?);
                let symbols =
                    self.modulation.nearest_design(outer, inner, 1)?.symbols_per_inner_word().unwrap_or(1);
                let (words, then) = self.depth;
                self.modulation.nearest_design(outer, inner, (words * symbols + then / 2) / then)?
            }
        };
        code.labelled_like(&self.origin).with_transceiver(self.transceiver.as_far_as_fits(&code))
    }

    fn nearest_inner(&self, radius: u32) -> Result<InnerCode, Error> {
        let (field_bits, test_bits) = if radius == 0 { (None, 0) } else { (self.field_bits, self.test_bits) };
        let scheme = if self.modulation.allows(self.scheme) { self.scheme } else { Scheme::Bicm };
        let length = self
            .modulation
            .inner_lengths(scheme, field_bits, radius, self.symbol_bits)
            .min_by_key(|valid| valid.abs_diff(self.inner_length));
        InnerCode::new(scheme, length.unwrap_or(self.inner_length), field_bits, radius, test_bits)
    }
}
