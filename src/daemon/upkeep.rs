//! What the daemon does unasked: wake instances whose plans age, pass on other daemons' writes,
//! and notice when the store is back.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::time::{Duration, UNIX_EPOCH};

use futures_util::stream::{self, StreamExt};
use tokio::sync::Notify;
use tokio::sync::broadcast::{self, error::RecvError};
use tokio::time::{sleep, timeout};

use super::Daemon;
use crate::store;

/// So many instances are woken at a time, and each is waited for this long at most. A busy one thus
/// delays no other, and a midnight that is due in all of them does not load them all at once.
const WAKING: usize = 256;
const WAKE_PATIENCE: Duration = Duration::from_millis(100);

/// When the timers will next be looked at, and the way to make that sooner.
#[derive(Default)]
pub(super) struct Alarm {
    set_for: AtomicI64,
    sooner: Notify,
}

impl Alarm {
    pub fn ring_by(&self, time: i64) {
        if time < self.set_for.load(SeqCst) {
            self.sooner.notify_one();
        }
    }
}

pub(super) async fn run(daemon: Arc<Daemon>, notifications: Option<broadcast::Receiver<String>>) {
    let work = async { tokio::join!(run_timers(&daemon), relay(&daemon, notifications), probe_store(&daemon)) };
    daemon.stopping.run_until_cancelled(work).await;
}

/// Sleeps until the next instance's plan changes by itself. The store knows when that is, so an
/// idle instance costs nothing and need not be loaded.
async fn run_timers(daemon: &Arc<Daemon>) {
    // The system clock may jump, and another daemon may have set a timer and died.
    let longest_sleep = if daemon.shared { 2 } else { 10 };
    loop {
        // Until the next wake-up is known, every new timer counts as sooner, so that none is missed.
        daemon.alarm.set_for.store(i64::MAX, SeqCst);
        let now = daemon.clock.seconds();
        let next = match daemon.store.timers(now).await {
            Ok(timers) if timers.due.is_empty() => {
                let latest = now + longest_sleep;
                timers.next.map_or(latest, |next| next.min(latest))
            }
            Ok(timers) => {
                // Any read brings an instance up to the present first.
                let wake =
                    |name: String| async move { _ = timeout(WAKE_PATIENCE, daemon.read(&name, |_| Ok(()))).await };
                stream::iter(timers.due).for_each_concurrent(WAKING, wake).await;
                now + 1
            }
            Err(_) => now + 1,
        };
        daemon.alarm.set_for.store(next, SeqCst);
        let elapsed = daemon.clock.now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let wait = Duration::from_secs(next.max(0) as u64).saturating_sub(elapsed);
        _ = timeout(wait.min(Duration::from_secs(longest_sleep as u64)), daemon.alarm.sooner.notified()).await;
    }
}

async fn relay(daemon: &Daemon, notifications: Option<broadcast::Receiver<String>>) {
    let Some(mut notifications) = notifications else { return };
    loop {
        match notifications.recv().await {
            Ok(name) if !name.is_empty() => daemon.owners.poll(&name),
            Ok(_) | Err(RecvError::Lagged(_)) => daemon.owners.poll_all(),
            Err(RecvError::Closed) => return,
        }
    }
}

/// Health must recover though no client writes. A shared store can also go away unseen.
async fn probe_store(daemon: &Daemon) {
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
    /// Keeps the daemon's health in step with the outcome of a write to the store. Damage is one
    /// instance's trouble, and a conflict says nothing either way.
    pub(super) fn note_write<T>(&self, outcome: &store::Result<T>) {
        let failure = match outcome {
            Err(store::Error::Unavailable(why)) => Some(why),
            Err(store::Error::Conflict) => return,
            _ => None,
        };
        let was_writable = *self.writable.borrow();
        let is_writable = failure.is_none();
        if is_writable != was_writable {
            self.writable.send_replace(is_writable);
            match failure {
                Some(why) => tracing::error!(%why, "the store cannot be written"),
                None => tracing::info!("the store can be written again"),
            }
        }
    }
}
