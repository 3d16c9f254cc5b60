//! One connection to whichever host is the primary.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_postgres::types::ToSql;
use tokio_postgres::{AsyncMessage, Client, Config, Row, Statement};
use tokio_postgres_rustls::MakeRustlsConnect;
use tokio_util::task::AbortOnDropHandle;

use super::{Url, tls};
use crate::store::{Error, Result};

/// A database that takes longer than this over one step counts as away.
pub(super) const STEP_TIMEOUT: Duration = Duration::from_secs(8);

/// - A frozen daemon loses its session, and with it its locks, after four seconds.
/// - An answered write must be on disk, whatever the server's default.
/// - Plans are cached from when the tables were small, and must still use the indexes later.
const SESSION: &str = "
    SET idle_in_transaction_session_timeout = '4s';
    SET lock_timeout = '5s';
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
    SET enable_seqscan = off;
    SET jit = off";

pub(super) type Params<'a> = &'a [&'a (dyn ToSql + Sync)];

pub(super) struct Dialer {
    url: Url,
    tls: MakeRustlsConnect,
    /// The host that answered last.
    primary: AtomicUsize,
}

/// Dropping it closes the socket at once, and the server rolls back.
pub(super) struct Connection {
    pub client: Client,
    /// The payloads of notifications, if the session listens.
    pub heard: mpsc::Receiver<String>,
    statements: HashMap<&'static str, Statement>,
    _driver: AbortOnDropHandle<()>,
}

impl Dialer {
    pub fn new(url: Url) -> anyhow::Result<Self> {
        Ok(Self { tls: tls::connector(&url.tls)?, url, primary: AtomicUsize::new(0) })
    }

    pub async fn connect(&self) -> Result<Connection> {
        let (hosts, first) = (&self.url.hosts, self.primary.load(Relaxed));
        let mut failures = Vec::new();
        for at in (0..hosts.len()).map(|tried| (first + tried) % hosts.len()) {
            match within(self.url.connect_timeout, self.connect_to(&hosts[at])).await {
                Ok(connection) => {
                    self.primary.store(at, Relaxed);
                    return Ok(connection);
                }
                Err(error) => failures.push(error.to_string()),
            }
        }
        Err(Error::Unavailable(failures.join("; ")))
    }

    async fn connect_to(&self, host: &Config) -> Result<Connection> {
        let (client, mut socket) = host.connect(self.tls.clone()).await?;
        let (notify, heard) = mpsc::channel(4096);
        let driver = tokio::spawn(async move {
            while let Some(Ok(message)) = std::future::poll_fn(|context| socket.poll_message(context)).await {
                if let AsyncMessage::Notification(notification) = message {
                    _ = notify.try_send(notification.payload().to_owned());
                }
            }
        });
        let connection =
            Connection { client, heard, statements: HashMap::new(), _driver: AbortOnDropHandle::new(driver) };
        connection.client.batch_execute(SESSION).await?;
        Ok(connection)
    }
}

impl Connection {
    pub async fn prepare(&mut self, sql: &'static str) -> Result<Statement> {
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        }
        let statement = within(STEP_TIMEOUT, self.client.prepare(sql)).await?;
        Ok(self.statements.entry(sql).or_insert(statement).clone())
    }

    pub async fn query(&mut self, sql: &'static str, params: Params<'_>) -> Result<Vec<Row>> {
        let statement = self.prepare(sql).await?;
        within(STEP_TIMEOUT, self.client.query(&statement, params)).await
    }

    pub async fn run(&self, sql: &str) -> Result<()> {
        within(STEP_TIMEOUT, self.client.batch_execute(sql)).await
    }
}

pub(super) async fn within<T, E: Into<Error>>(
    limit: Duration,
    step: impl Future<Output = std::result::Result<T, E>>,
) -> Result<T> {
    timeout(limit, step)
        .await
        .map_err(|_| Error::Unavailable("the database does not answer".into()))?
        .map_err(Into::into)
}

impl From<tokio_postgres::Error> for Error {
    fn from(error: tokio_postgres::Error) -> Self {
        let cause = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source()).last();
        let cause = error.as_db_error().map(|error| error.message().to_owned()).or(cause.map(ToString::to_string));
        Self::Unavailable(cause.unwrap_or_default())
    }
}
