//! The model's table of figures as tiles, columns and axes.

use fec_model::cost;
use fec_model::design::Design;
use fec_model::figures::{self, Digits};
use fec_model::report::Report;
use fec_model::units::{self, Axis};
use serde_json::Value;

use crate::chart_kit;
use crate::table_data::{Column, Style};
use crate::widgets::Label;

/// One figure of a [`Report`].
#[derive(Clone, Copy)]
pub struct Figure {
    /// Its name in `eval --json`.
    pub key: &'static str,
    pub name: &'static str,
    pub unit: &'static str,
    pub style: Style,
    pub of: fn(&Report) -> Option<f64>,
}

const fn figure(row: figures::Figure, of: fn(&Report) -> Option<f64>) -> Figure {
    let style = match row.digits {
        Digits::Fixed(decimals) => Style::Fixed(decimals),
        Digits::Signed(decimals) => Style::Signed(decimals),
        Digits::Count => Style::Count,
        _ => Style::Scientific,
    };
    Figure { key: row.key, name: row.name, unit: row.unit, style, of }
}

macro_rules! shown {
    ($($id:ident)+) => {
        $(pub const $id: Figure = figure(figures::$id, |report| report.figure(&figures::$id));)+
    };
}

shown! {
    REQUIRED_SNR STANDARD_ERROR REQUIRED_SNR_AT_LEAST REQUIRED_SNR_AT_MOST MARGIN PENALTY PRE_FEC_BER
    SHANNON_LIMIT GAP GAP_WITH_PAD CODING_GAIN RATE RATE_WITH_PAD OVERHEAD OVERHEAD_WITH_PAD COMPLEXITY LATENCY
    LATENCY_WITH_PAD BLOCK_TIME BAUD_RATE LINE_SNR LINE_BER BAUD_RATIO NYQUIST_LOSS SLICER_SNR SLICER_ISI
}

impl Figure {
    /// Its name, with the model's definition as help.
    pub fn label(&self) -> Label {
        defined(self.name, self.key)
    }

    /// Its name and unit.
    pub fn title(&self) -> String {
        if self.unit.is_empty() { self.name.to_owned() } else { format!("{} ({})", self.name, self.unit) }
    }

    /// The column of a table for it.
    pub fn column(&self) -> Column {
        Column::new(self.key, self.title(), self.style)
    }

    /// Its value for a table or an export.
    pub fn cell(&self, report: Option<&Report>) -> Value {
        match (report.and_then(self.of), self.style) {
            (Some(count), Style::Count) => (count as u64).into(),
            (value, _) => value.into(),
        }
    }

    /// Whether it has the same standard error as the required SNR.
    pub fn is_sampled(&self) -> bool {
        [REQUIRED_SNR, GAP, GAP_WITH_PAD, MARGIN, PENALTY, CODING_GAIN]
            .iter()
            .any(|each| each.key == self.key)
    }

    /// Its style, with no digit past the first that is uncertain. `error` is the standard error in dB.
    pub fn style_within(&self, error: Option<f64>) -> Style {
        let error = error.filter(|error| self.is_sampled() && *error > 0.0);
        let significant = error.map_or(usize::MAX, |error| (-error.log10()).ceil().max(1.0) as usize);
        match self.style {
            Style::Fixed(decimals) => Style::Fixed(decimals.min(significant)),
            Style::Signed(decimals) => Style::Signed(decimals.min(significant)),
            style => style,
        }
    }

    /// Its value with only the significant digits, and without its unit.
    pub fn text(&self, report: &Report) -> Option<String> {
        Some(self.style_within(report.required_snr_std_db).number((self.of)(report)?))
    }

    /// Its value, if that needs no error-weight table.
    pub fn without_table(&self, design: &Design) -> Option<f64> {
        match self.key {
            "rate" => Some(design.rate()),
            "complexity" => Some(cost::complexity(design)),
            "latency_bits" => Some(design.latency_bits() as f64),
            _ => None,
        }
    }

    /// The axis of a chart for it.
    pub fn axis(&self) -> chart_kit::Axis {
        chart_kit::Axis::linear(self.title()).keyed(self.key)
    }
}

/// The axis for a latency in kilobits, whose ticks are shorter than those in bits.
pub fn kilobit_axis() -> chart_kit::Axis {
    chart_kit::Axis::linear("Latency (kbit)").keyed("latency_kbit")
}

/// A label whose help is the model's definition of `key`.
pub fn defined(name: &'static str, key: &str) -> Label {
    Label::new(name, units::definition(key).unwrap_or_default())
}

/// The CSV column for a measure of the channel.
pub fn axis_key(axis: Axis) -> &'static str {
    if axis == Axis::PreFecBer { PRE_FEC_BER.key } else { axis.setting().key }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_ends_at_the_first_digit_in_doubt() {
        let shown = |figure: Figure| {
            [0.0, 0.0004, 0.008, 0.02, 0.3, 4.0].map(|error| figure.style_within(Some(error)).number(15.9264))
        };
        assert_eq!(shown(REQUIRED_SNR), ["15.926", "15.926", "15.926", "15.93", "15.9", "15.9"]);
        assert_eq!(shown(COMPLEXITY), ["15.93"; 6]);
    }
}
