use rand::RngExt;

use super::*;
use crate::{
    channel::Channel,
    design::OuterCode,
    numeric::{self, Binomial, Random},
    reference,
};

/// A random outer code and depth, on one of a few inner codes.
fn random_design(random: &mut Random) -> Design {
    let base = ["kp4", "kp4-spc", "paper-2", "paper-4", "paper-2&scheme=bicm&n=128&J=3", "paper-2&n=179&J=4"];
    let base: Design = base[random.random_range(0..base.len())].parse().unwrap();
    let outer = OuterCode::new(random.random_range(70..1024), random.random_range(1..32), 10).unwrap();
    Design::nearest(outer, base.inner(), random.random_range(1..40)).unwrap()
}

fn estimator(design: Design, link_ber: f64) -> Estimator<'static> {
    Estimator::new(design, reference::table(&design), link_ber).unwrap()
}

#[test]
fn laws_add_up_to_one_and_their_tail_is_the_cer() {
    let mut random = numeric::random(&[20]);
    for _ in 0..300 {
        let (design, snr_db) = (random_design(&mut random), random.random_range(10.0..21.0));
        let estimator = estimator(design, [0.0, 1e-5][random.random_range(0..2)]);
        for (_, _, law) in estimator.strip_errors(snr_db).unwrap() {
            assert!((law.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        }
        let law = estimator.symbol_errors(snr_db, 60).unwrap();
        assert!((law.iter().sum::<f64>() - 1.0).abs() < 1e-9 && law.iter().all(|&p| p >= 0.0), "{design}");
        let tail: f64 = law[design.outer().radius() as usize + 1..].iter().sum();
        assert!((tail - estimator.cer(snr_db).unwrap()).abs() <= 1e-9 * tail + 1e-290, "{design}");
    }
}

#[test]
fn the_cer_falls_with_snr_and_t_and_rises_with_link_errors() {
    let mut random = numeric::random(&[21]);
    for _ in 0..100 {
        let design = random_design(&mut random);
        let outer = OuterCode::new(design.outer().length(), design.outer().radius() + 1, 10).unwrap();
        let stronger = estimator(Design::new(outer, design.inner(), design.outer_words()).unwrap(), 0.0);
        let (plain, linked) = (estimator(design, 0.0), estimator(design, 1e-5));
        let mut before = 1.0;
        for snr_db in (100..=210).map(|tenth| f64::from(tenth) / 10.0) {
            let [cer, stronger, linked] = [&plain, &stronger, &linked].map(|e| e.cer(snr_db).unwrap());
            let rounding = 1.0 + 1e-9;
            assert!(cer <= before * rounding || before < 1e-24, "{design} at {snr_db} dB");
            assert!(stronger <= cer * rounding && cer <= linked * rounding, "{design} at {snr_db} dB");
            before = cer;
        }
    }
}

#[test]
fn with_no_inner_code_it_is_the_binomial_tail() {
    let kp4: Design = "kp4".parse().unwrap();
    for (snr_db, link_ber) in [(12.0, 0.0), (17.0, 0.0), (17.0, 1e-4), (21.0, 0.0)] {
        let clean = 5.0 * (-Channel::new(snr_db).symbol_error_rate()).ln_1p() + 10.0 * f64::ln_1p(-link_ber);
        let expected = Binomial::new(544, -clean.exp_m1()).at_least(16);
        assert!((estimator(kp4, link_ber).cer(snr_db).unwrap() / expected - 1.0).abs() < 1e-9);
    }
    let cer = estimator(kp4, 0.0).cer(Channel::snr_db_for_gray_ber(1e-6).unwrap()).unwrap();
    assert!((cer - 2.239e-50).abs() < 0.0005e-50, "{cer:e}");
}

#[test]
fn says_why_a_target_is_out_of_reach() {
    let required =
        |text: &str, link_ber, target| estimator(text.parse().unwrap(), link_ber).required_snr(target);
    assert!(matches!(required("paper-2", 1e-3, 1e-14), Err(Unreached::Link(cer)) if cer > 1e-14));
    assert_eq!(required("kp4-spc&T=1", 0.0, 1e-18), Err(Unreached::Above(21.0)));
    assert_eq!(required("kp4-spc&N=66&T=32", 0.0, 0.4), Err(Unreached::Below(10.0)));
}

#[test]
#[ignore = "a long statistical run"]
fn the_standard_error_is_the_scatter_between_seeds() {
    const SEEDS: u64 = 40;
    let designs = ["paper-2", "paper-2&M=1&N=540", "paper-2&T=3"].map(|text| text.parse::<Design>().unwrap());
    let code = [designs[0].inner().unwrap()];
    let table = |seed| Table::compute(&code, &[1; 12], seed, &crate::Control::default()).unwrap().remove(0);
    let tables: Vec<Table> = (0..SEEDS).map(table).collect();
    for design in designs {
        let solve = |table| Estimator::new(design, Some(table), 0.0).unwrap().required_snr(1e-14).unwrap();
        let found: Vec<RequiredSnr> = tables.iter().map(solve).collect();
        let mean = found.iter().map(|r| r.snr_db).sum::<f64>() / SEEDS as f64;
        let chi_square: f64 = found.iter().map(|r| ((r.snr_db - mean) / r.std_db).powi(2)).sum();
        // The central 99.9% of χ² with 39 degrees of freedom.
        assert!((16.3..74.7).contains(&chi_square), "{design}: χ² = {chi_square}");
    }
}

#[test]
fn refuses_another_codes_table() {
    let other = reference::table(&"kp4-spc".parse().unwrap());
    assert_eq!(Estimator::new("paper-2".parse().unwrap(), other, 0.0).unwrap_err().field(), Some("table"));
}
