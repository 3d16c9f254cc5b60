//! One connection, and its transactions.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::try_join_all;
use tokio::sync::{Mutex, mpsc};
use tokio::time::timeout;
use tokio_postgres::error::{DbError, SqlState};
use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{AsyncMessage, Client, Config, Row, Statement};
use tokio_postgres_rustls::MakeRustlsConnect;
use tokio_util::sync::CancellationToken;
use tokio_util::task::AbortOnDropHandle;

use super::failure::Failure;
use crate::lock::lock;

/// A caller waits this long for one round trip to the server.
pub(super) const ROUND_TRIP_TIMEOUT: Duration = Duration::from_secs(8);

/// - Each statement must see what was committed before it began.
/// - A frozen daemon loses its session, and with it its locks, after four seconds.
/// - The commit waits for the disk and the standby, whatever the server's setting is or becomes
///   meanwhile. Only `remote_apply` is stricter than `on`.
/// - A wait that is cut short is told only by a warning, which must not be filtered out.
/// - A table's statistics can be from when it was small.
const BEGIN: &str = "
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SELECT set_config('idle_in_transaction_session_timeout', '4s', true),
        set_config('lock_timeout', '1s', true),
        set_config('synchronous_commit',
            CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, true),
        set_config('client_min_messages', 'warning', true),
        set_config('enable_seqscan', 'off', true),
        set_config('jit', 'off', true)";

/// Lets a commit return without waiting for the standby. Only for transactions that no client's answer rests on.
pub(super) const WITHOUT_STANDBY: (&str, Params<'_>) = ("SET LOCAL synchronous_commit = local", &[]);

/// Where a connection has a session of its own, each statement is planned once. That is from when the
/// tables were small, and the plan must still use the indexes later.
const KEEP_PLANS: &str = "
    SELECT set_config(name, value, false) FROM pg_settings
    JOIN (VALUES ('enable_seqscan', 'off'), ('jit', 'off'), ('plan_cache_mode', 'force_generic_plan')) AS wanted (name, value)
    USING (name)";

/// A statement need not be prepared, so each parameter comes with its type.
pub(super) type Params<'a> = &'a [(&'a (dyn ToSql + Sync), Type)];

/// Dropping it closes the socket at once, and the server rolls back.
pub(super) struct Connection {
    pub client: Client,
    /// `None` behind a pooler.
    prepared: Option<std::sync::Mutex<HashMap<&'static str, Statement>>>,
    heard: Mutex<mpsc::Receiver<String>>,
    /// Cancelled once this server is no longer the primary. That closes all connections to it.
    deposed: CancellationToken,
    in_transaction: AtomicBool,
    /// The last round trip has failed, or has had no answer.
    unanswered: AtomicBool,
    /// A commit has stopped waiting for the standby.
    cut_short: Arc<AtomicBool>,
    _driver: AbortOnDropHandle<()>,
}

impl Connection {
    pub async fn open(config: &Config, tls: MakeRustlsConnect, deposed: CancellationToken) -> Result<Self, Failure> {
        let (client, mut socket) = config.connect(tls).await?;
        let (notify, heard) = mpsc::channel(256);
        let cut_short = Arc::new(AtomicBool::new(false));
        let warned = Arc::clone(&cut_short);
        // A warning comes out here before the answer that follows it is passed on.
        let drive = async move {
            while let Some(Ok(message)) = std::future::poll_fn(|context| socket.poll_message(context)).await {
                match message {
                    AsyncMessage::Notification(notification) => _ = notify.try_send(notification.payload().to_owned()),
                    AsyncMessage::Notice(notice) if ends_wait_for_standby(&notice) => warned.store(true, SeqCst),
                    _ => {}
                }
            }
        };
        let driver = tokio::spawn(deposed.clone().run_until_cancelled_owned(drive).map(drop));
        Ok(Self {
            client,
            prepared: None,
            heard: Mutex::new(heard),
            deposed,
            in_transaction: AtomicBool::new(false),
            unanswered: AtomicBool::new(false),
            cut_short,
            _driver: AbortOnDropHandle::new(driver),
        })
    }

    /// Only for a connection that has a session of its own.
    pub async fn keep_plans(&mut self) -> Result<(), Failure> {
        self.prepared = Some(Default::default());
        self.run(KEEP_PLANS).await
    }

    pub fn is_usable(&self) -> bool {
        !self.client.is_closed() && !self.deposed.is_cancelled()
    }

    /// Whether its next user would find it as new.
    pub fn is_idle(&self) -> bool {
        !self.in_transaction.load(SeqCst) && !self.unanswered.load(SeqCst)
    }

    /// The server takes no writes. Every connection leaves it, and the next ones look for the primary.
    pub fn depose_server(&self) {
        self.deposed.cancel();
    }

    /// The next payload, if the session listens. `None` once the connection has ended.
    pub async fn next_notification(&self) -> Option<String> {
        self.heard.lock().await.recv().await
    }

    pub async fn query(&self, sql: &'static str, params: Params<'_>) -> Result<Vec<Row>, Failure> {
        self.prepare(&[(sql, params)]).await?;
        self.round_trip(ROUND_TRIP_TIMEOUT, self.send_one(sql, params)).await
    }

    pub async fn run(&self, sql: &str) -> Result<(), Failure> {
        self.round_trip(ROUND_TRIP_TIMEOUT, self.client.batch_execute(sql)).await
    }

    pub async fn begin(&self) -> Result<(), Failure> {
        self.begin_with(&[]).await
    }

    /// Sends BEGIN and the first statements together.
    pub async fn begin_with(&self, statements: &[(&'static str, Params<'_>)]) -> Result<(), Failure> {
        self.prepare(statements).await?;
        self.in_transaction.store(true, SeqCst);
        let all = async { tokio::try_join!(biased; self.client.batch_execute(BEGIN), self.send(statements)) };
        self.round_trip(ROUND_TRIP_TIMEOUT, all).await.map(drop)
    }

    /// Sends the last statements and the COMMIT together, with BEGIN ahead if that has yet to come.
    /// Returns the rows of the first once the standby has them. `bytes` is how much they carry.
    pub async fn commit(&self, statements: &[(&'static str, Params<'_>)], bytes: usize) -> Result<Vec<Row>, Failure> {
        self.prepare(statements).await?;
        let has_begun = self.in_transaction.swap(true, SeqCst);
        self.cut_short.store(false, SeqCst);
        let all = async {
            let begin = async { if has_begun { Ok(()) } else { self.client.batch_execute(BEGIN).await } };
            // After a failed statement a COMMIT reports success though it rolls back, so all must succeed.
            tokio::try_join!(biased; begin, self.send(statements), self.client.batch_execute("COMMIT"))
        };
        let ((), rows, ()) =
            self.round_trip(ROUND_TRIP_TIMEOUT + Duration::from_millis(bytes as u64 / 4096), all).await?;
        self.in_transaction.store(false, SeqCst);
        if self.cut_short.load(SeqCst) {
            return Err(Failure::transient("a commit stopped waiting for the synchronous standby"));
        }
        Ok(rows.into_iter().next().unwrap_or_default())
    }

    /// Commits, and returns once the standby has all that this transaction has read.
    ///
    /// The server's log is one sequence, so a commit that arrives brings all earlier ones. Only a
    /// transaction that has written waits for that, so this one adds a row and removes it again.
    pub async fn confirm(&self) -> Result<(), Failure> {
        let add = "INSERT INTO dueline_garbage VALUES (-pg_backend_pid())";
        let remove = "DELETE FROM dueline_garbage WHERE instance = -pg_backend_pid()";
        self.commit(&[(add, &[]), (remove, &[])], 0).await.map(drop)
    }

    /// Waits for all that was sent, however long that takes, and rolls back.
    pub async fn reset(&self) -> Result<(), Failure> {
        self.client.batch_execute(if self.in_transaction.load(SeqCst) { "ROLLBACK" } else { "SELECT" }).await?;
        self.in_transaction.store(false, SeqCst);
        self.unanswered.store(false, SeqCst);
        Ok(())
    }

    /// The first poll sends them all, in order.
    async fn send(&self, statements: &[(&'static str, Params<'_>)]) -> Result<Vec<Vec<Row>>, tokio_postgres::Error> {
        let mut queries = Vec::new();
        for (sql, params) in statements {
            queries.push(self.send_one(sql, params));
        }
        try_join_all(queries).await
    }

    async fn send_one(&self, sql: &str, params: Params<'_>) -> Result<Vec<Row>, tokio_postgres::Error> {
        match self.prepared.as_ref().and_then(|prepared| lock(prepared).get(sql).cloned()) {
            Some(statement) => {
                let values: Vec<_> = params.iter().map(|(value, _)| *value).collect();
                self.client.query(&statement, &values).await
            }
            None => self.client.query_typed(sql, params).await,
        }
    }

    /// This is a round trip of its own, so that the statements can then be sent together.
    async fn prepare(&self, statements: &[(&'static str, Params<'_>)]) -> Result<(), Failure> {
        let Some(prepared) = &self.prepared else { return Ok(()) };
        for &(sql, params) in statements {
            if !lock(prepared).contains_key(sql) {
                let types: Vec<_> = params.iter().map(|(_, kind)| kind.clone()).collect();
                let statement = self.round_trip(ROUND_TRIP_TIMEOUT, self.client.prepare_typed(sql, &types)).await?;
                lock(prepared).insert(sql, statement);
            }
        }
        Ok(())
    }

    async fn round_trip<T>(
        &self,
        limit: Duration,
        request: impl Future<Output = Result<T, tokio_postgres::Error>>,
    ) -> Result<T, Failure> {
        self.unanswered.store(true, SeqCst);
        let silent = |_| Failure::pending("the database does not answer, or waits for its synchronous standby");
        let value = timeout(limit, request).await.map_err(silent)?.map_err(Failure::from).inspect_err(|failure| {
            if failure.is(&SqlState::READ_ONLY_SQL_TRANSACTION) {
                self.depose_server();
            }
        })?;
        self.unanswered.store(false, SeqCst);
        Ok(value)
    }
}

/// A warning's text depends on the server's language, but the name of the function that sent it does not.
/// If a proxy has left that out, the warning may be the one that matters.
fn ends_wait_for_standby(notice: &DbError) -> bool {
    notice.routine().is_none_or(|routine| routine.starts_with("SyncRep"))
}
