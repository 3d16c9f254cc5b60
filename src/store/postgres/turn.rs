//! One writing transaction: lock a name, then make one change.

use std::time::Duration;

use tokio_postgres::Row;
use tonic::async_trait;

use super::Postgres;
use super::connection::{Params, STEP_TIMEOUT, within};
use super::pool::Lease;
use crate::store::{Append, Change, Error, Key, Position, Result, Store, Turn};

const LOCK: &str = "SELECT pg_advisory_xact_lock(hashtextextended($1, 0))";

/// A daemon that freezes in the middle of a message is not "idle in transaction", so no timeout
/// ends its session. Whoever has waited for it does.
const EVICT: &str = "
    SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND datname = current_database() AND usename = current_user
      AND (classid::bigint << 32 | objid::bigint) = hashtextextended($1, 0)
      AND wait_event IN ('ClientRead', 'ClientWrite') AND state_change < now() - interval '4 s'";

const CREATE: &str = "
    INSERT INTO dueline_instances (name, uid) SELECT $1, $2 WHERE (SELECT count(*) FROM dueline_instances) < $3
    ON CONFLICT (name) DO NOTHING RETURNING key";

/// Nothing happens unless the head moves.
const APPEND: &str = "
    WITH old AS (
        SELECT floor FROM dueline_instances WHERE key = $1
    ), moved AS (
        UPDATE dueline_instances SET revision = $4, digest = $5, floor = coalesce($6, floor), wake_at = $7, summary = $8,
            history_bytes = $19, size = $20
        WHERE key = $1 AND revision = $2 AND digest = $3
          AND NOT EXISTS (SELECT FROM dueline_receipts WHERE instance = $1 AND request_id = ANY ($16))
        RETURNING key
    ), calendar AS (
        INSERT INTO dueline_calendars SELECT key, $9 FROM moved WHERE $9::bytea IS NOT NULL
        ON CONFLICT (instance) DO UPDATE SET calendar = excluded.calendar
    ), pages AS (
        INSERT INTO dueline_log SELECT key, page.* FROM moved,
        unnest($10::bigint[], $11::bigint[], $12::bigint[], $13::bigint[], $14::bigint[], $15::bytea[]) AS page
    ), receipts AS (
        INSERT INTO dueline_receipts SELECT key, receipt.* FROM moved,
        unnest($16::bytea[], $17::bigint[], $18::bytea[]) AS receipt
    ), old_pages AS (
        DELETE FROM dueline_log
        WHERE instance = (SELECT key FROM moved) AND last > (SELECT floor FROM old) AND last <= $6
    ), old_receipts AS (
        DELETE FROM dueline_receipts
        WHERE instance = (SELECT key FROM moved) AND revision > (SELECT floor FROM old) AND revision <= $6
    )
    SELECT key FROM moved";

const DELETE: &str = "
    WITH gone AS (DELETE FROM dueline_instances WHERE key = $1 RETURNING key)
    INSERT INTO dueline_garbage SELECT key FROM gone RETURNING instance";

pub(super) struct Lock<'a> {
    store: &'a Postgres,
    name: String,
    lease: Lease<'a>,
}

impl<'a> Lock<'a> {
    pub async fn take(store: &'a Postgres, name: &str) -> Result<Self> {
        let mut lease = store.writers.lease().await?;
        let locked = async {
            let (lock, params) = (lease.prepare(LOCK).await?, [&name as _]);
            let both = async {
                tokio::try_join!(biased; lease.client.batch_execute("BEGIN"), lease.client.query(&lock, &params))
            };
            within(STEP_TIMEOUT, both).await
        };
        if let Err(error) = locked.await {
            store.writers.distrust();
            if !lease.client.is_closed() && lease.run("ROLLBACK").await.is_ok() {
                _ = lease.query(EVICT, &[&name]).await;
            }
            return Err(error);
        }
        Ok(Self { store, name: name.to_owned(), lease })
    }

    async fn make(&mut self, change: &Change) -> Result<Key> {
        match change {
            Change::Create { name, uid, limit, first } => {
                let Some(created) = self.lease.query(CREATE, &[name, uid, &(*limit as i64)]).await?.pop() else {
                    let taken = self.store.head(name).await?.is_some();
                    self.lease.run("ROLLBACK").await?;
                    return Err(if taken { Error::Conflict } else { Error::TooManyInstances });
                };
                self.append(created.try_get(0)?, (0, 0), first).await
            }
            Change::Append { key, revision, digest, next } => self.append(*key, (*revision, *digest), next).await,
            Change::Delete { key } => self.finish(DELETE, &[key], 0).await,
        }
    }

    async fn append(&mut self, key: Key, (revision, digest): (u64, u32), next: &Append) -> Result<Key> {
        fn column<'a, R, T>(rows: &'a [R], value: impl Fn(&'a R) -> T) -> Vec<T> {
            rows.iter().map(value).collect()
        }
        let Append { pages, receipts, .. } = next;
        let params: Params<'_> = &[
            &key,
            &(revision as i64),
            &i64::from(digest),
            &(next.revision as i64),
            &i64::from(next.digest),
            &next.floor().map(|floor| floor as i64),
            &next.wake_at,
            &&next.summary[..],
            &next.calendar.as_deref(),
            &column(pages, |page| page.first as i64),
            &column(pages, |page| page.last as i64),
            &column(pages, |page| i64::from(page.part)),
            &column(pages, |page| i64::from(page.continued)),
            &column(pages, |page| i64::from(page.checksum)),
            &column(pages, |page| &page.events[..]),
            &column(receipts, |receipt| receipt.request_id.as_bytes()),
            &column(receipts, |receipt| receipt.revision as i64),
            &column(receipts, |receipt| &receipt.fingerprint[..]),
            &(next.history_bytes as i64),
            &(next.size as i64),
        ];
        self.finish(APPEND, params, pages.iter().map(|page| page.events.len()).sum()).await
    }

    /// Sends the last statement and the COMMIT together. After a failed statement a COMMIT
    /// reports success though it rolls back, so both must succeed.
    async fn finish(&mut self, sql: &'static str, params: Params<'_>, bytes: usize) -> Result<Key> {
        let (statement, client) = (self.lease.prepare(sql).await?, &self.lease.client);
        let both = async { tokio::try_join!(biased; client.query(&statement, params), client.batch_execute("COMMIT")) };
        let (rows, ()): (Vec<Row>, ()) =
            within(STEP_TIMEOUT + Duration::from_millis(bytes as u64 / 4096), both).await?;
        Ok(rows.first().ok_or(Error::Conflict)?.try_get(0)?)
    }
}

#[async_trait]
impl Turn for Lock<'_> {
    async fn commit(mut self: Box<Self>, change: Change) -> Result<Key> {
        let mut outcome = self.make(&change).await;
        let Self { store, name, lease } = *self;
        if let Err(Error::Unavailable(_)) = outcome {
            drop(lease);
            store.writers.distrust();
            outcome = store.landed(&name, &change).await.ok().flatten().map_or(outcome, Ok);
        } else {
            lease.give_back();
        }
        if outcome.is_ok() {
            store.news.tell(name, matches!(change, Change::Delete { .. }));
        }
        outcome
    }

    async fn release(self: Box<Self>) {
        if self.lease.run("ROLLBACK").await.is_ok() {
            self.lease.give_back();
        }
    }
}

impl Postgres {
    /// Finds out whether a change whose COMMIT got no answer was made. Taking the lock again waits
    /// until its transaction has ended, one way or the other.
    async fn landed(&self, name: &str, change: &Change) -> Result<Option<Key>> {
        Box::new(Lock::take(self, name).await?).release().await;
        let head = self.head(name).await?;
        Ok(match change {
            Change::Create { uid, .. } => head.filter(|head| head.uid == *uid).map(|head| head.key),
            Change::Delete { key } => head.is_none_or(|head| head.key != *key).then_some(*key),
            Change::Append { key, revision, next, .. } => {
                let stored = self.read_log(*key, Position::after(*revision)).await?;
                (stored.first() == next.pages.first()).then_some(*key)
            }
        })
    }
}
