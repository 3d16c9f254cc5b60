//! A batch of writes: decide each, make all durable, then answer.
//!
//! The owner first assumes that no other daemon has written and that no write is a repeat. The
//! commit checks both, so the usual write costs one call to the store. If either was wrong, the batch
//! is undone, and decided again with the name locked and the receipts at hand.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::decide::{Decided, decide};
use super::{Owner, Writes};
use crate::daemon::receipts::{self, Repeats};
use crate::daemon::{Answered, Daemon, Error, Live, Result, offload};
use crate::store::{self, Head, Mutation, Turn};

/// One list for each submission that a batch has reached: the answers to those of its writes that were decided.
type Answers = Vec<Vec<Result<Bytes>>>;

/// Undoing or finishing a batch takes time in proportion to its events. Up to this size, that is brief.
const BRIEF_BYTES: usize = 32 << 10;

/// After another daemon has come between, the owner takes a turn at once for this long.
const CONTENDED_FOR: Duration = Duration::from_secs(1);

impl Owner {
    /// Decides one batch. It answers at least the first of the waiting submissions, and the others go on waiting.
    pub(super) async fn serve_writes(&mut self) {
        let mut submissions = std::mem::take(&mut self.waiting);
        // A refusal may rest on an earlier write that was lost, so a failure is every write's.
        let failed = |error: Error| {
            submissions.iter().map(|submission| vec![Err(error.clone()); submission.writes.len()]).collect()
        };
        let answers = self.write(&submissions).await.unwrap_or_else(failed);
        for (Writes { mut writes, reply, .. }, answers) in submissions.drain(..answers.len()).zip(answers) {
            writes.drain(..answers.len());
            _ = reply.send(Answered { answers, rest: writes });
        }
        self.waiting = submissions;
    }

    /// Stores what the passing of time has changed. Every batch begins with that.
    pub(super) async fn record_passing_time(&mut self) -> Result<()> {
        self.write(&VecDeque::new()).await.map(drop)
    }

    async fn write(&mut self, submissions: &VecDeque<Writes>) -> Result<Answers> {
        if self.state.live().is_some() && self.contended_at.is_some_and(|at| at.elapsed() < CONTENDED_FOR) {
            return Box::pin(self.write_in_turn(submissions)).await;
        }
        if !self.state.is_in_sync() {
            Box::pin(self.sync()).await?;
        }
        match self.attempt(submissions, None, Repeats::new()).await {
            Err(store::Error::Conflict) => Box::pin(self.write_in_turn(submissions)).await,
            outcome => outcome.map_err(|error| Error::store(&self.name, error)),
        }
    }

    async fn write_in_turn(&mut self, submissions: &VecDeque<Writes>) -> Result<Answers> {
        let daemon = Arc::clone(&self.daemon);
        let name = self.name.clone();
        let explain = |error| Error::store(&name, error);
        let turn = daemon.store.turn(&name).await.map_err(explain)?;
        let known = self.live()?.revision();
        self.sync().await?;
        if self.live()?.revision() != known {
            self.contended_at = Some(Instant::now());
        }
        let writes = submissions.iter().flat_map(|submission| &submission.writes);
        let request_ids = writes.filter_map(|write| write.options.request_id().cloned()).collect();
        let repeats = receipts::look_up(&*daemon.store, self.live()?.head.key, request_ids).await.map_err(explain)?;
        self.attempt(submissions, Some(turn), repeats).await.map_err(explain)
    }

    /// Without a turn, it is a conflict if the head has moved or a write is a repeat.
    async fn attempt(
        &mut self,
        submissions: &VecDeque<Writes>,
        turn: Option<Box<dyn Turn + '_>>,
        repeats: Repeats,
    ) -> store::Result<Answers> {
        let live = self.state.live_mut().ok_or(store::Error::Gone)?;
        let before = live.instance.mark();
        let mut decided = decide(&self.daemon, live, submissions, repeats, self.daemon.clock.now()).await;
        let answers = std::mem::take(&mut decided.answers);
        let bytes = decided.batch.bytes();
        let outcome = conclude(&self.daemon, live, turn, decided).await;
        let is_stored = outcome.is_ok();
        let finish = || {
            if is_stored {
                live.needs_recheck = false;
            } else {
                live.instance.undo(before);
            }
            live.instance.commit();
        };
        if is_stored && bytes <= BRIEF_BYTES {
            finish()
        } else {
            offload(finish).await
        }
        if !is_stored {
            // It may have been stored all the same. The next sync will tell.
            self.state.mark_stale();
        }
        outcome.map(|()| answers)
    }
}

/// Commits the batch, or fails with a conflict. A commit checks only the head and the request ids that it records.
/// So this checks the other request ids, and also the head if there is nothing to commit.
async fn conclude(
    daemon: &Daemon,
    live: &mut Live,
    turn: Option<Box<dyn Turn + '_>>,
    Decided { batch, unrecorded, .. }: Decided,
) -> store::Result<()> {
    let store = &*daemon.store;
    if turn.is_none() && !unrecorded.is_empty() && !store.receipts(live.head.key, unrecorded).await?.is_empty() {
        return Err(store::Error::Conflict);
    }
    if batch.revision > live.head.revision {
        let append =
            |head: &Head, next| Mutation::Append { key: head.key, revision: head.revision, digest: head.digest, next };
        return batch.commit(daemon, turn, live, append).await;
    }
    match turn {
        Some(turn) => drop(turn),
        None if daemon.shared => {
            let stored = store.head(&live.name).await?;
            if !stored.is_some_and(|stored| stored.has_history_of(&live.head)) {
                return Err(store::Error::Conflict);
            }
        }
        // Nothing here has waited, and other tasks must get to run between two batches.
        None => tokio::task::yield_now().await,
    }
    Ok(())
}
