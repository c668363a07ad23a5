//! The data folder: crashes, sharing, bad disks and bad files.

use std::{fs, process::Stdio};

use rusqlite::{Connection, OpenFlags};
use serde_json::Value;

use crate::support::{Run, Sandbox, Server, assert_mentions, unshipped, wait_until};

fn eval(field_bits: u32) -> String {
    format!("eval {} --json", unshipped(field_bits).1)
}

fn stored_keys(sandbox: &Sandbox) -> Vec<String> {
    let connection = Connection::open(sandbox.database()).unwrap();
    let mut statement = connection.prepare("SELECT key FROM results ORDER BY key").unwrap();
    statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

/// Asserts that a run gives what `earlier` gave, and warns with these words or not at all.
#[track_caller]
fn assert_same(run: &Run, earlier: &Run, warning: &[&str]) {
    assert_eq!(run.text(), earlier.text());
    assert_eq!(run.err.lines().count(), usize::from(!warning.is_empty()), "{}", run.err);
    assert_mentions(&run.err, warning);
}

#[test]
fn kill_9_during_a_write_loses_no_finished_table() {
    let sandbox = Sandbox::new();
    let finished = sandbox.run(&eval(6));
    let journal = sandbox.path("data/fec-explorer.sqlite-journal");

    // A reader's lock holds the writer inside its transaction.
    let reader = Connection::open(sandbox.database()).unwrap();
    reader.execute_batch("BEGIN").unwrap();
    reader.query_row("SELECT count(*) FROM results", [], |_| Ok(())).unwrap();
    let mut writer = sandbox.command(&eval(7)).stdout(Stdio::null()).spawn().unwrap();
    wait_until(|| journal.exists());
    writer.kill().unwrap();
    assert_eq!(writer.wait().unwrap().code(), None);
    drop(reader);
    assert_eq!(stored_keys(&sandbox), [unshipped(6).0]);

    // The kernel kills this one part-way through the file's last page.
    let before = fs::read(sandbox.database()).unwrap();
    let limit = format!("ulimit -c 0 -f {}", before.len() / 1024 - 8);
    assert_eq!(sandbox.command_after(&limit, &eval(7)).output().unwrap().status.code(), None);
    assert!(journal.exists() && fs::read(sandbox.database()).unwrap() != before, "the write was torn");
    assert_same(&sandbox.run(&eval(6)), &finished, &[]);
    assert!(fs::read(sandbox.database()).unwrap() == before, "it was rolled back, and nothing recomputed");
}

#[test]
fn processes_share_a_data_folder() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let start =
        |bits| sandbox.command(&eval(bits)).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let runs = [6, 6, 7].map(start).map(|process| Run::from(process.wait_with_output().unwrap()));
    assert_same(&runs[1], &runs[0], &[]);
    assert!(runs.iter().all(|run| run.code == Some(0) && run.err.is_empty()), "{runs:?}");
    assert_eq!(stored_keys(&sandbox), [unshipped(6).0, unshipped(7).0]);
    assert_eq!(server.get(&format!("tables/{}", unshipped(7).0)).status, 200);
    assert!(!server.log().contains("job ended"), "the server found the other process's table");
}

#[test]
fn a_full_disk_or_a_folder_that_cannot_be_written_gives_results_with_a_warning() {
    let sound = Sandbox::new().run(&eval(6));
    let full = Sandbox::new().command_after("trap '' XFSZ; ulimit -f 0", &eval(6)).output().unwrap();
    assert_same(&full.into(), &sound, &["warning:", "free space", "not kept"]);

    // Permissions would not stop root; a file in the folder's place stops everyone.
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("data"), "").unwrap();
    assert_same(&sandbox.run(&eval(6)), &sound, &["warning:", "permissions", "--data-dir"]);
    let server = sandbox.serve();
    for _ in 0..2 {
        assert_eq!(server.get(&format!("tables/{}", unshipped(6).0)).status, 200);
    }
    assert_eq!(server.log().matches("job ended").count(), 1, "it is kept in memory");
    wait_until(|| status(&server) == "degraded");
}

#[test]
fn a_corrupt_or_newer_file_is_reported_and_never_overwritten() {
    let sandbox = Sandbox::new();
    let sound = sandbox.run(&eval(6));
    let file = fs::read(sandbox.database()).unwrap();
    let changed = |sql| {
        fs::write(sandbox.database(), &file).unwrap();
        Connection::open(sandbox.database()).unwrap().execute_batch(sql).unwrap();
        fs::read(sandbox.database()).unwrap()
    };
    for (bytes, words) in [
        (b"my notes".to_vec(), ["corrupt", "move it away"]),
        (b"\n".to_vec(), ["corrupt", "move it away"]),
        (file[..file.len() / 2].to_vec(), ["corrupt", "move it away"]),
        (changed("UPDATE results SET bytes = substr(bytes, 2)"), ["corrupt", "checksum"]),
        (changed("PRAGMA user_version = 99"), ["format version 99", "upgrade"]),
        (changed("UPDATE meta SET value = 99"), ["model version 99", "upgrade"]),
    ] {
        fs::write(sandbox.database(), &bytes).unwrap();
        assert_same(&sandbox.run(&eval(6)), &sound, &words);
        assert!(fs::read(sandbox.database()).unwrap() == bytes, "{words:?}");
    }
}

#[test]
fn a_table_of_an_older_model_is_computed_again() {
    let sandbox = Sandbox::new();
    sandbox.run(&eval(6)).text();
    let sql = "UPDATE results SET model_version = model_version - 1; UPDATE meta SET value = value - 1";
    Connection::open(sandbox.database()).unwrap().execute_batch(sql).unwrap();
    let server = sandbox.serve();
    assert_eq!(server.get(&format!("tables/{}", unshipped(6).0)).status, 200);
    assert_mentions(&server.log(), &["job ended"]);
    assert_eq!(server.get("health").json()["status"], "ok");
}

fn is_stored(sandbox: &Sandbox, field_bits: u32) -> bool {
    let Ok(file) = Connection::open_with_flags(sandbox.database(), OpenFlags::SQLITE_OPEN_READ_ONLY) else {
        return false;
    };
    file.query_row("SELECT 1 FROM results WHERE key = ?", [unshipped(field_bits).0], |_| Ok(())).is_ok()
}

fn fetch_table(server: &Server, field_bits: u32) {
    assert_eq!(server.get(&format!("tables/{}", unshipped(field_bits).0)).status, 200);
}

fn status(server: &Server) -> Value {
    server.get("health").json()["status"].take()
}

#[test]
fn a_running_server_saves_again_once_its_file_is_deleted() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("data")).unwrap();
    fs::write(sandbox.database(), "my notes").unwrap();
    let server = sandbox.serve();
    assert_eq!(status(&server), "degraded");
    fetch_table(&server, 6);
    fs::remove_file(sandbox.database()).unwrap();
    // While the new file is being made, the trouble is not over yet.
    wait_until(|| status(&server) == "ok");
    wait_until(|| is_stored(&sandbox, 6) && server.log().contains("results are kept in"));

    fs::remove_dir_all(sandbox.path("data")).unwrap();
    fetch_table(&server, 7);
    wait_until(|| is_stored(&sandbox, 7));
    assert_eq!(status(&server), "ok");
    assert_eq!(server.log().matches("WARN").count(), 1, "{}", server.log());
}

#[test]
fn no_answer_waits_for_the_lock_of_another_process() {
    let sandbox = Sandbox::new();
    sandbox.run(&eval(6)).text();
    let mut server = sandbox.serve();
    let other = Connection::open(sandbox.database()).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    fetch_table(&server, 7);
    fetch_table(&server, 6);
    assert_eq!(server.get("fronts/0.88-kp4").status, 200);
    assert_eq!(status(&server), "ok", "all of this came before the write gave up");
    assert_eq!(server.log().matches("job ended").count(), 1, "the stored table was read");

    other.execute_batch("COMMIT; BEGIN EXCLUSIVE").unwrap();
    let merged = Run::from(sandbox.command_after("exec 2>&1", &eval(6)).output().unwrap());
    let (answer, warning) = merged.text().split_once("warning:").unwrap();
    assert!(serde_json::from_str::<Value>(answer).is_ok(), "the answer comes first: {merged:?}");
    assert_mentions(warning, &["locked by another process"]);
    wait_until(|| status(&server) == "degraded");

    other.execute_batch("COMMIT").unwrap();
    assert_eq!(server.stop("TERM").code(), Some(0));
    assert!(is_stored(&sandbox, 7), "what waited in memory was saved");
}

#[test]
fn what_is_shipped_never_touches_the_file() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("data")).unwrap();
    fs::write(sandbox.database(), "reading this would give a warning").unwrap();
    for arguments in ["eval --preset kp4", "eval --preset 802.3dj", "search --outer kp4 --max-latency 20000"]
    {
        let run = sandbox.run(arguments);
        assert!(run.code == Some(0) && !run.err.contains("warning"), "{run:?}");
    }
}
