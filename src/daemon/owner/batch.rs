//! The events of one commit, and what the store keeps beside them.

use std::collections::HashMap;
use std::time::{Instant, SystemTime};

use bytes::Bytes;

use super::Owner;
use crate::daemon::log::{self, PageWriter};
use crate::daemon::metrics::Tally;
use crate::daemon::{Daemon, Error, Live, Options, Result, in_proportion, snapshot};
use crate::instance::Event;
use crate::proto;
use crate::store::{self, Append, Change, Head, Key, Position, Receipt, Turn, seal};

/// A small book gets a snapshot after this many decisions, or after as many as its history holds.
const LEAST_BACKLOG: u64 = 1024;

/// The floor moves in steps of at least this much, or an eighth of the history. It gains at most
/// `FLOOR_CATCH_UP` on the head in one commit, so that a shorter `--history` stalls nobody.
const FLOOR_STEP: u64 = 256;
const FLOOR_CATCH_UP: u64 = 2048;

/// Events that have been decided and are not yet durable.
pub(super) struct Batch {
    /// The revision of the last of them.
    pub revision: u64,
    /// Request ids that have been answered before or in this batch, with those answers.
    pub answered: HashMap<String, (Receipt, Bytes)>,
    time: prost_types::Timestamp,
    pages: PageWriter,
    receipts: Vec<Receipt>,
    calendar: Option<Bytes>,
    tally: Tally,
    backlog: usize,
}

impl Batch {
    pub fn after(revision: u64) -> Self {
        Self {
            revision,
            answered: HashMap::new(),
            time: SystemTime::now().into(),
            pages: PageWriter::default(),
            receipts: Vec::new(),
            calendar: None,
            tally: Tally::default(),
            backlog: 0,
        }
    }

    pub fn now(&self) -> i64 {
        self.time.seconds
    }

    /// Makes `event` the next revision, unless it is only a trial. Returns the writer's answer.
    pub fn record(&mut self, live: &Live, event: Event, options: &Options) -> Bytes {
        if !options.validate_only {
            self.tally.add(&event);
        }
        let revision = self.revision + 1;
        let author = options.author.as_deref().unwrap_or_default().to_owned();
        let mut event = proto::Event { revision, commit_time: Some(self.time), author, ..event.into() };
        if revision == 1 {
            event.instance = Some(Box::new(proto::Instance { uid: String::new(), revision, ..live.describe() }));
        }
        if options.validate_only {
            return PageWriter::default().push(event);
        }
        if revision == 1 || event.calendar.is_some() {
            self.calendar = Some(seal(&proto::Calendar::from(live.instance.calendar().clone())));
        }
        self.backlog += live.weigh(&event);
        self.revision = revision;
        let answer = self.pages.push(event);
        if let Some(receipt) = options.receipt(revision) {
            self.answered.insert(receipt.request_id.clone(), (receipt.clone(), answer.clone()));
            self.receipts.push(receipt);
        }
        answer
    }

    /// Makes the batch durable, and only then publishes it. `change` says how it joins the store.
    pub async fn commit(
        self,
        daemon: &Daemon,
        turn: Box<dyn Turn + '_>,
        live: &mut Live,
        change: impl FnOnce(&Head, Append) -> Change,
    ) -> store::Result<()> {
        let pages = self.pages.finish();
        let append = Append {
            digest: pages.iter().fold(live.head.digest, |digest, page| page.chain(digest)),
            pages: pages.clone(),
            receipts: self.receipts,
            revision: self.revision,
            floor: next_floor(&live.head, self.revision, daemon.limits.history),
            summary: seal(&proto::Instance::summary(&live.instance, self.revision)),
            calendar: self.calendar,
            wake_at: live.instance.next_change(),
        };
        let Append { revision, digest, floor, wake_at, .. } = append;
        let key = daemon.commit(turn, change(&live.head, append)).await?;

        let head = &mut live.head;
        (head.key, head.revision, head.digest, head.floor) = (key, revision, digest, floor.unwrap_or(head.floor));
        live.next = Position::after(revision);
        live.backlog += self.backlog;
        live.feed.publish(pages, live.next);
        daemon.metrics.count(&self.tally);
        wake_at.into_iter().for_each(|time| daemon.wake_by(time));
        Ok(())
    }
}

/// Where compaction gets to with this commit, if it moves.
fn next_floor(head: &Head, revision: u64, history: u64) -> Option<u64> {
    let most = head.floor + (revision - head.revision) + FLOOR_CATCH_UP;
    let floor = revision.saturating_sub(history).min(head.snapshot).min(most);
    (floor > head.floor + FLOOR_STEP.min(history / 8)).then_some(floor)
}

impl Daemon {
    pub(super) async fn turn(&self, name: &str) -> Result<Box<dyn Turn + '_>> {
        self.store.turn(name).await.map_err(|error| Error::store(name, error))
    }

    pub(super) async fn commit(&self, turn: Box<dyn Turn + '_>, change: Change) -> store::Result<Key> {
        let began = Instant::now();
        let outcome = turn.commit(change).await;
        self.metrics.commit_seconds.observe(began.elapsed().as_secs_f64());
        self.note_write(&outcome);
        outcome
    }

    /// The first answers to those of `request_ids` that have been seen before.
    pub(super) async fn recall(
        &self,
        key: Key,
        request_ids: Vec<String>,
    ) -> store::Result<HashMap<String, (Receipt, Bytes)>> {
        let mut answered = HashMap::new();
        if request_ids.is_empty() {
            return Ok(answered);
        }
        let mut receipts = self.store.receipts(key, request_ids).await?;
        receipts.sort_by_key(|receipt| receipt.revision);
        let mut pages = Vec::<store::Page>::new();
        for receipt in receipts {
            let position = Position { revision: receipt.revision, part: 0 };
            if !pages.iter().any(|page| page.holds(position)) {
                pages = self.store.read_log(key, position).await?;
            }
            let page = pages.iter().find(|page| page.holds(position));
            let page = page.ok_or_else(|| store::Error::Damaged("a receipt has no event".into()))?;
            answered.insert(receipt.request_id.clone(), (receipt, log::first(&log::from(page, position))));
        }
        Ok(answered)
    }
}

impl Owner {
    /// Writes a snapshot in the background once replaying the log would cost about as much as
    /// loading the book. So snapshots take a fixed share of the work, whatever the book's size.
    pub(super) async fn keep_snapshot(&mut self) {
        let Some(live) = self.live.as_mut().filter(|_| self.level) else { return };
        if let Some(saving) = self.saving.take_if(|saving| saving.is_finished()) {
            live.head.snapshot = live.head.snapshot.max(saving.await.ok().flatten().unwrap_or(0));
        }
        let jobs = live.instance.open_count() + live.instance.completions().len();
        let due = live.backlog >= (jobs / 2).max(LEAST_BACKLOG.min(self.daemon.limits.history.max(16)) as usize);
        if !due || self.saving.is_some() || self.daemon.stopping.is_cancelled() {
            return;
        }
        live.backlog = 0;
        let parts = in_proportion(jobs, || snapshot::encode(live));
        let (daemon, key, revision) = (self.daemon.clone(), live.head.key, live.head.revision);
        self.saving = Some(self.daemon.tasks.spawn(async move {
            let saved = daemon.stopping.run_until_cancelled(daemon.store.save_snapshot(key, revision, parts)).await?;
            if let Err(error @ (store::Error::Unavailable(_) | store::Error::Damaged(_))) = &saved {
                tracing::warn!(%error, "could not save a snapshot");
            }
            saved.ok().map(|()| revision)
        }));
    }
}
