//! One design's figures for people to read.

use fec_model::{
    design::Design,
    figures::{self, Digits, FIGURES, Figure},
    link::Method,
    report::Report,
    units::{Axis, Metric},
};

use crate::{
    commands::readable::{self, rate},
    evaluation::Evaluation,
};

/// The figures in the order of printing. A figure that has a name here is indented under the one before.
const ROWS: [(Figure, &str); 17] = [
    (figures::PRE_FEC_BER, "as pre-FEC BER"),
    (figures::REQUIRED_PEAK_SNR, "as peak SNR at its slicer"),
    (figures::MARGIN, ""),
    (figures::PENALTY, ""),
    (figures::SHANNON_LIMIT, ""),
    (figures::GAP, ""),
    (figures::GAP_WITH_PAD, "with padding"),
    (figures::CODING_GAIN, ""),
    (figures::RATE, ""),
    (figures::RATE_WITH_PAD, "with padding"),
    (figures::OVERHEAD, ""),
    (figures::OVERHEAD_WITH_PAD, "with padding"),
    (figures::COMPLEXITY, ""),
    (figures::LATENCY, ""),
    (figures::LATENCY_WITH_PAD, "with padding"),
    (figures::BLOCK_TIME, "as time"),
    (figures::BAUD_RATE, ""),
];

/// The further figures for a channel with loss.
const ON_THE_CHANNEL: [(Figure, &str); 5] = [
    (figures::BAUD_RATE_WITH_PAD, "with padding"),
    (figures::BAUD_RATIO, ""),
    (figures::NYQUIST_LOSS, ""),
    (figures::SLICER_ISI, ""),
    (figures::SLICER_SNR, ""),
];

/// The verdict, then the figures, each with its unit and its difference from the baseline.
pub fn readable(evaluation: &Evaluation) -> String {
    let Evaluation { report, baseline, difference, baseline_transceiver } = evaluation;
    let transceiver = baseline_transceiver.as_ref().map(|words| format!(", {words}")).unwrap_or_default();
    let less = |figure: &Figure| {
        let digits = if let Digits::Fixed(decimals) = figure.digits { decimals } else { 0 };
        let unit = if figure.unit == "dB" || figure.unit == "bits" { figure.unit } else { "" };
        difference.figure(figure).map(|less| format!("{less:+.digits$} {unit}")).unwrap_or_default()
    };
    let header = vec![
        String::new(),
        format!("At {}", report.scenario().target_text()),
        format!("Against {baseline}{transceiver}"),
    ];
    let mut rows = vec![header];
    rows.push(vec![figures::REQUIRED_SNR.name.into(), required_snr(report), less(&figures::REQUIRED_SNR)]);
    for axis in [Axis::EsN0, Axis::EbN0] {
        let value = report.required_snr_db.map(|snr_db| {
            figures::REQUIRED_SNR.text(axis.at_snr_of(snr_db, &report.link().signal_of_snr(&report.design)))
        });
        rows.extend(value.map(|value| vec![format!("  as {}", axis.setting().name), value]));
    }
    rows.extend(ROWS.iter().chain(&ON_THE_CHANNEL).filter_map(|(figure, under)| {
        let name = if under.is_empty() { figure.name.into() } else { format!("  {under}") };
        Some(vec![name, figure.text(report.figure(figure)?), less(figure)])
    }));
    if *baseline == report.design.to_string() {
        rows.iter_mut().for_each(|row| row.truncate(2));
    }
    let verdict = report.verdict.as_ref().map(|verdict| format!("On your line: {verdict}.\n"));
    format!(
        "{}\nLink: {}.\n{}\n{}{}",
        report.design,
        report.link(),
        verdict.unwrap_or_default(),
        readable::table(3, rows),
        footnotes(report, baseline.parse().ok())
    )
}

fn required_snr(report: &Report) -> String {
    let figure = figures::REQUIRED_SNR;
    match report.required_snr_db.zip(report.required_snr_std_db) {
        Some((snr_db, _)) if report.method == Method::Exact => figure.text(snr_db),
        Some((snr_db, std_db)) => format!("{} ± {}", figure.number(snr_db), figure.text(std_db)),
        None => report.required_snr_range_text().map_or("none: see the note".into(), |range| range + " dB"),
    }
}

fn footnotes(report: &Report, baseline: Option<Design>) -> String {
    let mut lines = Vec::new();
    if let Some((snr_db, line_ber)) = report.snr_db.zip(report.line_ber).filter(|_| report.cer.is_some()) {
        let values = Metric::ALL.into_iter().zip([report.fer, report.cer, report.flr, report.ber]);
        let rates: Vec<_> = values
            .filter_map(|(metric, value)| Some(format!("{} {}", metric.label(), rate(value?))))
            .collect();
        let snr = figures::LINE_SNR.text(snr_db);
        lines.push(format!("At SNR {snr}, pre-FEC BER {}: {}.", rate(line_ber), rates.join(", ")));
    }
    if report.flr.is_some() || report.target_metric == Metric::Flr {
        lines.push(format!("The FLR is for {} codewords interleaved by the PCS.", report.pcs_codewords));
    }
    lines.extend(report.scenario().payload_text().map(|payload| {
        let transcoding = if payload.ends_with("GbE") { "with its" } else { "without Ethernet's" };
        format!(
            "Time and baud rate are for {payload} of payload, {transcoding} transcoding and without padding."
        )
    }));
    let same_modulation = baseline.filter(|baseline| baseline.modulation() == report.design.modulation());
    if report.link().uncharged(same_modulation.iter().chain([&report.design])).is_some() {
        lines.push("The line has no loss, so a higher baud rate costs nothing against the baseline: --loss includes that cost.".into());
    }
    if let Some(name) = report.link().signal_text() {
        lines.push(format!("The required SNR and the margin are on the scale of {name}: the SNR that it has on the same channel."));
    } else if !report.link().is_awgn() {
        lines.push(
            "The gap to capacity is left out, as the Shannon limit of AWGN does not apply to this line."
                .into(),
        );
    }
    lines.extend(report.note.as_ref().map(|note| format!("Note: {note}.")));
    lines.iter().map(|line| format!("\n{line}")).collect()
}

/// How each figure is defined, for the long help.
pub fn definitions() -> String {
    let fields = FIGURES.iter().map(|figure| (figure.key, figure.definition));
    let metrics = Metric::ALL.map(|metric| (metric.name(), metric.definition()));
    let axes = Axis::ALL.map(|axis| (axis.name(), axis.definition()));
    let lines =
        axes.into_iter().chain(metrics).chain(fields).map(|(name, text)| format!("\n  {name:<27}{text}"));
    format!("\n\nDefinitions:{}", lines.collect::<String>())
}
