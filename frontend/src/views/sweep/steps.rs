//! The designs and links along a sweep.

use fec_model::design::{Design, Transceiver};
use fec_model::link::{Link, Method};
use fec_model::report::Scenario;
use fec_model::settings::{self, Group, Kind, Setting, number_text};

use crate::design_edits::Parameter;
use crate::format;
use crate::state::sweep::Sweep;

/// The losses of a sweep. Each needs a sample of every design.
const LOSSES_DB: [f64; 6] = [15.0, 20.0, 25.0, 30.0, 35.0, 40.0];

/// One step of a sweep.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// The swept value, or the index of a choice in its list. It is `None` where the setting is left out.
    pub x: Option<f64>,
    pub design: Design,
    pub link: Link,
}

/// The names of a setting's choices, if it is no number.
pub fn choices(sweep: Sweep) -> Option<&'static [&'static str]> {
    match sweep {
        Sweep::Setting(Setting { kind: Kind::Switch, .. }) => Some(&["off", "on"]),
        Sweep::Setting(Setting { kind: Kind::Choice(words), .. }) => Some(words),
        _ => None,
    }
}

/// Whether `design` has what `sweep` varies.
pub fn applies(sweep: Sweep, design: &Design) -> bool {
    match sweep {
        // For RS alone, M only sets the words in a frame.
        Sweep::Code(Parameter::OuterWords) => design.inner().is_some() || design.outer_words() > 1,
        Sweep::Code(parameter) => parameter.of(design).is_some(),
        Sweep::Setting(setting) if setting.group == Group::Link => {
            setting.key != settings::BURST.key || design.inner().is_none()
        }
        Sweep::Setting(setting) => {
            let mut transceiver = Transceiver::default();
            let value = if setting.key == settings::MAX_FLIPS.key { "0" } else { setting.example };
            transceiver.set(setting.key, value).and_then(|()| design.with_transceiver(transceiver)).is_ok()
        }
    }
}

/// Where `design` on `link` stands along `sweep`.
pub fn place(sweep: Sweep, design: &Design, link: &Link) -> Option<f64> {
    let setting = match sweep {
        Sweep::Code(parameter) => return parameter.of(design).map(f64::from),
        Sweep::Setting(setting) => setting,
    };
    let text = if setting.group == Group::Link {
        link.get(setting.key)
    } else {
        design.transceiver().get(setting.key)
    };
    match setting.kind {
        Kind::Switch => setting.switch(&text).ok().map(|is_on| f64::from(u8::from(is_on))),
        Kind::Choice(_) => setting.choice(&text).ok().map(|index| index as f64),
        // Having no cap on the flips is the same as a cap of J.
        _ if text.is_empty() && setting.key == settings::MAX_FLIPS.key => {
            Parameter::TestBits.of(design).map(f64::from)
        }
        _ => text.parse().ok(),
    }
}

/// The steps of `sweep` from `design` on the link of `scenario`, which is among them, or why it has none.
pub fn along(sweep: Sweep, design: &Design, scenario: &Scenario) -> Result<Vec<Step>, String> {
    let link = &scenario.link;
    let setting = match sweep {
        Sweep::Code(parameter) => return along_code(parameter, design, link),
        Sweep::Setting(setting) => setting,
    };
    let step = |text: &str| -> Result<Step, fec_model::Error> {
        let (mut link, mut transceiver) = (*link, design.transceiver());
        match setting.group {
            Group::Link => link.set(setting.key, text)?,
            _ => transceiver.set(setting.key, text)?,
        }
        let (design, link) = (design.with_transceiver(transceiver)?, scenario.with_link(link).link);
        link.method(&design)?;
        Ok(Step { x: place(sweep, &design, &link), design, link })
    };
    let is_sampled =
        step(setting.example).is_ok_and(|step| step.link.method(&step.design) == Ok(Method::Sampled));
    let texts = match choices(sweep) {
        Some(words) => words.iter().map(|word| word.to_string()).collect(),
        None => values(setting, place(sweep, design, link), is_sampled),
    };
    let (steps, refused): (Vec<_>, Vec<_>) = texts.iter().map(|text| step(text)).partition(Result::is_ok);
    match refused.into_iter().find_map(Result::err) {
        Some(error) if steps.len() < 2 => Err(format::explained(error)),
        _ => Ok(steps.into_iter().flatten().collect()),
    }
}

/// The values to sweep a number through, rising, with `own` among them. There are fewer if each needs a sample.
fn values(setting: &Setting, own: Option<f64>, is_sampled: bool) -> Vec<String> {
    let (least, most) = setting.bounds();
    let every = |step: f64| {
        (0..).map(move |count| least + step * f64::from(count)).take_while(move |value| *value < most + 1e-9)
    };
    let mut values: Vec<f64> = match setting.key {
        key if key == settings::LINK_BER.key => {
            (-7..-3).flat_map(|decade| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(decade))).collect()
        }
        key if key == settings::LOSS.key => LOSSES_DB.to_vec(),
        key if key == settings::LLR_BITS.key => every(1.0).take(6).collect(),
        _ if setting.is_whole() && most > 8.0 => (0..5).map(|power| 2f64.powi(power)).collect(),
        _ if setting.is_whole() => every(1.0).collect(),
        _ => every(if is_sampled { 0.2 } else { 0.1 }).collect(),
    };
    values.iter_mut().for_each(|value| *value = format::six_digits(*value));
    values.extend(own);
    values.sort_by(f64::total_cmp);
    values.dedup();
    let mut texts: Vec<String> = values.into_iter().map(number_text).collect();
    // An empty value gives exact LLRs, which are the reference for the others.
    texts.extend((setting.key == settings::LLR_BITS.key).then(String::new));
    texts
}

/// The steps along a parameter of the codes. Long ranges are thinned or cut.
fn along_code(parameter: Parameter, design: &Design, link: &Link) -> Result<Vec<Step>, String> {
    let symbol = Sweep::Code(parameter).key();
    let own = parameter
        .of(design)
        .ok_or(format!("This design has no {symbol}. Choose another parameter, or another inner code."))?;
    let all = parameter.values(design);
    let here = all.partition_point(|value| *value < own);
    let is_sampled = link.method(design).map_err(format::explained)? == Method::Sampled;
    let keep = |index: usize| match parameter {
        // A step may need a new sample, or for n a new table, so only a few such steps are kept.
        _ if is_sampled && parameter != Parameter::OuterRadius && parameter != Parameter::OuterLength => {
            index.abs_diff(here) <= 3
        }
        Parameter::OuterLength => {
            (all.len() - 1 - index).is_multiple_of(all.len().div_ceil(if is_sampled { 6 } else { 40 }))
        }
        Parameter::InnerLength => index.abs_diff(here) <= 10,
        Parameter::OuterWords => index.abs_diff(here.max(12)) <= 12,
        _ => true,
    };
    let step = |value: u32| {
        Some(Step { x: Some(value.into()), design: parameter.set(design, value).ok()?, link: *link })
    };
    let chosen = all.iter().enumerate().filter(|(index, _)| *index == here || keep(*index));
    Ok(chosen.filter_map(|(_, value)| step(*value)).collect())
}

/// The setting that `link` lacks for `sweep` to have any effect, and a sentence that says so.
pub fn lacks(sweep: Sweep, link: &Link) -> Option<(&'static Setting, &'static str)> {
    let is = |settings: &[Setting]| settings.iter().any(|setting| setting.key == sweep.key());
    if link.link_ber == 0.0 && is(&[settings::LINK_BURST, settings::LINK_PRECODE]) {
        Some((&settings::LINK_BER, "The electrical links have no errors, so this changes nothing."))
    } else if link.is_awgn() && is(&[settings::RECEIVER, settings::INTERLEAVE]) {
        Some((&settings::ISI, "The line has no post-cursor, so this changes nothing."))
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sweep_has_rising_steps_through_the_design_or_says_why_not() {
        let mut link = Link::from(2e-5);
        link.set("pcs_codewords", "3").unwrap();
        for (preset, refused) in [
            ("802.3dj", vec!["burst", "codewords"]),
            ("kp4", vec!["J", "t", "n", "interleave", "llr_bits", "max_flips"]),
        ] {
            let design: Design = preset.parse().unwrap();
            for sweep in Sweep::all() {
                let steps = along(sweep, &design, &Scenario::default().with_link(link));
                assert_eq!(steps.is_err(), refused.contains(&sweep.key()), "{preset} along {}", sweep.key());
                let Ok(steps) = steps else { continue };
                let xs: Vec<f64> = steps.iter().filter_map(|step| step.x).collect();
                assert!(
                    xs.len() >= 2 && xs.is_sorted_by(|a, b| a < b),
                    "{preset} along {}: {xs:?}",
                    sweep.key()
                );
                assert!(place(sweep, &design, &link).is_none_or(|own| xs.contains(&own)));
            }
        }
    }
}
