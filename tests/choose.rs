//! `choose`: the best designs within a budget, and what beats a design outright.

use serde_json::{Value, json};

use crate::{
    jobs::post,
    support::{Sandbox, assert_mentions, design_flags, items, number, wait_until},
};

const CONDITIONS: &str = "--payload-gbps 200 --target-flr 6e-11 --link-ber 2e-5 --pre-fec-ber 3e-3";
/// A budget whose designs have few inner codes, which keeps a test short.
const SMALL: &str = "choose --max-overhead 12.5 --max-latency 6000 --max-t 1 --max-J 2";

fn with_pad(design: &Value, field: &str) -> f64 {
    design[format!("{field}_with_pad")].as_f64().unwrap_or(number(design, field))
}

/// The row that has this role.
fn pick<'a>(rows: &'a Value, role: &str) -> &'a Value {
    items(rows).iter().find(|row| items(&row["picks"]).contains(&json!(role))).unwrap()
}

/// A row as `eval` prints it.
pub fn without_picks(row: &Value) -> Value {
    row.as_object().unwrap().clone().into_iter().filter(|(name, _)| name != "picks").collect()
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_curve_fits_the_budget_has_evals_figures_and_is_beaten_by_no_member_of_a_front() {
    let sandbox = Sandbox::new();
    let curve = sandbox.json(&format!("choose --max-overhead 12.5 --max-latency 100ns {CONDITIONS}"));
    let curve = items(&curve);
    assert!(
        curve.iter().all(
            |one| with_pad(one, "rate") >= 8.0 / 9.0 - 1e-12 && number(one, "latency_ns") <= 100.0 + 1e-9
        )
    );
    for pair in curve.windows(2) {
        assert!(number(&pair[0], "complexity") < number(&pair[1], "complexity"));
        assert!(number(&pair[0], "required_snr_db") > number(&pair[1], "required_snr_db"));
    }
    assert_eq!(curve[0]["no_inner"], true);
    let best = curve.last().unwrap();
    assert_eq!(&sandbox.json(&format!("eval {} {CONDITIONS}", design_flags(best))), &without_picks(best));
    assert_eq!(best["picks"], json!(["best"]));
    assert!(!sandbox.database().exists(), "every table that it needs is shipped");

    // The search by gap shares no pruning with it.
    let front =
        sandbox.json(&format!("search --rate 0.894 --max-latency 22500 --charge-pad --max-t 2 {CONDITIONS}"));
    let inside: Vec<_> = items(&front).iter().filter(|one| number(one, "latency_ns") <= 100.0).collect();
    assert!(inside.len() > 20);
    for member in inside {
        let ours =
            curve.iter().rfind(|one| number(one, "complexity") <= number(member, "complexity")).unwrap();
        assert!(number(ours, "required_snr_db") < number(member, "required_snr_db") + 0.01, "{member}");
    }
}

#[test]
fn the_answer_leads_with_the_simplest_design_that_has_the_margin() {
    let (sandbox, command) = (Sandbox::new(), format!("{SMALL} --snr 17.5 --margin 0.5"));
    let (enough, all) = (sandbox.json(&command), sandbox.json(&format!("{command} --all")));
    let simplest = items(&all).iter().find(|one| number(one, "margin_db") >= 0.5).unwrap();
    assert_eq!(pick(&all, "simplest"), simplest);
    assert!(enough[0] == *simplest && all[0] != *simplest && items(&enough).last() == items(&all).last());
    let run = sandbox.run(&command);
    let text = on_one_line(run.text());
    let outer = format!("RS({},{})", simplest["N"], number(simplest, "N") - 2.0 * number(simplest, "T"));
    assert_mentions(text.split("Simplest").next().unwrap(), &[&outer, simplest["verdict"].as_str().unwrap()]);
    assert_mentions(
        &text,
        &[
            "Most margin",
            "802.3dj: outside the budget, with 12.89% overhead",
            "KP4 alone: fits the budget; misses by 0.25 dB",
            "--all",
        ],
    );
}

#[test]
fn a_budget_that_nothing_meets_is_a_result_that_names_the_limit() {
    let (sandbox, command) = (Sandbox::new(), format!("{SMALL} --snr 16 --margin 0.1"));
    let run = sandbox.run(&format!("{command} --json"));
    assert!(items(&run.json()).is_empty());
    assert_mentions(&run.err, &["No design within the budget", ", but one with "]);
}

#[test]
fn a_line_with_memory_has_exact_and_sampled_designs_and_says_which() {
    let sandbox = Sandbox::new();
    let bursts = sandbox.json("choose --max-overhead 6 --outer kp4 --burst 0.75 --precode");
    assert_eq!(
        bursts[0]["required_snr_db"],
        sandbox.json("eval kp4 --burst 0.75 --precode")["required_snr_db"]
    );
    assert_mentions(bursts[0]["note"].as_str().unwrap(), &["Only RS alone"]);

    let dfe = sandbox
        .json("choose --max-overhead 12 --outer kp4 --max-t 0 --isi 0.3 --target-fer 1e-6 --effort 0.05");
    let best = pick(&dfe, "best");
    assert!(dfe[0]["method"] == "exact" && best["method"] == "sampled" && best["n"].is_number());
}

#[test]
fn on_a_real_link_the_pick_meets_the_target_eval_confirms_it_and_what_is_stored_does_not_change_it() {
    let sandbox = Sandbox::new();
    let line = "--payload-gbps 200 --target-flr 6e-11 --link-ber 2e-5 --pre-fec-ber 1.5e-3 --isi 0.5 --receiver mlse";
    let command = format!("choose --max-overhead 12.5 --max-latency 100ns {line} --effort 0.1 --json");
    let run = sandbox.run(&command);
    assert_mentions(&run.err, &["Preliminary: ", "The simplest design found that meets FLR 6e-11"]);
    let rows = run.json();
    let simplest = pick(&rows, "simplest");
    assert!(number(simplest, "interleave") > 1.0 && number(simplest, "latency_ns") <= 100.0, "{simplest}");

    let transceiver = format!(
        "--interleave {}{}",
        simplest["interleave"],
        if simplest["precode"] == true { " --precode" } else { "" }
    );
    let own = sandbox
        .json(&format!("eval {} {transceiver} {line} --measured-with kp4,MLSE", design_flags(simplest)));
    assert_eq!((&own["outcome"], &own["snr_db"]), (&json!("meets"), &simplest["snr_db"]));
    assert_eq!(sandbox.json(command.trim_end_matches(" --json")), rows);
}

#[test]
fn a_design_is_found_for_a_decoder_with_few_bits() {
    let rows = Sandbox::new()
        .json("choose --max-overhead 12.5 --max-latency 20k --llr-bits 4 --snr 16.5 --effort 0.05");
    assert_eq!(
        (&pick(&rows, "simplest")["outcome"], &pick(&rows, "best")["llr_bits"]),
        (&json!("meets"), &json!(4))
    );
}

#[test]
fn a_sampled_job_shows_a_preliminary_answer_until_it_is_done() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let started = post(
        &server,
        "choices",
        &json!({"max_overhead": 12.5, "max_latency": "20k", "isi": 0.4, "snr_db": 18}),
    );
    let mut job = started.json();
    wait_until(|| {
        job = server.get(started.header("location")).json();
        !job["preliminary"].is_null() || !matches!(job["state"].as_str(), Some("queued" | "running"))
    });
    assert!(job["state"] == "running" && job["choice"].is_null(), "{job}");
    assert_mentions(&job["preliminary"].to_string(), &["so far that meets"]);
}

#[test]
fn a_budget_that_cannot_be_honoured_is_refused() {
    let refused: [(&str, &[&str]); 7] = [
        ("--max-overhead 12 --isi 0.5 --no-precode --precode", &["no_precode", "one of the two"]),
        ("--max-latency 100k", &["--max-overhead", "--min-rate"]),
        ("--max-overhead 12 --min-rate 0.9", &["--max-overhead", "--min-rate"]),
        ("--max-overhead -3", &["max_overhead", "0.1 to 100"]),
        ("--max-overhead 12 --max-latency 100ns", &["payload"]),
        ("--max-overhead 12 --max-latency 100", &["100ns", "100 bits"]),
        ("--max-overhead 12 --margin 1", &["operating point"]),
    ];
    for (flags, words) in refused {
        Sandbox::new().run(&format!("choose {flags}")).assert_refused(words);
    }
}

#[test]
fn nothing_beats_ethernets_code_outright_though_many_have_a_smaller_gap() {
    let sandbox = Sandbox::new();
    let ethernet = sandbox.json("eval 802.3dj --beaten-by");
    assert!(items(&ethernet["beaten_by"]).len() > 500 && items(&ethernet["beaten_outright_by"]).is_empty());
    assert_mentions(ethernet["beaten_outright"].as_str().unwrap(), &["No design beats it outright"]);
    let trades = items(&ethernet["nearest_trades"]);
    assert!(trades.len() > 3 && trades.iter().all(|trade| trade["gains"] != "" && trade["gives_up"] != ""));

    let poor = sandbox.json("eval --scheme bicm -N 300 -T 10 -n 57 -t 1 -J 2 --beaten-by");
    assert!(!items(&poor["beaten_outright_by"]).is_empty());
    for rival in items(&poor["beaten_outright_by"]) {
        let no_more = |field| with_pad(rival, field) <= with_pad(&poor, field);
        assert!(["required_snr_db", "complexity", "latency_bits"].into_iter().all(no_more), "{rival}");
        assert!(with_pad(rival, "rate") >= with_pad(&poor, "rate") - 1e-12);
    }
}

#[test]
fn a_long_curve_is_listed_by_whole_operations_and_keeps_its_ends() {
    let sandbox = Sandbox::new();
    let curve = sandbox.json(SMALL);
    let run = sandbox.run(SMALL);
    let (_, table) = run.text().split_once("The least SNR for each complexity:").unwrap();
    let rows: Vec<&str> = table.lines().filter(|line| line.contains("RS(")).collect();
    assert!(items(&curve).len() > 60 && rows.len() <= 60, "{} rows", rows.len());
    for (row, design) in [(rows[0], &curve[0]), (rows[rows.len() - 1], items(&curve).last().unwrap())] {
        assert_mentions(row, &[&format!("{:.3}", number(design, "required_snr_db"))]);
    }
    assert_mentions(&on_one_line(table), &["the best for each whole op/bit", "--all"]);
}

#[test]
fn the_answer_says_where_the_limit_on_t_holds_the_best_design_back() {
    let sandbox = Sandbox::new();
    let says = |limits| {
        sandbox.run(&format!("choose --max-overhead 6 --burst 0.5 {limits}")).text().contains("limit of T ≤")
    };
    assert_eq!(["", "--max-latency 3000", "--outer kp4"].map(says), [true, false, false]);
}
