//! All owners, by name.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use tokio::sync::mpsc;

use super::{MAILBOX, Message, Owner};
use crate::daemon::{Daemon, Error, Result};
use crate::lock::lock;

#[derive(Default)]
pub(in crate::daemon) struct Owners(Mutex<HashMap<String, Handle>>);

struct Handle {
    mailbox: mpsc::Sender<Message>,
    owner: Arc<tokio::sync::Mutex<Owner>>,
}

impl Owners {
    /// The way to a name's owner, which is started if there is none.
    pub fn mailbox(&self, daemon: &Arc<Daemon>, name: &str) -> Result<mpsc::Sender<Message>> {
        let mut owners = lock(&self.0);
        // A stopping owner closes its mailbox, and none is started in its place.
        if let Some(handle) = owners.get(name).filter(|handle| !handle.mailbox.is_closed()) {
            return Ok(handle.mailbox.clone());
        }
        if daemon.stopping.is_cancelled() {
            return Err(Error::ShuttingDown);
        }
        let (mailbox, messages) = mpsc::channel(MAILBOX);
        let owner = Arc::new(tokio::sync::Mutex::new(Owner::new(Arc::clone(daemon), name)));
        daemon.tasks.spawn(super::run(Arc::clone(&owner), daemon.stopping.clone().cancelled_owned(), messages));
        owners.insert(name.to_owned(), Handle { mailbox: mailbox.clone(), owner });
        Ok(mailbox)
    }

    pub fn count(&self) -> usize {
        lock(&self.0).len()
    }

    /// An owner whose mailbox is full needs no reminder.
    pub fn poll(&self, name: &str) {
        if let Some(handle) = lock(&self.0).get(name) {
            _ = handle.mailbox.try_send(Message::Poll);
        }
    }

    pub fn poll_all(&self) {
        for handle in lock(&self.0).values() {
            _ = handle.mailbox.try_send(Message::Poll);
        }
    }

    /// Unloads the instances that have been idle longest, until `bytes` are freed or none is left. Returns
    /// whether there was any.
    pub fn unload_idle(&self, bytes: usize) -> bool {
        let mut owners: Vec<_> = lock(&self.0).values().map(|handle| Arc::clone(&handle.owner)).collect();
        owners.sort_by_cached_key(|owner| owner.try_lock().map_or_else(|_| Instant::now(), |idle| idle.last_used));
        let mut freed = 0;
        for owner in owners {
            if freed >= bytes {
                break;
            }
            let Ok(mut idle) = owner.try_lock() else { continue };
            if idle.state.live().is_some() {
                freed += idle.unload_for_room().map_or(0, |live| live.charge.bytes());
                self.poll(&idle.name);
            }
        }
        freed > 0
    }

    /// Lets an owner leave, unless a message is waiting for it or on its way.
    pub(super) fn retire(&self, name: &str, messages: &mpsc::Receiver<Message>) -> bool {
        let mut owners = lock(&self.0);
        messages.sender_strong_count() == 1 && messages.is_empty() && owners.remove(name).is_some()
    }

    pub(super) fn remove(&self, name: &str) {
        lock(&self.0).remove(name);
    }
}
