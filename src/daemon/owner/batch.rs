//! The events of one commit, and what the store keeps beside them.
//!
//! A batch closes at 4 MiB or 25 ms. It holds at least one event, which may be as large as its instance.

use std::time::{Instant, SystemTime};

use bytes::Bytes;

use crate::daemon::history::{self, Trim};
use crate::daemon::log::{self, PIECE_BYTES, PageWriter};
use crate::daemon::metrics::Tally;
use crate::daemon::{Daemon, Live, Options};
use crate::instance::Staged;
use crate::proto;
use crate::store::{self, Append, Head, Key, Mutation, Position, Receipt, Turn, seal};

/// So many decisions fit into one piece, whatever their labels.
const ALWAYS_ONE_PIECE: usize = 64;

/// Events that have been decided and are not yet durable.
pub(super) struct Batch {
    /// The revision of the last of them.
    pub revision: u64,
    time: prost_types::Timestamp,
    pages: PageWriter,
    receipts: Vec<Receipt>,
    sets_calendar: bool,
    decisions: usize,
    plans: usize,
    tally: Tally,
}

impl Batch {
    pub fn after(revision: u64, now: SystemTime) -> Self {
        Self {
            revision,
            time: now.into(),
            pages: PageWriter::default(),
            receipts: Vec::new(),
            sets_calendar: false,
            decisions: 0,
            plans: 0,
            tally: Tally::default(),
        }
    }

    pub fn now(&self) -> i64 {
        self.time.seconds
    }

    pub fn bytes(&self) -> usize {
        self.pages.bytes
    }

    /// Makes `staged` the next revision, unless it is only a trial. Returns the writer's answer.
    pub fn record(&mut self, live: &Live, staged: Staged, options: &Options) -> Bytes {
        let revision = self.revision + 1;
        if !options.validate_only {
            self.tally.add(&staged);
            self.decisions += staged.decisions.len().max(1);
            self.plans += usize::from(staged.event.plan.is_some());
            self.sets_calendar |= revision == 1 || staged.event.calendar.is_some();
            self.receipts.extend(options.receipt(revision));
            self.revision = revision;
        }
        let may_be_in_pieces = staged.decisions.len() > ALWAYS_ONE_PIECE;
        let totals = if may_be_in_pieces { Some(Box::new(proto::Totals::of(&staged))) } else { None };
        let decisions = staged.decisions.into_iter().map(Into::into);
        let created = || Box::new(proto::Instance { uid: String::new(), revision, ..live.describe() });
        let mut event = proto::Event {
            revision,
            commit_time: Some(self.time),
            author: options.author.as_deref().unwrap_or_default().to_owned(),
            instance: if revision == 1 { Some(created()) } else { None },
            totals,
            ..staged.event.into()
        };
        let mut pieces = log::pieces(&mut event, decisions, PIECE_BYTES);
        if options.validate_only {
            return pieces.next().map(|first| first.encoded).unwrap_or_default();
        }
        self.pages.push(revision, pieces)
    }

    /// Adds the event in which the instance gives overdue jobs new dates, if its rule calls for one.
    pub fn reschedule_overdue(&mut self, live: &mut Live) {
        if let Some(staged) = live.instance.stage_overdue() {
            self.record(live, staged, &Options::default());
        }
    }

    /// Makes the batch durable, and only then publishes it. `change` says how it joins the store.
    pub async fn commit(
        self,
        daemon: &Daemon,
        turn: Option<Box<dyn Turn + '_>>,
        live: &mut Live,
        change: impl FnOnce(&Head, Append) -> Mutation,
    ) -> store::Result<()> {
        let bytes = self.bytes();
        let trim = history::trim(&*daemon.store, &daemon.limits, &live.head, self.revision, bytes as u64).await?;
        let (trimmed, freed) = match trim {
            Some(Trim { revisions, bytes }) => (Some(revisions), bytes),
            None => (None, 0),
        };
        let pages = self.pages.finish();
        let calendar = if self.sets_calendar {
            Some(seal(&proto::Calendar::from(live.instance.calendar().clone())))
        } else {
            None
        };
        let append = Append {
            digest: pages.iter().fold(live.head.digest, |digest, page| page.chain(digest)),
            pages: pages.clone(),
            receipts: self.receipts,
            revision: self.revision,
            history_bytes: (live.head.history_bytes + bytes as u64).saturating_sub(freed),
            size: live.size() as u64,
            trimmed,
            summary: seal(&proto::Instance::summary(&live.instance, self.revision)),
            calendar,
            wake_at: live.instance.next_change(),
        };
        let Append { revision, digest, history_bytes, size, wake_at, .. } = append;
        let compacted = append.compacted().unwrap_or(live.head.compacted);
        let key = daemon.commit(turn, &live.name, change(&live.head, append)).await?;

        let uid = std::mem::take(&mut live.head.uid);
        live.head = Head { key, uid, revision, digest, compacted, history_bytes, size, ..live.head };
        live.next = Position::after(revision);
        live.backlog.add(self.decisions, bytes);
        live.backlog.add_plans(self.plans, &live.instance);
        live.publish(pages);
        daemon.metrics.count(&self.tally, &live.instance);
        if let Some(time) = wake_at {
            daemon.alarm.ring_by(time);
        }
        Ok(())
    }
}

impl Daemon {
    /// Commits within `turn`, if there is one.
    pub(super) async fn commit(
        &self,
        turn: Option<Box<dyn Turn + '_>>,
        name: &str,
        change: Mutation,
    ) -> store::Result<Key> {
        let began = Instant::now();
        let outcome = match turn {
            Some(turn) => turn.commit(change).await,
            None => self.store.commit(name, change).await,
        };
        self.metrics.commit_seconds.observe(began.elapsed().as_secs_f64());
        self.note_write(&outcome);
        outcome
    }
}
