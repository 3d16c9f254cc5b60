//! When an owner writes a snapshot.
//!
//! The parts go to the store as they are encoded, so a snapshot takes little memory. The instance
//! must stand still meanwhile. It goes on as soon as the last part is handed over.

use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;
use tokio::time::timeout;

use super::Owner;
use super::state::State;
use crate::daemon::{Live, offload, snapshot};
use crate::store;

/// How many encoded parts may wait for the store.
const PARTS_AHEAD: usize = 4;

/// How long a daemon that stops spends on snapshots, and on instances of what size.
const LAST_SNAPSHOT_BYTES: usize = 64 << 10;
const LAST_SNAPSHOT_TIME: Duration = Duration::from_secs(2);

/// A snapshot on its way to the store. It yields its revision if it arrives.
pub(super) type Saving = JoinHandle<Option<u64>>;

impl Owner {
    /// Also takes note of a snapshot that has arrived.
    pub(super) fn snapshot_is_due(&mut self) -> bool {
        let State::InSync(live) = &mut self.state else { return false };
        if let Some(saving) = self.saving.take_if(|saving| saving.is_finished())
            && let Some(Ok(Some(revision))) = saving.now_or_never()
        {
            live.head.snapshot = live.head.snapshot.max(revision);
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
        let (daemon, key, revision) = (Arc::clone(&self.daemon), live.head.key, live.head.revision);
        let (parts, encoded) = mpsc::channel(PARTS_AHEAD);
        let saving = self.daemon.tasks.spawn(async move {
            let saved = tokio::select! {
                saved = daemon.store.save_snapshot(key, revision, encoded) => saved,
                () = give_up => return None,
            };
            if let Err(error @ (store::Error::Unavailable(_) | store::Error::Damaged(_))) = &saved {
                tracing::warn!(%error, "could not save a snapshot");
            }
            saved.ok().map(|()| revision)
        });
        live.backlog = snapshot::Backlog::default();
        offload(move || snapshot::encode(&live.instance, &live.head, live.describe(), &parts)).await;
        Some(saving)
    }
}
