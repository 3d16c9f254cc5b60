//! Bringing an owner's instance in sync with the store, and up to the present.

use std::sync::Arc;

use super::Owner;
use super::state::State;
use crate::daemon::{Error, Live, Result, offload};
use crate::store::{self, Head, Position};

const LOAD_TRIES: usize = 4;

impl Owner {
    /// Takes in other daemons' writes and the passing of time.
    pub(super) async fn reach_present(&mut self) -> Result<()> {
        // Watchers would hear nothing while other daemons write. Once told, they can move to one of those.
        self.sync().await.inspect_err(|error| self.state.end_watches(error.clone()))?;
        let now = self.daemon.clock.seconds();
        let live = self.live()?;
        if !live.needs_recheck && !live.instance.changes_by(now) {
            live.instance.follow(now);
        } else if self.record_passing_time().await.is_err() {
            // If the store takes no writes, readers get the last plan that it did take.
            self.sync().await?;
        }
        Ok(())
    }

    /// Looks for what has happened without the owner. Nothing is loaded for that, and only an
    /// instance that is watched catches up.
    pub(super) async fn poll(&mut self) {
        let is_watched = self.state.is_watched();
        match self.state {
            State::Stale(_) | State::InSync(_) if is_watched => _ = self.reach_present().await,
            State::InSync(_) if self.daemon.shared => self.state.mark_stale(),
            State::Unloaded { .. } if !is_watched => self.state = State::Vacant,
            State::Unloaded { .. } => {
                if let Err(error) = self.show_head_to_watchers().await {
                    self.vacate(error).await;
                }
            }
            _ => {}
        }
    }

    async fn show_head_to_watchers(&mut self) -> Result<()> {
        let head = self.read_head().await?;
        if let State::Unloaded { feed, .. } = &self.state {
            feed.skip_to(Position::after(head.revision));
        }
        Ok(())
    }

    /// Leaves the state in sync, or says why it cannot be.
    pub(super) async fn sync(&mut self) -> Result<()> {
        if self.state.is_in_sync() && !self.daemon.shared {
            return Ok(());
        }
        self.state.mark_stale();
        // A snapshot or history that was replaced while it was read looks like damage. It is damage
        // only if the head has not moved, and until then it is worth another try.
        let mut failure: Option<(Head, store::Error)> = None;
        for _ in 0..LOAD_TRIES {
            let head = self.read_head().await?;
            if let Some((head, error)) = failure.take_if(|(failed_at, _)| *failed_at == head) {
                tracing::warn!(instance = self.name, %error, "could not load an instance");
                let error = Error::store(&self.name, store::Error::Damaged(error.to_string()));
                self.vacate(error.clone()).await;
                self.state = State::Damaged { head, error: error.clone() };
                return Err(error);
            }
            if let State::Damaged { head: damaged_at, error } = &self.state
                && *damaged_at == head
            {
                return Err(error.clone());
            }
            match self.reach(&head).await {
                Ok(()) => return Ok(()),
                Err(store::Error::Unavailable(why)) => return Err(Error::StoreUnavailable(why)),
                Err(error) => failure = Some((head, error)),
            }
        }
        Err(Error::StoreUnavailable("the instance keeps changing, and cannot be loaded".into()))
    }

    /// The head of the instance that has this name now, once it is safe from a failover. If the owner
    /// knew another instance, that is vacated.
    pub(super) async fn read_head(&mut self) -> Result<Head> {
        let store = &self.daemon.store;
        let name = &self.name;
        let mut head = store.head(name).await.map_err(|error| Error::store(name, error))?;
        if !head.as_ref().is_some_and(|head| self.state.has_reached(head)) {
            head = store.replicated_head(name, head).await.map_err(|error| Error::store(name, error))?;
        }
        let not_found = Error::InstanceNotFound(self.name.clone());
        if head.as_ref().is_none_or(|head| self.state.uid().is_some_and(|known| known != head.uid)) {
            self.vacate(not_found.clone()).await;
        }
        head.ok_or(not_found)
    }

    /// Catches up from the log if it can, and loads the instance if it must.
    async fn reach(&mut self, head: &Head) -> store::Result<()> {
        let daemon = Arc::clone(&self.daemon);
        if let Some(live) = self.state.live_mut() {
            match live.catch_up(&*daemon.store, head).await {
                Err(store::Error::Compacted { .. }) => {}
                // The history has changed under this copy, as it can in a lossy failover.
                Err(store::Error::Damaged(_)) => {
                    live.feed.end_watches(Error::StoreUnavailable("its history has changed".into()));
                }
                outcome => return outcome.map(|()| self.state.mark_in_sync()),
            }
            let outdated = self.unload_for_room();
            offload(|| drop(outdated)).await;
        }
        // The store has 0 for a size that is not known.
        let size = if head.size == 0 { None } else { Some(head.size as usize) };
        let (charge, _alone) = daemon.memory.admit(size, |bytes| daemon.owners.unload_idle(bytes)).await;
        let live = Live::load(&*daemon.store, &self.name, head, charge).await?;
        tracing::debug!(instance = self.name, revision = head.revision, jobs = live.instance.open_count(), "loaded");
        self.state.adopt(live);
        Ok(())
    }
}
