//! The running instances: one owner for each, durable writes, fan-out to watchers, and timers.
//!
//! Every call for a name goes through one task, its *owner*, which holds the instance. The owner
//! takes all the writes that are waiting, decides them, and appends their events to the store as
//! one batch. Only then does it answer and publish. If the store fails, the batch is undone. No
//! request owns any of this, so a client that goes away cannot leave a write half done.
//!
//! An event is encoded once. The same bytes are the answer, the log and every watcher's feed.

mod audit;
mod copies;
mod error;
mod feed;
mod live;
mod log;
mod metrics;
mod owner;
mod snapshot;
mod upkeep;
mod watch;
mod write;

use std::collections::HashMap;
use std::sync::atomic::AtomicI64;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use bytes::Bytes;
use futures_util::future::Either;
use tokio::runtime::{Handle, RuntimeFlavor};
use tokio::sync::{Notify, mpsc, oneshot};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::instance::{Command, Job, Settings, check_name};
use crate::proto;
use crate::store::{self, Store, unseal};
pub(crate) use audit::audit;
pub(crate) use copies::Chunks;
pub(crate) use error::{Error, Result};
pub(crate) use live::Live;
use metrics::Metrics;
use owner::{Message, Owner};
pub(crate) use write::{Options, Write};

/// How much a daemon keeps and takes on. Each has a flag.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub history: u64,
    pub instances: u64,
    pub jobs: usize,
    pub watchers: usize,
    pub read_buffer_bytes: usize,
}

pub(crate) struct Daemon {
    store: Box<dyn Store>,
    /// Whether other daemons write to the store too.
    shared: bool,
    limits: Limits,
    owners: Mutex<HashMap<String, mpsc::Sender<Message>>>,
    watchers: watch::Roll,
    copies: copies::Budget,
    metrics: Metrics,
    writable: tokio::sync::watch::Sender<bool>,
    /// When the timekeeper will next look, and the way to make it look sooner.
    alarm: (AtomicI64, Notify),
    stopping: CancellationToken,
    tasks: TaskTracker,
}

/// The answer to a message that an owner has accepted.
pub(crate) struct Pending<T>(oneshot::Receiver<T>);

impl<T> Pending<T> {
    pub async fn answer(self) -> Result<T> {
        self.0.await.map_err(|_| Error::ShuttingDown)
    }
}

impl Daemon {
    pub fn start(store: Box<dyn Store>, limits: Limits) -> Arc<Self> {
        let news = store.news();
        let daemon = Arc::new(Self {
            store,
            shared: news.is_some(),
            copies: copies::Budget::new(limits.read_buffer_bytes),
            limits,
            owners: Mutex::default(),
            watchers: watch::Roll::default(),
            metrics: Metrics::default(),
            writable: tokio::sync::watch::Sender::new(true),
            alarm: (AtomicI64::new(i64::MAX), Notify::new()),
            stopping: CancellationToken::new(),
            tasks: TaskTracker::new(),
        });
        daemon.tasks.spawn(upkeep::run(Arc::clone(&daemon), news));
        daemon
    }

    /// Refuses new calls, finishes the accepted ones, and ends the watches.
    pub async fn stop(&self) {
        self.stopping.cancel();
        self.tasks.close();
        self.tasks.wait().await;
    }

    pub fn stopping(&self) -> &CancellationToken {
        &self.stopping
    }

    /// Whether the last attempt to write to the store succeeded.
    pub fn writable(&self) -> tokio::sync::watch::Receiver<bool> {
        self.writable.subscribe()
    }

    /// Returns an encoded `CreateInstanceResponse`.
    pub async fn create(self: &Arc<Self>, name: &str, write: Write<(Settings, Vec<Job>)>) -> Result<Bytes> {
        self.post(name, |reply| Message::Create(Box::new(write), reply)).await?.answer().await?
    }

    pub async fn delete(self: &Arc<Self>, name: &str, options: Options) -> Result<()> {
        self.post(name, |reply| Message::Delete(options, reply)).await?.answer().await?
    }

    /// Queues writes, which are decided in order. Each answer is an encoded message whose field 1
    /// is the event. This waits while the instance's queue is full, which slows a fast writer.
    pub async fn write(
        self: &Arc<Self>,
        name: &str,
        writes: Vec<Write<Command>>,
    ) -> Result<Pending<Vec<Result<Bytes>>>> {
        self.post(name, |reply| Message::Write(writes, reply)).await
    }

    /// Runs `read` on the instance with every answered write in it, and no other.
    pub async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        name: &str,
        read: impl FnOnce(&mut Live) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let message = |reply: oneshot::Sender<_>| Message::Read(Box::new(|live| _ = reply.send(live.and_then(read))));
        self.post(name, message).await?.answer().await?
    }

    /// Up to `limit` instances after the name `after`. It loads none of them.
    pub async fn list(&self, after: &str, limit: usize) -> Result<Vec<proto::Instance>> {
        self.store
            .list(after, limit)
            .await
            .map_err(|error| Error::store("", error))?
            .into_iter()
            .map(describe)
            .collect()
    }

    async fn post<T>(
        self: &Arc<Self>,
        name: &str,
        message: impl FnOnce(oneshot::Sender<T>) -> Message,
    ) -> Result<Pending<T>> {
        check_name("instance", name)?;
        let (reply, answer) = oneshot::channel();
        self.mailbox(name)?.send(message(reply)).await.map_err(|_| Error::ShuttingDown)?;
        Ok(Pending(answer))
    }

    /// The way to a name's owner, which is started if there is none.
    fn mailbox(self: &Arc<Self>, name: &str) -> Result<mpsc::Sender<Message>> {
        let mut owners = lock(&self.owners);
        // A stopping owner closes its mailbox, and none is started in its place.
        if let Some(mailbox) = owners.get(name).filter(|mailbox| !mailbox.is_closed()) {
            return Ok(mailbox.clone());
        }
        if self.stopping.is_cancelled() {
            return Err(Error::ShuttingDown);
        }
        let mailbox = Owner::spawn(Arc::clone(self), name);
        owners.insert(name.to_owned(), mailbox.clone());
        Ok(mailbox)
    }
}

fn describe(listing: store::Listing) -> Result<proto::Instance> {
    let explain = |error| Error::store(&listing.name, error);
    let summary: proto::Instance = unseal(&listing.summary, "summary").map_err(explain)?;
    let calendar = live::unless_empty(unseal(&listing.calendar, "calendar").map_err(explain)?);
    let clock = if summary.follow_clock { summary.clock.max(now()) } else { summary.clock };
    Ok(proto::Instance { name: listing.name, uid: listing.uid, calendar, clock, ..summary })
}

/// The present in Unix seconds.
pub(crate) fn now() -> i64 {
    prost_types::Timestamp::from(SystemTime::now()).seconds
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Begins to decode so many bytes. If they are many, another thread does, and the caller can go on.
fn ahead<T: Send + 'static>(
    bytes: usize,
    decode: impl FnOnce() -> store::Result<T> + Send + 'static,
) -> impl Future<Output = store::Result<T>> {
    if bytes < 32 << 10 {
        return Either::Left(async { decode() });
    }
    let task = tokio::task::spawn_blocking(decode);
    Either::Right(async { task.await.map_err(|error| store::Error::Unavailable(error.to_string()))? })
}

/// Runs `work`, which may touch so many jobs. If they are many, other tasks move off this thread.
fn in_proportion<T>(jobs: usize, work: impl FnOnce() -> T) -> T {
    let is_alone = || Handle::current().runtime_flavor() == RuntimeFlavor::CurrentThread;
    if jobs < 20_000 || is_alone() { work() } else { tokio::task::block_in_place(work) }
}
