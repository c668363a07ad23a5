//! `weights`, `simulate`, `export-site`, and what all commands have in common.

use std::{collections::HashSet, fs, io, net::TcpListener};

use fec_model::{design::PRESETS, search::Query, weights::MODEL_VERSION};
use serde_json::Value;

use crate::support::{Run, Sandbox, Server, assert_mentions, items, number};

#[test]
fn weights_match_a_separate_simulators_counts() {
    let weights = Sandbox::new().json("weights --scheme mlc -n 57 -b 6 -t 1 -J 2 --snr 15");
    let column = |name: &str| items(&weights[name]).iter().map(|p| p.as_f64().unwrap()).collect::<Vec<_>>();
    let (probabilities, errors) = (column("probabilities"), column("standard_errors"));
    assert!((probabilities.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    // Of two million words.
    for (u, count) in [1_977_225.0, 30.0, 463.0, 4736.0, 16_900.0, 198.0, 442.0].into_iter().enumerate() {
        let p = probabilities[u];
        let deviation = (p * (1.0 - p) / 2e6 + errors[u].powi(2)).sqrt();
        assert!((count / 2e6 - p).abs() < 4.0 * deviation, "u = {u}");
    }
}

#[test]
fn a_simulation_is_seeded_and_brackets_the_estimate() {
    let sandbox = Sandbox::new();
    let simulate = "simulate --preset kp4-spc --snr 14.7 --link-ber 2e-4 --frames 400";
    let outcome = sandbox.json(simulate);
    let field = |name| number(&outcome, name);
    assert_eq!((field("frames"), field("fer")), (400.0, field("frame_errors") / 400.0));
    assert!(
        field("fer_low") < field("fer") && field("fer") < field("fer_high") && field("cer") < field("fer")
    );
    // Twice the 95% interval, so that a new random stream or table does not fail it one time in twenty.
    assert!(
        (field("cer") - field("estimated_cer")).abs() < field("cer_high") - field("cer_low"),
        "{outcome}"
    );

    let one_thread =
        sandbox.command_after("export RAYON_NUM_THREADS=1", &format!("{simulate} --json")).output();
    assert_eq!(Run::from(one_thread.unwrap()).json(), outcome);
    assert_ne!(sandbox.json(&format!("{simulate} --seed 2"))["ber"], outcome["ber"]);
    let clean = sandbox.json("simulate --preset 802.3dj --snr 100 --frames 3");
    assert!(clean["frame_errors"] == 0 && clean["estimated_fer"].is_null());
}

#[test]
fn an_exported_site_has_what_the_server_serves() {
    let sandbox = Sandbox::new();
    assert_mentions(sandbox.run("export-site site").text(), &["76 fronts"]);
    let (server, file) = (sandbox.serve(), |path: &str| fs::read(sandbox.path("site").join(path)).unwrap());
    for path in [
        "index.html",
        "worker.js",
        "api/v1/tables/mlc-n57-b6-t1-j2",
        "api/v1/tables/mlc-n57-b6-t1-j2.bin",
        "api/v1/fronts/0.88-all-curves.bin",
        "api/v1/fronts/0.93-kp4",
        "api/v1/fronts/0.88-all-curves",
    ] {
        assert!(file(path) == server.send("GET", &format!("/{path}"), &[], "").body, "{path}");
    }
    assert_eq!(serde_json::from_slice::<Value>(&file("api/v1/about.json")).unwrap()["server"], false);
    assert!(!String::from_utf8_lossy(&file("index.html")).contains(" integrity="));

    // The page takes just these for shipped, and computes any other.
    let space = Query::whole_space();
    let covered = space.inner_codes().into_iter().filter(|variants| space.covers(variants[0])).flatten();
    let expected: HashSet<_> = covered.flat_map(|code| [code.key(), code.key() + ".bin"]).collect();
    let tables = fs::read_dir(sandbox.path("site/api/v1/tables")).unwrap();
    assert!(expected == tables.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect());
    sandbox.run("export-site site").assert_refused(&["not an empty folder"]);
}

#[test]
fn help_has_examples_and_presets_and_the_version_has_the_models() {
    let sandbox = Sandbox::new();
    for command in ["", "serve", "eval", "weights", "search", "simulate", "paper", "export-site"] {
        assert_mentions(sandbox.run(&format!("{command} --help")).text(), &["Examples:\n  fec-explorer"]);
    }
    let help = sandbox.run("eval --help");
    PRESETS.iter().for_each(|preset| assert_mentions(help.text(), &[preset.name, preset.about]));
    assert_mentions(sandbox.run("--version").text(), &[&format!("model version {MODEL_VERSION}")]);
}

#[test]
fn bad_input_exits_with_2_and_names_the_fix() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        ("eval", ["no design", "--preset"]),
        ("eval --preset kp5", ["kp5", "802.3dj"]),
        ("eval --preset paper-2 -M 7", ["balance", "5 or 10"]),
        ("eval --preset paper-2 -n 58", ["balance", "57 or 62"]),
        ("eval --preset paper-2 -T -1", ["T = -1", "1 to 32"]),
        ("eval --preset paper-2 --snr 25", ["25 dB", "10 to 21"]),
        ("eval --preset kp4 --link-ber -1e-5", ["link", "0.01"]),
        ("eval --preset kp4 --target-fer nan", ["nan", "1e-15"]),
        ("eval --preset kp4 --target-fer 1e-9 --target-cer 1e-9", ["--target-fer", "--target-cer"]),
        ("eval --preset kp4 --baseline N=5", ["baseline", "T is missing"]),
        ("eval --preset kp4 --x-axis ebn0", ["--x-axis", "--curve"]),
        ("eval --preset kp4 --from a.csv", ["--from", "leave out"]),
        ("eval --preset kp4 --json --csv", ["--json", "--csv"]),
        ("weights --preset paper-2 --snr nan", ["nan", "SNR"]),
        ("search --rate 1.2", ["1.2", "0.5 to 0.99"]),
        ("search --outer rs", ["rs", "N,T"]),
        ("simulate --preset kp4 --snr 15 --frames 0", ["--frames", "1..="]),
        ("serve --host example", ["example", "127.0.0.1"]),
        ("--port 1 paper", ["--port", "serve"]),
    ] {
        sandbox.run(arguments).assert_refused(&words);
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_output_is() {
    let sandbox = Sandbox::new();
    let closed = || io::pipe().unwrap().1;
    for (arguments, code) in
        [("eval --preset kp4", 0), ("--help", 0), ("search --max-latency 10", 0), ("eval", 2)]
    {
        let status = sandbox.command(arguments).stdout(closed()).stderr(closed()).status().unwrap();
        assert_eq!(status.code(), Some(code), "{arguments}");
    }
    let full = sandbox.command_after("trap '' XFSZ; ulimit -f 0; exec >out", "eval --preset kp4").output();
    let full = Run::from(full.unwrap());
    assert!(full.code == Some(1) && full.err.contains("standard output"), "{full:?}");
}

#[test]
fn no_command_serves_and_a_port_in_use_is_explained() {
    let sandbox = Sandbox::new();
    assert_eq!(Server::start(sandbox.command("--port 0")).get("health").json()["status"], "ok");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    let run = sandbox.run(&format!("serve --port {port}"));
    assert_eq!(run.code, Some(1));
    assert_mentions(&run.err, &[&format!("port {port} is in use"), "--port"]);
}
