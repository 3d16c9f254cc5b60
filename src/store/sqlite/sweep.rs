//! Removing the rows of deleted instances, a few at a time between the commits.
//!
//! A sweep is a transaction of its own, so a damaged page among those rows fails no write.

use std::time::{Duration, Instant};

use rusqlite::Connection;

use super::sql::{execute, transaction};
use crate::store::{Error, Key};

/// How long a sweep goes on once it has done its share.
const SPARE_TIME: Duration = Duration::from_millis(2);

/// Each removes a few rows of one instance. A row of the log can be large, and a receipt is small.
const DELETES: [&str; 3] = [
    "DELETE FROM log WHERE rowid IN (SELECT rowid FROM log WHERE instance = ? LIMIT 8)",
    "DELETE FROM snapshots WHERE rowid IN (SELECT rowid FROM snapshots WHERE instance = ? LIMIT 8)",
    "DELETE FROM receipts WHERE instance = ?1 AND request_id IN (SELECT request_id FROM receipts WHERE instance = ?1 LIMIT 256)",
];

pub(super) struct Sweeper {
    has_work: bool,
    /// Instances whose rows cannot be removed. They stay until the store is restored from a backup.
    damaged: Vec<Key>,
}

impl Sweeper {
    pub fn new() -> Self {
        // The last daemon may have left some.
        Self { has_work: true, damaged: Vec::new() }
    }

    pub fn has_work(&self) -> bool {
        self.has_work
    }

    pub fn wake(&mut self) {
        self.has_work = true;
    }

    /// Removes at least twice as many rows as were just `written`, so it keeps up with any writer.
    pub fn sweep(&mut self, db: &Connection, written: u64) {
        if !self.has_work {
            return;
        }
        let began = Instant::now();
        let goal = db.total_changes() + 2 * written;
        let mut current = None;
        let outcome = transaction(db, || {
            while db.total_changes() < goal || began.elapsed() < SPARE_TIME {
                current = self.next_instance(db)?;
                let Some(key) = current else { return Ok(false) };
                remove_some_rows(db, key)?;
            }
            Ok(true)
        });
        match (outcome, current) {
            (Ok(has_work), _) => self.has_work = has_work,
            (Err(Error::Damaged(why)), Some(key)) if !self.damaged.contains(&key) => {
                tracing::warn!(%why, "a deleted instance's rows stay in the file; a backup leaves them out");
                self.damaged.push(key);
            }
            // As on a full disk. The next delete wakes it again.
            (Err(_), _) => self.has_work = false,
        }
    }

    fn next_instance(&self, db: &Connection) -> rusqlite::Result<Option<Key>> {
        let mut query = db.prepare_cached("SELECT instance FROM garbage ORDER BY instance")?;
        let mut keys = query.query_map([], |row| row.get(0))?;
        keys.find(|key| !key.as_ref().is_ok_and(|key| self.damaged.contains(key))).transpose()
    }
}

fn remove_some_rows(db: &Connection, key: Key) -> rusqlite::Result<()> {
    let mut removed = 0;
    for sql in DELETES {
        removed += execute(db, sql, [key])?;
    }
    if removed == 0 {
        execute(db, "DELETE FROM calendars WHERE instance = ?", [key])?;
        execute(db, "DELETE FROM garbage WHERE instance = ?", [key])?;
    }
    Ok(())
}
