//! The two promises: what was written against a release keeps working, and what it stored opens whole.
//!
//! Each folder in `released/` holds one release's answers and a data file that it wrote. To add the folder of
//! a new release, run `cargo test --test outside record_this_release -- --ignored` on it.

mod answer;
mod model;

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use serde_json::{Value, json};

use self::answer::{User, differences, thinned};
use crate::support::Sandbox;

/// Calls whose results are kept in the data folder: a table that is not shipped, and a search of one's own.
const STORING: [&str; 4] = [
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

/// Makes the recorded calls that start with one of `starts` again, and compares the answers.
fn replay(user: &User, file: &Path, starts: &[&str]) {
    let (mut found, mut calls) = (Vec::new(), 0);
    for line in fs::read_to_string(file).unwrap().lines() {
        let (call, recorded): (String, Value) = serde_json::from_str(line).unwrap();
        if starts.iter().any(|start| call.starts_with(start)) {
            calls += 1;
            let changes = differences(&call, &recorded, &user.call(&call));
            found.extend(changes.into_iter().take(5).map(|change| format!("{call}: {change}")));
        }
    }
    assert!(calls > 0 && found.is_empty(), "{} no longer holds:\n{}", file.display(), found.join("\n"));
}

fn replay_answers(starts: &[&str]) {
    for release in releases() {
        replay(&User::new(Sandbox::new()), &release.join("answers.jsonl"), starts);
    }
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
fn audit_answers_as_released() {
    replay_answers(&["audit"]);
}

#[test]
fn the_routes_answer_as_released() {
    replay_answers(&["GET", "POST", "DELETE"]);
}

#[test]
fn a_released_data_file_opens_whole() {
    for release in releases() {
        let sandbox = Sandbox::new();
        let database = sandbox.database();
        fs::create_dir(sandbox.path("data")).unwrap();
        let mut packed = GzDecoder::new(File::open(release.join(DATA_FILE)).unwrap());
        io::copy(&mut packed, &mut File::create(&database).unwrap()).unwrap();
        let before = fs::read(&database).unwrap();
        let user = User::new(sandbox);
        replay(&user, &release.join("stored.jsonl"), &[""]);
        assert_eq!(user.call("GET health")["body"]["status"], "ok");
        drop(user.server);
        assert!(fs::read(&database).unwrap() == before, "a stored result was computed and written again");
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
