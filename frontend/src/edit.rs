//! Changing one parameter of a design, while the others move as little as validity needs.

use fec_model::Error;
use fec_model::design::{Design, DesignSpec, InnerCode, OuterCode, Scheme};

use crate::widgets::Label;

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
    /// Its letter, name and meaning.
    pub fn label(self) -> Label {
        let (symbol, name, help) = match self {
            OuterWords => (
                "M",
                "outer words",
                "Reed-Solomon words in one frame. More of them spread each inner word's errors more thinly, at the price of latency. M steps through the values that fill a whole number of inner words.",
            ),
            OuterLength => (
                "N",
                "length",
                "Symbols in one Reed-Solomon word, of which K = N − 2T carry data. It must be below 2^B. KP4 has N = 544.",
            ),
            OuterRadius => (
                "T",
                "corrects",
                "Wrong symbols that one Reed-Solomon word survives. Each costs two parity symbols. KP4 has T = 15.",
            ),
            SymbolBits => {
                ("B", "symbol bits", "Bits in one Reed-Solomon symbol. Ethernet and the paper use 10.")
            }
            InnerWords => (
                "m",
                "inner words",
                "Inner words in one frame. The M·N outer symbols are dealt out to them like cards, so m follows from M, and M from m.",
            ),
            InnerLength => (
                "n",
                "length",
                "Bits in one inner word, of which k = n − b·t − 1 carry data. n steps through the lengths at which a word holds whole Reed-Solomon symbols.",
            ),
            FieldBits => (
                "b",
                "field bits",
                "The BCH code is shortened from length 2^b, and each error that it corrects costs b parity bits. The smallest b that fits n is the usual choice.",
            ),
            InnerRadius => (
                "t",
                "corrects",
                "Wrong bits that the extended BCH code corrects without soft information. SPC (t = 0) is a single parity bit with Wagner decoding. None leaves the Reed-Solomon code alone on Gray PAM4.",
            ),
            TestBits => (
                "J",
                "test bits",
                "Chase-II flips the J least reliable bits in all 2^J ways, decodes each, and keeps the likeliest result. J = 0 is hard decoding.",
            ),
        };
        Label { symbol, name, help }
    }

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
/// M keeps its ratio to the outer symbols in one inner word, so that stepping n up and down again ends where it began.
fn rebalanced(spec: &DesignSpec, before: &Design) -> Result<Design, Error> {
    let smallest = spec.resolve()?;
    let (was, is) =
        (before.symbols_per_inner_word().unwrap_or(1), smallest.symbols_per_inner_word().unwrap_or(1));
    let words = (before.outer_words() * is + was / 2) / was;
    Ok(Design::nearest(smallest.outer(), smallest.inner(), words)?.labelled_like(before))
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    const ALL: [Parameter; 9] = [
        OuterWords,
        OuterLength,
        OuterRadius,
        SymbolBits,
        InnerWords,
        InnerLength,
        FieldBits,
        InnerRadius,
        TestBits,
    ];

    #[test]
    fn every_offered_value_is_taken_and_no_other_panics() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut design: Design = "kp4".parse().unwrap();
        for _ in 0..3000 {
            let parameter = *ALL.choose(&mut random).unwrap();
            let wild = random.random::<u32>() >> random.random_range(0..32);
            if let Ok(changed) = parameter.set(&design, wild) {
                assert!(
                    parameter.of(&changed).is_none_or(|value| value == wild),
                    "{design}: {parameter:?} = {wild}"
                );
            }
            if let Some(&value) = parameter.values(&design).choose(&mut random) {
                design = parameter
                    .set(&design, value)
                    .unwrap_or_else(|error| panic!("{design}: {parameter:?} = {value}: {error}"));
                assert_eq!(parameter.of(&design), Some(value));
            }
        }
    }

    #[test]
    fn stepping_n_there_and_back_restores_the_design() {
        let start: Design = "paper-2".parse().unwrap();
        let far = InnerLength.set(&start, 1011).unwrap();
        assert_eq!(InnerLength.set(&far, 57), Ok(start));
    }
}
