//! The task that owns one name: its mailbox, and keeping its instance level with the store.

mod batch;
mod commands;
mod lifecycle;

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;

use super::{Daemon, Error, Live, Options, Result, Write, lock, now};
use crate::instance::{Command, Job, Settings};
use crate::store::{self, Head};

/// How many messages may wait for an owner. Further senders wait their turn.
const MAILBOX: usize = 256;

/// A batch is closed once it has this many writes.
const BATCH_WRITES: usize = 8192;

/// How often an owner that may have missed something looks again.
const BACKSTOP: Duration = Duration::from_secs(2);

const LOAD_TRIES: usize = 4;

pub(super) type Read = Box<dyn FnOnce(Result<&mut Live>) + Send>;

pub(super) enum Message {
    Create(Box<Write<(Settings, Vec<Job>)>>, oneshot::Sender<Result<Bytes>>),
    Delete(Options, oneshot::Sender<Result<()>>),
    Write(Vec<Write<Command>>, oneshot::Sender<Vec<Result<Bytes>>>),
    Read(Read),
    /// Time has passed, or another daemon has written.
    Wake,
}

pub(super) struct Owner {
    daemon: Arc<Daemon>,
    name: String,
    live: Option<Live>,
    /// Whether `live` has matched the store since the last failure. With a shared store, that
    /// says nothing about now.
    level: bool,
    /// Whether `live` is fresh from the store, and has yet to be checked against today's zone rules.
    unchecked: bool,
    /// Why the instance with this head cannot be loaded. Trying again would not help.
    damage: Option<(Head, store::Error)>,
    /// A snapshot on its way to the store; it yields its revision if it arrives.
    saving: Option<JoinHandle<Option<u64>>>,
}

impl Owner {
    pub fn spawn(daemon: Arc<Daemon>, name: &str) -> mpsc::Sender<Message> {
        let (mailbox, messages) = mpsc::channel(MAILBOX);
        let tasks = daemon.tasks.clone();
        let name = name.to_owned();
        tasks.spawn(
            Self { daemon, name, live: None, level: false, unchecked: false, damage: None, saving: None }.run(messages),
        );
        mailbox
    }

    async fn run(mut self, mut messages: mpsc::Receiver<Message>) {
        let mut stopping = std::pin::pin!(self.daemon.stopping.clone().cancelled_owned());
        loop {
            let vacant = self.live.is_none() && self.damage.is_none();
            let watched = self.live.as_ref().is_some_and(|live| live.feed.is_watched());
            let uneasy = vacant || watched && (self.daemon.shared || !self.level);
            let first = tokio::select! {
                biased;
                () = &mut stopping, if !messages.is_closed() => {
                    messages.close();
                    continue;
                }
                message = messages.recv() => message,
                () = async { tokio::time::sleep(BACKSTOP).await }, if uneasy => Some(Message::Wake),
            };
            let Some(first) = first else { break };
            self.serve(first, &mut messages).await;
            if self.live.is_none() && self.damage.is_none() && self.retire(&messages) {
                return;
            }
        }
        self.unload(Error::ShuttingDown);
    }

    /// An owner without an instance leaves, unless a message is waiting or on its way.
    fn retire(&self, messages: &mpsc::Receiver<Message>) -> bool {
        let mut owners = lock(&self.daemon.owners);
        messages.sender_strong_count() == 1 && messages.is_empty() && owners.remove(&self.name).is_some()
    }

    /// Serves all that is waiting. None of it has been answered, so any order is a fair one, as
    /// long as the writes keep theirs.
    async fn serve(&mut self, first: Message, messages: &mut mpsc::Receiver<Message>) {
        let (mut reads, mut wake) = (Vec::new(), false);
        let (mut writes, mut replies) = (Vec::new(), Vec::new());
        let mut next = Some(first);
        for taken in 1.. {
            match next {
                None => break,
                Some(Message::Create(write, reply)) => _ = reply.send(self.create(*write).await),
                Some(Message::Delete(options, reply)) => _ = reply.send(self.delete(options).await),
                Some(Message::Write(more, reply)) => {
                    replies.push((more.len(), reply));
                    writes.extend(more);
                }
                Some(Message::Read(read)) => reads.push(read),
                Some(Message::Wake) => wake = true,
            }
            next = (writes.len() < BATCH_WRITES && taken < MAILBOX).then(|| messages.try_recv().ok()).flatten();
        }

        if !replies.is_empty() {
            let count = writes.len();
            let mut answers = self.write(writes).await.unwrap_or_else(|error| vec![Err(error); count]).into_iter();
            for (count, reply) in replies {
                _ = reply.send(answers.by_ref().take(count).collect());
            }
        }
        if wake || !reads.is_empty() {
            let present = self.reach_present().await;
            for read in reads {
                read(present.clone().and_then(|()| self.live()));
            }
        }
        self.keep_snapshot().await;
    }

    /// Takes in other daemons' writes and the passing of time, before a read.
    async fn reach_present(&mut self) -> Result<()> {
        if let Err(error) = self.refresh().await {
            // Watchers here would wait in silence while others write. Sent away, they can move on.
            self.live.iter_mut().for_each(|live| live.feed.end_watches(error.clone()));
            return Err(error);
        }
        let (now, unchecked) = (now(), self.unchecked);
        let instance = &mut self.live()?.instance;
        if unchecked || instance.next_change().is_some_and(|change| change <= now) {
            // If the store takes no writes, readers get the last plan that it did take.
            if self.write(Vec::new()).await.is_err() {
                self.refresh().await?;
            }
        } else {
            instance.follow(now);
        }
        Ok(())
    }

    fn live(&mut self) -> Result<&mut Live> {
        self.live.as_mut().ok_or_else(|| Error::InstanceNotFound(self.name.clone()))
    }

    /// Makes `live` what the store holds under this name, which may be nothing.
    async fn refresh(&mut self) -> Result<()> {
        if self.level && !self.daemon.shared {
            return Ok(());
        }
        self.level = false;
        // A snapshot or history that was replaced while it was read looks like damage. It is damage
        // only if the head has not moved, and until then it is worth another try.
        for _ in 0..LOAD_TRIES {
            let head = self.daemon.store.head(&self.name).await.map_err(|error| Error::store(&self.name, error))?;
            if let Some((_, damage)) = self.damage.as_ref().filter(|(at, _)| Some(at) == head.as_ref()) {
                let error = Error::store(&self.name, damage.clone());
                self.unload(error.clone());
                return Err(error);
            }
            self.damage = None;
            if self.live.as_ref().map(|live| &live.head.uid) != head.as_ref().map(|head| &head.uid) {
                self.unload(Error::InstanceNotFound(self.name.clone()));
            }
            if let Some(head) = head
                && let Err(error) = self.reach(&head).await
            {
                if let store::Error::Unavailable(why) = error {
                    return Err(Error::StoreUnavailable(why));
                }
                tracing::warn!(instance = self.name, %error, "could not load an instance");
                self.damage = Some((head, store::Error::Damaged(error.to_string())));
                continue;
            }
            self.level = true;
            return Ok(());
        }
        Err(Error::StoreUnavailable("the instance keeps changing, and cannot be loaded".into()))
    }

    /// Catches up from the log if it can, and loads the instance if it must.
    async fn reach(&mut self, head: &Head) -> store::Result<()> {
        let store = &*self.daemon.store;
        if let Some(live) = &mut self.live {
            match live.catch_up(store, head).await {
                Err(store::Error::Compacted { .. }) => {}
                // The history has changed under this copy, as it can in a lossy failover.
                Err(store::Error::Damaged(_)) => {
                    live.feed.end_watches(Error::StoreUnavailable("its history has changed".into()));
                    self.live = None;
                }
                outcome => return outcome,
            }
        }
        let mut loaded = Live::load(store, &self.name, head).await?;
        if let Some(old) = self.live.take() {
            loaded.feed = old.feed;
            loaded.feed.publish(Vec::new(), loaded.next);
        }
        tracing::debug!(instance = self.name, revision = head.revision, jobs = loaded.instance.open_count(), "loaded");
        self.unchecked = loaded.instance.units().zone().is_some();
        (self.live, self.saving) = (Some(loaded), None);
        Ok(())
    }

    fn unload(&mut self, reason: Error) {
        self.saving = None;
        if let Some(mut live) = self.live.take() {
            live.feed.end_watches(reason);
            super::in_proportion(live.instance.open_count(), || drop(live));
        }
    }
}
