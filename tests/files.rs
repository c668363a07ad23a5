//! Users' files on the command line. The model's own tests read every sample in `files/`.

use std::fs;

use serde_json::Value;

use crate::support::{Sandbox, assert_mentions, assert_near, items, number};

/// A sandbox with these samples in it, under their own names.
fn with_samples(paths: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for path in paths {
        let sample = format!("{}/../tests/files/{path}", env!("CARGO_MANIFEST_DIR"));
        fs::copy(sample, sandbox.path(path.split_once('/').unwrap().1)).unwrap();
    }
    sandbox
}

fn unlabelled(rows: Value) -> Value {
    let mut rows = items(&rows).to_vec();
    rows.iter_mut().for_each(|row| drop(row.as_object_mut().unwrap().remove("label")));
    rows.into()
}

#[test]
fn a_row_is_evaluated_as_its_flags_would_be() {
    let sandbox = with_samples(&["designs/target-ber.csv"]);
    assert_eq!(
        unlabelled(sandbox.json("eval --from target-ber.csv"))[0],
        sandbox.json("eval kp4 --target-ber 1e-15")
    );
    assert_eq!(sandbox.json("eval --from target-ber.csv --target-cer 1e-9")[0]["target_metric"], "cer");

    let list = "Code | Target FLR | isi | Precoding | X | Eb/N0 (dB) | Payload | baseline\n\
                RS(544,514) | 6e-11 | 0.8 | yes | 2 | 13 | 1.6T | kr4";
    fs::write(sandbox.path("list.md"), list).unwrap();
    let flags = "--target-flr 6e-11 --isi 0.8 --precode --pcs-codewords 2 --ebn0 13 --payload-gbps 1600";
    assert_eq!(
        unlabelled(sandbox.json("eval --from list.md"))[0],
        sandbox.json(&format!("eval kp4 {flags} --baseline kr4"))
    );
    assert_mentions(sandbox.run("eval --from list.md").text(), &["post-cursor 0.8", "precoded", "Margin"]);
}

#[test]
fn the_csv_and_json_of_each_command_read_back_to_the_same_figures() {
    let sandbox = Sandbox::new();
    for command in [
        "eval 802.3dj --target-flr 6e-11 --pcs-codewords 2 --link-ber 2e-5 --payload-gbps 200 --snr 15.5",
        "eval kp4 --target-ber 1e-15 --burst 0.75 --precode --baseline kr4",
        "eval paper-2 --target-ber 1e-15 --baseline 802.3dj",
        "search --rate 0.88 --max-latency 6000",
        "choose --max-overhead 12.5 --max-latency 6000 --target-flr 6e-11",
    ] {
        let printed = sandbox.json(command);
        fs::write(sandbox.path("printed.csv"), sandbox.run(&format!("{command} --csv")).text()).unwrap();
        fs::write(sandbox.path("printed.json"), printed.to_string()).unwrap();
        let expected = if printed.is_array() { printed } else { vec![printed].into() };
        let expected: Value = items(&expected).iter().map(crate::choose::without_picks).collect();
        assert!(!items(&expected).is_empty(), "{command}");
        for file in ["printed.csv", "printed.json"] {
            assert_eq!(
                unlabelled(sandbox.json(&format!("eval --from {file}"))),
                expected,
                "{command}: {file}"
            );
        }
    }
}

#[test]
fn the_json_of_a_curve_reads_back_as_its_design_and_as_points() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("curve.json"), sandbox.run("eval kr4 --snr 18 --curve --json").text()).unwrap();
    assert_eq!(unlabelled(sandbox.json("eval --from curve.json"))[0], sandbox.json("eval kr4 --snr 18"));

    let result = sandbox.json("eval kr4 --points curve.json");
    let as_csv = sandbox.run("eval kr4 --curve --csv");
    fs::write(sandbox.path("curve.csv"), as_csv.text()).unwrap();
    assert_eq!(result["points"], sandbox.json("eval kr4 --points curve.csv")["points"]);
    fs::write(sandbox.path("points.json"), result.to_string()).unwrap();
    assert_eq!(result["points"], sandbox.json("eval kr4 --points points.json")["points"]);
}

#[test]
fn what_a_list_would_misread_is_refused_and_a_guess_goes_with_the_result() {
    let sandbox =
        with_samples(&["designs/inner-in-words.csv", "designs/K-contradicts.csv", "designs/ieee-nktm.csv"]);
    sandbox.run("eval --from inner-in-words.csv").assert_refused(&["row 2", "scheme is missing"]);
    sandbox.run("eval --from K-contradicts.csv").assert_refused(&["row 2", "K = 520 needs T = 12"]);
    fs::write(sandbox.path("owner.csv"), "preset,owner\nkp4,me").unwrap();
    for (file, note) in [("ieee-nktm.csv", "n, k, t and m"), ("owner.csv", "were not read")] {
        for format in ["", "--json", "--csv"] {
            assert_mentions(sandbox.run(&format!("eval --from {file} {format}")).text(), &[note]);
        }
    }
}

#[test]
fn a_curve_that_is_moved_by_half_a_decibel_has_that_offset() {
    let sandbox = Sandbox::new();
    for (design, axis) in [("802.3dj --link-ber 1e-5", "snr"), ("paper-2", "ebn0"), ("kp4 --isi 0.8", "esn0")]
    {
        let curve = sandbox.json(&format!("eval {design} --curve --x-axis {axis}"));
        let steep = |point: &&Value| (1e-14..1e-3).contains(&number(point, "fer"));
        let rows = items(&curve["curve"]).iter().filter(steep).step_by(4).map(|point| {
            format!("{} {} {}\n", number(point, &format!("{axis}_db")) + 0.5, point["flr"], point["ber"])
        });
        fs::write(sandbox.path("lab.txt"), rows.collect::<String>()).unwrap();
        let result = sandbox.json(&format!("eval {design} --points lab.txt --columns {axis}_db,flr,ber"));
        assert!(items(&result["points"]).len() >= 4);
        items(&result["points"]).iter().for_each(|point| assert_near(point, "offset_db", 0.5, 1e-4));
    }
}

#[test]
fn a_point_has_the_models_value_and_says_why_it_has_no_offset() {
    let sandbox = Sandbox::new();
    let model = sandbox.json("eval kp4 --isi 0.5 --snr 17.5");
    let file = format!("pre_fec_ber,fer\n{0},{1}\n{0},1\n1e-3,NaN", model["line_ber"], model["fer"]);
    fs::write(sandbox.path("lab.csv"), file).unwrap();
    let result = sandbox.json("eval kp4 --isi 0.5 --points lab.csv");
    let [on_curve, saturated] = items(&result["points"]) else { panic!("{result}") };
    assert_near(on_curve, "snr_db", 17.5, 1e-6);
    assert_near(on_curve, "offset_db", 0.0, 1e-4);
    assert_near(on_curve, "estimate", number(&model, "fer"), 1e-4 * number(&model, "fer"));
    assert!(saturated["offset_db"].is_null() && saturated["note"].is_string());
    for format in ["", "--json", "--csv"] {
        assert_mentions(
            sandbox.run(&format!("eval kp4 --points lab.csv {format}")).text(),
            &["row 4: a value is missing"],
        );
    }
}

#[test]
fn columns_that_the_file_does_not_name_are_listed() {
    let sandbox = with_samples(&["points/wide-curves.csv"]);
    sandbox.run("eval kp4 --points wide-curves.csv").assert_refused(&["2 \"KP4, (n=544)\"", "--columns"]);
    let result = sandbox.json("eval kp4 --points wide-curves.csv --columns ebn0_db,-,ber");
    assert_eq!(
        items(&result["points"]).iter().map(|point| number(point, "value")).collect::<Vec<_>>(),
        [4e-4, 2e-5]
    );
    sandbox.run("eval kp4 --columns snr_db,fer").assert_refused(&["--points"]);
}
