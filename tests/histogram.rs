//! `histogram`, and the same in the API.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_mentions, items, number};

/// The CER of the link that the samples were drawn from.
const TRUE_CER: f64 = 7.4e-18;

fn sample(name: &str) -> String {
    format!("{}/../tests/files/histograms/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn ports(sandbox: &Sandbox, name: &str, flags: &str) -> Value {
    sandbox.json(&format!("histogram {} {flags}", sample(name)))
}

#[test]
fn one_link_projects_to_its_true_rate_from_every_form() {
    let sandbox = Sandbox::new();
    let first = &ports(&sandbox, "bins.txt", "")[0];
    assert!(
        first["label"] == "Ethernet8" && first["counts"][9] == 196 && first["words"] == 39_999_672_063_u64
    );
    for name in ["bins.txt", "bins.json", "bare.txt", "snapshots.csv", "ports.txt", "ranges.txt"] {
        let port = &ports(&sandbox, name, "")[0];
        assert!(
            port["basis"] == "projected" && port["outcome"] == "meets" && port["words"] == first["words"],
            "{port}"
        );
        assert!((number(port, "cer_low")..number(port, "cer_high")).contains(&TRUE_CER), "{port}");
        assert_eq!(port["counts"] == first["counts"], name != "ranges.txt");
    }
    assert_eq!(ports(&sandbox, "ranges.txt", "")[0]["bins"][6], json!([8, 11]));

    let matching = sandbox.json(&format!("eval {}", first["matching_link"].as_str().unwrap()));
    assert!((number(&matching, "cer") / TRUE_CER).log10().abs() < 0.3, "{matching}");
    let strict = &ports(&sandbox, "bins.txt", "--target-flr 1e-19 --pcs-codewords 2")[0];
    assert!(
        strict["outcome"] == "misses" && number(strict, "flr") == number(strict, "cer") * 17.0 / 8.0,
        "{strict}"
    );
}

#[test]
fn a_lone_word_leaves_only_the_counted_bound() {
    let port = &ports(&Sandbox::new(), "straggler.txt", "")[0];
    assert!(port["basis"] == "bound" && port["cer"].is_null() && port["outcome"] == "unknown", "{port}");
    assert_eq!(number(port, "cer_high"), 3.0 / number(port, "words"));
    assert_mentions(port["note"].as_str().unwrap(), &["bin 15", "clear the counters"]);
}

#[test]
fn the_readable_output_has_the_worst_port_first_and_our_json_reads_back() {
    let sandbox = Sandbox::new();
    let text = "port,bin0,bin1,bin2,bin3,lost\nidle,0,0,0,0,0\ngood,4000000000,5000,3,0,0\n=bad,4000000000,5000,3,0,9";
    fs::write(sandbox.path("ports.csv"), text).unwrap();
    let run = sandbox.run("histogram ports.csv");
    let places = ["=bad", "good", "idle"].map(|label| run.text().find(label).unwrap());
    assert!(places.is_sorted() && run.text().contains("no counters"), "{}", run.text());
    assert!(sandbox.run("histogram ports.csv --csv").text().contains("'=bad"));

    let printed = ports(&sandbox, "ports.txt", "");
    fs::write(sandbox.path("again.json"), printed.to_string()).unwrap();
    assert_eq!(items(&printed).len(), 3);
    assert_eq!(sandbox.json("histogram again.json"), printed);
}

#[test]
fn a_question_names_the_flag_that_answers_it() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("rows.txt"), "9000 50 1\n8000 40 2").unwrap();
    sandbox.run("histogram rows.txt").assert_refused(&["rows.txt", "--rows last|sum|ports"]);
    assert_eq!(sandbox.json("histogram rows.txt --rows sum")[0]["counts"], json!([17000, 90, 3]));
    sandbox
        .run(&format!("eval kp4 --points {}", sample("bins.txt")))
        .assert_refused(&["the command histogram"]);
    sandbox.run("histogram rows.txt --lost-words --json").assert_refused(&["--lost-words has no value"]);
}

#[test]
fn the_api_gives_what_the_command_prints() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let post =
        |query: &str, body: &str| server.send("POST", &format!("/api/v1/histograms{query}"), &[], body);
    let file = fs::read_to_string(sample("ports.txt")).unwrap();
    assert_eq!(post("?target_flr=6e-11", &file).json(), ports(&sandbox, "ports.txt", "--target-flr 6e-11"));
    assert_eq!(items(&post("", &(file + &"\n".repeat(20_000))).json()).len(), 3);
    assert_mentions(&post("", "9000 -5 1").error(400), &["negative"]);
    assert_mentions(&post("?isi=0.5", "9000 5 1").error(400), &["target_cer"]);
}
