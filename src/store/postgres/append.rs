//! The statements that append to any number of instances at once.

use tokio_postgres::types::Type;

use super::connection::{Connection, Params};
use super::failure::Failure;
use crate::store::{Append, Key};

/// New revisions for the instance whose head is at `revision`, with `digest`.
pub(super) struct Wanted<'a> {
    pub name: &'a str,
    pub key: Key,
    pub revision: u64,
    pub digest: u32,
    pub next: &'a Append,
}

/// It returns the keys of the heads that moved, and changes nothing of the others. It waits for no
/// lock: an instance that another session has locked is one of the others.
///
/// A snapshot does not wait for the standby, and a failover may have lost it. So the compaction point is checked too.
const APPEND: &str = "
    WITH wanted AS (
        SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
        AS wanted (name, key, old_revision, old_digest, revision, digest, floor, history_bytes, size, wake_at, summary)
    ), receipt AS (
        SELECT * FROM unnest($12, $13, $14, $15) AS receipt (instance, request_id, revision, fingerprint)
    ), repeated AS (
        SELECT instance FROM receipt, LATERAL (
            SELECT FROM dueline_receipts AS old
            WHERE old.instance = receipt.instance AND old.request_id = receipt.request_id LIMIT 1
        ) AS found
    ), locked AS (
        SELECT wanted.* FROM wanted, LATERAL (
            SELECT FROM dueline_instances
            WHERE key = wanted.key AND revision = wanted.old_revision AND history_digest = wanted.old_digest
              AND snapshot >= coalesce(wanted.floor, 0)
            FOR NO KEY UPDATE SKIP LOCKED
        ) AS head
        WHERE key NOT IN (TABLE repeated) AND pg_try_advisory_xact_lock(hashtextextended(name, 0))
    ), moved AS (
        UPDATE dueline_instances AS head
        SET revision = locked.revision, history_digest = locked.digest, floor = coalesce(locked.floor, head.floor),
            history_bytes = locked.history_bytes, size = locked.size, wake_at = locked.wake_at, summary = locked.summary
        FROM locked WHERE head.key = locked.key AND head.key = ANY ($2) RETURNING head.key
    ), pages AS (
        INSERT INTO dueline_log
        SELECT * FROM unnest($16, $17, $18, $19, $20, $21, $22) AS page (instance) WHERE instance IN (TABLE moved)
    ), receipts AS (
        INSERT INTO dueline_receipts SELECT * FROM receipt WHERE instance IN (TABLE moved)
    )
    TABLE moved";

/// The rarer parts. It is sent before the result of [`APPEND`] is known, so it knows the heads that
/// have moved by their rows: those are from this transaction.
const TIDY: &str = "
    WITH moved AS (
        SELECT wanted.* FROM unnest($1, $2, $3, $4) AS wanted (key, first, last, calendar)
        JOIN dueline_instances AS head USING (key)
        WHERE head.xmin::text::bigint = txid_current_if_assigned() % 4294967296
    ), calendars AS (
        INSERT INTO dueline_calendars SELECT key, calendar FROM moved WHERE calendar IS NOT NULL
        ON CONFLICT (instance) DO UPDATE SET calendar = excluded.calendar
    ), pages AS (
        DELETE FROM dueline_log WHERE ctid = ANY (array(
            SELECT old.ctid FROM moved, LATERAL (
                SELECT ctid FROM dueline_log WHERE instance = key AND last BETWEEN moved.first AND moved.last OFFSET 0
            ) AS old))
    )
    DELETE FROM dueline_receipts WHERE ctid = ANY (array(
        SELECT old.ctid FROM moved, LATERAL (
            SELECT ctid FROM dueline_receipts WHERE instance = key AND revision BETWEEN first AND last OFFSET 0
        ) AS old))";

pub(super) fn bytes_of(next: &Append) -> usize {
    let pages: usize = next.pages.iter().map(|page| page.events.len()).sum();
    pages + next.summary.len() + next.calendar.as_ref().map_or(0, |calendar| calendar.len())
}

/// Appends and commits. Returns the keys of the instances whose conditions held.
pub(super) async fn commit(connection: &Connection, group: &[Wanted<'_>]) -> Result<Vec<Key>, Failure> {
    let pages: Vec<_> = group.iter().flat_map(|it| it.next.pages.iter().map(|page| (it.key, page))).collect();
    let receipts: Vec<_> = group.iter().flat_map(|it| it.next.receipts.iter().map(|row| (it.key, row))).collect();
    let append: Params<'_> = &[
        (&column(group, |it| it.name), Type::TEXT_ARRAY),
        (&column(group, |it| it.key), NUMBERS),
        (&column(group, |it| it.revision as i64), NUMBERS),
        (&column(group, |it| i64::from(it.digest)), NUMBERS),
        (&column(group, |it| it.next.revision as i64), NUMBERS),
        (&column(group, |it| i64::from(it.next.digest)), NUMBERS),
        (&column(group, |it| it.next.compacted().map(|compacted| compacted as i64)), NUMBERS),
        (&column(group, |it| it.next.history_bytes as i64), NUMBERS),
        (&column(group, |it| it.next.size as i64), NUMBERS),
        (&column(group, |it| it.next.wake_at), NUMBERS),
        (&column(group, |it| &it.next.summary[..]), BLOBS),
        (&column(&receipts, |(key, _)| *key), NUMBERS),
        (&column(&receipts, |(_, receipt)| receipt.request_id.as_bytes()), BLOBS),
        (&column(&receipts, |(_, receipt)| receipt.revision as i64), NUMBERS),
        (&column(&receipts, |(_, receipt)| &receipt.fingerprint[..]), BLOBS),
        (&column(&pages, |(key, _)| *key), NUMBERS),
        (&column(&pages, |(_, page)| page.first as i64), NUMBERS),
        (&column(&pages, |(_, page)| page.last as i64), NUMBERS),
        (&column(&pages, |(_, page)| i64::from(page.part)), NUMBERS),
        (&column(&pages, |(_, page)| i64::from(page.continued)), NUMBERS),
        (&column(&pages, |(_, page)| i64::from(page.checksum)), NUMBERS),
        (&column(&pages, |(_, page)| &page.events[..]), BLOBS),
    ];
    let rare: Vec<_> = group.iter().filter(|it| it.next.trimmed.is_some() || it.next.calendar.is_some()).collect();
    let tidy: Params<'_> = &[
        (&column(&rare, |it| it.key), NUMBERS),
        (&column(&rare, |it| it.next.trimmed.as_ref().map(|trimmed| *trimmed.start() as i64)), NUMBERS),
        (&column(&rare, |it| it.next.compacted().map(|compacted| compacted as i64)), NUMBERS),
        (&column(&rare, |it| it.next.calendar.as_deref()), BLOBS),
    ];
    let statements: &[_] = if rare.is_empty() { &[(APPEND, append)] } else { &[(APPEND, append), (TIDY, tidy)] };
    let moved = connection.commit(statements, group.iter().map(|it| bytes_of(it.next)).sum()).await?;
    Ok(moved.iter().map(|row| row.try_get(0)).collect::<Result<_, _>>()?)
}

const NUMBERS: Type = Type::INT8_ARRAY;
const BLOBS: Type = Type::BYTEA_ARRAY;

fn column<'a, R, T>(rows: &'a [R], value: impl Fn(&'a R) -> T) -> Vec<T> {
    rows.iter().map(value).collect()
}
