//! The daemon's one port: gRPC, gRPC-Web, JSON, the board and metrics.
//!
//! A connection comes in through `listener`, and each of its requests through `routes`, which
//! checks where it is from and who sent it. `json` makes a gRPC call of a JSON one. `intake` reads it,
//! and `scheduler` holds the handlers. `traffic` keeps count of the memory that all this takes.

pub(crate) mod access;
mod board;
mod config;
mod cors;
mod deadline;
mod encoded;
mod files;
mod generated;
mod guard;
mod intake;
mod json;
mod listener;
mod metrics;
mod pipeline;
mod protocol;
mod requests;
mod routes;
mod rpc;
mod scheduler;
mod status;
mod text;
pub(crate) mod tls;
mod traffic;

use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio_util::task::TaskTracker;

use crate::daemon::Daemon;
pub(crate) use config::Config;
pub(crate) use encoded::Encoded;
use routes::Routes;

/// On shutdown: how long accepted writes may take, and then how long clients have to hear of them.
const WRITES_DEADLINE: Duration = Duration::from_secs(5);
const CONNECTIONS_DEADLINE: Duration = Duration::from_secs(2);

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
