//! Other modulations, coloured noise and loss, against separate results and other people's counts.

use super::*;
use crate::{
    Control,
    design::Modulation,
    reference,
    report::{Report, Scenario},
    sampled::{Sample, SampleKey},
    units::Axis,
};

fn sample(design: &Design, scenario: &Scenario) -> Option<Sample> {
    let key = SampleKey::of(design, &scenario.link)?;
    Some(Sample::for_goal(&key, &scenario.sample_goal(design), &Control::default()).unwrap())
}

#[test]
fn every_second_design_meets_the_separate_simulator() {
    assert_designs_meet_the_separate_simulator(2);
}

#[test]
#[ignore = "a long statistical run"]
fn all_designs_meet_the_separate_simulator() {
    assert_designs_meet_the_separate_simulator(1);
}

fn assert_designs_meet_the_separate_simulator(step: usize) {
    let (rows, mut missed) = (reference::modulations("designs"), Vec::new());
    assert_eq!(rows.len(), 15);
    for (design, link, row) in rows.iter().step_by(step).map(reference::described) {
        let sample = sample(&design, &Scenario::default().with_link(link));
        let estimator = Estimator::on_link(design, Evidence::new(None, sample.as_ref()), &link).unwrap();
        let found = estimator.required(Metric::Fer, 1e-13).unwrap();
        let [snr_db, line_ber] = ["required_snr_db", "line_ber"].map(|field| row[field].as_f64().unwrap());
        let ber = estimator.pre_fec_ber(snr_db).unwrap();
        println!(
            "{design} | {link} | {snr_db} | {:.3} ± {:.3} | {line_ber:e} | {ber:.2e}",
            found.snr_db, found.std_db
        );
        // The reference's BER is good to 2%, and so is a sample's count.
        if (found.snr_db - snr_db).abs() >= 0.04 || (ber / line_ber - 1.0).abs() >= 0.06 {
            missed.push(design.to_string());
        }
    }
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn the_lines_meet_the_separate_integration() {
    let rows = reference::modulations("lines");
    assert_eq!(rows.len(), 13);
    for row in rows {
        let (design, mut scenario) = (reference::described(&row["design"]).0, Scenario::default());
        for key in ["loss_db", "power"] {
            scenario.set(key, &row[key].to_string().replace('"', "")).unwrap();
        }
        let number = |field: &str| row[field].as_f64().unwrap();
        let scale = scenario.link.scale(&design).unwrap().unwrap();
        let ((isi, lags), snr_db) = (scale.post_cursor_and_lags(), scale.at_slicer(number("snr_db")));
        let theirs =
            row["slicer_noise_correlation"].as_array().unwrap().iter().map(|lag| lag.as_f64().unwrap());
        let pairs = [(snr_db, number("slicer_snr_db")), (isi, number("slicer_isi"))];
        let worst = lags.into_iter().zip(theirs).chain(pairs).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        println!("{design} | {} | {worst:.4}", scenario.link);
        assert!(
            worst < 0.02 && (scenario.link.baud_ratio(&design) - number("baud_ratio")).abs() < 1e-5,
            "{row}"
        );
        assert!((scale.of_reference(snr_db) - number("snr_db")).abs() < 1e-6);
    }
}

/// A count of n events is within 3/√n of its mean.
#[test]
fn exact_results_meet_the_counts_of_aff3ct() {
    let published = reference::published();
    let points = |section: &str| published[section]["points"].as_array().unwrap().clone();
    for point in points("rs_over_bpsk") {
        let [n, k, bits, ebn0_db, fer] =
            ["N", "K", "B", "eb_n0_db", "fer"].map(|key| point[key].as_f64().unwrap());
        let design: Design =
            format!("kp4&modulation=nrz&B={bits}&N={n}&T={}", (n - k) / 2.0).parse().unwrap();
        let snr_db = Axis::EbN0.to_snr_of(ebn0_db, &design).unwrap();
        let ours = Estimator::new(design, None, 0.0).unwrap().rate(Metric::Fer, snr_db).unwrap().unwrap();
        println!("{design} | {ebn0_db} | {fer:e} | {ours:.3e}");
        assert!((ours / fer - 1.0).abs() < 3.0 / 1000_f64.sqrt(), "{point}: {ours}");
    }
    for point in points("uncoded_gray_pam8") {
        let [ebn0_db, ber] = ["eb_n0_db", "ber"].map(|key| point[key].as_f64().unwrap());
        let ours = Modulation::Pam8.bit_error_rate(ebn0_db + 10.0 * 6_f64.log10());
        println!("PAM8 | {ebn0_db} | {ber:e} | {ours:.3e}");
        assert!((ours / ber - 1.0).abs() < 3.0 / 500_f64.sqrt(), "{point}: {ours}");
    }
}

#[test]
fn with_no_loss_in_db_the_reference_keeps_its_figures_and_a_faster_signal_pays_for_its_noise() {
    let mut flat = Scenario::default();
    flat.set("loss_db", "0").unwrap();
    let needs = |name: &str, scenario: &Scenario| {
        let design: Design = name.parse().unwrap();
        let evidence = Evidence::new(reference::table(&design), None);
        Report::evaluate(design, evidence, scenario).unwrap().required_snr_db.unwrap()
    };
    let cost_db = |name: &str| needs(name, &flat) - needs(name, &Scenario::default());
    assert_eq!(cost_db("kp4"), 0.0);
    assert!((cost_db("802.3dj") - 10.0 * (128.0_f64 / 120.0).log10()).abs() < 1e-6);
    // PAM6 has 4/5 of the baud rate, and 10/25 of its peak in place of 5/9.
    assert!((cost_db("kp4-pam6") - 10.0 * (0.8 * (5.0 / 9.0) / 0.4_f64).log10()).abs() < 1e-6);
}

#[test]
fn on_awgn_one_sample_serves_any_outer_code() {
    let key =
        |text: &str| SampleKey::of(&format!("pam6-mlc&{text}").parse().unwrap(), &Link::default()).unwrap();
    assert_eq!(key("T=15"), key("N=400&T=7"));
    assert_eq!(key("T=15").to_string().parse(), Ok(key("T=15")));
}
