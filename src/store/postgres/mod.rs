//! A store that several daemons share. PostgreSQL does the ordering and the replication.
//!
//! A writer locks the instance's name, reads what others have written, decides, and moves the head
//! if it is still where it was. Revisions come from that row and never from a sequence, whose
//! order is not the order of commits. Every read is one statement, and so sees one moment.

mod connection;
mod copy;
mod news;
mod pool;
mod schema;
mod tls;
mod turn;
mod url;

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::Context;
use bytes::Bytes;
use tokio::sync::{broadcast, mpsc};
use tokio_postgres::Row;
use tonic::async_trait;

use super::{
    Change, Error, Head, Key, Listing, MAX_PAGE_SIZES, Page, Position, READ_BYTES, Receipt, Result, SnapshotPart,
    Store, Timers, Turn,
};
use connection::Dialer;
use news::News;
use pool::Pool;
pub(crate) use url::Url;

/// A writer reads while it holds its turn, so readers have connections of their own.
const WRITERS: usize = 12;
const READERS: usize = 8;

pub(crate) struct Postgres {
    dialer: Arc<Dialer>,
    writers: Pool,
    readers: Pool,
    news: News,
}

impl Postgres {
    /// Connects, and creates or migrates the tables.
    pub async fn open(url: Url) -> anyhow::Result<Self> {
        let failure = format!("cannot open the store {url}");
        let dialer = Arc::new(Dialer::new(url).context(failure.clone())?);
        schema::migrate(&dialer).await.context(failure)?;
        Ok(Self {
            writers: Pool::new(Arc::clone(&dialer), WRITERS),
            readers: Pool::new(Arc::clone(&dialer), READERS),
            news: News::start(Arc::clone(&dialer)),
            dialer,
        })
    }
}

#[async_trait]
impl Store for Postgres {
    fn notifications(&self) -> Option<broadcast::Receiver<String>> {
        Some(self.news.subscribe())
    }

    async fn head(&self, name: &str) -> Result<Option<Head>> {
        let sql = "SELECT key, uid, revision, digest, floor, snapshot, history_bytes, counted_after, size
                   FROM dueline_instances WHERE name = $1";
        let head = |row: &Row| {
            let (key, uid) = (row.try_get(0)?, row.try_get(1)?);
            Ok(Head {
                key,
                uid,
                revision: number(row, 2)?,
                digest: number(row, 3)?,
                floor: number(row, 4)?,
                snapshot: number(row, 5)?,
                history_bytes: number(row, 6)?,
                counted_after: number(row, 7)?,
                size: number(row, 8)?,
            })
        };
        self.readers.query(sql, &[&name]).await?.first().map(head).transpose()
    }

    async fn count(&self) -> Result<u64> {
        self.readers
            .query("SELECT count(*) FROM dueline_instances", &[])
            .await?
            .first()
            .map_or(Ok(0), |row| number(row, 0))
    }

    async fn list(&self, after: &str, among: Option<&[String]>, limit: usize) -> Result<Vec<Listing>> {
        let sql = "
            SELECT name, uid, summary, coalesce(calendar, '') FROM (
                SELECT *, sum(bytes) OVER (ORDER BY name) - bytes AS bytes_before FROM (
                    SELECT name, uid, summary, calendar, length(summary) + coalesce(length(calendar), 0) AS bytes
                    FROM (
                        (SELECT * FROM dueline_instances WHERE $2::text[] IS NULL AND name > $1 ORDER BY name LIMIT $3)
                        UNION ALL
                        (SELECT * FROM dueline_instances WHERE name = ANY ($2) AND name > $1 ORDER BY name LIMIT $3)
                    ) AS found LEFT JOIN dueline_calendars ON instance = key
                ) AS sized
            ) AS summed WHERE bytes_before < $4 ORDER BY name";
        let listing = |row: &Row| {
            Ok(Listing { name: row.try_get(0)?, uid: row.try_get(1)?, summary: blob(row, 2)?, calendar: blob(row, 3)? })
        };
        self.readers
            .query(sql, &[&after, &among, &(limit as i64), &(READ_BYTES as i64)])
            .await?
            .iter()
            .map(listing)
            .collect()
    }

    async fn timers(&self, now: i64) -> Result<Timers> {
        let sql = "SELECT array(SELECT name FROM dueline_instances WHERE wake_at <= $1),
                          (SELECT min(wake_at) FROM dueline_instances WHERE wake_at > $1)";
        let row = self.readers.query(sql, &[&now]).await?.pop().ok_or(Error::Gone)?;
        Ok(Timers { due: row.try_get(0)?, next: row.try_get(1)? })
    }

    async fn read_log(&self, key: Key, from: Position) -> Result<Vec<Page>> {
        let sql = "
            SELECT floor, revision, first, last, part, continued, checksum, events
            FROM dueline_instances LEFT JOIN (
                SELECT *, sum(octet_length(events)) OVER (ORDER BY last, part ROWS UNBOUNDED PRECEDING) AS bytes
                FROM dueline_log WHERE instance = $1 AND (last, part) >= ($2, $3) ORDER BY last, part LIMIT 1024
            ) AS page ON bytes - octet_length(events) < $4
            WHERE key = $1 ORDER BY last, part";
        let rows = self
            .readers
            .query(sql, &[&key, &(from.revision as i64), &i64::from(from.part), &(READ_BYTES as i64)])
            .await?;
        let bounds = rows.first().ok_or(Error::Gone)?;
        let page = |row: &Row| {
            let (first, last, part, continued) =
                (number(row, 2)?, number(row, 3)?, number(row, 4)?, number::<u8>(row, 5)? != 0);
            Ok(Page { first, last, part, continued, checksum: number(row, 6)?, events: blob(row, 7)? })
        };
        let pages = if bounds.try_get::<_, Option<i64>>(2)?.is_some() {
            rows.iter().map(page).collect::<Result<_>>()?
        } else {
            Vec::new()
        };
        Page::verify(pages, from, number(bounds, 0)?, number(bounds, 1)?)
    }

    async fn page_sizes(&self, key: Key, revisions: RangeInclusive<u64>) -> Result<Vec<(u64, u64)>> {
        let sql = "SELECT last, sum(length(events)) FROM dueline_log WHERE instance = $1 AND last BETWEEN $2 AND $3
                   GROUP BY last ORDER BY last LIMIT $4";
        let (first, last) = (*revisions.start() as i64, *revisions.end() as i64);
        let rows = self.readers.query(sql, &[&key, &first, &last, &(MAX_PAGE_SIZES as i64)]).await?;
        rows.iter().map(|row| Ok((number(row, 0)?, number(row, 1)?))).collect()
    }

    async fn read_snapshot(&self, key: Key, revision: u64, part: u32) -> Result<Option<Bytes>> {
        let sql = "SELECT body FROM dueline_snapshots WHERE instance = $1 AND revision = $2 AND part = $3";
        self.readers
            .query(sql, &[&key, &(revision as i64), &i64::from(part)])
            .await?
            .first()
            .map(|row| blob(row, 0))
            .transpose()
    }

    async fn receipts(&self, key: Key, request_ids: Vec<String>) -> Result<Vec<Receipt>> {
        // One probe of the primary key for each id, whatever the planner believes of the table.
        let sql = "SELECT id, fingerprint, revision FROM unnest($2::bytea[]) AS id,
                   LATERAL (SELECT * FROM dueline_receipts WHERE instance = $1 AND request_id = id LIMIT 1) AS found";
        let receipt = |row: &Row| {
            let fingerprint =
                row.try_get::<_, &[u8]>(1)?.try_into().map_err(|_| Error::Damaged("a receipt is unreadable".into()))?;
            Ok(Receipt {
                request_id: String::from_utf8_lossy(row.try_get(0)?).into_owned(),
                fingerprint,
                revision: number(row, 2)?,
            })
        };
        let ids: Vec<_> = request_ids.iter().map(String::as_bytes).collect();
        self.readers.query(sql, &[&key, &ids]).await?.iter().map(receipt).collect()
    }

    async fn commit(&self, name: &str, change: Change) -> Result<Key> {
        self.turn(name).await?.commit(change).await
    }

    async fn turn<'a>(&'a self, name: &str) -> Result<Box<dyn Turn + 'a>> {
        Ok(Box::new(turn::Lock::take(self, name).await?))
    }

    /// One transaction, since two daemons' parts of the same revision do not mix.
    async fn save_snapshot(&self, key: Key, revision: u64, mut parts: mpsc::Receiver<SnapshotPart>) -> Result<()> {
        let (mut lease, revision) = (self.writers.lease().await?, revision as i64);
        lease.run("BEGIN").await?;
        let alone = lease
            .query(
                "SELECT FROM dueline_instances WHERE key = $1 AND snapshot < $2 AND pg_try_advisory_xact_lock(-key)",
                &[&key, &revision],
            )
            .await?;
        if alone.is_empty() {
            lease.run("ROLLBACK").await?;
            lease.give_back();
            return Err(Error::Conflict);
        }
        loop {
            let SnapshotPart { number, body } = parts.recv().await.ok_or(Error::Conflict)?;
            let sql = "INSERT INTO dueline_snapshots VALUES ($1, $2, $3, $4)";
            lease.query(sql, &[&key, &revision, &i64::from(number), &&body[..]]).await?;
            if number == 0 {
                break;
            }
        }
        lease.query("DELETE FROM dueline_snapshots WHERE instance = $1 AND revision < $2", &[&key, &revision]).await?;
        let sql = "UPDATE dueline_instances SET snapshot = $2 WHERE key = $1 AND snapshot < $2 RETURNING key";
        let adopted = !lease.query(sql, &[&key, &revision]).await?.is_empty();
        lease.run(if adopted { "COMMIT" } else { "ROLLBACK" }).await?;
        lease.give_back();
        if adopted { Ok(()) } else { Err(Error::Conflict) }
    }

    /// A real commit, so that a full disk or a missing synchronous standby shows.
    async fn probe(&self) -> Result<()> {
        let sql = "INSERT INTO dueline_calendars VALUES (0, '') ON CONFLICT (instance) DO UPDATE SET calendar = ''";
        self.writers.query(sql, &[]).await.map(drop)
    }
}

fn number<T: TryFrom<i64>>(row: &Row, column: usize) -> Result<T> {
    T::try_from(row.try_get(column)?).map_err(|_| Error::Damaged("a number is out of range".into()))
}

fn blob(row: &Row, column: usize) -> Result<Bytes> {
    Ok(Bytes::copy_from_slice(row.try_get(column)?))
}
