//! Times whole commands on real links and histograms, each with an empty data folder. Run it on an idle machine. The
//! arguments `choose`, `histogram` and `ordinary` each time only that part.

use std::{
    error::Error,
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    time::Instant,
};

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ORDINARY_LINKS: u32 = 30;

fn main() -> Result<()> {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts = [("histogram", histograms as fn() -> _), ("choose", choices), ("ordinary", ordinary_links)];
    parts
        .iter()
        .filter(|(name, _)| named.is_empty() || named.iter().any(|own| own == name))
        .try_for_each(|(_, part)| part())
}

/// Runs a command. Returns its JSON, the seconds to its preliminary answer if it gave one, and the seconds to its end.
fn run(arguments: &str) -> Result<(Value, Option<f64>, f64)> {
    let folder = tempfile::tempdir()?;
    let output = folder.path().join("output.json");
    let mut command = Command::new(env!("CARGO_BIN_EXE_fec-explorer"));
    command.args(arguments.split_whitespace()).arg("--json").arg("--data-dir").arg(folder.path());
    let start = Instant::now();
    let mut child = command.stdout(std::fs::File::create(&output)?).stderr(Stdio::piped()).spawn()?;
    let mut first = None;
    for line in BufReader::new(child.stderr.take().ok_or("no standard error")?).lines() {
        first = first.or(line?.contains("Preliminary").then(|| start.elapsed().as_secs_f64()));
    }
    if !child.wait()?.success() {
        return Err(format!("{arguments} failed").into());
    }
    let seconds = start.elapsed().as_secs_f64();
    Ok((serde_json::from_slice(&std::fs::read(output)?)?, first, seconds))
}

/// 512 ports whose errors come in clusters that no bursts explain, which is the slowest case.
fn histograms() -> Result<()> {
    let counts = [
        114447208339.0,
        10639894188.0,
        778775115.0,
        188726349.0,
        72088189.0,
        23509356.0,
        6401304.0,
        1491152.0,
        302955.0,
        54717.0,
        8638.0,
        1323.0,
        176.0,
        26.0,
        0.0,
        0.0,
    ];
    let row = |port: u32| {
        let cells = counts.map(|count: f64| (count * f64::from(port) / 512.0).round().to_string());
        format!("Ethernet{port} {}\n", cells.join(" "))
    };
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, (1..=512).map(row).collect::<String>())?;
    let (ports, _, seconds) = run(&format!("histogram {}", file.path().display()))?;
    println!("{} ports: {seconds:.2} s", ports.as_array().map_or(0, Vec::len));
    Ok(())
}

fn choices() -> Result<()> {
    for arguments in [
        "choose --max-overhead 12.5 --max-latency 100ns --payload-gbps 200 --target-flr 6e-11 --link-ber 2e-5 \
         --pre-fec-ber 1.5e-3 --isi 0.5 --receiver mlse",
        "choose --payload-gbps 400GbE --loss 35 --pre-fec-ber 1e-3 --receiver mlse --modulation pam4,pam6",
    ] {
        let (_, first, seconds) = run(arguments)?;
        println!("{arguments}: first answer {:.1} s, final {seconds:.1} s", first.unwrap_or(seconds));
    }
    Ok(())
}

/// Designs that `choose` lists under 20 to 200 kbit, behind either receiver, with a post-cursor of up to 0.9 and with
/// precoding from 0.6 on. Each should get a 95% range of at most 0.15 dB within 15 s.
fn ordinary_links() -> Result<()> {
    let (mut random, mut narrow, mut times) = (Random::seed_from_u64(16), 0, Vec::new());
    for _ in 0..ORDINARY_LINKS {
        let (overhead, latency) = (random.random_range(7..=20), 20.0 * 10f64.powf(random.random()));
        let (curve, ..) = run(&format!("choose --max-overhead {overhead} --max-latency {latency:.0}k"))?;
        // The draw is uniform in complexity and not in designs, as the curve has many more designs at its simple end.
        let designs = curve.as_array().ok_or("no curve")?;
        let complexity = |design: &Value| design["complexity"].as_f64().unwrap_or(0.0);
        let most = designs.last().map_or(0.0, complexity) * random.random_range(0.25..=1.0);
        let design = designs.iter().rfind(|design| complexity(design) <= most).ok_or("no design")?;
        let given = ["M", "N", "T", "n", "t", "J"].into_iter().filter(|key| !design[key].is_null());
        let mut flags: String = given.map(|key| format!(" -{key} {}", design[key])).collect();
        flags += &match design["scheme"].as_str() {
            Some(scheme) => {
                format!(" --scheme {scheme} --interleave {}", [1, 2, 4, 8].choose(&mut random).unwrap_or(&1))
            }
            None => " --no-inner".into(),
        };
        let (tenths, receiver) = (random.random_range(1..=9), if random.random() { "dfe" } else { "mlse" });
        flags += &format!(
            " --isi 0.{tenths} --receiver {receiver}{}",
            if tenths >= 6 { " --precode" } else { "" }
        );
        let (report, _, seconds) = run(&format!("eval{flags}"))?;
        let range = || {
            Some(report["required_snr_at_most_db"].as_f64()? - report["required_snr_at_least_db"].as_f64()?)
        };
        let width = report["required_snr_std_db"]
            .as_f64()
            .map(|error| 3.92 * error)
            .or_else(range)
            .unwrap_or(f64::NAN);
        println!("eval{flags}: a range of {width:.3} dB in {seconds:.1} s");
        narrow += u32::from(width <= 0.15 && seconds <= 15.0);
        times.push(seconds);
    }
    times.sort_by(f64::total_cmp);
    let (median, longest) = (times[times.len() / 2], times[times.len() - 1]);
    println!(
        "{narrow} of {ORDINARY_LINKS} within 0.15 dB and 15 s; median {median:.1} s, longest {longest:.1} s"
    );
    Ok(())
}
