use super::*;
use crate::{
    Control,
    channel::Channel,
    estimate::Evidence,
    reference::{self, report},
    sampled::{Sample, SampleKey},
    units::Axis,
};

#[test]
fn every_reference_design_matches() {
    for (spec, row) in reference::computed("designs") {
        let number = |key: &str| row[key].as_f64();
        let conditions = Conditions {
            target: number("target").unwrap_or(1e-13),
            link_ber: number("link_ber").unwrap_or(0.0),
            ..Conditions::default()
        };
        let ours = report(spec.resolve().unwrap(), conditions);
        let off = |ours: f64, key| (ours - number(key).unwrap()).abs();
        println!(
            "{}: {:+.3} dB",
            ours.design,
            ours.required_snr_db.unwrap() - number("required_snr_db").unwrap()
        );
        assert_eq!(row["latency_bits"], ours.latency_bits);
        assert!(off(ours.rate, "rate") <= 5e-7, "{row}");
        assert!(off(ours.complexity, "complexity") <= 5e-5, "{row}");
        assert!(off(ours.shannon_limit_db, "shannon_limit_db") <= 5e-5, "{row}: {}", ours.shannon_limit_db);
        let scatter = if conditions.link_ber > 0.0 { 0.0 } else { number("two_runs_differ_db").unwrap() };
        assert!(off(ours.required_snr_db.unwrap(), "required_snr_db") <= 0.03 + scatter, "{row}");
    }
}

#[test]
fn uncoded_pam4_meets_the_published_points() {
    let published = reference::published();
    for (point, closed_form) in
        published["uncoded_gray_pam4"]["points"].as_array().unwrap().iter().zip([1.754e-3, 1.387e-4])
    {
        let snr_db = Axis::EbN0.to_snr(point["eb_n0_db"].as_f64().unwrap(), 1.0).unwrap();
        let ber = Axis::PreFecBer.at_snr(snr_db, 1.0);
        // The published points are simulated, with about 1,000 errors or more: two standard errors.
        assert!((ber / point["ber"].as_f64().unwrap() - 1.0).abs() < 2.0 / 1000f64.sqrt());
        assert!((ber / closed_form - 1.0).abs() < 4e-4);
    }
}

#[test]
fn kp4_meets_the_ethernet_frame_loss_limits() {
    let published = &reference::published()["kp4_frame_loss"];
    let snr_db = Channel::snr_db_for_gray_ber(published["pre_fec_ber"].as_f64().unwrap());
    for (codewords, flr) in published["flr_by_interleaved_codewords"].as_object().unwrap() {
        let conditions =
            Conditions { snr_db, pcs_codewords: codewords.parse().unwrap(), ..Conditions::default() };
        let ours = report("kp4".parse().unwrap(), conditions).flr.unwrap();
        assert_eq!(format!("{ours:.1e}"), format!("{:.1e}", flr.as_f64().unwrap()));
    }
}

#[test]
fn kp4_has_its_well_known_threshold_and_coding_gain() {
    let ours = report(
        "kp4".parse().unwrap(),
        Conditions { metric: Metric::Ber, target: 1e-15, ..Conditions::default() },
    );
    assert!((ours.pre_fec_ber.unwrap() - 2.26e-4).abs() < 0.005e-4, "{ours:?}");
    assert!((ours.net_coding_gain_db.unwrap() - 6.85).abs() < 0.005, "{ours:?}");
}

#[test]
fn the_802_3dj_preset_has_the_reference_threshold_and_baud_rate() {
    let conditions = Conditions {
        metric: Metric::Cer,
        target: 8.15e-13,
        payload_gbps: Some(200.0),
        ..Conditions::default()
    };
    let ours = report("802.3dj".parse().unwrap(), conditions);
    // The separate simulator gives 4.96e-3; the proposal's figure is 3% lower.
    let reference_db = Channel::snr_db_for_gray_ber(4.96e-3).unwrap();
    assert!((ours.required_snr_db.unwrap() - reference_db).abs() < 0.03);
    assert!(ours.pre_fec_ber > reference::published()["clause_177_threshold"]["pre_fec_ber"].as_f64());
    assert!((ours.baud_gbd.unwrap() - 112.9).abs() < 0.05);
    assert!((ours.latency_ns.unwrap() - 61_680.0 / 200.0).abs() < 1e-9);
}

#[test]
fn a_target_in_any_unit_is_met_at_the_required_snr() {
    let design = "paper-2".parse().unwrap();
    for metric in Metric::ALL {
        let conditions = Conditions { metric, target: 1e-12, ..Conditions::default() };
        let there =
            report(design, Conditions { snr_db: report(design, conditions).required_snr_db, ..conditions });
        let found = [there.fer, there.cer, there.flr, there.ber][metric as usize].unwrap();
        assert!(
            (found / 1e-12 - 1.0).abs() < 1e-4 && (there.fer.unwrap() / there.target_fer - 1.0).abs() < 1e-4
        );
    }
    let noisy = report(design, Conditions { snr_db: Some(12.0), ..Conditions::default() });
    assert_eq!((noisy.fer, noisy.ber), (Some(1.0), None));
}

#[test]
fn the_pad_bit_is_shown_only_where_there_is_one() {
    let padded = report("paper-1".parse().unwrap(), Conditions::default());
    assert_eq!(padded.latency_bits_with_pad, Some(229 * 88));
    assert!((padded.gap_with_pad_db.unwrap() - 4.19).abs() < 0.03);
    assert_eq!(report("802.3dj".parse().unwrap(), Conditions::default()).gap_with_pad_db, None);
}

#[test]
fn an_unreachable_target_is_a_result_with_a_note() {
    let ours = report("paper-2".parse().unwrap(), Conditions { link_ber: 1e-3, ..Conditions::default() });
    assert_eq!((ours.required_snr_db, ours.gap_db), (None, None));
    assert!(ours.note.unwrap().contains("electrical errors alone"));
}

#[test]
fn a_bad_condition_changes_nothing() {
    let mut conditions = Conditions::default();
    for (key, text) in
        [("target_fer", "0"), ("target_ber", "NaN"), ("link_ber", "-1"), ("pcs_codewords", "1.5"), ("x", "1")]
    {
        assert!(conditions.set(key, text).is_err(), "{key}");
    }
    assert_eq!(conditions, Conditions::default());
    conditions.set("target_flr", " 1E-12").unwrap();
    assert_eq!((conditions.metric, conditions.target), (Metric::Flr, 1e-12));
}

/// From the first round of its sample.
fn sampled(text: &str, snr_db: f64) -> Report {
    let (design, link) = reference::on_link(text);
    let sample = Sample::first(&SampleKey::of(&design, &link).unwrap(), &Control::default()).unwrap();
    let mut scenario = Scenario { link, ..Scenario::default() };
    scenario.set("snr_db", &snr_db.to_string()).unwrap();
    Report::evaluate(design, Evidence::new(reference::table(&design), Some(&sample)), &scenario).unwrap()
}

#[test]
fn ethernets_code_on_a_line_with_memory_says_when_its_interleaver_is_left_out() {
    for (interleave, says) in [(1, true), (8, false)] {
        let report = sampled(&format!("preset=802.3dj&isi=0.5&interleave={interleave}"), 17.0);
        assert_eq!(report.note.unwrap().contains("(interleave) to 8"), says);
    }
}

#[test]
fn a_sample_never_gives_an_error_rate_of_zero() {
    let report = sampled("preset=802.3dj&llr_bits=4", 28.0);
    assert_eq!((report.fer, report.flr, report.outcome), (None, None, Some(Outcome::Meets)));
    assert!(report.note.unwrap().contains("too rare"));
}

#[test]
fn kp4_meets_four_of_five_thresholds_from_ieee_contributions() {
    let ours_and_theirs = |row: &serde_json::Value| {
        let settings = row
            .as_object()
            .unwrap()
            .iter()
            .filter(|(key, _)| !["target_flr", "pre_fec_ber"].contains(&key.as_str()));
        let (design, link) = reference::on_link(
            &settings.fold("kp4".to_owned(), |text, (key, value)| format!("{text}&{key}={value}")),
        );
        let scenario =
            Scenario::default().with_link(link).with_target(Metric::Flr, row["target_flr"].as_f64().unwrap());
        let ours = Report::evaluate(design, Default::default(), &scenario).unwrap().pre_fec_ber.unwrap();
        [ours, row["pre_fec_ber"].as_f64().unwrap()].map(|ber| format!("{ber:.1e}"))
    };
    let rows: Vec<_> = reference::published()["kp4_thresholds"]["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(ours_and_theirs)
        .collect();
    assert!(rows.len() == 5 && rows[..4].iter().all(|[ours, theirs]| ours == theirs), "{rows:?}");
    // The manual reports this miss, and has to follow if it changes.
    assert_eq!(rows[4], ["5.2e-4", "2.3e-4"]);
}
