//! Encoded copies of a whole book: a watch's snapshot and GetSchedule's plan.
//!
//! A reader may take long over one, while the book moves on. Readers of the same state share a copy.
//! Every instance can have one copy, whatever the readers of others do. Further copies come out of
//! the read buffer, and no instance gets more than half of that.
//!
//! Once an instance's copies take that half, its readers that have taken nothing for ten seconds are cut off. If
//! that is not enough, its new readers are refused. When the buffer or the share for plans is full, the readers that
//! have waited longest are cut off.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant, SystemTime};

use bytes::Bytes;
use prost::Message;

use super::{Daemon, Error, Limits, Live, Result, encoding, log};
use crate::instance::{Decision, ScheduledJob};
use crate::lock::lock;
use crate::proto;
use crate::store::Key;

const CHUNK_BYTES: usize = 64 << 10;

/// A copy that nobody has read from for this long makes way for a new reader of its instance.
const STALLED: Duration = Duration::from_secs(10);

pub(super) struct Copies {
    /// The limit on the copies beyond each instance's first.
    buffer_bytes: usize,
    /// The limit on all copies together.
    total_bytes: usize,
    full: Error,
    held: Mutex<Vec<Weak<BookCopy>>>,
}

struct BookCopy {
    of: Subject,
    bytes: usize,
    /// `None` once its readers are cut off.
    content: Mutex<Option<Content>>,
}

struct Content {
    chunks: Vec<Bytes>,
    last_read: Instant,
}

#[derive(Clone, Copy, PartialEq)]
struct Subject {
    instance: Key,
    revision: u64,
    clock: i64,
    /// For a plan, the most jobs that it lists. `None` for a watch's snapshot.
    plan: Option<usize>,
}

/// One reader's way through a copy.
#[derive(Clone)]
pub(crate) struct Chunks {
    /// `None` after the last chunk.
    copy: Option<Arc<BookCopy>>,
    next: usize,
    cut_off: Error,
}

impl Chunks {
    pub(super) fn is_done(&self) -> bool {
        self.copy.is_none()
    }
}

impl Iterator for Chunks {
    type Item = Result<Bytes>;

    fn next(&mut self) -> Option<Result<Bytes>> {
        let copy = self.copy.take()?;
        let mut content = lock(&copy.content);
        let Some(Content { chunks, last_read }) = &mut *content else { return Some(Err(self.cut_off.clone())) };
        let chunk = chunks.get(self.next)?.clone();
        *last_read = Instant::now();
        self.next += 1;
        if self.next < chunks.len() {
            self.copy = Some(Arc::clone(&copy));
        }
        Some(Ok(chunk))
    }
}

impl BookCopy {
    fn last_read(&self) -> Option<Instant> {
        lock(&self.content).as_ref().map(|content| content.last_read)
    }

    fn cut_off(&self) {
        *lock(&self.content) = None;
    }
}

impl Daemon {
    /// The first `limit` jobs of the plan, as encoded `GetScheduleResponse`s.
    pub async fn schedule(self: &Arc<Self>, name: &str, limit: usize) -> Result<Chunks> {
        let daemon = Arc::clone(self);
        self.read(name, move |live| daemon.copies.share(live, Some(limit), || plan(live, limit))).await
    }
}

impl Copies {
    pub fn new(limits: &Limits) -> Self {
        let total_bytes = limits.instance_bytes();
        let (buffer_bytes, flag) = if limits.read_buffer_bytes <= total_bytes / 2 {
            (limits.read_buffer_bytes, "--max-read-buffer")
        } else {
            (total_bytes / 2, "--max-memory")
        };
        let full = Error::SlowReaders { limit: buffer_bytes as u64, flag };
        Self { buffer_bytes, total_bytes, full, held: Mutex::default() }
    }

    pub fn bytes(&self) -> usize {
        self.all().iter().map(|copy| copy.bytes).sum()
    }

    /// The open jobs, as encoded snapshot events.
    pub fn snapshot(&self, live: &Live) -> Result<Chunks> {
        self.share(live, None, || snapshot(live))
    }

    fn share(&self, live: &Live, plan: Option<usize>, encode: impl FnOnce() -> Vec<Bytes>) -> Result<Chunks> {
        let of = Subject { instance: live.head.key, revision: live.head.revision, clock: live.instance.clock(), plan };
        let own: Vec<_> = self.all().into_iter().filter(|copy| copy.of.instance == of.instance).collect();
        let copy = match own.iter().find(|copy| copy.of == of) {
            Some(copy) => Arc::clone(copy),
            None => {
                self.check_share(own)?;
                self.keep(of, encode())
            }
        };
        Ok(Chunks { copy: Some(copy), next: 0, cut_off: self.full.clone() })
    }

    /// Whether an instance that has these copies may have another.
    fn check_share(&self, mut own: Vec<Arc<BookCopy>>) -> Result<()> {
        let is_full = |own: &[Arc<BookCopy>]| own.iter().map(|copy| copy.bytes).sum::<usize>() > self.buffer_bytes / 2;
        if is_full(&own) {
            for stalled in own.extract_if(.., |copy| copy.last_read().is_none_or(|read| read.elapsed() >= STALLED)) {
                stalled.cut_off();
            }
        }
        if is_full(&own) { Err(self.full.clone()) } else { Ok(()) }
    }

    /// Adds a copy, and cuts off the readers that have waited longest until the limits hold again.
    fn keep(&self, of: Subject, chunks: Vec<Bytes>) -> Arc<BookCopy> {
        let bytes = chunks.iter().map(Bytes::len).sum();
        let new =
            Arc::new(BookCopy { of, bytes, content: Mutex::new(Some(Content { chunks, last_read: Instant::now() })) });
        let mut others = self.all();
        lock(&self.held).push(Arc::downgrade(&new));

        // Each instance keeps one copy outside the read buffer: the new one, or else the one that was read last.
        others.sort_by_cached_key(|copy| std::cmp::Reverse(copy.last_read()));
        let mut served = HashSet::from([of.instance]);
        let mut buffered = 0;
        let mut total = bytes;
        for copy in others {
            let is_extra = !served.insert(copy.of.instance);
            let is_beyond_buffer = is_extra && buffered + copy.bytes > self.buffer_bytes;
            if is_beyond_buffer || total + copy.bytes > self.total_bytes {
                copy.cut_off();
            } else {
                total += copy.bytes;
                buffered += if is_extra { copy.bytes } else { 0 };
            }
        }
        new
    }

    /// The copies that somebody is reading.
    fn all(&self) -> Vec<Arc<BookCopy>> {
        let mut all = Vec::new();
        lock(&self.held).retain(|copy| match copy.upgrade() {
            Some(copy) if copy.last_read().is_some() => {
                all.push(copy);
                true
            }
            _ => false,
        });
        all
    }
}

fn plan(live: &Live, limit: usize) -> Vec<Bytes> {
    let row = |row: ScheduledJob| proto::GetScheduleResponse { revision: 0, jobs: vec![row.into()], instance: None };
    let mut instance = Some(live.describe());
    let chunk = |jobs: Vec<u8>| {
        let rest =
            proto::GetScheduleResponse { revision: live.head.revision, jobs: Vec::new(), instance: instance.take() };
        [rest.encode_to_vec(), jobs].concat().into()
    };
    encoding::runs(live.instance.plan().take(limit).map(row), CHUNK_BYTES).map(chunk).collect()
}

fn snapshot(live: &Live) -> Vec<Bytes> {
    let instance = proto::Instance { uid: String::new(), ..live.describe() };
    let mut event = proto::Event {
        revision: instance.revision,
        commit_time: Some(SystemTime::now().into()),
        cause: proto::Cause::Snapshot.into(),
        clock: instance.clock,
        instance: Some(Box::new(instance)),
        ..proto::Event::default()
    };
    let decisions = live.instance.plan().map(|ScheduledJob { job, state, .. }| Decision { job, state, previous: None });
    log::pieces(&mut event, decisions, CHUNK_BYTES).map(|piece| piece.encoded).collect()
}
