//! One connection that tells other daemons of writes, hears of theirs, and watches over the primary.
//!
//! A notification is only a wake-up, and is sent after the commit: notifying within it would make
//! all commits queue for one lock. Daemons poll slowly in case one is lost, or a pooler passes none on.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::{Notify, broadcast};
use tokio::time::{sleep, timeout};
use tokio_postgres::types::Type;
use tokio_util::task::AbortOnDropHandle;

use super::connection::{Connection, Params};
use super::failure::Failure;
use super::primary::Dialer;
use crate::lock::lock;

/// How often the server is asked whether it is still the primary, and how long it has to answer.
const HEARTBEAT: Duration = Duration::from_secs(1);
const SILENCE: Duration = Duration::from_secs(3);

/// After a notification, names gather for this long.
const PAUSE: Duration = Duration::from_millis(4);

/// A payload has under 8,000 bytes, and a name up to 256.
const NAMES_IN_A_PAYLOAD: usize = 30;

/// Losing a notification is harmless, so its commit waits for nothing.
const NOTIFY: &str = "
    SELECT current_setting('transaction_read_only') = 'on', set_config('synchronous_commit', 'off', true),
        (SELECT count(pg_notify('dueline', payload)) FROM unnest($1) AS payload)";

pub(super) struct Notifier {
    shared: Arc<Shared>,
    _task: AbortOnDropHandle<()>,
}

struct Shared {
    /// The first line of each payload, by which a daemon knows its own. The others are names.
    signature: String,
    heard: broadcast::Sender<String>,
    unsent: Mutex<BTreeSet<String>>,
    has_unsent: Notify,
}

impl Notifier {
    /// Behind a pooler it does not listen, since that would stay with some session of the pool.
    pub fn start(dialer: Arc<Dialer>) -> Self {
        let signature = uuid::Uuid::new_v4().simple().to_string();
        let heard = broadcast::Sender::new(4096);
        let shared = Arc::new(Shared { signature, heard, unsent: Mutex::default(), has_unsent: Notify::new() });
        let work = Arc::clone(&shared);
        let task = tokio::spawn(async move {
            loop {
                // If another server has become the primary, this moves all connections to it.
                if let Ok(connection) = dialer.connect().await {
                    _ = work.serve(connection, dialer.has_sessions.load(Relaxed)).await;
                }
                sleep(Duration::from_millis(250)).await;
            }
        });
        Self { shared, _task: AbortOnDropHandle::new(task) }
    }

    pub fn subscribe(&self) -> broadcast::Receiver<String> {
        self.shared.heard.subscribe()
    }

    pub fn tell(&self, name: &str) {
        lock(&self.shared.unsent).insert(name.to_owned());
        self.shared.has_unsent.notify_one();
    }
}

impl Shared {
    async fn serve(&self, connection: Connection, has_session: bool) -> Result<(), Failure> {
        if has_session {
            connection.run("LISTEN dueline").await?;
        }
        // Nothing is replayed, so anything may have been missed.
        _ = self.heard.send(String::new());
        tokio::select! {
            failure = self.send_notifications(&connection) => failure,
            () = self.listen(&connection) => Ok(()),
        }
    }

    async fn listen(&self, connection: &Connection) {
        while let Some(payload) = connection.next_notification().await {
            let mut lines = payload.lines();
            if lines.next() != Some(&self.signature) {
                lines.for_each(|name| _ = self.heard.send(name.to_owned()));
            }
        }
    }

    async fn send_notifications(&self, connection: &Connection) -> Result<(), Failure> {
        loop {
            _ = timeout(HEARTBEAT, self.has_unsent.notified()).await;
            let names = Vec::from_iter(std::mem::take(&mut *lock(&self.unsent)));
            let payload = |names: &[String]| format!("{}\n{}", self.signature, names.join("\n"));
            let payloads: Vec<_> = names.chunks(NAMES_IN_A_PAYLOAD).map(payload).collect();
            let params: Params<'_> = &[(&payloads, Type::TEXT_ARRAY)];
            let silent = |_| Failure::transient("the database does not answer");
            let rows = timeout(SILENCE, connection.query(NOTIFY, params)).await.map_err(silent).flatten()?;
            if rows.iter().any(|row| row.try_get(0).unwrap_or(false)) {
                connection.depose_server();
                return Ok(());
            }
            sleep(PAUSE).await;
        }
    }
}
