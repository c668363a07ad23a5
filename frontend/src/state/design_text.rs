//! Designs as they stand in a link.

use fec_model::design::{Design, DesignSpec, OuterCode, PRESETS, Preset};

use crate::design_edits::{self, Parameter};

/// The preset that is exactly `design`.
pub fn preset_of(design: &Design) -> Option<&'static Preset> {
    PRESETS.iter().find(|preset| preset.design() == *design)
}

/// A preset's name, or the parameters less those that follow from the rest, so that a link is easy to edit.
pub(super) fn pairs(design: &Design) -> Vec<(&'static str, String)> {
    if let Some(preset) = preset_of(design) {
        return vec![("preset", preset.name.to_owned())];
    }
    let spec = design.spec();
    let symbol_bits = spec.symbol_bits.filter(|bits| *bits != OuterCode::DEFAULT_SYMBOL_BITS);
    DesignSpec {
        inner_words: None,
        field_bits: design.inner().and_then(design_edits::chosen_field),
        symbol_bits,
        ..spec
    }
    .pairs()
}

/// A design as one value, such as `kp4` or `scheme=mlc&M=10&…`.
pub(super) fn value(design: &Design) -> String {
    let parts: Vec<_> = pairs(design).into_iter().map(|(key, value)| format!("{key}={value}")).collect();
    preset_of(design).map_or_else(|| parts.join("&"), |preset| preset.name.to_owned())
}

/// Like [`value`], as `scheme:mlc,M:10,…`, which needs no escaping inside a URL.
pub(super) fn nested(design: &Design) -> String {
    value(design).replace('&', ",").replace('=', ":")
}

/// Reads either form.
pub(super) fn parse(text: &str) -> Result<Design, String> {
    text.replace(',', "&").replace(':', "=").parse().map_err(|error: fec_model::Error| error.to_string())
}

/// The design nearest to a `spec` that does not resolve, taking from `fallback` what it lacks.
pub(super) fn nearest(spec: &DesignSpec, fallback: Design) -> Design {
    use Parameter::*;
    let preset = spec.preset.as_deref().and_then(|name| Preset::find(name).ok());
    let mut design = preset.map_or(fallback, Preset::design);
    if spec.no_inner {
        design = design_edits::without_inner(&design).unwrap_or(design);
    }
    // n comes twice, as it and b limit each other.
    for parameter in [
        SymbolBits,
        OuterRadius,
        OuterLength,
        InnerRadius,
        InnerLength,
        FieldBits,
        InnerLength,
        TestBits,
        InnerWords,
        OuterWords,
    ] {
        let wanted = *parameter.slot(&mut spec.clone());
        let value = wanted.and_then(|wanted| {
            parameter.values(&design).into_iter().min_by_key(|valid| valid.abs_diff(wanted))
        });
        design = value.and_then(|value| parameter.set(&design, value).ok()).unwrap_or(design);
        if let (InnerRadius, Some(scheme)) = (parameter, spec.scheme) {
            design = design_edits::with_scheme(&design, scheme).unwrap_or(design);
        }
    }
    design
}
