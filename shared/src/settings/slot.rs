//! The field that holds a setting, read and written as text.

use super::{Setting, number_text};
use crate::Error;

/// A field of one of the types that settings have.
pub(crate) enum Slot<'a> {
    Number(&'a mut f64),
    MaybeNumber(&'a mut Option<f64>),
    Count(&'a mut u32),
    MaybeCount(&'a mut Option<u32>),
    Switch(&'a mut bool),
}

impl Slot<'_> {
    /// Reads `text` into the field. Empty text, or `none`, clears a field that can be empty.
    pub fn set(self, setting: &Setting, text: &str) -> Result<(), Error> {
        let maybe = || (!setting.is_left_out(text)).then(|| setting.number(text)).transpose();
        match self {
            Self::Number(field) => *field = setting.number(text)?,
            Self::MaybeNumber(field) => *field = maybe()?,
            Self::Count(field) => *field = setting.number(text)? as u32,
            Self::MaybeCount(field) => *field = maybe()?.map(|count| count as u32),
            Self::Switch(field) => *field = setting.switch(text)?,
        }
        Ok(())
    }

    /// The field as [`Slot::set`] reads it.
    pub fn text(&self) -> String {
        match self {
            Self::Switch(field) => field.to_string(),
            _ => self.number().map(number_text).unwrap_or_default(),
        }
    }

    /// Checks the range of a field that was written directly.
    pub fn check(&self, setting: &Setting) -> Result<(), Error> {
        self.number().map_or(Ok(()), |value| setting.check(value).map(drop))
    }

    fn number(&self) -> Option<f64> {
        match self {
            Self::Number(field) => Some(**field),
            Self::MaybeNumber(field) => **field,
            Self::Count(field) => Some((**field).into()),
            Self::MaybeCount(field) => field.map(f64::from),
            Self::Switch(_) => None,
        }
    }
}
