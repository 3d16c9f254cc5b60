//! The daemon's TLS set-up.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::server::WebPkiClientVerifier;

use crate::pem;

/// With `client_ca`, only clients with a certificate from that authority get a connection.
pub(crate) fn acceptor(certificate: &Path, key: &Path, client_ca: Option<&Path>) -> Result<TlsAcceptor> {
    let clients = match client_ca {
        Some(path) => {
            WebPkiClientVerifier::builder_with_provider(pem::roots(pem::certificates(path)?), pem::provider())
                .build()
                .with_context(|| format!("cannot use {}", path.display()))?
        }
        None => WebPkiClientVerifier::no_client_auth(),
    };
    let mut config = ServerConfig::builder_with_provider(pem::provider())
        .with_safe_default_protocol_versions()?
        .with_client_cert_verifier(clients)
        .with_single_cert(pem::certificates(certificate)?, pem::key(key)?)
        .with_context(|| format!("cannot use {} with {}", certificate.display(), key.display()))?;
    config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
    Ok(TlsAcceptor::from(Arc::new(config)))
}
