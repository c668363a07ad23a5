//! The designs inside some limits, and regions of them that can be bounded together.

use std::ops::RangeInclusive;

use crate::{
    cost,
    design::{Design, InnerCode, Modulation, OuterCode, Scheme, Transceiver},
    numeric::gcd,
};

const SYMBOL_BITS: u32 = OuterCode::DEFAULT_SYMBOL_BITS;
const MAX_LENGTH: u32 = (1 << SYMBOL_BITS) - 1;
/// A rate of exactly 8/9 is inside an overhead of 12.5%, however the two are rounded.
const ROUNDING: f64 = 1e-12;
/// [`Space::strongest_designs`] keeps a further design only if its complexity or its length is below this fraction of
/// another's.
const MUCH_SIMPLER: f64 = 0.94;
const MUCH_SHORTER: f64 = 0.93;

/// A set of modulations, with at least one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Modulations(u8);

impl Modulations {
    pub const PAM4: Self = Self::only(Modulation::Pam4);

    pub const fn only(modulation: Modulation) -> Self {
        Self(1 << modulation as u8)
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, modulation: Modulation) -> bool {
        self.with(Self::only(modulation)) == self
    }

    /// By rising number of levels.
    pub fn each(self) -> impl Iterator<Item = Modulation> + Clone {
        Modulation::ALL.iter().copied().filter(move |&modulation| self.contains(modulation))
    }

    /// The one that it has, unless it has several.
    pub fn single(self) -> Option<Modulation> {
        self.each().next().filter(|&first| self == Self::only(first))
    }
}

/// The limits on a design.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Space {
    /// Whether the rate and the latency count the pad bit.
    pub charge_pad: bool,
    pub min_rate: f64,
    pub max_rate: f64,
    pub max_line_bits: u64,
    /// A latency in ns: a frame lasts as long as its payload takes to arrive.
    pub max_payload_bits: u64,
    pub max_complexity: f64,
    pub outer: Option<OuterCode>,
    /// A scheme leaves out RS alone, which has none.
    pub scheme: Option<Scheme>,
    /// Branch and bound needs tables, and so covers only PAM4.
    pub modulations: Modulations,
    pub max_outer_radius: u32,
    pub max_inner_radius: u32,
    pub max_test_bits: u32,
}

impl Space {
    /// Whether the limits allow this inner code, or having none.
    pub fn allows(&self, inner: Option<InnerCode>) -> bool {
        self.scheme.is_none_or(|only| inner.is_some_and(|inner| inner.scheme() == only))
            && inner.is_none_or(|inner| {
                inner.radius() <= self.max_inner_radius
                    && inner.test_bits().unwrap_or(0) <= self.max_test_bits
            })
    }

    fn is_too_long(&self, design: &Design) -> bool {
        design.block_bits(self.charge_pad) > self.max_line_bits
            || design.frames_in_a_block() * design.payload_bits() > self.max_payload_bits
    }

    /// The keys of the limits that a design breaks.
    pub fn broken_by(&self, design: &Design) -> impl Iterator<Item = &'static str> + use<> {
        let (outer, inner) = (design.outer(), design.inner());
        let limits = [
            (
                "max_overhead",
                !(self.min_rate - ROUNDING..=self.max_rate + ROUNDING)
                    .contains(&design.block_rate(self.charge_pad)),
            ),
            ("max_latency", self.is_too_long(design)),
            ("max_complexity", cost::complexity(design) > self.max_complexity),
            ("outer", self.outer.is_some_and(|only| only != outer)),
            ("scheme", self.scheme.is_some() && self.scheme != inner.map(|inner| inner.scheme())),
            ("modulation", !self.modulations.contains(design.modulation())),
            ("max_T", self.outer.is_none() && outer.radius() > self.max_outer_radius),
            ("max_t", inner.is_some_and(|inner| inner.radius() > self.max_inner_radius)),
            ("max_J", inner.and_then(|inner| inner.test_bits()) > Some(self.max_test_bits)),
        ];
        limits.into_iter().filter_map(|(key, broken)| broken.then_some(key))
    }

    /// Whether a design is inside every limit.
    pub fn holds(&self, design: &Design) -> bool {
        self.broken_by(design).next().is_none()
    }

    /// The region of all its designs with this inner code, if there may be any.
    pub fn region(&self, shape: &InnerShape) -> Option<Region> {
        let (radii, lengths) = match self.outer {
            Some(outer) => ((outer.radius(), outer.radius()), (outer.length(), outer.length())),
            None => ((1, self.max_outer_radius), (3, MAX_LENGTH)),
        };
        // With M = S every strip is one symbol long, so a larger M only adds latency.
        let whole = Region { radii, lengths, words: (1, shape.symbols) };
        self.clip(shape, whole).filter(|_| self.allows(shape.inner))
    }

    /// A few designs with this inner code for each T, among which the strongest are: the shortest outer words that the
    /// rate allows, as many as the latency allows. Longer ones follow where they are much simpler.
    pub fn strongest_designs(&self, shape: &InnerShape) -> Vec<Design> {
        self.strongest_designs_among(shape, |_| true)
    }

    /// [`Space::strongest_designs`] for the values of T for which `is_tried` holds.
    pub fn strongest_designs_among(&self, shape: &InnerShape, is_tried: impl Fn(u32) -> bool) -> Vec<Design> {
        let (mut designs, Some(whole)) = (Vec::new(), self.region(shape)) else { return Vec::new() };
        for radius in (whole.radii.0..=whole.radii.1).filter(|&radius| is_tried(radius)) {
            let (mut least_length, mut last_complexity) = (whole.lengths.0, f64::INFINITY);
            while let Some(region) = self.clip(
                shape,
                Region { radii: (radius, radius), lengths: (least_length, whole.lengths.1), ..whole },
            ) {
                let complexity = shape.complexity(radius, region.lengths.0);
                if complexity > MUCH_SIMPLER * last_complexity {
                    break;
                }
                // Fewer words are worth it only where they balance with a shorter one.
                let mut shortest = f64::INFINITY;
                for words in (region.words.0..=region.words.1).rev() {
                    let outer = self.clip(shape, Region { words: (words, words), ..region });
                    let outer = outer.and_then(|region| region.strongest());
                    let Some(outer) = outer.filter(|outer| f64::from(outer.length()) < shortest) else {
                        continue;
                    };
                    shortest = MUCH_SHORTER * f64::from(outer.length());
                    designs.extend(shape.modulation.design(outer, shape.inner, words));
                }
                (least_length, last_complexity) = (2 * region.lengths.0, complexity);
            }
        }
        designs
    }

    /// Shrinks a region's ranges to the limits. It removes no design that is inside them.
    pub fn clip(&self, shape: &InnerShape, region: Region) -> Option<Region> {
        let Region { radii: (least_t, most_t), lengths: (least_n, most_n), words: (least_m, most_m) } =
            region;
        // 2T/N, the share of an outer word that may be parity.
        let parity = 1.0 - (self.min_rate - 2.0 * ROUNDING) / shape.rate;
        let line_symbols = self.max_line_bits.saturating_mul(shape.symbols.into())
            / u64::from(shape.line_bits * shape.frames);
        let data_symbols = self.max_payload_bits / u64::from(SYMBOL_BITS * shape.frames);
        let least_parity = 1.0 - (self.max_rate + 2.0 * ROUNDING) / shape.rate;
        let at_most = |limit: u64, most: u32| limit.min(most.into()) as u32;

        let most_n = at_most(line_symbols / u64::from(least_m), most_n);
        let most_n = at_most(data_symbols / u64::from(least_m) + u64::from(2 * most_t), most_n);
        let most_n = if least_parity > 0.0 {
            most_n.min((f64::from(2 * most_t) / least_parity) as u32)
        } else {
            most_n
        };
        let least_n = least_n.max(2 * least_t + 1).max((f64::from(2 * least_t) / parity).ceil() as u32);
        if parity <= 0.0 || least_n > most_n {
            return None;
        }
        let too_complex = |length| shape.complexity(least_t, length) > self.max_complexity;
        let least_n =
            if self.max_complexity.is_finite() { first(least_n..=most_n, too_complex) } else { least_n };
        let most_m = at_most(line_symbols / u64::from(least_n), most_m);
        let most_m = at_most(data_symbols / u64::from(least_n.saturating_sub(2 * most_t).max(1)), most_m);
        // One M balances only with every so many N.
        let step = if least_m == most_m { shape.symbols / gcd(shape.symbols, least_m) } else { 1 };
        let (least_n, most_n) = (least_n.next_multiple_of(step), most_n / step * step);
        let most_t = most_t.min((f64::from(most_n) * parity / 2.0) as u32).min(most_n.saturating_sub(1) / 2);
        let region =
            Region { radii: (least_t, most_t), lengths: (least_n, most_n), words: (least_m, most_m) };
        (least_n <= most_n && least_m <= most_m && least_t <= most_t).then_some(region)
    }
}

/// The first value of `range` for which `before` no longer holds, or one past its end.
fn first(range: RangeInclusive<u32>, before: impl Fn(u32) -> bool) -> u32 {
    let (mut low, mut high) = (*range.start(), range.end() + 1);
    while low < high {
        let middle = low.midpoint(high);
        if before(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

/// What the designs with one inner code share. With none, each outer symbol is a word of its own.
#[derive(Debug, Clone, Copy)]
pub(crate) struct InnerShape {
    pub inner: Option<InnerCode>,
    pub modulation: Modulation,
    /// S, the outer symbols in an inner word.
    pub symbols: u32,
    /// The bits sent for an inner word.
    line_bits: u32,
    /// The inner code's rate.
    pub rate: f64,
    operations: u32,
    /// The frames in a block: the codewords that RS alone interleaves, or else 1.
    pub frames: u32,
}

impl InnerShape {
    pub fn of(inner: Option<InnerCode>, charge_pad: bool) -> Self {
        Self::on(Modulation::Pam4, inner, charge_pad)
    }

    pub fn on(modulation: Modulation, inner: Option<InnerCode>, charge_pad: bool) -> Self {
        let symbols = inner.map_or(1, |inner| inner.data_bits_on(modulation) / SYMBOL_BITS);
        let line_bits = inner.map_or(SYMBOL_BITS, |inner| inner.line_bits_on(modulation, charge_pad));
        let rate = f64::from(symbols * SYMBOL_BITS) / f64::from(line_bits);
        Self {
            inner,
            modulation,
            symbols,
            line_bits,
            rate,
            operations: inner.map_or(0, cost::inner_total),
            frames: 1,
        }
    }

    /// That of RS alone with this transceiver.
    pub fn alone(transceiver: Transceiver) -> Self {
        Self { frames: transceiver.codewords.unwrap_or(1), ..Self::of(None, true) }
    }

    /// The complexity at any M. It rises with T and falls with N.
    pub fn complexity(&self, radius: u32, length: u32) -> f64 {
        let Ok(outer) = OuterCode::new(length, radius, SYMBOL_BITS) else { return f64::INFINITY };
        let operations = u64::from(self.symbols) * u64::from(cost::outer_total(outer))
            + u64::from(length) * u64::from(self.operations);
        operations as f64 / f64::from(self.symbols * outer.dimension() * SYMBOL_BITS)
    }

    /// The overall rate. It falls with T and rises with N.
    pub fn rate(&self, radius: u32, length: u32) -> f64 {
        f64::from(length.saturating_sub(2 * radius) * self.symbols * SYMBOL_BITS)
            / f64::from(length * self.line_bits)
    }

    /// The block length.
    pub fn line_bits(&self, words: u32, length: u32) -> f64 {
        f64::from(self.frames * words * length) * f64::from(self.line_bits) / f64::from(self.symbols)
    }
}

/// The designs of one inner code with T, N and M each in a range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Region {
    pub radii: (u32, u32),
    pub lengths: (u32, u32),
    pub words: (u32, u32),
}

impl Region {
    /// Whether it is one design.
    pub fn is_point(&self) -> bool {
        [self.radii, self.lengths, self.words].iter().all(|(least, most)| least == most)
    }

    /// The outer code with the lowest CER: the smallest N with the largest T, if that is a valid code.
    pub fn strongest(&self) -> Option<OuterCode> {
        OuterCode::new(self.lengths.0, self.radii.1, SYMBOL_BITS).ok()
    }

    /// The corner with the highest rate and the least complexity: the most N with the least T.
    pub fn simplest(&self) -> Option<OuterCode> {
        OuterCode::new(self.lengths.1, self.radii.0, SYMBOL_BITS).ok()
    }

    /// Two halves by T, the simpler first.
    pub fn by_radius(self) -> [Self; 2] {
        let (least, most) = self.radii;
        let middle = least.midpoint(most);
        [Self { radii: (least, middle), ..self }, Self { radii: (middle + 1, most), ..self }]
    }

    /// Two halves by N, the simpler first.
    pub fn by_length(self) -> [Self; 2] {
        let (least, most) = self.lengths;
        let middle = least.midpoint(most);
        [Self { lengths: (middle + 1, most), ..self }, Self { lengths: (least, middle), ..self }]
    }

    /// Two parts by M, the one with the shorter strips first. They meet at the roundest binary
    /// number between the ends, so that regions have the same sides and share the laws of their strips.
    pub fn by_words(self) -> [Self; 2] {
        let (least, most) = self.words;
        let shift = (least ^ most).ilog2();
        let middle = most >> shift << shift;
        [Self { words: (middle, most), ..self }, Self { words: (least, middle - 1), ..self }]
    }
}
