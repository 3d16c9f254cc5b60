//! One connection that tells other daemons of writes, hears of theirs, and sweeps up after deletes.
//!
//! A notification is only a wake-up, and is sent after the commit: notifying within it would make
//! all commits queue for one lock. Daemons poll slowly in case one is lost.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{Notify, broadcast};
use tokio::time::sleep;
use tokio_util::task::AbortOnDropHandle;

use super::connection::{Connection, Dialer};
use crate::store::{Error, Result};

/// How often a quiet connection is tested.
const HEARTBEAT: Duration = Duration::from_secs(2);

/// How often to look for garbage that another daemon left behind.
const SWEEP_EVERY: Duration = Duration::from_secs(60);

/// Removes some rows of one deleted instance, and at last its entry. It has a row if it did work.
const SWEEP: &str = "
    WITH dead AS (
        SELECT instance FROM dueline_garbage LIMIT 1 FOR UPDATE SKIP LOCKED
    ), pages AS (
        DELETE FROM dueline_log WHERE ctid = ANY (array(
            SELECT ctid FROM dueline_log WHERE instance = (TABLE dead) LIMIT 256)) RETURNING 1
    ), parts AS (
        DELETE FROM dueline_snapshots WHERE ctid = ANY (array(
            SELECT ctid FROM dueline_snapshots WHERE instance = (TABLE dead) LIMIT 64)) RETURNING 1
    ), receipts AS (
        DELETE FROM dueline_receipts WHERE ctid = ANY (array(
            SELECT ctid FROM dueline_receipts WHERE instance = (TABLE dead) LIMIT 4096)) RETURNING 1
    ), calendar AS (
        DELETE FROM dueline_calendars WHERE instance = (TABLE dead)
    ), entry AS (
        DELETE FROM dueline_garbage
        WHERE instance = (TABLE dead) AND NOT EXISTS (TABLE pages UNION ALL TABLE parts UNION ALL TABLE receipts)
    )
    TABLE dead";

pub(super) struct News {
    desk: Arc<Desk>,
    _task: AbortOnDropHandle<()>,
}

struct Desk {
    /// Goes ahead of each name, so that a daemon knows its own notifications.
    signature: String,
    heard: broadcast::Sender<String>,
    /// The names to tell of, and whether one was deleted.
    untold: Mutex<(BTreeSet<String>, bool)>,
    bell: Notify,
}

impl News {
    pub fn start(dialer: Arc<Dialer>) -> Self {
        let signature = uuid::Uuid::new_v4().simple().to_string();
        let desk = Arc::new(Desk {
            signature,
            heard: broadcast::Sender::new(4096),
            untold: Mutex::default(),
            bell: Notify::new(),
        });
        let work = Arc::clone(&desk);
        let task = tokio::spawn(async move {
            loop {
                if let Ok(connection) = dialer.connect().await {
                    _ = work.attend(connection).await;
                }
                sleep(Duration::from_millis(500)).await;
            }
        });
        Self { desk, _task: AbortOnDropHandle::new(task) }
    }

    pub fn subscribe(&self) -> broadcast::Receiver<String> {
        self.desk.heard.subscribe()
    }

    pub fn tell(&self, name: String, deleted: bool) {
        let mut untold = self.desk.untold.lock().unwrap_or_else(PoisonError::into_inner);
        untold.0.insert(name);
        untold.1 |= deleted;
        self.desk.bell.notify_one();
    }
}

impl Desk {
    async fn attend(&self, mut connection: Connection) -> Result<()> {
        connection.run("SET synchronous_commit = off; LISTEN dueline").await?;
        // Nothing is replayed, so anything may have been missed.
        _ = self.heard.send(String::new());
        let mut sweep_at = Instant::now();
        loop {
            tokio::select! {
                payload = connection.heard.recv() => {
                    let payload = payload.ok_or_else(|| Error::Unavailable("the connection is closed".into()))?;
                    if let Some((_, name)) = payload.split_once(' ').filter(|(from, _)| *from != self.signature) {
                        _ = self.heard.send(name.to_owned());
                    }
                    continue;
                }
                () = self.bell.notified() => {}
                () = sleep(HEARTBEAT.min(sweep_at.saturating_duration_since(Instant::now()))) => {}
            }
            let (names, deleted) = std::mem::take(&mut *self.untold.lock().unwrap_or_else(PoisonError::into_inner));
            let sql = "SELECT pg_notify('dueline', $1 || ' ' || name) FROM unnest($2::text[]) AS name";
            connection.query(sql, &[&self.signature, &Vec::from_iter(names)]).await?;
            if deleted || sweep_at <= Instant::now() {
                let is_clean = connection.query(SWEEP, &[]).await?.is_empty();
                sweep_at = Instant::now() + if is_clean { SWEEP_EVERY } else { Duration::ZERO };
            }
        }
    }
}
