use std::fs;

use fec_model::weights::MODEL_VERSION;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::{TempDir, tempdir};

use super::*;

fn store(folder: &TempDir) -> Store {
    Store::with_shipped(&[], folder.path(), CAP_BYTES).unwrap()
}

fn get(store: &Store, key: &str) -> Option<Vec<u8>> {
    store.get(Kind::Table, key, |bytes| Some(bytes.to_vec())).unwrap()
}

/// A folder whose database holds the table `a`, and was then changed by `sql`.
fn tampered(sql: &str) -> TempDir {
    let folder = tempdir().unwrap();
    let mut database = Database::open(&folder.path().join(FILE_NAME)).unwrap();
    database.write(&[(Kind::Table, "a", b"first")], &[("seed", "7")]).unwrap();
    database.tamper(sql);
    folder
}

fn contents(folder: &TempDir) -> Vec<u8> {
    fs::read(folder.path().join(FILE_NAME)).unwrap()
}

#[test]
fn results_outlive_the_store_and_keys_stay_text() {
    let folder = tempdir().unwrap();
    let key = "'); DROP TABLE results; --";
    assert_eq!(get(&store(&folder), key), None);
    assert!(!folder.path().join(FILE_NAME).exists());
    store(&folder).put(Kind::Table, key, b"kept").unwrap();
    store(&folder).put(Kind::Front, key, b"another kind").unwrap();
    assert_eq!(get(&store(&folder), key).unwrap(), b"kept");
}

#[test]
fn shipped_results_come_first() {
    let image = contents(&tampered("")).leak();
    let folder = tempdir().unwrap();
    let store = Store::with_shipped(image, folder.path(), CAP_BYTES).unwrap();
    store.put(Kind::Table, "a", b"mine").unwrap();
    assert_eq!(get(&store, "a").unwrap(), b"first");
    assert_eq!(store.shipped(|database| database.meta("seed")).unwrap().unwrap(), "7");
}

#[test]
fn the_oldest_results_make_room() {
    let folder = tempdir().unwrap();
    let capped = || Store::with_shipped(&[], folder.path(), 100_000).unwrap();
    for index in 0..60 {
        capped().put(Kind::Table, &index.to_string(), &[0; 10_000]).unwrap();
    }
    for index in 0..60 {
        assert_eq!(get(&capped(), &index.to_string()).is_some(), index >= 50, "{index}");
    }
    assert!(contents(&folder).len() < 400_000, "freed pages are used again");
}

#[test]
fn an_older_model_is_not_served_and_is_replaced() {
    let older = MODEL_VERSION - 1;
    let folder = tampered(&format!(
        "UPDATE results SET model_version = {older};
         UPDATE meta SET value = {older} WHERE key = 'model_version'"
    ));
    let store = store(&folder);
    assert_eq!(get(&store, "a"), None);
    store.put(Kind::Table, "b", b"current").unwrap();
    store.saver.finish();
    assert!(store.is_healthy());
    let database = Database::open(&folder.path().join(FILE_NAME)).unwrap();
    assert_eq!(database.keys(Kind::Table).unwrap(), ["b"]);
    assert_eq!(database.meta("seed").unwrap(), None);
}

#[test]
fn a_refused_file_is_left_as_it_was() {
    for sql in [
        "PRAGMA user_version = 2",
        "PRAGMA application_id = 1",
        "UPDATE meta SET value = value + 1 WHERE key = 'model_version'",
        "UPDATE results SET bytes = x'00'",
        "DROP TABLE results",
    ] {
        let folder = tampered(sql);
        let before = contents(&folder);
        let store = store(&folder);
        assert_eq!(get(&store, "a"), None, "{sql}");
        store.put(Kind::Table, "a", b"again").unwrap();
        store.saver.finish();
        assert_eq!(get(&store, "a").unwrap(), b"again");
        assert!(!store.is_healthy() && contents(&folder) == before, "{sql}");
    }
}

#[test]
fn what_cannot_be_saved_stays_in_memory_up_to_the_cap() {
    let folder = tampered("PRAGMA user_version = 2");
    let store = Store::with_shipped(&[], folder.path(), 25).unwrap();
    for key in ["a", "b", "c"] {
        store.put(Kind::Table, key, &[1; 10]).unwrap();
    }
    assert_eq!(store.keys(Kind::Table).unwrap(), HashSet::from(["b".into(), "c".into()]));
}

#[test]
fn a_kind_from_a_later_release_is_passed_over_and_kept() {
    let folder = tampered("INSERT INTO results SELECT 9, 'later', key, model_version, 0, bytes FROM results");
    let store = store(&folder);
    store.put(Kind::Sample, "a", b"sampled").unwrap();
    store.saver.finish();
    assert!(store.is_healthy() && get(&store, "a").unwrap() == b"first");
    let file = rusqlite::Connection::open(folder.path().join(FILE_NAME)).unwrap();
    let kinds = file.query_row("SELECT group_concat(kind ORDER BY id) FROM results", [], |row| row.get(0));
    assert_eq!(kinds, Ok("table,later,sample2".to_owned()));
}

#[test]
fn a_result_in_a_later_format_is_passed_over_and_kept() {
    let folder = tempdir().unwrap();
    store(&folder).put(Kind::Table, "a", b"FEW2 later").unwrap();
    let store = store(&folder);
    let ours =
        |key| store.get(Kind::Table, key, |bytes| bytes.strip_prefix(b"FEW1").map(<[u8]>::to_vec)).unwrap();
    assert_eq!(ours("a"), None);
    for key in ["a", "b"] {
        store.put(Kind::Table, key, b"FEW1 ours").unwrap();
    }
    store.saver.finish();
    assert!(store.is_healthy() && ours("a").unwrap() == b" ours");
    let database = Database::open(&folder.path().join(FILE_NAME)).unwrap();
    let saved = ["a", "b"].map(|key| database.get(Kind::Table, key).unwrap().unwrap());
    assert_eq!(saved, [&b"FEW2 later"[..], b"FEW1 ours"]);
}

#[test]
fn an_abandoned_journal_rolls_back_its_own_file_and_spares_another() {
    // With a cache of two pages, a write reaches the file before its commit. A copy of both files is then what a kill leaves.
    let (writing, journal) = (tampered(""), format!("{FILE_NAME}-journal"));
    let mut database = Database::open(&writing.path().join(FILE_NAME)).unwrap();
    database.write(&[(Kind::Table, "large", &[7; 300_000])], &[]).unwrap();
    database.tamper("PRAGMA cache_size = 2; BEGIN; UPDATE results SET bytes = zeroblob(length(bytes))");
    let killed = |image: Vec<u8>| {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(FILE_NAME), image).unwrap();
        fs::copy(writing.path().join(&journal), folder.path().join(&journal)).unwrap();
        folder
    };
    let own = killed(contents(&writing));
    assert_eq!(get(&store(&own), "large").unwrap(), [7; 300_000]);
    assert_ne!(contents(&own), contents(&writing), "the write had reached the file");

    let other = tempdir().unwrap();
    store(&other).put(Kind::Table, "theirs", &[9; 100_000]).unwrap();
    let replaced = killed(contents(&other));
    assert_eq!(get(&store(&replaced), "theirs").unwrap(), [9; 100_000]);
    assert!(contents(&replaced) == contents(&other) && !replaced.path().join(&journal).exists());
}

#[test]
fn random_damage_never_yields_other_bytes() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let folder = tempdir().unwrap();
    for index in 0..40 {
        store(&folder).put(Kind::Table, &index.to_string(), &[index; 1500]).unwrap();
    }
    let sound = contents(&folder);
    let used: Vec<_> = (0..sound.len()).filter(|&at| sound[at] != 0).collect();
    let mut noticed = 0;
    for _ in 0..200 {
        let mut damaged = sound.clone();
        damaged[random.random_range(0..200)] = random.random();
        for _ in 0..random.random_range(0..30) {
            damaged[used[random.random_range(0..used.len())]] = random.random();
        }
        fs::write(folder.path().join(FILE_NAME), damaged).unwrap();
        let store = store(&folder);
        for index in 0..40 {
            assert!(get(&store, &index.to_string()).is_none_or(|bytes| bytes == [index; 1500]));
        }
        store.check();
        noticed += u32::from(!store.is_healthy());
    }
    assert!(noticed > 150, "{noticed}");
}

#[test]
fn small_blobs_pack_tightly() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let blobs: Vec<_> = (0..2000)
        .map(|index| (format!("mlc-n{index}-b11-t1-j2"), vec![1; random.random_range(1000..2000)]))
        .collect();
    let rows: Vec<_> = blobs.iter().map(|(key, bytes)| (Kind::Table, &**key, &**bytes)).collect();
    let folder = tempdir().unwrap();
    let mut database = Database::open(&folder.path().join(FILE_NAME)).unwrap();
    database.write(&rows, &[]).unwrap();
    database.compact().unwrap();
    let payload: usize = blobs.iter().map(|(_, bytes)| bytes.len()).sum();
    assert!(contents(&folder).len() < payload * 115 / 100);
}
