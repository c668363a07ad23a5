//! The speed of the model: choices, searches and tables. Run it on an idle machine.
//! With the argument `choose` it times only the choices.

use std::{
    collections::HashMap,
    error::Error,
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    time::Instant,
};

use fec_model::{
    Control,
    design::{Design, InnerCode},
    estimate::Estimator,
    report::Conditions,
    search::{Family, Front, RATES, search},
    weights::{ErrorWeights, Table, count_literally},
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("{} threads", rayon::current_num_threads());
    choices()?;
    if std::env::args().any(|argument| argument == "choose") {
        return Ok(());
    }
    searches()?;
    on_demand()?;
    fast_against_literal()
}

/// The result and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// Like `timed`, on one thread, so that the seconds are CPU time.
fn on_one_core<T: Send>(work: impl FnOnce() -> T + Send) -> Result<(T, f64)> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| timed(work)))
}

/// Times whole commands with an empty data folder, so that reading the tables and printing count too.
fn choices() -> Result<()> {
    let engineer =
        "--max-latency 100ns --payload-gbps 200 --target-flr 6e-11 --link-ber 2e-5 --pre-fec-ber 3e-3";
    let commands = [
        "choose --max-overhead 6",
        "choose --max-overhead 12.5",
        "choose --max-overhead 34",
        "choose --max-overhead 12.5 --max-latency 22500 --snr 14",
        &format!("choose --max-overhead 12.5 {engineer}"),
        "choose --max-overhead 20 --max-latency 1000000 --max-T 32 --target-ber 1e-15 --ebn0 9",
        "choose --max-overhead 12.5 --link-ber 2e-5 --link-burst 0.5 --link-precode",
        "choose --max-overhead 12.5 --burst 0.75 --precode",
        "choose --max-overhead 12.5 --isi 0.5 --snr 17",
        &format!(
            "choose --max-overhead 12.5 {} --isi 0.5 --receiver mlse",
            engineer.replace("3e-3", "1.5e-3")
        ),
        "choose --max-overhead 12.5 --max-latency 20k --llr-bits 4 --snr 16.5",
        "eval 802.3dj --beaten-by",
    ];
    for words in commands {
        let folder = tempfile::tempdir()?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_fec-explorer"));
        command.args(words.split(' ')).arg("--data-dir").arg(folder.path());
        let start = Instant::now();
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
        let log = BufReader::new(child.stderr.take().ok_or("the command has no standard error")?);
        let mut first = String::new();
        for line in log.lines() {
            if line?.contains("Preliminary") {
                first = format!(", the first answer after {:.2} s", start.elapsed().as_secs_f64());
            }
        }
        if !child.wait()?.success() {
            return Err(format!("{words} failed").into());
        }
        println!("{words}: {:.2} s{first}", start.elapsed().as_secs_f64());
    }
    Ok(())
}

fn searches() -> Result<()> {
    let shipped = rusqlite::Connection::open_with_flags(
        env!("SHIPPED_DATABASE"),
        rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY,
    )?;
    let mut rows = shipped.prepare("SELECT key, bytes FROM results")?;
    let blobs: HashMap<String, Vec<u8>> =
        rows.query_map([], |row| row.try_into())?.collect::<rusqlite::Result<_>>()?;
    let tables = |code: &InnerCode| Table::from_bytes(blobs.get(&code.key()).map_or(&[], Vec::as_slice));
    let front = |family: Family, rate| search(&family.query(rate), &tables, &Control::default());

    let (all, seconds) = timed(|| -> Result<()> {
        for rate in RATES {
            front(Family::Kp4, rate)?;
            let both = Front::of_both_schemes(&front(Family::Mlc, rate)?, &front(Family::Bicm, rate)?);
            if Some(&both.to_bytes()) != blobs.get(&Family::All.key(rate)) {
                return Err(format!("the shipped front at rate {rate} is not what a search finds").into());
            }
        }
        Ok(())
    });
    all?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim();
    println!("All fronts from the shipped tables: {seconds:.1} s, peak memory {peak}");
    for rate in [0.75, 0.82, 0.88, 0.93] {
        let (found, seconds) = timed(|| front(Family::All, rate));
        println!("A search of rate {rate}: {seconds:.2} s for {} designs", found?.designs);
    }
    Ok(())
}

fn on_demand() -> Result<()> {
    let table = |key: &str| -> Result<f64> {
        let code = key.parse()?;
        let (table, seconds) = timed(|| Table::on_demand(&code, &Control::default()));
        table?;
        Ok(seconds)
    };
    for key in [
        "mlc-n57-b7-t1-j2",
        "mlc-n68-b7-t1-j8",
        "mlc-n60-b11-t3-j6",
        "mlc-n2044-b11-t3-j6",
        "mlc-n2044-b11-t3-j8",
        "mlc-n2042-b11-t1-j8",
    ] {
        println!("A table on demand, {key}: {:.2} s", table(key)?);
    }
    for radius in 1..=3 {
        let ratio =
            table(&format!("mlc-n1280-b11-t{radius}-j6"))? / table(&format!("mlc-n128-b7-t{radius}-j6"))?;
        println!("A table at n = 1280 over one at n = 128, t = {radius}, J = 6: {ratio:.2}×");
    }
    Ok(())
}

/// Compares the CPU time that the fast and the literal decoder need for the same standard error. That time is
/// proportional to seconds × error². The slope that turns a relative error of the CER into dB is the same for both, and
/// cancels.
fn fast_against_literal() -> Result<()> {
    let design: Design = "paper-5".parse()?;
    let (code, control) = (design.inner().ok_or("paper-5 has an inner code")?, Control::default());
    let (table, table_seconds) = on_one_core(|| Table::on_demand(&code, &control))?;
    let table = table?;
    let estimator = Estimator::new(design, Some(&table), 0.0)?;
    let snr_db = estimator.required_snr(Conditions::default().target_cer(&design))?.snr_db;
    let cost = |weights: &ErrorWeights, seconds: f64| seconds * estimator.relative_error(weights).powi(2);

    let (counts, seconds) = on_one_core(|| count_literally(code, snr_db, 1_000_000, 1))?;
    let literal = cost(&ErrorWeights::from_counts(&counts?), seconds);
    let (fast, seconds) = on_one_core(|| ErrorWeights::sample(code, snr_db, 1, &control))?;
    println!(
        "CPU for equal error of paper-5's required SNR, literal over fast: {:.0}× at one SNR, {:.0}× against a whole table",
        literal / cost(&fast?, seconds),
        literal / cost(&table.at(snr_db)?, table_seconds)
    );
    Ok(())
}
