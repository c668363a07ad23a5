//! Computations on the server: shared, bounded, and stopped when nobody waits.

use std::{io::Write, net::TcpStream, thread};

use serde_json::{Value, json};

use crate::support::{Sandbox, Server, assert_mentions, items, unshipped, wait_until};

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
    let designs = |all: &Value| items(all).iter().map(crate::support::design_flags).collect::<Vec<_>>();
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
    let server = sandbox.serve();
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
