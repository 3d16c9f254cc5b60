//! Group commit: one thread takes whatever is waiting, from any instance, into one transaction.

use std::sync::{PoisonError, mpsc};
use std::thread::JoinHandle;

use bytes::Bytes;
use rusqlite::{Connection, Params, params};
use tokio::sync::oneshot;

use super::{Shared, reads};
use crate::store::{Append, Change, Error, Key, Result};

/// How many rows of a deleted instance go in one commit, from each table.
const SWEEP_ROWS: usize = 128;

#[derive(Debug)]
pub(super) enum Task {
    Change(Change),
    SnapshotPart { key: Key, revision: u64, part: u32, body: Bytes },
    SnapshotDone { key: Key, revision: u64, parts: u32 },
    Probe { bytes: usize },
}

type Queued = (Task, oneshot::Sender<Result<Key>>);

/// The queue has no bound of its own: each instance waits for one commit and one snapshot at most.
#[derive(Debug)]
pub(super) struct Writer {
    running: Option<(mpsc::Sender<Queued>, JoinHandle<()>)>,
}

impl Writer {
    pub fn spawn(db: Shared) -> std::io::Result<Self> {
        let (queue, tasks) = mpsc::channel();
        let thread = std::thread::Builder::new().name("store".into()).spawn(move || work(&db, &tasks))?;
        Ok(Self { running: Some((queue, thread)) })
    }

    /// Returns once the task is on disk.
    pub async fn run(&self, task: Task) -> Result<Key> {
        let (reply, answer) = oneshot::channel();
        // A task that is not sent takes its `reply` with it, which ends the wait.
        self.running.as_ref().and_then(move |(queue, _)| queue.send((task, reply)).ok());
        answer.await.unwrap_or_else(|_| Err(Error::Unavailable("its writer has stopped".into())))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        if let Some((queue, thread)) = self.running.take() {
            drop(queue);
            _ = thread.join();
        }
    }
}

fn work(db: &Shared, tasks: &mpsc::Receiver<Queued>) {
    let mut sweeping = true;
    loop {
        let first = match if sweeping { tasks.try_recv() } else { tasks.recv().map_err(Into::into) } {
            Ok(first) => Some(first),
            Err(mpsc::TryRecvError::Empty) => None,
            Err(mpsc::TryRecvError::Disconnected) => return,
        };
        let group: Vec<_> = first.into_iter().chain(tasks.try_iter()).collect();
        sweeping |= group.iter().any(|(task, _)| matches!(task, Task::Change(Change::Delete { .. })));

        let db = db.lock().unwrap_or_else(PoisonError::into_inner);
        let outcomes = commit(&db, &group, &mut sweeping).unwrap_or_else(|error| {
            // SQLite may or may not have rolled back by itself. Sweeping resumes with the next delete.
            _ = db.execute_batch("ROLLBACK");
            sweeping = false;
            vec![Err(error.into()); group.len()]
        });
        for ((_, reply), outcome) in group.into_iter().zip(outcomes) {
            _ = reply.send(outcome);
        }
    }
}

fn commit(db: &Connection, group: &[Queued], sweeping: &mut bool) -> rusqlite::Result<Vec<Result<Key>>> {
    execute(db, "BEGIN IMMEDIATE", [])?;
    let outcomes = group.iter().map(|(task, _)| perform(db, task)).collect::<rusqlite::Result<_>>()?;
    *sweeping = *sweeping && sweep(db)?;
    execute(db, "COMMIT", [])?;
    Ok(outcomes)
}

/// The outer error fails the whole group. The inner one is a condition that did not hold, which
/// is found before anything is changed.
fn perform(db: &Connection, task: &Task) -> rusqlite::Result<Result<Key>> {
    match task {
        Task::Change(Change::Create { name, uid, limit, first }) => {
            if reads::count(db)? >= *limit {
                return Ok(Err(Error::TooManyInstances));
            }
            if execute(db, "INSERT OR IGNORE INTO instances (name, uid) VALUES (?, ?)", [name, uid])? == 0 {
                return Ok(Err(Error::Conflict));
            }
            append(db, db.last_insert_rowid(), (0, 0), first)
        }
        Task::Change(Change::Append { key, revision, digest, next }) => append(db, *key, (*revision, *digest), next),
        Task::Change(Change::Delete { key }) => {
            if execute(db, "DELETE FROM instances WHERE key = ?", [key])? == 0 {
                return Ok(Err(Error::Conflict));
            }
            execute(db, "INSERT INTO garbage VALUES (?)", [key])?;
            Ok(Ok(*key))
        }
        Task::SnapshotPart { key, revision, part, body } => {
            let sql = "INSERT OR REPLACE INTO snapshots SELECT key, ?2, ?3, ?4 FROM instances WHERE key = ?1 AND snapshot < ?2";
            execute(db, sql, params![key, revision, part, &body[..]])?;
            Ok(Ok(*key))
        }
        Task::SnapshotDone { key, revision, parts } => {
            if execute(
                db,
                "UPDATE instances SET snapshot = ?2 WHERE key = ?1 AND snapshot < ?2",
                params![key, revision],
            )? == 0
            {
                return Ok(Err(Error::Conflict));
            }
            let sql = "DELETE FROM snapshots WHERE instance = ? AND (revision <> ? OR part >= ?)";
            execute(db, sql, params![key, revision, parts])?;
            Ok(Ok(*key))
        }
        Task::Probe { bytes } => {
            execute(db, "INSERT OR REPLACE INTO calendars VALUES (0, randomblob(?))", [bytes])?;
            Ok(Ok(0))
        }
    }
}

fn append(db: &Connection, key: Key, (revision, digest): (u64, u32), next: &Append) -> rusqlite::Result<Result<Key>> {
    let moved = execute(
        db,
        "UPDATE instances SET revision = ?, digest = ?, floor = coalesce(?, floor), wake_at = ?, summary = ?
         WHERE key = ? AND revision = ? AND digest = ?",
        params![next.revision, next.digest, next.floor, next.wake_at, &next.summary[..], key, revision, digest],
    )?;
    if moved == 0 {
        return Ok(Err(Error::Conflict));
    }
    for page in &next.pages {
        let row = params![key, page.first, page.last, page.part, page.continued, page.checksum, &page.events[..]];
        execute(db, "INSERT INTO log VALUES (?, ?, ?, ?, ?, ?, ?)", row)?;
    }
    for receipt in &next.receipts {
        let row = params![key, receipt.request_id.as_bytes(), receipt.revision, receipt.fingerprint];
        execute(db, "INSERT INTO receipts VALUES (?, ?, ?, ?)", row)?;
    }
    if let Some(calendar) = &next.calendar {
        execute(db, "INSERT OR REPLACE INTO calendars VALUES (?, ?)", params![key, &calendar[..]])?;
    }
    if let Some(floor) = next.floor {
        execute(db, "DELETE FROM log WHERE instance = ? AND last <= ?", params![key, floor])?;
        execute(db, "DELETE FROM receipts WHERE instance = ? AND revision <= ?", params![key, floor])?;
    }
    Ok(Ok(key))
}

/// Removes a few rows of a deleted instance, and says whether there may be more.
fn sweep(db: &Connection) -> rusqlite::Result<bool> {
    let oldest: Option<Key> = db.query_row("SELECT min(instance) FROM garbage", [], |row| row.get(0))?;
    let Some(key) = oldest else { return Ok(false) };
    let mut swept = 0;
    for (table, id) in [("log", "rowid"), ("snapshots", "rowid"), ("receipts", "instance, request_id")] {
        let rows = format!("SELECT {id} FROM {table} WHERE instance = ? LIMIT {SWEEP_ROWS}");
        swept += execute(db, &format!("DELETE FROM {table} WHERE ({id}) IN ({rows})"), [key])?;
    }
    if swept == 0 {
        execute(db, "DELETE FROM calendars WHERE instance = ?", [key])?;
        execute(db, "DELETE FROM garbage WHERE instance = ?", [key])?;
    }
    Ok(true)
}

fn execute(db: &Connection, sql: &str, params: impl Params) -> rusqlite::Result<usize> {
    db.prepare_cached(sql)?.execute(params)
}
