use rand::RngExt;

use super::{automaton::Automaton, mixture::Drawn, mixture::Mixture, tilt::TILTS, *};
use crate::{
    design::{Design, Receiver},
    estimate::{Estimator, Evidence, Unreached},
    link::Link,
    numeric::{self, q},
    reference,
    stages::Stages,
    units::Metric,
};

fn key(text: &str) -> SampleKey {
    let (design, link) = reference::on_link(text);
    SampleKey::new(&design, &link).unwrap()
}

/// One round, of `effort` times the default size.
fn round(key: &SampleKey, effort: f32) -> Sample {
    Sample::empty(key, DEFAULT_SEED, effort).refined(&Control::default()).unwrap()
}

fn estimator<'a>(design: Design, link: &Link, sample: &'a Sample) -> Estimator<'a> {
    Estimator::on_link(design, sample.into(), link).unwrap()
}

/// ln CER, and its standard error, for a design that may have a better route of its own.
fn ln_cer(sample: &Sample, design: &Design, snr_db: f64) -> (f64, f64) {
    let cap = design.outer().radius() as usize + 1;
    let read = |reading| sample.word_law(snr_db, cap, reading).cells()[cap].ln();
    let unseen = (read(Reading::Highest) - read(Reading::Best)) / 2.0;
    (read(Reading::Best), Reading::standard_error(&read).hypot(unseen))
}

#[test]
fn meets_the_separate_simulator_at_the_default_effort() {
    let mut count = 0;
    for (design, link, row) in reference::links() {
        let Some(key) = SampleKey::of(&design, &link) else { continue };
        let sample = Sample::on_demand(&key, &Control::default()).unwrap();
        let estimator = estimator(design, &link, &sample);
        let found = estimator.required(Metric::Fer, 1e-13).unwrap();
        let [snr_db, line_ber] = ["required_snr_db", "line_ber"].map(|field| row[field].as_f64().unwrap());
        let ber = estimator.pre_fec_ber(snr_db).unwrap();
        println!(
            "{design} | {link} | {snr_db} | {found:.3?} | {line_ber} | {ber:.5} | {} rounds",
            sample.rounds()
        );
        assert!((found.snr_db - snr_db).abs() < 0.04 && found.std_db <= 0.01, "{row}: {found:?}");
        // The reference is good to 2%, and so is the sample's count behind MLSE.
        assert!((ber / line_ber - 1.0).abs() < 0.06, "{row}: {ber}");
        assert!((estimator.snr_for_pre_fec_ber(ber).unwrap() - snr_db).abs() < 1e-6);
        count += 1;
    }
    assert_eq!(count, 8);
}

/// Short strips, long strips, and the floor of the MSBs.
#[test]
fn agrees_with_the_tables_on_the_ideal_link() {
    for text in
        ["paper-2", "scheme=mlc&M=1&N=544&T=15&n=179&t=1&J=4", "scheme=mlc&M=6&N=400&T=3&n=49&t=3&J=5"]
    {
        let design: Design = text.parse().unwrap();
        let sample = Sample::on_demand(&key(text), &Control::default()).unwrap();
        let table = Estimator::new(design, reference::table(&design), 0.0).unwrap();
        for target in [1e-4, 1e-9, 1e-13] {
            let snr_db = table.required(Metric::Fer, target).unwrap().snr_db;
            let (found, error) = ln_cer(&sample, &design, snr_db);
            let error = error.hypot(table.relative_error(&table.error_weights(snr_db).unwrap()));
            let difference = found - table.cer(snr_db).unwrap().ln();
            println!("{design} | {target:e} | ln ratio {difference:+.2} ± {error:.2}");
            assert!(
                difference.abs() < 3.3 * error && error < 0.5,
                "{text} at {snr_db} dB: {difference} ± {error}"
            );
        }
    }
}

/// Bursts run through many rows here, so this also checks that stretches keep them whole.
#[test]
fn agrees_with_the_exact_chain_behind_a_dfe() {
    for text in ["kp4&isi=0.8&pcs_codewords=2", "kp4&isi=0.8&pcs_codewords=1&precode=true"] {
        let (design, link) = reference::on_link(text);
        let sample = Sample::on_demand(&key(text), &Control::default()).unwrap();
        let exact = Estimator::on_link(design, Evidence::default(), &link).unwrap();
        for target in [1e-4, 1e-13] {
            let snr_db = exact.required(Metric::Fer, target).unwrap().snr_db;
            let (found, error) = ln_cer(&sample, &design, snr_db);
            let bits = sample.word_errors(snr_db, 16).bits[16] / 5440.0;
            let ber = (bits / exact.rate(Metric::Ber, snr_db).unwrap().unwrap()).ln();
            let cer = found - target.ln();
            println!("{text} | {target:e} | ln ratio {cer:+.2} ± {error:.2}, of the BER {ber:+.2}");
            assert!(cer.abs().max(ber.abs()) < 3.3 * error && error < 0.3, "{text}: {cer}, {ber} ± {error}");
        }
    }
}

#[test]
fn the_weights_give_back_the_true_law_of_levels_and_noise() {
    const BLOCKS: usize = 3000;
    for text in
        ["kp4-spc&isi=0.8&precode=true", "kp4-spc&isi=0.9&receiver=mlse", "kp4-spc&isi=0.4&receiver=mlse"]
    {
        let (design, link) = reference::on_link(text);
        let (stages, automaton) = (
            Stages::new(&design, link.line(), 17.0),
            Automaton::new(design.transceiver().receiver, link.isi),
        );
        let (mut block, mut drawn, mut random) = (stages.block(2), Drawn::default(), numeric::random(&[40]));
        let rows = block.levels.len();
        let mixture = Mixture::new(
            &automaton,
            design.constellation().noise_variance(17.0).sqrt(),
            rows,
            [1.0 / TILTS as f32; TILTS],
        );
        let mut sums = [[0.0; 2]; 4];
        for _ in 0..BLOCKS {
            mixture.draw(&stages, &mut block, &mut drawn, &mut random);
            for lane in 0..LANES {
                let beyond = |limit: f32| block.noise.iter().filter(|row| row[lane].abs() > limit).count();
                let outer = block.levels[..block.lead].iter().filter(|row| row[lane] % 3 == 0).count();
                for (sum, count) in sums.iter_mut().zip([1, outer, beyond(1.3), beyond(3.7)]) {
                    let value = f64::from(drawn.weights[lane]) * count as f64;
                    *sum = [sum[0] + value, sum[1] + value * value];
                }
            }
        }
        let expected = [1.0, block.lead as f64 / 2.0, 2.0 * rows as f64 * q(1.3), 2.0 * rows as f64 * q(3.7)];
        for ([sum, squares], expected) in sums.into_iter().zip(expected) {
            let ratio = sum / (expected * (BLOCKS * LANES) as f64);
            assert!((ratio - 1.0).abs() < 4.0 * squares.sqrt() / sum, "{text}: {ratio} of {expected}");
        }
    }
}

#[test]
fn gives_a_bound_where_the_target_rests_on_cells_that_it_has_hardly_seen() {
    // One burst of 80 symbols loses a word here, and the exact chain has the answer.
    let (design, link) = reference::on_link("kp4&isi=0.8&pcs_codewords=1");
    let exact = Estimator::on_link(design, Evidence::default(), &link).unwrap();
    let sample = round(&SampleKey::new(&design, &link).unwrap(), 0.5);
    let snr_db = exact.required(Metric::Fer, 1e-13).unwrap().snr_db;
    let cer = |reading| sample.word_law(snr_db, 16, reading).cells()[16];
    assert!(cer(Reading::Lowest) < 1e-13 && 1e-13 < cer(Reading::Highest));

    let (design, link) = reference::on_link("802.3dj&isi=0.9&interleave=8");
    let sample = round(&SampleKey::of(&design, &link).unwrap(), 0.5);
    let estimator = estimator(design, &link, &sample);
    let Err(Unreached::AtLeast(bound)) = estimator.required(Metric::Fer, 1e-18) else { panic!("no bound") };
    assert!(estimator.cer(bound).unwrap() * 12.0 > 1e-18 && bound > 18.0, "{bound}");
    assert!(estimator.is_resolved(14.0) && !estimator.is_resolved(bound + 1.0));
}

#[test]
fn a_run_depends_neither_on_threads_nor_on_being_stored() {
    let first = round(&key("paper-2&isi=0.4&interleave=3"), 0.1);
    let stored = Sample::from_bytes(&first.to_bytes()).unwrap();
    assert!(
        stored == first && first.rounds() == 1 && !first.is_final() && first.to_bytes().starts_with(b"FES1")
    );
    let threads = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    let second = threads.install(|| stored.refined(&Control::default()).unwrap());
    assert!(second == first.refined(&Control::default()).unwrap() && second.progress() > first.progress());

    let cancelled = Control::default();
    cancelled.cancel();
    assert_eq!(second.refined(&cancelled).err(), Some(Error::Cancelled));
    let of_other_codes = pack(MARKER, &(key("802.3dj&llr_bits=2").to_string(), &first.run));
    for bytes in [&first.to_bytes()[..200], b"FEW1", &of_other_codes] {
        assert_eq!(Sample::from_bytes(bytes).unwrap_err().field(), Some("sample"));
    }
}

#[test]
fn a_key_leaves_out_what_changes_no_sample() {
    let usual = key("802.3dj&llr_bits=3");
    assert_eq!(usual, key("802.3dj&llr_bits=3&T=7&link_ber=1e-5&pcs_codewords=2&interleave=8&receiver=mlse"));
    assert_ne!(usual, key("scheme=mlc&M=12&N=544&T=15&n=68&t=1&J=6&llr_bits=3"));
    assert_ne!(key("kp4&isi=0.5&receiver=mlse"), key("kp4&isi=0.5&receiver=mlse&pcs_codewords=2"));
    for tail in ["", "_q9", "_q3_q3", "_q3_x4", "_isi2.0", "_isi0.50", "_isi0.5_i33", "_w7", "_q3/.."] {
        let text = format!("mlc-n68-b7-t1-j6_12x544x10{tail}");
        assert_eq!(text.parse::<SampleKey>().unwrap_err().field(), Some("key"), "{text}");
    }
}

/// Any codes, with any line and transceiver that need a sample.
fn random_link(random: &mut numeric::Random) -> (Design, Link, SampleKey) {
    let bases = [
        "kp4",
        "kp4&N=9&T=2&B=6",
        "kp4-spc",
        "802.3dj",
        "paper-1",
        "paper-5",
        "paper-2&n=179&M=17&N=100",
        "paper-2&M=1&N=540",
        "paper-2&M=40&N=35&T=5",
        "paper-2&n=2002&M=1&N=796",
    ];
    loop {
        let codes: Design = bases[random.random_range(0..bases.len())].parse().unwrap();
        let mut transceiver = codes.transceiver();
        transceiver.receiver = if random.random() { Receiver::Mlse } else { Receiver::Dfe };
        (transceiver.precode, transceiver.interleave) =
            (random.random(), 1 + 31 / random.random_range(1..40));
        transceiver.llr_bits = random.random::<bool>().then(|| random.random_range(1..=8));
        transceiver.max_flips = random.random::<bool>().then(|| random.random_range(0..=8));
        let design = codes.with_transceiver(transceiver.as_far_as_fits(&codes)).unwrap();
        let isi = [0.0, 1e-300, 1.0, random.random(), random.random()][random.random_range(0..5)];
        let link = Link { isi, pcs_codewords: 1 + 63 / random.random_range(1..80), ..Link::default() };
        if let Some(key) = SampleKey::of(&design, &link) {
            return (design, link, key);
        }
    }
}

#[test]
fn any_key_reads_back_and_its_stretches_hold_one_outer_word() {
    let mut random = numeric::random(&[41]);
    for _ in 0..2000 {
        let (design, _, key) = random_link(&mut random);
        let text = key.to_string();
        assert!(
            text.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'.' | b'_' | b'-')),
            "{text}"
        );
        assert_eq!(text.parse(), Ok(key));
        let forms = Stretch::of(&key);
        let shares = || forms.iter().flat_map(|form| form.shares.iter().map(move |share| (form, share)));
        let symbols = |share: &stretch::Share| (0..share.rows).map(|row| share.length(row)).sum::<usize>();
        let total: usize = shares().map(|(_, share)| share.count as usize * symbols(share)).sum();
        assert_eq!(total, design.outer().length() as usize, "{text}");
        assert!(
            forms.len() <= 2 && shares().all(|(form, share)| share.rows + share.overrun <= form.rows),
            "{text}"
        );
    }
}

#[test]
fn any_link_gives_laws_and_an_answer_even_from_a_tiny_sample() {
    let mut random = numeric::random(&[42]);
    for _ in 0..20 {
        let (design, link, key) = random_link(&mut random);
        let sample = round(&key, 0.02);
        let estimator = estimator(design, &link, &sample);
        for snr_db in [10.0, random.random_range(10.0..24.0), 24.0] {
            let law = estimator.symbol_errors(snr_db, 33).unwrap();
            assert!((law.iter().sum::<f64>() - 1.0).abs() < 1e-9 && law.iter().all(|&p| p >= 0.0), "{key}");
            let (cer, (low, high)) =
                (estimator.cer(snr_db).unwrap(), estimator.cer_interval(snr_db).unwrap());
            assert!(low <= cer && cer <= high * (1.0 + 1e-9) && high <= 1.0, "{key} at {snr_db} dB");
            assert!(
                estimator.rate(Metric::Ber, snr_db).unwrap().is_none_or(|ber| (0.0..=1.0).contains(&ber)),
                "{key}"
            );
        }
        match estimator.required(Metric::Fer, 1e-13) {
            Ok(found) => assert!(found.snr_db > 11.0 && found.std_db < 0.12, "{key}: {found:?}"),
            Err(why) => assert!(matches!(why, Unreached::AtLeast(_) | Unreached::Above(_)), "{key}: {why}"),
        }
    }
}
