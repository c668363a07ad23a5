use super::*;
use crate::{
    Control, Error, cost,
    design::{Design, InnerCode, OuterCode},
    estimate::{Estimator, Evidence},
    report::{Report, Scenario},
    sampled::{Sample, SampleKey},
    search::{Query, tests::table},
};

/// Few enough to evaluate all their designs. They have short and long strips, with and without a pad bit.
fn codes() -> Vec<InnerCode> {
    let lengths = [11, 21, 26, 47, 57, 68, 85, 122, 324];
    let mut codes = candidates::shipped_codes().concat();
    codes.retain(|code| lengths.contains(&code.length()) && code.test_bits() <= Some(2));
    codes
}

fn question(pairs: &str) -> (Budget, Scenario) {
    let (mut budget, mut scenario) = (Budget::default(), Scenario::default());
    for (key, text) in pairs.split('&').filter_map(|pair| pair.split_once('=')) {
        if Budget::takes(key) { budget.set(key, text) } else { scenario.set(key, text) }.unwrap();
    }
    (budget, scenario)
}

fn with_sources<T>(work: impl FnOnce(&Sources) -> T) -> T {
    let samples = |key: &SampleKey| -> Result<Sample, Error> { panic!("{key} is not to be sampled") };
    work(&Sources::new(&table, &samples).only(&codes()))
}

fn answer(pairs: &str) -> Result<Choice, Error> {
    let (budget, scenario) = question(pairs);
    with_sources(|sources| choose(&budget, &scenario, sources, &Control::default()))
}

/// A design with its complexity and required SNR.
type Solved = (Design, f64, f64);

/// Every design that `allowed` lets in, of up to `most_bits`, by trying every N, T and M.
fn brute_force(scenario: &Scenario, most_bits: u32, allowed: impl Fn(&Design) -> bool + Sync) -> Vec<Solved> {
    let inners: Vec<_> = codes().into_iter().map(Some).chain([None]).collect();
    let with_inner = |&inner: &Option<InnerCode>| {
        let (table, mut solved) = (inner.as_ref().map(table).transpose()?, Vec::new());
        for (length, radius) in (3..=most_bits / 10).flat_map(|n| (1..=20).map(move |t| (n, t))) {
            let Ok(outer) = OuterCode::new(length, radius, 10) else { continue };
            let step = Design::smallest_outer_words(outer, inner)?;
            for words in (step..=most_bits / (10 * length)).step_by(step as usize) {
                let design = Design::new(outer, inner, words)?;
                if design.block_bits(true) > most_bits.into() || !allowed(&design) {
                    continue;
                }
                let Ok(estimator) =
                    Estimator::on_link(design, Evidence::new(table.as_ref(), None), &scenario.link)
                else {
                    continue;
                };
                let snr_db = estimator.solve_for(scenario.metric, scenario.target);
                solved.extend(snr_db.map(|snr_db| (design, cost::complexity(&design), snr_db)));
            }
        }
        Ok(solved)
    };
    crate::control::try_map(&inners, with_inner).unwrap().concat()
}

fn snr_db(report: &Report) -> f64 {
    report.required_snr_db.unwrap()
}

#[test]
fn no_design_of_a_budget_beats_the_curve() {
    type Allowed = fn(&Design) -> bool;
    let cases: [(&str, u32, Allowed); 6] = [
        ("max_overhead=20&max_latency=5000", 5000, |d| d.block_rate(true) >= 1.0 / 1.2 - 1e-12),
        ("min_rate=0.86&max_latency=30ns&payload_gbps=200&target_flr=6e-11&link_ber=2e-5", 7000, |d| {
            d.block_rate(true) >= 0.86 && d.payload_bits() <= 6000
        }),
        (
            "min_rate=0.8&max_latency=3000&target_ber=1e-12&link_ber=1e-6&link_burst=0.4&max_complexity=25",
            3000,
            |d| d.block_rate(true) >= 0.8 && cost::complexity(d) <= 25.0,
        ),
        ("min_rate=0.8&max_latency=12000&target_cer=1e-3&max_T=3&scheme=mlc&max_J=1", 12_000, |d| {
            let inner = d.inner().filter(|code| code.key().starts_with("mlc") && code.test_bits() <= Some(1));
            d.block_rate(true) >= 0.8 && d.outer().radius() <= 3 && inner.is_some()
        }),
        ("min_rate=0.75&outer=120,4&max_latency=60000", 60_000, |d| {
            d.block_rate(true) >= 0.75 && d.outer().to_string() == "RS(120,112)"
        }),
        ("min_rate=0.9&max_latency=1500&burst=0.5&pcs_codewords=1&no_precode=true", 1500, |d| {
            d.block_rate(true) >= 0.9
        }),
    ];
    for (pairs, most_bits, allowed) in cases {
        let all = brute_force(&question(pairs).1, most_bits, allowed);
        for (switch, slack_db) in [("&all=true", 1e-5), ("", 0.01)] {
            let choice = answer(&format!("{pairs}{switch}")).unwrap();
            let curve = &choice.curve;
            assert!(curve.len() > 4 && choice.whole_curve >= curve.len() && all.len() > 80, "{pairs}");
            assert!(
                curve
                    .iter()
                    .all(|report| allowed(&report.design)
                        && report.design.block_bits(true) <= most_bits.into())
            );
            assert!(
                curve.windows(2).all(|w| w[0].complexity < w[1].complexity && snr_db(&w[0]) > snr_db(&w[1]))
            );
            for &(design, complexity, needed_db) in &all {
                let ours = curve[..curve.partition_point(|report| report.complexity <= complexity)].last();
                assert!(
                    ours.is_some_and(|ours| snr_db(ours) < needed_db + slack_db),
                    "{pairs}: {design} beats {ours:?}"
                );
            }
        }
    }
}

#[test]
fn on_a_bursty_line_precoding_and_the_codewords_are_searched_and_all_codewords_count_in_the_latency() {
    for (pairs, precodes) in [("burst=0.75", true), ("burst=0.1", false)] {
        let pairs = format!("min_rate=0.9&max_latency=4000&{pairs}");
        let (best, scenario) =
            (answer(&pairs).unwrap().find(Role::Best).unwrap().report.clone(), question(&pairs).1);
        let mut least_db = f64::INFINITY;
        for (codewords, precode) in [1, 2, 4].into_iter().flat_map(|words| [(words, false), (words, true)]) {
            // The longest word has the largest T.
            for length in 400 / codewords - 20..=400 / codewords {
                let text = format!(
                    "no_inner=true&N={length}&T={}&codewords={codewords}&precode={precode}",
                    length / 20
                );
                let estimator =
                    Estimator::on_link(text.parse().unwrap(), Evidence::default(), &scenario.link);
                least_db =
                    least_db.min(estimator.unwrap().solve_for(scenario.metric, scenario.target).unwrap());
            }
        }
        assert!((snr_db(&best) - least_db).abs() < 1e-5, "{pairs}: {} against {least_db}", best.design);
        let (transceiver, length) = (best.design.transceiver(), u64::from(best.design.outer().length()));
        assert_eq!(transceiver.precode, precodes);
        assert_eq!(best.design.block_bits(true), 10 * length * u64::from(transceiver.codewords.unwrap()));
    }
}

#[test]
fn the_picks_go_by_margin_in_every_unit_of_the_point() {
    let budget = "min_rate=0.8&max_latency=4000&margin=0.3";
    let all = brute_force(&Scenario::default(), 4000, |design| design.block_rate(true) >= 0.8);
    for point in ["operating_ber=1e-3", "snr_db=17", "ebn0_db=11.3"] {
        let pairs = format!("{budget}&{point}");
        let (choice, point) = (answer(&pairs).unwrap(), question(&pairs).1.point.unwrap());
        let margin = |one: &Solved| point.axis.to_snr(point.value, one.0.rate()).unwrap() - one.2;
        let most = all.iter().map(margin).fold(f64::MIN, f64::max);
        let simplest = all.iter().filter(|one| margin(one) >= 0.3).map(|one| one.1).fold(f64::MAX, f64::min);
        assert!((choice.find(Role::Best).unwrap().report.margin_db.unwrap() - most).abs() < 1e-5, "{pairs}");
        assert_eq!(choice.find(Role::Simplest).unwrap().report.complexity, simplest, "{pairs}");
        assert!(
            choice.listed().all(|report| report.margin_db >= Some(0.3))
                && choice.listed().count() < choice.curve.len()
        );
        assert!(choice.sentence.contains(&choice.find(Role::Simplest).unwrap().report.design.to_string()));
        assert_eq!(serde_json::from_str::<Choice>(&serde_json::to_string(&choice).unwrap()).unwrap(), choice);
    }
}

#[test]
fn where_nothing_fits_the_nearest_design_exceeds_one_limit_least() {
    let budget = "max_overhead=18&max_latency=2500";
    let most_db = snr_db(&answer(budget).unwrap().find(Role::Best).unwrap().report) - 0.1;
    let choice = answer(&format!("{budget}&snr_db={}&margin=0.2", most_db + 0.2)).unwrap();
    assert!(choice.find(Role::Simplest).is_none() && choice.listed().count() == 0);
    assert!(choice.sentence.contains(", but one with "), "{}", choice.sentence);
    let eased =
        |limit: &str| choice.named.iter().find(|named| named.title.contains(limit)).unwrap().report.design;
    let meets_goal = |most_bits, least_rate: f64| {
        let all =
            brute_force(&Scenario::default(), most_bits, |design| design.block_rate(true) >= least_rate);
        all.into_iter().filter(|one| one.2 <= most_db).map(|one| one.0)
    };
    let highest_rate = meets_goal(2500, 0.75).map(|design| design.block_rate(true)).fold(0.0, f64::max);
    assert_eq!(eased("overhead").block_rate(true), highest_rate);
    let bits = eased("latency").block_bits(true);
    assert_eq!(meets_goal(bits as u32, 1.0 / 1.18).map(|design| design.block_bits(true)).min(), Some(bits));

    let hopeless = answer("max_overhead=18&max_latency=2500&snr_db=10.2").unwrap();
    // Only some inner codes were tried, so it says nothing of designs outside the budget.
    assert!(
        hopeless.find(Role::Eased).is_none()
            && hopeless.sentence.contains("was found to meet FER 1e-13: the best misses")
    );
    let empty = answer("max_overhead=18&max_latency=20bits").unwrap();
    assert!(empty.curve.is_empty() && empty.sentence.contains("bits of latency does"), "{}", empty.sentence);
}

#[test]
fn what_beats_a_design_outright_is_no_worse_in_anything_and_a_trade_is() {
    let scenario = question("target_flr=1e-10").1;
    let ask =
        |design| with_sources(|sources| rivals(design, &scenario, sources, &Control::default())).unwrap();
    let all = brute_force(&scenario, 3000, |design| design.block_rate(true) >= 0.82);
    let no_worse = |a: &Solved, b: &Solved| {
        a.0 != b.0
            && a.1 <= b.1
            && a.2 <= b.2
            && a.0.block_rate(true) >= b.0.block_rate(true)
            && a.0.block_bits(true) <= b.0.block_bits(true)
    };
    let solved = |rival: &Rival| (rival.report.design, rival.report.complexity, snr_db(&rival.report));
    let best = *all.iter().min_by(|a, b| a.2.total_cmp(&b.2)).unwrap();
    let mut beaten = 0;
    for own in all.iter().step_by(all.len() / 8).chain([&best]) {
        let found = ask(own.0);
        assert_eq!(!found.outright.is_empty(), all.iter().any(|other| no_worse(other, own)), "{}", own.0);
        assert!(
            found.outright.iter().all(|rival| no_worse(&solved(rival), own) && rival.gives_up.is_empty())
        );
        assert!(found.trades.iter().all(|rival| !no_worse(&solved(rival), own) && !rival.gains.is_empty()));
        assert!(found.outright.iter().all(|rival| !(rival.too_close_to_call && rival.gains.contains("SNR"))));
        beaten += usize::from(found.sentence.starts_with("It is beaten"));
    }
    assert!(beaten > 2 && ask(best.0).sentence.contains("no design") && ask(best.0).trades.len() > 2);
}

#[test]
fn the_codes_that_are_searched_are_those_with_shipped_tables() {
    let (codes, shipped) = (candidates::shipped_codes(), Query::whole_space());
    assert_eq!((codes.len(), codes.concat().len()), (1583, 9358));
    assert!(codes.iter().take(100).all(|variants| shipped.covers(variants[0])));
}

#[test]
fn a_budget_reads_back_and_refuses_what_it_cannot_honour() {
    let (budget, _) =
        question("min_rate=8/9&max_overhead=12.5&max_latency=0.1 us&outer=544,15&max_J=4&precode=true");
    let mut again = Budget::default();
    budget.pairs().iter().for_each(|(key, text)| again.set(key, text).unwrap());
    assert_eq!(
        (again, budget.get("min_rate"), budget.get("max_latency")),
        (budget, "".into(), "100ns".into())
    );
    assert_eq!(Budget::settings().count(), 19);
    for (key, text) in
        [("max_latency", "-1 ns"), ("max_latency", "3 dB"), ("max_overhead", "0"), ("rate", "0.9")]
    {
        assert!(again.set(key, text).is_err() && again == budget, "{key}");
    }
    let refused = [
        ("max_latency=100bits", "max_overhead"),
        ("min_rate=0.9&max_latency=100ns", "payload_gbps"),
        ("min_rate=0.9&margin=1", "margin"),
        ("min_rate=0.9&outer=kp4&max_T=7", "max_T"),
        ("min_rate=0.9&burst=0.5&llr_bits=3", "llr_bits"),
        ("min_rate=0.9&burst=0.5&scheme=mlc", "burst"),
    ];
    for (pairs, field) in refused {
        assert_eq!(answer(pairs).unwrap_err().field(), Some(field), "{pairs}");
    }
}

#[test]
fn a_cancelled_choice_stops() {
    let ((budget, scenario), control) = (question("min_rate=0.9"), Control::default());
    control.cancel();
    assert_eq!(with_sources(|sources| choose(&budget, &scenario, sources, &control)), Err(Error::Cancelled));
}

#[test]
fn the_contenders_of_a_budget_have_its_outer_code() {
    let mut budget = Budget::default();
    [("max_overhead", "12"), ("outer", "kp4")]
        .into_iter()
        .for_each(|(key, text)| budget.set(key, text).unwrap());
    let shape = crate::optimise::InnerShape::of(Some("mlc-n21-b0-t0-j0".parse().unwrap()), true);
    let designs = budget.space(&Scenario::default()).unwrap().strongest_designs(&shape);
    assert!(
        !designs.is_empty() && designs.iter().all(|design| design.outer() == crate::design::OuterCode::KP4)
    );
}
