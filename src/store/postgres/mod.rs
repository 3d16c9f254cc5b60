//! A store that several daemons share. PostgreSQL does the ordering and the replication.
//!
//! A commit moves an instance's head if it is still where it was. Revisions come from that row and
//! never from a sequence, whose order is not the order of commits. Every read is one statement, and
//! so sees one moment.
//!
//! Three rules keep an answered write safe:
//!
//! - A commit counts only if it has waited for the synchronous standby, to the end (`connection`).
//! - What can be read may not be on the standby, since a commit stays when its wait is cut short. So
//!   what another session wrote counts only after a later commit of ours (`Connection::confirm`).
//! - No lock, and no setting that a write relies on, outlives its transaction. So a pooler may give
//!   each transaction another session. Only without one are plans kept and notifications heard.

mod append;
mod connection;
mod copy;
mod failure;
mod group;
mod holder;
mod notifier;
mod pool;
mod primary;
mod reads;
mod schema;
mod snapshot;
mod sweep;
mod tls;
mod turn;
mod url;

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::Context;
use bytes::Bytes;
use tokio::sync::{broadcast, mpsc};
use tonic::async_trait;

use super::{Head, Key, Listing, Mutation, Page, Position, Receipt, Result, SnapshotPart, Store, Timers, Turn};
use group::Committer;
use notifier::Notifier;
use pool::Pool;
use primary::Dialer;
use sweep::Sweeper;
pub(crate) use url::Url;

/// One connection each for the notifier and the committer, and at least one for each pool.
pub(crate) const MIN_CONNECTIONS: u16 = 5;
pub(crate) const DEFAULT_CONNECTIONS: u16 = 21;

pub(crate) struct Postgres {
    dialer: Arc<Dialer>,
    /// The holder of a turn reads and confirms, and a commit can wait for the standby without end.
    /// So each of the three has connections of its own.
    readers: Pool,
    writers: Pool,
    confirmers: Pool,
    committer: Committer,
    notifier: Notifier,
    sweeper: Sweeper,
    /// Whether commits waited for a standby when a head was last read.
    has_standby: AtomicBool,
}

/// What to do about a database that is not there, or takes no connections yet.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IfAway {
    Fail,
    Wait,
}

impl Postgres {
    /// Connects, and creates or migrates the tables.
    pub async fn open(url: Url, connections: u16, if_away: IfAway) -> anyhow::Result<Self> {
        let failure = format!("cannot open the store {url}");
        let dialer = Arc::new(Dialer::new(url).context(failure.clone())?);
        let mut told = String::new();
        loop {
            match schema::prepare(&dialer).await {
                Err(away) if away.is_transient && if_away == IfAway::Wait => {
                    if told != away.message {
                        tracing::warn!("{failure}: {away}; waiting for it");
                        told = away.message;
                    }
                    tokio::time::sleep(Duration::from_millis(500)).await;
                }
                outcome => break outcome.context(failure)?,
            }
        }

        let for_pools = usize::from(connections.max(MIN_CONNECTIONS)) - 2;
        let confirmer_count = for_pools.div_ceil(6);
        let writer_count = (for_pools / 2).max(1);
        let pool = |size| Pool::new(Arc::clone(&dialer), size);
        let readers = pool(for_pools - confirmer_count - writer_count);
        let writers = pool(writer_count);
        Ok(Self {
            readers,
            sweeper: Sweeper::start(writers.clone()),
            writers,
            confirmers: pool(confirmer_count),
            committer: Committer::start(pool(1)),
            notifier: Notifier::start(Arc::clone(&dialer)),
            has_standby: true.into(),
            dialer,
        })
    }
}

#[async_trait]
impl Store for Postgres {
    fn notifications(&self) -> Option<broadcast::Receiver<String>> {
        Some(self.notifier.subscribe())
    }

    async fn head(&self, name: &str) -> Result<Option<Head>> {
        let mut found = reads::head(&*self.readers.lease().await?, name).await?;
        if found.is_read_only {
            // That has closed all connections to the old primary.
            found = reads::head(&*self.readers.lease().await?, name).await?;
        }
        self.has_standby.store(found.has_standby, Relaxed);
        found.on_primary()
    }

    async fn replicated_head(&self, name: &str, seen: Option<Head>) -> Result<Option<Head>> {
        if !self.has_standby.load(Relaxed) {
            return Ok(seen);
        }
        let lease = self.confirmers.lease().await?;
        lease.begin().await?;
        let head = reads::head(&lease, name).await?.on_primary()?;
        lease.confirm().await?;
        Ok(head)
    }

    async fn count(&self) -> Result<u64> {
        reads::count(&*self.readers.lease().await?).await
    }

    async fn list(&self, after: &str, among: Option<&[String]>, limit: usize) -> Result<Vec<Listing>> {
        reads::list(&*self.readers.lease().await?, after, among, limit).await
    }

    async fn timers(&self, now: i64) -> Result<Timers> {
        reads::timers(&*self.readers.lease().await?, now).await
    }

    async fn read_log(&self, key: Key, from: Position) -> Result<Vec<Page>> {
        reads::log(&*self.readers.lease().await?, key, from).await
    }

    async fn page_sizes(&self, key: Key, revisions: RangeInclusive<u64>) -> Result<Vec<(u64, u64)>> {
        reads::page_sizes(&*self.readers.lease().await?, key, revisions).await
    }

    async fn read_snapshot(&self, key: Key, revision: u64, part: u32) -> Result<Option<Bytes>> {
        reads::snapshot(&*self.readers.lease().await?, key, revision, part).await
    }

    async fn receipts(&self, key: Key, request_ids: Vec<String>) -> Result<Vec<Receipt>> {
        reads::receipts(&*self.readers.lease().await?, key, &request_ids).await
    }

    async fn commit(&self, name: &str, change: Mutation) -> Result<Key> {
        let change = Arc::new(change);
        let outcome = if Committer::takes(&change) {
            self.committer.commit(name, Arc::clone(&change)).await
        } else {
            turn::Lock::take(self, name).await?.make(&change).await
        };
        self.resolve_outcome(name, &change, outcome).await
    }

    async fn turn<'a>(&'a self, name: &str) -> Result<Box<dyn Turn + 'a>> {
        Ok(Box::new(turn::Lock::take(self, name).await?))
    }

    async fn save_snapshot(&self, key: Key, revision: u64, parts: mpsc::Receiver<SnapshotPart>) -> Result<()> {
        snapshot::save(&self.writers, key, revision, parts).await
    }

    /// A real commit, so that a full disk, a read-only server or a missing synchronous standby shows.
    async fn probe(&self) -> Result<()> {
        let lease = self.confirmers.lease().await?;
        lease.begin().await?;
        lease.confirm().await?;
        self.dialer.good_probes.send_modify(|count| *count += 1);
        Ok(())
    }
}
