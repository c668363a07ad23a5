//! The sampled route at the default effort, against other methods.

use super::*;
use crate::{
    Control,
    design::Design,
    estimate::{Estimator, Evidence, RequiredSnr, model::AnyModel, scaled::Scaled},
    link::Link,
    numeric::{falling_root, q},
    reference,
    sampled::{SampleGoal, SampleKey},
    simulate::{Comparison, MethodAudit, MethodCheck, OtherMethod, Simulator},
    units::Metric,
    weights::DEFAULT_SEED,
};

/// The sample that `eval` makes for this target.
fn sample(design: &Design, link: &Link, metric: Metric, target: f64) -> Sample {
    let goal = SampleGoal::new(design, metric.to_cer(target, design, link.pcs_codewords), link, 1.0);
    Sample::for_goal(&SampleKey::new(design, link).unwrap(), &goal, &Control::default()).unwrap()
}

fn required(design: Design, link: &Link, sample: &Sample, target_fer: f64) -> RequiredSnr {
    Estimator::on_link(design, sample.into(), link).unwrap().required(Metric::Fer, target_fer).unwrap()
}

/// Asserts that two results differ by at most two standard errors, and that those are at most 0.03 dB.
fn assert_agree(what: &str, sampled: RequiredSnr, other: RequiredSnr) {
    let (difference, error) = (sampled.snr_db - other.snr_db, sampled.std_db.hypot(other.std_db));
    println!("{what} | {:.3} | {difference:+.3} ± {error:.3} dB", other.snr_db);
    assert!(difference.abs() <= 2.0 * error && error <= 0.03, "{what}: {difference} ± {error} dB");
}

#[test]
fn every_second_link_meets_the_separate_simulator() {
    assert_links_meet_the_separate_simulator(2);
}

#[test]
#[ignore = "a long statistical run"]
fn all_links_meet_the_separate_simulator() {
    assert_links_meet_the_separate_simulator(1);
}

fn assert_links_meet_the_separate_simulator(step: usize) {
    let mut rows = reference::links();
    rows.retain(|(design, link, _)| SampleKey::of(design, link).is_some());
    assert_eq!(rows.len(), 10);
    for (design, link, row) in rows.into_iter().step_by(step) {
        let sample = sample(&design, &link, Metric::Fer, 1e-13);
        let found = required(design, &link, &sample, 1e-13);
        let [snr_db, line_ber] = ["required_snr_db", "line_ber"].map(|field| row[field].as_f64().unwrap());
        let estimator = Estimator::on_link(design, (&sample).into(), &link).unwrap();
        let ber = estimator.pre_fec_ber(snr_db).unwrap();
        println!("{design} | {link} | {snr_db} | {found:.3?} | {line_ber} | {ber:.3e}");
        assert!((found.snr_db - snr_db).abs() < 0.04 && found.std_db <= 0.02, "{row}: {found:?}");
        // The reference is good to 2%, and so is the sample's count behind MLSE.
        assert!((ber / line_ber - 1.0).abs() < 0.06, "{row}: {ber}");
        assert!((estimator.snr_for_pre_fec_ber(ber).unwrap() - snr_db).abs() < 1e-6);
    }
}

/// Short strips, long strips, and a design in which one inner word that fails loses the outer word.
#[test]
fn agrees_with_the_tables_on_the_ideal_link() {
    assert_tables_are_met(&[
        "paper-2",
        "scheme=mlc&M=1&N=544&T=15&n=179&t=1&J=4",
        "scheme=mlc&M=1&N=55&T=5&B=6&n=52&t=3&J=4",
    ]);
}

/// The floor of the MSBs, and an outer word that is lost when one inner word is decoded to a competitor.
#[test]
#[ignore = "a long statistical run"]
fn agrees_with_the_tables_of_strong_inner_codes() {
    assert_tables_are_met(&[
        "scheme=mlc&M=6&N=400&T=3&n=49&t=3&J=5",
        "scheme=bicm&M=1&N=60&T=2&n=167&t=2&J=8",
    ]);
}

fn assert_tables_are_met(designs: &[&str]) {
    for text in designs {
        let (design, link) = reference::on_link(&format!("{text}&isi=1e-9"));
        let table = Estimator::new(design, reference::table(&design), 0.0).unwrap();
        let found = required(design, &link, &sample(&design, &link, Metric::Fer, 1e-13), 1e-13);
        assert_agree(text, found, table.required(Metric::Fer, 1e-13).unwrap());
    }
}

/// Bursts run through many rows here, so this also checks that stretches keep them whole.
#[test]
fn agrees_with_the_exact_chain_behind_a_dfe() {
    for text in ["kp4&isi=0.8&pcs_codewords=2", "kp4&isi=0.8&pcs_codewords=1&precode=true"] {
        let (design, link) = reference::on_link(text);
        let sample = sample(&design, &link, Metric::Fer, 1e-13);
        let exact = Estimator::on_link(design, Evidence::default(), &link).unwrap();
        let sampled = Estimator {
            model: Scaled::new(
                AnyModel::Sampled(Sampled::new(HardDecisions::new(design, &link).unwrap(), &sample)),
                None,
            ),
            ..exact.clone()
        };
        for (metric, target) in [(Metric::Fer, 1e-13), (Metric::Ber, 1e-15)] {
            let [sampled, exact] = [&sampled, &exact].map(|each| each.required(metric, target).unwrap());
            assert_agree(&format!("{text}, {}", metric.label()), sampled, exact);
        }
    }
}

/// With T = 1 the target lies at 22 to 23 dB, where one symbol in 1e10 is wrong.
#[test]
fn is_right_behind_an_mlse_where_errors_are_rare() {
    let with_isi = |isi: f64| {
        let (design, link) = reference::on_link(&format!("kp4&T=1&receiver=mlse&isi={isi}"));
        required(design, &link, &sample(&design, &link, Metric::Fer, 1e-13), 1e-13)
    };
    let design: Design = "kp4&T=1".parse().unwrap();
    let exact = Estimator::new(design, None, 0.0).unwrap().required(Metric::Fer, 1e-13).unwrap();
    assert_agree("a post-cursor of 0.001", with_isi(0.001), exact);

    // The union bound over the events whose L errors alternate in sign, which is tight at such an SNR.
    let ln_excess = |snr_db: f64| {
        let sigma = design.constellation().noise_variance(snr_db).sqrt();
        let event = |errors: i32| {
            let distance = (1.25 + 0.25 * f64::from(errors - 1)).sqrt();
            // It hits an outer symbol of 5 line symbols from any of 4 + L starts.
            2.0 * 0.75f64.powi(errors) * q(distance / sigma) * f64::from(4 + errors)
        };
        let hit: f64 = (1..10).map(event).sum();
        (544.0 * 543.0 / 2.0 * hit * hit / 1e-13).ln()
    };
    let snr_db = falling_root(ln_excess, (20.0, ln_excess(20.0)), (24.0, ln_excess(24.0)), 1e-6);
    assert_agree("a post-cursor of 0.5", with_isi(0.5), RequiredSnr { snr_db, std_db: 0.0 });
}

/// With one LLR bit, the parity check flips the first of its unreliable bits, so the first outer word gets most errors.
#[test]
fn outer_words_that_differ_are_each_counted() {
    let (design, link) = reference::on_link("scheme=bicm&M=12&N=544&T=15&n=121&t=0&llr_bits=1");
    let sample = sample(&design, &link, Metric::Cer, 1e-3);
    let estimator = Estimator::on_link(design, (&sample).into(), &link).unwrap();
    let snr_db = estimator.required_snr(1e-3).unwrap().snr_db;
    let tally =
        Simulator::on_link(design, snr_db, &link, 1).unwrap().run(0..8000, &Control::default()).unwrap();
    let comparison = Comparison::new(&tally, &estimator, snr_db).unwrap();
    assert_eq!(comparison.agrees, Some(true), "{comparison:?}");
}

#[test]
fn a_design_of_low_latency_gets_a_figure() {
    let (design, link) =
        reference::on_link("scheme=mlc&M=3&N=700&T=18&n=68&t=1&J=6&receiver=mlse&interleave=8&isi=0.5");
    assert!(required(design, &link, &sample(&design, &link, Metric::Fer, 1e-13), 1e-13).std_db < 0.03);
}

/// The first cases of `audit --links --against`, with a tenth of its effort.
#[test]
fn random_links_agree_with_whole_frames_and_with_the_ideal_line() {
    let check =
        |other, number| MethodCheck::run(other, number, DEFAULT_SEED, 0.1, &Control::default()).unwrap();
    let cases = |other| (1..=3).map(move |number| check(other, number));
    let checks: Vec<_> = cases(OtherMethod::Frames).chain(cases(OtherMethod::IdealLine)).collect();
    let audit = MethodAudit::new(&checks);
    // Of 6 honest results, two or more lie beyond two standard errors in 1 run of 36, and one beyond 3.3 in 1 of 170.
    assert!(audit.within_two_std >= 5 && audit.largest_z < 3.3, "{checks:#?}");
}
