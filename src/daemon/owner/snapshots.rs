//! When an owner writes a snapshot.
//!
//! The parts go to the store as they are encoded, so a snapshot takes little memory. The instance
//! must stand still meanwhile. It goes on as soon as the last part is handed over.
//!
//! A snapshot is written in parts of 256 KiB. Loading reads it, and about half as much again of the log; for a
//! small book, up to 1,024 decisions.

use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;
use tokio::time::timeout;

use super::Owner;
use super::state::State;
use crate::daemon::snapshot::{Backlog, Encoder};
use crate::daemon::{Live, offload};
use crate::store::{self, Head, SnapshotPart};

/// How many encoded parts may wait for the store.
const PARTS_AHEAD: usize = 8;

/// How long a daemon that stops spends on snapshots, and on instances of what size.
const LAST_SNAPSHOT_BYTES: usize = 64 << 10;
const LAST_SNAPSHOT_TIME: Duration = Duration::from_secs(2);

/// The pause after a failed snapshot, so that a store in trouble is not asked again with every call.
const RETRY_AFTER: Duration = Duration::from_secs(1);

/// A snapshot on its way to the store.
pub(super) type Saving = JoinHandle<Saved>;

pub(super) enum Saved {
    Revision(u64),
    /// Another snapshot has come first, or the daemon is stopping.
    Needless,
    /// Holds the backlog that the snapshot would have covered.
    Failed(Backlog),
}

impl Owner {
    /// Also takes note of a snapshot that has arrived.
    pub(super) fn snapshot_is_due(&mut self) -> bool {
        let State::InSync(live) = &mut self.state else { return false };
        match self.saving.take_if(|saving| saving.is_finished()).and_then(FutureExt::now_or_never) {
            Some(Ok(Saved::Revision(revision))) => live.head.snapshot = live.head.snapshot.max(revision),
            Some(Ok(Saved::Failed(backlog))) => live.backlog.take_back(backlog),
            _ => {}
        }
        self.saving.is_none()
            && live.backlog.calls_for_snapshot(&live.instance, &self.daemon.limits)
            && !self.daemon.stopping.is_cancelled()
    }

    pub(super) async fn begin_snapshot(&mut self) {
        self.saving = self.encode_snapshot(self.daemon.stopping.clone().cancelled_owned()).await;
    }

    /// A file's pages hold the logs of many instances, and a small one's may lie wholly among a busy
    /// one's. With a snapshot of its last revision, it outlasts damage to those pages.
    pub(super) async fn save_last_snapshot(&mut self) {
        let wants_one = |live: &Live| live.head.snapshot < live.head.revision && live.size() <= LAST_SNAPSHOT_BYTES;
        let is_behind = matches!(&self.state, State::InSync(live) if wants_one(live));
        if is_behind && !self.daemon.shared {
            _ = timeout(LAST_SNAPSHOT_TIME, self.encode_snapshot(tokio::time::sleep(LAST_SNAPSHOT_TIME))).await;
        }
    }

    /// Saving goes on in the background, until it is done or `give_up` is ready.
    async fn encode_snapshot(&mut self, give_up: impl Future<Output = ()> + Send + 'static) -> Option<Saving> {
        let live = self.state.live_mut()?;
        let daemon = Arc::clone(&self.daemon);
        let Head { key, revision, .. } = live.head;
        let (parts, encoded) = mpsc::channel(PARTS_AHEAD);
        let backlog = std::mem::take(&mut live.backlog);
        let save = async move {
            match daemon.store.save_snapshot(key, revision, encoded).await {
                Ok(()) => Saved::Revision(revision),
                Err(store::Error::Conflict) => Saved::Needless,
                Err(error) => {
                    tracing::warn!(%error, "could not save a snapshot");
                    tokio::time::sleep(RETRY_AFTER).await;
                    Saved::Failed(backlog)
                }
            }
        };
        let saving = self.daemon.tasks.spawn(async move {
            tokio::select! {
                saved = save => saved,
                () = give_up => Saved::Needless,
            }
        });
        encode(live, parts).await;
        Some(saving)
    }
}

/// Encodes as fast as the store takes the parts. No thread waits for it in between.
async fn encode(live: &mut Live, parts: mpsc::Sender<SnapshotPart>) {
    let mut encoder = Encoder::default();
    let mut is_done = false;
    while !is_done && let Ok(place) = parts.reserve().await {
        // Only a unique borrow of an instance may be held while waiting for a thread.
        let encoder = &mut encoder;
        let live = &mut *live;
        let part = offload(move || encoder.next_part(&live.instance, &live.head, || live.describe())).await;
        is_done = part.is_last();
        place.send(part);
    }
}
