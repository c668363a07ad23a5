//! Computations on the server: shared, bounded, and stopped when nobody waits.

use std::{io::Write, net::TcpStream, thread};

use fec_model::sampled::Sample;
use serde_json::{Value, json};

use crate::support::{
    Reply, Sandbox, Server, assert_mentions, assert_near, design_flags, items, number, unshipped, wait_until,
};

/// One of a series of searches of the whole space, which no test lets finish.
pub fn long_search(number: u32) -> String {
    json!({"rate": 0.84, "rate_tolerance": 0.095, "link_ber": 1e-6 * f64::from(number + 1)}).to_string()
}

/// Polls a search until it has left the states before this one, and asserts that it is in it.
#[track_caller]
pub fn wait_for_state(server: &Server, job: &Value, state: &str) -> Value {
    let mut now = Value::Null;
    wait_until(|| {
        now = server.job("GET", job);
        now["state"] == state || (now["state"] != "queued" && now["state"] != "running")
    });
    assert_eq!(now["state"], state, "{now}");
    now
}

/// Starts a job of any kind.
pub fn post(server: &Server, route: &str, body: &Value) -> Reply {
    server.send(
        "POST",
        &format!("/api/v1/{route}"),
        &[("content-type", "application/json")],
        &body.to_string(),
    )
}

/// Starts a job, and polls it where its `Location` says until it is done.
#[track_caller]
pub fn finished(server: &Server, route: &str, body: &Value) -> Value {
    let started = post(server, route, body);
    let mut job = started.json();
    wait_until(|| {
        job = server.get(started.header("location")).json();
        job["state"] != "queued" && job["state"] != "running"
    });
    assert_eq!(job["state"], "done", "{job}");
    job
}

fn ended(server: &Server, outcome: &str) -> usize {
    server.log().matches(&format!("outcome=\"{outcome}\"")).count()
}

#[test]
fn a_table_is_computed_once_for_all_who_ask_and_is_kept() {
    let sandbox = Sandbox::new();
    let (server, route) = (sandbox.serve(), format!("tables/{}", unshipped(6).0));
    let replies = thread::scope(|scope| {
        [(); 6].map(|()| scope.spawn(|| server.get(&route))).map(|ask| ask.join().unwrap())
    });
    assert!(replies.iter().all(|reply| reply.status == 200 && reply.body == replies[0].body));
    assert_eq!(ended(&server, "done"), 1);

    let next = sandbox.serve();
    assert!(next.get(&route).body == replies[0].body);
    assert_eq!(ended(&next, "done"), 0);
}

#[test]
fn a_search_ends_with_the_commands_front_and_is_kept() {
    let sandbox = Sandbox::new();
    let query = r#"{"rate": 0.88, "outer": "kr4", "max_latency": 30000, "max_J": 2, "target_fer": 1e-9}"#;
    let server = sandbox.serve();
    let started = server.search(query);
    assert_eq!(started.status, 202);
    let done = wait_for_state(&server, &started.json(), "done");
    let flags = "--rate 0.88 --outer kr4 --max-latency 30000 --max-J 2 --target-fer 1e-9 --all-latencies";
    let designs = |all: &Value| items(all).iter().map(design_flags).collect::<Vec<_>>();
    assert!(done["progress"] == 1.0 && !designs(&done["front"]["members"]).is_empty());
    assert_eq!(designs(&done["front"]["members"]), designs(&Sandbox::new().json(&format!("search {flags}"))));
    assert_eq!(sandbox.serve().search(query).json()["front"], done["front"]);
}

#[test]
fn a_shared_search_stops_when_its_last_client_cancels() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let [first, second] = [(); 2].map(|()| server.search(&long_search(0)).json());
    assert_eq!(server.get("health").json()["jobs"], 1);
    assert_eq!(server.job("DELETE", &first)["state"], "cancelled");
    wait_until(|| server.job("GET", &second)["progress"].as_f64() > Some(0.0));
    assert_eq!(server.job("GET", &second)["state"], "running");
    server.job("DELETE", &second);
    wait_until(|| ended(&server, "cancelled") == 1);
    assert_eq!(server.get("health").json()["jobs"], 0);
}

#[test]
fn a_search_that_nobody_polls_stops() {
    let sandbox = Sandbox::new();
    // The search runs until it is given up, so one thread leaves the other cores to the other tests.
    let server = Server::start(sandbox.command_after("export RAYON_NUM_THREADS=1", "serve --port 0"));
    let job = server.search(&long_search(0)).json();
    wait_until(|| server.log().contains("job ended"));
    assert_eq!((ended(&server, "cancelled"), &server.job("GET", &job)["state"]), (1, &json!("cancelled")));
}

#[test]
fn a_table_whose_client_has_gone_stops() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let mut client = TcpStream::connect(&server.address).unwrap();
    client.write_all(b"GET /api/v1/tables/bicm-n2048-b11-t3-j8 HTTP/1.1\r\nhost: test\r\n\r\n").unwrap();
    wait_until(|| server.get("health").json()["jobs"] == 1);
    drop(client);
    wait_until(|| server.log().contains("job ended"));
    assert!(ended(&server, "cancelled") == 1 && !sandbox.database().exists());
}

#[test]
fn a_full_queue_refuses_searches_and_nothing_else() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let jobs: Vec<_> = (0..5).map(|number| server.search(&long_search(number)).json()).collect();
    let refused = server.search(&long_search(5));
    assert_mentions(&refused.error(503), &["1 running and 4 waiting", "try again"]);
    assert_eq!(refused.header("retry-after"), "2");
    assert_eq!(server.get("tables/mlc-n57-b6-t1-j2").status, 200);
    assert_eq!(server.get("eval?preset=paper-2").status, 200);
    assert_eq!(server.search("{}").json()["state"], "done");
    assert_eq!(server.job("GET", &jobs[4])["state"], "queued");
    server.job("DELETE", &jobs[4]);
    assert_eq!(server.search(&long_search(5)).status, 202);
}

#[test]
fn a_search_takes_numbers_as_typed_and_any_target() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let search = |target: &str| {
        let body =
            json!({"rate": "0.88", "outer": "kr4", "max_latency": "30 kbit", "max_J": 2, target: "1×10^-9"});
        finished(&server, "searches", &body)
    };
    let (fer, flr) = (search("target_fer"), search("target_flr"));
    assert_eq!(fer["front"]["query"]["max_latency"], 30_000);
    assert_mentions(flr["conditions"].as_str().unwrap(), &["FLR 1e-9"]);
    for (job, flag) in [(&fer, "--target-fer"), (&flr, "--target-flr")] {
        let member = items(&job["front"]["members"]).last().unwrap();
        let evaluated = sandbox.json(&format!("eval {} {flag} 1e-9", design_flags(member)));
        assert_near(member, "gap_db", number(&evaluated, "gap_db"), 1e-6);
    }
}

#[test]
fn a_choice_is_the_commands_and_waits_for_no_search() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let search = server.search(&long_search(0)).json();
    let body = json!({
        "max_overhead": "12.5%", "max_latency": "50 ns", "payload_gbps": 200, "max_t": 1, "max_J": 2,
        "target_flr": 6e-11, "operating_ber": "1e-3", "margin": null,
    });
    let job = finished(&server, "choices", &body);
    assert_eq!(server.job("DELETE", &search)["state"], "cancelled");
    let flags = "--max-overhead 12.5 --max-latency 50ns --payload-gbps 200 --max-t 1 --max-J 2 \
                 --target-flr 6e-11 --operating-ber 1e-3";
    assert!(!items(&job["designs"]).is_empty());
    assert_eq!(job["designs"], sandbox.json(&format!("choose {flags}")));
    assert!(items(&job["choice"]["named"]).iter().any(|pick| pick["role"] == "simplest"));
    assert_eq!(server.get(&format!("rivals/{}", job["id"].as_str().unwrap())).status, 404);
}

#[test]
fn a_designs_rivals_are_no_worse_than_it() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let design = "preset=802.3dj&J=0";
    let body =
        design.split('&').filter_map(|pair| pair.split_once('=')).map(|(key, text)| (key, json!(text)));
    let (job, own) =
        (finished(&server, "rivals", &body.collect()), server.get(&format!("eval?{design}")).json());
    assert!(!items(&job["rivals"]["outright"]).is_empty(), "hard decoding is beaten");
    for rival in items(&job["rivals"]["outright"]) {
        for field in ["required_snr_db", "complexity", "latency_bits", "overhead_percent"] {
            assert!(number(&rival["report"], field) <= number(&own, field), "{field}");
        }
    }
}

#[test]
fn a_sample_comes_round_by_round_is_kept_and_stops_when_its_client_has_gone() {
    let sandbox = Sandbox::new();
    let route = "samples/mlc-n68-b7-t1-j6_12x544x10_gray_isi0.5_i8";
    let rounds = |server: &Server, wanted: u32| {
        Sample::from_bytes(&server.get(&format!("{route}.bin?rounds={wanted}")).body).unwrap().rounds()
    };
    let mut server = sandbox.serve();
    assert_eq!([rounds(&server, 1), rounds(&server, 2)], [1, 2]);
    server.stop("TERM");

    let server = sandbox.serve();
    assert_eq!(rounds(&server, 1), 2);
    let mut client = TcpStream::connect(&server.address).unwrap();
    client.write_all(format!("GET /api/v1/{route} HTTP/1.1\r\nhost: test\r\n\r\n").as_bytes()).unwrap();
    wait_until(|| server.get("health").json()["jobs"] == 1);
    drop(client);
    wait_until(|| server.get("health").json()["jobs"] == 0);
    assert!(!Sample::from_bytes(&server.get(&format!("{route}?rounds=1")).body).unwrap().is_final());
}

#[test]
fn more_effort_goes_on_from_the_stored_sample_and_narrows_the_error() {
    let sandbox = Sandbox::new();
    let eval = |effort| sandbox.json(&format!("eval kp4 -T 7 --isi 0.3 --receiver mlse --effort {effort}"));
    let server_rounds = |query: &str| {
        let reply = sandbox.serve().get(&format!("samples/rs_1x544x10_isi0.3_mlse_x4?rounds=1{query}"));
        Sample::from_bytes(&reply.body).unwrap().rounds()
    };
    let rough = eval(0.02);
    assert_eq!(server_rounds(""), 1);
    let longer = eval(1.5);
    let end = |name| number(&rough, &format!("required_snr_at_{name}_db"));
    let width_db =
        rough["required_snr_std_db"].as_f64().map_or_else(|| end("most") - end("least"), |std| 3.92 * std);
    assert!(3.92 * number(&longer, "required_snr_std_db") < width_db);
    assert!(server_rounds("&goal=T:7,cer:1e-13") > server_rounds(""));
    assert_eq!(eval(1.0)["required_snr_db"], longer["required_snr_db"]);
}
