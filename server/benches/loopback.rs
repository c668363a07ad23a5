//! The server on loopback: start-up, table reads with and without a search running, and memory.
//!
//! `cargo bench -p fec-explorer --bench loopback` starts a server of its own and ends by itself.
//! The clients run on the same cores as the server.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/server.rs"]
mod server;

use std::{
    io::Write,
    net::TcpStream,
    process::Command,
    thread,
    time::{Duration, Instant},
};

use fec_model::search::Query;

use crate::server::Server;

const CONNECTIONS: usize = 64;
const DURATION: Duration = Duration::from_secs(5);

/// A search of the whole space under conditions that are not shipped. It takes longer than a round of reads.
const SEARCH: &str = r#"{"rate": 0.84, "rate_tolerance": 0.095, "link_ber": 1e-6}"#;

fn main() {
    let space = Query::whole_space();
    let shipped = space.inner_codes().into_iter().filter(|variants| space.covers(variants[0])).flatten();
    let routes: Vec<_> = shipped.map(|code| format!("tables/{}", code.key())).collect();

    let data_dir = tempfile::tempdir().expect("a temporary folder");
    let mut command = Command::new(env!("CARGO_BIN_EXE_fec-explorer"));
    command.args(["serve", "--port", "0", "--data-dir"]).arg(data_dir.path());
    let started = Instant::now();
    let server = Server::start(command);
    assert_eq!(server.get(&routes[0]).status, 200);
    println!("start-up, to the first table: {:.0?}", started.elapsed());
    println!("memory, idle: {}", memory(&server));

    println!("table reads: {}", read_tables(&server, &routes));
    let job = server.search(SEARCH).json();
    let during = read_tables(&server, &routes);
    assert_eq!(server.job("GET", &job)["state"], "running", "the search must outlast the reads");
    println!("table reads while a search runs: {during}");

    server.job("DELETE", &job);
    thread::sleep(Duration::from_secs(1));
    println!("memory, idle after all this: {}", memory(&server));

    println!("memory, 20 stalled clients of one front: {}", stall(&server, [93; 20]));
    println!("memory, 19 stalled clients of different fronts: {}", stall(&server, 75..=93));
}

/// The server's memory while clients that asked for the fronts of these rates, in hundredths, read nothing.
fn stall(server: &Server, rates: impl IntoIterator<Item = u32>) -> String {
    let ask = |rate| {
        let mut client = TcpStream::connect(&server.address).expect("the server listens");
        write!(client, "GET /api/v1/fronts/0.{rate}-all.json HTTP/1.1\r\nhost: localhost\r\n\r\n")
            .expect("it reads");
        client
    };
    let _clients: Vec<_> = rates.into_iter().map(ask).collect();
    thread::sleep(DURATION);
    memory(server)
}

/// Reads all over the shipped tables, each connection asking again as soon as it has its answer.
fn read_tables(server: &Server, routes: &[String]) -> String {
    let started = Instant::now();
    let client = |number: usize| {
        let own = routes.iter().cycle().skip(number * routes.len() / CONNECTIONS);
        let read = |route: &String| {
            let sent = Instant::now();
            assert_eq!(server.get(route).status, 200);
            sent.elapsed()
        };
        own.take_while(|_| started.elapsed() < DURATION).map(read).collect::<Vec<_>>()
    };
    let mut times: Vec<Duration> = thread::scope(|scope| {
        let clients: Vec<_> = (0..CONNECTIONS).map(|number| scope.spawn(move || client(number))).collect();
        clients.into_iter().flat_map(|client| client.join().expect("every read succeeds")).collect()
    });
    let rate = times.len() as f64 / started.elapsed().as_secs_f64();
    times.sort();
    let [median, p99] = [50, 99].map(|percent| times[times.len() * percent / 100]);
    format!("{rate:.0} a second on {CONNECTIONS} connections, median {median:.1?}, p99 {p99:.1?}")
}

/// The server's resident memory.
fn memory(server: &Server) -> String {
    let asked = Command::new("ps").args(["-o", "rss=", "-p", &server.process.id().to_string()]).output();
    let kib = asked.ok().and_then(|output| String::from_utf8(output.stdout).ok()?.trim().parse::<f64>().ok());
    kib.map_or("unknown without ps".into(), |kib| format!("{:.0} MB", kib * 1024.0 / 1e6))
}
