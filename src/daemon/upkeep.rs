//! What the daemon does unasked: wake instances whose plans age, pass on other daemons' writes,
//! and notice when the store is back.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use tokio::sync::broadcast::{self, error::RecvError};
use tokio::time::{sleep, timeout};

use super::owner::Message;
use super::{Daemon, lock, now};
use crate::store;

pub(super) async fn run(daemon: Arc<Daemon>, news: Option<broadcast::Receiver<String>>) {
    let work = async { tokio::join!(keep_time(&daemon), relay(&daemon, news), mind_store(&daemon)) };
    daemon.stopping.run_until_cancelled(work).await;
}

/// Sleeps until the next instance's plan changes by itself. The store knows when that is, so an
/// idle instance costs nothing and need not be loaded.
async fn keep_time(daemon: &Arc<Daemon>) {
    // The system clock may jump, and another daemon may have set a timer and died.
    let longest_sleep = if daemon.shared { 2 } else { 10 };
    let (alarm, sooner) = &daemon.alarm;
    loop {
        alarm.store(i64::MAX, SeqCst);
        let now = now();
        let next = match daemon.store.timers(now).await {
            Ok(timers) if timers.due.is_empty() => timers.next.unwrap_or(i64::MAX).min(now + longest_sleep),
            Ok(timers) => {
                for mailbox in timers.due.iter().filter_map(|name| daemon.mailbox(name).ok()) {
                    _ = mailbox.try_send(Message::Wake);
                }
                now + 1
            }
            Err(_) => now + 1,
        };
        alarm.store(next, SeqCst);
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let wait = Duration::from_secs(next.max(0) as u64).saturating_sub(elapsed);
        _ = timeout(wait.min(Duration::from_secs(longest_sleep as u64)), sooner.notified()).await;
    }
}

async fn relay(daemon: &Daemon, news: Option<broadcast::Receiver<String>>) {
    let Some(mut news) = news else { return };
    loop {
        let heard = news.recv().await;
        let owners = lock(&daemon.owners);
        match heard {
            Ok(name) if !name.is_empty() => _ = owners.get(&name).map(|mailbox| mailbox.try_send(Message::Wake)),
            Err(RecvError::Closed) => return,
            _ => owners.values().for_each(|mailbox| _ = mailbox.try_send(Message::Wake)),
        }
    }
}

/// Health must recover though no client writes. A shared store can also go away unseen.
async fn mind_store(daemon: &Daemon) {
    let mut writable = daemon.writable();
    loop {
        if !daemon.shared {
            _ = writable.wait_for(|writable| !writable).await;
        }
        sleep(Duration::from_secs(1)).await;
        daemon.note_write(&daemon.store.probe().await);
    }
}

impl Daemon {
    /// Makes sure that the timekeeper looks by `time`.
    pub(super) fn wake_by(&self, time: i64) {
        if time < self.alarm.0.load(SeqCst) {
            self.alarm.1.notify_one();
        }
    }

    /// Keeps the daemon's health in step with the outcome of a write to the store.
    pub(super) fn note_write<T>(&self, outcome: &store::Result<T>) {
        let failure = match outcome {
            Err(store::Error::Unavailable(why) | store::Error::Damaged(why)) => Some(why),
            _ => None,
        };
        if *self.writable.borrow() == failure.is_some() {
            self.writable.send_replace(failure.is_none());
            match failure {
                Some(why) => tracing::error!(%why, "the store cannot be written"),
                None => tracing::info!("the store can be written again"),
            }
        }
    }
}
