//! The `serve` command, which runs the HTTP server.

use std::{
    io::ErrorKind,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::Path,
};

use clap::Args;
use tokio::{net::TcpListener, runtime::Builder};

use super::output::print;
use crate::{error::Error, http, results::Results};

/// The threads that read the store. Each may hold a decoded front, of some megabytes.
const READERS: usize = 6;

const EXAMPLES: &str = "\
Examples:
  fec-explorer serve --port 0                 On any free port
  RUST_LOG=debug fec-explorer serve           Log every request";

/// Serve the explorer, and print its URL (the default)
#[derive(Args, Default, PartialEq)]
#[command(after_help = EXAMPLES)]
pub struct Serve {
    /// The address to listen on; 0.0.0.0 opens the explorer to the network [default: 127.0.0.1]
    #[arg(long, value_parser = address)]
    host: Option<IpAddr>,
    /// The port; 0 picks a free one [default: 8080]
    #[arg(long)]
    port: Option<u16>,
}

impl Serve {
    /// Serves until SIGINT or SIGTERM.
    pub fn run(self, data_dir: &Path) -> Result<(), Error> {
        let wanted =
            SocketAddr::new(self.host.unwrap_or(Ipv4Addr::LOCALHOST.into()), self.port.unwrap_or(8080));
        let results = Results::open(data_dir)?;
        results.store.check();
        let saver = results.store.saver();
        let starting = |error| Error::io("start the server", &error);
        let runtime = Builder::new_multi_thread().enable_all().max_blocking_threads(READERS).build();
        let runtime = runtime.map_err(starting)?;
        let served = runtime.block_on(async {
            let stop = http::stop_signal().map_err(starting)?;
            let listener = bind(wanted).await?;
            let address = listener.local_addr().map_err(starting)?;
            if !address.ip().is_loopback() {
                tracing::warn!("there is no login: anyone who can reach {address} can use this server");
            }
            tracing::info!(%address, data_dir = %data_dir.display(), "listening");
            // The server is of use even if nobody reads its output.
            let _ = print(&format!("FEC Explorer is at http://{}/", to_visit(address)));
            http::serve(listener, results, stop).await
        });
        // Cancelled jobs may still hold the store. They are not waited for, and only finished results are saved.
        runtime.shutdown_background();
        saver.finish();
        served.inspect(|()| tracing::info!("stopped"))
    }
}

fn address(text: &str) -> Result<IpAddr, &'static str> {
    let text = if text == "localhost" { "127.0.0.1" } else { text.trim_matches(['[', ']']) };
    text.parse().map_err(|_| "give an IP address of this machine, such as 127.0.0.1")
}

async fn bind(address: SocketAddr) -> Result<TcpListener, Error> {
    let (host, port) = (address.ip(), address.port());
    TcpListener::bind(address).await.map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => Error::System(format!(
            "port {port} is in use, perhaps by another fec-explorer: stop that, \
             or choose another with --port (0 picks a free one)"
        )),
        ErrorKind::AddrNotAvailable => Error::Input(format!(
            "{host} is no address of this machine: leave out --host, or give one that is"
        )),
        _ => Error::System(format!(
            "cannot listen on {address} ({error}): \
             choose a port above 1023 with --port"
        )),
    })
}

/// An address that a browser on this machine can open.
fn to_visit(mut address: SocketAddr) -> SocketAddr {
    match address.ip() {
        IpAddr::V4(ip) if ip.is_unspecified() => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        IpAddr::V6(ip) if ip.is_unspecified() => address.set_ip(std::net::Ipv6Addr::LOCALHOST.into()),
        _ => {}
    }
    address
}
