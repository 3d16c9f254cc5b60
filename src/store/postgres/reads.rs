//! The queries behind [`Store`](crate::store::Store)'s reads. Each is one statement.

use std::ops::RangeInclusive;

use bytes::Bytes;
use tokio_postgres::Row;
use tokio_postgres::types::Type;

use super::connection::{Connection, Params};
use crate::store::{Error, Head, Key, Listing, MAX_PAGE_SIZES, Page, Position, READ_BYTES, Receipt, Result, Timers};

/// A head, and what the server that it came from says of itself.
pub(super) struct Found {
    head: Option<Head>,
    pub is_read_only: bool,
    pub has_standby: bool,
}

impl Found {
    /// A primary that has been replaced still answers, but with what it held back then.
    pub fn on_primary(self) -> Result<Option<Head>> {
        if self.is_read_only { Err(Error::Unavailable("the database takes no writes".into())) } else { Ok(self.head) }
    }
}

pub(super) async fn head(db: &Connection, name: &str) -> Result<Found> {
    let sql = "
        SELECT current_setting('transaction_read_only') = 'on', current_setting('synchronous_standby_names') <> '',
        key, uid, revision, history_digest, floor, snapshot, history_bytes, counted_after, size
        FROM (SELECT) AS server LEFT JOIN dueline_instances ON name = $1";
    let row = db.query(sql, &[(&name, Type::TEXT)]).await?.pop().ok_or(Error::Gone)?;
    let head = |key| -> Result<Head> {
        Ok(Head {
            key,
            uid: row.try_get(3)?,
            revision: number(&row, 4)?,
            digest: number(&row, 5)?,
            compacted: number(&row, 6)?,
            snapshot: number(&row, 7)?,
            history_bytes: number(&row, 8)?,
            counted_after: number(&row, 9)?,
            size: number(&row, 10)?,
        })
    };
    let key: Option<Key> = row.try_get(2)?;
    let found = Found { head: key.map(head).transpose()?, is_read_only: row.try_get(0)?, has_standby: row.try_get(1)? };
    if found.is_read_only {
        db.depose_server();
    }
    Ok(found)
}

pub(super) async fn count(db: &Connection) -> Result<u64> {
    db.query("SELECT count(*) FROM dueline_instances", &[]).await?.first().map_or(Ok(0), |row| number(row, 0))
}

pub(super) async fn list(db: &Connection, after: &str, among: Option<&[String]>, limit: usize) -> Result<Vec<Listing>> {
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
    let limit = limit as i64;
    let bytes = READ_BYTES as i64;
    let params: Params<'_> =
        &[(&after, Type::TEXT), (&among, Type::TEXT_ARRAY), (&limit, Type::INT8), (&bytes, Type::INT8)];
    let listing = |row: &Row| {
        Ok(Listing { name: row.try_get(0)?, uid: row.try_get(1)?, summary: blob(row, 2)?, calendar: blob(row, 3)? })
    };
    db.query(sql, params).await?.iter().map(listing).collect()
}

pub(super) async fn timers(db: &Connection, now: i64) -> Result<Timers> {
    let sql = "SELECT array(SELECT name FROM dueline_instances WHERE wake_at <= $1),
                      (SELECT min(wake_at) FROM dueline_instances WHERE wake_at > $1)";
    let row = by_numbers(db, sql, [now]).await?.pop().ok_or(Error::Gone)?;
    Ok(Timers { due: row.try_get(0)?, next: row.try_get(1)? })
}

pub(super) async fn log(db: &Connection, key: Key, from: Position) -> Result<Vec<Page>> {
    let sql = "
        SELECT floor, revision, first, last, part, continued, checksum, events
        FROM dueline_instances LEFT JOIN (
            SELECT *, sum(octet_length(events)) OVER (ORDER BY last, part ROWS UNBOUNDED PRECEDING) AS bytes
            FROM dueline_log WHERE instance = $1 AND (last, part) >= ($2, $3) ORDER BY last, part LIMIT 1024
        ) AS page ON bytes - octet_length(events) < $4
        WHERE key = $1 ORDER BY last, part";
    let rows = by_numbers(db, sql, [key, from.revision as i64, from.part.into(), READ_BYTES as i64]).await?;
    let bounds = rows.first().ok_or(Error::Gone)?;
    let page = |row: &Row| {
        Ok(Page {
            first: number(row, 2)?,
            last: number(row, 3)?,
            part: number(row, 4)?,
            continued: number::<u8>(row, 5)? != 0,
            checksum: number(row, 6)?,
            events: blob(row, 7)?,
        })
    };
    let has_pages = bounds.try_get::<_, Option<i64>>(2)?.is_some();
    let pages = if has_pages { rows.iter().map(page).collect::<Result<_>>()? } else { Vec::new() };
    Page::verify(pages, from, number(bounds, 0)?, number(bounds, 1)?)
}

pub(super) async fn page_sizes(db: &Connection, key: Key, revisions: RangeInclusive<u64>) -> Result<Vec<(u64, u64)>> {
    let sql = "SELECT last, sum(length(events)) FROM dueline_log WHERE instance = $1 AND last BETWEEN $2 AND $3
               GROUP BY last ORDER BY last LIMIT $4";
    let rows =
        by_numbers(db, sql, [key, *revisions.start() as i64, *revisions.end() as i64, MAX_PAGE_SIZES as i64]).await?;
    rows.iter().map(|row| Ok((number(row, 0)?, number(row, 1)?))).collect()
}

pub(super) async fn snapshot(db: &Connection, key: Key, revision: u64, part: u32) -> Result<Option<Bytes>> {
    let sql = "SELECT body FROM dueline_snapshots WHERE instance = $1 AND revision = $2 AND part = $3";
    by_numbers(db, sql, [key, revision as i64, part.into()]).await?.first().map(|row| blob(row, 0)).transpose()
}

pub(super) async fn receipts(db: &Connection, key: Key, request_ids: &[String]) -> Result<Vec<Receipt>> {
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
    db.query(sql, &[(&key, Type::INT8), (&ids, Type::BYTEA_ARRAY)]).await?.iter().map(receipt).collect()
}

async fn by_numbers<const N: usize>(db: &Connection, sql: &'static str, numbers: [i64; N]) -> Result<Vec<Row>> {
    Ok(db.query(sql, &numbers.each_ref().map(|number| (number as _, Type::INT8))).await?)
}

fn number<T: TryFrom<i64>>(row: &Row, column: usize) -> Result<T> {
    T::try_from(row.try_get(column)?).map_err(|_| Error::Damaged("a number is out of range".into()))
}

fn blob(row: &Row, column: usize) -> Result<Bytes> {
    Ok(Bytes::copy_from_slice(row.try_get(column)?))
}
