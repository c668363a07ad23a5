//! Changing one parameter of a design, while the others move as little as validity needs.

mod labels;
#[cfg(test)]
mod tests;

use fec_model::Error;
use fec_model::design::{Design, DesignSpec, InnerCode, OuterCode, Scheme};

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
        let (outer, inner) = (design.outer(), design.inner());
        let step = Design::smallest_outer_words(outer, inner).unwrap_or(1);
        let balanced = (step..=Design::MAX_OUTER_WORDS).step_by(step as usize);
        match (self, inner) {
            (OuterWords, _) => balanced.collect(),
            (OuterLength, _) => (2 * outer.radius() + 1..1 << outer.symbol_bits()).collect(),
            (OuterRadius, _) => (1..=OuterCode::MAX_RADIUS.min((outer.length() - 1) / 2)).collect(),
            (SymbolBits, _) => OuterCode::SYMBOL_BITS.to_vec(),
            (InnerRadius, _) => (0..=InnerCode::MAX_RADIUS).collect(),
            (InnerWords, Some(_)) => {
                balanced.filter_map(|words| Design::new(outer, inner, words).ok()?.inner_words()).collect()
            }
            (InnerLength, Some(inner)) => {
                InnerCode::lengths(inner.scheme(), chosen_field(inner), inner.radius(), outer.symbol_bits())
                    .collect()
            }
            (FieldBits, Some(inner)) if inner.radius() > 0 => {
                (InnerCode::MIN_FIELD_BITS..=InnerCode::MAX_FIELD_BITS).collect()
            }
            (TestBits, Some(inner)) if inner.radius() > 0 => (0..=InnerCode::MAX_TEST_BITS).collect(),
            _ => Vec::new(),
        }
    }

    /// `design` with this parameter as the user typed it.
    pub fn typed(self, design: &Design, text: &str) -> Result<Design, String> {
        let (mut spec, symbol) = (DesignSpec::default(), self.label().symbol);
        spec.set(symbol, text).map_err(|error| error.to_string())?;
        let value = self.slot(&mut spec).ok_or_else(|| format!("{symbol} is empty: write a whole number"))?;
        self.set(design, value).map_err(|error| error.to_string())
    }

    /// `design` with this parameter at `value`.
    pub fn set(self, design: &Design, value: u32) -> Result<Design, Error> {
        let mut spec = loosened(design);
        *self.slot(&mut spec) = Some(value);
        match self {
            OuterWords | InnerWords => return Ok(spec.resolve()?.labelled_like(design)),
            SymbolBits => {
                let length = design.outer().length().min((1 << value.clamp(2, 16)) - 1);
                spec.outer_length = Some(length);
                spec.outer_radius = Some(design.outer().radius().min((length - 1) / 2));
            }
            InnerRadius => {
                spec.no_inner = false;
                spec.scheme.get_or_insert(Scheme::Mlc);
                spec.inner_length.get_or_insert(FIRST_INNER_LENGTH);
                spec.test_bits = (value > 0).then(|| spec.test_bits.unwrap_or(FIRST_TEST_BITS));
                spec.field_bits = spec.field_bits.filter(|_| value > 0);
            }
            _ => {}
        }
        if self != InnerLength {
            snap_length(&mut spec);
        }
        rebalanced(&spec, design)
    }
}

/// Where n and J start when a design gains them.
const FIRST_INNER_LENGTH: u32 = 68;
const FIRST_TEST_BITS: u32 = 4;

/// `design` under another scheme.
pub fn with_scheme(design: &Design, scheme: Scheme) -> Result<Design, Error> {
    let mut spec = DesignSpec { scheme: Some(scheme), ..loosened(design) };
    snap_length(&mut spec);
    rebalanced(&spec, design)
}

/// The outer code of `design` alone.
pub fn without_inner(design: &Design) -> Result<Design, Error> {
    Design::new(design.outer(), None, 1)
}

/// b, if the user chose a larger one than n needs.
pub fn chosen_field(inner: InnerCode) -> Option<u32> {
    let usual =
        InnerCode::new(inner.scheme(), inner.length(), None, inner.radius(), inner.test_bits().unwrap_or(0));
    inner.field_bits().filter(|_| usual != Ok(inner))
}

/// The parameters of `design`, less those that follow from the rest.
fn loosened(design: &Design) -> DesignSpec {
    let field_bits = design.inner().and_then(chosen_field);
    DesignSpec { preset: None, outer_words: None, inner_words: None, field_bits, ..design.spec() }
}

/// Moves n to the nearest valid length.
fn snap_length(spec: &mut DesignSpec) {
    if let (Some(scheme), Some(length), Some(radius), Some(bits)) =
        (spec.scheme, spec.inner_length, spec.inner_radius, spec.symbol_bits)
    {
        let nearest = InnerCode::lengths(scheme, spec.field_bits, radius, bits)
            .min_by_key(|valid| valid.abs_diff(length));
        spec.inner_length = nearest.or(Some(length));
    }
}

/// Resolves `spec` with the M that interleaves about as deeply as `before` did.
///
/// M keeps its ratio to the outer symbols in one inner word, so that stepping n up and down again ends
/// where it began.
fn rebalanced(spec: &DesignSpec, before: &Design) -> Result<Design, Error> {
    let smallest = spec.resolve()?;
    let (was, is) =
        (before.symbols_per_inner_word().unwrap_or(1), smallest.symbols_per_inner_word().unwrap_or(1));
    let words = (before.outer_words() * is + was / 2) / was;
    Ok(Design::nearest(smallest.outer(), smallest.inner(), words)?.labelled_like(before))
}
