//! One design's figures for people to read.

use fec_model::{
    report::{Conditions, Report},
    units::{Axis, Metric, definition},
};

use crate::{
    commands::readable::{self, fixed, rate},
    evaluation::Evaluation,
};

/// The figures, each with its unit and its difference from the baseline.
pub fn readable(evaluation: &Evaluation, conditions: &Conditions) -> String {
    let Evaluation { report, baseline, difference } = evaluation;
    let db = |value: Option<f64>| value.map(|value| format!("{value:.3} dB"));
    let signed_db = |value: Option<f64>| value.map(|value| format!("{value:+.3} dB"));
    let required = report.required_snr_db;
    let on_axis = |axis: Axis| db(required.map(|snr_db| axis.at_snr(snr_db, report.rate)));
    let with_error =
        required.zip(report.required_snr_std_db).map(|(snr, std)| format!("{snr:.3} ± {std:.3} dB"));
    let bits = |bits: u64| format!("{bits} bits");
    let figures = [
        (
            "Required SNR",
            with_error.or(Some("none: see the note".into())),
            signed_db(difference.required_snr_db),
        ),
        ("  as Es/N0", on_axis(Axis::EsN0), None),
        ("  as Eb/N0", on_axis(Axis::EbN0), None),
        ("  as pre-FEC BER", report.pre_fec_ber.map(rate), None),
        ("Shannon limit", db(Some(report.shannon_limit_db)), None),
        ("Gap", db(report.gap_db), signed_db(difference.gap_db)),
        ("  with the pad bit", db(report.gap_with_pad_db), None),
        ("Net coding gain (Q factor)", report.net_coding_gain_db.map(|gain| format!("{gain:.2} dB")), None),
        ("Rate", Some(fixed(report.rate, 4)), Some(format!("{:+.4}", difference.rate))),
        ("  with the pad bit", report.rate_with_pad.map(|rate| fixed(rate, 4)), None),
        ("  as overhead", Some(format!("{:.2}%", report.overhead_percent)), None),
        (
            "Complexity",
            Some(format!("{:.2} operations/bit", report.complexity)),
            Some(format!("{:+.2}", difference.complexity)),
        ),
        ("Latency", Some(bits(report.latency_bits)), Some(format!("{:+} bits", difference.latency_bits))),
        ("  with the pad bit", report.latency_bits_with_pad.map(bits), None),
        ("  as time", report.latency_ns.map(|time| format!("{time:.1} ns")), None),
        ("Baud rate", report.baud_gbd.map(|baud| format!("{baud:.2} GBd")), None),
    ];
    let rows = figures
        .into_iter()
        .filter_map(|(name, value, less)| Some(vec![name.into(), value?, less.unwrap_or_default()]));
    let header =
        vec![String::new(), format!("At {}", readable::conditions(report)), format!("Against {baseline}")];
    let table = readable::table(3, [header].into_iter().chain(rows));
    format!("{}\n\n{table}{}", report.design, footnotes(report, conditions))
}

fn footnotes(report: &Report, conditions: &Conditions) -> String {
    let mut lines = Vec::new();
    if let Some(snr_db) = report.snr_db {
        let values = Metric::ALL.into_iter().zip([report.fer, report.cer, report.flr, report.ber]);
        let rates: Vec<_> = values
            .filter_map(|(metric, value)| Some(format!("{} {}", metric.label(), rate(value?))))
            .collect();
        lines.push(format!("At SNR {snr_db} dB: {}.", rates.join(", ")));
    }
    if report.snr_db.is_some() || report.target_metric == Metric::Flr {
        lines.push(format!("The FLR is for {} codewords interleaved by the PCS.", conditions.pcs_codewords));
    }
    lines.extend(report.payload_gbps.map(|payload| {
        format!(
            "Time and baud rate are for {payload} Gbit/s of payload, \
             without Ethernet's transcoding and padding."
        )
    }));
    lines.extend(report.note.as_ref().map(|note| format!("Note: {note}.")));
    lines.iter().map(|line| format!("\n{line}")).collect()
}

/// How each figure is defined, for the long help.
pub fn definitions() -> String {
    let fields = [
        "required_snr_db",
        "required_snr_std_db",
        "shannon_limit_db",
        "gap_db",
        "gap_with_pad_db",
        "pre_fec_ber",
        "net_coding_gain_db",
        "rate",
        "overhead_percent",
        "complexity",
        "latency_bits",
        "latency_ns",
        "baud_gbd",
    ];
    let fields = fields.into_iter().filter_map(|field| Some((field, definition(field)?)));
    let metrics = Metric::ALL.map(|metric| (metric.name(), metric.definition()));
    let axes = Axis::ALL.map(|axis| (axis.name(), axis.definition()));
    let lines =
        axes.into_iter().chain(metrics).chain(fields).map(|(name, text)| format!("\n  {name:<21}{text}"));
    format!("\n\nDefinitions:{}", lines.collect::<String>())
}
