//! Group commit: one task takes the appends that are waiting, from any instance, into one transaction.

use std::collections::HashSet;
use std::sync::Arc;

use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;
use tokio_util::task::AbortOnDropHandle;

use super::append::{self, Wanted};
use super::connection::ROUND_TRIP_TIMEOUT;
use super::failure::Failure;
use super::pool::Pool;
use crate::store::{Key, Mutation};

/// A larger append is a transaction of its own, so that it holds up no group.
const APPEND_BYTES: usize = 256 << 10;
const GROUP_SIZE: usize = 256;

/// The instance's key if the change was made, and `None` if its condition did not hold.
pub(super) type Outcome = Result<Option<Key>, Failure>;

struct Queued {
    name: String,
    change: Arc<Mutation>,
    reply: oneshot::Sender<Outcome>,
}

pub(super) struct Committer {
    queue: mpsc::Sender<Queued>,
    _task: AbortOnDropHandle<()>,
}

impl Committer {
    pub fn start(pool: Pool) -> Self {
        let (queue, waiting) = mpsc::channel(GROUP_SIZE);
        Self { queue, _task: AbortOnDropHandle::new(tokio::spawn(work(pool, waiting))) }
    }

    pub fn takes(change: &Mutation) -> bool {
        matches!(change, Mutation::Append { next, .. } if append::bytes_of(next) <= APPEND_BYTES)
    }

    pub async fn commit(&self, name: &str, change: Arc<Mutation>) -> Outcome {
        let (reply, answer) = oneshot::channel();
        let committed = async {
            self.queue.send(Queued { name: name.to_owned(), change, reply }).await.ok()?;
            answer.await.ok()
        };
        let silent = || Failure::pending("the database does not answer, or waits for its synchronous standby");
        timeout(ROUND_TRIP_TIMEOUT, committed).await.ok().flatten().unwrap_or_else(|| Err(silent()))
    }
}

async fn work(pool: Pool, mut waiting: mpsc::Receiver<Queued>) {
    let mut group = Vec::new();
    while waiting.recv_many(&mut group, GROUP_SIZE).await > 0 {
        let lease = pool.lease().await;
        // Whoever has given up may be in the queue again, with a new batch.
        group.retain(|queued| !queued.reply.is_closed());
        // Of two appends to one instance, at most one can hold.
        let mut keys = HashSet::new();
        for second in group.extract_if(.., |queued| !keys.insert(queued.wanted().map(|wanted| wanted.key))) {
            _ = second.reply.send(Ok(None));
        }
        let appends: Vec<_> = group.iter().filter_map(Queued::wanted).collect();
        let moved = match lease {
            Ok(lease) => append::commit(&lease, &appends).await,
            Err(failure) => Err(failure),
        };
        for queued in group.drain(..) {
            let key = queued.wanted().map(|wanted| wanted.key);
            let outcome = moved.as_ref().map(|moved| key.filter(|key| moved.contains(key)));
            _ = queued.reply.send(outcome.map_err(Failure::clone));
        }
    }
}

impl Queued {
    fn wanted(&self) -> Option<Wanted<'_>> {
        let Mutation::Append { key, revision, digest, next } = &*self.change else { return None };
        Some(Wanted { name: &self.name, key: *key, revision: *revision, digest: *digest, next })
    }
}
