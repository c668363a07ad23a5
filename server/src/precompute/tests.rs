use std::{cell::Cell, panic::AssertUnwindSafe};

use fec_model::report::{Conditions, Report};

use super::*;

/// Opens a run with only SPC codes at one rate, which takes seconds.
fn open(path: &Path, seed: u32) -> Result<Precomputation, Error> {
    Precomputation::open(
        path,
        seed,
        Query { rate: 0.88, max_inner_radius: 0, max_latency_bits: 20_000, ..Query::default() },
        &[0.88],
    )
}

fn contents(run: &Precomputation) -> Vec<(String, Option<Vec<u8>>)> {
    let of_kind = |kind| {
        let keys = run.with(|database| database.keys(kind)).unwrap();
        keys.into_iter().map(move |key| (key.clone(), run.with(|database| database.get(kind, &key)).unwrap()))
    };
    of_kind(Kind::Table).chain(of_kind(Kind::Front)).collect()
}

#[test]
fn a_run_broken_off_again_and_again_ends_like_an_unbroken_one() {
    let folder = tempfile::tempdir().unwrap();
    let whole = open(&folder.path().join("whole"), 5).unwrap();
    let facts = whole.run(&|_, _, _| ()).unwrap();

    let path = folder.path().join("broken");
    let mut breaks = 0;
    let finished = loop {
        let (run, stored) = (open(&path, 5).unwrap(), Cell::new(false));
        // This interrupts the run at the first report after some tables have been stored.
        let progress = |stage: &str, done, _| {
            if stored.replace(done > 0 && !stage.starts_with("Search")) {
                std::panic::resume_unwind(Box::new(()));
            }
        };
        match std::panic::catch_unwind(AssertUnwindSafe(|| run.run(&progress))) {
            Ok(result) => break (result.unwrap(), contents(&run)),
            Err(_) => breaks += 1,
        }
    };
    assert!(breaks >= 2);
    assert_eq!(finished, (facts, contents(&whole)));
    assert!(open(&path, 6).is_err_and(|error| error.to_string().contains("--seed 5")));

    let get = |kind, key: &str| whole.with(|database| database.get(kind, key)).unwrap().unwrap();
    let members = Front::from_bytes(&get(Kind::Front, "0.88-all")).unwrap().members;
    assert!(members.len() > 20);
    for member in members {
        let table = Table::from_bytes(&get(Kind::Table, &member.design.inner().unwrap().key())).unwrap();
        let report = Report::new(member.design, Some(&table), &Conditions::default()).unwrap();
        assert!(round_of(&table) > 0 && member.required_snr_std_db <= 0.01);
        assert!((report.gap_db.unwrap() - member.gap_db).abs() <= 5e-8);
    }
}
