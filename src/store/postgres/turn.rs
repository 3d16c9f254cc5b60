//! A transaction that locks one name, and what becomes of a commit whose outcome is unknown.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_postgres::error::SqlState;
use tokio_postgres::types::Type;
use tokio_util::task::AbortOnDropHandle;
use tonic::async_trait;

use super::append::{self, Wanted};
use super::connection::{Connection, Params};
use super::failure::Failure;
use super::group::Outcome;
use super::pool::Lease;
use super::{Postgres, holder, reads};
use crate::store::{Error, Key, Mutation, Position, Result, Turn};

/// A daemon that is deciding shows this often that it is not frozen.
const HEARTBEAT: Duration = Duration::from_secs(1);

/// How long a turn is waited for while the database works and its holder is busy.
const PATIENCE: Duration = Duration::from_secs(120);

const LOCK: &str = "SELECT pg_advisory_xact_lock(hashtextextended($1, 0))";

/// Saving a snapshot locks the row without the name.
const LOCK_ROW: &str = "SELECT FROM dueline_instances WHERE name = $1 FOR NO KEY UPDATE";

const CREATE: &str = "
    INSERT INTO dueline_instances (name, uid) SELECT $1, $2 WHERE (SELECT count(*) FROM dueline_instances) < $3
    ON CONFLICT (name) DO NOTHING RETURNING key";

const DELETE: &str = "
    WITH gone AS (DELETE FROM dueline_instances WHERE key = $1 RETURNING key)
    INSERT INTO dueline_garbage SELECT key FROM gone RETURNING instance";

/// Its fields are dropped in order, so the heartbeat ends before the lease.
pub(super) struct Lock<'a> {
    store: &'a Postgres,
    name: String,
    heartbeat: AbortOnDropHandle<()>,
    lease: Lease,
}

impl<'a> Lock<'a> {
    pub async fn take(store: &'a Postgres, name: &str) -> Result<Self, Failure> {
        let params: Params<'_> = &[(&name, Type::TEXT)];
        let began = Instant::now();
        while began.elapsed() < PATIENCE {
            // Between two tries, those who wait for other names get the connection.
            let probes = store.dialer.good_probes.subscribe();
            let lease = match store.writers.lease().await {
                // The database takes commits, so the connections are all in long turns.
                Err(failure) if failure.is_pending && probes.has_changed().unwrap_or(false) => continue,
                leased => leased?,
            };
            match lease.begin_with(&[(LOCK, params), (LOCK_ROW, params)]).await {
                Ok(()) => {
                    let heartbeat = AbortOnDropHandle::new(tokio::spawn(beat(lease.share())));
                    return Ok(Self { store, name: name.to_owned(), heartbeat, lease });
                }
                Err(failure) if failure.is(&SqlState::LOCK_NOT_AVAILABLE) => lease.reset().await?,
                Err(failure) => return Err(failure),
            }
            if holder::check(&lease, Some(name), None).await? {
                return Err(Failure::pending("an earlier write waits for the synchronous standby"));
            }
        }
        Err(Failure::pending("another session has kept the instance locked for two minutes"))
    }

    pub async fn make(self, change: &Mutation) -> Outcome {
        let Self { name, heartbeat, lease, .. } = self;
        drop(heartbeat);
        let wanted = match change {
            Mutation::Create { uid, limit, first, .. } => {
                let params: Params<'_> = &[(&name, Type::TEXT), (uid, Type::TEXT), (&(*limit as i64), Type::INT8)];
                let Some(created) = lease.query(CREATE, params).await?.pop() else { return Ok(None) };
                Wanted { name: &name, key: created.try_get(0)?, revision: 0, digest: 0, next: first }
            }
            &Mutation::Append { key, revision, digest, ref next } => {
                Wanted { name: &name, key, revision, digest, next }
            }
            Mutation::Delete { key } => {
                let deleted = lease.commit(&[(DELETE, &[(key, Type::INT8)])], 0).await?;
                return Ok(if deleted.is_empty() { None } else { Some(*key) });
            }
        };
        Ok(append::commit(&lease, &[wanted]).await?.pop())
    }
}

async fn beat(connection: Arc<Connection>) {
    loop {
        tokio::time::sleep(HEARTBEAT).await;
        if connection.client.batch_execute("SELECT").await.is_err() {
            return;
        }
    }
}

#[async_trait]
impl Turn for Lock<'_> {
    async fn commit(self: Box<Self>, change: Mutation) -> Result<Key> {
        let store = self.store;
        let name = self.name.clone();
        let outcome = self.make(&change).await;
        store.resolve_outcome(&name, &change, outcome).await
    }
}

impl Postgres {
    /// Finds out what an unknown outcome was, if it can, and tells other daemons of a change that was made.
    pub(super) async fn resolve_outcome(&self, name: &str, change: &Mutation, outcome: Outcome) -> Result<Key> {
        let key = match outcome {
            Ok(Some(key)) => key,
            Ok(None) if matches!(change, Mutation::Create { .. }) => {
                let is_taken = reads::head(&*self.readers.lease().await?, name).await?.on_primary()?.is_some();
                return Err(if is_taken { Error::Conflict } else { Error::TooManyInstances });
            }
            Ok(None) => return Err(Error::Conflict),
            Err(failure) if failure.is_pending => return Err(failure.into()),
            Err(failure) => self.landed(name, change).await.ok().flatten().ok_or(failure)?,
        };
        self.notifier.tell(name);
        if matches!(change, Mutation::Delete { .. }) {
            self.sweeper.wake();
        }
        Ok(key)
    }

    /// Whether a change is there and on the standby. Taking the lock again waits until its transaction
    /// has ended, one way or the other.
    async fn landed(&self, name: &str, change: &Mutation) -> Result<Option<Key>> {
        let Lock { lease, .. } = Lock::take(self, name).await?;
        let head = reads::head(&lease, name).await?.on_primary()?;
        let key = match change {
            Mutation::Create { uid, .. } => head.filter(|head| head.uid == *uid).map(|head| head.key),
            Mutation::Delete { key } => {
                let is_gone = head.is_none_or(|head| head.key != *key);
                if is_gone { Some(*key) } else { None }
            }
            Mutation::Append { key, revision, next, .. } => {
                let stored = reads::log(&lease, *key, Position::after(*revision)).await?;
                if stored.first() == next.pages.first() { Some(*key) } else { None }
            }
        };
        if key.is_some() {
            lease.confirm().await?;
        }
        Ok(key)
    }
}
