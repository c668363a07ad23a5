//! The channel's loss against frequency, and what a comparison on it means.

use fec_model::link::{LOSS_CAVEAT, Link};
use fec_model::report::Scenario;

use crate::chart_kit::{Axis, Ink, Notice, Plot, Point, Series, Stroke};
use crate::format;

/// The chart reaches this far past the highest Nyquist frequency.
const REACH: f64 = 1.2;
/// The number of segments in the curve of a loss that is given as one number.
const STEPS: u32 = 120;

/// On a channel with loss, a sentence that says which signal the SNRs refer to.
pub fn scale_note(link: &Link) -> Option<String> {
    link.signal_text().map(|signal| format!("Every SNR is the one that {signal} has on this channel."))
}

/// The [`scale_note`], and what the model of a channel leaves out.
pub fn notes(link: &Link) -> Option<String> {
    Some(format!("{} {}", scale_note(link)?, format::sentence(LOSS_CAVEAT)))
}

/// The loss, with each of `marks` put at the Nyquist frequency of its design.
pub fn plot(scenario: &Scenario, mut marks: Vec<Series>) -> Plot {
    let (link, payload_gbps) = (&scenario.link, scenario.payload_gbps.unwrap_or_default());
    let (mut highest_ghz, mut beyond) = (0.0_f64, Vec::new());
    for series in &mut marks {
        let Some(design) = series.design else { continue };
        let ghz = design.baud_gbd(payload_gbps, true) / 2.0;
        highest_ghz = highest_ghz.max(ghz);
        match link.loss_at_ghz(ghz) {
            Some(loss_db) => series.points.push(Point::of(design, ghz, loss_db)),
            None => beyond.push(format!("{} needs {ghz:.1} GHz", series.label)),
        }
    }
    let frequencies: Vec<f64> = match &link.channel {
        Some(curve) => curve.points().map(|(ghz, _)| ghz).collect(),
        None => (0..=STEPS).map(|step| REACH * highest_ghz * f64::from(step) / f64::from(STEPS)).collect(),
    };
    let shown = frequencies.partition_point(|ghz| *ghz < REACH * highest_ghz) + 1;
    let points =
        frequencies.into_iter().take(shown).filter_map(|ghz| Some(Point::new(ghz, link.loss_at_ghz(ghz)?)));
    let curve = Series::line("Channel", Ink::Text, Stroke::Solid, points.collect());
    let ends = format!("The channel's file ends too early: {}. Lower the payload rate.", beyond.join(", "));
    Plot {
        name: "loss".into(),
        title: "Loss and Nyquist frequencies".into(),
        x: Axis { low: Some(0.0), ..Axis::linear("Frequency (GHz)").keyed("frequency_ghz") },
        y: Axis::linear("Loss (dB)").keyed("loss_db"),
        series: [vec![curve], marks].concat(),
        notes: vec![format!(
            "A payload of {} on {}. The baud rates count padding.",
            scenario.payload_text().unwrap_or_default(),
            link.line_text()
        )],
        constants: vec![("payload_gbps", payload_gbps)],
        notice: (!beyond.is_empty()).then(|| Notice::new(ends)),
        ..Plot::default()
    }
}
