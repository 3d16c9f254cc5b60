//! The statements behind [`Store`](crate::store::Store)'s writes.

use rusqlite::{Connection, params};

use super::reads;
use super::receipts::{self, NewReceipts};
use super::sql::execute;
use crate::store::{Append, Error, Key, Mutation, Result, SnapshotPart};

/// So many receipts of one instance make good use of a page by themselves.
const MANY_RECEIPTS: usize = 16;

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
    /// The same, but an append with few receipts adds them to the [new ones](super::receipts).
    AmongMany,
    /// Old log pages and snapshots are left where they are, and new log pages go to the other end
    /// of their table.
    AroundDamage,
}

/// The outer error fails the transaction. The inner one is a condition that did not hold, and
/// leaves nothing changed.
pub(super) fn perform(
    db: &Connection,
    task: &Task,
    route: Route,
    new: &mut NewReceipts,
) -> rusqlite::Result<Result<Key>> {
    match task {
        Task::Mutation(Mutation::Create { name, uid, limit, first }) => {
            if reads::count(db)? >= *limit {
                return Ok(Err(Error::TooManyInstances));
            }
            if execute(db, "INSERT OR IGNORE INTO instances (name, uid) VALUES (?, ?)", [name, uid])? == 0 {
                return Ok(Err(Error::Conflict));
            }
            append(db, db.last_insert_rowid(), (0, 0), first, route, new)
        }
        Task::Mutation(Mutation::Append { key, revision, digest, next }) => {
            append(db, *key, (*revision, *digest), next, route, new)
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
            if route != Route::AroundDamage {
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

fn append(
    db: &Connection,
    key: Key,
    head: (u64, u32),
    next: &Append,
    route: Route,
    new: &mut NewReceipts,
) -> rusqlite::Result<Result<Key>> {
    let has_moved = if new.has_any(db, key, &next.receipts)? {
        false
    } else if route == Route::AmongMany && next.receipts.len() < MANY_RECEIPTS {
        move_head_with_new_receipts(db, key, head, next, new)?
    } else {
        move_head_with_filed_receipts(db, key, head, next)?
    };
    if !has_moved {
        return Ok(Err(Error::Conflict));
    }
    let insert_page = match route {
        Route::Usual | Route::AmongMany => "INSERT INTO log VALUES (?, ?, ?, ?, ?, ?, ?)",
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
        if route != Route::AroundDamage {
            execute(db, "DELETE FROM log WHERE instance = ? AND last BETWEEN ? AND ?", bounds)?;
        }
    }
    Ok(Ok(key))
}

fn move_head_with_new_receipts(
    db: &Connection,
    key: Key,
    head: (u64, u32),
    next: &Append,
    new: &mut NewReceipts,
) -> rusqlite::Result<bool> {
    for receipt in &next.receipts {
        if receipts::find_filed(db, key, &receipt.request_id)?.is_some() {
            return Ok(false);
        }
    }
    let has_moved = move_head(db, key, head, next)?;
    if has_moved {
        next.receipts.iter().try_for_each(|receipt| new.add(db, key, receipt))?;
    }
    Ok(has_moved)
}

fn move_head_with_filed_receipts(db: &Connection, key: Key, head: (u64, u32), next: &Append) -> rusqlite::Result<bool> {
    if !receipts::insert(db, key, &next.receipts)? {
        return Ok(false);
    }
    let has_moved = move_head(db, key, head, next)?;
    if !has_moved {
        receipts::remove(db, key, &next.receipts)?;
    }
    Ok(has_moved)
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
