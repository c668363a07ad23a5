use rand::RngExt;

use super::*;
use crate::{numeric, reference, sampled::SampleKey};

fn on_link(design: Design, link: &Link) -> Estimator<'static> {
    Estimator::on_link(design, Evidence::new(reference::table(&design), None), link).unwrap()
}

fn kp4(settings: &str) -> Estimator<'static> {
    let (design, link) = reference::on_link(&format!("kp4&{settings}"));
    on_link(design, &link)
}

#[test]
fn meets_the_separate_chains() {
    let rows =
        reference::links().into_iter().filter(|(design, link, _)| SampleKey::of(design, link).is_none());
    let mut count = 0;
    for (design, link, row) in rows {
        let estimator = on_link(design, &link);
        let found = estimator.required(Metric::Fer, 1e-13).unwrap();
        let expected = row["required_snr_db"].as_f64().unwrap();
        println!("{design} | {link} | {expected} | {:.4} ± {:.4}", found.snr_db, found.std_db);
        let allowed = if estimator.method() == Method::Exact { 0.003 } else { 0.04 };
        assert!((found.snr_db - expected).abs() < allowed, "{row}: {found:?}");
        count += 1;
    }
    assert_eq!(count, 12);
}

#[test]
fn meets_the_published_dfe_curves() {
    let published = reference::published();
    let rows = published["dfe_post_fec_ber"]["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 23);
    for row in rows {
        let estimator = kp4(&format!(
            "isi={}&precode={}&pcs_codewords={}",
            row["isi"], row["precode"], row["pcs_codewords"]
        ));
        let ber = estimator.rate(Metric::Ber, row["snr_db"].as_f64().unwrap()).unwrap().unwrap();
        let ratio = ber / row["ber"].as_f64().unwrap();
        println!("{row} | {ber:.2e} | {ratio:.3}");
        assert!((ratio - 1.0).abs() < 0.15, "{row}: {ber:e}");
    }
}

#[test]
fn is_near_the_published_curve_of_a_hard_hamming_code() {
    let design = "scheme=bicm&M=1&N=540&T=15&n=128&t=1&J=0".parse().unwrap();
    let estimator = on_link(design, &Link::default());
    for row in reference::published()["hard_hamming_post_fec_ber"]["rows"].as_array().unwrap() {
        let (snr_db, ber) = (row["snr_db"].as_f64().unwrap(), row["ber"].as_f64().unwrap());
        let offset_db = estimator.required(Metric::Ber, ber).unwrap().snr_db - snr_db;
        println!(
            "{row} | {:.2e} | {offset_db:+.3} dB",
            estimator.rate(Metric::Ber, snr_db).unwrap().unwrap()
        );
        // The design is only the nearest that we have, so this checks the place of the curve and no more.
        assert!(offset_db.abs() < 0.1, "{row}: {offset_db} dB");
    }
}

#[test]
fn bursts_that_are_none_change_nothing() {
    // An error that is followed by another as often as any symbol is wrong.
    let (plain, chained) = (kp4("link_ber=1e-4"), kp4("link_ber=1e-4&link_burst=2e-4&isi=1e-12"));
    for snr_db in [15.0, 18.0, 25.0] {
        let [plain, chained] = [&plain, &chained].map(|e| e.symbol_errors(snr_db, 20).unwrap());
        // The chain has one wrong bit in a wrong symbol, which moves the rate of hits by a share p/2.
        assert!(plain.iter().zip(chained).all(|(a, b)| (a / b - 1.0).abs() < 2e-3), "{snr_db} dB");
    }
}

#[test]
fn bursts_put_more_bits_in_a_lost_word_than_the_rule_of_thumb() {
    let ratio = |estimator: Estimator, snr_db| {
        let rule = Metric::Ber.at_cer(estimator.cer(snr_db).unwrap(), &estimator.design(), 1).unwrap();
        estimator.rate(Metric::Ber, snr_db).unwrap().unwrap() / rule
    };
    assert_eq!(ratio(kp4("pcs_codewords=1"), 18.0), 1.0);
    assert!((1.0..1.01).contains(&ratio(kp4("burst=0"), 18.0)));
    let on_line = ratio(kp4("burst=0.75&pcs_codewords=1"), 21.0);
    assert!((4.0..5.5).contains(&on_line), "{on_line}");
    // The same chain on the electrical links gives the same words.
    let link_ber = kp4("burst=0.75").pre_fec_ber(21.0).unwrap();
    let on_links = ratio(kp4(&format!("link_ber={link_ber}&link_burst=0.75&pcs_codewords=1")), 30.0);
    assert!((on_links / on_line - 1.0).abs() < 1e-6, "{on_links}");
}

#[test]
fn any_exact_link_gives_laws_and_rates_that_fit_together() {
    let mut random = numeric::random(&[22]);
    for _ in 0..150 {
        let mut share =
            |most: f64| [0.0, most, random.random_range(0.0..most)][random.random_range(0..5).min(2)];
        let (line, electrical) =
            ([("isi", share(1.0)), ("burst", share(0.9))], [share(0.01).powi(2), share(0.9)]);
        let (key, value) = line[random.random_range(0..2)];
        let text = format!(
            "kp4&N={}&T={}&{key}={value}&precode={}&pcs_codewords={}&link_ber={}&link_burst={}&link_precode={}",
            random.random_range(70..1024),
            random.random_range(1..=32),
            random.random::<bool>(),
            random.random_range(1..=8_u32).pow(2),
            electrical[0],
            electrical[1],
            random.random::<bool>(),
        );
        let (design, link) = reference::on_link(&text);
        let (estimator, snr_db) = (on_link(design, &link), random.random_range(5.0..25.0));
        let (law, cer) = (estimator.symbol_errors(snr_db, 40).unwrap(), estimator.cer(snr_db).unwrap());
        assert!((law.iter().sum::<f64>() - 1.0).abs() < 1e-9 && law.iter().all(|&p| p >= 0.0), "{text}");
        let tail: f64 = law[design.outer().radius() as usize + 1..].iter().sum();
        assert!((tail - cer).abs() <= 1e-9 * cer + 1e-290, "{text}");
        assert!(estimator.cer(snr_db + 0.5).unwrap() <= cer * (1.0 + 1e-9), "{text}");
        assert_eq!(estimator.cer_interval(snr_db).unwrap(), (cer, cer));
        let back = estimator.snr_for_pre_fec_ber(estimator.pre_fec_ber(snr_db).unwrap());
        assert!((back.unwrap() - snr_db).abs() < 1e-6, "{text}");
        for metric in Metric::ALL {
            match estimator.required(metric, 1e-9) {
                Ok(found) => {
                    let there = estimator.rate(metric, found.snr_db).unwrap().unwrap();
                    assert!((there / 1e-9 - 1.0).abs() < 1e-3 && found.std_db == 0.0, "{text}");
                }
                Err(why) => assert!(matches!(why, Unreached::Link(_)), "{text}: {why}"),
            }
        }
    }
}

#[test]
fn says_what_a_route_lacks() {
    assert_eq!(kp4("isi=0.5").error_weights(17.0).unwrap_err().field(), Some("link"));
    assert_eq!(kp4("isi=0.5").cer(31.0).unwrap_err().field(), Some("snr_db"));
    let coarse: Design = "802.3dj&llr_bits=2".parse().unwrap();
    assert_eq!(Estimator::new(coarse, reference::table(&coarse), 0.0).unwrap_err().field(), Some("sample"));
}
