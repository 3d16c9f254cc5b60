//! Group commit: one thread takes whatever is waiting, from any instance, into one transaction.

use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;

use rusqlite::Connection;
use tokio::sync::oneshot;

use super::sweep::Sweeper;
use super::writes::{Route, Task, perform, transaction};
use crate::lock::lock;
use crate::store::{Error, Key, Result};

pub(super) type Shared = Arc<Mutex<Connection>>;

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
    loop {
        let next = if sweeper.has_work() { tasks.try_recv() } else { tasks.recv().map_err(Into::into) };
        let first = match next {
            Ok(first) => Some(first),
            Err(mpsc::TryRecvError::Empty) => None,
            Err(mpsc::TryRecvError::Disconnected) => return,
        };
        let (group, replies): (Vec<_>, Vec<_>) = first.into_iter().chain(tasks.try_iter()).unzip();

        let db = lock(db);
        let changes_before = db.total_changes();
        if !group.is_empty() {
            for (reply, outcome) in replies.into_iter().zip(commit(&db, &group)) {
                _ = reply.send(outcome);
            }
        }
        if group.iter().any(Task::is_delete) {
            sweeper.wake();
        }
        sweeper.sweep(&db, db.total_changes() - changes_before);
    }
}

/// A damaged page fails the whole transaction. Each task then gets one of its own, so that only
/// those fail that cannot do without the page.
fn commit(db: &Connection, group: &[Task]) -> Vec<Result<Key>> {
    let together = transaction(db, || group.iter().map(|task| perform(db, task, Route::Usual)).collect());
    match together {
        Ok(outcomes) => outcomes,
        Err(Error::Damaged(_)) => group.iter().map(|task| commit_alone(db, task)).collect(),
        Err(error) => vec![Err(error); group.len()],
    }
}

fn commit_alone(db: &Connection, task: &Task) -> Result<Key> {
    let by = |route| transaction(db, || perform(db, task, route)).flatten();
    match by(Route::Usual) {
        Err(Error::Damaged(_)) => by(Route::AroundDamage),
        outcome => outcome,
    }
}
