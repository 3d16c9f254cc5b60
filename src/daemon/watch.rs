//! One subscriber's way through the log.
//!
//! A watcher is a cursor that the network pulls. It holds no queue and no transaction, so a slow
//! one costs one response. Events and progress marks come from the same cursor, so no mark can
//! overtake an event.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bytes::Bytes;
use prost::Message;
use tokio::sync::watch;

use super::copies::Chunks;
use super::feed::Tail;
use super::write::check_uid;
use super::{Daemon, Error, Result, log};
use crate::lock::lock;
use crate::proto;
use crate::store::{Key, Page, Position};

/// A watch without events gets an empty response this often, which shows its client that it is alive.
const QUIET_MARK: Duration = Duration::from_secs(5);

/// A response takes more than one page only while it stays under this.
const RESPONSE_BYTES: usize = 512 << 10;

/// Who is watching, and how far each has got.
#[derive(Default)]
pub(super) struct Watchers {
    next_id: AtomicU64,
    entries: Mutex<HashMap<u64, Progress>>,
}

struct Progress {
    delivered: Arc<AtomicU64>,
    tail: watch::Receiver<Tail>,
}

impl Watchers {
    /// The number of watchers, and how many revisions the slowest is behind.
    pub fn count_and_lag(&self) -> (usize, u64) {
        let entries = lock(&self.entries);
        let lag = |of: &Progress| (of.tail.borrow().end.revision - 1).saturating_sub(of.delivered.load(Relaxed));
        (entries.len(), entries.values().map(lag).max().unwrap_or(0))
    }
}

pub(crate) struct Watcher {
    daemon: Arc<Daemon>,
    id: u64,
    name: String,
    key: Key,
    uid: String,
    snapshot: Option<Chunks>,
    tail: watch::Receiver<Tail>,
    next: Position,
    delivered: Arc<AtomicU64>,
    has_answered: bool,
}

impl Daemon {
    /// Begins after a revision, or else with a snapshot. The owner takes the snapshot and
    /// subscribes in one step, so nothing falls between them.
    pub async fn watch(self: &Arc<Self>, name: &str, after: Option<u64>, uid: String) -> Result<Watcher> {
        let daemon = Arc::clone(self);
        let begin = move |live: &super::Live| {
            check_uid(&live.name, &live.head, &uid)?;
            let current = live.head.revision;
            let compacted = live.head.compacted;
            let start = match after.unwrap_or(current) {
                asked if asked > current => return Err(Error::RevisionAhead { asked, current }),
                asked if asked < compacted => return Err(Error::HistoryCompacted(compacted)),
                asked => asked,
            };
            let mut watcher = Watcher {
                id: daemon.watchers.next_id.fetch_add(1, Relaxed),
                daemon,
                name: live.name.clone(),
                key: live.head.key,
                uid: live.head.uid.clone(),
                snapshot: None,
                tail: live.feed.subscribe(),
                next: Position::after(start),
                delivered: Arc::new(start.into()),
                has_answered: false,
            };
            watcher.register()?;
            if after.is_none() {
                watcher.snapshot = Some(watcher.daemon.copies.snapshot(live)?);
            }
            Ok(watcher)
        };
        self.read(name, begin).await
    }
}

impl Watcher {
    fn register(&self) -> Result<()> {
        let mut entries = lock(&self.daemon.watchers.entries);
        let (limit, refusal) = self.daemon.limits.max_watchers();
        if entries.len() >= limit {
            return Err(refusal);
        }
        entries.insert(self.id, Progress { delivered: Arc::clone(&self.delivered), tail: self.tail.clone() });
        Ok(())
    }

    /// The next encoded `WatchResponse`. An error ends the watch.
    pub async fn next(&mut self) -> Result<Bytes> {
        if let Some(snapshot) = &mut self.snapshot
            && let Some(piece) = snapshot.next()
        {
            let piece = piece?;
            self.snapshot.take_if(|snapshot| snapshot.is_done());
            return Ok(self.respond(&[piece]));
        }
        loop {
            let events = self.unread().await?;
            let quiet = events.is_empty() && self.has_answered;
            if !quiet || !matches!(tokio::time::timeout(QUIET_MARK, self.tail.changed()).await, Ok(Ok(()))) {
                return Ok(self.respond(&events));
            }
        }
    }

    /// Takes some of the events after the cursor, from the tail if they are still there.
    async fn unread(&mut self) -> Result<Vec<Bytes>> {
        let abandoned = self.tail.has_changed().is_err();
        {
            let tail = self.tail.borrow_and_update();
            let events = tail.pages_from(self.next).map(|pages| take(pages, &mut self.next));
            let ended = match &tail.ended {
                None if abandoned => Some(Error::ShuttingDown),
                ended => ended.clone(),
            };
            match (events, ended) {
                (Some(events), ended) if !events.is_empty() || ended.is_none() => return Ok(events),
                (_, Some(reason)) => return Err(reason),
                (_, None) => {}
            }
        }
        let pages = self.daemon.store.read_log(self.key, self.next).await;
        let pages = pages.map_err(|error| Error::store(&self.name, error))?;
        // The store may hold more than the owner has published, and a failover could take that back.
        let published = self.tail.borrow().end;
        Ok(take(pages.iter().take_while(|page| page.end() <= published), &mut self.next))
    }

    fn respond(&mut self, events: &[Bytes]) -> Bytes {
        let revision = if self.snapshot.is_some() { 0 } else { self.next.revision - 1 };
        let mark = proto::WatchResponse { events: Vec::new(), revision, instance_uid: self.uid.clone() };
        let mut response = Vec::with_capacity(events.iter().map(Bytes::len).sum::<usize>() + mark.encoded_len());
        events.iter().for_each(|run| response.extend_from_slice(run));
        _ = mark.encode(&mut response);
        self.delivered.store(self.next.revision - 1, Relaxed);
        self.has_answered = true;
        response.into()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        lock(&self.daemon.watchers.entries).remove(&self.id);
    }
}

/// Takes one response's worth from `pages`, and moves the cursor past it.
fn take<'a>(pages: impl Iterator<Item = &'a Page>, next: &mut Position) -> Vec<Bytes> {
    let mut events = Vec::new();
    let mut bytes = 0;
    for page in pages {
        bytes += page.events.len();
        if bytes > RESPONSE_BYTES && !events.is_empty() {
            break;
        }
        events.push(log::from(page, *next));
        *next = page.end();
    }
    events
}
