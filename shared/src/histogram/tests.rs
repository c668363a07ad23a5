use rand::{RngExt, seq::IndexedRandom};
use rand_distr::{Distribution, Poisson};

use super::*;
use crate::{
    Control,
    estimate::{Estimator, Evidence},
    numeric::{self, Random, falling_root},
    reference,
    report::Outcome,
};

pub(crate) const ONE_LINK: [u64; 16] = [
    26368024811,
    10793147123,
    2403027329,
    381666600,
    48177346,
    5111860,
    474553,
    39211,
    3015,
    196,
    17,
    2,
    0,
    0,
    0,
    0,
];

fn histogram(counts: &[u64], lost_words: Option<u64>) -> Histogram {
    let mut counts = counts.to_vec();
    counts.resize(16, 0);
    Histogram::new("port", OuterCode::KP4, &counts, lost_words).unwrap()
}

fn assess(counts: &[u64], lost_words: Option<u64>) -> Assessment {
    Assessment::new(&histogram(counts, lost_words), &HistogramRequest::default())
}

/// Pr(Y = 0 … 15) and the CER of KP4 on a link such as `isi=0.5`, by the estimator.
fn law(link: &str, snr_db: f64) -> Vec<f64> {
    let (design, link) = reference::on_link(&format!("kp4&{link}"));
    Estimator::on_link(design, Evidence::new(None, None), &link).unwrap().symbol_errors(snr_db, 16).unwrap()
}

fn drawn_counts(law: &[f64], words: f64, random: &mut Random) -> Vec<u64> {
    law.iter().map(|share| Poisson::new((share * words).max(1e-12)).unwrap().sample(random) as u64).collect()
}

/// The histogram of a random link that lost no word, and its CER. The link has independent errors, bursts, a DFE, a
/// drifting SNR, or rare periods of a lower SNR. Both ranges are of decimal exponents.
fn drawn_link(random: &mut Random, cer: (f64, f64), words: (f64, f64)) -> (Vec<u64>, f64) {
    loop {
        let lane = format!(
            "pcs_codewords={}&precode={}",
            [1, 2, 4].choose(random).unwrap(),
            random.random_bool(0.4)
        );
        let (link, mixture): (String, Vec<(f64, f64)>) = match random.random_range(0..5) {
            0 => ("isi=0".into(), vec![(1.0, 0.0)]),
            1 => (format!("burst={}&{lane}", random.random_range(0.1..0.9)), vec![(1.0, 0.0)]),
            2 => (format!("isi={}&{lane}", random.random_range(0.2..1.0)), vec![(1.0, 0.0)]),
            3 => {
                let spread_db = random.random_range(0.03..0.4);
                let steps = (-14..=14).map(|step| f64::from(step) / 2.0);
                ("isi=0".into(), steps.map(|z| ((-z * z / 2.0).exp() / 5.013_256_5, spread_db * z)).collect())
            }
            _ => {
                let share = 10f64.powf(random.random_range(-4.0..-1.0));
                ("isi=0".into(), vec![(1.0 - share, 0.0), (share, -random.random_range(0.2..1.2))])
            }
        };
        let mixed = |snr_db: f64| {
            let parts = mixture.iter().map(|(share, offset_db)| (share, law(&link, snr_db + offset_db)));
            parts.fold(vec![0.0; 17], |sum, (share, law)| {
                sum.iter().zip(law).map(|(sum, p)| sum + share * p).collect()
            })
        };
        let exponent = random.random_range(cer.0..cer.1);
        let excess = |snr_db: f64| mixed(snr_db)[16].max(1e-300).log10() - exponent;
        let [low, high] = [15.0, 24.0].map(|snr_db| (snr_db, excess(snr_db)));
        if high.1 > 0.0 {
            continue;
        }
        let law = mixed(falling_root(excess, low, high, 0.01));
        let mut counts = drawn_counts(&law, 10f64.powf(random.random_range(words.0..words.1)), random);
        if counts.pop() == Some(0) && counts[1] > 0 {
            return (counts, law[16]);
        }
    }
}

/// The projection that switches use: a straight line through log10 of the bins past 0 with over ten words, summed over
/// bins 16 to 21.
fn straight_line(counts: &[u64]) -> f64 {
    let points: Vec<_> =
        (1..16).filter(|&k| counts[k] > 10).map(|k| (k as f64, (counts[k] as f64).log10())).collect();
    let mean =
        |value: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(value).sum::<f64>() / points.len() as f64;
    let (x, y) = (mean(&|p| p.0), mean(&|p| p.1));
    let slope = mean(&|p| (p.0 - x) * (p.1 - y)) / mean(&|p| (p.0 - x).powi(2));
    (16..=21).map(|k| 10f64.powf(y + slope * (f64::from(k) - x))).sum::<f64>()
        / counts.iter().sum::<u64>() as f64
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median error and width in decades, and the share of the links whose projected range holds the truth.
/// A link that is not projected counts against all three.
fn score(name: &str, links: &[(Vec<u64>, f64)]) -> (f64, f64, f64) {
    let histograms: Vec<_> = links.iter().map(|(counts, _)| histogram(counts, None)).collect();
    let found = Assessment::of_all(&histograms, &HistogramRequest::default(), &Control::default()).unwrap();
    let pairs = || found.iter().zip(links.iter().map(|link| link.1));
    let range = |port: &Assessment| port.cer.and(port.cer_low.zip(port.cer_high));
    let error = median(pairs().map(|(port, cer)| port.cer.map_or(99.0, |ours| (ours / cer).log10().abs())));
    let width = median(found.iter().map(|port| range(port).map_or(99.0, |(low, high)| (high / low).log10())));
    let held = pairs()
        .filter(|(port, cer)| range(port).is_some_and(|(low, high)| (low..=high).contains(cer)))
        .count();
    let wrong_verdicts = pairs().filter(|(port, cer)| match port.outcome {
        Outcome::Meets => *cer > port.target,
        Outcome::Misses => *cer < port.target,
        _ => false,
    });
    println!(
        "{name}: {} links, median error {error:.2}, width {width:.2}, {held} held, {} not projected, {} wrong verdicts; \
         the straight line's median error is {:.2}",
        links.len(),
        found.iter().filter(|port| port.cer.is_none()).count(),
        wrong_verdicts.count(),
        median(links.iter().map(|(counts, cer)| (straight_line(counts) / cer).log10().abs())),
    );
    (error, width, held as f64 / links.len() as f64)
}

#[test]
fn the_projection_meets_its_bar_on_the_reference_links_and_on_fresh_ones() {
    let mut random = numeric::random(&[19]);
    let fresh: Vec<_> = (0..500).map(|_| drawn_link(&mut random, (-17.0, -11.0), (9.0, 12.0))).collect();
    for (name, links) in [("Reference", reference::histograms()), ("Fresh", fresh)] {
        let (error, width, held) = score(name, &links);
        assert!(error <= 0.2 && width <= 1.6 && held >= 0.92, "{name}");
    }
}

#[test]
fn the_range_holds_with_few_bins_and_few_words() {
    let mut random = numeric::random(&[20]);
    let links: Vec<_> = (0..500).map(|_| drawn_link(&mut random, (-40.0, -9.0), (6.0, 13.0))).collect();
    // The limit is 92%, minus two standard errors for 500 links.
    assert!(score("Sparse", &links).2 >= 0.895);
}

#[test]
fn lost_words_are_counted_with_garwoods_interval() {
    // The ends are half the 2.5% and 97.5% points of χ², with 2k and 2k + 2 degrees of freedom.
    for (count, low, high) in
        [(1, 0.0253, 5.572), (10, 4.795, 18.39), (50, 37.11, 65.92), (100, 81.36, 121.63)]
    {
        let found = poisson::interval(count);
        assert!(
            (found.0 / low - 1.0).abs() < 1e-3 && (found.1 / high - 1.0).abs() < 1e-3,
            "{count}: {found:?}"
        );
    }
    let mut counts = drawn_counts(&law("isi=0", 16.6), 1e9, &mut numeric::random(&[1]));
    let lost = counts.pop().unwrap();
    let port = assess(&counts, Some(lost));
    assert_eq!((port.basis, port.outcome, port.note), (Basis::Counted, Outcome::Misses, None));
    assert_eq!(port.cer, Some(lost as f64 / port.words as f64));
    assert_eq!(port.flr, port.cer.map(|cer| cer * 33.0 / 8.0));

    // Without the count of the lost words, the same bins project to it.
    let projected = assess(&counts, None);
    assert!(
        projected.cer_low < port.cer && port.cer < projected.cer_high && projected.outcome == Outcome::Misses
    );
    assert!(!projected.counting.contains("below"), "{}", projected.counting);

    let left_over = assess(&ONE_LINK, Some(40));
    assert!(left_over.outcome == Outcome::Misses && left_over.note.unwrap().contains("clear the counters"));
}

/// The last snapshot of a log in xenanetworks/open-automation-script-library, from a real tester. It lost 2,097 words.
const TESTER: [u64; 17] = [
    22161714, 80579728, 146897870, 179166703, 164438096, 121181124, 74724384, 39662122, 18494012, 7713047,
    2909389, 1000663, 318396, 94174, 26229, 6794, 2097,
];

#[test]
fn a_real_testers_counts_thinned_project_to_its_counted_rate() {
    let total = TESTER.iter().sum::<u64>() as f64;
    let (law, mut random) = (TESTER.map(|count| count as f64 / total), numeric::random(&[4]));
    let thinned: Vec<_> = (0..200).map(|_| (drawn_counts(&law[..16], 1e5, &mut random), law[16])).collect();
    let (error, _, held) = score("The tester, thinned to 1e5 words", &thinned);
    assert!(error <= 0.2 && held >= 0.92);
}

#[test]
fn after_a_second_population_or_a_lone_word_only_counting_speaks() {
    let second = [30_000_000_000_000, 70_000_000, 8100, 190, 58, 3, 1, 1, 3];
    let port = assess(&second, Some(0));
    assert_eq!((port.basis, port.cer, port.outcome), (Basis::Bound, None, Outcome::Meets));
    assert_eq!(port.cer_high, Some(3.0 / port.words as f64));
    assert!(port.note.unwrap().contains("second population") && port.matching_link.is_none());

    for bin in [7, 9, 15] {
        let mut counts = vec![81_000_000_000, 352_000, 1490, 5];
        counts.resize(bin, 0);
        counts.push(1);
        let port = assess(&counts, Some(0));
        assert_eq!((port.basis, port.outcome), (Basis::Bound, Outcome::Unknown), "{bin}");
        assert!(port.note.unwrap().contains(&format!("lone word lies far out, in bin {bin}")));
        assert!(port.counting.contains("1.5 hours"), "{}", port.counting);
    }
    let apart = assess(&[81_000_000_000, 352_000, 1490, 0, 0, 0, 0, 400, 90], Some(0));
    assert!(apart.cer.is_none() && apart.note.unwrap().contains("from bin 7 on"));
    // A word in the last bin makes it unsafe to assume that none was lost.
    let mut long = [0; 16];
    (long[0], long[1], long[15]) = (10u64.pow(14), 5000, 1);
    assert_eq!([None, Some(0)].map(|lost| assess(&long, lost).outcome), [Outcome::Unknown, Outcome::Meets]);
}

#[test]
fn few_bins_give_a_wide_range_and_no_counters_give_nothing() {
    for counts in [&[37_161_171_934, 4120, 7][..], &[4_374_649_615, 116]] {
        let port = assess(counts, None);
        assert!(
            port.cer_high.unwrap() / port.cer_low.unwrap() > 1e10 && port.outcome == Outcome::Meets,
            "{port:?}"
        );
        assert!(port.rate_text().starts_with("below"), "{}", port.rate_text());
    }
    let clean = assess(&[1_000_000], Some(0));
    assert_eq!((clean.basis, clean.outcome, clean.cer_high), (Basis::Bound, Outcome::Unknown, Some(3e-6)));
    let none = assess(&[], None);
    assert_eq!(
        (none.cer_high, none.outcome, &*none.short_verdict()),
        (None, Outcome::Unknown, "no counters")
    );
}

#[test]
fn the_link_that_made_a_histogram_is_found_again() {
    let mut random = numeric::random(&[2]);
    for (link, depth, snr_db) in [
        ("isi=0", 4, 17.6),
        ("burst=0.85", 4, 18.3),
        ("isi=0.8", 1, 20.0),
        ("isi=0.8&precode=true", 1, 18.3),
        ("burst=0.75", 2, 18.5),
    ] {
        let truth = law(&format!("{link}&pcs_codewords={depth}"), snr_db);
        let mut request = HistogramRequest::default();
        request.set("pcs_codewords", &depth.to_string()).unwrap();
        let port =
            Assessment::new(&histogram(&drawn_counts(&truth, 1e11, &mut random)[..16], None), &request);
        let found = port.matching_link.unwrap_or_else(|| panic!("{link}: {}", port.clustering));
        let estimator = Estimator::on_link(found.design, Evidence::new(None, None), &found.link).unwrap();
        let decades = (estimator.cer(found.snr_db).unwrap() / truth[16]).log10();
        assert!(
            decades.abs() < 0.2 && found.design.transceiver().precode == link.contains("precode"),
            "{link}: {found:?}"
        );
        assert_eq!(port.clustering.contains("clusters"), link != "isi=0", "{}", port.clustering);
    }
    let shallow =
        assess(&drawn_counts(&law("burst=0.75&pcs_codewords=1", 20.0), 1e11, &mut random)[..16], None);
    assert!(
        shallow.matching_link.is_none() && shallow.clustering.contains("would with 1"),
        "{}",
        shallow.clustering
    );

    let spells: Vec<f64> =
        law("isi=0", 18.5).iter().zip(law("isi=0", 17.4)).map(|(a, b)| a + 1e-3 * b).collect();
    let varying = assess(&drawn_counts(&spells, 1e11, &mut random)[..16], None);
    assert!(
        varying.matching_link.is_none() && varying.clustering.contains("do not explain"),
        "{}",
        varying.clustering
    );
}

#[test]
fn times_follow_the_ports_speed() {
    let mut request = HistogramRequest::default();
    request.set("payload_gbps", "400GbE").unwrap();
    let port = Assessment::new(&histogram(&ONE_LINK, Some(0)), &request);
    // 400GbE carries 78,125,000 words of KP4 a second.
    assert!((port.seconds_to_be_sure.unwrap() * 78_125_000.0 * 1.45e-11 / 3.0 - 1.0).abs() < 1e-9);
    assert!((port.seconds_between_lost_words.unwrap() * 78_125_000.0 * port.cer.unwrap() - 1.0).abs() < 1e-9);
    assert!(
        port.counting.contains("8.5 minutes at 400GbE") && port.counting.contains("44 minutes"),
        "{}",
        port.counting
    );
}

#[test]
fn any_counts_give_ordered_finite_figures() {
    let mut random = numeric::random(&[3]);
    for _ in 0..400 {
        let outer = *[
            OuterCode::KP4,
            OuterCode::KR4,
            OuterCode::new(3, 1, 6).unwrap(),
            OuterCode::new(4095, 32, 12).unwrap(),
        ]
        .choose(&mut random)
        .unwrap();
        let (filled, bins) = (random.random::<f64>(), random.random_range(1..=outer.radius() + 1));
        let mut count = || if random.random_bool(filled) { 1 << random.random_range(0..58) } else { 0 };
        let (counts, lost): (Vec<u64>, u64) = ((0..bins).map(|_| count()).collect(), count());
        let lost = [None, Some(0), Some(lost)][random.random_range(0..3)];
        let port =
            Assessment::new(&Histogram::new("", outer, &counts, lost).unwrap(), &HistogramRequest::default());
        let rates: Vec<f64> =
            [Some(0.0), port.cer_low, port.cer, port.cer_high, Some(1.0)].into_iter().flatten().collect();
        assert!(rates.windows(2).all(|pair| pair[0] <= pair[1]), "{counts:?} {lost:?}: {rates:?}");
        let text = serde_json::to_string(&port).unwrap();
        assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
        assert_eq!(port.bin_figures().len() as u32, outer.radius() + 2);
    }
}
