//! The limits on overhead, latency and complexity that a design must keep.

use std::fmt;

use crate::{
    Error, cost,
    design::{Design, Modulation, OuterCode, Scheme, Transceiver},
    error::{invalid, require},
    optimise::{Modulations, Space},
    quantity::{self, Unit},
    report::Scenario,
    settings::{self, Setting, Slot, number_text},
};

/// A latency below this with no unit is refused, as the user most likely meant a time and not bits.
const LEAST_BARE_BITS: u64 = 1000;

/// On a channel with loss, a budget with no overhead is searched down to this rate, where the shipped tables end.
const LEAST_RATE_WITH_LOSS: f64 = 0.75;

/// The limits of a choice, each of which counts the pad bit. It needs an overhead or a rate, unless the channel has loss.
///
/// ```
/// let mut budget = fec_model::choose::Budget::default();
/// budget.set("max_overhead", "12.5%")?;
/// budget.set("max_latency", "0.1 µs")?;
/// assert_eq!(budget.to_string(), "12.5% overhead and 100 ns");
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Budget {
    pub(super) max_overhead: Option<f64>,
    pub(super) min_rate: Option<f64>,
    pub(super) max_latency: Option<Latency>,
    pub(super) max_complexity: Option<f64>,
    pub(super) outer: Option<OuterCode>,
    pub(super) scheme: Option<Scheme>,
    pub(super) modulations: Modulations,
    pub(super) max_outer_radius: u32,
    pub(super) max_inner_radius: u32,
    pub(super) max_test_bits: u32,
    pub(super) margin_db: Option<f64>,
    pub(super) all: bool,
    /// The transceiver of every design. Settings that do not apply to a design are ignored for it.
    pub(super) transceiver: Transceiver,
    /// Whether the transceiver's precoding and interleaver were given. Otherwise they are searched where they matter.
    pub(super) fixes_precode: bool,
    pub(super) fixes_interleave: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Latency {
    Bits(u64),
    Nanoseconds(f64),
}

impl Latency {
    fn read(text: &str) -> Result<Self, Error> {
        if quantity::unit_of(text) != Some(Unit::Nanoseconds) {
            let bits = settings::MAX_LATENCY.number(text)? as u64;
            require!(
                bits >= LEAST_BARE_BITS || quantity::unit_of(text).is_some(),
                "max_latency",
                "a latency of {bits} has no unit, and is very short for bits: write {bits}ns, or {bits} bits if you mean that"
            );
            return Ok(Self::Bits(bits));
        }
        let time =
            quantity::read(text, Unit::Nanoseconds).ok().filter(|time| *time > 0.0 && time.is_finite());
        let refusal = || {
            invalid!(
                "max_latency",
                "the latency cap (max_latency) of {} is no time above 0: write it like 100 ns",
                quantity::quoted(text)
            )
        };
        time.map(Self::Nanoseconds).ok_or_else(refusal)
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            max_overhead: None,
            min_rate: None,
            max_latency: None,
            max_complexity: None,
            outer: None,
            scheme: None,
            modulations: Modulations::PAM4,
            max_outer_radius: settings::MAX_OUTER_RADIUS.default_number() as u32,
            max_inner_radius: settings::MAX_INNER_RADIUS.default_number() as u32,
            max_test_bits: settings::MAX_TEST_BITS.default_number() as u32,
            margin_db: None,
            all: false,
            transceiver: Transceiver::default(),
            fixes_precode: false,
            fixes_interleave: false,
        }
    }
}

impl Budget {
    const LIMITS: [&'static str; 13] = [
        "max_overhead",
        "min_rate",
        "max_latency",
        "max_complexity",
        "outer",
        "scheme",
        "modulation",
        "max_T",
        "max_t",
        "max_J",
        "margin",
        "all",
        "no_precode",
    ];

    /// The budget that `design` just fits: its own rate, latency, complexity, modulation and transceiver.
    pub fn of(design: &Design) -> Self {
        let usual = Self::default();
        Self {
            min_rate: Some(design.block_rate(true)),
            max_latency: Some(Latency::Bits(design.block_bits(true))),
            max_complexity: Some(cost::complexity(design)),
            max_outer_radius: usual.max_outer_radius.max(design.outer().radius()),
            transceiver: design.transceiver(),
            modulations: Modulations::only(design.modulation()),
            fixes_precode: true,
            fixes_interleave: true,
            ..usual
        }
    }

    /// The settings that [`Budget::set`] takes: the limits, then the transceiver's.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        let limit = |key| {
            if key == settings::MODULATIONS.key { Some(&settings::MODULATIONS) } else { Setting::find(key) }
        };
        Self::LIMITS.into_iter().filter_map(limit).chain(Transceiver::settings())
    }

    /// Whether [`Budget::set`] takes this key.
    pub fn takes(key: &str) -> bool {
        Self::settings().any(|setting| setting.key == key)
    }

    /// Whether it has the overhead or the rate that a choice needs on a line with no loss.
    pub fn is_complete(&self) -> bool {
        self.least_rate().is_some()
    }

    fn slot(&mut self, key: &str) -> Option<Slot<'_>> {
        Some(match key {
            "max_overhead" => Slot::MaybeNumber(&mut self.max_overhead),
            "min_rate" => Slot::MaybeNumber(&mut self.min_rate),
            "max_complexity" => Slot::MaybeNumber(&mut self.max_complexity),
            "max_T" => Slot::Count(&mut self.max_outer_radius),
            "max_t" => Slot::Count(&mut self.max_inner_radius),
            "max_J" => Slot::Count(&mut self.max_test_bits),
            "margin" => Slot::MaybeNumber(&mut self.margin_db),
            "all" => Slot::Switch(&mut self.all),
            _ => return None,
        })
    }

    /// Sets one setting from text. Empty text leaves it out, and an overhead and a rate replace each other.
    ///
    /// # Errors
    /// If the key is unknown, the text is not a valid value, or `no_precode` contradicts `precode`. The budget is then
    /// unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let setting = Self::settings().find(|setting| setting.key == key);
        let setting = setting.ok_or_else(|| settings::unknown("budget", key, Self::settings()))?;
        let given = Some(text.trim()).filter(|text| !text.is_empty());
        match (key, self.slot(key)) {
            (_, Some(slot @ Slot::Count(_))) => slot.set(setting, given.unwrap_or(setting.default))?,
            (_, Some(slot)) => slot.set(setting, text)?,
            ("max_latency", _) => self.max_latency = given.map(Latency::read).transpose()?,
            ("scheme", _) => self.scheme = given.map(str::parse).transpose()?,
            ("modulation", _) => self.modulations = searched_modulations(given.unwrap_or(setting.default))?,
            ("outer", _) => self.outer = given.map(searched_outer).transpose()?,
            ("no_precode", _) => {
                let is_ruled_out = setting.switch(text)?;
                if !self.transceiver.precode {
                    self.fixes_precode = is_ruled_out;
                }
                require!(
                    !(is_ruled_out && self.transceiver.precode),
                    "no_precode",
                    "precoding is both required (precode) and ruled out (no_precode): give one of the two"
                );
            }
            _ => self.transceiver.set(key, text)?,
        }
        match key {
            "max_overhead" if self.max_overhead.is_some() => self.min_rate = None,
            "min_rate" if self.min_rate.is_some() => self.max_overhead = None,
            "precode" => self.fixes_precode = given.is_some(),
            "interleave" => self.fixes_interleave = given.is_some(),
            _ => {}
        }
        Ok(())
    }

    /// One setting as [`Budget::set`] reads it; empty if it has no value.
    pub fn get(&self, key: &str) -> String {
        let text = match key {
            "max_latency" => self.max_latency.map(|latency| match latency {
                Latency::Bits(bits) if bits < LEAST_BARE_BITS => format!("{bits}bits"),
                Latency::Bits(bits) => bits.to_string(),
                Latency::Nanoseconds(time) => format!("{}ns", number_text(time)),
            }),
            "modulation" => Some(self.modulations.each().map(Modulation::name).collect::<Vec<_>>().join(",")),
            "scheme" => self.scheme.map(|scheme| scheme.name().into()),
            "outer" => self.outer.map(|outer| match outer {
                OuterCode::KP4 => "kp4".into(),
                OuterCode::KR4 => "kr4".into(),
                _ => format!("{},{}", outer.length(), outer.radius()),
            }),
            "no_precode" => Some((self.fixes_precode && !self.transceiver.precode).to_string()),
            "precode" if !self.transceiver.precode => Some(String::new()),
            "interleave" if !self.fixes_interleave => Some(String::new()),
            _ => { *self }.slot(key).map(|slot| slot.text()),
        };
        text.unwrap_or_else(|| self.transceiver.get(key))
    }

    /// The settings that differ from those of [`Budget::default`].
    pub fn pairs(&self) -> Vec<(&'static str, String)> {
        let all = Self::settings().map(|setting| (setting.key, self.get(setting.key)));
        all.filter(|(key, text)| *text != Self::default().get(key)).collect()
    }

    /// Checks that the budget can be used with this scenario, without searching.
    ///
    /// # Errors
    /// If the scenario is invalid or lacks what a limit needs: an operating point for a margin, a payload rate for a
    /// latency in ns, or a loss for several modulations. Also if the budget has neither an overhead nor a rate on a
    /// line with no loss, or if `max_T` rules out its outer code.
    pub fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        self.space(scenario).map(drop)
    }

    pub(super) fn least_rate(&self) -> Option<f64> {
        self.min_rate.or(self.max_overhead.map(|percent| 100.0 / (100.0 + percent)))
    }

    pub(super) fn space(&self, scenario: &Scenario) -> Result<Space, Error> {
        scenario.validate()?;
        let min_rate = self.least_rate().or(scenario.link.has_loss().then_some(LEAST_RATE_WITH_LOSS)).ok_or_else(|| {
            invalid!("max_overhead", "a budget needs a limit on the overhead or on the rate: give the overhead (max_overhead), such as 12.5, or the rate (min_rate)")
        })?;
        require!(
            self.margin_db.is_none() || scenario.point.is_some(),
            "margin",
            "a margin is taken at an operating point: give your line's SNR or pre-FEC BER, or leave the margin out"
        );
        require!(
            self.modulations.single().is_some() || scenario.link.has_loss(),
            "modulation",
            "at equal SNR the modulation with fewer levels always wins: to compare modulations, give the channel's loss"
        );
        let (max_line_bits, max_payload_bits) = match (self.max_latency, scenario.payload_gbps) {
            (None, _) => (settings::MAX_LATENCY.default_number() as u64, u64::MAX),
            (Some(Latency::Bits(bits)), _) => (bits, u64::MAX),
            (Some(Latency::Nanoseconds(time)), Some(gbps)) => {
                (u64::MAX, (time * gbps * (1.0 + 1e-12)) as u64)
            }
            (Some(Latency::Nanoseconds(_)), None) => {
                return Err(invalid!(
                    "payload_gbps",
                    "a latency in ns needs the payload rate (payload_gbps): give it, such as 200, or the latency in bits"
                ));
            }
        };
        let usual = Self::default().max_outer_radius;
        if let Some(outer) = self.outer.filter(|_| self.max_outer_radius != usual) {
            require!(
                outer.radius() <= self.max_outer_radius,
                "max_T",
                "{outer} has T = {}, which the limit (max_T) of {} rules out: leave one of the two out",
                outer.radius(),
                self.max_outer_radius
            );
        }
        Ok(Space {
            charge_pad: true,
            max_rate: 1.0,
            min_rate,
            max_line_bits,
            max_payload_bits,
            max_complexity: self.max_complexity.unwrap_or(f64::INFINITY),
            outer: self.outer,
            scheme: self.scheme,
            modulations: self.modulations,
            max_outer_radius: self.max_outer_radius,
            max_inner_radius: self.max_inner_radius,
            max_test_bits: self.max_test_bits,
        })
    }

    /// One limit in words, such as `12.5% overhead`, if it is set.
    pub(super) fn limit_text(&self, key: &str) -> Option<String> {
        let text = self.get(key);
        if text == Self::default().get(key) {
            return None;
        }
        Some(match (key, self.max_latency) {
            ("max_overhead", _) => format!("{text}% overhead"),
            ("min_rate", _) => format!("a rate of {text} or more"),
            ("max_latency", Some(Latency::Nanoseconds(time))) => format!("{} ns", number_text(time)),
            ("max_latency", Some(Latency::Bits(bits))) => format!("{bits} bits of latency"),
            ("max_complexity", _) => format!("{text} ops/bit"),
            ("outer", _) => format!("{} as the outer code", self.outer?),
            ("scheme", _) => format!("{} only", self.scheme?),
            ("modulation", _) => text.to_uppercase().replace(',', " or "),
            ("no_precode", _) => "no precoding".into(),
            _ => format!("{} ≤ {text}", key.strip_prefix("max_").filter(|letter| letter.len() == 1)?),
        })
    }
}

fn searched_modulations(text: &str) -> Result<Modulations, Error> {
    let named: Vec<Modulation> = match ["any", "all"].iter().any(|word| word.eq_ignore_ascii_case(text)) {
        true => Modulation::ALL.to_vec(),
        false => text.split([',', '+']).map(str::parse).collect::<Result<_, _>>()?,
    };
    Ok(named.into_iter().map(Modulations::only).reduce(Modulations::with).unwrap_or(Modulations::PAM4))
}

fn searched_outer(text: &str) -> Result<OuterCode, Error> {
    let outer: OuterCode = text.parse()?;
    require!(
        outer.symbol_bits() == OuterCode::DEFAULT_SYMBOL_BITS,
        "outer",
        "the search covers only B = 10: use an outer code with 10-bit symbols"
    );
    Ok(outer)
}

impl fmt::Display for Budget {
    /// Its limits, as `12.5% overhead, 100 ns and 40 ops/bit`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limits: Vec<_> = Self::LIMITS.into_iter().filter_map(|key| self.limit_text(key)).collect();
        f.write_str(&super::sentences::list(&limits))
    }
}
