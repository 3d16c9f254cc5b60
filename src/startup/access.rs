//! Who may call the daemon, as flags.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::BoolishValueParser;

use super::limits::LimitFlags;
use crate::flags::Usage;
use crate::server::{self, access::Tokens, tls};

#[derive(Args)]
#[command(next_help_heading = "Access")]
pub(crate) struct AccessFlags {
    /// Ask every caller for a token from this file; see `dueline token`
    #[arg(long, env = "DUELINE_TOKENS", value_name = "FILE")]
    pub tokens: Option<PathBuf>,
    /// Speak TLS, with this certificate chain (PEM)
    #[arg(long, env = "DUELINE_TLS_CERT", value_name = "FILE", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The certificate's key (PEM)
    #[arg(long, env = "DUELINE_TLS_KEY", value_name = "FILE", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// Ask every client for a certificate from this authority (PEM)
    #[arg(long, env = "DUELINE_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_cert")]
    pub tls_client_ca: Option<PathBuf>,
    /// Listen beyond loopback without tokens or client certificates: anyone there may read and write
    #[arg(long, env = "DUELINE_OPEN", value_parser = BoolishValueParser::new())]
    pub open: bool,
    /// A further host name by which clients and pages may know the daemon, as behind a proxy
    #[arg(long, env = "DUELINE_ALLOW_HOST", value_name = "NAME,…", value_delimiter = ',')]
    pub allow_host: Vec<String>,
}

impl AccessFlags {
    pub fn server_config(&self, address: SocketAddr, limits: &LimitFlags) -> Result<server::Config> {
        let loopback = address.ip().to_canonical().is_loopback();
        let authenticates = self.tokens.is_some() || self.tls_client_ca.is_some();
        ensure!(
            loopback || authenticates || self.open,
            Usage(format!(
                "anyone who can reach {} could read and change every plan; give --tokens FILE (see `dueline token`) \
                 or --tls-client-ca FILE, or say --open if that is what you want",
                address
            ))
        );
        if !loopback && self.tls_cert.is_none() {
            tracing::warn!("without --tls-cert, all traffic crosses the network in the clear");
        }
        let identity = self.tls_cert.as_deref().zip(self.tls_key.as_deref());
        Ok(server::Config {
            tls: identity
                .map(|(certificate, key)| tls::acceptor(certificate, key, self.tls_client_ca.as_deref()))
                .transpose()?,
            tokens: self.tokens.as_deref().map(Tokens::open).transpose()?.map(Arc::new),
            trusts_loopback: loopback && !authenticates,
            allowed_hosts: self.allow_host.clone(),
            request_bytes: limits.max_request_bytes,
            // So that a watch too many is refused, and not left waiting for a stream.
            streams_per_connection: limits.max_watchers.saturating_add(1024),
        })
    }
}
