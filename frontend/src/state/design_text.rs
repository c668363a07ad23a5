//! Designs as they are written in a URL.

use fec_model::design::{Design, DesignRequest, DesignSpec, OuterCode, Preset};

use crate::design_edits::{self, Change, Edited, Parameter};

/// The preset that is exactly `design`.
pub fn preset_of(design: &Design) -> Option<&'static Preset> {
    design.preset().filter(|_| *design == design.ideal())
}

/// A preset's name, or the parameters without those that follow from the rest, so that a URL is easy to edit.
pub(super) fn pairs(design: &Design) -> Vec<(&'static str, String)> {
    let mut request = design.request();
    request.spec = match preset_of(&design.ideal()) {
        Some(preset) => DesignSpec { preset: Some(preset.name.to_owned()), ..DesignSpec::default() },
        None => DesignSpec {
            inner_words: None,
            field_bits: design.inner().and_then(design_edits::chosen_field),
            symbol_bits: request.spec.symbol_bits.filter(|bits| *bits != OuterCode::DEFAULT_SYMBOL_BITS),
            ..request.spec
        },
    };
    // A preset implies its modulation.
    request.modulation.take_if(|_| request.spec.preset.is_some());
    request.pairs()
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

/// Reads either form, or a design's title.
pub(super) fn parse(text: &str) -> Result<Design, String> {
    let pairs = if text.contains('(') { text.to_owned() } else { text.replace(',', "&").replace(':', "=") };
    pairs.parse().map_err(|error: fec_model::Error| error.to_string())
}

/// The design nearest to a `request` that does not resolve, taking from `fallback` what it lacks.
pub(super) fn nearest(request: &DesignRequest, fallback: Design) -> Design {
    use Parameter::*;
    let spec = &request.spec;
    let preset = spec.preset.as_deref().and_then(|name| Preset::find(name).ok());
    let changed =
        |design: Design, change| Edited::from(design).with(change).map_or(design, |new| new.design());
    let mut design = preset.map_or(fallback, Preset::design);
    if let Some(modulation) = request.modulation {
        design = changed(design, Change::Modulation(modulation));
    }
    if spec.no_inner {
        design = changed(design, Change::Alone);
    }
    // n is set twice, as n and b limit each other.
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
        design = value.map_or(design, |value| changed(design, Change::Number(parameter, value)));
        if let (InnerRadius, Some(scheme)) = (parameter, spec.scheme) {
            design = changed(design, Change::Scheme(scheme));
        }
    }
    changed(design, Change::Transceiver(request.transceiver.as_far_as_fits(&design)))
}
