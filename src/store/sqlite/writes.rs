//! The statements behind [`Store`](crate::store::Store)'s writes.

use rusqlite::{Connection, Params, params};

use super::reads;
use crate::store::{Append, Error, Key, Mutation, Receipt, Result, SnapshotPart};

#[derive(Debug)]
pub(super) enum Task {
    Mutation(Mutation),
    SnapshotPart { key: Key, revision: u64, part: SnapshotPart },
    SnapshotDone { key: Key, revision: u64, parts: u32 },
    Probe { bytes: usize },
}

impl Task {
    pub fn is_delete(&self) -> bool {
        matches!(self, Self::Mutation(Mutation::Delete { .. }))
    }
}

/// Which pages of the file a task may touch. Instances share them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Route {
    Usual,
    /// Old log pages and snapshots are left where they are, and new log pages go to the other end
    /// of their table.
    AroundDamage,
}

pub(super) fn transaction<T>(db: &Connection, work: impl FnOnce() -> rusqlite::Result<T>) -> Result<T> {
    let whole = || -> rusqlite::Result<T> {
        execute(db, "BEGIN IMMEDIATE", [])?;
        let value = work()?;
        execute(db, "COMMIT", [])?;
        Ok(value)
    };
    whole().map_err(|error| {
        // SQLite may or may not have rolled back by itself.
        _ = db.execute_batch("ROLLBACK");
        error.into()
    })
}

/// The outer error fails the transaction. The inner one is a condition that did not hold, and
/// leaves nothing changed.
pub(super) fn perform(db: &Connection, task: &Task, route: Route) -> rusqlite::Result<Result<Key>> {
    match task {
        Task::Mutation(Mutation::Create { name, uid, limit, first }) => {
            if reads::count(db)? >= *limit {
                return Ok(Err(Error::TooManyInstances));
            }
            if execute(db, "INSERT OR IGNORE INTO instances (name, uid) VALUES (?, ?)", [name, uid])? == 0 {
                return Ok(Err(Error::Conflict));
            }
            append(db, db.last_insert_rowid(), (0, 0), first, route)
        }
        Task::Mutation(Mutation::Append { key, revision, digest, next }) => {
            append(db, *key, (*revision, *digest), next, route)
        }
        Task::Mutation(Mutation::Delete { key }) => {
            if execute(db, "DELETE FROM instances WHERE key = ?", [key])? == 0 {
                return Ok(Err(Error::Conflict));
            }
            execute(db, "INSERT INTO garbage VALUES (?)", [key])?;
            Ok(Ok(*key))
        }
        Task::SnapshotPart { key, revision, part } => {
            let sql = "INSERT OR REPLACE INTO snapshots SELECT key, ?2, ?3, ?4 FROM instances WHERE key = ?1 AND snapshot < ?2";
            let inserted = execute(db, sql, params![key, revision, part.number, &part.body[..]])?;
            Ok(if inserted == 0 { Err(Error::Conflict) } else { Ok(*key) })
        }
        Task::SnapshotDone { key, revision, parts } => {
            let sql = "UPDATE instances SET snapshot = ?2 WHERE key = ?1 AND snapshot < ?2";
            if execute(db, sql, params![key, revision])? == 0 {
                return Ok(Err(Error::Conflict));
            }
            if route == Route::Usual {
                // A later snapshot may be on its way, and keeps its parts.
                let sql =
                    "DELETE FROM snapshots WHERE instance = ?1 AND (revision < ?2 OR revision = ?2 AND part >= ?3)";
                execute(db, sql, params![key, revision, parts])?;
            }
            Ok(Ok(*key))
        }
        Task::Probe { bytes } => {
            execute(db, "INSERT OR REPLACE INTO calendars VALUES (0, randomblob(?))", [bytes])?;
            Ok(Ok(0))
        }
    }
}

fn append(db: &Connection, key: Key, head: (u64, u32), next: &Append, route: Route) -> rusqlite::Result<Result<Key>> {
    let new = insert_receipts(db, key, &next.receipts)?;
    if new.len() < next.receipts.len() || !move_head(db, key, head, next)? {
        for receipt in new {
            let sql = "DELETE FROM receipts WHERE instance = ? AND request_id = ?";
            execute(db, sql, params![key, receipt.request_id.as_bytes()])?;
        }
        return Ok(Err(Error::Conflict));
    }
    let insert_page = match route {
        Route::Usual => "INSERT INTO log VALUES (?, ?, ?, ?, ?, ?, ?)",
        Route::AroundDamage => {
            "INSERT INTO log (rowid, instance, first, last, part, continued, checksum, events)
             VALUES ((SELECT coalesce(min(rowid), 0) - 1 FROM log), ?, ?, ?, ?, ?, ?, ?)"
        }
    };
    for page in &next.pages {
        let row = params![key, page.first, page.last, page.part, page.continued, page.checksum, &page.events[..]];
        execute(db, insert_page, row)?;
    }
    if let Some(calendar) = &next.calendar {
        execute(db, "INSERT OR REPLACE INTO calendars VALUES (?, ?)", params![key, &calendar[..]])?;
    }
    if let Some(trimmed) = &next.trimmed {
        let bounds = params![key, trimmed.start(), trimmed.end()];
        execute(db, "DELETE FROM receipts WHERE instance = ? AND revision BETWEEN ? AND ?", bounds)?;
        if route == Route::Usual {
            execute(db, "DELETE FROM log WHERE instance = ? AND last BETWEEN ? AND ?", bounds)?;
        }
    }
    Ok(Ok(key))
}

/// Stops at the first request id that has a receipt already, and returns those before it.
fn insert_receipts<'a>(db: &Connection, key: Key, receipts: &'a [Receipt]) -> rusqlite::Result<&'a [Receipt]> {
    for (at, receipt) in receipts.iter().enumerate() {
        let row = params![key, receipt.request_id.as_bytes(), receipt.revision, receipt.fingerprint];
        if execute(db, "INSERT OR IGNORE INTO receipts VALUES (?, ?, ?, ?)", row)? == 0 {
            return Ok(&receipts[..at]);
        }
    }
    Ok(receipts)
}

fn move_head(db: &Connection, key: Key, (revision, digest): (u64, u32), next: &Append) -> rusqlite::Result<bool> {
    let sql = "UPDATE instances SET revision = ?, digest = ?, floor = coalesce(?, floor), history_bytes = ?,
                   size = ?, wake_at = ?, summary = ?
               WHERE key = ? AND revision = ? AND digest = ?";
    let Append { history_bytes, size, wake_at, summary, .. } = next;
    let values = params![
        next.revision,
        next.digest,
        next.compacted(),
        history_bytes,
        size,
        wake_at,
        &summary[..],
        key,
        revision,
        digest
    ];
    Ok(execute(db, sql, values)? > 0)
}

pub(super) fn execute(db: &Connection, sql: &str, params: impl Params) -> rusqlite::Result<usize> {
    db.prepare_cached(sql)?.execute(params)
}
