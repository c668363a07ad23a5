//! Lesson 7: why fewer, denser symbols can win on a channel with loss.

use fec_model::design::{Design, Modulation, OuterCode};
use fec_model::report::Scenario;
use fec_model::settings::{LOSS, PAYLOAD_GBPS};
use leptos::prelude::*;

use super::Lesson;
use super::parts::{caption, chart, group, slider, watch};
use crate::app::App;
use crate::chart_kit::{Ink, Marker, Series};
use crate::format;
use crate::result_plots::channel;
use crate::state::lessons::LessonSetting;
use crate::widgets::Label;

pub const LESSON: Lesson = Lesson {
    tab: "Loss",
    title: "Fewer, denser symbols",
    text: "<p>A symbol with more levels carries more bits: 1 on <b>NRZ</b>, 2 on PAM4, 2.5 on <b>PAM6</b> and 3 on \
        <b>PAM8</b>. Its levels lie closer together, so it needs more SNR for the same error rate.</p>\
        <p>But it also needs fewer symbols a second, a lower <b>baud rate</b>. A signal uses the frequencies up to half \
        its baud rate, the <b>Nyquist frequency</b>, and a cable or a board loses more at higher frequencies. So the slower \
        signal arrives with more SNR.</p>\
        <p>The parity of an inner code works the other way: it lowers the SNR that is needed, and raises the baud rate.</p>\
        <p class='try'>Raise the loss. Find where PAM4 overtakes NRZ, and where PAM6 overtakes PAM4.</p>",
    show,
};

const SLIDER: Label = Label::new("Loss", "The channel's loss at the Nyquist frequency of PAM4.");
const PAYLOAD: &str = "400GbE";
/// The SNR that PAM4 has at any loss, in dB.
const PAM4_SNR_DB: f64 = 18.0;

fn show() -> AnyView {
    let (app, loss_db) = (App::current(), watch(LessonSetting::Loss));
    let scenario = move || {
        let mut scenario = Scenario::default();
        for (key, text) in [(PAYLOAD_GBPS.key, PAYLOAD), (LOSS.key, &loss_db.get().to_string())] {
            scenario.set(key, text).expect("the slider stays within the range of the loss");
        }
        scenario
    };
    let mark = |(index, design): (usize, Design)| Series {
        design: Some(design),
        ..Series::markers(design.modulation().to_string(), Ink::Series(index), Marker::nth(index), Vec::new())
    };
    let controls =
        group("options", vec![slider(SLIDER, LessonSetting::Loss, |loss_db| format!("{loss_db} dB"))]);
    group(
        "stack",
        vec![
            group("card", vec![controls, caption(Box::new(move || table(app, &scenario())))]),
            chart(Box::new(move || channel::plot(&scenario(), designs().enumerate().map(mark).collect()))),
        ],
    )
}

/// KP4 on each modulation.
fn designs() -> impl Iterator<Item = Design> {
    Modulation::ALL.iter().filter_map(|modulation| modulation.design(OuterCode::KP4, None, 1).ok())
}

fn table(app: App, scenario: &Scenario) -> String {
    let row = |design: Design| {
        let has_db = scenario.link.slicer_snr_db(&design, PAM4_SNR_DB).ok()?;
        Some((design, has_db, app.data.report(design, Scenario::default()).ready()?.required_snr_db?))
    };
    let rows: Vec<_> = designs().filter_map(row).collect();
    let most_db = rows.iter().map(|(_, has_db, needs_db)| has_db - needs_db).fold(f64::MIN, f64::max);
    let mut html = String::from(
        "<table class='modulations'><tr><th>KP4 on</th><th>Baud rate (GBd)</th><th>SNR it has (dB)</th>\
         <th>SNR it needs (dB)</th><th>To spare (dB)</th></tr>",
    );
    for (design, has_db, needs_db) in rows {
        let baud_gbd = design.baud_gbd(scenario.payload_gbps.unwrap_or_default(), true);
        let (spare, is_best) = (format::signed(has_db - needs_db, 1), has_db - needs_db == most_db);
        let spare = if is_best { format!("<b>{spare}, the most</b>") } else { spare };
        html += &format!(
            "<tr><th>{}</th><td>{baud_gbd:.1}</td><td>{has_db:.1}</td><td>{needs_db:.1}</td><td>{spare}</td></tr>",
            design.modulation()
        );
    }
    html + &format!(
        "</table><p class='hint'>All carry {PAYLOAD} at the same peak power, and the noise is such that PAM4 has \
         {PAM4_SNR_DB} dB. What each needs is for a FER of 1e-13 with independent errors. Sweep counts the bursts too.</p>"
    )
}
