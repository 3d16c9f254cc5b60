//! The daemon inside your own program.
//!
//! It serves all that `dueline serve` does, on your tokio runtime. It installs no signal handler, logger or
//! allocator, and reads no variables; it logs through `tracing`.
//!
//! ```no_run
//! # async fn example() -> Result<(), Box<dyn std::error::Error>> {
//! let listener = tokio::net::TcpListener::bind("127.0.0.1:7468").await?;
//! let stop = tokio::signal::ctrl_c();
//! dueline::embed::serve("plant.db", listener, dueline::embed::Options::default(), stop).await?;
//! # Ok(())
//! # }
//! ```

use std::ffi::OsStr;
use std::path::PathBuf;

use tokio::net::TcpListener;

use crate::daemon::{Clock, Daemon};
use crate::server;
use crate::startup::{AccessFlags, LimitFlags, Location};

/// Each field is the flag of `dueline serve` with that name. Begin with [`Options::default`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Ask every caller for a token from this file.
    pub tokens: Option<PathBuf>,
    /// Speak TLS: the files of the certificate chain and of its key, in PEM.
    pub tls: Option<(PathBuf, PathBuf)>,
    /// With `tls`: ask every client for a certificate from this authority.
    pub tls_client_ca: Option<PathBuf>,
    /// Serve beyond loopback without tokens or client certificates.
    pub open: bool,
    /// Further host names by which clients and pages may know the daemon.
    pub allow_host: Vec<String>,
    /// In bytes. Default: a third of what the machine or its control group allows.
    pub max_memory: Option<usize>,
}

/// Why the daemon could not start.
#[derive(Debug, thiserror::Error)]
#[error("{0:#}")]
pub struct Error(anyhow::Error);

/// Serves `store` on `listener` until `stop` is ready. Then it finishes the writes that it has accepted, ends
/// the watches, and returns within seconds.
///
/// The store is the path of a SQLite file, `memory`, or a `postgres://` URL. On a runtime with one thread, long
/// computations hold up your other tasks, so prefer one with several.
///
/// # Errors
///
/// If the store or a file of the options cannot be opened, or if the listener is open to the network and the
/// options do not say who may call.
pub async fn serve(
    store: impl AsRef<OsStr>,
    listener: TcpListener,
    options: Options,
    stop: impl Future,
) -> Result<(), Error> {
    run(store.as_ref(), listener, options, stop).await.map_err(Error)
}

async fn run(store: &OsStr, listener: TcpListener, options: Options, stop: impl Future) -> anyhow::Result<()> {
    let Options { tokens, tls, tls_client_ca, open, allow_host, max_memory } = options;
    anyhow::ensure!(tls.is_some() || tls_client_ca.is_none(), "tls_client_ca needs tls");
    let (tls_cert, tls_key) = tls.unzip();
    let mut limits = LimitFlags::defaults()?;
    limits.max_memory = max_memory;
    let access = AccessFlags { tokens, tls_cert, tls_key, tls_client_ca, open, allow_host };
    let config = access.server_config(listener.local_addr()?, &limits)?;
    let mut stop = std::pin::pin!(stop);
    let store = tokio::select! {
        store = Location::parse(store)?.open(limits.max_db_connections) => store?,
        _ = &mut stop => return Ok(()),
    };
    let daemon = Daemon::start(store, limits.limits(), Clock::system());
    // A caller may also just drop this future.
    let _ends_its_tasks = daemon.stopping().clone().drop_guard();
    server::serve(listener, daemon, config, stop).await
}
