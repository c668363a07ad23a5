//! The figures of a design: their names, units and digits, the same in every tile and table.

use fec_model::cost;
use fec_model::design::Design;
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

const fn figure(
    key: &'static str,
    name: &'static str,
    unit: &'static str,
    style: Style,
    of: fn(&Report) -> Option<f64>,
) -> Figure {
    Figure { key, name, unit, style, of }
}

pub const REQUIRED_SNR: Figure =
    figure("required_snr_db", "Required SNR", "dB", Style::Fixed(3), |r| r.required_snr_db);
pub const STANDARD_ERROR: Figure =
    figure("required_snr_std_db", "Standard error", "dB", Style::Fixed(3), |r| r.required_snr_std_db);
pub const GAP: Figure = figure("gap_db", "Gap to the limit", "dB", Style::Fixed(3), |r| r.gap_db);
pub const GAP_WITH_PAD: Figure =
    figure("gap_with_pad_db", "Gap with pad bit", "dB", Style::Fixed(3), |r| r.gap_with_pad_db);
pub const PRE_FEC_BER: Figure =
    figure("pre_fec_ber", "Pre-FEC BER threshold", "", Style::Scientific, |r| r.pre_fec_ber);
pub const RATE: Figure = figure("rate", "Rate", "", Style::Fixed(4), |r| Some(r.rate));
pub const COMPLEXITY: Figure =
    figure("complexity", "Complexity", "ops/bit", Style::Fixed(2), |r| Some(r.complexity));
pub const LATENCY: Figure =
    figure("latency_bits", "Latency", "bits", Style::Count, |r| Some(r.latency_bits as f64));
pub const SHANNON_LIMIT: Figure =
    figure("shannon_limit_db", "Shannon limit", "dB", Style::Fixed(3), |r| Some(r.shannon_limit_db));
pub const CODING_GAIN: Figure =
    figure("net_coding_gain_db", "Net coding gain", "dB", Style::Fixed(2), |r| r.net_coding_gain_db);
pub const OVERHEAD: Figure =
    figure("overhead_percent", "Overhead", "%", Style::Fixed(2), |r| Some(r.overhead_percent));
pub const BAUD_RATE: Figure = figure("baud_gbd", "Baud rate", "GBd", Style::Fixed(2), |r| r.baud_gbd);
pub const BLOCK_TIME: Figure = figure("latency_ns", "Latency", "ns", Style::Fixed(1), |r| r.latency_ns);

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
    match axis {
        Axis::EsN0 => "esn0_db",
        Axis::EbN0 => "ebn0_db",
        Axis::PreFecBer => "pre_fec_ber",
        _ => "snr_db",
    }
}
