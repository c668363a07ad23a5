//! The page's files, headers, and the server's own life.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use flate2::read::GzDecoder;

use crate::{
    jobs::{long_search, wait_for_state},
    support::{Run, Sandbox, Server, assert_mentions, wait_until},
};

#[test]
fn the_page_has_a_policy_and_only_hashed_files_are_cached_for_good() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let get = |path: &str| server.send("GET", path, &[], "");
    let page = get("/?preset=kp4");
    assert_eq!((page.header("content-type"), page.header("cache-control")), ("text/html", "no-cache"));
    assert_mentions(
        page.header("content-security-policy"),
        &["default-src 'self'", "'wasm-unsafe-eval' 'sha256-"],
    );
    assert_eq!(page.header("x-content-type-options"), "nosniff");

    let html = String::from_utf8(page.body).unwrap();
    let wasm =
        get(html.split(['"', '\'']).find(|link| link.ends_with(".wasm")).unwrap().trim_start_matches('.'));
    assert_eq!(wasm.header("content-type"), "application/wasm");
    assert_mentions(wasm.header("cache-control"), &["immutable"]);
    let worker = get("/worker_loader.js");
    assert_eq!(worker.header("cache-control"), "no-cache");
    assert_mentions(worker.header("content-security-policy"), &["'wasm-unsafe-eval'"]);
    for outside in ["/../Cargo.toml", "/%2e%2e/Cargo.toml", "//etc/hostname"] {
        assert_eq!(get(outside).status, 404, "{outside}");
    }
}

#[test]
fn an_etag_saves_the_body() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    for path in ["/", "/api/v1/tables/mlc-n57-b6-t1-j2", "/api/v1/fronts/0.88-kp4.json"] {
        let first = server.send("GET", path, &[], "");
        assert_eq!(first.header("cache-control"), "no-cache");
        let again =
            server.send("GET", path, &[("if-none-match", &format!("\"x\", {}", first.header("etag")))], "");
        assert_eq!((again.status, again.body.len(), again.header("etag")), (304, 0, first.header("etag")));
        assert_eq!(again.header("content-security-policy"), "", "it would replace the page's own");
        assert!(server.send("GET", path, &[("if-none-match", "\"x\"")], "").body == first.body);
        assert_eq!(server.send("HEAD", path, &[], "").header("etag"), first.header("etag"));
    }
    assert_eq!(server.get("health").header("cache-control"), "no-store");
}

#[test]
fn a_client_that_asks_gets_gzip() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    for path in ["/worker_bg.wasm", "/api/v1/fronts/0.88-all.json"] {
        let plain = server.send("GET", path, &[], "");
        let packed = server.send("GET", path, &[("accept-encoding", "gzip")], "");
        assert_eq!((packed.header("content-encoding"), packed.header("vary")), ("gzip", "accept-encoding"));
        let mut unpacked = Vec::new();
        GzDecoder::new(&packed.body[..]).read_to_end(&mut unpacked).unwrap();
        assert!(unpacked == plain.body && packed.body.len() < plain.body.len() / 2, "{path}");
    }
}

#[test]
fn the_pages_files_come_in_brotli_where_that_is_accepted() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let get = |codings| server.send("GET", "/worker_bg.wasm", &[("accept-encoding", codings)], "");
    let (packed, mut unpacked) = (get("gzip, br"), Vec::new());
    assert_eq!(
        (packed.header("content-encoding"), packed.header("content-type")),
        ("br", "application/wasm")
    );
    brotli::BrotliDecompress(&mut &packed.body[..], &mut unpacked).unwrap();
    assert!(unpacked == get("identity").body);
    assert_eq!(get("br;q=0, gzip").header("content-encoding"), "gzip");
}

#[test]
fn a_signal_stops_the_server_cleanly_whatever_it_is_doing() {
    for signal in ["INT", "TERM"] {
        let sandbox = Sandbox::new();
        let mut server = sandbox.serve();
        let mut unfinished = TcpStream::connect(&server.address).unwrap();
        unfinished.write_all(b"GET / HT").unwrap();
        wait_for_state(&server, &server.search(&long_search(0)).json(), "running");
        assert_eq!(server.stop(signal).code(), Some(0));
        assert_mentions(&server.log(), &["listening", "stopped"]);
    }
}

#[test]
fn a_client_that_stops_reading_is_dropped_and_holds_up_no_other() {
    let sandbox = Sandbox::new();
    let server = Server::start(sandbox.command_after("export RUST_LOG=debug", "serve --port 0"));
    let mut stalled = TcpStream::connect(&server.address).unwrap();
    stalled.write_all(b"GET /api/v1/fronts/0.93-all.json HTTP/1.1\r\nhost: localhost\r\n\r\n").unwrap();
    let whole = server.send("HEAD", "/api/v1/fronts/0.93-all.json", &[], "");
    let length: usize = whole.header("content-length").parse().unwrap();
    wait_until(|| server.log().contains("connection ended"));
    let mut received = Vec::new();
    let _ = stalled.read_to_end(&mut received);
    assert!(received.starts_with(b"HTTP/1.1 200") && received.len() < length, "{}", received.len());
}

#[test]
fn rust_log_silences_no_warning_and_no_note_on_a_result() {
    let sandbox = Sandbox::new();
    std::fs::write(sandbox.path("designs.csv"), "N,T,colour\n544,15,red\n").unwrap();
    std::fs::create_dir(sandbox.path("data")).unwrap();
    std::fs::write(sandbox.database(), "my notes").unwrap();
    for setting in ["myapp=debug", "off", "fec_explorer=error", "a=b=c"] {
        let command = |arguments| sandbox.command_after(&format!("export RUST_LOG={setting}"), arguments);
        let run = Run::from(command("eval --from designs.csv --json").output().unwrap());
        assert_mentions(run.json()[0]["note"].as_str().unwrap(), &["colour"]);
        let log = Server::start(command("serve --port 0")).log();
        assert_mentions(&log, &["corrupt"]);
        assert_eq!(log.contains("listening"), ["myapp=debug", "a=b=c"].contains(&setting), "{setting}");
    }
}

#[test]
fn a_request_that_accepts_no_encoding_starts_no_job() {
    let sandbox = Sandbox::new();
    let server = sandbox.serve();
    let headers = [("content-type", "application/json"), ("accept-encoding", "br, identity;q=0")];
    let reply = server.send("POST", "/api/v1/choices", &headers, r#"{"max_overhead": 12, "isi": 0.5}"#);
    assert_eq!((reply.status, &server.get("health").json()["jobs"]), (406, &0.into()));
}
