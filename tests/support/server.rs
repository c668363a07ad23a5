//! A server on loopback, and a client for it.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Child, Command, ExitStatus, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use serde_json::Value;
use tempfile::NamedTempFile;
use ureq::{
    Agent,
    http::{HeaderMap, Request},
};

/// Only so that a hang ends the test: nothing is expected to come near it.
const PATIENCE: Duration = Duration::from_secs(300);

/// Waits for a condition to hold.
#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "the condition never held");
        sleep(Duration::from_millis(20));
    }
}

/// A running server. Dropping it kills it.
pub struct Server {
    /// As `127.0.0.1:8080`.
    pub address: String,
    pub process: Child,
    log: NamedTempFile,
    agent: Agent,
}

/// An HTTP response.
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Server {
    /// Runs a `serve` command, and waits for it to print its URL.
    pub fn start(mut command: Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        let mut process = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.split('/').nth(2).unwrap_or_default().to_owned();
        let config = Agent::config_builder().http_status_as_error(false).proxy(None);
        let config = config.max_idle_connections(64).max_idle_connections_per_host(64);
        // With a global timeout instead, ureq starts a thread for each request.
        let limit = Some(PATIENCE);
        let config = config.timeout_connect(limit).timeout_send_request(limit).timeout_send_body(limit);
        let config = config.timeout_recv_response(limit).timeout_recv_body(limit);
        let server = Self { address, process, log, agent: config.build().into() };
        assert!(server.address.starts_with("127.0.0.1:"), "{line}{}", server.log());
        server
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &str) -> Reply {
        let request = Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let response = match method {
            "POST" => self.agent.run(request.body(body).unwrap()),
            _ => self.agent.run(request.body(()).unwrap()),
        };
        let (head, mut body) = response.unwrap().into_parts();
        Reply { status: head.status.as_u16(), headers: head.headers, body: body.read_to_vec().unwrap() }
    }

    /// Gets a route of the API, such as `health`.
    pub fn get(&self, route: &str) -> Reply {
        self.send("GET", &format!("/api/v1/{route}"), &[], "")
    }

    pub fn search(&self, query: &str) -> Reply {
        self.send("POST", "/api/v1/searches", &[("content-type", "application/json")], query)
    }

    /// Polls (`GET`) or cancels (`DELETE`) a search.
    pub fn job(&self, method: &str, job: &Value) -> Value {
        self.send(method, &format!("/api/v1/searches/{}", job["id"].as_str().unwrap()), &[], "").json()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }

    /// Sends a signal, such as `TERM`, and waits for the end.
    pub fn stop(&mut self, signal: &str) -> ExitStatus {
        let kill = format!("kill -{signal} {}", self.process.id());
        assert!(Command::new("bash").args(["-c", &kill]).status().unwrap().success());
        wait_until(|| self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// The JSON of a success.
    #[track_caller]
    pub fn json(&self) -> Value {
        assert!(self.status < 300, "{}: {}", self.status, String::from_utf8_lossy(&self.body));
        serde_json::from_slice(&self.body).unwrap()
    }

    /// The message of a refusal with this status.
    #[track_caller]
    pub fn error(&self, status: u16) -> String {
        let text = String::from_utf8_lossy(&self.body);
        assert_eq!((self.status, self.header("content-type")), (status, "application/json"), "{text}");
        serde_json::from_str::<Value>(&text).unwrap()["error"].as_str().unwrap().into()
    }
}
