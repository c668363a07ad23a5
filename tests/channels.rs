//! Other modulations, and channels with loss.

use std::fs;

use serde_json::json;

use crate::{
    jobs::post,
    support::{Sandbox, assert_mentions, assert_near, items, number},
};

/// Four ports, with the through paths 1→2 and 3→4, and a loss of 0.3 dB a GHz up to 120 GHz.
fn touchstone(gain: f64) -> String {
    let frequency = |step: u32| {
        let through = gain * 10_f64.powf(-0.3 * f64::from(step) / 20.0);
        let row = |from: u32| {
            (0..4).map(|to| format!("{} 0 ", if to == from ^ 1 { through } else { 1e-6 })).collect::<String>()
        };
        format!("{step} {}\n", (0..4).map(row).collect::<Vec<_>>().join("\n"))
    };
    format!("# GHz S MA R 50\n{}", (0..=120).map(frequency).collect::<String>())
}

#[test]
fn a_file_gives_each_design_the_loss_at_its_own_nyquist_frequency() {
    let sandbox = Sandbox::new();
    let path = |name: &str, text: &str| {
        fs::write(sandbox.path(name), text).unwrap();
        sandbox.path(name).display().to_string()
    };
    let eval = |design: &str, file: &str| {
        format!("eval {design} --channel {file} --payload-gbps 400GbE --effort 0.01")
    };
    let (through, table) =
        (path("thru.s4p", &touchstone(1.0)), path("loss.csv", "GHz,loss (dB)\n0,0\n120,36"));
    let run = sandbox.run(&format!("{} --json", eval("kp4-pam6", &through)));
    assert_mentions(&run.err, &["1→2 and 3→4"]);
    let (from_file, from_table) = (run.json(), sandbox.json(&eval("kp4-pam6", &table)));
    assert_near(&from_file, "nyquist_loss_db", 0.3 * 85.0, 0.01);
    assert_near(&from_file, "baud_ratio", 0.8, 1e-12);
    assert_near(&from_table, "slicer_isi", number(&from_file, "slicer_isi"), 0.0011);
    assert_mentions(from_file["note"].as_str().unwrap(), &["not COM"]);

    let whole = touchstone(1.0);
    sandbox.run(&eval("kr4-nrz", &through)).assert_refused(&["ends at 120 GHz", "kr4-nrz"]);
    sandbox
        .run(&eval("kp4", &path("next.s4p", &touchstone(0.001))))
        .assert_refused(&["next.s4p", "crosstalk"]);
    sandbox.run(&eval("kp4", &path("cut.s4p", &whole[..whole.len() - 60]))).assert_refused(&["cut off"]);
    sandbox.run(&format!("eval kp4 --channel {through}")).assert_refused(&["payload"]);
}

#[test]
fn a_comparison_with_no_loss_says_that_baud_rate_is_free_and_choose_refuses_it() {
    let sandbox = Sandbox::new();
    assert_mentions(sandbox.run("eval kp4-pam6").text(), &["costs no SNR", "loss"]);
    assert_mentions(sandbox.run("eval 802.3dj").text(), &["costs nothing", "--loss"]);
    assert!(!sandbox.run("eval 802.3dj --loss 0").text().contains("costs nothing"));
    sandbox.run("choose --max-overhead 8 --modulation any").assert_refused(&["loss"]);
    sandbox.run("eval kp4 --loss 20 --isi 0.5").assert_refused(&["loss", "isi"]);
    sandbox.run("eval kp4 --noise-correlation=0.9,-0.9").assert_refused(&["noise"]);
    sandbox.run("eval 802.3dj --modulation nrz").assert_refused(&["NRZ", "MLC"]);
}

#[test]
fn the_api_and_a_list_give_evals_figures_on_any_modulation() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let flags = "--loss 25 --receiver mlse --precode --effort 0.01 --snr 17";
    let printed = sandbox.json(&format!("eval pam6-mlc {flags}"));
    let query = "eval?preset=pam6-mlc&loss_db=25&receiver=mlse&precode=true&effort=0.01&snr_db=17";
    assert_eq!(server.get(query).json(), printed);

    fs::write(sandbox.path("list.csv"), sandbox.run(&format!("eval pam6-mlc {flags} --csv")).text()).unwrap();
    let listed = sandbox.json(&format!("eval --from {}", sandbox.path("list.csv").display()));
    for field in ["modulation", "loss_db", "slicer_snr_db", "required_snr_db", "required_snr_at_most_db"] {
        assert_eq!(listed[0][field], printed[field], "{field}");
    }
    let refusal = post(&server, "choices", &json!({"max_overhead": 8, "modulation": ["pam4", "pam6"]}));
    assert_mentions(&refusal.error(400), &["loss"]);
}

#[test]
fn on_awgn_choose_takes_any_one_modulation() {
    let rows = Sandbox::new()
        .json("choose --max-overhead 4 --max-latency 12k --max-t 0 --modulation nrz --effort 0.01");
    assert!(items(&rows).len() > 3 && items(&rows).iter().all(|row| row["modulation"] == "nrz"));
}

#[test]
fn frames_agree_with_the_estimate_on_each_modulation_and_on_a_lossy_channel() {
    let sandbox = Sandbox::new();
    for case in [
        "kr4-nrz --snr 9.9",
        "kp4 --modulation pam8 --snr 21.9",
        "pam6-mlc --snr 17.15",
        "pam6-mlc --loss 30 --receiver mlse --precode --interleave 8 --snr 15.4",
    ] {
        let found = sandbox.json(&format!("simulate {case} --frames 1500"));
        assert!(number(&found, "frame_errors") >= 15.0, "{case}: {found}");
        let [low, high] = ["offset_low_db", "offset_high_db"].map(|field| number(&found, field));
        // The 95% interval, stretched to 3.3 standard errors.
        assert!((low + high).abs() <= 3.3 / 1.96 * (high - low), "{case}: {low} to {high} dB");
    }
}
