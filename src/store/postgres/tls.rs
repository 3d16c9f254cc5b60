//! TLS to the database. Unlike libpq, it checks the certificate in every mode that uses TLS.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use tokio_postgres_rustls::MakeRustlsConnect;
use tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use tokio_rustls::rustls::client::verify_server_cert_signed_by_trust_anchor;
use tokio_rustls::rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use tokio_rustls::rustls::server::ParsedCertificate;
use tokio_rustls::rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme,
};

use super::url::Tls;
use crate::pem;

pub(super) fn connector(tls: &Tls) -> Result<MakeRustlsConnect> {
    let roots = pem::roots(match &tls.root_file {
        Some(file) => pem::certificates(Path::new(file))?,
        None => rustls_native_certs::load_native_certs().certs,
    });
    let config = ClientConfig::builder_with_provider(pem::provider()).with_safe_default_protocol_versions()?;
    // A public authority signs for anyone, so without one's own the name must be checked.
    let config = if tls.checks_name || tls.root_file.is_none() {
        config.with_root_certificates(roots)
    } else {
        let algorithms = pem::provider().signature_verification_algorithms;
        config.dangerous().with_custom_certificate_verifier(Arc::new(AnyName { roots, algorithms }))
    };
    let mut config = match &tls.identity_files {
        Some((certificate, key)) => {
            config.with_client_auth_cert(pem::certificates(Path::new(certificate))?, pem::key(Path::new(key))?)?
        }
        None => config.with_no_client_auth(),
    };
    config.alpn_protocols = vec![b"postgresql".to_vec()];
    Ok(MakeRustlsConnect::new(config))
}

/// Why the database's certificate is refused, and what to do about it.
pub(super) fn explain(error: &Error) -> String {
    const ISSUE: &str = "give the server an X.509 version 3 certificate from an authority, with CA:FALSE and a \
        subjectAltName, and name that authority with sslrootcert=FILE; sslmode=disable does without TLS";
    let Error::InvalidCertificate(problem) = error else { return format!("TLS failed: {error}") };
    // rustls has no variant of its own for the first two.
    let detail = format!("{problem:?}");
    let (what, remedy) = match problem {
        _ if detail.contains("CaUsedAsEndEntity") => ("is an authority's, as self-signed ones often are", ISSUE),
        _ if detail.contains("UnsupportedCertVersion") => ("is of the old X.509 version 1", ISSUE),
        CertificateError::UnknownIssuer | CertificateError::BadSignature => {
            ("is not from a trusted authority", "name the authority's PEM file with sslrootcert=FILE")
        }
        CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. } => (
            "does not have the URL's host as a subjectAltName",
            "use a name that it has, or sslmode=verify-ca with sslrootcert=FILE",
        ),
        CertificateError::Expired | CertificateError::ExpiredContext { .. } => ("has expired", "renew it"),
        _ => return format!("its certificate is refused ({problem}); {ISSUE}"),
    };
    format!("its certificate {what}; {remedy}")
}

/// `verify-ca`: the certificate must be from the given authority, for whatever name.
#[derive(Debug)]
struct AnyName {
    roots: Arc<RootCertStore>,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for AnyName {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        _name: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let certificate = ParsedCertificate::try_from(certificate)?;
        verify_server_cert_signed_by_trust_anchor(&certificate, &self.roots, chain, now, self.algorithms.all)?;
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        by: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls12_signature(message, by, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        by: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls13_signature(message, by, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
