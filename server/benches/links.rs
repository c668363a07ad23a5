//! The speed of the model on real links: exact chains and the sampled route. Run it on an idle machine.

use std::{error::Error, hint::black_box, time::Instant};

use fec_model::{
    Control,
    design::Design,
    estimate::{Estimator, Evidence},
    link::Link,
    report::{Scenario, curve},
    sampled::{Sample, SampleKey},
    units::Metric,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The half-width of the 95% interval that counts as refined, in dB.
const REFINED_DB: f64 = 0.02;

fn main() -> Result<()> {
    println!("{} threads", rayon::current_num_threads());
    chain("kp4", &[("isi", "0.8")])?;
    chain("kp4&precode=true", &[("burst", "0.75"), ("link_ber", "4e-5"), ("link_burst", "0.5")])?;
    for (design, isi) in [
        ("802.3dj&llr_bits=5&max_flips=3", "0"),
        ("802.3dj", "0.5"),
        ("802.3dj&interleave=8", "0.5"),
        ("802.3dj&receiver=mlse&interleave=8", "0.5"),
        ("802.3dj&receiver=mlse&precode=true&interleave=8", "0.9"),
        ("scheme=mlc&M=3&N=700&T=18&n=68&t=1&J=6&receiver=mlse&interleave=8", "0.5"),
    ] {
        sampled(design, &[("isi", isi)])?;
    }
    sampled("pam6-mlc", &[])?;
    sampled("802.3dj&receiver=mlse&precode=true&interleave=8", &[("loss_db", "30")])?;
    sampled("pam6-mlc&receiver=mlse&precode=true&interleave=8", &[("loss_db", "30")])?;
    touchstone()
}

/// Reads a file of four ports and 50 MB.
fn touchstone() -> Result<()> {
    let mut text = String::from("# MHz S MA R 50\n");
    for step in 0..92_000 {
        let through = 10_f64.powf(-f64::from(step) / 50_000.0);
        text += &step.to_string();
        for (from, to) in (0..16).map(|place| (place / 4, place % 4)) {
            let magnitude = if to == from ^ 1 { through } else { 1e-3 };
            text += &format!(" {magnitude:.12e} {:.12e}{}", 12.5, if to == 3 { "\n" } else { "" });
        }
    }
    let start = Instant::now();
    black_box(fec_model::sheet::read_channel(text.as_bytes(), "large.s4p")?);
    println!("Touchstone, {} MB: {:.1?}", text.len() / 1_000_000, start.elapsed());
    Ok(())
}

fn read(design: &str, settings: &[(&str, &str)]) -> Result<(Design, Link)> {
    let mut link = Link::default();
    settings.iter().try_for_each(|(key, text)| link.set(key, text))?;
    Ok((design.parse()?, link))
}

/// Times what the page computes after an input: the estimator, the required SNR and a curve.
fn chain(design: &str, settings: &[(&str, &str)]) -> Result<()> {
    const REPEATS: u32 = 50;
    let (design, link) = read(design, settings)?;
    for metric in [Metric::Fer, Metric::Ber] {
        let (start, mut points) = (Instant::now(), 0);
        for _ in 0..REPEATS {
            let estimator = Estimator::on_link(design, Evidence::default(), black_box(&link))?;
            black_box(estimator.required(metric, 1e-13)?);
            let snrs = curve(&estimator, 0.05);
            points = snrs.len();
            if metric == Metric::Ber {
                snrs.iter()
                    .try_for_each(|point| estimator.rate(metric, point.0).map(|ber| _ = black_box(ber)))?;
            }
        }
        println!(
            "{design}, {link}: {} at {points} points in {:.1?}",
            metric.label(),
            start.elapsed() / REPEATS
        );
    }
    Ok(())
}

fn sampled(design: &str, settings: &[(&str, &str)]) -> Result<()> {
    let (design, link) = read(design, settings)?;
    let key = SampleKey::of(&design, &link).ok_or("this link needs no sample")?;
    let goal = Scenario::default().with_link(link).sample_goal(&design);
    let (start, control) = (Instant::now(), Control::default());
    let mut sample = Sample::first(&key, &control)?;
    let (first, mut refined) = (start.elapsed(), None);
    loop {
        let found = Estimator::on_link(design, (&sample).into(), &link)?.required(Metric::Fer, 1e-13);
        if found.is_ok_and(|found| 1.96 * found.std_db <= REFINED_DB) {
            refined.get_or_insert(start.elapsed());
        }
        if sample.serves(Some(&goal)) {
            let (found, refined) = (found?, refined.map_or("never".into(), |time| format!("{time:.1?}")));
            println!(
                "{design}, {}: first curve {first:.1?}, ±{REFINED_DB} dB {refined}, final {:.1?} after {} rounds: \
                 {:.3} ± {:.3} dB, {} bytes",
                link.line_text(),
                start.elapsed(),
                sample.rounds(),
                found.snr_db,
                found.std_db,
                sample.to_bytes().len()
            );
            return Ok(());
        }
        sample = sample.refined_for(Some(&goal), &control)?;
    }
}
