//! The shipped results: their accuracy, and the commands that make and check them.

use std::process::Stdio;

use fec_model::{
    paper::TABLE_II,
    search::{Family, Front, Query, RATES},
    weights::Table,
};

use crate::support::{Sandbox, items, number, wait_until};

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/fec-explorer.sqlite");

fn blobs(path: impl AsRef<std::path::Path>, kind: &str) -> rusqlite::Result<Vec<(String, Vec<u8>)>> {
    let database = rusqlite::Connection::open_with_flags(path, rusqlite::OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    let mut rows = database.prepare("SELECT key, bytes FROM results WHERE kind = ? ORDER BY key")?;
    rows.query_map([kind], |row| row.try_into())?.collect()
}

#[test]
fn every_table_and_front_is_there_within_25_mb() {
    assert!(std::fs::metadata(FILE).unwrap().len() <= 25_000_000);
    let tables = blobs(FILE, "table").unwrap();
    let space = Query::whole_space();
    assert_eq!(tables.len(), 9358);
    for (key, bytes) in &tables {
        let code = Table::from_bytes(bytes).unwrap().code();
        assert!(code.key() == *key && space.covers(code));
    }
    let fronts = blobs(FILE, "front").unwrap();
    assert_eq!(fronts.len(), RATES.len() * Family::ALL.len());
    for (key, bytes) in fronts {
        let front = Front::from_bytes(&bytes).unwrap();
        assert_eq!(front.query.shipped().map(|(rate, family)| family.key(rate)), Some(key.clone()));
        assert!(!front.incomplete && !front.members.is_empty(), "{key}");
        assert!(front.members.iter().all(|member| member.required_snr_std_db <= 0.01), "{key}");
    }
}

#[test]
fn the_front_matches_or_beats_each_row_of_table_ii() {
    let sandbox = Sandbox::new();
    for row in TABLE_II {
        let ours = sandbox.json(&format!("eval --preset {}", row.preset));
        let front = sandbox.json(&format!("search --rate 0.88 --max-latency {}", row.latency_bits));
        let no_worse = |member| {
            number(member, "complexity") <= number(&ours, "complexity")
                && number(member, "gap_db") <= number(&ours, "gap_db") + 0.02
        };
        assert!(items(&front).iter().any(no_worse), "{}", row.preset);
        // Row 5 prints 3.083 dB; a separate simulator gets 3.137 dB by two methods.
        let published = if row.preset == "paper-5" { 3.137 } else { row.gap_db };
        assert!((number(&ours, "gap_db") - published).abs() <= 0.03, "{}", row.preset);
    }
}

#[test]
fn a_small_audit_finds_the_error_bars_honest() {
    let audit = Sandbox::new().json("audit --designs 20");
    for (group, largest) in [(&audit["random_designs"], 0.03), (&audit["front_members"], 0.01)] {
        // With honest errors, fewer than 16 of 20 has a chance of 0.2%, and so has an RMS outside this range.
        assert!(group["compared"] == 20 && number(group, "within_two_std") >= 16.0, "{group}");
        assert!((0.54..1.51).contains(&number(group, "rms_z")), "{group}");
        assert!(number(group, "largest_std_db") <= largest, "{group}");
    }
    assert!(number(&audit["front_members"], "optimism_db") <= 0.01);
}

#[test]
fn precompute_keeps_its_tables_when_killed_and_goes_on() {
    let sandbox = Sandbox::new();
    let stored = || blobs(sandbox.path("data/precomputed.sqlite"), "table").unwrap_or_default();
    let mut before = Vec::new();
    for _ in 0..2 {
        // One thread stores after every few codes.
        let mut command = sandbox.command("precompute");
        let mut child = command.env("RAYON_NUM_THREADS", "1").stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| stored().len() > before.len());
        child.kill().unwrap();
        child.wait().unwrap();
        let after = stored();
        assert!(before.iter().all(|table| after.contains(table)));
        before = after;
    }
    sandbox.run("precompute --seed 2").assert_refused(&["--seed 1"]);
}
