//! The daemon's one port: gRPC, gRPC-Web, the board and metrics.
//!
//! A connection comes in through `listener`, and each of its requests through `routes`, which
//! checks where it is from and who sent it. `intake` reads it, and `scheduler` holds the handlers.
//! `traffic` keeps count of the memory that all this takes.

pub(crate) mod access;
mod board;
mod encoded;
mod guard;
mod intake;
mod listener;
mod metrics;
mod pipeline;
mod requests;
mod routes;
mod scheduler;
mod status;
mod text;
pub(crate) mod tls;
mod traffic;

use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use tokio_util::task::TaskTracker;

use crate::daemon::Daemon;
use access::Tokens;
pub(crate) use encoded::Encoded;
use routes::Routes;

#[allow(clippy::all, dead_code)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/server/dueline.v1.rs"));
}

const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// On shutdown: how long accepted writes may take, and then how long clients have to hear of them.
const WRITES_DEADLINE: Duration = Duration::from_secs(5);
const CONNECTIONS_DEADLINE: Duration = Duration::from_secs(2);

pub(crate) struct Config {
    pub tls: Option<TlsAcceptor>,
    pub tokens: Option<Arc<Tokens>>,
    /// Whether being on this machine is all that a caller needs.
    pub trusts_loopback: bool,
    /// Further names by which the daemon is known.
    pub allowed_hosts: Vec<String>,
    pub request_bytes: usize,
    pub streams_per_connection: u32,
}

/// Serves until `stop` is ready, and then shuts down within seconds whatever clients do.
pub(crate) async fn serve(
    listener: TcpListener,
    daemon: Arc<Daemon>,
    config: Config,
    stop: impl Future,
) -> anyhow::Result<()> {
    let routes = Arc::new(Routes::new(Arc::clone(&daemon), config).await?);
    let connections = TaskTracker::new();
    tokio::select! {
        () = listener::accept(listener, &routes, &connections) => {}
        () = routes.report_health() => {}
        _ = stop => tracing::info!("shutting down"),
    }
    routes.set_health(false).await;
    if tokio::time::timeout(WRITES_DEADLINE, daemon.stop()).await.is_err() {
        tracing::warn!("gave up waiting for the store; no unanswered write is half done");
    }
    connections.close();
    _ = tokio::time::timeout(CONNECTIONS_DEADLINE, connections.wait()).await;
    Ok(())
}
