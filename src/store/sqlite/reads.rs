//! The queries behind [`Store`](crate::store::Store)'s reads.

use std::ops::RangeInclusive;

use bytes::Bytes;
use rusqlite::{Connection, OptionalExtension, Row, params};

use crate::store::{Error, Head, Key, Listing, MAX_PAGE_SIZES, Page, Position, READ_BYTES, Result, Timers};

pub(super) fn head(db: &Connection, name: &str) -> Result<Option<Head>> {
    let mut query = db.prepare_cached(
        "SELECT key, uid, revision, digest, floor, snapshot, history_bytes, counted_after, size
         FROM instances WHERE name = ?",
    )?;
    let head = |row: &Row<'_>| {
        let (key, uid, revision, digest, compacted, snapshot, history_bytes, counted_after, size) = row.try_into()?;
        Ok(Head { key, uid, revision, digest, compacted, snapshot, history_bytes, counted_after, size })
    };
    Ok(query.query_row([name], head).optional()?)
}

pub(super) fn count(db: &Connection) -> rusqlite::Result<u64> {
    db.prepare_cached("SELECT count(*) FROM instances")?.query_row([], |row| row.get(0))
}

/// `among` is a JSON array of names.
pub(super) fn list(db: &Connection, after: &str, among: Option<&str>, limit: usize) -> Result<Vec<Listing>> {
    let mut query = db.prepare_cached(match among {
        None => "SELECT key, name, uid, summary FROM instances WHERE name > ?1 AND ?2 IS NULL ORDER BY name LIMIT ?3",
        Some(_) => {
            "SELECT key, name, uid, summary FROM instances
             WHERE name IN (SELECT value FROM json_each(?2) WHERE value > ?1) ORDER BY name LIMIT ?3"
        }
    })?;
    let mut calendar_of = db.prepare_cached("SELECT calendar FROM calendars WHERE instance = ?")?;
    let mut rows = query.query(params![after, among, limit])?;
    let mut listings = Vec::new();
    let mut bytes = 0;
    while bytes < READ_BYTES
        && let Some(row) = rows.next()?
    {
        let (key, name, uid): (Key, _, _) = row.try_into()?;
        // Each is read by itself, so that damage to one spoils no other.
        let calendar = match calendar_of.query_row([key], |row| blob(row, 0)).map_err(Error::from) {
            Err(Error::Damaged(_)) => Bytes::new(),
            read => read?,
        };
        let summary = blob(row, 3)?;
        bytes += summary.len() + calendar.len();
        listings.push(Listing { name, uid, summary, calendar });
    }
    Ok(listings)
}

pub(super) fn timers(db: &Connection, now: i64) -> Result<Timers> {
    let mut due = db.prepare_cached("SELECT name FROM instances WHERE wake_at <= ?")?;
    let mut next = db.prepare_cached("SELECT min(wake_at) FROM instances WHERE wake_at > ?")?;
    let due = due.query_map([now], |row| row.get(0))?.collect::<rusqlite::Result<_>>()?;
    Ok(Timers { due, next: next.query_row([now], |row| row.get(0))? })
}

pub(super) fn log(db: &Connection, key: Key, from: Position) -> Result<Vec<Page>> {
    let mut bounds = db.prepare_cached("SELECT floor, revision FROM instances WHERE key = ?")?;
    let (compacted, head) = bounds.query_row([key], |row| row.try_into()).optional()?.ok_or(Error::Gone)?;

    let mut query = db.prepare_cached(
        "SELECT first, last, part, continued, checksum, events FROM log
         WHERE instance = ? AND (last, part) >= (?, ?) ORDER BY last, part",
    )?;
    let mut rows = query.query(params![key, from.revision, from.part])?;
    let mut pages = Vec::new();
    let mut bytes = 0;
    while bytes < READ_BYTES
        && let Some(row) = rows.next()?
    {
        let (first, last, part, continued, checksum) = row.try_into()?;
        let events = blob(row, 5)?;
        bytes += events.len();
        pages.push(Page { first, last, part, continued, checksum, events });
    }
    Page::verify(pages, from, compacted, head)
}

pub(super) fn page_sizes(db: &Connection, key: Key, revisions: RangeInclusive<u64>) -> Result<Vec<(u64, u64)>> {
    let mut query = db.prepare_cached(
        "SELECT last, sum(length(events)) FROM log WHERE instance = ? AND last BETWEEN ? AND ?
         GROUP BY last ORDER BY last LIMIT ?",
    )?;
    let rows =
        query.query_map(params![key, revisions.start(), revisions.end(), MAX_PAGE_SIZES], |row| row.try_into())?;
    Ok(rows.collect::<rusqlite::Result<_>>()?)
}

pub(super) fn snapshot(db: &Connection, key: Key, revision: u64, part: u32) -> Result<Option<Bytes>> {
    let mut query = db.prepare_cached("SELECT body FROM snapshots WHERE instance = ? AND revision = ? AND part = ?")?;
    Ok(query.query_row(params![key, revision, part], |row| blob(row, 0)).optional()?)
}

fn blob(row: &Row<'_>, column: usize) -> rusqlite::Result<Bytes> {
    row.get::<_, Vec<u8>>(column).map(Bytes::from)
}
