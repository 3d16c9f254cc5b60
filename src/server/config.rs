//! How the port is set up.

use std::sync::Arc;

use tokio_rustls::TlsAcceptor;

use super::access::Tokens;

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
