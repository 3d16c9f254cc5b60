//! Encoded copies of a whole book: a watch's snapshot and GetSchedule's plan.
//!
//! A reader may take long over one, while the book moves on. Readers of the same state share a
//! copy, and all copies together have a budget.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::SystemTime;

use bytes::Bytes;
use prost::Message;

use super::{Daemon, Error, Live, Result, in_proportion, log};
use crate::instance::{Decision, ScheduledJob};
use crate::proto;

const CHUNK_BYTES: usize = 256 << 10;

pub(super) struct Budget {
    limit: usize,
    used: Arc<AtomicUsize>,
}

pub(super) struct Copy {
    of: Subject,
    chunks: Vec<Bytes>,
    used: Arc<AtomicUsize>,
}

#[derive(Clone, Copy, PartialEq)]
struct Subject {
    revision: u64,
    clock: i64,
    /// For a plan, how many jobs of it.
    plan: Option<usize>,
}

/// One reader's way through a copy.
pub(crate) struct Chunks {
    copy: Arc<Copy>,
    next: usize,
}

impl Chunks {
    pub(super) fn is_done(&self) -> bool {
        self.next >= self.copy.chunks.len()
    }
}

impl Iterator for Chunks {
    type Item = Bytes;

    fn next(&mut self) -> Option<Bytes> {
        self.next += 1;
        self.copy.chunks.get(self.next - 1).cloned()
    }
}

impl Copy {
    fn bytes(&self) -> usize {
        self.chunks.iter().map(Bytes::len).sum()
    }
}

impl Drop for Copy {
    fn drop(&mut self) {
        self.used.fetch_sub(self.bytes(), Relaxed);
    }
}

impl Daemon {
    /// The first `limit` jobs of the plan, as encoded `GetScheduleResponse`s.
    pub async fn schedule(self: &Arc<Self>, name: &str, limit: usize) -> Result<Chunks> {
        let daemon = Arc::clone(self);
        self.read(name, move |live| daemon.copies.share(live, Some(limit), |live| plan(live, limit))).await
    }
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { limit, used: Arc::default() }
    }

    /// The open jobs, as encoded snapshot events.
    pub fn snapshot(&self, live: &mut Live) -> Result<Chunks> {
        self.share(live, None, snapshot)
    }

    fn share(&self, live: &mut Live, plan: Option<usize>, make: impl FnOnce(&Live) -> Vec<Bytes>) -> Result<Chunks> {
        let of = Subject { revision: live.head.revision, clock: live.instance.status().clock, plan };
        live.copies.retain(|copy| copy.strong_count() > 0);
        if let Some(copy) = live.copies.iter().filter_map(Weak::upgrade).find(|copy| copy.of == of) {
            return Ok(Chunks { copy, next: 0 });
        }
        // The budget may be overdrawn by one copy, so that a book of any size can be read. Small
        // books are always served: a stalled reader of a large one must not shut them out.
        let jobs = live.instance.open_count().min(plan.unwrap_or(usize::MAX));
        if jobs > 1000 && self.used.load(Relaxed) >= self.limit {
            let of = "bytes of plans and snapshots on their way to slow readers";
            return Err(Error::LimitExceeded { limit: self.limit as u64, of, flag: "--max-read-buffer" });
        }
        let copy = Arc::new(Copy { of, chunks: in_proportion(jobs, || make(live)), used: Arc::clone(&self.used) });
        self.used.fetch_add(copy.bytes(), Relaxed);
        live.copies.push(Arc::downgrade(&copy));
        Ok(Chunks { copy, next: 0 })
    }
}

fn plan(live: &Live, limit: usize) -> Vec<Bytes> {
    let mut instance = Some(live.describe());
    let chunk = |jobs| proto::GetScheduleResponse { revision: live.head.revision, jobs, instance: instance.take() };
    let runs = log::runs(live.instance.plan().take(limit).map(Into::into), CHUNK_BYTES);
    runs.map(chunk).map(|chunk| chunk.encode_to_vec().into()).collect()
}

fn snapshot(live: &Live) -> Vec<Bytes> {
    let instance = proto::Instance { uid: String::new(), ..live.describe() };
    let mut piece = proto::Event {
        revision: instance.revision,
        commit_time: Some(SystemTime::now().into()),
        cause: proto::Cause::Snapshot.into(),
        clock: instance.clock,
        instance: Some(Box::new(instance)),
        ..proto::Event::default()
    };
    let decision = |ScheduledJob { job, state, .. }| Decision { job, state, previous: None }.into();
    let mut runs = log::runs(live.instance.plan().map(decision), CHUNK_BYTES).peekable();
    let mut chunks = Vec::new();
    while let Some(decisions) = runs.next() {
        (piece.decisions, piece.continued) = (decisions, runs.peek().is_some());
        chunks.push(log::encode(&piece));
        piece.instance = None;
    }
    chunks
}
