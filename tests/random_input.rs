//! Seeded nonsense on the command line and the API: each gets sound figures or a message.

use fec_model::{design::DesignRequest, report::Scenario};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::support::{Sandbox, number};

const PRESETS: [&str; 5] = ["kp4", "kr4", "kp4-spc", "802.3dj", "paper-5"];

/// The ends of every range, and what lies beyond them.
const VALUES: [&str; 30] = [
    "0",
    "1",
    "2",
    "3",
    "10",
    "12",
    "15",
    "21",
    "32",
    "64",
    "544",
    "1023",
    "10000",
    "4294967295",
    "-1",
    "-0",
    "0.5",
    "0.01",
    "1e-5",
    "1e-20",
    "5e-324",
    "1e308",
    "1e999",
    "NaN",
    "inf",
    "true",
    "bicm",
    "%00",
    "%ff",
    "%27;--",
];

/// A preset and a few changes to it.
fn pairs(random: &mut Xoshiro256PlusPlus, keys: &[&'static str]) -> Vec<(&'static str, &'static str)> {
    let mut pairs = vec![("preset", *PRESETS.choose(random).unwrap())];
    let count = random.random_range(1..4);
    let chosen: Vec<_> = keys.sample(random, count).collect();
    pairs.extend(chosen.into_iter().map(|key| (*key, *VALUES.choose(random).unwrap())));
    pairs
}

/// JSON has no NaN: one would be null where a number is due.
#[track_caller]
fn assert_sound(figures: &Value) {
    assert!(
        ["rate", "complexity", "target_fer", "latency_bits"].iter().all(|field| number(figures, field) > 0.0)
    );
    assert!(figures["shannon_limit_db"].is_number(), "{figures}");
    let reached = ["required_snr_db", "required_snr_std_db", "pre_fec_ber"]
        .iter()
        .all(|field| figures[field].is_number());
    assert!(reached || figures["note"].is_string(), "{figures}");
    let is_awgn = figures["isi"] == 0.0 && figures["burst"].is_null();
    assert_eq!(figures["gap_db"].is_number(), reached && is_awgn, "{figures}");
    assert_eq!(figures["margin_db"].is_number(), reached && figures["snr_db"].is_number(), "{figures}");
    if figures["snr_db"].is_number() && (figures["fer"].is_number() || figures["note"].is_null()) {
        assert!(
            ["fer", "cer", "flr"].iter().all(|field| (0.0..=1.0).contains(&number(figures, field))),
            "{figures}"
        );
    }
}

#[test]
fn random_queries_are_answered_or_refused() {
    let sandbox = Sandbox::new();
    let (server, mut random) = (sandbox.serve(), Xoshiro256PlusPlus::seed_from_u64(1));
    let settings = DesignRequest::settings().chain(Scenario::settings());
    let mut keys: Vec<_> = settings.map(|setting| setting.key).chain(["baseline", "x"]).collect();
    // A valid change of the inner code may cost a table. The model's own tests vary those.
    keys.retain(|key| !["n", "k", "b", "t"].contains(key));
    // Each valid value of these costs a sample.
    keys.retain(|key| !["loss_db", "noise_correlation"].contains(key));
    let mut answered = 0;
    for _ in 0..3000 {
        let mut pairs = pairs(&mut random, &keys);
        // With an inner code these cost a sample, and the model's own tests vary them too.
        if pairs.iter().any(|(key, _)| ["isi", "precode", "llr_bits", "max_flips"].contains(key)) {
            pairs[0].1 = "kp4";
        }
        let query: Vec<_> = pairs.iter().map(|(key, value)| format!("{key}={value}")).collect();
        let reply = server.get(&format!("eval?{}", query.join("&")));
        if reply.status == 200 {
            assert_sound(&reply.json());
            answered += 1;
        } else {
            assert!(reply.error(400).contains(": "), "{query:?}");
        }
    }
    assert!(answered > 100, "{answered}");
}

#[test]
fn random_paths_and_searches_are_answered_or_refused() {
    let sandbox = Sandbox::new();
    let (server, mut random) = (sandbox.serve(), Xoshiro256PlusPlus::seed_from_u64(2));
    let fields = [
        "rate",
        "rate_tolerance",
        "max_latency",
        "max_complexity",
        "outer",
        "max_T",
        "max_t",
        "max_J",
        "target_fer",
        "link_ber",
    ];
    let mut started = 0;
    for _ in 0..250 {
        let [a, b, c] = [(); 3].map(|()| *VALUES.choose(&mut random).unwrap());
        for route in [
            format!("tables/mlc-n{a}-b{b}-t{c}-j9"),
            format!("fronts/{a}-{b}.json"),
            format!("searches/{a}"),
            format!("{a}/{b}"),
        ] {
            let reply = server.get(&route);
            assert!(
                [400, 404].contains(&reply.status) && reply.error(reply.status).contains(": "),
                "{route}"
            );
        }
        let reply = server.search(&format!("{{\"{}\": {a}}}", fields.choose(&mut random).unwrap()));
        if reply.status == 202 {
            assert_ne!(server.job("DELETE", &reply.json())["state"], "running");
            started += 1;
        } else {
            assert!(reply.error(400).contains(": "));
        }
    }
    assert!(started > 15, "{started}");
    assert!(server.get("health").json()["status"] == "ok" && !server.log().contains("panicked"));
}

#[test]
fn random_flags_exit_with_0_or_2() {
    let (sandbox, mut random) = (Sandbox::new(), Xoshiro256PlusPlus::seed_from_u64(3));
    let flags = [
        "-M",
        "-N",
        "-T",
        "-m",
        "-B",
        "--snr",
        "--link-ber",
        "--target-ber",
        "--target-flr",
        "--payload-gbps",
    ];
    let mut answered = 0;
    for _ in 0..300 {
        let given: String =
            pairs(&mut random, &flags).iter().map(|(flag, value)| format!("{flag} {value} ")).collect();
        let run = sandbox.run(&format!("eval --{given}"));
        if run.code == Some(0) {
            assert!(!run.out.contains("NaN") && !run.out.contains("inf"), "{given}: {}", run.out);
            answered += 1;
        } else {
            run.assert_refused(&["error: "]);
        }
    }
    assert!(answered > 15, "{answered}");
}
