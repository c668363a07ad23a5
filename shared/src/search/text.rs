//! Reads and writes a query's settings as text, and combines a query with a scenario.

use super::Query;
use crate::{
    Error,
    error::require,
    link::{Link, Method},
    report::{Report, Scenario},
    settings::{self, Setting, Slot},
    units::Metric,
};

impl Query {
    /// The settings that say which designs are searched.
    pub fn limits() -> impl Iterator<Item = &'static Setting> + Clone {
        let keys = "rate rate_tolerance max_latency max_complexity scheme outer max_T max_t max_J charge_pad";
        keys.split(' ').filter_map(Setting::find)
    }

    /// The settings that [`Query::set`] takes: the limits, the target FER and the link BER.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        Self::limits().chain([&settings::TARGET_FER, &settings::LINK_BER])
    }

    fn slot(&mut self, key: &str) -> Option<Slot<'_>> {
        Some(match key {
            "rate" => Slot::Number(&mut self.rate),
            "rate_tolerance" => Slot::Number(&mut self.rate_tolerance),
            "max_complexity" => Slot::MaybeNumber(&mut self.max_complexity),
            "max_T" => Slot::Count(&mut self.max_outer_radius),
            "max_t" => Slot::Count(&mut self.max_inner_radius),
            "max_J" => Slot::Count(&mut self.max_test_bits),
            "charge_pad" => Slot::Switch(&mut self.charge_pad),
            "target_fer" => Slot::Number(&mut self.target_fer),
            "link_ber" => Slot::Number(&mut self.link_ber),
            _ => return None,
        })
    }

    /// Sets one setting from text.
    ///
    /// # Errors
    /// If the key is unknown or the text is not a valid value. The query is then unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let setting = Self::settings().find(|setting| setting.key == key);
        let setting = setting.ok_or_else(|| settings::unknown("search", key, Self::settings()))?;
        let (mut next, given) = (self.clone(), Some(text.trim()).filter(|text| !text.is_empty()));
        match (key, next.slot(key)) {
            (_, Some(slot)) => slot.set(setting, text)?,
            ("scheme", _) => next.scheme = given.map(str::parse).transpose()?,
            ("outer", _) => next.outer = given.map(str::parse).transpose()?,
            _ => next.max_latency_bits = setting.number(text)? as u64,
        }
        next.validate()?;
        *self = next;
        Ok(())
    }

    /// One setting as [`Query::set`] reads it; empty if it has no value.
    pub fn get(&self, key: &str) -> String {
        let text = match key {
            "max_latency" => Some(self.max_latency_bits.to_string()),
            "scheme" => self.scheme.map(|scheme| scheme.name().into()),
            "outer" => self.outer.map(|outer| format!("{},{}", outer.length(), outer.radius())),
            _ => self.clone().slot(key).map(|slot| slot.text()),
        };
        text.unwrap_or_default()
    }

    /// Its own target FER and link BER.
    pub fn scenario(&self) -> Scenario {
        Scenario::default().with_target(Metric::Fer, self.target_fer).with_link(self.link_ber.into())
    }

    /// This query with those parts of a scenario that a query can hold: the link BER, and the target if that is a FER.
    ///
    /// # Errors
    /// If the scenario is invalid, or if its line is not AWGN, so that there is no gap to rank by. Also if it sets
    /// `power`.
    pub fn under(&self, scenario: &Scenario) -> Result<Self, Error> {
        scenario.validate()?;
        require!(
            scenario.link.is_awgn(),
            match scenario.link {
                link if link.has_loss() => "loss_db",
                Link { burst: Some(_), .. } => "burst",
                _ => "isi",
            },
            "a search ranks by the gap to the AWGN limit, which a line with a post-cursor, bursts, coloured noise or \
             loss does not have: use choose, which ranks by required SNR"
        );
        require!(
            scenario.link.power == Link::default().power,
            "power",
            "the transmitter's limit matters only on a channel with loss, which a search does not take: use choose"
        );
        let target_fer =
            if scenario.metric == Metric::Fer { scenario.target } else { Self::default().target_fer };
        Ok(Self { target_fer, link_ber: scenario.link.link_ber, ..self.clone() })
    }

    /// Whether this design's gap can be compared with those of a front's members, which are on PAM4 and AWGN, with the
    /// paper's decoder.
    pub fn can_rank(report: &Report) -> bool {
        report.design.is_pam4()
            && report.link().is_awgn()
            && report.method != Method::Sampled
            && !report.design.transceiver().precode
    }

    /// Whether this query has every setting of the scenario that affects a front, so that [`search`](super::search) can
    /// be used in place of [`search_under`](super::search_under).
    pub fn expresses(&self, scenario: &Scenario) -> bool {
        let Link { link_ber, .. } = scenario.link;
        let is_plain = scenario.link.is_ideal() || (scenario.link.is_awgn() && link_ber == 0.0);
        is_plain
            && (scenario.metric, scenario.target, link_ber) == (Metric::Fer, self.target_fer, self.link_ber)
    }
}
