//! Maps each parameter to its entry in the model's table of settings.

use fec_model::Error;
use fec_model::design::DesignSpec;
use fec_model::settings::{self, Setting};

use super::Parameter::{self, *};
use crate::widgets::Label;

impl Parameter {
    /// Its entry in that table.
    pub fn setting(self) -> &'static Setting {
        match self {
            OuterWords => &settings::OUTER_WORDS,
            OuterLength => &settings::OUTER_LENGTH,
            OuterRadius => &settings::OUTER_RADIUS,
            SymbolBits => &settings::SYMBOL_BITS,
            InnerWords => &settings::INNER_WORDS,
            InnerLength => &settings::INNER_LENGTH,
            FieldBits => &settings::FIELD_BITS,
            InnerRadius => &settings::INNER_RADIUS,
            TestBits => &settings::TEST_BITS,
        }
    }

    /// The parameter that this setting describes.
    pub fn of_setting(setting: &Setting) -> Option<Self> {
        Self::ALL.into_iter().find(|parameter| parameter.setting().key == setting.key)
    }

    /// Its letter, name and meaning.
    pub fn label(self) -> Label {
        self.setting().into()
    }

    /// Parses a value as people type it. Whether it fits the design is checked later.
    pub fn read(self, text: &str) -> Result<u32, Error> {
        let mut spec = DesignSpec::default();
        spec.set(self.setting().key, text)?;
        self.slot(&mut spec).map_or_else(|| self.setting().number(text).map(|value| value as u32), Ok)
    }
}
