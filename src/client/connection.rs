//! Channels to the daemons, and trying again.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Identity};
use tonic::{Request, Status};

use super::Error;
use crate::proto::scheduler_service_client::SchedulerServiceClient;

/// A daemon that has never answered gets only this long, since the address is probably wrong.
const FIRST_CONTACT: Duration = Duration::from_secs(1);

/// A daemon that has been silent for this long is pinged, and has as long to answer.
const KEEPALIVE: Duration = Duration::from_secs(4);

pub(super) type Stub = SchedulerServiceClient<InterceptedService<Channel, Bearer>>;

/// How a [`Client`](super::Client) connects. Begin with [`Config::default`].
#[derive(Clone)]
#[non_exhaustive]
pub struct Config {
    /// The bearer token, if the daemon asks for one.
    pub token: Option<String>,
    /// In PEM, the authority that signed the daemon's certificate. Default: those of the system.
    /// With this or an `identity`, an address without a scheme means `https://`.
    pub ca_certificate: Option<Vec<u8>>,
    /// In PEM, this client's certificate and its key.
    pub identity: Option<(Vec<u8>, Vec<u8>)>,
    /// How long a call is tried again while daemons are away. Default: 30 s. Zero means never.
    pub patience: Duration,
}

impl Default for Config {
    fn default() -> Self {
        Self { token: None, ca_certificate: None, identity: None, patience: Duration::from_secs(30) }
    }
}

/// Leaves out the secrets.
impl fmt::Debug for Config {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Config").field("patience", &self.patience).finish_non_exhaustive()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Bearer(Option<MetadataValue<Ascii>>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(value) = &self.0 {
            request.metadata_mut().insert("authorization", value.clone());
        }
        Ok(request)
    }
}

#[derive(Debug)]
pub(super) struct Connection {
    stubs: Vec<Stub>,
    addresses: String,
    current: AtomicUsize,
    reached: AtomicBool,
    patience: Duration,
    /// Request ids are this and a count. Ids in order keep the store's index cheap.
    id_prefix: String,
    ids_used: AtomicU64,
}

impl Connection {
    pub fn new(addresses: impl IntoIterator<Item = impl AsRef<str>>, config: Config) -> Result<Self, Error> {
        let addresses: Vec<_> = addresses.into_iter().map(|address| address.as_ref().trim().to_owned()).collect();
        if addresses.is_empty() || tokio::runtime::Handle::try_current().is_err() {
            return Err(Error::Config("a client needs an address and a tokio runtime".into()));
        }
        let header =
            config.token.as_ref().map(|token| format!("Bearer {}", token.trim()).parse::<MetadataValue<Ascii>>());
        let mut header =
            header.transpose().map_err(|_| Error::Config("the token holds characters that no token does".into()))?;
        if let Some(header) = &mut header {
            header.set_sensitive(true);
        }
        let stub = |address: &String| {
            let endpoint = endpoint(address, &config).map_err(|error| {
                let cause = std::error::Error::source(&error).map(|cause| format!(": {cause}")).unwrap_or_default();
                Error::Config(format!("cannot use the address {address:?} ({error}{cause})"))
            });
            Ok(SchedulerServiceClient::with_interceptor(endpoint?.connect_lazy(), Bearer(header.clone())))
        };
        Ok(Self::over(addresses.iter().map(stub).collect::<Result<_, Error>>()?, addresses.join(", "), config.patience))
    }

    fn over(stubs: Vec<Stub>, addresses: String, patience: Duration) -> Self {
        Self {
            stubs,
            addresses,
            current: AtomicUsize::new(0),
            reached: AtomicBool::new(false),
            patience,
            id_prefix: uuid::Uuid::new_v4().simple().to_string()[..22].to_owned(),
            ids_used: AtomicU64::new(0),
        }
    }

    /// Reserves `count` request ids, and returns the number of the first.
    pub fn reserve_ids(&self, count: usize) -> u64 {
        self.ids_used.fetch_add(count as u64, Relaxed)
    }

    pub fn request_id(&self, number: u64) -> String {
        format!("{}{number:010x}", self.id_prefix)
    }

    /// Makes a call with a copy of `request` until it is answered or patience runs out.
    pub async fn call<R: Clone, T, F: Future<Output = Result<T, Status>>>(
        &self,
        request: R,
        call: impl Fn(Stub, R) -> F,
    ) -> Result<T, Error> {
        let mut attempts = Attempts::default();
        loop {
            match call(attempts.stub(self), request.clone()).await {
                Ok(answer) => {
                    attempts.succeeded(self);
                    return Ok(answer);
                }
                Err(status) => attempts.failed(self, self.explain(&status)).await?,
            }
        }
    }

    pub fn explain(&self, status: &Status) -> Error {
        Error::from_status(status, &self.addresses)
    }
}

/// The tries of one call since it last made progress.
#[derive(Debug, Default)]
pub(super) struct Attempts {
    stub: usize,
    failures: usize,
    failing_since: Option<Instant>,
    /// Never run out of patience.
    pub endless: bool,
}

impl Attempts {
    pub fn stub(&mut self, connection: &Connection) -> Stub {
        self.stub = connection.current.load(Relaxed);
        connection.stubs[self.stub].clone()
    }

    pub fn succeeded(&mut self, connection: &Connection) {
        connection.reached.store(true, Relaxed);
        self.failures = 0;
        self.failing_since = None;
    }

    /// Moves on to the next daemon, and pauses once all have been tried. Or gives up.
    pub async fn failed(&mut self, connection: &Connection, error: Error) -> Result<(), Error> {
        // A refusal, too, shows that a daemon is there.
        connection.reached.fetch_or(matches!(error, Error::Refused(_)), Relaxed);
        let daemons = connection.stubs.len();
        let may_pass_elsewhere = error.is_full() && self.failures + 1 < daemons;
        if !error.is_transient() && !may_pass_elsewhere {
            return Err(error);
        }
        _ = connection.current.compare_exchange(self.stub, (self.stub + 1) % daemons, Relaxed, Relaxed);
        self.failures += 1;
        let patience =
            if connection.reached.load(Relaxed) { connection.patience } else { connection.patience.min(FIRST_CONTACT) };
        let waited = self.failing_since.get_or_insert_with(Instant::now).elapsed();
        if self.failures >= daemons && waited >= patience && !self.endless {
            return Err(error);
        }
        if self.failures.is_multiple_of(daemons) {
            // The odd nanoseconds spread out clients that lost their daemon together.
            let pause = Duration::from_millis(10 << (self.failures / daemons).min(6));
            tokio::time::sleep(pause + pause * (waited.subsec_nanos() % 64) / 128).await;
        }
        Ok(())
    }
}

fn endpoint(address: &str, config: &Config) -> Result<Endpoint, tonic::transport::Error> {
    let scheme = match address {
        _ if address.contains("://") => "",
        _ if config.ca_certificate.is_some() || config.identity.is_some() => "https://",
        _ => "http://",
    };
    let endpoint = Endpoint::from_shared(format!("{scheme}{address}"))?
        .connect_timeout(KEEPALIVE)
        .http2_keep_alive_interval(KEEPALIVE)
        .keep_alive_timeout(KEEPALIVE)
        // Wider than a stream's window, so that a watch that is not read stops no other call.
        .initial_stream_window_size(1 << 20)
        .initial_connection_window_size(1 << 30);
    if endpoint.uri().scheme_str() != Some("https") {
        return Ok(endpoint);
    }
    let mut tls = match &config.ca_certificate {
        Some(pem) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(pem)),
        None => ClientTlsConfig::new().with_native_roots(),
    };
    if let Some((certificate, key)) = &config.identity {
        tls = tls.identity(Identity::from_pem(certificate, key));
    }
    endpoint.tls_config(tls.timeout(KEEPALIVE))
}

/// Makes a unary call through [`Connection::call`].
macro_rules! unary {
    ($connection:expr, $rpc:ident, $request:expr) => {
        $connection.call($request, |mut stub, request| async move { Ok(stub.$rpc(request).await?.into_inner()) }).await
    };
}
pub(super) use unary;
