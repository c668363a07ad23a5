//! `eval`. Expected figures are those of the separate implementation in the model's reference data,
//! or IEEE 802.3's.

use std::fs;

use fec_model::{
    sheet::read_points,
    units::{Axis, Metric},
};

use crate::support::{Sandbox, assert_mentions, assert_near, items, number};

#[test]
fn a_row_of_the_paper_can_be_typed_as_it_stands() {
    let sandbox = Sandbox::new();
    let typed = sandbox.json("eval --scheme mlc -M 10 -N 544 -T 15 -m 544 -n 57 -b 6 -t 1 -J 2");
    assert_near(&typed, "rate", 0.88304, 5e-7);
    assert_near(&typed, "latency_bits", 58_208.0, 0.0);
    assert_near(&typed, "complexity", 37.4708, 5e-5);
    assert_near(&typed, "shannon_limit_db", 11.7404, 5e-5);
    assert_near(&typed, "required_snr_db", 15.289, 0.031);
    assert_near(&typed, "gap_db", 15.289 - 11.7404, 0.031);
    assert_near(&typed, "target_fer", 1e-13, 0.0);
    assert!(typed["fer"].is_null() && typed["note"].is_null());
    assert_eq!(sandbox.json("eval --preset paper-2"), typed);
    let long = "--outer-words 10 --outer-length 544 --outer-radius 15 --inner-words 544 --inner-length 57 \
                --field-bits 6 --inner-radius 1 --test-bits 2 --symbol-bits 10";
    assert_eq!(sandbox.json(&format!("eval --scheme mlc {long}")), typed);
    let gap = format!("{:.3} dB", number(&typed, "gap_db"));
    assert_mentions(sandbox.run("eval --preset paper-2").text(), &["eBCH(57,50)", &gap, "58208 bits"]);
}

#[test]
fn a_changed_preset_rebalances_and_what_does_not_apply_is_null() {
    let sandbox = Sandbox::new();
    let changed = sandbox.json("eval --preset paper-2 -n 62");
    assert_eq!((number(&changed, "M"), number(&changed, "m")), (11.0, 544.0));
    let alone = sandbox.json("eval --no-inner -N 544 -T 15");
    for field in ["scheme", "m", "n", "b", "t", "J", "gap_with_pad_db"] {
        assert!(alone.get(field).unwrap().is_null(), "{field}");
    }
    assert!(sandbox.json("eval --preset kp4-spc")["J"].is_null());
}

#[test]
fn targets_and_figures_come_in_ethernets_units() {
    let sandbox = Sandbox::new();
    let by_ber = sandbox.json("eval --preset kp4 --target-ber 1e-15");
    assert_near(&by_ber, "pre_fec_ber", 2.26e-4, 5e-7);
    assert_near(&by_ber, "net_coding_gain_db", 6.85, 0.005);
    let by_flr = sandbox.json("eval --preset kp4 --target-flr 1.7e-12 --pcs-codewords 2");
    assert_near(&by_flr, "pre_fec_ber", 2.4e-4, 1e-6);

    let required = number(&sandbox.json("eval --preset 802.3dj --target-cer 1e-12"), "required_snr_db");
    let there = sandbox.json(&format!("eval --preset 802.3dj --payload-gbps 200 --snr {required}"));
    assert_near(&there, "cer", 1e-12, 1e-16);
    assert_near(&there, "fer", 12e-12, 12e-16);
    assert_near(&there, "baud_gbd", 112.9, 0.05);
    assert_near(&there, "latency_ns", 12.0 * 5140.0 / 200.0, 1e-9);
}

#[test]
fn link_errors_cost_snr_and_an_unreachable_target_is_a_result() {
    let sandbox = Sandbox::new();
    assert_near(&sandbox.json("eval --preset 802.3dj --link-ber 4e-5"), "required_snr_db", 15.064, 0.03);
    let lost = sandbox.json("eval --preset 802.3dj --link-ber 1e-3");
    assert!(lost["required_snr_db"].is_null() && lost["gap_db"].is_null());
    assert_mentions(lost["note"].as_str().unwrap(), &["electrical errors alone"]);
    assert_mentions(
        sandbox.run("eval --preset 802.3dj --link-ber 1e-3").text(),
        &["electrical errors alone"],
    );
}

#[test]
fn the_pad_bit_is_shown_where_there_is_one() {
    let sandbox = Sandbox::new();
    assert_near(&sandbox.json("eval --preset paper-1"), "gap_with_pad_db", 4.19, 0.03);
    assert_mentions(sandbox.run("eval --preset paper-1").text(), &["with padding"]);
    assert!(!sandbox.run("eval --preset 802.3dj").text().contains("padding"));
}

#[test]
fn the_difference_is_from_kp4_or_from_any_baseline() {
    let sandbox = Sandbox::new();
    for (flag, baseline) in [("", "kp4"), ("--baseline preset=paper-2&J=3", "paper-2 -J 3")] {
        let ours = sandbox.json(&format!("eval --preset paper-4 --link-ber 1e-5 {flag}"));
        let theirs = sandbox.json(&format!("eval --link-ber 1e-5 --preset {baseline}"));
        for field in ["required_snr_db", "gap_db", "rate", "complexity", "latency_bits"] {
            assert_near(&ours["difference"], field, number(&ours, field) - number(&theirs, field), 0.0);
        }
    }
}

#[test]
fn a_curve_has_evals_figures_and_reads_back_as_points() {
    let sandbox = Sandbox::new();
    let whole = sandbox.json("eval --preset paper-2 --curve --snr 15");
    let point = items(&whole["curve"]).iter().find(|point| point["snr_db"] == 15.0).unwrap();
    for metric in Metric::ALL {
        assert_eq!(number(point, metric.name()), number(&whole, metric.name()));
    }
    for axis in Axis::ALL {
        let run = sandbox.run(&format!("eval --preset paper-2 --curve --x-axis {} --csv", axis.name()));
        let points = read_points(run.text().as_bytes()).unwrap();
        assert_eq!((points.axis, points.series.len()), (axis, 4));
        let expected = (axis.at_snr(15.0, number(&whole, "rate")), number(&whole, "fer"));
        assert!(points.series[0].points.contains(&expected), "{axis:?}");
    }
}

#[test]
fn a_list_gives_evals_figures_and_its_output_reads_back() {
    let sandbox = Sandbox::new();
    let list = "\u{feff}Candidates\r\n\r\nLabel;M;N;T;m;n;b;t;J;Type;link_ber\r\n\
                =cmd();10;544;15;544;57;6;1;2;MLC;1,5E-05\r\nKP4;;544;15;;;;;;;\r\n";
    fs::write(sandbox.path("list.csv"), list).unwrap();
    let listed = sandbox.json("eval --from list.csv");
    for (row, flags) in items(&listed).iter().zip(["paper-2 --link-ber 1.5e-5", "kp4"]) {
        let mut row = row.clone();
        row.as_object_mut().unwrap().remove("label");
        assert_eq!(row, sandbox.json(&format!("eval --preset {flags}")));
    }
    assert_eq!(sandbox.json("eval --from list.csv --link-ber 0")[0]["link_ber"], 0.0);

    let csv = sandbox.run("eval --from list.csv --csv");
    assert_mentions(csv.text(), &["\n'=cmd(),mlc,10,544,"]);
    fs::write(sandbox.path("again.csv"), csv.text()).unwrap();
    assert_eq!(sandbox.json("eval --from again.csv"), listed);
    assert_eq!(listed[0]["label"], "=cmd()");
}

#[test]
fn a_bad_list_is_refused_with_its_row() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("list.csv"), "N,T,target_fer\n544,15,\n\n20,15,").unwrap();
    sandbox.run("eval --from list.csv").assert_refused(&["list.csv", "row 4", "2T < N"]);
    fs::write(sandbox.path("list.csv"), "N,T,target_fer\n544,15,0.9").unwrap();
    sandbox.run("eval --from list.csv").assert_refused(&["row 2", "out of range"]);
    sandbox.run("eval --from absent.csv").assert_refused(&["absent.csv"]);
    sandbox.run("eval --from /dev/zero").assert_refused(&["4 MB"]);
}

#[test]
fn a_measured_ber_puts_every_design_on_one_line() {
    let sandbox = Sandbox::new();
    let eval = |flags: &str| sandbox.json(&format!("eval kp4 --isi 0.5 --pre-fec-ber 2.8e-4 {flags}"));
    let line_db = number(&eval(""), "snr_db");
    for (transceiver, margin_db) in [("", 0.03), ("--precode", -0.08), ("--receiver mlse", 0.92)] {
        let report = eval(&format!("{transceiver} --measured-with kp4"));
        assert_near(&report, "snr_db", line_db, 1e-9);
        assert_near(&report, "margin_db", margin_db, 0.03);
    }
    let [own, named] = ["--receiver mlse", "--measured-with kp4,MLSE"].map(eval);
    assert_near(&named, "snr_db", number(&own, "snr_db"), 0.02);
    assert!(number(&named, "line_ber") > 2.0 * 2.8e-4 && named["measured_with"] == "kp4, MLSE");
    assert_eq!(own["baseline_transceiver"], "DFE");

    std::fs::write(sandbox.path("two.csv"), "preset,precode\nkp4,false\nkp4,true\n").unwrap();
    let list =
        |flags| sandbox.run(&format!("eval --from two.csv --isi 0.5 --pre-fec-ber 2.8e-4 {flags}")).out;
    assert!(list("").contains("different lines") && !list("--measured-with kp4").contains("different lines"));
}

#[test]
fn a_link_that_costs_snr_shows_no_more_coding_gain() {
    let sandbox = Sandbox::new();
    let ideal = number(&sandbox.json("eval kp4"), "net_coding_gain_db");
    for link in ["--burst 0.75", "--isi 0.5", "--precode", "--isi 1 --precode --pcs-codewords 1"] {
        let report = sandbox.json(&format!("eval kp4 {link}"));
        assert!(
            number(&report, "penalty_db") > 0.0 && number(&report, "net_coding_gain_db") < ideal,
            "{link}"
        );
    }
}

#[test]
fn an_ethernet_rate_includes_its_transcoding() {
    assert_near(&Sandbox::new().json("eval kp4 --payload-gbps 200GbE"), "baud_gbd", 106.25, 1e-9);
}
