//! The sampler's own parts. Its figures are checked against other methods in the tests of `estimate`.

use rand::RngExt;

use super::{
    competitors::Competitors,
    importance::{Buffers, Mixture},
    proposals::KINDS,
    simulator::{Counts, StretchSimulator},
    *,
};
use crate::{
    estimate::{Estimator, Unreached, audit::cases::Case},
    numeric::{self, q},
    reference,
    stages::{Draw, LANES, Source},
    units::Metric,
};

fn key(text: &str) -> SampleKey {
    let (design, link) = reference::on_link(text);
    SampleKey::new(&design, &link).unwrap()
}

/// One round, of `scale` times the default size.
fn round(key: &SampleKey, scale: f32) -> Sample {
    Sample::empty(key, DEFAULT_SEED, scale).refined(&Control::default()).unwrap()
}

#[test]
fn the_weights_give_back_the_true_law_of_levels_and_noise() {
    const BLOCKS: usize = 1500;
    for text in [
        "kp4-spc&isi=0.8&precode=true",
        "802.3dj&isi=0.9&receiver=mlse",
        "802.3dj&isi=0.4&interleave=3",
        "802.3dj&isi=0.7&receiver=mlse&noise_correlation=-0.3,0.2",
        "kp4&isi=0.7&noise_correlation=0.25,-0.1",
    ] {
        let key = key(text);
        let simulator = StretchSimulator::new(&key, &FrameLayout::of(&key).forms[0], 17.0);
        let (mixture, mut random) = (Mixture::new(&simulator, &[1.0; KINDS]), numeric::random(&[40]));
        let (mut block, mut buffers, mut source) =
            (simulator.block(), Buffers::default(), Source::new(&mut random));
        let (mut draw, mut sums) = (Draw::like(&block), [[0.0; 2]; 4]);
        for _ in 0..BLOCKS {
            mixture.draw(&mut draw, &mut buffers, &mut source, &mut random);
            simulator.stages.transmit_drawn(&draw, &mut block);
            for lane in 0..LANES {
                let weight = f64::from(mixture.weigh((&draw, &block), lane, 0.0, &mut buffers).0);
                let beyond = |limit: f32| block.noise.iter().filter(|row| row[lane].abs() > limit).count();
                let free = block.levels.iter().zip(&simulator.is_free).filter(|(_, is_free)| **is_free);
                let outer = free.filter(|(row, _)| row[lane] % 3 == 0).count();
                for (sum, count) in sums.iter_mut().zip([1, outer, beyond(1.3), beyond(3.7)]) {
                    let value = weight * count as f64;
                    *sum = [sum[0] + value, sum[1] + value * value];
                }
            }
        }
        let (rows, free) =
            (block.levels.len() as f64, simulator.is_free.iter().filter(|is_free| **is_free).count());
        let expected = [1.0, free as f64 / 2.0, 2.0 * rows * q(1.3), 2.0 * rows * q(3.7)];
        for ([sum, squares], expected) in sums.into_iter().zip(expected) {
            let ratio = sum / (expected * (BLOCKS * LANES) as f64);
            assert!((ratio - 1.0).abs() < 4.0 * squares.sqrt() / sum, "{text}: {ratio} of {expected}");
        }
    }
}

#[test]
fn the_weights_have_a_mean_of_1_where_errors_are_dense_in_coloured_noise() {
    let codes = "scheme=mlc&M=1&N=121&T=22&n=27&b=11&t=2&J=3&modulation=pam6";
    let sample =
        round(&key(&format!("{codes}&isi=0.75&receiver=mlse&noise_correlation=0.3,0.05,-0.2,0.2")), 2.0);
    let (mut parts, lowest) = ([0.0; LANES], &sample.run.tallies[0][..5]);
    for tally in lowest {
        for (part, weights) in parts.iter_mut().zip(tally.below_and_from(0, 0)[1]) {
            *part += f64::from(weights) / f64::from(tally.stretches) / lowest.len() as f64;
        }
    }
    let (mean, deviations) = tally::mean_and_deviations(parts);
    let error = mean * curve::norm(&deviations);
    assert!((mean - 1.0).abs() < 4.0 * error && error < 0.1, "{mean} ± {error}");
}

/// Where the proposal has the density d, the mean of d/(d + 1) is found from its own weighted stretches, and by plain
/// counting on the true line.
#[test]
fn the_weights_of_planted_competitors_give_back_the_true_law() {
    const BLOCKS: u32 = 3000;
    for text in [
        "scheme=bicm&isi=0.5",
        "scheme=mlc&isi=0.6&interleave=2&precode=true",
        "scheme=bicm&isi=0.6&receiver=mlse&interleave=2&noise_correlation=-0.3,0.2",
        "scheme=bicm&isi=0.4&receiver=mlse&precode=true&interleave=2&modulation=pam6",
        "scheme=mlc&isi=0.2&modulation=pam8&llr_bits=4",
        "scheme=bicm&isi=0.3&modulation=nrz&noise_correlation=0.2",
    ] {
        let key = key(&format!("{text}&M=3&N=120&T=5&n=31&t=2&J=6"));
        // The lowest SNR at which competitors are planted has the most of them to count.
        let at = |point| StretchSimulator::new(&key, &FrameLayout::of(&key).forms[0], grid::grid_db(point));
        let simulator = (0..grid::GRID_POINTS).map(at).find(|it| Competitors::new(it).is_some()).unwrap();
        let (competitors, mut random) = (Competitors::new(&simulator).unwrap(), numeric::random(&[43]));
        let (mut block, mut source, mut counts) =
            (simulator.block(), Source::new(&mut random), Counts::default());
        let (mut draw, pools) = (Draw::like(&block), competitors.pools(BLOCKS, &mut random));
        let (mut weighted, mut counted) = ([0.0; LANES], [0.0; LANES]);
        for _ in 0..BLOCKS {
            let planted = competitors.draw(&pools, (&mut draw, &mut block), &mut source, &mut random);
            simulator.run(&draw, &mut block, &mut counts);
            for (lane, planted) in planted.iter().enumerate() {
                let weight = planted.as_ref().and_then(|it| competitors.weight(it, &block, &counts, lane));
                weighted[lane] += weight.unwrap_or(0.0) / (competitors.density(&block, &counts, lane) + 1.0);
            }
            for _ in 0..2 {
                simulator.stages.draw_line(&mut draw, &mut source);
                simulator.run(&draw, &mut block, &mut counts);
                for (lane, counted) in counted.iter_mut().enumerate() {
                    let density = competitors.density(&block, &counts, lane);
                    *counted += density / (density + 1.0) / 2.0;
                }
            }
        }
        let [(weighted, first), (counted, second)] = [weighted, counted].map(tally::mean_and_deviations);
        let error = curve::norm(&first).hypot(curve::norm(&second));
        println!("{text}: {} ± {error}", weighted / counted);
        assert!(
            (weighted / counted).ln().abs() < 3.3 * error && error < 0.1,
            "{text}: {weighted}, {counted} ± {error}"
        );
    }
}

#[test]
fn a_run_depends_neither_on_threads_nor_on_being_stored() {
    let (key, control) = (key("paper-2&isi=0.4&interleave=3"), Control::default());
    let goal: SampleGoal = "T:7,cer:1e-15,effort:0.6".parse().unwrap();
    let threads = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    let mut stepwise = round(&key, 0.03);
    while !stepwise.serves(Some(&goal)) {
        let stored = Sample::from_bytes(&stepwise.to_bytes()).unwrap();
        assert!(stored == stepwise);
        stepwise = threads.install(|| stored.refined_for(Some(&goal), &control).unwrap());
        assert!(stepwise.progress_for(Some(&goal)) > stored.progress_for(Some(&goal)));
    }
    assert!(stepwise == Sample::empty(&key, DEFAULT_SEED, 0.03).finished(Some(&goal), &control).unwrap());
    assert!(!stepwise.run.splits.is_empty() && stepwise.goal() == Some(goal.at_default_effort()));

    let (first, cancelled) = (round(&key, 0.03), Control::default());
    cancelled.cancel();
    assert_eq!(first.refined(&cancelled).err(), Some(Error::Cancelled));
    let of_other_codes = first.run.to_bytes(&self::key("802.3dj&llr_bits=2"));
    for bytes in [&first.to_bytes()[..200], b"FEW1", b"FES1", &of_other_codes] {
        assert_eq!(Sample::from_bytes(bytes).unwrap_err().field(), Some("sample"));
    }
}

#[test]
fn a_curve_that_is_too_steep_for_the_first_round_is_found_in_the_second() {
    let key = key("scheme=mlc&M=1&N=999&T=19&n=586&t=3&J=6&interleave=9&receiver=mlse&precode=true&isi=0.9");
    let first = round(&key, 1.0);
    assert!(!first.laws.has_seen_errors());
    assert!(first.refined(&Control::default()).unwrap().laws.has_seen_errors());
}

#[test]
fn more_effort_goes_on_from_the_default_run_for_so_many_times_as_long() {
    let (key, control) = (key("802.3dj&isi=0.5&interleave=8"), Control::default());
    let [usual, longer] =
        ["T:15,cer:1e-14", "T:15,cer:1e-14,effort:2"].map(|text| text.parse::<SampleGoal>().unwrap());
    let run = |from: Sample, goal| from.finished(Some(goal), &control).unwrap();
    let first = run(Sample::empty(&key, DEFAULT_SEED, 0.02), &usual);
    let second = run(first.clone(), &longer);
    assert!((2.0..2.4).contains(&(second.run.work / first.run.work)) && second.serves(Some(&usual)));
    assert!(second == run(Sample::empty(&key, DEFAULT_SEED, 0.02), &longer));
}

#[test]
fn a_goal_reads_back_and_refuses_what_it_is_not() {
    for text in ["T:15,cer:1e-14", "T:1,cer:2.1e-13,link_ber:4e-5,link_burst:0.5,effort:4"] {
        assert_eq!(text.parse::<SampleGoal>().unwrap().to_string(), text);
    }
    for text in ["", "T:15", "T:33,cer:1e-9", "T:7,cer:0", "T:7,cer:1e-9,isi:0.5", "T:7,cer:1e-9,effort:101"]
    {
        assert_eq!(text.parse::<SampleGoal>().unwrap_err().field(), Some("goal"), "{text}");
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

#[test]
fn any_key_reads_back_and_its_stretches_hold_each_outer_word() {
    let mut random = numeric::random(&[41]);
    for _ in 0..2000 {
        let Case { key, .. } = Case::random(&mut random, |_, _, _| ());
        let text = key.to_string();
        assert!(
            text.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'.' | b',' | b'_' | b'-')),
            "{text}"
        );
        assert_eq!(text.parse(), Ok(key));
        let frame = FrameLayout::of(&key);
        for parts in &frame.compositions {
            let symbols = |part: &stretch::Part| {
                let share = frame.forms[part.form].shares[part.share];
                assert!(share.rows + share.overrun <= frame.forms[part.form].rows, "{text}");
                part.count as usize * (0..share.rows).map(|row| share.length(row)).sum::<usize>()
            };
            assert_eq!(
                parts.iter().map(symbols).sum::<usize>(),
                key.design.outer().length() as usize,
                "{text}"
            );
        }
        let form = &frame.forms[0];
        for place in 0..form.places() {
            let strips = (0..form.strips()).filter(|&strip| form.place_of(strip) == place);
            assert_eq!(strips.count(), form.strips_in(place), "{text}");
        }
        let fractions: f64 = frame.words.iter().map(|words| words.fraction).sum();
        assert!(frame.forms.len() <= 2 && (fractions - 1.0).abs() < 1e-9, "{text}");
    }
}

#[test]
fn any_link_gives_laws_and_an_answer_even_from_a_tiny_sample() {
    let mut random = numeric::random(&[42]);
    for _ in 0..20 {
        let Case { design, link, key } = Case::random(&mut random, |_, _, _| ());
        let sample = round(&key, 0.02);
        let estimator = Estimator::on_link(design, (&sample).into(), &link).unwrap();
        let (lowest, highest) = estimator.snr_range_db().into_inner();
        for snr_db in [lowest, random.random_range(lowest..highest), highest] {
            let law = estimator.symbol_errors(snr_db, 33).unwrap();
            assert!((law.iter().sum::<f64>() - 1.0).abs() < 1e-9 && law.iter().all(|&p| p >= 0.0), "{key}");
            let (cer, (low, high)) =
                (estimator.cer(snr_db).unwrap(), estimator.cer_interval(snr_db).unwrap());
            assert!(low <= cer && cer <= high * (1.0 + 1e-9) && high <= 1.0, "{key} at {snr_db} dB");
            let ber = estimator.rate(Metric::Ber, snr_db).unwrap();
            assert!(ber.is_none_or(|ber| (0.0..=1.0).contains(&ber)), "{key}");
        }
        match estimator.required(Metric::Fer, 1e-13) {
            Ok(found) => assert!(found.snr_db > lowest && found.std_db < 0.04, "{key}: {found:?}"),
            Err(Unreached::Between(low, high)) => assert!(low < high && high.is_finite(), "{key}"),
            Err(why) => assert!(!matches!(why, Unreached::AtLeast(_)), "{key}: {why}"),
        }
    }
}
