//! Group commit: one thread takes whatever is waiting, from any instance, into one transaction.

use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use rusqlite::Connection;
use tokio::sync::oneshot;

use super::receipts::NewReceipts;
use super::sql::transaction;
use super::sweep::Sweeper;
use super::writes::{Route, Task, perform};
use crate::lock::lock;
use crate::store::{Error, Key, Result};

/// From so many tasks in a group on, their receipts are filed later.
const MANY_TASKS: usize = 4;

/// New receipts are also filed after so long without a task.
const IDLE: Duration = Duration::from_secs(1);

pub(super) type Shared = Arc<Mutex<Connection>>;

type Queued = (Task, oneshot::Sender<Result<Key>>);

/// The queue has no bound of its own: each instance waits for one commit and a few parts of a snapshot at most.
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
        if let Some((queue, _)) = &self.running {
            // A task that is not sent takes its `reply` with it, which ends the wait.
            _ = queue.send((task, reply));
        }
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
    let mut sweeper = Sweeper::new();
    let mut new_receipts = NewReceipts::load(&lock(db));
    loop {
        let patience = match (sweeper.has_work(), new_receipts.is_empty()) {
            (true, _) => Duration::ZERO,
            (false, false) => IDLE,
            (false, true) => Duration::MAX,
        };
        let first = match tasks.recv_timeout(patience) {
            Ok(first) => Some(first),
            Err(mpsc::RecvTimeoutError::Timeout) => None,
            Err(mpsc::RecvTimeoutError::Disconnected) => return,
        };
        let (group, replies): (Vec<_>, Vec<_>) = first.into_iter().chain(tasks.try_iter()).unzip();

        let db = lock(db);
        let changes_before = db.total_changes();
        if !group.is_empty() {
            for (reply, outcome) in replies.into_iter().zip(commit(&db, &group, &mut new_receipts)) {
                _ = reply.send(outcome);
            }
        }
        if new_receipts.is_full() || group.is_empty() && !new_receipts.is_empty() {
            new_receipts.file(&db);
        }
        if group.iter().any(Task::is_delete) {
            sweeper.wake();
        }
        sweeper.sweep(&db, db.total_changes() - changes_before);
    }
}

/// A damaged page fails the whole transaction. Each task then gets one of its own, so that only
/// those fail that cannot do without the page.
fn commit(db: &Connection, group: &[Task], new: &mut NewReceipts) -> Vec<Result<Key>> {
    let route = if group.len() >= MANY_TASKS && !new.is_full() { Route::AmongMany } else { Route::Usual };
    let together = transaction(db, || group.iter().map(|task| perform(db, task, route, new)).collect());
    match together {
        Ok(outcomes) => outcomes,
        Err(Error::Damaged(_)) => group.iter().map(|task| commit_alone(db, task, new)).collect(),
        Err(error) => vec![Err(error); group.len()],
    }
}

fn commit_alone(db: &Connection, task: &Task, new: &mut NewReceipts) -> Result<Key> {
    let mut by = |route| transaction(db, || perform(db, task, route, new)).flatten();
    match by(Route::Usual) {
        Err(Error::Damaged(_)) => by(Route::AroundDamage),
        outcome => outcome,
    }
}

#[test]
fn a_new_receipt_counts_as_a_filed_one_does() {
    use super::{file, receipts};
    use crate::store::{Append, Mutation, Receipt};

    let db = Connection::open_in_memory().unwrap();
    file::prepare(&db).unwrap();
    db.execute_batch("INSERT INTO instances (name, uid) VALUES ('a', ''), ('b', ''), ('c', ''), ('d', '')").unwrap();
    let append_to_all = |revision: u64, request_id: &str, trimmed: Option<_>, new: &mut NewReceipts| {
        let receipts = vec![Receipt { request_id: request_id.into(), fingerprint: [7; 16], revision }];
        let next = Append { receipts, revision, trimmed, ..Append::default() };
        let task =
            |key| Task::Mutation(Mutation::Append { key, revision: revision - 1, digest: 0, next: next.clone() });
        commit(&db, &[1, 2, 3, 4].map(task), new).iter().filter(|outcome| outcome.is_ok()).count()
    };
    let revisions = || receipts::find(&db, 2, &["x".into()]).unwrap().iter().map(|it| it.revision).collect::<Vec<_>>();

    let mut new = NewReceipts::load(&db);
    assert_eq!([append_to_all(1, "x", None, &mut new), append_to_all(2, "x", None, &mut new)], [4, 0]);
    let mut after_restart = NewReceipts::load(&db);
    assert!(!after_restart.is_empty() && revisions() == [1]);
    assert_eq!(append_to_all(2, "x", None, &mut after_restart), 0);

    // Once its revision is compacted, an id is free again.
    assert_eq!([append_to_all(2, "y", Some(1..=1), &mut new), append_to_all(3, "x", None, &mut new)], [4, 4]);
    new.file(&db);
    assert!(new.is_empty() && revisions() == [3]);
    assert_eq!(append_to_all(4, "x", None, &mut new), 0);
}
