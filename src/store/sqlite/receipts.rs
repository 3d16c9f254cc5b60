//! Receipts, and the short cut that they take when many instances are written at once.
//!
//! A receipt has two index entries, and each instance has those on pages of its own. So a commit for 64
//! instances would write 128 pages for them. It appends them to `new_receipts` instead, which takes a page or
//! two, and is just as durable. From there they are filed by the thousand, with many to a page.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::time::{Duration, Instant};

use hashbrown::DefaultHashBuilder;
use rusqlite::{Connection, OptionalExtension, params};

use super::sql::{execute, transaction};
use crate::store::{Key, Receipt, Result};

/// New receipts are filed once there are so many. That holds up the next commit by some milliseconds.
const FILE_AT: usize = 2048;

/// The pause after filing has failed, as on a full disk.
const RETRY_AFTER: Duration = Duration::from_secs(1);

/// The rows of `new_receipts` that still count. Those of deleted instances and compacted revisions stay in it.
const VALID: &str = "new_receipts JOIN instances ON key = instance AND new_receipts.revision > floor";

/// What the writer knows of `new_receipts`, which has no index to ask.
pub(super) struct NewReceipts {
    /// A hash of each one's instance and request id. There may be more, of commits that failed.
    hashes: HashSet<u64>,
    hasher: DefaultHashBuilder,
    failed_at: Option<Instant>,
}

impl NewReceipts {
    /// Begins with those that the last daemon has left, as far as they can be read.
    pub fn load(db: &Connection) -> Self {
        let hasher = DefaultHashBuilder::default();
        let hash = |row: &rusqlite::Row| Ok(hasher.hash_one((row.get::<_, Key>(0)?, row.get_ref(1)?.as_bytes()?)));
        let read = || {
            db.prepare("SELECT instance, request_id FROM new_receipts")?
                .query_map([], hash)
                .map(|rows| rows.map_while(Result::ok).collect())
        };
        Self { hashes: read().unwrap_or_default(), hasher, failed_at: None }
    }

    pub fn is_empty(&self) -> bool {
        self.hashes.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.hashes.len() >= FILE_AT
    }

    /// In a transaction of its own, so that its failure fails no write.
    pub fn file(&mut self, db: &Connection) {
        if self.failed_at.is_some_and(|at| at.elapsed() < RETRY_AFTER) {
            return;
        }
        match transaction(db, || file_all(db)) {
            Ok(()) => {
                self.failed_at = None;
                self.hashes.clear();
            }
            Err(_) => self.failed_at = Some(Instant::now()),
        }
    }

    /// Whether any of these request ids has a receipt there.
    pub fn has_any(&self, db: &Connection, key: Key, receipts: &[Receipt]) -> rusqlite::Result<bool> {
        if self.is_empty() {
            return Ok(false);
        }
        let ids = receipts.iter().map(|receipt| receipt.request_id.as_str());
        let likely: HashSet<_> = ids.filter(|id| self.hashes.contains(&self.hash(key, id))).collect();
        Ok(!likely.is_empty() && !find_new(db, key, &likely)?.is_empty())
    }

    pub fn add(&mut self, db: &Connection, key: Key, receipt: &Receipt) -> rusqlite::Result<()> {
        self.hashes.insert(self.hash(key, &receipt.request_id));
        let row = params![key, receipt.request_id.as_bytes(), receipt.revision, receipt.fingerprint];
        execute(db, "INSERT INTO new_receipts VALUES (?, ?, ?, ?)", row).map(drop)
    }

    fn hash(&self, key: Key, request_id: &str) -> u64 {
        self.hasher.hash_one((key, request_id.as_bytes()))
    }
}

/// Moves the new receipts to their table.
pub(super) fn file_all(db: &Connection) -> rusqlite::Result<()> {
    let columns = "instance, request_id, new_receipts.revision, fingerprint";
    execute(db, &format!("INSERT OR IGNORE INTO receipts SELECT {columns} FROM {VALID}"), [])?;
    execute(db, "DELETE FROM new_receipts", []).map(drop)
}

/// The receipts that exist for any of these request ids.
pub(super) fn find(db: &Connection, key: Key, request_ids: &[String]) -> Result<Vec<Receipt>> {
    let mut found = find_new(db, key, &request_ids.iter().map(String::as_str).collect())?;
    for request_id in request_ids {
        found.extend(find_filed(db, key, request_id)?);
    }
    Ok(found)
}

pub(super) fn find_filed(db: &Connection, key: Key, request_id: &str) -> rusqlite::Result<Option<Receipt>> {
    let mut query =
        db.prepare_cached("SELECT fingerprint, revision FROM receipts WHERE instance = ? AND request_id = ?")?;
    let found = query.query_row(params![key, request_id.as_bytes()], |row| row.try_into()).optional()?;
    Ok(found.map(|(fingerprint, revision)| Receipt { request_id: request_id.to_owned(), fingerprint, revision }))
}

fn find_new(db: &Connection, key: Key, request_ids: &HashSet<&str>) -> rusqlite::Result<Vec<Receipt>> {
    let mut query = db
        .prepare_cached(&format!("SELECT request_id, fingerprint, new_receipts.revision FROM {VALID} WHERE key = ?"))?;
    let mut rows = query.query([key])?;
    let mut found = Vec::new();
    while let Some(row) = rows.next()? {
        let (request_id, fingerprint, revision): (Vec<u8>, _, _) = row.try_into()?;
        if let Ok(request_id) = String::from_utf8(request_id)
            && request_ids.contains(request_id.as_str())
        {
            found.push(Receipt { request_id, fingerprint, revision });
        }
    }
    Ok(found)
}

/// Inserts them into their table, unless one is there already. Returns whether it did.
pub(super) fn insert(db: &Connection, key: Key, receipts: &[Receipt]) -> rusqlite::Result<bool> {
    for (at, receipt) in receipts.iter().enumerate() {
        let row = params![key, receipt.request_id.as_bytes(), receipt.revision, receipt.fingerprint];
        if execute(db, "INSERT OR IGNORE INTO receipts VALUES (?, ?, ?, ?)", row)? == 0 {
            return remove(db, key, &receipts[..at]).map(|()| false);
        }
    }
    Ok(true)
}

pub(super) fn remove(db: &Connection, key: Key, receipts: &[Receipt]) -> rusqlite::Result<()> {
    for receipt in receipts {
        let sql = "DELETE FROM receipts WHERE instance = ? AND request_id = ?";
        execute(db, sql, params![key, receipt.request_id.as_bytes()])?;
    }
    Ok(())
}
