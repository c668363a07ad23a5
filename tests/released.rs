//! The two promises: what was written against a release keeps working, and what it stored opens whole.
//!
//! Each folder in `released/` holds one release's answers and a data file that it wrote. To add the folder of
//! a new release, run `cargo test --test outside record_this_release -- --ignored` on it. Two releases
//! reported version 0.1.0, so the later one's folder has its commit in its name.

mod answer;
mod model;
mod model_cfce706;

use std::{
    collections::HashMap,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use serde_json::{Value, json};

use self::answer::{User, differences, thinned};
use crate::support::{Sandbox, assert_near};

/// Calls whose results are kept in the data folder: a table that is not shipped, samples, and a search of one's own.
const STORING: [&str; 7] = [
    "eval 802.3dj --isi 0.5 --interleave 8 --snr 16.2 --json",
    "eval 802.3dj --isi 0.5 --receiver mlse --json",
    "GET samples/mlc-n68-b7-t1-j6_12x544x10_gray_isi0.5_i8",
    "eval --scheme mlc -N 100 -T 10 -n 12 -b 6 -t 1 -J 0 --json",
    "GET tables/mlc-n12-b6-t1-j0",
    "search --rate 0.9 --outer kp4 --max-t 1 --max-J 2 --max-latency 30000 --link-ber 4e-5 --json",
    r#"POST searches {"rate":0.9,"outer":"kp4","max_t":1,"max_J":2,"max_latency":30000,"link_ber":4e-5}"#,
];

const DATA_FILE: &str = "fec-explorer.sqlite.gz";

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released")
}

fn releases() -> Vec<PathBuf> {
    let entries = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    let releases: Vec<_> = entries.filter(|path| path.is_dir()).collect();
    assert!(!releases.is_empty());
    releases
}

/// Compares the recorded calls that start with one of `starts` with what `answer` gives for them today.
/// Returns how many there were.
fn replay(file: &Path, starts: &[&str], mut answer: impl FnMut(&str) -> Value) -> usize {
    let (mut found, mut calls) = (Vec::new(), 0);
    for line in fs::read_to_string(file).unwrap().lines() {
        let (call, recorded): (String, Value) = serde_json::from_str(line).unwrap();
        if starts.iter().any(|start| call.starts_with(start)) {
            calls += 1;
            let changes = differences(&call, &recorded, &answer(&call));
            found.extend(changes.into_iter().take(5).map(|change| format!("{call}: {change}")));
        }
    }
    assert!(found.is_empty(), "{} no longer holds:\n{}", file.display(), found.join("\n"));
    calls
}

fn replay_answers(starts: &[&str]) {
    let user = User::new(Sandbox::new());
    // A call that several releases recorded is made once.
    let mut answers = HashMap::new();
    let mut answer = |call: &str| answers.entry(call.to_owned()).or_insert_with(|| user.call(call)).clone();
    let files = releases().into_iter().map(|release| release.join("answers.jsonl"));
    let calls = files.map(|file| replay(&file, starts, &mut answer));
    assert!(calls.sum::<usize>() > 0);
}

#[test]
fn eval_answers_as_released() {
    replay_answers(&["eval"]);
}

#[test]
fn the_other_commands_answer_as_released() {
    replay_answers(&["search", "weights", "simulate", "paper", "precompute", "serve", "export-site"]);
}

#[test]
fn choose_answers_as_released() {
    replay_answers(&["choose"]);
}

#[test]
fn audit_answers_as_released() {
    replay_answers(&["audit"]);
}

#[test]
fn the_routes_answer_as_released() {
    replay_answers(&["GET", "POST", "DELETE"]);
}

fn with_data_file(packed: &Path) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("data")).unwrap();
    let mut packed = GzDecoder::new(File::open(packed).unwrap());
    io::copy(&mut packed, &mut File::create(sandbox.database()).unwrap()).unwrap();
    sandbox
}

#[test]
fn a_released_data_file_opens_whole() {
    for release in releases() {
        let sandbox = with_data_file(&release.join(DATA_FILE));
        let database = sandbox.database();
        let before = fs::read(&database).unwrap();
        let user = User::new(sandbox);
        assert!(replay(&release.join("stored.jsonl"), &[""], |call| user.call(call)) > 0);
        assert_eq!(user.call("GET health")["body"]["status"], "ok");
        drop(user.server);
        assert!(fs::read(&database).unwrap() == before, "a stored result was computed and written again");
    }
}

/// That release took all outer words as alike, and missed the rarest errors behind an MLSE.
#[test]
fn a_stored_sample_that_was_wrong_is_computed_again() {
    let sandbox = with_data_file(&folder().join("0.1.0+cfce706/wrong-samples.sqlite.gz"));
    for (design, expected) in [
        ("--scheme bicm -M 12 -N 544 -T 15 -n 121 -t 0 --llr-bits 1", 18.332),
        ("kp4 -T 1 --isi 0.001 --receiver mlse", 23.041),
    ] {
        assert_near(&sandbox.json(&format!("eval {design}")), "required_snr_db", expected, 0.04);
    }
}

#[test]
fn only_additions_and_rounding_pass_for_the_same_answer() {
    let answer = |columns, gap| json!({"columns": columns, "rows": [{"gap_db": gap, "T": 15, "fer": null}]});
    let recorded = answer(json!(["T", "gap_db"]), json!(3.0));
    let changes = |columns, gap| differences("eval", &recorded, &answer(columns, gap)).len();
    assert_eq!(changes(json!(["T", "gap_db", "new"]), json!(3.000_000_1)), 0);
    assert_eq!(changes(json!(["T", "new", "gap_db"]), json!(3.0)), 1);
    assert_eq!(changes(json!(["T", "gap_db"]), json!(3.0001)), 1);
    assert_eq!(changes(json!(["T", "gap_db"]), json!("3.0")), 1);
    assert_eq!(differences("eval", &json!({"fer": null}), &json!({})).len(), 1);
    let long = |length| Value::from_iter(0..length);
    assert_eq!(differences("search", &thinned(long(99)), &long(99)).len(), 0);
    assert_eq!(differences("search", &thinned(long(99)), &long(100)).len(), 1);
}

#[test]
#[ignore = "writes the recordings of a new release"]
fn record_this_release() {
    let release = folder().join(env!("CARGO_PKG_VERSION"));
    fs::create_dir(&release).expect("a release is recorded once");
    let record = |name: &str, calls: &[&str]| {
        let user = User::new(Sandbox::new());
        let line = |call: &&str| format!("{}\n", json!([call, thinned(user.call(call))]));
        fs::write(release.join(name), calls.iter().map(line).collect::<String>()).unwrap();
        user
    };
    record("answers.jsonl", &include_str!("released/calls.txt").lines().collect::<Vec<_>>());
    let user = record("stored.jsonl", &STORING);
    let mut packed = GzEncoder::new(File::create(release.join(DATA_FILE)).unwrap(), Compression::best());
    io::copy(&mut File::open(user.sandbox.database()).unwrap(), &mut packed).unwrap();
    packed.finish().unwrap();
}
