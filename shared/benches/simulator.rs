//! The frame simulator on one core: its speed, the time of each stage, and the noise alone as the limit.
//!
//! `cargo bench -p fec-model --bench simulator [-- BINARY]`. Given another release's `fec-explorer`,
//! it times that one's `simulate` in the same run.

use std::{collections::BTreeMap, error::Error, process::Command, time::Instant};

use fec_model::{Control, design::Design, link::Link, simulate::Simulator};

/// The design, the post-cursor, and an SNR at which a run begins to lose frames.
const CASES: [(&str, f64, f64); 7] = [
    ("802.3dj", 0.0, 14.5),
    ("802.3dj&interleave=8", 0.5, 15.3),
    ("802.3dj&interleave=8&receiver=mlse", 0.5, 14.2),
    ("paper-5", 0.0, 13.0),
    ("kp4", 0.0, 16.5),
    ("pam6-mlc", 0.0, 17.5),
    ("pam6-mlc&interleave=8&receiver=mlse", 0.5, 17.2),
];
/// The payload of one timed run.
const BITS: u64 = 100_000_000;
/// How often it is timed.
const ROUNDS: usize = 7;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    for (text, isi, snr_db) in CASES {
        let (design, mut link): (Design, _) = (text.parse()?, Link::default());
        link.isi = isi;
        println!("\n{text}, {}, {snr_db} dB", link.line_text());
        measure(design, &Simulator::on_link(design, snr_db, &link, 1)?)?;
    }
    if let Some(binary) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) {
        for (preset, _, snr_db) in [CASES[0], CASES[3]] {
            compare(&binary, preset, snr_db)?;
        }
    }
    Ok(())
}

/// Prints the stages' times, and the payload in Mbit/s.
fn measure(design: Design, simulator: &Simulator) -> Outcome<()> {
    let frames = (BITS / design.payload_bits()).next_multiple_of(Simulator::BATCH);
    let (control, bits) = (Control::default(), (frames * design.payload_bits()) as f64);
    let [seconds] = fastest([&|| Ok(simulator.run_watched(0..frames, &control, &mut |_| {}).map(drop)?)])?;
    let speed = bits / 1e6 / seconds;

    // Medians, as a call during which the thread was descheduled tells nothing of the stage.
    let (mut calls, mut last) = (BTreeMap::<_, Vec<f64>>::new(), Instant::now());
    simulator.run_watched(0..frames, &control, &mut |stage| {
        calls.entry(stage).or_default().push(last.elapsed().as_secs_f64());
        last = Instant::now();
    })?;
    let mut stages = BTreeMap::new();
    for (stage, mut times) in calls {
        times.sort_by(f64::total_cmp);
        stages.insert(stage, times[times.len() / 2] * times.len() as f64 / bits * 1e12);
    }
    let total: f64 = stages.values().sum();
    for (stage, time) in &stages {
        println!("  {stage:<38}{time:>6.0} ps a bit {:>4.0}%", 100.0 * time / total);
    }
    println!(
        "  {speed:.0} Mbit/s; the stages' sum gives {:.0}, the noise alone {:.0}",
        1e6 / total,
        1e6 / stages["noise"]
    );
    Ok(())
}

/// A case on AWGN here and in another binary. That one's start-up is left out, as a run of one frame.
fn compare(binary: &str, preset: &str, snr_db: f64) -> Outcome<()> {
    let design: Design = preset.parse()?;
    let frames = (BITS / design.payload_bits()).next_multiple_of(Simulator::BATCH);
    let (simulator, control) = (Simulator::on_link(design, snr_db, &Link::default(), 1)?, Control::default());
    let other = |frames: u64| {
        let line = format!("simulate --preset {preset} --snr {snr_db} --frames {frames}");
        let output = Command::new(binary).args(line.split(' ')).env("RAYON_NUM_THREADS", "1").output()?;
        if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
    };
    let own = || Ok(simulator.run_watched(0..frames, &control, &mut |_| {}).map(drop)?);
    let [ours, whole, start_up] = fastest([&own, &|| other(frames + 1), &|| other(1)])?;
    let [ours, theirs] =
        [ours, whole - start_up].map(|seconds| (frames * design.payload_bits()) as f64 / 1e6 / seconds);
    println!("\n{preset}: {ours:.0} Mbit/s here and {theirs:.0} in {binary}, or {:.2}×", ours / theirs);
    Ok(())
}

/// The shortest time of each run, in seconds. They take turns, so that a slow spell of the machine hits all alike.
fn fastest<const RUNS: usize>(runs: [&dyn Fn() -> Outcome<()>; RUNS]) -> Outcome<[f64; RUNS]> {
    let mut least = [f64::INFINITY; RUNS];
    for _ in 0..ROUNDS {
        for (least, run) in least.iter_mut().zip(runs) {
            let start = Instant::now();
            run()?;
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(least)
}
