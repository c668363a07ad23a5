//! Every setting of the model's table, sent through the flags, their help, the API and its document.

use fec_model::{
    design::DesignRequest,
    figures::FIGURES,
    report::{Report, Scenario},
    settings::{Group, Kind, SETTINGS, Setting, number_text},
};
use serde_json::Value;

use crate::support::{Run, Sandbox, assert_mentions, assert_near, items, number};

fn of_eval() -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(|setting| setting.group != Group::Limit)
}

/// Other settings beside which a setting's example is valid, and cheap.
fn context(setting: &Setting) -> &'static [(&'static str, &'static str)] {
    match setting.key {
        "preset" | "design" => &[],
        "b" | "k" | "inner" | "scheme" | "n" | "t" | "J" | "m" | "M" | "no_inner" => &[("preset", "802.3dj")],
        "interleave" | "llr_bits" | "max_flips" => &[("preset", "802.3dj")],
        "link_burst" | "link_precode" => &[("preset", "kp4"), ("link_ber", "4e-5")],
        "noise_correlation" => &[("preset", "kp4"), ("effort", "0.01")],
        "loss_db" => &[("preset", "kp4"), ("effort", "0.01")],
        "channel" => &[("preset", "kp4"), ("payload_gbps", "200"), ("effort", "0.01")],
        "power" => &[("preset", "kp4-pam6"), ("loss_db", "0")],
        "measured_with" => &[("preset", "kp4"), ("isi", "0.5"), ("operating_ber", "2.8e-4")],
        _ => &[("preset", "kp4")],
    }
}

fn run_words(sandbox: &Sandbox, words: &[String]) -> Run {
    sandbox.command("").args(words).output().unwrap().into()
}

fn escaped(text: &str) -> String {
    text.bytes().map(|byte| format!("%{byte:02x}")).collect()
}

fn flags(pairs: &[(&str, &str)]) -> Vec<String> {
    let words = |&(key, text): &(&str, &str)| {
        let setting = Setting::find(key).unwrap();
        let flag = format!("--{}", setting.long_flags()[0]);
        match (key, setting.kind) {
            ("design", _) => vec![text.to_owned()],
            (_, Kind::Switch) => vec![flag],
            _ => vec![flag, text.to_owned()],
        }
    };
    pairs.iter().flat_map(words).collect()
}

#[test]
fn each_setting_changes_the_answer_alike_in_flags_the_api_and_csv() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let query = |pairs: &[(&str, &str)]| {
        let parts: Vec<_> = pairs.iter().map(|(key, text)| format!("{key}={}", escaped(text))).collect();
        server.get(&format!("eval?{}", parts.join("&")))
    };
    for setting in of_eval() {
        let pairs = [context(setting), &[(setting.key, setting.example)]].concat();
        let run =
            |format: &str| run_words(&sandbox, &[vec!["eval".into(), format.into()], flags(&pairs)].concat());
        let printed: Value = serde_json::from_str(run("--json").text()).unwrap();
        assert_eq!(query(&pairs).json(), printed, "{}", setting.key);

        let (mut request, mut scenario) = (DesignRequest::default(), Scenario::default());
        for (key, text) in pairs.iter().filter(|(key, _)| *key != "baseline") {
            request.set(key, text).or_else(|_| scenario.set(key, text)).unwrap();
        }
        let report: Report = serde_json::from_value(printed.clone()).unwrap();
        assert_eq!(
            (report.design, report.scenario()),
            (
                request.resolve().unwrap(),
                scenario.with_point(None).with_link(scenario.link.for_design(&report.design))
            )
        );
        // The examples of b, t and k restate the preset's own.
        if !["b", "t", "k"].contains(&setting.key) && !context(setting).is_empty() {
            assert_ne!(query(context(setting)).json(), printed, "{} is ignored", setting.key);
        }
        if matches!(setting.group, Group::Code | Group::Transceiver | Group::Link) && setting.key != "preset"
        {
            let csv = run("--csv");
            let rows: Vec<Vec<_>> = csv.text().lines().map(|line| line.split(',').collect()).collect();
            assert!(rows[0].contains(&setting.key), "{}", setting.key);
            let text = |value: &Value| {
                value.as_f64().map(number_text).unwrap_or(value.to_string().replace(['"', '[', ']'], ""))
            };
            assert_eq!(text(&printed[setting.key]), setting.example);
        }
    }
}

#[test]
fn each_range_is_refused_alike_with_the_settings_name() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    for setting in of_eval().filter(|setting| matches!(setting.kind, Kind::Number(..))) {
        let beyond = number_text(setting.bounds().1 + 1.0);
        let pairs = [context(setting), &[(setting.key, &beyond)]].concat();
        let query: Vec<_> = pairs.iter().map(|(key, text)| format!("{key}={text}")).collect();
        let message = server.get(&format!("eval?{}", query.join("&"))).error(400);
        assert_mentions(&message, &[setting.key, &beyond, "use "]);
        run_words(&sandbox, &[vec!["eval".into()], flags(&pairs)].concat()).assert_refused(&[&message]);
    }
}

#[test]
fn help_and_openapi_are_made_from_the_tables() {
    let sandbox = Sandbox::new();
    let help =
        ["eval", "search", "choose"].map(|command| sandbox.run(&format!("{command} --help")).out).concat();
    for setting in SETTINGS {
        assert_mentions(&help, &[&setting.help()]);
    }
    let document = sandbox.serve().get("openapi.json").json();
    let parameters = items(&document["paths"]["/api/v1/eval"]["get"]["parameters"]);
    assert_eq!(parameters.len(), of_eval().count());
    for setting in of_eval() {
        let found = parameters.iter().find(|parameter| parameter["name"] == setting.key).unwrap();
        assert_eq!(found["description"], setting.help());
    }
    let printed = sandbox.json("eval paper-1 --payload-gbps 200 --snr 16 --link-ber 1e-5 --link-precode");
    let report: Report = serde_json::from_value(printed.clone()).unwrap();
    for figure in FIGURES {
        assert_mentions(&help, &[figure.definition]);
        assert_eq!(report.figure(figure), printed.get(figure.key).unwrap().as_f64(), "{}", figure.key);
    }
}

#[test]
fn numbers_can_be_typed_as_people_do() {
    let sandbox = Sandbox::new();
    let typed =
        ["eval", "kp4", "--json", "--target-fer", "10^-15", "--payload-gbps", "1.6T", "--snr", "17,5 dB"];
    let printed: Value = serde_json::from_str(run_words(&sandbox, &typed.map(String::from)).text()).unwrap();
    assert_eq!(printed, sandbox.json("eval kp4 --target-fer 1e-15 --payload-gbps 1600 --snr 17.5"));
}

#[test]
fn an_operating_point_in_any_unit_gives_one_margin_and_a_verdict() {
    let sandbox = Sandbox::new();
    let at =
        |point: String| sandbox.json(&format!("eval 802.3dj --target-flr 6e-11 --link-ber 2e-5 {point}"));
    let by_ber = at("--pre-fec-ber 3e-3".into());
    let (snr_db, rate) = (number(&by_ber, "snr_db"), number(&by_ber, "rate"));
    // 0.75·Q(1/σ) = 3e-3 at 1/σ = 2.65207, and the SNR is 5/σ².
    assert_near(&by_ber, "snr_db", 10.0 * (5.0 * 2.65207f64.powi(2)).log10(), 1e-4);
    let margin = snr_db - number(&by_ber, "required_snr_db");
    let esn0 = snr_db - 10.0 * 2f64.log10();
    let ebn0 = esn0 - 10.0 * (2.0 * rate).log10();
    for point in [format!("--snr {snr_db}"), format!("--esn0 {esn0}"), format!("--ebn0 {ebn0}")] {
        let found = at(point);
        assert_near(&found, "margin_db", margin, 1e-9);
        assert_near(&found, "line_ber", 3e-3, 1e-9);
        assert_eq!(found["verdict"], format!("meets FLR 6e-11 with {margin:.2} dB to spare"));
    }
    let required = number(&by_ber, "required_snr_db");
    assert_eq!(at(format!("--snr {}", required - 0.4))["verdict"], "misses by 0.40 dB");
    assert_eq!(at(format!("--snr {}", required + 0.001))["outcome"], "too_close");
    let clean = at("--operating-ber 1e-9".into());
    assert!(number(&clean, "margin_db") > 6.0 && clean["fer"].is_null() && clean["note"].is_string());
    sandbox.run("eval kp4 --snr 17 --ebn0 11").assert_refused(&["--snr", "--ebn0"]);
}

#[test]
fn what_is_not_modelled_is_refused_with_the_reason() {
    let sandbox = Sandbox::new();
    for (flags, reason) in [
        ("802.3dj --burst 0.5", "no soft information"),
        ("kp4 --burst 0.5 --isi 0.5", "one of the two"),
        ("kp4 --burst 0.5 --receiver mlse", "no trellis"),
        ("kp4 --burst 0.5 --baseline 802.3dj", "in the baseline"),
        ("kp4 --interleave 4", "pcs_codewords"),
        ("kp4 --llr-bits 3", "hard decisions"),
        ("kp4-spc --max-flips 1", "only Chase-II"),
        ("paper-2 --max-flips 3", "J = 2"),
    ] {
        sandbox.run(&format!("eval {flags}")).assert_refused(&[reason]);
    }
}

#[test]
fn a_real_link_has_a_penalty_and_no_gap() {
    let sandbox = Sandbox::new();
    let (ideal, real) = (sandbox.json("eval kp4"), sandbox.json("eval kp4 --isi 0.8"));
    assert_near(&ideal, "penalty_db", 0.0, 0.0);
    assert_near(
        &real,
        "penalty_db",
        number(&real, "required_snr_db") - number(&ideal, "required_snr_db"),
        1e-12,
    );
    assert!(real["method"] == "exact" && real["gap_db"].is_null());
    assert!(!sandbox.run("eval kp4 --isi 0.8").text().contains("Gap"));
}

#[test]
fn codes_can_be_given_by_dimension_by_name_or_by_title() {
    let sandbox = Sandbox::new();
    let expected = sandbox.json("eval --scheme bicm -N 544 -T 15 -n 128 -t 1 -J 4");
    for flags in ["-N 544 -K 514 -n 128 -k 120", "--outer RS(544,514) --inner Hamming(128,120)"] {
        assert_eq!(sandbox.json(&format!("eval --scheme bicm -J 4 {flags}")), expected);
    }
    sandbox.run("eval --no-inner -N 544 -K 520 -T 15").assert_refused(&["K = 520 needs T = 12"]);
    sandbox.run("eval RS(544,514) -N 528").assert_refused(&["contradicts"]);
    let note = |flags: &str| sandbox.json(&format!("eval RS(255,239) {flags}"))["note"].clone();
    assert_mentions(note("").as_str().unwrap(), &["B = 8"]);
    assert!(note("-B 10").is_null() && note("-B 8").is_null());
}
