//! Accepts connections within limits, and ends them cleanly on a signal.

pub mod held;

use std::{future::Future, io, pin::pin, sync::Arc, time::Duration};

use axum::{Router, serve::Listener};
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
    service::TowerToHyperService,
};
use tokio::{net::TcpListener, sync::Semaphore};

use tokio_io_timeout::TimeoutWriter;

use super::refusal::READ_TIMEOUT;

/// The most open connections. It is below the usual limit of 1,024 open files, and further clients wait in the backlog.
const CONNECTIONS: usize = 900;

/// The most that a request's line and headers may take.
const HEAD_BYTES: usize = 65_536;

/// How long a client may leave its response unread before it is dropped.
const WRITE_TIMEOUT: Duration = Duration::from_secs(10);

/// How long requests under way may take once the server is told to stop.
const GRACE: Duration = Duration::from_secs(3);

/// Serves until `stop`. Unlike `axum::serve`, it closes a connection that sends no request or reads no answer.
pub async fn serve(mut listener: TcpListener, router: Router, stop: impl Future<Output = ()>) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(READ_TIMEOUT).max_buf_size(HEAD_BYTES);
    // Without vectored writes hyper might copy each body into a buffer of its own, which `held` cannot count.
    http.writev(true);
    let (open, permits) = (GracefulShutdown::new(), Arc::new(Semaphore::new(CONNECTIONS)));
    let mut stop = pin!(stop);
    loop {
        let next = async { (permits.clone().acquire_owned().await, Listener::accept(&mut listener).await) };
        let (permit, (stream, _)) = tokio::select! {
            next = next => next,
            () = &mut stop => break,
        };
        // A failure here only costs speed.
        let _ = stream.set_nodelay(true);
        let mut stream = TimeoutWriter::new(stream);
        stream.set_timeout(Some(WRITE_TIMEOUT));
        let service = TowerToHyperService::new(router.clone());
        let connection = open.watch(http.serve_connection(TokioIo::new(Box::pin(stream)), service));
        tokio::spawn(async move {
            if let Err(error) = connection.await {
                tracing::debug!(%error, "connection ended");
            }
            drop(permit);
        });
    }
    drop(listener);
    if tokio::time::timeout(GRACE, open.shutdown()).await.is_err() {
        tracing::info!("closing the connections that are still busy");
    }
}

/// Starts to catch SIGINT and SIGTERM. The future ends with the first of them.
#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

/// Starts to catch Ctrl-C. The future ends with the first.
#[cfg(windows)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
