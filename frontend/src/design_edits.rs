//! Changes one parameter of a design, and adjusts the others as little as is needed to keep it valid.

mod edited;
mod labels;
mod requested;
#[cfg(test)]
mod tests;

use fec_model::Error;
use fec_model::design::{Design, DesignSpec, InnerCode, Modulation, OuterCode, Scheme, Transceiver};

pub use edited::Edited;

/// A whole-number parameter of a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    OuterWords,
    OuterLength,
    OuterRadius,
    SymbolBits,
    InnerWords,
    InnerLength,
    FieldBits,
    InnerRadius,
    TestBits,
}

use Parameter::*;

impl Parameter {
    /// Every parameter, each before those that depend on it.
    pub const ALL: [Self; 9] = [
        SymbolBits,
        OuterRadius,
        OuterLength,
        InnerRadius,
        InnerLength,
        FieldBits,
        TestBits,
        OuterWords,
        InnerWords,
    ];

    /// Its value in `design`, if that has one.
    pub fn of(self, design: &Design) -> Option<u32> {
        *self.slot(&mut design.spec())
    }

    /// Its place in `spec`.
    pub fn slot(self, spec: &mut DesignSpec) -> &mut Option<u32> {
        match self {
            OuterWords => &mut spec.outer_words,
            OuterLength => &mut spec.outer_length,
            OuterRadius => &mut spec.outer_radius,
            SymbolBits => &mut spec.symbol_bits,
            InnerWords => &mut spec.inner_words,
            InnerLength => &mut spec.inner_length,
            FieldBits => &mut spec.field_bits,
            InnerRadius => &mut spec.inner_radius,
            TestBits => &mut spec.test_bits,
        }
    }

    /// The values that it can take from `design`, rising.
    pub fn values(self, design: &Design) -> Vec<u32> {
        let (outer, inner, modulation) = (design.outer(), design.inner(), design.modulation());
        let step = modulation.nearest_design(outer, inner, 1).map_or(1, |least| least.outer_words());
        let balanced = (step..=Design::MAX_OUTER_WORDS).step_by(step as usize);
        match (self, inner) {
            (OuterWords, _) => balanced.collect(),
            (OuterLength, _) => (2 * outer.radius() + 1..1 << outer.symbol_bits()).collect(),
            (OuterRadius, _) => (1..=OuterCode::MAX_RADIUS.min((outer.length() - 1) / 2)).collect(),
            (SymbolBits, _) => OuterCode::SYMBOL_BITS.to_vec(),
            (InnerRadius, _) => (0..=InnerCode::MAX_RADIUS).collect(),
            (InnerWords, Some(_)) => balanced
                .filter_map(|words| modulation.design(outer, inner, words).ok()?.inner_words())
                .collect(),
            (InnerLength, Some(inner)) => modulation
                .inner_lengths(inner.scheme(), chosen_field(inner), inner.radius(), outer.symbol_bits())
                .collect(),
            (FieldBits, Some(inner)) if inner.radius() > 0 => {
                (InnerCode::MIN_FIELD_BITS..=InnerCode::MAX_FIELD_BITS).collect()
            }
            (TestBits, Some(inner)) if inner.radius() > 0 => (0..=InnerCode::MAX_TEST_BITS).collect(),
            _ => Vec::new(),
        }
    }

    /// The values that its slider stops at, a pixel or more apart; `None` if it has no slider.
    pub fn stops(self, design: &Design) -> Option<Vec<u32>> {
        let mut values = match self {
            SymbolBits | FieldBits | InnerRadius | InnerWords => return None,
            _ => self.values(design),
        };
        match self {
            OuterLength => {
                let (apart, longest) = (1 << design.outer().symbol_bits().saturating_sub(7), values.pop());
                values.retain(|length| length.is_multiple_of(apart));
                values.extend(longest);
            }
            // Stops are at least 2.4% apart, which keeps every short length and thins the long ones.
            InnerLength => values.dedup_by(|next, last| f64::from(*next) < 1.024 * f64::from(*last)),
            OuterWords => {
                values.truncate(values.partition_point(|words| *words <= SLIDER_OUTER_WORDS).max(8));
            }
            _ => {}
        }
        Some(values)
    }

    /// `design` with this parameter at `value`.
    pub fn set(self, design: &Design, value: u32) -> Result<Design, Error> {
        Ok(Edited::from(*design).with(Change::Number(self, value))?.design())
    }
}

/// The slider of M reaches this far, or further if that would leave it few stops.
const SLIDER_OUTER_WORDS: u32 = 64;

/// One change that a design's controls can make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Number(Parameter, u32),
    Scheme(Scheme),
    Modulation(Modulation),
    /// No inner code.
    Alone,
    Transceiver(Transceiver),
}

impl Change {
    /// The parameter whose control makes it.
    fn parameter(self) -> Option<Parameter> {
        match self {
            Self::Number(parameter, _) => Some(parameter),
            Self::Alone => Some(InnerRadius),
            Self::Scheme(_) | Self::Modulation(_) | Self::Transceiver(_) => None,
        }
    }

    /// Whether `design` already has this value.
    fn is_in(self, design: &Design) -> bool {
        match self {
            Self::Number(parameter, value) => parameter.of(design) == Some(value),
            Self::Scheme(scheme) => design.inner().is_some_and(|inner| inner.scheme() == scheme),
            Self::Modulation(modulation) => design.modulation() == modulation,
            Self::Alone => design.inner().is_none(),
            Self::Transceiver(transceiver) => design.transceiver() == transceiver,
        }
    }
}

/// b, if the user chose a larger one than n needs.
pub fn chosen_field(inner: InnerCode) -> Option<u32> {
    let usual =
        InnerCode::new(inner.scheme(), inner.length(), None, inner.radius(), inner.test_bits().unwrap_or(0));
    inner.field_bits().filter(|_| usual != Ok(inner))
}
