//! The running instances: one owner for each, durable writes, fan-out to watchers, and timers.
//!
//! Every call for a name goes through one task, its *owner*, which holds the instance. The owner
//! takes the writes that are waiting, decides them, and appends their events to the store as one
//! batch. Only then does it answer and publish. If the store fails, the batch is undone. No
//! request owns any of this, so a client that goes away cannot leave a write half done.
//!
//! An event is encoded once. The same bytes are the answer, the log and every watcher's feed.
//!
//! No instance may harm another. So work that is not known to be brief leaves the threads that do
//! I/O (`offload`), and whatever grows with input counts against one limit (`limits`).
//!
//! # How a write is kept fast
//!
//! - **Brief, or offloaded.** The owner tries a write where it is, within a budget for the repair's
//!   iterations and the event's size. If it exceeds them, it is undone and made again off the I/O threads.
//!   A general book or a plant is always planned off those threads.
//! - **Hope, then lock.** The commit itself checks that no other daemon has written and that no write is
//!   a repeat. Only if that fails does the owner lock the name, read the receipts, and decide again.
//! - **Undo, not copies.** The engine and the instance keep a journal until the commit. It serves
//!   refusals, `validate_only` and failed commits.
//! - **Group commit, twice.** An owner makes one batch of all its waiting writes, and either store one
//!   transaction of all waiting batches.
//! - **Watchers pull.** Each is a cursor over the newest pages in memory, or else over the store.
//! - **Timers live in the store.** Each commit notes when time will next change a decision, and one task
//!   sleeps until the earliest.

mod audit;
mod clock;
mod copies;
mod encoding;
mod error;
mod feed;
mod history;
mod limits;
mod list;
mod live;
mod log;
mod memory;
mod metrics;
mod offload;
mod owner;
mod receipts;
mod searches;
mod snapshot;
mod upkeep;
mod watch;
mod write;

use std::sync::Arc;

use bytes::Bytes;
use tokio::sync::oneshot;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::instance::{Command, Job, Settings, check_name};
use crate::store::Store;
pub(crate) use audit::{Audit, audit};
pub(crate) use clock::Clock;
pub(crate) use copies::Chunks;
pub(crate) use error::{Error, Result};
pub(crate) use limits::{CALL_BYTES, Limits};
pub(crate) use live::Live;
use metrics::Metrics;
pub(crate) use offload::offload;
use owner::{Message, Owners, Writes};
pub(crate) use write::{Answered, Options, Write};

pub(crate) struct Daemon {
    store: Box<dyn Store>,
    /// Whether other daemons write to the store too.
    shared: bool,
    pub limits: Limits,
    pub clock: Clock,
    owners: Owners,
    memory: Arc<memory::Budget>,
    /// Permits that limit how many searches run at once.
    searches: searches::Searches,
    /// Encoded books that slow readers share.
    copies: copies::Copies,
    watchers: watch::Watchers,
    metrics: Metrics,
    writable: tokio::sync::watch::Sender<bool>,
    /// Wakes the task that fires the timers.
    alarm: upkeep::Alarm,
    stopping: CancellationToken,
    tasks: TaskTracker,
}

impl Daemon {
    pub fn start(store: Box<dyn Store>, limits: Limits, clock: Clock) -> Arc<Self> {
        offload::allow_threads(limits.threads());
        let notifications = store.notifications();
        let daemon = Arc::new(Self {
            store,
            shared: notifications.is_some(),
            owners: Owners::default(),
            memory: memory::Budget::new(limits.instance_bytes()),
            searches: searches::Searches::new(&limits),
            copies: copies::Copies::new(&limits),
            limits,
            clock,
            watchers: watch::Watchers::default(),
            metrics: Metrics::default(),
            writable: tokio::sync::watch::Sender::new(true),
            alarm: upkeep::Alarm::default(),
            stopping: CancellationToken::new(),
            tasks: TaskTracker::new(),
        });
        daemon.tasks.spawn(upkeep::run(Arc::clone(&daemon), notifications));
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
        self.ask(name, |reply| Message::Create(Box::new(write), reply)).await?
    }

    pub async fn delete(self: &Arc<Self>, name: &str, options: Options) -> Result<()> {
        self.ask(name, |reply| Message::Delete(Box::new(options), reply)).await?
    }

    /// Returns an encoded message whose field 1 is the event.
    pub async fn write(self: &Arc<Self>, name: &str, write: Write<Command>) -> Result<Bytes> {
        self.write_some(name, vec![write], 0).await?.answers.pop().ok_or(Error::ShuttingDown)?
    }

    /// Decides the first of `writes`, and more in their order until the batch closes or their answers
    /// take `answer_bytes`. The others are handed back.
    pub async fn write_some(
        self: &Arc<Self>,
        name: &str,
        writes: Vec<Write<Command>>,
        answer_bytes: usize,
    ) -> Result<Answered> {
        self.ask(name, |reply| Message::Write(Writes { writes, answer_bytes, reply })).await
    }

    /// Runs `read` on the instance with every answered write in it, and no other.
    pub async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        name: &str,
        read: impl FnOnce(&Live) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let message = |reply: oneshot::Sender<_>| {
            Message::Read(Box::new(|live| {
                if !reply.is_closed() {
                    _ = reply.send(live.and_then(read));
                }
            }))
        };
        self.ask(name, message).await?
    }

    /// This waits while the owner's mailbox is full, which slows a fast caller.
    async fn ask<T>(self: &Arc<Self>, name: &str, message: impl FnOnce(oneshot::Sender<T>) -> Message) -> Result<T> {
        check_name("instance", name)?;
        let (reply, answer) = oneshot::channel();
        self.owners.mailbox(self, name)?.send(message(reply)).await.map_err(|_| Error::ShuttingDown)?;
        answer.await.map_err(|_| Error::ShuttingDown)
    }
}
