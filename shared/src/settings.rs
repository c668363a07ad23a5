//! Every setting, declared once: its key, unit, range, default, definition and parser.
//!
//! The flags and their help, the API and its OpenAPI document, links, CSV columns, controls and
//! tooltips are all made from [`SETTINGS`].

mod slot;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use slot::Slot;
pub use table::*;

use crate::{
    Error,
    error::{invalid, require},
    quantity::{self, Unit},
};

/// What a setting belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// The codes of a design.
    Code,
    /// Another way to give those: by dimension, by name or by title.
    CodeName,
    /// How a design is sent and received. It is part of the design, so a design that is pinned on a chart keeps its
    /// own.
    Transceiver,
    /// The error rate to reach. One at most is given.
    Target,
    /// The line and the electrical links, which hold for every design.
    Link,
    /// The payload rate, which turns bits into time.
    Payload,
    /// The user's own line. One at most is given.
    Point,
    /// What a design is compared with.
    Baseline,
    /// The limits of a search or a budget.
    Limit,
    /// How long a link is sampled.
    Sampling,
    /// What the operating point was measured with.
    Measurement,
    /// What the file of a histogram does not say about its port.
    Port,
}

/// The values that a setting takes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A number in this unit, from the first bound to the second, both included.
    Number(Unit, f64, f64),
    /// On or off. As a flag it takes no value.
    Switch,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Text with a parser of its own.
    Text,
}

/// One thing that a user can set.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name in JSON, the API, a link and a CSV header.
    pub key: &'static str,
    /// What it belongs to.
    pub group: Group,
    /// Its name for people.
    pub name: &'static str,
    /// The values that it takes.
    pub kind: Kind,
    /// Its value when it is left out, as text; empty if it then has none.
    pub default: &'static str,
    /// What leaving it out means, in words, where that is no value.
    pub left_out: &'static str,
    /// A valid value that is not the default.
    pub example: &'static str,
    /// What it means, in a line.
    pub definition: &'static str,
    /// Its long flags, the main one first, where they are not just its key with hyphens.
    flags: &'static [&'static str],
}

impl Setting {
    /// The setting with this key.
    pub fn find(key: &str) -> Option<&'static Self> {
        SETTINGS.iter().find(|setting| setting.key == key)
    }

    /// The settings of these groups, in the table's order.
    pub fn of(groups: &[Group]) -> impl Iterator<Item = &'static Self> + Clone {
        SETTINGS.iter().filter(move |setting| groups.contains(&setting.group))
    }

    /// The paper's letter, which is also its short flag.
    pub fn letter(&self) -> Option<char> {
        self.key.chars().next().filter(|_| self.key.len() == 1)
    }

    /// Its long flags without their hyphens in front, the main one first.
    pub fn long_flags(&self) -> Vec<String> {
        match self.flags {
            [] => vec![self.key.replace('_', "-")],
            flags => flags.iter().map(|&flag| flag.into()).collect(),
        }
    }

    /// The words of a command that give it this value: `-N 544`, `--link-ber 1e-5` or `--precode`.
    pub fn command_words(&self, value: &str) -> String {
        let flag = self.letter().map_or_else(|| format!("--{}", self.long_flags()[0]), |c| format!("-{c}"));
        let plain = value.chars().all(|c| c.is_ascii_alphanumeric() || ".,-+/:".contains(c));
        match self.kind {
            Kind::Switch => flag,
            // A value with a minus sign in front would be taken for a flag.
            Kind::Text if plain && value.starts_with('-') => format!("{flag}={value}"),
            _ if plain => format!("{flag} {value}"),
            _ => format!("{flag} '{}'", value.replace('\'', r"'\''")),
        }
    }

    /// The unit that stands after its values; empty for a pure number.
    pub fn unit(&self) -> &'static str {
        match self.kind {
            Kind::Number(Unit::Decibels, ..) => "dB",
            Kind::Number(Unit::Percent, ..) => "%",
            Kind::Number(Unit::Bits, ..) => "bits",
            Kind::Number(Unit::Nanoseconds, ..) => "ns",
            Kind::Number(Unit::GigabitsPerSecond, ..) => "Gbit/s",
            _ => "",
        }
    }

    /// The least and the most of a number; both 0 for any other setting.
    pub const fn bounds(&self) -> (f64, f64) {
        match self.kind {
            Kind::Number(_, least, most) => (least, most),
            _ => (0.0, 0.0),
        }
    }

    /// Whether its values are whole numbers.
    pub fn is_whole(&self) -> bool {
        matches!(self.kind, Kind::Number(Unit::Count | Unit::Bits, ..))
    }

    /// Its values in words, such as `0 to 0.01` or `dfe or mlse`; empty for text.
    pub fn range(&self) -> String {
        match self.kind {
            Kind::Number(_, least, most) => {
                format!("{} to {} {}", number_text(least), number_text(most), self.unit()).trim_end().into()
            }
            Kind::Switch => "true or false".into(),
            Kind::Choice(words) => words.join(" or "),
            Kind::Text => String::new(),
        }
    }

    /// Its definition, range and default, for a flag's help, the OpenAPI document and a tooltip.
    pub fn help(&self) -> String {
        let range = if self.kind == Kind::Switch { String::new() } else { self.range() };
        let default = if self.kind == Kind::Switch { "" } else { self.default };
        let parts = [("Range", range.as_str()), ("Default", default), ("Left out", self.left_out)];
        let given = parts.iter().filter(|(_, text)| !text.is_empty());
        given.fold(self.definition.into(), |help, (what, text)| format!("{help} {what}: {text}."))
    }

    /// Reads a number as people type it, and checks its range.
    ///
    /// # Errors
    /// If the text is not a number in this setting's unit, or is out of range.
    pub fn number(&self, text: &str) -> Result<f64, Error> {
        self.check(self.unchecked_number(text)?)
    }

    /// Like [`Setting::number`], for a setting whose range depends on others and is checked with them.
    pub(crate) fn unchecked_number(&self, text: &str) -> Result<f64, Error> {
        let Kind::Number(unit, ..) = self.kind else { return Err(self.refusal(text, "it is no number")) };
        quantity::read(text, unit).map_err(|cause| {
            invalid!(self.key, "{}: {cause}; write it like {}", self.subject(), self.example)
        })
    }

    /// The value, if it is in range.
    ///
    /// # Errors
    /// If it is out of range.
    pub fn check(&self, value: f64) -> Result<f64, Error> {
        let (least, most) = self.bounds();
        require!(
            (least..=most).contains(&value) && (!self.is_whole() || value.fract() == 0.0),
            self.key,
            "{} = {} is out of range: use {}, such as {}",
            self.subject(),
            number_text(value),
            self.range(),
            self.example
        );
        // Minus zero would make a second name for one result.
        Ok(value + 0.0)
    }

    /// Reads a switch. Empty text is off.
    ///
    /// # Errors
    /// If the text means neither on nor off.
    pub fn switch(&self, text: &str) -> Result<bool, Error> {
        match text.trim().to_ascii_lowercase().as_str() {
            "true" | "1" | "yes" | "on" => Ok(true),
            "false" | "0" | "no" | "off" | "" => Ok(false),
            _ => Err(self.refusal(text, "use true or false")),
        }
    }

    /// Reads a choice, as its place in the list.
    ///
    /// # Errors
    /// If the text is not in the list.
    pub fn choice(&self, text: &str) -> Result<usize, Error> {
        let Kind::Choice(words) = self.kind else { return Err(self.refusal(text, "it is no choice")) };
        let found = words.iter().position(|word| word.eq_ignore_ascii_case(text.trim()));
        found.ok_or_else(|| self.refusal(text, &format!("use {}", self.range())))
    }

    /// Whether this text leaves it out: nothing, `none`, or its own word for that.
    pub(crate) fn is_left_out(&self, text: &str) -> bool {
        ["", "none", self.left_out].iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
    }

    /// The default of a number that has one.
    pub fn default_number(&self) -> f64 {
        self.default.parse().expect("a test reads every default")
    }

    /// How a message names it, so that it is known in the page and on the command line alike.
    fn subject(&self) -> String {
        if self.letter().is_some() { self.key.into() } else { format!("{} ({})", self.name, self.key) }
    }

    fn refusal(&self, text: &str, fix: &str) -> Error {
        invalid!(self.key, "{} = \"{text}\": {fix}", self.subject())
    }
}

/// The shortest text that reads back as this number: `0.5`, `200`, `6e-11`.
pub fn number_text(value: f64) -> String {
    if value == 0.0 || (0.01..1e10).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// The error for a key that is not among `known`.
pub(crate) fn unknown<'a>(what: &'static str, key: &str, known: impl Iterator<Item = &'a Setting>) -> Error {
    let keys: Vec<_> = known.map(|setting| setting.key).collect();
    invalid!(what, "\"{key}\" is no setting of the {what}: use {}", keys.join(", "))
}
