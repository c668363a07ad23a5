//! `simulate`: whole frames.

use serde_json::Value;

use crate::support::{Sandbox, assert_mentions, assert_near, number};

/// The offset is within 3.5 standard errors of zero, in a run that is long enough to show 0.06 dB.
///
/// At the 95% of `agrees`, one new random stream in two would fail one of these cases by chance.
fn assert_agrees(sandbox: &Sandbox, arguments: &str, method: &str) -> Value {
    let outcome = sandbox.json(&format!("simulate {arguments}"));
    let [low, offset, high] =
        ["offset_low_db", "offset_db", "offset_high_db"].map(|key| number(&outcome, key));
    println!("{arguments}: CER {:.2e}, {offset:+.4} dB ({low:+.4} to {high:+.4})", number(&outcome, "cer"));
    let towards_zero = if offset > 0.0 { offset - low } else { high - offset };
    assert!(offset.abs() < 3.5 / 1.96 * towards_zero && high - low < 0.12, "{arguments}: {outcome}");
    assert_eq!(outcome["agrees"], (low..=high).contains(&0.0), "{outcome}");
    assert_eq!(outcome["method"], method);
    let estimate =
        ["estimated_cer_low", "estimated_cer", "estimated_cer_high"].map(|key| number(&outcome, key));
    assert!(estimate.is_sorted() && (estimate[0] == estimate[2]) == (method == "exact"), "{outcome}");
    outcome
}

#[test]
fn counts_agree_with_the_shipped_tables() {
    let sandbox = Sandbox::new();
    for arguments in [
        "--scheme mlc -M 10 -N 544 -T 15 -n 65 -t 2 -J 2 --snr 13.6 --frames 3000",
        "802.3dj --snr 14 --frames 1000",
        "802.3dj --snr 14.3 --link-ber 6e-4 --link-burst 0.75 --pcs-codewords 2 --frames 1000",
        "802.3dj --snr 14.2 --link-ber 1e-3 --link-burst 0.75 --link-precode --frames 1000",
    ] {
        assert_agrees(&sandbox, arguments, "table");
    }
}

#[test]
fn counts_agree_with_the_exact_chains() {
    let sandbox = Sandbox::new();
    for arguments in [
        "--snr 15.9",
        "--snr 16.4 --precode",
        "--snr 16.8 --isi 0.8 --pcs-codewords 1",
        "--snr 16.4 --isi 0.8 --precode --pcs-codewords 2",
        "--snr 16.2 --isi 0.5 -M 5 --frames 2000",
        "--snr 16.5 --burst 0.75 --pcs-codewords 2",
        "--snr 16.4 --burst 0.5 --precode --link-ber 2e-4 --link-burst 0.5",
    ] {
        let frames = if arguments.contains("--frames") { "" } else { "--frames 8000" };
        assert_agrees(&sandbox, &format!("kp4 {arguments} {frames}"), "exact");
    }
}

#[test]
fn counts_behind_a_dfe_agree_with_the_sample() {
    let (sandbox, link) = (Sandbox::new(), "802.3dj --isi 0.5 --interleave 8 --llr-bits 5 --max-flips 3");
    assert_agrees(&sandbox, &format!("{link} --snr 14.9 --frames 1500"), "sampled");
    assert_agrees(&sandbox, &format!("{link} --snr 15.1 --link-ber 5e-4 --frames 1500"), "sampled");
}

#[test]
fn counts_behind_mlse_agree_with_the_sample() {
    let (sandbox, link) = (Sandbox::new(), "802.3dj --isi 0.9 --receiver mlse --precode --interleave 8");
    let outcome = assert_agrees(&sandbox, &format!("{link} --snr 13.4 --frames 1500"), "sampled");
    let ber = sandbox.json(&format!("eval {link} --snr 13.4"))["line_ber"].clone();
    let by_ber = sandbox.json(&format!("simulate {link} --operating-ber {ber} --frames 1"));
    assert_near(&by_ber, "snr_db", 13.4, 1e-4);
    assert!(
        outcome["isi"] == 0.9 && outcome["receiver"] == "mlse" && outcome["precode"] == true,
        "{outcome}"
    );
}

#[test]
fn the_operating_point_is_taken_in_any_unit() {
    let sandbox = Sandbox::new();
    for point in ["--esn0 13", "--ebn0 10.2", "--operating-ber 2e-3", "--pre-fec-ber 2e-3 --isi 0.8"] {
        let simulated = sandbox.json(&format!("simulate kp4 {point} --frames 1"));
        let evaluated = sandbox.json(&format!("eval kp4 {point}"));
        assert_eq!(
            (&simulated["snr_db"], &simulated["estimated_cer"]),
            (&evaluated["snr_db"], &evaluated["cer"])
        );
    }
}

#[test]
fn the_text_names_the_link_and_says_what_the_count_shows() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        (
            "kp4 --esn0 13.5 --isi 0.8",
            &["Es/N0 13.5 dB (SNR 16.510 dB)", "post-cursor 0.8", "exact", "dB from the"][..],
        ),
        ("802.3dj --snr 16 --frames 20", &["No word was lost", "union bound"]),
        ("802.3dj --snr 11 --frames 20", &["Every word was lost"]),
        ("802.3dj --snr 40 --isi 0.5 --frames 20", &["no estimate at this SNR"]),
    ] {
        assert_mentions(sandbox.run(&format!("simulate {arguments}")).text(), words);
    }
}

#[test]
fn what_cannot_be_simulated_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        ("kp4", ["operating point", "--snr"]),
        ("kp4 --snr 15 --esn0 12", ["--snr", "--esn0"]),
        ("kp4 --snr 101", ["SNR", "0 to 100"]),
        ("kp4 --snr 15 --isi 1.5", ["isi", "0 to 1"]),
        ("kp4 --snr 15 --isi 0.5 --burst 0.5", ["burst", "isi"]),
        ("802.3dj --snr 15 --burst 0.5", ["burst", "outer code alone"]),
        ("kp4 --snr 15 --interleave 8", ["interleave", "pcs_codewords"]),
        ("802.3dj -M 9999 --isi 0.5 --operating-ber 1e-3", ["too long", "lower M"]),
    ] {
        sandbox.run(&format!("simulate {arguments}")).assert_refused(&words);
    }
}
