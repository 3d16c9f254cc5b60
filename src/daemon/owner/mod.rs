//! The task that owns one name. It serves its mailbox in rounds: the writes as one batch, and then
//! the reads.

mod batch;
mod decide;
mod lifecycle;
mod registry;
mod snapshots;
mod state;
mod sync;
#[cfg(test)]
mod tests;
mod writes;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use tokio::sync::{Mutex, mpsc, oneshot};

use super::{Answered, Daemon, Error, Live, Options, Result, Write, offload};
use crate::instance::{Command, Job, Settings};
pub(super) use registry::Owners;
use state::State;

/// How many messages may wait for an owner. Further senders wait for room.
const MAILBOX: usize = 256;

/// How often an owner that may have missed something looks again.
const POLL_EVERY: Duration = Duration::from_secs(2);

pub(super) type Read = Box<dyn FnOnce(Result<&Live>) + Send>;

pub(super) enum Message {
    Create(Box<Write<(Settings, Vec<Job>)>>, oneshot::Sender<Result<Bytes>>),
    Delete(Box<Options>, oneshot::Sender<Result<()>>),
    Write(Writes),
    Read(Read),
    /// Another daemon may have written, or the instance has been unloaded.
    Poll,
}

/// A submission: one caller's writes, in their order.
pub(super) struct Writes {
    pub writes: Vec<Write<Command>>,
    /// No more of them are decided once their answers take this much.
    pub answer_bytes: usize,
    pub reply: oneshot::Sender<Answered>,
}

/// Its task holds the lock on it while it has work. So whoever gets the lock has found it idle.
struct Owner {
    daemon: Arc<Daemon>,
    name: String,
    state: State,
    /// Writes that the last batch had no room for.
    waiting: VecDeque<Writes>,
    saving: Option<snapshots::Saving>,
    last_used: Instant,
    /// When a batch last found that another daemon had written.
    contended_at: Option<Instant>,
}

async fn run(owner: Arc<Mutex<Owner>>, stopping: impl Future, mut messages: mpsc::Receiver<Message>) {
    let mut stopping = std::pin::pin!(stopping);
    let mut needs_polling = true;
    loop {
        let first = tokio::select! {
            biased;
            _ = &mut stopping, if !messages.is_closed() => {
                messages.close();
                continue;
            }
            message = messages.recv() => message,
            () = async { tokio::time::sleep(POLL_EVERY).await }, if needs_polling => Some(Message::Poll),
        };
        let mut owner = owner.lock().await;
        if first.is_none() {
            // Boxed, as the other rare paths are, so that the task of an idle instance stays small.
            return Box::pin(owner.shut_down()).await;
        }
        owner.serve(first, &mut messages).await;
        while !owner.waiting.is_empty() {
            owner.serve(None, &mut messages).await;
        }
        if matches!(owner.state, State::Vacant) && owner.daemon.owners.retire(&owner.name, &messages) {
            return;
        }
        needs_polling = owner.needs_polling();
    }
}

impl Owner {
    fn new(daemon: Arc<Daemon>, name: &str) -> Self {
        Self {
            daemon,
            name: name.to_owned(),
            state: State::Vacant,
            waiting: VecDeque::new(),
            saving: None,
            last_used: Instant::now(),
            contended_at: None,
        }
    }

    /// One round. Nothing in the mailbox has been answered, so any order is a fair one.
    async fn serve(&mut self, mut first: Option<Message>, messages: &mut mpsc::Receiver<Message>) {
        let mut reads = Vec::new();
        let mut is_polled = false;
        let charged_before = self.state.live().map_or(0, |live| live.charge.bytes());
        for _ in self.waiting.len()..MAILBOX {
            match first.take().or_else(|| messages.try_recv().ok()) {
                None => break,
                Some(Message::Create(write, reply)) => _ = reply.send(Box::pin(self.create(*write)).await),
                Some(Message::Delete(options, reply)) => _ = reply.send(Box::pin(self.delete(*options)).await),
                Some(Message::Write(submission)) => self.waiting.push_back(submission),
                Some(Message::Read(read)) => reads.push(read),
                Some(Message::Poll) => is_polled = true,
            }
        }
        if !self.waiting.is_empty() || !reads.is_empty() {
            self.last_used = Instant::now();
        }
        if !self.waiting.is_empty() {
            self.serve_writes().await;
        }
        if !reads.is_empty() {
            Box::pin(self.serve_reads(reads)).await;
        } else if is_polled {
            Box::pin(self.poll()).await;
        }
        if self.snapshot_is_due() {
            Box::pin(self.begin_snapshot()).await;
        }
        self.update_memory_charge(charged_before).await;
    }

    async fn serve_reads(&mut self, reads: Vec<Read>) {
        let live = match self.reach_present().await {
            Ok(()) => self.live(),
            Err(error) => Err(error),
        };
        offload(move || {
            for read in reads {
                read(live.as_deref().map_err(Error::clone));
            }
        })
        .await;
    }

    /// Facts and other daemons' writes are never refused, so room for them is made afterwards.
    async fn update_memory_charge(&mut self, charged_before: usize) {
        let Some(live) = self.state.live_mut() else { return };
        live.update_charge();
        let charge = &live.charge;
        let daemon = &self.daemon;
        if charge.is_in_the_way() {
            let unloaded = self.unload_for_room();
            offload(|| drop(unloaded)).await;
        } else if charge.bytes() > charged_before && charge.shortfall(charge.bytes()) > 0 {
            offload(|| charge.make_room(charge.bytes(), |bytes| daemon.owners.unload_idle(bytes))).await;
        }
    }

    /// The caller drops the instance, which takes long for a large one.
    fn unload_for_room(&mut self) -> Option<Box<Live>> {
        tracing::debug!(instance = self.name, "unloaded");
        self.saving = None;
        self.state.unload()
    }

    /// Whether something can change that nobody would tell the owner of.
    fn needs_polling(&self) -> bool {
        match &self.state {
            State::Vacant | State::Unloaded { .. } => true,
            State::Stale(live) => live.feed.is_watched(),
            State::InSync(live) => self.daemon.shared && live.feed.is_watched(),
            State::Damaged { .. } => false,
        }
    }

    fn live(&mut self) -> Result<&mut Live> {
        self.state.live_mut().ok_or_else(|| Error::InstanceNotFound(self.name.clone()))
    }

    /// Ends the watches with `reason`, and frees the instance.
    async fn vacate(&mut self, reason: Error) {
        /// Freeing less than this is quicker than changing threads.
        const BRIEF_BYTES: usize = 256 << 10;
        self.saving = None;
        self.state.end_watches(reason);
        let old = std::mem::replace(&mut self.state, State::Vacant);
        if old.live().is_some_and(|live| live.footprint() > BRIEF_BYTES) {
            offload(|| drop(old)).await;
        }
    }

    async fn shut_down(&mut self) {
        self.state.end_watches(Error::ShuttingDown);
        self.save_last_snapshot().await;
        self.vacate(Error::ShuttingDown).await;
        self.daemon.owners.remove(&self.name);
    }
}
